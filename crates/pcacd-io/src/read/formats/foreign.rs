//! Formats that are not read, and that would otherwise pass for edge lists.

use foldhash::HashSet;
use pcacd_core::phrase;

use crate::error::{Fault, Remedy, fault};
use crate::read::weight::is_number;

struct Foreign {
    name: &'static str,
    endings: &'static [&'static str],
    /// Gets the lines that are not empty, trimmed.
    resembles: fn(&[&str]) -> bool,
    remedy: Remedy,
}

const BY_GEPHI: Remedy = || phrase!("open it in Gephi and export GraphML");

const FOREIGN: [Foreign; 11] = [
    Foreign {
        name: "Graphviz DOT",
        endings: &["dot", "gv"],
        resembles: is_dot,
        remedy: || phrase!("convert it with Graphviz's gv2gml"),
    },
    Foreign {
        name: "GDF",
        endings: &["gdf"],
        resembles: |lines| {
            lines.iter().take(5).any(|line| starts(line, "nodedef>") || starts(line, "edgedef>"))
        },
        remedy: BY_GEPHI,
    },
    Foreign { name: "UCINET DL", endings: &["dl"], resembles: is_dl, remedy: BY_GEPHI },
    Foreign {
        name: "TGF (Trivial Graph Format)",
        endings: &["tgf"],
        resembles: is_tgf,
        remedy: || phrase!("open it in yEd and save GraphML"),
    },
    Foreign {
        name: "LEDA",
        endings: &["gw", "leda"],
        resembles: |lines| {
            lines
                .iter()
                .find(|line| !line.starts_with('#'))
                .is_some_and(|line| starts(line, "LEDA.GRAPH"))
        },
        remedy: || phrase!("convert it with networkx's read_leda and write_graphml"),
    },
    Foreign {
        name: "LGL",
        endings: &["lgl"],
        resembles: is_lgl,
        remedy: || phrase!("convert it with igraph's Read_Lgl and write_graphml"),
    },
    Foreign {
        name: "DIMACS",
        endings: &[],
        resembles: is_dimacs,
        remedy: || {
            phrase!(
                "keep only the lines that start with e or a, and read them with [--columns 2,3]"
            )
        },
    },
    Foreign {
        name: "Netdraw VNA",
        endings: &["vna"],
        resembles: |lines| starts(lines[0], "*node data") || starts(lines[0], "*tie data"),
        remedy: BY_GEPHI,
    },
    Foreign {
        name: "Tulip TLP",
        endings: &["tlp"],
        resembles: |lines| lines[0].starts_with("(tlp "),
        remedy: BY_GEPHI,
    },
    Foreign {
        name: "graph6 or sparse6",
        endings: &["g6", "s6"],
        resembles: |lines| {
            lines[0].starts_with(">>graph6<<") || lines[0].starts_with(">>sparse6<<")
        },
        remedy: || {
            phrase!("convert it with networkx's read_graph6 or read_sparse6, and write_edgelist")
        },
    },
    Foreign {
        name: "networkx's multiline adjacency list",
        endings: &[],
        resembles: is_multiline,
        remedy: || phrase!("convert it with networkx's read_multiline_adjlist and write_graphml"),
    },
];

/// Fails if the start of a file, or its `ending`, shows such a format.
pub(super) fn refuse(head: &str, ending: &str) -> Result<(), Fault> {
    let lines = Vec::from_iter(head.lines().map(str::trim).filter(|line| !line.is_empty()));
    let by_content = FOREIGN.iter().find(|format| !lines.is_empty() && (format.resembles)(&lines));
    match by_content.or_else(|| FOREIGN.iter().find(|format| format.endings.contains(&ending))) {
        Some(Foreign { name, remedy, .. }) => Err(fault!(
            unsupported_format,
            "it looks like {format}, which pcacd does not read; {remedy}; if it is another \
             format, name that with [--format]",
            format = name,
            remedy = remedy()
        )),
        None => Ok(()),
    }
}

fn starts(line: &str, word: &str) -> bool {
    line.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word))
}

fn words(line: &str) -> Vec<&str> {
    line.split_whitespace().take(8).collect()
}

/// `graph NAME {`, perhaps below comments, with the brace on that line or the next.
fn is_dot(lines: &[&str]) -> bool {
    let is_code = |line: &&&str| !line.starts_with(['#', '/', '*']) && !line.ends_with("*/");
    let mut code = lines.iter().filter(is_code);
    let (Some(first), next) = (code.next(), code.next()) else { return false };
    let first = if starts(first, "strict ") { first[7..].trim_start() } else { first };
    let keyword = first.split([' ', '\t', '{', '"']).next().unwrap_or_default();
    ["graph", "digraph"].iter().any(|word| keyword.eq_ignore_ascii_case(word))
        && (first.contains('{') && !first.contains("{'") && !first.ends_with("{}")
            || next.is_some_and(|line| line.starts_with('{')))
}

fn is_dl(lines: &[&str]) -> bool {
    let keyword = lines[0].split([' ', '\t', ',']).next().unwrap_or_default();
    keyword.eq_ignore_ascii_case("dl") && lines.iter().take(4).any(|line| line.contains('='))
}

/// Each node once, a bare `#`, then edges between those nodes.
fn is_tgf(lines: &[&str]) -> bool {
    let Some(split) = lines.iter().position(|line| *line == "#") else { return false };
    let ids: HashSet<_> = lines[..split].iter().map(|line| words(line)[0]).collect();
    let is_edge =
        |line: &&str| matches!(words(line)[..], [a, b, ..] if ids.contains(a) && ids.contains(b));
    let edges = &lines[split + 1..];
    ids.len() == split && !edges.is_empty() && edges[..(edges.len() - 1).max(1)].iter().all(is_edge)
}

/// `# node`, then its neighbours, each alone or with a weight.
fn is_lgl(lines: &[&str]) -> bool {
    let (mut heads, mut listed, mut head) = (Vec::new(), HashSet::default(), "");
    let (mut is_plainly_so, mut has_sources) = (false, true);
    for line in lines.iter().take(2000) {
        match words(line)[..] {
            ["#", node] => {
                head = node;
                heads.push(node);
            }
            [node] if !head.is_empty() && !node.contains([',', ';', '|', '#']) => {
                is_plainly_so |= node != head;
                listed.insert(node);
            }
            [node, weight] if !head.is_empty() && is_number(weight) => {
                is_plainly_so |= weight.parse::<f64>().is_ok_and(|weight| weight.fract() != 0.0)
                    && !is_number(node);
                has_sources &= node == head;
                listed.insert(node);
            }
            _ => return false,
        }
    }
    let are_nodes = 3 * heads.iter().filter(|node| listed.contains(*node)).count() >= heads.len();
    heads.len() > 1 && (is_plainly_so || (are_nodes && !has_sources))
}

/// Comments `c …`, then `p edge 10 16` or the like.
fn is_dimacs(lines: &[&str]) -> bool {
    let mut rest = lines.iter().map(|line| words(line)).skip_while(|words| words[0] == "c");
    rest.next().is_some_and(|words| matches!(words[..], ["p", kind, nodes, edges] if !is_number(kind) && is_number(nodes) && is_number(edges)))
}

/// `node count`, then `count` lines of `neighbour {attributes}`.
fn is_multiline(lines: &[&str]) -> bool {
    let mut rows = lines.iter().filter(|line| !line.starts_with('#')).map(|line| words(line));
    rows.next().is_some_and(|words| matches!(words[..], [_, count] if is_number(count)))
        && rows.take(20).any(|words| words.get(1).is_some_and(|word| word.starts_with('{')))
}
