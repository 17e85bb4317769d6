//! Moves nodes between zones, after Fiduccia and Mattheyses (1982): each search takes the best move that is left, even
//! at a loss, and goes back to the best state that it has seen. Searches start from single nodes and stay near them.

use std::collections::{BinaryHeap, VecDeque};

use rand::Rng;
use rand::seq::SliceRandom;

use super::super::level::Level;
use super::super::links::Links;
use super::super::weight::Weight;
use super::loads;
use super::probe::Probe;
use crate::Halt;
use crate::graph::partition::NONE;

/// The most times that searches start from all over the borders.
const ROUNDS: usize = 4;

/// A search gives up after so many moves that bring nothing, of which one at a loss counts several times.
const PATIENCE: usize = 60;
const LOSS: usize = 3;

/// The nodes that are kept at hand as ways out of each zone.
const EXITS: usize = 6;

/// A move is taken to part its zone if more than this number of arcs would have to show otherwise.
const PROBED: usize = 600;

/// A hub is weighed only when a search starts from it, since that costs its whole row.
const HUB: usize = 256;

/// Past so many passes over the level, the searches of a round take no losses.
const PASSES: usize = 40;

/// A move that waits: its gain as ordered bits, its time, and its node. Of equals the latest is first, so that a
/// search follows a border.
type Entry = (i64, u32, u32);

#[derive(Default)]
pub(in super::super) struct Shifter {
    /// The usual price of an overload, in cuts per whole load.
    pub(super) dearness: f64,
    caps: Vec<Weight>,
    loads: Vec<Weight>,
    /// By zone, how many times its overload counts. That falls towards the zones with room, so that loads flow there.
    heights: Vec<u32>,
    /// The usual price of an overload, and the present ones when a move is chosen and when a state is kept.
    usual_price: f64,
    prices: [f64; 2],
    /// The nodes that have been beside another zone.
    border: Vec<u32>,
    /// By node: whether it is among those, the last round that moved it, and the last that changed a neighbour.
    marks: Vec<(bool, u32, u32)>,
    round: u32,
    /// By zone, the nodes that could leave it most cheaply.
    exits: Vec<Vec<(Weight, u32)>>,
    heap: BinaryHeap<Entry>,
    time: u32,
    /// The moves of a search: each node, and the zone that it left.
    trail: Vec<(u32, u32)>,
    work: usize,
    links: Links<Weight>,
    probe: Probe,
}

/// A node's best move.
#[derive(Clone, Copy)]
struct Offer {
    gain: f64,
    target: u32,
    /// The most that the cut could fall by, whatever the loads.
    saving: Weight,
}

fn ordered(gain: f64) -> i64 {
    let bits = gain.to_bits() as i64;
    bits ^ ((bits >> 63) as u64 >> 1) as i64
}

impl Shifter {
    pub(super) fn load(&mut self, level: &Level, caps: &[Weight], labels: &[u32]) {
        (self.caps, self.loads, self.round) = (caps.into(), loads(level, labels, caps.len()), 0);
        self.links.reserve(caps.len());
        self.border.clear();
        self.marks.clear();
        let mut cut = 0;
        for (node, &own) in (0..).zip(labels) {
            let before = cut;
            level.for_each_arc(node as usize, |to, weight| {
                cut += weight * Weight::from(labels[to as usize] != own)
            });
            self.marks.push((cut > before, 0, 0));
            self.border.extend((cut > before).then_some(node));
        }
        self.usual_price =
            self.dearness * cut as f64 / 2.0 / self.loads.iter().sum::<Weight>().max(1) as f64;
    }

    fn excess(&self, zone: u32, change: Weight) -> Weight {
        (self.loads[zone as usize] + change - self.caps[zone as usize]).max(0)
    }

    pub(super) fn is_overloaded(&self) -> bool {
        self.loads.iter().zip(&self.caps).any(|(load, cap)| load > cap)
    }

    /// The cut, raised by the overload. It compares the tries on one level.
    pub(super) fn cost(&self, level: &Level, labels: &[u32]) -> f64 {
        let excess = (0..self.caps.len() as u32).map(|zone| self.excess(zone, 0)).sum::<Weight>();
        level.cut(labels) as f64
            * (1.0
                + 2.0 * self.dearness * excess as f64
                    / self.loads.iter().sum::<Weight>().max(1) as f64)
    }

    /// An overload costs the first of the `factors` times the usual price when a move is chosen, and the second when
    /// a state is kept.
    pub(super) fn improve(
        &mut self,
        level: &Level,
        labels: &mut [u32],
        factors: [f64; 2],
        (rng, halt): (&mut impl Rng, &Halt),
    ) {
        self.prices = factors.map(|factor| factor * self.usual_price);
        let first = self.round + 1;
        for _ in 0..ROUNDS {
            if halt.is_due() {
                return;
            }
            (self.round, self.work) = (self.round + 1, 0);
            self.set_heights(level, labels);
            self.list_exits(level, labels);
            let mut seeds = self.border.clone();
            seeds.retain(|&node| {
                self.round == first
                    || self.marks[node as usize].2 + 1 == self.round
                    || self.excess(labels[node as usize], 0) > 0
            });
            seeds.shuffle(rng);
            // The cheapest ways out of an overload come first.
            let exits = (0..)
                .zip(&self.exits)
                .filter(|own| self.excess(own.0, 0) > 0)
                .flat_map(|own| own.1);
            seeds.splice(0..0, Vec::from_iter(exits.map(|own| own.1)));
            let mut has_changed = false;
            for seed in seeds {
                has_changed |= self.marks[seed as usize].1 != self.round
                    && self.improve_at(level, labels, seed);
            }
            if !has_changed {
                return;
            }
        }
    }

    fn set_heights(&mut self, level: &Level, labels: &[u32]) {
        self.heights = vec![1; self.caps.len()];
        if self.caps.len() == 2 || !self.is_overloaded() {
            return;
        }
        let mut beside = vec![Vec::new(); self.caps.len()];
        for &node in &self.border {
            let (own, others) = (labels[node as usize], level.neighbours(node as usize));
            beside[own as usize]
                .extend(others.iter().map(|&to| labels[to as usize]).filter(|&zone| zone != own));
        }
        let rooms = Vec::from_iter(self.caps.iter().zip(&self.loads).map(|(cap, load)| cap - load));
        let enough = (self.loads.iter().sum::<Weight>() / labels.len() as Weight)
            .min(rooms.iter().copied().fold(0, Weight::max))
            .max(1);
        let mut is_reached = Vec::from_iter(rooms.iter().map(|&room| room >= enough));
        let mut queue = VecDeque::from_iter((0..rooms.len()).filter(|&zone| is_reached[zone]));
        while let Some(zone) = queue.pop_front() {
            for &other in &beside[zone] {
                if !std::mem::replace(&mut is_reached[other as usize], true) {
                    self.heights[other as usize] = self.heights[zone] + 1;
                    queue.push_back(other as usize);
                }
            }
        }
    }

    fn list_exits(&mut self, level: &Level, labels: &[u32]) {
        let mut exits = std::mem::take(&mut self.exits);
        exits.iter_mut().for_each(Vec::clear);
        exits.resize(self.caps.len(), Vec::new());
        for place in 0..self.border.len() {
            let node = self.border[place];
            let Some(offer) =
                self.offer(level, labels, node).filter(|_| level.sizes[node as usize] > 0)
            else {
                continue;
            };
            let own = &mut exits[labels[node as usize] as usize];
            own.insert(own.partition_point(|other| other.0 >= offer.saving), (offer.saving, node));
            own.truncate(EXITS);
        }
        self.exits = exits;
    }

    /// `None` for a node that is fixed, is all of its zone, or has no other zone beside it.
    #[inline]
    fn offer(&mut self, level: &Level, labels: &[u32], node: u32) -> Option<Offer> {
        if is_anchored(level, node) {
            return None;
        }
        let (own, size, mut inside) = (labels[node as usize], level.sizes[node as usize], 0);
        let Self { links, loads, caps, heights, prices, work, .. } = self;
        let mut links = links.tally();
        level.for_each_arc(node as usize, |to, weight| match labels[to as usize] {
            zone if zone == own => inside += weight,
            zone => links.add(zone, weight),
        });
        *work += level.neighbours(node as usize).len();
        let rise = |zone: usize, change: Weight| {
            let over = loads[zone] - caps[zone];
            f64::from(heights[zone]) * ((over + change).max(0) - over.max(0)) as f64
        };
        let (relief, mut best) = (
            -rise(own as usize, -size),
            Offer { gain: f64::MIN, target: NONE, saving: Weight::MIN },
        );
        links.drain(|target, weight| {
            let gain =
                (weight - inside) as f64 + prices[0] * (relief - rise(target as usize, size));
            if gain > best.gain
                || gain == best.gain && loads[target as usize] < loads[best.target as usize]
            {
                (best.gain, best.target) = (gain, target);
            }
            best.saving = best.saving.max(weight - inside);
        });
        (inside > 0 && best.target != NONE).then_some(best)
    }

    #[inline]
    fn consider(&mut self, level: &Level, labels: &[u32], node: u32) {
        if self.marks[node as usize].1 != self.round
            && let Some(offer) = self.offer(level, labels, node)
        {
            self.time = self.time.wrapping_add(1);
            self.heap.push((ordered(offer.gain), self.time, node));
        }
    }

    /// Gives the zone that it has left.
    #[inline]
    fn shift(&mut self, level: &Level, labels: &mut [u32], node: u32, target: u32) -> u32 {
        let own = std::mem::replace(&mut labels[node as usize], target);
        self.loads[own as usize] -= level.sizes[node as usize];
        self.loads[target as usize] += level.sizes[node as usize];
        own
    }

    /// Undoes all moves but the first `kept`. Leaves each undone one with its target.
    fn undo(&mut self, level: &Level, labels: &mut [u32], kept: usize) {
        for place in (kept..self.trail.len()).rev() {
            let (node, zone) = self.trail[place];
            self.trail[place].1 = self.shift(level, labels, node, zone);
        }
    }

    /// Most searches find nothing, so only the moves of the others are checked for parting a zone. If one does, the
    /// search is made again with care. Tells whether anything has changed.
    fn improve_at(&mut self, level: &Level, labels: &mut [u32], seed: u32) -> bool {
        let hoped = self.search(level, labels, seed, false);
        self.undo(level, labels, 0);
        let mut kept = hoped;
        for place in 0..hoped {
            let (node, target) = self.trail[place];
            if self.probe.followers(level, labels, node, PROBED).is_none_or(|own| !own.is_empty()) {
                self.trail[..].iter().for_each(|own| self.marks[own.0 as usize].1 = 0);
                self.trail.truncate(place);
                self.undo(level, labels, 0);
                kept = self.search(level, labels, seed, true);
                self.undo(level, labels, kept);
                break;
            }
            self.trail[place].1 = self.shift(level, labels, node, target);
        }
        for &(node, _) in &self.trail[..kept] {
            for &near in level.neighbours(node as usize).iter().chain([&node]) {
                let mark = &mut self.marks[near as usize];
                self.border.extend((!mark.0).then_some(near));
                (mark.0, mark.2) = (true, self.round);
            }
        }
        kept > 0
    }

    /// Makes moves until they seem to lead nowhere, and gives the number of them that were best. With care, a node
    /// takes along what it would cut off.
    fn search(&mut self, level: &Level, labels: &mut [u32], seed: u32, is_careful: bool) -> usize {
        self.heap.clear();
        self.trail.clear();
        self.consider(level, labels, seed);
        let patience = if self.work > PASSES * level.size() { 1 } else { PATIENCE };
        let (mut saving, mut fines, mut evenness, mut best, mut kept, mut waited) =
            (0, 0i128, 0.0, (0.0, 0.0), 0, 0);
        while let Some((key, _, node)) = self.heap.pop().filter(|_| waited < patience) {
            if self.marks[node as usize].1 == self.round {
                continue;
            }
            let Some(Offer { gain, target, .. }) = self.offer(level, labels, node) else {
                continue;
            };
            if ordered(gain) < key {
                self.heap.push((ordered(gain), self.time, node));
                continue;
            }
            let (own, start) = (labels[node as usize], self.trail.len());
            self.marks[node as usize].1 = self.round;
            if is_careful {
                let followers = self.probe.followers(level, labels, node, 4 * PROBED);
                let Some(followers) =
                    followers.filter(|all| !all.iter().any(|&own| is_anchored(level, own)))
                else {
                    waited += 1;
                    continue;
                };
                self.trail.extend(followers.iter().map(|&follower| (follower, own)));
            }
            self.trail.push((node, own));
            let before = [own, target].map(|zone| self.excess(zone, 0));
            for place in start..self.trail.len() {
                let node = self.trail[place].0;
                level.for_each_arc(node as usize, |to, weight| {
                    saving += weight
                        * (Weight::from(labels[to as usize] == target)
                            - Weight::from(labels[to as usize] == own));
                });
                let (size, rooms) = (
                    level.sizes[node as usize],
                    [own, target].map(|zone| self.caps[zone as usize] - self.loads[zone as usize]),
                );
                evenness += size as f64 * (rooms[1] - rooms[0] - size) as f64;
                self.shift(level, labels, node, target);
                self.marks[node as usize].1 = self.round;
            }
            for (zone, before) in [own, target].into_iter().zip(before) {
                fines += i128::from(self.heights[zone as usize])
                    * i128::from(self.excess(zone, 0) - before);
            }
            let worth = (saving as f64 - self.prices[1] * fines as f64, evenness);
            if worth > best {
                (best, kept, waited) = (worth, self.trail.len(), 0);
            } else {
                waited += if worth.0 < best.0 { LOSS } else { 1 };
            }
            for &to in level.neighbours(node as usize) {
                if level.neighbours(to as usize).len() <= HUB {
                    self.consider(level, labels, to);
                }
            }
            // The way out of a new overload may be at the far side of the zone.
            if before[1] == 0 && self.excess(target, 0) > 0 {
                (0..self.exits[target as usize].len()).for_each(|place| {
                    self.consider(level, labels, self.exits[target as usize][place].1)
                });
            }
        }
        kept
    }
}

#[inline]
fn is_anchored(level: &Level, node: u32) -> bool {
    level.anchors.get(node as usize).is_some_and(|&group| group != NONE)
}
