//! Groups the nodes inside *cells*: sets of nodes that no group may leave.
//!
//! What happens in one cell does not bear on another. So threads can share out the cells, each with buffers of its
//! own, and the groups are the same however they do.

use std::hint::select_unpredictable;

use super::HALT_EVERY;
use super::level::{Level, NODE_COST};
use super::volumes::{Scales, Volumes, for_model};
use super::weight::{Weight, add_link, link_weight};
use crate::graph::objectives::NullModel;
use crate::graph::partition::root;
use crate::{Halt, parallel};

/// Cells are dealt in this many bundles, by a hash.
const BUNDLES: usize = 256;

/// Each thread copies and scans all the nodes, so more would gain little and take much memory.
const MOST_HANDS: usize = 4;

/// Which of several threads' hands has which cells.
pub(super) struct Deal {
    pub(super) hands: usize,
    by_bundle: [u8; BUNDLES],
}

impl Deal {
    /// Deals the bundles by what they cost in a sample of the nodes.
    pub(super) fn new(level: &Level, cell: impl Fn(usize) -> u64) -> Self {
        let hands = parallel::threads_for(level.size()).min(MOST_HANDS);
        let mut deal = Self { hands, by_bundle: [0; BUNDLES] };
        if hands > 1 {
            let mut costs = [0; BUNDLES];
            for node in (0..level.nodes()).step_by((level.nodes() / 8192) | 1) {
                costs[bundle(cell(node))] += NODE_COST + level.neighbours(node).len();
            }
            let owners = parallel::owners(&costs, hands);
            deal.by_bundle = std::array::from_fn(|bundle| owners[bundle] as u8);
        }
        deal
    }

    #[inline(always)]
    fn hand(&self, cell: u64) -> usize {
        self.by_bundle[bundle(cell)].into()
    }

    /// Those of the `nodes` that a `hand` has. `own` is the space for them.
    fn nodes_of<'a>(
        &self,
        hand: usize,
        nodes: &'a [u32],
        cell: impl Fn(usize) -> u64,
        own: &'a mut Vec<u32>,
    ) -> &'a [u32] {
        if self.hands == 1 {
            return nodes;
        }
        own.resize(nodes.len(), 0);
        let mut count = 0;
        for &node in nodes {
            own[count] = node;
            count += usize::from(self.hand(cell(node as usize)) == hand);
        }
        &own[..count]
    }
}

#[inline(always)]
fn bundle(cell: u64) -> usize {
    (cell.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56) as usize
}

/// A node during refinement. Side by side, the two cost one cache miss.
#[derive(Clone, Copy)]
struct Slot {
    cell: u32,
    leader: u32,
}

/// One thread's buffers.
#[derive(Default)]
pub(super) struct Hand {
    /// For each node of its cells, the member that leads its group. A leader leads itself.
    pub(super) leaders: Vec<u32>,
    nodes: Vec<u32>,
    slots: Vec<Slot>,
    alone: Vec<bool>,
    volumes: Volumes,
    scales: Scales,
}

impl Hand {
    /// Leiden's refinement: in this `order`, each node that is still alone joins the best group in its own cell.
    pub(super) fn refine(
        &mut self,
        (deal, hand): (&Deal, usize),
        level: &Level,
        cell: impl Fn(usize) -> u32,
        (order, null, halt): (&[u32], NullModel, &Halt),
    ) {
        let (nodes, mut own) = (level.nodes(), std::mem::take(&mut self.nodes));
        self.slots.clear();
        self.slots.extend((0..nodes).map(|node| Slot { cell: cell(node), leader: node as u32 }));
        self.volumes.reset(level);
        self.scales.links.reserve(nodes);
        self.alone.clear();
        self.alone.resize(nodes, true);
        // Others may join a pin, but it joins nobody, so that two pins never meet.
        level.pinned().for_each(|node| self.alone[node] = false);
        let order = deal.nodes_of(hand, order, |node| self.slots[node].cell.into(), &mut own);
        for_model!(level, self.join_groups(level, order, null, halt));
        self.leaders.clear();
        self.leaders.extend(self.slots.iter().map(|slot| slot.leader));
        self.nodes = own;
    }

    fn join_groups<const PLAIN: bool>(
        &mut self,
        level: &Level,
        order: &[u32],
        null: NullModel,
        halt: &Halt,
    ) {
        let (slots, alone) = (&mut self.slots[..], &mut self.alone[..]);
        let Scales { links, spread } = &mut self.scales;
        for (place, &node) in order.iter().enumerate() {
            if (place + 1).is_multiple_of(HALT_EVERY) && halt.is_due() {
                return;
            }
            level.prefetch(&order[place..], slots);
            if !alone[node as usize] {
                continue;
            }
            let own = slots[node as usize].cell;
            let offer = self.volumes.offered_to::<PLAIN>(level, node as usize, null, spread);
            let mut links = links.tally();
            // Arcs that leave the cell are counted on the node itself, and that entry is dropped.
            level.for_each_arc(node as usize, |to, weight| {
                let Slot { cell, leader } = slots[to as usize];
                add_link::<PLAIN>(
                    &mut links,
                    select_unpredictable(cell == own, leader, node),
                    weight,
                );
            });
            links.forget(node);
            if level.has_sizes() {
                links.retain(|group| self.volumes.has_room(group, level, node as usize));
            }
            offer.prefetch(links.touched());
            let (mut best, mut best_gain) = (node, 0.0);
            links.drain(|group, sum| {
                let link = link_weight::<PLAIN>(sum);
                if !PLAIN && group == node {
                    return;
                }
                let gain = offer.above(link, group, best_gain);
                best = select_unpredictable(gain > best_gain, group, best);
                best_gain = if gain > best_gain { gain } else { best_gain };
            });
            slots[node as usize].leader = best;
            self.volumes.add::<PLAIN>(best, level, node as usize, Weight::from(best != node));
            alone[best as usize] = false;
        }
    }

    /// Groups the nodes into the connected pieces of each `cell`. A piece's last node leads it.
    pub(super) fn connect(
        &mut self,
        (deal, hand): (&Deal, usize),
        level: &Level,
        cell: impl Fn(usize) -> u64,
    ) {
        self.leaders.clear();
        self.leaders.extend(0..level.nodes() as u32);
        let mut joined = Vec::new();
        let nodes = deal.nodes_of(hand, &self.leaders, &cell, &mut self.nodes).len();
        let own = |place: usize| if deal.hands == 1 { place as u32 } else { self.nodes[place] };
        // A forest in which each parent is a later node. Going backwards meets the hubs of a chunk first.
        let parents = &mut self.leaders[..];
        for node in (0..nodes).rev().map(own) {
            let (own, neighbours, mut count) =
                (cell(node as usize), level.neighbours(node as usize), 0);
            if joined.len() < neighbours.len() {
                joined.resize(neighbours.len(), 0);
            }
            for &to in neighbours {
                joined[count] = to;
                count += usize::from((to > node) & (cell(to as usize) == own));
            }
            let Some((&first, rest)) = joined[..count].split_first() else { continue };
            let mut top = root(parents, first);
            parents[node as usize] = top;
            for &to in rest {
                if parents[to as usize] != top {
                    let other = root(parents, to);
                    parents[other.min(top) as usize] = other.max(top);
                    top = other.max(top);
                }
            }
        }
        for node in (0..nodes).rev().map(own) {
            parents[node as usize] = parents[parents[node as usize] as usize];
        }
    }
}
