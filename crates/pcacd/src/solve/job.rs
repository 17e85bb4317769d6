//! A search as rank 0 shares it, and each rank's part in it.

use std::time::{Duration, Instant};

use pcacd_core::{Algorithm, Graph};
use pcacd_island::{Error, Islands, Outcome, Plan};
use serde::{Deserialize, Serialize};

use super::checkpoint::Attendant;
use super::checks;
use crate::options::{Options, Settings, Task};

const CHECKPOINT_EVERY: Duration = Duration::from_secs(60);

#[derive(Serialize, Deserialize)]
struct Job {
    settings: Settings,
    plan: Plan,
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
            attendant.keep(graph, options, &settings, count)?;
            Ok((islands.solve(algorithm, &job.remaining(started), attendant)?, settings))
        }
    }

    let mut plan = Plan::default();
    plan.generations = options.generations;
    plan.time_limit = options.time_limit;
    plan.migration = options.migration.unwrap_or_default();
    plan.checkpoint_every =
        options.checkpoint.as_ref().map(|_| options.checkpoint_every.unwrap_or(CHECKPOINT_EVERY));
    let (job, started) = (&Job { settings, plan }, Instant::now());
    islands.share(&(job, graph))?;
    job.settings
        .prepare(graph, Lead { part: Part { job, islands, started }, graph, options, attendant })
}

/// All that a rank other than 0 does for one search.
pub(crate) fn assist(islands: &mut Islands) -> Result<(), Error> {
    let (job, graph): (Job, Graph) = islands.receive()?;
    job.settings.prepare(&graph, Part { job: &job, islands, started: Instant::now() })?;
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
