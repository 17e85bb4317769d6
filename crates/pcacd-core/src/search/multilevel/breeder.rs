//! Carries out recipes with the kernel, and turns its labels into members and solutions.

use std::sync::Arc;

use super::Multilevel;
use super::cores::CoreLabels;
use super::population::{Birth, Genome, Member};
use super::recipe::{Recipe, Step};
use super::state::Stored;
use crate::kernel::{Kernel, Weight};
use crate::{Objectives, Partition, Solution};

/// One island's kernel and buffers.
pub(super) struct Breeder<'a> {
    algorithm: &'a Multilevel,
    kernel: Kernel,
    labels: Vec<u32>,
    mate: Vec<u32>,
}

impl<'a> Breeder<'a> {
    pub(super) fn new(algorithm: &'a Multilevel) -> Self {
        let level = &algorithm.reduction.level;
        let kernel = Kernel::new(level, algorithm.halt.clone());
        Self { algorithm, kernel, labels: vec![0; level.nodes()], mate: vec![0; level.nodes()] }
    }

    /// Frees the kernel's buffers, which have grown to the size of the whole graph.
    pub(super) fn shrink(&mut self) {
        self.kernel = Kernel::new(&self.algorithm.reduction.level, self.algorithm.halt.clone());
    }

    pub(super) fn breed(&mut self, recipe: Recipe) -> Member {
        let Self { algorithm, kernel, labels, mate } = self;
        let Multilevel { plan, reduction, starts, halt, .. } = algorithm;
        let (cores, own_level) = (algorithm.cores(), plan.axis.level(reduction, recipe.rung));
        own_level.iter().for_each(|level| *kernel = Kernel::new(level, halt.clone()));
        let level = own_level.as_ref().unwrap_or(&reduction.level);

        kernel.aim(plan.axis.resolution().unwrap_or(recipe.rung), recipe.rng);
        for (parent, labels) in recipe.parents.into_iter().zip([&mut *labels, &mut *mate]) {
            parent.inspect(|parent| parent.genome().labels.unpack(cores, labels));
        }
        for step in recipe.steps {
            match step {
                Step::Tune(tuning) => kernel.tune(tuning),
                Step::Create => kernel.create(level, labels),
                Step::MoveNodes => kernel.move_nodes(level, labels),
                Step::Cross => kernel.cross(level, labels, mate),
                Step::CrossOnCore(core) => {
                    kernel.cross_on(cores[core].parts(), level, labels, mate)
                }
                Step::CrossWithMutant => kernel.cross_with_mutant(level, labels, mate),
                Step::CrossWithStart(start) => {
                    mate.copy_from_slice(&starts[start]);
                    kernel.cross_with_start(level, labels, mate);
                }
                Step::StartCounted { start, count } => {
                    labels.copy_from_slice(&starts[start]);
                    kernel.start_counted(level, labels, count);
                }
                Step::MateCounted(count) => kernel.mate_counted(level, labels, mate, count),
                Step::CrossCounted(count) => kernel.cross_counted(level, labels, mate, count),
            }
        }
        kernel.check(level, labels);
        let measure = self.measure();
        self.member(recipe.birth, measure, recipe.core)
    }

    /// A member from a checkpoint, unless it does not fit the graph. One whose `measure` is known gets a genome
    /// only if that `is_needed`.
    pub(super) fn revive(
        &mut self,
        stored: &Stored,
        measure: Option<(Objectives, Weight)>,
        is_needed: bool,
    ) -> Option<Member> {
        if let Some((line, _)) = measure.filter(|_| !is_needed) {
            return Some(Member { birth: stored.birth, line, genome: None });
        }
        let reduction = &self.algorithm.reduction;
        self.labels = reduction.fold(&stored.labels.checked(reduction.graph_nodes())?);
        let measure = measure.unwrap_or_else(|| {
            self.kernel.load(&reduction.level, &mut self.labels);
            self.measure()
        });
        Some(self.member(stored.birth, measure, None))
    }

    /// Renumbers the loaded labels, and gives their line and their cut.
    fn measure(&mut self) -> (Objectives, Weight) {
        let Self { algorithm, kernel, labels, .. } = self;
        let Multilevel { plan, reduction, excess, .. } = algorithm;
        kernel.renumber(&reduction.level, labels);
        let own = kernel.objectives();
        let own = Objectives { intra: own.intra - excess.intra, inter: own.inter - excess.inter };
        (plan.axis.line(reduction, own, || Partition::new(&reduction.unfold(labels))), kernel.cut())
    }

    /// Makes a member of the labels, to be stored by the pieces of this `core`.
    fn member(
        &self,
        birth: Birth,
        (line, cut): (Objectives, Weight),
        core: Option<usize>,
    ) -> Member {
        let Self { algorithm, labels, .. } = self;
        let communities = labels.iter().max().map_or(0, |&last| last as usize + 1);
        let is_cut = |&[a, b]: &[u32; 2]| u64::from(labels[a as usize] != labels[b as usize]);
        let word = |edges: &[[u32; 2]]| edges.iter().fold(0, |bits, edge| bits << 1 | is_cut(edge));
        let genome = Genome {
            labels: CoreLabels::new(labels, communities, algorithm.cores(), core),
            cut,
            sketch: algorithm.sketch_edges.chunks(64).map(word).collect(),
        };
        Member { birth, line, genome: Some(Arc::new(genome)) }
    }

    /// The distinct solutions of a genome at some ascending `resolutions`: communities are split into their
    /// connected parts, and folded leaves may leave.
    pub(super) fn solutions(
        &mut self,
        genome: &Genome,
        resolutions: impl Iterator<Item = f64>,
        island: usize,
    ) -> Vec<Solution> {
        let Self { algorithm, kernel, labels, .. } = self;
        let (reduction, mut solutions) = (&algorithm.reduction, Vec::new());
        genome.labels.unpack(algorithm.cores(), labels);
        kernel.split_pieces(&reduction.level, labels);
        for resolution in resolutions.take(if reduction.has_leaves() { usize::MAX } else { 1 }) {
            let (partition, objectives) =
                reduction.expand(labels, kernel.volumes(), genome.cut, resolution);
            solutions.push(Solution::measured(partition, objectives, island));
            solutions.dedup();
        }
        solutions
    }
}
