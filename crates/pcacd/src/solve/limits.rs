//! How a time limit is divided among the stages.

use std::time::Duration;

use pcacd_core::Graph;
use serde::{Deserialize, Serialize};

use crate::options::Options;

/// The share of a limit that is kept for the stages up to the trials, and again for the covers.
const RESERVED_SHARE: f64 = 0.2;

/// No more is kept than those stages could need on a slow core: this much, and more for each node and edge.
const NEEDED: Duration = Duration::from_millis(500);
const NEEDED_EACH: Duration = Duration::from_micros(3);

/// What no stop can cut short takes about this long for each node and edge. It is kept in any case, up to half
/// of the limit.
const UNAVOIDABLE_EACH: Duration = Duration::from_nanos(80);

/// The covers of a whole front can take several times as long as the trials.
const COVERS_COST: u32 = 4;

/// The times from the start of the run at which its stages stop.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Limits {
    pub(super) search: Option<Duration>,
    pub(super) exact: Option<Duration>,
    /// For making the solutions of either search.
    pub(super) solutions: Option<Duration>,
    pub(super) trials: Option<Duration>,
    /// For what the answer cannot do without, and for the covers.
    pub(super) whole: Option<Duration>,
}

impl Limits {
    pub(super) fn new(graph: &Graph, options: &Options) -> Self {
        let Some(whole) = options.time_limit else { return Self::default() };
        let size = (graph.nodes() + graph.edges()) as f64;
        let (needed, unavoidable) =
            (NEEDED + NEEDED_EACH.mul_f64(size), UNAVOIDABLE_EACH.mul_f64(size));
        let reserve = |cost: u32| whole.mul_f64(RESERVED_SHARE).min(cost * needed);
        let trials = whole - reserve(if options.overlap { COVERS_COST } else { 0 });
        let searches = trials.saturating_sub(reserve(1).max(unavoidable.min(whole / 2)));
        Self {
            search: Some(searches / (1 + u32::from(options.exact))),
            exact: Some(searches),
            solutions: Some(searches + (trials - searches) / 2),
            trials: Some(trials),
            whole: Some(whole),
        }
    }
}
