//! The program's way onto the ranks of a launcher.

use std::process;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::thread;
use std::time::Duration;

use crate::{Control, Interrupt};
use anyhow::Context;
use pcacd_island::PATIENCE;

use super::{console, signals};

/// What MPI may take to start, on top of the time for which a rank may be silent.
const START: Duration = Duration::from_secs(10);

/// Runs `lead` on rank 0, so that all is said once, and the islands of the other ranks.
pub(super) fn run(
    early: &signals::Early,
    patience: Option<Duration>,
    lead: impl FnOnce(Control) -> u8 + Send,
) -> anyhow::Result<u8> {
    let (started, start) = channel();
    if let Some(rank) = crate::rank() {
        thread::Builder::new()
            .spawn(move || await_start(&start, rank, patience.unwrap_or(PATIENCE)))?;
    }
    let join = |interrupt: &Interrupt| {
        let _ = started.send(());
        early.pass_to(interrupt)
    };
    let lead = |control: Control| join(control.interrupt()).map(|()| lead(control));
    let enlist = |interrupt: &Interrupt| {
        join(interrupt).and_then(|()| signals::catch_during_search(interrupt))
    };
    crate::launch(lead, enlist)?.unwrap_or(Ok(0)).context("cannot catch signals")
}

/// MPI's start waits for ever for a rank that never comes, and only leaving the process ends that.
fn await_start(start: &Receiver<()>, rank: usize, patience: Duration) {
    let is_late = |time| start.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
    // Rank 0 speaks first, unless it is the one that is missing.
    let first = START * (1 + rank.min(2) as u32);
    let limit = first.saturating_add(patience).as_secs();
    if !is_late(first) {
        return;
    } else if rank == 0 {
        console::warning(&format!(
            "MPI is still waiting for a rank to start; the job ends at {limit} s (--rank-timeout)"
        ));
    }
    if is_late(patience) {
        console::error(&format!(
            "MPI has not started after {limit} s, so a rank is stopped, cut off or not running `pcacd solve`; \
             check the hosts, or wait longer with --rank-timeout"
        ));
        process::exit(1);
    }
}
