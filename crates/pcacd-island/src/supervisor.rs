//! How the caller watches, saves and interrupts a run.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::{Progress, Snapshot, Stop};

/// Attends island 0. `()` is a supervisor that does nothing.
pub trait Supervisor {
    /// Hears of each generation.
    fn observe(&mut self, _progress: Progress) {}

    /// Gives the snapshot to go on from. Asked once, if the plan has checkpoints.
    fn resume(&mut self) -> Option<Snapshot> {
        None
    }

    /// Gets a snapshot as often as the plan says, and one at the end.
    fn save(&mut self, _snapshot: Snapshot) {}
}

impl Supervisor for () {}

/// Stops a run from outside. One rank's interrupt stops them all.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicUsize>);

impl Interrupt {
    const REASONS: [Stop; 4] = [Stop::Sigint, Stop::Sigterm, Stop::Sigusr1, Stop::Interrupted];

    /// Stops the run after each island's current child, and any later run at once.
    pub fn stop(&self) {
        let (flag, value) = self.trigger(Stop::Interrupted);
        flag.store(value, Relaxed);
    }

    /// A flag, and the value to store in it to stop for `reason`: all that a signal handler may do.
    pub fn trigger(&self, reason: Stop) -> (Arc<AtomicUsize>, usize) {
        (self.0.clone(), 1 + Self::REASONS.iter().position(|&known| known == reason).unwrap_or(0))
    }

    /// Why it was pulled, if it was.
    pub fn reason(&self) -> Option<Stop> {
        Self::REASONS.get(self.0.load(Relaxed).checked_sub(1)?).copied()
    }
}
