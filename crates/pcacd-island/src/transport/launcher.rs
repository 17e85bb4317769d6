//! Finds out whether an MPI launcher started this process.
//!
//! Only MPI's own variables show that. Slurm's are in every process of a step, shells included.

use std::{env, fs, process};

use crate::Error;

/// How a launcher lets its ranks find each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Protocol {
    /// Open MPI's `mpirun`, and `srun --mpi=pmix`.
    Pmix,
    /// MPICH's `mpirun`, and `srun --mpi=pmi2`.
    Pmi,
}

/// The variable that shows a launcher, and those of the rank and of the job's size. An `mpirun` may run
/// inside a Slurm step and pass on that step's variables, so its own come first.
const LAUNCHERS: [(&str, &str, &str, Protocol); 4] = [
    ("OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE", Protocol::Pmix),
    ("PMI_SIZE", "PMI_RANK", "PMI_SIZE", Protocol::Pmi),
    ("PMI_PORT", "PMI_ID", "PMI_SIZE", Protocol::Pmi),
    ("PMIX_RANK", "PMIX_RANK", TASKS, Protocol::Pmix),
];

const TASKS: &str = "SLURM_STEP_NUM_TASKS";

/// Those of Open MPI's `mpirun` and of MPICH's.
const HOST_RANKS: [&str; 2] = ["OMPI_COMM_WORLD_LOCAL_SIZE", "MPI_LOCALNRANKS"];

fn number(name: &str) -> Option<usize> {
    env::var(name).ok()?.parse().ok()
}

/// What the launcher says about this process.
#[derive(Clone, Copy, Debug)]
pub struct Launcher {
    /// From 0.
    pub rank: usize,
    /// Some launchers leave it to MPI.
    pub(crate) size: Option<usize>,
    /// 1 if the launcher does not say.
    pub ranks_on_host: usize,
    pub(crate) protocol: Protocol,
}

impl Launcher {
    /// `None` if no launcher started it.
    pub fn detect() -> Option<Self> {
        let &(_, rank, size, protocol) =
            LAUNCHERS.iter().find(|sign| env::var_os(sign.0).is_some())?;
        let has_mpirun = HOST_RANKS.iter().any(|name| env::var_os(name).is_some())
            || env::var("PMIX_NAMESPACE").is_ok_and(|name| !name.starts_with("slurm"));
        // What a user types into `srun --pty bash` has that shell's rank, and no other rank would join it.
        let is_typed = env::var_os("SLURM_PTY_PORT").is_some()
            && number("SLURM_TASK_PID") != Some(process::id() as usize);
        let on_one_node = || number(TASKS).filter(|_| number("SLURM_STEP_NUM_NODES") == Some(1));
        (has_mpirun || !is_typed).then(|| Self {
            rank: number(rank).unwrap_or(0),
            size: number(size).filter(|_| size != TASKS || !has_mpirun),
            ranks_on_host: HOST_RANKS
                .into_iter()
                .find_map(number)
                .or_else(on_one_node)
                .unwrap_or(1),
            protocol,
        })
    }

    /// Whether this process may use only one core of several. Only Linux tells.
    pub fn is_bound_to_one_core(self) -> bool {
        let cpus = |path: &str| {
            fs::read_to_string(format!("/sys/devices/system/cpu/{path}")).unwrap_or_default()
        };
        let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
        let allowed = status.lines().find_map(|line| line.strip_prefix("Cpus_allowed_list:"));
        allowed.map(str::trim).is_some_and(|allowed| {
            let first = allowed.split([',', '-']).next().unwrap_or_default();
            let core = cpus(&format!("cpu{first}/topology/thread_siblings_list"));
            allowed != cpus("online").trim() && [first, core.trim()].contains(&allowed)
        })
    }

    /// Whether it is MPICH's own, which ends the job if rank 0 lets 64 KB of standard input wait.
    pub fn is_hydra(self) -> bool {
        self.protocol == Protocol::Pmi && env::var_os(HOST_RANKS[1]).is_some()
    }

    /// Whether there are surely other ranks.
    pub(crate) fn has_others(self) -> bool {
        self.rank > 0 || self.size.is_some_and(|size| size > 1)
    }

    /// Only the first copy complains, if it knows of the others. The rest then leave with success,
    /// because a launcher would answer their failure by killing the first before it has spoken.
    pub(crate) fn refuse<T>(self, cause: &str) -> Result<Option<T>, Error> {
        if self.rank > 0 && self.size.is_some() {
            return Ok(None);
        }
        let count = self.size.map_or("several".into(), |size| size.to_string());
        Err(Error::Launch(format!("a launcher started {count} ranks, but {cause}")))
    }
}

/// Those of this process's Slurm step, with or without MPI.
pub(crate) fn slurm_tasks() -> Option<usize> {
    number(TASKS)
}
