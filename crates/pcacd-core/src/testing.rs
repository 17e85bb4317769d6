//! Random graphs for the property tests, and the objectives straight from their definition.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{Graph, Objectives, Repeats};

pub(crate) fn config() -> ProptestConfig {
    ProptestConfig { rng_seed: RngSeed::Fixed(0), failure_persistence: None, ..Default::default() }
}

/// A small multigraph, with self loops and isolated nodes as they come.
#[derive(Clone, Debug)]
pub(crate) struct Sample {
    pub(crate) nodes: usize,
    pub(crate) edges: Vec<[u32; 2]>,
    pub(crate) weights: Vec<f64>,
}

impl Sample {
    pub(crate) fn graph(&self) -> Graph {
        Graph::weighted(self.nodes, &self.edges, &self.weights, Repeats::Sum).unwrap()
    }

    /// Sums over all pairs of nodes of a dense adjacency matrix.
    pub(crate) fn objectives(&self, labels: &[u32]) -> Objectives {
        let mut matrix = vec![vec![0.0; self.nodes]; self.nodes];
        for (&[a, b], weight) in self.edges.iter().zip(&self.weights) {
            matrix[a as usize][b as usize] += weight;
            matrix[b as usize][a as usize] += weight;
        }
        let degrees: Vec<f64> = matrix.iter().map(|row| row.iter().sum()).collect();
        let volume: f64 = degrees.iter().sum();
        let mut sums = Objectives::default();
        for a in 0..self.nodes {
            for b in (0..self.nodes).filter(|&b| labels[a] == labels[b]) {
                sums.intra += matrix[a][b] / volume;
                sums.inter += degrees[a] * degrees[b] / (volume * volume);
            }
        }
        sums
    }

    /// Whether each community is connected.
    pub(crate) fn is_connected(&self, labels: &[u32]) -> bool {
        let inside = self.edges.iter().filter(|[a, b]| labels[*a as usize] == labels[*b as usize]);
        crate::Partition::new(&pieces(self.nodes, inside.copied())) == crate::Partition::new(labels)
    }
}

/// Connected components by relabelling, edge after edge.
pub(crate) fn pieces(nodes: usize, edges: impl Iterator<Item = [u32; 2]>) -> Vec<u32> {
    let mut labels: Vec<u32> = (0..nodes as u32).collect();
    for [a, b] in edges {
        let (old, new) = (labels[a as usize], labels[b as usize]);
        labels.iter_mut().filter(|label| **label == old).for_each(|label| *label = new);
    }
    labels
}

pub(crate) fn sample_of(nodes: std::ops::Range<usize>) -> impl Strategy<Value = Sample> {
    (nodes, any::<bool>()).prop_flat_map(|(nodes, weighted)| {
        let edge = ([0..nodes as u32, 0..nodes as u32], 0.01..10.0);
        prop::collection::vec(edge, 1..3 * nodes).prop_map(move |edges| {
            let (edges, weights) =
                edges.into_iter().map(|(edge, w)| (edge, if weighted { w } else { 1.0 })).unzip();
            Sample { nodes, edges, weights }
        })
    })
}

pub(crate) fn sample() -> impl Strategy<Value = Sample> {
    sample_of(2..30)
}

pub(crate) fn labelled_sample() -> impl Strategy<Value = (Sample, Vec<u32>)> {
    sample().prop_flat_map(|sample| {
        let labels = prop::collection::vec(0..sample.nodes.min(5) as u32, sample.nodes);
        (Just(sample), labels)
    })
}
