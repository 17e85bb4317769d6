//! A sweep over many nodes, in rounds that threads can share.
//!
//! The queue is cut into lanes, and a round takes the next few nodes of each. They all choose their moves from the
//! partition as it was at the round's start. Then one thread makes those moves, in order, that still gain. The
//! rounds depend on the level and the queue alone, so any number of threads gives the same partition.

use std::mem::take;

use prefetch_index::prefetch_index;

use super::super::level::{Level, NODE_COST};
use super::super::volumes::Scales;
use super::super::weight::Weight;
use super::{LEAST_GAIN, Move, Mover, QUEUED};
use crate::graph::partition::NONE;
use crate::parallel;

/// What a lane's part of a round costs, in arcs. Near nodes lie in one lane, and the fewer of them choose at once,
/// the fewer choose in vain.
const STRETCH: u64 = 1 << 14;
const MOST_LANES: usize = 16;

/// With fewer lanes a round would be too short to share, and with fewer rounds too many choices would be stale.
const FEWEST_LANES: usize = 4;
const FEWEST_ROUNDS: usize = 4;

/// Rounds serve graphs that no survey has ordered yet, of which the cache holds the data of fewer nodes.
const CACHED_NODES: usize = 1 << 16;

/// A node's mark while it is in the current round.
const IN_ROUND: u8 = 2;

/// The number of lanes, and of the nodes that a round takes from each.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    lanes: usize,
    stretch: usize,
}

/// The layout for a queue of this `length`, if it is long enough for rounds.
pub(super) fn layout(level: &Level, length: usize) -> Option<Layout> {
    let stretch = (STRETCH * level.nodes() as u64).div_ceil(level.size() as u64) as usize;
    let lanes = (length / stretch / FEWEST_ROUNDS).min(MOST_LANES);
    (lanes >= FEWEST_LANES).then_some(Layout { lanes, stretch })
}

#[derive(Default)]
pub(super) struct Lane {
    /// Those of the current round, each with where its part of `rivals` ends. Their links leave out the rivals.
    moves: Vec<(Move, usize)>,
    /// The movers' arcs to nodes of the same round, which may have moved before they do.
    rivals: Vec<(u32, Weight)>,
    /// The neighbours that the moves would wake, and their number. Past it, both lists hold anything.
    told: Vec<u32>,
    count: usize,
    /// Its part of the next queue.
    woken: Vec<u32>,
    /// Of its visits so far.
    cost: usize,
}

impl Move {
    /// Adds some of the node's `arcs` to its links, or with a negative `sign` takes them out.
    #[inline(always)]
    fn count(&mut self, sign: Weight, arcs: &[(u32, Weight)], labels: &[u32]) {
        let own = labels[self.node as usize];
        for &(other, weight) in arcs {
            self.links[0] += sign * weight * Weight::from(labels[other as usize] == own);
            self.links[1] += sign * weight * Weight::from(labels[other as usize] == self.target);
        }
    }
}

impl Mover {
    /// As [`sweep`](Self::sweep).
    pub(super) fn sweep_in_rounds<const PLAIN: bool>(
        &mut self,
        level: &Level,
        labels: &mut [u32],
        queue: &mut Vec<u32>,
        scales: &mut Vec<Scales>,
        Layout { lanes: count, stretch }: Layout,
    ) -> Option<usize> {
        let (length, mut lanes) = (queue.len().div_ceil(count), take(&mut self.lanes));
        lanes.resize_with(count, Lane::default);
        let stretch = length.div_ceil(length / stretch);
        for start in (0..length).step_by(stretch) {
            if self.halt.is_due() {
                return None;
            }
            let rests = queue.chunks(length).map(|lane| &lane[start.min(lane.len())..]);
            let round = rests.map(|rest| &rest[..stretch.min(rest.len())]);
            let marks = &mut self.marks[..];
            round.clone().flatten().for_each(|&node| marks[node as usize] = IN_ROUND);
            let (own, seen) = (&*self, &*labels);
            let propose = |scales: &mut Scales, (lane, nodes): (&mut Lane, &[u32])| {
                // Lanes lie side by side, so each is worked on where no other thread writes.
                *lane = own.propose::<PLAIN>(level, seen, nodes, take(lane), scales);
            };
            parallel::in_order_with(scales, lanes.iter_mut().zip(round.clone()), propose, drop);
            lanes.iter_mut().for_each(|lane| self.commit::<PLAIN>(level, labels, lane));
            let marks = &mut self.marks[..];
            round.flatten().for_each(|&node| marks[node as usize] &= QUEUED);
        }
        queue.clear();
        lanes.iter_mut().for_each(|lane| queue.append(&mut lane.woken));
        let cost = lanes.iter_mut().map(|lane| take(&mut lane.cost)).sum();
        self.lanes = lanes;
        Some(cost)
    }

    /// Adds to a `lane` the moves that its `nodes` want to make.
    fn propose<const PLAIN: bool>(
        &self,
        level: &Level,
        labels: &[u32],
        nodes: &[u32],
        mut lane: Lane,
        scales: &mut Scales,
    ) -> Lane {
        scales.links.reserve(self.volumes.len());
        let (mut rival_count, mut told_count) = (0, 0);
        for (place, &node) in nodes.iter().enumerate() {
            self.prefetch((level, CACHED_NODES), labels, &nodes[place..], scales);
            let arcs = level.neighbours(node as usize).len();
            lane.cost += NODE_COST + arcs;
            let Some(mut wanted) = self.choose::<PLAIN>(level, labels, node, scales) else {
                continue;
            };
            if lane.told.len() < rival_count.max(told_count) + arcs {
                lane.told.resize(2 * (rival_count.max(told_count) + arcs), 0);
                lane.rivals.resize(lane.told.len(), (0, 0));
            }
            let (rivals, told, marks) = (&mut lane.rivals[..], &mut lane.told[..], &self.marks[..]);
            let first = rival_count;
            level.for_each_arc(node as usize, |other, weight| {
                let (mark, is_apart) =
                    (marks[other as usize], labels[other as usize] != wanted.target);
                (rivals[rival_count], told[told_count]) = ((other, weight), other);
                rival_count += usize::from(mark == IN_ROUND);
                told_count += usize::from((mark != QUEUED) & (!PLAIN & (weight < 0) | is_apart));
            });
            wanted.count(-1, &rivals[first..rival_count], labels);
            lane.moves.push((wanted, rival_count));
        }
        lane.count = told_count;
        lane
    }

    /// Makes those of a lane's moves that still gain. A node whose move does not will choose again.
    fn commit<const PLAIN: bool>(&mut self, level: &Level, labels: &mut [u32], lane: &mut Lane) {
        let mut start = 0;
        for (place, &(mut wanted, end)) in lane.moves.iter().enumerate() {
            if let Some((later, _)) = lane.moves.get(place + 8) {
                prefetch_index(&*labels, later.node as usize);
                prefetch_index(&level.degrees, later.node as usize);
                prefetch_index(&self.volumes.degrees, later.target as usize);
            }
            let (node, rivals) =
                (wanted.node as usize, &lane.rivals[std::mem::replace(&mut start, end)..end]);
            wanted.count(1, rivals, labels);
            if self.still_gains::<PLAIN>(level, labels[node], wanted) {
                self.make::<PLAIN>(level, labels, wanted);
            } else if self.marks[node] & QUEUED == 0 {
                self.marks[node] |= QUEUED;
                lane.woken.push(wanted.node);
            }
        }
        lane.moves.clear();
        let (next, marks, mut count) = (&mut self.next[..], &mut self.marks[..], 0);
        for &other in &lane.told[..take(&mut lane.count)] {
            next[count] = other;
            count += usize::from(marks[other as usize] & QUEUED == 0);
            marks[other as usize] |= QUEUED;
        }
        lane.woken.extend_from_slice(&next[..count]);
    }

    /// Whether a move from the `own` community is still open and gains, after the round's earlier ones. The first
    /// always does, so the sweeps end.
    #[inline(always)]
    fn still_gains<const PLAIN: bool>(&self, level: &Level, own: u32, wanted: Move) -> bool {
        let (node, Move { target, links, .. }) = (wanted.node as usize, wanted);
        let gains = self.volumes.seen_by::<PLAIN>(level, node, self.null_model());
        let here = gains.gain(links[0], own, true) + LEAST_GAIN * level.degrees[node] as f64;
        let there = if target == NONE { 0.0 } else { gains.gain(links[1], target, false) };
        there > here && self.may_move(level, node, own, target)
    }
}
