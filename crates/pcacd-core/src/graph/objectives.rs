//! The two terms of modularity. The plain null model lives here, and the others in `strata`.

use serde::{Deserialize, Serialize};

/// The two terms of a partition's modularity.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Objectives {
    /// The share of the weight that lies inside communities. Higher is better.
    pub intra: f64,
    /// The share expected by chance: in a plain graph, the sum of (community degree / 2m)². Lower is better.
    pub inter: f64,
}

impl Objectives {
    /// `cut` counts each edge between communities at both its ends.
    pub(crate) fn from_sums(cut: f64, volumes: impl Iterator<Item = f64>, volume: f64) -> Self {
        Self::from_squares(cut, volumes.map(|v| v * v).sum(), volume)
    }

    pub(crate) fn from_squares(cut: f64, squares: f64, volume: f64) -> Self {
        Self { intra: (volume - cut) / volume, inter: squares / (volume * volume) }
    }

    /// Newman and Girvan's modularity.
    pub fn modularity(self) -> f64 {
        self.quality(1.0)
    }

    /// Modularity at a resolution: Q(γ) = intra − γ·inter.
    pub fn quality(self, resolution: f64) -> f64 {
        self.intra - resolution * self.inter
    }
}

/// The `weight` or 0, without a branch: whether an edge is cut would often be mispredicted.
#[inline]
pub(crate) fn kept_if(is_kept: bool, weight: f64) -> f64 {
    f64::from_bits(std::hint::select_unpredictable(is_kept, weight.to_bits(), 0))
}

/// Sets `volumes[c]` to the sum of the degrees in community `c`.
pub(crate) fn community_volumes(degrees: &[f64], labels: &[u32], volumes: &mut [f64]) {
    volumes.fill(0.0);
    for (&label, degree) in labels.iter().zip(degrees) {
        volumes[label as usize] += degree;
    }
}

/// The configuration model at one resolution.
#[derive(Clone, Copy)]
pub(crate) struct NullModel {
    /// γ / 2m
    density: f64,
}

impl NullModel {
    pub(crate) fn new(resolution: f64, volume: f64) -> Self {
        Self { density: resolution / volume }
    }

    /// m times the rise in Q(γ) when a lone node of `degree` joins a community of `volume`. `link` is the
    /// weight of the edges between them.
    #[inline]
    pub(crate) fn gain(self, link: f64, degree: f64, volume: f64) -> f64 {
        link - self.expected(degree, volume)
    }

    /// The product of two volumes that cancels this `gain`.
    #[inline]
    pub(crate) fn masses_for(self, gain: f64) -> f64 {
        gain / self.density
    }

    /// γ times the weight that chance puts between two disjoint sets of nodes of these volumes.
    #[inline]
    pub(crate) fn expected(self, first: f64, second: f64) -> f64 {
        self.density * first * second
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::Partition;
    use crate::testing::{config, labelled_sample};

    proptest! {
        #![proptest_config(config())]

        #[test]
        fn objectives_match_the_sum_over_pairs(
            (sample, labels) in labelled_sample(),
            scale in prop::sample::select(vec![1.0, 1e-300, 1e300]),
        ) {
            let expected = sample.objectives(&labels);
            let mut scaled = sample.clone();
            scaled.weights.iter_mut().for_each(|weight| *weight *= scale);
            let found = Objectives::of(&scaled.graph(), &Partition::new(&labels));
            prop_assert!((found.intra - expected.intra).abs() < 1e-12);
            prop_assert!((found.inter - expected.inter).abs() < 1e-12);
        }

        #[test]
        fn gain_is_the_change_in_quality((sample, mut labels) in labelled_sample(), gamma in 0.1..10.0) {
            let graph = sample.graph();
            let target = labels[0];
            labels[0] = labels.len() as u32;
            let before = sample.objectives(&labels).quality(gamma);
            let mut volumes = vec![0.0; labels.len() + 1];
            community_volumes(graph.degrees(), &labels, &mut volumes);
            let mut link = 0.0;
            graph.for_each_arc(0, |to, w| link += w * f64::from(labels[to as usize] == target));
            let null = NullModel::new(gamma, graph.volume());
            let gain = null.gain(link, graph.degrees()[0], volumes[target as usize]);
            labels[0] = target;
            let after = sample.objectives(&labels).quality(gamma);
            prop_assert!((after - before - 2.0 * gain / graph.volume()).abs() < 1e-12);
        }
    }
}
