//! One island of a baseline. A generation is bred whole or dropped, so any stop can be resumed exactly.

use rand_xoshiro::Xoshiro256PlusPlus;
use serde::{Deserialize, Serialize};

use super::Baseline;
use super::lab::{Encoding, Halted, Individual, Lab};
use super::pareto::non_dominated;
use crate::search::{island_stream, until};
use crate::{Algorithm, Born, Census, Emigrant, Partition, Search, Solution};

/// What a method carries from one generation to the next. Part of the stored format.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Population {
    pub(super) members: Vec<Individual>,
    /// MOGGA+: the non-dominated individuals of each number of communities.
    pub(super) archive: Vec<Individual>,
    /// MOGGA+: the odds of each operator.
    pub(super) odds: [f64; 5],
    /// NCMOEA: the candidate central nodes.
    pub(super) candidates: Vec<u32>,
}

impl From<Vec<Individual>> for Population {
    fn from(members: Vec<Individual>) -> Self {
        Self { members, ..Self::default() }
    }
}

pub(super) trait Evolution {
    fn encoding(&self) -> Encoding {
        Encoding::Labels
    }

    /// Genes that cost next to nothing, for a search that is stopped before it has a population.
    fn stand_in(&self, lab: &mut Lab) -> Vec<u32> {
        let genes = lab.random_locus();
        if self.encoding() == Encoding::Locus { genes } else { Encoding::Locus.decode(&genes).0 }
    }

    fn start(&mut self, lab: &mut Lab) -> Result<Population, Halted>;

    fn step(&mut self, lab: &mut Lab, population: &Population) -> Result<Population, Halted>;

    /// Whether a stored population keeps the method's own rules.
    fn accepts(&self, _population: &Population) -> bool {
        true
    }
}

/// Part of the stored format.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct State {
    rng: Xoshiro256PlusPlus,
    /// The next generation to breed.
    generation: u64,
    population: Population,
}

pub(super) struct BaselineSearch<'a> {
    algorithm: &'a Baseline<'a>,
    evolution: Box<dyn Evolution>,
    rank: usize,
    state: State,
    children: u64,
}

impl<'a> BaselineSearch<'a> {
    pub(super) fn new(
        algorithm: &'a Baseline<'a>,
        evolution: Box<dyn Evolution>,
        rank: usize,
    ) -> Self {
        let state = State {
            rng: island_stream(algorithm.settings.seed, rank),
            generation: 0,
            population: Population::default(),
        };
        Self { algorithm, evolution, rank, state, children: 0 }
    }

    fn lab<'b>(&self, halt: &'b mut dyn FnMut() -> bool) -> Lab<'b>
    where
        'a: 'b,
    {
        Lab {
            graph: self.algorithm.graph,
            settings: &self.algorithm.settings,
            objectives: self.algorithm.objectives(),
            encoding: self.evolution.encoding(),
            rng: self.state.rng.clone(),
            generation: self.state.generation,
            evaluations: 0,
            halt,
        }
    }

    fn front(&self) -> Vec<&Individual> {
        let Population { members, archive, .. } = &self.state.population;
        non_dominated(members.iter().chain(archive).collect())
    }
}

impl Search for BaselineSearch<'_> {
    type Migrant = ();
    type State = State;

    fn advance(&mut self, halt: &mut dyn FnMut() -> bool) -> bool {
        let mut lab = self.lab(halt);
        let next = match lab.generation {
            0 => self.evolution.start(&mut lab),
            _ => self.evolution.step(&mut lab, &self.state.population),
        };
        self.children += lab.evaluations;
        let Ok(population) = next else { return false };
        self.state = State { rng: lab.rng, generation: lab.generation + 1, population };
        true
    }

    fn emigrants(&mut self) -> Vec<Emigrant<()>> {
        Vec::new()
    }

    fn immigrate(&mut self, _migrants: Vec<()>) -> usize {
        0
    }

    fn best_modularity(&self) -> f64 {
        self.front().iter().map(|member| member.modularity).fold(f64::NEG_INFINITY, f64::max)
    }

    fn children(&self) -> u64 {
        self.children
    }

    fn save(&self) -> State {
        self.state.clone()
    }

    fn restore(&mut self, mut states: Vec<State>) -> bool {
        let nodes = self.algorithm.graph.nodes();
        let are_nodes = |numbers: &[u32]| numbers.iter().all(|&number| (number as usize) < nodes);
        let is_sound = |one: &Individual| {
            one.genes.len() == nodes
                && are_nodes(&one.genes)
                && !one.costs.iter().any(|cost| cost.is_nan())
        };
        let fits = |State { generation, population, .. }: &State| {
            let is_bred = !population.members.is_empty() && self.evolution.accepts(population);
            let mut all = population.members.iter().chain(&population.archive);
            all.all(is_sound)
                && are_nodes(&population.candidates)
                && *generation < u64::MAX / 2
                && (*generation == 0 || is_bred)
        };
        states.pop().filter(fits).map(|state| self.state = state).is_some()
    }

    fn into_solutions(self) -> Vec<Solution> {
        self.into_solutions_until(&mut || false)
    }

    fn into_solutions_until(self, halt: &mut dyn FnMut() -> bool) -> Vec<Solution> {
        let solution = |genes: &[u32], born: Option<u64>| {
            let partition = Partition::new(&self.evolution.encoding().decode(genes).0);
            let census = Census::new(self.algorithm.graph, &partition);
            let (objectives, values) = (
                census.objectives(),
                self.algorithm.objectives().map(|measure| census.value(measure)),
            );
            let born = born.map(|generation| Born::at(self.rank, generation));
            Solution { partition, objectives, values, island: self.rank, born }
        };
        let mut front = self.front();
        front.sort_by(|a, b| b.modularity.total_cmp(&a.modularity));
        match &front[..] {
            // With no population yet, only island 0 makes a stand-in. One is enough for an answer, and
            // hundreds would delay the stop.
            [] if self.rank == 0 => {
                vec![solution(&self.evolution.stand_in(&mut self.lab(&mut || false)), Some(0))]
            }
            front => {
                until(front, halt).map(|member| solution(&member.genes, member.born)).collect()
            }
        }
    }
}
