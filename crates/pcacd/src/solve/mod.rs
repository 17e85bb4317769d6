//! From a network to an answer: check, share, search, choose, test, record.

mod checkpoint;
mod checks;
mod control;
mod job;
mod knowledge;
mod launch;
mod resources;

use std::time::{Duration, Instant};

use pcacd_core::{Effort, Multilevel, Ties, Trials};
use pcacd_io::{Lock, Network, counted};
use pcacd_island::{Islands, Outcome, Stop, unused_slurm_tasks};
use serde_json::json;

use self::checkpoint::Attendant;
use self::control::Watcher;
pub use self::control::{Control, Event};
use self::job::Found;
use self::knowledge::Knowledge;
#[cfg(feature = "mpi")]
pub use self::launch::launch_on;
pub use self::launch::{launch, rank};
use crate::answer::{Answer, Choice, Record, Run};
use crate::error::Error;
use crate::options::{Options, Settings};

/// Finds the communities of `network` at every resolution, and chooses one solution.
pub fn solve(network: &Network, options: &Options) -> Result<Answer, Error> {
    solve_with(network, options, &mut Control::default())
}

/// [`solve`], watched, stoppable and perhaps on MPI ranks, as `control` says.
pub fn solve_with(
    network: &Network,
    options: &Options,
    control: &mut Control,
) -> Result<Answer, Error> {
    let options = &checkpoint::inherit(options, control.processes());
    let (settings, threads, _lock) = control.admit(options)?;
    let Control { ranks, is_spent, interrupt, watcher } = control;
    let (graph, clock) = (network.graph(), Instant::now());
    options.check_kind(graph)?;
    let known = Knowledge::read(network, options)?;
    let steering = known.steering(graph, options)?;
    let reading = network.read_time() + clock.elapsed();
    let mut warnings = network.notes().to_vec();
    let mut note = |watcher: &mut Watcher, text: String, event: fn(String) -> Event| {
        watcher.tell(event(text.clone()));
        warnings.push(text);
    };
    known.notes().for_each(|text| note(watcher, text.clone(), Event::Note));
    if let edges @ 1.. = Multilevel::negligible_edges(graph) {
        note(watcher, too_light(edges), Event::Warning);
    }

    unused_slurm_tasks().into_iter().for_each(|text| watcher.tell(Event::Note(text)));
    if let Some(text) = ranks.as_ref().and_then(|_| resources::crowding(threads)) {
        watcher.tell(Event::Warning(text));
    }
    let mut alone = Islands::threads(1).stopped_by(interrupt.clone());
    let islands = ranks.as_deref_mut().unwrap_or(&mut alone);
    islands.arrange(threads, options.rank_timeout);
    resources::check_memory(graph, &settings, islands)?;

    watcher.tell(Event::Started);
    let started = Instant::now();
    *is_spent = islands.processes() > 1;
    let mut attendant = Attendant::new(watcher);
    let Found { outcome, settings, exact } =
        job::lead(graph, options, (settings, &steering), islands, &mut attendant)?;
    let checkpoint_failure = attendant.failure;
    let Outcome { mut front, generations, stop, convergence, .. } = outcome;
    let exact = exact.map(|(solution, resolution)| (front.admit(solution), resolution));

    let run = Run {
        algorithm: options.algorithm.name().into(),
        seed: options.seed,
        islands: islands.count(),
        transport: islands.transport().into(),
        generations,
        stop,
        objectives: front.objectives(),
        version: env!("CARGO_PKG_VERSION").into(),
        input: network.input(),
        options: repeating(options, &settings),
    };
    watcher.tell(Event::Choosing);
    let couplings = graph.ties().filter(|ties| ties.is_sweep()).map(Ties::coupling);
    let resolutions = front.typical_resolutions(couplings.or(run.options.resolution));
    let marks = checks::review(graph, &front.reviews(&resolutions, islands.count()), islands)?;
    let stabilities = front.stabilities(&resolutions, &marks);
    let fit = || front.best_marked_fit(graph, &marks).solution;
    let choice = match exact {
        Some((id, resolution)) => Choice::exact(&front, id, resolution),
        None => Choice::new(options, graph, &steering, &front, &stabilities, fit),
    };
    choice.note.into_iter().for_each(|text| note(watcher, text, Event::Note));
    // The islands' clock starts again with each search.
    let earlier = exact.map_or(Duration::ZERO, |_| outcome.critical_path);
    let (solved, critical_path) = (started.elapsed(), earlier + islands.critical_path());

    watcher.tell(Event::Checking);
    let is_signalled = !matches!(stop, Stop::Generations | Stop::Converged | Stop::TimeLimit);
    let provisional = generations == 0 && (is_signalled || stop == Stop::TimeLimit);
    let time = match is_signalled || provisional {
        true => Some(Duration::ZERO),
        false => checks::time_left(options.time_limit, started),
    };
    let trials = match options.effort {
        Some(Effort::Quick) => {
            note(watcher, QUICK.into(), Event::Note);
            Trials::default()
        }
        _ => Trials::new(
            graph,
            &front,
            choice.id,
            &resolutions,
            run.options.resolution,
            options.seed,
        ),
    }
    .steered_by(&steering);
    let findings = checks::lead(graph, &trials, time, islands)?;
    if options.overlap {
        watcher.tell(Event::Covering);
    }
    let covered = if options.overlap { front.solutions() } else { &[] };
    let overlaps = checks::overlaps(graph, covered, islands)?;
    let silence = islands.silence();
    *is_spent = silence.is_some();
    let evidence = trials.evidence(graph, &front, choice.id, &findings);
    if stop == Stop::RankLost {
        note(watcher, RANK_LOST.into(), Event::Warning);
    }
    let cause = match is_signalled || interrupt.reason().is_some() {
        _ if silence.is_some() => "since a rank was lost",
        true => "since the run was interrupted",
        false => "to keep to the time limit",
    };
    let shortfall = match provisional {
        true => Some(CUT_SHORT.into()),
        false => checks::shortfall(cause, &findings, &evidence),
    };
    shortfall.into_iter().for_each(|text| note(watcher, text, Event::Warning));
    let checked = started.elapsed();

    let mut record = Record::new(network, &front, choice.id, run);
    (record.reason, record.explanation) = match provisional {
        true => ("first guess".into(), String::new()),
        false => (choice.reason, choice.explanation),
    };
    (record.provisional, record.chance, record.warnings) = (provisional, evidence.chance, warnings);
    record.clear_communities = evidence.chance.is_none_or(|chance| chance.is_beaten());
    record.scales = evidence.scales.into_iter().filter(|_| !provisional).map(Into::into).collect();
    record
        .solutions
        .iter_mut()
        .zip(stabilities)
        .for_each(|(entry, own)| entry.stability = Some(own));
    (record.convergence, record.islands) = (convergence, outcome.islands);
    record.seconds.read = reading.as_secs_f64();
    record.seconds.solve = solved.as_secs_f64();
    record.seconds.checks = Some((checked - solved).as_secs_f64());
    record.seconds.critical_path = critical_path.as_secs_f64();
    tracing::debug!(solutions = front.solutions().len(), ?record.seconds, "solved");

    record.solutions[choice.id].exact = exact.is_some();
    record.labels = known.labels(&front.solutions()[choice.id].partition);
    for (entry, (further, modularity)) in record.solutions.iter_mut().zip(&overlaps) {
        entry.extended_modularity = Some(*modularity);
        entry.shared_nodes = Some(further.chunk_by(|a, b| a.node == b.node).count());
    }
    let mut answer = Answer::new(
        record,
        front,
        evidence.confidence,
        overlaps.into_iter().map(|own| own.0).collect(),
        network,
        !options.no_report,
        silence.or(checkpoint_failure),
    );
    known.truth.map_or(Ok(()), |groups| answer.compare(groups))?;
    Ok(answer)
}

const CUT_SHORT: &str = "the search was stopped before its first generation, so its solutions are first \
    guesses and may be little better than random; nothing was tested against chance; give it more time";

const QUICK: &str = "with --effort quick the network is not tested against chance, no scale is called \
    robust, and confidence rests on each node's ties alone";

const RANK_LOST: &str = "a rank fell silent, so the front has only the solutions that rank 0 held";

/// Heartbeats come twice a second, and a loaded host delays them.
const SHORTEST_PATIENCE: Duration = Duration::from_secs(2);

fn too_light(edges: usize) -> String {
    format!(
        "the weights span so many orders of magnitude that the search cannot resolve {} among the \
         lightest; compress the weights, as by taking their logarithm, or solve that part alone",
        counted(edges, "edge")
    )
}

impl Control<'_> {
    /// Fails if [`solve_with`] would refuse these options whatever the network, which may take long to read.
    pub fn check(&self, options: &Options) -> Result<(), Error> {
        self.admit(options).map(drop)
    }

    /// The number of ranks, under a launcher.
    fn processes(&self) -> Option<usize> {
        self.ranks.as_deref().map(Islands::processes)
    }

    /// Gives the algorithm's settings, the islands of each process, and the lock on the checkpoint.
    fn admit(&self, options: &Options) -> Result<(Settings, usize, Option<Lock>), Error> {
        let refuse = |text: &str| Err(Error::Usage(text.into()));
        if self.is_spent {
            return refuse("a search on these ranks has failed, which ended them; launch again");
        }
        if options.checkpoint.is_none() && (options.resume || options.checkpoint_every.is_some()) {
            return refuse(
                "--resume and --checkpoint-every need a file; name it with --checkpoint",
            );
        }
        Knowledge::check(options)?;
        if options.exact && options.communities.is_none() {
            return refuse("--exact needs a number of communities; give it with --communities");
        }
        if options.select.is_some() && options.communities.is_some() {
            return refuse("--select and --communities both choose the solution; drop one");
        }
        if options.rank_timeout.is_some_and(|time| time < SHORTEST_PATIENCE) {
            return refuse("--rank-timeout must be 2 seconds or more");
        }
        let settings = options.settings()?;
        let threads = resources::threads(options, &settings, self.processes())?;
        let lock = options
            .checkpoint
            .as_ref()
            .map_or(Ok(None), |path| Lock::file(path, "--checkpoint"))?;
        if let Some(path) =
            options.checkpoint.as_ref().filter(|path| path.exists() && !options.resume)
        {
            let text = format!(
                "{}: the file exists; go on from it with --resume, or delete it",
                path.display()
            );
            return Err(pcacd_island::Error::Checkpoint(text).into());
        }
        Ok((settings, threads, lock))
    }
}

/// The options as `result.json` holds them, with what the algorithm chose filled in.
fn repeating(options: &Options, settings: &Settings) -> Options {
    let mut fields = json!(options);
    settings.fields().into_iter().for_each(|(name, value)| fields[name] = value);
    if let Settings::Multilevel(_, effort) = settings {
        fields["effort"] = json!(effort);
    }
    serde_json::from_value(fields).unwrap_or_else(|_| options.clone())
}
