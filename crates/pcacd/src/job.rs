//! The validated settings of a search, as rank 0 sends them to the other ranks.

use std::time::Instant;

use clap::ValueEnum;
use pcacd_core::{Algorithm, Graph, Multilevel, MultilevelSettings, Pcacd, PcacdSettings};
use pcacd_island::{Error, Islands, Outcome, Plan};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::args::{AlgorithmName, SolveArgs};
use crate::attendant::Attendant;
use crate::{Usage, signals};

#[derive(Serialize, Deserialize)]
enum Method {
    Multilevel(MultilevelSettings),
    Pcacd(PcacdSettings),
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Job {
    method: Method,
    plan: Plan,
}

/// Builds the algorithm of a [`Method`], whose type differs with each, and evaluates `$body` with it.
macro_rules! with_algorithm {
    ($method:expr, $graph:expr, |$algorithm:ident| $body:expr) => {
        match $method {
            Method::Multilevel(settings) => {
                let $algorithm = Multilevel::new($graph, settings)?;
                *settings = $algorithm.settings();
                $body
            }
            Method::Pcacd(settings) => {
                let $algorithm = Pcacd::new($graph, settings)?;
                $body
            }
        }
    };
}

impl Job {
    pub(crate) fn new(args: &SolveArgs) -> Result<Self, Usage> {
        refuse_foreign_options(args)?;
        let method = match args.algorithm {
            AlgorithmName::Multilevel => {
                let mut settings = MultilevelSettings::default();
                settings.seed = args.seed;
                settings.population = args.population;
                settings.resolution = args.resolution;
                settings.validate().map(|()| Method::Multilevel(settings))
            }
            AlgorithmName::Pcacd => {
                let mut settings = PcacdSettings::default();
                settings.seed = args.seed;
                settings.population = args.population.unwrap_or(settings.population);
                settings.crossover_rate = args.crossover_rate.unwrap_or(settings.crossover_rate);
                settings.mutation_rate = args.mutation_rate.unwrap_or(settings.mutation_rate);
                settings.local_search_rate =
                    args.local_search_rate.unwrap_or(settings.local_search_rate);
                settings.validate().map(|()| Method::Pcacd(settings))
            }
        };
        let mut plan = Plan::default();
        plan.generations = args.generations;
        plan.time_limit = args.time_limit;
        plan.checkpoint_every = args.checkpoint.as_ref().map(|_| args.checkpoint_every);
        plan.migration = args.migration.unwrap_or_default();
        Ok(Self { method: method.map_err(|error| Usage(format!("--{error}")))?, plan })
    }

    /// The number of islands past which the algorithm cannot run.
    pub(crate) fn most_islands(&self) -> usize {
        match &self.method {
            Method::Multilevel(_) => usize::MAX,
            Method::Pcacd(settings) => settings.population,
        }
    }

    /// The options for `result.json`. After [`solve`](Self::solve) they hold what the algorithm chose.
    pub(crate) fn record(&self) -> Value {
        let mut options = self.search_options();
        options["generations"] = json!(self.plan.generations);
        options["time_limit"] = json!(self.plan.time_limit.map(|limit| limit.as_secs_f64()));
        options
    }

    /// The options that shape the search, as opposed to its length.
    fn search_options(&self) -> Value {
        let mut options = match &self.method {
            Method::Multilevel(settings) => json!(settings),
            Method::Pcacd(settings) => json!(settings),
        };
        if let Method::Pcacd(_) = self.method {
            options["migration"] = json!(self.plan.migration);
        }
        options
    }

    /// What a checkpoint must have been made with, as a command line. Stored files hold this text.
    fn identity(&self, algorithm: AlgorithmName, islands: usize) -> String {
        let mut text = format!("--algorithm {}", name(algorithm));
        for (key, value) in self.search_options().as_object().into_iter().flatten() {
            let value = value.to_string().replace(['"', '[', ']'], "").replace(',', ":");
            text += &format!(" --{} {value}", key.replace('_', "-"));
        }
        match self.method {
            Method::Multilevel(_) => text,
            Method::Pcacd(_) => format!("{text} --islands {islands}"),
        }
    }

    pub(crate) fn solve(
        &mut self,
        args: &SolveArgs,
        graph: &Graph,
        islands: &mut Islands,
        attendant: &mut Attendant,
    ) -> Result<Outcome, Error> {
        let started = Instant::now();
        islands.share(&(&*self, graph))?;
        let count = islands.count();
        with_algorithm!(&mut self.method, graph, |algorithm| {
            if let idle @ 1.. = count.saturating_sub(algorithm.subproblems()) {
                attendant.note(format!(
                    "{idle} of the {count} islands idle; a larger --population would use them"
                ));
            }
            if let Some(path) = &args.checkpoint {
                attendant.keep(
                    path,
                    graph.fingerprint(),
                    self.identity(args.algorithm, count),
                    args.resume,
                )?;
            }
            islands.solve(&algorithm, &remaining(&self.plan, started), attendant)
        })
    }

    /// All that a rank other than 0 does.
    pub(crate) fn assist(islands: &mut Islands) -> Result<(), Error> {
        let caught = signals::catch_early(islands.interrupt())
            .and_then(|()| signals::catch_during_search(islands.interrupt()));
        caught.map_err(|cause| Error::Launch(format!("cannot catch signals: {cause}")))?;
        let (mut job, graph): (Self, Graph) = islands.receive()?;
        let started = Instant::now();
        with_algorithm!(&mut job.method, &graph, |algorithm| islands
            .assist(&algorithm, &remaining(&job.plan, started)))
    }
}

/// The time that it took to prepare the algorithm counts against the limit.
fn remaining(plan: &Plan, started: Instant) -> Plan {
    let mut plan = plan.clone();
    plan.time_limit = plan.time_limit.map(|limit| limit.saturating_sub(started.elapsed()));
    plan
}

fn refuse_foreign_options(args: &SolveArgs) -> Result<(), Usage> {
    let options = [
        ("resolution", args.resolution.is_some(), AlgorithmName::Multilevel),
        ("crossover-rate", args.crossover_rate.is_some(), AlgorithmName::Pcacd),
        ("mutation-rate", args.mutation_rate.is_some(), AlgorithmName::Pcacd),
        ("local-search-rate", args.local_search_rate.is_some(), AlgorithmName::Pcacd),
        ("migration", args.migration.is_some(), AlgorithmName::Pcacd),
    ];
    match options.into_iter().find(|&(_, given, owner)| given && owner != args.algorithm) {
        None => Ok(()),
        Some((option, _, owner)) => Err(Usage(format!(
            "{} does not use --{option}; drop it, or use --algorithm {}",
            name(args.algorithm),
            name(owner)
        ))),
    }
}

pub(crate) fn name(algorithm: AlgorithmName) -> String {
    algorithm.to_possible_value().map(|value| value.get_name().into()).unwrap_or_default()
}
