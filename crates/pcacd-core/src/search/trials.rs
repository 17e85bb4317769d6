//! The quick searches that show how far an answer can be trusted.
//!
//! Each has a random stream of its own, so it does not matter which island runs it.

use rand::Rng;
use serde::{Deserialize, Serialize};

use super::multilevel::LARGE_EDGES;
use super::multilevel::quick::Quick;
use super::{keyed_stream, scramble};
use crate::front::chance::Chance;
use crate::front::confidence::{DROPPED, confidence};
use crate::graph::edges::{Edges, key};
use crate::{Fixed, Front, Graph, Halt, Partition, Scale, Steering, Ties};

/// For each kind of trial: the edges that all of them together may search, and their least and their
/// greatest number. Chance varies less in a large graph, so one copy is enough there.
const COPIES: (usize, usize, usize) = (200_000, 1, 20);
const REPEATS: (usize, usize, usize) = (400_000, 2, 20);
const SCALE_REPEATS: (usize, usize, usize) = (100_000, 1, 5);

/// Where more copies were planned, fewer than these are no test.
const FEWEST_COPIES: usize = 5;

/// The mean adjusted Rand index at which a scale counts as found again.
const FOUND_AGAIN: f64 = 0.8;

/// A partition whose largest community is so many times the next is a core with its fringe cut off. It
/// would be found again for its core alone.
const LOPSIDED: u32 = 5;

/// In a large graph the rungs are far apart, and one lucky child can hold a smaller ratio of resolutions.
const LARGE_WIDTH: f64 = 2.0;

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

/// The trials of one answer, the most needed first. The default has none.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Trials {
    seed: u64,
    list: Vec<Trial>,
    /// The nodes in an order that keeps communities together, which suits the cache.
    #[serde(with = "crate::graph::bulk")]
    order: Vec<u32>,
    /// That of a front over the coupling, whose solutions have couplings in place of resolutions.
    resolution: f64,
    fixed: Fixed,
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
    /// The scales that were not shown to be artefacts.
    pub scales: Vec<Scale>,
}

impl Trials {
    /// `resolutions` has the one that stands for each solution of `front`, and `searched` is the range.
    pub fn new(
        graph: &Graph,
        front: &Front,
        chosen: usize,
        resolutions: &[f64],
        searched: Option<(f64, f64)>,
        seed: u64,
    ) -> Self {
        let count = |(edges, least, most): (usize, usize, usize)| {
            (edges / graph.load().max(1)).clamp(least, most)
        };
        let thinned =
            |solution: usize| Trial::Thinned { solution, resolution: resolutions[solution] };
        let mut kinds =
            vec![(Trial::Rewired, count(COPIES) - 1), (thinned(chosen), count(REPEATS))];
        let scales = candidates(graph, front).into_iter().filter(|scale| scale.solution != chosen);
        kinds.extend(scales.map(|scale| (thinned(scale.solution), count(SCALE_REPEATS))));
        // The kinds take turns, so that a time limit leaves some of each.
        let mut list = vec![Trial::Original, Trial::Rewired];
        for turn in 0..COPIES.2.max(REPEATS.2) {
            list.extend(kinds.iter().filter(|kind| turn < kind.1).map(|kind| kind.0));
        }
        let order = front.solutions()[chosen].partition.members();
        Self {
            seed,
            list,
            order,
            resolution: searched.map_or(1.0, |range| range.0),
            ..Self::default()
        }
    }

    /// The same, where the repeats of the search keep the fixed groups as the search did.
    pub fn steered_by(self, steering: &Steering) -> Self {
        Self { fixed: steering.fixed.clone(), ..self }
    }

    /// Their number.
    pub fn count(&self) -> usize {
        self.list.len()
    }

    /// Runs one trial, unless `halt` cuts it short.
    pub fn run(&self, index: usize, graph: &Graph, halt: &Halt) -> Option<Finding> {
        if halt.is_due() {
            return None;
        }
        let (trial, rng) = (self.list[index], keyed_stream(self.seed, u64::MAX, index));
        // Chance is a matter of the network alone.
        let free = Fixed::default();
        let fixed = if matches!(trial, Trial::Thinned { .. }) { &self.fixed } else { &free };
        let mut quick = Quick { graph, fixed, rng, halt };
        if let Some(ties) = graph.ties() {
            return self.run_on_ties(trial, ties, quick);
        }
        match trial {
            Trial::Original => {
                let order = Vec::from_iter(0..graph.nodes() as u32);
                let (_, objectives) = quick.among(&order, |_| true, 1.0)?;
                Some(Finding::Modularity(objectives.modularity()))
            }
            Trial::Rewired => {
                let copy = Edges::at_random(graph, COPIES.0, &mut quick.rng, halt)?;
                quick.modularity(copy).map(Finding::Modularity)
            }
            Trial::Thinned { resolution, .. } => {
                let seed = quick.rng.next_u64();
                let keep = |ends| is_kept(key(ends), seed);
                Some(Finding::Partition(quick.among(&self.order, keep, resolution)?.0))
            }
        }
    }

    /// Chance is judged by the modularity inside the slices, less the cost of the switches. The reward for
    /// staying, which any graph can have in full, would only dilute a lead.
    fn run_on_ties(&self, trial: Trial, ties: &Ties, mut quick: Quick) -> Option<Finding> {
        let (lo, hi) = ties.coupling();
        let modularity = |ties: &Ties, quick: Quick| {
            let coupling = ties.usual_coupling().clamp(lo, hi);
            let found = quick.of_ties(ties, 1.0, coupling)?;
            let cost = coupling * ties.switches(&found) as f64 / ties.total_weight();
            Some(Finding::Modularity(ties.own_objectives(&found).modularity() - cost))
        };
        match trial {
            Trial::Original => modularity(ties, quick),
            Trial::Rewired => modularity(&ties.at_random(&mut quick.rng, quick.halt)?, quick),
            Trial::Thinned { resolution, .. } => {
                let seed = quick.rng.next_u64();
                // One is always kept, so that there is a graph.
                let kept =
                    (0..).zip(ties.list()).filter(|&(place, _)| place == 0 || is_kept(place, seed));
                let thinned = ties.with_list(kept.map(|(_, &tie)| tie).collect());
                let (resolution, coupling) = match ties.is_sweep() {
                    true => (self.resolution, resolution),
                    false => (resolution / ties.unit(), lo),
                };
                quick.of_ties(&thinned, resolution, coupling).map(Finding::Partition)
            }
        }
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
            let agreement: f64 =
                repeats.iter().copied().map(partition(scale.solution).ari_with()).sum();
            agreement >= FOUND_AGAIN * repeats.len() as f64
        };
        let mut scales = candidates(graph, front);
        scales.retain(|scale| {
            !self.list.is_empty()
                && is_found_again(scale)
                && chance.is_none_or(|chance| chance.is_beaten())
        });
        let repeats = repeats_of(chosen);
        let mut confidence = confidence(graph, partition(chosen), &repeats);
        self.fixed.members().for_each(|(node, _)| confidence[node] = 1.0);
        Evidence { chance, confidence, repeats: repeats.len(), scales }
    }
}

fn is_kept(edge: u64, seed: u64) -> bool {
    scramble(edge ^ seed) >= (DROPPED * u64::MAX as f64) as u64
}

/// The scales that hold over a wide range of resolutions and truly divide the graph.
fn candidates(graph: &Graph, front: &Front) -> Vec<Scale> {
    let divides = |scale: &Scale| match *front.solutions()[scale.solution].partition.sizes() {
        [largest, next, ..] => largest / LOPSIDED < next,
        _ => false,
    };
    let is_wide = |scale: &Scale| graph.load() < LARGE_EDGES || scale.width() >= LARGE_WIDTH;
    front.scales().into_iter().filter(divides).filter(is_wide).collect()
}
