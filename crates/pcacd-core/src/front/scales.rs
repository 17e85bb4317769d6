//! The robust scales of a front: partitions that stay the best over a wide range of resolutions.

use crate::{Front, Objectives, Strays};

/// Solutions are near-copies if they are within this ratio in `inter` and this difference in `intra`.
const SAME_INTER: f64 = 1.06;
const SAME_INTRA: f64 = 0.03;

/// Scales within this ratio of `inter` have about the same number of communities; one is enough.
const DISTINCT_INTER: f64 = 1.4;

/// A narrower ratio of resolutions says more about the spacing of the search than about the graph.
const LEAST_WIDTH: f64 = 1.25;

pub(crate) const MOST_SCALES: usize = 4;

/// A run of near-copies of one partition.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Scale {
    /// The copy that is the best over the widest range.
    pub solution: usize,
    /// The range of γ over which one of the copies is the front's best.
    pub resolutions: (f64, f64),
}

impl Scale {
    pub(crate) fn width(&self) -> f64 {
        self.resolutions.1 / self.resolutions.0
    }

    /// Whether it holds longer than the cuts of a continuum would. Those of a line hold longest: K equal parts are the
    /// best over a ratio of (K + 1) / (K − 1).
    #[doc(hidden)]
    pub fn outlasts_a_line(&self, front: &Front, strays: &Strays) -> bool {
        let own = strays.restrict(&front.solutions()[self.solution].partition);
        let share = |&size: &u32| (f64::from(size) / own.labels().len() as f64).powi(2);
        let parts = 1.0 / own.sizes().iter().map(share).sum::<f64>();
        self.width() * (parts - 1.0) >= LEAST_WIDTH * (parts + 1.0)
    }
}

impl Front {
    /// The few most robust scales, widest range of log γ first. The two ends of the front are not
    /// among them, since nothing bounds their ranges. A front over the coupling has none.
    pub fn scales(&self) -> Vec<Scale> {
        if self.is_over_coupling() {
            return Vec::new();
        }
        // Hostile ties subtract from `inter`, which then no longer tells how fine a partition is. The sum of
        // the communities' squared sizes does.
        let is_signed = self.solutions().iter().any(|solution| solution.objectives.inter < 0.0);
        let terms = Vec::from_iter(self.solutions().iter().map(|solution| {
            let squares = solution.partition.sizes().iter().map(|&size| f64::from(size).powi(2));
            let inter = if is_signed { squares.sum() } else { solution.objectives.inter };
            Objectives { inter, ..solution.objectives }
        }));
        let objectives = |scale: &Scale| terms[scale.solution];
        let leader = |solution| Some(Scale { solution, resolutions: self.resolutions(solution)? });
        let leaders: Vec<Scale> = (0..self.solutions().len()).filter_map(leader).collect();
        let run_around = |centre: &Scale| {
            let mut run = leaders
                .iter()
                .filter(|other| are_near_copies(objectives(centre), objectives(other)));
            let widest = run.clone().max_by(|a, b| a.width().total_cmp(&b.width()))?;
            let resolutions = (run.clone().next()?.resolutions.0, run.next_back()?.resolutions.1);
            Some(Scale { resolutions, ..*widest })
                .filter(|scale| (LEAST_WIDTH..f64::INFINITY).contains(&scale.width()))
        };
        let mut runs: Vec<Scale> = leaders.iter().filter_map(run_around).collect();
        runs.sort_by(|a, b| b.width().total_cmp(&a.width()));

        let mut scales: Vec<Scale> = Vec::new();
        for run in runs {
            let is_distinct =
                |scale| ratio(objectives(scale).inter, objectives(&run).inter) > DISTINCT_INTER;
            if scales.len() < MOST_SCALES && scales.iter().all(is_distinct) {
                scales.push(run);
            }
        }
        scales
    }
}

fn are_near_copies(a: Objectives, b: Objectives) -> bool {
    ratio(a.inter, b.inter) <= SAME_INTER && (a.intra - b.intra).abs() <= SAME_INTRA
}

fn ratio(a: f64, b: f64) -> f64 {
    a.max(b) / a.min(b)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Measure, Partition, Solution};

    /// The scales of a front given as `steps`: (the γ from which a solution is the best, its `inter`).
    fn scales(steps: &[(f64, f64)]) -> Vec<(usize, f64, f64)> {
        let mut objectives = Objectives { intra: 1.0, inter: 1.0 };
        let solutions = [(0.0, 1.0)].iter().chain(steps).map(|&(from, inter)| {
            objectives =
                Objectives { intra: objectives.intra - from * (objectives.inter - inter), inter };
            Solution::measured(Partition::new(&[0]), objectives, 0)
        });
        let front = Front::new([Measure::Intra, Measure::Inter], solutions.collect(), 99).unwrap();
        let round = |value: f64| (value * 1e6).round() / 1e6;
        front
            .scales()
            .iter()
            .map(|s| (s.solution, round(s.resolutions.0), round(s.resolutions.1)))
            .collect()
    }

    #[test]
    fn near_copies_are_one_scale_and_the_widest_comes_first() {
        let steps = [(0.1, 0.5), (0.2, 0.25), (0.3, 0.24), (1.0, 0.1), (1.2, 0.01)];
        assert_eq!(scales(&steps), [(3, 0.2, 1.0), (1, 0.1, 0.2)]);
        // The same `inter`, but too far apart in `intra`, and too alike to be both shown.
        assert_eq!(scales(&[(0.1, 0.25), (4.0, 0.24), (8.0, 0.01)]), [(1, 0.1, 4.0)]);
    }

    #[test]
    fn at_most_four_scales_are_shown() {
        let steps = [(0.01, 0.5), (0.06, 0.25), (0.3, 0.12), (1.2, 0.06), (3.6, 0.03), (7.2, 0.01)];
        assert_eq!(Vec::from_iter(scales(&steps).iter().map(|scale| scale.0)), [1, 2, 3, 4]);
    }
}
