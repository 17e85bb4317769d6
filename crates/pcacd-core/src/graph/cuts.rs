//! Measures several partitions of a plain graph in one pass. That takes little longer than measuring one, since
//! the time goes into reading the rows and finding the neighbours' labels.

use prefetch_index::prefetch_index;

use super::objectives::community_volumes;
use crate::{Graph, Objectives, Partition, parallel};

const WIDTH: usize = Cuts::WIDTH;

/// The nodes whose cuts are summed at a time.
const BLOCK: usize = 1 << 14;

/// How many arcs ahead labels are fetched.
const AHEAD: usize = 48;

/// What each node has outside its community, in up to [`WIDTH`](Self::WIDTH) partitions.
#[derive(Debug)]
pub struct Cuts<'a> {
    graph: &'a Graph,
    partitions: &'a [&'a Partition],
    /// By node and partition. One partition needs no such table.
    labels: Vec<[u32; WIDTH]>,
}

impl<'a> Cuts<'a> {
    /// A node's labels then fill half a cache line.
    pub const WIDTH: usize = 8;

    /// Takes from 1 to [`WIDTH`](Self::WIDTH) `partitions`.
    pub fn new(graph: &'a Graph, partitions: &'a [&'a Partition]) -> Self {
        let columns: [&[u32]; WIDTH] =
            std::array::from_fn(|own| partitions[own % partitions.len()].labels());
        let nodes = if partitions.len() > 1 { graph.nodes() } else { 0 };
        let labels = (0..nodes).map(|node| std::array::from_fn(|own| columns[own][node])).collect();
        Self { graph, partitions, labels }
    }

    /// A node's degree, and by partition the part of it that leads out of its community, in a unit of their own.
    #[inline]
    pub fn at(&self, node: usize) -> (f64, [f64; WIDTH]) {
        let Self { graph, partitions, labels } = self;
        let degree = graph.degrees()[node];
        let Some(own) = labels.get(node) else {
            return (degree, [graph.cut_at(node, partitions[0].labels()); WIDTH]);
        };
        // Nodes are asked for in order, and the table is too large for the cache.
        let (row, arcs) = (graph.row(node), graph.neighbours.len());
        let ahead = &graph.neighbours[arcs.min(row.start + AHEAD)..arcs.min(row.end + AHEAD)];
        ahead.iter().for_each(|&to| prefetch_index(labels, to as usize));
        let apart = |to: u32| -> [u32; WIDTH] {
            let theirs = &labels[to as usize];
            std::array::from_fn(|place| u32::from(own[place] != theirs[place]))
        };
        if graph.weights.is_empty() {
            let add = |sums: [u32; WIDTH], more: [u32; WIDTH]| {
                std::array::from_fn(|at| sums[at] + more[at])
            };
            let counts = graph.neighbours(node).iter().map(|&to| apart(to)).fold([0; WIDTH], add);
            return (degree, std::array::from_fn(|own| counts[own].into()));
        }
        let mut cuts = [0.0; WIDTH];
        graph.for_each_arc(node, |to, weight| {
            cuts.iter_mut()
                .zip(apart(to))
                .for_each(|(cut, apart)| *cut += f64::from(apart) * weight)
        });
        (degree, cuts)
    }

    /// [`Objectives::of`] each of the `partitions`, for a graph of any kind.
    pub fn objectives(graph: &Graph, partitions: &[&Partition]) -> Vec<Objectives> {
        if let Some(ties) = graph.ties() {
            return partitions.iter().map(|partition| ties.objectives(partition)).collect();
        }
        let add =
            |sums: [f64; WIDTH], more: [f64; WIDTH]| std::array::from_fn(|at| sums[at] + more[at]);
        let (cuts, nodes, mut sums) = (Cuts::new(graph, partitions), graph.nodes(), [0.0; WIDTH]);
        // Summing in blocks also keeps the rounding small on a billion edges.
        let block = |start: usize| {
            (start..nodes.min(start + BLOCK)).map(|node| cuts.at(node).1).fold([0.0; WIDTH], add)
        };
        parallel::in_order((0..nodes).step_by(BLOCK), block, |more| sums = add(sums, more));
        let objectives = |(partition, cut): (&&Partition, f64)| {
            let mut volumes = vec![0.0; partition.communities()];
            community_volumes(graph.degrees(), partition.labels(), &mut volumes);
            Objectives::from_sums(cut, volumes.into_iter(), graph.volume())
        };
        partitions.iter().zip(sums).map(objectives).collect()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{config, is_near, labelled_sample};

    proptest! {
        #![proptest_config(config())]

        #[test]
        fn each_partitions_objectives_match_the_sum_over_pairs((sample, labels) in labelled_sample(), count in 1..=WIDTH) {
            let turned = |turn: usize| [&labels[turn % labels.len()..], &labels[..turn % labels.len()]].concat();
            let partitions = Vec::from_iter((0..count).map(|turn| Partition::new(&turned(turn))));
            let counted = Cuts::objectives(&sample.graph(), &Vec::from_iter(&partitions));
            prop_assert_eq!(counted.len(), count);
            for (turn, counted) in counted.into_iter().enumerate() {
                prop_assert!(is_near(counted, sample.objectives(&turned(turn))));
            }
        }
    }
}
