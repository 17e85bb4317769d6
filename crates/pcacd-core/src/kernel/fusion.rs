//! Fusion: a partition takes over those of a mate's communities that do better than its own.
//!
//! With many communities, each parent is the better one in many places, and local moves seldom find the way
//! from one's communities to the other's.

use super::Kernel;
use super::level::Level;
use super::volumes::for_model;
use super::weight::Weight;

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
        }
        self.improve(level, labels);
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
        for (node, (&own, &theirs)) in labels.iter().zip(&*mate).enumerate() {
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
