//! Greedy moves of single nodes: the local search of MMCD and NCMOEA, and Louvain's first phase.

use rand::RngExt;
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::Graph;
use crate::graph::objectives::{NullModel, community_volumes};
use crate::kernel::links::Links;

/// A move must gain this share of the node's degree, so that rounding cannot make moves loop.
const LEAST_GAIN: f64 = 1e-9;

/// Moves each node in `order` to the neighbouring community that raises Q(γ) most. Tells whether any moved.
///
/// With `ties`, it draws among equally good communities as label propagation does. Without, a node stays if it can.
pub(super) fn sweep(
    graph: &Graph,
    labels: &mut [u32],
    resolution: f64,
    order: &[u32],
    mut ties: Option<&mut Xoshiro256PlusPlus>,
) -> bool {
    let (mut volumes, mut links) = (vec![0.0; labels.len()], Links::new(labels.len()));
    community_volumes(graph.degrees(), labels, &mut volumes);
    let (null, mut has_moved) = (NullModel::new(resolution, graph.volume()), false);
    for node in order.iter().map(|&node| node as usize) {
        let (own, degree) = (labels[node], graph.degrees()[node]);
        let mut links = links.tally();
        graph.for_each_arc(node, |to, weight| links.add(labels[to as usize], weight));
        volumes[own as usize] -= degree;
        let staying = null.gain(links.weight(own), degree, volumes[own as usize]);
        let margin = if ties.is_some() { 0.0 } else { LEAST_GAIN * degree };
        let (mut best, mut tied) = ((staying + margin, own), 1u32);
        links.drain(|community, link| {
            let gain = null.gain(link, degree, volumes[community as usize]);
            if gain > best.0 {
                (best, tied) = ((gain, community), 1);
            } else if let Some(rng) = ties.as_mut().filter(|_| gain == best.0 && community != own) {
                tied += 1;
                best.1 = if rng.random_range(0..tied) == 0 { community } else { best.1 };
            }
        });
        volumes[best.1 as usize] += degree;
        labels[node] = best.1;
        has_moved |= best.1 != own;
    }
    has_moved
}
