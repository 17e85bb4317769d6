//! `pcacd solve`.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use crate::{
    Algorithm, Control, Destination, Effort, Event, Interrupt, Measure, Migration, Options, Saved,
    Select, Stop,
};
use clap::builder::PossibleValue;
use clap::{Arg, Args};

use pcacd_io::printable;

use super::flags::{flags, objectives, one_of, range, seconds, tolerances};
use super::input::Input;
use super::progress::Reporter;
use super::{console, signals};

const EXAMPLES: &str = "\
Examples:
  pcacd solve friends.csv                    then open friends.pcacd/report.html
  pcacd solve friends.csv --communities 5    about five communities
  pcacd solve big.txt.gz --effort quick      a first look at a large graph";

/// What `-h` shows, and `--help` shows first.
const COMMON: [&str; 7] =
    ["graph", "out", "communities", "resolution", "truth", "effort", "time_limit"];

fn arrange(arg: Arg) -> Arg {
    match COMMON.iter().position(|&name| arg.get_id() == name) {
        Some(place) => arg.help_heading(None).display_order(place),
        None => arg.hide_short_help(true),
    }
}

const SEARCH: &str = "The search";
const LEVELS: &str = "Levels and sizes";
const ZONES: &str = "Balanced zones";
const STEERING: &str = "Overlap and steering";
const CLUSTERS: &str = "Under mpirun or srun";
const PUBLISHED: &str = "Options of the published searches, with their papers' defaults";

#[derive(Args)]
#[command(allow_negative_numbers = true, after_help = EXAMPLES, mut_args = arrange)]
pub(super) struct SolveArgs {
    #[command(flatten)]
    flags: Flags,
    /// Where to put the results [default: NAME.pcacd]
    ///
    /// By default the graph's name with .pcacd, numbered if that is taken.
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Replace the results in a folder that is not empty; other files there stay
    #[arg(long, help_heading = "Output")]
    force: bool,
    /// Print result.json in place of the table
    #[arg(long, help_heading = "Output")]
    json: bool,
    #[command(flatten)]
    input: Input,
}

flags! {
    Flags for Options {
        /// The search method
        #[arg(long, value_name = "NAME", default_value = Algorithm::default().name(), value_parser = one_of(algorithms()))]
        #[arg(help_heading = SEARCH)]
        algorithm: Algorithm,
        /// Islands, as threads [default: the ranks under a launcher; else the cores for multilevel and pcacd, and 1 for the others]
        #[arg(long, value_name = "N", help_heading = SEARCH)]
        islands: Option<usize>,
        /// Islands in each rank, as threads that share one copy of the graph [default: 1]
        #[arg(long, value_name = "N", help_heading = CLUSTERS)]
        islands_per_rank: Option<usize>,
        /// How long a rank may be stopped or cut off before the job saves what it can and fails [default: 120]
        #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = CLUSTERS)]
        rank_timeout: Option<Duration>,
        /// Fixes every random choice
        #[arg(long, value_name = "N", default_value_t = 0, help_heading = SEARCH)]
        seed: u64,
        /// The number of subproblems or individuals [default: from the graph, or the algorithm's paper]
        #[arg(long, value_name = "N", help_heading = SEARCH)]
        population: Option<usize>,
        /// Generations after the starting population [default: until convergence, or the algorithm's paper]
        #[arg(long, value_name = "N", help_heading = SEARCH)]
        generations: Option<u64>,
        /// How hard to search
        ///
        /// For multilevel; the default is normal. --generations, --population and --time-limit override it.
        #[arg(long, value_parser = one_of(efforts()))]
        effort: Option<Effort>,
        /// Search for so long
        ///
        /// Unless --generations comes first. Testing the answer may take a tenth more.
        #[arg(long, value_name = "SECONDS", value_parser = seconds)]
        time_limit: Option<Duration>,

        /// Search one scale or a range; larger is finer
        ///
        /// 1 is plain modularity. By default multilevel covers all the scales that the graph has.
        #[arg(long, value_name = "LO:HI|X", value_parser = range)]
        resolution: Option<(f64, f64)>,
        /// Search exactly these resolutions, and say which solution is the best at each
        #[arg(long, value_name = "A,B", value_delimiter = ',', help_heading = SEARCH)]
        resolutions: Vec<f64>,

        /// The number of nested levels [default: as many as the network has, at most 5; 1 with --effort quick]
        #[arg(long, value_name = "N", help_heading = LEVELS)]
        levels: Option<NonZeroUsize>,
        /// Add finer levels until no community has more than N nodes
        #[arg(long, value_name = "N", help_heading = LEVELS)]
        split_until: Option<NonZeroUsize>,
        /// The fewest nodes in a community; a smaller component is one of its own
        #[arg(long, value_name = "N", help_heading = LEVELS)]
        min_size: Option<NonZeroUsize>,
        /// The most nodes in a community
        #[arg(long, value_name = "N", help_heading = LEVELS)]
        max_size: Option<NonZeroUsize>,

        /// With --communities K: K connected zones with the least cut, none more than a share E above the mean load
        ///
        /// 0.03 is 3%. A range gives the front of cut against overload. Adds cut.csv.
        #[arg(long, value_name = "E|LO:HI", value_parser = tolerances, help_heading = ZONES)]
        balance: Option<(f64, f64)>,
        /// The attribute that loads and sizes count in place of nodes; `file` takes a METIS file's own
        #[arg(long, value_name = "COLUMN", help_heading = ZONES)]
        node_weights: Option<String>,

        /// The chance that a child has two parents
        #[arg(long, value_name = "P", help_heading = PUBLISHED)]
        crossover_rate: Option<f64>,
        /// The chance that a child is mutated; in mmcd and ncmoea, that a node is
        #[arg(long, value_name = "P", help_heading = PUBLISHED)]
        mutation_rate: Option<f64>,
        /// The chance that a child gets the greedy local search
        #[arg(long, value_name = "P", help_heading = PUBLISHED)]
        local_search_rate: Option<f64>,
        /// When pcacd's islands take in migrants; only eager does not repeat exactly [default: ordered]
        #[arg(long, value_parser = one_of(MIGRATIONS), help_heading = PUBLISHED)]
        migration: Option<Migration>,
        /// The two measures to trade, as `pcacd score` names them, for moga-net and mogga-plus
        #[arg(long, value_name = "A,B", value_parser = objectives, help_heading = PUBLISHED)]
        objectives: Option<[Measure; 2]>,

        /// Save the search in this file, from time to time and when it stops
        #[arg(long, value_name = "FILE", help_heading = "Checkpoints")]
        checkpoint: Option<PathBuf>,
        /// The time between checkpoints; 0 is every generation [default: 60]
        #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = "Checkpoints")]
        checkpoint_every: Option<Duration>,
        /// Go on from the checkpoint, or start afresh if there is none yet
        #[arg(long, help_heading = "Checkpoints")]
        resume: bool,

        /// Compare the result with known groups
        ///
        /// A table of nodes and groups, the members of a group a line, or attribute:NAME for those in the graph's own file.
        #[arg(long, value_name = "FILE")]
        truth: Option<PathBuf>,
        /// The column of the known groups by name or number, or NODES,GROUPS
        #[arg(long, value_name = "NAME", help_heading = "Output")]
        truth_column: Option<String>,

        /// Which solution is the chosen one [default: auto; the best at X with --resolution X; the most like a --start]
        #[arg(long, value_parser = one_of(rules()), help_heading = "Output")]
        select: Option<Select>,
        /// Choose the solution nearest to K communities
        ///
        /// With --exact or --balance, and in mogga-plus, search for exactly K.
        #[arg(long, value_name = "K")]
        communities: Option<NonZeroUsize>,
        /// Search for exactly the K of --communities
        #[arg(long, help_heading = STEERING)]
        exact: bool,
        /// Improve on these groups; the communities that survive keep their labels
        ///
        /// A file of groups as for --truth, or an earlier result folder. The graph may have changed since.
        #[arg(long, value_name = "FILE", help_heading = STEERING)]
        start: Option<PathBuf>,
        /// The column of the groups to start from by name or number, or NODES,GROUPS
        #[arg(long, value_name = "NAME", help_heading = STEERING)]
        start_column: Option<String>,
        /// Keep the communities and labels of the --start folder, at every level, but where the graph has changed
        #[arg(long, help_heading = STEERING)]
        steady: bool,
        /// Keep these groups whole and apart, and place the other nodes around them
        #[arg(long, value_name = "FILE", help_heading = STEERING)]
        fixed: Option<PathBuf>,
        /// The column of the fixed groups by name or number, or NODES,GROUPS
        #[arg(long, value_name = "NAME", help_heading = STEERING)]
        fixed_column: Option<String>,
        /// Let nodes belong to several communities
        ///
        /// Adds memberships.csv. communities.csv keeps each node's main one.
        #[arg(long, help_heading = STEERING)]
        overlap: bool,
        /// In CSV, do not guard names that a spreadsheet would run as formulas
        #[arg(long, help_heading = "Output")]
        raw_names: bool,
        /// Do not write report.html
        #[arg(long, help_heading = "Output")]
        no_report: bool,
    }
}

impl SolveArgs {
    pub(super) fn rank_timeout(&self) -> Option<Duration> {
        self.flags.rank_timeout
    }
}

const MIGRATIONS: [(&str, Migration); 3] =
    [("ordered", Migration::Ordered), ("eager", Migration::Eager), ("none", Migration::None)];

fn algorithms() -> impl Iterator<Item = (PossibleValue, Algorithm)> {
    Algorithm::ALL.iter().map(|&one| (PossibleValue::new(one.name()).help(one.summary()), one))
}

fn efforts() -> impl IntoIterator<Item = (PossibleValue, Effort)> {
    let efforts = [
        (
            "quick",
            "A first look, with no test against chance and a cheap confidence",
            Effort::Quick,
        ),
        ("normal", "Until more would bring little for its time", Effort::Normal),
        (
            "thorough",
            "Until more would bring little at all; several times longer on a large graph",
            Effort::Thorough,
        ),
    ];
    efforts.map(|(name, help, effort)| (PossibleValue::new(name).help(help), effort))
}

fn rules() -> impl IntoIterator<Item = (PossibleValue, Select)> {
    let rules = [
        (
            "auto",
            "A little coarser than the highest modularity, or the best fit if that is near or steadier",
            Select::Auto,
        ),
        ("fit", "The one that a planted-partition model describes best", Select::Fit),
        ("modularity", "The one of highest modularity", Select::Modularity),
    ];
    rules.map(|(name, help, rule)| (PossibleValue::new(name).help(help), rule))
}

pub(super) fn run(args: SolveArgs, mut control: Control) -> anyhow::Result<()> {
    let options = args.flags.options();
    control.check(&options)?;
    let (out, checkpoint) = (args.out.as_deref(), options.checkpoint.as_deref());
    let destination = Destination::claimed(out, &args.input.graph, args.force, checkpoint)?;
    let groups = [&options.start, &options.fixed, &options.truth].into_iter().flatten();
    let network = control.prepare(&options, || args.input.read(groups))?;
    tracing::debug!(nodes = network.graph().nodes(), edges = network.graph().edges(), "read");

    let reporter = Reporter::new(Event::Started.stage().unwrap_or_default());
    let watcher = watcher(&reporter, control.interrupt().clone(), options.time_limit);
    let answer = crate::solve_with(&network, &options, &mut control.watch(watcher))?;
    if matches!(answer.record().run.stop, Stop::Sigint | Stop::Sigterm | Stop::Sigusr1) {
        reporter.above(|| console::note("stopped by a signal; writing the front found so far"));
    }
    if let Some(text) = answer.guard_note() {
        reporter.above(|| console::note(text));
    }
    reporter.stage("writing the results".into());
    let saved = answer.save_to(&destination)?;
    drop(reporter);
    saved.warnings.iter().for_each(|text| console::warning(text));
    if args.json {
        console::note(format!("the results are in {}", saved.folder.display()));
        console::answer(|out| saved.record.write_json(out))?;
    } else {
        console::answer(|out| writeln!(out, "{answer}\n\n{}", listing(&saved)))?;
    }
    answer.failure().map_or(Ok(()), |error| anyhow::bail!("{error}"))
}

fn listing(saved: &Saved) -> String {
    let files = [
        ("report.html", ""),
        ("communities.csv", " (the chosen solution)"),
        ("memberships.csv", " (with its overlaps)"),
        ("nodes.csv", " (with confidence)"),
        ("levels.csv", ""),
        ("summary.csv", ""),
        ("links.csv", ""),
        ("cut.csv", " (the edges between the zones)"),
        ("changes.csv", " (since the start)"),
        ("partitions.csv", ""),
        ("overlaps.csv", ""),
        ("attributes.json", ""),
        ("result.json", ""),
    ];
    let written = files.iter().filter(|file| saved.record.files.iter().any(|name| name == file.0));
    let files = Vec::from_iter(written.map(|(name, remark)| format!("{name}{remark}"))).join(", ");
    format!("Results are in {}: {files}", printable(&saved.folder.to_string_lossy()))
}

fn watcher(
    reporter: &Reporter,
    interrupt: Interrupt,
    time_limit: Option<Duration>,
) -> impl FnMut(Event) {
    let started = Instant::now();
    move |event| match event {
        Event::Started => {
            if let Err(cause) = signals::catch_during_search(&interrupt) {
                let text = format!("cannot catch signals: {cause}; Ctrl-C will lose the search");
                reporter.above(|| console::warning(&text));
            }
        }
        Event::Progress(progress) => {
            reporter.generation(
                event.stage().unwrap_or_default(),
                progress,
                time_limit.map_or(0.0, |limit| started.elapsed().div_duration_f64(limit)),
            );
        }
        Event::Note(text) => reporter.above(|| console::note(text)),
        Event::Warning(text) => reporter.above(|| console::warning(&text)),
        stage => reporter.stage(stage.stage().unwrap_or_default()),
    }
}
