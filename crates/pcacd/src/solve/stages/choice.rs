//! Rates the front's solutions, and chooses one.

use pcacd_core::{Appraisal, Ties, phrase};
use pcacd_island::Outcome;

use super::super::control::Event;
use super::super::crew::{Crew, cause};
use super::super::job::Job;
use super::search::Found;
use super::shortfall::because;
use crate::answer::Choice;

pub(super) struct Chosen<'a> {
    pub(super) found: Found<'a>,
    pub(super) choice: Choice,
    /// By solution, the resolution that stands for it, and its stability there unless a stop came first.
    pub(super) resolutions: Vec<f64>,
    pub(super) stabilities: Vec<f64>,
    /// Whether groups have gaps between them, if the front can tell.
    pub(super) has_gaps: Option<bool>,
}

pub(super) fn run<'a>(crew: &mut Crew, job: &Job, mut found: Found<'a>) -> Chosen<'a> {
    let (graph, strays) = (&*job.graph, job.steering.strays());
    let Found { lead, outcome: Outcome { front, .. }, settings, demanded, .. } = &mut found;
    lead.watcher.tell(Event::Choosing);
    let demanded = demanded.take().map(|own| front.admit(own));
    let couplings = graph.ties().filter(|ties| ties.is_sweep()).map(Ties::coupling);
    let mut resolutions = front.typical_resolutions(couplings.or(settings.resolution()));
    // A solution stands for the listed resolution that it was searched at.
    for &listed in lead.options.resolutions.iter().filter(|_| couplings.is_none()) {
        resolutions[front.best_at(listed)] = listed;
    }
    let dealt = crew.keep(job, &[&*front], |front, halt| {
        front.review((graph, strays), &resolutions, settings.ladder(), halt)
    });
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
    Chosen { found, choice, resolutions, stabilities, has_gaps }
}
