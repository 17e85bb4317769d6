//! Carries out recipes with the kernel, and turns its labels into members and solutions.

use std::fmt;
use std::sync::{Arc, Mutex};

use super::Multilevel;
use super::cores::CoreLabels;
use super::plan::Axis;
use super::population::{Birth, Genome, Member};
use super::recipe::{Recipe, Step};
use super::state::{Pieces, Stored};
use crate::kernel::{Kernel, Weight};
use crate::parallel::{self, lock};
use crate::{Born, Objectives, Partition, Solution};

/// The kernel and the buffers that one child takes.
struct Buffers {
    kernel: Kernel,
    labels: Vec<u32>,
    mate: Vec<u32>,
}

/// Those that are not in use. The islands of a process share them, so there are only as many as breed at once.
#[derive(Default)]
pub(super) struct SpareBuffers(Mutex<Vec<Buffers>>);

impl SpareBuffers {
    /// Call when they have grown to the size of the whole graph, and the next work needs less.
    pub(super) fn free(&self) {
        lock(&self.0).clear();
    }
}

impl fmt::Debug for SpareBuffers {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("SpareBuffers").field(&lock(&self.0).len()).finish()
    }
}

/// An island with buffers to work in.
pub(super) struct Breeder<'a> {
    algorithm: &'a Multilevel,
    island: usize,
    kernel: &'a mut Kernel,
    labels: &'a mut [u32],
    mate: &'a mut [u32],
}

impl Multilevel {
    /// Lends an `island` a breeder, once there is memory for one.
    pub(super) fn with_breeder<T>(&self, island: usize, work: impl FnOnce(&mut Breeder) -> T) -> T {
        parallel::with_room(|| {
            let (level, spare) = (&self.reduction.level, lock(&self.buffers.0).pop());
            let mut buffers = spare.unwrap_or_else(|| Buffers {
                kernel: Kernel::new(level, self.halt.clone()),
                labels: vec![0; level.nodes()],
                mate: vec![0; level.nodes()],
            });
            let Buffers { kernel, labels, mate } = &mut buffers;
            let result = work(&mut Breeder { algorithm: self, island, kernel, labels, mate });
            lock(&self.buffers.0).push(buffers);
            result
        })
    }
}

impl Breeder<'_> {
    pub(super) fn breed(&mut self, recipe: Recipe) -> Member {
        let Self { algorithm, kernel, labels, mate, .. } = self;
        let Multilevel { plan, reduction, starts, halt, .. } = algorithm;
        let (cores, own_level) = (algorithm.cores(), plan.axis.level(reduction, recipe.rung));
        own_level.iter().for_each(|level| **kernel = Kernel::new(level, halt.clone()));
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
                Step::StartCounted(count) => kernel.start_counted(level, labels, count),
                Step::MateCounted(count) => kernel.mate_counted(level, labels, mate, count),
                Step::CrossCounted(count) => kernel.cross_counted(level, labels, mate, count),
                Step::Zone(step, goal) => kernel.zone(step, level, goal, [labels, mate]),
                Step::Take(start) => labels.copy_from_slice(&starts[start]),
                Step::Limit => kernel.finish(level, labels),
            }
        }
        kernel.check(level, labels);
        let measure = self.measure();
        let born = Born::at(self.island, recipe.birth.0);
        self.member((recipe.birth, Some(born)), measure, recipe.core)
    }

    /// A member from a checkpoint, unless it does not fit the graph. One that the `pieces` have measured gets a
    /// genome only if that `is_needed`.
    pub(super) fn revive(
        &mut self,
        stored: &Stored,
        pieces: &Pieces,
        is_needed: bool,
    ) -> Option<Member> {
        let measure = pieces.measure(stored.birth);
        if let Some((line, _)) = measure.filter(|_| !is_needed) {
            return Some(Member { birth: stored.birth, line, genome: None });
        }
        let reduction = &self.algorithm.reduction;
        self.labels
            .copy_from_slice(&reduction.fold(&stored.labels.checked(reduction.graph_nodes())?));
        let measure = measure.unwrap_or_else(|| {
            self.kernel.load(&reduction.level, self.labels);
            self.measure()
        });
        Some(self.member((stored.birth, pieces.born(stored.birth)), measure, None))
    }

    /// Renumbers the loaded labels, and gives their line and their cut.
    fn measure(&mut self) -> (Objectives, Weight) {
        let Self { algorithm, kernel, labels, .. } = self;
        let Multilevel { plan, reduction, .. } = algorithm;
        kernel.renumber(&reduction.level, labels);
        let mut own = kernel.objectives();
        if let Axis::Balance { count, total, .. } = plan.axis {
            // No overload reaches the count, so a zone in pieces is worse than any.
            let breaks = kernel.breaks(&reduction.level, labels, count);
            own.inter = Axis::overload(kernel.largest(), count, total) + (breaks * count) as f64;
        }
        (plan.axis.line(reduction, own, || Partition::new(&reduction.unfold(labels))), kernel.cut())
    }

    /// Makes a member of the labels, to be stored by the pieces of this `core`.
    fn member(
        &self,
        (birth, born): (Birth, Option<Born>),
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
            born,
            sketch: algorithm.sketch_edges.chunks(64).map(word).collect(),
        };
        Member { birth, line, genome: Some(Arc::new(genome)) }
    }

    /// The distinct solutions of a member at some ascending `resolutions`: communities are split into their
    /// connected parts, folded leaves may leave, and strays are divided.
    pub(super) fn solutions(
        &mut self,
        member: &Member,
        resolutions: impl Iterator<Item = f64>,
    ) -> Vec<Solution> {
        let Self { algorithm, island, kernel, labels, .. } = self;
        let Multilevel { plan, reduction, .. } = algorithm;
        let (genome, mut solutions) = (member.genome(), Vec::new());
        genome.labels.unpack(algorithm.cores(), labels);
        match plan.axis {
            Axis::Balance { .. } => kernel.load(&reduction.level, labels),
            _ => kernel.split_pieces(&reduction.level, labels),
        }
        for resolution in
            resolutions.take(if reduction.expands_by_resolution() { usize::MAX } else { 1 })
        {
            let (partition, objectives) = reduction.expand(
                labels,
                kernel.volumes(),
                genome.cut,
                (resolution, &algorithm.halt),
            );
            let solution = Solution::measured(partition, objectives, *island);
            let values = plan.axis.values(reduction, &solution, (member.line, genome.cut));
            solutions.push(Solution { born: genome.born, values, ..solution });
            solutions.dedup();
        }
        solutions
    }
}
