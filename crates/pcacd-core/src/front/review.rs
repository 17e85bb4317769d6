//! The costly part of choosing a solution (fits, Rand indices and lasting groups), cut into parts that islands can share.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet, VecDeque};

use serde::{Deserialize, Serialize};

use super::fit::Model;
use crate::{Front, Graph, Halt, Partition, Solution, Strays};

/// The fewest solutions in a part. It also carries their later rivals, which would outweigh a smaller part.
const SMALLEST_PART: usize = 4;

/// A community lasts if it stays the same while the resolution rises by this factor.
pub const LASTING: f64 = 8.0;

/// Two communities are the same from this Jaccard index on.
const SAME: f64 = 0.8;

/// Consecutive solutions of a front, to be rated.
#[derive(Debug, Serialize, Deserialize)]
pub struct Review<'a> {
    first: usize,
    /// For each, the later solutions to compare it with.
    rivals: Vec<BTreeSet<usize>>,
    /// For each, the solution in which its communities must still be found if they last.
    heirs: Vec<Option<usize>>,
    /// The front's solutions from index `first` to the last rival or heir.
    solutions: Cow<'a, [Solution]>,
}

/// What a review found of one solution's main part.
#[derive(Debug, Serialize, Deserialize)]
pub struct Rating {
    /// Its score of fit inside the graph's components.
    pub(super) fit: Option<f64>,
    /// Its adjusted Rand index with each later rival.
    pub(super) agreements: BTreeMap<usize, f64>,
    /// Whether it has more than one community.
    pub(super) is_divided: bool,
    /// The share of the nodes that are in communities that last.
    pub(super) lasting: f64,
}

impl Front {
    /// Cuts the work into at most `parts` reviews. Their ratings, joined in order, give one for each
    /// solution. `typical` has each solution's typical resolution. Lasting groups are sought only within the
    /// resolutions of a `ladder`. A lone solution needs no review.
    #[doc(hidden)]
    pub fn reviews(
        &self,
        typical: &[f64],
        ladder: Option<(f64, f64)>,
        parts: usize,
    ) -> Vec<Review<'_>> {
        if typical.len() == 1 {
            return Vec::new();
        }
        let mut rivals = vec![BTreeSet::new(); typical.len()];
        for (id, &centre) in typical.iter().enumerate() {
            for (other, _) in self.best_around(centre).filter(|best| best.0 != id) {
                rivals[id.min(other)].insert(id.max(other));
            }
        }
        let heir = |id| {
            let (lo, hi) = ladder?;
            let later = LASTING * self.resolutions(id)?.0.max(lo);
            (later <= hi).then(|| self.best_at(later).max(id))
        };
        let size = rivals.len().div_ceil(parts).max(SMALLEST_PART);
        let review = |(first, rivals): (usize, &[BTreeSet<usize>])| {
            let heirs = Vec::from_iter((first..first + rivals.len()).map(heir));
            let others = rivals.iter().flatten().chain(heirs.iter().flatten());
            let last = others.copied().fold(first + rivals.len() - 1, usize::max);
            let solutions = self.solutions()[first..=last].into();
            Review { first, rivals: rivals.to_vec(), heirs, solutions }
        };
        (0..).step_by(size).zip(rivals.chunks(size)).map(review).collect()
    }
}

impl Review<'_> {
    /// Rates its solutions, unless `halt` cuts that short.
    pub fn run(&self, graph: &Graph, strays: &Strays, halt: &Halt) -> Option<Vec<Rating>> {
        let model = Model::new(graph, strays, strays.components());
        // The main parts are copies, so only those from the solution in hand to its last rival or heir are kept.
        let mut coming = self.solutions.iter().map(|own| strays.restrict(&own.partition));
        let (mut mains, mut ratings) = (VecDeque::new(), Vec::new());
        for (place, (rivals, heir)) in self.rivals.iter().zip(&self.heirs).enumerate() {
            if halt.is_due() {
                return None;
            }
            let id = self.first + place;
            let needed =
                rivals.iter().chain(heir).fold(id, |last, &other| last.max(other)) - id + 1;
            mains.extend(coming.by_ref().take(needed.saturating_sub(mains.len())));
            let (own, ari) = (&mains[0], mains[0].ari_with());
            ratings.push(Rating {
                fit: model.score(&self.solutions[place]),
                agreements: rivals.iter().map(|&other| (other, ari(&mains[other - id]))).collect(),
                is_divided: own.communities() > 1,
                lasting: heir.map_or(0.0, |heir| lasting(own, &mains[heir - id])),
            });
            drop(ari);
            mains.pop_front();
        }
        Some(ratings)
    }
}

/// The share of the nodes that are in the same community in both partitions. One with most of the nodes does not
/// count, since it may be the whole with its fringe cut off.
fn lasting(earlier: &Partition, later: &Partition) -> f64 {
    let nodes = earlier.labels().len();
    let is_same = |&[first, second, shared]: &[u32; 3]| {
        let (first, second) = (earlier.sizes()[first as usize], later.sizes()[second as usize]);
        2 * first as usize <= nodes
            && f64::from(shared) >= SAME * f64::from(first + second - shared)
    };
    let same = earlier.overlaps(later).into_iter().filter(is_same);
    same.map(|[.., shared]| f64::from(shared)).sum::<f64>() / nodes as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_community_lasts_if_it_is_much_the_same_and_no_giant() {
        let runs = |ends: &[u32]| {
            let labels = (0..100).map(|node| ends.partition_point(|&end| end <= node) as u32);
            Partition::new(&Vec::from_iter(labels))
        };
        // The second community keeps 16 of its 20 nodes, or only 15.
        assert_eq!(lasting(&runs(&[80]), &runs(&[80, 96])), 0.16);
        assert_eq!(lasting(&runs(&[80]), &runs(&[80, 95])), 0.0);
        assert_eq!(lasting(&runs(&[50]), &runs(&[50])), 1.0);
    }
}
