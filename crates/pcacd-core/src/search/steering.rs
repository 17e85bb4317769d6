//! What the user knows or wants of a search: where it starts, which nodes are fixed, how many communities.

use std::cmp::Reverse;
use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::Xxh3Default;

use crate::front::ROUNDING;
use crate::graph::partition::{NONE, pieces};
use crate::{Front, Graph, Objectives, Partition};

/// The solutions of a front that a search for a count starts from, beside the best at its resolution.
const NEAREST: usize = 3;

/// Below this adjusted Rand index with every solution, a start says nothing of the scale that is wanted.
const ALIKE: f64 = 0.5;

/// Groups for some nodes. Those of one group stay together, and those of different groups apart.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Fixed {
    /// By node, numbered in order of appearance. Empty if no node is fixed.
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

    /// Each fixed node with its group.
    pub(crate) fn members(&self) -> impl Iterator<Item = (usize, usize)> + Clone {
        let all = self.of.iter().enumerate();
        all.filter(|(_, group)| **group != NONE).map(|(node, &group)| (node, group as usize))
    }

    /// The partition nearest to `start` that keeps these groups, in connected pieces unless there are signs.
    /// A group takes the community that holds most of it, unless another has a better claim.
    fn impose(&self, graph: &Graph, start: &Partition) -> Partition {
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

/// What steers the multilevel search. The default leaves it free.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Steering {
    /// The subproblems take turns to start from one. Each keeps the fixed groups.
    pub(crate) starts: Vec<Partition>,
    pub(crate) fixed: Fixed,
    /// The number of communities of every solution.
    pub(crate) count: Option<usize>,
}

impl Steering {
    /// Keeps the `fixed` groups, and improves on a `start`.
    pub fn new(graph: &Graph, start: Option<&Partition>, fixed: Fixed) -> Self {
        let starts = Vec::from_iter(start.map(|start| fixed.impose(graph, start)));
        Self { starts, fixed, count: None }
    }

    /// The numbers of communities that a search can be held to. A community spans components only for the
    /// sake of a fixed group.
    pub fn counts(&self, graph: &Graph) -> RangeInclusive<usize> {
        let (components, fixed) = (Partition::components(graph), &self.fixed);
        let mut is_free = vec![true; components.communities()];
        let mut movable = vec![true; graph.nodes() / graph.slices()];
        for (node, _) in fixed.members() {
            is_free[components.labels()[node] as usize] = false;
            movable[node / graph.slices()] = false;
        }
        let count = |flags: Vec<bool>| fixed.groups + flags.into_iter().filter(|&is| is).count();
        count(is_free)..=count(movable)
    }

    /// The search for one of those [`counts`](Self::counts), after this one has found a `front`.
    pub fn held_to(&self, count: usize, front: &Front, resolution: f64) -> Self {
        let partition = |id: usize| &front.solutions()[id].partition;
        let mut ids = Vec::from_iter(0..front.solutions().len());
        ids.sort_by_key(|&id| partition(id).communities().abs_diff(count));
        ids.truncate(NEAREST);
        ids.insert(1, front.best_at(resolution));
        let starts = ids.into_iter().map(partition).chain(&self.starts).cloned().collect();
        Self { starts, fixed: self.fixed.clone(), count: Some(count) }
    }

    /// The solution that carries the start on: the most like it of those whose modularity is no lower, if
    /// that is alike at all.
    pub fn heir(&self, graph: &Graph, front: &Front) -> Option<usize> {
        let start = self.starts.first()?;
        let (least, ari) = (Objectives::of(graph, start).modularity() - ROUNDING, start.ari_with());
        let better = front
            .solutions()
            .iter()
            .enumerate()
            .filter(|own| own.1.objectives.modularity() >= least);
        let (id, likeness) =
            better.map(|(id, own)| (id, ari(&own.partition))).max_by(|a, b| a.1.total_cmp(&b.1))?;
        (likeness >= ALIKE).then_some(id)
    }

    /// Hashes of the start and of the fixed groups, whatever their names. Checkpoints hold them, so they
    /// never change.
    pub fn fingerprints(&self) -> [Option<u64>; 2] {
        let hash = |labels: &[u32]| {
            let mut hash = Xxh3Default::new();
            labels.iter().for_each(|label| hash.update(&label.to_le_bytes()));
            hash.digest()
        };
        let fixed = (self.fixed.groups > 0).then(|| hash(&self.fixed.of));
        [self.starts.first().map(|start| hash(start.labels())), fixed]
    }
}
