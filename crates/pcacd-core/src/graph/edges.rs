//! A graph as a plain list of edges, to be changed at random.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use foldhash::fast::FixedState;
use rand::seq::SliceRandom;
use rand::{Rng, RngExt};

use crate::{Graph, Halt, Strays};

/// The sweeps in which each edge is tried until it has moved. In a dense graph most tries fail.
const TRIES: usize = 20;

/// Moving each edge only once favours the graphs that allow many swaps, which shows in small graphs. So a
/// graph of m edges gets `SWEPT_EDGES / m` further sweeps over all edges, and at most `MOST_SWEEPS`.
const SWEPT_EDGES: usize = 40_000;
const MOST_SWEEPS: usize = 10;

/// Scaling a graph down keeps its number of nodes at least this many times its mean degree.
const SPARSE: usize = 100;

/// No pair is listed twice. Weights are the graph's stored ones.
#[derive(Clone)]
pub(crate) struct Edges {
    pub(crate) nodes: usize,
    pub(crate) ends: Vec<[u32; 2]>,
    /// Empty when every weight is 1.
    pub(crate) weights: Vec<f64>,
    /// Whether a pair has an order.
    pub(crate) is_directed: bool,
}

/// For the key of each edge, its index in the list.
type Places = HashMap<u64, u32, FixedState>;

/// The key of an unordered pair of nodes.
pub(crate) fn key([a, b]: [u32; 2]) -> u64 {
    u64::from(a.min(b)) << 32 | u64::from(a.max(b))
}

pub(super) fn class(weight: f64) -> i32 {
    2 * libm::ilogb(weight) + i32::from(weight < 0.0)
}

impl Edges {
    /// A random graph with the degrees of the main part of `graph`, or `None` if `halt` cut the work short.
    ///
    /// The modularity of a sparse random graph hardly depends on its size, so the copy of a large graph is
    /// scaled down. `edges` is the size to aim for.
    pub(crate) fn at_random(
        (graph, strays): (&Graph, &Strays),
        edges: usize,
        rng: &mut impl Rng,
        halt: &Halt,
    ) -> Option<Self> {
        let nodes = Vec::from_iter(strays.main_nodes(graph).map(|node| node as u32));
        let [own, _] = strays.main_edges(graph);
        let sparse = nodes.len() / (SPARSE * (2 * own).div_ceil(nodes.len())).max(1);
        if let factor @ 2.. = (own / edges).min(sparse) {
            return Some(Self::scaled_down(graph, nodes, factor, rng));
        }
        let mut edges = Self::of(graph, strays);
        edges.rewire(edges.ends.len(), rng, halt).map(|()| edges)
    }

    fn of(graph: &Graph, strays: &Strays) -> Self {
        let ends = Vec::with_capacity(graph.edges() + graph.self_loops());
        let mut edges =
            Self { nodes: graph.nodes(), ends, weights: Vec::new(), is_directed: false };
        let has_weights = graph.has_weights();
        graph.for_each_edge(|ends, weight| {
            if !strays.has(ends[0] as usize) {
                edges.ends.push(ends);
                edges.weights.extend(has_weights.then(|| weight / graph.unit()));
            }
        });
        edges
    }

    /// Takes one in `factor` of the `nodes`, in order of degree, and pairs the ends of their edges at random
    /// within each class of weight. Self loops stay, and a pair that comes up twice counts once.
    fn scaled_down(graph: &Graph, mut nodes: Vec<u32>, factor: usize, rng: &mut impl Rng) -> Self {
        nodes.sort_by_key(|&node| graph.neighbours(node as usize).len());
        let mut sample = Vec::from_iter(nodes.into_iter().skip(factor / 2).step_by(factor));
        sample.shuffle(rng);
        let (mut stubs, mut edges) = (Vec::new(), Vec::new());
        for (own, &node) in (0..).zip(&sample) {
            graph.for_each_arc(node as usize, |_, weight| stubs.push((own, weight)));
            let own_loop = graph.loops().binary_search_by_key(&node, |&(node, _)| node);
            edges.extend(own_loop.map(|place| ([own, own], graph.loops()[place].1)));
        }
        stubs.shuffle(rng);
        stubs.sort_by_key(|&(_, weight)| libm::ilogb(weight));
        let pairs = stubs.as_chunks().0.iter().map(|&[(a, weight), (b, _)]| ([a, b], weight));
        edges.extend(pairs.filter(|([a, b], _)| a != b));
        edges.sort_by_key(|&(ends, _)| key(ends));
        edges.dedup_by_key(|&mut (ends, _)| key(ends));
        let (ends, weights) = edges.into_iter().unzip();
        Self {
            nodes: sample.len(),
            ends,
            weights: if graph.has_weights() { weights } else { Vec::new() },
            is_directed: false,
        }
    }

    /// Rewires the edges at random, so that each node keeps its number of edges in each class of weight. A
    /// class has one sign and spans a factor of two, so the nodes also keep about their strengths. Self loops
    /// stay. `all` counts the edges of the whole network, of which these may be a part. Returns `None` if
    /// `halt` cut the work short.
    pub(super) fn rewire(&mut self, all: usize, rng: &mut impl Rng, halt: &Halt) -> Option<()> {
        let (classes, count) = (self.sort_into_classes(), self.ends.len());
        let mut places = Places::with_capacity_and_hasher(count * 3 / 2, FixedState::default());
        places.extend(self.ends.iter().map(|&ends| self.key(ends)).zip(0..));
        let mut is_moved = vec![false; count];
        for sweep in 0..TRIES + (SWEPT_EDGES / all).min(MOST_SWEEPS) {
            for class in &classes {
                for first in class.clone() {
                    if first % 4096 == 0 && halt.is_due() {
                        return None;
                    }
                    if sweep < TRIES && is_moved[first] {
                        continue;
                    }
                    let second = rng.random_range(class.start as u32..class.end as u32) as usize;
                    if self.swap([first, second], rng.random(), &mut places) {
                        (is_moved[first], is_moved[second]) = (true, true);
                    }
                }
            }
        }
        if !self.weights.is_empty() {
            classes.into_iter().for_each(|class| self.weights[class].shuffle(rng));
        }
        Some(())
    }

    /// Edges a–b and c–d of one class change places with the pairs a–d and c–b, if those are both
    /// absent or both of another class. The second case is all that can happen in a complete graph.
    fn swap(
        &mut self,
        [first, second]: [usize; 2],
        is_reversed: bool,
        places: &mut Places,
    ) -> bool {
        let ([a, b], [c, d]) = (self.ends[first], self.ends[second]);
        let [c, d] = if is_reversed && !self.is_directed { [d, c] } else { [c, d] };
        if a == c || a == d || b == c || b == d {
            return false;
        }
        let [one, other] = [[a, d], [c, b]].map(|ends| places.get(&self.key(ends)).copied());
        let class = |edge: Option<u32>| edge.map(|edge| self.class(edge as usize));
        if class(one) != class(other) || class(one) == Some(self.class(first)) {
            return false;
        }
        let [first, second] = [first, second].map(|edge| Some(edge as u32));
        for (edge, ends) in [(first, [a, d]), (second, [c, b]), (one, [a, b]), (other, [c, d])] {
            match edge {
                Some(edge) => {
                    self.ends[edge as usize] = ends;
                    places.insert(self.key(ends), edge)
                }
                None => places.remove(&self.key(ends)),
            };
        }
        true
    }

    /// Puts each edge but the self loops on a pair of nodes at random.
    pub(super) fn scatter(&mut self, rng: &mut impl Rng) {
        let nodes = self.nodes;
        let pairs = nodes * (nodes - 1) / if self.is_directed { 1 } else { 2 };
        let mut taken = HashSet::with_hasher(FixedState::default());
        for ends in self.ends.iter_mut().filter(|[a, b]| a != b) {
            // A pair can have an edge of each sign, so there may be more edges than pairs.
            if taken.len() == pairs {
                taken.clear();
            }
            let mut pair = rng.random_range(0..pairs as u64) as usize;
            while !taken.insert(pair) {
                pair = rng.random_range(0..pairs as u64) as usize;
            }
            *ends = [pair % nodes, (pair % nodes + 1 + pair / nodes) % nodes].map(|end| end as u32);
        }
    }

    fn key(&self, [a, b]: [u32; 2]) -> u64 {
        if self.is_directed { u64::from(a) << 32 | u64::from(b) } else { key([a, b]) }
    }

    fn class(&self, edge: usize) -> i32 {
        self.weights.get(edge).map_or(0, |&weight| class(weight))
    }

    /// Returns the places of each class. The self loops come after them all.
    fn sort_into_classes(&mut self) -> Vec<Range<usize>> {
        let rank = |edges: &Self, edge: usize| {
            (edges.ends[edge][0] == edges.ends[edge][1], edges.class(edge))
        };
        if !self.weights.is_empty() {
            let mut order = Vec::from_iter(0..self.ends.len());
            order.sort_by_cached_key(|&edge| rank(self, edge));
            (self.ends, self.weights) =
                order.iter().map(|&edge| (self.ends[edge], self.weights[edge])).unzip();
        }
        let mut classes: Vec<Range<usize>> = Vec::new();
        for edge in (0..self.ends.len()).take_while(|&edge| !rank(self, edge).0) {
            match classes.last_mut().filter(|class| self.class(class.start) == self.class(edge)) {
                Some(class) => class.end += 1,
                None => classes.push(edge..edge + 1),
            }
        }
        classes
    }
}

#[cfg(test)]
mod tests {
    use std::collections::{BTreeMap, BTreeSet};

    use proptest::prelude::*;

    use super::*;
    use crate::Repeats;
    use crate::search::island_stream;
    use crate::testing::{config, sample};

    fn rewired(graph: &Graph, seed: u64) -> Edges {
        let mut edges = Edges::of(graph, &Strays::default());
        edges.rewire(edges.ends.len(), &mut island_stream(seed, 0), &Halt::default()).unwrap();
        edges
    }

    fn pairs(edges: &Edges) -> BTreeSet<[u32; 2]> {
        edges.ends.iter().map(|&[a, b]| [a.min(b), a.max(b)]).collect()
    }

    proptest! {
        #![proptest_config(config())]

        #[test]
        fn rewiring_keeps_degrees_by_class_and_makes_no_loop_or_repeat(sample in sample(), seed: u64) {
            let census = |edges: &Edges| {
                let ends = edges.ends.iter().enumerate();
                let mut ends: Vec<_> = ends.flat_map(|(edge, &[a, b])| [a, b].map(|end| (end, a == b, edges.class(edge)))).collect();
                let mut weights = Vec::from_iter(edges.weights.iter().map(|weight| weight.to_bits()));
                ends.sort_unstable();
                weights.sort_unstable();
                (ends, weights, pairs(edges).len())
            };
            let graph = sample.graph();
            prop_assert_eq!(census(&rewired(&graph, seed)), census(&Edges::of(&graph, &Strays::default())));
        }
    }

    #[test]
    fn every_graph_with_the_degrees_comes_about_equally_often() {
        // Six nodes of degree 2 make 60 hexagons and 10 pairs of triangles.
        let triangles = [[0, 1], [1, 2], [0, 2], [3, 4], [4, 5], [3, 5]];
        let graph = Graph::unweighted(6, triangles, Repeats::Once).unwrap();
        let mut counts = BTreeMap::new();
        (0..7000).for_each(|seed| *counts.entry(pairs(&rewired(&graph, seed))).or_insert(0) += 1);
        assert!(
            counts.len() == 70 && counts.values().all(|count| (65..135).contains(count)),
            "{counts:?}"
        );
    }

    #[test]
    fn a_large_sparse_graph_is_scaled_down_with_its_mix_of_degrees_and_weights() {
        // A ring of light edges, in which every tenth node also has four heavy ones.
        let nodes = 40_000;
        let ring = (0..nodes).map(|a| ([a, (a + 1) % nodes], 1.0));
        let chords =
            (0..nodes).step_by(10).flat_map(|a| [10, 20].map(|d| ([a, (a + d) % nodes], 8.0)));
        let (ends, weights): (Vec<_>, Vec<_>) = ring.chain(chords).unzip();
        let graph = Graph::weighted(nodes as usize, ends, weights, Repeats::Sum).unwrap();
        let copy = Edges::at_random(
            (&graph, &Strays::default()),
            12_000,
            &mut island_stream(0, 0),
            &Halt::default(),
        )
        .unwrap();
        let mut strengths = vec![0.0; copy.nodes];
        for (ends, weight) in copy.ends.iter().zip(&copy.weights) {
            ends.iter().for_each(|&end| strengths[end as usize] += weight * graph.unit());
        }
        let count = |strength| strengths.iter().filter(|&&own| own == strength).count();
        assert_eq!((copy.nodes, pairs(&copy).len()), (10_000, copy.ends.len()));
        assert!((8980..=9000).contains(&count(2.0)) && (980..=1000).contains(&count(34.0)));
    }

    #[test]
    fn a_complete_graph_loses_the_groups_in_its_weights() {
        let ends = Vec::from_iter((0..20).flat_map(|a| (0..a).map(move |b| [a, b])));
        let is_inside = |&[a, b]: &[u32; 2]| a / 10 == b / 10;
        let weights =
            Vec::from_iter(ends.iter().map(|ends| if is_inside(ends) { 5.0 } else { 1.0 }));
        let edges = rewired(&Graph::weighted(20, ends, weights, Repeats::Sum).unwrap(), 0);
        let still = edges
            .ends
            .iter()
            .zip(&edges.weights)
            .filter(|(ends, weight)| is_inside(ends) && **weight > 1.0);
        // By chance 9 in 19 of the 90 heavy edges.
        assert!((30..56).contains(&still.count()));
    }
}
