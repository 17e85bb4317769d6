//! Measures many partitions of one graph cheaply, and corrects solutions whose objectives disagree.

use super::{Front, Solution};
use crate::graph::objectives::{community_volumes, kept_if};
use crate::{Graph, Measure, Objectives, Partition};

/// Summing the same weights in another order changes an objective by less than this. Within it a search's own
/// figure is kept, since its sums of whole numbers are the more exact.
const SAME: f64 = 1e-10;

/// Measures partitions of one graph. In a flat list, an edge costs half of what it does in the graph's short rows.
#[derive(Debug)]
pub struct Recount<'a> {
    graph: &'a Graph,
    /// Each edge of a plain graph once, and its stored weight if they differ.
    ends: Vec<[u32; 2]>,
    weights: Vec<f64>,
}

impl<'a> Recount<'a> {
    /// Takes about as long as measuring three partitions.
    pub fn new(graph: &'a Graph) -> Self {
        let (mut ends, mut weights) = (Vec::new(), Vec::new());
        if graph.ties().is_none() {
            let has_weights = graph.has_weights();
            ends.reserve_exact(graph.edges());
            weights.reserve_exact(if has_weights { graph.edges() } else { 0 });
            for node in 0..graph.nodes() {
                graph.for_each_later_arc(node, |to, weight| {
                    ends.push([node as u32, to]);
                    weights.extend(has_weights.then_some(weight));
                });
            }
        }
        Self { graph, ends, weights }
    }

    /// As [`Objectives::of`].
    pub fn objectives(&self, partition: &Partition) -> Objectives {
        let Self { graph, ends, weights } = self;
        if let Some(ties) = graph.ties() {
            return ties.objectives(partition);
        }
        let labels = partition.labels();
        let is_cut = |&[a, b]: &[u32; 2]| labels[a as usize] != labels[b as usize];
        let cut: f64 = match weights.is_empty() {
            true => ends.iter().filter(|ends| is_cut(ends)).count() as f64,
            // Summing in blocks keeps the rounding small on a billion edges.
            false => (ends.chunks(1 << 12).zip(weights.chunks(1 << 12)))
                .map(|(ends, weights)| {
                    let edges = ends.iter().zip(weights);
                    edges.map(|(ends, &weight)| kept_if(is_cut(ends), weight)).sum::<f64>()
                })
                .sum(),
        };
        let mut volumes = vec![0.0; partition.communities()];
        community_volumes(graph.degrees(), labels, &mut volumes);
        Objectives::from_sums(2.0 * cut, volumes.into_iter(), graph.volume())
    }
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
    /// [Corrects](Solution::correct) each solution by its `counted` objectives, and drops those that have none or
    /// are then dominated. At least one must have some. Gives the number that were wrong.
    #[doc(hidden)]
    pub fn correct(&mut self, counted: &[Option<Objectives>]) -> usize {
        let mut is_counted = counted.iter().map(Option::is_some);
        self.solutions.retain(|_| is_counted.next() == Some(true));
        self.draw_lines();
        let counted = counted.iter().flatten().copied();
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
        fn a_recount_matches_the_sum_over_pairs((sample, labels) in labelled_sample()) {
            let counted = Recount::new(&sample.graph()).objectives(&Partition::new(&labels));
            prop_assert!(is_near(counted, sample.objectives(&labels)));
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
        let recount = Recount::new(&path);
        let counted =
            Vec::from_iter(front.solutions().iter().map(|own| recount.objectives(&own.partition)));
        assert_eq!(front.correct(&Vec::from_iter(counted.into_iter().map(Some))), 1);
        assert_eq!(front.solutions(), [halves]);
    }
}
