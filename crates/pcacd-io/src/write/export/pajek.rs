//! Writes Pajek's networks and partitions.

use std::io::{self, Write};

use super::edges::edges;
use super::{CREATOR, names};
use crate::read::attributes::GRAPHICS;
use crate::{Format, Network};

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

/// Pajek's coordinates run from 0 to 1, so only its own are written.
pub(super) fn pajek(network: &Network, sides: &[u8], out: &mut impl Write) -> io::Result<()> {
    let order = network.numbered_order();
    let mut numbers = vec![0; order.len()];
    let axis = |axis| {
        network.attribute(&format!("{GRAPHICS}{axis}")).filter(|_| network.format == Format::Pajek)
    };
    let axes = ["x", "y", "z"].map(axis);
    // Pajek takes a file without this mark for the system's code page.
    if !network.names.iter().all(str::is_ascii) {
        write!(out, "\u{feff}")?;
    }
    write!(out, "*Network {CREATOR}\r\n*Vertices {}", order.len())?;
    if !sides.is_empty() {
        write!(out, " {}", sides.iter().filter(|&&side| side == 1).count())?;
    }
    writeln!(out, "\r")?;
    for (number, &node) in (1..).zip(&order) {
        numbers[node as usize] = number;
        let name = names::pajek(network.names.get(node as usize));
        let place = axes.iter().map_while(|own| own.as_ref()?.of(node as usize));
        let place = String::from_iter(place.map(|own| format!(" {own}")));
        // networkx takes coordinates only if a shape follows.
        writeln!(
            out,
            "{number} \"{name}\"{place}{}\r",
            if place.is_empty() { "" } else { " ellipse" }
        )?;
    }
    writeln!(out, "{}\r", if network.graph().kind().directed { "*Arcs" } else { "*Edges" })?;
    edges(network, |tie| {
        let [a, b] = tie.ends.map(|node| numbers[node as usize]);
        writeln!(out, "{a} {b} {:?}\r", tie.weight)
    })
}
