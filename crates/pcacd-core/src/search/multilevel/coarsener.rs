//! Makes the next level: groups the nodes inside communities, and contracts the groups.

use std::hint::select_unpredictable;
use std::ops::Range;

use rand::Rng;

use super::level::{Level, Weight};
use super::shuffle::Shuffle;
use crate::graph::objectives::NullModel;
use crate::graph::partition::NONE;
use crate::search::links::Links;

/// A coarse level, and how it came from the finer one.
#[derive(Default)]
pub(super) struct Contraction {
    pub(super) level: Level,
    /// Each fine node's coarse node.
    pub(super) groups: Vec<u32>,
    /// One fine node of each coarse node.
    leaders: Vec<u32>,
}

impl Contraction {
    /// The coarse nodes' labels, for a partition that splits no group.
    pub(super) fn restrict(&self, fine: &[u32], coarse: &mut Vec<u32>) {
        coarse.clear();
        coarse.extend(self.leaders.iter().map(|&node| fine[node as usize]));
    }

    pub(super) fn project(&self, coarse: &[u32], fine: &mut [u32]) {
        for (label, &group) in fine.iter_mut().zip(&self.groups) {
            *label = coarse[group as usize];
        }
    }
}

/// A node during refinement. Side by side, the two cost one cache miss.
#[derive(Clone, Copy)]
struct Seat {
    cell: u32,
    leader: u32,
}

/// The arcs that leave each group, before parallel ones are merged.
#[derive(Default)]
struct Buckets {
    spans: Vec<Range<usize>>,
    groups: Vec<u32>,
    weights: Vec<Weight>,
}

pub(super) struct Coarsener {
    /// The grouping to contract: each node's leader, who is its own.
    leaders: Vec<u32>,
    seats: Vec<Seat>,
    links: Links<Weight>,
    volumes: Vec<Weight>,
    alone: Vec<bool>,
    order: Vec<u32>,
    buckets: Buckets,
    shuffle: Shuffle,
}

impl Coarsener {
    /// For levels of up to `nodes` nodes.
    pub(super) fn new(nodes: usize) -> Self {
        Self {
            leaders: Vec::new(),
            seats: Vec::new(),
            links: Links::new(nodes),
            volumes: Vec::new(),
            alone: Vec::new(),
            order: Vec::new(),
            buckets: Buckets::default(),
            shuffle: Shuffle::default(),
        }
    }

    /// Leiden's refinement: each node that is still alone joins the best group in its own cell.
    pub(super) fn refine(
        &mut self,
        level: &Level,
        null: NullModel,
        cells: impl Iterator<Item = u32>,
        rng: &mut impl Rng,
    ) {
        let nodes = level.nodes();
        self.shuffle.fill(&mut self.order, nodes, rng);
        self.seats.clear();
        self.seats.extend(cells.zip(0..nodes as u32).map(|(cell, leader)| Seat { cell, leader }));
        self.volumes.clone_from(&level.degrees);
        reset(&mut self.alone, nodes, true);
        let (seats, volumes, alone) =
            (&mut self.seats[..], &mut self.volumes[..nodes], &mut self.alone[..nodes]);
        for (place, &node) in self.order.iter().enumerate() {
            level.prefetch(place, |at| self.order.get(at).copied(), |to| seats[to].cell.into());
            if !alone[node as usize] {
                continue;
            }
            let (own, degree) = (seats[node as usize].cell, level.degrees[node as usize]);
            let mut links = self.links.tally();
            // Arcs that leave the cell are booked on the node itself, and that entry is dropped.
            level.for_each_arc(node as usize, |to, weight| {
                let Seat { cell, leader } = seats[to as usize];
                links.add(select_unpredictable(cell == own, leader, node), weight);
            });
            links.forget(node);
            let (mut best, mut best_gain) = (node, 0.0);
            links.drain(|group, link| {
                let gain = null.gain(link as f64, degree as f64, volumes[group as usize] as f64);
                best = select_unpredictable(gain > best_gain, group, best);
                best_gain = if gain > best_gain { gain } else { best_gain };
            });
            seats[node as usize].leader = best;
            volumes[best as usize] += degree * Weight::from(best != node);
            alone[best as usize] = false;
        }
        self.leaders.clear();
        self.leaders.extend(seats.iter().map(|seat| seat.leader));
    }

    /// Groups the nodes into the connected pieces of each `cell`, and returns each node's leader.
    pub(super) fn connect<C: PartialEq>(
        &mut self,
        level: &Level,
        cell: impl Fn(usize) -> C,
    ) -> &mut [u32] {
        reset(&mut self.leaders, level.nodes(), NONE);
        self.order.resize(level.nodes() + 1, 0);
        let (leaders, queue) = (&mut self.leaders[..], &mut self.order[..]);
        for start in 0..level.nodes() as u32 {
            if leaders[start as usize] != NONE {
                continue;
            }
            let own = cell(start as usize);
            (leaders[start as usize], queue[0]) = (start, start);
            let (mut next, mut end) = (0, 1);
            while next < end {
                for &to in level.neighbours(queue[next] as usize) {
                    // A node of another cell is likely far away, so look at the start in its place.
                    let leader = &mut leaders
                        [select_unpredictable(cell(to as usize) == own, to, start) as usize];
                    let joins = *leader == NONE;
                    *leader = select_unpredictable(joins, start, *leader);
                    queue[end] = to;
                    end += usize::from(joins);
                }
                next += 1;
            }
        }
        leaders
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
    pub(super) fn contract(&mut self, level: &Level, into: &mut Contraction) {
        self.number_groups(into);
        self.bucket_arcs(level, into);
        let Buckets { spans, groups, weights } = &self.buckets;
        into.level.clear();
        for (span, &degree) in spans.iter().zip(&self.volumes) {
            let mut links = self.links.tally();
            let others = groups[span.clone()].iter();
            if level.has_weights() {
                others
                    .zip(&weights[span.clone()])
                    .for_each(|(&other, &weight)| links.add(other, weight));
            } else {
                others.for_each(|&other| links.add(other, 1));
            }
            into.level.push_row(links, degree);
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

    /// Sums each group's degree into `volumes`, and lists its arcs to other groups. Going through the
    /// nodes in order is faster than going group by group.
    fn bucket_arcs(&mut self, level: &Level, contraction: &Contraction) {
        let Buckets { spans, groups: others, weights } = &mut self.buckets;
        let groups = &contraction.groups[..];
        reset(spans, contraction.leaders.len(), 0..0);
        reset(&mut self.volumes, contraction.leaders.len(), 0);
        for (node, &group) in groups.iter().enumerate() {
            spans[group as usize].end += level.neighbours(node).len();
            self.volumes[group as usize] += level.degrees[node];
        }
        let mut total = 0;
        for span in spans.iter_mut() {
            (*span, total) = (total..total, total + span.end);
        }
        others.resize(others.len().max(total), 0);
        let weighted = level.has_weights();
        if weighted {
            weights.resize(weights.len().max(total), 0);
        }
        let (others, weights) = (&mut others[..], &mut weights[..]);
        for (node, &group) in groups.iter().enumerate() {
            level.prefetch(
                node,
                |at| (at < groups.len()).then_some(at as u32),
                |to| groups[to].into(),
            );
            let mut end = spans[group as usize].end;
            level.for_each_arc(node, |to, weight| {
                let other = groups[to as usize];
                others[end] = other;
                if weighted {
                    weights[end] = weight;
                }
                end += usize::from(other != group);
            });
            spans[group as usize].end = end;
        }
    }
}

fn reset<T: Clone>(buffer: &mut Vec<T>, length: usize, value: T) {
    buffer.clear();
    buffer.resize(length, value);
}
