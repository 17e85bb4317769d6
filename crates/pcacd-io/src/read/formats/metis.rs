//! METIS: a header `nodes edges [fmt [ncon]]`, then one line of neighbours per node, from 1.

use pcacd_core::phrase;

use super::Format;
use crate::ReadOptions;
use crate::error::{Fault, counted, fault, quoted};
use crate::read::attributes::{Gathering, ValueType, vertex_weight};
use crate::read::draft::Draft;
use crate::read::names::{Names, parse_node};
use crate::read::table::is_comment;
use crate::read::text::Text;
use crate::read::weight::edge_weight;

struct Header {
    line: usize,
    nodes: u32,
    edges: usize,
    /// The names of the node's size and weights, which come before its neighbours.
    node_fields: Vec<String>,
    edge_weights: bool,
}

/// One node's mention of a neighbour.
struct Arc {
    from: u32,
    to: u32,
    weight: Option<f64>,
}

#[derive(Default)]
struct Lists {
    header: Option<Header>,
    arcs: Vec<Arc>,
    /// By node.
    lines: Vec<usize>,
    attributes: Gathering,
}

/// Whether a file whose name says nothing is METIS. Fails if it could as well be an edge list.
pub(super) fn resembles(text: &Text) -> Result<bool, Fault> {
    let whole_lines = text.head().rsplit_once('\n').map_or("", |(lines, _)| lines);
    let lines = || whole_lines.split('\n').map(str::trim_ascii);
    let (mut lists, options) = (Lists::default(), ReadOptions::default());
    if (1..).zip(lines()).any(|(number, line)| lists.read(number, line, &options).is_err()) {
        return Ok(false);
    }
    let rows = lines().filter(|line| !line.is_empty() && !is_comment(line));
    let mut widths = rows.skip(1).map(|line| line.split_ascii_whitespace().count());
    let first = widths.next();
    let is_ragged = widths.any(|width| Some(width) != first);
    if !text.has_ended() {
        return Ok(is_ragged && lists.are_mutual());
    }
    match (finish(lists), first) {
        (Err(_), _) | (_, None) => Ok(false),
        (_, Some(2 | 3)) if !is_ragged => Err(fault!(
            ambiguous_format,
            "it reads as METIS and as an edge list; settle it with [--format metis] or \
             [--format edges]"
        )),
        _ => Ok(true),
    }
}

pub(super) fn parse(text: &mut Text, options: &ReadOptions) -> Result<Draft, Fault> {
    let mut lists = Lists::default();
    text.for_each_line(|number, line| lists.read(number, line, options))?;
    finish(lists)
}

impl Lists {
    fn read(&mut self, number: usize, line: &str, options: &ReadOptions) -> Result<(), Fault> {
        match &self.header {
            _ if is_comment(line) => {}
            Some(header) if self.lines.len() < header.nodes as usize => {
                header.parse_row(
                    self.lines.len() as u32,
                    line,
                    options,
                    (&mut self.arcs, &mut self.attributes),
                )?;
                self.lines.push(number);
            }
            _ if line.is_empty() => {}
            Some(header) => {
                let promised = counted(header.nodes as usize, "node");
                return Err(fault!(
                    wrong_count,
                    "the header promises {promised}, but more lines follow; an empty line is a \
                     node without neighbours; remove any others, or try [--format edges]",
                    promised
                ));
            }
            None => {
                let fault = || {
                    fault!(
                        bad_header,
                        "{text} is not a METIS header, `nodes edges [fmt [ncon]]`; correct it, \
                         or name another format with [--format]",
                        text = quoted(line)
                    )
                };
                self.header = Some(Header::parse(number, line).ok_or_else(fault)?);
            }
        }
        Ok(())
    }

    /// Whether the nodes read so far list each other alike.
    fn are_mutual(mut self) -> bool {
        self.arcs.retain(|arc| (arc.to as usize) < self.lines.len());
        check_symmetry(&mut self.arcs, &self.lines).is_ok()
    }
}

fn finish(
    Lists { header, mut arcs, lines: node_lines, attributes }: Lists,
) -> Result<Draft, Fault> {
    let mut draft = Draft::new(Format::Metis);
    let Some(header) = header else { return Ok(draft) };
    let promised = counted(header.nodes as usize, "node");
    // An isolated last node has an empty line, which may lack its line end.
    if node_lines.len() + 1 < header.nodes as usize {
        let fault = fault!(
            wrong_count,
            "{promised} promised, {found} found; check that the file is complete, or try \
             [--format edges]",
            promised,
            found = node_lines.len()
        );
        return Err(fault.at(header.line));
    }
    check_symmetry(&mut arcs, &node_lines)?;
    header.check_count(&arcs)?;

    (draft.undirected, draft.attributes) = (true, attributes);
    draft.ids = Names::counting(header.nodes);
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
        let weights = (0..constraints).filter(|_| fmt & 2 != 0).map(vertex_weight);
        let node_fields =
            (fmt & 4 != 0).then(|| "vertex_size".into()).into_iter().chain(weights).collect();
        let header = Self { line, nodes, edges, node_fields, edge_weights: fmt & 1 != 0 };
        fields.next().is_none().then_some(header)
    }

    fn parse_row(
        &self,
        from: u32,
        line: &str,
        options: &ReadOptions,
        (arcs, attributes): (&mut Vec<Arc>, &mut Gathering),
    ) -> Result<(), Fault> {
        let mut fields = line.split_ascii_whitespace();
        for (name, value) in self.node_fields.iter().zip(fields.by_ref()) {
            attributes.add(from, name, value, ValueType::of(value));
        }
        while let Some(field) = fields.next() {
            let to = parse_node(field, self.nodes.into())?;
            let weight = self.edge_weights.then(|| {
                fields.next().ok_or_else(|| {
                    fault!(
                        missing_value,
                        "the neighbour {field} has no weight; the header's fmt asks for a weight \
                         after each neighbour",
                        field
                    )
                })
            });
            let weight = weight.transpose()?.map_or(Ok(None), |text| edge_weight(text, options))?;
            arcs.push(Arc { from, to, weight });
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
        let fault = fault!(
            wrong_count,
            "{promised} promised, {found} found; correct the header, counting each edge once",
            promised = counted(self.edges, "edge"),
            found = edges + loops
        );
        Err(fault.at(self.line))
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
            [] => phrase!("node {a} lists node {b}, but node {b} does not list node {a}", a, b),
            _ => phrase!("nodes {a} and {b} list each other differently", a, b),
        };
        let fault =
            fault!(asymmetric_lists, "{cause}; list each edge alike at both its ends", cause);
        return Err(fault.at(node_lines[from as usize]));
    }
    Ok(())
}
