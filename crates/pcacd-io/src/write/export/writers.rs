//! The text of each export format.

use std::io::{self, Write};

use super::fields::{EdgeField, NodeField, edges, has_parallel_edges};
use super::{Assignment, names};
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

pub(super) fn graphml(
    network: &Network,
    solution: &Assignment,
    out: &mut impl Write,
) -> io::Result<()> {
    let (of_nodes, of_edges) =
        (NodeField::all(network, solution, names::xml), EdgeField::all(network, names::xml));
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
    let kind = |is_text| if is_text { "string" } else { "int" };
    let of_nodes = NodeField::keys(&of_nodes, network);
    of_nodes.iter().try_for_each(|(field, name, _)| key("node", name, kind(field.is_text)))?;
    key("edge", "weight", "double")?;
    for field in &of_edges {
        key("edge", field.name, kind(field.is_text))?;
    }
    writeln!(out, r#"  <graph edgedefault="{}">"#, direction(network))?;
    let names = Vec::from_iter(network.names.iter().map(names::xml));
    for (node, name) in names.iter().enumerate() {
        write!(out, r#"    <node id="{name}"><data key="name">{name}</data>"#)?;
        for (field, key, slice) in &of_nodes {
            write!(out, r#"<data key="{key}">{}</data>"#, field.of(node, *slice))?;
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
    solution: &Assignment,
    out: &mut impl Write,
) -> io::Result<()> {
    let (of_nodes, of_edges) =
        (NodeField::all(network, solution, names::xml), EdgeField::all(network, names::xml));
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
    let declare = |fields: &[NodeField]| {
        String::from_iter(fields.iter().map(|field| attribute(field.name, field.is_text)))
    };
    // Those that change come first.
    let (first, steady) = of_nodes.split_at(of_nodes.partition_point(|field| field.changes).max(1));
    let groups = [
        ("node", changing, declare(first)),
        ("node", "", declare(steady)),
        ("edge", "", of_edges.iter().map(|field| attribute(field.name, field.is_text)).collect()),
    ];
    for (class, mode, attributes) in groups.iter().filter(|group| !group.2.is_empty()) {
        writeln!(out, r#"    <attributes class="{class}"{mode}>{attributes}</attributes>"#)?;
    }
    writeln!(out, "    <nodes>")?;
    let names = Vec::from_iter(network.names.iter().map(names::xml));
    for (node, name) in names.iter().enumerate() {
        write!(out, r#"      <node id="{name}" label="{name}"><attvalues>"#)?;
        for field in &of_nodes {
            let slices = 0..if field.changes { network.graph().slices() } else { 1 };
            let mut start = 0;
            for stay in
                Vec::from_iter(slices.map(|slice| field.of(node, slice))).chunk_by(String::eq)
            {
                write!(out, r#"<attvalue for="{}" value="{}""#, field.name, stay[0])?;
                if field.changes {
                    write!(out, r#" start="{start}" end="{}""#, start + stay.len() - 1)?;
                }
                out.write_all(b"/>")?;
                start += stay.len();
            }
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
pub(super) fn gml(
    network: &Network,
    solution: &Assignment,
    out: &mut impl Write,
) -> io::Result<()> {
    let (of_nodes, of_edges) =
        (NodeField::all(network, solution, names::gml), EdgeField::all(network, names::gml));
    let directed = u8::from(network.graph().kind().directed);
    writeln!(out, "Creator \"{CREATOR}\"\ngraph [\n  directed {directed}")?;
    if has_parallel_edges(network) {
        writeln!(out, "  multigraph 1")?;
    }
    let of_nodes = NodeField::keys(&of_nodes, network);
    let quote = |is_text| if is_text { "\"" } else { "" };
    for (id, name) in network.names.iter().enumerate() {
        writeln!(out, "  node [\n    id {id}\n    label \"{}\"", names::gml(name))?;
        for (field, key, slice) in &of_nodes {
            writeln!(out, "    {key} {0}{1}{0}", quote(field.is_text), field.of(id, *slice))?;
        }
        out.write_all(b"  ]\n")?;
    }
    edges(network, |tie| {
        let ([a, b], text) = (tie.ends, format!("{:?}", tie.weight));
        let weight = if text.contains('.') { text } else { text.replace('e', ".0e") };
        writeln!(out, "  edge [\n    source {a}\n    target {b}\n    weight {weight}")?;
        for field in &of_edges {
            writeln!(out, "    {0} {1}{2}{1}", field.name, quote(field.is_text), field.of(tie))?;
        }
        out.write_all(b"  ]\n")
    })?;
    writeln!(out, "]")
}
