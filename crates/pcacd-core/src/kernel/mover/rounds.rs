//! A sweep over many nodes, in rounds that threads can share.
//!
//! The queue is cut into lanes, and a round takes the next few nodes of each. They all choose their moves from the
//! partition as it was at the round's start. Then one thread makes those moves, in order, that still gain. The
//! rounds depend on the level and the queue alone, so any number of threads gives the same partition.

use std::mem::take;

use super::super::level::{Level, NODE_COST};
use super::super::volumes::Scales;
use super::super::weight::Weight;
use super::{LEAST_GAIN, Move, Mover, QUEUED};
use crate::graph::partition::NONE;
use crate::parallel;

/// What a lane's part of a round costs, in arcs. Near nodes lie in one lane, and the fewer of them choose at once,
/// the fewer choose in vain.
static STRETCH: std::sync::LazyLock<usize> =
    std::sync::LazyLock::new(|| std::env::var("ST").map_or(8192, |x| x.parse().unwrap()));
static MOST_LANES: std::sync::LazyLock<usize> =
    std::sync::LazyLock::new(|| std::env::var("LA").map_or(32, |x| x.parse().unwrap()));

/// With fewer lanes a round would be too short to share, and with fewer rounds too many choices would be stale.
static FEWEST_LANES: std::sync::LazyLock<usize> =
    std::sync::LazyLock::new(|| std::env::var("FL").map_or(8, |x| x.parse().unwrap()));
const FEWEST_ROUNDS: usize = 4;

/// A node's marks while it is in the current round, and once a neighbour has moved since it chose.
const IN_ROUND: u8 = 2;
const STALE: u8 = 4;

/// The number of lanes, and of the nodes that a round takes from each.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    lanes: usize,
    stretch: usize,
}

/// The layout for a queue of this `length`, if it is long enough for rounds.
pub(super) fn layout(level: &Level, length: usize) -> Option<Layout> {
    let stretch = (*STRETCH as u64 * level.nodes() as u64).div_ceil(level.size() as u64) as usize;
    let lanes = (length / stretch / FEWEST_ROUNDS).min(*MOST_LANES);
    (lanes >= *FEWEST_LANES).then_some(Layout { lanes, stretch })
}

#[derive(Default)]
pub(super) struct Lane {
    /// Those of the current round, each with where its part of `told` ends.
    moves: Vec<(Move, usize)>,
    /// The neighbours that must hear of them.
    told: Vec<u32>,
    /// Its part of the next queue.
    woken: Vec<u32>,
    /// Of its visits so far.
    cost: usize,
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
        let mut count = 0;
        for (place, &node) in nodes.iter().enumerate() {
            self.prefetch(level, labels, &nodes[place..], scales);
            let arcs = level.neighbours(node as usize).len();
            lane.cost += NODE_COST + arcs;
            let Some(wanted) = self.choose::<PLAIN>(level, labels, node, scales) else { continue };
            if lane.told.len() < count + arcs {
                lane.told.resize(count + arcs, 0);
            }
            let (told, marks) = (&mut lane.told[..], &self.marks[..]);
            level.for_each_tie::<PLAIN>(node as usize, |other, is_enemy| {
                let (mark, is_apart) =
                    (marks[other as usize], labels[other as usize] != wanted.target);
                told[count] = other;
                count += usize::from((mark == IN_ROUND) | (mark == 0) & (is_enemy | is_apart));
            });
            lane.moves.push((wanted, count));
        }
        lane
    }

    /// Makes those of a lane's moves that still gain. A node whose move does not will choose again.
    fn commit<const PLAIN: bool>(&mut self, level: &Level, labels: &mut [u32], lane: &mut Lane) {
        let (mut start, mut count, is_signed) = (0, 0, !PLAIN && level.is_signed);
        for (wanted, end) in lane.moves.drain(..) {
            let (told, target) = match self.confirm::<PLAIN>(level, labels, wanted) {
                Some(wanted) => (&lane.told[start..end], self.make::<PLAIN>(level, labels, wanted)),
                None => (std::slice::from_ref(&wanted.node), NONE),
            };
            let (next, marks) = (&mut self.next[..], &mut self.marks[..]);
            for &other in told {
                let mark = &mut marks[other as usize];
                let is_due =
                    (*mark & QUEUED == 0) & (is_signed | (labels[other as usize] != target));
                *mark |= (QUEUED * u8::from(is_due)) | (STALE * u8::from(*mark & IN_ROUND != 0));
                next[count] = other;
                count += usize::from(is_due);
            }
            start = end;
        }
        lane.woken.extend_from_slice(&self.next[..count]);
    }

    /// The move as it is after the round's earlier ones, if it is still open and gains. The first always is, so
    /// the sweeps end.
    #[inline(always)]
    fn confirm<const PLAIN: bool>(
        &self,
        level: &Level,
        labels: &[u32],
        wanted: Move,
    ) -> Option<Move> {
        let Move { node, target, mut links } = wanted;
        let (node, own) = (node as usize, labels[node as usize]);
        if self.marks[node] & STALE != 0 {
            links = [0; 2];
            level.for_each_arc(node, |to, weight| {
                links[0] += weight * Weight::from(labels[to as usize] == own);
                links[1] += weight * Weight::from(labels[to as usize] == target);
            });
        }
        let gains = self.volumes.seen_by::<PLAIN>(level, node, self.null_model());
        let here = gains.gain(links[0], own, true) + LEAST_GAIN * level.degrees[node] as f64;
        let there = if target == NONE { 0.0 } else { gains.gain(links[1], target, false) };
        (there > here && self.may_move(level, node, own, target))
            .then_some(Move { links, ..wanted })
    }
}
