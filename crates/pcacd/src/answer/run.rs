//! The part of `result.json` that says how a search was made.

use pcacd_core::Measure;
use pcacd_io::Input;
use pcacd_island::{IslandStatistics, Stop};
use serde::{Deserialize, Serialize};

use crate::options::{Algorithm, Options};

/// All that `result.json` holds. The same type is written and read back.
pub type Record = pcacd_io::Record<Run, IslandStatistics>;

/// A result folder that has been written.
pub type Saved = pcacd_io::Saved<Run, IslandStatistics>;

/// How a search was made, and how it ended.
///
/// A program that wrote its folder with `pcacd_io::RunResult` chose these fields freely. Those that it
/// left out, or gave another type, are read as their defaults.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Run {
    /// The [name](Algorithm::name) of the search method.
    pub algorithm: String,
    /// What fixed every random choice.
    pub seed: u64,
    /// The number of threads or ranks.
    pub islands: usize,
    /// The number of processes that they were in. Folders of the first two releases lack it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ranks: Option<usize>,
    /// `threads` or `mpi`.
    pub transport: String,
    /// The generations after the starting population that every island completed.
    pub generations: u64,
    /// Why the search ended.
    pub stop: Stop,
    /// What it traded against each other.
    pub objectives: [Measure; 2],
    /// The version of pcacd.
    pub version: String,
    /// Where the network came from, and how to read it again.
    pub input: Input,
    /// The options that repeat the run, with what the algorithm chose filled in.
    pub options: Options,
}

impl Default for Run {
    fn default() -> Self {
        Self {
            algorithm: String::new(),
            seed: 0,
            islands: 1,
            ranks: None,
            transport: String::new(),
            generations: 0,
            stop: Stop::Generations,
            objectives: [Measure::Intra, Measure::Inter],
            version: String::new(),
            input: Input::default(),
            options: Options::default(),
        }
    }
}

impl Run {
    /// Two of the options are stored beside the others, not among them.
    pub(super) fn complete_options(&mut self) {
        self.options.algorithm = Algorithm::named(&self.algorithm).unwrap_or_default();
        self.options.islands = Some(self.islands);
    }
}
