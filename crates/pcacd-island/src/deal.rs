//! Shares independent tasks among the islands, after a search.

use std::sync::Mutex;

use pcacd_core::parallel::owners;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::Error;
use crate::transport::letter::Kind;
use crate::transport::link::Link;
use crate::transport::post::lock;
use crate::transport::{threads, wire};

/// Each rank gets a hand of the tasks, by their costs, and whichever of its islands is free takes the next.
pub(crate) fn deal<T: Serialize + DeserializeOwned + Sync, R: Serialize + DeserializeOwned>(
    link: &mut Link,
    tasks: &[(T, usize)],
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

    let working = tasks.len().clamp(1, link.ranks * link.threads);
    let (mut hands, costs) = (vec![Vec::new(); link.ranks], tasks.iter().map(|task| task.1));
    for (place, owner) in owners(&Vec::from_iter(costs), working).into_iter().enumerate() {
        hands[owner / link.threads].push((place, &tasks[place].0));
    }
    for (rank, hand) in hands.iter().enumerate().skip(1) {
        link.send(rank * link.threads, Kind::Start, wire::encode(hand)?);
    }
    let left = Mutex::new(hands[0].iter().copied());
    let lead = |link: &mut Link| {
        let mut results = play(&left, &work);
        for _ in 1..working {
            let letter = link.wait(&[Kind::Report])?;
            link.clock.catch_up(letter.stamp());
            results.append(&mut wire::decode(letter.body())?);
        }
        results.sort_by_key(|own| own.0);
        Ok(results.into_iter().map(|own| own.1).collect())
    };
    threads::run(link, working, lead, &|link| report(link, play(&left, &work)))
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
        let results = Islands::threads(2).deal(&Vec::from_iter((0..9).zip([1; 9])), work).unwrap();
        assert_eq!(results, [8, 1, 2, 3, 4, 5, 6, 7, 8]);
    }
}
