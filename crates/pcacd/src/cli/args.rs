//! The command line.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, RangedU64ValueParser, TypedValueParser};
use clap::{ArgAction, Args, Parser, Subcommand, ValueEnum};
use pcacd_core::Measure;
use pcacd_island::Migration;

use crate::cli::export::ExportArgs;
use crate::cli::input::{Input, TruthArgs};
use crate::cli::score::ScoreArgs;

const EXAMPLES: &str = "\
Examples:
  pcacd solve friends.csv                          then open friends.pcacd/report.html
  pcacd export friends.pcacd --to friends.gexf     the chosen solution, for Gephi
  pcacd score friends.csv groups.csv               measure a partition from elsewhere";

const SOLVE_EXAMPLES: &str = "\
Examples:
  pcacd solve friends.csv                                  every scale, in friends.pcacd/
  pcacd solve friends.csv --resolution 1 --time-limit 60   a minute on modularity alone
  mpirun -n 8 pcacd solve big.txt.gz --checkpoint big.state --resume";

/// Finds the communities of a network at every resolution.
#[derive(Parser)]
#[command(name = "pcacd", version = VERSION, after_help = EXAMPLES)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,
    /// Log what is going on; twice for more. RUST_LOG overrides it
    #[arg(short, long, global = true, action = ArgAction::Count, help_heading = "Messages")]
    pub(crate) verbose: u8,
    /// Show no notes and no progress
    #[arg(short, long, global = true, conflicts_with = "verbose", help_heading = "Messages")]
    pub(crate) quiet: bool,
}

const PUBLISHED: &str = "Options of the published searches, with their papers' defaults";

const VERSION: &str = if cfg!(feature = "mpi") {
    concat!(env!("CARGO_PKG_VERSION"), " (with MPI)")
} else {
    concat!(env!("CARGO_PKG_VERSION"), " (without MPI)")
};

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Find communities at every resolution, on threads or under mpirun
    Solve(Box<SolveArgs>),
    /// Show what was read from a graph file
    #[command(after_help = "Example:\n  pcacd info contacts.csv --columns caller,callee,minutes")]
    Info(InfoArgs),
    /// Measure anyone's partition of a graph
    Score(ScoreArgs),
    /// Write a solution for Gephi, Cytoscape, Pajek, pandas or R
    Export(ExportArgs),
    /// Print a script that completes pcacd's options in a shell
    #[command(after_help = "Example:\n  source <(pcacd completions bash)")]
    Completions {
        /// The shell to write it for
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
pub(crate) struct InfoArgs {
    /// Print JSON
    #[arg(long)]
    pub(crate) json: bool,
    #[command(flatten)]
    pub(crate) input: Input,
}

const MIGRATIONS: [(&str, Migration); 3] =
    [("ordered", Migration::Ordered), ("eager", Migration::Eager), ("none", Migration::None)];

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum AlgorithmName {
    /// A ladder of resolutions with multilevel recombination: the best and the fastest
    Multilevel,
    /// Parallel conical area community detection, as published by Ying et al.
    Pcacd,
    /// The memetic search of Wu and Pan
    Mmcd,
    /// The search for communities of equal size of Guerrero et al.
    MoggaPlus,
    /// The search over central nodes of Yang et al.
    Ncmoea,
    /// Pizzuti's NSGA-II search, on any two objectives
    MogaNet,
    /// The PESA-II search of Shi et al.
    Mocd,
    /// The greedy method of Blondel et al., for modularity alone
    Louvain,
}

#[derive(Clone, Copy, PartialEq, ValueEnum, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Select {
    /// The one that a planted-partition model describes best
    Fit,
    /// The one of highest modularity
    Modularity,
}

#[derive(Args)]
#[command(allow_negative_numbers = true, after_help = SOLVE_EXAMPLES)]
pub(crate) struct SolveArgs {
    /// The search method
    #[arg(long, value_name = "NAME", default_value = "multilevel")]
    pub(crate) algorithm: AlgorithmName,
    /// Islands, as threads [default: the ranks under a launcher; else the cores for multilevel and pcacd, and 1 for the others]
    #[arg(long, value_name = "N", value_parser = RangedU64ValueParser::<usize>::new().range(1..=1_000_000))]
    pub(crate) islands: Option<usize>,
    /// Fixes every random choice
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub(crate) seed: u64,
    /// The number of subproblems or individuals [default: from the graph, or the algorithm's paper]
    #[arg(long, value_name = "N")]
    pub(crate) population: Option<usize>,
    /// Generations after the starting population [default: until convergence, or the algorithm's paper]
    #[arg(long, value_name = "N")]
    pub(crate) generations: Option<u64>,
    /// Search for so long, unless --generations comes first
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub(crate) time_limit: Option<Duration>,

    /// The range of resolutions to cover, or one to put all effort on; larger is finer [default: from the graph]
    #[arg(long, value_name = "LO:HI|X", value_parser = range, help_heading = "Options of multilevel")]
    pub(crate) resolution: Option<(f64, f64)>,

    /// The chance that a child has two parents
    #[arg(long, value_name = "P", help_heading = PUBLISHED)]
    pub(crate) crossover_rate: Option<f64>,
    /// The chance that a child is mutated; in mmcd and ncmoea, that a node is
    #[arg(long, value_name = "P", help_heading = PUBLISHED)]
    pub(crate) mutation_rate: Option<f64>,
    /// The chance that a child gets the greedy local search
    #[arg(long, value_name = "P", help_heading = PUBLISHED)]
    pub(crate) local_search_rate: Option<f64>,
    /// When pcacd's islands take in migrants; only eager does not repeat exactly [default: ordered]
    #[arg(long, value_parser = one_of(MIGRATIONS), help_heading = PUBLISHED)]
    pub(crate) migration: Option<Migration>,

    /// The two measures to trade, as `pcacd score` names them, for moga-net and mogga-plus
    #[arg(long, value_name = "A,B", value_parser = objectives, help_heading = PUBLISHED)]
    pub(crate) objectives: Option<[Measure; 2]>,

    /// Save the search in this file, from time to time and when it stops
    #[arg(long, value_name = "FILE", help_heading = "Checkpoints")]
    pub(crate) checkpoint: Option<PathBuf>,
    /// The time between checkpoints; 0 is every generation
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    #[arg(requires = "checkpoint", help_heading = "Checkpoints")]
    pub(crate) checkpoint_every: Duration,
    /// Go on from the checkpoint, or start afresh if there is none yet
    #[arg(long, requires = "checkpoint", help_heading = "Checkpoints")]
    pub(crate) resume: bool,

    #[command(flatten)]
    pub(crate) input: Input,

    /// Which solution is the chosen one [default: fit, or the best at X with --resolution X]
    #[arg(long, help_heading = "Output")]
    pub(crate) select: Option<Select>,
    /// Choose the solution with K communities, or the nearest count; mogga-plus searches for exactly K
    #[arg(long, value_name = "K", conflicts_with = "select", help_heading = "Output")]
    pub(crate) communities: Option<NonZeroUsize>,
    #[command(flatten)]
    pub(crate) truth: TruthArgs,
    /// The result folder [default: the graph's stem with .pcacd, numbered if taken]
    #[arg(long, value_name = "DIR", help_heading = "Output")]
    pub(crate) out: Option<PathBuf>,
    /// Replace the results in a folder that is not empty; other files there stay
    #[arg(long, help_heading = "Output")]
    pub(crate) force: bool,
    /// In CSV, do not guard names that a spreadsheet would run as formulas
    #[arg(long, help_heading = "Output")]
    pub(crate) raw_names: bool,
    /// Do not write report.html
    #[arg(long, help_heading = "Output")]
    pub(crate) no_report: bool,
    /// Print result.json in place of the table
    #[arg(long, help_heading = "Output")]
    pub(crate) json: bool,
}

/// A parser for a library's enum, which knows nothing of clap.
pub(crate) fn one_of<T: Copy + Send + Sync + 'static>(
    choices: impl IntoIterator<Item = (&'static str, T)>,
) -> impl TypedValueParser<Value = T> {
    let choices: Vec<_> = choices.into_iter().collect();
    PossibleValuesParser::new(choices.iter().map(|choice| choice.0)).try_map(move |name| {
        choices.iter().find(|choice| choice.0 == name).map(|choice| choice.1).ok_or("unknown name")
    })
}

fn range(text: &str) -> Result<(f64, f64), &'static str> {
    let (lo, hi) = text.split_once(':').unwrap_or((text, text));
    lo.parse().ok().zip(hi.parse().ok()).ok_or("give a number, or a range such as 0.1:100")
}

fn objectives(text: &str) -> Result<[Measure; 2], String> {
    let find = |name: &str| {
        Measure::ALL.iter().copied().find(|measure| measure.name() == name.trim().replace('-', "_"))
    };
    let pair = text.split_once(',').and_then(|(first, second)| Some([find(first)?, find(second)?]));
    pair.ok_or_else(|| {
        format!(
            "give two of {}",
            Vec::from_iter(Measure::ALL.iter().map(|measure| measure.name())).join(", ")
        )
    })
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("give a number of seconds, 0 or more")
}
