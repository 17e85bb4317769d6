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
}

impl Deadline {
    /// The `time` counts from now.
    pub(crate) fn new(interrupt: Interrupt, time: Option<Duration>) -> Self {
        Self { interrupt, started: Instant::now(), time }
    }

    pub(crate) fn has_time_limit(&self) -> bool {
        self.time.is_some()
    }

    /// Why the work must stop, if it must.
    pub fn reason(&self) -> Option<Stop> {
        let is_late = self.time.is_some_and(|time| self.started.elapsed() >= time);
        self.interrupt.reason().or(is_late.then_some(Stop::TimeLimit))
    }

    /// The same as an algorithm asks it.
    pub fn halt(&self) -> Halt {
        let deadline = self.clone();
        Halt::when(move || deadline.reason().is_some())
    }
}
