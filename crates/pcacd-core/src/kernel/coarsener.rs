//! Makes the next level: groups the nodes inside communities, and contracts the groups.

use std::hint::select_unpredictable;

use rand::Rng;

use super::HALT_EVERY;
use super::level::Level;
use super::links::Links;
use super::shuffle::Shuffle;
use super::volumes::{Volumes, for_model};
use super::weight::{Weight, add_link, link_weight};
use crate::Halt;
use crate::graph::objectives::NullModel;
use crate::graph::partition::root;

/// A coarse level, and how it came from the finer one.
#[derive(Debug, Default)]
pub(crate) struct Contraction {
    pub(crate) level: Level,
    /// Each fine node's coarse node.
    pub(crate) groups: Vec<u32>,
    /// One fine node of each coarse node.
    pub(crate) leaders: Vec<u32>,
}

impl Contraction {
    /// The coarse nodes' labels, for a partition that splits no group.
    pub(crate) fn restrict(&self, fine: &[u32], coarse: &mut Vec<u32>) {
        coarse.clear();
        coarse.extend(self.leaders.iter().map(|&node| fine[node as usize]));
    }

    pub(crate) fn project(&self, coarse: &[u32], fine: &mut [u32]) {
        for (label, &group) in fine.iter_mut().zip(&self.groups) {
            *label = coarse[group as usize];
        }
    }
}

/// A node during refinement. Side by side, the two cost one cache miss.
#[derive(Clone, Copy)]
struct Slot {
    cell: u32,
    leader: u32,
}

pub(crate) struct Coarsener {
    /// The grouping to contract: for each node, the member that leads its group. A leader leads itself.
    leaders: Vec<u32>,
    slots: Vec<Slot>,
    links: Links<Weight>,
    volumes: Volumes,
    alone: Vec<bool>,
    order: Vec<u32>,
    /// By group, where its members end in `order`.
    ends: Vec<u32>,
    shuffle: Shuffle,
}

impl Coarsener {
    /// For levels of up to `nodes` nodes.
    pub(crate) fn new(nodes: usize) -> Self {
        Self {
            leaders: Vec::new(),
            slots: Vec::new(),
            links: Links::new(nodes),
            volumes: Volumes::default(),
            alone: Vec::new(),
            order: Vec::new(),
            ends: Vec::new(),
            shuffle: Shuffle::default(),
        }
    }

    /// Leiden's refinement: each node that is still alone joins the best group in its own cell.
    pub(super) fn refine(
        &mut self,
        level: &Level,
        null: NullModel,
        cells: impl Iterator<Item = u32>,
        (rng, halt): (&mut impl Rng, &Halt),
    ) {
        let nodes = level.nodes();
        self.shuffle.fill(&mut self.order, nodes, rng);
        self.slots.clear();
        self.slots.extend(cells.zip(0..nodes as u32).map(|(cell, leader)| Slot { cell, leader }));
        self.volumes.reset(level);
        reset(&mut self.alone, nodes, true);
        // Others may join a pin, but it joins nobody, so that two pins never meet.
        level.pinned().for_each(|node| self.alone[node] = false);
        for_model!(level, self.join_groups(level, null, halt));
        self.leaders.clear();
        self.leaders.extend(self.slots.iter().map(|slot| slot.leader));
    }

    fn join_groups<const PLAIN: bool>(&mut self, level: &Level, null: NullModel, halt: &Halt) {
        let (slots, alone) = (&mut self.slots[..], &mut self.alone[..]);
        for (place, &node) in self.order.iter().enumerate() {
            if (place + 1).is_multiple_of(HALT_EVERY) && halt.is_due() {
                return;
            }
            level.prefetch(&self.order[place..], slots);
            if !alone[node as usize] {
                continue;
            }
            let own = slots[node as usize].cell;
            let gains = self.volumes.offered_to::<PLAIN>(level, node as usize, null);
            let mut links = self.links.tally();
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
            gains.prefetch(links.touched());
            let (mut best, mut best_gain) = (node, 0.0);
            links.drain(|group, sum| {
                let link = link_weight::<PLAIN>(sum);
                if !PLAIN && group == node {
                    return;
                }
                let gain = gains.gain_above(link, group, best_gain);
                best = select_unpredictable(gain > best_gain, group, best);
                best_gain = if gain > best_gain { gain } else { best_gain };
            });
            slots[node as usize].leader = best;
            self.volumes.add::<PLAIN>(best, level, node as usize, Weight::from(best != node));
            alone[best as usize] = false;
        }
    }

    /// Groups the nodes into the connected pieces of each `cell`, and returns each node's leader.
    pub(crate) fn connect<C: PartialEq>(
        &mut self,
        level: &Level,
        cell: impl Fn(usize) -> C,
    ) -> &mut [u32] {
        self.leaders.clear();
        self.leaders.extend(0..level.nodes() as u32);
        self.order.resize(level.nodes(), 0);
        // A forest in which each parent is a later node. Going backwards meets the hubs of a chunk first.
        let (parents, joined) = (&mut self.leaders[..], &mut self.order[..]);
        for node in (0..level.nodes() as u32).rev() {
            let (own, mut count) = (cell(node as usize), 0);
            for &to in level.neighbours(node as usize) {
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
        for node in (0..parents.len()).rev() {
            parents[node] = parents[parents[node] as usize];
        }
        parents
    }

    /// Groups the nodes by their labels, which are below `communities`.
    pub(super) fn gather(&mut self, labels: &[u32], communities: usize) {
        reset(&mut self.order, communities, 0);
        (0..).zip(labels).for_each(|(node, &label)| self.order[label as usize] = node);
        self.leaders.clear();
        self.leaders.extend(labels.iter().map(|&label| self.order[label as usize]));
    }

    /// Each node's leader in the groups made last.
    pub(super) fn leaders(&self) -> &[u32] {
        &self.leaders
    }

    /// The number of groups made last.
    pub(super) fn groups(&self) -> usize {
        (0..).zip(&self.leaders).filter(|&(node, &leader)| node == leader).count()
    }

    /// Contracts the groups made last.
    pub(crate) fn contract(&mut self, level: &Level, into: &mut Contraction) {
        self.number_groups(into);
        self.list_members(into);
        for_model!(level, self.add_rows(level, into));
        into.level.pins.resize(into.leaders.len().min(level.pins.len()), false);
        level.pinned().for_each(|node| into.level.pins[into.groups[node] as usize] = true);
    }

    fn add_rows<const PLAIN: bool>(&mut self, level: &Level, into: &mut Contraction) {
        let (groups, members) = (&into.groups[..], &self.order[..]);
        into.level.clear_below(level);
        let mut start = 0;
        for (group, &end) in (0..).zip(&self.ends) {
            let (mut links, mut degree) = (self.links.tally(), 0);
            links.hide(group, 1);
            for place in start..end as usize {
                level.prefetch(&members[place..], groups);
                let node = members[place] as usize;
                degree += level.degrees[node];
                level.for_each_arc(node, |to, weight| {
                    add_link::<PLAIN>(&mut links, groups[to as usize], weight)
                });
            }
            links.forget(group);
            into.level.push_row::<PLAIN>(links, degree);
            start = end as usize;
        }
        if !PLAIN {
            into.level.masses.sum(&level.masses, groups, self.ends.len());
            into.level.masses.compact();
        }
    }

    /// Numbers the groups in the order of their leaders, which keeps near nodes near.
    fn number_groups(&mut self, into: &mut Contraction) {
        let nodes = self.leaders.len();
        self.order.resize(nodes, 0);
        into.leaders.resize(nodes, 0);
        let mut count = 0;
        for ((node, &leader), number) in (0..).zip(&self.leaders).zip(&mut self.order) {
            *number = count as u32;
            into.leaders[count] = node;
            count += usize::from(leader == node);
        }
        into.leaders.truncate(count);
        into.groups.clear();
        into.groups.extend(self.leaders.iter().map(|&leader| self.order[leader as usize]));
    }

    /// Fills `order` with the nodes, group by group.
    fn list_members(&mut self, contraction: &Contraction) {
        reset(&mut self.ends, contraction.leaders.len(), 0);
        contraction.groups.iter().for_each(|&group| self.ends[group as usize] += 1);
        self.ends.iter_mut().fold(0, |start, end| start + std::mem::replace(end, start));
        for (node, &group) in (0..).zip(&contraction.groups) {
            let end = &mut self.ends[group as usize];
            self.order[*end as usize] = node;
            *end += 1;
        }
    }
}

fn reset<T: Clone>(buffer: &mut Vec<T>, length: usize, value: T) {
    buffer.clear();
    buffer.resize(length, value);
}
