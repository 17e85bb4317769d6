//! The strongest links between a solution's largest communities, for a graph too large to draw node by node.

use pcacd_core::{Graph, Partition};
use serde::Serialize;

/// The communities of a map.
const COMMUNITIES: usize = 60;

/// Each of them keeps so many of its links, and the map so many more of the heaviest.
const OWN_LINKS: usize = 2;
const HEAVIEST: usize = 120;

/// The edges that may be read for the solutions that are not featured.
pub(super) const WORK: usize = 10_000_000;

#[derive(Serialize)]
pub(super) struct Map {
    communities: usize,
    /// The heaviest first: two communities, and the friendly and hostile weight between them, in both directions.
    links: Vec<(usize, usize, f64, f64)>,
    /// The pairs of those communities that have any edge.
    pairs: usize,
}

impl Map {
    pub(super) fn new(graph: &Graph, partition: &Partition) -> Self {
        let communities = partition.communities().min(COMMUNITIES);
        // A byte for each node keeps them in the cache.
        let labels =
            Vec::from_iter(partition.labels().iter().map(|&own| own.min(communities as u32) as u8));
        let mut sums = vec![[[0.0; 2]; COMMUNITIES + 1]; COMMUNITIES + 1];
        let mut add = |ends: [u32; 2], weight: f64| {
            let [a, b] = ends.map(|end| usize::from(labels[end as usize]));
            // Edges inside a community are summed too, since a branch would cost more.
            sums[a.min(b)][a.max(b)][usize::from(weight < 0.0)] += weight.abs();
        };
        let mapped = (0..labels.len()).filter(|&node| usize::from(labels[node]) < communities);
        match graph.ties() {
            Some(ties) => ties.list().iter().for_each(|tie| add(ties.copies(tie), tie.weight)),
            None => graph.for_each_edge_from(mapped, add),
        }
        let pairs = (0..communities).flat_map(|b| (0..b).map(move |a| (a, b)));
        let links = pairs.map(|(a, b)| (a, b, sums[a][b][0], sums[a][b][1]));
        let mut links = Vec::from_iter(links.filter(|own| own.2 + own.3 > 0.0));
        links.sort_by(|a, b| (b.2 + b.3).total_cmp(&(a.2 + a.3)));
        let (pairs, mut seen, mut rank) = (links.len(), [0; COMMUNITIES], 0);
        links.retain(|&(a, b, ..)| {
            (seen[a], seen[b], rank) = (seen[a] + 1, seen[b] + 1, rank + 1);
            rank <= HEAVIEST || seen[a].min(seen[b]) <= OWN_LINKS
        });
        Self { communities, links, pairs }
    }
}
