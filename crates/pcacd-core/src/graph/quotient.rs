//! The graph of a partition's communities: the edges inside each, and between each pair.

use std::ops::AddAssign;

use crate::{Graph, Partition, parallel};

/// Some edges, taken together.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Bundle {
    /// Their number.
    pub edges: u64,
    /// The weight of the friendly ones.
    pub friendly: f64,
    /// That of the hostile ones, without its sign.
    pub hostile: f64,
}

impl Bundle {
    fn of(weight: f64) -> Self {
        Self { edges: 1, friendly: weight.max(0.0), hostile: (-weight).max(0.0) }
    }
}

impl AddAssign for Bundle {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        self.edges += other.edges;
        self.friendly += other.friendly;
        self.hostile += other.hostile;
    }
}

/// Layers and slices add up, and the coupling between slices is no edge.
#[derive(Debug)]
pub struct Quotient {
    /// By community, with its self loops.
    pub inside: Vec<Bundle>,
    /// In order of their ends, of which the lower is first unless the graph is directed.
    pub between: Vec<([u32; 2], Bundle)>,
}

impl Quotient {
    /// Takes one pass over the `graph`.
    pub fn new(graph: &Graph, partition: &Partition) -> Self {
        let Some(ties) = graph.ties() else { return Self::of_plain(graph, partition) };
        let ends = |tie| ties.copies(tie).map(|copy| partition.labels()[copy as usize]);
        let bundles = ties.list().iter().map(|tie| (ends(tie), Bundle::of(tie.weight)));
        Self::summed(bundles, partition.communities(), graph.kind().directed)
    }

    /// By community, the edges that cross its border either way.
    pub fn cuts(&self) -> Vec<Bundle> {
        let mut cuts = vec![Bundle::default(); self.inside.len()];
        for &(ends, bundle) in &self.between {
            ends.into_iter().for_each(|end| cuts[end as usize] += bundle);
        }
        cuts
    }

    fn summed(
        bundles: impl Iterator<Item = ([u32; 2], Bundle)>,
        communities: usize,
        is_directed: bool,
    ) -> Self {
        let (mut inside, mut between) = (vec![Bundle::default(); communities], Vec::new());
        // An order by insertion keeps the sums the same from run to run.
        let mut places = foldhash::HashMap::default();
        for ([a, b], bundle) in bundles {
            if a == b {
                inside[a as usize] += bundle;
                continue;
            }
            let ends = if is_directed || a < b { [a, b] } else { [b, a] };
            let place = *places.entry(ends).or_insert_with(|| {
                between.push((ends, Bundle::default()));
                between.len() - 1
            });
            between[place].1 += bundle;
        }
        between.sort_unstable_by_key(|own| own.0);
        Self { inside, between }
    }

    fn of_plain(graph: &Graph, partition: &Partition) -> Self {
        let (rosters, labels, count) =
            (partition.rosters(), partition.labels(), partition.communities());
        let rows = |(sums, met): &mut (Vec<Bundle>, Vec<u32>), block: std::ops::Range<usize>| {
            sums.resize(count, Bundle::default());
            let (mut inside, mut between) = (Vec::new(), Vec::new());
            for own in block {
                let (own, mut within) = (own as u32, Bundle::default());
                for &node in rosters.of(own as usize) {
                    graph.for_each_arc(node as usize, |to, weight| {
                        let (other, edge) =
                            (labels[to as usize], Bundle::of(weight * graph.unit()));
                        if other == own && to > node {
                            within += edge;
                        } else if other > own {
                            met.extend((sums[other as usize].edges == 0).then_some(other));
                            sums[other as usize] += edge;
                        }
                    });
                }
                inside.push(within);
                met.sort_unstable();
                let link = |other| ([own, other], std::mem::take(&mut sums[other as usize]));
                between.extend(met.drain(..).map(link));
            }
            (inside, between)
        };
        let mut whole = Self { inside: Vec::new(), between: Vec::new() };
        let blocks = parallel::blocks(count, graph.neighbours.len());
        parallel::in_order_with(&mut Vec::new(), blocks, rows, |(inside, between)| {
            whole.inside.extend(inside);
            whole.between.extend(between);
        });
        for &(node, weight) in graph.loops.iter() {
            whole.inside[labels[node as usize] as usize] += Bundle::of(weight * graph.unit());
        }
        whole
    }
}
