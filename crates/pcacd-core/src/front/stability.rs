//! How stable each solution is as the resolution changes.

use std::f64::consts::SQRT_2;

use libm::log;

use super::Front;
use super::review::Rating;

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
    pub(super) fn stabilities(&self, typical: &[f64], ratings: &[Rating]) -> Vec<f64> {
        let agreement =
            |a: usize, b: usize| if a == b { 1.0 } else { ratings[a.min(b)].agreements[&a.max(b)] };
        let stability = |(id, &centre): (usize, &f64)| {
            let shares =
                self.best_around(centre).map(|(other, share)| share * agreement(id, other));
            shares.sum::<f64>().clamp(0.0, 1.0)
        };
        typical.iter().enumerate().map(stability).collect()
    }
}
