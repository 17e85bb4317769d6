//! A search as rank 0 shares it, and each rank's part in it.

use std::env;
use std::ffi::OsString;
use std::time::{Duration, Instant};

use pcacd_core::{Algorithm, Graph, Halt, Solution, Steering, Ties, message};
use pcacd_island::{Error, Islands, Outcome, Plan, Stop};
use serde::{Deserialize, Serialize};

use super::checkpoint::Attendant;
use super::control::{Event, halt};
use super::{checks, resources};
use crate::error::Fault;
use crate::options::{Options, Settings, Task};

const CHECKPOINT_EVERY: Duration = Duration::from_secs(60);

#[derive(Serialize, Deserialize)]
struct Job {
    settings: Settings,
    steering: Steering,
    /// Whether a search for an exact count follows, on the same graph.
    has_sequel: bool,
    plan: Plan,
    threads: usize,
    patience: Option<Duration>,
    /// Those that rank 0 was started with.
    arguments: Vec<OsString>,
}

fn arguments() -> Vec<OsString> {
    env::args_os().skip(1).collect()
}

impl Job {
    /// The time that it took to prepare the algorithm counts against the limit.
    fn remaining(&self, started: Instant) -> Plan {
        let mut plan = self.plan.clone();
        plan.time_limit = plan.time_limit.map(|limit| limit.saturating_sub(started.elapsed()));
        plan
    }
}

/// What the searches of a run have found.
pub(super) struct Found {
    pub(super) outcome: Outcome,
    /// With what the algorithm chose.
    pub(super) settings: Settings,
    /// The solution with the exact count, and the resolution at which it was sought.
    pub(super) exact: Option<(Solution, f64)>,
}

/// Runs the search on all the islands, and then that for an exact count. The two share a time limit.
pub(super) fn lead(
    graph: &Graph,
    options: &Options,
    (settings, steering): (Settings, &Steering),
    islands: &mut Islands,
    attendant: &mut Attendant,
) -> Result<Found, Fault> {
    let mut plan = Plan::default();
    plan.generations = options.generations;
    plan.time_limit = options.time_limit.map(|limit| limit / (1 + u32::from(options.exact)));
    plan.migration = options.migration.unwrap_or_default();
    plan.checkpoint_every =
        options.checkpoint.as_ref().map(|_| options.checkpoint_every.unwrap_or(CHECKPOINT_EVERY));
    let mut job = Job {
        settings,
        steering: steering.clone(),
        has_sequel: options.exact,
        plan,
        threads: islands.count() / islands.processes(),
        patience: options.rank_timeout,
        arguments: arguments(),
    };
    let started = Instant::now();
    islands.share(&(&job, graph))?;
    let (mut outcome, settings) =
        Part { job: &job, islands, started }.lead(graph, options, attendant)?;
    let Some(count) = options.exact_count() else {
        return Ok(Found { outcome, settings, exact: None });
    };

    attendant.watcher.tell(Event::Counting);
    let usual = graph.ties().and_then(Ties::density).unwrap_or(1.0);
    let resolution = options.single_resolution().unwrap_or(usual);
    job.settings = job.settings.pool_at(resolution);
    job.steering = steering.held_to(count, &outcome.front, resolution);
    job.plan.time_limit = options.time_limit.map(|limit| limit.saturating_sub(started.elapsed()));
    (job.has_sequel, job.plan.checkpoint_every) = (false, None);
    let alone = &mut Islands::threads(1).stopped_by(islands.interrupt().clone());
    let islands = if islands.silence().is_some() { alone } else { islands };
    let started = Instant::now();
    islands.share(&job)?;
    let (sequel, _) = Part { job: &job, islands, started }.lead(graph, options, attendant)?;
    if outcome.stop <= Stop::TimeLimit && sequel.stop > Stop::Converged {
        outcome.stop = sequel.stop;
    }
    let best = sequel.front.solutions()[sequel.front.best_at(resolution)].clone();
    Ok(Found { outcome, settings, exact: Some((best, resolution)) })
}

/// All that a rank other than 0 does for one search.
pub(crate) fn assist(islands: &mut Islands) -> Result<(), Fault> {
    let (mut job, graph): (Job, Graph) = islands.receive()?;
    islands.arrange(job.threads, job.patience);
    if ![Vec::new(), job.arguments.clone()].contains(&arguments()) {
        tracing::warn!(
            "a rank was started with other arguments than rank 0, and works on rank 0's search; \
             for separate runs leave MPI out, as with srun --mpi=none"
        );
    }
    resources::check_memory(&graph, &job.settings, islands)?;
    loop {
        let part = Part { job: &job, islands, started: Instant::now() };
        job.settings.prepare(&graph, &job.steering, part.halt(), part)?;
        if !job.has_sequel {
            return Ok(checks::assist(&graph, islands)?);
        }
        job = islands.receive()?;
    }
}

struct Part<'a> {
    job: &'a Job,
    islands: &'a mut Islands,
    started: Instant,
}

impl Part<'_> {
    fn halt(&self) -> Halt {
        halt(self.islands, self.job.plan.time_limit, self.started)
    }

    /// Gives the outcome with the settings that the algorithm chose.
    fn lead(
        self,
        graph: &Graph,
        options: &Options,
        attendant: &mut Attendant,
    ) -> Result<(Outcome, Settings), Fault> {
        let (job, halt) = (self.job, self.halt());
        job.settings.prepare(
            graph,
            &job.steering,
            halt,
            Lead { part: self, graph, options, attendant },
        )
    }
}

struct Lead<'a, 'b, 'c> {
    part: Part<'a>,
    graph: &'a Graph,
    options: &'a Options,
    attendant: &'a mut Attendant<'b, 'c>,
}

impl Task for Lead<'_, '_, '_> {
    type Output = (Outcome, Settings);

    fn run(self, algorithm: &impl Algorithm, settings: Settings) -> Result<Self::Output, Fault> {
        let Self { part: Part { job, islands, started }, graph, options, attendant } = self;
        let (count, is_sequel) = (islands.count(), options.exact && !job.has_sequel);
        if let idle @ 1.. = count.saturating_sub(algorithm.subproblems())
            && !algorithm.is_independent()
            && !is_sequel
        {
            let note = message!(
                idle_islands,
                "{idle} of the {count} islands idle; a larger [--population] would use them",
                idle,
                count
            );
            attendant.watcher.say(Event::Note, &note);
        }
        // A later run would choose otherwise, and nothing has been bred that a checkpoint could save.
        if !settings.is_open() && !is_sequel {
            attendant.keep(graph, options, &settings, &job.steering, count)?;
        }
        match (islands.solve(algorithm, &job.remaining(started), attendant), islands.silence()) {
            // The error holds only its text.
            (Err(Error::Silent(_)), Some(silence)) => Err(Fault::silence(silence)),
            (outcome, _) => Ok((outcome?, settings)),
        }
    }
}

impl Task for Part<'_> {
    type Output = ();

    fn run(self, algorithm: &impl Algorithm, _: Settings) -> Result<(), Fault> {
        Ok(self.islands.assist(algorithm, &self.job.remaining(self.started))?)
    }
}
