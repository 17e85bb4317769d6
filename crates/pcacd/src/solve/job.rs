//! A search as rank 0 shares it, and each rank's part in it.

use std::env;
use std::ffi::OsString;
use std::time::{Duration, Instant};

use pcacd_core::{Algorithm, Graph};
use pcacd_island::{Error, Islands, Outcome, Plan};
use serde::{Deserialize, Serialize};

use super::checkpoint::Attendant;
use super::control::halt;
use super::{checks, resources};
use crate::options::{Options, Settings, Task};

const CHECKPOINT_EVERY: Duration = Duration::from_secs(60);

#[derive(Serialize, Deserialize)]
struct Job {
    settings: Settings,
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

/// Runs the search on all the islands, and returns it with the settings that the algorithm chose.
pub(crate) fn lead(
    graph: &Graph,
    options: &Options,
    settings: Settings,
    islands: &mut Islands,
    attendant: &mut Attendant,
) -> Result<(Outcome, Settings), Error> {
    struct Lead<'a, 'b, 'c> {
        part: Part<'a>,
        graph: &'a Graph,
        options: &'a Options,
        attendant: &'a mut Attendant<'b, 'c>,
    }

    impl Task for Lead<'_, '_, '_> {
        type Output = (Outcome, Settings);

        fn run(
            self,
            algorithm: &impl Algorithm,
            settings: Settings,
        ) -> Result<Self::Output, Error> {
            let Self { part: Part { job, islands, started }, graph, options, attendant } = self;
            let count = islands.count();
            if let idle @ 1.. = count.saturating_sub(algorithm.subproblems())
                && !algorithm.is_independent()
            {
                attendant.watcher.note(&format!(
                    "{idle} of the {count} islands idle; a larger --population would use them"
                ));
            }
            // A later run would choose otherwise, and nothing has been bred that a checkpoint could save.
            if !settings.is_open() {
                attendant.keep(graph, options, &settings, count)?;
            }
            Ok((islands.solve(algorithm, &job.remaining(started), attendant)?, settings))
        }
    }

    let mut plan = Plan::default();
    plan.generations = options.generations;
    plan.time_limit = options.time_limit;
    plan.migration = options.migration.unwrap_or_default();
    plan.checkpoint_every =
        options.checkpoint.as_ref().map(|_| options.checkpoint_every.unwrap_or(CHECKPOINT_EVERY));
    let (threads, patience) = (islands.count() / islands.processes(), options.rank_timeout);
    let (job, started) =
        (&Job { settings, plan, threads, patience, arguments: arguments() }, Instant::now());
    islands.share(&(job, graph))?;
    let halt = halt(islands, job.plan.time_limit, started);
    job.settings.prepare(
        graph,
        halt,
        Lead { part: Part { job, islands, started }, graph, options, attendant },
    )
}

/// All that a rank other than 0 does for one search.
pub(crate) fn assist(islands: &mut Islands) -> Result<(), Error> {
    let (job, graph): (Job, Graph) = islands.receive()?;
    islands.arrange(job.threads, job.patience);
    if ![Vec::new(), job.arguments.clone()].contains(&arguments()) {
        tracing::warn!(
            "a rank was started with other arguments than rank 0, and works on rank 0's search; \
             for separate runs leave MPI out, as with srun --mpi=none"
        );
    }
    resources::check_memory(&graph, &job.settings, islands)?;
    let started = Instant::now();
    let halt = halt(islands, job.plan.time_limit, started);
    job.settings.prepare(&graph, halt, Part { job: &job, islands, started })?;
    checks::assist(&graph, islands)
}

struct Part<'a> {
    job: &'a Job,
    islands: &'a mut Islands,
    started: Instant,
}

impl Task for Part<'_> {
    type Output = ();

    fn run(self, algorithm: &impl Algorithm, _: Settings) -> Result<(), Error> {
        self.islands.assist(algorithm, &self.job.remaining(self.started))
    }
}
