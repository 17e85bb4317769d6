//! What the page shows of one solution.

use std::io;

use pcacd_core::{Membership, Partition};
use serde::Serialize;

use super::map::Map;
use super::packing::Further;
use crate::write::portrait::Portrait;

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
    /// For a level of a large graph: one of its communities, one of the next finer level inside that, and that one's
    /// nodes; the largest first.
    parts: Vec<[u32; 3]>,
    /// Its communities' attributes, packed, if there is room.
    pub(super) profile: Option<String>,
    /// For a large graph.
    pub(super) map: Option<Map>,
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
            parts: Vec::new(),
            profile: None,
            map: None,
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

    /// Keeps the `most` largest communities of the `finer` level inside those that it lists of its `partition`.
    pub(super) fn nest(&mut self, partition: &Partition, finer: &Partition, most: usize) {
        let parts =
            finer.overlaps(partition).into_iter().map(|[part, own, size]| [own, part, size]);
        self.parts =
            parts.filter(|part| (part[0] as usize) < self.sizes.len()).take(most).collect();
    }
}
