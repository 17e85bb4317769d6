//! The edges of a network that is not plain: directed, bipartite, signed, layered, temporal or judged by CPM.
//!
//! Such a network is a set of *strata*, one for each slice, layer and sign. Each has its own null model.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::Xxh3Default;

use crate::{Graph, GraphError, Kind, Repeats};

/// An edge with its direction, sign, layer and slice.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Tie {
    /// From and to; in a bipartite network, on the first side and on the second.
    pub ends: [u32; 2],
    /// Below 0 if it is hostile.
    pub weight: f64,
    /// From 0.
    pub layer: u32,
    /// From 0, in order of time.
    pub slice: u32,
}

impl Tie {
    pub(crate) fn stratum(&self) -> (u32, u32, bool) {
        (self.slice, self.layer, self.weight < 0.0)
    }

    /// Whether it runs from a node to itself.
    pub fn is_loop(&self) -> bool {
        self.ends[0] == self.ends[1]
    }
}

/// A network's ties, stratum by stratum. In its [`Graph`], node `v` in slice `s` is `v * slices + s`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Ties {
    kind: Kind,
    nodes: usize,
    slices: usize,
    /// By node, whether it is on the second side. Empty unless bipartite.
    sides: Vec<bool>,
    coupling: (f64, f64),
    list: Vec<Tie>,
    /// The sum of the weights without their signs.
    total: f64,
}

impl Ties {
    /// Ties of weight 0 are dropped. A repeat has the same ends, layer, slice and sign, so a pair may be both
    /// friendly and hostile. The order of `list` changes nothing.
    pub fn new(
        kind: Kind,
        nodes: usize,
        mut list: Vec<Tie>,
        repeats: Repeats,
    ) -> Result<Self, GraphError> {
        let slices = list.iter().map(|tie| tie.slice as usize + 1).max().unwrap_or(1);
        if nodes.saturating_mul(slices) > Graph::MAX_NODES {
            return Err(GraphError::TooManyNodes);
        }
        for tie in &mut list {
            if let Some(&end) = tie.ends.iter().find(|&&end| end as usize >= nodes) {
                return Err(GraphError::UnknownNode(end));
            } else if !tie.weight.is_finite() || tie.weight < 0.0 && !kind.signed {
                return Err(GraphError::BadWeight(tie.weight));
            } else if !kind.is_oriented() {
                tie.ends.sort_unstable();
            }
        }
        list.retain(|tie| tie.weight != 0.0);
        // Summing in sorted order makes the rounding independent of the order of the input.
        list.sort_unstable_by_key(|tie| (tie.stratum(), tie.ends, tie.weight.to_bits()));
        list.dedup_by(|next, kept| {
            let is_repeat = (next.stratum(), next.ends) == (kept.stratum(), kept.ends);
            if is_repeat {
                kept.weight = next.weight + if repeats == Repeats::Sum { kept.weight } else { 0.0 };
            }
            is_repeat
        });
        list.shrink_to_fit();
        let ties = Self {
            kind,
            nodes,
            slices,
            sides: vec![],
            coupling: (0.0, 0.0),
            list: vec![],
            total: 0.0,
        };
        ties.with_list(list).with_coupling(None)
    }

    /// The same nodes with another `list`, which is in order of stratum.
    pub(crate) fn with_list(&self, list: Vec<Tie>) -> Self {
        let total = list.iter().fold(0.0, |sum, tie| sum + tie.weight.abs());
        Self { sides: self.sides.clone(), list, total, ..*self }
    }

    /// The network of the nodes that are kept, which have no tie to the others. They are numbered in order.
    pub(crate) fn among(&self, is_kept: impl Fn(usize) -> bool) -> Self {
        let kept = Vec::from_iter((0..self.nodes).filter(|&node| is_kept(node)));
        let mut numbers = vec![None; self.nodes];
        (0..).zip(&kept).for_each(|(number, &node)| numbers[node] = Some(number));
        let renumbered = |tie: &Tie| {
            let [a, b] = tie.ends.map(|end| numbers[end as usize]);
            Some(Tie { ends: [a?, b?], ..*tie })
        };
        Self {
            nodes: kept.len(),
            sides: kept.iter().map_while(|&node| self.sides.get(node).copied()).collect(),
            ..self.with_list(self.list.iter().filter_map(renumbered).collect())
        }
    }

    /// In time, each end of one of the `ties` may bring a copy of its node and one of the `steps`, which cost about
    /// two more edges.
    pub(crate) fn search_edges(ties: usize, steps: usize) -> usize {
        ties + 2 * steps.min(2 * ties)
    }

    /// Says for each node of a bipartite network whether it is on the second side.
    pub fn with_sides(self, sides: Vec<bool>) -> Self {
        Self { sides, ..self }
    }

    /// Sets the lowest and the highest coupling, which are 0 or more. The default is one that suits the
    /// weights.
    pub fn with_coupling(mut self, coupling: Option<(f64, f64)>) -> Result<Self, GraphError> {
        if self.list.is_empty() {
            return Err(GraphError::NoEdges);
        } else if self.kind.time {
            self.coupling = coupling.unwrap_or((self.usual_coupling(), self.usual_coupling()));
        }
        let most = self.total + self.coupling.1.max(self.usual_coupling()) * self.steps() as f64;
        (4.0 * most).is_finite().then_some(self).ok_or(GraphError::WeightOverflow)
    }

    /// Its kind.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The number of nodes in one slice.
    pub fn nodes(&self) -> usize {
        self.nodes
    }

    /// 1 for a network without time.
    pub fn slices(&self) -> usize {
        self.slices
    }

    /// By node, whether it is on the second side. Empty unless bipartite.
    pub fn sides(&self) -> &[bool] {
        &self.sides
    }

    /// By slice, then layer, then sign.
    pub fn list(&self) -> &[Tie] {
        &self.list
    }

    /// The number of ties from a node to itself.
    pub fn self_loops(&self) -> usize {
        self.list.iter().filter(|tie| tie.is_loop()).count()
    }

    /// The sum of the weights without their signs.
    pub fn total_weight(&self) -> f64 {
        self.total
    }

    /// The lowest and the highest coupling. They differ only in a [sweep](Self::is_sweep).
    pub fn coupling(&self) -> (f64, f64) {
        self.coupling
    }

    /// Whether its front spans a range of couplings at one resolution, instead of a range of resolutions.
    pub fn is_sweep(&self) -> bool {
        self.coupling.0 < self.coupling.1
    }

    /// With the constant Potts model, the mean weight per pair of nodes; per ordered pair if directed.
    pub fn density(&self) -> Option<f64> {
        let pairs = self.nodes as f64 * (self.nodes as f64 - 1.0).max(1.0);
        self.kind.cpm.then(|| self.total / if self.kind.directed { pairs } else { pairs / 2.0 })
    }

    /// The unit of a front's intervals: the total weight per step in a sweep, the density with CPM, or else 1.
    pub(crate) fn unit(&self) -> f64 {
        let per_step = self.is_sweep().then(|| self.total / self.steps().max(1) as f64);
        per_step.or(self.density()).unwrap_or(1.0)
    }

    /// The graph's nodes that a tie joins.
    pub fn copies(&self, tie: &Tie) -> [u32; 2] {
        tie.ends.map(|node| node * self.slices as u32 + tie.slice)
    }

    /// The number of steps, a step being one node's passage from a slice to the next.
    pub(crate) fn steps(&self) -> usize {
        self.nodes * (self.slices - 1)
    }

    pub(crate) fn strata(&self) -> impl Iterator<Item = &[Tie]> {
        let mut rest = &self.list[..];
        std::iter::from_fn(move || {
            let stratum = rest.first()?.stratum();
            rest.split_off(..rest.partition_point(|tie| tie.stratum() == stratum))
        })
    }

    fn mean_weight(&self) -> f64 {
        self.total / self.list.len() as f64
    }

    /// The default coupling: a switch of community costs two edges of mean weight. That is about the log-odds
    /// against a switch, divided by the evidence that one edge gives about its ends' groups, whatever the
    /// degrees.
    pub(crate) fn usual_coupling(&self) -> f64 {
        2.0 * self.mean_weight()
    }

    /// Hashes what defines the network. CPM and the coupling are left out, as they only judge partitions.
    pub(super) fn fingerprint(&self) -> Option<u64> {
        let kind = Some(Kind { cpm: false, ..self.kind }).filter(|kind| !kind.is_plain())?;
        let mut hash = Xxh3Default::new();
        hash.update(kind.names().join(" ").as_bytes());
        [self.nodes, self.slices]
            .iter()
            .for_each(|&count| hash.update(&(count as u64).to_le_bytes()));
        self.sides.iter().for_each(|&side| hash.update(&[u8::from(side)]));
        for Tie { ends: [a, b], weight, layer, slice } in &self.list {
            hash.update([a, b, layer, slice].map(|number| number.to_le_bytes()).as_flattened());
            hash.update(&weight.to_le_bytes());
        }
        Some(hash.digest())
    }
}

impl Graph {
    /// The graph that says who is tied to whom, in any direction, layer or sign, and that keeps the `ties`.
    /// In time, each node is also tied to itself in the next slice.
    #[doc(hidden)]
    pub fn of_ties(ties: Ties) -> Result<Self, GraphError> {
        let nodes = ties.nodes * ties.slices;
        let steps = (1..nodes as u32).filter(|copy| copy % ties.slices as u32 > 0);
        let edges = ties.list.iter().map(|tie| (ties.copies(tie), tie.weight.abs()));
        let (edges, weights): (Vec<_>, Vec<_>) =
            edges.chain(steps.map(|copy| ([copy - 1, copy], ties.mean_weight()))).unzip();
        let graph = Self::weighted(nodes, edges, weights, Repeats::Sum)?;
        Ok(Self { ties: Some(ties.into()), ..graph })
    }

    /// `None` for a plain graph.
    #[doc(hidden)]
    pub fn ties(&self) -> Option<&Ties> {
        self.ties.as_deref()
    }

    pub(crate) fn shared_ties(&self) -> Option<Arc<Ties>> {
        self.ties.clone()
    }

    /// The number of edges by which to estimate a search's cost.
    pub(crate) fn search_edges(&self) -> usize {
        self.ties().map_or(self.edges(), |ties| Ties::search_edges(ties.list.len(), ties.steps()))
    }

    /// How its network differs from a plain one.
    pub fn kind(&self) -> Kind {
        self.ties().map_or_else(Kind::default, Ties::kind)
    }

    /// The slices of time, or 1. The network's node `v` in slice `s` is the graph's `v * slices + s`.
    pub fn slices(&self) -> usize {
        self.ties().map_or(1, Ties::slices)
    }
}
