//! Runs a search on islands: who owns which subproblem, migration, stopping, checkpoints and the gather.
//!
//! One driver serves two transports: threads, and MPI ranks (the `mpi` feature).
//!
//! ```
//! use pcacd_core::{Graph, Multilevel, MultilevelSettings, Repeats};
//! use pcacd_island::{Islands, Plan};
//!
//! let triangles = [[0, 1], [1, 2], [0, 2], [2, 3], [3, 4], [4, 5], [3, 5]];
//! let graph = Graph::unweighted(6, triangles, Repeats::Once)?;
//! let search = Multilevel::new(&graph, &MultilevelSettings::default())?;
//! let outcome = Islands::threads(2).solve(&search, &Plan::default(), &mut ())?;
//! let best = &outcome.front.solutions()[outcome.front.highest_modularity()];
//! assert_eq!(best.partition.labels(), [0, 0, 0, 1, 1, 1]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod checkpoint;
mod deadline;
mod deal;
mod driver;
mod error;
mod finally;
mod island;
mod islands;
mod launch;
mod mailbox;
mod outcome;
mod ownership;
mod plan;
mod schedule;
mod snapshot;
mod supervisor;
mod team;
mod transport;
mod watchdog;

pub use checkpoint::CheckpointFile;
pub use error::Error;
pub use islands::Islands;
pub use launch::launch;
#[doc(hidden)]
pub use launch::unused_slurm_tasks;
pub use outcome::{IslandStatistics, Outcome, Progress, Stop};
pub use plan::{Migration, Plan};
pub use snapshot::Snapshot;
pub use supervisor::{Interrupt, Supervisor};
// For this project's other crates alone.
#[doc(hidden)]
pub use {
    checkpoint::{Contents, Origin},
    deadline::Deadline,
    driver::Finishing,
    schedule::SHORTEST_LEG,
    snapshot::{Journal, Whole},
    team::Team,
    transport::{launcher::Launcher, post::PATIENCE},
    watchdog::Watchdog,
};
#[cfg(feature = "mpi")]
#[doc(hidden)]
pub use {launch::launch_on, transport::mpi::binding_mismatch};
