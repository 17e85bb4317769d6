//! A result folder, opened again.

use std::fs::{self, File};
use std::io::{self, BufReader};
use std::path::{Path, PathBuf};

use pcacd_core::{Front, Measure, Objectives, Partition, Solution};
use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::contents::{PARTITIONS, RECORD, REPORT};
use super::record::{FORMAT_VERSION, Record, SolutionRecord};
use crate::error::{Error, Fault, counted, file_name, quoted};
use crate::read::network::Network;
use crate::read::options::{Input, ReadOptions};

const AGAIN: &str = "restore the file, or solve again";

/// The place of an earlier run's results.
#[derive(Debug)]
pub struct Folder {
    pub(super) path: PathBuf,
}

fn damaged(cause: impl std::fmt::Display) -> Fault {
    Fault::new(format!("it is damaged ({cause})"), AGAIN)
}

impl Folder {
    /// A result folder, or the folder of a `result.json`.
    pub fn new(path: &Path) -> Self {
        Self { path: if path.ends_with(RECORD) { path.with_file_name(".") } else { path.into() } }
    }

    fn read<T>(
        &self,
        name: &str,
        read: impl FnOnce(&Path) -> Result<T, Fault>,
    ) -> Result<T, Error> {
        let file = self.path.join(name);
        read(&file).map_err(|fault| fault.in_file(&file))
    }

    /// Reads `result.json`.
    pub fn record<R: Default + DeserializeOwned, I: DeserializeOwned>(
        &self,
    ) -> Result<Record<R, I>, Error> {
        #[derive(Deserialize)]
        struct Version {
            format_version: u32,
        }
        self.read(RECORD, |file| {
            let bytes = fs::read(file).map_err(|cause| {
                Fault::new(
                    format!("cannot read it: {cause}"),
                    "name a folder that `pcacd solve` wrote",
                )
            })?;
            let Version { format_version } = serde_json::from_slice(&bytes).map_err(damaged)?;
            if format_version > FORMAT_VERSION {
                return Err(Fault::new(
                    format!("it has format {format_version}"),
                    "open it with a newer pcacd",
                ));
            }
            let record: Record<R, I> = serde_json::from_slice(&bytes).map_err(damaged)?;
            let mut named = record.scales.iter().map(|scale| scale.solution).chain([record.chosen]);
            match named.find(|&id| id >= record.solutions.len()) {
                Some(id) => Err(damaged(format!("it has no solution {id}"))),
                None => Ok(record),
            }
        })
    }

    /// Reads every solution of `record`.
    pub fn front<R, I>(
        &self,
        record: &Record<R, I>,
        objectives: [Measure; 2],
    ) -> Result<Front, Error> {
        let solution = |(labels, entry): (Vec<u32>, &SolutionRecord)| {
            let mut terms = Objectives::default();
            (terms.intra, terms.inter) = (entry.intra, entry.inter);
            let mut solution = Solution::measured(Partition::new(&labels), terms, entry.island);
            solution.values = entry.objectives;
            solution
        };
        let columns = self.labels(record, &Vec::from_iter(0..record.solutions.len()))?;
        let solutions = columns.into_iter().zip(&record.solutions).map(solution).collect();
        self.read(RECORD, |_| {
            Front::restored(objectives, solutions).ok_or_else(|| damaged("it has no solution"))
        })
    }

    /// Each node's community in each of these solutions.
    pub(super) fn labels<R, I>(
        &self,
        record: &Record<R, I>,
        ids: &[usize],
    ) -> Result<Vec<Vec<u32>>, Error> {
        self.read(PARTITIONS, |file| {
            let file = File::open(file).map_err(|cause| Fault::io("read it", &cause))?;
            let mut reader = csv::Reader::from_reader(BufReader::new(file));
            let header = reader.headers().map_err(damaged)?;
            let (mut names, nodes) = (record.nodes(), record.nodes.len());
            let column = |&id: &usize| {
                let name = format!("s{id}");
                let found = header.iter().position(|own| own == name).zip(record.solutions.get(id));
                found
                    .map(|(place, solution)| (place, solution.communities.min(nodes), Vec::new()))
                    .ok_or_else(|| Fault::new(format!("it has no solution {id}"), AGAIN).at(1))
            };
            let mut columns = ids.iter().map(column).collect::<Result<Vec<_>, _>>()?;
            let mut row = csv::StringRecord::new();
            while reader.read_record(&mut row).map_err(damaged)? {
                let mismatch = || {
                    let line = row.position().map_or(0, |position| position.line() as usize);
                    let cause =
                        format!("the row of {} does not match result.json", quoted(&row[0]));
                    Fault::new(cause, AGAIN).at(line)
                };
                let is_it =
                    |&name: &&str| &row[0] == name || row[0].strip_prefix('\'') == Some(name);
                names.next().filter(is_it).ok_or_else(mismatch)?;
                for (place, communities, labels) in &mut columns {
                    let label = row[*place]
                        .parse()
                        .ok()
                        .filter(|&label: &u32| (label as usize) < *communities);
                    labels.push(label.ok_or_else(mismatch)?);
                }
            }
            if names.len() > 0 {
                let rows = counted(nodes - names.len(), "row");
                return Err(Fault::new(format!("it has {rows} for {nodes} nodes"), AGAIN));
            }
            Ok(columns.into_iter().map(|(.., labels)| labels).collect())
        })
    }

    /// Reads `report.html`, if there is one.
    pub fn report(&self) -> Result<Option<Vec<u8>>, Error> {
        self.read(REPORT, |file| match fs::read(file) {
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(None),
            other => other.map(Some).map_err(|cause| Fault::io("read it", &cause)),
        })
    }

    /// Reads the graph as it was read for the search, from the `given` file or else from the first
    /// place that has it unchanged.
    pub fn network<R, I>(
        &self,
        record: &Record<R, I>,
        input: &Input,
        given: Option<&Path>,
    ) -> Result<Network, Error> {
        let named = input.path.as_deref().map(Path::new);
        let beside = named.and_then(Path::file_name).map(|name| self.path.join("..").join(name));
        let places = [input.absolute_path.as_deref().map(Path::new), named, beside.as_deref()];
        let found = places
            .into_iter()
            .flatten()
            .filter(|&path| named != Some("-".as_ref()) && path.is_file());
        let mut failure = None;
        for path in given.map_or_else(|| found.collect(), |path| vec![path]) {
            let read = |options| {
                Network::read(path, options)
                    .and_then(|network| record.check(&network).map(|()| network))
            };
            let (recorded, plain) = (input.given(), ReadOptions::default());
            // It may have been saved in another form since, to which the options do not apply.
            match read(&recorded).or_else(|error| {
                if path.is_file() { read(&plain).or(Err(error)) } else { Err(error) }
            }) {
                Ok(network) => return Ok(network),
                Err(error) => failure = failure.or(Some(error)),
            }
        }
        Err(failure.unwrap_or_else(|| {
            let cause = named.map_or("the graph was not read from a file".into(), |path| {
                format!("the graph was read from {}, and is not there now", file_name(path))
            });
            Fault::new(cause, "name it with --graph").in_file(&self.path)
        }))
    }
}
