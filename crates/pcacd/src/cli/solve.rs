//! `pcacd solve`: file, graph, islands, front, result folder.

use std::path::Path;
use std::thread;
use std::time::Instant;

use pcacd_io::{Destination, Network, RunResult};
use pcacd_island::{Islands, Outcome, Stop};
use serde_json::{Map, Value, json};
use tracing::debug;

use crate::cli::args::SolveArgs;
use crate::cli::attendant::Attendant;
use crate::cli::choice::Choice;
use crate::cli::job::{self, Job};
use crate::cli::{Usage, console, signals, summary};

pub(crate) fn run(args: &SolveArgs, ranks: Option<&mut Islands>) -> anyhow::Result<()> {
    let mut job = Job::new(args)?;
    let mut threads = Islands::threads(island_count(args, &job, ranks.as_deref())?);
    let islands = ranks.unwrap_or(&mut threads);
    signals::catch_early(islands.interrupt())?;
    if let Some(path) = args.checkpoint.as_ref().filter(|path| path.exists() && !args.resume) {
        anyhow::bail!(
            "{}: the file exists; go on from it with --resume, or delete it",
            path.display()
        );
    }
    let destination = match &args.out {
        Some(path) => Destination::named(path, args.force)?,
        None => Destination::after(&args.input.graph, args.force)?,
    };

    let clock = Instant::now();
    let network = args.input.read(&Vec::from_iter(&args.truth.source))?;
    let truth = args.input.truth(&network, &args.truth)?;
    let read_seconds = clock.elapsed().as_secs_f64();
    debug!(nodes = network.graph().nodes(), edges = network.graph().edges(), read_seconds, "read");

    let clock = Instant::now();
    signals::catch_during_search(islands.interrupt())?;
    let mut attendant = Attendant::new(args.time_limit);
    let outcome = job.solve(args, network.graph(), islands, &mut attendant)?;
    let checkpointed = attendant.finish();
    let gathered = Instant::now();
    if matches!(outcome.stop, Stop::Sigint | Stop::Sigterm | Stop::Sigusr1) {
        console::note("stopped by a signal; writing the front found so far");
    }
    let front = &outcome.front;
    let choice = Choice::new(args, network.graph(), front);
    let mut result = RunResult::new(&network, front, choice.id);
    result.clear_communities = choice.clear;
    result.explanation = choice.explanation;
    result.convergence = outcome.convergence.clone();
    result.report = !args.no_report;
    result.read_seconds = read_seconds;
    result.solve_seconds = clock.elapsed().as_secs_f64();
    result.critical_path_seconds = (outcome.critical_path + gathered.elapsed()).as_secs_f64();
    result.islands = outcome.islands.iter().map(|statistics| json!(statistics)).collect();
    debug!(solutions = front.solutions().len(), result.solve_seconds, "solved");

    if let Some(truth) = truth {
        result.nmi = front
            .solutions()
            .iter()
            .map(|solution| truth.agreement(&solution.partition).nmi())
            .collect();
    }
    result.run = record(args, &job, islands, &network, &outcome);
    result.raw_names = args.raw_names;
    if let guarded @ 1.. = result.guarded_names() {
        console::note(format!(
            "names that a spreadsheet would run as formulas ({guarded}) start with an apostrophe \
             in the CSV files; --raw-names turns that off"
        ));
    }
    let folder = destination.write(&result)?;
    if args.json {
        console::note(format!("the results are in {}", folder.display()));
        console::answer(|out| result.write_json(out))?;
    } else {
        console::answer(|out| summary::write(out, &result, &choice.reason, &folder))?;
    }
    Ok(checkpointed?)
}

fn island_count(args: &SolveArgs, job: &Job, ranks: Option<&Islands>) -> Result<usize, Usage> {
    let most = job.most_islands();
    let count = match (ranks.map(Islands::count), args.islands) {
        (Some(ranks), Some(asked)) if ranks != asked => {
            return Err(Usage(format!(
                "--islands {asked} does not match the launcher's {ranks} ranks; \
                 each rank is an island, so drop --islands"
            )));
        }
        (Some(count), _) | (None, Some(count)) => count,
        (None, None) if !job.is_parallel() => 1,
        (None, None) => thread::available_parallelism().map_or(1, usize::from).min(most),
    };
    if count > most {
        return Err(Usage(format!(
            "{count} islands are more than the {most} subproblems; use fewer islands or a larger --population"
        )));
    }
    Ok(count)
}

/// The `run` object of `result.json`.
fn record(
    args: &SolveArgs,
    job: &Job,
    islands: &Islands,
    network: &Network,
    outcome: &Outcome,
) -> Map<String, Value> {
    let mut options = job.record();
    options["select"] = json!(args.select);
    options["communities"] = json!(args.communities);
    options["truth"] = json!(args.truth.source.as_deref().map(Path::to_string_lossy));
    options["truth_column"] = json!(args.truth.truth_column);
    options["raw_names"] = json!(args.raw_names);
    let entries = [
        ("algorithm", json!(job::name(args.algorithm))),
        ("seed", json!(args.seed)),
        ("islands", json!(islands.count())),
        ("transport", json!(islands.transport())),
        ("generations", json!(outcome.generations)),
        ("stop", json!(outcome.stop)),
        ("objectives", json!(outcome.front.objectives())),
        ("version", json!(env!("CARGO_PKG_VERSION"))),
        ("input", args.input.record(network)),
        ("options", options),
    ];
    entries.into_iter().map(|(key, value)| (key.into(), value)).collect()
}
