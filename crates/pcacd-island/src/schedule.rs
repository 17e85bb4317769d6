//! A plan as it applies to one algorithm.

use std::time::{Duration, Instant};

use pcacd_core::Algorithm;

use crate::{Migration, Plan};

/// The generations that ordered migrants spend on the way, and so how far an island can run ahead
/// of the slowest without waiting.
const LAG: u64 = 2;

pub(crate) struct Schedule {
    pub(crate) last_generation: Option<u64>,
    pub(crate) until_converged: bool,
    pub(crate) migration: Migration,
    /// 0 in lockstep.
    pub(crate) lag: u64,
    started: Instant,
    time_limit: Option<Duration>,
}

impl Schedule {
    pub(crate) fn new(algorithm: &impl Algorithm, plan: &Plan, started: Instant) -> Self {
        let open = plan.generations.is_none() && plan.time_limit.is_none();
        let (migration, lag) =
            if algorithm.is_lockstep() { (Migration::Ordered, 0) } else { (plan.migration, LAG) };
        Self {
            last_generation: if open { Some(algorithm.generations()) } else { plan.generations },
            until_converged: open,
            migration,
            lag,
            started,
            time_limit: plan.time_limit,
        }
    }

    pub(crate) fn is_late(&self) -> bool {
        self.time_limit.is_some_and(|limit| self.started.elapsed() >= limit)
    }
}
