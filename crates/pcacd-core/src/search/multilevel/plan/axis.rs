//! What changes from rung to rung: the resolution, in time the coupling, or for zones the tolerance.
//!
//! At a coupling ω the best partition has the highest Q(γ) − ω · switches / m. That is a line in ω, as Q(γ)
//! is one in γ, so the population holds *lines* and needs to know no difference. The line of zones is the
//! share of the weight inside them and their overload.

use serde::{Deserialize, Serialize};

use crate::kernel::{Level, Weight};
use crate::{Graph, Measure, Objectives, Partition, Reduction, SettingError, Solution, Ties};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Axis {
    Resolution,
    /// The rungs count in usual couplings, and all have this resolution.
    Coupling {
        resolution: f64,
    },
    /// The rungs are overloads of so many zones, which share this load. The level's weights count in this unit.
    Balance {
        count: usize,
        total: Weight,
        unit: f64,
    },
}

impl Axis {
    pub(super) fn of(graph: &Graph, range: Option<(f64, f64)>) -> Result<Self, SettingError> {
        if !graph.ties().is_some_and(Ties::is_sweep) {
            return Ok(Self::Resolution);
        }
        let (lo, hi) = range.unwrap_or((1.0, 1.0));
        let allowed = "one number on a front over the coupling";
        SettingError::unless(lo == hi, "resolution", allowed, format_args!("{lo}:{hi}"))?;
        Ok(Self::Coupling { resolution: lo })
    }

    /// The one that all rungs share, if they are couplings.
    pub(crate) fn resolution(self) -> Option<f64> {
        match self {
            Self::Resolution | Self::Balance { .. } => None,
            Self::Coupling { resolution } => Some(resolution),
        }
    }

    pub(crate) fn measures(self) -> [Measure; 2] {
        match self {
            Self::Resolution => [Measure::Intra, Measure::Inter],
            Self::Coupling { .. } => [Measure::Modularity, Measure::Change],
            Self::Balance { .. } => [Measure::Cut, Measure::Overload],
        }
    }

    /// The modularity of a partition with this `line`. Zones are not rated by it.
    pub(crate) fn modularity(self, reduction: &Reduction, line: Objectives) -> f64 {
        match self {
            Self::Resolution => reduction.in_whole(line).modularity(),
            Self::Coupling { .. } => line.intra,
            Self::Balance { .. } => f64::NEG_INFINITY,
        }
    }

    /// Of a zone with this `load`, among a `count` that share the `total`.
    pub(crate) fn overload(load: Weight, count: usize, total: Weight) -> f64 {
        load as f64 * count as f64 / total as f64 - 1.0
    }

    /// The resolution, and the ties whose coupling changes.
    pub(super) fn sweep(self, reduction: &Reduction) -> Option<(f64, &Ties)> {
        self.resolution().zip(reduction.ties.as_deref())
    }

    /// The graph of a rung, where each has its own.
    pub(crate) fn level(self, reduction: &Reduction, rung: f64) -> Option<Level> {
        let (_, ties) = self.sweep(reduction)?;
        Some(reduction.coupled(ties, rung * ties.usual_coupling()))
    }

    /// The line of a `partition` that has these `objectives` on the level. It is asked for only along couplings.
    pub(crate) fn line(
        self,
        reduction: &Reduction,
        objectives: Objectives,
        partition: impl FnOnce() -> Partition,
    ) -> Objectives {
        let Some((resolution, ties)) = self.sweep(reduction) else { return objectives };
        let (partition, cost) = (partition(), ties.usual_coupling() / ties.total_weight());
        Objectives {
            intra: ties.own_objectives(&partition).quality(resolution),
            inter: cost * ties.switches(&partition) as f64,
        }
    }

    /// The values of the [`measures`](Self::measures) of a solution that has this line and this cut on the level.
    pub(crate) fn values(
        self,
        reduction: &Reduction,
        solution: &Solution,
        (line, cut): (Objectives, Weight),
    ) -> [f64; 2] {
        match (self, self.sweep(reduction)) {
            (Self::Balance { unit, .. }, _) => [(cut / 2) as f64 * unit, line.inter],
            (_, Some((resolution, ties))) => {
                [solution.objectives.quality(resolution), ties.change(&solution.partition)]
            }
            (_, None) => solution.values,
        }
    }
}
