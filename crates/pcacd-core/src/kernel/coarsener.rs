//! Makes the next level: groups the nodes inside communities, and contracts the groups.

use std::ops::Range;

use rand::Rng;

use super::cells::{Deal, Hand};
use super::level::Level;
use super::links::Links;
use super::shuffle::Shuffle;
use super::volumes::for_model;
use super::weight::{Weight, add_link};
use crate::graph::objectives::NullModel;
use crate::graph::partition::NONE;
use crate::{Halt, parallel};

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

#[derive(Default)]
pub(crate) struct Coarsener {
    /// The grouping to contract: for each node, the member that leads its group. A leader leads itself.
    leaders: Vec<u32>,
    /// Both by thread. Between uses there is only the first.
    hands: Vec<Hand>,
    links: Vec<Links<Weight>>,
    order: Vec<u32>,
    /// By group, where its members end in `order`.
    ends: Vec<u32>,
    shuffle: Shuffle,
}

impl Coarsener {
    /// [Refines](Hand::refine) each `cell`, in a random order of the nodes.
    pub(super) fn refine(
        &mut self,
        level: &Level,
        null: NullModel,
        cell: impl Fn(usize) -> u32 + Sync,
        (rng, halt): (&mut impl Rng, &Halt),
    ) {
        let mut order = std::mem::take(&mut self.order);
        self.shuffle.fill(&mut order, level.nodes(), rng);
        let refine = |own: &mut Hand, deal: (&Deal, usize)| {
            own.refine(deal, level, &cell, (&order, null, halt))
        };
        self.group_in_cells(level, |node| cell(node).into(), refine);
        self.order = order;
    }

    /// Groups the nodes into the connected pieces of each `cell`, and returns each node's leader.
    pub(crate) fn connect(&mut self, level: &Level, cell: impl Fn(usize) -> u64 + Sync) -> &[u32] {
        self.group_in_cells(level, &cell, |own, deal| own.connect(deal, level, &cell));
        &self.leaders
    }

    /// Lets each thread `group` the nodes of its cells, and takes its leaders for those.
    fn group_in_cells(
        &mut self,
        level: &Level,
        cell: impl Fn(usize) -> u64,
        group: impl Fn(&mut Hand, (&Deal, usize)) + Sync,
    ) {
        let deal = Deal::new(level, &cell);
        self.hands.resize_with(deal.hands, Hand::default);
        parallel::for_each(self.hands.iter_mut().zip(0..), |(own, hand)| group(own, (&deal, hand)));
        std::mem::swap(&mut self.leaders, &mut self.hands[0].leaders);
        for other in self.hands.drain(1..) {
            // A node that a hand does not have leads itself there.
            for ((node, own), theirs) in (0..).zip(&mut self.leaders).zip(other.leaders) {
                *own = if theirs == node { *own } else { theirs };
            }
        }
    }

    /// Groups the nodes by their labels, which are below `communities`.
    pub(crate) fn gather(&mut self, labels: &[u32], communities: usize) {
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
        into.level.anchors.resize(into.leaders.len().min(level.anchors.len()), NONE);
        for (&anchor, &group) in level.anchors.iter().zip(&into.groups).filter(|own| *own.0 != NONE)
        {
            into.level.anchors[group as usize] = anchor;
        }
        into.level.sizes.resize(into.leaders.len().min(level.sizes.len()), 0);
        for (size, &group) in level.sizes.iter().zip(&into.groups) {
            into.level.sizes[group as usize] += size;
        }
    }

    fn add_rows<const PLAIN: bool>(&mut self, level: &Level, into: &mut Contraction) {
        let (groups, members, ends) = (&into.groups[..], &self.order[..], &self.ends[..]);
        into.level.clear_below(level);
        let fill = |links: &mut Links<Weight>, rows: &mut Level, block: Range<usize>| {
            links.reserve(ends.len());
            let mut start = block.start.checked_sub(1).map_or(0, |before| ends[before] as usize);
            for (group, &end) in (block.start as u32..).zip(&ends[block]) {
                let (mut links, mut degree) = (links.tally(), 0);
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
                rows.push_row::<PLAIN>(links, degree);
                start = end as usize;
            }
        };
        into.level.add_rows_with(&mut self.links, (ends.len(), level.size()), fill);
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
