//! Finds out whether an MPI launcher started this process, and takes up its rank if so.

use std::env;

use crate::transport::link::catch_panic;
use crate::{Error, Islands};

/// The variables that give a process its job's size and its own rank: OpenMPI's, MPICH's and
/// those of Slurm's `srun`.
const VARIABLES: [(&str, &str); 3] = [
    ("OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK"),
    ("PMI_SIZE", "PMI_RANK"),
    ("SLURM_STEP_NUM_TASKS", "SLURM_PROCID"),
];

/// What the launcher says about this process.
#[derive(Clone, Copy)]
pub(crate) struct Launcher {
    pub(crate) size: usize,
    rank: usize,
}

impl Launcher {
    fn detect() -> Option<Self> {
        let number = |name| env::var(name).ok()?.parse().ok();
        VARIABLES.iter().find_map(|&(size_name, rank_name)| {
            let size = number(size_name)?;
            // Every shell inside a one-task Slurm step has its variables, launcher or not.
            let launched = size > 1 || !size_name.starts_with("SLURM");
            launched.then(|| Self { size, rank: number(rank_name).unwrap_or(0) })
        })
    }

    /// Only the first copy complains. The rest leave with success, because a launcher would answer
    /// their failure by killing the first before it has spoken.
    pub(crate) fn refuse<T>(self, cause: &str) -> Result<Option<T>, Error> {
        if self.rank > 0 {
            return Ok(None);
        }
        Err(Error::Launch(format!("a launcher started {} ranks, but {cause}", self.size)))
    }
}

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
        Some(launcher) => crate::transport::mpi::run(launcher, lead, follow),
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
