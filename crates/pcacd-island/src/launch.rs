//! Takes up this process's rank, if an MPI launcher started it.

use crate::transport::launcher::Launcher;
use crate::transport::link::catch_panic;
#[cfg(feature = "mpi")]
use crate::transport::link::{Kind, Link};
use crate::{Error, Islands};

/// Runs `lead` on rank 0 and `follow` on every other rank, and returns what `lead` gave, or `None`
/// on the other ranks. Without a launcher, MPI is not started and `lead` gets no islands.
///
/// An error or panic on any rank reaches rank 0 through [`Islands::solve`], and no rank is left
/// waiting once `lead` has returned. Call this once in a process.
pub fn launch<T: Send>(
    lead: impl FnOnce(Option<&mut Islands>) -> T + Send,
    follow: impl FnOnce(&mut Islands) -> Result<(), Error> + Send,
) -> Result<Option<T>, Error> {
    match Launcher::detect() {
        #[cfg(feature = "mpi")]
        Some(launcher) => crate::transport::mpi::run(launcher, |link| work(link, lead, follow)),
        #[cfg(not(feature = "mpi"))]
        Some(launcher) if launcher.size > 1 => {
            drop(follow);
            launcher.refuse(
                "this pcacd was built without MPI; build it with `--features mpi`, \
                 or drop the launcher and use --islands",
            )
        }
        _ => catch_panic(0, || Ok(Some(lead(None)))),
    }
}

/// Dropping the link at the end tells the pump to finish.
#[cfg(feature = "mpi")]
fn work<T>(
    link: Link,
    lead: impl FnOnce(Option<&mut Islands>) -> T,
    follow: impl FnOnce(&mut Islands) -> Result<(), Error>,
) -> Result<Option<T>, Error> {
    let (rank, mut islands) = (link.rank(), Islands::ranks(link));
    if rank == 0 {
        let result = catch_panic(rank, || Ok(Some(lead(Some(&mut islands)))));
        if let Some(link) = &islands.link {
            link.send_to_others(link.size(), Kind::Dismissal, Vec::new());
        }
        return result;
    }
    if let (Err(error), Some(link)) = (catch_panic(rank, || follow(&mut islands)), &islands.link) {
        link.announce(&error);
    }
    Ok(None)
}
