//! What the user is told of a draft's edges and names.

use pcacd_core::{Graph, GraphError, Kind, Message, Repeats, message, phrase};

use super::Draft;
use crate::ReadOptions;
use crate::error::{Fault, counted, fault, quoted};
use crate::read::names::Names;
use crate::read::table::is_missing_word;

impl Draft {
    pub(crate) fn weight_note(&self) -> Message {
        message!(
            weight_source,
            "weights are from {source} ([--unweighted] ignores them)",
            source = self.weight_source
        )
    }

    /// Notes what the file says of the whole graph and the options leave out, and where the weights are from.
    pub(super) fn note_file(&mut self, options: &ReadOptions, is_file: bool) {
        if self.directed && !options.directed && !options.bipartite {
            self.notes.push(message!(
                directions_ignored,
                "the graph is directed, and was read as undirected ([--directed] keeps the \
                 directions)"
            ));
        }
        // The constant Potts model has no sides.
        let could_be_bipartite = !options.bipartite && !options.directed && !options.kind().cpm;
        if (self.is_two_mode || !self.sides.is_empty()) && could_be_bipartite {
            self.notes.push(message!(
                sides_ignored,
                "the nodes are on two sides, and were read as alike ([--bipartite] keeps the \
                 sides)"
            ));
        }
        // A table's reading says it already, and weights in memory leave no doubt.
        if self.has_weights() && self.reading.is_none() && is_file {
            self.notes.push(self.weight_note());
        }
        if self.has_weights() && self.edges.len() > self.weights_given {
            let edges = counted(self.edges.len() - self.weights_given, "edge");
            self.notes.push(message!(
                missing_weights,
                "{edges} without a weight got the weight 1",
                edges
            ));
        }
    }

    pub(super) fn note_edges(
        &mut self,
        repeated: usize,
        loops: usize,
        repeats: Repeats,
        options: &ReadOptions,
    ) {
        let kind = options.kind();
        if self.zeros > 0 {
            let edges = counted(self.zeros, "edge");
            self.notes.push(message!(zero_weights, "left out {edges} of weight 0", edges));
        }
        if repeated > 0 {
            self.notes.push(self.repeats_note(repeated, repeats, kind));
        }
        if loops > 0 {
            let rule = match (kind.cpm, kind.directed) {
                (true, _) => phrase!("is inside its node's community, whichever that is"),
                (_, true) => {
                    phrase!("counts once in its node's out-degree and once in its in-degree")
                }
                _ => phrase!("counts twice in its node's degree"),
            };
            let loops = counted(loops, "self loop");
            self.notes.push(message!(self_loops, "{loops}; a loop {rule}", loops, rule));
        }
    }

    fn repeats_note(&self, repeated: usize, repeats: Repeats, kind: Kind) -> Message {
        let (a, pair) = match kind.directed {
            true => (phrase!("an"), phrase!("arc")),
            false => (phrase!("a"), phrase!("pair")),
        };
        let traits = [(kind.signed, "sign"), (kind.layers, "layer"), (kind.time, "slice")];
        let traits =
            Vec::from_iter(traits.iter().filter(|own| own.0).map(|own| own.1)).join(" and ");
        let alike = (!traits.is_empty()).then(|| phrase!(" with the same {traits}", traits));
        let rule = match (repeats, self.weights_given) {
            (Repeats::Once, 0) => {
                phrase!("each {pair} counts once ([--repeats sum] adds them up)", pair)
            }
            (Repeats::Once, _) if kind.signed => {
                phrase!("each {pair} counts once, with its strongest weight", pair)
            }
            (Repeats::Once, _) => phrase!("each {pair} counts once, with its largest weight", pair),
            _ => phrase!("their weights add up ([--repeats once] counts each {pair} once)", pair),
        };
        let repeats = counted(repeated, "repeat");
        message!(
            repeated_edges,
            "{repeats} of {a} {pair} already listed{alike}; {rule}",
            repeats,
            a,
            pair,
            alike,
            rule
        )
    }

    pub(super) fn note_names(&mut self, graph: &Graph, names: &Names, is_file: bool) {
        if let Some([a, b]) = names.lookalikes().map(|pair| pair.map(quoted)) {
            self.notes.push(message!(
                lookalike_names,
                "{a} and {b} look alike, and are two nodes",
                a,
                b
            ));
        }
        if let Some(word) = names.stray_word().filter(|_| is_file).map(quoted) {
            self.notes.push(message!(
                doubtful_node,
                "{word} was taken as a node, though nearly all others are numbers",
                word
            ));
        }
        let mark = names.iter().find(|name| is_file && is_missing_word(name)).map(quoted);
        self.notes.extend(missing_hub(graph, names).or(mark.map(|mark| {
            message!(
                doubtful_node,
                "{mark} was taken as a node; if it marks missing values, remove its rows",
                mark
            )
        })));
    }
}

/// A warning if a node such as NA has far more neighbours than most, as a mark for missing values would.
fn missing_hub(graph: &Graph, names: &Names) -> Option<Message> {
    let marks = names.iter().zip(0..).filter(|(name, _)| is_missing_word(name));
    let slices = graph.slices();
    let neighbours = |node| {
        let mut found = foldhash::HashSet::default();
        graph.for_each_edge(|copies, _| {
            let [a, b] = copies.map(|copy| copy / slices as u32);
            // A node's steps from slice to slice are no edges.
            if (a == node || b == node) && (a != b || copies[0] == copies[1]) {
                found.insert(if a == node { b } else { a });
            }
        });
        found.len()
    };
    let (count, name) = marks.map(|(name, node)| (neighbours(node), name)).max()?;
    let edges = graph.edges() - (graph.nodes() - names.len());
    (count > 2 && count * graph.nodes() >= 3 * edges).then(|| {
        message!(
            doubtful_node,
            "the node {name} has {count} neighbours; if it marks missing values, remove its rows",
            name = quoted(name),
            count
        )
    })
}

pub(super) fn explain(error: &GraphError, weighted: bool) -> Fault {
    let cause = error.to_string();
    match error {
        GraphError::NoEdges if weighted => {
            fault!(no_edges, "{cause}; every weight is 0, which [--unweighted] would ignore", cause)
        }
        GraphError::NoEdges => fault!(
            no_edges,
            "{cause}; give a file with at least one edge, or name its format with [--format]",
            cause
        ),
        GraphError::WeightOverflow => {
            fault!(weight_overflow, "{cause}; divide all weights by a common factor", cause)
        }
        _ => fault!(graph_too_large, "{cause}; give a smaller graph", cause),
    }
}
