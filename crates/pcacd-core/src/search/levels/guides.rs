//! At which scales the levels lie.
//!
//! A partition's scale is the size of the community that the average node is in. Unlike a count of communities,
//! that hardly feels the scraps.

use serde::{Deserialize, Serialize};

use crate::kernel::RESOLUTIONS;
use crate::{Front, Partition};

const USUAL_LEVELS: usize = 5;

/// The first levels on each side are this many times finer or coarser than the chosen solution, and each further
/// one takes a `STRIDE`.
const FIRST_STEP: f64 = 1.8;
const STRIDE: f64 = 2.5;

/// The least ratio between two levels' scales, and that if the user's number cannot be had otherwise.
const GAPS: [f64; 2] = [1.35, 1.02];

/// No level is finer than this scale.
const FINEST: f64 = 2.5;

/// The ratio of resolutions between levels that no front guides.
const GUESSED_STEP: f64 = 3.0;

/// What the user asks of the levels.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Wish {
    /// Their number, before any splitting.
    pub count: Option<usize>,
    /// The most nodes in a community of the finest.
    pub split_until: Option<usize>,
}

fn scale(partition: &Partition) -> f64 {
    let squares: f64 =
        partition.sizes().iter().map(|&size| f64::from(size) * f64::from(size)).sum();
    squares / partition.labels().len() as f64
}

impl Wish {
    fn others(self) -> usize {
        self.count.unwrap_or(USUAL_LEVELS).saturating_sub(1)
    }

    /// The solutions of a `front` that guide the coarser and the finer levels.
    pub(super) fn guides(
        self,
        front: &Front,
        chosen: &Partition,
        components: &Partition,
    ) -> [Vec<usize>; 2] {
        let ids = Vec::from_iter(
            (0..front.solutions().len()).filter(|&id| front.resolutions(id).is_some()),
        );
        let partitions = Vec::from_iter(ids.iter().map(|&id| &front.solutions()[id].partition));
        let place = |scale: &crate::Scale| ids.binary_search(&scale.solution).ok();
        let robust = Vec::from_iter(front.scales().iter().filter_map(place));
        self.pick(&partitions, &robust, chosen, components)
            .map(|own| own.into_iter().map(|at| ids[at]).collect())
    }

    /// The resolutions to try on each side of the chosen solution's. Splitting needs no guess.
    pub(super) fn guesses(self, resolution: f64) -> [Vec<f64>; 2] {
        let finer = match (self.split_until, self.count) {
            (Some(_), _) => 0,
            (_, Some(_)) => self.others(),
            _ => self.others() / 2,
        };
        [(1.0 / GUESSED_STEP, self.others()), (GUESSED_STEP, finer)].map(|(step, count)| {
            let all = std::iter::successors(Some(resolution * step), |last| Some(last * step));
            all.take(count).take_while(|own| RESOLUTIONS.contains(own)).collect()
        })
    }

    /// The places of the `partitions` to take on each side of the `chosen` one, from there outwards. The `robust`
    /// ones come first, and then those nearest to even steps.
    pub(super) fn pick(
        self,
        partitions: &[&Partition],
        robust: &[usize],
        chosen: &Partition,
        components: &Partition,
    ) -> [Vec<usize>; 2] {
        let (scales, centre) =
            (Vec::from_iter(partitions.iter().map(|own| scale(own))), scale(chosen));
        let (whole, mut picked) = (scale(components), Vec::<usize>::new());
        let ratio = |a: f64, b: f64| a.max(b) / a.min(b);
        for gap in GAPS.into_iter().take(1 + usize::from(self.count.is_some())) {
            let is_open = |place: usize, picked: &[usize]| {
                let mut taken = picked.iter().map(|&own| scales[own]).chain([centre, whole]);
                picked.len() < self.others()
                    && scales[place] >= FINEST
                    && taken.all(|other| ratio(other, scales[place]) >= gap)
            };
            for &place in robust.iter().take(self.others().div_ceil(2)) {
                picked.extend(is_open(place, &picked).then_some(place));
            }
            let steps = std::iter::successors(Some(FIRST_STEP), |step| Some(step * STRIDE));
            let wanted =
                steps.take(partitions.len()).flat_map(|step| [centre / step, centre * step]);
            for wanted in wanted {
                let is_met = picked.iter().any(|&own| ratio(scales[own], wanted) < gap);
                let on_its_side = |&place: &usize| (scales[place] < centre) == (wanted < centre);
                let open = (0..scales.len())
                    .filter(on_its_side)
                    .filter(|&place| !is_met && is_open(place, &picked));
                let nearest = open
                    .min_by(|&a, &b| ratio(scales[a], wanted).total_cmp(&ratio(scales[b], wanted)));
                picked.extend(nearest);
            }
        }
        picked.sort_by(|&a, &b| ratio(scales[a], centre).total_cmp(&ratio(scales[b], centre)));
        let (coarser, finer) = picked.into_iter().partition(|&place| scales[place] > centre);
        [coarser, finer]
    }
}
