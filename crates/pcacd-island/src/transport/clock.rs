//! The critical path: how long a run would take if each island had a core of its own and messages
//! took no time. It only watches: nothing that an island does depends on it.

use std::cell::Cell;
use std::time::Duration;

use cpu_time::ThreadTime;

/// The time that a thread has taken.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Spent {
    /// Its CPU time, and what it has waited for helpers or for memory.
    pub(crate) path: Duration,
    /// Its CPU time and its helpers'.
    pub(crate) computing: Duration,
}

thread_local! {
    static CHARGED: Cell<Spent> = Cell::default();
}

/// Adds to this thread's time.
pub(crate) fn charge(more: Spent) {
    let Spent { path, computing } = CHARGED.get();
    CHARGED.set(Spent { path: path + more.path, computing: computing + more.computing });
}

impl Spent {
    fn so_far() -> Self {
        let cpu = ThreadTime::try_now().map_or(Duration::ZERO, |time| time.as_duration());
        let Self { path, computing } = CHARGED.get();
        Self { path: path + cpu, computing: computing + cpu }
    }

    fn since(start: Self) -> Self {
        let Self { path, computing } = Self::so_far();
        Self {
            path: path.saturating_sub(start.path),
            computing: computing.saturating_sub(start.computing),
        }
    }

    pub(crate) fn on(work: impl FnOnce()) -> Self {
        let start = Self::so_far();
        work();
        Self::since(start)
    }
}

/// Runs with its thread's time, and jumps ahead when the island needs something that another
/// made later. Use it on one thread.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct PathClock {
    start: Spent,
    /// The time on the path that this thread did not spend.
    skipped: Duration,
}

impl PathClock {
    pub(crate) fn starting_at(time: Duration) -> Self {
        Self { start: Spent::so_far(), skipped: time }
    }

    pub(crate) fn computing(&self) -> Duration {
        Spent::since(self.start).computing
    }

    pub(crate) fn now(&self) -> Duration {
        self.skipped + Spent::since(self.start).path
    }

    pub(crate) fn catch_up(&mut self, time: Duration) {
        self.skipped += time.saturating_sub(self.now());
    }
}
