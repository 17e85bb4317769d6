//! The test against chance: a graph's modularity beside that of copies with their edges rewired.

use serde::{Deserialize, Serialize};

/// The graph's modularity must exceed its copies' mean by this many of their standard deviations.
const DEVIATIONS: f64 = 3.0;

/// It must also exceed that mean by this share of it, since a few copies say little about their spread.
const LEAST_LEAD: f64 = 0.04;

/// What one quick search finds in random graphs with a graph's degrees, and in the graph.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Chance {
    /// The mean modularity of the rewired copies.
    pub modularity: f64,
    /// Their standard deviation; 0 if there is only one.
    pub deviation: f64,
    /// Their number.
    pub samples: usize,
    /// The modularity that the same search finds in the graph itself.
    pub observed: f64,
}

impl Chance {
    /// There is at least one copy.
    pub(crate) fn new(observed: f64, copies: &[f64]) -> Self {
        let samples = copies.len();
        let modularity = copies.iter().sum::<f64>() / samples as f64;
        let squares: f64 =
            copies.iter().map(|value| (value - modularity) * (value - modularity)).sum();
        Self {
            modularity,
            deviation: (squares / (samples - 1).max(1) as f64).sqrt(),
            samples,
            observed,
        }
    }

    /// Whether the graph has more structure than its copies.
    pub fn is_beaten(&self) -> bool {
        // Equal graphs can differ by rounding.
        self.observed - self.modularity
            > (DEVIATIONS * self.deviation).max(LEAST_LEAD * self.modularity).max(1e-9)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lead_must_pass_both_the_spread_and_the_floor() {
        let spread = |observed| Chance::new(observed, &[0.28, 0.30, 0.32]);
        assert!(
            (spread(0.0).modularity - 0.3).abs() < 1e-12
                && (spread(0.0).deviation - 0.02).abs() < 1e-12
        );
        assert!(spread(0.37).is_beaten() && !spread(0.35).is_beaten());
        let tight = |observed| Chance::new(observed, &[0.5, 0.5]).is_beaten();
        assert!(tight(0.53) && !tight(0.51));
        assert!(Chance::new(0.9, &[0.1]).is_beaten() && !Chance::new(0.0, &[0.0]).is_beaten());
    }
}
