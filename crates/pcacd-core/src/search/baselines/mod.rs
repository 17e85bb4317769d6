//! The other published searches, built from shared parts. `docs/baselines.md` lists what was chosen
//! where a paper is wrong or silent.

mod island;
mod lab;
mod louvain;
mod mmcd;
mod mocd;
mod moga_net;
mod mogga;
mod ncmoea;
mod pareto;
mod propagation;

use serde::{Deserialize, Serialize};

use self::island::{BaselineSearch, Evolution};
use crate::{Algorithm, Graph, Measure, Search, SettingError};

/// A published search.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Method {
    /// The memetic search of Wu and Pan (2015).
    Mmcd,
    /// The search for balanced communities of Guerrero et al. (2020).
    MoggaPlus,
    /// The search over central nodes of Yang et al.
    Ncmoea,
    /// Pizzuti's NSGA-II search.
    MogaNet,
    /// The PESA-II search of Shi et al. (2012).
    Mocd,
    /// The greedy method of Blondel et al. (2008).
    Louvain,
}

/// The settings of a [`Baseline`]. What is `None` takes its paper's value, if the method has one.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BaselineSettings {
    /// Fixes every random choice.
    pub seed: u64,
    /// The individuals on each island.
    pub population: Option<usize>,
    /// The chance of a crossover.
    pub crossover_rate: Option<f64>,
    /// The chance of a mutation: for each node in MMCD and NCMOEA, and otherwise for each child.
    pub mutation_rate: Option<f64>,
    /// The chance that a non-dominated individual gets the local search.
    pub local_search_rate: Option<f64>,
    /// For MOGA-Net and MOGGA+.
    pub objectives: Option<[Measure; 2]>,
    /// For MOGGA+: the one number of communities to search for.
    pub communities: Option<usize>,
}

impl BaselineSettings {
    /// Checks that each setting is within its range for `method`.
    pub fn validate(&self, method: Method) -> Result<(), SettingError> {
        SettingError::check_population(self.population.unwrap_or(2), 2)?;
        SettingError::check_rates(
            [self.crossover_rate, self.mutation_rate, self.local_search_rate]
                .map(|rate| rate.unwrap_or(0.0)),
        )?;
        let count = self.communities.unwrap_or(2);
        SettingError::unless(count >= 2, "communities", "2 or more", count)?;
        let Some(pair @ [first, second]) = self.objectives else { return Ok(()) };
        let found = format!("{},{}", first.name(), second.name());
        let is_published = pair.contains(&Measure::Imbalance)
            && (pair.contains(&Measure::Modularity) || pair.contains(&Measure::Conductance));
        SettingError::unless(
            method != Method::MoggaPlus || is_published,
            "objectives",
            "modularity,imbalance or conductance,imbalance",
            &found,
        )?;
        SettingError::unless(first != second, "objectives", "two different measures", found)
    }
}

/// One of the [`Method`]s, bound to a graph. Its islands search independently.
#[derive(Debug)]
pub struct Baseline<'a> {
    graph: &'a Graph,
    method: Method,
    settings: BaselineSettings,
    generations: u64,
}

impl<'a> Baseline<'a> {
    /// Prepares a search of `graph`. Settings that the method has no use for are dropped.
    pub fn new(
        graph: &'a Graph,
        method: Method,
        settings: &BaselineSettings,
    ) -> Result<Self, SettingError> {
        use Measure::*;
        settings.validate(method)?;
        SettingError::check_plain(graph)?;
        let nodes = graph.nodes();
        // Wu and Pan's table 7 has three sizes of network.
        let size = usize::from(nodes >= 150) + usize::from(nodes >= 1000);
        let (sized, long) = (Some([100, 200, 300][size]), [100, 100, 200][size]);
        let memetic =
            if settings.local_search_rate == Some(0.0) { long } else { [10, 20, 40][size] };
        let (population, generations, [crossover, mutation, local_search], objectives) =
            match method {
                Method::Mmcd => (sized, memetic, [None, Some(0.01), Some(1.0)], None),
                Method::MoggaPlus => (
                    Some(200),
                    mogga::GENERATIONS,
                    [Some(1.0), Some(1.0), None],
                    Some([Modularity, Imbalance]),
                ),
                Method::Ncmoea => (
                    Some(100),
                    ncmoea::GENERATIONS,
                    [Some(0.9), Some(1.0 / nodes as f64), Some(1.0)],
                    None,
                ),
                Method::MogaNet => (
                    sized,
                    long,
                    [Some(0.8), Some(0.2), None],
                    Some([CommunityScore, CommunityFitness]),
                ),
                Method::Mocd => (sized, long, [Some(0.8), Some(0.2), None], None),
                Method::Louvain => (None, 0, [None; 3], None),
            };
        let settings = BaselineSettings {
            seed: settings.seed,
            population: population.map(|paper| settings.population.unwrap_or(paper)),
            crossover_rate: crossover.map(|paper| settings.crossover_rate.unwrap_or(paper)),
            mutation_rate: mutation.map(|paper| settings.mutation_rate.unwrap_or(paper)),
            local_search_rate: local_search
                .map(|paper| settings.local_search_rate.unwrap_or(paper)),
            objectives: objectives.map(|paper| settings.objectives.unwrap_or(paper)),
            communities: settings.communities.filter(|_| method == Method::MoggaPlus),
        };
        let count = settings.communities.unwrap_or(0);
        SettingError::unless(
            count <= nodes,
            "communities",
            format_args!("at most the graph's {nodes} nodes"),
            count,
        )?;
        Ok(Self { graph, method, settings, generations })
    }

    /// The settings with nothing left to choose. They repeat this search.
    pub fn settings(&self) -> BaselineSettings {
        self.settings.clone()
    }
}

impl Algorithm for Baseline<'_> {
    fn subproblems(&self) -> usize {
        1
    }

    fn generations(&self) -> u64 {
        self.generations
    }

    fn objectives(&self) -> [Measure; 2] {
        self.settings.objectives.unwrap_or(match self.method {
            Method::Ncmoea => [Measure::KernelKMeans, Measure::RatioCut],
            _ => [Measure::Intra, Measure::Inter],
        })
    }

    fn is_independent(&self) -> bool {
        true
    }

    fn start(&self, island: usize, _islands: usize, _group: Vec<usize>) -> impl Search {
        let evolution: Box<dyn Evolution> = match self.method {
            Method::Mmcd => Box::new(mmcd::Mmcd),
            Method::MoggaPlus => Box::new(mogga::Mogga),
            Method::Ncmoea => Box::new(ncmoea::Ncmoea::default()),
            Method::MogaNet => Box::new(moga_net::MogaNet),
            Method::Mocd => Box::new(mocd::Mocd),
            Method::Louvain => Box::new(louvain::Louvain),
        };
        BaselineSearch::new(self, evolution, island)
    }
}

#[cfg(test)]
mod tests;
