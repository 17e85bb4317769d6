//! All that depends on a graph's size, in one table. The plans of the search, the trials and the
//! covers read it, and nothing else asks how large a graph is.

use serde::{Deserialize, Serialize};

use crate::kernel::{Density, Tuning};
use crate::{Graph, Strays};

/// Between these numbers of edges, the savings for a large graph set in one by one. At the upper, a generation on
/// the whole graph takes seconds.
const SAVINGS: [f64; 2] = [200_000.0, 400_000.0];

/// Below this, the survey and a child are too brief to be worth cutting short.
const HALTED_EDGES: usize = 20_000;

/// From this share of the finest resolution on, a child can cost ten times as much as a coarse one. A line of such
/// children, each bred from the last, would keep all the other islands waiting.
const COSTLY_RUNGS: f64 = 1.0 / 8.0;

/// For the survey, where more moves hardly change the order.
pub(crate) const SURVEY: Tuning = Tuning { sweeps: 3.0, in_rounds: true, ..Tuning::FULL };

/// For a partition that only has to show where the borders lie.
pub(crate) const HASTY: Tuning = Tuning { sweeps: 1.2, refines_first: false, depth: 0, ..ON_CORES };

/// Where edges run at random, contraction takes away nodes but hardly any arcs. Refinement's small steps from
/// such a level would each cost its whole time and memory.
const DENSE: Density = Density { arcs: 1 << 21, degree_ratio: 1.8 };

const ON_CORES: Tuning =
    Tuning { sweeps: 2.0, only_fuses: true, depth: 1, unrefined: Some(DENSE), ..Tuning::FULL };

/// No mate will mend a lone child.
const LONE: Tuning = Tuning { sweeps: 1.5, in_rounds: true, shakes: true, ..Tuning::FULL };

/// The thresholds and budgets that suit graphs of one size.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Preset {
    /// Whether a halt cuts even the survey or a child short.
    pub(crate) halts_at_once: bool,
    /// At normal effort, the members of a pool.
    pub(crate) pool: usize,
    /// At normal effort, a ladder may end after this generation, even if it has bred only on the cores.
    pub(crate) ladder_generations: u64,
    /// At normal effort, a pool goes on after this generation only for as much progress as a ladder would.
    pub(crate) pool_generations: u64,
    /// From this size of its level a graph gets scouts. A smaller one does better with the diversity of
    /// making each first child anew.
    pub(crate) scouted_size: usize,
    /// Below this size of its level, time is hardly worth saving, and a graph gets more generations and mutants.
    pub(crate) small_size: usize,
    /// In a ladder that has scouts, the share of the finest resolution below which the rungs breed by quarters, if any do.
    pub(crate) quarters_below: Option<f64>,
    pub(crate) on_cores: Tuning,
    /// In the first turn of the odd rungs, communities of fewer nodes get only local moves, as the rungs on
    /// both sides have bred.
    pub(crate) moves_only_below: f64,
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
    fn at(edges: usize) -> Self {
        let [from, to] = SAVINGS;
        let saving = (libm::log(edges as f64 / from) / libm::log(to / from)).clamp(0.0, 1.0);
        let between =
            |usual: f64, large: f64| libm::round(usual * libm::pow(large / usual, saving));
        let is_brief = saving >= 0.5;
        Self {
            halts_at_once: edges >= HALTED_EDGES,
            pool: between(16.0, 8.0) as usize,
            // By quarters, generations 0 to 2 give each rung one child.
            ladder_generations: between(5.0, 2.0) as u64,
            pool_generations: between(100.0, 4.0) as u64,
            scouted_size: 15_000,
            small_size: 60_000,
            quarters_below: is_brief.then_some(COSTLY_RUNGS),
            on_cores: Tuning { depth: usize::from(saving < 0.25), ..ON_CORES },
            moves_only_below: 100.0 * saving,
            lone: Tuning { refines_first: saving < 1.0, ..LONE },
            frustration_from: usize::from(!is_brief),
            // Further moves take a fifth of the time in a rewired graph, and gain less than 0.005.
            trials: if saving < 1.0 { Tuning { sweeps: 4.0, ..Tuning::FULL } } else { HASTY },
            // In a short search one lucky child can hold a smaller ratio.
            scale_width: 2.0 * saving,
            // More change little, and each costs as much as the first.
            cover_rounds: between(4.0, 2.0) as usize,
        }
    }

    /// The one for `graph`. Each kind of work goes by the edges that it handles: the search by the ties of the main
    /// part, the trials by its self loops too, and the covers by all the pairs of nodes that are tied.
    pub fn of(graph: &Graph, strays: &Strays) -> Self {
        let (edges, [_, loops]) = (strays.search_edges(graph), strays.main_edges(graph));
        Self {
            halts_at_once: Self::at(graph.search_edges()).halts_at_once,
            trials: Self::at(edges + loops).trials,
            cover_rounds: Self::at(graph.edges()).cover_rounds,
            ..Self::at(edges)
        }
    }

    /// Treats a graph of any size as a large one, so that quick tests reach those paths.
    pub fn always_large() -> Self {
        Self { scouted_size: 0, small_size: 0, ..Self::at(usize::MAX) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_one_size_changes_the_search_much() {
        let sizes = Vec::from_iter((150..450).map(|thousands| Preset::at(1000 * thousands)));
        for pair in sizes.windows(2) {
            let (a, b) = (&pair[0], &pair[1]);
            assert!(a.pool - b.pool <= 1 && a.ladder_generations - b.ladder_generations <= 1);
            assert!(a.pool_generations - b.pool_generations <= 3);
            let switches =
                [a.quarters_below != b.quarters_below, a.on_cores != b.on_cores, a.lone != b.lone];
            assert!(switches.into_iter().filter(|&is_switched| is_switched).count() <= 1);
        }
        assert_eq!(sizes[299], Preset::at(usize::MAX));
    }
}
