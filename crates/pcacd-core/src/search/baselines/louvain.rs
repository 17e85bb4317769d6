//! The Louvain method (Blondel et al. 2008). Its levels are the front; each generation is a fresh run.

use super::island::{Evolution, Population};
use super::lab::{Encoding, Halted, Lab};
use super::pareto::{non_dominated, thinned};
use super::propagation::sweep;
use crate::graph::partition::inverse;
use crate::{Graph, Repeats};

const ARCHIVE: usize = 100;

pub(super) struct Louvain;

impl Evolution for Louvain {
    fn start(&mut self, lab: &mut Lab) -> Result<Population, Halted> {
        self.step(lab, &Population::default())
    }

    fn step(&mut self, lab: &mut Lab, population: &Population) -> Result<Population, Halted> {
        let mut found = population.members.clone();
        let mut groups: Vec<u32> = (0..lab.graph.nodes() as u32).collect();
        let mut coarse: Option<Graph> = None;
        loop {
            let level = coarse.as_ref().unwrap_or(lab.graph);
            let mut labels: Vec<u32> = (0..level.nodes() as u32).collect();
            let order = lab.shuffled(labels.clone());
            while sweep(level, &mut labels, 1.0, &order, None) {
                lab.check()?;
            }
            let (labels, count) = Encoding::Labels.decode(&labels);
            groups.iter_mut().for_each(|group| *group = labels[*group as usize]);
            found.push(lab.evaluate(groups.clone())?);
            match aggregate(level, &labels, count).filter(|_| count < level.nodes()) {
                None => break,
                next => coarse = next,
            }
        }
        let best = found.iter().max_by(|a, b| a.modularity.total_cmp(&b.modularity)).cloned();
        let mut front = thinned(non_dominated(found), ARCHIVE);
        front.extend(best);
        Ok(front.into())
    }
}

/// The nodes community by community, at every level, so that neighbours are near in memory.
pub(super) fn nested_order(
    graph: &Graph,
    check: &mut dyn FnMut() -> Result<(), Halted>,
) -> Result<Vec<u32>, Halted> {
    let mut order: Vec<u32> = (0..graph.nodes() as u32).collect();
    let mut labels = order.clone();
    while sweep(graph, &mut labels, 1.0, &order, None) {
        check()?;
    }
    let (labels, count) = Encoding::Labels.decode(&labels);
    if let Some(coarse) = aggregate(graph, &labels, count).filter(|_| count < graph.nodes()) {
        let places = inverse(&nested_order(&coarse, check)?);
        order.sort_by_key(|&node| places[labels[node as usize] as usize]);
    }
    Ok(order)
}

/// One node for each community.
fn aggregate(graph: &Graph, labels: &[u32], count: usize) -> Option<Graph> {
    let (mut edges, mut weights) = (Vec::new(), Vec::new());
    graph.for_each_edge(|ends, weight| {
        edges.push(ends.map(|node| labels[node as usize]));
        weights.push(weight);
    });
    Graph::weighted(count, edges, weights, Repeats::Sum).ok()
}
