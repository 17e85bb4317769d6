//! The inboxes of one process's islands, and the state that they share with the MPI pump.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread::Thread;
use std::time::Duration;

use pcacd_core::Message;

use super::letter::{Kind, Letter};
use crate::Team;

/// How long a rank may be silent unless the user says otherwise.
pub const PATIENCE: Duration = Duration::from_secs(120);

#[derive(Debug, Default)]
pub(super) struct Inbox {
    letters: Mutex<VecDeque<Letter>>,
    arrival: Condvar,
}

/// Nothing that can panic is done under these locks.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Inbox {
    /// Calls `look` now and after each arrival, until it returns `Some`.
    pub(super) fn wait_for<T>(
        &self,
        mut look: impl FnMut(&mut VecDeque<Letter>) -> Option<T>,
    ) -> T {
        let mut letters = lock(&self.letters);
        loop {
            if let Some(found) = look(&mut letters) {
                return found;
            }
            letters = self.arrival.wait(letters).unwrap_or_else(PoisonError::into_inner);
        }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Post {
    /// By thread. A letter may come before its island has started.
    inboxes: Mutex<Vec<Arc<Inbox>>>,
    /// The first failure or dismissal, which holds for every island from then on.
    pub(super) alarm: OnceLock<Letter>,
    /// Set once a silent rank has been given up; the message names it.
    pub(crate) silence: OnceLock<Message>,
    /// The pump's thread, which carries letters to other ranks. `None` without MPI.
    pub(super) pump: Option<Thread>,
    /// The number of islands that are waiting for a letter, and so leave a core free for the pump.
    pub(super) idle: AtomicUsize,
    patience: Mutex<Option<Duration>>,
}

impl Post {
    pub(super) fn inbox(&self, thread: usize) -> Arc<Inbox> {
        let mut inboxes = lock(&self.inboxes);
        let count = inboxes.len().max(thread + 1);
        inboxes.resize_with(count, Arc::default);
        inboxes[thread].clone()
    }

    pub(super) fn deliver(&self, thread: usize, letter: Letter) {
        if matches!(letter.kind, Kind::Failure | Kind::Dismissal) {
            let _ = self.alarm.set(letter);
            return self.wake_all();
        }
        let inbox = self.inbox(thread);
        lock(&inbox.letters).push_back(letter);
        inbox.arrival.notify_one();
    }

    pub(super) fn wake_all(&self) {
        for inbox in lock(&self.inboxes).iter() {
            // An island holds this lock from its check for an alarm until it sleeps. Taking the lock first
            // keeps the wake-up from being lost in between.
            drop(lock(&inbox.letters));
            inbox.arrival.notify_one();
        }
    }

    pub(super) fn wake_pump(&self) {
        self.pump.iter().for_each(Thread::unpark);
    }

    pub(super) fn while_idle<T>(&self, wait: impl FnOnce() -> T) -> T {
        self.idle.fetch_add(1, Relaxed);
        self.wake_pump();
        let result = Team::while_idle(wait);
        self.idle.fetch_sub(1, Relaxed);
        result
    }

    pub(crate) fn set_patience(&self, patience: Option<Duration>) {
        *lock(&self.patience) = patience;
    }
}

#[cfg_attr(not(feature = "mpi"), expect(dead_code, reason = "threads need no pump"))]
impl Post {
    pub(super) fn with_pump(pump: Thread) -> Self {
        Self { pump: Some(pump), ..Self::default() }
    }

    pub(super) fn patience(&self) -> Duration {
        lock(&self.patience).unwrap_or(PATIENCE)
    }
}
