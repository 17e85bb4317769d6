//! MOGGA+ (Guerrero et al. 2020). Each individual keeps its number of communities for good.

mod operators;
mod radial;

use std::collections::BTreeMap;

use rand::RngExt;

use self::operators::Operator;
use super::island::{Evolution, Population};
use super::lab::{Halted, Individual, Lab};
use super::pareto::{dominates, fronts, non_dominated, thinned};

pub(super) const GENERATIONS: u64 = 200;

/// The paper's table 2: each operator with its first, least and most odds.
const OPERATORS: [(Operator, [f64; 3]); 5] = [
    (Operator::BestExchange, [0.5, 0.2, 0.8]),
    (Operator::RandomExchange, [0.5, 0.2, 0.8]),
    (Operator::NodeToBest, [0.35, 0.2, 0.6]),
    (Operator::GroupToBest, [0.35, 0.2, 0.6]),
    (Operator::GroupToRandom, [0.3, 0.2, 0.6]),
];
const EXCHANGES: usize = 2;

/// What an operator's odds gain in a generation if its every use improves an individual.
const ADAPTATION: f64 = 0.05;

/// The least and the most of the population that the archive replaces in a generation.
const REPLACED: [f64; 2] = [0.15, 0.35];

/// The most individuals that the archive keeps for each number of communities.
const ARCHIVE: usize = 50;

pub(super) struct Mogga;

/// The number of communities of the starting population's member `index`.
fn count(lab: &Lab, index: usize) -> usize {
    let nodes = lab.graph.nodes();
    let (counts, size) = (nodes.isqrt().max(10) - 1, lab.population());
    lab.settings.communities.unwrap_or(2 + index * counts / size).min(nodes)
}

impl Evolution for Mogga {
    fn stand_in(&self, lab: &mut Lab) -> Vec<u32> {
        radial::partition(lab, count(lab, 0))
    }

    fn start(&mut self, lab: &mut Lab) -> Result<Population, Halted> {
        let members = lab.brood(|lab, index| radial::partition(lab, count(lab, index)))?;
        let archive = archived(members.iter()).into_values().flatten().cloned().collect();
        Ok(Population { archive, odds: OPERATORS.map(|(_, odds)| odds[0]), ..members.into() })
    }

    fn step(&mut self, lab: &mut Lab, population: &Population) -> Result<Population, Halted> {
        let mut odds = population.odds;
        // By operator: its uses, and its improvements less its setbacks.
        let mut record = [(0.0f64, 0.0); OPERATORS.len()];
        let (mut children, mut halfway) = (Vec::new(), Vec::new());
        let families = [
            (0..EXCHANGES, lab.settings.crossover_rate),
            (EXCHANGES..OPERATORS.len(), lab.settings.mutation_rate),
        ];
        for mut child in population.members.iter().cloned() {
            for (family, rate) in families.clone() {
                if !lab.happens(rate) {
                    continue;
                }
                let operator = family.start + roulette(lab, &odds[family]);
                let mut genes = child.genes.clone();
                OPERATORS[operator].0.apply(lab, &mut genes);
                let changed = lab.evaluate(genes)?;
                record[operator].0 += 1.0;
                record[operator].1 +=
                    f64::from(dominates(&changed, &child)) - f64::from(dominates(&child, &changed));
                halfway.push(std::mem::replace(&mut child, changed));
            }
            children.push(child);
        }
        for ((odds, (uses, balance)), (_, [_, least, most])) in
            odds.iter_mut().zip(record).zip(OPERATORS)
        {
            *odds = (*odds + ADAPTATION * balance / uses.max(1.0)).clamp(least, most);
        }

        let sets = archived(population.archive.iter().chain(&halfway).chain(&children));
        let mut members: Vec<Individual> =
            fronts(children.iter().collect()).into_iter().flatten().cloned().collect();
        let [least, most] = REPLACED;
        let least =
            least + (most - least) * lab.generation.min(GENERATIONS) as f64 / GENERATIONS as f64;
        let replaced = (least + (most - least) * lab.rng.random::<f64>()) * members.len() as f64;
        for member in members.iter_mut().rev().take(replaced.round() as usize) {
            let set = &sets[&member.communities];
            *member = set[lab.below(set.len())].clone();
        }
        let archive = sets.into_values().flatten().cloned().collect();
        Ok(Population { archive, odds, ..members.into() })
    }
}

fn roulette(lab: &mut Lab, odds: &[f64]) -> usize {
    let mut draw = lab.rng.random::<f64>() * odds.iter().sum::<f64>();
    let is_drawn = |odds: &f64| {
        draw -= odds;
        draw < 0.0
    };
    odds.iter().position(is_drawn).unwrap_or(0)
}

/// A non-dominated set for each number of communities.
fn archived<'a>(
    individuals: impl Iterator<Item = &'a Individual>,
) -> BTreeMap<usize, Vec<&'a Individual>> {
    let mut sets: BTreeMap<_, Vec<_>> = BTreeMap::new();
    individuals
        .for_each(|individual| sets.entry(individual.communities).or_default().push(individual));
    sets.into_iter().map(|(count, set)| (count, thinned(non_dominated(set), ARCHIVE))).collect()
}
