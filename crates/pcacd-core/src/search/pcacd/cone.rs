//! The conical decomposition of the objective space.

use serde::{Deserialize, Serialize};

use crate::Objectives;

/// Where the two outer cones, which are unbounded, are cut off. No objective exceeds it.
const FAR: f64 = 1.0;

/// Cones that fan out from the ideal point of the minimised pair (1 − intra, inter).
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Cones {
    pub(super) count: usize,
    ideal: [f64; 2],
}

fn minimised(objectives: Objectives) -> [f64; 2] {
    [1.0 - objectives.intra, objectives.inter]
}

impl Cones {
    /// `count` is 2 or more.
    pub(super) fn new(count: usize) -> Self {
        Self { count, ideal: [f64::INFINITY; 2] }
    }

    /// Moves the ideal point. A point must be observed before it is placed or measured.
    pub(super) fn observe(&mut self, objectives: Objectives) {
        let [first, second] = minimised(objectives);
        self.ideal = [self.ideal[0].min(first), self.ideal[1].min(second)];
    }

    fn offset(&self, objectives: Objectives) -> [f64; 2] {
        let [first, second] = minimised(objectives);
        [first - self.ideal[0], second - self.ideal[1]]
    }

    /// From 0 at the coarse end of the front to 1 at the fine end.
    pub(super) fn direction(&self, objectives: Objectives) -> f64 {
        let [y1, y2] = self.offset(objectives);
        // The ideal point itself lies in every cone; give it the middle one.
        if y1 + y2 > 0.0 { y1 / (y1 + y2) } else { 0.5 }
    }

    pub(super) fn cone(&self, objectives: Objectives) -> usize {
        (((self.count - 1) as f64 * self.direction(objectives) + 0.5) as usize).min(self.count - 1)
    }

    /// The area of the point's own cone that it does not dominate. Smaller is better.
    pub(super) fn area(&self, objectives: Objectives) -> f64 {
        let [y1, y2] = self.offset(objectives);
        let (cone, last) = (self.cone(objectives), self.count - 1);
        let lo = (cone as f64 - 0.5) / last as f64;
        let hi = (cone as f64 + 0.5) / last as f64;
        let left = if cone == 0 { y1 * FAR } else { y1 * y1 * (1.0 - lo) / (2.0 * lo) };
        let below = if cone == last { y2 * FAR } else { y2 * y2 * hi / (2.0 * (1.0 - hi)) };
        left + below - y1 * y2
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::config;

    fn point(y1: f64, y2: f64) -> Objectives {
        Objectives { intra: 1.0 - y1, inter: y2 }
    }

    fn cones(count: usize) -> Cones {
        let mut cones = Cones::new(count);
        cones.observe(point(0.0, 0.9));
        cones.observe(point(0.9, 0.0));
        cones
    }

    /// The nearest of `count` directions spread evenly over the line y₁ + y₂ = 1.
    fn nearest_direction(count: usize, y1: f64, y2: f64) -> usize {
        let distance = |k: usize| (k as f64 / (count - 1) as f64 - y1 / (y1 + y2)).abs();
        (0..count).min_by(|&a, &b| distance(a).total_cmp(&distance(b))).unwrap()
    }

    #[test]
    fn the_ideal_point_has_a_cone_and_no_area() {
        assert_eq!(cones(5).cone(point(0.0, 0.0)), 2);
        assert_eq!(cones(5).area(point(0.0, 0.0)), 0.0);
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 48, ..config() })]

        #[test]
        fn area_is_the_undominated_part_of_the_cone(count in 2..7usize, y1 in 0.01..0.3, y2 in 0.01..0.3) {
            let cone = nearest_direction(count, y1, y2);
            prop_assert_eq!(cones(count).cone(point(y1, y2)), cone);
            const STEPS: u32 = 500;
            // Unequal offsets keep the grid off the cones' borders.
            let grid = |offset| (0..STEPS).map(move |i| (f64::from(i) + offset) / f64::from(STEPS));
            let cells = grid(0.47).flat_map(|a| grid(0.53).map(move |b| (a, b)));
            let inside = cells.filter(|&(a, b)| (a < y1 || b < y2) && nearest_direction(count, a, b) == cone);
            let sampled = inside.count() as f64 / f64::from(STEPS * STEPS);
            let area = cones(count).area(point(y1, y2));
            prop_assert!((area - sampled).abs() < 1.5e-3, "{area} is not {sampled}");
        }
    }
}
