//! Writes one solution for other programs, alone or with its graph.

mod edges;
mod gml;
mod names;
mod nodes;
mod pajek;
mod xml;

use std::fs::File;
use std::io::{self, BufWriter, Read};
use std::path::Path;
use std::sync::Arc;

use pcacd_core::{Cover, Message, Partition, message, phrase};

use self::nodes::{Findings, NodeField};
use super::attributes;
use super::files::{ATTRIBUTES, FILES, LATER, OVERLAPS, Rendered, SUMMARY};
use super::folder::Folder;
use super::record::{GraphRecord, Record};
use super::tables::{Column, write_columns, write_cover};
use crate::error::{Fault, counted, fault, listed, printable_message};
use crate::read::attributes::{Attribute, ValueType};
use crate::{Error, Format, Network};

/// Marks a file as one that may be replaced.
const CREATOR: &str = "pcacd export";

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
    /// All of the result's levels.
    pub levels: &'a [Partition],
    /// By node, for the chosen solution.
    pub confidence: Option<&'a [f64]>,
    /// The result's files, among which its attributes may be.
    pub rendered: &'a Rendered,
    /// Gives a `.csv` all that a graph's nodes would carry.
    pub wide: bool,
    /// Writes names that a spreadsheet would run as formulas without their guard.
    pub raw_names: bool,
    /// Replaces any file, and not only an earlier export.
    pub force: bool,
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
        let Self { network, level, levels, wide, raw_names, .. } = *self;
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
        self.check_free(record, path)?;
        let names = match level {
            Some(level) => &record.levels[level].labels[..],
            None if id == record.chosen => &record.labels,
            None => &[],
        };
        let has_fields = wide
            || matches!(format, ExportFormat::GraphMl | ExportFormat::Gexf | ExportFormat::Gml);
        let (attributes, mut notes) =
            if has_fields { self.attributes(record)? } else { Default::default() };
        let confidence = self.confidence.filter(|_| id == record.chosen && level.is_none());
        let findings = Findings { labels, cover, names, confidence, levels };
        let mut fields = NodeField::found(record, findings, &attributes);
        notes.extend(NodeField::add_given(&mut fields, record, &attributes, format));
        let write = |out: &mut BufWriter<&File>| match (format, network, cover) {
            (ExportFormat::Csv, ..) if wide => {
                let columns =
                    fields.iter().map(|field| (field.name.clone(), Column::Any(&*field.value)));
                write_columns(record, raw_names, &Vec::from_iter(columns), out)
            }
            (ExportFormat::Csv, _, Some(cover)) => write_cover(record, raw_names, cover, out),
            (ExportFormat::Csv, ..) => write_columns(
                record,
                raw_names,
                &[("community".into(), Column::Labels(labels))],
                out,
            ),
            (ExportFormat::Clu, ..) => pajek::clu(network, &record.sides, labels, out),
            (ExportFormat::Pajek, Some(network), _) => pajek::pajek(network, &record.sides, out),
            (ExportFormat::GraphMl, Some(network), _) => xml::graphml(network, &fields, out),
            (ExportFormat::Gexf, Some(network), _) => xml::gexf(network, &fields, out),
            (ExportFormat::Gml, Some(network), _) => gml::gml(network, &fields, out),
            (_, None, _) => Err(io::Error::other("this format needs the graph")),
        };
        replace(path, write)
            .map_err(|cause| Fault::io(phrase!("write it"), &cause).in_file(path))?;
        let layers = network.filter(|_| format != ExportFormat::Csv).into_iter();
        let carried = names.iter().filter(|_| has_fields).map(String::as_str);
        let names = record.nodes.iter().chain(record.times()).chain(carried);
        notes.extend(names::notes(
            format,
            "name",
            names.chain(layers.flat_map(Network::layers)),
            raw_names,
        ));
        let texts = fields
            .iter()
            .filter_map(|field| field.source)
            .filter(|own| own.kind == ValueType::Text);
        let values = texts.flat_map(|own| own.values.iter()).filter(|value| !value.is_empty());
        notes.extend(names::notes(format, "value", values, raw_names));
        let has_edges = !matches!(format, ExportFormat::Csv | ExportFormat::Clu);
        notes.extend(network.filter(|own| has_edges && !own.unread.is_empty()).map(|network| {
            message!(
                attributes_left_out,
                "the edges are written as they were solved, without {names}",
                names = listed(network.unread.iter().map(String::as_str))
            )
        }));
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
        Ok(notes.iter().map(printable_message).collect())
    }

    /// Fails if `path` is a file that may not be replaced.
    fn check_free<R, I>(&self, record: &Record<R, I>, path: &Path) -> Result<(), Error> {
        let Self { network, folder, force, .. } = *self;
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
        Ok(())
    }

    /// Those that the result holds, or else those of its graph, with a note if its own are gone.
    fn attributes<R, I>(
        &self,
        record: &Record<R, I>,
    ) -> Result<(Vec<Arc<Attribute>>, Vec<Message>), Error> {
        if let Some((bytes, folder)) = self.rendered.get(ATTRIBUTES).zip(self.folder) {
            return Ok((
                folder.read(ATTRIBUTES, |_| attributes::parse(bytes, record.nodes.len()))?,
                Vec::new(),
            ));
        }
        let note = message!(
            attributes_lost,
            "the result's {file} is gone, so attributes may be missing; restore it, or solve again",
            file = ATTRIBUTES
        );
        // A result that has a summary and no attributes had none, whatever file now stands for its graph.
        let had_none = record.lists(SUMMARY) && !record.lists(ATTRIBUTES);
        let own = self.network.filter(|_| !had_none).map(|network| network.attributes.clone());
        Ok((own.unwrap_or_default(), Vec::from_iter(record.lists(ATTRIBUTES).then_some(note))))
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
            || head.starts_with("node,community,community_label,")
            || head.starts_with("node,time,community,community_label,")
            || head.contains(CREATOR))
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
