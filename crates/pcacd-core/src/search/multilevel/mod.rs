//! The multilevel search: PCACD's objectives, global islands and targeted migration, with a ladder of
//! resolutions as subproblems and multilevel recombination as the operator.

mod breeder;
mod coarsener;
mod cores;
mod count;
mod effort;
mod fusion;
mod havens;
mod island;
mod kinds;
mod labels;
mod level;
mod masses;
mod mover;
mod mutation;
mod pins;
mod population;
pub(super) mod quick;
mod reduction;
mod shuffle;
mod span;
mod state;
mod survey;
mod sweep;
mod volumes;
mod weight;

use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

use self::cores::Core;
pub use self::effort::Effort;
pub(crate) use self::effort::LARGE_EDGES;
use self::effort::SMALL_SIZE;
use self::island::Island;
use self::population::Turns;
use self::reduction::Reduction;
use self::span::{RESOLUTIONS, Span};
pub(crate) use self::survey::nearness_order;
use self::sweep::Sweep;
use crate::{Algorithm, Graph, Halt, Measure, Search, SettingError, Solution, Steering, Ties};

/// A shorter ladder has too few children to pay for scouts, and a smaller graph does better with the
/// diversity of making each first child anew.
const SCOUTED_RUNGS: usize = 16;
const SCOUTED_SIZE: usize = 15_000;

const CORE_GENERATIONS: u64 = 4;

/// Counts the rungs of a large graph in place of its survey, which may be cut short.
const USUAL_COARSEST: f64 = 0.1;

/// The edges on which the members of a pool are compared.
const SKETCH_EDGES: usize = 16_384;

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
    seed: u64,
    /// Of the resolution, in the user's units.
    range: (f64, f64),
    /// It does not come from a survey that was cut short.
    is_range_sure: bool,
    /// By subproblem, ascending.
    resolutions: Vec<f64>,
    is_pool: bool,
    /// Whether the first rung stands for 0.
    has_zero: bool,
    sweep: Option<Sweep>,
    reduction: Reduction,
    /// As labels of the level. The subproblems take turns to start from one.
    starts: Vec<Vec<u32>>,
    /// The user's start as it is, in case the search ends below it anywhere.
    given: Option<Solution>,
    /// The number of communities of every member.
    count: Option<usize>,
    /// Empty on a ladder.
    sampled_edges: Vec<[u32; 2]>,
    effort: Effort,
    is_large: bool,
    /// Cuts even a child short. Never due unless the graph is large.
    halt: Halt,
    /// By scout. Empty if the search has none.
    scout_resolutions: Vec<f64>,
    /// From large to small. The first island of a process to hear the scouts finds them for all.
    cores: OnceLock<Vec<Core>>,
}

impl Multilevel {
    /// The largest population that it chooses by itself.
    #[doc(hidden)]
    pub const MOST_RUNGS: usize = 64;

    /// Prepares a search of `graph` at normal effort, which takes about as long as breeding two children.
    pub fn new(graph: &Graph, settings: &MultilevelSettings) -> Result<Self, SettingError> {
        Self::prepare(graph, settings, &Steering::default(), Effort::Normal, Halt::default())
    }

    /// Once `halt` is due, so must be that of [`Search::advance`]. Processes that it stops at different
    /// points still agree on the number of subproblems.
    #[doc(hidden)]
    pub fn prepare(
        graph: &Graph,
        settings: &MultilevelSettings,
        steering: &Steering,
        effort: Effort,
        halt: Halt,
    ) -> Result<Self, SettingError> {
        settings.validate()?;
        let is_large = graph.load() >= LARGE_EDGES;
        let halt = if is_large { halt } else { Halt::default() };
        let is_started = !steering.starts.is_empty() && steering.count.is_none();
        let is_few = is_started || is_large && steering.count.is_some();
        let population =
            |range| settings.population.unwrap_or(effort.population(graph.load(), range, is_few));
        let mut reduction = Reduction::new(graph, steering);
        let sweep = graph.shared_ties().filter(|ties| ties.is_sweep());
        let given = settings.resolution.or(sweep.as_ref().map(|_| (1.0, 1.0)));
        let (lo, hi) = given.unwrap_or_default();
        let allowed = "one number on a front over the coupling";
        SettingError::unless(
            sweep.is_none() || lo == hi,
            "resolution",
            allowed,
            format_args!("{lo}:{hi}"),
        )?;

        let is_single = given.is_some() && lo == hi;
        let finest = if is_single { hi } else { survey::finest(graph, &reduction.level) };
        // The survey would take longer than the one child of a generation.
        let is_lone = sweep.is_none() && given.is_some_and(|range| population(range) == 1);
        let coarsest = if is_lone { 1.0 } else { reduction.survey(&halt) };
        let range = given.unwrap_or_else(|| span::whole_range(graph, coarsest, finest));
        let span = Span::new(graph, range, coarsest);
        let is_surveyed = is_large && given.is_none();
        let rests_on_survey = is_surveyed || is_large && span.zero.is_some() && sweep.is_none();
        let rungs =
            population(if rests_on_survey { (USUAL_COARSEST, span.ends.1) } else { span.ends });
        let (level, is_pool) = (&reduction.level, span.ends.0 == span.ends.1);
        // A core holds the weights of one coupling.
        let has_scouts =
            !is_pool && sweep.is_none() && rungs >= SCOUTED_RUNGS && level.size() >= SCOUTED_SIZE;
        Ok(Self {
            seed: settings.seed,
            range,
            resolutions: span.rungs(rungs),
            is_pool,
            has_zero: span.zero.is_some() && rungs > 1,
            sweep: sweep.map(|ties| Sweep { ties, resolution: range.0 }),
            sampled_edges: if is_pool && rungs > 1 {
                level.sample_edges(SKETCH_EDGES)
            } else {
                Vec::new()
            },
            starts: steering.starts.iter().map(|start| reduction.seat(start)).collect(),
            given: is_started.then(|| Solution::new(graph, steering.starts[0].clone(), 0)),
            count: steering.count,
            reduction,
            is_range_sure: !(is_surveyed && halt.is_due()),
            effort,
            is_large,
            halt,
            scout_resolutions: if has_scouts {
                cores::scout_resolutions(span.ends, finest)
            } else {
                Vec::new()
            },
            cores: OnceLock::new(),
        })
    }

    /// The settings with nothing left to choose. They repeat this search.
    pub fn settings(&self) -> MultilevelSettings {
        MultilevelSettings {
            seed: self.seed,
            population: Some(self.resolutions.len()),
            resolution: self.is_range_sure.then_some(self.range),
        }
    }

    /// The edges that are too light to count beside the others: for the whole numbers that hold the
    /// weights, or for the highest resolution there is.
    #[doc(hidden)]
    pub fn negligible_edges(graph: &Graph) -> usize {
        survey::negligible(graph)
    }

    fn is_pool(&self) -> bool {
        self.is_pool || self.resolutions.len() == 1
    }

    fn sweep(&self) -> Option<&Sweep> {
        self.sweep.as_ref()
    }

    fn is_small(&self) -> bool {
        self.reduction.level.size() < SMALL_SIZE
    }

    fn cores(&self) -> &[Core] {
        self.cores.get().map_or(&[], Vec::as_slice)
    }

    /// The first generations, which are bred on the cores.
    fn core_generations(&self) -> u64 {
        if self.scout_resolutions.is_empty() { 0 } else { CORE_GENERATIONS }
    }

    fn rota(&self) -> Turns {
        match self.core_generations() {
            _ if self.is_pool() => Turns::All,
            1.. if self.is_large => Turns::QuartersFirst,
            _ => Turns::Halves,
        }
    }
}

impl Algorithm for Multilevel {
    fn subproblems(&self) -> usize {
        self.resolutions.len()
    }

    fn generations(&self) -> u64 {
        self.most_generations()
    }

    fn objectives(&self) -> [Measure; 2] {
        match self.sweep {
            Some(_) => [Measure::Modularity, Measure::Change],
            None => [Measure::Intra, Measure::Inter],
        }
    }

    fn unit(&self) -> f64 {
        self.reduction.ties.as_deref().map_or(1.0, Ties::unit)
    }

    fn is_lockstep(&self) -> bool {
        true
    }

    fn turns(&self) -> usize {
        if self.is_pool() { 1 } else { 2 }
    }

    fn start(&self, island: usize, islands: usize, group: Vec<usize>) -> impl Search {
        Island::new(self, island, islands, group)
    }
}

#[cfg(test)]
mod tests;
#[cfg(test)]
mod tests_of_kinds;
#[cfg(test)]
mod tests_of_steering;
