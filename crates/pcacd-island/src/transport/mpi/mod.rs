//! Islands on MPI ranks. The calling thread speaks MPI, while the islands work on others through the
//! same [`Link`] that threads use.

mod pump;
mod watch;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::channel;
use std::time::Duration;
use std::{env, thread};

use mpi::Threading;
use mpi::traits::Communicator;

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
    // Open MPI would abort in its own words, unless it has been pointed to another way.
    if library.is_open_mpi()
        && launcher.protocol != Protocol::Pmix
        && env::var_os("OMPI_MCA_pmix").is_none()
    {
        return launcher.refuse(&library.mismatch());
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

    let (to_pump, outgoing) = channel();
    let post = Arc::new(Post::carried_by(thread::current()));
    let link = Link::new(rank, size, post.clone(), Some(to_pump));
    let result = thread::scope(|scope| {
        let island = thread::Builder::new().spawn_scoped(scope, move || work(Some(link)));
        // Without its island or its pump this rank cannot tell the others, who would wait for ever.
        let Ok(island) = island else { world.abort(1) };
        let pump = || {
            Pump::new(&world, outgoing, &post).run();
            Ok(())
        };
        if let Err(error) = catch_panic(rank, pump) {
            tracing::error!("{error}");
            world.abort(1);
        }
        if !library.is_open_mpi() {
            thread::sleep(QUIET_BEFORE_FINALIZE);
        }
        island.join().unwrap_or_else(|_| world.abort(1))
    });
    watch::finalize(universe, post.patience());
    result
}

/// Such as "Open MPI v4.1.4" or "MPICH Version: 4.0.2".
pub(crate) struct Library(String);

impl Library {
    pub(crate) fn linked() -> Self {
        let text = mpi::environment::library_version().unwrap_or_default();
        let head = text.split([',', '\n', '\0']).next().unwrap_or_default();
        Self(head.split_whitespace().collect::<Vec<_>>().join(" "))
    }

    fn is_open_mpi(&self) -> bool {
        self.0.starts_with("Open MPI")
    }

    /// How Slurm starts its ranks.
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
