//! The entry of balanced zones in `result.json`, and how its numbers are spelt for people.

use serde::{Deserialize, Serialize};

use crate::error::{counted, printable, quoted};

/// What was asked of the zones, and whether the chosen ones meet it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ZoneRecord {
    /// The attribute that a load adds up. Without one, it counts nodes.
    pub weights: Option<String>,
    /// The mean load.
    pub mean: f64,
    /// Whether all weights are whole, so that the mean is rounded up before a tolerance is added.
    pub whole: bool,
    /// The greatest tolerance that was asked for.
    pub tolerance: f64,
    /// The load that it allows.
    pub limit: f64,
    /// Whether no zone is above that.
    pub balanced: bool,
    /// Whether each zone is in one piece.
    pub connected: bool,
}

/// A load or a cut for people: whole, or with six digits.
#[doc(hidden)]
pub fn figure(value: f64) -> String {
    match value.abs() {
        size if value.fract() == 0.0 && size < 1e15 => value.to_string(),
        1e-4..1e15 => rounded(value, (5.0 - value.abs().log10().floor()).max(1.0) as usize),
        _ => format!("{value:.5e}"),
    }
}

/// A share in percent.
#[doc(hidden)]
pub fn percent(share: f64) -> String {
    rounded(100.0 * share, 2) + "%"
}

fn rounded(value: f64, decimals: usize) -> String {
    let text = format!("{value:.decimals$}");
    let text = text.trim_end_matches('0').trim_end_matches('.');
    if text == "-0" { "0" } else { text }.into()
}

impl ZoneRecord {
    /// A `load`, with what it counts.
    #[doc(hidden)]
    pub fn spell(&self, load: f64) -> String {
        match &self.weights {
            Some(name) => format!("{} of {}", figure(load), printable(&quoted(name))),
            None => counted(load as usize, "node"),
        }
    }
}
