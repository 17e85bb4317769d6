//! Measures many partitions of one graph cheaply, and corrects solutions whose objectives disagree.

use std::borrow::Borrow;

use super::{Front, Solution};
use crate::graph::objectives::community_volumes;
use crate::{Graph, Measure, Objectives, Partition};

/// Summing the same weights in another order changes an objective by less than this. Within it a search's own
/// figure is kept, since its sums of whole numbers are the more exact.
const SAME: f64 = 1e-10;

impl Objectives {
    /// The number of partitions that one pass over the edges measures.
    #[doc(hidden)]
    pub const BATCH: usize = 8;

    /// [`of`](Self::of) for each of the `partitions`.
    #[doc(hidden)]
    pub fn of_each(graph: &Graph, partitions: &[impl Borrow<Partition>]) -> Vec<Self> {
        let partitions = Vec::from_iter(partitions.iter().map(Borrow::borrow));
        if let Some(ties) = graph.ties() {
            return partitions.into_iter().map(|partition| ties.objectives(partition)).collect();
        }
        let cuts = partitions.chunks(Self::BATCH).flat_map(|batch| match batch {
            [one] => cuts::<1>(graph, &[one]).to_vec(),
            _ => cuts::<{ Self::BATCH }>(graph, batch)[..batch.len()].to_vec(),
        });
        let measure = |(cut, partition): (f64, &&Partition)| {
            let mut volumes = vec![0.0; partition.communities()];
            community_volumes(graph.degrees(), partition.labels(), &mut volumes);
            Self::from_sums(2.0 * cut, volumes.into_iter(), graph.volume())
        };
        cuts.zip(&partitions).map(measure).collect()
    }
}

/// The stored weight between the communities of each partition. With a node's labels side by side, an edge costs
/// one cache miss for them all.
fn cuts<const LANES: usize>(graph: &Graph, partitions: &[&Partition]) -> [f64; LANES] {
    let lanes: [_; LANES] =
        std::array::from_fn(|lane| partitions[lane % partitions.len()].labels());
    let labels = Vec::from_iter((0..graph.nodes()).map(|node| lanes.map(|labels| labels[node])));
    let mut cuts = [0.0; LANES];
    for (node, own) in labels.iter().enumerate() {
        let mut sums = [0.0; LANES];
        graph.for_each_later_arc(node, |to, weight| {
            for ((sum, own), theirs) in sums.iter_mut().zip(own).zip(&labels[to as usize]) {
                *sum += if own == theirs { 0.0 } else { weight };
            }
        });
        cuts.iter_mut().zip(sums).for_each(|(cut, sum)| *cut += sum);
    }
    cuts
}

impl Solution {
    /// Takes the `counted` objectives if its own are wrong, and says whether they were. `measures` says what
    /// its `values` measure.
    #[doc(hidden)]
    pub fn correct(&mut self, measures: [Measure; 2], counted: Objectives) -> bool {
        let Objectives { intra, inter } = self.objectives;
        if (intra - counted.intra).abs() <= SAME && (inter - counted.inter).abs() <= SAME {
            return false;
        }
        self.objectives = counted;
        // The other measures are always computed from the graph, so they need no correction.
        for (value, measure) in self.values.iter_mut().zip(measures) {
            match measure {
                Measure::Intra => *value = counted.intra,
                Measure::Inter => *value = counted.inter,
                _ => {}
            }
        }
        true
    }
}

impl Front {
    /// [Corrects](Solution::correct) each solution by the next of the `counted` objectives, and drops those that
    /// are then dominated. Gives the number that were wrong.
    #[doc(hidden)]
    pub fn correct(&mut self, counted: impl Iterator<Item = Objectives>) -> usize {
        let (measures, all) = (self.objectives, self.solutions.iter_mut().zip(counted));
        let wrong = all.map(|(own, counted)| usize::from(own.correct(measures, counted))).sum();
        if wrong > 0
            && let Some(front) = Self::new(measures, self.solutions.clone(), usize::MAX)
        {
            *self = front.in_units(self.unit);
        }
        wrong
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::Repeats;
    use crate::testing::{config, is_near, labelled_sample};

    proptest! {
        #![proptest_config(config())]

        #[test]
        fn any_number_of_partitions_match_the_sum_over_pairs((sample, labels) in labelled_sample(), count in 1..20u32) {
            let varied = |step: u32| Vec::from_iter((0..).zip(&labels).map(|(node, label)| (label + node / step) % 5));
            let partitions = Vec::from_iter((1..=count).map(|step| Partition::new(&varied(step))));
            let counted = Objectives::of_each(&sample.graph(), &partitions);
            prop_assert_eq!(counted.len(), partitions.len());
            for (counted, partition) in counted.into_iter().zip(&partitions) {
                prop_assert!(is_near(counted, sample.objectives(partition.labels())));
            }
        }
    }

    #[test]
    fn a_false_figure_is_corrected_and_its_solution_leaves_the_front() {
        let path = Graph::unweighted(4, [[0, 1], [1, 2], [2, 3]], Repeats::Once).unwrap();
        let halves = Solution::new(&path, Partition::new(&[0, 0, 1, 1]), 0);
        let boast = Objectives { intra: 0.6, inter: 0.1 };
        let liar = Solution::measured(Partition::new(&[0, 1, 0, 1]), boast, 0);
        let mut front =
            Front::new([Measure::Intra, Measure::Inter], vec![halves.clone(), liar], 9).unwrap();
        let partitions = Vec::from_iter(front.solutions().iter().map(|own| &own.partition));
        let counted = Objectives::of_each(&path, &partitions);
        assert_eq!(front.correct(counted.into_iter()), 1);
        assert_eq!(front.solutions(), [halves]);
    }
}
