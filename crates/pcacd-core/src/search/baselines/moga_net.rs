//! MOGA-Net (Pizzuti 2012): NSGA-II with the locus encoding and uniform crossover.

use super::island::{Evolution, Population};
use super::lab::{Encoding, Halted, Lab};
use super::pareto::{Tournament, survivors};
use crate::search::locus;

pub(super) struct MogaNet;

impl Evolution for MogaNet {
    fn encoding(&self) -> Encoding {
        Encoding::Locus
    }

    fn start(&mut self, lab: &mut Lab) -> Result<Population, Halted> {
        Ok(lab.brood(|lab, _| lab.random_locus())?.into())
    }

    fn step(
        &mut self,
        lab: &mut Lab,
        Population { members, .. }: &Population,
    ) -> Result<Population, Halted> {
        let tournament = Tournament::new(members);
        let children = lab.brood(|lab, _| {
            let mut genes = tournament.winner(lab).genes.clone();
            if lab.happens(lab.settings.crossover_rate) {
                locus::cross_uniformly(&mut genes, &tournament.winner(lab).genes, &mut lab.rng);
            }
            if lab.happens(lab.settings.mutation_rate) {
                locus::mutate(lab.graph, &mut genes, &mut lab.rng);
            }
            genes
        })?;
        Ok(survivors(members, &children, lab.population()).into())
    }
}
