//! Takes up this process's rank, if an MPI launcher started it.

use pcacd_core::{Message, message};

use crate::transport::launcher::{Launcher, slurm_tasks};
#[cfg(feature = "mpi")]
use crate::transport::letter::Kind;
#[cfg(feature = "mpi")]
use crate::transport::link::Link;
use crate::transport::link::catch_panic;
use crate::{Error, Islands};

/// Runs `lead` on rank 0 and `follow` on every other rank, and returns what `lead` gave, or `None`
/// on the other ranks. Without a launcher, or as a scheduler's only task, `lead` gets no islands. As
/// `mpirun`'s only rank it gets one thread. None of these starts MPI.
///
/// An error or panic on any rank reaches rank 0 through [`Islands::solve`], and no rank is left
/// waiting once `lead` has returned. If a rank has fallen silent, the job is aborted then.
///
/// MPI starts only once in a process, so on several ranks a second call is an error.
pub fn launch<T: Send>(
    lead: impl FnOnce(Option<&mut Islands>) -> T + Send,
    follow: impl FnOnce(&mut Islands) -> Result<(), Error> + Send,
) -> Result<Option<T>, Error> {
    match Launcher::detect() {
        None => catch_panic(0, || Ok(Some(lead(None)))),
        #[cfg(feature = "mpi")]
        Some(launcher) if launcher.size != Some(1) => {
            crate::transport::mpi::run(launcher, |link| match link {
                Some(link) => work(link, lead, follow),
                None => alone(launcher, lead),
            })
        }
        #[cfg(not(feature = "mpi"))]
        Some(launcher) if launcher.has_others() => {
            drop(follow);
            launcher.refuse(
                "this pcacd was built without MPI; build it with `--features mpi`, \
                 or drop the launcher and use --islands",
            )
        }
        Some(launcher) => alone(launcher, lead),
    }
}

/// [`launch`] on a communicator of a program that has started MPI itself. It may be called again.
///
/// # Safety
/// `handle` is the Fortran handle of a live intracommunicator of the linked MPI, not a predefined one, that
/// nothing else uses meanwhile. That MPI takes calls from this thread.
#[cfg(feature = "mpi")]
#[expect(unsafe_code, reason = "another language can only hand over a raw handle")]
pub unsafe fn launch_on<T: Send>(
    handle: i32,
    lead: impl FnOnce(Option<&mut Islands>) -> T + Send,
    follow: impl FnOnce(&mut Islands) -> Result<(), Error> + Send,
) -> Result<Option<T>, Error> {
    let work = |link| work(link, lead, follow);
    // SAFETY: the caller's.
    unsafe { crate::transport::mpi::join(handle, work) }
}

/// `mpirun -n 1` asks for one rank, whereas a scheduler's only task may use all that it was granted.
fn alone<T>(
    launcher: Launcher,
    lead: impl FnOnce(Option<&mut Islands>) -> T,
) -> Result<Option<T>, Error> {
    catch_panic(0, || Ok(Some(lead(launcher.is_mpirun.then(|| Islands::threads(1)).as_mut()))))
}

/// Dropping the link at the end tells the pump to finish.
#[cfg(feature = "mpi")]
fn work<T>(
    link: Link,
    lead: impl FnOnce(Option<&mut Islands>) -> T,
    follow: impl FnOnce(&mut Islands) -> Result<(), Error>,
) -> Result<Option<T>, Error> {
    let (rank, mut islands) = (link.rank, Islands::ranks(link));
    if rank == 0 {
        let result = catch_panic(rank, || Ok(Some(lead(Some(&mut islands)))));
        islands.link.iter().for_each(|link| link.raise(Kind::Dismissal, Vec::new()));
        return result;
    }
    if let (Err(error), Some(link)) = (catch_panic(rank, || follow(&mut islands)), &islands.link) {
        // Had another island failed first, that failure would stay the one that is told.
        link.announce(&match error {
            Error::Island { island, message, .. } if island == rank => {
                Error::on_island(link.island(), *message)
            }
            other => other,
        });
    }
    Ok(None)
}

/// A note for a task of a Slurm step that has several, and no MPI to join them.
pub fn unused_slurm_tasks() -> Option<Message> {
    let tasks = slurm_tasks().filter(|&tasks| tasks > 1 && Launcher::detect().is_none())?;
    #[cfg(feature = "mpi")]
    let remedy = format!("start them with {}", crate::transport::mpi::Library::linked().srun());
    #[cfg(not(feature = "mpi"))]
    let remedy = "build pcacd with `--features mpi`, and start them with srun --mpi=pmix for Open MPI or srun --mpi=pmi2 for MPICH";
    Some(message!(
        unused_slurm_tasks,
        "this Slurm step has {tasks} tasks but no MPI, so this process works alone; to share one search among them, {remedy}",
        tasks,
        remedy
    ))
}
