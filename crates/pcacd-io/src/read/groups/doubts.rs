//! Tells a table of memberships from other files that list a node several times.

use pcacd_core::{Graph, Message, phrase};

use super::members::Members;
use crate::error::{counted, quoted};
use crate::read::index::Index;
use crate::read::table::vocabulary;

/// How to write overlapping groups so that they leave no doubt.
pub(super) fn overlap_advice() -> Message {
    phrase!("if they do overlap, give a row for each membership under the header node,community")
}

/// Besides times, the names of columns that tell several partitions in one table apart.
const SERIES: [&str; 7] = ["slice", "layer", "level", "run", "seed", "resolution", "solution"];

/// Why the table may hold several partitions, one below the other. `others` names its unused columns.
pub(super) fn several_partitions<'a>(
    members: &Members,
    mut others: impl Iterator<Item = &'a str>,
) -> Option<Message> {
    let is_series = |name: &&str| {
        vocabulary::is_time(name) || SERIES.iter().any(|own| own.eq_ignore_ascii_case(name))
    };
    if let Some(name) = others.find(is_series) {
        let in_time =
            vocabulary::is_time(name).then(|| phrase!(", or read the graph with [--time]"));
        return Some(phrase!(
            "the column {name} suggests a partition for each of its values; keep the rows of one \
             value{in_time}; if they do overlap, delete that column",
            name = quoted(name),
            in_time
        ));
    }
    (4 * members.repeats > members.placed()).then(|| {
        phrase!(
            "it has {repeats} too, as several partitions in one table would; give one partition, \
             or read the graph with [--time]; if they do overlap, list each membership once",
            repeats = counted(members.repeats, "repeated membership")
        )
    })
}

/// Why the supposed groups may be nodes: the memberships are the graph's own edges, or there are too
/// many groups. The second does not count if the user named the column (`is_chosen`).
pub(super) fn nodes_as_groups(
    members: &Members,
    index: &Index,
    graph: &Graph,
    is_chosen: bool,
) -> Option<Message> {
    let mut namesakes = vec![None; graph.nodes()];
    for (group, label) in (0..).zip(members.labels.names().iter()) {
        if let Some(node) = index.find(label) {
            namesakes[node as usize] = Some(group);
        }
    }
    let mut edges = 0;
    graph.for_each_edge(|[a, b], _| {
        let joins = |node, to: u32| namesakes[to as usize].is_some_and(|to| members.has(node, to));
        edges += usize::from(joins(a, b)) + usize::from(a != b && joins(b, a));
    });
    let (nodes, groups) = (members.placed(), members.labels.len());
    // In a dense graph, any two numbers are an edge.
    let is_sparse = 4 * graph.edges() / graph.nodes() < graph.nodes();
    let are_nodes = 2 * namesakes.iter().flatten().count() > groups;
    let cause = if is_sparse && 5 * edges > 4 * (nodes + members.further.len()) {
        phrase!("it looks like the graph's edges, not its groups")
    } else if !is_chosen && groups > if are_nodes { nodes / 2 } else { nodes } {
        phrase!(
            "{groups} for {nodes} suggest a list of edges, or nodes that the graph names otherwise",
            groups = counted(groups, "group"),
            nodes = counted(nodes, "node")
        )
    } else {
        return None;
    };
    Some(phrase!("{cause}; check the file; {advice}", cause, advice = overlap_advice()))
}
