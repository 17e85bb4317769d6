//! The search for an exact number of communities: a pool that starts from the front.

use pcacd_island::Stop;

use super::super::checkpoint::Keeper;
use super::super::control::{Event, Watcher};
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
        (job.steering.held_to(count, &outcome.front, resolution), crew.clock.left(job.limits.exact))
    });
    let (steering, time) = crew.agree(own)?;
    let (settings, deadline) =
        (job.settings.clone().pool_at(resolution), crew.islands.deadline(time));
    let search = Prepared::new(crew, job, &settings, &steering, &deadline)?;

    let mut course = job.course.clone();
    course.checkpoint_every = None;
    let mut watcher =
        found.as_deref_mut().map_or_else(Watcher::default, |own| own.lead.watcher.borrow());
    let second = search.run(crew.survivors(), &course, deadline, &mut Keeper::new(&mut watcher))?;
    drop(watcher);

    let Some((Found { outcome, exact, .. }, second)) = found.zip(second) else { return Ok(()) };
    // The run ends for the first signal, or else for whatever cut this search short.
    if outcome.stop <= Stop::TimeLimit && second.stop > Stop::Converged {
        outcome.stop = second.stop;
    }
    *exact = Some(second.front.solutions()[second.front.best_at(resolution)].clone());
    Ok(())
}
