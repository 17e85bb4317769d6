//! What the islands share after a search: the reviews that the choice rests on, the trials that show
//! how far it can be trusted, and the overlaps.

use std::borrow::Cow;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use pcacd_core::{
    Coverer, Evidence, Finding, Graph, Mark, Membership, Message, Partition, Review, Solution,
    Trials, phrase,
};
use pcacd_island::{Error, Islands};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::control::halt;

/// The share of a time limit by which the trials may pass it. Stopping them and weighing what they
/// found take a little more.
const GRACE: f64 = 0.05;

/// The time that is left for them, if there is a `limit` on the search that began at `started`.
pub(super) fn time_left(limit: Option<Duration>, started: Instant) -> Option<Duration> {
    limit.map(|limit| limit.saturating_add(limit.mul_f64(GRACE)).saturating_sub(started.elapsed()))
}

/// Gives each solution's mark.
pub(super) fn review(
    graph: &Graph,
    reviews: &[Review],
    islands: &mut Islands,
) -> Result<Vec<Mark>, Error> {
    Ok(deal(reviews, |review| review.run(graph), islands)?.into_iter().flatten().collect())
}

/// Gives each solution's further memberships, and its extended modularity with them.
pub(super) fn overlaps(
    graph: &Graph,
    solutions: &[Solution],
    islands: &mut Islands,
) -> Result<Vec<(Vec<Membership>, f64)>, Error> {
    let partitions = Vec::from_iter(solutions.iter().map(|own| Cow::Borrowed(&own.partition)));
    deal(&partitions, coverer(graph), islands)
}

/// The islands of a process share what it prepares, once there is anything to do.
fn coverer(graph: &Graph) -> impl Fn(&Cow<Partition>) -> (Vec<Membership>, f64) + Sync {
    let coverer = LazyLock::new(|| Coverer::new(graph));
    move |partition| coverer.cover(partition)
}

/// If a rank is lost, this one does it all.
fn deal<T: Serialize + DeserializeOwned + Sync, R: Serialize + DeserializeOwned>(
    tasks: &[T],
    work: impl Fn(&T) -> R + Sync,
    islands: &mut Islands,
) -> Result<Vec<R>, Error> {
    match islands.silence().is_none().then(|| islands.deal(tasks, &work)) {
        None | Some(Err(Error::Silent(_))) => Ok(tasks.iter().map(work).collect()),
        Some(results) => results,
    }
}

/// Gives what each trial found in `time`: nothing, if a rank is lost.
pub(super) fn lead(
    graph: &Graph,
    trials: &Trials,
    time: Option<Duration>,
    islands: &mut Islands,
) -> Result<Vec<Option<Finding>>, Error> {
    let is_whole = islands.silence().is_none();
    let ask = || islands.share(&(trials, time)).and_then(|()| run(graph, trials, time, islands));
    match is_whole.then(ask) {
        None | Some(Err(Error::Silent(_))) => Ok((0..trials.count()).map(|_| None).collect()),
        Some(findings) => findings,
    }
}

/// The part of a rank other than 0.
pub(super) fn assist(graph: &Graph, islands: &mut Islands) -> Result<(), Error> {
    islands.deal(&[], |review: &Review| review.run(graph))?;
    let (trials, time) = islands.receive()?;
    run(graph, &trials, time, islands)?;
    islands.deal(&[], coverer(graph)).map(drop)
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

/// Says what is lost with the trials that `cause` left undone, if there are any. It has the cause's kind.
pub(super) fn shortfall(
    cause: &Message,
    findings: &[Option<Finding>],
    evidence: &Evidence,
) -> Option<Message> {
    let (done, all) = (findings.iter().flatten().count(), findings.len());
    let chance = match evidence.chance {
        None => phrase!("the network was not tested against chance"),
        Some(_) => phrase!("the test against chance may be rough"),
    };
    let confidence = match evidence.repeats {
        0 => phrase!("confidence rests on each node's ties alone"),
        _ => phrase!("confidence may be rough"),
    };
    (done < all).then(|| {
        phrase!(
            "{cause}, {skipped} of the {all} extra searches were skipped: {chance}, and {confidence}",
            cause, skipped = all - done, all, chance, confidence
        )
        .of_kind(cause.kind())
    })
}
