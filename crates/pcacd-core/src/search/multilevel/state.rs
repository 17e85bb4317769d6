//! An island's share of the population in a checkpoint.
//!
//! Partitions are stored by the graph's own nodes and measured again when loaded, so that the format
//! does not depend on how the search reduces and orders the graph.

use serde::{Deserialize, Serialize};

use super::Multilevel;
use super::labels::PackedLabels;
use super::population::{Member, Population};

/// Part of the stored format.
#[derive(Serialize, Deserialize)]
pub(super) struct State {
    generation: u64,
    means: [f64; 3],
    members: Vec<Stored>,
    last_children: Vec<Stored>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Stored {
    subproblem: usize,
    pub(super) birth: (u64, usize),
    pub(super) labels: PackedLabels,
}

impl State {
    pub(super) fn new(population: &Population, group: &[usize], algorithm: &Multilevel) -> Self {
        let reduction = &algorithm.reduction;
        let mut labels = vec![0; reduction.level.nodes()];
        let mut store = |subproblem: usize, member: Option<&Member>| {
            let member = member?;
            member.genome().labels.unpack(algorithm.cores(), &mut labels);
            let labels = reduction.unfold(&labels);
            let communities = labels.iter().max().map_or(0, |&last| last as usize + 1);
            let labels = PackedLabels::new(&labels, communities);
            Some(Stored { subproblem, birth: member.birth, labels })
        };
        Self {
            generation: population.generation,
            means: population.means,
            members: group.iter().filter_map(|&k| store(k, population.members.get(k))).collect(),
            last_children: group
                .iter()
                .filter_map(|&k| store(k, population.last_children[k].as_ref()))
                .collect(),
        }
    }

    /// Fills a new `population` from the states of all the islands that there were.
    pub(super) fn load(
        states: Vec<Self>,
        population: &mut Population,
        mut revive: impl FnMut(&Stored) -> Option<Member>,
    ) -> Option<()> {
        let mut members = vec![None; population.last_children.len()];
        for state in states {
            (population.generation, population.means) = (state.generation, state.means);
            for stored in &state.members {
                *members.get_mut(stored.subproblem)? = Some(revive(stored)?);
            }
            for stored in &state.last_children {
                *population.last_children.get_mut(stored.subproblem)? = Some(revive(stored)?);
            }
        }
        if population.generation > 0 {
            population.members = members.into_iter().collect::<Option<_>>()?;
        }
        (population.generation < u64::MAX / 2).then_some(())
    }
}
