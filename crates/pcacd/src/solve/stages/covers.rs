//! Finds each solution's cover: the further communities of its nodes.

use std::borrow::Cow;
use std::sync::LazyLock;

use pcacd_core::{CoverFinder, Partition};

use super::super::control::Event;
use super::super::crew::Crew;
use super::super::job::Job;
use super::record::Draft;
use crate::error::Fault;

pub(super) fn run(crew: &mut Crew, job: &Job, mut draft: Option<&mut Draft>) -> Result<(), Fault> {
    draft.iter_mut().for_each(|draft| draft.lead.watcher.tell(Event::Covering));
    let solutions = draft.as_deref().map(|draft| draft.front.solutions().iter());
    let partitions = solutions.map(|all| all.map(|own| Cow::Borrowed(&own.partition)).collect());
    // The islands of a process share it, and a rank without tasks never makes it.
    let finder = LazyLock::new(|| CoverFinder::new(&job.graph, &job.preset));
    let covers = crew.deal(partitions, |partition: &Cow<Partition>| finder.cover(partition))?;

    let Some(Draft { record, further, .. }) = draft else { return Ok(()) };
    for (entry, (memberships, modularity)) in record.solutions.iter_mut().zip(covers) {
        entry.extended_modularity = Some(modularity);
        entry.shared_nodes = Some(memberships.chunk_by(|a, b| a.node == b.node).count());
        further.push(memberships);
    }
    Ok(())
}
