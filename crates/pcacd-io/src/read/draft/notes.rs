//! What the user is told of a draft's edges and names.

use pcacd_core::{Graph, GraphError, Repeats};

use super::Draft;
use crate::ReadOptions;
use crate::error::{Fault, counted, quoted};
use crate::read::names::Names;
use crate::read::table::is_missing_word;

impl Draft {
    pub(crate) fn weight_note(&self) -> String {
        format!("weights are from {} (--unweighted ignores them)", self.weight_source)
    }

    /// What the file says of the whole, which the options leave out, and where the weights are from.
    pub(super) fn note_file(&mut self, options: &ReadOptions) {
        // The constant Potts model has no sides.
        let could_be_bipartite = !options.bipartite && !options.directed && !options.kind().cpm;
        let unweighed = if self.has_weights() { self.edges.len() - self.weights_given } else { 0 };
        let notes = [
            (
                self.directed && !options.directed && !options.bipartite,
                "the graph is directed, and was read as undirected (--directed keeps the directions)"
                    .into(),
            ),
            (
                (self.is_two_mode || !self.sides.is_empty()) && could_be_bipartite,
                "the nodes are on two sides, and were read as alike (--bipartite keeps the sides)"
                    .into(),
            ),
            (self.has_weights() && self.reading.is_none(), self.weight_note()),
            (
                unweighed > 0,
                format!("{} without a weight got the weight 1", counted(unweighed, "edge")),
            ),
        ];
        self.notes.extend(notes.into_iter().filter_map(|(applies, note)| applies.then_some(note)));
    }

    pub(super) fn note_edges(
        &mut self,
        repeated: usize,
        loops: usize,
        repeats: Repeats,
        options: &ReadOptions,
    ) {
        let kind = options.kind();
        let (a, pair) = if kind.directed { ("an", "arc") } else { ("a", "pair") };
        let alike = [(kind.signed, "sign"), (kind.layers, "layer"), (kind.time, "slice")];
        let alike = Vec::from_iter(alike.iter().filter(|own| own.0).map(|own| own.1)).join(" and ");
        let alike = if alike.is_empty() { alike } else { format!(" with the same {alike}") };
        let strongest = if kind.signed { "strongest" } else { "largest" };
        let rule = match (repeats, self.weights_given) {
            (Repeats::Once, 0) => format!("each {pair} counts once (--repeats sum adds them up)"),
            (Repeats::Once, _) => format!("each {pair} counts once, with its {strongest} weight"),
            _ => format!("their weights add up (--repeats once counts each {pair} once)"),
        };
        let loop_rule = match (kind.cpm, kind.directed) {
            (true, _) => "is inside its node's community, whichever that is",
            (_, true) => "counts once in its node's out-degree and once in its in-degree",
            _ => "counts twice in its node's degree",
        };
        let repeats = counted(repeated, "repeat");
        let notes = [
            (self.zeros, format!("left out {} of weight 0", counted(self.zeros, "edge"))),
            (repeated, format!("{repeats} of {a} {pair} already listed{alike}; {rule}")),
            (loops, format!("{}; a loop {loop_rule}", counted(loops, "self loop"))),
        ];
        self.notes
            .extend(notes.into_iter().filter_map(|(count, note)| (count > 0).then_some(note)));
    }

    pub(super) fn note_names(&mut self, graph: &Graph, names: &Names, is_file: bool) {
        if let Some([a, b]) = names.lookalikes().map(|pair| pair.map(quoted)) {
            self.notes.push(format!("{a} and {b} look alike, and are two nodes"));
        }
        if let Some(word) = names.stray_word().filter(|_| is_file).map(quoted) {
            self.notes
                .push(format!("{word} was taken as a node, though nearly all others are numbers"));
        }
        self.notes.extend(missing_hub(graph, names));
    }
}

/// A warning if a node such as NA has far more neighbours than most, as a mark for missing values would.
fn missing_hub(graph: &Graph, names: &Names) -> Option<String> {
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
        format!(
            "the node {} has {count} neighbours; if it marks missing values, remove its rows",
            quoted(name)
        )
    })
}

pub(super) fn explain(error: &GraphError, weighted: bool) -> Fault {
    let remedy = match error {
        GraphError::NoEdges if weighted => "every weight is 0, which --unweighted would ignore",
        GraphError::NoEdges => {
            "give a file with at least one edge, or name its format with --format"
        }
        GraphError::WeightOverflow => "divide all weights by a common factor",
        _ => "give a smaller graph",
    };
    Fault::new(error, remedy)
}
