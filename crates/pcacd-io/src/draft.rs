//! A graph as a file lists it, and its one way to the canonical form.

use pcacd_core::{Graph, GraphError, Repeats};

use crate::error::{Fault, counted, quoted};
use crate::names::{Names, Numbering};
use crate::{Format, Network, ReadOptions};

#[derive(Default)]
pub(crate) struct Draft {
    /// What the file's edges call the nodes.
    pub(crate) ids: Names,
    /// One per node, or none at all.
    pub(crate) labels: Vec<Option<String>>,
    /// The node attribute that was asked for: one per node, or none at all.
    pub(crate) attribute: Vec<Option<String>>,
    pub(crate) edges: Vec<[u32; 2]>,
    /// One per edge, or none at all.
    weights: Vec<f64>,
    weights_given: usize,
    /// Where the weights came from, such as `column 3`.
    pub(crate) weight_source: String,
    pub(crate) directed: bool,
    pub(crate) notes: Vec<String>,
}

/// Reads an edge's weight.
pub(crate) fn parse_weight(text: &str) -> Result<f64, Fault> {
    let remedy = "correct it, or ignore all weights with --unweighted";
    let refuse = |what| Err(Fault::new(format!("the weight {} is {what}", quoted(text)), remedy));
    let digits = text.split(['e', 'E']).next().unwrap_or_default();
    match text.parse::<f64>() {
        Ok(weight) if weight < 0.0 => refuse("negative, which modularity does not allow"),
        Ok(weight) if weight.is_infinite() => refuse("infinite"),
        Ok(weight) if weight == 0.0 && digits.contains(|c| matches!(c, '1'..='9')) => {
            refuse("too small for a 64-bit float")
        }
        Ok(weight) if !weight.is_nan() => Ok(weight),
        _ => refuse("not a number"),
    }
}

impl Draft {
    /// An edge without a weight weighs 1 if others have one.
    pub(crate) fn add_edge(&mut self, ends: [u32; 2], weight: Option<f64>) {
        if let Some(weight) = weight {
            self.weights.resize(self.edges.len(), 1.0);
            self.weights.push(weight);
            self.weights_given += 1;
        }
        self.edges.push(ends);
    }

    pub(crate) fn finish(
        mut self,
        format: Format,
        options: &ReadOptions,
    ) -> Result<Network, Fault> {
        let weighted = self.weights_given > 0;
        if let Some(name) = options.weight.as_ref().filter(|_| !weighted && !self.edges.is_empty())
        {
            let cause = format!("no edge has a weight named {}", quoted(name));
            return Err(Fault::new(cause, "check the name given to --weight"));
        }
        let labels = self.unique_labels();
        let order = labels.as_ref().unwrap_or(&self.ids).canonical_order();
        let mut place = vec![0; order.len()];
        (0..).zip(&order).for_each(|(new, &old)| place[old as usize] = new);
        self.edges.as_flattened_mut().iter_mut().for_each(|end| *end = place[*end as usize]);

        let repeats =
            options.repeats.unwrap_or(if weighted { Repeats::Sum } else { Repeats::Once });
        let graph = if weighted {
            self.weights.resize(self.edges.len(), 1.0);
            Graph::weighted(order.len(), &self.edges, &self.weights, repeats)
        } else {
            Graph::unweighted(order.len(), &self.edges, repeats)
        };
        let graph = graph.map_err(|error| explain(&error, weighted))?;
        self.take_notes(&graph, repeats);

        let ids = self.ids.reordered(&order);
        let (names, ids) = match labels {
            Some(labels) => (labels.reordered(&order), Some(ids)),
            None => (ids, None),
        };
        let attribute =
            order.iter().map_while(|&old| self.attribute.get_mut(old as usize).map(Option::take));
        Ok(Network {
            graph,
            names,
            ids,
            attribute: attribute.collect(),
            format,
            weights: weighted.then_some(self.weight_source),
            notes: self.notes,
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

    fn take_notes(&mut self, graph: &Graph, repeats: Repeats) {
        let zeros = self.weights.iter().filter(|&&weight| weight == 0.0).count();
        let repeated = self.edges.len() - zeros - graph.edges() - graph.self_loops();
        let unweighed = self.weights.len() - self.weights_given;
        let rule = match (repeats, self.weights_given) {
            (Repeats::Once, 0) => "each pair counts once (--repeats sum adds them up)",
            (Repeats::Once, _) => "each pair counts once, with its largest weight",
            _ => "their weights add up (--repeats once counts each pair once)",
        };
        let edges = |count| counted(count, "edge");
        let notes = [
            (self.directed, "the graph is directed, and was read as undirected".into()),
            (
                self.weights_given > 0,
                format!("weights are from {} (--unweighted ignores them)", self.weight_source),
            ),
            (unweighed > 0, format!("{} without a weight got the weight 1", edges(unweighed))),
            (zeros > 0, format!("left out {} of weight 0", edges(zeros))),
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
