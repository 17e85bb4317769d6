//! The critical path: how long a run would take if each island had a core of its own and messages
//! took no time. It only watches: nothing that an island does depends on it.

use std::cell::Cell;
use std::time::Duration;

use cpu_time::ThreadTime;

/// The time that a thread has taken.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Spent {
    /// Its CPU time and its waits for memory, with each shared loop at its [`span`].
    pub(crate) path: Duration,
    /// Its CPU time and its helpers'.
    pub(crate) computing: Duration,
}

thread_local! {
    static CHARGED: Cell<Spent> = Cell::default();
    /// The time that this thread spent in shared loops, whose spans are charged in its place.
    static REFUNDED: Cell<Duration> = Cell::default();
}

/// Adds to this thread's time.
pub(crate) fn charge(more: Spent) {
    let Spent { path, computing } = CHARGED.get();
    CHARGED.set(Spent { path: path + more.path, computing: computing + more.computing });
}

/// Takes a `time` off this thread's path.
pub(crate) fn refund(time: Duration) {
    REFUNDED.set(REFUNDED.get() + time);
}

/// How long a loop takes on this number of `threads` that each have a core. The next item goes to the first that is
/// free, and the results are taken one at a time, in order.
pub(crate) fn span(threads: usize, costs: impl Iterator<Item = [Duration; 2]>) -> Duration {
    let (mut free, mut taken) = (vec![Duration::ZERO; threads], Duration::ZERO);
    for [work, take] in costs {
        let first = free.iter_mut().min().expect("the loop's own thread is among them");
        taken = taken.max(*first + work) + take;
        *first += work + take;
    }
    taken
}

impl Spent {
    pub(crate) fn so_far() -> Self {
        let cpu = ThreadTime::try_now().map_or(Duration::ZERO, |time| time.as_duration());
        let Self { path, computing } = CHARGED.get();
        Self { path: (path + cpu).saturating_sub(REFUNDED.get()), computing: computing + cpu }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_loop_lasts_as_long_as_its_shares_its_longest_item_or_its_serial_part() {
        let seconds = |threads, costs: &[[u64; 2]]| {
            span(threads, costs.iter().map(|cost| cost.map(Duration::from_secs))).as_secs()
        };
        assert_eq!([1, 2, 3, 8].map(|threads| seconds(threads, &[[5, 0]; 6])), [30, 15, 10, 5]);
        assert_eq!(seconds(2, &[[9, 0], [1, 0], [1, 0], [1, 0]]), 9);
        assert_eq!([1, 8].map(|threads| seconds(threads, &[[1, 2]; 8])), [24, 17]);
    }
}
