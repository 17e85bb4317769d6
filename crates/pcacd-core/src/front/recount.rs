//! Corrects solutions whose objectives disagree with a recount.

use super::{Front, Solution};
use crate::{Measure, Objectives};

/// Summing the same weights in another order changes an objective by less than this. Within it a search's own
/// figure is kept, since its sums of whole numbers are the more exact.
const SAME: f64 = 1e-10;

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
    use super::*;
    use crate::{Graph, Partition, Repeats};

    #[test]
    fn a_false_figure_is_corrected_and_its_solution_leaves_the_front() {
        let path = Graph::unweighted(4, [[0, 1], [1, 2], [2, 3]], Repeats::Once).unwrap();
        let halves = Solution::new(&path, Partition::new(&[0, 0, 1, 1]), 0);
        let boast = Objectives { intra: 0.6, inter: 0.1 };
        let liar = Solution::measured(Partition::new(&[0, 1, 0, 1]), boast, 0);
        let mut front =
            Front::new([Measure::Intra, Measure::Inter], vec![halves.clone(), liar], 9).unwrap();
        let counted = Vec::from_iter(
            front.solutions().iter().map(|own| Objectives::of(&path, &own.partition)),
        );
        assert_eq!(front.correct(&Vec::from_iter(counted.into_iter().map(Some))), 1);
        assert_eq!(front.solutions(), [halves]);
    }
}
