//! Deals out the tasks of a stage that no earlier run has finished, and keeps their results.

use std::sync::OnceLock;
use std::time::Instant;

use pcacd_core::Halt;
use pcacd_island::SHORTEST_LEG;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::super::crew::{Crew, Dealt, Due, cause};
use super::super::job::Job;
use super::super::lead::Lead;
use crate::error::Fault;

/// What rank 0 brings to [`deal_and_keep`].
pub(in super::super) struct Tasks<'a, 'b, T> {
    pub(in super::super) lead: &'a mut Lead<'b>,
    pub(in super::super) stage: &'static str,
    /// Each must say all that its result depends on, beside the checkpoint's identity and the `context`. With it
    /// comes its cost, in any unit.
    pub(in super::super) list: Vec<(T, usize)>,
    /// A [key](super::Keeper::key).
    pub(in super::super) context: u64,
}

/// [`Crew::deal`] in rounds. Once a checkpoint is due no further task starts, and the round's results are saved.
pub(in super::super) fn deal_and_keep<T, R>(
    crew: &mut Crew,
    job: &Job,
    mut own: Option<Tasks<T>>,
    due: Due,
    work: impl Fn(&T, &Halt) -> Option<R> + Sync,
) -> Result<Dealt<R>, Fault>
where
    T: Clone + Serialize + DeserializeOwned + Sync,
    R: Serialize + DeserializeOwned,
{
    let (mut keys, mut results) = (Vec::new(), Dealt::new());
    if let Some(Tasks { lead: Lead { keeper, .. }, stage, list, context }) = &own {
        keys =
            list.iter().map(|(task, _)| keeper.key(&(context, task))).collect::<Result<_, _>>()?;
        results.extend(keys.iter().map(|&key| keeper.journal.get(stage, key).ok_or(None)));
    }
    // After a stop the front is unfinished, and the next run will have other tasks.
    let is_kept = crew.stop.is_none();
    let every = job.course.checkpoint_every.map(|every| every.max(SHORTEST_LEG));
    loop {
        let open = Vec::from_iter((0..results.len()).filter(|&task| results[task].is_err()));
        if crew.agree(own.as_ref().map(|_| open.is_empty() || cause(&results).is_some()))? {
            return Ok(results);
        }
        let tasks =
            own.as_ref().map(|own| open.iter().map(|&task| own.list[task].clone()).collect());
        // The round counts from its first task, so that it finishes one however long the dealing takes.
        let began = OnceLock::new();
        let is_open =
            || every.is_none_or(|every| began.get_or_init(Instant::now).elapsed() < every);
        let dealt = crew.deal(tasks, due, |task, halt| is_open().then(|| work(task, halt))?)?;

        let Some(Tasks { lead: Lead { keeper, watcher, .. }, stage, .. }) = &mut own else {
            continue;
        };
        for (task, result) in open.into_iter().zip(dealt) {
            if let Some(result) = result.as_ref().ok().filter(|_| is_kept) {
                keeper.enter(stage, &keys, task, result)?;
            }
            results[task] = result;
        }
        if !is_open() {
            keeper.flush(watcher);
        }
    }
}
