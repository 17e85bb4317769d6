//! Finds out whether an MPI launcher started this process.

use std::env;

use crate::Error;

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
    pub(crate) fn detect() -> Option<Self> {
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
