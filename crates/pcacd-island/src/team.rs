//! The threads of one process. While an island waits, or has no memory for a child, its core helps with the
//! loops of the others.
//!
//! Islands keep threads of their own, since they block. The helpers are a rayon pool, and a count of the idle
//! cores keeps the two together from running more threads than there are islands.

use std::cell::RefCell;
use std::sync::atomic::{AtomicIsize, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};
use std::{env, thread};

use pcacd_core::parallel::{self, Cost, Helpers};
use rayon_core::{ThreadPool, ThreadPoolBuilder, Yield};

use crate::finally::Finally;
use crate::transport::clock::{self, Spent};
use crate::transport::neighbours;
use crate::transport::post::lock;

/// Waking a thread can take a tenth of a short loop, so one that waits stays awake for this long.
const LINGER: Duration = Duration::from_micros(500);

/// The cores of one process, for a stretch of work.
#[derive(Debug)]
pub struct Team {
    cores: usize,
    /// The cores less the threads that are at work.
    spare: AtomicIsize,
    /// Started by the first loop that is worth sharing. Without it, each loop runs on its own thread.
    pool: OnceLock<Option<ThreadPool>>,
    /// How many more threads have the memory to work. Helpers that found it at the same time can overdraw it.
    room: Mutex<isize>,
    vacancy: Condvar,
}

thread_local! {
    static TEAM: RefCell<Option<Arc<Team>>> = const { RefCell::new(None) };
}

impl Team {
    /// Does `work` with the cores of this number of `threads`, of which `at_once` have an island's memory.
    pub fn run<T>(threads: usize, at_once: usize, work: impl FnOnce() -> T) -> T {
        let named = env::var("RAYON_NUM_THREADS").ok().and_then(|count| count.parse().ok());
        let host = || thread::available_parallelism().map_or(1, usize::from);
        let cores = if threads > 1 {
            threads.min(named.filter(|&own| own > 0).unwrap_or_else(host))
        } else {
            1
        };
        Arc::new(Self::new(cores, at_once)).employ(work)
    }

    /// Does `work` for which the other `ranks` wait, with the cores of all those on this host. Each has this number
    /// of `threads`.
    pub fn lead<T>((ranks, threads): (usize, usize), work: impl FnOnce() -> T) -> T {
        neighbours::with_their_cores(ranks, |here| Self::run(here * threads, 1, work))
    }

    fn new(cores: usize, at_once: usize) -> Self {
        let (spare, room) = (AtomicIsize::new(cores as isize), Mutex::new(at_once.max(1) as isize));
        Self { cores, spare, pool: OnceLock::new(), room, vacancy: Condvar::new() }
    }

    /// The one that this thread works in.
    pub(crate) fn current() -> Option<Arc<Self>> {
        TEAM.with_borrow(Option::clone)
    }

    /// Does `work` on this thread as one of the team.
    fn employ<T>(self: Arc<Self>, work: impl FnOnce() -> T) -> T {
        self.hire(work)()
    }

    /// The same for a thread that is yet to start. Its core is taken at once, or a loop would claim it meanwhile.
    pub(crate) fn hire<T>(self: Arc<Self>, work: impl FnOnce() -> T) -> impl FnOnce() -> T {
        let team = self.clone();
        self.spare.fetch_sub(1, Relaxed);
        let busy = Finally(move || _ = team.spare.fetch_add(1, Relaxed));
        move || {
            let _busy = busy;
            self.install(work)
        }
    }

    fn install<T>(self: Arc<Self>, work: impl FnOnce() -> T) -> T {
        let mut earlier = TEAM.replace(Some(self.clone()));
        let _restore = Finally(|| TEAM.set(earlier.take()));
        parallel::with_helpers(self, work)
    }

    /// Changes the number of spare cores, until the result is dropped.
    fn count(&self, change: isize) -> impl Drop {
        self.spare.fetch_add(change, Relaxed);
        Finally(move || _ = self.spare.fetch_sub(change, Relaxed))
    }

    /// Leaves this thread's core to the others while it does nothing but `wait`.
    pub(crate) fn while_idle<T>(wait: impl FnOnce() -> T) -> T {
        let team = Self::current();
        let _idle = team.as_ref().map(|team| team.count(1));
        wait()
    }

    /// Takes at `most` spare cores, and gives their number.
    fn claim(&self, most: usize) -> usize {
        let share = |spare: isize| spare.clamp(0, most as isize);
        let earlier = self.spare.fetch_update(Relaxed, Relaxed, |spare| Some(spare - share(spare)));
        earlier.map_or(0, share) as usize
    }
}

/// Waits without sleeping until it `is_over`, or [`LINGER`] has passed. Any other thread may have the core meanwhile.
fn linger(is_over: impl Fn() -> bool) {
    let since = Instant::now();
    while !is_over() && since.elapsed() < LINGER {
        thread::yield_now();
    }
}

impl Helpers for Team {
    fn spare(&self) -> usize {
        self.spare.load(Relaxed).max(0) as usize
    }

    fn enlist(self: Arc<Self>, items: &[Cost], work: &(dyn Fn(usize) + Sync)) {
        let start = || {
            let builder = ThreadPoolBuilder::new().thread_name(|place| format!("helper {place}"));
            builder.num_threads(self.cores).build().ok()
        };
        let Some(pool) = self.pool.get_or_init(start) else { return work(0) };
        let (helped, mut idle, count) = (Mutex::new(Vec::new()), None, self.claim(items.len() - 1));
        let own = pool.in_place_scope(|scope| {
            for helper in 1..=count {
                let (team, helped) = (&self, &helped);
                scope.spawn(move |_| {
                    let _done = Finally(|| _ = team.spare.fetch_add(1, Relaxed));
                    let spent = Spent::on(|| team.clone().install(|| work(helper)));
                    lock(helped).push(spent);
                    // The next loop often follows at once.
                    rayon_core::spawn(|| {
                        linger(|| rayon_core::yield_now() == Some(Yield::Executed))
                    });
                });
            }
            let own = Spent::on(|| work(0));
            idle = Some(self.count(1));
            clock::refund(Spent::on(|| linger(|| lock(&helped).len() == count)).path);
            own
        });
        drop(idle);
        let helped = lock(&helped);
        let computing: Duration = helped.iter().map(|spent| spent.computing).sum();
        // Loops inside the items cannot all have had the same spare cores.
        let least = (own.computing + computing) / self.cores as u32;
        let path = clock::span(1 + helped.len(), items.iter().map(|cost| *lock(cost))).max(least);
        clock::charge(Spent { path, computing });
        clock::refund(own.path);
    }

    fn path(&self) -> Duration {
        Spent::so_far().path
    }

    fn room(&self) -> usize {
        (*lock(&self.room)).max(0) as usize
    }

    fn with_room(&self, work: &mut dyn FnMut()) {
        let pool = self.pool.get().and_then(Option::as_ref);
        let is_helper = pool.is_some_and(|pool| pool.current_thread_index().is_some());
        let mut room = lock(&self.room);
        if *room <= 0 && !is_helper {
            let (since, _idle) = (Instant::now(), self.count(1));
            room = self
                .vacancy
                .wait_while(room, |room| *room <= 0)
                .unwrap_or_else(PoisonError::into_inner);
            clock::charge(Spent { path: since.elapsed(), computing: Duration::ZERO });
        }
        *room -= 1;
        drop(room);
        let _leave = Finally(|| {
            *lock(&self.room) += 1;
            self.vacancy.notify_one();
        });
        work();
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;
    use std::sync::atomic::AtomicUsize;

    use super::*;

    fn of_three(at_once: usize) -> Arc<Team> {
        Arc::new(Team::new(3, at_once))
    }

    /// The threads that share a loop, which all wait for each other if they are as `expected`.
    fn threads_in_a_loop(expected: usize) -> usize {
        let (all, count) = (Barrier::new(expected), AtomicUsize::new(0));
        Team::current().unwrap().enlist(&<[Cost; 9]>::default(), &|_| {
            if count.fetch_add(1, Relaxed) < expected {
                all.wait();
            }
        });
        count.into_inner()
    }

    #[test]
    fn a_loop_gets_the_cores_that_no_island_uses() {
        let team = of_three(3);
        team.clone().employ(|| {
            assert_eq!(threads_in_a_loop(3), 3);
            let other = team.count(-1);
            assert_eq!((threads_in_a_loop(2), Team::while_idle(|| team.spare())), (2, 2));
            drop(other);
        });
        assert!(team.spare() == 3 && Team::current().is_none());
    }

    #[test]
    fn a_core_is_taken_before_its_thread_starts_and_freed_if_that_never_does() {
        let team = of_three(3);
        let [one, other] = [(); 2].map(|()| team.clone().hire(|| team.spare()));
        assert_eq!(one(), 1);
        drop(other);
        assert_eq!(team.spare(), 3);
    }

    #[test]
    fn an_island_without_memory_waits_and_lends_its_core() {
        let (team, entered) = (of_three(1), AtomicUsize::new(0));
        thread::scope(|scope| {
            team.clone().employ(|| {
                parallel::with_room(|| {
                    let enter = || parallel::with_room(|| entered.fetch_add(1, Relaxed));
                    let has_come = Arc::new(Barrier::new(2));
                    let (own, signal) = (team.clone(), has_come.clone());
                    scope.spawn(move || own.employ(|| (signal.wait(), enter())));
                    has_come.wait();
                    while team.spare() < 2 {
                        thread::yield_now();
                    }
                    assert_eq!(entered.load(Relaxed), 0);
                })
            })
        });
        assert_eq!(entered.into_inner(), 1);
    }

    #[test]
    fn a_helper_does_not_wait_for_memory_that_is_taken() {
        let (team, entered) = (of_three(1), AtomicUsize::new(0));
        let enter = |thread| {
            _ = (thread > 0).then(|| parallel::with_room(|| entered.fetch_add(1, Relaxed)))
        };
        team.clone().employ(|| {
            parallel::with_room(|| team.clone().enlist(&<[Cost; 3]>::default(), &enter))
        });
        assert_eq!((entered.into_inner(), team.room()), (2, 1));
    }

    #[test]
    fn a_panic_in_a_loop_reaches_its_caller_and_frees_the_cores() {
        let team = of_three(1);
        let work = || parallel::with_room(|| parallel::for_each(0..99, |item| assert!(item < 50)));
        let caught =
            std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| team.clone().employ(work)));
        assert!(caught.is_err() && team.spare() == 3 && *lock(&team.room) == 1);
    }
}
