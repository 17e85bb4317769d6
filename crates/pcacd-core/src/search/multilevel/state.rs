//! An island's share of the search in a checkpoint.
//!
//! Partitions are stored by the graph's own nodes, so that the format does not depend on how the search
//! reduces and orders the graph.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::Multilevel;
use super::population::{Birth, Member, Population};
use crate::graph::labels::PackedLabels;
use crate::kernel::Weight;
use crate::{Born, Objectives};

/// The whole generations. Part of the stored format.
#[derive(Serialize, Deserialize)]
pub(super) struct State {
    generation: u64,
    means: [f64; 3],
    members: Vec<Stored>,
    last_children: Vec<Stored>,
}

/// What a search has finished beside its whole generations. Part of the stored format.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Pieces {
    /// For as long as the cores are needed.
    pub(super) scouts: Vec<Stored>,
    /// Those of the generation that is not yet whole.
    pub(super) children: Vec<Stored>,
    /// By birth, a partition's line and cut, which save a pass over the graph for each. They hold for the
    /// `version` that stored them. Another measures again.
    measures: BTreeMap<Birth, (Objectives, Weight)>,
    version: String,
    births: BTreeMap<Birth, Born>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Stored {
    pub(super) subproblem: usize,
    pub(super) birth: Birth,
    /// Empty if an earlier one of the same state has this birth.
    pub(super) labels: PackedLabels,
}

const VERSION: &str = env!("CARGO_PKG_VERSION");

impl Stored {
    fn new(subproblem: usize, member: &Member, algorithm: &Multilevel) -> Self {
        let mut labels = vec![0; algorithm.reduction.level.nodes()];
        member.genome().labels.unpack(algorithm.cores(), &mut labels);
        let labels = algorithm.reduction.unfold(&labels);
        let communities = labels.iter().max().map_or(0, |&last| last as usize + 1);
        Self { subproblem, birth: member.birth, labels: PackedLabels::new(&labels, communities) }
    }
}

impl Pieces {
    pub(super) fn new(
        algorithm: &Multilevel,
        population: &Population,
        scouts: &[Member],
        children: &[Member],
    ) -> Self {
        let store = |member: &Member| Stored::new(member.birth.1, member, algorithm);
        let held = population.members.iter().chain(population.last_children.iter().flatten());
        let measure = |own: &Member| Some((own.birth, (own.line, own.genome.as_ref()?.cut)));
        let born = |own: &Member| Some((own.birth, own.genome.as_ref()?.born?));
        Self {
            births: held.clone().chain(children).filter_map(born).collect(),
            scouts: scouts.iter().map(store).collect(),
            children: children.iter().map(store).collect(),
            measures: held.chain(children).filter_map(measure).collect(),
            version: VERSION.into(),
        }
    }

    /// Adds another island's.
    pub fn merge(&mut self, mut other: Self) {
        self.scouts.append(&mut other.scouts);
        self.children.append(&mut other.children);
        self.measures.append(&mut other.measures);
        self.births.append(&mut other.births);
    }

    /// The number of scouts among them.
    pub fn scouts(&self) -> usize {
        self.scouts.len()
    }

    pub(super) fn born(&self, birth: Birth) -> Option<Born> {
        self.births.get(&birth).copied()
    }

    pub(super) fn measure(&self, birth: Birth) -> Option<(Objectives, Weight)> {
        self.measures.get(&birth).copied().filter(|_| self.version == VERSION)
    }
}

impl State {
    pub(super) fn new(population: &Population, group: &[usize], algorithm: &Multilevel) -> Self {
        let mut births = BTreeSet::new();
        let mut store = |subproblem: usize, member: Option<&Member>| {
            let member = member?;
            Some(match births.insert(member.birth) {
                true => Stored::new(subproblem, member, algorithm),
                false => {
                    Stored { subproblem, birth: member.birth, labels: PackedLabels::default() }
                }
            })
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

    /// Fills a new `population` from the states of all the islands that there were. `revive` is told whether
    /// the island of this `group` needs the genome.
    pub(super) fn load(
        states: Vec<Self>,
        population: &mut Population,
        group: &[usize],
        mut revive: impl FnMut(&Stored, bool) -> Option<Member>,
    ) -> Option<()> {
        let last = states.last()?;
        (population.generation, population.means) = (last.generation, last.means);
        (population.generation < u64::MAX / 2).then_some(())?;
        let members = || states.iter().flat_map(|state| &state.members);
        let children = || states.iter().flat_map(|state| &state.last_children);
        let holds = |own: &&Stored| population.holds_member(own.subproblem, group);
        let mates = children().filter(|own| population.holds_last_child(own.subproblem, group));
        let needed = BTreeSet::from_iter(members().filter(holds).chain(mates).map(|own| own.birth));

        let mut born = BTreeMap::new();
        for stored in members().chain(children()).filter(|own| !own.labels.is_empty()) {
            if let Entry::Vacant(place) = born.entry(stored.birth) {
                place.insert(revive(stored, needed.contains(&stored.birth))?);
            }
        }
        let mut held = vec![None; population.last_children.len()];
        for stored in members() {
            *held.get_mut(stored.subproblem)? = Some(born.get(&stored.birth)?.clone());
        }
        for stored in children() {
            *population.last_children.get_mut(stored.subproblem)? =
                Some(born.get(&stored.birth)?.clone());
        }
        if population.generation > 0 {
            population.members = held.into_iter().collect::<Option<_>>()?;
        }
        Some(())
    }
}
