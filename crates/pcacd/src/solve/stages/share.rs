//! Rank 0 sends the job, with the graph, to the other ranks.

use pcacd_core::message;
use pcacd_island::Launcher;

use super::super::crew::Crew;
use super::super::job::{Command, Job};
use super::super::memory;
use crate::error::Fault;

pub(super) fn run<'a>(crew: &mut Crew, own: Option<Job<'a>>) -> Result<Job<'a>, Fault> {
    if let Some(job) = own {
        crew.islands.share(&job)?;
        return Ok(job);
    }
    let job: Job = crew.islands.receive()?;
    // It may have waited for as long as rank 0 took to read.
    crew.clock.restart();
    crew.islands.arrange(job.threads, job.rank_timeout);
    compare(&Command::own(), &job.command)?;
    memory::check(&job, crew.islands.processes())?;
    Ok(job)
}

/// A rank that was asked for something else than rank 0 would end with success, and without having done it. Where
/// it may be one task of a farm, whose caller would never know, that is an error.
fn compare(own: &Command, first: &Command) -> Result<(), Fault> {
    let has_others = !own.arguments.is_empty() && own.arguments != first.arguments;
    let is_elsewhere = own.place.0 == first.place.0 && own.place.1 != first.place.1;
    let is_solve = own.arguments.iter().any(|word| word == "solve");
    if is_solve
        && (has_others || is_elsewhere)
        && Launcher::detect().is_some_and(Launcher::is_nested)
    {
        return Err(Fault::launch(message!(
            task_farm,
            "another program started it with other arguments or in another folder than rank 0, but under one \
             launcher all share one search; for separate runs, add [--alone]"
        )));
    } else if has_others {
        tracing::warn!(
            "a rank was started with other arguments than rank 0, and works on rank 0's search; \
             for separate runs, add --alone"
        );
    }
    Ok(())
}
