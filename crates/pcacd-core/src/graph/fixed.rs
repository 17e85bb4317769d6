//! Groups that a search must keep whole and apart.

use std::cmp::Reverse;

use serde::{Deserialize, Serialize};

use super::partition::{NONE, pieces};
use crate::{Graph, Partition, Sizes};

/// Groups for some nodes. Nodes of one group stay together, and nodes of different groups stay apart.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Fixed {
    /// Each node's group, or `NONE`. Groups are numbered in order of appearance. Empty if no node is fixed.
    #[serde(with = "crate::graph::bulk")]
    of: Vec<u32>,
    groups: usize,
}

impl Fixed {
    /// Takes each node's group, if it has one.
    pub fn new(groups: &[Option<u32>]) -> Self {
        let bound = groups.iter().flatten().max().map_or(0, |&last| last as usize + 1);
        let (mut numbers, mut unused) = (vec![None; bound], 0..);
        let mut number = |group: u32| {
            *numbers[group as usize].get_or_insert_with(|| unused.next().unwrap_or(NONE))
        };
        let of = Vec::from_iter(groups.iter().map(|group| group.map_or(NONE, &mut number)));
        if bound == 0 { Self::default() } else { Self { of, groups: unused.start as usize } }
    }

    pub(crate) fn has(&self, node: usize) -> bool {
        self.of.get(node).is_some_and(|&group| group != NONE)
    }

    pub(crate) fn groups(&self) -> usize {
        self.groups
    }

    /// The size of the largest group.
    pub fn largest(&self, sizes: &Sizes) -> f64 {
        let mut sums = vec![0.0; self.groups];
        self.members().for_each(|(node, group)| sums[group] += sizes.of(node));
        sums.into_iter().fold(0.0, f64::max)
    }

    /// Whether a group has members in several `components`.
    pub(crate) fn spans(&self, components: &Partition) -> bool {
        let mut homes = vec![None; self.groups];
        let mut own = self.members().map(|(node, group)| (components.labels()[node], group));
        own.any(|(component, group)| *homes[group].get_or_insert(component) != component)
    }

    /// Each node's group, or `NONE`.
    pub(crate) fn by_node(&self) -> &[u32] {
        &self.of
    }

    /// Each fixed node with its group.
    pub(crate) fn members(&self) -> impl Iterator<Item = (usize, usize)> + Clone {
        let all = self.of.iter().enumerate();
        all.filter(|(_, group)| **group != NONE).map(|(node, &group)| (node, group as usize))
    }

    /// The partition nearest to `start` that keeps these groups. A group takes the community that holds most
    /// of its members, unless another group has more members there. Communities are then split into connected
    /// pieces, except in a signed network; the pieces that hold one group stay together.
    pub(crate) fn impose(&self, graph: &Graph, start: &Partition) -> Partition {
        let mut labels = start.labels().to_vec();
        let mut claims = Vec::from_iter(self.members().map(|(node, group)| (labels[node], group)));
        claims.sort_unstable();
        let mut claims = Vec::from_iter(claims.chunk_by(|a, b| a == b));
        claims.sort_by_key(|claim| Reverse(claim.len()));
        let (mut homes, mut is_taken) = (vec![None; self.groups], vec![false; labels.len()]);
        for (community, group) in claims.into_iter().map(|claim| claim[0]) {
            if homes[group].is_none() && !std::mem::replace(&mut is_taken[community as usize], true)
            {
                homes[group] = Some(community);
            }
        }
        let unused = |group: usize| (graph.nodes() + group) as u32;
        self.members()
            .for_each(|(node, group)| labels[node] = homes[group].unwrap_or(unused(group)));
        if !graph.kind().signed {
            let firsts = pieces(graph, |a, b| labels[a] == labels[b]);
            let mut joined = Vec::from_iter(0..graph.nodes() as u32);
            self.members().for_each(|(node, group)| joined[firsts[node] as usize] = unused(group));
            labels = firsts.iter().map(|&first| joined[first as usize]).collect();
        }
        Partition::new(&labels)
    }
}
