//! The text of each export format.

use std::io::{self, Write};

use super::fields::{EdgeField, NodeFields, edges, has_parallel_edges};
use super::names;
use crate::Network;

/// Marks a file as one that may be replaced.
pub(super) const CREATOR: &str = "pcacd export";

const XML: &str = r#"<?xml version="1.0" encoding="UTF-8"?>"#;

/// Pajek numbers communities from 1.
pub(super) fn clu(
    network: Option<&Network>,
    sides: &[u8],
    labels: &[u32],
    out: &mut impl Write,
) -> io::Result<()> {
    writeln!(out, "*Vertices {}\r", labels.len())?;
    let by_side = || {
        let mut order = Vec::from_iter(0..labels.len() as u32);
        order.sort_by_key(|&node| sides.get(node as usize));
        order
    };
    let order = network.map_or_else(by_side, Network::numbered_order);
    order.iter().try_for_each(|&node| writeln!(out, "{}\r", labels[node as usize] + 1))
}

pub(super) fn pajek(network: &Network, sides: &[u8], out: &mut impl Write) -> io::Result<()> {
    let order = network.numbered_order();
    let mut numbers = vec![0; order.len()];
    write!(out, "*Network {CREATOR}\r\n*Vertices {}", order.len())?;
    if !sides.is_empty() {
        write!(out, " {}", sides.iter().filter(|&&side| side == 1).count())?;
    }
    writeln!(out, "\r")?;
    for (number, &node) in (1..).zip(&order) {
        numbers[node as usize] = number;
        let name = names::pajek(network.names.get(node as usize));
        writeln!(out, "{number} \"{name}\"\r")?;
    }
    writeln!(out, "{}\r", if network.graph().kind().directed { "*Arcs" } else { "*Edges" })?;
    edges(network, |tie| {
        let [a, b] = tie.ends.map(|node| numbers[node as usize]);
        writeln!(out, "{a} {b} {:?}\r", tie.weight)
    })
}

fn direction(network: &Network) -> &'static str {
    if network.graph().kind().directed { "directed" } else { "undirected" }
}

pub(super) fn graphml(network: &Network, labels: &[u32], out: &mut impl Write) -> io::Result<()> {
    let (of_nodes, of_edges) =
        (NodeFields::new(network, labels), EdgeField::all(network, names::xml));
    writeln!(
        out,
        r#"{XML}
<!-- {CREATOR} -->
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">"#
    )?;
    let mut key = |owner: &str, name: &str, kind: &str| {
        writeln!(out, r#"  <key id="{name}" for="{owner}" attr.name="{name}" attr.type="{kind}"/>"#)
    };
    key("node", "name", "string")?;
    of_nodes.names.iter().try_for_each(|name| key("node", name, "int"))?;
    key("edge", "weight", "double")?;
    for field in &of_edges {
        key("edge", field.name, if field.is_text { "string" } else { "int" })?;
    }
    writeln!(out, r#"  <graph edgedefault="{}">"#, direction(network))?;
    let names = Vec::from_iter(network.names.iter().map(names::xml));
    for (node, name) in names.iter().enumerate() {
        write!(out, r#"    <node id="{name}"><data key="name">{name}</data>"#)?;
        for (key, value) in of_nodes.of(node) {
            write!(out, r#"<data key="{key}">{value}</data>"#)?;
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
pub(super) fn gexf(network: &Network, labels: &[u32], out: &mut impl Write) -> io::Result<()> {
    let (of_nodes, of_edges) =
        (NodeFields::new(network, labels), EdgeField::all(network, names::xml));
    let (kind, direction) = (network.graph().kind(), direction(network));
    let (mode, changing) = match kind.time {
        true => (r#""dynamic" timeformat="integer""#, r#" mode="dynamic""#),
        false => (r#""static""#, ""),
    };
    writeln!(
        out,
        r#"{XML}
<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">
  <meta><creator>{CREATOR}</creator></meta>
  <graph defaultedgetype="{direction}" mode={mode}>"#
    )?;
    let attribute = |name: &str, is_text: bool| {
        let kind = if is_text { "string" } else { "integer" };
        format!(r#"<attribute id="{name}" title="{name}" type="{kind}"/>"#)
    };
    let groups = [
        ("node", changing, attribute("community", false)),
        ("node", "", if kind.bipartite { attribute("bipartite", false) } else { String::new() }),
        ("edge", "", of_edges.iter().map(|field| attribute(field.name, field.is_text)).collect()),
    ];
    for (class, mode, attributes) in groups.iter().filter(|group| !group.2.is_empty()) {
        writeln!(out, r#"    <attributes class="{class}"{mode}>{attributes}</attributes>"#)?;
    }
    writeln!(out, "    <nodes>")?;
    let names = Vec::from_iter(network.names.iter().map(names::xml));
    for (node, name) in names.iter().enumerate() {
        write!(out, r#"      <node id="{name}" label="{name}"><attvalues>"#)?;
        let mut start = 0;
        for stay in of_nodes.communities(node).chunk_by(u32::eq) {
            write!(out, r#"<attvalue for="community" value="{}""#, stay[0])?;
            if kind.time {
                write!(out, r#" start="{start}" end="{}""#, start + stay.len() - 1)?;
            }
            out.write_all(b"/>")?;
            start += stay.len();
        }
        if let Some(side) = of_nodes.side(node) {
            write!(out, r#"<attvalue for="bipartite" value="{side}"/>"#)?;
        }
        out.write_all(b"</attvalues></node>\n")?;
    }
    writeln!(out, "    </nodes>\n    <edges>")?;
    let mut id = 0u64;
    edges(network, |tie| {
        let ([a, b], weight) = (tie.ends.map(|node| &names[node as usize]), tie.weight);
        id += 1;
        write!(out, r#"      <edge id="{id}" source="{a}" target="{b}" weight="{weight:?}""#)?;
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

/// GML's reals need a point, and networkx takes parallel edges only if it is warned of them.
pub(super) fn gml(network: &Network, labels: &[u32], out: &mut impl Write) -> io::Result<()> {
    let (of_nodes, of_edges) =
        (NodeFields::new(network, labels), EdgeField::all(network, names::gml));
    let directed = u8::from(network.graph().kind().directed);
    writeln!(out, "Creator \"{CREATOR}\"\ngraph [\n  directed {directed}")?;
    if has_parallel_edges(network) {
        writeln!(out, "  multigraph 1")?;
    }
    for (id, name) in network.names.iter().enumerate() {
        writeln!(out, "  node [\n    id {id}\n    label \"{}\"", names::gml(name))?;
        of_nodes.of(id).try_for_each(|(key, value)| writeln!(out, "    {key} {value}"))?;
        out.write_all(b"  ]\n")?;
    }
    edges(network, |tie| {
        let ([a, b], text) = (tie.ends, format!("{:?}", tie.weight));
        let weight = if text.contains('.') { text } else { text.replace('e', ".0e") };
        writeln!(out, "  edge [\n    source {a}\n    target {b}\n    weight {weight}")?;
        for field in &of_edges {
            let quote = if field.is_text { "\"" } else { "" };
            writeln!(out, "    {} {quote}{}{quote}", field.name, field.of(tie))?;
        }
        out.write_all(b"  ]\n")
    })?;
    writeln!(out, "]")
}
