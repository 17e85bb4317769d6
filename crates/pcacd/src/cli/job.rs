//! The validated settings of a search, as rank 0 sends them to the other ranks.

use std::time::Instant;

use clap::ValueEnum;
use pcacd_core::{
    Algorithm, Baseline, BaselineSettings, Graph, Method, Multilevel, MultilevelSettings, Pcacd,
    PcacdSettings, SettingError,
};
use pcacd_island::{Error, Islands, Outcome, Plan};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::cli::args::{AlgorithmName, SolveArgs};
use crate::cli::attendant::Attendant;
use crate::cli::{Usage, signals};

#[derive(Serialize, Deserialize)]
enum Settings {
    Multilevel(MultilevelSettings),
    Pcacd(PcacdSettings),
    Baseline(Method, BaselineSettings),
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Job {
    settings: Settings,
    plan: Plan,
}

/// Builds the algorithm of a [`Settings`], whose type differs with each, and evaluates `$body` with it.
macro_rules! with_algorithm {
    ($settings:expr, $graph:expr, |$algorithm:ident| $body:expr) => {
        match $settings {
            Settings::Multilevel(settings) => {
                let $algorithm = Multilevel::new($graph, settings)?;
                *settings = $algorithm.settings();
                $body
            }
            Settings::Pcacd(settings) => {
                let $algorithm = Pcacd::new($graph, settings)?;
                $body
            }
            Settings::Baseline(method, settings) => {
                let $algorithm = Baseline::new($graph, *method, settings)?;
                *settings = $algorithm.settings();
                $body
            }
        }
    };
}

impl Job {
    pub(crate) fn new(args: &SolveArgs) -> Result<Self, Usage> {
        refuse_foreign_options(args)?;
        let settings = match args.algorithm {
            AlgorithmName::Multilevel => {
                let mut settings = MultilevelSettings::default();
                settings.seed = args.seed;
                settings.population = args.population;
                settings.resolution = args.resolution;
                settings.validate().map(|()| Settings::Multilevel(settings))
            }
            AlgorithmName::Pcacd => {
                let mut settings = PcacdSettings::default();
                settings.seed = args.seed;
                settings.population = args.population.unwrap_or(settings.population);
                settings.crossover_rate = args.crossover_rate.unwrap_or(settings.crossover_rate);
                settings.mutation_rate = args.mutation_rate.unwrap_or(settings.mutation_rate);
                settings.local_search_rate =
                    args.local_search_rate.unwrap_or(settings.local_search_rate);
                settings.validate().map(|()| Settings::Pcacd(settings))
            }
            AlgorithmName::Mmcd => baseline(args, Method::Mmcd),
            AlgorithmName::MoggaPlus => baseline(args, Method::MoggaPlus),
            AlgorithmName::Ncmoea => baseline(args, Method::Ncmoea),
            AlgorithmName::MogaNet => baseline(args, Method::MogaNet),
            AlgorithmName::Mocd => baseline(args, Method::Mocd),
            AlgorithmName::Louvain => baseline(args, Method::Louvain),
        };
        let mut plan = Plan::default();
        plan.generations = args.generations;
        plan.time_limit = args.time_limit;
        plan.checkpoint_every = args.checkpoint.as_ref().map(|_| args.checkpoint_every);
        plan.migration = args.migration.unwrap_or_default();
        Ok(Self { settings: settings.map_err(|error| Usage(format!("--{error}")))?, plan })
    }

    /// The number of islands past which the algorithm cannot run.
    pub(crate) fn most_islands(&self) -> usize {
        match &self.settings {
            Settings::Pcacd(settings) => settings.population,
            _ => usize::MAX,
        }
    }

    /// Whether the islands share one search, so that more of them make it faster.
    pub(crate) fn is_parallel(&self) -> bool {
        !matches!(self.settings, Settings::Baseline(..))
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
        let mut options = match &self.settings {
            Settings::Multilevel(settings) => json!(settings),
            Settings::Pcacd(settings) => json!(settings),
            Settings::Baseline(_, settings) => json!(settings),
        };
        options
            .as_object_mut()
            .into_iter()
            .for_each(|options| options.retain(|_, value| !value.is_null()));
        if let Settings::Pcacd(_) = self.settings {
            options["migration"] = json!(self.plan.migration);
        }
        options
    }

    /// What a checkpoint must have been made with, as a command line. Stored files hold this text.
    fn identity(&self, algorithm: AlgorithmName, islands: usize) -> String {
        let mut text = format!("--algorithm {}", name(algorithm));
        for (key, value) in self.search_options().as_object().into_iter().flatten() {
            let between = if key == "resolution" { ":" } else { "," };
            let value = value.to_string().replace(['"', '[', ']'], "").replace(',', between);
            text += &format!(" --{} {value}", key.replace('_', "-"));
        }
        match self.settings {
            Settings::Multilevel(_) => text,
            _ => format!("{text} --islands {islands}"),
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
        with_algorithm!(&mut self.settings, graph, |algorithm| {
            if let idle @ 1.. = count.saturating_sub(algorithm.subproblems())
                && !algorithm.is_independent()
            {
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
        with_algorithm!(&mut job.settings, &graph, |algorithm| islands
            .assist(&algorithm, &remaining(&job.plan, started)))
    }
}

/// The time that it took to prepare the algorithm counts against the limit.
fn remaining(plan: &Plan, started: Instant) -> Plan {
    let mut plan = plan.clone();
    plan.time_limit = plan.time_limit.map(|limit| limit.saturating_sub(started.elapsed()));
    plan
}

fn baseline(args: &SolveArgs, method: Method) -> Result<Settings, SettingError> {
    let mut settings = BaselineSettings::default();
    settings.seed = args.seed;
    settings.population = args.population;
    settings.crossover_rate = args.crossover_rate;
    settings.mutation_rate = args.mutation_rate;
    settings.local_search_rate = args.local_search_rate;
    settings.objectives = args.objectives;
    settings.communities =
        args.communities.filter(|_| method == Method::MoggaPlus).map(usize::from);
    settings.validate(method).map(|()| Settings::Baseline(method, settings))
}

fn refuse_foreign_options(args: &SolveArgs) -> Result<(), Usage> {
    use AlgorithmName::*;
    let options: [(_, _, &[_]); 7] = [
        ("resolution", args.resolution.is_some(), &[Multilevel]),
        (
            "population",
            args.population.is_some(),
            &[Multilevel, Pcacd, Mmcd, MoggaPlus, Ncmoea, MogaNet, Mocd],
        ),
        (
            "crossover-rate",
            args.crossover_rate.is_some(),
            &[Pcacd, MoggaPlus, Ncmoea, MogaNet, Mocd],
        ),
        (
            "mutation-rate",
            args.mutation_rate.is_some(),
            &[Pcacd, Mmcd, MoggaPlus, Ncmoea, MogaNet, Mocd],
        ),
        ("local-search-rate", args.local_search_rate.is_some(), &[Pcacd, Mmcd, Ncmoea]),
        ("migration", args.migration.is_some(), &[Pcacd]),
        ("objectives", args.objectives.is_some(), &[MogaNet, MoggaPlus]),
    ];
    match options.into_iter().find(|(_, given, owners)| *given && !owners.contains(&args.algorithm))
    {
        None => Ok(()),
        Some((option, _, owners)) => Err(Usage(format!(
            "{} does not use --{option}; drop it, or use --algorithm {}",
            name(args.algorithm),
            Vec::from_iter(owners.iter().copied().map(name)).join(" or ")
        ))),
    }
}

pub(crate) fn name(algorithm: AlgorithmName) -> String {
    algorithm.to_possible_value().map(|value| value.get_name().into()).unwrap_or_default()
}
