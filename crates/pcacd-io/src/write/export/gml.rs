//! Writes GML.

use std::io::{self, Write};

use super::edges::{EdgeField, edges, has_parallel_edges};
use super::nodes::{NodeField, drawing, without_place};
use super::{CREATOR, names};
use crate::read::attributes::ValueType;
use crate::{Format, Network};

/// GML's reals need a point.
fn gml_real(number: f64) -> String {
    match format!("{number:?}") {
        text if !number.is_finite() => text.to_uppercase(),
        text if text.contains('.') => text,
        text => text.replace('e', ".0e"),
    }
}

/// As networkx writes them, booleans are 0 and 1.
fn gml_value(value: &str, kind: ValueType) -> String {
    match kind {
        ValueType::Text => format!("\"{}\"", names::gml(value)),
        ValueType::Boolean => u8::from(value == "true").to_string(),
        ValueType::Integer => value.into(),
        ValueType::Real => gml_real(value.parse().unwrap_or(f64::NAN)),
    }
}

/// networkx takes parallel edges only if it is warned of them.
pub(super) fn gml(network: &Network, fields: &[NodeField], out: &mut impl Write) -> io::Result<()> {
    let of_edges = EdgeField::all(network, names::gml);
    let directed = u8::from(network.graph().kind().directed);
    writeln!(out, "Creator \"{CREATOR}\"\ngraph [\n  directed {directed}")?;
    if has_parallel_edges(network) {
        writeln!(out, "  multigraph 1")?;
    }
    let mut keys = NodeField::keys(fields, network.graph().slices());
    // igraph skips lists, so positions from another format are plain attributes too.
    for axis in ["x", "y", "z"] {
        let is_new = network.format != Format::Gml && fields.iter().all(|own| own.name != axis);
        keys.extend(
            drawing(fields, axis, ValueType::Real)
                .filter(|_| is_new)
                .map(|own| (own, axis.into(), 0)),
        );
    }
    let mut paths = Vec::from_iter(keys.iter().map(|(field, name, slice)| {
        let mut lists = Vec::from_iter(name.split('.'));
        (lists.pop().map_or("", without_place), lists, field, *slice)
    }));
    // The entries of one list must stand together.
    paths.sort_by_cached_key(|own| {
        Vec::from_iter(own.1.iter().map(|&list| (without_place(list), list.len(), list)))
    });
    let quote = |is_text| if is_text { "\"" } else { "" };
    for (id, name) in network.names.iter().enumerate() {
        writeln!(out, "  node [\n    id {id}\n    label \"{}\"", names::gml(name))?;
        let mut open: &[&str] = &[];
        for (key, lists, field, slice) in &paths {
            let Some(value) = (field.value)(id, *slice) else { continue };
            let shared = open.iter().zip(lists).take_while(|pair| pair.0 == pair.1).count();
            open[shared..].iter().try_for_each(|_| writeln!(out, "    ]"))?;
            lists[shared..]
                .iter()
                .try_for_each(|list| writeln!(out, "    {} [", without_place(list)))?;
            writeln!(out, "    {key} {}", gml_value(&value, field.kind))?;
            open = lists;
        }
        open.iter().try_for_each(|_| writeln!(out, "    ]"))?;
        out.write_all(b"  ]\n")?;
    }
    edges(network, |tie| {
        let ([a, b], weight) = (tie.ends, gml_real(tie.weight));
        writeln!(out, "  edge [\n    source {a}\n    target {b}\n    weight {weight}")?;
        for field in &of_edges {
            writeln!(out, "    {0} {1}{2}{1}", field.name, quote(field.is_text), field.of(tie))?;
        }
        out.write_all(b"  ]\n")
    })?;
    writeln!(out, "]")
}
