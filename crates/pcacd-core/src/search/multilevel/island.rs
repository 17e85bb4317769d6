//! One island's share of the multilevel search.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::vec;

use rand::{Rng, RngExt};

use super::Multilevel;
use super::breeder::Breeder;
use super::labels::PackedLabels;
use super::population::{Birth, Body, Lineage, Member, Population};
use super::state::{State, Stored};
use crate::search::keyed_stream;
use crate::{Address, Emigrant, Search, Solution};

/// The chance that a mate is a mutant, once diversity is scarce.
const MUTANT_RATE: f64 = 0.4;

/// The extra mutants that the favourite rung gets in each generation on a small graph, where users
/// expect the very best modularity.
const FAVOURS: usize = 6;

pub(super) struct Island<'a> {
    algorithm: &'a Multilevel,
    rank: usize,
    group: Vec<usize>,
    population: Population<'a>,
    /// Bred here in the current generation.
    children: Vec<Member>,
    /// The population if the children still to come changed nothing, and the rungs yet to breed from it.
    forecast: Option<(Population<'a>, vec::IntoIter<usize>)>,
    /// Bred from a forecast. One is used if its parents prove right.
    early: BTreeMap<Lineage, Member>,
    born: u64,
    breeder: Breeder,
    labels: Vec<u32>,
    mate: Vec<u32>,
}

impl<'a> Island<'a> {
    pub(super) fn new(algorithm: &'a Multilevel, rank: usize, group: Vec<usize>) -> Self {
        let (level, resolutions) = (&algorithm.reduction.level, &algorithm.resolutions);
        Self {
            algorithm,
            rank,
            group,
            population: Population::new(resolutions, algorithm.is_pool()),
            children: Vec::new(),
            forecast: None,
            early: BTreeMap::new(),
            born: 0,
            breeder: Breeder::new(level),
            labels: vec![0; level.nodes()],
            mate: vec![0; level.nodes()],
        }
    }

    fn breed(&mut self, subproblem: usize) -> Member {
        let Self { algorithm, population, forecast, breeder, labels, mate, .. } = self;
        let population = forecast.as_ref().map_or(&*population, |forecast| &forecast.0);
        let (level, generation) = (&algorithm.reduction.level, population.generation);
        breeder.rng = keyed_stream(algorithm.seed, generation, subproblem);
        breeder.mover.resolution = algorithm.resolutions[subproblem];
        if generation == 0 {
            match &algorithm.reduction.head_start {
                Some(start) if breeder.mover.resolution <= start.finest && !algorithm.is_pool() => {
                    labels.copy_from_slice(&start.labels);
                    breeder.create_from(level, labels);
                }
                _ => breeder.create(level, labels),
            }
        } else {
            population.members[subproblem].body().labels.unpack(labels);
            let mutant = population.is_mature() && breeder.rng.random_bool(MUTANT_RATE);
            match population.mate(subproblem, breeder.rng.next_u32() as usize).filter(|_| !mutant) {
                Some(member) => {
                    member.body().labels.unpack(mate);
                    breeder.cross(level, labels, mate);
                }
                None => breeder.cross_with_mutant(level, labels, mate),
            }
            if algorithm.is_small() && population.is_favourite(subproblem) {
                (0..FAVOURS).for_each(|_| breeder.cross_with_mutant(level, labels, mate));
            }
        }
        self.member((generation, subproblem))
    }

    fn revive(&mut self, stored: &Stored) -> Option<Member> {
        let reduction = &self.algorithm.reduction;
        reduction.fold(&stored.labels.checked(reduction.graph_nodes())?, &mut self.labels)?;
        self.breeder.mover.load(&reduction.level, &mut self.labels);
        Some(self.member(stored.birth))
    }

    /// Makes a member of `labels`, which the breeder has loaded.
    fn member(&mut self, birth: Birth) -> Member {
        let Self { algorithm, breeder, labels, .. } = self;
        let communities = breeder.mover.renumber(&algorithm.reduction.level, labels);
        let is_cut = |&[a, b]: &[u32; 2]| u64::from(labels[a as usize] != labels[b as usize]);
        let word = |edges: &[[u32; 2]]| edges.iter().fold(0, |bits, edge| bits << 1 | is_cut(edge));
        let body = Body {
            labels: PackedLabels::new(labels, communities),
            cut: breeder.mover.cut(),
            sketch: algorithm.sampled_edges.chunks(64).map(word).collect(),
        };
        Member { birth, objectives: breeder.mover.objectives(), body: Some(Rc::new(body)) }
    }
}

impl Search for Island<'_> {
    type Migrant = Member;
    type State = State;

    fn advance(&mut self, halt: &mut dyn FnMut() -> bool) -> bool {
        for subproblem in self.population.agenda(&self.group).into_iter().skip(self.children.len())
        {
            // One child is made whatever happens, so that there is always an answer.
            let has_answer = self.population.generation > 0 || !self.children.is_empty();
            if has_answer && halt() {
                return false;
            }
            let early = (!self.early.is_empty()).then(|| self.population.lineage(subproblem));
            let early = early.and_then(|lineage| self.early.remove(&lineage));
            let child = early.unwrap_or_else(|| self.breed(subproblem));
            self.children.push(child);
            self.born += 1;
        }
        self.children.sort_by_key(|child| child.birth);
        self.early.clear();
        true
    }

    fn emigrants(&mut self) -> Vec<Emigrant<Member>> {
        let notices =
            self.children.iter().map(|child| Emigrant::new(Address::Everyone, child.notice()));
        let needs = self.children.iter().zip(self.population.needs(&self.children));
        notices
            .chain(needs.map(|(child, needs)| Emigrant::new(Address::Owners(needs), child.clone())))
            .collect()
    }

    fn immigrate(&mut self, mut migrants: Vec<Member>) -> usize {
        let arrived: Vec<_> =
            migrants.iter().filter(|m| m.body.is_some()).map(|m| m.birth).collect();
        migrants.append(&mut self.children);
        self.forecast = None;
        self.population.update(migrants, &self.group);
        let holds = |birth| self.group.iter().any(|&k| self.population.members[k].birth == birth);
        arrived.into_iter().filter(|&birth| holds(birth)).count()
    }

    fn foresee(&mut self, migrants: Vec<&Member>, until_converged: bool) {
        // In a pool, any child may evict any parent.
        if self.algorithm.is_pool() || self.children.is_empty() {
            return;
        }
        let mut forecast = self.population.clone();
        forecast.update(migrants.into_iter().chain(&self.children).cloned().collect(), &self.group);
        let mut agenda = forecast.agenda(&self.group);
        agenda.retain(|&rung| {
            forecast.has_heard_around(rung) && !self.early.contains_key(&forecast.lineage(rung))
        });
        // More children can only add to the progress, so nothing is bred past the end.
        let goes_on = !(until_converged && self.algorithm.has_converged(&forecast));
        self.forecast = goes_on.then_some((forecast, agenda.into_iter()));
    }

    fn breed_ahead(&mut self) -> bool {
        let Some((forecast, agenda)) = &mut self.forecast else { return false };
        let Some(lineage @ ((_, rung), _)) = agenda.next().map(|rung| forecast.lineage(rung))
        else {
            return false;
        };
        let child = self.breed(rung);
        self.early.insert(lineage, child);
        true
    }

    fn has_converged(&self) -> bool {
        self.algorithm.has_converged(&self.population)
    }

    fn best_modularity(&self) -> f64 {
        let known = self.population.members.iter().chain(&self.children);
        known.map(|member| member.objectives.modularity()).fold(f64::NEG_INFINITY, f64::max)
    }

    fn children(&self) -> u64 {
        self.born
    }

    fn save(&self) -> State {
        State::new(&self.population, &self.group, &self.algorithm.reduction)
    }

    fn restore(&mut self, states: Vec<State>) -> bool {
        let algorithm = self.algorithm;
        let mut population = Population::new(&algorithm.resolutions, algorithm.is_pool());
        let fits = State::load(states, &mut population, |stored| self.revive(stored));
        self.population = population;
        fits.is_some()
    }

    fn into_solutions(mut self) -> Vec<Solution> {
        self.breeder.drop_stages();
        let solution = |&subproblem: &usize| {
            // A child of an unfinished generation is at least as good as its parent.
            let child = self.children.iter().find(|child| child.birth.1 == subproblem);
            let body = child.or(self.population.members.get(subproblem))?.body();
            body.labels.unpack(&mut self.labels);
            let Breeder { mover, coarsener, .. } = &mut self.breeder;
            mover.resolution = self.algorithm.resolutions[subproblem];
            let (partition, objectives) =
                self.algorithm.reduction.expand(&self.labels, body.cut, mover, coarsener);
            Some(Solution::measured(partition, objectives, self.rank))
        };
        self.group.iter().filter_map(solution).collect()
    }
}
