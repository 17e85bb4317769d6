//! Who is in which communities so far, and what that says of each community and of stray edges.

use smallvec::SmallVec;

use crate::{Graph, Partition};

/// Neither strays nor edges inside communities are ever ruled out.
const STRAYS: (f64, f64) = (1e-3, 0.95);

/// A node's communities, the main one first.
pub(super) type Set = SmallVec<[u32; 4]>;

#[derive(Clone, Copy, Default)]
struct Community {
    /// What its members bring of their degrees.
    volume: f64,
    /// The mean of that. A node divides its degree among its communities in this proportion.
    demand: f64,
    /// The log of its share of all memberships.
    popularity: f64,
}

pub(super) struct Model<'a> {
    pub(super) graph: &'a Graph,
    /// By node: its one community, or else the number of communities plus its own.
    pub(super) keys: Vec<u32>,
    /// By node. Empty unless it has several communities.
    sets: Vec<Set>,
    communities: Vec<Community>,
    /// By node, and for all: the weight to nodes that share no community with it, and what that would be if
    /// every edge were a stray.
    outside: Vec<[f64; 2]>,
    all_outside: [f64; 2],
}

impl<'a> Model<'a> {
    /// It must [`learn`](Self::learn) first.
    pub(super) fn new(graph: &'a Graph, partition: &Partition) -> Self {
        Self {
            graph,
            keys: partition.labels().to_vec(),
            sets: vec![Set::new(); graph.nodes()],
            communities: vec![Community::default(); partition.communities()],
            outside: vec![[0.0; 2]; graph.nodes()],
            all_outside: [0.0; 2],
        }
    }

    /// Keys are below this.
    pub(super) fn key_limit(&self) -> usize {
        self.communities.len() + self.keys.len()
    }

    #[inline]
    pub(super) fn set_of_key<'b>(&'b self, key: &'b u32) -> &'b [u32] {
        let shared = (*key as usize).checked_sub(self.communities.len());
        shared.map_or(std::slice::from_ref(key), |node| &self.sets[node])
    }

    pub(super) fn set(&self, node: usize) -> &[u32] {
        self.set_of_key(&self.keys[node])
    }

    pub(super) fn popularity(&self, community: u32) -> f64 {
        self.communities[community as usize].popularity
    }

    pub(super) fn demand(&self, set: &[u32]) -> f64 {
        let demands = set.iter().map(|&own| self.communities[own as usize].demand);
        demands.fold(f64::MIN_POSITIVE, |sum, demand| sum + demand)
    }

    /// How much likelier than a stray an edge into a `community` ends at a member, whose communities have
    /// this `demand`.
    pub(super) fn lift(&self, community: u32, demand: f64) -> f64 {
        let own = &self.communities[community as usize];
        // Rounding may have taken a light member's part of the volume.
        own.demand / demand / (own.volume / self.graph.volume()).max(f64::EPSILON)
    }

    /// The share of strays among the edges that `node` has no part in, since its own are what is in question.
    /// One more edge, half a stray, stands in where there are few others.
    pub(super) fn strays(&self, node: usize) -> f64 {
        let edge = self.graph.volume() / (self.graph.edges() + self.graph.self_loops()) as f64;
        let [found, most] =
            [0, 1].map(|i| (self.all_outside[i] - 2.0 * self.outside[node][i]).max(0.0));
        ((found + edge / 2.0) / (most + edge)).clamp(STRAYS.0, STRAYS.1)
    }

    /// Takes a node's degree out of its communities.
    pub(super) fn withdraw(&mut self, node: usize) {
        self.bring(node, -1.0);
    }

    pub(super) fn enrol(&mut self, node: usize, set: Set) {
        (self.keys[node], self.sets[node]) = match set[..] {
            [only] => (only, Set::new()),
            _ => ((self.communities.len() + node) as u32, set),
        };
        self.bring(node, 1.0);
    }

    fn bring(&mut self, node: usize, sign: f64) {
        let degree = sign * self.graph.degrees()[node];
        if self.sets[node].is_empty() {
            return self.communities[self.keys[node] as usize].volume += degree;
        }
        let demand = self.demand(&self.sets[node]);
        for &community in &self.sets[node] {
            let own = &mut self.communities[community as usize];
            own.volume += degree * (own.demand / demand);
        }
    }

    /// Brings all that follows from the memberships up to date.
    pub(super) fn learn(&mut self) {
        let (graph, mut members) = (self.graph, vec![[0.0; 2]; self.communities.len()]);
        for (node, degree) in graph.degrees().iter().enumerate() {
            for &community in self.set(node) {
                let [size, reach] = &mut members[community as usize];
                (*size, *reach) = (*size + 1.0, *reach + degree / graph.volume());
            }
        }
        self.add_up_volumes();
        let memberships: f64 = members.iter().map(|[size, _]| size).sum();
        for (own, [size, _]) in self.communities.iter_mut().zip(&members) {
            (own.demand, own.popularity) = (own.volume / size, libm::log(size / memberships));
        }
        self.add_up_volumes();

        self.all_outside = [0.0; 2];
        for (node, &degree) in graph.degrees().iter().enumerate() {
            let (set, mut found) = (self.set(node), 0.0);
            graph.for_each_arc(node, |to, weight| {
                let meets = self.set(to as usize).iter().any(|other| set.contains(other));
                found += if meets { 0.0 } else { weight };
            });
            let most =
                set.iter().fold(degree, |rest, &own| rest * (1.0 - members[own as usize][1]));
            self.outside[node] = [found, most];
            self.all_outside = [self.all_outside[0] + found, self.all_outside[1] + most];
        }
    }

    fn add_up_volumes(&mut self) {
        self.communities.iter_mut().for_each(|own| own.volume = 0.0);
        (0..self.keys.len()).for_each(|node| self.bring(node, 1.0));
    }
}
