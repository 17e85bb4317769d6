//! The stages of a run. Every rank runs this one list, so their letters always match.
//!
//! A stage takes what the stages before it have made, as an `Option` that is `Some` on rank 0 alone. It
//! reaches the other ranks through the [`Crew`].

mod choice;
mod covers;
mod exact;
mod levels;
mod record;
mod recount;
mod search;
mod share;
mod shortfall;
mod steady;
mod summary;
mod trials;
mod zones;

use pcacd_island::Team;

use self::record::Draft;
use self::search::Found;
use super::crew::Crew;
use super::job::Job;
use super::lead::Lead;
use crate::answer::Answer;
use crate::error::Fault;

/// Gives rank 0 the answer. The names are those of `seconds.stages`; none may be `solve`, since users' copies
/// of hostfiles/slurm.sh take any such line for the whole search.
pub(super) fn run<'a>(
    crew: &mut Crew,
    first: Option<(Job<'a>, Lead<'a>)>,
) -> Result<Option<Answer>, Fault> {
    let (job, lead) = first.unzip();
    let job = &crew.stage("share", |crew| share::run(crew, job))?;
    Team::run(job.threads, job.at_once[0], || work(crew, job, lead))
}

fn work(crew: &mut Crew, job: &Job, mut lead: Option<Lead>) -> Result<Option<Answer>, Fault> {
    let planned = crew.stage("plan", |crew| search::plan(crew, job, lead.as_mut()))?;
    let mut found = crew.stage("search", |crew| search::run(crew, job, planned, lead))?;
    if let Some(exact) = job.exact {
        crew.stage("exact", |crew| exact::run(crew, job, exact, found.as_mut()))?;
    }
    if job.is_steady {
        crew.stage("steady", |crew| Ok(found.as_mut().map(|own| steady::run(crew, job, own))))?;
    }
    let mut draft = match job.steering.zoning {
        Some(zoning) => {
            crew.stage("zones", |crew| Ok(found.map(|own| zones::run(crew, job, zoning, own))))?
        }
        None => appraise(crew, job, found)?,
    };
    crew.stage("summary", |crew| Ok(draft.as_mut().map(|own| summary::run(crew, job, own))))?;
    crew.stage("answer", |crew| draft.map(|draft| record::close(crew, draft)).transpose())
}

/// Chooses among communities, and finds their levels and how far they can be trusted.
fn appraise<'a>(
    crew: &mut Crew,
    job: &Job,
    mut found: Option<Found<'a>>,
) -> Result<Option<Draft<'a>>, Fault> {
    crew.stage("recount", |crew| Ok(found.as_mut().map(|own| recount::run(crew, job, own))))?;
    let chosen = crew.stage("choice", |crew| Ok(found.map(|own| choice::run(crew, job, own))))?;
    let mut draft =
        crew.stage("record", |crew| Ok(chosen.map(|own| record::open(crew, job, own))))?;
    crew.stage("levels", |crew| {
        Team::run(job.threads, job.at_once[1], || levels::run(crew, job, draft.as_mut()))
    })?;
    crew.stage("trials", |crew| {
        Team::run(job.threads, job.at_once[1], || trials::run(crew, job, draft.as_mut()))
    })?;
    if job.has_covers {
        crew.stage("covers", |crew| covers::run(crew, job, draft.as_mut()))?;
    }
    Ok(draft)
}
