//! All that depends on whether a graph is large, in one table. The plans of the search, the trials and the
//! covers read it, and nothing else asks how large a graph is.

use serde::{Deserialize, Serialize};

use crate::Graph;
use crate::kernel::{Density, Tuning};

/// From here, a generation on the whole graph takes seconds.
const LARGE_EDGES: usize = 400_000;

/// For the survey, where more moves hardly change the order.
pub(crate) const SURVEY: Tuning = Tuning { sweeps: 3.0, ..Tuning::FULL };

/// For a partition that only has to show where the borders lie.
pub(crate) const HASTY: Tuning = Tuning { sweeps: 1.2, refines_first: false, depth: 0, ..ON_CORES };

/// Where edges run at random, contraction takes away nodes but hardly any arcs. Refinement's small steps from
/// such a level would each cost its whole time and memory.
const DENSE: Density = Density { arcs: 1 << 21, degree_ratio: 1.8 };

const ON_CORES: Tuning =
    Tuning { sweeps: 2.0, only_fuses: true, depth: 1, unrefined: Some(DENSE), ..Tuning::FULL };

const LONE: Tuning = Tuning { sweeps: 1.5, ..Tuning::FULL };

/// Which rungs of a ladder breed in a generation.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Turns {
    /// The even and the odd rungs in turn, so each starts from what its neighbours have just found.
    Halves,
    /// The same, but the even rungs take two generations for their first turn. That gives the children
    /// of a short search a longer ancestry.
    QuartersFirst,
}

/// The thresholds and budgets that suit graphs of one size.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Preset {
    /// Whether a halt cuts even the survey or a child short.
    pub(crate) halts_at_once: bool,
    /// At normal effort, the members of a pool, and of the pool for an exact count.
    pub(crate) pool: usize,
    pub(crate) exact_pool: usize,
    /// At normal effort, the most generations of a ladder and of a pool.
    pub(crate) ladder_generations: u64,
    pub(crate) pool_generations: u64,
    /// The rungs are counted from this resolution in place of the survey's lowest, so that their number
    /// holds where a halt cuts the survey short.
    pub(crate) counts_rungs_from: Option<f64>,
    /// From this size of its level a graph gets scouts. A smaller one does better with the diversity of
    /// making each first child anew.
    pub(crate) scouted_size: usize,
    /// Below this size of its level, time is hardly worth saving, and a graph gets more generations and mutants.
    pub(crate) small_size: usize,
    /// For a ladder that has scouts.
    pub(crate) turns: Turns,
    pub(crate) on_cores: Tuning,
    /// In the first turn of the odd rungs, communities of fewer nodes get only local moves, as the rungs on
    /// both sides have bred.
    pub(crate) moves_only_below: Option<f64>,
    /// For the first child of a population of one, which is there to be quick.
    pub(crate) lone: Tuning,
    /// The generation from which the rung of the least frustration gets extra mutants.
    pub(crate) frustration_from: usize,
    pub(crate) trials: Tuning,
    /// The ratio of resolutions over which a robust scale must hold, beyond what the front asks of any.
    pub(crate) scale_width: f64,
    /// The rounds in which each node picks its communities for a cover.
    pub(crate) cover_rounds: usize,
}

impl Preset {
    const USUAL: Self = Self {
        halts_at_once: false,
        pool: 16,
        exact_pool: 16,
        ladder_generations: 100,
        pool_generations: 100,
        counts_rungs_from: None,
        scouted_size: 15_000,
        small_size: 60_000,
        turns: Turns::Halves,
        on_cores: ON_CORES,
        moves_only_below: None,
        lone: LONE,
        frustration_from: 1,
        // Further moves take a fifth of the time in a rewired graph, and gain less than 0.005.
        trials: Tuning { sweeps: 4.0, ..Tuning::FULL },
        scale_width: 0.0,
        // More change little, and each costs as much as the first.
        cover_rounds: 4,
    };

    const LARGE: Self = Self {
        halts_at_once: true,
        pool: 8,
        exact_pool: 4,
        // With `QuartersFirst`, generations 0 to 2 give each rung one child.
        ladder_generations: 2,
        pool_generations: 4,
        counts_rungs_from: Some(0.1),
        turns: Turns::QuartersFirst,
        on_cores: Tuning { depth: 0, ..ON_CORES },
        moves_only_below: Some(100.0),
        lone: Tuning { refines_first: false, ..LONE },
        frustration_from: 0,
        trials: HASTY,
        // The rungs are far apart, and one lucky child can hold a smaller ratio.
        scale_width: 2.0,
        cover_rounds: 2,
        ..Self::USUAL
    };

    /// The one for `graph`. Each kind of work goes by the edges that it handles: the search by the ties, the
    /// trials by the self loops too, and the covers by the pairs of nodes that are tied.
    pub fn of(graph: &Graph) -> Self {
        let at = |edges| if edges < LARGE_EDGES { Self::USUAL } else { Self::LARGE };
        Self {
            trials: at(graph.search_edges() + graph.self_loops()).trials,
            cover_rounds: at(graph.edges()).cover_rounds,
            ..at(graph.search_edges())
        }
    }

    /// Treats a graph of any size as a large one, so that quick tests reach those paths.
    pub fn always_large() -> Self {
        Self { scouted_size: 0, small_size: 0, ..Self::LARGE }
    }
}
