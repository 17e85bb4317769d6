//! The search for an exact number of communities: a pool that starts from the front.

use std::time::Duration;

use pcacd_island::Stop;

use super::super::checkpoint::Shelf;
use super::super::control::Event;
use super::super::crew::Crew;
use super::super::job::Job;
use super::super::prepared::Prepared;
use super::search::Found;
use crate::error::Fault;

pub(super) fn run(
    crew: &mut Crew,
    job: &Job,
    (count, resolution): (usize, f64),
    mut found: Option<&mut Found>,
) -> Result<(), Fault> {
    let own = found.as_deref_mut().map(|Found { lead, outcome, .. }| {
        lead.watcher.tell(Event::Counting);
        job.steering.held_to(&job.graph, count, &outcome.front, resolution)
    });
    let (steering, settings) = (crew.agree(own)?, job.settings.clone().pool_at(resolution));
    let deadline = crew.clock.deadline(job.limits.exact).after(crew.stop, Duration::ZERO);
    let mut lead = found.as_deref_mut().map(|found| &mut found.lead);
    let search = Prepared::new(crew, job, lead.as_deref_mut(), (&settings, &steering), deadline)?;

    let key =
        lead.as_ref().map(|lead| lead.keeper.key(&(&search.settings, &steering))).transpose()?;
    let shelf =
        key.filter(|_| crew.stop.is_none()).map_or(Shelf::None, |key| Shelf::Journal("exact", key));
    let second = search.run(crew, job, lead.map(|lead| (lead, shelf)))?;

    let Some((Found { outcome, demanded, .. }, second)) = found.zip(second) else { return Ok(()) };
    // The run ends for the first signal, or else for whatever cut this search short.
    if outcome.stop <= Stop::TimeLimit && second.stop > Stop::Converged {
        outcome.stop = second.stop;
    }
    *demanded = Some(second.front.solutions()[second.front.best_at(resolution)].clone());
    Ok(())
}
