//! Islands as MPI ranks. The calling thread speaks MPI, while the island works on a second one
//! through the same [`Link`] that threads use.

mod pump;

use std::sync::Arc;
use std::sync::mpsc::channel;
use std::time::Duration;
use std::{env, thread};

use mpi::Threading;
use mpi::traits::Communicator;

use self::pump::Pump;
use crate::Error;
use crate::transport::launcher::Launcher;
use crate::transport::link::{Bell, Link, catch_panic};

/// Over TCP, MPICH can hang in finalize if one rank starts it while another is still polling the last
/// barrier. A pause without MPI calls lets all leave the barrier first.
const QUIET_BEFORE_FINALIZE: Duration = Duration::from_millis(100);

pub(crate) fn run<T: Send>(
    launcher: Launcher,
    work: impl FnOnce(Link) -> Result<Option<T>, Error> + Send,
) -> Result<Option<T>, Error> {
    let library = library();
    let mismatch = format!(
        "they cannot reach each other: this pcacd was built with {library}; \
         use that MPI's own mpirun, or rebuild against the launcher's MPI"
    );
    // Under a foreign launcher OpenMPI starts a daemon of its own, which is slow and can fail.
    let at_home = ["OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "SLURM_PROCID"];
    if library.starts_with("Open MPI") && at_home.iter().all(|name| env::var_os(name).is_none()) {
        return launcher.refuse(&mismatch);
    }
    let (universe, _) = mpi::initialize_with_threading(Threading::Funneled)
        .ok_or_else(|| Error::Launch("MPI has already been started in this process".into()))?;
    let world = universe.world();
    let (rank, size) = (world.rank() as usize, world.size() as usize);
    if size == 1 && launcher.size > 1 {
        return launcher.refuse(&mismatch);
    }

    let (to_pump, outgoing) = channel();
    let (incoming, from_pump) = channel();
    let bell = Arc::new(Bell { carrier: thread::current(), waiting: false.into() });
    let link = Link::new(rank, vec![to_pump; size], from_pump, Some(bell.clone()));
    thread::scope(|scope| {
        let island = thread::Builder::new().spawn_scoped(scope, move || work(link));
        // Without its island or its pump this rank cannot tell the others, who would wait for ever.
        let Ok(island) = island else { world.abort(1) };
        let pump = || {
            Pump::new(&world, outgoing, incoming, &bell).run();
            Ok(())
        };
        if let Err(error) = catch_panic(rank, pump) {
            eprintln!("error: {error}");
            world.abort(1);
        }
        if !library.starts_with("Open MPI") && size > 1 {
            thread::sleep(QUIET_BEFORE_FINALIZE);
        }
        island.join().unwrap_or_else(|_| world.abort(1))
    })
}

/// Such as "Open MPI v4.1.4" or "MPICH Version: 4.0.2".
fn library() -> String {
    let text = mpi::environment::library_version().unwrap_or_default();
    let head = text.split([',', '\n', '\0']).next().unwrap_or_default();
    head.split_whitespace().collect::<Vec<_>>().join(" ")
}
