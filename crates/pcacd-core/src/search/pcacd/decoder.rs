//! Evaluation and greedy local search of a chromosome, in buffers that serve every child.

use std::hint::select_unpredictable;

use rand::{Rng, RngExt};

use crate::graph::objectives::{NullModel, community_volumes};
use crate::search::links::Links;
use crate::search::locus::decode;
use crate::{Graph, Objectives, Partition};

/// Each edge once. Going row by row would mispredict the end of each short row.
#[derive(Debug)]
pub(super) struct EdgeList {
    ends: Vec<[u32; 2]>,
    /// Empty when every weight is 1.
    weights: Vec<f64>,
}

impl EdgeList {
    pub(super) fn new(graph: &Graph) -> Self {
        let (mut ends, mut weights) = (Vec::with_capacity(graph.edges()), Vec::new());
        let weighted = graph.has_weights();
        for from in 0..graph.nodes() as u32 {
            graph.for_each_arc(from as usize, |to, weight| {
                if from < to {
                    ends.push([from, to]);
                    weights.extend(weighted.then_some(weight));
                }
            });
        }
        Self { ends, weights }
    }

    fn cut(&self, labels: &[u32]) -> f64 {
        let apart = self.ends.iter().map(|&[a, b]| labels[a as usize] != labels[b as usize]);
        if self.weights.is_empty() {
            apart.filter(|&apart| apart).count() as f64
        } else {
            apart.zip(&self.weights).map(|(apart, weight)| f64::from(apart) * weight).sum()
        }
    }
}

pub(super) struct Decoder<'a> {
    graph: &'a Graph,
    edges: &'a EdgeList,
    labels: Vec<u32>,
    scratch: Vec<u32>,
    volumes: Vec<f64>,
    links: Links<f64>,
}

impl<'a> Decoder<'a> {
    pub(super) fn new(graph: &'a Graph, edges: &'a EdgeList) -> Self {
        let nodes = graph.nodes();
        Self {
            graph,
            edges,
            labels: vec![0; nodes],
            scratch: vec![0; nodes + 1],
            volumes: vec![0.0; nodes],
            links: Links::new(nodes),
        }
    }

    pub(super) fn evaluate(&mut self, genes: &[u32]) -> Objectives {
        let count = self.load(genes);
        let volumes = self.volumes[..count].iter().copied();
        Objectives::from_sums(2.0 * self.edges.cut(&self.labels), volumes, self.graph.volume())
    }

    pub(super) fn partition(&mut self, genes: &[u32]) -> Partition {
        decode(genes, &mut self.labels, &mut self.scratch);
        Partition::new(&self.labels)
    }

    /// Lets a quarter of the nodes, drawn at random, join their best neighbouring community.
    pub(super) fn local_search(&mut self, genes: &mut [u32], rng: &mut impl Rng) {
        self.load(genes);
        for _ in 0..genes.len().div_ceil(4) {
            let node = rng.random_range(0..genes.len() as u32) as usize;
            if let Some(neighbour) = self.move_greedily(node) {
                genes[node] = neighbour;
            }
        }
    }

    /// Returns the number of communities.
    fn load(&mut self, genes: &[u32]) -> usize {
        let count = decode(genes, &mut self.labels, &mut self.scratch);
        community_volumes(self.graph.degrees(), &self.labels, &mut self.volumes[..count]);
        count
    }

    /// Moves `node` to the community that raises modularity most, and returns a neighbour there.
    /// Returns `None` if staying is as good.
    fn move_greedily(&mut self, node: usize) -> Option<u32> {
        let Self { graph, labels, volumes, links, .. } = self;
        let null = NullModel::new(1.0, graph.volume());
        let (own, degree) = (labels[node], graph.degrees()[node]);
        let mut links = links.tally();
        graph.for_each_arc(node, |to, weight| links.add(labels[to as usize], weight));
        volumes[own as usize] -= degree;
        let (mut target, mut best_gain) =
            (own, null.gain(links.weight(own), degree, volumes[own as usize]));
        links.drain(|community, link| {
            let gain = null.gain(link, degree, volumes[community as usize]);
            target = select_unpredictable(gain > best_gain, community, target);
            best_gain = if gain > best_gain { gain } else { best_gain };
        });
        volumes[target as usize] += degree;
        labels[node] = target;
        if target == own {
            return None;
        }
        graph.neighbours(node).iter().copied().find(|&to| labels[to as usize] == target)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use rand::SeedableRng;
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;
    use crate::search::locus::randomise;
    use crate::testing::{config, sample};

    proptest! {
        #![proptest_config(config())]

        #[test]
        fn each_greedy_move_is_the_best_by_full_evaluation(sample in sample(), seed: u64) {
            let graph = sample.graph();
            let mut genes = vec![0; sample.nodes];
            randomise(&graph, &mut genes, &mut Xoshiro256PlusPlus::seed_from_u64(seed));
            let edges = EdgeList::new(&graph);
            let mut decoder = Decoder::new(&graph, &edges);
            decoder.load(&genes);
            for node in 0..sample.nodes {
                let before = decoder.labels.clone();
                let beside = |other: u32| {
                    let mut labels = before.clone();
                    labels[node] = before[other as usize];
                    sample.objectives(&labels).modularity()
                };
                let best = graph.neighbours(node).iter().map(|&to| beside(to)).fold(beside(node as u32), f64::max);
                let gene = decoder.move_greedily(node).unwrap_or(node as u32);
                prop_assert!((beside(gene) - best).abs() < 1e-12);
                prop_assert_eq!(decoder.labels[node], before[gene as usize]);
            }
        }
    }
}
