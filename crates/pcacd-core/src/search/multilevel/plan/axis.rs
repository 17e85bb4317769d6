//! What changes from rung to rung: the resolution, or in time the coupling.
//!
//! At a coupling ω the best partition has the highest Q(γ) − ω · switches / m. That is a line in ω, as Q(γ)
//! is one in γ, so the population holds *lines* and needs to know no difference.

use serde::{Deserialize, Serialize};

use crate::kernel::Level;
use crate::{Graph, Measure, Objectives, Partition, Reduction, SettingError, Solution, Ties};

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Axis {
    Resolution,
    /// The rungs count in usual couplings, and all have this resolution.
    Coupling {
        resolution: f64,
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
            Self::Resolution => None,
            Self::Coupling { resolution } => Some(resolution),
        }
    }

    pub(crate) fn measures(self) -> [Measure; 2] {
        match self {
            Self::Resolution => [Measure::Intra, Measure::Inter],
            Self::Coupling { .. } => [Measure::Modularity, Measure::Change],
        }
    }

    /// The modularity of a partition with this `line`.
    pub(crate) fn modularity(self, reduction: &Reduction, line: Objectives) -> f64 {
        match self {
            Self::Resolution => reduction.in_whole(line).modularity(),
            Self::Coupling { .. } => line.intra,
        }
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

    /// A solution's values of the [`measures`](Self::measures).
    pub(crate) fn values(self, reduction: &Reduction, solution: &Solution) -> [f64; 2] {
        self.sweep(reduction).map_or(solution.values, |(resolution, ties)| {
            [solution.objectives.quality(resolution), ties.change(&solution.partition)]
        })
    }
}
