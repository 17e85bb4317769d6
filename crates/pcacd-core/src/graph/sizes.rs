//! What a community's size counts, and the limits on it.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::Partition;

/// The nodes' weights add up to about two to this power, as whole numbers.
const BITS: i32 = 58;

/// Both ends are allowed, and count in the whole numbers of [`Sizes`]. The default allows any size.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct SizeLimits {
    pub(crate) min: i64,
    pub(crate) max: i64,
}

impl Default for SizeLimits {
    fn default() -> Self {
        Self { min: 1, max: i64::MAX / 4 }
    }
}

/// The sum of each of so many `groups`, from `terms` of 0 or more that each follow their group. What rounding drops is
/// carried along, so that ten tenths make one.
pub fn totals(groups: usize, terms: impl Iterator<Item = (u32, f64)>) -> Vec<f64> {
    let mut sums = vec![(0.0, 0.0); groups];
    for (group, term) in terms {
        let (sum, lost) = &mut sums[group as usize];
        let next = *sum + term;
        *lost += if *sum >= term { (*sum - next) + term } else { (term - next) + *sum };
        *sum = next;
    }
    sums.into_iter().map(|(sum, lost)| sum + lost).collect()
}

/// The default counts nodes, and allows any number.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Sizes {
    ends: [Option<usize>; 2],
    /// By node, or empty if each counts 1.
    weights: Arc<[f64]>,
    /// The power of two that makes whole numbers of them, whose sums are exact in any order.
    exponent: i32,
    /// By how much such a sum may be off.
    slack: i64,
}

impl Sizes {
    /// An end that is `None` is open. Any `weights` are 0 or more, with a finite sum above 0.
    pub fn new([min, max]: [Option<usize>; 2], weights: Vec<f64>) -> Self {
        let mut own = Self {
            ends: [min.filter(|&min| min > 1 || !weights.is_empty()), max],
            weights: weights.into(),
            ..Self::default()
        };
        if own.has_weights() {
            own.exponent = BITS - libm::ilogb(own.weights.iter().sum());
            let half = if own.are_whole() { own.scaled(0.5) } else { i64::MAX };
            own.slack = half.min(own.weights.len() as i64);
        }
        own
    }

    /// Whether they rule out no size.
    pub fn are_open(&self) -> bool {
        self.ends == [None; 2]
    }

    /// The least and the most, unless it is open.
    pub fn ends(&self) -> [Option<usize>; 2] {
        self.ends
    }

    /// Whether they count weights in place of nodes.
    pub fn has_weights(&self) -> bool {
        !self.weights.is_empty()
    }

    /// Whether each is a whole number.
    pub fn are_whole(&self) -> bool {
        self.weights.iter().all(|weight| weight.fract() == 0.0)
    }

    /// A hash of the weights, if there are any. Checkpoints hold it, so it never changes.
    pub fn fingerprint(&self) -> Option<u64> {
        let bytes = || Vec::from_iter(self.weights.iter().flat_map(|own| own.to_le_bytes()));
        self.has_weights().then(|| xxhash_rust::xxh3::xxh3_64(&bytes()))
    }

    /// What a node counts for.
    pub fn of(&self, node: usize) -> f64 {
        self.weights.get(node).copied().unwrap_or(1.0)
    }

    /// The first node that counts for most.
    pub fn heaviest(&self) -> usize {
        (0..self.weights.len())
            .fold(0, |best, node| if self.of(node) > self.of(best) { node } else { best })
    }

    /// Each community's size.
    pub fn of_each(&self, partition: &Partition) -> Vec<f64> {
        let labels = partition.labels().iter().enumerate();
        totals(partition.communities(), labels.map(|(node, &label)| (label, self.of(node))))
    }

    fn scaled(&self, size: f64) -> i64 {
        (libm::round(libm::scalbn(size, self.exponent)) as i64).min(SizeLimits::default().max)
    }

    /// [`of`](Self::of) as a whole number.
    pub(crate) fn whole(&self, node: usize) -> i64 {
        self.weights.get(node).map_or(1, |&weight| self.scaled(weight))
    }

    /// The most that whole numbers add up to within this `size`.
    pub(crate) fn up_to(&self, size: f64) -> i64 {
        // The size itself may have been rounded.
        let size =
            if size.fract() == 0.0 || !self.has_weights() { size } else { size * (1.0 + 1e-12) };
        self.scaled(if self.has_weights() { size } else { size.floor() }) + self.slack
    }

    /// Whether a `size` is at most the `most`, but for rounding.
    pub fn fits(&self, size: f64, most: f64) -> bool {
        size <= most * (1.0 + if self.has_weights() { 2e-12 } else { 0.0 })
    }

    pub(crate) fn limits(&self) -> SizeLimits {
        let ([min, max], open) = (self.ends, SizeLimits::default());
        SizeLimits {
            min: min.map_or(open.min, |min| (self.scaled(min as f64) - self.slack).max(1)),
            max: max.map_or(open.max, |max| self.up_to(max as f64)),
        }
    }

    /// Whether some number of communities within the limits could add up to this `size`.
    pub fn can_hold(&self, size: f64) -> bool {
        let [min, max] = self.ends.map(|end| end.map(|own| own as f64));
        let fewest = max.map_or(1.0, |max| (size / max * (1.0 - 1e-12)).ceil());
        self.fits(fewest * min.unwrap_or(0.0), size)
    }

    /// The communities of a `partition` that are too small, though their component is not.
    pub fn scraps(&self, partition: &Partition, components: &Partition) -> usize {
        let least = self.ends[0].unwrap_or(0) as f64;
        let [are_small, is_small] = [partition, components].map(|own| {
            Vec::from_iter(self.of_each(own).into_iter().map(|size| !self.fits(least, size)))
        });
        let mut is_scrap = vec![false; partition.communities()];
        for (&own, &component) in partition.labels().iter().zip(components.labels()) {
            is_scrap[own as usize] |= are_small[own as usize] && !is_small[component as usize];
        }
        is_scrap.into_iter().filter(|&is| is).count()
    }
}
