//! Random graphs for the property tests, and the objectives straight from their definition.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::parallel::{Cost, Helpers, with_helpers};
use crate::{Graph, Kind, Objectives, Repeats, Tie, Ties};

pub(crate) fn config() -> ProptestConfig {
    ProptestConfig { rng_seed: RngSeed::Fixed(0), failure_persistence: None, ..Default::default() }
}

pub(crate) fn is_near(a: Objectives, b: Objectives) -> bool {
    (a.intra - b.intra).abs() < 1e-12 && (a.inter - b.inter).abs() < 1e-12
}

/// Starts threads of its own for each loop, and counts the loops.
struct Eager(usize, AtomicUsize);

impl Helpers for Eager {
    fn spare(&self) -> usize {
        self.0
    }

    fn enlist(self: Arc<Self>, items: &[Cost], work: &(dyn Fn(usize) + Sync)) {
        self.1.fetch_add(1, Relaxed);
        std::thread::scope(|scope| {
            (1..items.len().min(self.0 + 1))
                .for_each(|helper| drop(scope.spawn(move || work(helper))));
            work(0);
        });
    }

    fn path(&self) -> std::time::Duration {
        Default::default()
    }

    fn room(&self) -> usize {
        usize::MAX
    }

    fn with_room(&self, work: &mut dyn FnMut()) {
        work();
    }
}

/// Does `work` with this number of `helpers`, and also gives the number of loops that were shared.
pub(crate) fn helped<T>(helpers: usize, work: impl FnOnce() -> T) -> (T, usize) {
    let eager = Arc::new(Eager(helpers, AtomicUsize::new(0)));
    (with_helpers(eager.clone(), work), eager.1.load(Relaxed))
}

/// A small multigraph, with self loops and isolated nodes as they come.
#[derive(Clone, Debug)]
pub(crate) struct Sample {
    pub(crate) nodes: usize,
    pub(crate) edges: Vec<[u32; 2]>,
    pub(crate) weights: Vec<f64>,
}

impl Sample {
    pub(crate) fn graph(&self) -> Graph {
        Graph::weighted(self.nodes, &self.edges, &self.weights, Repeats::Sum).unwrap()
    }

    /// Sums over all pairs of nodes of a dense adjacency matrix.
    pub(crate) fn objectives(&self, labels: &[u32]) -> Objectives {
        let mut matrix = vec![vec![0.0; self.nodes]; self.nodes];
        for (&[a, b], weight) in self.edges.iter().zip(&self.weights) {
            matrix[a as usize][b as usize] += weight;
            matrix[b as usize][a as usize] += weight;
        }
        let degrees: Vec<f64> = matrix.iter().map(|row| row.iter().sum()).collect();
        let volume: f64 = degrees.iter().sum();
        let mut sums = Objectives::default();
        for a in 0..self.nodes {
            for b in (0..self.nodes).filter(|&b| labels[a] == labels[b]) {
                sums.intra += matrix[a][b] / volume;
                sums.inter += degrees[a] * degrees[b] / (volume * volume);
            }
        }
        sums
    }

    /// Whether each community is connected.
    pub(crate) fn is_connected(&self, labels: &[u32]) -> bool {
        let inside = self.edges.iter().filter(|[a, b]| labels[*a as usize] == labels[*b as usize]);
        crate::Partition::new(&pieces(self.nodes, inside.copied())) == crate::Partition::new(labels)
    }
}

/// Connected components by relabelling, edge after edge.
pub(crate) fn pieces(nodes: usize, edges: impl Iterator<Item = [u32; 2]>) -> Vec<u32> {
    let mut labels: Vec<u32> = (0..nodes as u32).collect();
    for [a, b] in edges {
        let (old, new) = (labels[a as usize], labels[b as usize]);
        labels.iter_mut().filter(|label| **label == old).for_each(|label| *label = new);
    }
    labels
}

pub(crate) fn sample_of(nodes: std::ops::Range<usize>) -> impl Strategy<Value = Sample> {
    (nodes, any::<bool>()).prop_flat_map(|(nodes, weighted)| {
        let edge = ([0..nodes as u32, 0..nodes as u32], 0.01..10.0);
        prop::collection::vec(edge, 1..3 * nodes).prop_map(move |edges| {
            let (edges, weights) =
                edges.into_iter().map(|(edge, w)| (edge, if weighted { w } else { 1.0 })).unzip();
            Sample { nodes, edges, weights }
        })
    })
}

pub(crate) fn sample() -> impl Strategy<Value = Sample> {
    sample_of(2..30)
}

pub(crate) fn labelled_sample() -> impl Strategy<Value = (Sample, Vec<u32>)> {
    sample().prop_flat_map(|sample| {
        let labels = prop::collection::vec(0..sample.nodes.min(5) as u32, sample.nodes);
        (Just(sample), labels)
    })
}

/// A small network of any kind.
#[derive(Clone, Debug)]
pub(crate) struct KindSample {
    pub(crate) kind: Kind,
    pub(crate) nodes: usize,
    pub(crate) list: Vec<Tie>,
    pub(crate) coupling: (f64, f64),
}

impl KindSample {
    pub(crate) fn graph(&self) -> Graph {
        let ties = Ties::new(self.kind, self.nodes, self.list.clone(), Repeats::Sum).unwrap();
        Graph::of_ties(ties.with_coupling(Some(self.coupling)).unwrap()).unwrap()
    }

    /// Sums over all ordered pairs of a dense matrix for each slice, layer and sign.
    pub(crate) fn objectives(&self, labels: &[u32], coupling: f64) -> Objectives {
        let (n, slices) = (self.nodes, labels.len() / self.nodes);
        let mut matrices = BTreeMap::new();
        for &Tie { ends: [a, b], weight, layer, slice } in &self.list {
            let key = (slice as usize, layer, weight < 0.0);
            let matrix = matrices.entry(key).or_insert(vec![vec![0.0; n]; n]);
            let back = if self.kind.directed || self.kind.bipartite { 0.0 } else { 0.5 };
            matrix[a as usize][b as usize] += (1.0 - back) * weight.abs();
            matrix[b as usize][a as usize] += back * weight.abs();
        }
        let (mut inside, mut expected, mut all) = (0.0, 0.0, 0.0);
        for ((slice, _, is_hostile), matrix) in matrices {
            let (sign, total) =
                (if is_hostile { -1.0 } else { 1.0 }, matrix.concat().iter().sum::<f64>());
            all += total;
            for (a, b) in (0..n).flat_map(|a| (0..n).map(move |b| (a, b))) {
                if labels[a * slices + slice] == labels[b * slices + slice] {
                    let (leaving, reaching): (f64, f64) =
                        (matrix[a].iter().sum(), matrix.iter().map(|row| row[b]).sum());
                    inside += sign * matrix[a][b];
                    expected += match self.kind.cpm {
                        true => f64::from(a != b) * total / (n * (n - 1)) as f64,
                        false => sign * leaving * reaching / total,
                    };
                }
            }
        }
        for copy in (1..labels.len()).filter(|copy| copy % slices > 0) {
            inside += coupling * f64::from(labels[copy - 1] == labels[copy]);
            all += coupling;
        }
        Objectives { intra: inside / all, inter: expected / all }
    }
}

/// A network of a random kind, with at most `most` nodes in all slices together.
pub(crate) fn kind_sample(most: usize) -> impl Strategy<Value = KindSample> {
    let kind = any::<[bool; 6]>().prop_map(|[directed, bipartite, signed, cpm, layers, time]| {
        let bipartite = bipartite && !directed && !cpm;
        Kind { directed, bipartite, signed, cpm: cpm && !time, layers: layers && !cpm, time }
    });
    let shape = (kind.prop_filter("plain", |kind| !kind.is_plain()), 2..5u32, 0.0..3.0f64);
    shape.prop_flat_map(move |(kind, slices, coupling)| {
        let slices = if kind.time { slices.min(most as u32 / 3) } else { 1 };
        let nodes = most as u32 / slices;
        let tie = ([0..nodes, 0..nodes], 1..5i32, any::<bool>(), 0..3u32, 0..slices);
        let tie = tie.prop_map(move |([a, b], weight, is_hostile, layer, slice)| Tie {
            ends: if kind.bipartite { [a % (nodes / 2), nodes / 2 + b / 2] } else { [a, b] },
            weight: f64::from(if kind.signed && is_hostile { -weight } else { weight }),
            layer: layer * u32::from(kind.layers),
            slice,
        });
        let coupling = if kind.time { (coupling, coupling) } else { (0.0, 0.0) };
        prop::collection::vec(tie, 1..3 * most).prop_map(move |list| KindSample {
            kind,
            nodes: nodes as usize,
            list,
            coupling,
        })
    })
}

/// The highest `quality` of any partition of the nodes `0..nodes`, by brute force.
pub(crate) fn optimum(nodes: usize, quality: &impl Fn(&[u32]) -> f64) -> f64 {
    fn from(labels: &mut Vec<u32>, nodes: usize, quality: &impl Fn(&[u32]) -> f64) -> f64 {
        if labels.len() == nodes {
            return quality(labels);
        }
        let unused = labels.iter().max().map_or(0, |&last| last + 1);
        let branch = |label| {
            labels.push(label);
            let best = from(labels, nodes, quality);
            labels.pop();
            best
        };
        (0..=unused).map(branch).fold(f64::MIN, f64::max)
    }
    from(&mut Vec::new(), nodes, quality)
}
