//! MOCD (Shi et al. 2012): PESA-II with the locus encoding and two-point crossover.

use std::ops::Range;

use super::island::{Evolution, Population};
use super::lab::{Encoding, Halted, Individual, Lab};
use super::pareto::non_dominated;
use crate::search::locus;

/// The cells of the grid along each objective.
const GRID: f64 = 32.0;

/// Its members are PESA-II's archive; the children of a generation are its inner population.
pub(super) struct Mocd;

impl Evolution for Mocd {
    fn encoding(&self) -> Encoding {
        Encoding::Locus
    }

    fn start(&mut self, lab: &mut Lab) -> Result<Population, Halted> {
        let children = lab.brood(|lab, _| lab.random_locus())?;
        Ok(archived(lab, children))
    }

    fn step(
        &mut self,
        lab: &mut Lab,
        Population { members, .. }: &Population,
    ) -> Result<Population, Halted> {
        let cells = cells(members);
        // A tournament between two cells, which the one with fewer members wins.
        let parent = |lab: &mut Lab| {
            let [a, b] = [(); 2].map(|()| &cells[lab.below(cells.len())]);
            let cell = if b.len() < a.len() { b } else { a };
            &members[cell.start + lab.below(cell.len())].genes
        };
        let mut children = lab.brood(|lab, _| {
            let mut genes = parent(lab).clone();
            let is_crossed = lab.happens(lab.settings.crossover_rate);
            if is_crossed {
                locus::cross(&mut genes, parent(lab), &mut lab.rng);
            }
            if !is_crossed || lab.happens(lab.settings.mutation_rate) {
                locus::mutate(lab.graph, &mut genes, &mut lab.rng);
            }
            genes
        })?;
        children.extend_from_slice(members);
        Ok(archived(lab, children))
    }
}

/// The runs of a front's members that share a cell.
fn cells(front: &[Individual]) -> Vec<Range<usize>> {
    let (first, last) = (front[0].costs, front[front.len() - 1].costs);
    let cell = |member: &Individual| {
        [0, 1].map(|i| {
            (GRID * (member.costs[i] - first[i]) / (last[i] - first[i])).min(GRID - 1.0) as u8
        })
    };
    let runs = front.chunk_by(|a, b| cell(a) == cell(b));
    runs.scan(0, |start, run| Some(std::mem::replace(start, *start + run.len())..*start)).collect()
}

/// While the archive is too large, a random member of the fullest cell goes.
fn archived(lab: &mut Lab, candidates: Vec<Individual>) -> Population {
    let mut front = non_dominated(candidates);
    while front.len() > lab.population() {
        let fullest = cells(&front).into_iter().max_by_key(Range::len).unwrap_or(0..1);
        front.remove(fullest.start + lab.below(fullest.len()));
    }
    front.into()
}
