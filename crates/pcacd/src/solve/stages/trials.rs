//! The quick searches that show how far the answer can be trusted.

use std::time::Duration;

use pcacd_core::{
    Effort, Evidence, Finding, Graph, Message, Scale, Trials, Verdict, message, phrase,
};
use pcacd_io::ScaleRecord;
use pcacd_island::{Stop, Team};

use super::super::checkpoint::{Tasks, deal_and_keep};
use super::super::control::Event;
use super::super::crew::{Crew, Dealt, Due, cause};
use super::super::job::Job;
use super::record::Draft;
use super::shortfall::because;
use crate::error::Fault;

/// Any smaller network may be dense.
const MATRIX_ROWS: usize = 20;

pub(super) fn run(crew: &mut Crew, job: &Job, mut draft: Option<&mut Draft>) -> Result<(), Fault> {
    let own = draft.as_deref_mut().map(|draft| {
        draft.lead.watcher.tell(Event::Checking);
        (list(job, draft), draft.record.provisional)
    });
    let (trials, is_provisional) = crew.agree(own)?;
    // First guesses are not worth testing.
    let due = Due::Strictly(if is_provisional { Some(Duration::ZERO) } else { job.limits.trials });
    let tasks = draft.as_deref_mut().map(|Draft { lead, .. }| {
        let (list, context) =
            (Vec::from_iter((0..).zip(trials.costs(&job.graph))), lead.keeper.key(&trials)?);
        Ok::<_, Fault>(Tasks { lead, stage: "trials", list, context })
    });
    let run = |&index: &usize, halt: &_| trials.run(index, &job.graph, halt);
    let results = deal_and_keep(crew, job, tasks.transpose()?, due, run)?;
    if let Some(draft) = draft {
        Team::lead(crew.layout(), || weigh(job, draft, &trials, results));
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
fn weigh(job: &Job, draft: &mut Draft, trials: &Trials, results: Dealt<Finding>) {
    let Draft { lead, record, front, has_gaps, confidence, is_cut_short, .. } = draft;
    let cause = cause(&results);
    *is_cut_short |= cause.is_some();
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
        lead.warn(because(cause, loss(&findings, &evidence)));
    }
    record.chance = evidence.chance;
    record.clear_communities = evidence.chance.is_none_or(|chance| chance.is_beaten());
    let verdict = Verdict::new(evidence.chance, *has_gaps);
    let scale = |scale: Scale| {
        let mut own = ScaleRecord::from(scale);
        let outlasts = || scale.outlasts_a_line(front, job.steering.strays());
        own.distinct = Some(verdict != Verdict::Gradual && outlasts());
        own
    };
    (record.verdict, record.scales) =
        (Some(verdict), evidence.scales.into_iter().map(scale).collect());
    if record.clear_communities && evidence.chance.is_some() && is_full_matrix(&job.graph) {
        lead.note(message!(
            unsuited_null,
            "so many pairs are tied that this looks like a full matrix of correlations or similarities, which the null \
             model of the test against chance does not suit: such a matrix can pass even if it is made of noise; \
             trust the verdict only if a matrix of your shuffled raw data gets another"
        ));
    }
    *confidence = evidence.confidence;
}

/// Whether a graph has weights on about half of its pairs or more, as the positive correlations of noise do. Those
/// constrain each other, and shuffled weights do not.
fn is_full_matrix(graph: &Graph) -> bool {
    let pairs = graph.nodes() * (graph.nodes() - 1) / 2;
    graph.nodes() >= MATRIX_ROWS && 5 * graph.edges() >= 2 * pairs && graph.has_varied_weights()
}

/// Says what is lost with the trials that were left undone.
fn loss(findings: &[Option<Finding>], evidence: &Evidence) -> Message {
    let chance = match evidence.chance {
        None => phrase!("the network was not tested against chance"),
        Some(_) => phrase!("the test against chance may be rough"),
    };
    let confidence = match evidence.repeats {
        0 => phrase!("confidence rests on each node's ties alone"),
        _ => phrase!("confidence may be rough"),
    };
    phrase!(
        "{skipped} of the {all} extra searches were skipped: {chance}, and {confidence}",
        skipped = findings.iter().filter(|finding| finding.is_none()).count(),
        all = findings.len(),
        chance,
        confidence
    )
}
