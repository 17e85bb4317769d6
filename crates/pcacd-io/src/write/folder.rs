//! A result folder, opened again.

use std::fs::{self, File};
use std::io::{self, BufReader};
use std::path::{Path, PathBuf};
use std::str::FromStr;

use pcacd_core::{Front, Measure, Membership, Message, Objectives, Partition, Solution, phrase};
use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::files::{NODES, OVERLAPS, PARTITIONS, RECORD, RENDERED, REPORT, Rendered};
use super::overlaps;
use super::record::{FORMAT_VERSION, Record, SolutionRecord};
use crate::error::{Error, Fault, counted, fault, file_name, quoted};
use crate::read::network::Network;
use crate::read::options::{Input, READER};

/// The place of an earlier run's results.
#[derive(Debug)]
pub struct Folder {
    pub(super) path: PathBuf,
}

/// A file of the folder is not as we wrote it.
fn altered(cause: Message) -> Fault {
    fault!(damaged_result, "{cause}; restore the file, or solve again", cause)
}

pub(super) fn damaged(cause: Message) -> Fault {
    altered(phrase!("it is damaged ({cause})", cause))
}

/// As the parser of its format says.
pub(super) fn malformed(error: impl std::fmt::Display) -> Fault {
    damaged(phrase!("{cause}", cause = error.to_string()))
}

fn unreadable(error: csv::Error) -> Fault {
    let Some(line) = error.position().map(csv::Position::line) else { return malformed(error) };
    match error.kind() {
        csv::ErrorKind::UnequalLengths { expected_len, len, .. } => damaged(phrase!(
            "{fields} for {columns} columns",
            fields = counted(*len as usize, "field"),
            columns = expected_len
        )),
        _ => damaged(phrase!("it is not UTF-8")),
    }
    .at(line as usize)
}

impl Folder {
    /// A result folder, or the folder of a `result.json`.
    pub fn new(path: &Path) -> Self {
        Self { path: if path.ends_with(RECORD) { path.with_file_name(".") } else { path.into() } }
    }

    pub(super) fn read<T>(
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
                Fault::io_with_remedy(
                    phrase!("read it"),
                    &cause,
                    phrase!("name a folder that `pcacd solve` wrote"),
                )
            })?;
            let Version { format_version } = serde_json::from_slice(&bytes).map_err(malformed)?;
            if format_version > FORMAT_VERSION {
                return Err(fault!(
                    newer_format,
                    "it has format {format_version}; open it with a newer pcacd",
                    format_version
                ));
            }
            let record: Record<R, I> = serde_json::from_slice(&bytes).map_err(malformed)?;
            if ![0, record.nodes.len()].contains(&record.sides.len()) {
                return Err(damaged(phrase!("its sides are not one for each node")));
            }
            let mut named = record
                .scales
                .iter()
                .map(|scale| scale.solution)
                .chain([record.chosen])
                .chain(record.at_resolutions.iter().copied());
            if let Some(id) = named.find(|&id| id >= record.solutions.len()) {
                return Err(damaged(phrase!("it has no solution {id}", id)));
            }
            if ![0, record.solutions[record.chosen].communities].contains(&record.labels.len()) {
                return Err(damaged(phrase!(
                    "its labels are not one for each community of the chosen solution"
                )));
            }
            Ok(record)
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
            solution.born = entry.born;
            solution.values = entry.objectives;
            solution
        };
        let columns = self.labels(record, &Vec::from_iter(0..record.solutions.len()))?;
        let solutions = columns.into_iter().zip(&record.solutions).map(solution).collect();
        self.read(RECORD, |_| {
            let front = Front::restored(objectives, solutions);
            Ok(front
                .ok_or_else(|| damaged(phrase!("it has no solution")))?
                .in_units(record.graph.unit()))
        })
    }

    /// Each node's community in each of these solutions.
    pub(super) fn labels<R, I>(
        &self,
        record: &Record<R, I>,
        ids: &[usize],
    ) -> Result<Vec<Vec<u32>>, Error> {
        let names = Vec::from_iter(ids.iter().map(|id| format!("s{id}")));
        let count = |column: usize| {
            record.solutions.get(ids[column]).map_or(0, |solution| solution.communities)
        };
        let is_label =
            |column, &label: &u32| (label as usize) < count(column).min(record.nodes().len());
        self.read(PARTITIONS, |file| columns(file, record.nodes(), &names, is_label))
    }

    /// Reads the confidence of each node, if the folder has it.
    pub fn confidence<R, I>(&self, record: &Record<R, I>) -> Result<Option<Vec<f64>>, Error> {
        let is_share = |_, share: &f64| (0.0..=1.0).contains(share);
        let read = |file: &Path| columns(file, record.nodes(), &["confidence".into()], is_share);
        let columns = record.lists(NODES).then(|| self.read(NODES, read)).transpose()?;
        Ok(columns.map(|columns| columns.concat()))
    }

    /// Reads the memberships beyond these partitions, each with its id, or nothing if the folder has none.
    pub fn further<R, I>(
        &self,
        record: &Record<R, I>,
        solutions: &[(usize, &Partition)],
    ) -> Result<Vec<Vec<Membership>>, Error> {
        if !record.lists(OVERLAPS) {
            return Ok(Vec::new());
        }
        let names = Vec::from_iter(solutions.iter().map(|(id, _)| format!("s{id}")));
        let mut further = vec![Vec::new(); names.len()];
        self.read(OVERLAPS, |file| {
            cells(file, record.nodes(), &names, |node, column, cell| {
                overlaps::parse(cell, node, solutions[column].1, &mut further[column])
            })?;
            for (own, &(id, _)) in further.iter().zip(solutions) {
                let entry = &record.solutions[id];
                let shared = own.chunk_by(|a, b| a.node == b.node).count();
                if let Some(recorded) = entry.shared_nodes.filter(|&recorded| recorded != shared) {
                    let shared = counted(shared, "shared node");
                    return Err(altered(phrase!(
                        "column s{id} has {shared}, and result.json says {recorded}",
                        id,
                        shared,
                        recorded
                    )));
                }
            }
            Ok(())
        })?;
        Ok(further)
    }

    /// The files that its record lists, if it has a record that can be read.
    pub(super) fn files(&self) -> Vec<String> {
        #[derive(Default, Deserialize)]
        struct Listing {
            files: Vec<String>,
        }
        let file = self.path.join(RECORD);
        let bytes = file.is_file().then(|| fs::read(file).ok()).flatten().unwrap_or_default();
        serde_json::from_slice::<Listing>(&bytes).unwrap_or_default().files
    }

    /// Reads those that `record` lists, and that are still there.
    pub fn rendered<R, I>(&self, record: &Record<R, I>) -> Rendered {
        let listed = RENDERED.into_iter().filter(|name| record.lists(name));
        listed.filter_map(|name| Some((name, fs::read(self.path.join(name)).ok()?))).collect()
    }

    /// Reads `report.html`, if there is one.
    pub fn report(&self) -> Result<Option<Vec<u8>>, Error> {
        self.read(REPORT, |file| match fs::read(file) {
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(None),
            other => other.map(Some).map_err(Fault::unreadable),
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
            let (recorded, plain) = (input.given(), input.options.for_export());
            // It may have been saved in another form since, to which the options do not apply.
            match read(&recorded).or_else(|error| {
                if path.is_file() { read(&plain).or(Err(error)) } else { Err(error) }
            }) {
                Ok(network) => return Ok(network),
                Err(_) if failure.is_some() => {}
                Err(_) if input.reader < READER && path.is_file() => {
                    failure =
                        Some(read_otherwise(record, Network::read(path, &recorded)).in_file(path))
                }
                Err(error) => failure = Some(error),
            }
        }
        Err(failure.unwrap_or_else(|| {
            let cause = match named.map(file_name) {
                Some(graph) => {
                    phrase!("the graph was read from {graph}, and is not there now", graph)
                }
                None => phrase!("the graph was not read from a file"),
            };
            fault!(graph_not_found, "{cause}; name it with [--graph]", cause).in_file(&self.path)
        }))
    }
}

/// Says how a file that an earlier release solved is read `now`.
fn read_otherwise<R, I>(record: &Record<R, I>, now: Result<Network, Error>) -> Fault {
    let size = |nodes, edges| {
        phrase!(
            "{nodes} and {edges}",
            nodes = counted(nodes, "node"),
            edges = counted(edges, "edge")
        )
    };
    let now = match now {
        Ok(network) => {
            let notes = Message::join(network.messages().to_vec(), "; ");
            let how = (!network.messages().is_empty()).then(|| phrase!(" ({notes})", notes));
            phrase!(
                "has {size}{how}",
                size = size(network.graph().nodes(), network.graph().edges()),
                how
            )
        }
        Err(error) => phrase!("is refused ({error})", error = error.message()),
    };
    fault!(
        read_differently,
        "unless it has changed, the file is now read differently: an earlier pcacd solved it \
         with {then}, and it now {now}; solve it again, or export the stored result as .csv",
        then = size(record.graph.nodes, record.graph.edges),
        now
    )
}

/// Reads the `wanted` columns of a table with a row for each of the `names`. `is_valid` gets the place of
/// a value's column among them.
pub(super) fn columns<'a, T: FromStr>(
    file: &Path,
    names: impl ExactSizeIterator<Item = &'a str>,
    wanted: &[String],
    is_valid: impl Fn(usize, &T) -> bool,
) -> Result<Vec<Vec<T>>, Fault> {
    let mut columns = Vec::from_iter(wanted.iter().map(|_| Vec::new()));
    cells(file, names, wanted, |_, column, cell| {
        columns[column].push(cell.parse().ok().filter(|value| is_valid(column, value))?);
        Some(())
    })?;
    Ok(columns)
}

/// Gives `take` each cell of those columns, after its node and its column's place, until it refuses one.
fn cells<'a>(
    file: &Path,
    mut names: impl ExactSizeIterator<Item = &'a str>,
    wanted: &[String],
    mut take: impl FnMut(u32, usize, &str) -> Option<()>,
) -> Result<(), Fault> {
    let file = File::open(file).map_err(Fault::unreadable)?;
    let mut reader = csv::Reader::from_reader(BufReader::new(file));
    let header = reader.headers().map_err(unreadable)?;
    let find = |name: &String| {
        let place = header.iter().position(|own| own == name);
        place.ok_or_else(|| altered(phrase!("it has no column {name}", name)).at(1))
    };
    let places = wanted.iter().map(find).collect::<Result<Vec<_>, _>>()?;
    let (nodes, mut row) = (names.len(), csv::StringRecord::new());
    while reader.read_record(&mut row).map_err(unreadable)? {
        let line = row.position().map_or(0, |position| position.line() as usize);
        let node = (nodes - names.len()) as u32;
        let mismatch = || {
            let name = quoted(&row[0]);
            altered(phrase!("the row of {name} does not match result.json", name)).at(line)
        };
        let is_it = |&name: &&str| &row[0] == name || row[0].strip_prefix('\'') == Some(name);
        names.next().filter(is_it).ok_or_else(mismatch)?;
        for (column, &place) in places.iter().enumerate() {
            take(node, column, &row[place]).ok_or_else(|| {
                let (name, cell) = (quoted(&row[0]), quoted(&row[place]));
                let cause = phrase!(
                    "the row of {name} cannot have {cell} in column {column}",
                    name,
                    cell,
                    column = wanted[column]
                );
                altered(cause).at(line)
            })?;
        }
    }
    if names.len() > 0 {
        let rows = counted(nodes - names.len(), "row");
        return Err(altered(phrase!("it has {rows} for {nodes} nodes", rows, nodes)));
    }
    Ok(())
}
