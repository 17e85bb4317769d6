//! How many subproblems a search gets, and when it ends. What a child is does not depend on either.

use serde::{Deserialize, Serialize};

use super::{Phase, Request, Shape};
use crate::kernel::Level;

pub(crate) const MOST_RUNGS: usize = 64;

/// With fewer edges, all the rungs cost little.
const CHEAP_EDGES: usize = 10_000;
const RUNGS_A_DECADE: f64 = 12.0;

/// A pool that has the user's start has little diversity to keep.
const STARTED_POOL: usize = 4;
const THOROUGH_POOL: usize = 16;

/// A child with an exact count costs about ten free ones. So past this size that pool shrinks as the graph
/// grows, down to the least.
const EXACT_POOL_SIZE: usize = 45_000;
const LEAST_EXACT_POOL: usize = 4;

const MOST_GENERATIONS: u64 = 100;

/// The progress that is worth two more generations on a graph of up to `MODEST_SIZE`. A larger graph
/// must pay in proportion to its size.
const LADDER_PROGRESS: f64 = 3e-4;
const THOROUGH_PROGRESS: f64 = LADDER_PROGRESS / 4.0;
const POOL_PROGRESS: f64 = 2e-6;
const MODEST_SIZE: f64 = 300_000.0;

/// The same for the dearer children of an exact count.
const EXACT_SIZE: f64 = MODEST_SIZE / 10.0;

/// That of a pool which has starts. Its last gains would redraw many borders for a fifth decimal, and lose
/// the labels that the user knows.
const STARTED_PROGRESS: f64 = 1e-4;

/// The most generations that a graph gets for being small.
const FREE_GENERATIONS: f64 = 30.0;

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

/// When a search ends, where no limit says so.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Budget {
    pub(crate) most_generations: u64,
    least_generations: u64,
    /// The rise in the mean Q(γ) over two generations below which it ends, if it may end early.
    least_progress: Option<f64>,
    /// A generation, and the higher bar that holds after it.
    late_progress: Option<(u64, f64)>,
}

impl Budget {
    /// Between these generations, it ends when two bring nothing at all.
    pub(super) fn until_still(least_generations: u64, most_generations: u64) -> Self {
        Self {
            most_generations,
            least_generations,
            least_progress: Some(1e-15),
            late_progress: None,
        }
    }

    /// `generation` is the next to breed.
    pub(crate) fn has_converged(&self, generation: u64, progress: f64) -> bool {
        let usual = self.least_progress.map(|bar| (self.least_generations, bar));
        usual
            .into_iter()
            .chain(self.late_progress)
            .any(|(after, bar)| generation > after && progress < bar)
    }
}

impl Request<'_> {
    pub(super) fn pool_size(&self, level: &Level) -> usize {
        let pool = self.preset.pool;
        self.settings.population.unwrap_or(match self.effort {
            Effort::Quick => 1,
            Effort::Normal if self.is_started() => STARTED_POOL,
            Effort::Normal if self.steering.count.is_some() => {
                (pool * EXACT_POOL_SIZE).div_ceil(level.size()).clamp(LEAST_EXACT_POOL, pool)
            }
            Effort::Normal => pool,
            Effort::Thorough => THOROUGH_POOL,
        })
    }

    /// The number of subproblems between two ends. A multiple of 16 shares out evenly.
    pub(super) fn population(&self, (lo, hi): (f64, f64), level: &Level) -> usize {
        self.settings.population.unwrap_or(match self.steering.strays.search_edges(self.graph) {
            _ if lo == hi => self.pool_size(level),
            ..CHEAP_EDGES => MOST_RUNGS,
            _ => ((RUNGS_A_DECADE * libm::log10(hi / lo)) as usize)
                .next_multiple_of(16)
                .clamp(16, MOST_RUNGS),
        })
    }

    pub(super) fn budget(&self, level: &Level, shape: &Shape, phases: &[Phase]) -> Budget {
        let (size, small) = (level.size() as f64, self.preset.small_size as f64);
        let is_normal = self.effort == Effort::Normal;
        // A small graph gets extra generations, whose mutants find its last improvements.
        let free = (small * small / (size * size)).min(FREE_GENERATIONS) as u64;
        // Convergence on the cores proves little, so the whole graph gets one generation. It gets two, a child
        // for each rung, when thorough or of another kind, whose cores hide more.
        let on_cores = phases.iter().filter(|phase| phase.is_on_cores()).count() as u64;
        let past_cores = on_cores + u64::from(self.effort == Effort::Thorough || !level.is_plain());
        let past_cores =
            past_cores.min(if is_normal { self.preset.ladder_generations } else { u64::MAX });
        let scaled = |progress: f64| progress * (size / MODEST_SIZE).max(1.0);
        let least_progress = match (shape.is_pool(), self.effort) {
            (true, Effort::Normal) if self.steering.count.is_some() => {
                Some(STARTED_PROGRESS * (size / EXACT_SIZE).max(1.0))
            }
            (true, Effort::Normal) if self.is_started() => Some(scaled(STARTED_PROGRESS)),
            // A pool can rest for many generations before a mutant moves it on; on a small graph, wait.
            (true, _) => (size >= small).then_some(scaled(POOL_PROGRESS)),
            (false, Effort::Thorough) => Some(scaled(THOROUGH_PROGRESS)),
            (false, _) => Some(scaled(LADDER_PROGRESS)),
        };
        Budget {
            most_generations: if self.effort == Effort::Quick { 0 } else { MOST_GENERATIONS },
            least_generations: free.max(past_cores).max(1),
            least_progress,
            late_progress: (is_normal && shape.is_pool())
                .then_some((self.preset.pool_generations, scaled(LADDER_PROGRESS))),
        }
    }
}
