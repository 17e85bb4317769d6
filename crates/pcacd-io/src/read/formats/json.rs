//! Node-link JSON, as networkx, D3, Cytoscape.js, graphology and vis.js write it.
//!
//! Values stay as their text, so that long ids keep every digit and faults can name a line.

use std::borrow::Cow;
use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::value::RawValue;

use super::Format;
use super::listing::{Listing, Record};
use crate::ReadOptions;
use crate::error::Fault;
use crate::read::draft::Draft;
use crate::read::limits::check_depth;
use crate::read::text::LineCounter;

const SHAPE: &str =
    r#"give {"nodes": [{"id": ...}, ...], "links": [{"source": ..., "target": ...}, ...]}"#;

type Object<'a> = BTreeMap<String, &'a RawValue>;

pub(super) fn resembles(head: &str) -> bool {
    let start: String = head.chars().filter(|c| !c.is_whitespace()).take(3).collect();
    ["{\"", "{}", "[{\""].iter().any(|opening| start.starts_with(opening))
}

pub(super) fn parse(text: &str, options: &ReadOptions) -> Result<Draft, Fault> {
    check_nesting(text)?;
    let document: &RawValue = serde_json::from_str(text).map_err(|cause| {
        let what = cause.to_string();
        let what = what.split(" at line").next().unwrap_or_default();
        let remedy = "correct it: JSON has no comments, NaN or trailing commas";
        Fault::new(format!("the JSON is malformed at column {} ({what})", cause.column()), remedy)
            .at(cause.line())
    })?;
    let mut top: Object =
        read(document).unwrap_or_else(|| Object::from([("links".into(), document)]));
    for wrapper in ["elements", "graph"] {
        if member(&top, "nodes").is_none()
            && let Some(inner) = member(&top, wrapper).and_then(read)
        {
            top = inner;
        }
    }
    let list = |key| member(&top, key).and_then(read::<Vec<&RawValue>>);
    let edges = list("links").or_else(|| list("edges"));
    let edges = edges.ok_or_else(|| Fault::new("it has no list of `links` or `edges`", SHAPE))?;
    let nodes = list("nodes");

    let mut listing = Listing::new(Format::Json, options);
    listing.draft.directed = member(&top, "directed").is_some_and(|value| value.get() == "true");
    let mut lines = LineCounter::new(text);
    let mut record_of = |value| record(value, &mut lines, text);
    let mut ids = Vec::new();
    for (index, node) in nodes.iter().flatten().enumerate() {
        let node = record_of(node);
        let id = node.get("id").or(node.get("key")).map(String::from);
        ids.push((id, index, node));
    }
    // D3 may name nodes by their place in the list, or by a name where they have no id.
    let first = edges.first().map(|edge| record_of(edge)).unwrap_or_default();
    let first_end = first.get("source").or(first.get("from")).unwrap_or_default();
    let is_numeric = |id: &str| id.parse::<f64>().is_ok();
    let mut given = ids.iter().filter_map(|(id, _, node)| {
        id.as_deref().or(node.get("name").filter(|_| !is_numeric(first_end)))
    });
    let by_place = nodes.is_some() && is_numeric(first_end) && !given.any(is_numeric);
    for (id, index, node) in &mut ids {
        if by_place {
            node.entries.extend(id.take().map(|id| ("name".into(), id.into())));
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
        let edge = record_of(edge);
        let end = |key, other| {
            edge.get(other)
                .filter(|_| edge.get(key).is_none())
                .map_or_else(|| edge.require(key), Ok)
        };
        let ends = [end("source", "from")?, end("target", "to")?];
        for id in ends.iter().filter(|_| nodes.is_none()) {
            if !listing.has_node(id) {
                listing.node(id, &Record::default())?;
            }
        }
        listing.edge(ends, &edge);
    }
    listing.finish()
}

fn read<'a, T: Deserialize<'a>>(value: &'a RawValue) -> Option<T> {
    serde_json::from_str(value.get()).ok()
}

fn member<'a>(object: &Object<'a>, key: &str) -> Option<&'a RawValue> {
    object.iter().find(|entry| entry.0.eq_ignore_ascii_case(key)).map(|entry| *entry.1)
}

/// A bare value is a node's id, and a list is an edge's ends and weight.
fn record<'a>(value: &'a RawValue, lines: &mut LineCounter, text: &str) -> Record<'a> {
    let mut record = Record::at(lines.line_at(value.get().as_ptr().addr() - text.as_ptr().addr()));
    let members = match value.get().as_bytes()[0] {
        b'{' => read(value).unwrap_or_default(),
        b'[' => ["source", "target", "weight"]
            .map(String::from)
            .into_iter()
            .zip(read::<Vec<_>>(value).unwrap_or_default())
            .collect(),
        _ => Object::from([("id".into(), value)]),
    };
    let inner =
        ["data", "attributes"].into_iter().filter_map(|key| read::<Object>(member(&members, key)?));
    let inner: Vec<_> = inner.flatten().collect();
    for (key, value) in members.into_iter().chain(inner) {
        record.entries.extend(scalar(value).map(|text| (key.into(), text)));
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
