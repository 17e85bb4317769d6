//! The multilevel search: PCACD's objectives, global islands and targeted migration, with a ladder of
//! resolutions as subproblems and multilevel recombination as the operator.

mod breeder;
mod coarsener;
mod island;
mod labels;
mod level;
mod mover;
mod mutation;
mod population;
pub(super) mod quick;
mod reduction;
mod shuffle;
mod state;
mod survey;

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use self::island::Island;
use self::population::Population;
use self::reduction::Reduction;
use crate::{Algorithm, Graph, Search, SettingError};

const RESOLUTIONS: RangeInclusive<f64> = 1e-9..=1e9;

/// The progress that is worth two more generations on a graph of up to `MODEST_SIZE`. A larger graph
/// must pay in proportion to its size.
const LADDER_PROGRESS: f64 = 1.5e-4;
const POOL_PROGRESS: f64 = 2e-6;
const MODEST_SIZE: f64 = 300_000.0;

/// Below this size, time is hardly worth saving: a graph gets at least the square of the ratio in
/// generations, and with them the mutants that find its last improvements.
const SMALL_SIZE: f64 = 60_000.0;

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
    range: (f64, f64),
    /// By subproblem, ascending.
    resolutions: Vec<f64>,
    reduction: Reduction,
    /// Empty on a ladder.
    sampled_edges: Vec<[u32; 2]>,
}

impl Multilevel {
    /// Prepares a search of `graph`, which takes about as long as breeding two children.
    pub fn new(graph: &Graph, settings: &MultilevelSettings) -> Result<Self, SettingError> {
        settings.validate()?;
        let reduction = Reduction::new(graph);
        let (lo, hi) =
            settings.resolution.unwrap_or_else(|| (reduction.coarsest, survey::finest(graph)));
        let population = settings.population.unwrap_or_else(|| default_population(graph, lo, hi));
        Ok(Self {
            seed: settings.seed,
            range: (lo, hi),
            resolutions: ladder(lo, hi, population),
            sampled_edges: if lo == hi {
                reduction.level.sample_edges(SKETCH_EDGES)
            } else {
                Vec::new()
            },
            reduction,
        })
    }

    /// The settings with nothing left to choose. They repeat this search.
    pub fn settings(&self) -> MultilevelSettings {
        MultilevelSettings {
            seed: self.seed,
            population: Some(self.resolutions.len()),
            resolution: Some(self.range),
        }
    }

    /// The edges that are too light to count beside the others: for the whole numbers that hold the
    /// weights, or for the highest resolution there is.
    #[doc(hidden)]
    pub fn negligible_edges(graph: &Graph) -> usize {
        survey::negligible(graph)
    }

    fn is_pool(&self) -> bool {
        self.range.0 == self.range.1 || self.resolutions.len() == 1
    }

    /// What a child costs: 1 for each arc and 4 for each node.
    fn size(&self) -> f64 {
        (4 * self.reduction.level.nodes() + self.reduction.level.arcs()) as f64
    }

    fn is_small(&self) -> bool {
        self.size() < SMALL_SIZE
    }

    fn has_converged(&self, population: &Population) -> bool {
        // A pool can rest for many generations before a mutant moves it on; on a small graph, wait.
        if self.is_pool() && self.is_small() {
            return false;
        }
        let size = self.size();
        let free_generations = (SMALL_SIZE * SMALL_SIZE / (size * size)).min(30.0) as u64;
        let worthwhile = if self.is_pool() { POOL_PROGRESS } else { LADDER_PROGRESS };
        population.generation.saturating_sub(1) >= free_generations
            && population.progress() < worthwhile * (size / MODEST_SIZE).max(1.0)
    }
}

impl Algorithm for Multilevel {
    fn subproblems(&self) -> usize {
        self.resolutions.len()
    }

    fn generations(&self) -> u64 {
        100
    }

    fn is_lockstep(&self) -> bool {
        true
    }

    fn turns(&self) -> usize {
        if self.is_pool() { 1 } else { 2 }
    }

    fn start(&self, island: usize, _islands: usize, group: Vec<usize>) -> impl Search {
        Island::new(self, island, group)
    }
}

/// Twelve rungs a decade, and all 64 where they cost little. A multiple of 16 shares out evenly.
fn default_population(graph: &Graph, lo: f64, hi: f64) -> usize {
    match graph.edges() {
        _ if lo == hi => 16,
        ..10_000 => 64,
        _ => ((12.0 * libm::log10(hi / lo)) as usize).next_multiple_of(16).clamp(16, 64),
    }
}

/// Rungs evenly spaced in log γ. If γ = 1 lies inside, the nearest inner rung moves there.
fn ladder(lo: f64, hi: f64, rungs: usize) -> Vec<f64> {
    if rungs == 1 {
        return vec![1f64.clamp(lo, hi)];
    }
    let steps = (rungs - 1) as f64;
    let mut ladder: Vec<f64> =
        (0..rungs).map(|rung| lo * libm::pow(hi / lo, rung as f64 / steps)).collect();
    ladder[rungs - 1] = hi;
    if lo < 1.0 && 1.0 < hi && rungs > 2 {
        let nearest = libm::round(steps * libm::log(1.0 / lo) / libm::log(hi / lo)) as usize;
        ladder[nearest.clamp(1, rungs - 2)] = 1.0;
    }
    ladder
}

#[cfg(test)]
mod tests;
