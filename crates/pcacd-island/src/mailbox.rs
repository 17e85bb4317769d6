//! The exchange of migrants between the working islands, in rounds of one generation.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::time::Duration;

use pcacd_core::{Address, Born, Emigrant};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::ownership::Ownership;
use crate::transport::letter::{Kind, Letter};
use crate::transport::link::Link;
use crate::transport::wire;
use crate::{Error, IslandStatistics, Stop};

const KINDS: &[Kind] = &[Kind::Round, Kind::End];

/// Why an island ended a leg, the part of a run between checkpoints. The greatest holds for all islands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Ending {
    /// The others go on until they are finished too.
    Finished(Stop),
    /// For a checkpoint.
    Paused,
    Halted(Stop),
}

#[derive(Serialize, Deserialize)]
struct Round<M> {
    generation: u64,
    best_modularity: f64,
    /// How many of the migrants are not notices to everyone.
    targeted: u64,
    migrants: Vec<M>,
}

/// What has come from one other island and is not yet taken.
struct Peer<M> {
    /// Each with the time on the critical path at which it was sent.
    rounds: VecDeque<(Duration, Vec<M>)>,
    ended: Option<(Duration, Ending)>,
}

pub(crate) struct Mailbox<'a, M> {
    pub(crate) link: &'a mut Link,
    ownership: Ownership,
    /// See [`Search::stamp`](pcacd_core::Search::stamp).
    stamp: fn(&mut M, Born),
    neighbours: BTreeSet<usize>,
    /// By island; this island's own entry stays empty.
    peers: Vec<Peer<M>>,
    /// Letters from islands that are already in the next leg.
    next_leg: Vec<Letter>,
    /// The other islands that have not ended this leg.
    running: usize,
    /// Why another island stopped, if that stops us too.
    halt: Option<Ending>,
    best_modularity: f64,
    /// Only the migrants and bytes sent and received are filled in.
    pub(crate) traffic: IslandStatistics,
}

impl<'a, M: Serialize + DeserializeOwned> Mailbox<'a, M> {
    pub(crate) fn new(link: &'a mut Link, ownership: Ownership, stamp: fn(&mut M, Born)) -> Self {
        let peer = |_| Peer { rounds: VecDeque::new(), ended: None };
        Self {
            neighbours: ownership.neighbours(link.island()),
            link,
            ownership,
            stamp,
            peers: (0..ownership.islands()).map(peer).collect(),
            next_leg: Vec::new(),
            running: ownership.islands() - 1,
            halt: None,
            best_modularity: f64::NEG_INFINITY,
            traffic: IslandStatistics {
                sent_to: vec![0; ownership.islands()],
                ..Default::default()
            },
        }
    }

    pub(crate) fn start_leg(&mut self) -> Result<(), Error> {
        self.peers.iter_mut().for_each(|peer| peer.ended = None);
        (self.running, self.halt) = (self.peers.len() - 1, None);
        std::mem::take(&mut self.next_leg).into_iter().try_for_each(|letter| self.sort(letter))
    }

    /// Once all have ended, the ending that holds for all.
    pub(crate) fn verdict(&mut self, own: Ending) -> Ending {
        let ends = self.peers.iter().filter_map(|peer| peer.ended);
        ends.clone().for_each(|(sent, _)| self.link.clock.catch_up(sent));
        ends.map(|(_, ending)| ending).fold(own, Ending::max)
    }

    /// By sender, the rounds not yet taken.
    pub(crate) fn rounds(&self) -> Vec<VecDeque<&Vec<M>>> {
        self.peers.iter().map(|peer| peer.rounds.iter().map(|round| &round.1).collect()).collect()
    }

    pub(crate) fn restore(&mut self, rounds: Vec<VecDeque<Vec<M>>>) {
        for (peer, rounds) in self.peers.iter_mut().zip(rounds) {
            peer.rounds = rounds.into_iter().map(|migrants| (Duration::ZERO, migrants)).collect();
        }
    }

    fn others(&self) -> impl Iterator<Item = &Peer<M>> {
        let own = self.link.island();
        self.peers.iter().enumerate().filter(move |(rank, _)| *rank != own).map(|(_, peer)| peer)
    }

    /// The highest modularity that another island has told of.
    pub(crate) fn best_modularity(&self) -> f64 {
        self.best_modularity
    }

    pub(crate) fn halt(&self) -> Option<Ending> {
        self.halt
    }

    /// Sends each emigrant to the islands that it is addressed to. With `even_empty`, every other island gets
    /// a round, even an empty one, as islands that wait for rounds need.
    pub(crate) fn send_round(
        &mut self,
        emigrants: &[Emigrant<M>],
        (generation, best_modularity): (u64, f64),
        even_empty: bool,
    ) -> Result<(), Error> {
        let mut bound_for: Vec<Vec<usize>> = vec![Vec::new(); self.peers.len()];
        for (index, emigrant) in emigrants.iter().enumerate() {
            let Address::Owners(subproblems) = &emigrant.address else {
                bound_for.iter_mut().for_each(|list| list.push(index));
                continue;
            };
            for &subproblem in subproblems {
                let list = &mut bound_for[self.ownership.owner(subproblem)];
                if list.last() != Some(&index) {
                    list.push(index);
                }
            }
        }
        // Islands that get the same migrants share one letter.
        let mut letters = BTreeMap::new();
        for (to, list) in bound_for.iter().enumerate() {
            if to != self.link.island() && (even_empty || !list.is_empty()) {
                let chosen = list.iter().map(|&index| &emigrants[index]);
                let targeted =
                    chosen.clone().filter(|one| one.address != Address::Everyone).count() as u64;
                let (length, bytes) = match letters.entry(list) {
                    Entry::Occupied(known) => known.into_mut(),
                    Entry::Vacant(place) => {
                        let migrants = chosen.map(|one| &one.migrant).collect();
                        let body = wire::encode(&Round {
                            generation,
                            best_modularity,
                            targeted,
                            migrants,
                        })?;
                        place.insert((body.len() as u64, self.link.seal(body)))
                    }
                };
                self.traffic.migrants_sent += targeted;
                self.traffic.sent_to[to] += targeted;
                self.traffic.bytes_sent += *length;
                self.link.send_sealed(to, Kind::Round, bytes.clone());
            }
        }
        Ok(())
    }

    pub(crate) fn send_end(&mut self, ending: Ending) -> Result<(), Error> {
        self.link.send_to_others(self.peers.len(), Kind::End, wire::encode(&ending)?);
        Ok(())
    }

    /// Files the letters that have arrived under their senders, without waiting.
    pub(crate) fn collect(&mut self) -> Result<(), Error> {
        while let Some(letter) = self.link.poll(KINDS)? {
            self.sort(letter)?;
        }
        Ok(())
    }

    /// Waits for one more letter.
    pub(crate) fn wait(&mut self) -> Result<(), Error> {
        let letter = self.link.wait(KINDS)?;
        self.sort(letter)
    }

    fn sort(&mut self, letter: Letter) -> Result<(), Error> {
        let peer = &mut self.peers[letter.from];
        if peer.ended.is_some() {
            self.next_leg.push(letter);
        } else if letter.kind == Kind::End {
            let ending = wire::decode(letter.body())?;
            peer.ended = Some((letter.stamp(), ending));
            self.running -= 1;
            self.halt = self.halt.max(Some(ending).filter(|ending| *ending >= Ending::Paused));
        } else {
            let mut round: Round<M> = wire::decode(letter.body())?;
            let born = Born::at(letter.from, round.generation);
            round.migrants.iter_mut().for_each(|migrant| (self.stamp)(migrant, born));
            self.best_modularity = self.best_modularity.max(round.best_modularity);
            self.traffic.migrants_received += round.targeted;
            self.traffic.bytes_received += letter.body().len() as u64;
            peer.rounds.push_back((letter.stamp(), round.migrants));
        }
        Ok(())
    }

    pub(crate) fn has_whole_round(&self) -> bool {
        self.others().all(|peer| !peer.rounds.is_empty())
    }

    /// Tells whether a round from each neighbour is here, and if so advances the path clock to the latest.
    pub(crate) fn reach_neighbours(&mut self) -> bool {
        let latest = self.neighbours.iter().try_fold(Duration::ZERO, |latest, &peer| {
            Some(latest.max(self.peers[peer].rounds.front()?.0))
        });
        latest.inspect(|&latest| self.link.clock.catch_up(latest)).is_some()
    }

    pub(crate) fn has_neighbours(&self) -> bool {
        !self.neighbours.is_empty()
    }

    /// The migrants of each island's oldest round: of `all`, or only of the neighbours.
    pub(crate) fn preview(&self, all: bool) -> Vec<&M> {
        let peers =
            self.peers.iter().enumerate().filter(|(own, _)| all || self.neighbours.contains(own));
        peers.filter_map(|(_, peer)| peer.rounds.front()).flat_map(|round| &round.1).collect()
    }

    pub(crate) fn has_any_round(&self) -> bool {
        self.others().any(|peer| !peer.rounds.is_empty())
    }

    pub(crate) fn all_ended(&self) -> bool {
        self.running == 0
    }

    /// Takes the oldest round of each island that has one waiting, in order of island. If the rounds were
    /// `awaited`, the path clock advances to the latest.
    pub(crate) fn take_round(&mut self, awaited: bool) -> Vec<M> {
        let (mut all, mut latest) = (Vec::new(), Duration::ZERO);
        for (sent, migrants) in self.peers.iter_mut().filter_map(|peer| peer.rounds.pop_front()) {
            latest = latest.max(sent);
            all.extend(migrants);
        }
        if awaited {
            self.link.clock.catch_up(latest);
        }
        all
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::transport::clock::PathClock;

    const LATE: Duration = Duration::from_secs(1000);

    /// Three islands with two subproblems each. The last is far ahead on the critical path.
    fn with_mailboxes(test: impl FnOnce(&mut [Mailbox<u8>; 3])) {
        let first = Link::alone(3);
        let mut links = [0, 1, 2].map(|thread| first.sibling(thread));
        links[2].clock = PathClock::starting_at(LATE);
        test(
            &mut links
                .each_mut()
                .map(|link| Mailbox::new(link, Ownership::consecutive(6, 3), |_, _| {})),
        );
    }

    fn to_all(migrant: u8) -> [Emigrant<u8>; 1] {
        [Emigrant::new(Address::Everyone, migrant)]
    }

    #[test]
    fn a_migrant_reaches_each_other_owner_once_and_is_counted() {
        with_mailboxes(|[a, b, c]| {
            let emigrants = [
                Emigrant::new(Address::Owners(vec![0, 2, 3]), 7),
                Emigrant::new(Address::Everyone, 8),
            ];
            a.send_round(&emigrants, (0, 0.25), false).unwrap();
            a.send_round(&emigrants[..1], (0, 0.125), false).unwrap();
            [&mut *a, b, c].into_iter().for_each(|mailbox| mailbox.collect().unwrap());
            assert_eq!(
                [b.take_round(false), b.take_round(false), c.take_round(false)],
                [vec![7, 8], vec![7], vec![8]]
            );
            assert!(![&a, &b, &c].iter().any(|mailbox| mailbox.has_any_round()));
            assert!(a.rounds().iter().all(VecDeque::is_empty));
            let migrants =
                [a.traffic.migrants_sent, b.traffic.migrants_received, c.traffic.migrants_received];
            assert_eq!((migrants, b.best_modularity()), ([2, 2, 0], 0.25));
            assert_eq!(a.traffic.sent_to, [0, 2, 0]);
            assert!(c.traffic.bytes_received > 0);
            assert_eq!(a.traffic.bytes_sent, b.traffic.bytes_received + c.traffic.bytes_received);
        });
    }

    #[test]
    fn a_round_is_whole_with_every_island_and_comes_in_rank_order() {
        with_mailboxes(|[a, b, c]| {
            c.send_round(&to_all(2), (0, 0.0), true).unwrap();
            c.send_round(&[], (0, 0.0), true).unwrap();
            a.collect().unwrap();
            assert!(a.has_any_round() && !a.has_whole_round());
            b.send_round(&to_all(1), (0, 0.0), true).unwrap();
            a.wait().unwrap();
            assert!(a.has_whole_round());
            assert_eq!(a.take_round(false), [1, 2]);
            assert!(a.link.clock.now() < LATE && a.has_any_round());
            assert!(a.take_round(true).is_empty() && a.link.clock.now() >= LATE);
        });
    }

    #[test]
    fn breeding_ahead_waits_for_the_neighbours_alone() {
        with_mailboxes(|[a, b, c]| {
            c.send_round(&to_all(2), (0, 0.0), true).unwrap();
            a.collect().unwrap();
            assert!(!a.reach_neighbours());
            b.send_round(&to_all(1), (0, 0.0), true).unwrap();
            a.collect().unwrap();
            assert!(a.reach_neighbours() && a.link.clock.now() < LATE);
            assert_eq!([a.preview(false), a.preview(true)], [vec![&1], vec![&1, &2]]);
        });
    }

    #[test]
    fn rounds_that_wait_survive_a_checkpoint() {
        with_mailboxes(|[a, b, _]| {
            (1..=2).for_each(|migrant| b.send_round(&to_all(migrant), (0, 0.0), true).unwrap());
            a.collect().unwrap();
            let stored = wire::encode_stored(&a.rounds()).unwrap();
            a.take_round(false);
            a.restore(wire::decode_stored(&stored).unwrap());
            assert_eq!([a.take_round(false), a.take_round(false)], [[1], [2]]);
        });
    }

    #[test]
    fn the_gravest_ending_holds_and_later_letters_wait_for_the_next_leg() {
        with_mailboxes(|[a, b, c]| {
            let finished = Ending::Finished(Stop::Generations);
            b.send_end(finished).unwrap();
            b.send_round(&to_all(1), (0, 0.0), true).unwrap();
            a.collect().unwrap();
            assert!(a.halt().is_none() && !a.all_ended() && !a.has_any_round());
            c.send_end(Ending::Paused).unwrap();
            a.collect().unwrap();
            assert!(a.halt() == Some(Ending::Paused) && a.all_ended());
            assert!(a.verdict(finished) == Ending::Paused && a.link.clock.now() >= LATE);
            assert_eq!(a.verdict(Ending::Halted(Stop::Sigint)), Ending::Halted(Stop::Sigint));
            a.start_leg().unwrap();
            assert!(a.halt().is_none() && !a.all_ended());
            assert_eq!(a.take_round(false), [1]);
        });
    }
}
