//! How many subproblems a search gets, and when it ends. What a child is does not depend on either.

use serde::{Deserialize, Serialize};

use super::Multilevel;
use super::population::Population;

/// The progress that is worth two more generations on a graph of up to `MODEST_SIZE`. A larger graph
/// must pay in proportion to its size.
const LADDER_PROGRESS: f64 = 3e-4;
const POOL_PROGRESS: f64 = 2e-6;
const MODEST_SIZE: f64 = 300_000.0;

/// That of a pool which has starts. Its last gains would redraw many borders for a fifth decimal, and lose
/// the labels that the user knows.
const STARTED_PROGRESS: f64 = 1e-4;

/// A thorough ladder goes on for so many times less.
const THOROUGH_BAR: f64 = 4.0;

/// Below this size, time is hardly worth saving: a graph gets at least the square of the ratio in
/// generations, and with them the mutants that find its last improvements.
pub(super) const SMALL_SIZE: usize = 60_000;

/// From so many edges, a generation on the whole graph takes seconds.
pub(crate) const LARGE_EDGES: usize = 400_000;

/// At normal effort on such a graph. With scouts, that is one child for each rung.
const LARGE_LADDER_GENERATIONS: u64 = 2;
const LARGE_POOL_GENERATIONS: u64 = 4;

/// How long the multilevel search works, where no limit says so.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Effort {
    /// The starting population alone, with no test against chance and a cheap confidence.
    Quick,
    /// Until more would bring little for its time.
    #[default]
    Normal,
    /// Until more would bring little at all.
    Thorough,
}

impl Effort {
    /// On a ladder, twelve rungs a decade, and all 64 where they cost little. A multiple of 16 shares out
    /// evenly. A pool `is_few` if it has little diversity to keep, or dear children.
    pub(super) fn population(self, edges: usize, (lo, hi): (f64, f64), is_few: bool) -> usize {
        match (self, edges) {
            (Self::Quick, _) if lo == hi => 1,
            (Self::Normal, _) if lo == hi && is_few => 4,
            (Self::Normal, LARGE_EDGES..) if lo == hi => 8,
            _ if lo == hi => 16,
            (_, ..10_000) => Multilevel::MOST_RUNGS,
            _ => ((12.0 * libm::log10(hi / lo)) as usize)
                .next_multiple_of(16)
                .clamp(16, Multilevel::MOST_RUNGS),
        }
    }
}

impl Multilevel {
    pub(super) fn most_generations(&self) -> u64 {
        match self.effort {
            Effort::Quick => 0,
            Effort::Normal if self.is_large && self.is_pool() => LARGE_POOL_GENERATIONS,
            Effort::Normal if self.is_large => LARGE_LADDER_GENERATIONS,
            _ => 100,
        }
    }

    pub(super) fn has_converged(&self, population: &Population) -> bool {
        let is_brief = self.effort == Effort::Normal && !self.starts.is_empty();
        // A pool can rest for many generations before a mutant moves it on; on a small graph, wait.
        if self.is_pool() && self.is_small() && !is_brief {
            return false;
        }
        let size = self.reduction.level.size() as f64;
        let free_generations = ((SMALL_SIZE * SMALL_SIZE) as f64 / (size * size)).min(30.0) as u64;
        // The cores may have no more to give when the whole graph still has. It gets one generation, or
        // when thorough two, so that every rung has bred on it. So do the other kinds, whose cores hide more.
        let is_thorough = self.effort == Effort::Thorough || !self.reduction.level.is_plain();
        let least = free_generations.max(self.core_generations() + u64::from(is_thorough)).max(1);
        let worthwhile = match self.effort {
            _ if self.is_pool() && is_brief => STARTED_PROGRESS,
            _ if self.is_pool() => POOL_PROGRESS,
            Effort::Thorough => LADDER_PROGRESS / THOROUGH_BAR,
            _ => LADDER_PROGRESS,
        };
        population.generation > least
            && population.progress() < worthwhile * (size / MODEST_SIZE).max(1.0)
    }
}
