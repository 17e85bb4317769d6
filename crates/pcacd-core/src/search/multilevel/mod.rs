//! The multilevel search: PCACD's objectives, global islands and targeted migration, with a ladder of
//! resolutions as subproblems and multilevel recombination as the operator.
//!
//! A [`Request`] resolves into a [`SearchPlan`]. For each child, the plan and the population give a
//! [`Recipe`](recipe::Recipe), which a [`Breeder`](breeder::Breeder) carries out with the kernel.

mod breeder;
mod cores;
mod island;
mod plan;
mod population;
mod recipe;
mod state;

use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

use self::breeder::SpareBuffers;
use self::cores::CoreGraph;
use self::island::MultilevelSearch;
use self::plan::Form;
pub use self::plan::{Effort, Request, SearchPlan};
use self::population::Member;
pub use self::state::Pieces;
use crate::kernel::RESOLUTIONS;
use crate::{
    Algorithm, Fixed, Graph, Halt, Measure, Preset, Reduction, Search, SettingError, Solution,
    Steering, Ties,
};

/// The settings of [`Multilevel`]. What is `None` is chosen from the graph.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MultilevelSettings {
    /// Fixes every random choice.
    pub seed: u64,
    /// The number of subproblems.
    pub population: Option<usize>,
    /// The lowest and the highest resolution. If they are equal, all effort goes to that one.
    pub resolution: Option<(f64, f64)>,
    /// The rungs, from the lowest resolution to the highest, if they are not to be evenly spaced.
    #[doc(hidden)]
    pub resolutions: Option<Vec<f64>>,
}

impl MultilevelSettings {
    /// Checks that each setting is within its range.
    pub fn validate(&self) -> Result<(), SettingError> {
        SettingError::check_population(self.population.unwrap_or(1), 1)?;
        let (lo, hi) = self.resolution.unwrap_or((1.0, 1.0));
        for value in [lo, hi] {
            SettingError::unless(
                RESOLUTIONS.contains(&value),
                "resolution",
                "from 1e-9 to 1e9",
                value,
            )?;
        }
        SettingError::unless(
            lo <= hi,
            "resolution",
            "given low end first",
            format_args!("{lo}:{hi}"),
        )
    }
}

/// Searches every resolution at once. The result does not depend on the number of islands.
#[derive(Debug)]
pub struct Multilevel {
    plan: SearchPlan,
    reduction: Reduction,
    /// As labels of the level.
    starts: Vec<Vec<u32>>,
    /// The user's start as it is, if the plan keeps it.
    start: Option<Solution>,
    /// The edges on which the members of a pool are compared.
    sketch_edges: Vec<[u32; 2]>,
    /// Cuts even a child short.
    halt: Halt,
    /// The first island of a process sets it for all.
    scouted: OnceLock<Scouted>,
    buffers: SpareBuffers,
}

#[derive(Debug)]
struct Scouted {
    /// From coarse to fine. They are the parents of generation 0, or the first guesses of a search that stops
    /// before it.
    scouts: Vec<Member>,
    /// From large to small, unless a halt cut them short.
    cores: Option<Vec<CoreGraph>>,
}

impl Multilevel {
    /// The largest population that it chooses by itself.
    #[doc(hidden)]
    pub const MOST_RUNGS: usize = plan::MOST_RUNGS;

    /// Prepares a search of `graph` at normal effort, which takes about as long as breeding two children.
    pub fn new(graph: &Graph, settings: &MultilevelSettings) -> Result<Self, SettingError> {
        let steering = &Steering::new(graph, None, Fixed::default());
        let preset = &Preset::of(graph, steering.strays());
        let request = Request { graph, settings, effort: Effort::Normal, steering, preset };
        Self::prepare(request, &Halt::default())
    }

    fn prepare(request: Request, halt: &Halt) -> Result<Self, SettingError> {
        let reduction = request.steering.reduce(request.graph);
        let plan = request.plan(&reduction, || request.survey(&reduction, halt))?;
        Ok(Self::following(plan, reduction, request, halt))
    }

    /// The search of a `plan` that any process has made for the same `request`. Once `halt` is due, the
    /// callback of [`Search::advance`] must say so too.
    #[doc(hidden)]
    pub fn following(
        mut plan: SearchPlan,
        mut reduction: Reduction,
        Request { graph, steering, .. }: Request,
        halt: &Halt,
    ) -> Self {
        if !plan.order.is_empty() {
            reduction.reorder(&std::mem::take(&mut plan.order));
        }
        let sketch_edges = match plan.shape.form {
            Form::Pool { sketch_edges: Some(most) } => reduction.level.sample_edges(most),
            _ => Vec::new(),
        };
        Self {
            starts: steering.starts.iter().map(|start| reduction.fold(start.labels())).collect(),
            start: plan.keeps_start.then(|| Solution::new(graph, steering.starts[0].clone(), 0)),
            sketch_edges,
            halt: halt.only_if(plan.halts_at_once),
            scouted: OnceLock::new(),
            buffers: SpareBuffers::default(),
            plan,
            reduction,
        }
    }

    /// The settings with nothing left to choose. They repeat this search.
    pub fn settings(&self) -> MultilevelSettings {
        MultilevelSettings {
            seed: self.plan.seed,
            population: Some(self.subproblems()),
            resolution: self.plan.range,
            resolutions: self.plan.listed.clone(),
        }
    }

    /// Whether a halt cut its survey short. Nothing that it breeds is then of use to another run.
    #[doc(hidden)]
    pub fn is_provisional(&self) -> bool {
        self.plan.is_provisional
    }

    /// The edges that are too light to count beside the others: for the whole numbers that hold the
    /// weights, or for the highest resolution there is.
    #[doc(hidden)]
    pub fn negligible_edges(graph: &Graph) -> usize {
        plan::negligible_edges(graph)
    }

    fn cores(&self) -> &[CoreGraph] {
        self.scouted.get().and_then(|own| own.cores.as_deref()).unwrap_or_default()
    }
}

impl Algorithm for Multilevel {
    fn subproblems(&self) -> usize {
        self.plan.shape.rungs.len()
    }

    fn generations(&self) -> u64 {
        self.plan.budget.most_generations
    }

    fn objectives(&self) -> [Measure; 2] {
        self.plan.axis.measures()
    }

    fn unit(&self) -> f64 {
        self.reduction.ties.as_deref().map_or(1.0, Ties::unit)
    }

    fn is_lockstep(&self) -> bool {
        true
    }

    fn turns(&self) -> usize {
        if self.plan.shape.is_pool() || self.plan.listed.is_some() { 1 } else { 2 }
    }

    fn start(&self, island: usize, islands: usize, group: Vec<usize>) -> impl Search {
        MultilevelSearch::new(self, island, islands, group)
    }
}

#[cfg(test)]
mod tests;
#[cfg(test)]
mod tests_of_costs;
#[cfg(test)]
mod tests_of_kinds;
#[cfg(test)]
mod tests_of_plans;
#[cfg(test)]
mod tests_of_steering;
#[cfg(test)]
mod tests_of_stops;
#[cfg(test)]
mod tests_of_strays;
