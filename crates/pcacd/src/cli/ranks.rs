//! The program's way onto the ranks of a launcher.

use std::sync::Mutex;
use std::time::Duration;
use std::{env, io};

use crate::{Control, Interrupt};
use anyhow::Context;
use pcacd_core::message;
use pcacd_island::{Launcher, PATIENCE, Watchdog};

use super::signals;

/// What MPI may take to start, on top of the time for which a rank may be silent.
const START: Duration = Duration::from_secs(10);

/// The variables to set before MPI starts. Ranks on one host need no network adapter, so Open MPI is kept from
/// looking for one, unless the user has chosen a transport. Both are set, as a site's own may fit only together.
pub fn mpi_settings() -> &'static [(&'static str, &'static str)] {
    let [all, here] = ["OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_LOCAL_SIZE"].map(env::var_os);
    let chosen = ["OMPI_MCA_pml", "OMPI_MCA_btl", "OMPI_MCA_mtl"].into_iter().find_map(env::var_os);
    match all.is_some() && all == here && chosen.is_none() {
        true => &[("OMPI_MCA_pml", "ob1"), ("OMPI_MCA_btl", "^ofi,openib,uct,usnic")],
        false => &[],
    }
}

/// Runs `lead` on rank 0, so that all is said once, and the islands of the other ranks.
pub(super) fn run(
    early: &signals::Early,
    patience: Option<Duration>,
    lead: impl FnOnce(Control) -> u8 + Send,
) -> anyhow::Result<u8> {
    let watchdog = crate::rank().map(|rank| watch_start(rank, patience.unwrap_or(PATIENCE)));
    let watchdog = Mutex::new(watchdog.transpose()?);
    let join = |interrupt: &Interrupt| {
        drop(watchdog.lock().map(|mut watchdog| watchdog.take()));
        early.pass_to(interrupt)
    };
    let lead = |control: Control| join(control.interrupt()).map(|()| lead(control));
    let enlist = |interrupt: &Interrupt| {
        join(interrupt).and_then(|()| signals::catch_during_search(interrupt))
    };
    let mut has_worked = false;
    let status = crate::solve::launch_noting(lead, enlist, patience, &mut has_worked)?;
    // A launcher takes the job's status from rank 0, but another program sees only this one's.
    if status.is_none() && !has_worked && Launcher::detect().is_some_and(Launcher::is_nested) {
        anyhow::bail!(
            "nothing was solved: this process was one rank of a run that failed, and rank 0 says why; \
             for separate runs, add --alone"
        );
    }
    status.unwrap_or(Ok(0)).context("cannot catch signals")
}

/// MPI's start waits for ever for a rank that never comes.
fn watch_start(rank: usize, patience: Duration) -> io::Result<Watchdog> {
    // Rank 0 speaks first, unless it is the one that is missing.
    let first = START * (1 + rank.min(2) as u32);
    let limit = first.saturating_add(patience);
    let seconds = limit.as_secs();
    let warning = message!(
        mpi_starting,
        "MPI is still waiting for a rank to start; the job ends at {seconds} s ([--rank-timeout])",
        seconds
    );
    let error = message!(
        mpi_never_started,
        "MPI has not started after {seconds} s, so a rank is stopped, cut off or not running \
         `pcacd solve`; check the hosts, or wait longer with [--rank-timeout]",
        seconds
    );
    Watchdog::start((rank == 0).then_some((first, warning)), limit, error)
}
