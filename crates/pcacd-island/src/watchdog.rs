//! Bounds the calls into MPI that wait for every rank, without heartbeats: its start and its end.

use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::time::Duration;
use std::{io, process, thread};

use pcacd_core::Message;

/// Time is counted in ticks, so that a job that was suspended as a whole is not ended for it.
const TICK: Duration = Duration::from_millis(500);

/// Ends the process unless it is dropped in time, since nothing else ends such a call.
#[derive(Debug)]
pub struct Watchdog {
    _leash: Sender<()>,
}

impl Watchdog {
    /// Logs the `warning` at its time, and the `error` at the `limit`. Both count from now.
    pub fn start(
        warning: Option<(Duration, Message)>,
        limit: Duration,
        error: Message,
    ) -> io::Result<Self> {
        let (leash, released) = channel();
        let is_late = move |time: Duration| {
            let mut ticks = 0..time.as_millis() / TICK.as_millis();
            ticks.all(|_| released.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout))
        };
        thread::Builder::new().spawn(move || {
            let early = warning.as_ref().map_or(Duration::ZERO, |warning| warning.0);
            if !is_late(early) {
                return;
            }
            warning.inspect(|(_, warning)| tracing::warn!("{warning}"));
            if is_late(limit.saturating_sub(early)) {
                tracing::error!("{error}");
                process::exit(1);
            }
        })?;
        Ok(Self { _leash: leash })
    }
}
