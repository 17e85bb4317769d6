//! Writes GraphML and GEXF.

use std::io::{self, Write};

use super::edges::{EdgeField, edges};
use super::nodes::{NodeField, drawing};
use super::{CREATOR, names};
use crate::Network;
use crate::read::attributes::{GRAPHICS, Role, ValueType};
use crate::read::formats::gexf::VIZ;

const XML: &str = r#"<?xml version="1.0" encoding="UTF-8"?>"#;

fn direction(network: &Network) -> &'static str {
    if network.graph().kind().directed { "directed" } else { "undirected" }
}

/// A user's name may be anything, which an id in XML may not.
fn id_of(field: &NodeField, name: &str, place: usize) -> String {
    if field.source.is_some() { format!("a{place}") } else { name.into() }
}

pub(super) fn graphml(
    network: &Network,
    fields: &[NodeField],
    out: &mut impl Write,
) -> io::Result<()> {
    let of_edges = EdgeField::all(network, names::xml);
    writeln!(
        out,
        r#"{XML}
<!-- {CREATOR} -->
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">"#
    )?;
    let mut key = |id: &str, owner: &str, name: &str, kind: &str| {
        writeln!(out, r#"  <key id="{id}" for="{owner}" attr.name="{name}" attr.type="{kind}"/>"#)
    };
    key("name", "node", "name", "string")?;
    let mut of_nodes = NodeField::keys(fields, network.graph().slices());
    for (place, (field, name, _)) in of_nodes.iter_mut().enumerate() {
        let id = id_of(field, name, place);
        key(&id, "node", &names::xml(name), field.xml_type("int"))?;
        *name = id;
    }
    key("weight", "edge", "weight", "double")?;
    for field in &of_edges {
        key(field.name, "edge", field.name, if field.is_text { "string" } else { "int" })?;
    }
    writeln!(out, r#"  <graph edgedefault="{}">"#, direction(network))?;
    let names = Vec::from_iter(network.names.iter().map(names::xml));
    for (node, name) in names.iter().enumerate() {
        write!(out, r#"    <node id="{name}"><data key="name">{name}</data>"#)?;
        for (field, key, slice) in &of_nodes {
            let Some(value) = (field.value)(node, *slice) else { continue };
            write!(out, r#"<data key="{key}">{}</data>"#, names::xml(&value))?;
        }
        out.write_all(b"</node>\n")?;
    }
    edges(network, |tie| {
        let ([a, b], weight) = (tie.ends.map(|node| &names[node as usize]), tie.weight);
        write!(out, r#"    <edge source="{a}" target="{b}"><data key="weight">{weight:?}</data>"#)?;
        for field in &of_edges {
            write!(out, r#"<data key="{}">{}</data>"#, field.name, field.of(tie))?;
        }
        out.write_all(b"</edge>\n")
    })?;
    writeln!(out, "  </graph>\n</graphml>")
}

/// Version 1.2, which every Gephi and networkx opens. Its timeline counts slices, since a time may be any
/// text.
pub(super) fn gexf(
    network: &Network,
    fields: &[NodeField],
    out: &mut impl Write,
) -> io::Result<()> {
    let of_edges = EdgeField::all(network, names::xml);
    let (kind, direction) = (network.graph().kind(), direction(network));
    let (mode, changing) = match kind.time {
        true => (r#""dynamic" timeformat="integer""#, r#" mode="dynamic""#),
        false => (r#""static""#, ""),
    };
    writeln!(
        out,
        r#"{XML}
<gexf xmlns="http://www.gexf.net/1.2draft" xmlns:viz="http://www.gexf.net/1.2draft/viz" version="1.2">
  <meta><creator>{CREATOR}</creator></meta>
  <graph defaultedgetype="{direction}" mode={mode}>"#
    )?;
    let attribute = |id: &str, name: &str, kind: &str| {
        format!(r#"<attribute id="{id}" title="{}" type="{kind}"/>"#, names::xml(name))
    };
    let viz = Viz::of(fields);
    let own_label = |field: &NodeField| field.name == "label" && field.kind == ValueType::Text;
    let label = fields.iter().find(|own| own_label(own));
    let label = label
        .or_else(|| fields.iter().find(|own| own.source.is_some_and(|own| own.role == Role::Name)));
    let of_nodes = (fields.iter().enumerate())
        .filter(|(_, field)| !own_label(field) && !viz.replaces(field))
        .map(|(place, field)| (id_of(field, &field.name, place), field));
    let of_nodes = Vec::from_iter(of_nodes);
    let declare = |changes: bool| {
        let own = of_nodes.iter().filter(|own| own.1.changes == changes);
        String::from_iter(
            own.map(|(id, field)| attribute(id, &field.name, field.xml_type("integer"))),
        )
    };
    let of_edge = |own: &EdgeField| {
        attribute(own.name, own.name, if own.is_text { "string" } else { "integer" })
    };
    let groups = [
        ("node", changing, declare(true)),
        ("node", "", declare(false)),
        ("edge", "", of_edges.iter().map(of_edge).collect()),
    ];
    for (class, mode, attributes) in groups.iter().filter(|group| !group.2.is_empty()) {
        writeln!(out, r#"    <attributes class="{class}"{mode}>{attributes}</attributes>"#)?;
    }
    writeln!(out, "    <nodes>")?;
    let names = Vec::from_iter(network.names.iter().map(names::xml));
    for (node, name) in names.iter().enumerate() {
        let label = label.and_then(|own| (own.value)(node, 0)).map(|own| names::xml(&own));
        write!(
            out,
            r#"      <node id="{name}" label="{}"><attvalues>"#,
            label.as_ref().unwrap_or(name)
        )?;
        for (id, field) in &of_nodes {
            let slices = 0..if field.changes { network.graph().slices() } else { 1 };
            let mut start = 0;
            for stay in Vec::from_iter(slices.filter_map(|slice| (field.value)(node, slice)))
                .chunk_by(|a, b| a == b)
            {
                write!(out, r#"<attvalue for="{id}" value="{}""#, names::xml(&stay[0]))?;
                if field.changes {
                    write!(out, r#" start="{start}" end="{}""#, start + stay.len() - 1)?;
                }
                out.write_all(b"/>")?;
                start += stay.len();
            }
        }
        writeln!(out, "</attvalues>{}</node>", viz.elements(node))?;
    }
    writeln!(out, "    </nodes>\n    <edges>")?;
    let mut id = 0u64;
    edges(network, |tie| {
        let ([a, b], weight) = (tie.ends.map(|node| &names[node as usize]), tie.weight);
        id += 1;
        write!(out, r#"      <edge id="{id}" source="{a}" target="{b}" weight="{weight:?}""#)?;
        // Gephi merges parallel edges of one kind, and adds their weights up.
        let sign = kind.signed.then_some(if tie.weight < 0.0 { "hostile" } else { "friendly" });
        let traits =
            of_edges.iter().filter(|own| own.name != "time").map(|own| own.of(tie)).chain(sign);
        if kind.layers || kind.time || kind.signed {
            write!(out, r#" kind="{}""#, Vec::from_iter(traits).join(", "))?;
        }
        if of_edges.is_empty() {
            return out.write_all(b"/>\n");
        } else if kind.time {
            write!(out, r#" start="{0}" end="{0}""#, tie.slice)?;
        }
        out.write_all(b"><attvalues>")?;
        for field in &of_edges {
            write!(out, r#"<attvalue for="{}" value="{}"/>"#, field.name, field.of(tie))?;
        }
        out.write_all(b"</attvalues></edge>\n")
    })?;
    writeln!(out, "    </edges>\n  </graph>\n</gexf>")
}

/// GEXF's elements for the drawing, each with its keys and their fields.
struct Viz<'a, 'f>(Vec<(&'static str, Vec<(&'static str, &'a NodeField<'f>)>)>);

impl<'a, 'f> Viz<'a, 'f> {
    /// The keys without which readers refuse an element.
    const NEEDED: [&'static str; 6] = ["x", "y", "r", "g", "b", "value"];

    fn of(fields: &'a [NodeField<'f>]) -> Self {
        let element = |parts: &[(&'static str, &'static str, &str, ValueType)]| {
            let found =
                parts.iter().map(|&(_, key, name, kind)| (key, drawing(fields, name, kind)));
            let is_whole =
                found.clone().all(|(key, own)| own.is_some() || !Self::NEEDED.contains(&key));
            is_whole
                .then(|| (parts[0].0, found.filter_map(|(key, own)| Some((key, own?))).collect()))
        };
        Self(VIZ.chunk_by(|a, b| a.0 == b.0).filter_map(element).collect())
    }

    /// Whether the field came in as a drawing, and goes out as one.
    fn replaces(&self, field: &NodeField) -> bool {
        field.source.is_some_and(|own| own.name.starts_with(GRAPHICS))
            && self.0.iter().flat_map(|own| &own.1).any(|own| own.1.name == field.name)
    }

    fn elements(&self, node: usize) -> String {
        let element = |(name, parts): &(&str, Vec<(&str, &NodeField)>)| {
            let part = |(key, field): &(&str, &NodeField)| match (field.value)(node, 0) {
                Some(value) => Some(format!(r#" {key}="{}""#, names::xml(&value))),
                None => (!Self::NEEDED.contains(key)).then(String::new),
            };
            Some(format!("<viz:{name}{}/>", parts.iter().map(part).collect::<Option<String>>()?))
        };
        self.0.iter().filter_map(element).collect()
    }
}
