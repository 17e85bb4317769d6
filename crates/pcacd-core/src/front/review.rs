//! The costly part of choosing a solution: fits, Rand indices and lasting groups.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use super::fit::Model;
use crate::{Front, Graph, Halt, Partition, Strays, parallel};

/// Rating a solution takes about as long as reading this number of arcs for each node.
const NODE_COST: usize = 8;

/// A community lasts if it stays the same while the resolution rises by this factor.
pub const LASTING: f64 = 8.0;

/// Two communities are the same from this Jaccard index on.
const SAME: f64 = 0.8;

/// What a review found of one solution's main part.
#[derive(Debug)]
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
    /// Rates each solution, unless `halt` cuts that short. `typical` has their typical resolutions. Lasting groups are
    /// sought only within the resolutions of a `ladder`. A lone solution needs no rating.
    #[doc(hidden)]
    pub fn review(
        &self,
        (graph, strays): (&Graph, &Strays),
        typical: &[f64],
        ladder: Option<(f64, f64)>,
        halt: &Halt,
    ) -> Option<Vec<Rating>> {
        let (solutions, mut ratings) = (self.solutions(), Vec::new());
        if solutions.len() == 1 {
            return Some(ratings);
        }
        let (rivals, model) =
            (self.rivals(typical), Model::new(graph, strays, strays.components()));
        // The solution in which another's communities must still be found if they last.
        let heir = |id| {
            let (lo, hi) = ladder?;
            let later = LASTING * self.resolutions(id)?.0.max(lo);
            (later <= hi).then(|| self.best_at(later).max(id))
        };
        // The main parts are copies, so only those from the solutions in hand to their last rival or heir are kept.
        let mut mains = VecDeque::new();
        let batch = 2 * parallel::threads_for(NODE_COST * graph.nodes() * solutions.len());
        for first in (0..solutions.len()).step_by(batch) {
            let ids = first..solutions.len().min(first + batch);
            let others = ids.clone().flat_map(|id| rivals[id].last().copied().max(heir(id)));
            let end = others.fold(ids.end, |end, other| end.max(other + 1));
            let coming = solutions[..end].iter().skip(first + mains.len());
            mains.extend(parallel::map(coming, |own| strays.restrict(&own.partition)));
            let main = |id: usize| &*mains[id - first];
            let rate = |id: usize| {
                let ari = (!halt.is_due()).then(|| main(id).ari_with())?;
                Some(Rating {
                    fit: model.score(&solutions[id]),
                    agreements: rivals[id].iter().map(|&other| (other, ari(main(other)))).collect(),
                    is_divided: main(id).communities() > 1,
                    lasting: heir(id).map_or(0.0, |heir| lasting(main(id), main(heir))),
                })
            };
            ratings
                .extend(parallel::map(ids.clone(), rate).into_iter().collect::<Option<Vec<_>>>()?);
            mains.drain(..ids.len());
        }
        Some(ratings)
    }

    /// For each solution, the later ones to compare it with.
    fn rivals(&self, typical: &[f64]) -> Vec<BTreeSet<usize>> {
        let mut rivals = vec![BTreeSet::new(); typical.len()];
        for (id, &centre) in typical.iter().enumerate() {
            for (other, _) in self.best_around(centre).filter(|best| best.0 != id) {
                rivals[id.min(other)].insert(id.max(other));
            }
        }
        rivals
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
