//! The undirected, weighted graph that every search works on.

pub(crate) mod bulk;
pub(crate) mod cuts;
pub(crate) mod edges;
pub(crate) mod fixed;
pub(crate) mod kind;
pub(crate) mod labels;
pub(crate) mod measure;
pub(crate) mod objectives;
pub(crate) mod partition;
pub(crate) mod quotient;
mod rewiring;
pub(crate) mod rows;
pub(crate) mod sizes;
pub(crate) mod strata;
pub(crate) mod strays;
mod tie_hashes;
pub(crate) mod ties;
pub(crate) mod zoning;

use std::ops::Range;
use std::sync::Arc;

use prefetch_index::prefetch_index;
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::Xxh3Default;

use self::partition::inverse;
use self::rows::{Rows, accumulate};
use self::ties::Ties;

/// What a pair of nodes weighs when it is listed more than once, in either direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Repeats {
    /// The pair counts once, with the largest of its weights.
    Once,
    /// The weights add up.
    Sum,
}

/// Why a list of edges is not a graph.
#[derive(Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum GraphError {
    /// Modularity is undefined without edges.
    #[error("the graph has no edges")]
    NoEdges,
    /// An edge names a node past the last.
    #[error("an edge names node {0}, which the graph does not have")]
    UnknownNode(u32),
    /// A weight is negative, infinite or NaN.
    #[error("the weight {0} is not a finite number of zero or more")]
    BadWeight(f64),
    /// The edges and the weights differ in number.
    #[error("there must be one weight per edge")]
    WeightCount,
    /// The weights are finite, but their sum is not.
    #[error("the weights add up to more than a 64-bit float can hold")]
    WeightOverflow,
    /// Nodes are numbered with 32 bits.
    #[error("a graph can have at most {} nodes", Graph::MAX_NODES)]
    TooManyNodes,
}

/// An undirected graph on the nodes `0..nodes`, in compressed sparse rows.
///
/// For a network of another [kind](Self::kind), its edges say who is tied to whom and how strongly, in any
/// direction, layer or sign. Modularity is then that of the kind.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Graph {
    offsets: Vec<usize>,
    /// Each row is sorted and leaves out the node's self loop.
    #[serde(with = "crate::graph::bulk")]
    neighbours: Vec<u32>,
    /// Empty when every weight is 1.
    weights: Vec<f64>,
    loops: Vec<(u32, f64)>,
    degrees: Vec<f64>,
    volume: f64,
    /// What a stored weight of 1 stands for. Stored weights are near 1, so their squares neither
    /// overflow nor vanish.
    unit: f64,
    #[serde(default)]
    ties: Option<Arc<Ties>>,
}

impl Graph {
    /// The memory that it takes.
    #[doc(hidden)]
    pub fn bytes(&self) -> u64 {
        let ties = self.ties().map_or(0, |ties| size_of_val(ties.list()));
        let rows = size_of_val(&self.neighbours[..]) + size_of_val(&self.weights[..]);
        (16 * self.nodes() + rows + ties) as u64
    }

    /// The most nodes that a graph can have.
    pub const MAX_NODES: usize = i32::MAX as usize;

    /// Builds a graph whose edges weigh 1 each. The order of `edges` changes nothing.
    ///
    /// Given by value, the edges are freed before the graph takes its full size.
    pub fn unweighted(
        nodes: usize,
        edges: impl AsRef<[[u32; 2]]>,
        repeats: Repeats,
    ) -> Result<Self, GraphError> {
        check_ends(nodes, edges.as_ref())?;
        let rows = Rows::upper(nodes, edges.as_ref(), &[]);
        drop(edges);
        Self::from_rows(rows, repeats)
    }

    /// Builds a graph with one weight per edge. An edge of weight 0 is no edge.
    pub fn weighted(
        nodes: usize,
        edges: impl AsRef<[[u32; 2]]>,
        weights: impl AsRef<[f64]>,
        repeats: Repeats,
    ) -> Result<Self, GraphError> {
        check_ends(nodes, edges.as_ref())?;
        if weights.as_ref().len() != edges.as_ref().len() {
            return Err(GraphError::WeightCount);
        }
        if let Some(&bad) = weights.as_ref().iter().find(|w| !(w.is_finite() && **w >= 0.0)) {
            return Err(GraphError::BadWeight(bad));
        }
        let rows = Rows::upper(nodes, edges.as_ref(), weights.as_ref());
        drop((edges, weights));
        Self::from_rows(rows, repeats)
    }

    fn from_rows(mut rows: Rows, repeats: Repeats) -> Result<Self, GraphError> {
        let mut loops = rows.merge(repeats);
        let all = rows.weights.iter().copied().chain(loops.iter().map(|&(_, weight)| weight));
        let ones = (rows.weights.len() < rows.neighbours.len()).then_some(1.0);
        let (lightest, heaviest) =
            all.chain(ones).fold((f64::INFINITY, 0.0), |(lo, hi), w| (w.min(lo), w.max(hi)));
        if heaviest == 0.0 {
            return Err(GraphError::NoEdges);
        }
        let uniform = lightest == heaviest;
        // Dividing by a power of two is exact.
        let unit = if uniform { heaviest } else { libm::scalbn(1.0, libm::ilogb(heaviest)) };
        rows.weights.resize(if uniform { 0 } else { rows.neighbours.len() }, 1.0);
        for weight in rows.weights.iter_mut().chain(loops.iter_mut().map(|(_, weight)| weight)) {
            // An edge stays an edge, however much heavier the others are.
            *weight = (*weight / unit).max(f64::MIN_POSITIVE);
        }
        let Rows { offsets, neighbours, weights } = rows.mirrored();
        let degree = |row: &[usize]| {
            if uniform {
                (row[1] - row[0]) as f64
            } else {
                weights[row[0]..row[1]].iter().fold(0.0, |sum, w| sum + w)
            }
        };
        let mut degrees: Vec<f64> = offsets.windows(2).map(degree).collect();
        loops.iter().for_each(|&(node, weight)| degrees[node as usize] += 2.0 * weight);
        let graph = Self {
            offsets,
            neighbours,
            weights,
            loops,
            volume: degrees.iter().sum(),
            degrees,
            unit,
            ties: None,
        };
        graph.total_weight().is_finite().then_some(graph).ok_or(GraphError::WeightOverflow)
    }

    /// The number of nodes, isolated ones included.
    pub fn nodes(&self) -> usize {
        self.degrees.len()
    }

    /// The number of distinct unordered pairs of different nodes.
    pub fn edges(&self) -> usize {
        self.neighbours.len() / 2
    }

    /// The number of nodes with a self loop.
    pub fn self_loops(&self) -> usize {
        self.loops.len()
    }

    /// The sum of the weights of edges and self loops.
    pub fn total_weight(&self) -> f64 {
        self.volume / 2.0 * self.unit
    }

    /// A hash of the number of nodes and of each edge with its weight, direction, sides, layer and slice.
    /// Stored files hold it, so it never changes.
    pub fn fingerprint(&self) -> u64 {
        if let Some(hash) = self.ties().and_then(Ties::fingerprint) {
            return hash;
        }
        let mut hash = Xxh3Default::new();
        hash.update(&(self.nodes() as u64).to_le_bytes());
        // One edge at a time would take about half as long again.
        let mut edges = Vec::with_capacity(1024);
        self.for_each_edge(|[a, b], weight| {
            let edge = u128::from(a) | u128::from(b) << 32 | u128::from(weight.to_bits()) << 64;
            edges.push(edge.to_le_bytes());
            if edges.len() == edges.capacity() {
                hash.update(edges.as_flattened());
                edges.clear();
            }
        });
        hash.update(edges.as_flattened());
        hash.digest()
    }

    /// Visits each edge with its weight, lower end first and in order, and then each self loop.
    #[inline]
    pub fn for_each_edge(&self, visit: impl FnMut([u32; 2], f64)) {
        self.for_each_edge_from(0..self.nodes(), visit);
    }

    /// The same, but of the edges only those whose lower end is among the `nodes`.
    #[doc(hidden)]
    pub fn for_each_edge_from(
        &self,
        nodes: impl Iterator<Item = usize>,
        mut visit: impl FnMut([u32; 2], f64),
    ) {
        for node in nodes {
            self.for_each_later_arc(node, |to, weight| {
                visit([node as u32, to], weight * self.unit)
            });
        }
        self.loops.iter().for_each(|&(node, weight)| visit([node, node], weight * self.unit));
    }

    /// The same edges, without their kind, with node `order[i]` as node `i`.
    pub(crate) fn reordered(&self, order: &[u32]) -> Self {
        let (places, old) = (inverse(order), || order.iter().map(|&node| node as usize));
        let mut offsets = Vec::from_iter(old().map(|node| self.row(node).len()).chain([0]));
        let mut neighbours = vec![0; accumulate(&mut offsets)];
        let mut weights = vec![0.0; self.weights.len()];
        // Filling each row from its end with ever lower nodes leaves it sorted.
        for (place, node) in old().enumerate().rev() {
            self.for_each_arc(node, |to, weight| {
                let arc = &mut offsets[places[to as usize] as usize];
                *arc -= 1;
                neighbours[*arc] = place as u32;
                weights.get_mut(*arc).into_iter().for_each(|own| *own = weight);
            });
        }
        let mut loops = self.loops.clone();
        loops.iter_mut().for_each(|(node, _)| *node = places[*node as usize]);
        loops.sort_by_key(|own| own.0);
        let degrees = old().map(|node| self.degrees[node]).collect();
        Self { offsets, neighbours, weights, loops, degrees, ties: None, ..*self }
    }

    pub(crate) fn unit(&self) -> f64 {
        self.unit
    }

    pub(crate) fn row(&self, node: usize) -> Range<usize> {
        self.offsets[node]..self.offsets[node + 1]
    }

    pub(crate) fn neighbours(&self, node: usize) -> &[u32] {
        &self.neighbours[self.row(node)]
    }

    /// Visits each neighbour with the stored weight of the edge to it.
    #[inline]
    pub(crate) fn for_each_arc(&self, node: usize, mut visit: impl FnMut(u32, f64)) {
        let neighbours = self.neighbours(node).iter();
        if self.weights.is_empty() {
            neighbours.for_each(|&to| visit(to, 1.0));
        } else {
            let weights = &self.weights[self.row(node)];
            neighbours.zip(weights).for_each(|(&to, &weight)| visit(to, weight));
        }
    }

    /// The same for the neighbours that come after `node`, so that each edge is visited from one end.
    #[inline]
    pub(crate) fn for_each_later_arc(&self, node: usize, mut visit: impl FnMut(u32, f64)) {
        let row = self.row(node);
        let earlier = self.neighbours(node).iter().filter(|&&to| (to as usize) < node).count();
        for arc in row.start + earlier..row.end {
            visit(self.neighbours[arc], *self.weights.get(arc).unwrap_or(&1.0));
        }
    }

    /// Call this at each step through nodes that are out of order, with those still `ahead`. It fetches into the cache,
    /// in stages, their offsets, their rows, and their neighbours' `data`.
    #[inline(always)]
    pub(crate) fn prefetch<T>(&self, ahead: &[u32], data: &[T]) {
        let Some(&[_, _, soon, _, _, _, next, .., last]) = ahead.first_chunk::<13>() else {
            return;
        };
        prefetch_index(&self.offsets, last as usize);
        let Range { start, end } = self.row(next as usize);
        for arc in [start, start.midpoint(end), end] {
            prefetch_index(&self.neighbours, arc);
            if !self.weights.is_empty() {
                prefetch_index(&self.weights, arc);
            }
        }
        self.neighbours(soon as usize).iter().for_each(|&to| prefetch_index(data, to as usize));
    }

    /// The `value` of each node, which may take a pass over its arcs.
    pub(crate) fn by_node<R: Send>(&self, value: impl Fn(usize) -> R + Sync) -> Vec<R> {
        crate::parallel::tabulate(self.nodes(), self.neighbours.len(), value)
    }

    /// The stored weight of the edges from `node` to communities other than its own.
    #[inline]
    pub(crate) fn cut_at(&self, node: usize, labels: &[u32]) -> f64 {
        let own = labels[node];
        let apart = self.neighbours(node).iter().map(|&to| u32::from(labels[to as usize] != own));
        if self.weights.is_empty() {
            f64::from(apart.sum::<u32>())
        } else {
            apart.zip(&self.weights[self.row(node)]).map(|(apart, w)| f64::from(apart) * w).sum()
        }
    }

    /// Whether its edges have many different weights, as measurements do, and not just a few, as counts or signs do.
    #[doc(hidden)]
    pub fn has_varied_weights(&self) -> bool {
        let mut seen = std::collections::BTreeSet::new();
        self.weights.iter().any(|weight| seen.insert(weight.to_bits()) && seen.len() > 16)
    }

    pub(crate) fn has_weights(&self) -> bool {
        !self.weights.is_empty() || self.loops.iter().any(|&(_, weight)| weight != 1.0)
    }

    /// Each self loop's node and stored weight.
    pub(crate) fn loops(&self) -> &[(u32, f64)] {
        &self.loops
    }

    pub(crate) fn degrees(&self) -> &[f64] {
        &self.degrees
    }

    /// The sum of the degrees, 2m, in stored weights.
    pub(crate) fn volume(&self) -> f64 {
        self.volume
    }
}

fn check_ends(nodes: usize, edges: &[[u32; 2]]) -> Result<(), GraphError> {
    if nodes > Graph::MAX_NODES {
        return Err(GraphError::TooManyNodes);
    }
    match edges.as_flattened().iter().find(|&&end| end as usize >= nodes) {
        Some(&end) => Err(GraphError::UnknownNode(end)),
        None => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{config, sample};

    #[test]
    fn repeats_count_once_or_add_up() {
        let edges = [[0, 1], [1, 0], [1, 2], [2, 2], [2, 2], [0, 3]];
        let weights = [1.0, 3.0, 0.5, 2.0, 1.0, 0.0];
        let once = Graph::weighted(4, edges, weights, Repeats::Once).unwrap();
        let sum = Graph::weighted(4, edges, weights, Repeats::Sum).unwrap();
        assert_eq!((once.nodes(), once.edges(), once.self_loops()), (4, 2, 1));
        assert_eq!((once.total_weight(), sum.total_weight()), (5.5, 7.5));
        let total = |repeats| Graph::unweighted(4, edges, repeats).unwrap().total_weight();
        assert_eq!((total(Repeats::Once), total(Repeats::Sum)), (4.0, 6.0));
    }

    #[test]
    fn what_is_no_graph_is_refused() {
        let build = |weights: &[f64]| Graph::weighted(3, [[0, 1], [1, 2]], weights, Repeats::Sum);
        assert_eq!(build(&[0.0, 0.0]), Err(GraphError::NoEdges));
        assert_eq!(build(&[1.0, -1.0]), Err(GraphError::BadWeight(-1.0)));
        assert!(matches!(build(&[1.0, f64::NAN]), Err(GraphError::BadWeight(_))));
        assert_eq!(build(&[1.0]), Err(GraphError::WeightCount));
        assert_eq!(build(&[1e308, 1.5e308]), Err(GraphError::WeightOverflow));
        assert_eq!(Graph::unweighted(2, [[0, 2]], Repeats::Once), Err(GraphError::UnknownNode(2)));
    }

    proptest! {
        #![proptest_config(config())]

        #[test]
        fn reordering_is_renaming_the_nodes(sample in sample(), turn in 0..30u32) {
            let (nodes, mut renamed) = (sample.nodes as u32, sample.clone());
            let order = Vec::from_iter((0..nodes).rev().map(|node| (node + turn) % nodes));
            let places = inverse(&order);
            renamed.edges.as_flattened_mut().iter_mut().for_each(|end| *end = places[*end as usize]);
            prop_assert_eq!(sample.graph().reordered(&order).fingerprint(), renamed.graph().fingerprint());
        }

        #[test]
        fn order_and_direction_of_edges_change_nothing(sample in sample()) {
            let mut other = sample.clone();
            other.edges.reverse();
            other.weights.reverse();
            other.edges.iter_mut().for_each(|edge| edge.reverse());
            prop_assert_eq!(sample.graph(), other.graph());
        }
    }
}
