//! The radial, balanced start: each community grows ring by ring from a hub until it has its share.

use std::cmp::Reverse;
use std::collections::VecDeque;

use crate::graph::partition::NONE;
use crate::search::baselines::lab::Lab;

/// Exactly `count` communities, which is at most the number of nodes.
pub(super) fn partition(lab: &mut Lab, count: usize) -> Vec<u32> {
    let graph = lab.graph;
    let mut hubs = lab.shuffled_nodes();
    hubs.sort_by_key(|&node| Reverse(graph.neighbours(node as usize).len()));
    let (mut labels, mut sizes) = (vec![NONE; graph.nodes()], vec![0; count]);
    let (mut unassigned, mut next_hubs) = (graph.nodes(), hubs.iter().copied());
    for (community, size) in sizes.iter_mut().enumerate() {
        let share = unassigned / (count - community);
        let mut rings = VecDeque::from_iter(next_hubs.find(|&hub| labels[hub as usize] == NONE));
        while *size < share
            && let Some(node) = rings.pop_front()
        {
            if labels[node as usize] == NONE {
                labels[node as usize] = community as u32;
                *size += 1;
                rings.extend(lab.shuffled(graph.neighbours(node as usize).into()));
            }
        }
        unassigned -= *size;
    }
    // A piece that was cut off joins the smallest community that it touches, to keep each connected.
    let pieces =
        crate::graph::partition::pieces(graph, |a, b| labels[a] == NONE && labels[b] == NONE);
    let mut left: Vec<usize> = (0..graph.nodes()).filter(|&node| labels[node] == NONE).collect();
    left.sort_by_key(|&node| pieces[node]);
    for piece in left.chunk_by(|&a, &b| pieces[a] == pieces[b]) {
        let around =
            piece.iter().flat_map(|&node| graph.neighbours(node)).map(|&to| labels[to as usize]);
        let size = |&community: &u32| sizes[community as usize];
        let host = around
            .filter(|&label| label != NONE)
            .min_by_key(size)
            .or_else(|| (0..count as u32).min_by_key(size))
            .unwrap_or(0);
        piece.iter().for_each(|&node| labels[node] = host);
        sizes[host as usize] += piece.len();
    }
    labels
}
