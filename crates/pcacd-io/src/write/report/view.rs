//! What the page shows of one solution.

use std::cmp::Reverse;
use std::io;

use pcacd_core::{Membership, Partition};
use serde::Serialize;

use super::packing::Further;
use super::portrait::Portrait;

/// The lists are by community, largest first. For a large graph they stop short.
#[derive(Serialize)]
pub(super) struct View<'a> {
    /// In time, a node counts once for each slice that it spends there.
    pub(super) sizes: &'a [u32],
    #[serde(flatten)]
    pub(super) portrait: Portrait,
    /// With overlap: its own nodes that are in others too, and the nodes of others that are in it too.
    shared: Vec<[u32; 2]>,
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
    /// Lists the communities of the `portrait`, and the labels too unless the page packs them.
    pub(super) fn new(partition: &'a Partition, portrait: Portrait, is_packed: bool) -> Self {
        Self {
            sizes: &partition.sizes()[..portrait.leaders.len()],
            portrait,
            shared: Vec::new(),
            styles: Vec::new(),
            inside: Vec::new(),
            labels: (!is_packed).then_some(partition.labels()),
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
