//! What a run tells its caller, on the way and at the end.

use pcacd_core::Front;
use serde::{Deserialize, Serialize};

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Stop {
    /// It bred the generations asked for.
    Generations,
    /// More generations would have brought little.
    Converged,
    /// Its time ran out.
    TimeLimit,
}

impl Stop {
    /// Whether the other islands must stop too, wherever they are.
    pub(crate) fn halts_everyone(self) -> bool {
        !matches!(self, Self::Generations | Self::Converged)
    }
}

/// Where island 0 stands after a generation.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The generation just bred; 0 is the starting population.
    pub generation: u64,
    /// The last generation that the run may breed, if it has one.
    pub last_generation: Option<u64>,
    /// The highest modularity that island 0 has heard of.
    pub best_modularity: f64,
}

/// The result of a run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The islands' solutions, merged.
    pub front: Front,
    /// The generations after the starting population that every island completed.
    pub generations: u64,
    /// Why the run ended.
    pub stop: Stop,
}
