//! The first level of any network, and the way back from it to the user's nodes.
//!
//! Weights become whole numbers, and one node of the level may stand for several of the graph: a node with
//! its leaves, a node in its idle slices, or a fixed group. Nodes that are best alone can be set aside, and so can
//! stray components. The level is then a network of its own, with its own resolutions and objectives.

use std::sync::Arc;

use super::kinds;
use super::level::Level;
use super::scraps::{Division, Scraps};
use super::weight::{Weight, quantiser};
use crate::graph::edges::Edges;
use crate::graph::objectives::NullModel;
use crate::graph::partition::{NONE, inverse};
use crate::{Fixed, Graph, Halt, Objectives, Partition, Sizes, Strays, Ties};

/// A network as the kernel sees it.
#[derive(Debug)]
pub struct Reduction {
    pub(crate) level: Level,
    /// For each node of the graph, the node of `level` that stands for it. The numbers past the level's are
    /// those set aside, and then the scraps'.
    places: Vec<u32>,
    /// The degrees of the nodes that are set aside.
    aside: Vec<Weight>,
    scraps: Scraps,
    /// The level's share of the network's volume.
    share: f64,
    /// The network's resolution for which the level's is 1.
    pub(crate) dilution: f64,
    /// What the strays add to the two terms when they are whole, less the level's [excess](kinds::excess).
    offset: Objectives,
    /// The folded leaves, with the weight of their one edge. The lightest are the first to leave.
    leaves: Vec<(u32, Weight)>,
    /// Unless the graph is plain.
    pub(crate) ties: Option<Arc<Ties>>,
}

impl Reduction {
    /// A whole network. In a plain one, each leaf below this degree is folded into its neighbour.
    pub(crate) fn of_graph(graph: &Graph, fixed: &Fixed, light_leaves: f64) -> Self {
        if let Some(ties) = graph.shared_ties() {
            let coupling = ties.coupling().0;
            return Self::of_ties(ties, fixed, coupling);
        }
        let (level, places, leaves) = fold_leaves(graph, fixed, light_leaves);
        Self { leaves, ..Self::pinned(level, places, fixed) }
    }

    /// Each node as it is, and each pair that is tied as one plain edge, whatever the graph's kind.
    pub(crate) fn of_pairs(graph: &Graph) -> Self {
        let order = Vec::from_iter(0..graph.nodes() as u32);
        Self::of_subgraph(graph, &Fixed::default(), &order, |_| true)
    }

    /// The same for the pairs that `keep` says yes to, with the nodes in this `order`.
    pub(crate) fn of_subgraph(
        graph: &Graph,
        fixed: &Fixed,
        order: &[u32],
        keep: impl Fn([u32; 2]) -> bool + Sync,
    ) -> Self {
        Self::pinned(Level::from_graph(graph, order, keep), inverse(order), fixed)
    }

    pub(crate) fn of_edges(edges: &Edges) -> Self {
        let places = (0..edges.nodes as u32).collect();
        Self::pinned(Level::from_edges(edges), places, &Fixed::default())
    }

    pub(crate) fn of_ties(ties: Arc<Ties>, fixed: &Fixed, coupling: f64) -> Self {
        let places = kinds::places(&ties, fixed);
        let level = kinds::level(&ties, &places, coupling);
        let Objectives { intra, inter } = kinds::excess(&ties);
        let offset = Objectives { intra: -intra, inter: -inter };
        Self { ties: Some(ties), offset, ..Self::pinned(level, places, fixed) }
    }

    fn pinned(level: Level, mut places: Vec<u32>, fixed: &Fixed) -> Self {
        let level = level.with_pins(fixed, &mut places);
        Self {
            level,
            places,
            aside: Vec::new(),
            scraps: Scraps::default(),
            share: 1.0,
            dilution: 1.0,
            offset: Objectives::default(),
            leaves: Vec::new(),
            ties: None,
        }
    }

    /// Each node as it is, with its load and its `fixed` group, for a search for zones.
    pub(crate) fn of_zones(graph: &Graph, fixed: &Fixed, sizes: &Sizes) -> Self {
        let mut own = Self::of_pairs(graph);
        own.level.sizes = (0..graph.nodes()).map(|node| sizes.whole(node)).collect();
        own.level.anchors = fixed.by_node().into();
        own
    }

    /// Gives the level its `sizes` and their limits, before anything is set aside. No node has the size 0, which marks
    /// an empty community.
    pub(crate) fn with_sizes(mut self, sizes: &Sizes) -> Self {
        (self.level.sizes, self.level.limits) = (vec![0; self.level.nodes()], sizes.limits());
        for (node, &place) in self.places.iter().enumerate() {
            self.level.sizes[place as usize] += sizes.whole(node).max(1);
        }
        self
    }

    /// The same unless the limits are open.
    pub(crate) fn within(self, sizes: &Sizes) -> Self {
        if sizes.are_open() { self } else { self.with_sizes(sizes) }
    }

    /// By node of the level, the value of one of those that it stands for. None may be set aside.
    pub(crate) fn carry<T: Copy + Default>(&self, values: &[T]) -> Vec<T> {
        let mut own = vec![T::default(); self.level.nodes().min(values.len())];
        self.places.iter().zip(values).for_each(|(&place, &value)| own[place as usize] = value);
        own
    }

    /// Takes the `strays` of its `graph` out of the level, before any lone nodes are. The search is then the
    /// same as without them.
    pub(crate) fn without_strays(
        mut self,
        graph: &Graph,
        strays: &Strays,
        stay_whole: bool,
    ) -> Self {
        if strays.count() == 0 {
            return self;
        }
        // The main part, the strays with an arc, and the others.
        let mut ranks = vec![0u8; self.level.nodes()];
        for (_, &place) in self.places.iter().enumerate().filter(|own| strays.has(own.0)) {
            ranks[place as usize] = 1 + u8::from(self.level.neighbours(place as usize).is_empty());
        }
        let mut order = Vec::from_iter(0..ranks.len() as u32);
        order.sort_by_key(|&node| ranks[node as usize]);
        self.reorder(&order);
        let volume = self.level.volume() as f64;
        let rest = self.level.split_off(ranks.iter().filter(|&&rank| rank == 0).count());
        self.scraps = Scraps::new(rest, stay_whole);
        (self.share, self.dilution) = (self.level.volume() as f64 / volume, strays.dilution(graph));
        self.level.masses.scale((self.share * self.dilution).sqrt());
        self.offset.intra += 1.0 - self.share;
        self.offset.inter += self.scraps.squares / (volume * volume);
        self
    }

    /// The network's two terms for a partition with these of the level, if the strays are whole.
    pub(crate) fn in_whole(&self, own: Objectives) -> Objectives {
        Objectives {
            intra: own.intra * self.share + self.offset.intra,
            inter: own.inter * self.share / self.dilution + self.offset.inter,
        }
    }

    /// The inverse of [`in_whole`](Self::in_whole).
    pub(crate) fn in_level(&self, whole: Objectives) -> Objectives {
        Objectives {
            intra: (whole.intra - self.offset.intra) / self.share,
            inter: (whole.inter - self.offset.inter) / self.share * self.dilution,
        }
    }

    /// Sets aside the nodes that are best alone, which would otherwise be carried through every level of every
    /// child. One stays if no others do.
    pub(crate) fn without_lone_nodes(mut self) -> Self {
        let level = &self.level;
        if level.linked < level.nodes() {
            let (lone, mut order): (Vec<_>, Vec<_>) =
                (0..level.nodes() as u32).partition(|&node| level.is_lone(node as usize));
            let kept = order.len().max(1);
            order.extend(lone);
            self.reorder(&order);
            self.aside = self.level.set_aside(kept);
        }
        self
    }

    /// The number of communities that the nodes set aside and the whole strays make.
    pub(crate) fn communities_aside(&self) -> usize {
        self.aside.len() + self.scraps.whole.volumes.len()
    }

    /// Makes node `order[i]` of the level its node `i`.
    pub(crate) fn reorder(&mut self, order: &[u32]) {
        let moved = inverse(order);
        self.places
            .iter_mut()
            .for_each(|place| *place = *moved.get(*place as usize).unwrap_or(place));
        self.level = self.level.reordered(order, &moved);
    }

    /// `level` at another coupling.
    pub(crate) fn coupled(&self, ties: &Ties, coupling: f64) -> Level {
        let mut level = kinds::level(ties, &self.places, coupling);
        level.set_aside(self.level.nodes());
        level.pins.clone_from(&self.level.pins);
        level
    }

    pub(crate) fn graph_nodes(&self) -> usize {
        self.places.len()
    }

    /// The labels of the graph's nodes, from those of `level` and of the `scraps`. Those set aside count on from
    /// `unused`, and the scraps after them.
    fn unfold_from(&self, labels: &[u32], unused: usize, scraps: &Division) -> Vec<u32> {
        let (unused, lone) = (unused as u32, self.aside.len() as u32);
        let own = |place: u32| match place.checked_sub(lone) {
            Some(scrap) => unused + lone + scraps.labels[scrap as usize],
            None => unused + place,
        };
        let label = |&place: &u32| {
            labels.get(place as usize).map_or_else(|| own(place - labels.len() as u32), |&own| own)
        };
        self.places.iter().map(label).collect()
    }

    /// The same with any labels that are free, and the strays whole.
    pub(crate) fn unfold(&self, labels: &[u32]) -> Vec<u32> {
        let unused = labels.iter().max().map_or(0, |&last| last as usize + 1);
        self.unfold_from(labels, unused, &self.scraps.whole)
    }

    /// The labels of `level` that are nearest to those of the graph's nodes: a leaf follows its host. They are
    /// numbered in order of appearance, as the kernel does it.
    pub(crate) fn fold(&self, unfolded: &[u32]) -> Vec<u32> {
        let (mut labels, mut is_leaf) =
            (vec![0; self.places.len()], vec![false; self.places.len()]);
        self.leaves.iter().for_each(|&(leaf, _)| is_leaf[leaf as usize] = true);
        for node in (0..self.places.len()).filter(|&node| !is_leaf[node]) {
            labels[self.places[node] as usize] = unfolded[node];
        }
        labels.truncate(self.level.nodes());
        labels.shrink_to_fit();
        let (mut numbers, mut unused) = (vec![NONE; unfolded.len()], 0);
        for label in &mut labels {
            let number = &mut numbers[*label as usize];
            if *number == NONE {
                (*number, unused) = (unused, unused + 1);
            }
            *label = *number;
        }
        labels
    }

    /// Whether [`expand`](Self::expand) depends on the resolution.
    pub(crate) fn expands_by_resolution(&self) -> bool {
        !self.leaves.is_empty() || self.scraps.can_be_divided()
    }

    /// Turns a partition of `level` with these `volumes` and this `cut` into one of the graph. Leaves leave
    /// a community that is too heavy to attract them at the level's `resolution`, which can only raise Q(γ), and
    /// the strays are divided at it.
    pub(crate) fn expand(
        &self,
        labels: &[u32],
        volumes: &[Weight],
        cut: Weight,
        (resolution, halt): (f64, &Halt),
    ) -> (Partition, Objectives) {
        let resolution = resolution * self.dilution;
        let scraps = self.scraps.divided(resolution, halt);
        let mut labels = self.unfold_from(labels, volumes.len(), &scraps);
        let (mut volumes, mut cut) =
            ([volumes, &self.aside, &scraps.volumes].concat(), cut + scraps.cut);
        if let Some(ties) = &self.ties {
            let partition = Partition::new(&labels);
            let objectives = ties.objectives(&partition);
            return (partition, objectives);
        }
        let volume = volumes.iter().sum::<Weight>() as f64;
        let null = NullModel::new(resolution, volume);
        for &(leaf, weight) in &self.leaves {
            let label = &mut labels[leaf as usize];
            let rest = volumes[*label as usize] - weight;
            if null.gain(weight as f64, weight as f64, rest as f64) < 0.0 {
                volumes[*label as usize] = rest;
                *label = volumes.len() as u32;
                volumes.push(weight);
                cut += 2 * weight;
            }
        }
        let volumes = volumes.iter().map(|&volume| volume as f64);
        (Partition::new(&labels), Objectives::from_sums(cut as f64, volumes, volume))
    }
}

/// The level without the leaves of a degree below `light`, each node's place in it, and those leaves.
fn fold_leaves(graph: &Graph, fixed: &Fixed, light: f64) -> (Level, Vec<u32>, Vec<(u32, Weight)>) {
    let whole = quantiser(graph.has_weights(), graph.volume());
    let mut loops = vec![0; graph.nodes()];
    graph.loops().iter().for_each(|&(node, weight)| loops[node as usize] = 2 * whole(weight));
    let is_leaf = |node: usize| {
        graph.neighbours(node).len() == 1
            && !fixed.has(node)
            && loops[node] == 0
            && graph.degrees()[node] < light
    };
    // Of two leaves that are joined to each other, the first stays.
    let host = |node: usize| {
        let host = is_leaf(node).then(|| graph.neighbours(node)[0] as usize);
        host.filter(|&host| host < node || !is_leaf(host))
    };
    let mut places = vec![NONE; graph.nodes()];
    for (place, node) in (0..).zip((0..graph.nodes()).filter(|&node| host(node).is_none())) {
        places[node] = place;
    }

    let mut level = Level::empty(graph.has_weights(), graph.nodes(), 2 * graph.edges());
    level.add_rows(graph.nodes(), 2 * graph.edges(), |rows, block| {
        for node in block.filter(|&node| places[node] != NONE) {
            let mut degree = loops[node];
            graph.for_each_arc(node, |to, weight| {
                let weight = whole(weight);
                degree += weight;
                match places[to as usize] {
                    NONE => degree += weight,
                    place => rows.push_arc(place, weight),
                }
            });
            rows.end_row(degree);
        }
    });
    let leaves = (0..graph.nodes()).filter(|&node| places[node] == NONE);
    let mut leaves = Vec::from_iter(leaves.map(|leaf| (leaf as u32, whole(graph.degrees()[leaf]))));
    leaves.sort_by_cached_key(|&(leaf, weight)| (weight, graph.neighbours(leaf as usize)[0]));
    for &(leaf, _) in &leaves {
        places[leaf as usize] = places[graph.neighbours(leaf as usize)[0] as usize];
    }
    (level, places, leaves)
}
