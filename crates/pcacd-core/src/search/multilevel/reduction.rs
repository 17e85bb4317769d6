//! The graph as the search sees it, and the way back to the user's nodes.
//!
//! Weights become whole numbers, each leaf of a plain graph is folded into its neighbour, and the nodes are
//! put in an order that suits the cache.

use std::sync::Arc;

use super::kinds;
use super::level::Level;
use super::survey::Survey;
use super::weight::{Weight, quantiser};
use crate::graph::objectives::NullModel;
use crate::graph::partition::{NONE, inverse};
use crate::{Graph, Halt, Objectives, Partition, Steering, Ties};

/// Folding can misplace a leaf of a very heavy community, so it is only for leaves below this share
/// of the volume.
const LIGHT: f64 = 1e-3;

#[derive(Debug)]
pub(super) struct Reduction {
    pub(super) level: Level,
    /// For each node of the graph, the node of `level` that stands for it.
    places: Vec<u32>,
    /// The folded nodes, with the weight of their one edge. The lightest are the first to leave.
    leaves: Vec<(u32, Weight)>,
    /// Unless the graph is plain.
    pub(super) ties: Option<Arc<Ties>>,
    /// By how much `level` overstates the two terms.
    pub(super) excess: Objectives,
}

impl Reduction {
    pub(super) fn new(graph: &Graph, steering: &Steering) -> Self {
        let mut free = Self::free(graph, steering);
        Self { level: free.level.with_pins(&steering.fixed, &mut free.places), ..free }
    }

    fn free(graph: &Graph, Steering { fixed, count, .. }: &Steering) -> Self {
        if let Some(ties) = graph.shared_ties() {
            let (places, excess) = (kinds::places(&ties, fixed), kinds::excess(&ties));
            let level = kinds::level(&ties, &places, ties.coupling().0);
            return Self { level, places, leaves: Vec::new(), ties: Some(ties), excess };
        }
        let whole = quantiser(graph.has_weights(), graph.volume());
        let mut loops = vec![0; graph.nodes()];
        graph.loops().iter().for_each(|&(node, weight)| loops[node as usize] = 2 * whole(weight));
        // Cutting off a leaf is often the cheapest way to one more community.
        let is_leaf = |node: usize| {
            graph.neighbours(node).len() == 1
                && count.is_none()
                && !fixed.has(node)
                && loops[node] == 0
                && graph.degrees()[node] < LIGHT * graph.volume()
        };
        // Of two leaves that are joined to each other, the first stays.
        let host = |node: usize| {
            let host = is_leaf(node).then(|| graph.neighbours(node)[0] as usize);
            host.filter(|&host| host < node || !is_leaf(host))
        };
        let mut places = vec![NONE; graph.nodes()];
        for (place, node) in (0..).zip((0..graph.nodes()).filter(|&node| host(node).is_none())) {
            places[node] = place;
        }

        let mut level = Level::empty(graph.has_weights(), graph.nodes(), 2 * graph.edges());
        let mut leaves = Vec::new();
        for node in (0..graph.nodes()).filter(|&node| places[node] != NONE) {
            let mut degree = loops[node];
            graph.for_each_arc(node, |to, weight| {
                let weight = whole(weight);
                degree += weight;
                if places[to as usize] == NONE {
                    leaves.push((to, weight));
                    degree += weight;
                } else {
                    level.push_arc(places[to as usize], weight);
                }
            });
            level.end_row(degree);
        }
        leaves.sort_by_key(|&(_, weight)| weight);
        for &(leaf, _) in &leaves {
            places[leaf as usize] = places[graph.neighbours(leaf as usize)[0] as usize];
        }
        Self { level, places, leaves, ties: None, excess: Objectives::default() }
    }

    /// Puts the nodes in a survey's order, unless they are in order of time, and returns its [`Survey::coarsest`].
    pub(super) fn survey(&mut self, halt: &Halt) -> f64 {
        let Survey { order, coarsest } = Survey::new(&self.level, halt);
        if !halt.is_due() && self.ties.as_ref().is_none_or(|ties| ties.slices() == 1) {
            let moved = inverse(&order);
            self.places.iter_mut().for_each(|place| *place = moved[*place as usize]);
            self.level = self.level.reordered(&order, &moved);
        }
        coarsest
    }

    /// `level` at another coupling.
    pub(super) fn coupled(&self, ties: &Ties, coupling: f64) -> Level {
        let mut level = kinds::level(ties, &self.places, coupling);
        level.pins.clone_from(&self.level.pins);
        level
    }

    pub(super) fn graph_nodes(&self) -> usize {
        self.places.len()
    }

    /// The labels of the graph's nodes, from those of `level`.
    pub(super) fn unfold(&self, labels: &[u32]) -> Vec<u32> {
        self.places.iter().map(|&place| labels[place as usize]).collect()
    }

    /// The reverse of [`unfold`](Self::unfold). Fails if a label is too large for `level`.
    pub(super) fn fold(&self, unfolded: &[u32], labels: &mut [u32]) -> Option<()> {
        self.places
            .iter()
            .zip(unfolded)
            .for_each(|(&place, &label)| labels[place as usize] = label);
        labels.iter().all(|&label| (label as usize) < labels.len()).then_some(())
    }

    /// The labels of `level` that are nearest to a `partition` of the graph: a leaf follows its host.
    pub(super) fn seat(&self, partition: &Partition) -> Vec<u32> {
        let (mut labels, mut is_leaf) =
            (vec![0; self.level.nodes()], vec![false; self.places.len()]);
        self.leaves.iter().for_each(|&(leaf, _)| is_leaf[leaf as usize] = true);
        for node in (0..self.places.len()).filter(|&node| !is_leaf[node]) {
            labels[self.places[node] as usize] = partition.labels()[node];
        }
        Partition::new(&labels).labels().to_vec()
    }

    /// Turns a partition of `level` with these `volumes` and this `cut` into one of the graph. Leaves leave
    /// a community that is too heavy to attract them at `resolution`, which can only raise Q(γ).
    pub(super) fn expand(
        &self,
        labels: &[u32],
        volumes: &[Weight],
        mut cut: Weight,
        resolution: f64,
    ) -> (Partition, Objectives) {
        let (mut labels, mut volumes) = (self.unfold(labels), volumes.to_vec());
        if let Some(ties) = &self.ties {
            let partition = Partition::new(&labels);
            let objectives = ties.objectives(&partition);
            return (partition, objectives);
        }
        let volume = volumes.iter().sum::<Weight>() as f64;
        let null = NullModel::new(resolution, volume);
        for &(leaf, weight) in &self.leaves {
            let label = &mut labels[leaf as usize];
            let rest = volumes[*label as usize] - weight;
            if null.gain(weight as f64, weight as f64, rest as f64) < 0.0 {
                volumes[*label as usize] = rest;
                *label = volumes.len() as u32;
                volumes.push(weight);
                cut += 2 * weight;
            }
        }
        let volumes = volumes.iter().map(|&volume| volume as f64);
        (Partition::new(&labels), Objectives::from_sums(cut as f64, volumes, volume))
    }
}
