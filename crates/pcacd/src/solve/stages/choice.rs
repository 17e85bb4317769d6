//! The islands rate the front's solutions, and rank 0 chooses one.

use pcacd_core::{Appraisal, Review, Ties, parallel, phrase};

use super::super::control::Event;
use super::super::crew::{Crew, Due, cause};
use super::super::job::Job;
use super::search::Found;
use super::shortfall::because;
use crate::answer::Choice;
use crate::error::Fault;

pub(super) struct Chosen<'a> {
    pub(super) found: Found<'a>,
    pub(super) choice: Choice,
    /// By solution, the resolution that stands for it, and its stability there unless a stop came first.
    pub(super) resolutions: Vec<f64>,
    pub(super) stabilities: Vec<f64>,
    /// Whether groups have gaps between them, if the front can tell.
    pub(super) has_gaps: Option<bool>,
}

pub(super) fn run<'a>(
    crew: &mut Crew,
    job: &Job,
    mut found: Option<Found<'a>>,
) -> Result<Option<Chosen<'a>>, Fault> {
    let (graph, strays) = (&*job.graph, job.steering.strays());
    let demanded =
        found.as_mut().and_then(|own| Some(own.outcome.front.admit(own.demanded.take()?)));
    let resolutions = found.as_mut().map(|Found { lead, outcome, settings, .. }| {
        lead.watcher.tell(Event::Choosing);
        let couplings = graph.ties().filter(|ties| ties.is_sweep()).map(Ties::coupling);
        let mut typical = outcome.front.typical_resolutions(couplings.or(settings.resolution()));
        // A solution stands for the listed resolution that it was searched at.
        for &listed in lead.options.resolutions.iter().filter(|_| couplings.is_none()) {
            typical[outcome.front.best_at(listed)] = listed;
        }
        typical
    });
    let reviews = found.as_ref().zip(resolutions.as_ref()).map(|(found, resolutions)| {
        found.outcome.front.reviews(resolutions, found.settings.ladder(), crew.islands.count())
    });
    let due = Due::Gracefully(job.limits.whole);
    let dealt = crew.deal(reviews, due, |review: &Review, halt| {
        parallel::with_room(|| review.run(graph, strays, halt))
    })?;

    let Some((mut found, resolutions)) = found.zip(resolutions) else { return Ok(None) };
    let cause = cause(&dealt);
    if let Some(cause) = cause {
        found.outcome.stop = found.outcome.stop.max(cause);
        found
            .lead
            .warn(because(cause, phrase!("the solutions were not rated for stability and fit")));
    }
    let (front, ratings) =
        (&found.outcome.front, Vec::from_iter(dealt.into_iter().flatten().flatten()));
    let appraisal =
        cause.is_none().then(|| Appraisal::new(front, (graph, strays), &resolutions, &ratings));
    let mut choice = match (demanded, job.exact) {
        (Some(id), Some(wanted)) => Choice::exact(graph, &job.steering, (front, id), wanted),
        (Some(id), None) => Choice::steady(id),
        (None, _) => {
            Choice::new(found.lead.options, graph, &job.steering, front, appraisal.as_ref())
        }
    };
    // A limit on size makes communities last, whatever the network.
    let ladder = found.settings.ladder().filter(|_| job.steering.sizes.are_open());
    let has_gaps = ladder.and(appraisal.as_ref()).map(|own| own.has_gaps(graph, strays));
    let stabilities = appraisal.map(|own| own.stabilities).unwrap_or_default();
    choice.notes.drain(..).for_each(|note| found.lead.note(note));
    Ok(Some(Chosen { found, choice, resolutions, stabilities, has_gaps }))
}
