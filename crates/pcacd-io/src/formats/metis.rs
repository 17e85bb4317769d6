//! METIS: a header `nodes edges [fmt [ncon]]`, then one line of neighbours per node, from 1.

use crate::ReadOptions;
use crate::draft::{Draft, parse_weight};
use crate::error::{Fault, counted, quoted};
use crate::table::is_comment;
use crate::text;

const OTHER_FORMAT: &str = "correct it, or name another format with --format";

struct Header {
    line: usize,
    nodes: u32,
    edges: usize,
    /// Sizes and weights of the node, which come before its neighbours.
    node_fields: usize,
    edge_weights: bool,
}

/// One node's mention of a neighbour.
struct Arc {
    from: u32,
    to: u32,
    weight: Option<f64>,
}

/// Whether a file that could be an edge list is also valid METIS.
pub(super) fn resembles(text: &str) -> bool {
    parse(text, &ReadOptions::default()).is_ok()
}

pub(super) fn parse(text: &str, options: &ReadOptions) -> Result<Draft, Fault> {
    let lines = text::lines(text).map(|(number, line)| (number, line.trim_ascii()));
    let mut lines = lines.filter(|(_, line)| !is_comment(line));
    let Some((number, first)) = lines.find(|(_, line)| !line.is_empty()) else {
        return Ok(Draft::default());
    };
    let header = Header::parse(number, first).ok_or_else(|| {
        let cause = format!("{} is not a METIS header, `nodes edges [fmt [ncon]]`", quoted(first));
        Fault::new(cause, OTHER_FORMAT).at(number)
    })?;

    let mut arcs = Vec::new();
    let mut node_lines = Vec::new();
    for (from, (number, line)) in (0..header.nodes).zip(&mut lines) {
        node_lines.push(number);
        header.parse_row(from, line, options, &mut arcs).map_err(|fault| fault.at(number))?;
    }
    let promised = counted(header.nodes as usize, "node");
    if let Some((number, _)) = lines.find(|(_, line)| !line.is_empty()) {
        let cause = format!("the header promises {promised}, but more lines follow");
        return Err(Fault::new(
            cause,
            "an empty line is a node without neighbours; remove any others",
        )
        .at(number));
    }
    // An isolated last node has an empty line, which may lack its line end.
    if node_lines.len() + 1 < header.nodes as usize {
        let cause = format!("{promised} promised, {} found", node_lines.len());
        return Err(Fault::new(cause, "check that the file is complete").at(header.line));
    }
    check_symmetry(&mut arcs, &node_lines)?;
    header.check_count(&arcs)?;

    let mut draft = Draft::default();
    draft.ids = (1..=header.nodes).map(|node| node.to_string()).collect();
    draft.weight_source = "the edge weights".into();
    for arc in arcs.iter().filter(|arc| arc.from <= arc.to) {
        draft.add_edge([arc.from, arc.to], arc.weight);
    }
    Ok(draft)
}

impl Header {
    fn parse(line: usize, text: &str) -> Option<Self> {
        let mut fields = text.split_ascii_whitespace();
        let (nodes, edges) = (fields.next()?.parse().ok()?, fields.next()?.parse().ok()?);
        let fmt =
            u8::from_str_radix(fields.next().unwrap_or("0"), 2).ok().filter(|&fmt| fmt < 8)?;
        let constraints = usize::from(fields.next().map_or(Ok(1), str::parse::<u16>).ok()?.max(1));
        let node_fields = usize::from(fmt & 4 != 0) + usize::from(fmt & 2 != 0) * constraints;
        let header = Self { line, nodes, edges, node_fields, edge_weights: fmt & 1 != 0 };
        fields.next().is_none().then_some(header)
    }

    fn parse_row(
        &self,
        from: u32,
        line: &str,
        options: &ReadOptions,
        arcs: &mut Vec<Arc>,
    ) -> Result<(), Fault> {
        let mut fields = line.split_ascii_whitespace().skip(self.node_fields);
        while let Some(field) = fields.next() {
            let to = field
                .parse::<u32>()
                .ok()
                .filter(|to| (1..=self.nodes).contains(to))
                .ok_or_else(|| {
                    let cause = format!("{} is not a node from 1 to {}", quoted(field), self.nodes);
                    Fault::new(cause, OTHER_FORMAT)
                })?;
            let weight = self.edge_weights.then(|| {
                let remedy = "the header's fmt asks for a weight after each neighbour";
                fields
                    .next()
                    .ok_or_else(|| Fault::new(format!("the neighbour {to} has no weight"), remedy))
            });
            let weight =
                weight.transpose()?.filter(|_| !options.unweighted && options.weight.is_none());
            arcs.push(Arc { from, to: to - 1, weight: weight.map(parse_weight).transpose()? });
        }
        Ok(())
    }

    fn check_count(&self, arcs: &[Arc]) -> Result<(), Fault> {
        let loops = arcs.iter().filter(|arc| arc.from == arc.to).count();
        let edges = (arcs.len() - loops) / 2;
        // Writers disagree on how a loop counts.
        if (edges..=edges + loops).contains(&self.edges) {
            return Ok(());
        }
        let cause = format!("{} promised, {} found", counted(self.edges, "edge"), edges + loops);
        Err(Fault::new(cause, "correct the header, counting each edge once").at(self.line))
    }
}

fn check_symmetry(arcs: &mut [Arc], node_lines: &[usize]) -> Result<(), Fault> {
    let pair = |arc: &Arc| (arc.from.min(arc.to), arc.from.max(arc.to));
    arcs.sort_unstable_by_key(|arc| (pair(arc), arc.from, arc.weight.map(f64::to_bits)));
    for mentions in arcs.chunk_by(|a, b| pair(a) == pair(b)) {
        let Arc { from, to, .. } = mentions[0];
        let (forth, back) = mentions.split_at(mentions.partition_point(|arc| arc.from == from));
        if from == to || forth.iter().map(|arc| arc.weight).eq(back.iter().map(|arc| arc.weight)) {
            continue;
        }
        let (a, b) = (from + 1, to + 1);
        let cause = match back {
            [] => format!("node {a} lists node {b}, but node {b} does not list node {a}"),
            _ => format!("nodes {a} and {b} list each other differently"),
        };
        return Err(Fault::new(cause, "list each edge alike at both its ends")
            .at(node_lines[from as usize]));
    }
    Ok(())
}
