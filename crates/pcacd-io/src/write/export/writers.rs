//! The text of each export format.

use std::io::{self, Write};

use super::names;
use crate::Network;

/// Marks a file as one that may be replaced.
pub(super) const CREATOR: &str = "pcacd export";

const XML: &str = r#"<?xml version="1.0" encoding="UTF-8"?>"#;

fn edges(
    network: &Network,
    mut write: impl FnMut([usize; 2], f64) -> io::Result<()>,
) -> io::Result<()> {
    let mut outcome = Ok(());
    network.graph().for_each_edge(|ends, weight| {
        if outcome.is_ok() {
            outcome = write(ends.map(|node| node as usize), weight);
        }
    });
    outcome
}

/// Pajek numbers communities from 1.
pub(super) fn clu(
    network: Option<&Network>,
    labels: &[u32],
    out: &mut dyn Write,
) -> io::Result<()> {
    writeln!(out, "*Vertices {}\r", labels.len())?;
    let order = network.map_or_else(|| (0..labels.len() as u32).collect(), Network::numbered_order);
    order.iter().try_for_each(|&node| writeln!(out, "{}\r", labels[node as usize] + 1))
}

pub(super) fn pajek(network: &Network, out: &mut dyn Write) -> io::Result<()> {
    let order = network.numbered_order();
    let mut numbers = vec![0; order.len()];
    writeln!(out, "*Network {CREATOR}\r\n*Vertices {}\r", order.len())?;
    for (number, &node) in (1..).zip(&order) {
        numbers[node as usize] = number;
        let name = names::pajek(network.names.get(node as usize));
        writeln!(out, "{number} \"{name}\"\r")?;
    }
    writeln!(out, "*Edges\r")?;
    edges(network, |[a, b], weight| writeln!(out, "{} {} {weight:?}\r", numbers[a], numbers[b]))
}

pub(super) fn graphml(network: &Network, labels: &[u32], out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        r#"{XML}
<!-- {CREATOR} -->
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="name" for="node" attr.name="name" attr.type="string"/>
  <key id="community" for="node" attr.name="community" attr.type="int"/>
  <key id="weight" for="edge" attr.name="weight" attr.type="double"/>
  <graph edgedefault="undirected">"#
    )?;
    let names = Vec::from_iter(network.names().map(names::xml));
    for (name, label) in names.iter().zip(labels) {
        writeln!(
            out,
            r#"    <node id="{name}"><data key="name">{name}</data><data key="community">{label}</data></node>"#
        )?;
    }
    edges(network, |ends, weight| {
        let [a, b] = ends.map(|node| &names[node]);
        writeln!(
            out,
            r#"    <edge source="{a}" target="{b}"><data key="weight">{weight:?}</data></edge>"#
        )
    })?;
    writeln!(out, "  </graph>\n</graphml>")
}

/// Version 1.2, which every Gephi and networkx opens.
pub(super) fn gexf(network: &Network, labels: &[u32], out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        r#"{XML}
<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">
  <meta><creator>{CREATOR}</creator></meta>
  <graph defaultedgetype="undirected" mode="static">
    <attributes class="node"><attribute id="community" title="community" type="integer"/></attributes>
    <nodes>"#
    )?;
    let names = Vec::from_iter(network.names().map(names::xml));
    for (name, label) in names.iter().zip(labels) {
        let value =
            format_args!(r#"<attvalues><attvalue for="community" value="{label}"/></attvalues>"#);
        writeln!(out, r#"      <node id="{name}" label="{name}">{value}</node>"#)?;
    }
    writeln!(out, "    </nodes>\n    <edges>")?;
    let mut id = 0u64;
    edges(network, |ends, weight| {
        let [a, b] = ends.map(|node| &names[node]);
        id += 1;
        writeln!(out, r#"      <edge id="{id}" source="{a}" target="{b}" weight="{weight:?}"/>"#)
    })?;
    writeln!(out, "    </edges>\n  </graph>\n</gexf>")
}

/// GML's reals need a point.
pub(super) fn gml(network: &Network, labels: &[u32], out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "Creator \"{CREATOR}\"\ngraph [\n  directed 0")?;
    for (id, (name, label)) in network.names().zip(labels).enumerate() {
        let name = names::gml(name);
        writeln!(out, "  node [\n    id {id}\n    label \"{name}\"\n    community {label}\n  ]")?;
    }
    edges(network, |[a, b], weight| {
        let text = format!("{weight:?}");
        let weight = if text.contains('.') { text } else { text.replace('e', ".0e") };
        writeln!(out, "  edge [\n    source {a}\n    target {b}\n    weight {weight}\n  ]")
    })?;
    writeln!(out, "]")
}
