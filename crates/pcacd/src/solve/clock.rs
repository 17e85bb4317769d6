//! The wall time of a run: what each stage took, and when the next must stop.

use std::time::{Duration, Instant};

use pcacd_island::{Deadline, Interrupt, Stop};

/// After a stop, each stage that the answer needs gets this long. That is ample for a small graph, and all of them
/// together stay well within a second.
pub(super) const GRACE: Duration = Duration::from_millis(150);

/// A run that has lasted longer has more to lose, and gets a share of the excess too.
const LONG_RUN: Duration = Duration::from_secs(120);
const GRACE_SHARE: f64 = 0.05;

/// Each moment belongs to exactly one stage, so their times add up to the run's.
#[derive(Clone)]
pub(super) struct Clock {
    interrupt: Interrupt,
    pub(super) least_grace: Duration,
    /// When the time limit began to count.
    started: Instant,
    last_end: Instant,
    stages: Vec<(String, f64)>,
}

impl Clock {
    pub(super) fn start(interrupt: Interrupt) -> Self {
        let now = Instant::now();
        Self { interrupt, least_grace: GRACE, started: now, last_end: now, stages: Vec::new() }
    }

    /// Makes the time limit count from now.
    pub(super) fn restart(&mut self) {
        self.started = Instant::now();
    }

    /// Goes forward to rank 0's time, if it is behind.
    pub(super) fn catch_up(&mut self, elapsed: Duration) {
        self.started =
            Instant::now().checked_sub(elapsed).map_or(self.started, |own| own.min(self.started));
    }

    pub(super) fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    /// Due at the interrupt, or when the run has lasted for the `limit`.
    pub(super) fn deadline(&self, limit: Option<Duration>) -> Deadline {
        Deadline::new(self.interrupt.clone(), self.left(limit))
    }

    /// What is left of a `limit`, if there is one.
    pub(super) fn left(&self, limit: Option<Duration>) -> Option<Duration> {
        limit.map(|limit| limit.saturating_sub(self.elapsed()))
    }

    /// What a stage that the answer needs gets, if it starts now.
    pub(super) fn grace(&self) -> Duration {
        self.least_grace + self.elapsed().saturating_sub(LONG_RUN).mul_f64(GRACE_SHARE)
    }

    pub(super) fn end_stage(&mut self, name: &str) {
        let now = Instant::now();
        let seconds = (now - std::mem::replace(&mut self.last_end, now)).as_secs_f64();
        tracing::debug!(stage = name, seconds, "done");
        self.stages.push((name.into(), seconds));
    }

    /// The name and the seconds of each stage that has ended.
    pub(super) fn stages(&self) -> &[(String, f64)] {
        &self.stages
    }
}

/// The `stop`, if it ends the whole run. A search's time limit leaves time for the stages after it.
pub(super) fn of_the_run(stop: Stop) -> Option<Stop> {
    (stop > Stop::TimeLimit).then_some(stop)
}
