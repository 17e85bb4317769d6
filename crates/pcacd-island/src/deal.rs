//! Shares independent tasks among the islands, after a search.

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::Error;
use crate::transport::letter::Kind;
use crate::transport::link::Link;
use crate::transport::{threads, wire};

/// A rank gets only its own islands' tasks, and threads borrow theirs.
pub(crate) fn deal<T: Serialize + DeserializeOwned + Sync, R: Serialize + DeserializeOwned>(
    link: &mut Link,
    tasks: &[T],
    work: impl Fn(&T) -> R + Sync,
) -> Result<Vec<R>, Error> {
    let first = link.island();
    if first > 0 {
        let letter = link.wait(&[Kind::Start])?;
        link.clock.catch_up(letter.stamp());
        let hands: Vec<Vec<T>> = wire::decode(letter.body())?;
        drop(letter);
        let follow = |link: &mut Link| report(link, hands[link.island() - first].iter().map(&work));
        if !hands.is_empty() {
            threads::run(link, first + hands.len(), follow, &follow)?;
        }
        return Ok(Vec::new());
    }

    let islands = (link.ranks * link.threads).min(tasks.len()).max(1);
    let hand = |island: usize| tasks.iter().skip(island).step_by(islands);
    for start in (1..link.ranks).map(|rank| rank * link.threads) {
        let theirs = start..islands.min(start + link.threads);
        let hands = Vec::from_iter(theirs.map(|island| Vec::from_iter(hand(island))));
        link.send(start, Kind::Start, wire::encode(&hands)?);
    }
    let lead = |link: &mut Link| {
        let mut results = Vec::from_iter((0..islands).map(|_| Vec::new().into_iter()));
        results[0] = Vec::from_iter(hand(0).map(&work)).into_iter();
        for _ in 1..islands {
            let letter = link.wait(&[Kind::Report])?;
            link.clock.catch_up(letter.stamp());
            results[letter.from] = wire::decode::<Vec<R>>(letter.body())?.into_iter();
        }
        Ok((0..tasks.len()).filter_map(|index| results[index % islands].next()).collect())
    };
    threads::run(link, islands, lead, &|link| report(link, hand(link.island()).map(&work)))
}

fn report(link: &Link, results: impl Iterator<Item = impl Serialize>) -> Result<(), Error> {
    link.send(0, Kind::Report, wire::encode(&Vec::from_iter(results))?);
    Ok(())
}
