//! The operators of a search for an exact number of communities.

use std::cmp::Ordering;

use rand::RngExt;

use super::Kernel;
use super::coarsener::Contraction;
use super::haste;
use super::level::Level;
use super::recombination::cell_of_both;

/// Each round makes 1 / `MERGES_IN` of the remaining merges, so the last ones are made one by one.
const MERGES_IN: usize = 4;

/// But a round costs as much as all the communities, so it merges at least one in this number of them. Past a
/// few communities, such merges seldom affect each other.
const COMMUNITIES_A_MERGE: usize = 8;

/// On a detour, a mutant has up to this factor more or fewer communities than the count.
const DETOUR: f64 = 2.0;

impl Kernel {
    /// The first child: brings `labels` to the `count`, and keeps a polished copy if that is better.
    pub(crate) fn start_counted(&mut self, level: &Level, labels: &mut [u32], count: usize) {
        self.bring_to(level, labels, count);
        self.keep_better(level, labels, &mut labels.to_vec(), count);
    }

    /// Turns `mate` into a mutant of `labels`, and leaves the better of the two in `labels`.
    pub(crate) fn mate_counted(
        &mut self,
        level: &Level,
        labels: &mut [u32],
        mate: &mut [u32],
        count: usize,
    ) {
        mate.copy_from_slice(labels);
        self.mutate_counted(level, mate, count);
        self.keep_better(level, labels, mate, count);
    }

    /// A child that is never worse than `labels`.
    pub(crate) fn cross_counted(
        &mut self,
        level: &Level,
        labels: &mut [u32],
        mate: &[u32],
        count: usize,
    ) {
        let pieces = self.coarsener.connect(level, |node| cell_of_both(labels[node], mate[node]));
        let mut child = pieces.to_vec();
        self.keep_better(level, labels, &mut child, count);
        child.copy_from_slice(labels);
        self.mover.holds_count = true;
        self.cross(level, &mut child, mate);
        self.mover.holds_count = false;
        self.keep_better(level, labels, &mut child, count);
    }

    /// A mutant of the free search, a new partition of about the right scale, or a detour over another count.
    fn mutate_counted(&mut self, level: &Level, labels: &mut [u32], count: usize) {
        let resolution = self.mover.resolution;
        let factor = libm::pow(DETOUR, self.rng.random_range(-1.0..1.0));
        match self.rng.random_range(0..4u32) {
            0 => self.mutate(level, labels),
            1 => {
                self.mover.resolution *= factor * factor;
                self.create(level, labels);
            }
            _ => {
                let other = match factor < 1.0 {
                    true => (count as f64 * factor) as usize,
                    false => (count as f64 * factor) as usize + 1,
                };
                self.polish(level, labels, other.min(level.nodes()));
            }
        }
        self.mover.resolution = resolution;
    }

    /// Polishes `other`, and leaves the better of the two in `labels`, loaded.
    fn keep_better(&mut self, level: &Level, labels: &mut [u32], other: &mut [u32], count: usize) {
        if self.mover.halt.is_due() {
            return self.mover.load(level, labels);
        }
        self.polish(level, other, count);
        let quality = self.mover.quality();
        self.mover.load(level, labels);
        if quality >= self.mover.quality() {
            labels.swap_with_slice(other);
            self.mover.load(level, labels);
        }
    }

    /// A pass that keeps the count. It may leave a community in pieces, so the count is made twice.
    fn polish(&mut self, level: &Level, labels: &mut [u32], count: usize) {
        self.bring_to(level, labels, count);
        self.mover.holds_count = true;
        self.improve(level, labels);
        self.mover.holds_count = false;
        self.bring_to(level, labels, count);
    }

    /// Makes `count` communities, or as few as components and pins allow. They are connected unless there
    /// are signs. A halt only makes it hasty.
    pub(crate) fn bring_to(&mut self, level: &Level, labels: &mut [u32], count: usize) {
        loop {
            self.mover.load(level, labels);
            self.split_pieces(level, labels);
            let communities = self.mover.volumes().len();
            match (communities.cmp(&count), self.mover.halt.is_due()) {
                (Ordering::Equal, _) => return,
                (Ordering::Less, false) => self.peel(level, labels, count - communities),
                (Ordering::Greater, false) => {
                    self.merge(level, labels, count);
                    if !self.mover.halt.is_due() {
                        return;
                    }
                }
                (order, true) => {
                    match order {
                        Ordering::Less => haste::peel(level, labels, communities, count),
                        _ => haste::merge(level, labels, &self.mover.volumes().degrees, count),
                    }
                    return self.mover.load(level, labels);
                }
            }
        }
    }

    /// Joins neighbouring communities, those that gain most first, until `count` are left or a halt is due.
    fn merge(&mut self, level: &Level, labels: &mut [u32], count: usize) {
        let [mut first, mut next] = <[Contraction; 2]>::default();
        let mut communities = self.mover.volumes().len();
        self.coarsener.gather(labels, communities);
        self.coarsener.contract(level, &mut first);
        let mut coarse = std::mem::take(&mut first.level);
        let mut merged = Vec::from_iter(0..communities as u32);
        while communities > count && !self.mover.halt.is_due() {
            let mut own = Vec::from_iter(0..communities as u32);
            self.mover.load(&coarse, &mut own);
            let excess = communities - count;
            let merges =
                excess.div_ceil(MERGES_IN).max(communities / COMMUNITIES_A_MERGE).min(excess);
            self.mover.join_best(&coarse, &mut own, merges);
            self.coarsener.gather(&own, communities);
            self.coarsener.contract(&coarse, &mut next);
            if next.level.nodes() == communities {
                break;
            }
            merged.iter_mut().for_each(|group| *group = next.groups[*group as usize]);
            std::mem::swap(&mut coarse, &mut next.level);
            communities = coarse.nodes();
        }
        first.project(&merged, labels);
        self.mover.load(level, labels);
    }

    /// Cuts this number of `parts` off the loaded communities: the groups, of any size, that cost least to lose.
    fn peel(&mut self, level: &Level, labels: &mut [u32], parts: usize) {
        let communities = self.mover.volumes().len();
        let (mut hierarchy, mut costs) = (Vec::<Contraction>::new(), Vec::new());
        let mut own = labels.to_vec();
        loop {
            let top = hierarchy.last().map_or(level, |contraction| &contraction.level);
            let siblings = counts(&own, communities);
            let members = hierarchy.last().map(|last| counts(&last.groups, top.nodes()));
            for node in (0..top.nodes()).filter(|&node| siblings[own[node] as usize] > 1) {
                if members.as_ref().is_none_or(|members| members[node] > 1) {
                    costs.push((
                        self.mover.cost_of_leaving(top, &own, node),
                        hierarchy.len(),
                        node,
                    ));
                }
            }
            self.refine(top, |node| own[node]);
            if self.mover.halt.is_due()
                || (top.nodes() - self.coarsener.groups()) * 10 <= top.nodes() - communities
            {
                break;
            }
            let mut contraction = Contraction::default();
            self.coarsener.contract(top, &mut contraction);
            contraction.restrict(&std::mem::take(&mut own), &mut own);
            hierarchy.push(contraction);
        }
        costs.sort_by(|a, b| a.0.total_cmp(&b.0));
        costs.truncate(parts);
        for depth in (0..=hierarchy.len()).rev() {
            let cut_off = (communities as u32..).zip(&costs).filter(|(_, part)| part.1 == depth);
            cut_off.for_each(|(label, part)| own[part.2] = label);
            if let Some(Contraction { groups, .. }) = hierarchy[..depth].last() {
                own = groups.iter().map(|&group| own[group as usize]).collect();
            }
        }
        labels.copy_from_slice(&own);
    }
}

/// How often each label below `bound` occurs.
fn counts(labels: &[u32], bound: usize) -> Vec<u32> {
    let mut counts = vec![0; bound];
    labels.iter().for_each(|&label| counts[label as usize] += 1);
    counts
}
