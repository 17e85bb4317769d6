//! PCACD as published (Ying et al. 2019). `docs/algorithms.md` lists the departures.

mod cone;
mod decoder;
mod population;

use rand::RngExt;
use rand_xoshiro::Xoshiro256PlusPlus;
use serde::{Deserialize, Serialize};

use self::decoder::{Decoder, EdgeList};
use self::population::{Individual, Population};
use crate::search::island_stream;
use crate::search::locus;
use crate::{Address, Algorithm, Born, Emigrant, Graph, Search, SettingError, Solution};

/// The settings of [`Pcacd`]. The defaults are the paper's.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PcacdSettings {
    /// Fixes every random choice.
    pub seed: u64,
    /// The number of cones, and of individuals on each island.
    pub population: usize,
    /// The chance that a child has two parents.
    pub crossover_rate: f64,
    /// The chance that a child is mutated.
    pub mutation_rate: f64,
    /// The chance that a child gets the greedy local search.
    pub local_search_rate: f64,
}

impl Default for PcacdSettings {
    fn default() -> Self {
        Self {
            seed: 0,
            population: 100,
            crossover_rate: 0.8,
            mutation_rate: 0.1,
            local_search_rate: 1.0,
        }
    }
}

impl PcacdSettings {
    /// Checks that each setting is within its range.
    pub fn validate(&self) -> Result<(), SettingError> {
        SettingError::check_population(self.population, 2)?;
        SettingError::check_rates([self.crossover_rate, self.mutation_rate, self.local_search_rate])
    }
}

/// Parallel conical area community detection.
#[derive(Debug)]
pub struct Pcacd<'a> {
    graph: &'a Graph,
    edges: EdgeList,
    settings: PcacdSettings,
}

impl<'a> Pcacd<'a> {
    /// Prepares a search of `graph`.
    pub fn new(graph: &'a Graph, settings: &PcacdSettings) -> Result<Self, SettingError> {
        settings.validate()?;
        SettingError::check_plain(graph)?;
        Ok(Self { graph, edges: EdgeList::new(graph), settings: settings.clone() })
    }
}

impl Algorithm for Pcacd<'_> {
    fn subproblems(&self) -> usize {
        self.settings.population
    }

    fn generations(&self) -> u64 {
        100
    }

    fn start(&self, island: usize, islands: usize, group: Vec<usize>) -> impl Search {
        self.island(island, islands, group)
    }
}

impl Pcacd<'_> {
    fn island(&self, island: usize, islands: usize, group: Vec<usize>) -> PcacdSearch<'_> {
        let rng = island_stream(self.settings.seed, island);
        let mut best = Individual::blank(self.graph.nodes());
        best.objectives.intra = f64::NEG_INFINITY;
        PcacdSearch {
            graph: self.graph,
            settings: &self.settings,
            island,
            islands,
            group,
            everyone: (0..self.settings.population).collect(),
            rng,
            population: Population::new(self.settings.population),
            best,
            generation: 0,
            born: 0,
            children: 0,
            child: Individual::blank(self.graph.nodes()),
            decoder: Decoder::new(self.graph, &self.edges),
        }
    }
}

struct PcacdSearch<'a> {
    graph: &'a Graph,
    settings: &'a PcacdSettings,
    island: usize,
    islands: usize,
    group: Vec<usize>,
    everyone: Vec<usize>,
    rng: Xoshiro256PlusPlus,
    population: Population,
    /// The highest modularity seen, kept apart because a cone can evict it.
    best: Individual,
    /// Generations completed after the starting population.
    generation: usize,
    /// The individuals that this island has made so far of the current generation, or of the starting
    /// population.
    born: usize,
    children: u64,
    child: Individual,
    decoder: Decoder<'a>,
}

/// An island in a checkpoint. Part of the stored format.
#[derive(Serialize, Deserialize)]
struct State {
    rng: Xoshiro256PlusPlus,
    population: Population,
    /// Each slot's `Individual::fresh`, which is not serialised with the individual.
    fresh: Vec<bool>,
    best: Individual,
    generation: usize,
    born: usize,
}

impl PcacdSearch<'_> {
    fn is_populated(&self) -> bool {
        self.population.slots.len() == self.settings.population
    }

    /// The number of starting individuals that this island has yet to make.
    fn starters_due(&self) -> usize {
        self.group.len().saturating_sub(self.born)
    }

    /// Makes a random individual, unless `halt` says otherwise.
    fn make_starter(&mut self, is_shared: bool, halt: &mut dyn FnMut() -> bool) -> bool {
        // One is made whatever happens, so that there is always an answer.
        if !self.population.slots.is_empty() && halt() {
            return false;
        }
        locus::randomise(self.graph, &mut self.child.genes, &mut self.rng);
        self.child.objectives = self.decoder.evaluate(&self.child.genes);
        self.child.born = Some(Born::at(self.island, 0));
        self.best.improve_to(&self.child);
        (self.born, self.children) = (self.born + 1, self.children + 1);
        self.add_starter(Individual { fresh: is_shared, ..self.child.clone() });
        true
    }

    fn add_starter(&mut self, starter: Individual) {
        self.population.add(starter);
        if self.is_populated() {
            self.population.arrange();
            self.born = 0;
        }
    }

    /// This island's children in this generation. Together the islands breed one per cone, and take
    /// turns with the remainder so that none holds the others up.
    fn quota(&self) -> usize {
        let turn = (self.generation % self.islands * self.settings.population + self.island)
            % self.islands;
        (turn + self.settings.population) / self.islands
    }

    fn breed(&mut self) {
        let Self { settings, population, rng, child, .. } = self;
        child.genes.copy_from_slice(&population.tournament(&self.group, rng).genes);
        if rng.random_bool(settings.crossover_rate) {
            let mate = population.tournament(&self.everyone, rng);
            locus::cross(&mut child.genes, &mate.genes, rng);
        }
        if rng.random_bool(settings.mutation_rate) {
            locus::mutate(self.graph, &mut child.genes, rng);
        }
        child.objectives = match rng.random_bool(settings.local_search_rate) {
            true => self.decoder.local_search(&mut child.genes, rng),
            false => self.decoder.evaluate(&child.genes),
        };
        (child.fresh, child.born) = (true, Some(Born::at(self.island, self.generation as u64 + 1)));
    }
}

impl Search for PcacdSearch<'_> {
    type Migrant = Individual;
    type State = State;

    fn advance(&mut self, halt: &mut dyn FnMut() -> bool) -> bool {
        // In generation 0 an island makes only its share of the starting population. Before generation 1 it
        // makes up for whatever the others have not sent.
        let is_start = !self.is_populated() && self.starters_due() > 0;
        while !self.is_populated() && (!is_start || self.starters_due() > 0) {
            if !self.make_starter(is_start, halt) {
                return false;
            }
        }
        if is_start {
            return true;
        }
        while self.born < self.quota() {
            if halt() {
                return false;
            }
            self.breed();
            self.best.improve_to(&self.child);
            self.population.offer(&mut self.child);
            self.born += 1;
            self.children += 1;
        }
        (self.generation, self.born) = (self.generation + 1, 0);
        true
    }

    fn emigrants(&mut self) -> Vec<Emigrant<Individual>> {
        let (mut emigrants, is_start) = (Vec::new(), !self.is_populated());
        for (cone, elitist) in self.population.slots.iter_mut().enumerate() {
            if std::mem::take(&mut elitist.fresh)
                && (is_start || self.group.binary_search(&cone).is_err())
            {
                let address =
                    if is_start { Address::Everyone } else { Address::Owners(vec![cone]) };
                emigrants.push(Emigrant::new(address, elitist.clone()));
            }
        }
        emigrants
    }

    fn immigrate(&mut self, migrants: Vec<Individual>) -> usize {
        let mut accepted = 0;
        // Migrants restored from a checkpoint have not been checked against the graph yet.
        for migrant in migrants.into_iter().filter(|migrant| migrant.fits(self.graph.nodes())) {
            self.best.improve_to(&migrant);
            if self.is_populated() {
                self.child = migrant;
                accepted += usize::from(self.population.offer(&mut self.child));
            } else if self.population.slots.len() + self.starters_due() < self.settings.population {
                self.add_starter(migrant);
            }
        }
        accepted
    }

    fn stamp(migrant: &mut Individual, born: Born) {
        migrant.born = Some(born);
    }

    fn best_modularity(&self) -> f64 {
        self.best.objectives.modularity()
    }

    fn children(&self) -> u64 {
        self.children
    }

    fn save(&self) -> State {
        State {
            rng: self.rng.clone(),
            population: self.population.clone(),
            fresh: self.population.slots.iter().map(|individual| individual.fresh).collect(),
            best: self.best.clone(),
            generation: self.generation,
            born: self.born,
        }
    }

    fn restore(&mut self, mut states: Vec<State>) -> bool {
        let Some(State { rng, mut population, fresh, best, generation, born }) = states.pop()
        else {
            return false;
        };
        population
            .slots
            .iter_mut()
            .zip(fresh)
            .for_each(|(individual, fresh)| individual.fresh = fresh);
        (self.rng, self.population, self.best) = (rng, population, best);
        (self.generation, self.born) = (generation, born);
        let nodes = self.graph.nodes();
        self.population.fits(self.settings.population, nodes)
            && self.best.fits(nodes)
            && generation < usize::MAX / 2
    }

    fn into_solutions(self) -> Vec<Solution> {
        self.into_solutions_until(&mut || false)
    }

    fn into_solutions_until(mut self, halt: &mut dyn FnMut() -> bool) -> Vec<Solution> {
        let cones = if self.is_populated() { &self.group } else { &self.everyone };
        let group = cones.iter().filter_map(|&cone| self.population.slots.get(cone));
        let solution = |one: &Individual| Solution {
            born: one.born,
            ..Solution::measured(self.decoder.partition(&one.genes), one.objectives, self.island)
        };
        let wanted = [&self.best].into_iter().chain(super::by_halving_strides(group, 0));
        super::until(wanted, halt).map(solution).collect()
    }
}

#[cfg(test)]
mod tests;
