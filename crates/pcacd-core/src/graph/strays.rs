//! Stray components: lone nodes, pairs and other scraps beside a network's *main part*.
//!
//! They hold weight that modularity compares every community with, and pairs of nodes that any two partitions agree
//! on. So the ladder, the choice and the verdict are those of the main part, as if it were the whole network.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use crate::{Fixed, Graph, Objectives, Partition, Solution, Ties};

/// A stray has at most the square root of the largest component's nodes, or this many.
const SCRAP: u32 = 10;

/// The largest component is also at least this many times as large.
const DWARFED: u32 = 4;

/// The components of a graph, and which of them are strays. The default knows of none.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Strays {
    components: Partition,
    /// By component.
    is_stray: Vec<bool>,
    count: usize,
}

impl Default for Strays {
    fn default() -> Self {
        Self { components: Partition::new(&[]), is_stray: Vec::new(), count: 0 }
    }
}

impl Strays {
    /// A component with a `fixed` node is never one.
    pub fn new(graph: &Graph, fixed: &Fixed) -> Self {
        let components = Partition::components(graph);
        let nodes = |size: &u32| size / graph.slices() as u32;
        let largest = nodes(&components.sizes()[0]);
        let most = largest.isqrt().max(SCRAP).min(largest / DWARFED);
        let mut is_stray = Vec::from_iter(components.sizes().iter().map(|own| nodes(own) <= most));
        fixed.members().for_each(|(node, _)| is_stray[components.labels()[node] as usize] = false);
        Self { count: is_stray.iter().filter(|&&is| is).count(), components, is_stray }
    }

    /// The number of stray components.
    pub fn count(&self) -> usize {
        self.count
    }

    /// All the components.
    pub fn components(&self) -> &Partition {
        &self.components
    }

    /// Whether a node of the graph is in a stray.
    #[inline]
    pub(crate) fn has(&self, node: usize) -> bool {
        self.count > 0 && self.is_stray[self.components.labels()[node] as usize]
    }

    /// The strays that have no hostile tie. With one, a node can gain by joining another component.
    pub(crate) fn peaceful(&self, graph: &Graph) -> Cow<'_, Self> {
        let Some(ties) = graph.ties().filter(|ties| ties.kind().signed && self.count > 0) else {
            return Cow::Borrowed(self);
        };
        let mut own = self.clone();
        for tie in ties.list().iter().filter(|tie| tie.weight < 0.0) {
            own.is_stray[self.components.labels()[ties.copies(tie)[0] as usize] as usize] = false;
        }
        own.count = own.is_stray.iter().filter(|&&is| is).count();
        Cow::Owned(own)
    }

    /// The nodes of the main part.
    pub(crate) fn main_nodes(&self, graph: &Graph) -> impl Iterator<Item = usize> + Clone {
        (0..graph.nodes()).filter(|&node| !self.has(node))
    }

    fn nodes(&self) -> impl Iterator<Item = usize> {
        let nodes = if self.count > 0 { self.components.labels().len() } else { 0 };
        (0..nodes).filter(|&node| self.has(node))
    }

    /// The main part's [`Graph::edges`] and its [`Graph::self_loops`].
    pub(crate) fn main_edges(&self, graph: &Graph) -> [usize; 2] {
        let arcs: usize = self.nodes().map(|node| graph.neighbours(node).len()).sum();
        let loops = graph.loops().iter().filter(|own| !self.has(own.0 as usize));
        [graph.edges() - arcs / 2, loops.count()]
    }

    /// The main part's [`Graph::search_edges`].
    pub(crate) fn search_edges(&self, graph: &Graph) -> usize {
        let Some(ties) = graph.ties() else { return self.main_edges(graph)[0] };
        let count =
            ties.list().iter().filter(|tie| !self.has(ties.copies(tie)[0] as usize)).count();
        Ties::search_edges(count, self.main_steps(ties))
    }

    /// The main part's [`Ties::steps`].
    pub(crate) fn main_steps(&self, ties: &Ties) -> usize {
        ties.steps() - self.nodes().count() / ties.slices() * (ties.slices() - 1)
    }

    /// The main part's [`Graph::volume`].
    pub(crate) fn main_volume(&self, graph: &Graph) -> f64 {
        self.main_nodes(graph).map(|node| graph.degrees()[node]).sum()
    }

    /// The main part's ties as a network of their own.
    pub(crate) fn main_ties<'a>(&self, ties: &'a Ties) -> Cow<'a, Ties> {
        match self.count {
            0 => Cow::Borrowed(ties),
            _ => Cow::Owned(ties.among(|node| !self.has(node * ties.slices()))),
        }
    }

    /// The main part's share of the weight.
    fn main_share(&self, graph: &Graph) -> f64 {
        let Some(ties) = graph.ties() else { return self.main_volume(graph) / graph.volume() };
        let own = ties.list().iter().filter(|tie| !self.has(ties.copies(tie)[0] as usize));
        (own.map(|tie| tie.weight.abs()).sum::<f64>() / ties.total_weight()).min(1.0)
    }

    /// By this factor a resolution must rise to mean for the main part what it would mean if that were alone.
    pub(crate) fn dilution(&self, graph: &Graph) -> f64 {
        if self.count == 0 {
            return 1.0;
        }
        let share = self.main_share(graph).max(f64::EPSILON);
        let pairs = |nodes: usize| nodes as f64 * (nodes as f64 - 1.0);
        match graph.kind().cpm {
            true => share * pairs(graph.nodes()) / pairs(self.main_nodes(graph).count()),
            false => 1.0 / share,
        }
    }

    /// The resolution at which the main part has its own modularity, or in the constant Potts model its density.
    pub fn resolution(&self, graph: &Graph) -> f64 {
        graph.ties().and_then(Ties::density).unwrap_or(1.0) * self.dilution(graph)
    }

    /// A partition of the main part's nodes alone.
    pub fn restrict<'a>(&self, partition: &'a Partition) -> Cow<'a, Partition> {
        if self.count == 0 {
            return Cow::Borrowed(partition);
        }
        let own = partition.labels().iter().enumerate().filter(|own| !self.has(own.0));
        Cow::Owned(Partition::new(&Vec::from_iter(own.map(|own| *own.1))))
    }

    /// The number of communities that the main part has in a `partition`.
    pub fn main_communities(&self, partition: &Partition) -> usize {
        let mut others = partition.sizes().to_vec();
        self.nodes().for_each(|node| others[partition.labels()[node] as usize] -= 1);
        others.iter().filter(|&&nodes| nodes > 0).count()
    }

    /// The stored weight that a `partition` of a plain graph cuts inside the strays, at both its ends.
    pub(crate) fn cut(&self, graph: &Graph, partition: &Partition) -> f64 {
        self.nodes().map(|node| graph.cut_at(node, partition.labels())).sum()
    }

    /// The modularity that a `solution` would have if the main part were alone. In time it is that inside the
    /// slices, without the coupling's reward.
    pub(crate) fn main_modularity(&self, graph: &Graph, solution: &Solution) -> f64 {
        let own = self.restrict(&solution.partition);
        if let Some(ties) = graph.ties() {
            return self.main_ties(ties).own_objectives(&own).modularity();
        }
        let mut volumes = vec![0.0; own.communities()];
        for (node, &label) in self.main_nodes(graph).zip(own.labels()) {
            volumes[label as usize] += graph.degrees()[node];
        }
        let cut = (1.0 - solution.objectives.intra) * graph.volume();
        let cut = cut - self.cut(graph, &solution.partition);
        Objectives::from_sums(cut, volumes.into_iter(), self.main_volume(graph)).modularity()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::Repeats;
    use crate::testing::{config, labelled_sample};

    /// Paths with these numbers of nodes.
    fn paths(sizes: &[u32]) -> Graph {
        let (mut edges, mut first) = (Vec::new(), 0);
        for size in sizes {
            edges.extend((first + 1..first + size).map(|node| [node - 1, node]));
            first += size;
        }
        Graph::unweighted(first as usize, edges, Repeats::Once).unwrap()
    }

    #[test]
    fn a_stray_is_tiny_beside_the_largest_component() {
        let count = |sizes: &[u32]| Strays::new(&paths(sizes), &Fixed::default()).count();
        assert_eq!([count(&[34, 8, 1]), count(&[34, 9]), count(&[2, 2, 1])], [2, 0, 0]);
        assert_eq!([count(&[64, 10, 11]), count(&[900, 30, 31])], [1, 1]);
        let fixed = Fixed::new(&Vec::from_iter((0..44).map(|node| (node == 43).then_some(0))));
        assert_eq!(Strays::new(&paths(&[40, 2, 2]), &fixed).count(), 1);
    }

    proptest! {
        #![proptest_config(config())]

        #[test]
        fn the_main_part_is_measured_as_if_it_were_alone((mut sample, mut labels) in labelled_sample()) {
            let nodes = sample.nodes as u32;
            prop_assume!(nodes >= 8);
            sample.edges.extend((1..nodes).map(|node| [node - 1, node]));
            sample.weights.resize(sample.edges.len(), 1.0);
            let (expected, alone) = (sample.objectives(&labels).modularity(), sample.graph());
            let communities = Partition::new(&labels).communities();
            // A pair that is cut, a pair that is not, and a lone node.
            sample.edges.extend([[nodes, nodes + 1], [nodes + 2, nodes + 3]]);
            sample.weights.extend([3.0, 2.0]);
            sample.nodes += 5;
            labels.extend([0, 1, 2, 2, 3].map(|own| nodes + own));
            let graph = sample.graph();
            let (strays, partition) = (Strays::new(&graph, &Fixed::default()), Partition::new(&labels));
            prop_assert_eq!((strays.count(), strays.main_communities(&partition)), (3, communities));
            prop_assert_eq!(strays.main_edges(&graph), [alone.edges(), alone.self_loops()]);
            let found = strays.main_modularity(&graph, &Solution::new(&graph, partition, 0));
            prop_assert!((found - expected).abs() < 1e-9);
        }
    }
}
