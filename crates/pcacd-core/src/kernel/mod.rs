//! The multilevel operators on any kind of network: move, refine, contract and recombine.
//!
//! The kernel has no policy. It knows nothing of generations, efforts or what makes a graph large: its
//! caller gives it a [`Level`], a resolution, a random stream and a [`Tuning`].

mod cells;
mod coarsener;
mod count;
mod expectation;
mod fusion;
mod haste;
mod kinds;
mod leiden;
mod level;
mod limits;
pub(crate) mod links;
mod masses;
mod mover;
mod mutation;
mod parts;
mod pins;
mod recombination;
mod reduction;
mod scraps;
mod shuffle;
mod strangers;
mod survey;
mod volumes;
mod weight;
mod zones;

use std::ops::RangeInclusive;

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;
use serde::{Deserialize, Serialize};

pub(crate) use self::coarsener::{Coarsener, Contraction};
pub(crate) use self::kinds::usable_coupling;
pub(crate) use self::level::Level;
use self::mover::Mover;
pub(crate) use self::parts::Parts;
pub use self::reduction::Reduction;
pub use self::survey::Survey;
pub(crate) use self::weight::{Weight, quantiser};
pub(crate) use self::zones::{Goal, ZoneStep};
use crate::{Halt, Objectives};

/// The resolutions at which a gain can still be told from its rounding.
pub const RESOLUTIONS: RangeInclusive<f64> = 1e-9..=1e9;

/// The nodes that are visited before the halt is asked again.
const HALT_EVERY: usize = 1 << 14;

/// How much trouble the operators take.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Tuning {
    /// No further round of moves starts on a level once they have cost this many visits of all its nodes.
    /// A graph without communities goes on for very many.
    pub(crate) sweeps: f64,
    /// Whether long sweeps go in rounds, which threads can share. That costs one core a tenth or more, so it is
    /// for work that runs alone.
    pub(crate) in_rounds: bool,
    /// Whether a new partition's first communities are refined before they are contracted. If not, its
    /// second level is several times smaller.
    pub(crate) refines_first: bool,
    /// Whether a new partition is [shaken](leiden::SHAKEN).
    pub(crate) shakes: bool,
    /// A level that is this dense is contracted without refinement.
    pub(crate) unrefined: Option<Density>,
    /// Whether parents are only [fused](Kernel::fuse), which takes less time, unless they have few communities.
    pub(crate) only_fuses: bool,
    /// Below this effective number of communities, a child is also crossed with a new partition.
    pub(crate) few_communities: f64,
    /// How often a recombination recombines its two improved parents again.
    pub(crate) depth: usize,
}

/// A level is dense if it passes both bounds.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Density {
    pub(crate) arcs: usize,
    /// Its mean degree over the graph's.
    pub(crate) degree_ratio: f64,
}

impl Tuning {
    /// Takes no shortcut.
    pub(crate) const FULL: Self = Self {
        sweeps: f64::INFINITY,
        in_rounds: false,
        refines_first: true,
        shakes: false,
        unrefined: None,
        only_fuses: false,
        few_communities: 20.0,
        depth: 2,
    };
}

/// The operators, with their buffers. Each leaves its result *loaded*: the kernel then knows that
/// partition's cut and volumes.
pub(crate) struct Kernel {
    mover: Mover,
    coarsener: Coarsener,
    shifter: zones::Shifter,
    rng: Xoshiro256PlusPlus,
    tuning: Tuning,
    /// Those of the graph.
    nodes: usize,
    mean_degree: f64,
    /// A stack, so that each depth of recursion finds buffers of its own size.
    frames: Vec<leiden::Frame>,
}

impl Kernel {
    /// For `level` and its contractions. Once `halt` is due, the operators end early with a valid partition.
    pub(crate) fn new(level: &Level, halt: Halt) -> Self {
        let mut kernel = Self {
            mover: Mover::new(halt),
            coarsener: Coarsener::default(),
            shifter: zones::Shifter::default(),
            rng: Xoshiro256PlusPlus::seed_from_u64(0),
            tuning: Tuning::FULL,
            nodes: 0,
            mean_degree: 0.0,
            frames: Vec::new(),
        };
        kernel.fit(level);
        kernel
    }

    /// Turns to another `level`, with the buffers that it has.
    pub(crate) fn fit(&mut self, level: &Level) {
        self.mover.fit(level);
        (self.nodes, self.mean_degree) = (level.nodes(), level.mean_degree());
    }

    /// Sets the resolution and the random numbers of the operators to come.
    pub(crate) fn aim(&mut self, resolution: f64, rng: Xoshiro256PlusPlus) {
        (self.mover.resolution, self.rng) = (resolution, rng);
    }

    pub(crate) fn tune(&mut self, tuning: Tuning) {
        (self.tuning, self.mover.sweeps, self.mover.in_rounds) =
            (tuning, tuning.sweeps, tuning.in_rounds);
    }

    /// Takes up any partition, and renumbers it.
    pub(crate) fn load(&mut self, level: &Level, labels: &mut [u32]) {
        self.mover.load(level, labels);
    }

    /// Numbers the loaded communities from 0 in order of appearance, and returns how many there are.
    pub(crate) fn renumber(&mut self, level: &Level, labels: &mut [u32]) -> usize {
        self.mover.renumber_loaded(level, labels)
    }

    /// The weight between the loaded communities, counted at both ends of each edge.
    pub(crate) fn cut(&self) -> Weight {
        self.mover.cut()
    }

    /// The size of the largest loaded community, on a level that has sizes.
    pub(crate) fn largest(&self) -> Weight {
        self.mover.volumes().sizes.iter().copied().max().unwrap_or(0)
    }

    /// The sum of the degrees in each loaded community.
    pub(crate) fn volumes(&self) -> &[Weight] {
        &self.mover.volumes().degrees
    }

    /// Those of the loaded partition, as the level has them: see [`Reduction::in_whole`].
    pub(crate) fn objectives(&self) -> Objectives {
        self.mover.objectives()
    }

    /// In debug builds, panics unless the running cut and volumes are those of `labels`.
    pub(crate) fn check(&self, level: &Level, labels: &[u32]) {
        self.mover.check(level, labels);
    }
}

#[cfg(test)]
mod tests;
#[cfg(test)]
mod tests_of_helpers;
