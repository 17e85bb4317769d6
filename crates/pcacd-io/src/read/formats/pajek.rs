//! Pajek: `*Vertices`, then sections of edges, arcs, lists of either, or a matrix.

use std::collections::HashMap;

use pcacd_core::message;

use super::Format;
use crate::ReadOptions;
use crate::error::{Fault, counted, fault, quoted};
use crate::read::attributes::{GRAPHICS, Gathering, ValueType};
use crate::read::draft::{Draft, EdgeInfo};
use crate::read::limits::check_node_count;
use crate::read::names::{Names, parse_node};
use crate::read::table::is_comment;
use crate::read::text::Text;
use crate::read::weight::{cell_weight, edge_weight};

/// The words that say how to draw an edge, which may stand in place of its weight.
const STYLES: [&str; 19] = [
    "w", "c", "p", "s", "a", "ap", "l", "lp", "lr", "lphi", "lc", "la", "fos", "font", "h1", "h2",
    "k1", "a1", "k2",
];

/// Those that say how to draw a vertex.
const LOOKS: [&str; 14] = [
    "s_size", "x_fact", "y_fact", "phi", "r", "q", "ic", "bc", "bw", "lc", "la", "lr", "lphi",
    "fos",
];

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Title,
    Vertices,
    Pairs,
    Lists,
    /// With the line that it starts on, and the cells so far.
    Matrix(usize, u64),
    /// Partitions and vectors, which are no part of the graph.
    Other,
}

struct Parser<'a> {
    options: &'a ReadOptions,
    draft: Draft,
    section: Section,
    /// The line of `*Vertices`, and the number that it gives.
    nodes: Option<(usize, u64)>,
    /// In a two-mode network, the vertices of the first mode: the rows of its matrix.
    first_mode: u64,
    labels: Vec<(u32, usize, String)>,
    /// What follows each vertex's label.
    lines: Vec<(u32, Box<str>)>,
    /// The cells of the current matrix.
    cells: Draft,
    /// By number, the names of the relations in a network of several.
    relations: HashMap<String, String>,
    /// The name of the current section's, or empty.
    relation: String,
    /// The current section is one of `*Edges`.
    is_undirected: bool,
}

pub(super) fn resembles(head: &str) -> bool {
    let starts = |line: &str, word: &str| {
        line.get(..word.len()).is_some_and(|s| s.eq_ignore_ascii_case(word))
    };
    let mut lines =
        head.lines().map(str::trim).filter(|line| !line.is_empty() && !is_comment(line)).take(5);
    lines.any(|line| starts(line, "*vertices") || starts(line, "*network"))
}

pub(super) fn parse(text: &mut Text, options: &ReadOptions) -> Result<Draft, Fault> {
    let (draft, cells) = (Draft::new(Format::Pajek), Draft::new(Format::Pajek));
    let mut parser = Parser {
        options,
        draft,
        section: Section::Title,
        nodes: None,
        first_mode: 0,
        labels: Vec::new(),
        lines: Vec::new(),
        cells,
        relations: HashMap::new(),
        relation: String::new(),
        is_undirected: false,
    };
    text.for_each_line(|number, line| match line.strip_prefix('*') {
        Some(heading) => parser.start(number, heading),
        None if line.is_empty() || is_comment(line) => Ok(()),
        None => parser.read(number, line),
    })?;
    parser.end_matrix()?;
    let Parser { mut draft, nodes, labels, lines, first_mode, relations, .. } = parser;
    let (line, nodes) = nodes.ok_or_else(no_vertices)?;
    let nodes = check_node_count(nodes, labels.len() + draft.edges.len())
        .map_err(|fault| fault.at(line))?;
    draft.labels = vec![None; if labels.is_empty() { 0 } else { nodes as usize }];
    for (node, line, label) in labels {
        if draft.labels[node as usize].replace(label).is_some() {
            let fault = fault!(
                repeated_node,
                "the vertex {node} is listed twice; list it once, and start the edges with *Edges",
                node = node + 1
            );
            return Err(fault.at(line));
        }
    }
    lines.iter().for_each(|(node, rest)| describe(&mut draft.attributes, *node, rest));
    draft.ids = Names::counting(nodes);
    if first_mode > 0 {
        draft.sides = (0..nodes).map(|node| u64::from(node) >= first_mode).collect();
    }
    if relations.len() > 1 && options.layers.is_none() {
        let count = counted(relations.len(), "relation");
        draft.notes.push(message!(
            layers_merged,
            "its {count} were read as one ([--layers relation] keeps them apart)",
            count
        ));
    }
    draft.weight_source = "the edges' values".into();
    Ok(draft)
}

fn no_vertices() -> Fault {
    fault!(
        missing_section,
        "`*Vertices N` is missing; add it above the edges, or name another format with [--format]"
    )
}

impl Parser<'_> {
    fn start(&mut self, line: usize, heading: &str) -> Result<(), Fault> {
        self.end_matrix()?;
        let mut words = heading.split_ascii_whitespace();
        self.section = match (words.next().unwrap_or_default().to_lowercase().as_str(), self.nodes)
        {
            ("network", None) => Section::Title,
            ("partition" | "vector" | "permutation" | "cluster" | "hierarchy", _) => Section::Other,
            ("vertices", _) if self.section == Section::Other => Section::Other,
            ("vertices", None) => {
                let mut number = || words.next().and_then(|word| word.parse().ok());
                let nodes = number().ok_or_else(no_vertices)?;
                self.first_mode = number().filter(|&first| first < nodes).unwrap_or(0);
                self.nodes = Some((line, nodes));
                Section::Vertices
            }
            ("network" | "vertices", _) => {
                return Err(fault!(
                    several_graphs,
                    "a second network starts here; keep one a file"
                ));
            }
            ("links", None) => {
                // Infomap needs no vertices, and its nodes then have any numbers.
                return Err(fault!(
                    missing_section,
                    "no `*Vertices N` stands above the links; remove this line, and the rest is \
                     an edge list"
                ));
            }
            ("edges" | "arcs" | "edgeslist" | "arcslist" | "matrix", None) => {
                return Err(no_vertices());
            }
            // Infomap's: the links follow, and the second side starts at this node.
            ("bipartite", Some((_, nodes))) => {
                self.first_mode = parse_node(words.next().unwrap_or_default(), nodes)?.into();
                Section::Pairs
            }
            ("intra" | "inter" | "multilayer" | "multiplex" | "states", _) => {
                return Err(fault!(
                    unsupported_format,
                    "{heading} starts one of Infomap's lists of layers or states, whose rows are not plain links; \
                     save the links inside layers as a table headed layer,source,target,weight, and read that with \
                     [--layers layer]",
                    heading = quoted(heading)
                ));
            }
            ("matrix", _) => Section::Matrix(line, 0),
            (kind @ ("edges" | "links" | "arcs" | "edgeslist" | "arcslist"), _) => {
                self.draft.directed |= kind.starts_with("arcs");
                self.is_undirected = kind.starts_with("edges");
                if kind.ends_with("list") { Section::Lists } else { Section::Pairs }
            }
            _ => {
                return Err(fault!(
                    unknown_section,
                    "{heading} is not a section of a Pajek network; use *Edges, *Links, *Arcs, \
                     *Edgeslist, *Arcslist or *Matrix",
                    heading = quoted(heading)
                ));
            }
        };
        self.start_relation(heading);
        Ok(())
    }

    /// From a heading such as `*Arcs :2 "advice"`.
    fn start_relation(&mut self, heading: &str) {
        self.relation.clear();
        let has_edges =
            matches!(self.section, Section::Pairs | Section::Lists | Section::Matrix(..));
        let Some((_, rest)) = heading.split_once(':').filter(|_| has_edges) else { return };
        let (number, name) = rest.trim().split_once([' ', '\t']).unwrap_or((rest.trim(), ""));
        let name = Some(name.trim().trim_matches('"')).filter(|name| !name.is_empty());
        self.relation +=
            self.relations.entry(number.into()).or_insert(name.unwrap_or(number).into());
    }

    /// Tags the edges that have just been added.
    fn tag(&mut self, line: usize, is_undirected: bool) {
        if !self.options.kind().is_plain() {
            let layer = if self.options.layers.is_some() { &self.relation } else { "" };
            self.draft.tag(EdgeInfo { line, layer, time: "", is_undirected: Some(is_undirected) });
        }
    }

    fn read(&mut self, number: usize, line: &str) -> Result<(), Fault> {
        let nodes = self.nodes.map_or(0, |(_, nodes)| nodes);
        let mut fields = line.split_ascii_whitespace();
        let mut node = || parse_node(fields.next().unwrap_or_default(), nodes);
        match self.section {
            Section::Title | Section::Other => {}
            Section::Vertices => {
                let rest = line.trim_start_matches(|c: char| !c.is_ascii_whitespace()).trim_start();
                let (node, (label, rest)) = (node()?, label(rest)?);
                self.labels.push((node, number, label));
                self.lines.push((node, rest.into()));
            }
            Section::Pairs => {
                let ends = [node()?, node()?];
                let is_value = |word: &&str| {
                    !word.starts_with('[') && !STYLES.iter().any(|s| s.eq_ignore_ascii_case(word))
                };
                let weight = |word| edge_weight(word, self.options);
                self.draft.add_edge(ends, fields.next().filter(is_value).map_or(Ok(None), weight)?);
            }
            Section::Lists => {
                let from = node()?;
                for field in fields {
                    self.draft.add_edge([from, parse_node(field, nodes)?], None);
                }
            }
            Section::Matrix(start, mut cells) => {
                let columns = (nodes - self.first_mode).max(1);
                for field in fields {
                    let value = cell_weight(field, self.options)?;
                    self.cells.add_cell(
                        [cells / columns, self.first_mode + cells % columns].map(|n| n as u32),
                        value,
                    );
                    cells += 1;
                }
                self.section = Section::Matrix(start, cells);
            }
        }
        self.tag(number, self.is_undirected);
        Ok(())
    }

    fn end_matrix(&mut self) -> Result<(), Fault> {
        let (Section::Matrix(line, found), Some((_, nodes))) = (self.section, self.nodes) else {
            return Ok(());
        };
        let rows = if self.first_mode > 0 { self.first_mode } else { nodes };
        let promised = rows.saturating_mul(nodes - self.first_mode);
        if found != promised {
            let fault = fault!(
                wrong_count,
                "the matrix has {found} cells, where its vertices call for {promised}; check \
                 that the file is complete",
                found,
                promised
            );
            return Err(fault.at(line));
        }
        let mut cells = std::mem::replace(&mut self.cells, Draft::new(Format::Pajek));
        cells.fold_matrix(self.options);
        cells.directed &= self.first_mode == 0;
        self.draft.append(&cells);
        self.tag(line, cells.undirected);
        Ok(())
    }
}

/// The label at the start of what follows a vertex's number, and the rest.
fn label(text: &str) -> Result<(String, &str), Fault> {
    let Some(inner) = text.strip_prefix('"') else {
        let (word, rest) = text.split_once(|c: char| c.is_ascii_whitespace()).unwrap_or((text, ""));
        return Ok((word.into(), rest));
    };
    let closes = |&at: &usize| {
        inner[at + 1..].chars().next().is_none_or(char::is_whitespace)
            && !inner[..at].ends_with('\\')
    };
    let end = memchr::memchr_iter(b'"', inner.as_bytes()).find(closes).or_else(|| inner.rfind('"'));
    let end = end.ok_or_else(|| {
        fault!(stray_quote, "the quote in {text} is never closed; close it", text = quoted(text))
    })?;
    // igraph escapes quotes in either way, by version.
    Ok((unescaped(&inner[..end].replace("\\\"", "\"")), &inner[end + 1..]))
}

/// Takes a vertex's coordinates, its shape, and then pairs of a key and a value, of which networkx writes any.
fn describe(attributes: &mut Gathering, node: u32, mut rest: &str) {
    let next = || {
        let (word, after) = label(Some(rest.trim_start()).filter(|own| !own.is_empty())?).ok()?;
        rest = after;
        Some(word)
    };
    let words = Vec::from_iter(std::iter::from_fn(next));
    let axes = words.iter().take(3).take_while(|word| ValueType::of(word).is_number()).count();
    for (axis, value) in ["x", "y", "z"].into_iter().zip(&words[..axes]) {
        attributes.add(node, &format!("{GRAPHICS}{axis}"), value, ValueType::Real);
    }
    let (shape, pairs) = words[axes..].split_at((words.len() - axes) % 2);
    shape
        .iter()
        .for_each(|own| attributes.add(node, &format!("{GRAPHICS}shape"), own, ValueType::Text));
    for [key, value] in pairs.as_chunks().0 {
        let prefix = if LOOKS.contains(&key.as_str()) { GRAPHICS } else { "" };
        attributes.add(node, &format!("{prefix}{key}"), value, ValueType::of(value));
    }
}

/// Restores the characters that a label holds as references, such as `&#34;`.
fn unescaped(label: &str) -> String {
    let mut parts = label.split("&#");
    let mut text = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let restored = part.split_once(';').and_then(|(code, rest)| {
            let hexadecimal = || u32::from_str_radix(code.strip_prefix(['x', 'X'])?, 16).ok();
            Some(format!("{}{rest}", char::from_u32(code.parse().ok().or_else(hexadecimal)?)?))
        });
        text += &restored.unwrap_or_else(|| format!("&#{part}"));
    }
    text
}
