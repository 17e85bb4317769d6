//! Measures every solution again, from the graph and its partition alone. The searches keep their figures by
//! increments and take them from each other, and nothing that is reported rests on that.

use std::borrow::Cow;
use std::sync::LazyLock;

use pcacd_core::{Partition, Recount, by_halving_strides, phrase};
use pcacd_io::counted;

use super::super::crew::{Crew, Due, cause};
use super::super::job::Job;
use super::search::Found;
use super::shortfall::because;
use crate::error::Fault;

/// A solution that a stop leaves uncounted is dropped.
pub(super) fn run(crew: &mut Crew, job: &Job, found: Option<&mut Found>) -> Result<(), Fault> {
    let mut order = Vec::new();
    // Each task says whether the answer can do without it.
    let tasks = found.as_deref().map(|Found { outcome, exact, .. }| {
        let solutions = outcome.front.solutions();
        order = by_halving_strides(0..solutions.len(), outcome.front.highest_modularity());
        let all = order.iter().enumerate().map(|(place, &id)| (&solutions[id], place > 0));
        let all = all.chain(exact.iter().map(|own| (own, false)));
        all.map(|(own, is_spare)| (Cow::Borrowed(&own.partition), is_spare)).collect()
    });
    let recount = LazyLock::new(|| Recount::new(&job.graph));
    let due = Due::Gracefully(job.limits.whole);
    let dealt = crew.deal(tasks, due, |(partition, is_spare): &(Cow<Partition>, bool), halt| {
        (!is_spare || !halt.is_due()).then(|| recount.objectives(partition))
    })?;

    let Some(Found { lead, outcome, exact, .. }) = found else { return Ok(()) };
    let (thinned, mut dealt) =
        (outcome.thinned.max(cause(&dealt)), dealt.into_iter().map(Result::ok));
    let mut objectives = vec![None; order.len()];
    order.into_iter().zip(dealt.by_ref()).for_each(|(id, own)| objectives[id] = own);
    let mut wrong = outcome.front.correct(&objectives);
    if let Some((exact, objectives)) = exact.as_mut().zip(dealt.next().flatten()) {
        wrong += usize::from(exact.correct(outcome.front.objectives(), objectives));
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
