//! The validated settings of a search, as rank 0 sends them to the other ranks.

use pcacd_core::{Graph, Pcacd, PcacdSettings};
use pcacd_island::{Error, Islands, Outcome, Plan, Progress};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::Usage;
use crate::args::{AlgorithmName, SolveArgs};

#[derive(Serialize, Deserialize)]
enum Method {
    Pcacd(PcacdSettings),
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Job {
    method: Method,
    pub(crate) plan: Plan,
}

impl Job {
    pub(crate) fn new(args: &SolveArgs) -> Result<Self, Usage> {
        let AlgorithmName::Pcacd = args.algorithm;
        let mut settings = PcacdSettings::default();
        settings.seed = args.seed;
        settings.population = args.population.unwrap_or(settings.population);
        settings.crossover_rate = args.crossover_rate.unwrap_or(settings.crossover_rate);
        settings.mutation_rate = args.mutation_rate.unwrap_or(settings.mutation_rate);
        settings.local_search_rate = args.local_search_rate.unwrap_or(settings.local_search_rate);
        settings.validate().map_err(|error| Usage(format!("--{error}")))?;

        let mut plan = Plan::generations(Pcacd::GENERATIONS);
        if args.generations.is_some() || args.time_limit.is_some() {
            plan.generations = args.generations;
        }
        plan.time_limit = args.time_limit;
        plan.migration = args.migration.unwrap_or_default();
        Ok(Self { method: Method::Pcacd(settings), plan })
    }

    pub(crate) fn most_islands(&self) -> usize {
        let Method::Pcacd(settings) = &self.method;
        settings.population
    }

    /// The algorithm's name and options, for `result.json`.
    pub(crate) fn record(&self) -> (&'static str, Value) {
        let Method::Pcacd(settings) = &self.method;
        let options = json!({
            "population": settings.population,
            "generations": self.plan.generations,
            "time_limit": self.plan.time_limit.map(|limit| limit.as_secs_f64()),
            "crossover_rate": settings.crossover_rate,
            "mutation_rate": settings.mutation_rate,
            "local_search_rate": settings.local_search_rate,
            "migration": self.plan.migration,
        });
        ("pcacd", options)
    }

    pub(crate) fn solve(
        &self,
        graph: &Graph,
        islands: &mut Islands,
        observe: &mut dyn FnMut(Progress),
    ) -> Result<Outcome, Error> {
        islands.share(&(self, graph))?;
        let Method::Pcacd(settings) = &self.method;
        islands.solve(&Pcacd::new(graph, settings.clone())?, &self.plan, observe)
    }

    /// All that a rank other than 0 does.
    pub(crate) fn assist(islands: &mut Islands) -> Result<(), Error> {
        let (job, graph): (Self, Graph) = islands.receive()?;
        let Method::Pcacd(settings) = job.method;
        islands.assist(&Pcacd::new(&graph, settings)?, &job.plan)
    }
}
