//! One graph of the multilevel hierarchy.

use crate::graph::edges::Edges;
use crate::graph::rows::accumulate;
use crate::search::links::Tally;

/// Weights are whole numbers, so sums are exact in any order and cheaper than with floats.
pub(super) type Weight = i64;

/// Scales the weights by a power of two so that a `volume` of them is about 2⁶⁰. What rounding then
/// drops is less than a float could hold beside the total.
pub(super) fn quantiser(has_weights: bool, volume: f64) -> impl Fn(f64) -> Weight + use<> {
    let scale =
        if has_weights { libm::scalbn(1.0, 60 - libm::ilogb(volume).max(-900)) } else { 1.0 };
    move |weight| ((weight * scale + 0.5) as Weight).max(1)
}

/// On levels up to this size the data by node stays in the cache.
const CACHED_NODES: usize = 1 << 17;
const BATCH: usize = 32;

/// Compressed sparse rows without self loops, which count only in the degrees.
#[derive(Debug, Default)]
pub(super) struct Level {
    offsets: Vec<usize>,
    neighbours: Vec<u32>,
    /// Empty when every weight is 1.
    weights: Vec<Weight>,
    pub(super) degrees: Vec<Weight>,
    /// The number of nodes that have a neighbour.
    pub(super) linked: usize,
}

impl Level {
    /// `whole` turns the weights into whole numbers.
    pub(super) fn from_edges(edges: &Edges, whole: impl Fn(f64) -> Weight) -> Self {
        let mut offsets = vec![0; edges.nodes + 1];
        let proper = edges.ends.iter().filter(|[a, b]| a != b);
        proper.flatten().for_each(|&end| offsets[end as usize] += 1);
        let linked = offsets.iter().filter(|&&count| count > 0).count();
        let arcs = accumulate(&mut offsets);
        let (mut neighbours, mut degrees) = (vec![0; arcs], vec![0; edges.nodes]);
        let mut weights = vec![0; if edges.weights.is_empty() { 0 } else { arcs }];
        for (edge, &[a, b]) in edges.ends.iter().enumerate() {
            let weight = edges.weights.get(edge).map(|&weight| whole(weight));
            for (from, to) in [(a as usize, b), (b as usize, a)] {
                degrees[from] += weight.unwrap_or(1);
                if a != b {
                    offsets[from] -= 1;
                    neighbours[offsets[from]] = to;
                    weight.into_iter().for_each(|weight| weights[offsets[from]] = weight);
                }
            }
        }
        Self { offsets, neighbours, weights, degrees, linked }
    }

    /// Empties the level and keeps its memory.
    pub(super) fn clear(&mut self) {
        self.offsets.clear();
        self.offsets.push(0);
        self.neighbours.clear();
        self.weights.clear();
        self.degrees.clear();
        self.linked = 0;
    }

    /// Adds to the row being built. Either every arc of a level has a weight, or none.
    #[inline]
    pub(super) fn push_arc(&mut self, to: u32, weight: Option<Weight>) {
        self.neighbours.push(to);
        if let Some(weight) = weight {
            self.weights.push(weight);
        }
    }

    #[inline]
    pub(super) fn end_row(&mut self, degree: Weight) {
        self.linked += usize::from(self.offsets.last() != Some(&self.neighbours.len()));
        self.offsets.push(self.neighbours.len());
        self.degrees.push(degree);
    }

    /// Adds a whole row of weighted arcs.
    #[inline]
    pub(super) fn push_row(&mut self, links: Tally<Weight>, degree: Weight) {
        links.drain_into(&mut self.neighbours, &mut self.weights);
        self.end_row(degree);
    }

    pub(super) fn has_weights(&self) -> bool {
        !self.weights.is_empty()
    }

    /// The same graph with node `order[i]` as node `i`; `places` is the inverse of `order`.
    pub(super) fn reordered(&self, order: &[u32], places: &[u32]) -> Self {
        let mut level = Self::default();
        level.clear();
        level.neighbours.reserve_exact(self.neighbours.len());
        level.weights.reserve_exact(self.weights.len());
        for &node in order {
            self.for_each_arc(node as usize, |to, weight| {
                level.push_arc(places[to as usize], self.has_weights().then_some(weight));
            });
            level.end_row(self.degrees[node as usize]);
        }
        level
    }

    pub(super) fn nodes(&self) -> usize {
        self.degrees.len()
    }

    /// Whether a node's neighbours are likely to be out of the cache.
    pub(super) fn is_large(&self) -> bool {
        self.nodes() > CACHED_NODES
    }

    pub(super) fn arcs(&self) -> usize {
        self.neighbours.len()
    }

    #[inline]
    pub(super) fn neighbours(&self, node: usize) -> &[u32] {
        &self.neighbours[self.offsets[node]..self.offsets[node + 1]]
    }

    #[inline(always)]
    pub(super) fn for_each_arc(&self, node: usize, mut visit: impl FnMut(u32, Weight)) {
        let row = self.offsets[node]..self.offsets[node + 1];
        if self.weights.is_empty() {
            for &to in &self.neighbours[row] {
                visit(to, 1);
            }
        } else {
            for (&to, &weight) in self.neighbours[row.clone()].iter().zip(&self.weights[row]) {
                visit(to, weight);
            }
        }
    }

    /// Call this at each `place` of a sequence of nodes. Once a batch, it lets `read` fetch what the
    /// neighbours of the next nodes will need. The real loops store as they go, so they wait for one
    /// cache miss at a time; this loop stores nothing, so its misses overlap.
    #[inline(always)]
    pub(super) fn prefetch(
        &self,
        place: usize,
        node_at: impl Fn(usize) -> Option<u32>,
        read: impl Fn(usize) -> Weight,
    ) {
        if self.is_large() && place.is_multiple_of(BATCH) {
            let neighbours = (place..place + BATCH)
                .map_while(node_at)
                .flat_map(|node| self.neighbours(node as usize));
            std::hint::black_box(neighbours.fold(0, |all, &to| all ^ read(to as usize)));
        }
    }

    /// The weight between communities, counted at both ends of each edge.
    pub(super) fn cut(&self, labels: &[u32]) -> Weight {
        let mut cut = 0;
        for (node, &own) in labels.iter().enumerate() {
            self.for_each_arc(node, |to, weight| {
                cut += weight * Weight::from(labels[to as usize] != own)
            });
        }
        cut
    }

    /// Every `step`-th edge, to at most about `most`.
    pub(super) fn sample_edges(&self, most: usize) -> Vec<[u32; 2]> {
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
