//! NCMOEA (Yang et al.): NSGA-II over central nodes and the communities around them.

mod centres;
mod classification;
mod kernel;
mod skip_gram;
mod struc2vec;

use self::centres::Centres;
use super::island::{Evolution, Population};
use super::lab::{Encoding, Halted, Individual, Lab};
use super::pareto::{Tournament, fronts, survivors};
use super::propagation::sweep;

pub(super) const GENERATIONS: u64 = 100;

/// The generations between two local searches.
const INTERVAL: u64 = 10;

#[derive(Default)]
pub(super) struct Ncmoea {
    /// Made when first needed, since a checkpoint holds only the candidates.
    centres: Option<Centres>,
}

impl Ncmoea {
    fn centres(&mut self, lab: &mut Lab, candidates: &[u32]) -> Result<&Centres, Halted> {
        let centres = self.centres.take().map_or_else(|| Centres::new(lab, candidates), Ok)?;
        Ok(self.centres.insert(centres))
    }
}

impl Evolution for Ncmoea {
    fn start(&mut self, lab: &mut Lab) -> Result<Population, Halted> {
        let candidates = classification::candidates(lab)?;
        let centres = self.centres(lab, &candidates)?;
        let members = lab.brood(|lab, index| {
            if index < lab.population() / 2 {
                let count = 2 + lab.below(lab.graph.nodes().isqrt().max(2) - 1);
                centres.around_random(lab, count)
            } else {
                let (labels, _) = Encoding::Locus.decode(&lab.random_locus());
                centres.elected(lab, &labels, &[])
            }
        })?;
        Ok(Population { candidates, ..members.into() })
    }

    fn step(&mut self, lab: &mut Lab, population: &Population) -> Result<Population, Halted> {
        let centres = self.centres(lab, &population.candidates)?;
        let tournament = Tournament::new(&population.members);
        // The paper's equation 3. In a longer run the schedule repeats every `GENERATIONS`.
        let exchange_rate =
            0.5 * (1.0 - ((lab.generation - 1) % GENERATIONS + 1) as f64 / GENERATIONS as f64);
        let mut twin = None;
        let children = lab.brood(|lab, _| {
            let mut genes = twin.take().unwrap_or_else(|| {
                let parents = [(); 2].map(|()| &tournament.winner(lab).genes[..]);
                let is_crossed = lab.happens(lab.settings.crossover_rate);
                let [first, second] = if is_crossed {
                    centres.cross(lab, parents, exchange_rate)
                } else {
                    parents.map(Vec::from)
                };
                twin = Some(second);
                first
            });
            centres.mutate(lab, &mut genes);
            genes
        })?;
        let mut members = survivors(&population.members, &children, lab.population());
        if lab.generation.is_multiple_of(INTERVAL) {
            let mut improved = Vec::new();
            for member in &fronts(members.iter().collect())[0] {
                if lab.happens(lab.settings.local_search_rate) {
                    improved.push(local_search(lab, centres, member)?);
                }
            }
            members = survivors(&members, &improved, lab.population());
        }
        Ok(Population { candidates: population.candidates.clone(), ..members.into() })
    }

    fn accepts(&self, Population { members, candidates, .. }: &Population) -> bool {
        let names_centres = |Individual { genes, .. }: &Individual| {
            genes.iter().all(|&centre| genes.get(centre as usize) == Some(&centre))
        };
        !candidates.is_empty() && members.iter().all(names_centres)
    }
}

/// Moves nodes to neighbouring communities for as long as that raises modularity.
fn local_search(
    lab: &mut Lab,
    centres: &Centres,
    member: &Individual,
) -> Result<Individual, Halted> {
    let (mut labels, order) = (member.genes.clone(), lab.shuffled_nodes());
    while sweep(lab.graph, &mut labels, 1.0, &order, None) {
        lab.check()?;
    }
    let genes = centres.elected(lab, &labels, &member.genes);
    lab.evaluate(genes)
}
