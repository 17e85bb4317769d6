//! From a network to an answer: check, share, search, choose, record.

mod checkpoint;
mod control;
mod job;
mod launch;

use std::thread;
use std::time::Instant;

use pcacd_core::Truth;
use pcacd_io::{GroupOptions, Groups, Network};
use pcacd_island::Islands;
use serde_json::json;

use self::checkpoint::Attendant;
use self::control::Watcher;
pub use self::control::{Control, Event};
pub use self::launch::launch;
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
    let options = &checkpoint::inherit(options, control.ranks.is_some());
    let (settings, count) = control.admit(options)?;
    let Control { ranks, is_spent, interrupt, watcher } = control;
    let clock = Instant::now();
    let truth = known_groups(network, options, watcher)?;
    let reading = network.read_time() + clock.elapsed();

    watcher.tell(Event::Started);
    let clock = Instant::now();
    *is_spent = ranks.is_some();
    let mut threads = Islands::threads(count).stopped_by(interrupt.clone());
    let islands = ranks.as_deref_mut().unwrap_or(&mut threads);
    let mut attendant = Attendant::new(watcher);
    let (outcome, settings) =
        job::lead(network.graph(), options, settings, islands, &mut attendant)?;
    let (checkpoint_failure, gathered) = (attendant.failure, Instant::now());
    *is_spent = false;

    let front = outcome.front;
    let choice = Choice::new(options, network.graph(), &front);
    choice.note.iter().for_each(|note| watcher.note(note));
    let run = Run {
        algorithm: options.algorithm.name().into(),
        seed: options.seed,
        islands: count,
        transport: islands.transport().into(),
        generations: outcome.generations,
        stop: outcome.stop,
        objectives: front.objectives(),
        version: env!("CARGO_PKG_VERSION").into(),
        input: network.input(),
        options: repeating(options, &settings),
    };
    let mut record = Record::new(network, &front, choice.id, run);
    (record.reason, record.explanation) = (choice.reason, choice.explanation);
    record.clear_communities = choice.clear;
    (record.convergence, record.islands) = (outcome.convergence, outcome.islands);
    record.seconds.read = reading.as_secs_f64();
    record.seconds.solve = clock.elapsed().as_secs_f64();
    record.seconds.critical_path = (outcome.critical_path + gathered.elapsed()).as_secs_f64();
    tracing::debug!(solutions = front.solutions().len(), record.seconds.solve, "solved");

    let mut answer = Answer::new(record, front, network, !options.no_report, checkpoint_failure);
    truth.iter().for_each(|truth| answer.compare(truth));
    Ok(answer)
}

impl Control<'_> {
    /// Fails if [`solve_with`] would refuse these options whatever the network, which may take long to read.
    pub fn check(&self, options: &Options) -> Result<(), Error> {
        self.admit(options).map(drop)
    }

    /// Gives the algorithm's settings and the number of islands.
    fn admit(&self, options: &Options) -> Result<(Settings, usize), Error> {
        let refuse = |text: &str| Err(Error::Usage(text.into()));
        if self.is_spent {
            return refuse("a search on these ranks has failed, which ended them; launch again");
        }
        if options.checkpoint.is_none() && (options.resume || options.checkpoint_every.is_some()) {
            return refuse(
                "--resume and --checkpoint-every need a file; name it with --checkpoint",
            );
        }
        if options.truth.is_none() && options.truth_column.is_some() {
            return refuse("--truth-column needs a file; name it with --truth");
        }
        if options.select.is_some() && options.communities.is_some() {
            return refuse("--select and --communities both choose the solution; drop one");
        }
        let settings = options.settings()?;
        let count = island_count(options, &settings, self.ranks.as_deref().map(Islands::count))?;
        if let Some(path) =
            options.checkpoint.as_ref().filter(|path| path.exists() && !options.resume)
        {
            let text = format!(
                "{}: the file exists; go on from it with --resume, or delete it",
                path.display()
            );
            return Err(pcacd_island::Error::Checkpoint(text).into());
        }
        Ok((settings, count))
    }
}

fn island_count(
    options: &Options,
    settings: &Settings,
    ranks: Option<usize>,
) -> Result<usize, Error> {
    const MOST: usize = 1_000_000;
    let most = settings.most_islands();
    let count = match (ranks, options.islands) {
        (Some(ranks), Some(asked)) if ranks != asked => {
            return Err(Error::Usage(format!(
                "--islands {asked} does not match the launcher's {ranks} ranks; \
                 each rank is an island, so drop --islands"
            )));
        }
        (Some(count), _) | (None, Some(count)) => count,
        (None, None) if !settings.is_parallel() => 1,
        (None, None) => thread::available_parallelism().map_or(1, usize::from).min(most),
    };
    if !(1..=MOST).contains(&count) {
        return Err(Error::Usage(format!("--islands must be from 1 to {MOST}, not {count}")));
    }
    if count > most {
        return Err(Error::Usage(format!(
            "{count} islands are more than the {most} subproblems; use fewer islands or a larger --population"
        )));
    }
    Ok(count)
}

fn known_groups(
    network: &Network,
    options: &Options,
    watcher: &mut Watcher,
) -> Result<Option<Truth>, Error> {
    let Some(source) = &options.truth else { return Ok(None) };
    let mut reading = GroupOptions::default();
    (reading.column, reading.column_flag) = (options.truth_column.clone(), "--truth-column");
    let groups = Groups::from_source(source, network, &reading)?;
    groups.notes().iter().for_each(|note| watcher.note(note));
    Ok(Some(groups.truth()))
}

/// The options as `result.json` holds them, with what the algorithm chose filled in.
fn repeating(options: &Options, settings: &Settings) -> Options {
    let mut fields = json!(options);
    settings.fields().into_iter().for_each(|(name, value)| fields[name] = value);
    serde_json::from_value(fields).unwrap_or_else(|_| options.clone())
}
