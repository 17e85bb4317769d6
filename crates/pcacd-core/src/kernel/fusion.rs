//! Fusion: a partition takes over those of a mate's communities that do better than its own.
//!
//! With many communities, each parent is the better one in many places, and local moves seldom find the way
//! from one's communities to the other's.

use super::Kernel;
use super::level::Level;
use super::volumes::for_model;
use super::weight::Weight;
use crate::graph::partition::NONE;

impl Kernel {
    /// Fuses `mate` into `labels` and improves the result, which is never worse than `labels`. `mate` is
    /// used up.
    pub(super) fn fuse(&mut self, level: &Level, labels: &mut [u32], mate: &mut [u32]) {
        let advantages = self.advantages(level, labels, mate);
        if advantages.iter().any(|&advantage| advantage > 0.0) {
            let (before, unused) = (self.mover.quality(), self.mover.volumes().len() as u32);
            for (theirs, &own) in mate.iter_mut().zip(&*labels) {
                *theirs = if advantages[*theirs as usize] > 0.0 { unused + *theirs } else { own };
            }
            // What is left of the broken communities is poor until it has moved, so judge only after.
            self.improve(level, mate);
            if self.mover.quality() >= before {
                return labels.copy_from_slice(mate);
            }
            self.mover.load(level, labels);
        }
        self.pass(level, labels);
    }

    /// For each community of `mate`, how much more its nodes add to Q(γ) there than in `labels`, times the
    /// graph's volume. Renumbers both, and loads `labels`.
    pub(super) fn advantages(
        &mut self,
        level: &Level,
        labels: &mut [u32],
        mate: &mut [u32],
    ) -> Vec<f64> {
        for_model!(level, self.advantages_as(level, labels, mate))
    }

    fn advantages_as<const PLAIN: bool>(
        &mut self,
        level: &Level,
        labels: &mut [u32],
        mate: &mut [u32],
    ) -> Vec<f64> {
        let mut advantages = vec![0.0; self.mover.renumber(level, mate)];
        let their_volumes = self.mover.volumes().clone();
        self.mover.load(level, labels);
        let (volumes, null) = (self.mover.volumes(), self.mover.null_model());
        let is_shared = shared_communities(labels, mate, volumes.len(), advantages.len());
        for (node, (&own, &theirs)) in labels.iter().zip(&*mate).enumerate() {
            if is_shared[theirs as usize] {
                continue;
            }
            let mut link = 0;
            level.for_each_arc(node, |to, weight| {
                let (is_there, is_here) = (mate[to as usize] == theirs, labels[to as usize] == own);
                link += weight * (Weight::from(is_there) - Weight::from(is_here));
            });
            let [here, there] =
                [volumes, &their_volumes].map(|all| all.seen_by::<PLAIN>(level, node, null));
            advantages[theirs as usize] += here.advantage(link, own, &there, theirs);
        }
        advantages
    }
}

/// For each of the mate's communities, whether `labels` has the very same.
fn shared_communities(labels: &[u32], mate: &[u32], ours: usize, theirs: usize) -> Vec<bool> {
    // The one community of the other partition that each lies in: `NONE` before its first node, `MANY` if several.
    const MANY: u32 = NONE - 1;
    let (mut in_theirs, mut in_ours) = (vec![NONE; ours], vec![NONE; theirs]);
    let note =
        |home: &mut u32, other| *home = if *home == NONE || *home == other { other } else { MANY };
    for (&own, &other) in labels.iter().zip(mate) {
        note(&mut in_theirs[own as usize], other);
        note(&mut in_ours[other as usize], own);
    }
    (0..).zip(in_ours).map(|(other, own)| in_theirs.get(own as usize) == Some(&other)).collect()
}
