//! From a network to an answer: check, share, search, choose, test, record.

mod checkpoint;
mod checks;
mod control;
mod job;
mod knowledge;
mod launch;
mod resources;

use std::time::{Duration, Instant};

use pcacd_core::{Effort, Message, Multilevel, Ties, Trials, message};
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
use crate::error::{Error, Fault};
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
    Ok(solve_or_fault(network, options, control)?)
}

/// [`solve_with`], with the error as a value.
pub fn solve_or_fault(
    network: &Network,
    options: &Options,
    control: &mut Control,
) -> Result<Answer, Fault> {
    let options = &checkpoint::inherit(options, control.processes());
    let (settings, threads, _lock) = control.admit(options)?;
    let Control { ranks, is_spent, interrupt, watcher } = control;
    let (graph, clock) = (network.graph(), Instant::now());
    options.check_kind(graph)?;
    let known = Knowledge::read(network, options)?;
    let steering = known.steering(graph, options)?;
    let reading = network.read_time() + clock.elapsed();
    let mut notes = network.messages().to_vec();
    let mut note = |watcher: &mut Watcher, message: Message, event: fn(String) -> Event| {
        watcher.say(event, &message);
        notes.push(message);
    };
    known.notes().for_each(|message| note(watcher, message.clone(), Event::Note));
    if let edges @ 1.. = Multilevel::negligible_edges(graph) {
        note(watcher, too_light(edges), Event::Warning);
    }

    unused_slurm_tasks().iter().for_each(|message| watcher.say(Event::Note, message));
    if let Some(message) = ranks.as_ref().and_then(|_| resources::crowding(threads)) {
        watcher.say(Event::Warning, &message);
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
    choice.note.into_iter().for_each(|message| note(watcher, message, Event::Note));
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
            note(watcher, quick(), Event::Note);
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
    let silence = islands.silence().map(Fault::silence);
    *is_spent = silence.is_some();
    let evidence = trials.evidence(graph, &front, choice.id, &findings);
    if stop == Stop::RankLost {
        note(watcher, rank_lost(), Event::Warning);
    }
    let cause = match is_signalled || interrupt.reason().is_some() {
        _ if silence.is_some() => message!(checks_lost, "since a rank was lost"),
        // Users' copies of hostfiles/slurm.sh look for these words.
        true => message!(checks_interrupted, "since the run was interrupted"),
        false => message!(checks_out_of_time, "to keep to the time limit"),
    };
    let shortfall = match provisional {
        true => Some(cut_short()),
        false => checks::shortfall(&cause, &findings, &evidence),
    };
    shortfall.into_iter().for_each(|message| note(watcher, message, Event::Warning));
    let checked = started.elapsed();

    let mut record = Record::new(network, &front, choice.id, run);
    (record.reason, record.explanation) = match provisional {
        true => ("first guess".into(), String::new()),
        false => (choice.reason, choice.explanation),
    };
    (record.provisional, record.chance) = (provisional, evidence.chance);
    notes.into_iter().for_each(|message| record.note(message));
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
    known.truth.map_or(Ok(()), |groups| answer.compare_or_fault(groups))?;
    Ok(answer)
}

fn cut_short() -> Message {
    message!(
        first_guesses,
        "the search was stopped before its first generation, so its solutions are first guesses and may \
         be little better than random; nothing was tested against chance; give it more time"
    )
}

fn quick() -> Message {
    message!(
        quick_effort,
        "with [--effort quick] the network is not tested against chance, no scale is called robust, and \
         confidence rests on each node's ties alone"
    )
}

fn rank_lost() -> Message {
    message!(rank_lost, "a rank fell silent, so the front has only the solutions that rank 0 held")
}

/// Heartbeats come twice a second, and a loaded host delays them.
const SHORTEST_PATIENCE: Duration = Duration::from_secs(2);

fn too_light(edges: usize) -> Message {
    message!(
        negligible_edges,
        "the weights span so many orders of magnitude that the search cannot resolve {edges} among the \
         lightest; compress the weights, as by taking their logarithm, or solve that part alone",
        edges = counted(edges, "edge")
    )
}

impl Control<'_> {
    /// Fails if [`solve_with`] would refuse these options whatever the network, which may take long to read.
    pub fn check(&self, options: &Options) -> Result<(), Error> {
        Ok(self.check_or_fault(options)?)
    }

    /// [`check`](Self::check), with the error as a value.
    #[doc(hidden)]
    pub fn check_or_fault(&self, options: &Options) -> Result<(), Fault> {
        self.admit(options).map(drop)
    }

    /// The number of ranks, under a launcher.
    fn processes(&self) -> Option<usize> {
        self.ranks.as_deref().map(Islands::processes)
    }

    /// Gives the algorithm's settings, the islands of each process, and the lock on the checkpoint.
    fn admit(&self, options: &Options) -> Result<(Settings, usize, Option<Lock>), Fault> {
        let refuse = |message| Err(Fault::usage(message));
        if self.is_spent {
            return refuse(message!(
                ranks_ended,
                "a search on these ranks has failed, which ended them; launch again"
            ));
        }
        if options.checkpoint.is_none() && (options.resume || options.checkpoint_every.is_some()) {
            return refuse(message!(
                needs_option,
                "[--resume] and [--checkpoint-every] need a file; name it with [--checkpoint]"
            ));
        }
        Knowledge::check(options)?;
        if options.exact && options.communities.is_none() {
            return refuse(message!(
                needs_option,
                "[--exact] needs a number of communities; give it with [--communities]"
            ));
        }
        if options.select.is_some() && options.communities.is_some() {
            return refuse(message!(
                conflicting_options,
                "[--select] and [--communities] both choose the solution; drop one"
            ));
        }
        if options.rank_timeout.is_some_and(|time| time < SHORTEST_PATIENCE) {
            return refuse(message!(
                bad_option_value,
                "[--rank-timeout] must be 2 seconds or more"
            ));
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
            return Err(Fault::checkpoint(message!(
                checkpoint_exists,
                "{file}: the file exists; go on from it with [--resume], or delete it",
                file = path.display()
            )));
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
