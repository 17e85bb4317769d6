//! The letters that wait for the islands of one process, and the way to those of other ranks.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread::Thread;
use std::time::Duration;

use pcacd_core::Message;

use super::letter::{Kind, Letter};

/// How long a rank may be silent unless the user says otherwise.
pub const PATIENCE: Duration = Duration::from_secs(120);

#[derive(Debug, Default)]
pub(super) struct Inbox {
    letters: Mutex<VecDeque<Letter>>,
    arrival: Condvar,
}

/// Nothing that can panic is done under these locks.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Inbox {
    /// Asks `look` again at each arrival, until it gives something.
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
    /// Says which rank has been given up.
    pub(crate) silence: OnceLock<Message>,
    /// The thread that carries letters to other ranks.
    pub(super) carrier: Option<Thread>,
    /// The number of islands that wait, and so leave the carrier a core.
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
            // An island that has just seen no alarm is asleep once its lock is free.
            drop(lock(&inbox.letters));
            inbox.arrival.notify_one();
        }
    }

    pub(super) fn wake_carrier(&self) {
        self.carrier.iter().for_each(Thread::unpark);
    }

    pub(super) fn while_idle<T>(&self, wait: impl FnOnce() -> T) -> T {
        self.idle.fetch_add(1, Relaxed);
        self.wake_carrier();
        let result = wait();
        self.idle.fetch_sub(1, Relaxed);
        result
    }

    pub(crate) fn set_patience(&self, patience: Option<Duration>) {
        *lock(&self.patience) = patience;
    }
}

#[cfg_attr(not(feature = "mpi"), expect(dead_code, reason = "threads need no carrier"))]
impl Post {
    pub(super) fn carried_by(carrier: Thread) -> Self {
        Self { carrier: Some(carrier), ..Self::default() }
    }

    pub(super) fn patience(&self) -> Duration {
        lock(&self.patience).unwrap_or(PATIENCE)
    }
}
