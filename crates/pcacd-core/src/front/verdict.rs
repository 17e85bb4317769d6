//! What can be said of a network's groups, in one word.

use serde::{Deserialize, Serialize};

use crate::Chance;

/// Whether a network has groups.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Verdict {
    /// There are groups with gaps between them, at some scale.
    Separate,
    /// There is more structure than chance gives, but no gap was found. The communities may be cuts through a
    /// continuum.
    Gradual,
    /// There is no more than the degrees explain.
    Chance,
    /// The trials were skipped or unfinished, or they were passed but too few scales were searched to look for a gap.
    Untested,
}

impl Verdict {
    /// From the test against `chance` and the search for gaps, as far as they were made.
    #[doc(hidden)]
    pub fn new(chance: Option<Chance>, has_gaps: Option<bool>) -> Self {
        match (chance.map(|chance| chance.is_beaten()), has_gaps) {
            (Some(false), _) => Self::Chance,
            (Some(true), Some(true)) => Self::Separate,
            (Some(true), Some(false)) => Self::Gradual,
            _ => Self::Untested,
        }
    }
}
