//! What the page shows of one solution.

use std::cmp::Reverse;
use std::io;

use pcacd_core::{Census, Graph, Membership, Partition, Ties};
use serde::Serialize;

use super::packing::Further;

const LEADERS: usize = 3;

/// The lists are by community, largest first. For a large graph they stop short.
#[derive(Serialize)]
pub(super) struct View<'a> {
    /// In time, a node counts once for each slice that it spends there.
    pub(super) sizes: &'a [u32],
    /// With sides or time: the nodes of each side that are ever members.
    members: Vec<[u32; 2]>,
    /// With overlap: its own nodes that are in others too, and the nodes of others that are in it too.
    shared: Vec<[u32; 2]>,
    /// In thousandths.
    conductances: Vec<u16>,
    /// The members with the most weight inside; of two sides, those of each in turn.
    pub(super) leaders: Vec<Vec<u32>>,
    /// Colour and shape.
    pub(super) styles: Vec<u8>,
    /// By layer that the page lists: its links inside communities.
    pub(super) inside: Vec<u32>,
    /// By node, for a small graph without time.
    labels: Option<&'a [u32]>,
    /// Beside the `labels`, the other memberships, if any node has some.
    further: Option<Further>,
    /// For a large graph: the next finer featured solution, and its largest parts of each community.
    nest: Option<Nest>,
}

#[derive(Serialize)]
struct Nest {
    finer: usize,
    /// A community, one of the finer solution, and the nodes that they share; the most first.
    parts: Vec<[u32; 3]>,
}

impl<'a> View<'a> {
    /// Lists the largest `rows` communities, or all of them and the labels too if `rows` is `None`.
    pub(super) fn new(graph: &Graph, partition: &'a Partition, rows: Option<usize>) -> Self {
        let (labels, census) = (partition.labels(), Census::new(graph, partition));
        let listed = partition.communities().min(rows.unwrap_or(usize::MAX));
        let (sides, slices) = (graph.ties().map_or(&[][..], Ties::sides), graph.slices());
        let mut leaders = vec![[[(-1.0, 0); LEADERS]; 2]; listed];
        let is_counted = graph.kind().bipartite || graph.kind().time;
        let mut members = vec![[0; 2]; if is_counted { listed } else { 0 }];
        memberships(labels, census.inner_degrees(), slices, |node, community, degree| {
            let Some(best) = leaders.get_mut(community) else { return };
            let side = usize::from(sides.get(node) == Some(&true));
            if is_counted {
                members[community][side] += 1;
            }
            if degree > best[side][LEADERS - 1].0 {
                best[side][LEADERS - 1] = (degree, node as u32);
                best[side].sort_by(|a, b| b.0.total_cmp(&a.0));
            }
        });
        let nodes = |best: &[[(f64, u32); LEADERS]; 2]| {
            let found = best.as_flattened().iter().filter(|leader| leader.0 >= 0.0);
            found.map(|leader| leader.1).collect()
        };
        Self {
            sizes: &partition.sizes()[..listed],
            members,
            shared: Vec::new(),
            conductances: (0..listed)
                .map(|community| (1000.0 * census.conductance(community)).round() as u16)
                .collect(),
            leaders: leaders.iter().map(nodes).collect(),
            styles: Vec::new(),
            inside: Vec::new(),
            labels: rows.is_none().then_some(labels),
            further: None,
            nest: None,
        }
    }

    /// Takes in the `further` memberships of its `partition`.
    pub(super) fn share(
        &mut self,
        partition: &Partition,
        further: &[Membership],
    ) -> io::Result<()> {
        self.shared = vec![[0; 2]; partition.communities()];
        for own in further.chunk_by(|a, b| a.node == b.node) {
            self.shared[partition.labels()[own[0].node as usize] as usize][0] += 1;
            own.iter().for_each(|other| self.shared[other.community as usize][1] += 1);
        }
        self.shared.truncate(self.sizes.len());
        let labels = self.labels.filter(|_| !further.is_empty());
        self.further = labels.map(|labels| Further::new(labels.len(), further)).transpose()?;
        Ok(())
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

/// Visits each node with each community that it is ever in, and the sum of its `degrees` there.
fn memberships(
    labels: &[u32],
    degrees: impl Iterator<Item = f64>,
    slices: usize,
    mut visit: impl FnMut(usize, usize, f64),
) {
    let mut stays = Vec::new();
    for (copy, (&label, degree)) in labels.iter().zip(degrees).enumerate() {
        if slices == 1 {
            visit(copy, label as usize, degree);
            continue;
        }
        stays.push((label as usize, degree));
        if stays.len() == slices {
            stays.sort_by_key(|stay| stay.0);
            for same in stays.chunk_by(|a, b| a.0 == b.0) {
                visit(copy / slices, same[0].0, same.iter().map(|stay| stay.1).sum());
            }
            stays.clear();
        }
    }
}
