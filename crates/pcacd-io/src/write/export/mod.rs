//! Writes one solution for other programs, alone or with its graph.

mod fields;
mod names;
mod writers;

use std::fs::File;
use std::io::{self, BufWriter, Read};
use std::path::Path;

use pcacd_core::{Cover, Message, message, phrase};

use super::files::{FILES, LATER, OVERLAPS};
use super::folder::Folder;
use super::record::{GraphRecord, Record};
use super::tables::{Column, write_columns, write_cover};
use crate::error::{Fault, counted, fault};
use crate::{Error, Format, Network};

/// What an export is written as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ExportFormat {
    /// `node,community`, in time `node,time,community`, and with overlap `node,community,strength`.
    Csv,
    /// A Pajek partition.
    Clu,
    /// The Pajek network that goes with it.
    Pajek,
    /// GraphML.
    GraphMl,
    /// GEXF.
    Gexf,
    /// GML.
    Gml,
}

impl ExportFormat {
    /// The format that a file's ending names.
    pub fn of(path: &Path) -> Option<Self> {
        Some(match path.extension()?.to_str()?.to_lowercase().as_str() {
            "csv" => Self::Csv,
            "clu" => Self::Clu,
            "net" => Self::Pajek,
            "graphml" => Self::GraphMl,
            "gexf" => Self::Gexf,
            "gml" => Self::Gml,
            _ => return None,
        })
    }

    /// Whether it needs a graph that was read in this format. A `.clu` follows a Pajek file's numbers.
    #[doc(hidden)]
    pub fn needs_graph_of(self, format: &str) -> bool {
        match self {
            Self::Csv => false,
            Self::Clu => format == Format::Pajek.name(),
            _ => true,
        }
    }

    /// What it would lose of a network, with the endings that keep it. Pajek has ways to write both
    /// layers and time, which networkx and igraph do not read.
    fn loss(self, graph: &GraphRecord) -> Option<(&'static str, &'static str)> {
        match self {
            Self::Clu | Self::Pajek if graph.slices.is_some() => {
                Some(("slices of time", ".csv, .gexf, .graphml or .gml"))
            }
            Self::Pajek if graph.layers.is_some() => Some(("layers", ".gexf, .graphml or .gml")),
            _ => None,
        }
    }
}

/// How a solution is exported.
#[derive(Debug)]
pub struct Export<'a> {
    /// The graph that was solved, if the format needs it.
    pub network: Option<&'a Network>,
    /// The folder that the solution is from, whose files are no earlier exports.
    pub folder: Option<&'a Folder>,
    /// The place of the level that is written, if that is no solution. The `id` is then not used.
    pub level: Option<usize>,
    /// Writes names that a spreadsheet would run as formulas without their guard.
    pub raw_names: bool,
    /// Replaces any file, and not only an earlier export.
    pub force: bool,
}

/// What an export tells of the nodes.
#[derive(Clone, Copy)]
struct Assignment<'a> {
    labels: &'a [u32],
    cover: Option<&'a Cover>,
    /// By community, the labels that it carries, if any.
    names: &'a [String],
}

impl Export<'_> {
    /// Writes solution `id` of `record`, which has these `labels` and perhaps a `cover`, to `path`, whole or
    /// not at all. Returns notes on what the format cannot hold.
    pub fn write<R, I>(
        &self,
        record: &Record<R, I>,
        id: usize,
        labels: &[u32],
        cover: Option<&Cover>,
        path: &Path,
    ) -> Result<Vec<Message>, Error> {
        let Self { network, folder, level, raw_names, force } = *self;
        let format = ExportFormat::of(path).ok_or_else(|| {
            let fault = fault!(
                unknown_ending,
                "its ending names no format; use .csv, .clu, .net, .graphml, .gexf or .gml"
            );
            fault.in_file(path)
        })?;
        if let Some((lost, endings)) = format.loss(&record.graph) {
            let fault = fault!(
                lossy_format,
                "this format would lose the network's {lost}; use {endings}",
                lost,
                endings
            );
            return Err(fault.in_file(path));
        }
        let is_it = |other: &Path| {
            other
                .canonicalize()
                .is_ok_and(|other| path.canonicalize().is_ok_and(|own| own == other))
        };
        let mut own = FILES.iter().filter(|name| !LATER.contains(name) || record.lists(name));
        let is_source = network.is_some_and(|network| is_it(&network.path))
            || folder.is_some_and(|folder| own.any(|name| is_it(&folder.path.join(name))));
        if !force && path.exists() && (is_source || !is_export(path)) {
            let fault = fault!(
                name_taken,
                "the file exists, and is no earlier export; name another, or replace it with \
                 [--force]"
            );
            return Err(fault.in_file(path));
        }
        let names = match level {
            Some(level) => &record.levels[level].labels[..],
            None if id == record.chosen => &record.labels,
            None => &[],
        };
        let solution = &Assignment { labels, cover, names };
        let write = |out: &mut BufWriter<&File>| match (format, network) {
            (ExportFormat::Csv, _) => match cover {
                Some(cover) => write_cover(record, raw_names, cover, out),
                None => write_columns(
                    record,
                    raw_names,
                    &[("community".into(), Column::Labels(labels))],
                    out,
                ),
            },
            (ExportFormat::Clu, _) => writers::clu(network, &record.sides, labels, out),
            (ExportFormat::Pajek, Some(network)) => writers::pajek(network, &record.sides, out),
            (ExportFormat::GraphMl, Some(network)) => writers::graphml(network, solution, out),
            (ExportFormat::Gexf, Some(network)) => writers::gexf(network, solution, out),
            (ExportFormat::Gml, Some(network)) => writers::gml(network, solution, out),
            (_, None) => Err(io::Error::other("this format needs the graph")),
        };
        replace(path, write)
            .map_err(|cause| Fault::io(phrase!("write it"), &cause).in_file(path))?;
        let layers = network.filter(|_| format != ExportFormat::Csv).into_iter();
        let has_fields =
            matches!(format, ExportFormat::GraphMl | ExportFormat::Gexf | ExportFormat::Gml);
        let carried = names.iter().filter(|_| has_fields).map(String::as_str);
        let names = record.nodes.iter().chain(record.times()).chain(carried);
        let mut notes =
            names::notes(format, names.chain(layers.flat_map(Network::layers)), raw_names);
        if let Some(shared) =
            record.solutions[id].shared_nodes.filter(|&shared| shared > 0 && level.is_none())
        {
            let reason = match (format, cover) {
                (ExportFormat::Pajek, _) => None,
                (_, None) => Some(phrase!(
                    "the result has no {table} of its own (solve again into another folder)",
                    table = OVERLAPS
                )),
                (ExportFormat::Clu, _) => {
                    Some(phrase!("a .clu file holds no more (.csv, .graphml, .gexf and .gml do)"))
                }
                _ => None,
            };
            let shared = counted(shared, "shared node");
            notes.extend(reason.map(|reason| {
                message!(
                    overlap_lost,
                    "only the main community was written for the {shared}: {reason}",
                    shared,
                    reason
                )
            }));
        }
        Ok(notes)
    }
}

fn is_export(path: &Path) -> bool {
    let mut head = Vec::new();
    let is_read = File::open(path).and_then(|file| file.take(400).read_to_end(&mut head)).is_ok();
    let head = String::from_utf8_lossy(&head);
    let is_clu = ExportFormat::of(path) == Some(ExportFormat::Clu) && head.starts_with("*Vertices");
    is_read
        && (head.is_empty()
            || is_clu
            || head.starts_with("node,community\n")
            || head.starts_with("node,community,strength\n")
            || head.starts_with("node,time,community\n")
            || head.contains(writers::CREATOR))
}

fn replace(
    path: &Path,
    write: impl FnOnce(&mut BufWriter<&File>) -> io::Result<()>,
) -> io::Result<()> {
    // Made by hand, so that it gets the user's usual permissions.
    let staged = tempfile::Builder::new()
        .prefix(".pcacd-")
        .make_in(path.with_file_name("."), |path| File::create_new(path))?;
    let mut out = BufWriter::with_capacity(1 << 16, staged.as_file());
    write(&mut out)?;
    out.into_inner()?.sync_all()?;
    staged.persist(path)?;
    Ok(())
}
