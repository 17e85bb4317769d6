//! What the islands share after a search: the reviews that the choice rests on, and the trials that show
//! how far it can be trusted.

use std::time::{Duration, Instant};

use pcacd_core::{Evidence, Finding, Graph, Mark, Review, Trials};
use pcacd_island::{Error, Islands};

use super::control::halt;

/// The share of a time limit by which the trials may pass it. Stopping them and weighing what they
/// found take a little more.
const GRACE: f64 = 0.05;

/// The time that is left for them, if there is a `limit` on the search that began at `started`.
pub(super) fn time_left(limit: Option<Duration>, started: Instant) -> Option<Duration> {
    limit.map(|limit| limit.saturating_add(limit.mul_f64(GRACE)).saturating_sub(started.elapsed()))
}

/// Gives each solution's mark. If a rank is lost, this one does it all.
pub(super) fn review(
    graph: &Graph,
    reviews: &[Review],
    islands: &mut Islands,
) -> Result<Vec<Mark>, Error> {
    let run = |review: &Review| review.run(graph);
    let marks = match islands.silence().map_or_else(|| islands.deal(reviews, run), Err) {
        Err(Error::Silent(_)) => reviews.iter().map(run).collect(),
        marks => marks?,
    };
    Ok(marks.into_iter().flatten().collect())
}

/// Gives what each trial found in `time`: nothing, if a rank is lost.
pub(super) fn lead(
    graph: &Graph,
    trials: &Trials,
    time: Option<Duration>,
    islands: &mut Islands,
) -> Result<Vec<Option<Finding>>, Error> {
    let silence = islands.silence().map_or(Ok(()), Err);
    match silence
        .and_then(|()| islands.share(&(trials, time)))
        .and_then(|()| run(graph, trials, time, islands))
    {
        Err(Error::Silent(_)) => Ok((0..trials.count()).map(|_| None).collect()),
        findings => findings,
    }
}

/// The part of a rank other than 0.
pub(super) fn assist(graph: &Graph, islands: &mut Islands) -> Result<(), Error> {
    islands.deal(&[], |review: &Review| review.run(graph))?;
    let (trials, time) = islands.receive()?;
    run(graph, &trials, time, islands).map(drop)
}

fn run(
    graph: &Graph,
    trials: &Trials,
    time: Option<Duration>,
    islands: &mut Islands,
) -> Result<Vec<Option<Finding>>, Error> {
    let halt = halt(islands, time, Instant::now());
    let indices = Vec::from_iter(0..trials.count());
    islands.deal(&indices, |&index| trials.run(index, graph, &halt))
}

/// Says what is lost with the trials that `cause` left undone, if there are any.
pub(super) fn shortfall(
    cause: &str,
    findings: &[Option<Finding>],
    evidence: &Evidence,
) -> Option<String> {
    let (done, all) = (findings.iter().flatten().count(), findings.len());
    let chance = match evidence.chance {
        None => "the network was not tested against chance",
        Some(_) => "the test against chance may be rough",
    };
    let confidence = match evidence.repeats {
        0 => "confidence rests on each node's ties alone",
        _ => "confidence may be rough",
    };
    (done < all).then(|| {
        format!(
            "{cause}, {} of the {all} extra searches were skipped: {chance}, and {confidence}",
            all - done
        )
    })
}
