//! Result folders for programs that run a search themselves, and describe it in JSON of their own.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use pcacd_core::{Cover, Front, Partition, Strays};
use serde_json::{Map, Value};

use super::contents::{Contents, Report};
use super::destination::Destination;
use super::export::{Export, ExportFormat};
use super::files::{FILES, LATER, REPORT};
use super::folder::Folder;
use super::record::{Record, Seconds};
use crate::error::Error;
use crate::read::network::Network;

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

    fn record(&self) -> Record<&Map<String, Value>, &Value> {
        let strays = Strays::new(self.network.graph(), &Default::default());
        let mut record = Record::new(self.network, &strays, self.front, self.chosen, &self.run);
        record.seconds = Seconds {
            read: self.read_seconds,
            solve: self.solve_seconds,
            critical_path: self.critical_path_seconds,
            ..Seconds::default()
        };
        record.islands = self.islands.iter().collect();
        record.explanation.clone_from(&self.explanation);
        record.clear_communities = self.clear_communities;
        record.convergence.clone_from(&self.convergence);
        record.solutions.iter_mut().zip(&self.nmi).for_each(|(entry, &nmi)| entry.nmi = Some(nmi));
        let files = FILES
            .into_iter()
            .filter(|name| !LATER.contains(name) && (self.report || *name != REPORT));
        record.files = files.map(String::from).collect();
        record
    }

    /// Writes what `result.json` holds.
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        self.record().write_json(out)
    }

    /// The number of names that get a leading apostrophe in the CSV files.
    pub fn guarded_names(&self) -> usize {
        if self.raw_names { 0 } else { self.network.names.formulas() }
    }
}

impl Destination {
    /// Writes the folder, and returns where it is.
    pub fn write(&self, result: &RunResult) -> Result<PathBuf, Error> {
        let report = result.report.then_some(Report::Of(result.network, None));
        let RunResult { front, raw_names, .. } = *result;
        Ok(self
            .store(&Contents {
                record: &result.record(),
                front,
                confidence: None,
                further: &[],
                levels: &[],
                rendered: &Default::default(),
                report,
                raw_names,
            })?
            .folder)
    }
}

/// The results of an earlier run.
#[derive(Debug)]
pub struct SavedResult {
    folder: Folder,
    record: Record<Value, Value>,
}

impl SavedResult {
    /// Opens a result folder, or the folder of a `result.json`.
    pub fn open(path: &Path) -> Result<Self, Error> {
        let folder = Folder::new(path);
        Ok(Self { record: folder.record()?, folder })
    }

    /// The id of the chosen solution.
    pub fn chosen(&self) -> usize {
        self.record.chosen
    }

    /// Each solution's number of communities and modularity, by id.
    pub fn solutions(&self) -> impl ExactSizeIterator<Item = (usize, f64)> {
        self.record.solutions.iter().map(|solution| (solution.communities, solution.modularity))
    }

    /// The `run` object of `result.json`.
    pub fn run(&self) -> &Value {
        &self.record.run
    }

    /// Fails unless `network` has the nodes, edges and weights that were solved.
    pub fn check(&self, network: &Network) -> Result<(), Error> {
        self.record.check(network)
    }
}

impl ExportFormat {
    /// Whether the export of this result needs its graph. A `.clu` follows a Pajek file's numbers.
    pub fn needs_graph(self, result: &SavedResult) -> bool {
        self.needs_graph_of(result.run()["input"]["format"].as_str().unwrap_or_default())
    }
}

/// Writes solution `id` to `path`, whole or not at all, in the format that its ending names.
///
/// `network` must have passed [`SavedResult::check`]. An earlier export is replaced; any other file
/// only with `force`.
pub fn export(
    result: &SavedResult,
    id: usize,
    network: Option<&Network>,
    path: &Path,
    raw_names: bool,
    force: bool,
) -> Result<(), Error> {
    let SavedResult { folder, record } = result;
    let labels = folder.labels(record, &[id])?.concat();
    let partition = Partition::new(&labels);
    let further = folder.further(record, &[(id, &partition)])?;
    let cover = further.first().map(|further| Cover::extending(&partition, further));
    let (levels, confidence, rendered) = (&[], None, &Default::default());
    Export {
        network,
        folder: Some(folder),
        level: None,
        levels,
        confidence,
        rendered,
        wide: false,
        raw_names,
        force,
    }
    .write(record, id, &labels, cover.as_ref(), path)
    .map(drop)
}
