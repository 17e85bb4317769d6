//! The result folder: `result.json`, `partitions.csv`, `communities.csv` and `report.html`.

mod destination;
pub(crate) mod export;
pub(crate) mod json;
mod report;
mod saved;
mod tables;

use std::io::{self, Write};
use std::path::Path;

use pcacd_core::Front;
use serde_json::{Map, Value};

pub use self::destination::Destination;
pub use self::saved::SavedResult;
pub(crate) use self::tables::{is_formula, write_columns};
use crate::Network;

/// All that a run has to tell.
#[derive(Debug)]
#[non_exhaustive]
pub struct RunResult<'a> {
    /// What was searched.
    pub network: &'a Network,
    /// What was found.
    pub front: &'a Front,
    /// The index of the chosen solution.
    pub chosen: usize,
    /// Why it was chosen, as a sentence for the report.
    pub explanation: String,
    /// Whether some solution describes the network better than no communities do.
    pub clear_communities: bool,
    /// Each solution's agreement with the known groups, or nothing.
    pub nmi: Vec<f64>,
    /// The `run` object: how the search was made, and how it ended.
    pub run: Map<String, Value>,
    /// The time taken to read the graph.
    pub read_seconds: f64,
    /// The time taken to search it.
    pub solve_seconds: f64,
    /// What the search would take if each island had a core and messages took no time.
    pub critical_path_seconds: f64,
    /// The generations in which the highest modularity rose, each with its new value.
    pub convergence: Vec<(u64, f64)>,
    /// What each island did.
    pub islands: Vec<Value>,
    /// Writes names that a spreadsheet would run as formulas without their guard.
    pub raw_names: bool,
    /// Whether to write `report.html`.
    pub report: bool,
}

/// Gets the folder that the file will be in.
type Writer = fn(&RunResult, &Path, &mut dyn Write) -> io::Result<()>;

const REPORT: &str = "report.html";

/// Every file that a result folder can hold. `result.json` is last: it marks the folder as whole.
pub(crate) const FILES: [(&str, Writer); 4] = [
    ("partitions.csv", |result, _, out| tables::write_partitions(result, out)),
    ("communities.csv", |result, _, out| tables::write_communities(result, out)),
    (REPORT, report::write),
    ("result.json", |result, _, out| json::write(result, out)),
];

impl<'a> RunResult<'a> {
    /// A result with nothing yet to say about the run.
    pub fn new(network: &'a Network, front: &'a Front, chosen: usize) -> Self {
        Self {
            network,
            front,
            chosen,
            explanation: String::new(),
            clear_communities: true,
            nmi: Vec::new(),
            run: Map::new(),
            read_seconds: 0.0,
            solve_seconds: 0.0,
            critical_path_seconds: 0.0,
            convergence: Vec::new(),
            islands: Vec::new(),
            raw_names: false,
            report: true,
        }
    }

    /// Writes what `result.json` holds.
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        json::write(self, out)
    }

    /// The number of names that get a leading apostrophe in the CSV files.
    pub fn guarded_names(&self) -> usize {
        self.network.names().filter(|name| !self.raw_names && tables::is_formula(name)).count()
    }
}
