//! The operators: Leiden's pass and multilevel recombination.

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::coarsener::{Coarsener, Contraction};
use super::cores::Core;
use super::level::Level;
use super::mover::Mover;
use super::shuffle::CHUNK;
use crate::Halt;

/// A contraction with more arcs is freed after use, or every depth would keep its largest ever.
const KEPT_ARCS: usize = 1 << 21;

/// The mean degree of a dense level, against the graph's.
const DENSE: f64 = 1.8;

/// The passes over a new partition's second level. There, another is cheap and mends the haste of
/// the first.
const FIRST_PASSES: usize = 2;

/// How much trouble the operators take.
#[derive(Clone, Copy)]
pub(super) struct Care {
    /// See [`Mover::patience`].
    pub(super) patience: f64,
    /// Whether parents with many communities are only [fused](Breeder::fuse), which takes less time.
    pub(super) only_fuses: bool,
    /// How often a recombination recombines its two improved parents again.
    pub(super) depth: usize,
    /// Whether it refines [dense](Breeder::is_dense) levels too.
    pub(super) refines_dense: bool,
    /// Whether a new partition's first communities are refined before they are contracted. If not, its
    /// second level is several times smaller.
    pub(super) refines_first: bool,
}

impl Care {
    pub(super) const FULL: Self = Self {
        patience: f64::INFINITY,
        only_fuses: false,
        depth: 2,
        refines_dense: true,
        refines_first: true,
    };

    /// For a partition that only has to show where the borders lie.
    pub(super) const HASTY: Self = Self {
        patience: 1.2,
        only_fuses: true,
        depth: 0,
        refines_dense: false,
        refines_first: false,
    };
}

/// Below this effective number of communities, a better partition is seldom one move
/// away, so each child is also crossed with a new partition of its second level.
const FEW_COMMUNITIES: f64 = 20.0;

/// The buffers of one level of recursion.
#[derive(Default)]
struct Stage {
    contraction: Contraction,
    labels: Vec<u32>,
    /// What `labels` were at the contraction.
    before: Vec<u32>,
    mate: Vec<u32>,
    changed: Vec<bool>,
}

/// Every operator leaves its result loaded in `mover`.
pub(super) struct Breeder {
    pub(super) mover: Mover,
    pub(super) coarsener: Coarsener,
    pub(super) rng: Xoshiro256PlusPlus,
    care: Care,
    /// That of the graph.
    mean_degree: f64,
    /// A stack, so that each depth finds buffers of its own size.
    stages: Vec<Stage>,
}

impl Breeder {
    pub(super) fn new(level: &Level, halt: Halt) -> Self {
        Self {
            mover: Mover::new(level, halt),
            care: Care::FULL,
            mean_degree: level.mean_degree(),
            coarsener: Coarsener::new(level.nodes()),
            rng: Xoshiro256PlusPlus::seed_from_u64(0),
            stages: Vec::new(),
        }
    }

    pub(super) fn take_care(&mut self, care: Care) {
        (self.care, self.mover.patience) = (care, care.patience);
    }

    /// Where edges run at random, contraction takes away nodes but hardly any arcs. Small steps from such a
    /// level would each cost its whole time and memory.
    fn is_dense(&self, level: &Level) -> bool {
        level.arcs() > KEPT_ARCS && level.mean_degree() > DENSE * self.mean_degree
    }

    fn refines(&self, level: &Level) -> bool {
        self.care.refines_dense || !self.is_dense(level)
    }

    fn has_few_communities(&self) -> bool {
        self.mover.concentration() * FEW_COMMUNITIES > 1.0
    }

    /// Makes a partition from nothing.
    pub(super) fn create(&mut self, level: &Level, labels: &mut [u32]) {
        // Pairing up near nodes does the work of a first round of moves with fewer cache misses.
        let chunks = (0..level.nodes()).map(|node| (node / CHUNK) as u32);
        self.coarsener.refine(level, self.mover.null_model(), chunks, &mut self.rng);
        labels.copy_from_slice(self.coarsener.leaders());
        self.settle(level, labels);
        self.descend(level, labels, FIRST_PASSES, self.care.refines_first);
    }

    /// Improves `labels` with the help of `mate`. The child is never worse than `labels`.
    ///
    /// The first level is refined inside the cells on which the parents agree, so one contraction
    /// of the whole graph serves both the recombination and the Leiden pass after it.
    pub(super) fn cross(&mut self, level: &Level, labels: &mut [u32], mate: &[u32]) {
        if !self.refines(level) {
            return self.improve(level, labels);
        }
        // Exact up to 2¹⁶ communities. Past that, a rare clash merely joins two cells.
        let cells = labels.iter().zip(mate).map(|(first, second)| first.rotate_left(16) ^ second);
        self.coarsener.refine(level, self.mover.null_model(), cells, &mut self.rng);
        self.on_contraction(level, labels, |breeder, stage| {
            stage.contraction.restrict(mate, &mut stage.mate);
            let coarse = &stage.contraction.level;
            let Care { only_fuses, depth, .. } = breeder.care;
            breeder.mover.renumber(coarse, &mut stage.labels);
            if only_fuses && !breeder.has_few_communities() {
                return breeder.fuse(coarse, &mut stage.labels, &mut stage.mate);
            }
            breeder.recombine(coarse, &mut stage.labels, &stage.mate, depth);
            if breeder.has_few_communities() {
                breeder.create(coarse, &mut stage.mate);
                breeder.recombine(coarse, &mut stage.labels, &stage.mate, depth);
            }
            breeder.pass(coarse, &mut stage.labels);
        });
    }

    /// [`cross`](Self::cross) on a core of `level`, and then moves along the borders. Each piece of the
    /// core starts where its leader is, so the child can be worse than `labels`.
    pub(super) fn cross_on(
        &mut self,
        core: &Core,
        level: &Level,
        labels: &mut [u32],
        mate: &[u32],
    ) {
        let Core { contraction, is_loose, .. } = core;
        let (coarse, mut own, mut other) = (&contraction.level, Vec::new(), Vec::new());
        contraction.restrict(labels, &mut own);
        contraction.restrict(mate, &mut other);
        self.cross(coarse, &mut own, &other);
        contraction.project(&own, labels);
        let at_border = Vec::from_iter(own.iter().enumerate().map(|(piece, &label)| {
            coarse.neighbours(piece).iter().any(|&other| own[other as usize] != label)
        }));
        let nodes = contraction.groups.iter().zip(is_loose);
        self.mover.move_some(
            level,
            labels,
            nodes.map(|(&piece, &is_loose)| is_loose & at_border[piece as usize]),
        );
    }

    /// Local moves alone, from any partition.
    pub(super) fn settle(&mut self, level: &Level, labels: &mut [u32]) {
        self.mover.load(level, labels);
        self.mover.move_all(level, labels, &mut self.rng);
    }

    /// Splits each loaded community into its connected pieces, which can only raise Q(γ) unless there are signs.
    pub(super) fn split_pieces(&mut self, level: &Level, labels: &mut [u32]) {
        if !level.is_signed {
            let pieces = self.coarsener.connect(level, |node| labels[node]);
            labels.copy_from_slice(pieces);
        }
        self.mover.renumber(level, labels);
    }

    /// Improves `start`, and crosses the better of it and the loaded `labels` with the other.
    pub(super) fn cross_with_start(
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

    /// One pass from any partition.
    pub(super) fn improve(&mut self, level: &Level, labels: &mut [u32]) {
        self.mover.load(level, labels);
        self.pass(level, labels);
    }

    /// Leiden's pass over a loaded partition: move, refine, contract, recurse, move again.
    fn pass(&mut self, level: &Level, labels: &mut [u32]) {
        self.mover.move_all(level, labels, &mut self.rng);
        self.descend(level, labels, 1, self.refines(level));
    }

    fn descend(&mut self, level: &Level, labels: &mut [u32], passes: usize, refines: bool) {
        let communities = self.mover.renumber(level, labels);
        if self.mover.halt.is_due() || !level.shrinks_to(communities) {
            return;
        } else if refines {
            self.coarsener.refine(
                level,
                self.mover.null_model(),
                labels.iter().copied(),
                &mut self.rng,
            );
        }
        // With signs, what holds a community together need not be its edges, which refinement follows.
        if !refines || level.is_signed && !level.shrinks_to(self.coarsener.groups()) {
            self.coarsener.gather(labels, communities);
        }
        if level.shrinks_to(self.coarsener.groups()) {
            self.on_contraction(level, labels, |breeder, stage| {
                (0..passes).for_each(|_| breeder.pass(&stage.contraction.level, &mut stage.labels));
            });
        }
    }

    /// Contracts the connected pieces on which the parents agree, and searches that small graph
    /// from each of them. At the last depth it fuses them.
    fn recombine(&mut self, level: &Level, labels: &mut [u32], mate: &[u32], depth: usize) {
        self.coarsener.connect(level, |node| u64::from(labels[node]) << 32 | u64::from(mate[node]));
        // Giving up on the mate saves time. With signs, steps or pins it would lose optima that need two moves at once.
        if level.is_plain() && level.pins.is_empty() && !level.shrinks_to(self.coarsener.groups()) {
            return self.improve(level, labels);
        }
        self.on_contraction(level, labels, |breeder, stage| {
            let coarse = &stage.contraction.level;
            stage.contraction.restrict(mate, &mut stage.mate);
            if depth == 0 {
                return breeder.fuse(coarse, &mut stage.labels, &mut stage.mate);
            }
            breeder.improve(coarse, &mut stage.labels);
            let own = breeder.mover.quality();
            breeder.improve(coarse, &mut stage.mate);
            if breeder.mover.quality() > own {
                std::mem::swap(&mut stage.labels, &mut stage.mate);
            }
            breeder.recombine(coarse, &mut stage.labels, &stage.mate, depth - 1);
        });
    }

    /// Contracts the groups just made, lets `search` change the partition there, and brings the
    /// result back. Only nodes whose group saw a border appear or vanish are moved again.
    fn on_contraction(
        &mut self,
        level: &Level,
        labels: &mut [u32],
        search: impl FnOnce(&mut Self, &mut Stage),
    ) {
        if self.mover.halt.is_due() {
            return self.mover.load(level, labels);
        }
        let mut stage = self.stages.pop().unwrap_or_default();
        self.coarsener.contract(level, &mut stage.contraction);
        stage.contraction.restrict(labels, &mut stage.labels);
        stage.before.clone_from(&stage.labels);
        search(self, &mut stage);

        let Stage { contraction, labels: after, before, changed, .. } = &mut stage;
        contraction.project(after, labels);
        if after != before {
            changed.clear();
            changed.extend((0..after.len()).map(|group| {
                let (was, is) = (before[group], after[group]);
                let flipped =
                    |other: u32| (before[other as usize] == was) != (after[other as usize] == is);
                contraction
                    .level
                    .neighbours(group)
                    .iter()
                    .fold(false, |any, &other| any | flipped(other))
            }));
            self.mover.move_some(
                level,
                labels,
                contraction.groups.iter().map(|&group| changed[group as usize]),
            );
        }
        let is_kept = stage.contraction.level.arcs() <= KEPT_ARCS;
        self.stages.push(if is_kept { stage } else { Stage::default() });
    }
}
