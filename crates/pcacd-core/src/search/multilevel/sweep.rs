//! A ladder whose rungs are couplings, at one resolution.
//!
//! At a coupling ω the best partition has the highest Q(γ) − ω · switches / m. That is a line in ω, as Q(γ)
//! is one in γ, so the population needs to know no difference.

use std::sync::Arc;

use super::level::Level;
use super::reduction::Reduction;
use crate::{Objectives, Partition, Solution, Ties};

#[derive(Debug)]
pub(super) struct Sweep {
    pub(super) ties: Arc<Ties>,
    pub(super) resolution: f64,
}

impl Sweep {
    /// The graph of a rung. Rungs count in usual couplings.
    pub(super) fn level(&self, reduction: &Reduction, rung: f64) -> Level {
        reduction.coupled(&self.ties, rung * self.ties.usual_coupling())
    }

    /// The terms whose [`quality`](Objectives::quality) is a partition's worth on any rung.
    pub(super) fn line(&self, partition: &Partition) -> Objectives {
        let cost = self.ties.usual_coupling() / self.ties.total_weight();
        Objectives {
            intra: self.ties.own_objectives(partition).quality(self.resolution),
            inter: cost * self.ties.switches(partition) as f64,
        }
    }

    /// A solution's modularity at the resolution, and its change.
    pub(super) fn values(&self, solution: &Solution) -> [f64; 2] {
        [solution.objectives.quality(self.resolution), self.ties.change(&solution.partition)]
    }
}
