//! The mixed encoding and its operators. A gene names its community's active centre, and a centre
//! names itself where the paper writes −1.

use std::collections::VecDeque;

use super::kernel;
use crate::Graph;
use crate::graph::partition::NONE;
use crate::search::baselines::lab::{Halted, Lab};

pub(super) struct Centres {
    candidates: Vec<u32>,
    is_candidate: Vec<bool>,
    /// By node, the candidates that are most similar to it, in order.
    similar: Vec<Vec<u32>>,
}

fn is_active(genes: &[u32], node: u32) -> bool {
    genes[node as usize] == node
}

impl Centres {
    pub(super) fn new(lab: &mut Lab, candidates: &[u32]) -> Result<Self, Halted> {
        let mut is_candidate = vec![false; lab.graph.nodes()];
        candidates.iter().for_each(|&node| is_candidate[node as usize] = true);
        let similar = kernel::most_similar(lab.graph, candidates, &mut || lab.check())?;
        Ok(Self { candidates: candidates.into(), is_candidate, similar })
    }

    /// The first way to start: centres first.
    pub(super) fn around_random(&self, lab: &mut Lab, count: usize) -> Vec<u32> {
        let mut genes = vec![NONE; lab.graph.nodes()];
        lab.shuffled(self.candidates.clone())
            .iter()
            .take(count)
            .for_each(|&centre| genes[centre as usize] = centre);
        self.assign(lab.graph, &mut genes);
        genes
    }

    /// The second way to start: communities first. Each keeps a centre of the `earlier` genes, or else takes
    /// a random candidate among its nodes. A community without candidates is broken up.
    pub(super) fn elected(&self, lab: &mut Lab, labels: &[u32], earlier: &[u32]) -> Vec<u32> {
        let mut centres = vec![NONE; labels.len()];
        let incumbents = self
            .candidates
            .iter()
            .copied()
            .filter(|&node| earlier.get(node as usize) == Some(&node));
        for node in lab.shuffled(self.candidates.clone()).into_iter().chain(incumbents) {
            centres[labels[node as usize] as usize] = node;
        }
        let mut genes: Vec<u32> = labels.iter().map(|&label| centres[label as usize]).collect();
        self.complete(lab, &mut genes);
        genes
    }

    /// The parents swap the states of some candidates, and a newly active one brings its community.
    pub(super) fn cross(&self, lab: &mut Lab, parents: [&[u32]; 2], rate: f64) -> [Vec<u32>; 2] {
        let differs = |&node: &u32| is_active(parents[0], node) != is_active(parents[1], node);
        let mut is_swapped = vec![false; lab.graph.nodes()];
        self.candidates
            .iter()
            .copied()
            .filter(differs)
            .for_each(|node| is_swapped[node as usize] = lab.happens(Some(rate)));
        [0, 1].map(|side| {
            let gene = |(node, (&own, &theirs)): (u32, (&u32, &u32))| match (
                is_swapped[own as usize],
                is_swapped[theirs as usize],
            ) {
                (false, _) if own == node => own,
                (_, true) => theirs,
                (true, false) => NONE,
                (false, false) => own,
            };
            let mut genes: Vec<u32> =
                (0..).zip(parents[side].iter().zip(parents[1 - side])).map(gene).collect();
            self.complete(lab, &mut genes);
            genes
        })
    }

    /// Candidates switch on or off; then other nodes join a neighbour's community.
    pub(super) fn mutate(&self, lab: &mut Lab, genes: &mut [u32]) {
        let graph = lab.graph;
        let (central, others): (Vec<_>, _) = lab
            .sampled_nodes(lab.settings.mutation_rate)
            .into_iter()
            .partition(|&node| self.is_candidate[node]);
        for node in central.into_iter().map(|node| node as u32) {
            if is_active(genes, node) {
                genes.iter_mut().filter(|gene| **gene == node).for_each(|gene| *gene = NONE);
                continue;
            }
            for &member in graph.neighbours(node as usize).iter().chain([&node]) {
                if !is_active(genes, member) {
                    genes[member as usize] = node;
                }
            }
        }
        self.complete(lab, genes);
        for node in others {
            let mut foreign: Vec<u32> =
                graph.neighbours(node).iter().map(|&to| genes[to as usize]).collect();
            foreign.retain(|&centre| centre != genes[node]);
            genes[node] = lab.pick(&foreign).copied().unwrap_or(genes[node]);
        }
    }

    /// Assigns the nodes that have no community. With fewer than two centres, it starts anew.
    fn complete(&self, lab: &mut Lab, genes: &mut [u32]) {
        if self.candidates.iter().filter(|&&node| is_active(genes, node)).take(2).count() < 2 {
            genes.copy_from_slice(&self.around_random(lab, 2));
        }
        self.assign(lab.graph, genes);
    }

    /// Each node without a community joins the most similar active centre. If none of its list is active, it
    /// follows the nearest node that has one; in a component without any, it joins the first centre.
    fn assign(&self, graph: &Graph, genes: &mut [u32]) {
        let mut strays = Vec::new();
        for node in 0..genes.len() {
            if genes[node] == NONE {
                genes[node] = self.similar[node]
                    .iter()
                    .copied()
                    .find(|&centre| is_active(genes, centre))
                    .unwrap_or(NONE);
                strays.extend((genes[node] == NONE).then_some(node));
            }
        }
        let around = strays
            .iter()
            .flat_map(|&node| graph.neighbours(node).iter().map(move |&to| (node, to as usize)));
        let mut queue: VecDeque<_> = around.filter(|&(_, guide)| genes[guide] != NONE).collect();
        while let Some((node, guide)) = queue.pop_front() {
            if genes[node] == NONE {
                genes[node] = genes[guide];
                queue.extend(graph.neighbours(node).iter().map(|&to| (to as usize, node)));
            }
        }
        strays.retain(|&node| genes[node] == NONE);
        let first =
            self.candidates.iter().copied().find(|&node| is_active(genes, node)).unwrap_or(0);
        strays.into_iter().for_each(|node| genes[node] = first);
    }
}
