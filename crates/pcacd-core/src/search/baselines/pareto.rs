//! Dominance, non-dominated sorting, crowding and NSGA-II's selection, for two objectives.

use std::borrow::Borrow;

use super::lab::{Individual, Lab};

pub(super) fn dominates(a: &Individual, b: &Individual) -> bool {
    a.costs[0] <= b.costs[0] && a.costs[1] <= b.costs[1] && a.costs != b.costs
}

fn costs(individual: &impl Borrow<Individual>) -> [f64; 2] {
    individual.borrow().costs
}

/// The fronts, best first, each in order of its first objective.
pub(super) fn fronts<T: Borrow<Individual>>(mut individuals: Vec<T>) -> Vec<Vec<T>> {
    // Adding zero makes −0 sort as 0.
    let order = |a: &T, b: &T, i: usize| (costs(a)[i] + 0.0).total_cmp(&(costs(b)[i] + 0.0));
    individuals.sort_by(|a, b| order(a, b, 0).then(order(a, b, 1)));
    let mut fronts: Vec<Vec<T>> = Vec::new();
    for individual in individuals {
        // In this order, a front dominates a newcomer exactly if its last member does.
        let rank = fronts.partition_point(|front| {
            dominates(front[front.len() - 1].borrow(), individual.borrow())
        });
        match fronts.get_mut(rank) {
            Some(front) => front.push(individual),
            None => fronts.push(vec![individual]),
        }
    }
    fronts
}

/// The first front, with one individual for each point.
pub(super) fn non_dominated<T: Borrow<Individual>>(individuals: Vec<T>) -> Vec<T> {
    let mut front = fronts(individuals).into_iter().next().unwrap_or_default();
    front.dedup_by_key(|individual| costs(individual));
    front
}

/// For each member of a front, the distance between its neighbours. The ends get infinity.
pub(super) fn crowding(front: &[impl Borrow<Individual>]) -> Vec<f64> {
    let gap = |a: usize, b: usize, i: usize| (costs(&front[a])[i] - costs(&front[b])[i]).abs();
    let distance = |at: usize| match at {
        _ if at == 0 || at == front.len() - 1 => f64::INFINITY,
        _ => (0..2)
            .map(|i| gap(at - 1, at + 1, i) / gap(0, front.len() - 1, i).max(f64::MIN_POSITIVE))
            .sum(),
    };
    (0..front.len()).map(distance).collect()
}

/// The `most` least crowded members of a front, in its order.
pub(super) fn thinned<T: Borrow<Individual>>(front: Vec<T>, most: usize) -> Vec<T> {
    let mut ranked: Vec<_> =
        crowding(&front).into_iter().zip(front.into_iter().enumerate()).collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    ranked.truncate(most);
    ranked.sort_by_key(|(_, (place, _))| *place);
    ranked.into_iter().map(|(_, (_, individual))| individual).collect()
}

/// NSGA-II's next population: whole fronts while they fit, then the least crowded of the next.
pub(super) fn survivors(
    parents: &[Individual],
    children: &[Individual],
    size: usize,
) -> Vec<Individual> {
    let mut kept = Vec::new();
    for front in fronts(parents.iter().chain(children).collect()) {
        kept.extend(thinned(front, size - kept.len()).into_iter().cloned());
    }
    kept
}

/// NSGA-II's binary tournament: the better front wins, then the less crowded place.
pub(super) struct Tournament<'a>(Vec<(usize, f64, &'a Individual)>);

impl<'a> Tournament<'a> {
    pub(super) fn new(members: &'a [Individual]) -> Self {
        let entrants = |(rank, front): (usize, Vec<&'a Individual>)| {
            crowding(&front)
                .into_iter()
                .zip(front)
                .map(move |(distance, member)| (rank, -distance, member))
        };
        Self(fronts(members.iter().collect()).into_iter().enumerate().flat_map(entrants).collect())
    }

    pub(super) fn winner(&self, lab: &mut Lab) -> &'a Individual {
        let [a, b] = [(); 2].map(|()| self.0[lab.below(self.0.len())]);
        if (b.0, b.1) < (a.0, a.1) { b.2 } else { a.2 }
    }
}
