//! The memberships so far, and the model's parameters that follow from them. A *stray* is an edge that no
//! community explains, and that may end anywhere.

use smallvec::SmallVec;

use crate::Graph;

/// The bounds on the share of strays, so that neither strays nor edges inside communities are ruled out.
const STRAYS: (f64, f64) = (1e-3, 0.95);

const SHARED: u32 = u32::MAX;

/// A node's communities, the main one first.
pub(super) type Set = SmallVec<[u32; 4]>;

#[derive(Clone, Copy, Default)]
struct Community {
    /// The sum of the parts of their degrees that its members give to it.
    volume: f64,
    /// Its volume per member. A node divides its degree among its communities in proportion to their demands.
    demand: f64,
    /// See [`Model::pull`].
    pull: f64,
    /// The log of its share of all memberships.
    popularity: f64,
}

pub(super) struct Model<'a> {
    pub(super) graph: &'a Graph,
    /// By node, its one community or [`SHARED`].
    keys: Vec<u32>,
    /// For each [`SHARED`] node: its communities, and one over the sum of their demands.
    sets: Vec<(Set, f64)>,
    communities: Vec<Community>,
    /// By node: the weight of its edges to nodes that share no community with it, and what that weight would
    /// be if every edge were a stray. `all_outside` sums both over the nodes.
    outside: Vec<[f64; 2]>,
    all_outside: [f64; 2],
    /// What an edge adds to the graph's volume, on average.
    edge: f64,
}

impl<'a> Model<'a> {
    /// `mains` has each node's main community, below `communities`. Call [`learn`](Self::learn) before use.
    pub(super) fn new(graph: &'a Graph, mains: &[u32], communities: usize) -> Self {
        Self {
            graph,
            keys: mains.to_vec(),
            sets: vec![Default::default(); graph.nodes()],
            communities: vec![Community::default(); communities],
            outside: (0..graph.nodes()).map(|node| [graph.cut_at(node, mains), 0.0]).collect(),
            all_outside: [0.0; 2],
            edge: graph.volume() / (graph.edges() + graph.self_loops()) as f64,
        }
    }

    fn set(&self, node: usize) -> &[u32] {
        if self.keys[node] == SHARED { &self.sets[node].0 } else { &self.keys[node..=node] }
    }

    pub(super) fn is_only_in(&self, node: usize, community: u32) -> bool {
        self.keys[node] == community
    }

    /// Whether a node has one community, which holds all its neighbours.
    pub(super) fn is_interior(&self, node: usize) -> bool {
        self.outside[node][0] == 0.0 && self.keys[node] != SHARED
    }

    pub(super) fn popularity(&self, community: u32) -> f64 {
        self.communities[community as usize].popularity
    }

    pub(super) fn demand(&self, community: u32) -> f64 {
        self.communities[community as usize].demand
    }

    /// A community's demand, times the graph's volume over its own. That ratio is how much likelier than a
    /// stray an edge of the community is to end at a given member that has no other community.
    pub(super) fn pull(&self, community: u32) -> f64 {
        self.communities[community as usize].pull
    }

    /// Visits each community of a node with its pull, scaled by the share of the node's degree that it gets.
    #[inline(always)]
    pub(super) fn for_each_pull(&self, node: usize, mut visit: impl FnMut(u32, f64)) {
        match self.keys[node] {
            SHARED => {
                let (set, scale) = &self.sets[node];
                set.iter().for_each(|&own| visit(own, self.pull(own) * (self.demand(own) * scale)));
            }
            only => visit(only, self.pull(only)),
        }
    }

    /// The odds that an edge is a stray, estimated without the edges of `node`, which are the ones being
    /// judged. A prior of one edge, half of it a stray, steadies the estimate where there are few others.
    pub(super) fn odds(&self, node: usize) -> f64 {
        let [found, most] =
            [0, 1].map(|i| (self.all_outside[i] - 2.0 * self.outside[node][i]).max(0.0));
        let strays = ((found + self.edge / 2.0) / (most + self.edge)).clamp(STRAYS.0, STRAYS.1);
        strays / (1.0 - strays)
    }

    /// Takes a node's degree out of its communities.
    pub(super) fn withdraw(&mut self, node: usize) {
        self.add_degree(node, -1.0);
    }

    /// Puts a node into the communities of `set`. `outside` is the weight of its edges that lead to none of
    /// them.
    pub(super) fn enrol(&mut self, node: usize, set: Set, outside: f64) {
        self.all_outside[0] += outside - std::mem::replace(&mut self.outside[node][0], outside);
        match set[..] {
            [only] => self.keys[node] = only,
            _ => (self.keys[node], self.sets[node].0) = (SHARED, set),
        }
        self.add_degree(node, 1.0);
    }

    fn add_degree(&mut self, node: usize, sign: f64) {
        let (degree, volume) = (sign * self.graph.degrees()[node], self.graph.volume());
        let add = |own: &mut Community, share: f64| {
            own.volume += degree * share;
            // Rounding may have lost a light member's part of the volume, and left 0 or less.
            own.pull = own.demand * volume / own.volume.max(volume * f64::EPSILON);
        };
        if self.keys[node] != SHARED {
            return add(&mut self.communities[self.keys[node] as usize], 1.0);
        }
        let scale = 1.0 / self.sets[node].0.iter().map(|&own| self.demand(own)).sum::<f64>();
        self.sets[node].1 = scale;
        for &community in &self.sets[node].0 {
            let own = &mut self.communities[community as usize];
            add(own, own.demand * scale);
        }
    }

    /// Estimates the parameters anew from the memberships.
    pub(super) fn learn(&mut self) {
        // By community: its size, its members' whole degrees, and the parts of those that they give to it.
        let (graph, mut sums) = (self.graph, vec![[0.0; 3]; self.communities.len()]);
        for (node, degree) in graph.degrees().iter().enumerate() {
            let is_shared = self.keys[node] == SHARED;
            for &community in self.set(node) {
                let share =
                    if is_shared { self.demand(community) * self.sets[node].1 } else { 1.0 };
                let [size, reach, volume] = &mut sums[community as usize];
                (*size, *reach, *volume) = (*size + 1.0, *reach + degree, *volume + degree * share);
            }
        }
        let memberships: f64 = sums.iter().map(|[size, ..]| size).sum();
        for (own, [size, reach, volume]) in self.communities.iter_mut().zip(&mut sums) {
            let demand = (*volume / *size).max(graph.volume() * f64::EPSILON);
            *own = Community {
                demand,
                popularity: libm::log(*size / memberships),
                ..Default::default()
            };
            *reach /= graph.volume();
        }
        self.all_outside = [0.0; 2];
        for (node, &degree) in graph.degrees().iter().enumerate() {
            self.add_degree(node, 1.0);
            let most = self
                .set(node)
                .iter()
                .fold(degree, |rest, &own| rest * (1.0 - sums[own as usize][1]));
            self.outside[node][1] = most;
            self.all_outside = [0, 1].map(|i| self.all_outside[i] + self.outside[node][i]);
        }
    }
}
