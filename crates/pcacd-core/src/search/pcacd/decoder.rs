//! Evaluation and greedy local search of a chromosome, in buffers that serve every child.

use std::hint::select_unpredictable;

use rand::{Rng, RngExt};

use crate::graph::objectives::{NullModel, community_volumes};
use crate::kernel::links::{Links, Tally};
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
    /// By community.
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
            volumes: Vec::with_capacity(nodes),
            links: Links::new(nodes + 1),
        }
    }

    pub(super) fn evaluate(&mut self, genes: &[u32]) -> Objectives {
        self.load(genes);
        self.objectives()
    }

    pub(super) fn partition(&mut self, genes: &[u32]) -> Partition {
        decode(genes, &mut self.labels, &mut self.scratch);
        Partition::new(&self.labels)
    }

    /// Relinks a quarter of the nodes, drawn at random, and evaluates the result.
    ///
    /// A node's branch (see `relink`) may be a whole community. To bound the work, each draw earns one
    /// credit, and each node judged spends one.
    pub(super) fn local_search(&mut self, genes: &mut [u32], rng: &mut impl Rng) -> Objectives {
        self.load(genes);
        let mut credit = 0;
        for _ in 0..genes.len().div_ceil(4) {
            let node = rng.random_range(0..genes.len() as u32);
            credit += 1;
            credit -= self.relink(genes, node, credit > 0, rng) as isize;
        }
        // The moves have left rounding errors in the volumes.
        community_volumes(self.graph.degrees(), &self.labels, &mut self.volumes);
        self.objectives()
    }

    fn load(&mut self, genes: &[u32]) {
        self.volumes.resize(decode(genes, &mut self.labels, &mut self.scratch), 0.0);
        community_volumes(self.graph.degrees(), &self.labels, &mut self.volumes);
    }

    fn objectives(&self) -> Objectives {
        let (cut, volumes) = (self.edges.cut(&self.labels), self.volumes.iter().copied());
        Objectives::from_sums(2.0 * cut, volumes, self.graph.volume())
    }

    /// Links `root` into the adjacent community that gives the highest modularity, which may be its own.
    /// Its *branch*, the nodes that link through it, goes with it and is judged with it.
    ///
    /// Without credit, a branch is judged only if its root alone would gain by moving. Returns the
    /// number of nodes judged.
    fn relink(
        &mut self,
        genes: &mut [u32],
        root: u32,
        has_credit: bool,
        rng: &mut impl Rng,
    ) -> usize {
        let Self { graph, labels, volumes, links, scratch: branch, .. } = self;
        let (own, apart) = (labels[root as usize], labels.len() as u32);
        if graph.neighbours(root as usize).iter().all(|&to| labels[to as usize] == own) {
            return 0;
        }
        let null = NullModel::new(1.0, graph.volume());
        // A member is labelled `apart` when its turn comes, so an edge inside the branch counts once
        // towards `own` and once towards `apart`.
        let best = |links: &Tally<f64>, choices: usize, volume: f64| {
            let inside = links.weight(own) - links.weight(apart);
            let stay = (own, null.gain(inside, volume, volumes[own as usize] - volume));
            let choose = |best: (u32, f64), &to: &u32| {
                let gain = null.gain(links.weight(to), volume, volumes[to as usize]);
                select_unpredictable((gain > best.1) & (to != own), (to, gain), best)
            };
            links.touched()[..choices].iter().fold(stay, choose).0
        };

        let mut links = links.tally();
        let (mut found, mut volume) = (1, 0.0);
        branch[0] = root;
        let mut judge = |links: &mut Tally<f64>, place: usize| {
            let member = branch[place];
            labels[member as usize] = apart;
            volume += graph.degrees()[member as usize];
            graph.for_each_arc(member as usize, |to, weight| {
                links.add(labels[to as usize], weight);
                branch[found] = to;
                found += usize::from((genes[to as usize] == member) & (to != root));
            });
            (found, volume)
        };
        let (mut judged, (mut size, mut volume)) = (1, judge(&mut links, 0));
        let choices = links.touched().len();
        let mut target = best(&links, choices, volume);
        let is_tempted = target != own;
        if size > 1 && (has_credit || is_tempted) {
            while judged < size {
                (size, volume) = judge(&mut links, judged);
                judged += 1;
            }
            target = best(&links, choices, volume);
        }
        links.drain(|_, _| ());

        // Any link into the community decodes alike, and a new one gives later draws other branches.
        let mut link = |genes: &mut [u32], node: u32| {
            let neighbours = graph.neighbours(node as usize);
            let (front, back) =
                neighbours.split_at(rng.random_range(0..neighbours.len() as u32) as usize);
            if let Some(&to) = back.iter().chain(front).find(|&&to| labels[to as usize] == target) {
                genes[node as usize] = to;
            }
        };
        if target != own {
            link(genes, root);
            volumes[own as usize] -= volume;
            volumes[target as usize] += volume;
        } else if is_tempted {
            // The root alone would gain by moving, but its branch holds it back. So its children link to the
            // rest of the community where they can.
            link(genes, root);
            for &child in &branch[1..size] {
                if genes[child as usize] == root {
                    link(genes, child);
                }
            }
        }
        branch[..judged].iter().for_each(|&member| labels[member as usize] = target);
        judged
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use rand::SeedableRng;
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;
    use crate::search::locus::randomise;
    use crate::testing::{config, pieces, sample};

    fn decoded(genes: &[u32]) -> Vec<u32> {
        pieces(genes.len(), (0..).zip(genes).map(|(a, &b)| [a, b]))
    }

    fn changed(list: &[u32], index: usize, value: u32) -> Vec<u32> {
        [&list[..index], &[value], &list[index + 1..]].concat()
    }

    proptest! {
        #![proptest_config(config())]

        #[test]
        fn each_link_is_the_best_for_the_decoded_chromosome(sample in sample(), seed: u64, has_credit: bool) {
            let (graph, mut rng) = (sample.graph(), Xoshiro256PlusPlus::seed_from_u64(seed));
            let mut genes = vec![0; sample.nodes];
            randomise(&graph, &mut genes, &mut rng);
            let edges = EdgeList::new(&graph);
            let mut decoder = Decoder::new(&graph, &edges);
            decoder.load(&genes);
            let modularity = |labels: &[u32]| sample.objectives(labels).modularity();
            for root in 0..sample.nodes {
                let labels = decoded(&genes);
                let before = modularity(&labels);
                let others = || graph.neighbours(root).iter().copied().filter(|&to| labels[to as usize] != labels[root]);
                let best = others().map(|to| modularity(&decoded(&changed(&genes, root, to)))).fold(before, f64::max);
                let is_tempted = others().any(|to| modularity(&changed(&labels, root, labels[to as usize])) > before + 1e-12);
                decoder.relink(&mut genes, root as u32, has_credit, &mut rng);
                let after = modularity(&decoded(&genes));
                let is_near = |value: f64| (after - value).abs() < 1e-12;
                prop_assert!(is_near(best) || is_near(before) && !has_credit && !is_tempted);
                prop_assert_eq!(Partition::new(&decoder.labels), Partition::new(&decoded(&genes)));
            }
        }
    }
}
