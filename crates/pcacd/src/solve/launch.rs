//! The way onto the ranks of an MPI launcher.

use std::io;
use std::time::Duration;

use pcacd_core::message;
use pcacd_island::Error::{Dismissed, Island, Message, Silent};
use pcacd_island::{Interrupt, Islands, Launcher};

use super::admission::SHORTEST_PATIENCE;
use super::control::Control;
use super::crew::Crew;
use super::stages;
use crate::error::Error;

/// This process's rank from 0, if an MPI launcher started it. Asking does not start MPI.
pub fn rank() -> Option<usize> {
    Launcher::detect().map(|launcher| launcher.rank)
}

/// Runs a program on the ranks of an MPI launcher or, without one, on threads. On several ranks
/// it starts MPI, so a second call in one process is an error.
///
/// Rank 0 runs `lead`, which may solve any number of networks with its control, and returns what `lead`
/// gave. Every other rank calls `enlist` with its own interrupt, which stops all the ranks; it then
/// works on each search, and returns `None`.
///
/// ```
/// let lead = |mut control: pcacd::Control| {
///     let network = pcacd::Network::from_edges([(1, 2), (2, 3)])?;
///     pcacd::solve_with(&network, &pcacd::Options::default(), &mut control)
/// };
/// if let Some(answer) = pcacd::launch(lead, |_| Ok(()))? {
///     assert_eq!(answer?.record().graph.nodes, 3);
/// }
/// # Ok::<(), pcacd::Error>(())
/// ```
pub fn launch<T: Send>(
    lead: impl FnOnce(Control) -> T + Send,
    enlist: impl FnOnce(&Interrupt) -> io::Result<()> + Send,
) -> Result<Option<T>, Error> {
    launch_noting(lead, enlist, None, &mut false)
}

/// The same, but a rank other than 0 notes whether it `has_worked` on a run to its end. Each rank has its own
/// `patience` until rank 0's comes with the job, since rank 0 may fall silent before that.
pub(crate) fn launch_noting<T: Send>(
    lead: impl FnOnce(Control) -> T + Send,
    enlist: impl FnOnce(&Interrupt) -> io::Result<()> + Send,
    patience: Option<Duration>,
    has_worked: &mut bool,
) -> Result<Option<T>, Error> {
    // A shorter one is refused later, and must not end the job before that is said.
    let patience = patience.filter(|&time| time >= SHORTEST_PATIENCE);
    Ok(pcacd_island::launch(
        |mut ranks| {
            ranks.iter_mut().for_each(|ranks| ranks.arrange(1, patience));
            lead(control(ranks))
        },
        |islands| {
            islands.arrange(1, patience);
            follow(islands, enlist, has_worked)
        },
    )?)
}

/// [`launch`] on a communicator of a program that has started MPI itself.
///
/// # Safety
/// As for [`pcacd_island::launch_on`].
#[cfg(feature = "mpi")]
#[expect(unsafe_code, reason = "another language can only hand over a raw handle")]
pub unsafe fn launch_on<T: Send>(
    handle: i32,
    lead: impl FnOnce(Control) -> T + Send,
    enlist: impl FnOnce(&Interrupt) -> io::Result<()> + Send,
) -> Result<Option<T>, Error> {
    let lead = |ranks: Option<&mut Islands>| lead(control(ranks));
    let follow = |islands: &mut Islands| follow(islands, enlist, &mut false);
    // SAFETY: the caller's.
    Ok(unsafe { pcacd_island::launch_on(handle, lead, follow) }?)
}

fn control(ranks: Option<&mut Islands>) -> Control<'_> {
    let interrupt = ranks.as_ref().map(|ranks| ranks.interrupt().clone()).unwrap_or_default();
    Control { ranks, interrupt, ..Control::default() }
}

fn follow(
    islands: &mut Islands,
    enlist: impl FnOnce(&Interrupt) -> io::Result<()>,
    has_worked: &mut bool,
) -> Result<(), pcacd_island::Error> {
    enlist(islands.interrupt()).map_err(|cause| {
        islands.failure(message!(launch_failed, "it could not start: {cause}", cause))
    })?;
    let fault = loop {
        if let Err(fault) = stages::run(&mut Crew::new(islands), None) {
            break fault;
        }
        *has_worked = true;
    };
    Err(match *fault.error {
        // The islands know how to pass these on, and whether to.
        Error::Search(error @ (Dismissed | Silent(_) | Island { .. } | Message(_))) => error,
        _ => islands.failure(fault.message),
    })
}
