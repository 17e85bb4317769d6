//! What the page shows of one solution.

use pcacd_core::{Census, Graph, Partition};
use serde::Serialize;

/// The rows of a large graph's tables, shared among its solutions.
const ROWS: usize = 16_000;

/// The communities of a large graph that are drawn, and the links that are drawn for each.
const BUBBLES: usize = 150;
const LINKS: usize = 3;

const LEADERS: usize = 3;

/// The lists are by community, largest first. For a large graph they stop short.
#[derive(Serialize)]
pub(super) struct View<'a> {
    pub(super) sizes: &'a [u32],
    /// In thousandths.
    conductances: Vec<u16>,
    /// The members with the most weight inside.
    pub(super) leaders: Vec<Vec<u32>>,
    /// Colour and shape.
    pub(super) styles: Vec<u8>,
    /// The community that it is most like, one solution nearer to the chosen one.
    pub(super) kin: Vec<Option<u16>>,
    /// By node, for a small graph.
    labels: Option<&'a [u32]>,
    /// For a large graph: two communities, and the weight between them in thousandths of the most.
    links: Vec<[u16; 3]>,
}

impl<'a> View<'a> {
    /// A large graph gives its `edges` and their weights.
    pub(super) fn new(
        graph: &Graph,
        partition: &'a Partition,
        edges: Option<(&[[u32; 2]], &[f32])>,
        solutions: usize,
    ) -> Self {
        let (labels, census) = (partition.labels(), Census::new(graph, partition));
        let listed = partition.communities().min(if edges.is_some() {
            ROWS / solutions + 1
        } else {
            usize::MAX
        });
        let mut leaders = vec![[(-1.0, 0); LEADERS]; listed];
        for ((node, &label), degree) in (0..).zip(labels).zip(census.inner_degrees()) {
            if let Some(best) =
                leaders.get_mut(label as usize).filter(|best| degree > best[LEADERS - 1].0)
            {
                best[LEADERS - 1] = (degree, node);
                best.sort_by(|a, b| b.0.total_cmp(&a.0));
            }
        }
        let members = |best: &[(f64, u32); LEADERS]| {
            best.iter().filter(|leader| leader.0 >= 0.0).map(|leader| leader.1).collect()
        };
        Self {
            sizes: &partition.sizes()[..listed],
            conductances: (0..listed)
                .map(|community| (1000.0 * census.conductance(community)).round() as u16)
                .collect(),
            leaders: leaders.iter().map(members).collect(),
            styles: Vec::new(),
            kin: Vec::new(),
            labels: edges.is_none().then_some(labels),
            links: edges.map_or_else(Vec::new, |(edges, weights)| {
                links(labels, listed.min(BUBBLES), edges, weights)
            }),
        }
    }
}

/// The heaviest links of each of the first `count` communities.
fn links(labels: &[u32], count: usize, edges: &[[u32; 2]], weights: &[f32]) -> Vec<[u16; 3]> {
    // A byte a node stays in the cache. All other communities share the last number.
    let bubbles: Vec<u8> = labels.iter().map(|&label| label.min(count as u32) as u8).collect();
    let mut between = vec![0.0f32; (count + 1) * (count + 1)];
    for (ends, weight) in edges.iter().zip(weights) {
        let [a, b] = ends.map(|node| usize::from(bubbles[node as usize]));
        if a != b {
            between[a * (count + 1) + b] += weight;
        }
    }
    let weight = |a: usize, b: usize| between[a * (count + 1) + b] + between[b * (count + 1) + a];
    let mut pairs = Vec::new();
    for a in 0..count {
        let mut others: Vec<_> = (0..count).filter(|&b| weight(a, b) > 0.0).collect();
        others.sort_by(|&b, &c| weight(a, c).total_cmp(&weight(a, b)));
        pairs.extend(others.iter().take(LINKS).map(|&b| (a.min(b), a.max(b))));
    }
    pairs.sort_unstable();
    pairs.dedup();
    let most = pairs.iter().map(|&(a, b)| weight(a, b)).fold(0.0, f32::max);
    pairs
        .into_iter()
        .map(|(a, b)| [a as u16, b as u16, (1000.0 * weight(a, b) / most).ceil() as u16])
        .collect()
}
