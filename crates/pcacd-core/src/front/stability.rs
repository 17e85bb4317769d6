//! How stable each solution is as the resolution changes, and the choice of a solution by its stability.

use std::f64::consts::SQRT_2;

use libm::log;

use super::Front;
use super::review::Rating;
use crate::{Graph, Solution, Ties};

/// The best fit is kept unless another solution is more stable by this much.
const AS_STABLE: f64 = 0.01;

/// Unless the network is plain, a solution needs this share of the front's highest modularity to be chosen.
/// Other null models can explain nearly all of a giant community, which says nothing but would win on `intra`
/// and stability.
const LEAST_MODULARITY: f64 = 0.25;

/// From this adjusted Rand index on, the best fit and the most trusted solution are the same scale. Networks
/// that are not plain often hold a scale over so narrow a range of γ that a copy with a few stray nodes seems
/// more stable, only because it lies nearer the middle of that range.
const ALIKE: f64 = 0.9;

impl Front {
    /// For each solution, its typical resolution: the geometric middle of the range in which it is the best.
    /// If it is never the best, the resolution at which it comes closest.
    ///
    /// The ranges of the front's two ends are unbounded, so all ranges are clipped to what was `searched`.
    #[doc(hidden)]
    pub fn typical_resolutions(&self, searched: Option<(f64, f64)>) -> Vec<f64> {
        let ids = 0..self.solutions().len();
        let bounds =
            Vec::from_iter(ids.clone().filter_map(|id| Some(self.resolutions(id)?.0)).skip(1));
        let (least, most) = searched
            .or(bounds.first().copied().zip(bounds.last().copied()))
            .unwrap_or((self.unit, self.unit));
        let bounded = |resolution: f64| resolution.max(least).min(most);
        let quality = |id: usize, resolution| self.lines[id].quality(resolution);
        let typical = |id| match self.resolutions(id) {
            // Only a range of couplings can start at 0.
            Some((lo, hi)) if bounded(lo) == 0.0 => bounded(hi) / 2.0,
            Some((lo, hi)) => (bounded(lo) * bounded(hi)).sqrt(),
            None => {
                let gap = |resolution| {
                    quality(self.best_at(resolution), resolution) - quality(id, resolution)
                };
                bounded(
                    bounds
                        .iter()
                        .copied()
                        .min_by(|&a, &b| gap(a).total_cmp(&gap(b)))
                        .unwrap_or(self.unit),
                )
            }
        };
        ids.map(typical).collect()
    }

    /// The solutions that are the best somewhere from `centre`/√2 to `centre`·√2, each with its share of that
    /// range of log γ.
    pub(super) fn best_around(&self, centre: f64) -> impl Iterator<Item = (usize, f64)> {
        (0..self.solutions().len()).filter_map(move |id| {
            let (lo, hi) = self.resolutions(id)?;
            let share = log(hi.min(centre * SQRT_2) / lo.max(centre / SQRT_2)) / log(2.0);
            (share > 0.0).then_some((id, share))
        })
    }

    /// For each solution, from 0 to 1: its mean adjusted Rand index with the front's best solutions over
    /// a doubling of the resolution, centred on its `typical` one.
    #[doc(hidden)]
    pub fn stabilities(&self, typical: &[f64], ratings: &[Rating]) -> Vec<f64> {
        let agreement =
            |a: usize, b: usize| if a == b { 1.0 } else { ratings[a.min(b)].agreements[&a.max(b)] };
        let stability = |(id, &centre): (usize, &f64)| {
            let shares =
                self.best_around(centre).map(|(other, share)| share * agreement(id, other));
            shares.sum::<f64>().clamp(0.0, 1.0)
        };
        typical.iter().enumerate().map(stability).collect()
    }

    /// The solution with the highest modularity × (intra × stability)², unless `fit` is as stable.
    ///
    /// A planted-partition model is right where communities are random inside, and its choice is then stable.
    /// Where they have geometry or triangles it keeps splitting them, and its choice is unstable.
    ///
    /// Hostile weight between communities counts as `intra` here, and the coupling's reward does not.
    #[doc(hidden)]
    pub fn most_trusted(&self, graph: &Graph, stabilities: &[f64], fit: usize) -> usize {
        let hostility = graph.ties().map_or(0.0, Ties::hostility);
        let in_time = graph.ties().filter(|ties| ties.slices() > 1);
        let merit = |(solution, stability): (&Solution, &f64)| {
            let own = in_time.map(|ties| ties.own_objectives(&solution.partition));
            let objectives = own.unwrap_or(solution.objectives);
            let kept = (objectives.intra + hostility) * stability;
            (objectives.modularity(), objectives.modularity() * kept * kept)
        };
        let rated = Vec::from_iter(self.solutions().iter().zip(stabilities).map(merit));
        let highest = rated.iter().map(|own| own.0).fold(0.0, f64::max);
        let counts =
            |modularity| graph.kind().is_plain() || modularity >= LEAST_MODULARITY * highest;
        let merits = Vec::from_iter(
            rated.iter().map(|&(own, merit)| if counts(own) { merit } else { f64::MIN }),
        );
        let best = (0..stabilities.len())
            .fold(fit, |best, id| if merits[id] > merits[best] { id } else { best });
        if stabilities[fit] >= stabilities[best] - AS_STABLE { fit } else { best }
    }

    /// Whether the `fit` of a network that is not plain is a near-copy of the most `trusted` solution.
    #[doc(hidden)]
    pub fn is_near_copy(&self, graph: &Graph, fit: usize, trusted: usize) -> bool {
        let partition = |id: usize| &self.solutions()[id].partition;
        let is_alike = || fit == trusted || partition(fit).ari_with()(partition(trusted)) >= ALIKE;
        !graph.kind().is_plain() && is_alike()
    }
}
