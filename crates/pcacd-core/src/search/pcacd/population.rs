//! One individual per cone, and the global update that decides who stays.

use rand::{Rng, RngExt};
use serde::{Deserialize, Serialize};

use super::cone::Cones;
use crate::{Born, Objectives};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Individual {
    #[serde(with = "crate::graph::bulk")]
    pub(super) genes: Vec<u32>,
    pub(super) objectives: Objectives,
    /// Bred here since the last migration.
    #[serde(skip)]
    pub(super) fresh: bool,
    /// Checkpoints lack it.
    #[serde(skip)]
    pub(super) born: Option<Born>,
}

impl Individual {
    pub(super) fn blank(nodes: usize) -> Self {
        Self { genes: vec![0; nodes], objectives: Objectives::default(), fresh: false, born: None }
    }

    /// Becomes a copy of `other` if that has a higher modularity.
    pub(super) fn improve_to(&mut self, other: &Self) {
        if other.objectives.modularity() > self.objectives.modularity() {
            self.genes.copy_from_slice(&other.genes);
            (self.objectives, self.born) = (other.objectives, other.born);
        }
    }

    pub(super) fn fits(&self, nodes: usize) -> bool {
        self.genes.len() == nodes
            && self.genes.iter().fold(true, |fit, &gene| fit & (gene < nodes as u32))
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Population {
    cones: Cones,
    /// Slot `k` is for cone `k`, though its occupant's objectives may lie in another cone.
    pub(super) slots: Vec<Individual>,
}

impl Population {
    pub(super) fn new(size: usize) -> Self {
        Self { cones: Cones::new(size), slots: Vec::with_capacity(size) }
    }

    /// Whether a stored population belongs to a search of this size.
    pub(super) fn fits(&self, size: usize, nodes: usize) -> bool {
        self.cones.count == size
            && self.slots.len() <= size
            && self.slots.iter().all(|one| one.fits(nodes))
    }

    /// Adds a member of the starting population.
    pub(super) fn add(&mut self, individual: Individual) {
        self.cones.observe(individual.objectives);
        self.slots.push(individual);
    }

    /// Spreads the starting population over the slots in order of direction.
    pub(super) fn arrange(&mut self) {
        let direction = |individual: &Individual| self.cones.direction(individual.objectives);
        self.slots.sort_by(|a, b| direction(a).total_cmp(&direction(b)));
    }

    /// A binary tournament on conical area among `candidates`.
    pub(super) fn tournament(&self, candidates: &[usize], rng: &mut impl Rng) -> &Individual {
        let mut draw = || &self.slots[candidates[rng.random_range(0..candidates.len())]];
        let (a, b) = (draw(), draw());
        if self.cones.area(b.objectives) < self.cones.area(a.objectives) { b } else { a }
    }

    /// Offers an individual to its cone, and tells whether it got the slot. `newcomer` is left
    /// holding whoever dropped out, so that its buffer serves the next child.
    pub(super) fn offer(&mut self, newcomer: &mut Individual) -> bool {
        self.cones.observe(newcomer.objectives);
        let mut accepted = false;
        // Each turn leaves one more slot with an occupant from its own cone, so this ends.
        loop {
            let cone = self.cones.cone(newcomer.objectives);
            let occupant = &mut self.slots[cone];
            let stray = self.cones.cone(occupant.objectives) != cone;
            if stray || self.cones.area(newcomer.objectives) < self.cones.area(occupant.objectives)
            {
                std::mem::swap(occupant, newcomer);
                accepted = true;
            }
            if !stray {
                return accepted;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at(y1: f64, y2: f64) -> Individual {
        Individual { objectives: Objectives { intra: 1.0 - y1, inter: y2 }, ..Individual::blank(0) }
    }

    fn holding(points: [(f64, f64); 3]) -> Population {
        let mut population = Population::new(3);
        points.into_iter().for_each(|(y1, y2)| population.add(at(y1, y2)));
        population
    }

    fn points(population: &Population) -> Vec<(f64, f64)> {
        population.slots.iter().map(|i| (1.0 - i.objectives.intra, i.objectives.inter)).collect()
    }

    #[test]
    fn the_smaller_area_keeps_the_cone() {
        let mut population = holding([(0.0, 1.0), (0.5, 0.5), (1.0, 0.0)]);
        assert!(!population.offer(&mut at(0.75, 0.75)));
        assert!(population.offer(&mut at(0.25, 0.25)));
        assert_eq!(points(&population), [(0.0, 1.0), (0.25, 0.25), (1.0, 0.0)]);
    }

    #[test]
    fn a_stray_occupant_is_offered_to_its_own_cone() {
        let mut population = holding([(0.0, 1.0), (0.5, 0.0), (1.0, 0.0)]);
        assert!(population.offer(&mut at(0.75, 0.75)));
        assert_eq!(points(&population), [(0.0, 1.0), (0.75, 0.75), (0.5, 0.0)]);
    }

    #[test]
    fn a_newcomer_beyond_the_ideal_point_moves_it() {
        let mut population = holding([(0.25, 1.0), (0.5, 0.5), (1.0, 0.25)]);
        assert!(population.offer(&mut at(0.0, 0.75)));
        assert_eq!(points(&population)[0], (0.0, 0.75));
    }

    #[test]
    fn the_start_is_in_order_of_direction_and_a_tournament_favours_the_smaller_area() {
        let mut population = holding([(1.0, 0.0), (0.0, 0.25), (0.5, 0.5)]);
        population.arrange();
        assert_eq!(points(&population), [(0.0, 0.25), (0.5, 0.5), (1.0, 0.0)]);
        let mut rng = crate::search::island_stream(0, 0);
        let wins =
            (0..400).filter(|_| population.tournament(&[0, 1], &mut rng).objectives.inter == 0.25);
        assert!((270..330).contains(&wins.count()));
    }

    #[test]
    fn a_stored_population_must_fit_the_search() {
        let holding = |genes: &[u32], count| {
            let mut population = Population::new(2);
            (0..count)
                .for_each(|_| population.add(Individual { genes: genes.into(), ..at(0.0, 0.0) }));
            population
        };
        assert!(holding(&[1, 0], 2).fits(2, 2) && holding(&[1, 0], 1).fits(2, 2));
        assert!(!holding(&[1, 0], 2).fits(3, 2) && !holding(&[1, 0], 3).fits(2, 2));
        assert!(!holding(&[1, 2], 2).fits(2, 2) && !holding(&[1], 2).fits(2, 2));
    }
}
