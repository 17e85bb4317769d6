//! Measures every solution again, from the graph and its partition alone. The searches keep their figures by
//! increments and take them from each other, and nothing that is reported rests on that.

use std::borrow::Cow;
use std::sync::LazyLock;

use pcacd_core::{Partition, Recount};

use super::super::crew::Crew;
use super::super::job::Job;
use super::search::Found;
use crate::error::Fault;

pub(super) fn run(crew: &mut Crew, job: &Job, found: Option<&mut Found>) -> Result<(), Fault> {
    let partitions = found.as_deref().map(|Found { outcome, exact, .. }| {
        let all = outcome.front.solutions().iter().chain(exact);
        all.map(|own| Cow::Borrowed(&own.partition)).collect()
    });
    let recount = LazyLock::new(|| Recount::new(&job.graph));
    let counted =
        crew.deal(partitions, |partition: &Cow<Partition>| recount.objectives(partition))?;

    let Some(Found { outcome, exact, .. }) = found else { return Ok(()) };
    let mut counted = counted.into_iter();
    let mut wrong = outcome.front.correct(counted.by_ref());
    if let Some((exact, objectives)) = exact.as_mut().zip(counted.next()) {
        wrong += usize::from(exact.correct(outcome.front.objectives(), objectives));
    }
    debug_assert_eq!(wrong, 0, "the search miscounted");
    if wrong > 0 {
        tracing::warn!(
            "the search miscounted {wrong} of its solutions, which is a bug in pcacd; they are corrected"
        );
    }
    Ok(())
}
