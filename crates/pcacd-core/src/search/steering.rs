//! What the user knows or wants of a search: where it starts, which nodes are fixed, how many communities and
//! how large.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::Xxh3Default;

use crate::front::ROUNDING;
use crate::{Fixed, Front, Graph, Objectives, Partition, Reduction, Sizes, Strays, Ties, Zoning};

/// The solutions of a front that a search for a count starts from, beside the best at its resolution.
const NEAREST: usize = 3;

/// Below this adjusted Rand index with every solution, a start says nothing of the scale that is wanted.
const ALIKE: f64 = 0.5;

/// Folding can misplace a leaf of a very heavy community, so it is only for leaves below this share
/// of the main part's volume.
const LIGHT_LEAVES: f64 = 1e-3;

/// What steers the multilevel search. The default leaves it free.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Steering {
    /// The subproblems take turns to start from one. Each keeps the fixed groups.
    pub(crate) starts: Vec<Partition>,
    pub(crate) fixed: Fixed,
    /// The components that the search leaves out.
    pub(crate) strays: Strays,
    /// The number of communities of every solution.
    pub(crate) count: Option<usize>,
    /// What a size or a load counts, and the limits for every community.
    pub sizes: Sizes,
    /// The zones to search for, in place of communities.
    pub zoning: Option<Zoning>,
}

impl Steering {
    /// Keeps the `fixed` groups, and improves on a `start`.
    pub fn new(graph: &Graph, start: Option<&Partition>, fixed: Fixed) -> Self {
        let starts = Vec::from_iter(start.map(|start| fixed.impose(graph, start)));
        Self { starts, strays: Strays::new(graph, &fixed), fixed, ..Self::default() }
    }

    /// The graph's components, and which of them are strays.
    pub fn strays(&self) -> &Strays {
        &self.strays
    }

    /// The groups that stay whole and apart.
    pub fn fixed(&self) -> &Fixed {
        &self.fixed
    }

    /// The network as a search with this steering sees it.
    pub fn reduce(&self, graph: &Graph) -> Reduction {
        if self.zoning.is_some() {
            return Reduction::of_zones(graph, &self.fixed, &self.sizes);
        }
        // Cutting off a leaf is often the cheapest way to one more community, or to a smaller one.
        let is_free = self.count.is_none() && self.sizes.are_open();
        let light_leaves =
            if is_free { LIGHT_LEAVES * self.strays.main_volume(graph) } else { 0.0 };
        let mut reduction =
            Reduction::of_graph(graph, &self.fixed, light_leaves).within(&self.sizes);
        // A sweep of the coupling makes a level for each rung, and has no ladder of resolutions to disturb. Limits
        // hold for strays too.
        if !graph.ties().is_some_and(Ties::is_sweep) && self.sizes.are_open() {
            let strays = self.strays.peaceful(graph);
            reduction = reduction.without_strays(graph, &strays, self.count.is_some());
        }
        // With signs, lone nodes may share a community, to leave more of the count for the others.
        match self.count.is_some() && graph.kind().signed {
            true => reduction,
            false => reduction.without_lone_nodes(),
        }
    }

    /// Whether it holds the search to a number of communities.
    pub fn has_count(&self) -> bool {
        self.count.is_some()
    }

    /// The numbers of communities that a search can be held to. A community spans components only for the
    /// sake of a fixed group.
    pub fn counts(&self, graph: &Graph) -> RangeInclusive<usize> {
        let (components, fixed) = (self.strays.components(), &self.fixed);
        let mut is_free = vec![true; components.communities()];
        let mut movable = vec![true; graph.nodes() / graph.slices()];
        for (node, _) in fixed.members() {
            is_free[components.labels()[node] as usize] = false;
            movable[node / graph.slices()] = false;
        }
        let count = |flags: Vec<bool>| fixed.groups() + flags.into_iter().filter(|&is| is).count();
        count(is_free)..=count(movable)
    }

    /// The same for the main part alone.
    pub fn main_counts(&self, graph: &Graph) -> RangeInclusive<usize> {
        let (least, most) = self.counts(graph).into_inner();
        let stray_nodes = graph.nodes() - self.strays.main_nodes(graph).count();
        least - self.strays.count()..=most - stray_nodes / graph.slices()
    }

    /// Whether a count is of the main part alone, as it is too low for the strays to have a community each.
    pub fn counts_apart(&self, graph: &Graph, count: usize) -> bool {
        self.strays.count() > 0 && count < *self.counts(graph).start()
    }

    /// The search for one of those [`counts`](Self::counts), or of the
    /// [`main_counts`](Self::main_counts) beside whole strays, after this one has found a `front`.
    pub fn held_to(&self, graph: &Graph, count: usize, front: &Front, resolution: f64) -> Self {
        let (count, strays) = match self.counts_apart(graph, count) {
            true => (count + self.strays.count(), self.strays.clone()),
            false => (count, Strays::default()),
        };
        let partition = |id: usize| &front.solutions()[id].partition;
        let mut ids = Vec::from_iter(0..front.solutions().len());
        ids.sort_by_key(|&id| partition(id).communities().abs_diff(count));
        ids.truncate(NEAREST);
        ids.insert(1, front.best_at(resolution));
        let starts = ids.into_iter().map(partition).chain(&self.starts).cloned().collect();
        Self {
            starts,
            fixed: self.fixed.clone(),
            strays,
            count: Some(count),
            sizes: self.sizes.clone(),
            zoning: None,
        }
    }

    /// Of the solutions whose modularity is no lower than the start's, the one most like it, if that is alike
    /// at all.
    pub fn most_like_start(&self, graph: &Graph, front: &Front) -> Option<usize> {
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
        let fixed = (self.fixed.groups() > 0).then(|| hash(self.fixed.by_node()));
        [self.starts.first().map(|start| hash(start.labels())), fixed]
    }
}
