//! What a run tells its caller, on the way and at the end.

use std::time::Duration;

use pcacd_core::Front;
use serde::{Deserialize, Serialize};

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Stop {
    /// It bred the generations asked for.
    Generations,
    /// More generations would have brought little.
    Converged,
    /// Its time ran out.
    TimeLimit,
    /// It got SIGUSR1.
    Sigusr1,
    /// It got SIGTERM.
    Sigterm,
    /// It got SIGINT, as from Ctrl-C.
    Sigint,
    /// The program called [`Interrupt::stop`](crate::Interrupt::stop).
    Interrupted,
    /// A rank fell silent, so the front has only the solutions of rank 0.
    RankLost,
}

/// What one island did in a run.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct IslandStatistics {
    /// The machine that it ran on.
    pub host: String,
    /// The individuals that it made, its starting population included.
    pub children: u64,
    /// The migrants sent, counted once for each island that they went to. Notices to everyone are left out.
    pub migrants_sent: u64,
    /// The same by receiving island. Folders of the first two releases lack it.
    #[serde(default)]
    pub sent_to: Vec<u64>,
    /// The migrants received, likewise without notices to everyone.
    pub migrants_received: u64,
    /// The migrants received that won a place in its population.
    pub migrants_accepted: u64,
    /// The bytes in the rounds that it sent, notices included.
    pub bytes_sent: u64,
    /// The bytes in the rounds that it received.
    pub bytes_received: u64,
    /// CPU time, with that of the threads that helped it.
    pub seconds_computing: f64,
    /// Wall time spent waiting for other islands.
    pub seconds_waiting: f64,
    /// The most bytes that its process had in memory until the search ended. Known only on Linux.
    pub peak_memory: Option<u64>,
}

/// Where island 0 stands after a generation.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The generation just bred; 0 is the starting population.
    pub generation: u64,
    /// The last generation that the run may breed, if it has one.
    pub last_generation: Option<u64>,
    /// The highest modularity that island 0 has heard of.
    pub best_modularity: f64,
}

/// The result of a run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The islands' solutions, merged.
    pub front: Front,
    /// The generations after the starting population that every island completed.
    pub generations: u64,
    /// Why the run ended.
    pub stop: Stop,
    /// Why some solutions were left out of the front, if any were.
    #[doc(hidden)]
    pub thinned: Option<Stop>,
    /// The generations of this run in which the highest modularity rose, each with its new value.
    pub convergence: Vec<(u64, f64)>,
    /// The statistics of each island that worked.
    pub islands: Vec<IslandStatistics>,
    /// The longest chain of CPU time since [`Islands::share`](crate::Islands::share): a projection of
    /// the wall time if each island had a core and messages took no time.
    pub critical_path: Duration,
}
