//! The quick searches that show how far the answer can be trusted.

use pcacd_core::{Effort, Evidence, Finding, Message, Trials, message, phrase};
use pcacd_island::{Error, Stop};

use super::super::control::Event;
use super::super::crew::Crew;
use super::super::job::Job;
use super::record::Draft;
use crate::error::Fault;

pub(super) fn run(crew: &mut Crew, job: &Job, mut draft: Option<&mut Draft>) -> Result<(), Fault> {
    let own = draft.as_deref_mut().map(|draft| {
        draft.lead.watcher.tell(Event::Checking);
        // What has stopped the search stops the trials too, but a time limit leaves them a little more.
        let stop = draft.record.run.stop;
        let stop = (stop > Stop::TimeLimit || draft.record.provisional).then_some(stop);
        let stop = crew.islands.silence().map(|_| Stop::RankLost).or(stop);
        (list(job, draft), stop, crew.clock.left(job.limits.trials))
    });
    let (trials, stop, time) = crew.agree(own)?;
    let deadline = crew.islands.deadline(time);
    let run = |&index: &usize| {
        let found = stop.map_or_else(|| trials.run(index, &job.graph, &deadline.halt()), |_| None);
        found.ok_or_else(|| deadline.reason().max(stop))
    };
    let indices = Vec::from_iter(0..trials.count());
    let results = match crew.survivors().deal(&indices, run) {
        // The other ranks soon give up on rank 0 too, so it has no time to do their share.
        Err(Error::Silent(_)) if draft.is_some() => {
            indices.iter().map(|_| Err(Some(Stop::RankLost))).collect()
        }
        results => results?,
    };
    if let Some(draft) = draft {
        weigh(job, draft, &trials, results);
    }
    Ok(())
}

fn list(job: &Job, Draft { lead, record, front, resolutions, .. }: &mut Draft) -> Trials {
    let mut trials = Trials::new(&job.graph, &job.steering, &job.preset, lead.options.seed);
    match lead.options.effort {
        Some(Effort::Quick) => lead.note(message!(
            quick_effort,
            "with [--effort quick] the network is not tested against chance, no scale is called \
             robust, and confidence rests on each node's ties alone"
        )),
        _ => {
            let searched = record.run.options.resolution;
            trials.list_for(&job.graph, (front, record.chosen), resolutions, searched);
        }
    }
    trials
}

/// Records what the trials found. One that found nothing says what stopped it, on whichever rank.
fn weigh(
    job: &Job,
    draft: &mut Draft,
    trials: &Trials,
    results: Vec<Result<Finding, Option<Stop>>>,
) {
    let Draft { lead, record, front, confidence, .. } = draft;
    let cause = results.iter().filter_map(|result| *result.as_ref().err()?).max();
    let findings = Vec::from_iter(results.into_iter().map(Result::ok));
    let evidence = trials.evidence(&job.graph, front, record.chosen, &findings);
    if record.run.stop == Stop::RankLost {
        lead.warn(message!(
            rank_lost,
            "a rank fell silent, so the front has only the solutions that rank 0 held"
        ));
    }
    if record.provisional {
        lead.warn(message!(
            first_guesses,
            "the search was stopped before its first generation, so its solutions are first guesses \
             and may be little better than random; nothing was tested against chance; give it more time"
        ));
    } else if let Some(cause) = cause {
        lead.warn(shortfall(cause, &findings, &evidence));
    }
    record.chance = evidence.chance;
    record.clear_communities = evidence.chance.is_none_or(|chance| chance.is_beaten());
    let scales = evidence.scales.into_iter().filter(|_| !record.provisional);
    record.scales = scales.map(Into::into).collect();
    *confidence = evidence.confidence;
}

/// Says what is lost with the trials that were left undone. Its kind tells the `cause`.
fn shortfall(cause: Stop, findings: &[Option<Finding>], evidence: &Evidence) -> Message {
    let cause = match cause {
        Stop::RankLost => message!(checks_lost, "since a rank was lost"),
        Stop::TimeLimit => message!(checks_out_of_time, "to keep to the time limit"),
        // Users' copies of hostfiles/slurm.sh look for these words.
        _ => message!(checks_interrupted, "since the run was interrupted"),
    };
    let chance = match evidence.chance {
        None => phrase!("the network was not tested against chance"),
        Some(_) => phrase!("the test against chance may be rough"),
    };
    let confidence = match evidence.repeats {
        0 => phrase!("confidence rests on each node's ties alone"),
        _ => phrase!("confidence may be rough"),
    };
    phrase!(
        "{cause}, {skipped} of the {all} extra searches were skipped: {chance}, and {confidence}",
        cause,
        skipped = findings.iter().filter(|finding| finding.is_none()).count(),
        all = findings.len(),
        chance,
        confidence
    )
    .of_kind(cause.kind())
}
