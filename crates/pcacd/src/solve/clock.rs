//! The wall time of a run, by stage.

use std::time::{Duration, Instant};

/// Each moment belongs to exactly one stage, so their times add up to the run's.
pub(super) struct Clock {
    /// When the time limit began to count.
    started: Instant,
    last_end: Instant,
    stages: Vec<(String, f64)>,
}

impl Clock {
    pub(super) fn start() -> Self {
        let now = Instant::now();
        Self { started: now, last_end: now, stages: Vec::new() }
    }

    /// Makes the time limit count from now.
    pub(super) fn restart(&mut self) {
        self.started = Instant::now();
    }

    pub(super) fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    /// What is left of a `limit`, if there is one.
    pub(super) fn left(&self, limit: Option<Duration>) -> Option<Duration> {
        limit.map(|limit| limit.saturating_sub(self.elapsed()))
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
