//! The quick searches that show how far an answer can be trusted.
//!
//! Each has a random stream of its own, so it does not matter which island runs it.

use std::borrow::Cow;
use std::sync::Arc;

use rand::Rng;
use serde::{Deserialize, Serialize};

use super::{keyed_stream, scramble};
use crate::front::chance::Chance;
use crate::front::confidence::{DROPPED, confidence};
use crate::front::scales::MOST_SCALES;
use crate::graph::edges::{Edges, key};
use crate::kernel::{Kernel, Tuning};
use crate::{
    Fixed, Front, Graph, Halt, Partition, Preset, Reduction, Scale, Sizes, Steering, Strays, Ties,
    parallel,
};

/// How many trials of one kind a graph gets.
struct Quota {
    /// The edges that all of them together may search.
    edges: usize,
    least: usize,
    most: usize,
}

/// Chance varies less in a large graph, so one copy is enough there.
const COPIES: Quota = Quota { edges: 200_000, least: 1, most: 20 };
const REPEATS: Quota = Quota { edges: 400_000, least: 2, most: 20 };
const SCALE_REPEATS: Quota = Quota { edges: 100_000, least: 1, most: 5 };

/// The mutants with which one trial tries to improve its partition.
const MUTANTS: Quota = Quota { edges: 4000, least: 0, most: 4 };

impl Quota {
    fn at(&self, edges: usize) -> usize {
        (self.edges / edges.max(1)).clamp(self.least, self.most)
    }
}

/// Where more copies were planned, fewer than these are no test.
const FEWEST_COPIES: usize = 5;

/// The mean adjusted Rand index at which a scale counts as found again.
const FOUND_AGAIN: f64 = 0.8;

/// A partition whose largest community is this many times the next is one giant with its fringe cut off. It
/// would be found again for the giant alone.
const LOPSIDED: u32 = 5;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
enum Trial {
    /// The graph itself, searched just as its copies are, so that like is compared with like.
    Original,
    /// A copy with its edges rewired.
    Rewired,
    /// The graph less some edges, at the resolution of a solution.
    Thinned { solution: usize, resolution: f64 },
}

/// What one trial found.
#[derive(Debug, Serialize, Deserialize)]
pub enum Finding {
    /// The modularity of the graph or of a copy.
    Modularity(f64),
    /// The communities of a thinned graph.
    Partition(Partition),
}

/// The plan of one answer's trials.
#[derive(Debug, Serialize, Deserialize)]
pub struct Trials {
    seed: u64,
    /// The most needed first.
    list: Vec<Trial>,
    tuning: Tuning,
    mutants: usize,
    /// The least ratio of resolutions of a robust scale.
    scale_width: f64,
    /// The nodes in an order that keeps communities together, which suits the cache.
    #[serde(with = "crate::graph::bulk")]
    order: Vec<u32>,
    /// The fixed resolution of a sweep of the coupling, whose solutions have couplings in place of resolutions.
    resolution: f64,
    fixed: Fixed,
    sizes: Sizes,
    strays: Strays,
}

/// What the trials showed.
#[derive(Debug)]
pub struct Evidence {
    /// The test against chance, if enough of it was done.
    pub chance: Option<Chance>,
    /// By node, for the chosen solution.
    pub confidence: Vec<f64>,
    /// The repeats of the search that it rests on.
    pub repeats: usize,
    /// The scales that were not shown to be artefacts, if the network beats chance.
    pub scales: Vec<Scale>,
}

impl Trials {
    /// No trials yet. The repeats of the search will keep the fixed groups, as the search did.
    pub fn new(graph: &Graph, steering: &Steering, preset: &Preset, seed: u64) -> Self {
        let strays = steering.strays.clone();
        Self {
            seed,
            list: Vec::new(),
            tuning: preset.trials,
            mutants: MUTANTS.at(strays.search_edges(graph) + strays.main_edges(graph)[1]),
            scale_width: preset.scale_width,
            order: Vec::new(),
            resolution: 1.0,
            fixed: steering.fixed.clone(),
            sizes: steering.sizes.clone(),
            strays,
        }
    }

    /// Lists those for a `front`. `resolutions` has the one that stands for each solution, and `searched` is
    /// the range.
    pub fn list_for(
        &mut self,
        graph: &Graph,
        (front, chosen): (&Front, usize),
        resolutions: &[f64],
        searched: Option<(f64, f64)>,
    ) {
        let (edges, copies) = (graph.search_edges(), COPIES.at(self.strays.search_edges(graph)));
        let thinned =
            |solution: usize| Trial::Thinned { solution, resolution: resolutions[solution] };
        let mut kinds = vec![(Trial::Rewired, copies - 1), (thinned(chosen), REPEATS.at(edges))];
        let scales = self.candidates(front).into_iter().filter(|scale| scale.solution != chosen);
        kinds.extend(scales.map(|scale| (thinned(scale.solution), SCALE_REPEATS.at(edges))));
        // The kinds take turns, so that a time limit leaves some of each.
        self.list = vec![Trial::Rewired, Trial::Original];
        for turn in 0..COPIES.most.max(REPEATS.most) {
            self.list.extend(kinds.iter().filter(|kind| turn < kind.1).map(|kind| kind.0));
        }
        self.order = front.solutions()[chosen].partition.rosters().members;
        self.resolution = searched.map_or(1.0, |range| range.0);
    }

    /// What each takes, in edges of a thinned graph. The graph itself is in no order that suits the cache. A copy has
    /// to be rewired, and then its nodes find no groups to settle in.
    pub fn costs(&self, graph: &Graph) -> impl Iterator<Item = usize> {
        let edges = graph.search_edges();
        let copied = if graph.ties().is_some() { edges } else { edges.min(COPIES.edges) };
        self.list.iter().map(move |trial| match trial {
            Trial::Thinned { .. } => edges,
            Trial::Original => edges + edges / 3,
            Trial::Rewired => 3 * copied,
        })
    }

    /// Runs one trial, unless `halt` cuts it short.
    pub fn run(&self, index: usize, graph: &Graph, halt: &Halt) -> Option<Finding> {
        parallel::with_room(|| (!halt.is_due()).then(|| self.search(index, graph, halt))?)
    }

    fn search(&self, index: usize, graph: &Graph, halt: &Halt) -> Option<Finding> {
        let (trial, mut rng) = (self.list[index], keyed_stream(self.seed, u64::MAX, index));
        let (copy, resolution) = self.copy(trial, graph, &mut rng, halt)?;
        let copy = copy.without_lone_nodes();
        let (level, mut kernel) = (&copy.level, Kernel::new(&copy.level, halt.clone()));
        kernel.aim(resolution, rng);
        kernel.tune(self.tuning);
        let (mut labels, mut mate) = (vec![0; level.nodes()], vec![0; level.nodes()]);
        kernel.create(level, &mut labels);
        (0..self.mutants).for_each(|_| kernel.cross_with_mutant(level, &mut labels, &mut mate));
        let modularity = kernel.objectives().modularity();
        drop((kernel, mate));

        let found = || Partition::new(&copy.unfold(&labels));
        (!halt.is_due()).then(|| match (trial, copy.ties.as_deref()) {
            (Trial::Thinned { .. }, _) => Finding::Partition(found()),
            (_, Some(ties)) => Finding::Modularity(net_modularity(ties, &found())),
            (_, None) => Finding::Modularity(modularity),
        })
    }

    /// The network that a trial searches, and the resolution. Chance is a matter of the main part alone, so only
    /// a thinned one has the fixed groups, the limits and the strays.
    fn copy(
        &self,
        trial: Trial,
        graph: &Graph,
        rng: &mut impl Rng,
        halt: &Halt,
    ) -> Option<(Reduction, f64)> {
        let free = |ties: Arc<Ties>| {
            let coupling = test_coupling(&ties);
            Reduction::of_ties(ties, &Fixed::default(), coupling)
        };
        let strays = &self.strays;
        Some(match (trial, graph.shared_ties()) {
            (Trial::Original, None) => {
                let order = Vec::from_iter(0..graph.nodes() as u32);
                let keep = |[node, _]: [u32; 2]| !strays.has(node as usize);
                (Reduction::of_subgraph(graph, &Fixed::default(), &order, keep), 1.0)
            }
            (Trial::Original, Some(ties)) => match strays.main_ties(&ties) {
                Cow::Owned(main) => (free(main.into()), 1.0),
                Cow::Borrowed(_) => (free(ties.clone()), 1.0),
            },
            (Trial::Rewired, None) => {
                let copy = Edges::at_random((graph, strays), COPIES.edges, rng, halt)?;
                (Reduction::of_edges(&copy), 1.0)
            }
            (Trial::Rewired, Some(ties)) => {
                (free(strays.main_ties(&ties).at_random(rng, halt)?.into()), 1.0)
            }
            (Trial::Thinned { resolution, .. }, None) => {
                let seed = rng.next_u64();
                let keep = |ends| is_kept(key(ends), seed);
                (
                    Reduction::of_subgraph(graph, &self.fixed, &self.order, keep)
                        .within(&self.sizes),
                    resolution,
                )
            }
            (Trial::Thinned { resolution, .. }, Some(ties)) => {
                let (resolution, coupling) = match ties.is_sweep() {
                    true => (self.resolution, resolution),
                    false => (resolution / ties.unit(), ties.coupling().0),
                };
                let thinned = thinned(&ties, rng.next_u64()).into();
                (Reduction::of_ties(thinned, &self.fixed, coupling).within(&self.sizes), resolution)
            }
        })
    }

    /// Weighs the `findings`, which are by trial. Those that are missing count neither for nor against.
    pub fn evidence(
        &self,
        graph: &Graph,
        front: &Front,
        chosen: usize,
        findings: &[Option<Finding>],
    ) -> Evidence {
        let (mut original, mut copies, mut repeats) = (None, Vec::new(), Vec::new());
        for (trial, finding) in self.list.iter().zip(findings) {
            match (trial, finding) {
                (Trial::Original, Some(Finding::Modularity(value))) => original = Some(*value),
                (Trial::Rewired, Some(Finding::Modularity(value))) => copies.push(*value),
                (Trial::Thinned { solution, .. }, Some(Finding::Partition(found))) => {
                    repeats.push((*solution, found))
                }
                _ => {}
            }
        }
        let planned = self.list.iter().filter(|&&trial| trial == Trial::Rewired).count();
        let is_enough = copies.len() >= planned.min(FEWEST_COPIES);
        let chance = original.filter(|_| is_enough).map(|original| Chance::new(original, &copies));
        let partition = |id: usize| &front.solutions()[id].partition;
        let repeats_of = |id| {
            Vec::from_iter(repeats.iter().filter(|repeat| repeat.0 == id).map(|repeat| repeat.1))
        };
        let is_found_again = |scale: &Scale| {
            let repeats = repeats_of(scale.solution);
            let own = self.strays.restrict(partition(scale.solution));
            let ari = own.ari_with();
            let agreement: f64 =
                repeats.iter().map(|found| ari(&self.strays.restrict(found))).sum();
            agreement >= FOUND_AGAIN * repeats.len() as f64
        };
        let scales = || {
            let mut scales = self.candidates(front);
            let is_beaten = chance.is_some_and(|chance| chance.is_beaten());
            scales.retain(|scale| is_beaten && is_found_again(scale));
            scales
        };
        let repeats = repeats_of(chosen);
        let (mut confidence, scales) = parallel::join(
            graph.edges(),
            || confidence(graph, partition(chosen), &repeats),
            scales,
        );
        self.fixed.members().for_each(|(node, _)| confidence[node] = 1.0);
        Evidence { chance, confidence, repeats: repeats.len(), scales }
    }

    /// The scales that hold over a wide range of resolutions and truly divide the graph.
    fn candidates(&self, front: &Front) -> Vec<Scale> {
        let divides = |scale: &Scale| match *front.solutions()[scale.solution].partition.sizes() {
            [largest, next, ..] => largest / LOPSIDED < next,
            _ => false,
        };
        let is_wide = |scale: &Scale| scale.width() >= self.scale_width;
        front.scales().into_iter().filter(divides).filter(is_wide).collect()
    }
}

/// The most partitions that the trials of a graph find. All are held until they are weighed.
pub(crate) fn most_repeats(graph: &Graph) -> usize {
    REPEATS.at(graph.search_edges()) + MOST_SCALES * SCALE_REPEATS.at(graph.search_edges())
}

fn is_kept(edge: u64, seed: u64) -> bool {
    scramble(edge ^ seed) >= (DROPPED * u64::MAX as f64) as u64
}

/// The first tie is always kept, so that there is a graph.
fn thinned(ties: &Ties, seed: u64) -> Ties {
    let kept = (0..).zip(ties.list()).filter(|&(place, _)| place == 0 || is_kept(place, seed));
    ties.with_list(kept.map(|(_, &tie)| tie).collect())
}

/// The coupling of the test against chance: the usual one, or the nearest that was searched.
fn test_coupling(ties: &Ties) -> f64 {
    ties.usual_coupling().clamp(ties.coupling().0, ties.coupling().1)
}

/// The modularity inside the slices, less the cost of the switches. The reward for staying, which any graph can
/// have in full, would only dilute a lead over chance.
fn net_modularity(ties: &Ties, found: &Partition) -> f64 {
    let cost = test_coupling(ties) * ties.switches(found) as f64 / ties.total_weight();
    ties.own_objectives(found).modularity() - cost
}
