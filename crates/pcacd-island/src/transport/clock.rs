//! The critical path: how long a run would take if each island had a core of its own and messages
//! took no time.

use std::time::Duration;

use cpu_time::ThreadTime;

/// Runs with its thread's CPU time, and jumps ahead when the island needs something that another
/// made later. Use it on one thread.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct PathClock {
    cpu_at_start: Duration,
    /// The time on the path that this thread did not spend computing.
    skipped: Duration,
}

fn cpu() -> Duration {
    ThreadTime::try_now().map_or(Duration::ZERO, |time| time.as_duration())
}

impl PathClock {
    pub(crate) fn starting_at(time: Duration) -> Self {
        Self { cpu_at_start: cpu(), skipped: time }
    }

    pub(crate) fn computing(&self) -> Duration {
        cpu().saturating_sub(self.cpu_at_start)
    }

    pub(crate) fn now(&self) -> Duration {
        self.skipped + self.computing()
    }

    pub(crate) fn catch_up(&mut self, time: Duration) {
        self.skipped += time.saturating_sub(self.now());
    }
}
