//! Finds each solution's cover: the further communities of its nodes.

use std::borrow::Cow;
use std::sync::OnceLock;

use pcacd_core::{Cover, CoverFinder, Halt, Partition, by_halving_strides, parallel, phrase};
use pcacd_io::counted;

use super::super::checkpoint::{Tasks, deal_and_keep};
use super::super::control::Event;
use super::super::crew::{Crew, Due, cause};
use super::super::job::Job;
use super::record::Draft;
use super::shortfall::because;
use crate::error::Fault;

/// A solution that a stop leaves without one has its partition for a cover.
pub(super) fn run(crew: &mut Crew, job: &Job, mut draft: Option<&mut Draft>) -> Result<(), Fault> {
    let mut order = Vec::new();
    let tasks = draft.as_deref_mut().map(|Draft { lead, record, front, .. }| {
        lead.watcher.tell(Event::Covering);
        order = by_halving_strides(0..front.solutions().len(), record.chosen);
        let task = |&id: &usize| (Cow::Borrowed(&front.solutions()[id].partition), 1);
        let list = order.iter().map(task).collect();
        Tasks { lead, stage: "covers", list, context: 0 }
    });
    // The islands of a process share it, and a rank without tasks never makes it.
    let finder = OnceLock::new();
    let cover = |partition: &Cow<Partition>, halt: &Halt| {
        let finder = (!halt.is_due())
            .then(|| finder.get_or_init(|| CoverFinder::new(&job.graph, &job.preset, halt)))?;
        parallel::with_room(|| finder.as_ref()?.cover(partition, halt))
    };
    let covers = deal_and_keep(crew, job, tasks, Due::Gracefully(job.limits.whole), cover)?;

    let Some(Draft { lead, record, front, further, is_cut_short, .. }) = draft else {
        return Ok(());
    };
    if let Some(cause) = cause(&covers) {
        let what = phrase!(
            "no overlaps were sought in {skipped} of {all}{chosen}; such a solution has no shared nodes",
            skipped = covers.iter().filter(|cover| cover.is_err()).count(),
            all = counted(covers.len(), "solution"),
            chosen = if covers[0].is_ok() { "" } else { ", the chosen one among them" }
        );
        lead.warn(because(cause, what));
        *is_cut_short = true;
    }
    further.resize(order.len(), Vec::new());
    for (id, cover) in order.into_iter().zip(covers) {
        let (entry, (memberships, modularity)) = (&mut record.solutions[id], cover.ok().unzip());
        further[id] = memberships.unwrap_or_default();
        let of_partition = || match job.graph.kind().is_plain() {
            true => entry.modularity,
            false => Cover::extending(&front.solutions()[id].partition, &[])
                .extended_modularity(&job.graph),
        };
        entry.extended_modularity = Some(modularity.unwrap_or_else(of_partition));
        entry.shared_nodes = Some(further[id].chunk_by(|a, b| a.node == b.node).count());
    }
    Ok(())
}
