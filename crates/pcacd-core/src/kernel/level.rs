//! One graph of the multilevel hierarchy.

use std::ops::Range;

use prefetch_index::prefetch_index;

use super::expectation::product;
use super::links::Tally;
use super::masses::Masses;
use super::weight::{Weight, link_weight, quantiser};
use crate::graph::edges::Edges;
use crate::graph::partition::inverse;
use crate::graph::rows::accumulate;
use crate::graph::sizes::SizeLimits;
use crate::{Graph, parallel};

/// Visiting a node costs about as much as this number of arcs.
pub(super) const NODE_COST: usize = 4;

/// On levels up to this size the data by node stays in the cache, if neighbours mostly lie near each other.
pub(super) const CACHED_NODES: usize = 1 << 19;

/// The weight of each arc, in as little room as the graph allows.
#[derive(Debug, Default)]
enum Weights {
    #[default]
    Ones,
    /// The contractions of a graph without weights count edges.
    Narrow(Vec<u32>),
    Wide(Vec<Weight>),
}

impl Weights {
    /// Empty ones of the same width, with room for these `arcs`.
    fn like(&self, arcs: usize) -> Self {
        match self {
            Self::Ones => Self::Ones,
            Self::Narrow(_) => Self::Narrow(Vec::with_capacity(arcs)),
            Self::Wide(_) => Self::Wide(Vec::with_capacity(arcs)),
        }
    }
}

/// Compressed sparse rows without self loops, which count only in the degrees.
#[derive(Debug, Default)]
pub(crate) struct Level {
    offsets: Vec<usize>,
    neighbours: Vec<u32>,
    weights: Weights,
    /// Hostile weights count without their sign.
    pub(crate) degrees: Vec<Weight>,
    /// By node. Empty for a plain graph.
    pub(super) masses: Masses,
    /// By node, whether it holds a [pin](super::pins). Empty if none does.
    pub(super) pins: Vec<bool>,
    /// For zones, which join a fixed group's members by paths: by node, its group or `NONE`. Empty if none has one.
    pub(super) anchors: Vec<u32>,
    /// By node, the size of those of the graph that it stands for. Empty unless sizes matter.
    pub(crate) sizes: Vec<Weight>,
    pub(crate) limits: SizeLimits,
    /// Whether weights can be negative.
    pub(crate) is_signed: bool,
    /// The number of nodes that have a neighbour.
    pub(super) linked: usize,
    /// Only the first level has it.
    pub(super) aside: Aside,
}

/// What the nodes that are [set aside](Level::set_aside) add to the sums over all communities.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Aside {
    pub(super) volume: Weight,
    pub(super) squares: f64,
}

impl Level {
    pub(super) fn from_edges(edges: &Edges) -> Self {
        let has_weights = !edges.weights.is_empty();
        let whole = quantiser(has_weights, 2.0 * edges.weights.iter().sum::<f64>());
        let weight = |edge: usize| edges.weights.get(edge).map_or(1, |&weight| whole(weight));
        let list = edges.ends.iter().enumerate().map(|(edge, &ends)| (ends, weight(edge)));
        Self::from_list(edges.nodes, has_weights, list)
    }

    /// A pair that is listed twice has two arcs.
    pub(super) fn from_list(
        nodes: usize,
        has_weights: bool,
        edges: impl Iterator<Item = ([u32; 2], Weight)> + Clone,
    ) -> Self {
        let mut offsets = vec![0; nodes + 1];
        let proper = edges.clone().map(|(ends, _)| ends).filter(|[a, b]| a != b);
        proper.flatten().for_each(|end| offsets[end as usize] += 1);
        let linked = offsets.iter().filter(|&&count| count > 0).count();
        let arcs = accumulate(&mut offsets);
        let (mut neighbours, mut degrees) = (vec![0; arcs], vec![0; nodes]);
        let mut weights = vec![0; if has_weights { arcs } else { 0 }];
        for ([a, b], weight) in edges {
            for (from, to) in [(a as usize, b), (b as usize, a)] {
                degrees[from] += weight.abs();
                if a != b {
                    offsets[from] -= 1;
                    neighbours[offsets[from]] = to;
                    weights.get_mut(offsets[from]).into_iter().for_each(|own| *own = weight);
                }
            }
        }
        let weights = if has_weights { Weights::Wide(weights) } else { Weights::Ones };
        Self { offsets, neighbours, weights, degrees, linked, ..Self::default() }
    }

    /// The edges and self loops of `graph` that `keep` says yes to, from either end. Node `order[i]`
    /// becomes node `i`.
    pub(super) fn from_graph(
        graph: &Graph,
        order: &[u32],
        keep: impl Fn([u32; 2]) -> bool + Sync,
    ) -> Self {
        let (whole, places) = (quantiser(graph.has_weights(), graph.volume()), inverse(order));
        let mut level = Self::empty(graph.has_weights(), graph.nodes(), 2 * graph.edges());
        level.add_rows(order.len(), 2 * graph.edges(), |rows, places_in_order| {
            for place in places_in_order {
                graph.prefetch(&order[place..], &places);
                let (node, mut degree) = (order[place], 0);
                graph.for_each_arc(node as usize, |to, weight| {
                    if keep([node, to]) {
                        rows.push_arc(places[to as usize], whole(weight));
                        degree += whole(weight);
                    }
                });
                rows.end_row(degree);
            }
        });
        for &(node, weight) in graph.loops().iter().filter(|&&(node, _)| keep([node, node])) {
            level.degrees[places[node as usize] as usize] += 2 * whole(weight);
        }
        level
    }

    /// Has no rows yet, and room for these numbers of nodes and arcs.
    pub(super) fn empty(has_weights: bool, nodes: usize, arcs: usize) -> Self {
        let mut offsets = Vec::with_capacity(nodes + 1);
        offsets.push(0);
        Self {
            offsets,
            neighbours: Vec::with_capacity(arcs),
            weights: if has_weights {
                Weights::Wide(Vec::with_capacity(arcs))
            } else {
                Weights::Ones
            },
            degrees: Vec::with_capacity(nodes),
            ..Self::default()
        }
    }

    /// Empties the level for a contraction of `finer`, and keeps its memory.
    pub(super) fn clear_below(&mut self, finer: &Self) {
        self.offsets.clear();
        self.offsets.push(0);
        self.neighbours.clear();
        self.degrees.clear();
        self.masses.clear(&finer.masses);
        self.pins.clear();
        self.anchors.clear();
        self.sizes.clear();
        (self.linked, self.is_signed, self.limits) = (0, finer.is_signed, finer.limits);
        let is_wide = matches!(finer.weights, Weights::Wide(_)) || finer.arcs() > u32::MAX as usize;
        match (&mut self.weights, is_wide) {
            (Weights::Narrow(weights), false) => weights.clear(),
            (Weights::Wide(weights), true) => weights.clear(),
            (weights, false) => *weights = Weights::Narrow(Vec::new()),
            (weights, true) => *weights = Weights::Wide(Vec::new()),
        }
    }

    /// Appends the rows of `count` items, which take this `cost` in all. `fill` appends those of some of them to the
    /// level that it is given, with a thread's `scratch`.
    pub(super) fn add_rows_with<S: Default + Send>(
        &mut self,
        scratch: &mut Vec<S>,
        (count, cost): (usize, usize),
        fill: impl Fn(&mut S, &mut Self, Range<usize>) + Sync,
    ) {
        let blocks = parallel::blocks(count, cost);
        let (like, arcs) = (self.weights.like(0), cost / blocks.len().max(1));
        let empty = |rows| Self { weights: like.like(arcs), ..Self::empty(false, rows, arcs) };
        parallel::fill_with((scratch, self), blocks, empty, fill, Self::append);
    }

    /// The same with no scratch.
    pub(super) fn add_rows(
        &mut self,
        count: usize,
        cost: usize,
        fill: impl Fn(&mut Self, Range<usize>) + Sync,
    ) {
        self.add_rows_with(&mut Vec::new(), (count, cost), |(), rows, block| fill(rows, block));
    }

    fn append(&mut self, part: Self) {
        let start = self.arcs();
        self.offsets.extend(part.offsets[1..].iter().map(|end| start + end));
        self.neighbours.extend_from_slice(&part.neighbours);
        self.degrees.extend_from_slice(&part.degrees);
        self.linked += part.linked;
        match (&mut self.weights, &part.weights) {
            (Weights::Narrow(own), Weights::Narrow(theirs)) => own.extend_from_slice(theirs),
            (Weights::Wide(own), Weights::Wide(theirs)) => own.extend_from_slice(theirs),
            _ => {}
        }
    }

    /// Adds to the row being built.
    #[inline]
    pub(super) fn push_arc(&mut self, to: u32, weight: Weight) {
        self.neighbours.push(to);
        match &mut self.weights {
            Weights::Ones => {}
            Weights::Narrow(weights) => weights.push(weight as u32),
            Weights::Wide(weights) => weights.push(weight),
        }
    }

    #[inline]
    pub(super) fn end_row(&mut self, degree: Weight) {
        self.linked += usize::from(self.offsets.last() != Some(&self.neighbours.len()));
        self.offsets.push(self.neighbours.len());
        self.degrees.push(degree);
    }

    /// Adds a whole row to a contraction.
    #[inline]
    pub(super) fn push_row<const PLAIN: bool>(&mut self, links: Tally<Weight>, degree: Weight) {
        let (neighbours, sums) = links.into_parts();
        self.neighbours.extend_from_slice(neighbours);
        match &mut self.weights {
            Weights::Ones => unreachable!("a contraction has weights"),
            Weights::Narrow(weights) => weights.extend(sums.map(|sum| sum as u32)),
            Weights::Wide(weights) => weights.extend(sums.map(link_weight::<PLAIN>)),
        }
        self.end_row(degree);
    }

    /// The same graph with node `order[i]` as node `i`; `places` is the inverse of `order`, which may
    /// leave out whole components.
    pub(super) fn reordered(&self, order: &[u32], places: &[u32]) -> Self {
        Self { aside: self.aside, ..self.select(order, places, |_| true) }
    }

    /// The nodes of `order`, with the arcs to those that are `kept`. Each keeps its whole degree.
    pub(super) fn select(
        &self,
        order: &[u32],
        places: &[u32],
        is_kept: impl Fn(u32) -> bool + Sync,
    ) -> Self {
        let has_weights = !matches!(self.weights, Weights::Ones);
        let arcs = self.arcs() / self.nodes().div_ceil(order.len().max(1));
        let mut level = Self::empty(has_weights, order.len(), arcs);
        level.add_rows(order.len(), NODE_COST * order.len() + arcs, |rows, block| {
            for place in block {
                self.prefetch(&order[place..], places);
                let node = order[place] as usize;
                self.for_each_arc(node, |to, weight| {
                    if is_kept(to) {
                        rows.push_arc(places[to as usize], weight);
                    }
                });
                rows.end_row(self.degrees[node]);
            }
        });
        Self {
            pins: order.iter().map_while(|&node| self.pins.get(node as usize).copied()).collect(),
            anchors: order
                .iter()
                .map_while(|&node| self.anchors.get(node as usize).copied())
                .collect(),
            sizes: order.iter().map_while(|&node| self.sizes.get(node as usize).copied()).collect(),
            masses: self.masses.reordered(order),
            is_signed: self.is_signed,
            limits: self.limits,
            ..level
        }
    }

    /// Whether a node is best alone at every resolution: it has no neighbour, no enemy and no pin.
    pub(super) fn is_lone(&self, node: usize) -> bool {
        let has_enemies = || self.masses.row(node).has_enemies();
        self.neighbours(node).is_empty()
            && !self.is_pinned(node)
            && !(self.is_signed && has_enemies())
    }

    /// Drops the nodes from `first` on, which are [lone](Self::is_lone), and gives their degrees.
    pub(super) fn set_aside(&mut self, first: usize) -> Vec<Weight> {
        let square = |node: usize| match self.is_plain() {
            true => self.degrees[node] as f64 * self.degrees[node] as f64,
            false => self.mass_product(node, node),
        };
        self.aside.squares += (first..self.nodes()).map(square).sum::<f64>();
        self.aside.volume += self.degrees[first..].iter().sum::<Weight>();
        self.offsets.truncate(first + 1);
        self.masses.truncate(first);
        self.pins.truncate(first);
        self.sizes.truncate(first);
        self.degrees.split_off(first)
    }

    /// Takes out the nodes from `first` on, which have no arc to the others. This level is then a network of its
    /// own, whereas theirs keeps the volume of both.
    pub(super) fn split_off(&mut self, first: usize) -> Self {
        let (nodes, first) = (0..self.nodes() as u32, first as u32);
        let places = Vec::from_iter(nodes.clone().map(|node| node.saturating_sub(first)));
        let mut rest = self.reordered(&Vec::from_iter(first..nodes.end), &places);
        self.set_aside(first as usize);
        self.aside = Aside::default();
        rest.aside.volume = self.volume();
        self.linked -= rest.linked;
        self.neighbours.truncate(self.arcs() - rest.arcs());
        rest
    }

    /// The sum of all degrees in the network.
    pub(crate) fn volume(&self) -> Weight {
        self.degrees.iter().sum::<Weight>() + self.aside.volume
    }

    #[inline(always)]
    pub(crate) fn has_sizes(&self) -> bool {
        !self.sizes.is_empty()
    }

    pub(crate) fn is_plain(&self) -> bool {
        self.masses.is_empty()
    }

    /// What chance puts between two nodes of a network that is not plain, times the volume.
    pub(crate) fn mass_product(&self, first: usize, second: usize) -> f64 {
        product(self.masses.row(first), self.masses.row(second), false)
    }

    pub(super) fn mean_degree(&self) -> f64 {
        self.arcs() as f64 / self.nodes() as f64
    }

    /// What a pass over it costs, in arcs.
    pub(crate) fn size(&self) -> usize {
        NODE_COST * self.nodes() + self.arcs()
    }

    pub(crate) fn nodes(&self) -> usize {
        self.degrees.len()
    }

    pub(crate) fn arcs(&self) -> usize {
        self.neighbours.len()
    }

    #[inline]
    pub(crate) fn neighbours(&self, node: usize) -> &[u32] {
        &self.neighbours[self.offsets[node]..self.offsets[node + 1]]
    }

    #[inline(always)]
    pub(crate) fn for_each_arc(&self, node: usize, mut visit: impl FnMut(u32, Weight)) {
        let row = self.offsets[node]..self.offsets[node + 1];
        let neighbours = self.neighbours[row.clone()].iter();
        match &self.weights {
            Weights::Ones => neighbours.for_each(|&to| visit(to, 1)),
            Weights::Narrow(weights) => {
                neighbours.zip(&weights[row]).for_each(|(&to, &weight)| visit(to, weight.into()))
            }
            Weights::Wide(weights) => {
                neighbours.zip(&weights[row]).for_each(|(&to, &weight)| visit(to, weight))
            }
        }
    }

    /// Visits each neighbour, with whether it is an enemy.
    #[inline(always)]
    pub(super) fn for_each_tie<const PLAIN: bool>(
        &self,
        node: usize,
        mut visit: impl FnMut(u32, bool),
    ) {
        match !PLAIN && self.is_signed {
            true => self.for_each_arc(node, |to, weight| visit(to, weight < 0)),
            false => self.neighbours(node).iter().for_each(|&to| visit(to, false)),
        }
    }

    /// The `value` of each node, which may take a pass over its arcs.
    pub(crate) fn by_node<R: Send>(&self, value: impl Fn(usize) -> R + Sync) -> Vec<R> {
        parallel::tabulate(self.nodes(), self.size(), value)
    }

    /// Call this at each step through a sequence of nodes, with those still `ahead`. It fetches into the
    /// cache, in stages, what they will need: their offsets, their rows, and their neighbours' `data`.
    #[inline(always)]
    pub(super) fn prefetch<T>(&self, ahead: &[u32], data: &[T]) {
        self.prefetch_past(CACHED_NODES, ahead, data);
    }

    /// The same where the cache holds the data of only this number of nodes.
    #[inline(always)]
    pub(super) fn prefetch_past<T>(&self, cached: usize, ahead: &[u32], data: &[T]) {
        if let Some(&node) = ahead.get(16) {
            prefetch_index(&self.offsets, node as usize);
            prefetch_index(&self.degrees, node as usize);
        }
        if let Some(&node) = ahead.get(8) {
            let (start, end) = (self.offsets[node as usize], self.offsets[node as usize + 1]);
            // The processor follows a longer row by itself.
            let arcs = [start, start.midpoint(end), end];
            arcs.iter().for_each(|&arc| prefetch_index(&self.neighbours, arc));
            match &self.weights {
                Weights::Ones => {}
                Weights::Narrow(weights) => {
                    arcs.iter().for_each(|&arc| prefetch_index(weights, arc))
                }
                Weights::Wide(weights) => arcs.iter().for_each(|&arc| prefetch_index(weights, arc)),
            }
        }
        self.uncached(cached, ahead.get(4))
            .iter()
            .for_each(|&to| prefetch_index(data, to as usize));
    }

    /// A node's neighbours, if the level has more nodes than are `cached`.
    #[inline(always)]
    pub(super) fn uncached(&self, cached: usize, node: Option<&u32>) -> &[u32] {
        node.filter(|_| self.nodes() > cached).map_or(&[], |&node| self.neighbours(node as usize))
    }

    /// The weight between communities, counted at both ends of each edge.
    pub(super) fn cut(&self, labels: &[u32]) -> Weight {
        let part = |block: Range<usize>| {
            let mut cut = 0;
            for (node, &own) in block.clone().zip(&labels[block]) {
                self.for_each_arc(node, |to, weight| {
                    cut += weight * Weight::from(labels[to as usize] != own)
                });
            }
            cut
        };
        let mut cut = 0;
        parallel::in_order(parallel::blocks(labels.len(), self.arcs()), part, |part| cut += part);
        cut
    }

    /// Up to about `most` edges, at even steps through the rows.
    pub(crate) fn sample_edges(&self, most: usize) -> Vec<[u32; 2]> {
        let row = |from: u32| {
            let later = self.neighbours(from as usize).iter().filter(move |&&to| from < to);
            later.map(move |&to| [from, to])
        };
        (0..self.nodes() as u32).flat_map(row).step_by(self.arcs() / 2 / most + 1).collect()
    }

    /// Whether merging the nodes into `groups` would take away enough to be worth another level.
    pub(super) fn shrinks_to(&self, groups: usize) -> bool {
        (self.nodes() - groups) * 10 > self.linked
    }
}
