//! Signals stop the search, so that what it has found is saved.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use crate::{Interrupt, Stop};
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

fn stop_on(signal: i32, reason: Stop, interrupt: &Interrupt) -> io::Result<()> {
    let (flag, value) = interrupt.trigger(reason);
    flag::register_usize(signal, flag, value).map(drop)
}

/// Remembers a SIGUSR1 that comes before there is a search to stop, as while MPI is starting.
pub(super) struct Early(Arc<AtomicBool>);

impl Early {
    pub(super) fn catch() -> Self {
        let has_come = Arc::<AtomicBool>::default();
        // If it fails, `pass_to` fails too and returns the error.
        #[cfg(unix)]
        let _ = flag::register(signal_hook::consts::SIGUSR1, has_come.clone());
        Self(has_come)
    }

    pub(super) fn pass_to(&self, interrupt: &Interrupt) -> io::Result<()> {
        #[cfg(unix)]
        {
            stop_on(signal_hook::consts::SIGUSR1, Stop::Sigusr1, interrupt)?;
            // Past a limit on file size, let the write fail instead of the process.
            flag::register(signal_hook::consts::SIGXFSZ, Arc::default())?;
        }
        if self.0.load(SeqCst) {
            let (flag, value) = interrupt.trigger(Stop::Sigusr1);
            flag.store(value, SeqCst);
        }
        Ok(())
    }
}

/// Until there is a search to save, Ctrl-C and SIGTERM simply quit.
pub(super) fn catch_during_search(interrupt: &Interrupt) -> io::Result<()> {
    let seen = Arc::new(AtomicBool::new(false));
    // Handlers run in this order, so only a second Ctrl-C finds the flag set.
    flag::register_conditional_default(SIGINT, seen.clone())?;
    flag::register(SIGINT, seen)?;
    stop_on(SIGINT, Stop::Sigint, interrupt)?;
    stop_on(SIGTERM, Stop::Sigterm, interrupt)
}
