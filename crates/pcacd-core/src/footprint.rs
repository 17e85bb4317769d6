//! The memory that a run takes at its peak, beyond the graph.
//!
//! The terms follow the search's arrays. Their factors, in bytes, are fitted to the peaks that
//! `scripts/benchmark --suite memory` measures, to lie about a sixth above them.

use crate::Graph;
use crate::search::trials::most_repeats;

/// The edges whose ends are tested for a common neighbour.
const SAMPLE: usize = 1000;

/// On the cores, a denser level than this is contracted without refinement, which bounds the hierarchy.
const DENSE_EDGES: f64 = 1e6;

/// Even where every edge lies in a triangle, the levels keep this share of the edges.
const LEAST_OPENNESS: f64 = 0.25;

/// In bytes.
#[derive(Clone, Copy, Debug)]
pub struct Footprint {
    /// What the islands of a process share: the first level, the cores, and a copy for the trials.
    pub shared: f64,
    /// For each subproblem: its member, its last child and its solution.
    pub subproblem: f64,
    /// For each island that breeds at once: its kernel and its hierarchy of levels.
    pub island: f64,
    /// For each further trial at once: an island's, and a copy of the graph.
    pub trial: f64,
    /// What the levels and the trials take in place of the search. Unlike it, they carry a plain graph's leaves and
    /// lone nodes, so this is more only where those abound.
    pub checks: f64,
    /// For each further thread, whether or not it breeds: its migrants, and what the allocator keeps for it.
    pub thread: f64,
}

impl Footprint {
    /// For a search that may leave the cores, or has none, if it `is_deep`.
    pub fn new(graph: &Graph, is_deep: bool) -> Self {
        let (all, ties) =
            (graph.nodes() as f64, graph.ties().map_or(0, |ties| ties.list().len()) as f64);
        let count = |degrees: fn(usize) -> bool| {
            (0..graph.nodes()).filter(|&node| degrees(graph.neighbours(node).len())).count() as f64
        };
        // The first level lacks a plain graph's leaves, and the copies of nodes in their idle slices.
        let (nodes, edges) = match graph.ties() {
            None => (
                count(|degree| degree > 1),
                (graph.edges() as f64 - count(|degree| degree == 1)).max(0.0),
            ),
            Some(_) if graph.slices() > 1 => (all.min(2.0 * ties), ties + all.min(2.0 * ties)),
            Some(_) => (count(|degree| degree > 0), graph.edges() as f64),
        };
        // Each level has about a quarter of the nodes of the one before, and no more masses.
        let strata =
            graph.ties().map_or(0, |ties| ties.strata().count().div_ceil(ties.slices())) as f64;
        let masses: f64 = [1.0, 4.0, 16.0, 64.0]
            .map(|fewer| (nodes * strata / fewer).min(2.0 * ties))
            .iter()
            .sum();
        let width = if graph.has_weights() || graph.ties().is_some() { 1.5 } else { 1.0 };
        let deep = if is_deep { 1.0 } else { (DENSE_EDGES / edges).min(1.0) };
        let hierarchy = deep * width * (45.0 * edges + 150.0 * nodes);
        let open = openness(graph).max(LEAST_OPENNESS);
        // Only a plain graph's rewired copy is scaled down, and none has triangles.
        let rewired = if graph.ties().is_some() { (1.0 - open) * hierarchy } else { 0.0 };
        let shared = 38.0 * width * edges + 115.0 * masses + 42.0 * ties + rewired;
        let island = 72.0 * all + 55.0 * nodes + 10.0 * masses + open * hierarchy;
        Self {
            shared,
            subproblem: 2.7 * all,
            island,
            trial: island + shared / 3.0,
            checks: graph.ties().map_or((200.0 + 8.0 * most_repeats(graph) as f64) * all, |_| 0.0),
            thread: 6.0 * all + (10.0 * edges).min(9e6),
        }
    }
}

/// The share of the edges, in a sample, that lie in no triangle. Contraction hardly merges those, so every level
/// has them again.
fn openness(graph: &Graph) -> f64 {
    let step = (2 * graph.edges() / SAMPLE) | 1;
    let (mut place, mut open, mut all) = (0, 0, 0);
    for row in (0..graph.nodes()).map(|node| graph.neighbours(node)) {
        while let Some(&other) = row.get(place) {
            let other = graph.neighbours(other as usize);
            let (few, many) = if row.len() < other.len() { (row, other) } else { (other, row) };
            open += usize::from(few.iter().all(|node| many.binary_search(node).is_err()));
            (place, all) = (place + step, all + 1);
        }
        place -= row.len();
    }
    open as f64 / all.max(1) as f64
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Repeats;

    #[test]
    fn half_the_edges_are_open_where_each_corner_of_a_triangle_has_a_leaf() {
        let edges =
            (0..9000).flat_map(|node| [[node, node / 3 * 3 + (node + 1) % 3], [node, 9000 + node]]);
        let graph = Graph::unweighted(18_000, Vec::from_iter(edges), Repeats::Once).unwrap();
        assert!((openness(&graph) - 0.5).abs() < 0.02);
    }

    #[test]
    fn the_checks_outweigh_the_search_only_among_leaves_or_lone_nodes() {
        let outweigh = |nodes, edges: Vec<[u32; 2]>| {
            let own =
                Footprint::new(&Graph::unweighted(nodes, edges, Repeats::Once).unwrap(), false);
            own.checks > own.shared + own.island
        };
        let ring =
            (0..90_000).flat_map(|node| [1, 3, 9].map(|step| [node, (node + step) % 90_000]));
        assert!(!outweigh(90_000, ring.clone().collect()) && outweigh(900_000, ring.collect()));
        assert!(outweigh(90_000, (1..90_000).map(|leaf| [0, leaf]).collect()));
    }
}
