//! A plan as it applies to one algorithm.

use std::time::{Duration, Instant};

use pcacd_core::Algorithm;

use crate::{Deadline, Migration, Plan};

/// The generations that ordered migrants spend on the way, and so how far an island can run ahead
/// of the slowest without waiting.
const LAG: u64 = 2;

/// Inside a generation, checkpoints come no more often than this.
pub const SHORTEST_LEG: Duration = Duration::from_secs(1);

pub(crate) struct Schedule {
    pub(crate) last_generation: Option<u64>,
    pub(crate) until_converged: bool,
    pub(crate) migration: Migration,
    /// 0 in lockstep.
    pub(crate) lag: u64,
    pub(crate) deadline: Deadline,
    leg_started: Instant,
    checkpoint_every: Option<Duration>,
    /// An independent search may drop a generation that is cut short, and would never finish a long one.
    pauses_midway: bool,
}

impl Schedule {
    pub(crate) fn new(algorithm: &impl Algorithm, plan: &Plan, deadline: Deadline) -> Self {
        let open = plan.generations.is_none() && !deadline.has_time_limit();
        let (migration, lag) = match (algorithm.is_lockstep(), algorithm.is_independent()) {
            (true, _) => (Migration::Ordered, 0),
            (_, true) => (Migration::None, LAG),
            _ => (plan.migration, LAG),
        };
        Self {
            last_generation: if open { Some(algorithm.generations()) } else { plan.generations },
            until_converged: open,
            migration,
            lag,
            deadline,
            leg_started: Instant::now(),
            checkpoint_every: plan.checkpoint_every,
            pauses_midway: !algorithm.is_independent(),
        }
    }

    pub(crate) fn is_lockstep(&self) -> bool {
        self.lag == 0
    }

    pub(crate) fn start_leg(&mut self) {
        self.leg_started = Instant::now();
    }

    pub(crate) fn is_checkpoint_due(&self) -> bool {
        self.checkpoint_every.is_some_and(|every| self.leg_started.elapsed() >= every)
    }

    /// Whether it should not wait for the end of the generation.
    pub(crate) fn is_checkpoint_overdue(&self) -> bool {
        self.pauses_midway && self.is_checkpoint_due() && self.leg_started.elapsed() >= SHORTEST_LEG
    }
}
