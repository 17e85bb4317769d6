//! Communities that may overlap.

mod agreement;
pub(crate) mod detection;
mod model;
mod modularity;
mod neighbourhood;

use serde::{Deserialize, Serialize};

use crate::Partition;

/// Strengths are whole multiples of one over this, so that they add up to 1 as they are printed.
const PARTS: f64 = 1e4;

/// A node's place in one community.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Membership {
    /// The node's number.
    pub node: u32,
    /// The community's number.
    pub community: u32,
    /// Above 0. A node's strengths add up to 1.
    pub strength: f64,
}

impl Membership {
    /// Makes one.
    #[doc(hidden)]
    pub fn new(node: u32, community: u32, strength: f64) -> Self {
        Self { node, community, strength }
    }
}

/// Communities that may overlap, and need not hold every node.
#[derive(Clone, Debug, PartialEq)]
pub struct Cover {
    nodes: usize,
    memberships: Vec<Membership>,
}

impl Cover {
    /// Takes each node's communities, which share it equally. Memory grows with the largest number.
    pub fn new<C: IntoIterator<Item = u32>>(by_node: impl IntoIterator<Item = C>) -> Self {
        let (mut nodes, mut memberships, mut own) = (0, Vec::new(), Vec::new());
        for (node, communities) in (0..).zip(by_node) {
            own.extend(communities);
            own.sort_unstable();
            own.dedup();
            let strength = 1.0 / own.len() as f64;
            memberships.extend(own.drain(..).map(|own| Membership::new(node, own, strength)));
            nodes += 1;
        }
        Self { nodes, memberships }
    }

    /// A `partition` with `further` memberships, which are in order of node. A node's main community has
    /// the strength that they leave.
    #[doc(hidden)]
    pub fn extending(partition: &Partition, further: &[Membership]) -> Self {
        Self::extending_labels(partition.labels(), further)
    }

    fn extending_labels(labels: &[u32], mut further: &[Membership]) -> Self {
        let nodes = labels.len();
        let mut memberships = Vec::with_capacity(nodes + further.len());
        for (node, &community) in (0..).zip(labels) {
            let own;
            (own, further) =
                further.split_at(further.iter().take_while(|m| m.node == node).count());
            let rest = own.iter().fold(1.0, |rest, other| rest - other.strength);
            memberships.push(Membership::new(node, community, (rest * PARTS).round() / PARTS));
            memberships.extend(own);
        }
        Self { nodes, memberships }
    }

    /// The number of nodes, in a community or not.
    pub fn nodes(&self) -> usize {
        self.nodes
    }

    /// The number of communities that hold a node.
    pub fn communities(&self) -> usize {
        self.sizes().iter().filter(|&&size| size > 0).count()
    }

    /// In order of node, and the strongest first.
    pub fn memberships(&self) -> &[Membership] {
        &self.memberships
    }

    /// The memberships of each node that has any.
    pub fn by_node(&self) -> impl Iterator<Item = &[Membership]> + Clone {
        self.memberships.chunk_by(|a, b| a.node == b.node)
    }

    /// The number of nodes that are in several communities.
    pub fn shared_nodes(&self) -> usize {
        self.by_node().filter(|own| own.len() > 1).count()
    }

    /// By node, its memberships, if any.
    fn of_each_node(&self) -> Vec<&[Membership]> {
        let mut of = vec![&[][..]; self.nodes];
        self.by_node().for_each(|own| of[own[0].node as usize] = own);
        of
    }

    /// By community, its number of nodes; 0 for a number that is not in use.
    fn sizes(&self) -> Vec<usize> {
        let communities = self.memberships.iter().map(|own| own.community as usize);
        let mut sizes = vec![0; communities.clone().max().map_or(0, |last| last + 1)];
        communities.for_each(|community| sizes[community] += 1);
        sizes
    }
}
