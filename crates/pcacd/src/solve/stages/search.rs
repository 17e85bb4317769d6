//! The search for the front: its plan, and its generations.

use pcacd_core::{Earlier, Solution, message};
use pcacd_island::Outcome;

use super::super::checkpoint::{Identity, Shelf};
use super::super::control::Event;
use super::super::crew::Crew;
use super::super::job::Job;
use super::super::lead::Lead;
use super::super::prepared::Prepared;
use crate::error::Fault;
use crate::options::Settings;

/// What the searches of a run have found.
pub(super) struct Found<'a> {
    pub(super) lead: Lead<'a>,
    pub(super) outcome: Outcome,
    /// With what the algorithm chose.
    pub(super) settings: Settings,
    /// The solution with the exact count, or the steady one, which is not yet on the front.
    pub(super) demanded: Option<Solution>,
    /// With `--steady`, the levels that it is one of.
    pub(super) earlier: Option<Earlier>,
}

/// The time that planning takes counts against the search's limit.
pub(super) fn plan<'a>(
    crew: &mut Crew,
    job: &'a Job,
    lead: Option<&mut Lead>,
) -> Result<Prepared<'a>, Fault> {
    let deadline = crew.clock.deadline(job.limits.search);
    Prepared::new(crew, job, lead, (&job.settings, &job.steering), deadline)
}

pub(super) fn run<'a>(
    crew: &mut Crew,
    job: &Job,
    search: Prepared,
    lead: Option<Lead<'a>>,
) -> Result<Option<Found<'a>>, Fault> {
    let Some(mut lead) = lead else { return search.run(crew, job, None).map(|_| None) };
    let (count, settings) = (crew.islands.count(), search.settings.clone());
    if let idle @ 1.. = search.idle_islands(count) {
        let note = message!(
            idle_islands,
            "{idle} of the {count} islands idle; a larger [--population] would use them",
            idle,
            count
        );
        lead.watcher.say(Event::Note, &note);
    }
    if let Some(path) = lead.options.checkpoint.as_ref().filter(|_| !search.is_provisional()) {
        let identity =
            Identity::new(lead.options.algorithm, &settings, &job.graph, &job.steering, count);
        let note = lead.keeper.open(path, &job.graph, &identity)?;
        if lead.options.resume {
            lead.watcher.say(Event::Note, &note);
        }
    }
    let outcome = search.run(crew, job, Some((&mut lead, Shelf::Main)))?;
    Ok(outcome.map(|outcome| Found { lead, outcome, settings, demanded: None, earlier: None }))
}
