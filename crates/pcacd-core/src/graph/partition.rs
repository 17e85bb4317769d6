//! A division of the nodes into communities, in one canonical numbering.

use std::cmp::Reverse;

use serde::{Deserialize, Serialize, Serializer};

use super::labels::PackedLabels;
use super::rows::accumulate;
use crate::Graph;

/// Marks a node or a community that has no number yet.
pub(crate) const NONE: u32 = u32::MAX;

/// Communities numbered from 0, largest first; equal sizes go by their first node.
///
/// Two partitions are equal exactly when they group the nodes alike.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(try_from = "Packed")]
pub struct Partition {
    labels: Vec<u32>,
    sizes: Vec<u32>,
}

/// A partition as it travels. The first releases stored four bytes a label, which still reads.
#[derive(Serialize, Deserialize)]
struct Packed {
    labels: PackedLabels,
    #[serde(with = "super::bulk")]
    sizes: Vec<u32>,
}

impl Serialize for Partition {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let labels = PackedLabels::new(&self.labels, self.communities());
        Packed { labels, sizes: self.sizes.clone() }.serialize(serializer)
    }
}

impl TryFrom<Packed> for Partition {
    type Error = &'static str;

    fn try_from(Packed { labels, sizes }: Packed) -> Result<Self, Self::Error> {
        let nodes = sizes.iter().map(|&size| size as usize).sum();
        let labels = labels.checked(nodes).ok_or("a partition's labels do not fit its sizes")?;
        Ok(Self { labels, sizes })
    }
}

impl Partition {
    /// Groups the nodes that have equal labels. Memory grows with the largest label.
    pub fn new(labels: &[u32]) -> Self {
        let bound = labels.iter().max().map_or(0, |&largest| largest as usize + 1);
        let mut sizes = vec![0u32; bound];
        let mut order = Vec::new();
        for &label in labels {
            if sizes[label as usize] == 0 {
                order.push(label as usize);
            }
            sizes[label as usize] += 1;
        }
        order.sort_by_key(|&label| Reverse(sizes[label]));
        let mut numbers = vec![NONE; bound];
        for (number, &label) in (0..).zip(&order) {
            numbers[label] = number;
        }
        Self {
            labels: labels.iter().map(|&label| numbers[label as usize]).collect(),
            sizes: order.iter().map(|&label| sizes[label]).collect(),
        }
    }

    /// The connected components of `graph`.
    pub fn components(graph: &Graph) -> Self {
        Self::new(&pieces(graph, |_, _| true))
    }

    /// The community of each node.
    pub fn labels(&self) -> &[u32] {
        &self.labels
    }

    /// The number of nodes in each community, largest first.
    pub fn sizes(&self) -> &[u32] {
        &self.sizes
    }

    /// The number of its communities that are not connected in a `graph`.
    #[doc(hidden)]
    pub fn disconnected(&self, graph: &Graph) -> usize {
        disconnected(graph, &self.labels, self.communities())
    }

    /// The number of communities.
    pub fn communities(&self) -> usize {
        self.sizes.len()
    }

    /// The nodes, community by community.
    #[doc(hidden)]
    pub fn rosters(&self) -> Rosters {
        let mut starts = Vec::from_iter(self.sizes.iter().map(|&size| size as usize).chain([0]));
        let mut members = vec![0; accumulate(&mut starts)];
        for (node, &label) in self.labels.iter().enumerate().rev() {
            starts[label as usize] -= 1;
            members[starts[label as usize]] = node as u32;
        }
        Rosters { members, starts }
    }

    /// Visits each community's members in turn, with their number in each community of `other`.
    pub(crate) fn split_by(&self, other: &Self, mut visit: impl FnMut(&[u32], &mut [u32])) {
        let (rosters, mut counts) = (self.rosters(), vec![0; other.communities()]);
        for own in rosters.iter() {
            let labels = || own.iter().map(|&node| other.labels[node as usize] as usize);
            labels().for_each(|label| counts[label] += 1);
            visit(own, &mut counts);
            labels().for_each(|label| counts[label] = 0);
        }
    }

    /// The non-zero cells of the contingency table: [community here, community of `other`, nodes in both].
    ///
    /// # Panics
    /// If `other` has fewer nodes.
    #[doc(hidden)]
    pub fn overlaps(&self, other: &Self) -> Vec<[u32; 3]> {
        let mut cells = Vec::new();
        self.split_by(other, |members, counts| {
            for node in members.iter().map(|&node| node as usize) {
                if let shared @ 1.. = std::mem::take(&mut counts[other.labels[node] as usize]) {
                    cells.push([self.labels[node], other.labels[node], shared]);
                }
            }
        });
        cells
    }

    /// By community, the one of a `coarser` partition that it lies in.
    #[doc(hidden)]
    pub fn parents(&self, coarser: &Self) -> Vec<u32> {
        let mut parents = vec![0; self.communities()];
        self.labels
            .iter()
            .zip(&coarser.labels)
            .for_each(|(&own, &parent)| parents[own as usize] = parent);
        parents
    }

    /// The number of its communities that are whole `components`.
    #[doc(hidden)]
    pub fn whole_components(&self, components: &Self) -> usize {
        // By community, the last of its nodes' components, and whether it has had no other and is as large.
        let mut homes = vec![(NONE, true); self.communities()];
        for (&own, &component) in self.labels.iter().zip(&components.labels) {
            let (home, is_whole) = &mut homes[own as usize];
            *is_whole &= [NONE, component].contains(&std::mem::replace(home, component))
                && self.sizes[own as usize] == components.sizes[component as usize];
        }
        homes.iter().filter(|home| home.1).count()
    }
}

/// The members of each community, in ascending order.
#[derive(Debug)]
pub struct Rosters {
    pub(crate) members: Vec<u32>,
    /// By community, and then where the last one ends.
    starts: Vec<usize>,
}

impl Rosters {
    /// Those of a community and of all later ones.
    pub(crate) fn starting_with(&self, community: usize) -> &[u32] {
        &self.members[self.starts[community]..]
    }

    /// Those of one community.
    pub fn of(&self, community: usize) -> &[u32] {
        &self.members[self.starts[community]..self.starts[community + 1]]
    }

    /// Those of each in turn.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[u32]> {
        self.starts.windows(2).map(|ends| &self.members[ends[0]..ends[1]])
    }
}

/// How many of the `communities` that `labels` number are in several pieces.
pub(crate) fn disconnected(graph: &Graph, labels: &[u32], communities: usize) -> usize {
    let mut counts = vec![0u32; communities];
    let firsts = pieces(graph, |a, b| labels[a] == labels[b]).into_iter().enumerate();
    firsts
        .filter(|&(node, first)| node == first as usize)
        .for_each(|(node, _)| counts[labels[node] as usize] += 1);
    counts.into_iter().filter(|&count| count > 1).count()
}

/// For each node, the first node of its connected piece. Only edges whose ends `belong` together count.
pub(crate) fn pieces(graph: &Graph, belong: impl Fn(usize, usize) -> bool) -> Vec<u32> {
    // A forest whose roots are the first nodes. Unlike a walk along the edges, this reads the rows in order.
    let mut firsts = Vec::from_iter(0..graph.nodes() as u32);
    for node in 0..graph.nodes() {
        let mut own = node as u32;
        let earlier = graph.neighbours(node).iter().take_while(|&&other| (other as usize) < node);
        for &other in earlier.filter(|&&other| belong(node, other as usize)) {
            let theirs = root(&mut firsts, other);
            firsts[own.max(theirs) as usize] = own.min(theirs);
            own = own.min(theirs);
        }
    }
    (0..firsts.len()).for_each(|node| firsts[node] = firsts[firsts[node] as usize]);
    firsts
}

/// The root of a node's tree, which becomes its parent.
#[inline]
pub(crate) fn root(parents: &mut [u32], node: u32) -> u32 {
    let mut at = parents[node as usize];
    while parents[at as usize] != at {
        let above = parents[parents[at as usize] as usize];
        (parents[at as usize], at) = (above, above);
    }
    parents[node as usize] = at;
    at
}

/// For each node, its place in `order`.
pub(crate) fn inverse(order: &[u32]) -> Vec<u32> {
    let mut places = vec![0; order.len()];
    (0..).zip(order).for_each(|(place, &node)| places[node as usize] = place);
    places
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Repeats;

    #[test]
    fn communities_are_numbered_largest_first_then_by_first_node() {
        let partition = Partition::new(&[7, 3, 3, 9, 9, 9, 1, 1]);
        assert_eq!(partition.labels(), [3, 1, 1, 0, 0, 0, 2, 2]);
        assert_eq!(partition.sizes(), [3, 2, 2, 1]);
    }

    #[test]
    fn isolated_nodes_are_components() {
        let graph = Graph::unweighted(6, [[0, 5], [5, 3], [1, 4]], Repeats::Once).unwrap();
        assert_eq!(Partition::components(&graph).labels(), [0, 1, 2, 0, 1, 0]);
    }
}
