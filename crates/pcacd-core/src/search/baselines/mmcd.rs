//! MMCD (Wu and Pan 2015): NNIA's loop, with label propagation along the front's normal.

use super::island::{Evolution, Population};
use super::lab::{Halted, Individual, Lab};
use super::pareto::{crowding, non_dominated, thinned};
use super::propagation::sweep;

/// The share of the nodes that give their label to their neighbours at the start.
const SPREADERS: f64 = 0.3;

/// The dominant population is this many times the active one.
const ACTIVE_RATIO: usize = 5;

/// A resolution so high that only `inter` counts.
const STEEPEST: f64 = 1e12;

/// Its members are the paper's combined population.
pub(super) struct Mmcd;

impl Evolution for Mmcd {
    fn start(&mut self, lab: &mut Lab) -> Result<Population, Halted> {
        let spread = |lab: &mut Lab, _| {
            let mut labels: Vec<u32> = (0..lab.graph.nodes() as u32).collect();
            for &node in &lab.shuffled_nodes()[..(SPREADERS * labels.len() as f64).ceil() as usize]
            {
                let label = labels[node as usize];
                lab.graph
                    .neighbours(node as usize)
                    .iter()
                    .for_each(|&to| labels[to as usize] = label);
            }
            labels
        };
        Ok(lab.brood(spread)?.into())
    }

    fn step(
        &mut self,
        lab: &mut Lab,
        Population { members, .. }: &Population,
    ) -> Result<Population, Halted> {
        let size = lab.population();
        let dominant = thinned(non_dominated(members.iter().collect()), size);
        let active = thinned(dominant.clone(), size.div_ceil(ACTIVE_RATIO));
        let clones = clones(&crowding(&active), size);
        let offspring = lab.brood(|lab, index| {
            let mate = active[lab.below(active.len())];
            let mut genes = cross_one_way(lab, [&active[clones[index]].genes, &mate.genes]);
            for node in lab.sampled_nodes(lab.settings.mutation_rate) {
                genes[node] = lab
                    .pick(lab.graph.neighbours(node))
                    .map_or(genes[node], |&to| genes[to as usize]);
            }
            genes
        })?;
        let mut combined = local_search(lab, &dominant)?;
        combined.extend(local_search(lab, &non_dominated(offspring.iter().collect()))?);
        Ok(non_dominated(combined).into())
    }
}

/// `count` indices, each repeated in proportion to its crowding distance. The infinite distance of a front's
/// end counts as twice the largest finite one.
pub(super) fn clones(distances: &[f64], count: usize) -> Vec<usize> {
    let widest = distances
        .iter()
        .copied()
        .filter(|distance| distance.is_finite())
        .reduce(f64::max)
        .unwrap_or(1.0);
    let totals = distances.iter().scan(0.0, |total, distance| {
        *total += distance.min(2.0 * widest);
        Some(*total)
    });
    let totals: Vec<f64> = totals.collect();
    let share = totals[totals.len() - 1] / count as f64;
    (0..count)
        .map(|clone| {
            totals
                .partition_point(|&total| total < (clone as f64 + 0.5) * share)
                .min(totals.len() - 1)
        })
        .collect()
}

/// Copies a random community of one parent, label and all, into the other.
fn cross_one_way(lab: &mut Lab, parents: [&[u32]; 2]) -> Vec<u32> {
    let side = lab.below(2);
    let (source, destination) = (parents[side], parents[1 - side]);
    let label = source[lab.below(source.len())];
    source
        .iter()
        .zip(destination)
        .map(|(&theirs, &own)| if theirs == label { label } else { own })
        .collect()
}

/// The pseudonormal vector at a place of a front, as the resolution ω₂ / ω₁ (the paper's equation 5).
pub(super) fn pseudonormal(front: &[&Individual], at: usize) -> f64 {
    match (at.checked_sub(1), front.get(at + 1)) {
        (Some(before), Some(after)) => {
            let (before, after) = (front[before].costs, after.costs);
            ((after[0] - before[0]) / (before[1] - after[1])).min(STEEPEST)
        }
        (None, Some(_)) => 0.0,
        (Some(_), None) => STEEPEST,
        (None, None) => 1.0,
    }
}

fn local_search(lab: &mut Lab, front: &[&Individual]) -> Result<Vec<Individual>, Halted> {
    let improve = |at: usize| {
        if !lab.happens(lab.settings.local_search_rate) {
            return Ok(front[at].clone());
        }
        let mut genes = front[at].genes.clone();
        sweep(
            lab.graph,
            &mut genes,
            pseudonormal(front, at),
            &lab.shuffled_nodes(),
            Some(&mut lab.rng),
        );
        lab.evaluate(genes)
    };
    (0..front.len()).map(improve).collect()
}
