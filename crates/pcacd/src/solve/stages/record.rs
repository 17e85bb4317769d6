//! Rank 0 opens the record of the run once a solution is chosen. The later stages add to it.

use std::time::Duration;

use pcacd_core::{Earlier, Front, Membership, message};
use pcacd_island::{Outcome, Stop};
use serde_json::json;

use super::super::crew::Crew;
use super::super::job::Job;
use super::super::lead::Lead;
use super::choice::Chosen;
use super::search::Found;
use crate::answer::{Answer, Levels, Record, Run};
use crate::error::Fault;
use crate::options::{Options, Settings};

/// The answer in the making.
pub(super) struct Draft<'a> {
    pub(super) lead: Lead<'a>,
    pub(super) record: Record,
    pub(super) front: Front,
    /// By solution, the resolution that stands for it.
    pub(super) resolutions: Vec<f64>,
    /// Whether groups have gaps between them, if the front can tell.
    pub(super) has_gaps: Option<bool>,
    /// With `--steady`, the levels to be mended.
    pub(super) earlier: Option<Earlier>,
    pub(super) levels: Levels,
    /// By node.
    pub(super) confidence: Vec<f64>,
    /// By solution, the memberships beyond its partition.
    pub(super) further: Vec<Vec<Membership>>,
    /// Whether a stop has left any work undone.
    pub(super) is_cut_short: bool,
    /// What was asked for and not found.
    pub(super) failure: Option<Fault>,
    /// The time on the clock when it was opened.
    opened: Duration,
}

pub(super) fn open<'a>(crew: &Crew, job: &Job, chosen: Chosen<'a>) -> Draft<'a> {
    let (solved, critical_path) = (crew.clock.elapsed(), crew.islands.critical_path());
    let Chosen {
        found: Found { lead, outcome, settings, earlier, .. },
        choice,
        resolutions,
        stabilities,
        has_gaps,
    } = chosen;
    let Outcome { front, generations, stop, convergence, islands, .. } = outcome;
    let run = Run {
        algorithm: lead.options.algorithm.name().into(),
        seed: lead.options.seed,
        islands: crew.islands.count(),
        ranks: Some(crew.islands.processes()),
        transport: crew.islands.transport().into(),
        generations,
        stop,
        objectives: front.objectives(),
        version: env!("CARGO_PKG_VERSION").into(),
        input: lead.network.input(),
        options: repeating(lead.options, &settings),
    };
    let mut record = Record::new(lead.network, job.steering.strays(), &front, choice.id, run);
    record.provisional = generations == 0 && stop > Stop::Converged;
    (record.reason, record.explanation) = match record.provisional {
        true => ("first guess".into(), String::new()),
        false => (choice.reason, choice.explanation),
    };
    for (entry, stability) in record.solutions.iter_mut().zip(stabilities) {
        entry.stability = Some(stability);
    }
    record.solutions[choice.id].exact = lead.options.exact;
    record.labels = lead.groups.labels(&front.solutions()[choice.id].partition);
    // A front over the coupling has only the one resolution.
    let best_at =
        |&own: &f64| if front.is_over_coupling() { choice.id } else { front.best_at(own) };
    record.at_resolutions = lead.options.resolutions.iter().map(best_at).collect();
    (record.convergence, record.islands) = (convergence, islands);
    record.seconds.solve = solved.as_secs_f64();
    record.seconds.critical_path = critical_path.as_secs_f64();
    let opened = crew.clock.elapsed();
    let (confidence, further, is_cut_short) = (Vec::new(), Vec::new(), stop > Stop::Converged);
    Draft {
        lead,
        record,
        front,
        resolutions,
        has_gaps,
        earlier,
        levels: Levels::default(),
        confidence,
        further,
        is_cut_short,
        failure: None,
        opened,
    }
}

/// Saves what the later stages have finished, makes the answer, and compares it with the known groups.
pub(super) fn close(crew: &Crew, draft: Draft) -> Result<Answer, Fault> {
    let Draft {
        mut lead,
        mut record,
        front,
        levels,
        confidence,
        further,
        is_cut_short,
        failure,
        opened,
        ..
    } = draft;
    lead.keeper.flush(&mut lead.watcher);
    if is_cut_short && lead.keeper.has_added_nothing() {
        lead.warn(message!(
            nothing_added,
            "this run added nothing to its checkpoint, as it was stopped before it had finished any new \
             piece of work; give the next one more time"
        ));
    }
    let Lead { network, options, groups, notes, keeper, .. } = lead;
    record.seconds.checks = Some((crew.clock.elapsed() - opened).as_secs_f64());
    notes.into_iter().for_each(|note| record.note(note));
    let failure = crew.islands.silence().map(Fault::silence).or(keeper.failure).or(failure);
    let mut answer = Answer::new(
        record,
        (front, levels),
        confidence,
        further,
        network,
        !options.no_report,
        failure,
    );
    groups.truth.map_or(Ok(()), |truth| answer.compare_or_fault(truth))?;
    Ok(answer)
}

/// The options as `result.json` holds them, with what the algorithm chose filled in.
fn repeating(options: &Options, settings: &Settings) -> Options {
    let mut fields = json!(options);
    settings.fields().into_iter().for_each(|(name, value)| fields[name] = value);
    if let Settings::Multilevel(_, effort) = settings {
        fields["effort"] = json!(effort);
    }
    serde_json::from_value(fields).unwrap_or_else(|_| options.clone())
}
