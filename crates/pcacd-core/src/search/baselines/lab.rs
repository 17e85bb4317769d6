//! What every baseline breeds with: the graph, the settings, random numbers and evaluation.

use rand::RngExt;
use rand_xoshiro::Xoshiro256PlusPlus;
use serde::{Deserialize, Serialize};

use super::BaselineSettings;
use crate::graph::partition::NONE;
use crate::search::locus;
use crate::{Census, Graph, Measure};

/// The cost of the one-community partition where it would otherwise beat all others.
const BARRED: f64 = 1e300;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Encoding {
    /// Each gene names a neighbour in the same community.
    Locus,
    /// Each gene is a community's label, below the number of nodes.
    Labels,
}

impl Encoding {
    /// Each node's community, numbered from 0 without gaps, and the number of communities.
    pub(super) fn decode(self, genes: &[u32]) -> (Vec<u32>, usize) {
        let mut scratch = vec![NONE; genes.len() + 1];
        if self == Self::Locus {
            let mut labels = vec![0; genes.len()];
            let count = locus::decode(genes, &mut labels, &mut scratch);
            return (labels, count);
        }
        let mut count = 0;
        let number = |&gene: &u32| {
            let number = &mut scratch[gene as usize];
            if *number == NONE {
                (*number, count) = (count, count + 1);
            }
            *number
        };
        (genes.iter().map(number).collect(), count as usize)
    }
}

/// Part of the stored format.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Individual {
    #[serde(with = "crate::graph::bulk")]
    pub(super) genes: Vec<u32>,
    /// Its two objectives, turned so that lower is better.
    pub(super) costs: [f64; 2],
    pub(super) modularity: f64,
    pub(super) communities: usize,
    /// The generation that bred it, which checkpoints lack.
    #[serde(skip)]
    pub(super) born: Option<u64>,
}

/// The search was told to stop, and drops the generation that it was breeding.
#[derive(Debug)]
pub(super) struct Halted;

pub(super) struct Lab<'a> {
    pub(super) graph: &'a Graph,
    pub(super) settings: &'a BaselineSettings,
    pub(super) objectives: [Measure; 2],
    pub(super) encoding: Encoding,
    pub(super) rng: Xoshiro256PlusPlus,
    /// The generation being bred; 0 is the starting population.
    pub(super) generation: u64,
    pub(super) evaluations: u64,
    pub(super) halt: &'a mut dyn FnMut() -> bool,
}

impl Lab<'_> {
    pub(super) fn population(&self) -> usize {
        self.settings.population.unwrap_or(1)
    }

    pub(super) fn happens(&mut self, rate: Option<f64>) -> bool {
        self.rng.random_bool(rate.unwrap_or(0.0))
    }

    /// A random number below `count`, the same on any platform.
    pub(super) fn below(&mut self, count: usize) -> usize {
        self.rng.random_range(0..count as u32) as usize
    }

    pub(super) fn pick<'a, T>(&mut self, items: &'a [T]) -> Option<&'a T> {
        (!items.is_empty()).then(|| &items[self.below(items.len())])
    }

    pub(super) fn shuffled(&mut self, mut items: Vec<u32>) -> Vec<u32> {
        (1..items.len()).for_each(|last| items.swap(last, self.below(last + 1)));
        items
    }

    pub(super) fn shuffled_nodes(&mut self) -> Vec<u32> {
        self.shuffled((0..self.graph.nodes() as u32).collect())
    }

    /// Selects each node with probability `rate`, by drawing the gaps between the selected ones.
    pub(super) fn sampled_nodes(&mut self, rate: Option<f64>) -> Vec<usize> {
        let (rate, nodes) = (rate.unwrap_or(0.0), self.graph.nodes());
        let mut next = |start: usize| {
            let gap = libm::log(1.0 - self.rng.random::<f64>()) / libm::log1p(-rate);
            Some(start.saturating_add(gap as usize)).filter(|&node| rate > 0.0 && node < nodes)
        };
        std::iter::successors(next(0), |&node| next(node + 1)).collect()
    }

    pub(super) fn random_locus(&mut self) -> Vec<u32> {
        let mut genes = vec![0; self.graph.nodes()];
        locus::randomise(self.graph, &mut genes, &mut self.rng);
        genes
    }

    pub(super) fn check(&mut self) -> Result<(), Halted> {
        if (self.halt)() { Err(Halted) } else { Ok(()) }
    }

    pub(super) fn evaluate(&mut self, genes: Vec<u32>) -> Result<Individual, Halted> {
        use Measure::*;
        self.check()?;
        self.evaluations += 1;
        let (labels, communities) = self.encoding.decode(&genes);
        let census = Census::of(self.graph, &labels, communities);
        let is_trivial = |measure| {
            matches!(
                measure,
                Intra
                    | Conductance
                    | Imbalance
                    | RatioCut
                    | CommunityFitness
                    | DisconnectedCommunities
            )
        };
        let is_barred = communities == 1 && self.objectives.into_iter().all(is_trivial);
        let costs = self
            .objectives
            .map(|measure| if is_barred { BARRED } else { measure.cost(census.value(measure)) });
        Ok(Individual {
            genes,
            costs,
            modularity: census.value(Modularity),
            communities,
            born: Some(self.generation),
        })
    }

    /// Makes and evaluates a whole population. `genes` gives the genes of the member with each index.
    pub(super) fn brood(
        &mut self,
        mut genes: impl FnMut(&mut Self, usize) -> Vec<u32>,
    ) -> Result<Vec<Individual>, Halted> {
        let size = self.population();
        let member = |index| {
            let genes = genes(self, index);
            self.evaluate(genes)
        };
        (0..size).map(member).collect()
    }
}
