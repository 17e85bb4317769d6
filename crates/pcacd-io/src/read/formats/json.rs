//! Node-link JSON, as networkx, D3, Cytoscape.js, graphology, vis.js, VOSviewer and the JSON Graph Format have it.
//!
//! Values stay as their text, so that long ids keep every digit and faults can name a line.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashSet};

use pcacd_core::message;
use serde::Deserialize;
use serde_json::value::RawValue;

use super::Format;
use super::listing::{Attributes, Listing};
use crate::ReadOptions;
use crate::error::{Fault, fault};
use crate::read::attributes::{GRAPHICS, ValueType};
use crate::read::draft::Draft;
use crate::read::limits::{check_depth, check_node_count};
use crate::read::text::LineCounter;

const SHAPE: &str =
    r#"{"nodes": [{"id": ...}, ...], "links": [{"source": ..., "target": ...}, ...]}"#;

type Object<'a> = BTreeMap<String, &'a RawValue>;

pub(super) fn resembles(head: &str) -> bool {
    let start: String = head.chars().filter(|c| !c.is_whitespace()).take(3).collect();
    ["{\"", "{}", "[{\""].iter().any(|opening| start.starts_with(opening))
}

pub(super) fn parse(text: &str, options: &ReadOptions) -> Result<Draft, Fault> {
    check_nesting(text)?;
    let document: &RawValue = serde_json::from_str(text).map_err(|cause| {
        if cause.line() > 1 && text.lines().take(2).all(|line| serde_json::from_str::<Object>(line).is_ok()) {
            let fault = fault!(
                unsupported_format,
                "it is JSON Lines, with a record on each line, as Neo4j exports it; export CSV instead, or put the \
                 edges in one list as in {shape}",
                shape = SHAPE
            );
            return fault.at(1);
        }
        // serde_json offers its description only with the position appended.
        let what = cause.to_string();
        let what = what.split(" at line").next().unwrap_or_default();
        let fault = fault!(
            malformed,
            "the JSON is malformed at column {column} ({what}); correct it: JSON has no \
             comments, NaN or trailing commas",
            column = cause.column(),
            what
        );
        fault.at(cause.line())
    })?;
    let Lists { top, nodes, edges } = Lists::of(document)?;
    let mut listing = Listing::new(Format::Json, options);
    let directed = member(&top, "directed").map(RawValue::get);
    // As graphology says it.
    let kind = member(&top, "options").and_then(|own| read::<String>(member(&read(own)?, "type")?));
    listing.draft.directed = directed == Some("true") || kind.as_deref() == Some("directed");
    listing.draft.undirected = directed == Some("false") || kind.as_deref() == Some("undirected");
    let mut lines = LineCounter::new(text);
    let mut record_of = |value| record(value, &mut lines, text);
    let mut ids = Vec::new();
    for (index, (key, node)) in nodes.iter().flatten().enumerate() {
        let node = record_of(node);
        let id = key.as_deref().or(node.get("id")).or(node.get("key")).map(String::from);
        ids.push((id, index, node));
    }
    // D3 and networkx 1 name nodes by their place in the list, and D3 by a name where they have no id.
    let is_numeric = |id: &str| id.parse::<f64>().is_ok();
    let given = ids.iter().filter_map(|(id, _, node)| id.as_deref().or(node.get("name")));
    let given: HashSet<_> = given.collect();
    let (mut are_places, mut are_ids) =
        (nodes.is_some(), ids.iter().any(|(id, ..)| id.as_deref().is_some_and(is_numeric)));
    // If every id is its place in the list, both readings give the same graph.
    let ids_are_places =
        ids.iter().all(|(id, index, _)| id.as_deref().is_some_and(|id| id.parse() == Ok(*index)));
    for edge in edges.iter().take_while(|_| !ids_are_places) {
        let edge = record_of(edge);
        for end in ends(&edge)? {
            are_places &= end.parse().is_ok_and(|place: usize| place < ids.len() || !are_ids);
            are_ids &= given.contains(end) || !are_places;
        }
        if !are_places {
            break;
        }
    }
    // Only networkx 1 writes the graph's attributes as a list.
    let is_old = member(&top, "graph").is_some_and(|graph| graph.get().starts_with('['));
    let by_place = are_places && !ids_are_places && (!are_ids || is_old);
    if by_place && given.iter().any(|id| is_numeric(id)) {
        listing.draft.notes.push(message!(
            nodes_by_place,
            "the links name the nodes by their places in the list, not by their ids"
        ));
    }
    for (id, index, node) in &mut ids {
        if by_place {
            node.entries.extend(id.take().map(|id| ("name".into(), id.into(), None)));
        }
        let id = match id {
            _ if by_place => Cow::from(index.to_string()),
            Some(id) => id.as_str().into(),
            None => node.get("name").map_or_else(|| node.require("id"), Ok)?.into(),
        };
        listing.node(&id, node)?;
    }
    drop(ids);
    for edge in edges {
        let mut edge = record_of(edge);
        // VOSviewer's weight.
        let strength = edge.get("source_id").and(edge.get("strength")).map(String::from);
        edge.entries.extend(strength.map(|strength| ("weight".into(), strength.into(), None)));
        let ends = ends(&edge)?;
        for id in ends.iter().filter(|_| nodes.is_none()) {
            if !listing.has_node(id) {
                listing.node(id, &Attributes::default())?;
            }
        }
        listing.edge(ends, &edge);
    }
    listing.finish()
}

struct Lists<'a> {
    /// The object that holds them.
    top: Object<'a>,
    /// With their keys, where they are an object's members.
    nodes: Option<Vec<(Option<String>, &'a RawValue)>>,
    edges: Vec<&'a RawValue>,
}

impl<'a> Lists<'a> {
    fn of(document: &'a RawValue) -> Result<Self, Fault> {
        let mut top: Object =
            read(document).unwrap_or_else(|| Object::from([("elements".into(), document)]));
        for wrapper in ["graphs", "graph", "network", "elements"] {
            let Some(inner) = member(&top, wrapper).filter(|_| member(&top, "nodes").is_none())
            else {
                continue;
            };
            top = match (wrapper, read::<Vec<&RawValue>>(inner)) {
                ("elements", Some(elements)) => return Ok(Self::of_elements(top, elements)),
                ("graphs", Some(graphs)) if graphs.len() > 1 => {
                    return Err(fault!(
                        several_graphs,
                        "it holds several graphs; keep one graph a file"
                    ));
                }
                ("graphs", Some(graphs)) => {
                    graphs.first().and_then(|graph| read(graph)).unwrap_or(top)
                }
                _ => read(inner).unwrap_or(top),
            };
        }
        let edges = ["links", "edges"].into_iter().find_map(|key| read(member(&top, key)?));
        let edges = edges.ok_or_else(|| {
            fault!(
                missing_section,
                "it has no list of `links` or `edges`; give {shape}",
                shape = SHAPE
            )
        })?;
        let nodes = member(&top, "nodes").or(member(&top, "items"));
        // Bare places cost a file three bytes each, and us a hundred.
        let bare = nodes.map_or(0, |nodes| nodes.get().matches("{}").count());
        check_node_count(bare as u64, document.get().matches(':').count()).map_err(|_| {
            fault!(
                wrong_count,
                "it lists {bare} nodes of which it says nothing; remove those without an edge",
                bare
            )
        })?;
        let nodes = nodes.and_then(|nodes| match read::<Vec<_>>(nodes) {
            Some(list) => Some(list.into_iter().map(|node| (None, node)).collect()),
            None => Some(
                read::<Object>(nodes)?.into_iter().map(|(id, node)| (Some(id), node)).collect(),
            ),
        });
        Ok(Self { top, nodes, edges })
    }

    /// One list, in which Cytoscape.js mixes nodes, whose `data` has no source, with edges.
    fn of_elements(top: Object<'a>, elements: Vec<&'a RawValue>) -> Self {
        let is_node = |element: &&RawValue| {
            let data = read::<Object>(element).and_then(|own| {
                read::<Object>(member(&own, "data").filter(|_| member(&own, "source").is_none())?)
            });
            data.is_some_and(|data| {
                member(&data, "id").is_some() && member(&data, "source").is_none()
            })
        };
        let (nodes, edges): (Vec<_>, _) = elements.into_iter().partition(is_node);
        let nodes =
            (!nodes.is_empty()).then(|| nodes.into_iter().map(|node| (None, node)).collect());
        Self { top, nodes, edges }
    }
}

fn ends<'a>(edge: &'a Attributes) -> Result<[&'a str; 2], Fault> {
    let end = |key, others: [&str; 2]| {
        let other = others.iter().find_map(|other| edge.get(other));
        other.filter(|_| edge.get(key).is_none()).map_or_else(|| edge.require(key), Ok)
    };
    Ok([end("source", ["from", "source_id"])?, end("target", ["to", "target_id"])?])
}

fn read<'a, T: Deserialize<'a>>(value: &'a RawValue) -> Option<T> {
    serde_json::from_str(value.get()).ok()
}

fn member<'a>(object: &Object<'a>, key: &str) -> Option<&'a RawValue> {
    object.iter().find(|entry| entry.0.eq_ignore_ascii_case(key)).map(|entry| *entry.1)
}

/// A bare value is a node's id, and a list is an edge's ends and weight.
fn record<'a>(value: &'a RawValue, lines: &mut LineCounter, text: &str) -> Attributes<'a> {
    let mut record =
        Attributes::at(lines.line_at(value.get().as_ptr().addr() - text.as_ptr().addr()));
    let members = match value.get().as_bytes()[0] {
        b'{' => read(value).unwrap_or_default(),
        b'[' => ["source", "target", "weight"]
            .map(String::from)
            .into_iter()
            .zip(read::<Vec<_>>(value).unwrap_or_default())
            .collect(),
        _ => Object::from([("id".into(), value)]),
    };
    let within = |keys: [&str; 2]| {
        keys.map(|key| read::<Object>(member(&members, key)?)).into_iter().flatten().flatten()
    };
    // These say more about a node, and do not name it.
    let remarks = within(["metadata", "properties"])
        .filter(|(key, _)| !["id", "name", "label"].contains(&key.as_str()));
    let inner: Vec<_> = within(["data", "attributes"]).chain(remarks).collect();
    // Where Cytoscape has drawn it.
    let position = member(&members, "position").and_then(read::<Object>).unwrap_or_default();
    let position = position.into_iter().map(|(axis, value)| (format!("{GRAPHICS}{axis}"), value));
    for (key, value) in members.into_iter().chain(inner).chain(position) {
        let kind = (!["id", "key"].contains(&&*key) && !value.get().starts_with('{'))
            .then(|| ValueType::of(value.get()));
        record.entries.extend(scalar(value).map(|text| (key.into(), text, kind)));
    }
    record
}

/// The text of a value, the same for `1`, `1.0` and `"1"`.
fn scalar(value: &RawValue) -> Option<Cow<'_, str>> {
    let text = value.get();
    Some(match text.as_bytes()[0] {
        b'n' => return None,
        b'"' => read::<String>(value).map_or(text.into(), Cow::Owned),
        // After a simulation, D3's links hold their nodes.
        b'{' => read::<Object>(value)
            .and_then(|node| scalar(member(&node, "id").or(member(&node, "index"))?))?,
        // networkx writes a tuple as a list.
        b'[' => {
            read::<serde_json::Value>(value).map_or(text.into(), |list| list.to_string().into())
        }
        _ => text.strip_suffix(".0").unwrap_or(text).into(),
    })
}

fn check_nesting(text: &str) -> Result<(), Fault> {
    let (mut depth, mut is_quoted, mut is_escaped) = (0usize, false, false);
    for (offset, byte) in text.bytes().enumerate() {
        match byte {
            _ if is_escaped => is_escaped = false,
            b'\\' => is_escaped = true,
            b'"' => is_quoted = !is_quoted,
            b'[' | b'{' if !is_quoted => {
                depth += 1;
                check_depth(depth)
                    .map_err(|fault| fault.at(LineCounter::new(text).line_at(offset)))?;
            }
            b']' | b'}' if !is_quoted => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    Ok(())
}
