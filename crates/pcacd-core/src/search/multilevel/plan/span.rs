//! Where the rungs of a ladder lie. 1 is the main part's modularity or its density, or the usual coupling.

use crate::kernel::{RESOLUTIONS, usable_coupling};
use crate::{Graph, Ties};

/// A surveyed ladder starts no higher, to leave room below γ = 1.
const HIGHEST_START: f64 = 0.5;

/// A ladder of couplings that starts at 0 has its second rung at min(last / `COUPLING_SPAN`, `COUPLING_FLOOR`).
const COUPLING_SPAN: f64 = 100.0;
const COUPLING_FLOOR: f64 = 0.05;

/// A signed ladder has its second rung no higher, since the survey finds no end where enemies stay apart.
const SIGNED_FLOOR: f64 = 0.1;

pub(super) struct Span {
    /// The ends of the rungs that are evenly spaced.
    pub(super) ends: (f64, f64),
    /// One more rung below them, for an end that stands for 0.
    pub(super) zero: Option<f64>,
}

/// The resolutions that a graph has, in the user's units. The level's 1 is `unit` of those.
pub(super) fn whole_range(graph: &Graph, unit: f64, coarsest: f64, finest: f64) -> (f64, f64) {
    // The least frustration lies at the very end.
    let lo = if graph.kind().signed { 0.0 } else { coarsest.min(HIGHEST_START) };
    [lo, finest].map(|end| (end * unit).clamp(*RESOLUTIONS.start(), *RESOLUTIONS.end())).into()
}

impl Span {
    /// For a `range` in the user's units.
    pub(super) fn of_resolutions(
        graph: &Graph,
        unit: f64,
        range: (f64, f64),
        coarsest: f64,
    ) -> Self {
        let (lo, hi) = (range.0 / unit, range.1 / unit);
        let is_from_zero = graph.kind().signed && range.0 == *RESOLUTIONS.start();
        Self::new(lo, hi, is_from_zero.then(|| coarsest.min(SIGNED_FLOOR).min(hi / 2.0)))
    }

    pub(super) fn of_couplings(ties: &Ties) -> Self {
        let usable = |end| usable_coupling(ties, end) / ties.usual_coupling();
        let (lo, hi) = (usable(ties.coupling().0), usable(ties.coupling().1));
        Self::new(
            lo,
            hi,
            (ties.coupling().0 == 0.0).then(|| (hi / COUPLING_SPAN).min(COUPLING_FLOOR)),
        )
    }

    /// Where `lo` stands for 0, the even spacing begins at a `floor` above it.
    fn new(lo: f64, hi: f64, floor: Option<f64>) -> Self {
        let floor = floor.map_or(lo, |floor| floor.max(lo));
        Self { ends: (floor, hi), zero: (lo < floor).then_some(lo) }
    }

    pub(super) fn rungs(&self, count: usize) -> Vec<f64> {
        let zero = self.zero.filter(|_| count > 1);
        zero.into_iter()
            .chain(ladder(self.ends.0, self.ends.1, count - usize::from(zero.is_some())))
            .collect()
    }
}

/// Rungs evenly spaced in log γ. If γ = 1 lies inside, the nearest inner rung moves there.
fn ladder(lo: f64, hi: f64, rungs: usize) -> Vec<f64> {
    if rungs == 1 {
        return vec![1f64.clamp(lo, hi)];
    }
    let steps = (rungs - 1) as f64;
    let mut ladder: Vec<f64> =
        (0..rungs).map(|rung| lo * libm::pow(hi / lo, rung as f64 / steps)).collect();
    ladder[rungs - 1] = hi;
    if lo < 1.0 && 1.0 < hi && rungs > 2 {
        let nearest = libm::round(steps * libm::log(1.0 / lo) / libm::log(hi / lo)) as usize;
        ladder[nearest.clamp(1, rungs - 2)] = 1.0;
    }
    ladder
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_ladder_is_even_in_log_gamma_and_holds_1() {
        for (rung, resolution) in (0..).zip(ladder(0.1, 100.0, 31)) {
            assert!((resolution.log10() - (f64::from(rung) / 10.0 - 1.0)).abs() < 1e-12);
        }
        let uneven = ladder(0.3, 7.0, 6);
        assert!(uneven.is_sorted() && uneven.contains(&1.0));
        assert_eq!((uneven[0], uneven[5]), (0.3, 7.0));
        assert_eq!(ladder(2.0, 9.0, 1), [2.0]);
    }
}
