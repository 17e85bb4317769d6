//! How well a planted-partition model describes each solution, to choose among them.

use std::borrow::Cow;
use std::collections::BTreeMap;

use libm::{lgamma, log};

use super::flows;
use crate::graph::objectives::community_volumes;
use crate::graph::partition::NONE;
use crate::{Fixed, Front, Graph, Objectives, Partition, Solution, Strays, Ties};

/// The solution that a degree-corrected planted-partition model describes best.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fit {
    /// Its index in the front.
    pub solution: usize,
    /// Whether it describes the graph better than no communities do.
    pub clear: bool,
}

impl Front {
    /// Chooses among the solutions that have more weight inside communities than chance gives, or
    /// else takes the highest modularity.
    ///
    /// The connected components are taken as given, or they would hide the structure inside them. Only where
    /// they have no such structure can the components themselves be the answer.
    /// Stray components count for nothing.
    pub fn best_fit(&self, graph: &Graph) -> Fit {
        let strays = Strays::new(graph, &Fixed::default());
        self.fit_from(graph, &strays, self.scores(&Model::new(graph, &strays, strays.components())))
    }

    pub(super) fn fit_from(
        &self,
        graph: &Graph,
        strays: &Strays,
        inside_components: Vec<Option<f64>>,
    ) -> Fit {
        let best = |scores: Vec<Option<f64>>| {
            let scores =
                scores.into_iter().enumerate().filter_map(|(id, score)| Some((id, score?)));
            let (solution, score) = scores.max_by(|a, b| a.1.total_cmp(&b.1))?;
            Some(Fit { solution, clear: score > 0.0 })
        };
        let mut fit = best(inside_components);
        if !fit.is_some_and(|fit| fit.clear)
            && strays.components().communities() > strays.count() + 1
        {
            let sides = Vec::from_iter((0..graph.nodes()).map(|node| strays.has(node).into()));
            fit = best(self.scores(&Model::new(graph, strays, &Partition::new(&sides))));
        }
        fit.unwrap_or_else(|| Fit { solution: self.main_best(graph, strays), clear: false })
    }

    fn scores(&self, model: &Model) -> Vec<Option<f64>> {
        self.solutions().iter().map(|solution| model.score(solution)).collect()
    }

    /// The solution in which the main part has its highest modularity.
    pub(super) fn main_best(&self, graph: &Graph, strays: &Strays) -> usize {
        match self.is_over_coupling() {
            true => self.highest_modularity(),
            false => self.best_at(self.unit * strays.dilution(graph)),
        }
    }
}

/// Edges fall at random inside given blocks, except that they favour a solution's communities.
pub(super) struct Model<'a> {
    graph: &'a Graph,
    strays: &'a Strays,
    blocks: &'a Partition,
    /// Both by block.
    volumes: Vec<f64>,
    is_stray: Vec<bool>,
    /// The main part's edges and self loops, for each unit of its volume.
    edges_by_volume: f64,
}

impl<'a> Model<'a> {
    /// No block has nodes both of the `strays` and of the main part.
    pub(super) fn new(graph: &'a Graph, strays: &'a Strays, blocks: &'a Partition) -> Self {
        let mut volumes = vec![0.0; blocks.communities()];
        community_volumes(graph.degrees(), blocks.labels(), &mut volumes);
        let mut is_stray = vec![false; blocks.communities()];
        (0..)
            .zip(blocks.labels())
            .for_each(|(node, &own)| is_stray[own as usize] = strays.has(node));
        // Counting edges, not weight, keeps the score the same when all weights are scaled.
        let edges = strays.main_edges(graph).iter().sum::<usize>() as f64;
        let edges_by_volume = edges / strays.main_volume(graph);
        Self { graph, strays, blocks, volumes, is_stray, edges_by_volume }
    }

    /// The block and volume of each community. A community that spans several blocks, as in signed networks
    /// and some baselines, is first split by block.
    fn communities<'b>(
        &self,
        partition: Cow<'b, Partition>,
    ) -> (Cow<'b, Partition>, Vec<(u32, f64)>) {
        let pairs = partition.labels().iter().zip(self.blocks.labels());
        let mut communities = vec![(NONE, 0.0); partition.communities()];
        for ((&label, &block), degree) in pairs.clone().zip(self.graph.degrees()) {
            let (home, volume) = &mut communities[label as usize];
            if *home != block && std::mem::replace(home, block) != NONE {
                let mut firsts = BTreeMap::new();
                let split = pairs.zip(0..).map(|(pair, node)| *firsts.entry(pair).or_insert(node));
                return self.communities(Cow::Owned(Partition::new(&Vec::from_iter(split))));
            }
            *volume += degree;
        }
        (partition, communities)
    }

    /// The log-likelihood that the communities gain, less the cost of naming them. Blocks that the
    /// solution leaves whole neither gain nor cost, and nor do strays.
    pub(super) fn score(&self, solution: &Solution) -> Option<f64> {
        let (partition, communities) = self.communities(Cow::Borrowed(&solution.partition));
        let mut parts = vec![0u32; self.volumes.len()];
        communities.iter().for_each(|&(block, _)| {
            parts[block as usize] += u32::from(!self.is_stray[block as usize])
        });
        let home = |community: usize| {
            Some(communities[community].0 as usize).filter(|&block| parts[block] > 1)
        };
        if let Some(ties) = self.graph.ties() {
            return self.score_ties(ties, &partition, home);
        }

        let (mut volume, mut expected) = (0.0, 0.0);
        for &(block, own) in communities.iter().filter(|&&(block, _)| parts[block as usize] > 1) {
            volume += own;
            expected += own * own / self.volumes[block as usize];
        }
        let cost = self.naming_cost(partition.sizes(), home);
        let cut = (1.0 - solution.objectives.intra) * self.graph.volume();
        let cut = cut - self.strays.cut(self.graph, &solution.partition);
        let split = Objectives { intra: 1.0 - cut / volume, inter: expected / volume };
        if volume == 0.0 || split.intra <= split.inter {
            return None;
        }
        Some(self.edges_by_volume * volume * divergence(split.intra, split.inter) - cost)
    }

    /// The score for a network that is not plain. Each layer and sign has its own preference for edges inside
    /// communities, or between them if it is hostile. With time, the cost covers the first slice's partition,
    /// then which steps are switches, and where each leads.
    fn score_ties(
        &self,
        ties: &Ties,
        partition: &Partition,
        home: impl Fn(usize) -> Option<usize>,
    ) -> Option<f64> {
        let shares = ties.shares(partition, &home, self.blocks.sizes());
        let telling = shares.iter().filter(|share| match share.is_hostile {
            true => share.inside < share.expected,
            false => share.inside > share.expected,
        });
        let gains = telling.map(|share| {
            share.ties as f64
                * divergence(share.inside / share.weight, share.expected / share.weight)
        });
        let gain = gains.filter(|gain| gain.is_finite()).reduce(|sum, gain| sum + gain)?;
        let gain = flows::gain(ties, partition, &home).map_or(gain, |flows| flows.max(gain));

        let mut sizes = vec![0; partition.communities()];
        partition
            .labels()
            .iter()
            .step_by(ties.slices())
            .for_each(|&label| sizes[label as usize] += 1);
        let steps = self.strays.main_steps(ties) as u32;
        let switches = (ties.switches(partition) as u32).min(steps);
        let is_choice = |&own: &usize| sizes[own] > 0 && home(own).is_some();
        let choices = (0..sizes.len()).filter(is_choice).count().max(2);
        let changes = ln_choose(steps, switches) + f64::from(switches) * log(choices as f64);
        // Scores of 0 or less are dropped: the best of them would only be the cheapest partition to name.
        Some(gain - self.naming_cost(&sizes, home) - changes).filter(|&score| score > 0.0)
    }

    /// The cost of saying which nodes of one slice are in communities of these `sizes`.
    fn naming_cost(&self, sizes: &[u32], home: impl Fn(usize) -> Option<usize>) -> f64 {
        let (mut blocks, mut cost) = (vec![(0, 0); self.volumes.len()], 0.0);
        for (community, &size) in sizes.iter().enumerate().filter(|&(_, &size)| size > 0) {
            let Some((nodes, parts)) = home(community).map(|block| &mut blocks[block]) else {
                continue;
            };
            (*nodes, *parts) = (*nodes + size, *parts + 1);
            cost -= ln_factorial(size);
        }
        for (nodes, parts) in blocks.into_iter().filter(|&(_, parts)| parts > 0) {
            cost += ln_factorial(nodes) - ln_factorial(parts) + ln_choose(nodes - 1, parts - 1);
        }
        cost
    }
}

/// The Kullback-Leibler divergence between two Bernoulli distributions.
fn divergence(p: f64, q: f64) -> f64 {
    let term = |p: f64, q: f64| if p > 0.0 { p * log(p / q) } else { 0.0 };
    term(p, q) + term(1.0 - p, 1.0 - q)
}

fn ln_factorial(n: u32) -> f64 {
    lgamma(f64::from(n) + 1.0)
}

fn ln_choose(n: u32, k: u32) -> f64 {
    ln_factorial(n) - ln_factorial(k) - ln_factorial(n - k)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Repeats;

    #[test]
    fn a_stray_component_in_a_community_does_not_hide_that_community() {
        let cliques = (0..16u32).flat_map(|a| (a / 8 * 8..a).map(move |b| [a, b]));
        let graph =
            Graph::unweighted(18, Vec::from_iter(cliques.chain([[0, 8], [16, 17]])), Repeats::Once)
                .unwrap();
        let strays = Strays::new(&graph, &Fixed::default());
        let score = |stray: u32| {
            let labels =
                Vec::from_iter((0..18).map(|node| if node < 16 { node / 8 } else { stray }));
            Model::new(&graph, &strays, strays.components()).score(&Solution::new(
                &graph,
                Partition::new(&labels),
                0,
            ))
        };
        assert!(score(2) > Some(0.0));
        assert_eq!(score(0), score(2));
    }

    /// Runs of `size` nodes are cliques, and the `bridges` join them.
    fn cliques(nodes: u32, size: u32, bridges: &[[u32; 2]]) -> Graph {
        let inside = (0..nodes).flat_map(|a| (a / size * size..a).map(move |b| [a, b]));
        let edges = Vec::from_iter(inside.chain(bridges.iter().copied()));
        Graph::unweighted(nodes as usize, edges, Repeats::Once).unwrap()
    }

    fn runs(graph: &Graph, size: u32) -> Solution {
        let labels = Vec::from_iter((0..graph.nodes() as u32).map(|node| node / size));
        Solution::new(graph, Partition::new(&labels), 0)
    }

    #[test]
    fn the_score_is_its_formula_over_the_components_that_are_split() {
        // Three cliques of four with 18 of their 21 edges inside; the fourth is a component.
        let graph = cliques(16, 4, &[[0, 4], [5, 8], [9, 1], [15, 15]]);
        let (p, q) = (18.0 / 21.0f64, 1.0 / 3.0f64);
        let divergence = p * (p / q).ln() + (1.0 - p) * ((1.0 - p) / (1.0 - q)).ln();
        // 12! / (4!³·3!) labellings, and C(11, 2) lists of sizes.
        let expected = 21.0 * divergence - (5775.0f64 * 55.0).ln();
        let score = |size| {
            Model::new(&graph, &Strays::default(), &Partition::components(&graph))
                .score(&runs(&graph, size))
        };
        assert!((score(4).unwrap() - expected).abs() < 1e-9);
        assert_eq!((score(16), score(1)), (None, None));
    }

    #[test]
    fn components_are_the_answer_only_where_they_have_no_structure() {
        let fit = |graph: Graph, sizes: &[u32]| {
            let solutions = sizes.iter().map(|&size| runs(&graph, size)).collect();
            let front =
                Front::new([crate::Measure::Intra, crate::Measure::Inter], solutions, 9).unwrap();
            let Fit { solution, clear } = front.best_fit(&graph);
            (front.solutions()[solution].partition.sizes()[0], clear)
        };
        assert_eq!(fit(cliques(32, 8, &[[0, 8], [16, 24]]), &[16, 8, 4]), (8, true));
        // Halves so closely tied that, among many components, they would not be worth naming.
        let ties = (0..2560)
            .filter(|a| a % 40 < 20)
            .flat_map(|a| (0..9).map(move |d| [a, a / 40 * 40 + 20 + (a + d) % 20]));
        assert_eq!(fit(cliques(2560, 20, &Vec::from_iter(ties)), &[40, 20]), (20, true));
        assert_eq!(fit(cliques(32, 16, &[]), &[16, 8, 4]), (16, true));
        assert_eq!(fit(cliques(6, 3, &[[0, 3], [1, 4], [2, 5]]), &[6, 3, 1]), (3, false));
        assert_eq!(fit(cliques(6, 6, &[]), &[6, 3, 1]), (6, false));
    }
}
