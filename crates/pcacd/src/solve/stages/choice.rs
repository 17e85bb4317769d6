//! The islands rate the front's solutions, and rank 0 chooses one.

use pcacd_core::{Review, Ties};

use super::super::control::Event;
use super::super::crew::Crew;
use super::super::job::Job;
use super::search::Found;
use crate::answer::Choice;
use crate::error::Fault;

pub(super) struct Chosen<'a> {
    pub(super) found: Found<'a>,
    pub(super) choice: Choice,
    /// By solution, the resolution that stands for it, and its stability there.
    pub(super) resolutions: Vec<f64>,
    pub(super) stabilities: Vec<f64>,
}

pub(super) fn run<'a>(
    crew: &mut Crew,
    job: &Job,
    mut found: Option<Found<'a>>,
) -> Result<Option<Chosen<'a>>, Fault> {
    let graph = &*job.graph;
    let exact = found.as_mut().and_then(|own| Some(own.outcome.front.admit(own.exact.take()?)));
    let resolutions = found.as_mut().map(|Found { lead, outcome, settings, .. }| {
        lead.watcher.tell(Event::Choosing);
        let couplings = graph.ties().filter(|ties| ties.is_sweep()).map(Ties::coupling);
        outcome.front.typical_resolutions(couplings.or(settings.resolution()))
    });
    let reviews = found
        .as_ref()
        .zip(resolutions.as_ref())
        .map(|(found, resolutions)| found.outcome.front.reviews(resolutions, crew.islands.count()));
    let ratings = crew.deal(reviews, |review: &Review| review.run(graph))?;

    let Some((mut found, resolutions)) = found.zip(resolutions) else { return Ok(None) };
    let (front, ratings) = (&found.outcome.front, Vec::from_iter(ratings.into_iter().flatten()));
    let stabilities = front.stabilities(&resolutions, &ratings);
    let fit = || front.best_rated_fit(graph, &ratings).solution;
    let mut choice = match exact.zip(job.exact) {
        Some((id, (_, resolution))) => Choice::exact(front, id, resolution),
        None => Choice::new(found.lead.options, graph, &job.steering, front, &stabilities, fit),
    };
    choice.note.take().into_iter().for_each(|note| found.lead.note(note));
    Ok(Some(Chosen { found, choice, resolutions, stabilities }))
}
