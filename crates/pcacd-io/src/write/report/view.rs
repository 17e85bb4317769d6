//! What the page shows of one solution.

use std::cmp::Reverse;

use pcacd_core::{Census, Graph, Partition};
use serde::Serialize;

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
    /// By node, for a small graph.
    labels: Option<&'a [u32]>,
    /// For a large graph: the next finer solution worth a look, and its largest parts of each community.
    nest: Option<Nest>,
}

#[derive(Serialize)]
struct Nest {
    finer: usize,
    /// A community, one of the finer solution, and the nodes that they share; the most first.
    parts: Vec<[u32; 3]>,
}

impl<'a> View<'a> {
    /// Lists at most so many `rows` for a large graph, and everything for a small one.
    pub(super) fn new(graph: &Graph, partition: &'a Partition, rows: Option<usize>) -> Self {
        let (labels, census) = (partition.labels(), Census::new(graph, partition));
        let listed = partition.communities().min(rows.unwrap_or(usize::MAX));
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
            labels: rows.is_none().then_some(labels),
            nest: None,
        }
    }

    /// Keeps the `most` largest overlaps of its `partition` with that of solution `finer`.
    pub(super) fn nest(
        &mut self,
        partition: &Partition,
        finer: usize,
        inner: &Partition,
        most: usize,
    ) {
        let mut parts = partition.overlaps(inner);
        parts.retain(|part| (part[0] as usize) < self.sizes.len());
        parts.sort_by_key(|part| Reverse(part[2]));
        parts.truncate(most);
        self.nest = Some(Nest { finer, parts });
    }
}
