//! Islands on MPI ranks. The calling thread speaks MPI, while the islands work on others through the
//! same [`Link`] that threads use.

mod pump;
mod watch;

use std::mem::ManuallyDrop;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::channel;
use std::time::Duration;
use std::{env, thread};

use mpi::Threading;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, FromRaw};

use self::pump::Pump;
use super::launcher::{Launcher, Protocol};
use super::link::{Link, catch_panic};
use super::post::Post;
use crate::Error;

/// Over TCP, MPICH can hang in finalize if one rank starts it while another is still polling the last
/// barrier. A pause without MPI calls lets all leave the barrier first.
const QUIET_BEFORE_FINALIZE: Duration = Duration::from_millis(100);

static HAS_STARTED: AtomicBool = AtomicBool::new(false);

/// `work` gets no link if there turns out to be only one rank.
pub(crate) fn run<T: Send>(
    launcher: Launcher,
    work: impl FnOnce(Option<Link>) -> Result<Option<T>, Error> + Send,
) -> Result<Option<T>, Error> {
    let library = Library::linked();
    // Without PMIx, Open MPI would abort with its own message, unless `OMPI_MCA_pmix` names another way.
    if library.is_open_mpi() && !launcher.offers_pmix() && env::var_os("OMPI_MCA_pmix").is_none() {
        let may_be_alone = launcher.protocol == Protocol::Cray && !launcher.has_others();
        return if may_be_alone { work(None) } else { launcher.refuse(&library.mismatch()) };
    }
    let is_first = !HAS_STARTED.swap(true, Relaxed);
    let started = is_first.then(|| mpi::initialize_with_threading(Threading::Funneled)).flatten();
    let Some((universe, threading)) = started else {
        return launcher.refuse(
            "MPI has already been started in this process, and cannot start twice; do all the searches in one launch",
        );
    };
    let world = universe.world();
    let (rank, size) = (world.rank() as usize, world.size() as usize);
    if size == 1 {
        return if launcher.has_others() {
            launcher.refuse(&library.mismatch())
        } else {
            work(None)
        };
    } else if threading < Threading::Funneled {
        let cause = format!(
            "{} allows no threads beside it; use an MPI that grants MPI_THREAD_FUNNELED",
            library.0
        );
        return Launcher { rank, size: Some(size), ..launcher }.refuse(&cause);
    }

    let (result, patience) = carry(&world, |link| work(Some(link)));
    watch::finalize(universe, patience);
    result
}

/// Like [`run`], on a communicator of a program that has started MPI and will finalize it.
///
/// # Safety
/// As for [`launch_on`](crate::launch_on).
#[expect(unsafe_code, reason = "another language can only hand over a raw handle")]
pub(crate) unsafe fn join<T: Send>(handle: i32, work: impl FnOnce(Link) -> T + Send) -> T {
    // SAFETY: the communicator is live and not predefined. It is never dropped, so only its owner frees it.
    let ranks = ManuallyDrop::new(unsafe {
        SimpleCommunicator::from_raw(mpi::ffi::RSMPI_Comm_f2c(handle))
    });
    carry(&ranks, work).0
}

/// Pumps letters while `work` runs on another thread. Also gives the time for which a rank may be silent.
fn carry<T: Send>(
    world: &SimpleCommunicator,
    work: impl FnOnce(Link) -> T + Send,
) -> (T, Duration) {
    let (rank, size) = (world.rank() as usize, world.size() as usize);
    let (to_pump, outgoing) = channel();
    let post = Arc::new(Post::with_pump(thread::current()));
    let link = Link::new(rank, size, post.clone(), Some(to_pump));
    let result = thread::scope(|scope| {
        let island = thread::Builder::new().spawn_scoped(scope, move || work(link));
        // Without its island or its pump this rank cannot tell the others, who would wait for ever.
        let Ok(island) = island else { world.abort(1) };
        let pump = || {
            Pump::new(world, outgoing, &post).run();
            Ok(())
        };
        if let Err(error) = catch_panic(rank, pump) {
            tracing::error!("{error}");
            world.abort(1);
        }
        if !Library::linked().is_open_mpi() {
            thread::sleep(QUIET_BEFORE_FINALIZE);
        }
        island.join().unwrap_or_else(|_| world.abort(1))
    });
    (result, post.patience())
}

/// Says why a communicator of another binding of MPI cannot be joined, if it cannot. `handle_bytes` is the
/// size of that binding's handles, and `version` is its library's version string.
pub fn binding_mismatch(handle_bytes: usize, version: &str) -> Option<String> {
    let theirs = Library::named(version).0;
    // Until the sizes agree, any call might land in a library of another layout.
    let ours = match size_of::<mpi::ffi::MPI_Comm>() {
        bytes if bytes == handle_bytes => Library::linked().0,
        4 => "MPICH or its like".into(),
        _ => "Open MPI or its like".into(),
    };
    if ours != theirs {
        Some(format!("it runs on {theirs}, and pcacd was built with {ours}"))
    } else if !mpi::environment::is_initialized() {
        Some(format!("it runs on another copy of {theirs} than pcacd does"))
    } else {
        None
    }
}

/// Such as "Open MPI v4.1.4" or "MPICH Version: 4.0.2".
pub(crate) struct Library(String);

impl Library {
    pub(crate) fn linked() -> Self {
        Self::named(&mpi::environment::library_version().unwrap_or_default())
    }

    fn named(text: &str) -> Self {
        let head = text.split([',', '\n', '\0']).next().unwrap_or_default();
        Self(head.split_whitespace().collect::<Vec<_>>().join(" "))
    }

    fn is_open_mpi(&self) -> bool {
        self.0.starts_with("Open MPI")
    }

    /// The `srun` command that suits this library.
    pub(crate) fn srun(&self) -> &'static str {
        if self.is_open_mpi() { "srun --mpi=pmix" } else { "srun --mpi=pmi2" }
    }

    fn mismatch(&self) -> String {
        let srun = env::var_os("SLURM_JOB_ID").map(|_| format!("{} or ", self.srun()));
        format!(
            "they cannot reach each other: this pcacd was built with {}; \
             use {}that MPI's own mpirun, or rebuild against the launcher's MPI",
            self.0,
            srun.unwrap_or_default()
        )
    }
}
