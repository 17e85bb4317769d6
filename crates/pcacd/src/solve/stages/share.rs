//! Rank 0 sends the job, with the graph, to the other ranks.

use super::super::crew::Crew;
use super::super::job::{Job, arguments};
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
    let own = arguments();
    if !own.is_empty() && own != job.arguments {
        tracing::warn!(
            "a rank was started with other arguments than rank 0, and works on rank 0's search; \
             for separate runs leave MPI out, as with srun --mpi=none"
        );
    }
    memory::check(&job, crew.islands.processes())?;
    Ok(job)
}
