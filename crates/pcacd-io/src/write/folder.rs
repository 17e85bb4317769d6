//! A result folder, opened again.

use std::fs::File;
use std::io::BufReader;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde_json::Value;

use super::json::FORMAT_VERSION;
use crate::error::{Fault, counted, quoted};
use crate::{Error, Network};

const AGAIN: &str = "restore the file, or solve again";

/// The results of an earlier run.
#[derive(Debug)]
pub struct SavedResult {
    pub(crate) folder: PathBuf,
    document: Document,
}

#[derive(Debug, Deserialize)]
struct Document {
    graph: Value,
    run: Value,
    chosen: usize,
    solutions: Vec<Solution>,
    nodes: Vec<String>,
}

#[derive(Debug, Deserialize)]
struct Solution {
    communities: usize,
    modularity: f64,
}

impl SavedResult {
    /// Opens a result folder, or the folder of a `result.json`.
    pub fn open(path: &Path) -> Result<Self, Error> {
        let folder =
            if path.ends_with("result.json") { path.with_file_name(".") } else { path.into() };
        let file = folder.join("result.json");
        let document = Self::parse(&file).map_err(|fault| fault.in_file(&file))?;
        Ok(Self { folder, document })
    }

    fn parse(file: &Path) -> Result<Document, Fault> {
        #[derive(Deserialize)]
        struct Version {
            format_version: u32,
        }
        let bytes = std::fs::read(file).map_err(|cause| {
            Fault::new(format!("cannot read it: {cause}"), "name a folder that `pcacd solve` wrote")
        })?;
        let damaged =
            |cause: serde_json::Error| Fault::new(format!("it is damaged ({cause})"), AGAIN);
        let Version { format_version } = serde_json::from_slice(&bytes).map_err(damaged)?;
        if format_version > FORMAT_VERSION {
            return Err(Fault::new(
                format!("it has format {format_version}"),
                "open it with a newer pcacd",
            ));
        }
        serde_json::from_slice(&bytes).map_err(damaged)
    }

    /// The id of the chosen solution.
    pub fn chosen(&self) -> usize {
        self.document.chosen
    }

    /// Each solution's number of communities and modularity, by id.
    pub fn solutions(&self) -> impl ExactSizeIterator<Item = (usize, f64)> {
        self.document.solutions.iter().map(|solution| (solution.communities, solution.modularity))
    }

    /// The `run` object of `result.json`.
    pub fn run(&self) -> &Value {
        &self.document.run
    }

    pub(crate) fn names(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.document.nodes.iter().map(String::as_str)
    }

    /// Fails unless `network` has the nodes, edges and weights that were solved.
    pub fn check(&self, network: &Network) -> Result<(), Error> {
        let fingerprint = format!("{:016x}", network.graph().fingerprint());
        if self.document.graph["fingerprint"] == fingerprint && self.names().eq(network.names()) {
            return Ok(());
        }
        let cause =
            "this is not the graph that was solved: its nodes, edges or weights have changed";
        Err(Fault::new(cause, "name the original with --graph, or solve this one")
            .in_file(&network.path))
    }

    /// Each node's community in a solution.
    pub(crate) fn labels(&self, id: usize) -> Result<Vec<u32>, Error> {
        let file = self.folder.join("partitions.csv");
        self.column(&file, id).map_err(|fault| fault.in_file(&file))
    }

    fn column(&self, file: &Path, id: usize) -> Result<Vec<u32>, Fault> {
        let damaged = |cause: csv::Error| Fault::new(format!("it is damaged ({cause})"), AGAIN);
        let file = File::open(file).map_err(|cause| Fault::io("read it", &cause))?;
        let mut reader = csv::Reader::from_reader(BufReader::new(file));
        let column =
            reader.headers().map_err(damaged)?.iter().position(|name| name == format!("s{id}"));
        let (column, solution) = (column.zip(self.document.solutions.get(id)))
            .ok_or_else(|| Fault::new(format!("it has no solution {id}"), AGAIN).at(1))?;
        let (mut labels, mut row) = (Vec::new(), csv::StringRecord::new());
        while reader.read_record(&mut row).map_err(damaged)? {
            let name = self.document.nodes.get(labels.len());
            let is_named = name
                .is_some_and(|name| row[0] == **name || row[0].strip_prefix('\'') == Some(name));
            let label = row[column]
                .parse()
                .ok()
                .filter(|&label| is_named && (label as usize) < solution.communities);
            labels.push(label.ok_or_else(|| {
                let line = row.position().map_or(0, |position| position.line() as usize);
                Fault::new(
                    format!("the row of {} does not match result.json", quoted(&row[0])),
                    AGAIN,
                )
                .at(line)
            })?);
        }
        if labels.len() < self.document.nodes.len() {
            let cause = format!(
                "it has {} for {} nodes",
                counted(labels.len(), "row"),
                self.document.nodes.len()
            );
            return Err(Fault::new(cause, AGAIN));
        }
        Ok(labels)
    }
}
