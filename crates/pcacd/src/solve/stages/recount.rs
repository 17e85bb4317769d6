//! Measures every solution again, from the graph and its partition alone. The searches keep their figures by
//! increments and take them from each other, and nothing that is reported rests on that.

use std::borrow::Cow;

use pcacd_core::{Cuts, Partition, by_halving_strides, parallel, phrase};
use pcacd_io::counted;

use super::super::crew::{Crew, Due, cause};
use super::super::job::Job;
use super::search::Found;
use super::shortfall::because;
use crate::error::Fault;

/// A solution that a stop leaves uncounted is dropped.
pub(super) fn run(crew: &mut Crew, job: &Job, found: Option<&mut Found>) -> Result<(), Fault> {
    let (mut order, mut lengths) = (Vec::new(), Vec::new());
    // Each task says whether the answer can do without it.
    let tasks = found.as_deref().map(|Found { outcome, demanded, .. }| {
        let solutions = outcome.front.solutions();
        order = by_halving_strides(0..solutions.len(), outcome.front.highest_modularity());
        // Other kinds of network gain nothing from company, and would notice a stop later.
        let width = if job.graph.kind().is_plain() { Cuts::WIDTH } else { 1 };
        let parts = order.chunks(order.len().div_ceil(crew.islands.count()).min(width));
        let partitions = |ids: &[usize]| {
            Vec::from_iter(ids.iter().map(|&id| Cow::Borrowed(&solutions[id].partition)))
        };
        let all = parts.enumerate().map(|(place, ids)| (partitions(ids), place > 0));
        let all =
            all.chain(demanded.iter().map(|own| (vec![Cow::Borrowed(&own.partition)], false)));
        all.inspect(|task| lengths.push(task.0.len())).collect()
    });
    let due = Due::Gracefully(job.limits.whole);
    let dealt =
        crew.deal(tasks, due, |(partitions, is_spare): &(Vec<Cow<Partition>>, bool), halt| {
            let partitions = Vec::from_iter(partitions.iter().map(|own| &**own));
            parallel::with_room(|| {
                (!is_spare || !halt.is_due()).then(|| Cuts::objectives(&job.graph, &partitions))
            })
        })?;

    let Some(Found { lead, outcome, demanded, .. }) = found else { return Ok(()) };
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
    Ok(())
}
