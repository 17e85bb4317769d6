//! The exchange of migrants between the working islands, in rounds of one generation.

use std::collections::VecDeque;

use pcacd_core::{Address, Emigrant};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::link::{Kind, Letter, Link};
use crate::ownership::Ownership;
use crate::{Error, Stop, wire};

const KINDS: &[Kind] = &[Kind::Round, Kind::End];

#[derive(Serialize, Deserialize)]
struct Round<M> {
    best_modularity: f64,
    migrants: Vec<M>,
}

/// What has come from one other island and is not yet taken.
struct Peer<M> {
    rounds: VecDeque<Vec<M>>,
    ended: Option<Stop>,
}

pub(crate) struct Mailbox<'a, M> {
    link: &'a mut Link,
    ownership: Ownership,
    /// By rank; this island's own entry stays empty.
    peers: Vec<Peer<M>>,
    /// Why another island stopped, if that stops us too.
    halt: Option<Stop>,
    best_modularity: f64,
}

impl<'a, M: Serialize + DeserializeOwned> Mailbox<'a, M> {
    pub(crate) fn new(link: &'a mut Link, ownership: Ownership) -> Self {
        let peer = |_| Peer { rounds: VecDeque::new(), ended: None };
        let peers = (0..ownership.islands()).map(peer).collect();
        Self { link, ownership, peers, halt: None, best_modularity: f64::NEG_INFINITY }
    }

    fn others(&self) -> impl Iterator<Item = &Peer<M>> {
        let own = self.link.rank();
        self.peers.iter().enumerate().filter(move |(rank, _)| *rank != own).map(|(_, peer)| peer)
    }

    /// The highest modularity that another island has told of.
    pub(crate) fn best_modularity(&self) -> f64 {
        self.best_modularity
    }

    pub(crate) fn halt(&self) -> Option<Stop> {
        self.halt
    }

    /// Sends each emigrant to the owners of its address. Islands that wait for rounds need
    /// `even_empty` ones.
    pub(crate) fn send_round(
        &mut self,
        emigrants: &[Emigrant<M>],
        best_modularity: f64,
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
        for (to, list) in bound_for.iter().enumerate() {
            if to != self.link.rank() && (even_empty || !list.is_empty()) {
                let migrants = list.iter().map(|&index| &emigrants[index].migrant).collect();
                self.link.send(
                    to,
                    Kind::Round,
                    wire::encode(&Round { best_modularity, migrants })?,
                );
            }
        }
        Ok(())
    }

    pub(crate) fn send_end(&mut self, stop: Stop) -> Result<(), Error> {
        self.link.send_to_others(self.peers.len(), Kind::End, wire::encode(&stop)?);
        Ok(())
    }

    /// Sorts what has arrived, without waiting.
    pub(crate) fn collect(&mut self) -> Result<(), Error> {
        while let Some(letter) = self.link.poll(KINDS)? {
            self.sort(&letter)?;
        }
        Ok(())
    }

    /// Waits for one more letter.
    pub(crate) fn wait(&mut self) -> Result<(), Error> {
        let letter = self.link.wait(KINDS)?;
        self.sort(&letter)
    }

    fn sort(&mut self, letter: &Letter) -> Result<(), Error> {
        let peer = &mut self.peers[letter.from];
        if letter.kind == Kind::End {
            let stop: Stop = wire::decode(&letter.bytes)?;
            peer.ended = Some(stop);
            self.halt = self.halt.max(stop.halts_everyone().then_some(stop));
        } else {
            let round: Round<M> = wire::decode(&letter.bytes)?;
            self.best_modularity = self.best_modularity.max(round.best_modularity);
            peer.rounds.push_back(round.migrants);
        }
        Ok(())
    }

    pub(crate) fn has_whole_round(&self) -> bool {
        self.others().all(|peer| !peer.rounds.is_empty())
    }

    pub(crate) fn has_any_round(&self) -> bool {
        self.others().any(|peer| !peer.rounds.is_empty())
    }

    pub(crate) fn all_ended(&self) -> bool {
        self.others().all(|peer| peer.ended.is_some())
    }

    /// The oldest round of each island that has one waiting, in rank order.
    pub(crate) fn take_round(&mut self) -> Vec<M> {
        self.peers.iter_mut().filter_map(|peer| peer.rounds.pop_front()).flatten().collect()
    }
}
