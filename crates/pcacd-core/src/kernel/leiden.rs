//! Leiden's pass, and the way down to a contraction and back that all the operators take.

use super::Kernel;
use super::coarsener::Contraction;
use super::level::Level;
use super::shuffle::CHUNK;

/// A contraction with more arcs is freed after use, or every depth would keep its largest ever.
const KEPT_ARCS: usize = 1 << 21;

/// Leiden's passes over a new partition's second level, where one more is cheap. Each is at this multiple of the
/// resolution.
const FIRST_PASSES: &[f64] = &[1.0, 1.0];

/// The same with a finer pass between them. It parts groups that were merged too early, as no single move would.
pub(super) const SHAKEN: &[f64] = &[1.0, 2.0, 1.0];

/// The buffers of one depth of recursion.
#[derive(Default)]
pub(super) struct Frame {
    pub(super) contraction: Contraction,
    pub(super) labels: Vec<u32>,
    pub(super) mate: Vec<u32>,
    /// What `labels` were at the contraction.
    before: Vec<u32>,
}

impl Kernel {
    /// Makes a partition from nothing.
    pub(crate) fn create(&mut self, level: &Level, labels: &mut [u32]) {
        // Pairing up near nodes does the work of a first round of moves with fewer cache misses.
        self.refine(level, |node| (node / CHUNK) as u32);
        labels.copy_from_slice(self.coarsener.leaders());
        // Communities have to grow through every size, and must not set on reaching the least.
        self.mover.holds_least = false;
        self.move_nodes(level, labels);
        let passes = if self.tuning.shakes { SHAKEN } else { FIRST_PASSES };
        self.descend(level, labels, passes, self.tuning.refines_first);
        self.mover.holds_least = true;
        self.mover.merge_scraps(level, labels);
    }

    /// Local moves alone, from any partition.
    pub(crate) fn move_nodes(&mut self, level: &Level, labels: &mut [u32]) {
        self.mover.load(level, labels);
        self.mover.move_all(level, labels, &mut self.rng);
    }

    /// One pass from any partition.
    pub(crate) fn improve(&mut self, level: &Level, labels: &mut [u32]) {
        self.mover.load(level, labels);
        self.pass(level, labels);
        self.mover.merge_scraps(level, labels);
    }

    /// Splits each community into its connected pieces, which keeps the cut and can only raise Q(γ). With
    /// signs that is not so, and they stay whole.
    pub(crate) fn split_pieces(&mut self, level: &Level, labels: &mut [u32]) {
        if !level.is_signed {
            let pieces = self.coarsener.connect(level, |node| labels[node].into());
            labels.copy_from_slice(pieces);
        }
        self.mover.renumber(level, labels);
    }

    /// Leiden's pass over a loaded partition: move, refine, contract, recurse, move again.
    pub(super) fn pass(&mut self, level: &Level, labels: &mut [u32]) {
        self.mover.move_all(level, labels, &mut self.rng);
        self.descend(level, labels, &[1.0], !self.is_too_dense(level));
    }

    /// Groups the nodes inside each `cell`, for the next contraction.
    pub(super) fn refine(&mut self, level: &Level, cell: impl Fn(usize) -> u32 + Sync) {
        self.coarsener.refine(
            level,
            self.mover.null_model(),
            cell,
            (&mut self.rng, &self.mover.halt),
        );
    }

    pub(super) fn is_too_dense(&self, level: &Level) -> bool {
        self.tuning.unrefined.is_some_and(|dense| {
            level.arcs() > dense.arcs && level.mean_degree() > dense.degree_ratio * self.mean_degree
        })
    }

    /// Contracts the loaded communities or their refinement, and makes the `passes` there, of which the last is
    /// at the resolution itself.
    fn descend(&mut self, level: &Level, labels: &mut [u32], passes: &[f64], refines: bool) {
        let communities = self.mover.renumber_loaded(level, labels);
        if self.mover.halt.is_due() || !level.shrinks_to(communities) {
            return;
        } else if refines {
            self.refine(level, |node| labels[node]);
        }
        // With signs, what holds a community together need not be its edges, which refinement follows.
        if !refines || level.is_signed && !level.shrinks_to(self.coarsener.groups()) {
            self.coarsener.gather(labels, communities);
        }
        if level.shrinks_to(self.coarsener.groups()) {
            self.on_contraction(level, labels, |kernel, frame| {
                let resolution = kernel.mover.resolution;
                for multiple in passes {
                    kernel.mover.resolution = multiple * resolution;
                    kernel.pass(&frame.contraction.level, &mut frame.labels);
                }
            });
        }
    }

    /// Contracts the groups just made, lets `search` change the partition there, and brings the
    /// result back. Only nodes whose group saw a border appear or vanish are moved again.
    pub(super) fn on_contraction(
        &mut self,
        level: &Level,
        labels: &mut [u32],
        search: impl FnOnce(&mut Self, &mut Frame),
    ) {
        if self.mover.halt.is_due() {
            return self.mover.load(level, labels);
        }
        let mut frame = self.frames.pop().unwrap_or_default();
        self.coarsener.contract(level, &mut frame.contraction);
        frame.contraction.restrict(labels, &mut frame.labels);
        frame.before.clone_from(&frame.labels);
        search(self, &mut frame);

        frame.contraction.project(&frame.labels, labels);
        self.mover.check(level, labels);
        if frame.labels != frame.before {
            self.mover.move_some(level, labels, frame.near_changes());
        }
        let is_kept = frame.contraction.level.arcs() <= KEPT_ARCS;
        self.frames.push(if is_kept { frame } else { Frame::default() });
    }
}

impl Frame {
    /// By node of the finer level, whether a border of its group has appeared or vanished.
    fn near_changes(&self) -> impl Iterator<Item = bool> {
        let Self { contraction, labels: after, before, .. } = self;
        let changed = contraction.level.by_node(|group| {
            let (was, is) = (before[group], after[group]);
            let flipped =
                |other: u32| (before[other as usize] == was) != (after[other as usize] == is);
            let neighbours = contraction.level.neighbours(group).iter();
            neighbours.fold(false, |any, &other| any | flipped(other))
        });
        contraction.groups.iter().map(move |&group| changed[group as usize])
    }
}
