//! Shares independent tasks among the islands, after a search.

use std::sync::Mutex;

use pcacd_core::parallel;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::ownership::Ownership;
use crate::transport::letter::Kind;
use crate::transport::link::Link;
use crate::transport::post::lock;
use crate::transport::{threads, wire};
use crate::{Error, Team};

/// Fewer bytes are encoded sooner than threads start.
const LONG_LETTERS: usize = 4 << 20;

/// Each rank gets a hand of the tasks, and whichever of its islands is free takes the next.
pub(crate) fn deal<T: Serialize + DeserializeOwned + Sync, R: Serialize + DeserializeOwned>(
    link: &mut Link,
    tasks: &[T],
    work: impl Fn(&T) -> R + Sync,
) -> Result<Vec<R>, Error> {
    if link.island() > 0 {
        let letter = link.wait(&[Kind::Start])?;
        link.clock.catch_up(letter.stamp());
        let hand: Vec<(usize, T)> = wire::decode(letter.body())?;
        drop(letter);
        let left = Mutex::new(hand.iter().map(|(place, task)| (*place, task)));
        let follow = |link: &mut Link| report(link, play(&left, &work));
        if !hand.is_empty() {
            threads::run(link, link.island() + hand.len(), follow, &follow)?;
        }
        return Ok(Vec::new());
    }

    let ownership = Ownership::dealt(tasks.len().max(1), link.ranks * link.threads, 1);
    let mut hands = vec![Vec::new(); link.ranks];
    tasks.iter().enumerate().for_each(|own| hands[ownership.owner(own.0) / link.threads].push(own));
    hand_out(link, &hands)?;
    let left = Mutex::new(hands[0].iter().copied());
    let lead = |link: &mut Link| {
        let mut results = play(&left, &work);
        for _ in 1..ownership.islands() {
            let letter = link.wait(&[Kind::Report])?;
            link.clock.catch_up(letter.stamp());
            results.append(&mut wire::decode(letter.body())?);
        }
        results.sort_by_key(|own| own.0);
        Ok(results.into_iter().map(|own| own.1).collect())
    };
    threads::run(link, ownership.islands(), lead, &|link| report(link, play(&left, &work)))
}

/// Sends each other rank its hand. They all wait meanwhile, so their cores help if the letters are long.
fn hand_out(link: &Link, hands: &[impl Serialize + Sync]) -> Result<(), Error> {
    let [_, second, rest @ ..] = hands else { return Ok(()) };
    let first = wire::encode(second)?;
    let encode = || parallel::map(rest, wire::encode);
    let others = match first.len() * rest.len() {
        ..LONG_LETTERS => rest.iter().map(wire::encode).collect(),
        _ => Team::lead((link.ranks, link.threads), encode),
    };
    for (rank, letter) in (1..).zip([Ok(first)].into_iter().chain(others)) {
        link.send(rank * link.threads, Kind::Start, letter?);
    }
    Ok(())
}

/// Works on the tasks that are `left` until there are none, and gives each result after its task's place.
fn play<'a, T: 'a, R>(
    left: &Mutex<impl Iterator<Item = (usize, &'a T)>>,
    work: impl Fn(&T) -> R,
) -> Vec<(usize, R)> {
    std::iter::from_fn(|| lock(left).next()).map(|(place, task)| (place, work(task))).collect()
}

fn report(link: &Link, results: impl Serialize) -> Result<(), Error> {
    link.send(0, Kind::Report, wire::encode(&results)?);
    Ok(())
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::channel;
    use std::time::Duration;

    use super::*;
    use crate::Islands;

    #[test]
    fn no_task_waits_behind_a_slow_one_while_an_island_is_free() {
        let (done, heard) = channel();
        let heard = Mutex::new(heard);
        let work = |&task: &usize| match task {
            0 => (1..9)
                .take_while(|_| lock(&heard).recv_timeout(Duration::from_secs(20)).is_ok())
                .count(),
            _ => done.send(()).map(|()| task).unwrap(),
        };
        let results = Islands::threads(2).deal(&Vec::from_iter(0..9), work).unwrap();
        assert_eq!(results, [8, 1, 2, 3, 4, 5, 6, 7, 8]);
    }
}
