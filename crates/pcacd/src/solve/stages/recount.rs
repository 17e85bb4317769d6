//! Measures every solution again, from the graph and its partition alone. The searches keep their figures by
//! increments and take them from each other, and nothing that is reported rests on that.

use pcacd_core::{Cuts, by_halving_strides, phrase};
use pcacd_io::counted;

use super::super::crew::{Crew, cause};
use super::super::job::Job;
use super::search::Found;
use super::shortfall::because;

/// A solution that a stop leaves uncounted is dropped.
pub(super) fn run(crew: &mut Crew, job: &Job, Found { lead, outcome, demanded, .. }: &mut Found) {
    let solutions = outcome.front.solutions();
    let order = by_halving_strides(0..solutions.len(), outcome.front.highest_modularity());
    // Other kinds of network gain nothing from company, and would notice a stop later.
    let parts = order.chunks(if job.graph.kind().is_plain() { Cuts::WIDTH } else { 1 });
    let partitions = |ids: &[usize]| Vec::from_iter(ids.iter().map(|&id| &solutions[id].partition));
    // Each task says whether the answer can do without it.
    let mut tasks =
        Vec::from_iter((0..).zip(parts).map(|(place, ids)| (partitions(ids), place > 0)));
    tasks.extend(demanded.iter().map(|own| (vec![&own.partition], false)));
    let lengths = Vec::from_iter(tasks.iter().map(|task| task.0.len()));
    let dealt = crew.keep(job, &tasks, |(partitions, is_spare), halt| {
        (!is_spare || !halt.is_due()).then(|| Cuts::objectives(&job.graph, partitions))
    });

    let thinned = outcome.thinned.max(cause(&dealt));
    let mut dealt = dealt.into_iter().zip(lengths).flat_map(|(counted, length)| {
        (0..length).map(move |place| counted.as_ref().ok().map(|own| own[place]))
    });
    let mut objectives = vec![None; order.len()];
    order.into_iter().zip(dealt.by_ref()).for_each(|(id, own)| objectives[id] = own);
    let mut wrong = outcome.front.correct(&objectives);
    if let Some((own, objectives)) = demanded.as_mut().zip(dealt.next().flatten()) {
        wrong += usize::from(own.correct(outcome.front.objectives(), objectives));
    }
    if let Some(cause) = thinned {
        outcome.stop = outcome.stop.max(cause);
        let kept = counted(outcome.front.solutions().len(), "solution");
        lead.warn(because(
            cause,
            phrase!("the front has only {kept} of those that the search held", kept),
        ));
    }
    debug_assert_eq!(wrong, 0, "the search miscounted");
    if wrong > 0 {
        tracing::warn!(
            "the search miscounted {wrong} of its solutions, which is a bug in pcacd; they are corrected"
        );
    }
}
