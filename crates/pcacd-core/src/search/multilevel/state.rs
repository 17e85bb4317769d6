//! An island's share of the population in a checkpoint.
//!
//! Partitions are stored by the graph's own nodes and measured again when loaded, so that the format
//! does not depend on how the search reduces and orders the graph.

use serde::{Deserialize, Serialize};

use super::island::{Island, body};
use super::labels::PackedLabels;
use super::population::Member;

/// Part of the stored format.
#[derive(Serialize, Deserialize)]
pub(super) struct State {
    generation: u64,
    means: [f64; 3],
    members: Vec<Stored>,
    brood: Vec<Stored>,
}

#[derive(Serialize, Deserialize)]
struct Stored {
    subproblem: usize,
    birth: (u64, usize),
    labels: PackedLabels,
}

impl Island<'_> {
    pub(super) fn state(&self) -> State {
        let reduction = &self.algorithm.reduction;
        let mut labels = vec![0; reduction.level.nodes()];
        let mut store = |subproblem: usize, member: Option<&Member>| {
            let member = member?;
            body(member).labels.unpack(&mut labels);
            let communities = labels.iter().max().map_or(0, |&last| last as usize + 1);
            let labels = PackedLabels::new(&reduction.unfold(&labels), communities);
            Some(Stored { subproblem, birth: member.birth, labels })
        };
        let population = &self.population;
        State {
            generation: population.generation,
            means: population.means,
            members: self
                .group
                .iter()
                .filter_map(|&k| store(k, population.members.get(k)))
                .collect(),
            brood: self
                .group
                .iter()
                .filter_map(|&k| store(k, population.brood[k].as_ref()))
                .collect(),
        }
    }

    /// Takes the states of all the islands that there were.
    pub(super) fn load(&mut self, states: Vec<State>) -> Option<()> {
        let mut members = vec![None; self.population.brood.len()];
        for state in states {
            (self.population.generation, self.population.means) = (state.generation, state.means);
            for stored in &state.members {
                *members.get_mut(stored.subproblem)? = Some(self.revive(stored)?);
            }
            for stored in &state.brood {
                *self.population.brood.get_mut(stored.subproblem)? = Some(self.revive(stored)?);
            }
        }
        if self.population.generation > 0 {
            self.population.members = members.into_iter().collect::<Option<_>>()?;
        }
        (self.population.generation < u64::MAX / 2).then_some(())
    }

    fn revive(&mut self, stored: &Stored) -> Option<Member> {
        let reduction = &self.algorithm.reduction;
        reduction.fold(&stored.labels.checked(reduction.graph_nodes())?, &mut self.labels)?;
        self.breeder.mover.load(&reduction.level, &mut self.labels);
        Some(self.member(stored.birth))
    }
}
