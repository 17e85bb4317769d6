//! Finds the communities of a network at every resolution, and says which to look at.
//!
//! ```
//! let edges = [("a", "b"), ("b", "c"), ("a", "c"), ("c", "d"), ("d", "e"), ("e", "f"), ("d", "f")];
//! let network = pcacd::Network::from_edges(edges)?;
//! let answer = pcacd::solve(&network, &pcacd::Options::default())?;
//! assert_eq!(answer.chosen().partition.labels(), [0, 0, 0, 1, 1, 1]);
//! # Ok::<(), pcacd::Error>(())
//! ```
//!
//! [`solve_with`] adds progress, stopping from another thread and MPI. Nothing here prints, exits or
//! catches a signal. Messages name an option as the command line does: `--time-limit` is
//! [`Options::time_limit`].
//!
//! The default feature `cli` builds the program, and `mpi` lets [`launch`] use MPI.

mod answer;
// The Python package runs it too.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod error;
mod facts;
mod options;
mod solve;

pub use pcacd_core::{
    Chance, Cover, Effort, Front, Graph, Measure, Membership, Partition, Repeats, Solution, Truth,
    Verdict,
};
pub use pcacd_io::{
    ColumnName, DecimalMark, Destination, Edge, Format, GroupOptions, Groups, LayerWeights, Loops,
    Network, Quality, ReadOptions, Reading, Separator,
};
pub use pcacd_island::{Interrupt, Migration, Progress, Stop};

pub use self::answer::{Answer, ExportOptions, Exported, Record, Run, Saved};
pub use self::error::Error;
pub use self::facts::{Info, Score, ScoreOptions, score, score_groups};
pub use self::options::{Algorithm, Options, Select};
#[cfg(feature = "mpi")]
#[doc(hidden)]
pub use self::solve::launch_on;
pub use self::solve::{Control, Event, launch, rank, solve, solve_with};
// For the program and the Python package.
#[doc(hidden)]
pub use self::{error::Fault, facts::score_sources, solve::solve_or_fault};
