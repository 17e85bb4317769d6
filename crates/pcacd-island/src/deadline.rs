//! When work must stop: at an interrupt, or when its time is up.

use std::time::{Duration, Instant};

use pcacd_core::Halt;

use crate::{Interrupt, Stop};

/// The driver and the algorithm ask the same one, so they never disagree on whether the time is up.
#[derive(Clone, Debug)]
pub struct Deadline {
    interrupt: Interrupt,
    started: Instant,
    time: Option<Duration>,
    /// What has stopped the run already, perhaps on another rank.
    stop: Option<Stop>,
    /// The time for which it is not due, whatever happens.
    grace: Duration,
}

impl Deadline {
    /// The `time` counts from now.
    pub fn new(interrupt: Interrupt, time: Option<Duration>) -> Self {
        Self { interrupt, started: Instant::now(), time, stop: None, grace: Duration::ZERO }
    }

    /// The same for work that follows a `stop`, if there was one. It is not due before the `grace` has passed.
    pub fn after(self, stop: Option<Stop>, grace: Duration) -> Self {
        Self { stop, grace, ..self }
    }

    pub(crate) fn has_time_limit(&self) -> bool {
        self.time.is_some()
    }

    /// Why the work must stop, if it must.
    pub fn reason(&self) -> Option<Stop> {
        let reason = self.interrupt.reason().max(self.stop);
        // Searches ask very often, and reading the clock takes a while.
        if reason.is_none() && self.time.is_none() {
            return None;
        }
        let elapsed = self.started.elapsed();
        let is_late = self.time.is_some_and(|time| elapsed >= time);
        reason.or(is_late.then_some(Stop::TimeLimit)).filter(|_| elapsed >= self.grace)
    }

    /// The same as an algorithm asks it.
    pub fn halt(&self) -> Halt {
        let deadline = self.clone();
        Halt::when(move || deadline.reason().is_some())
    }
}
