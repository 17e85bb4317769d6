//! The graph as the search sees it, and the way back to the user's nodes.
//!
//! Weights become whole numbers, each leaf is folded into its neighbour, and the nodes are put in an
//! order that suits the cache.

use super::coarsener::Coarsener;
use super::level::{Level, Weight, quantiser};
use super::mover::Mover;
use super::survey::{HeadStart, Survey};
use crate::graph::objectives::NullModel;
use crate::graph::partition::{NONE, inverse};
use crate::{Graph, Objectives, Partition};

/// Folding can misplace a leaf of a very heavy community, so it is only for leaves below this share
/// of the volume.
const LIGHT: f64 = 1e-3;

#[derive(Debug)]
pub(super) struct Reduction {
    pub(super) level: Level,
    /// See [`Survey::coarsest`].
    pub(super) coarsest: f64,
    pub(super) head_start: Option<HeadStart>,
    /// For each node of the graph, the node of `level` that stands for it.
    places: Vec<u32>,
    /// The folded nodes, with the weight of their one edge. The lightest are the first to leave.
    leaves: Vec<(u32, Weight)>,
}

impl Reduction {
    pub(super) fn new(graph: &Graph) -> Self {
        let whole = quantiser(graph.has_weights(), graph.volume());
        let mut loops = vec![0; graph.nodes()];
        graph.loops().iter().for_each(|&(node, weight)| loops[node as usize] = 2 * whole(weight));
        let is_leaf = |node: usize| {
            graph.neighbours(node).len() == 1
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

        let mut level = Level::default();
        level.clear();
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
                    level.push_arc(places[to as usize], graph.has_weights().then_some(weight));
                }
            });
            level.end_row(degree);
        }
        leaves.sort_by_key(|&(_, weight)| weight);
        for &(leaf, _) in &leaves {
            places[leaf as usize] = places[graph.neighbours(leaf as usize)[0] as usize];
        }

        let Survey { order, coarsest, head_start } = Survey::new(&level);
        let moved = inverse(&order);
        places.iter_mut().for_each(|place| *place = moved[*place as usize]);
        Self { level: level.reordered(&order, &moved), coarsest, head_start, places, leaves }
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

    /// Turns a partition of `level` with this `cut` into one of the graph, with two steps that can
    /// only raise Q(γ): communities split into their connected parts, and leaves leave a community
    /// that is too heavy to attract them.
    pub(super) fn expand(
        &self,
        labels: &[u32],
        mut cut: Weight,
        mover: &mut Mover,
        coarsener: &mut Coarsener,
    ) -> (Partition, Objectives) {
        let parts = coarsener.connect(&self.level, |node| labels[node]);
        mover.renumber(&self.level, parts);
        let mut labels = self.unfold(parts);
        let mut volumes = mover.volumes().to_vec();
        let volume = volumes.iter().sum::<Weight>() as f64;
        let null = NullModel::new(mover.resolution, volume);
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
