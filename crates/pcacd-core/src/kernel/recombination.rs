//! Multilevel recombination: contract what two parents agree on, and search the small graph that is left.

use super::coarsener::Contraction;
use super::leiden::Frame;
use super::level::Level;
use super::{Kernel, Tuning};

/// A giant does not count as few communities beside this many small ones, if they are a tenth of the nodes too.
/// No contraction would then be small.
const FRINGE: usize = 500;

impl Kernel {
    /// Improves `labels` with the help of `mate`. The child is never worse than `labels`.
    ///
    /// The first level is refined inside the cells on which the parents agree, so one contraction
    /// of the whole graph serves both the recombination and the Leiden pass after it.
    pub(crate) fn cross(&mut self, level: &Level, labels: &mut [u32], mate: &[u32]) {
        if self.is_too_dense(level) {
            return self.improve(level, labels);
        }
        // Exact up to 2¹⁶ communities. Past that, a rare clash merely joins two cells.
        self.refine(level, |node| labels[node].rotate_left(16) ^ mate[node]);
        self.on_contraction(
            level,
            labels,
            |kernel, Frame { contraction, labels, mate: other, .. }| {
                contraction.restrict(mate, other);
                let (coarse, Tuning { only_fuses, depth, .. }) =
                    (&contraction.level, kernel.tuning);
                kernel.mover.renumber_degrees(coarse, labels);
                if only_fuses && !kernel.has_few_communities() {
                    return kernel.fuse(coarse, labels, other);
                }
                kernel.recombine(coarse, labels, other, depth);
                // With few communities, a better partition is seldom one move away.
                if kernel.has_few_communities() {
                    kernel.create(coarse, other);
                    kernel.recombine(coarse, labels, other, depth);
                }
                kernel.pass(coarse, labels);
            },
        );
    }

    /// [`cross`](Self::cross) on a `contraction` of `level`, and then moves of the nodes that are loose and
    /// at a border. Each group starts where its leader is, so the child can be worse than `labels`.
    pub(crate) fn cross_on(
        &mut self,
        (contraction, is_loose): (&Contraction, &[bool]),
        level: &Level,
        labels: &mut [u32],
        mate: &[u32],
    ) {
        let (coarse, mut own, mut other) = (&contraction.level, Vec::new(), Vec::new());
        contraction.restrict(labels, &mut own);
        contraction.restrict(mate, &mut other);
        self.cross(coarse, &mut own, &other);
        contraction.project(&own, labels);
        let at_border = coarse.by_node(|group| {
            coarse.neighbours(group).iter().any(|&other| own[other as usize] != own[group])
        });
        let nodes = contraction.groups.iter().zip(is_loose);
        let unsettled = nodes.map(|(&group, &is_loose)| is_loose & at_border[group as usize]);
        self.mover.move_some(level, labels, unsettled);
    }

    /// Improves `start`, and crosses the better of it and the loaded `labels` with the other.
    pub(crate) fn cross_with_start(
        &mut self,
        level: &Level,
        labels: &mut [u32],
        start: &mut [u32],
    ) {
        let quality = self.mover.quality();
        self.improve(level, start);
        if self.mover.quality() >= quality {
            labels.swap_with_slice(start);
        }
        self.cross(level, labels, start);
    }

    fn has_few_communities(&self) -> bool {
        self.mover.concentration() * self.tuning.few_communities > 1.0
            && self.mover.volumes().len() < FRINGE.max(self.nodes / 10)
    }

    /// Contracts the connected pieces on which the parents agree, and searches that small graph
    /// from each of them. At the last depth it fuses them.
    fn recombine(&mut self, level: &Level, labels: &mut [u32], mate: &[u32], depth: usize) {
        self.coarsener.connect(level, |node| cell_of_both(labels[node], mate[node]));
        // Where the level would not shrink, dropping the mate saves time. Other kinds of network and fixed
        // groups have optima that take two moves at once, which only the mate can show.
        if level.is_plain() && level.pins.is_empty() && !level.shrinks_to(self.coarsener.groups()) {
            return self.improve(level, labels);
        }
        self.on_contraction(
            level,
            labels,
            |kernel, Frame { contraction, labels, mate: other, .. }| {
                let coarse = &contraction.level;
                contraction.restrict(mate, other);
                if depth == 0 {
                    return kernel.fuse(coarse, labels, other);
                }
                kernel.improve(coarse, labels);
                let own = kernel.mover.quality();
                kernel.improve(coarse, other);
                if kernel.mover.quality() > own {
                    std::mem::swap(labels, other);
                }
                kernel.recombine(coarse, labels, other, depth - 1);
            },
        );
    }
}

/// The cell of the nodes that have these labels in two parents.
#[inline(always)]
pub(super) fn cell_of_both(first: u32, second: u32) -> u64 {
    u64::from(first) << 32 | u64::from(second)
}
