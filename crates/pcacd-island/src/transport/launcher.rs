//! Finds out whether an MPI launcher started this process.
//!
//! Only MPI's own variables show that. Slurm's are in every process of a step, shells included.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::{env, fs, process};

use crate::Error;

/// How a launcher lets its ranks find each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Protocol {
    /// Open MPI's `mpirun`, and `srun --mpi=pmix`.
    Pmix,
    /// MPICH's `mpirun`, and `srun --mpi=pmi2`.
    Pmi,
    /// Cray's `aprun` and `mpiexec`, where they set nothing but the rank.
    Cray,
}

/// For each launcher: the variable that reveals it, the variables with the rank and the job's size, and its
/// protocol. An `mpirun` inside a Slurm step passes on the step's variables, so `mpirun`'s are listed first.
const LAUNCHERS: [(&str, &str, &str, Protocol); 6] = [
    ("OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE", Protocol::Pmix),
    ("PMI_SIZE", "PMI_RANK", "PMI_SIZE", Protocol::Pmi),
    ("PMI_PORT", "PMI_ID", "PMI_SIZE", Protocol::Pmi),
    ("PMIX_RANK", "PMIX_RANK", TASKS, Protocol::Pmix),
    ("PALS_RANKID", "PALS_RANKID", "PMI_SIZE", Protocol::Cray),
    ("ALPS_APP_PE", "ALPS_APP_PE", "PMI_SIZE", Protocol::Cray),
];

const TASKS: &str = "SLURM_STEP_NUM_TASKS";

/// The variables with the number of ranks on this host, from Open MPI's `mpirun` and from MPICH's.
const HOST_RANKS: [&str; 2] = ["OMPI_COMM_WORLD_LOCAL_SIZE", "MPI_LOCALNRANKS"];

/// The programs that start ranks, as Linux names them: by their first 15 bytes.
const STARTERS: [&str; 12] = [
    "mpirun",
    "mpiexec",
    "orterun",
    "orted",
    "prterun",
    "prted",
    "hydra_pmi_proxy",
    "pmi_proxy",
    "slurmstepd",
    "palsd",
    "apshepherd",
    "flux-shell",
];

static IS_IGNORED: AtomicBool = AtomicBool::new(false);

fn number(name: &str) -> Option<usize> {
    env::var(name).ok()?.parse().ok()
}

/// What the launcher says about this process.
#[derive(Clone, Copy, Debug)]
pub struct Launcher {
    /// From 0.
    pub rank: usize,
    /// The number of ranks, which some launchers do not tell.
    pub(crate) size: Option<usize>,
    /// The number of ranks on this host; 1 if the launcher does not say.
    pub ranks_on_host: usize,
    pub(crate) protocol: Protocol,
    /// Whether it is an MPI's own launcher, and not a scheduler's.
    pub(crate) is_mpirun: bool,
}

impl Launcher {
    /// Makes this process work as if no launcher had started it.
    pub fn ignore() {
        IS_IGNORED.store(true, Relaxed);
    }

    /// `None` if no launcher started it.
    pub fn detect() -> Option<Self> {
        let found = LAUNCHERS.iter().find(|sign| env::var_os(sign.0).is_some());
        let &(_, rank, size, protocol) = found.filter(|_| !IS_IGNORED.load(Relaxed))?;
        let is_mpirun = HOST_RANKS.iter().any(|name| env::var_os(name).is_some());
        let has_mpirun =
            is_mpirun || env::var("PMIX_NAMESPACE").is_ok_and(|name| !name.starts_with("slurm"));
        // A command typed into `srun --pty bash` inherits that shell's rank, but no other rank would join it.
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
            is_mpirun,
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

    /// Whether it is Hydra, MPICH's launcher, which ends the job if rank 0 leaves 64 KB of standard input
    /// unread.
    pub fn is_hydra(self) -> bool {
        self.protocol == Protocol::Pmi && env::var_os(HOST_RANKS[1]).is_some()
    }

    /// Whether Open MPI can reach the other ranks. Flux offers PMIx beside PMI, but Hydra only inherits it.
    #[cfg(feature = "mpi")]
    pub(crate) fn offers_pmix(self) -> bool {
        self.protocol == Protocol::Pmix || env::var_os("PMIX_RANK").is_some() && !self.is_hydra()
    }

    /// Whether another program stands between the launcher and this process, which may then be one task of a
    /// farm. Only Linux tells.
    pub fn is_nested(self) -> bool {
        let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
        let parent = status.lines().find_map(|line| line.strip_prefix("PPid:"));
        let name =
            parent.and_then(|id| fs::read_to_string(format!("/proc/{}/comm", id.trim())).ok());
        name.is_some_and(|name| !STARTERS.iter().any(|own| name.starts_with(own)))
    }

    /// The CPUs that a scheduler has granted each of this number of `ranks`, if it has said so.
    pub fn cpus_a_rank(self, ranks: usize) -> Option<usize> {
        let tasks_are_ranks = number("SLURM_NTASKS") == Some(ranks);
        number("SLURM_CPUS_PER_TASK").filter(|_| tasks_are_ranks)
    }

    /// Whether there are surely other ranks.
    pub(crate) fn has_others(self) -> bool {
        self.rank > 0 || self.size.is_some_and(|size| size > 1)
    }

    /// Refuses to run. Rank 0 reports the error for the whole job. The other ranks exit with success, because on
    /// their failure a launcher would kill rank 0 before it has printed, unless they may be all that their caller sees.
    pub(crate) fn refuse<T>(self, cause: &str) -> Result<Option<T>, Error> {
        if self.rank > 0 && self.size.is_some() && !self.is_nested() {
            return Ok(None);
        }
        let count = self.size.map_or("several".into(), |size| size.to_string());
        Err(Error::Launch(format!(
            "a launcher started {count} ranks, but {cause}; for separate runs, add --alone"
        )))
    }
}

/// The number of tasks in this process's Slurm step, with or without MPI.
pub(crate) fn slurm_tasks() -> Option<usize> {
    number(TASKS).filter(|_| !IS_IGNORED.load(Relaxed))
}
