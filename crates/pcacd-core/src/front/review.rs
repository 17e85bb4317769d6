//! The costly part of choosing a solution (fits and Rand indices), cut into parts that islands can share.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::fit::Model;
use crate::{Front, Graph, Halt, Partition, Solution};

/// The fewest solutions in a part. It also carries their later rivals, which would outweigh a smaller part.
const SMALLEST_PART: usize = 4;

/// Consecutive solutions of a front, to be rated.
#[derive(Debug, Serialize, Deserialize)]
pub struct Review<'a> {
    first: usize,
    /// For each, the later solutions to compare it with.
    rivals: Vec<BTreeSet<usize>>,
    /// The front's solutions from index `first` to the last rival.
    solutions: Cow<'a, [Solution]>,
}

/// What a review found of one solution.
#[derive(Debug, Serialize, Deserialize)]
pub struct Rating {
    /// Its score of fit inside the graph's components.
    fit: Option<f64>,
    /// Its adjusted Rand index with each later rival.
    pub(super) agreements: BTreeMap<usize, f64>,
}

impl Front {
    /// Cuts the work into at most `parts` reviews. Their ratings, joined in order, give one for each
    /// solution. `typical` has each solution's typical resolution. A lone solution needs no review.
    #[doc(hidden)]
    pub fn reviews(&self, typical: &[f64], parts: usize) -> Vec<Review<'_>> {
        if typical.len() == 1 {
            return Vec::new();
        }
        let mut rivals = vec![BTreeSet::new(); typical.len()];
        for (id, &centre) in typical.iter().enumerate() {
            for (other, _) in self.best_around(centre).filter(|best| best.0 != id) {
                rivals[id.min(other)].insert(id.max(other));
            }
        }
        let size = rivals.len().div_ceil(parts).max(SMALLEST_PART);
        let review = |(first, rivals): (usize, &[BTreeSet<usize>])| {
            let last = rivals.iter().flatten().copied().fold(first + rivals.len() - 1, usize::max);
            Review {
                first,
                rivals: rivals.to_vec(),
                solutions: self.solutions()[first..=last].into(),
            }
        };
        (0..).step_by(size).zip(rivals.chunks(size)).map(review).collect()
    }

    /// The solution of [`best_fit`](Self::best_fit), from the `ratings` of its reviews.
    #[doc(hidden)]
    pub fn best_rated_fit(&self, graph: &Graph, ratings: &[Rating]) -> usize {
        match ratings {
            [] => 0,
            _ => self.fit_from(graph, ratings.iter().map(|rating| rating.fit).collect()).solution,
        }
    }
}

impl Review<'_> {
    /// Rates its solutions, unless `halt` cuts that short.
    pub fn run(&self, graph: &Graph, halt: &Halt) -> Option<Vec<Rating>> {
        let own = &self.solutions[..self.rivals.len()];
        let components = Partition::components(graph);
        let model = Model::new(graph, &components);
        let rating = |(solution, rivals): (&Solution, &BTreeSet<usize>)| {
            let ari = solution.partition.ari_with();
            let agreement = |&id: &usize| (id, ari(&self.solutions[id - self.first].partition));
            Rating {
                fit: model.score(solution),
                agreements: rivals.iter().map(agreement).collect(),
            }
        };
        own.iter().zip(&self.rivals).map(|own| (!halt.is_due()).then(|| rating(own))).collect()
    }
}
