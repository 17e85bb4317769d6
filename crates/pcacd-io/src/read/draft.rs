//! A graph as a file lists it, and its one way to the canonical form.

use std::cmp::Ordering;
use std::mem::take;
use std::path::Path;
use std::time::Duration;

use pcacd_core::{Graph, GraphError, Repeats};

use crate::error::{Fault, counted, quoted};
use crate::read::limits;
use crate::read::names::{Names, Numbering};
use crate::read::table::is_missing_word;
use crate::{Format, Input, Network, ReadOptions, Reading};

/// Stands for the file in messages.
pub(super) const IN_MEMORY: &str = "the network";

pub(crate) struct Draft {
    format: Format,
    /// What the file's edges call the nodes.
    pub(crate) ids: Names,
    /// One per node, or none at all.
    pub(crate) labels: Vec<Option<String>>,
    /// By node, the attributes that were asked for; or none at all.
    pub(crate) attributes: Vec<Option<String>>,
    pub(crate) edges: Vec<[u32; 2]>,
    /// One per edge, or none at all.
    weights: Vec<f64>,
    weights_given: usize,
    /// The edges of weight 0 that were left out before the weights were.
    zeros: usize,
    /// Where the weights came from, such as `column 3`.
    pub(crate) weight_source: String,
    pub(crate) directed: bool,
    /// Its matrix has other nodes in the rows than in the columns.
    pub(crate) is_two_mode: bool,
    pub(crate) reading: Option<Reading>,
    pub(crate) notes: Vec<String>,
}

impl Draft {
    pub(crate) fn new(format: Format) -> Self {
        Self {
            format,
            ids: Names::default(),
            labels: Vec::new(),
            attributes: Vec::new(),
            edges: Vec::new(),
            weights: Vec::new(),
            weights_given: 0,
            zeros: 0,
            weight_source: String::new(),
            directed: false,
            is_two_mode: false,
            reading: None,
            notes: Vec::new(),
        }
    }

    pub(crate) fn of_format(self, format: Format) -> Self {
        Self { format, ..self }
    }

    /// An edge without a weight weighs 1 if others have one.
    #[inline]
    pub(crate) fn add_edge(&mut self, ends: [u32; 2], weight: Option<f64>) {
        if let Some(weight) = weight {
            self.weights.resize(self.edges.len(), 1.0);
            self.weights.push(weight);
            self.weights_given += 1;
        }
        self.edges.push(ends);
    }

    /// Gives the edges so far their weights, with NaN for none.
    pub(crate) fn set_weights(&mut self, mut weights: Vec<f64>) {
        self.weights_given = weights.iter().filter(|weight| !weight.is_nan()).count();
        weights.iter_mut().filter(|weight| weight.is_nan()).for_each(|weight| *weight = 1.0);
        self.weights = weights;
    }

    pub(crate) fn append(&mut self, other: &Self) {
        for (edge, &ends) in other.edges.iter().enumerate() {
            self.add_edge(ends, other.weights.get(edge).copied());
        }
        self.directed |= other.directed;
    }

    /// A cell of a dense matrix, in which 0 is no edge and earns no note.
    pub(crate) fn add_cell(&mut self, ends: [u32; 2], value: f64) {
        if value != 0.0 {
            self.add_edge(ends, Some(value));
        }
    }

    /// Whether each edge is listed in both directions with one weight.
    pub(crate) fn is_symmetric(&self) -> bool {
        let Self { edges, weights, .. } = self;
        let triangle = |lower: bool| {
            let cells = edges.iter().enumerate().filter(|(_, [a, b])| a != b && (a > b) == lower);
            let mut cells: Vec<_> = cells
                .map(|(edge, &[a, b])| {
                    (a.min(b), a.max(b), weights.get(edge).map_or(0, |w| w.to_bits()))
                })
                .collect();
            cells.sort_unstable();
            cells
        };
        let count = |side| edges.iter().filter(|[a, b]| a.cmp(b) == side).count();
        count(Ordering::Less) == count(Ordering::Greater) && triangle(true) == triangle(false)
    }

    /// Ends a matrix. A symmetric one lists each edge twice, and any other of one mode is directed.
    pub(crate) fn fold_matrix(&mut self, options: &ReadOptions) {
        self.weight_source = "the matrix's values".into();
        if options.unweighted {
            self.forget_weights();
        }
        if !self.is_symmetric() {
            self.directed = !self.is_two_mode;
            return;
        }
        let mut is_kept = self.edges.iter().map(|[a, b]| a <= b);
        self.weights.retain(|_| is_kept.next() == Some(true));
        self.edges.retain(|[a, b]| a <= b);
        self.weights_given = self.weights.len();
    }

    /// Names the nodes as a table's cells do, where `1` and `1.0` may be one number from two columns.
    pub(crate) fn set_table_ids(&mut self, ids: Numbering) {
        self.ids = ids.into_names();
        if let Some((numbers, nodes)) = self.ids.as_whole_numbers() {
            self.edges.as_flattened_mut().iter_mut().for_each(|end| *end = nodes[*end as usize]);
            let pairs =
                self.ids.iter().zip(&nodes).map(|(name, &node)| (name, numbers.get(node as usize)));
            let (float, whole) =
                { pairs }.find(|(name, number)| name != number).unwrap_or_default();
            self.notes.push(format!(
                "the nodes are whole numbers in two spellings, so {float} was taken as {whole}"
            ));
            self.ids = numbers;
        }
    }

    pub(crate) fn has_weights(&self) -> bool {
        self.weights_given > 0
    }

    pub(crate) fn weight_note(&self) -> String {
        format!("weights are from {} (--unweighted ignores them)", self.weight_source)
    }

    /// An edge of weight 0 stays no edge, unless every weight is 0 and so means nothing.
    fn forget_weights(&mut self) {
        let zeros = self.weights.iter().filter(|&&weight| weight == 0.0).count();
        let mut weights = take(&mut self.weights).into_iter();
        if zeros < self.edges.len() {
            self.edges.retain(|_| weights.next() != Some(0.0));
            self.zeros += zeros;
        }
        self.weights_given = 0;
    }

    /// A network that is made in memory has no `path`.
    pub(crate) fn finish(
        mut self,
        path: Option<&Path>,
        options: &ReadOptions,
    ) -> Result<Network, Fault> {
        if options.unweighted {
            self.forget_weights();
        }
        let weighted = self.has_weights();
        let is_named = weighted && self.format.names_weights();
        if let Some(name) = options.weight.as_ref().filter(|_| !is_named && !self.edges.is_empty())
        {
            let cause = format!("no edge has a weight named {}", quoted(name));
            return Err(Fault::new(cause, "check the name given to --weight"));
        }
        limits::check_memory(8 * self.edges.len() + 16 * self.ids.len())?;
        let labels = self.unique_labels();
        let order = labels.as_ref().unwrap_or(&self.ids).canonical_order();
        let mut place = vec![0; order.len()];
        (0..).zip(&order).for_each(|(new, &old)| place[old as usize] = new);
        self.edges.as_flattened_mut().iter_mut().for_each(|end| *end = place[*end as usize]);

        let repeats =
            options.repeats.unwrap_or(if weighted { Repeats::Sum } else { Repeats::Once });
        self.weights.resize(if weighted { self.edges.len() } else { 0 }, 1.0);
        let zeros = self.weights.iter().filter(|&&weight| weight == 0.0).count();
        let listed = self.edges.len();
        // The graph frees them as soon as it can.
        let (edges, weights) = (take(&mut self.edges), take(&mut self.weights));
        let graph = if weighted {
            Graph::weighted(order.len(), edges, weights, repeats)
        } else {
            Graph::unweighted(order.len(), edges, repeats)
        };
        let graph = graph.map_err(|error| explain(&error, weighted))?;
        self.take_notes(&graph, repeats, listed, zeros);

        let ids = self.ids.reordered(&order);
        let (names, ids) = match labels {
            Some(labels) => (labels.reordered(&order), Some(ids)),
            None => (ids, None),
        };
        if let Some([a, b]) = names.lookalikes().map(|pair| pair.map(quoted)) {
            self.notes.push(format!("{a} and {b} look alike, and are two nodes"));
        }
        if let Some(word) = names.stray_word().map(quoted) {
            self.notes
                .push(format!("{word} was taken as a node, though nearly all others are numbers"));
        }
        self.notes.extend(missing_hub(&graph, &names));
        let reading = self.reading.as_ref().filter(|reading| !reading.is_plain);
        self.notes.splice(0..0, reading.map(Reading::to_string));
        let wanted = &options.node_attributes;
        let mut attributes = Vec::new();
        for (index, name) in wanted.iter().enumerate() {
            let value =
                |&old: &u32| self.attributes.get_mut(old as usize * wanted.len() + index)?.take();
            attributes.push((name.clone(), order.iter().map(value).collect()));
        }
        Ok(Network {
            path: path.unwrap_or(IN_MEMORY.as_ref()).into(),
            graph: graph.into(),
            names: names.into(),
            layers: Default::default(),
            times: Default::default(),
            ids: ids.map(Into::into),
            attributes,
            format: self.format,
            weights: weighted.then_some(self.weight_source),
            notes: self.notes,
            reading: self.reading,
            input: Input::new(path, self.format, options),
            read_time: Duration::ZERO,
        })
    }

    fn unique_labels(&mut self) -> Option<Names> {
        let given = self.labels.iter().flatten().map(String::as_str);
        let labels: Numbering = given.filter(|label| !label.is_empty()).collect();
        if labels.len() == self.ids.len() {
            return Some(labels.into_names());
        }
        if labels.len() > 0 {
            self.notes
                .push("the labels are not unique or not complete, so nodes go by their ids".into());
        }
        None
    }

    fn take_notes(&mut self, graph: &Graph, repeats: Repeats, listed: usize, zeros: usize) {
        let repeated = listed - zeros - graph.edges() - graph.self_loops();
        let unweighed = if self.weights_given > 0 { listed - self.weights_given } else { 0 };
        let rule = match (repeats, self.weights_given) {
            (Repeats::Once, 0) => "each pair counts once (--repeats sum adds them up)",
            (Repeats::Once, _) => "each pair counts once, with its largest weight",
            _ => "their weights add up (--repeats once counts each pair once)",
        };
        let edges = |count| counted(count, "edge");
        let notes = [
            (self.directed, "the graph is directed, and was read as undirected".into()),
            (self.has_weights() && self.reading.is_none(), self.weight_note()),
            (unweighed > 0, format!("{} without a weight got the weight 1", edges(unweighed))),
            (zeros + self.zeros > 0, format!("left out {} of weight 0", edges(zeros + self.zeros))),
            (
                repeated > 0,
                format!("{} of a pair already listed; {rule}", counted(repeated, "repeat")),
            ),
            (
                graph.self_loops() > 0,
                format!(
                    "{}; a loop counts twice in its node's degree",
                    counted(graph.self_loops(), "self loop")
                ),
            ),
        ];
        self.notes.extend(notes.into_iter().filter_map(|(applies, note)| applies.then_some(note)));
    }
}

/// A warning if a node such as NA has far more neighbours than most, as a mark for missing values would.
fn missing_hub(graph: &Graph, names: &Names) -> Option<String> {
    let marks = names.iter().zip(0..).filter(|(name, _)| is_missing_word(name));
    let neighbours = |node| {
        let mut count = 0;
        graph.for_each_edge(|ends, _| count += usize::from(ends.contains(&node)));
        count
    };
    let (count, name) = marks.map(|(name, node)| (neighbours(node), name)).max()?;
    (count > 2 && count * graph.nodes() >= 3 * graph.edges()).then(|| {
        format!(
            "the node {} has {count} neighbours; if it marks missing values, remove its rows",
            quoted(name)
        )
    })
}

fn explain(error: &GraphError, weighted: bool) -> Fault {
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
