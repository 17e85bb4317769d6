//! A graph as a file lists it, and how it becomes a network, which is the same for every format.

mod cells;
mod notes;
mod sides;
mod tags;
mod ties;

use std::mem::take;
use std::path::Path;
use std::time::Duration;

use pcacd_core::{Graph, Message, Repeats, message, parallel};

pub(crate) use self::tags::EdgeInfo;
use self::tags::Tags;
use crate::error::{Fault, IN_MEMORY, fault, quoted};
use crate::read::attributes::{Gathering, ValueType};
use crate::read::limits;
use crate::read::names::{Names, Numbering};
use crate::{ColumnName, Format, Input, Network, ReadOptions, Reading};

/// What a parser gives: nodes and edges in the file's order, with repeats, and notes on how it was
/// read.
pub(crate) struct Draft {
    format: Format,
    /// What the file's edges call the nodes.
    pub(crate) ids: Names,
    /// One per node, or none at all.
    pub(crate) labels: Vec<Option<String>>,
    pub(crate) attributes: Gathering,
    /// The nodes that are on both sides, in the order in which their twins follow the others.
    twinned: Vec<u32>,
    /// The edges' attributes that were not read.
    pub(crate) unread: Vec<String>,
    pub(crate) edges: Vec<[u32; 2]>,
    /// By edge, up to the last edge that has one. In a graph without weights, they may hold the signs.
    weights: Vec<f64>,
    weights_given: usize,
    tags: Tags,
    /// The edges of weight 0 that were left out.
    zeros: usize,
    /// Where the weights came from, such as `column 3`.
    pub(crate) weight_source: String,
    /// The file says that some edges have a direction.
    pub(crate) directed: bool,
    /// The file says that edges have no direction. The tag of an edge may say otherwise.
    pub(crate) undirected: bool,
    /// By node, whether the file puts it on the second side; or none at all.
    pub(crate) sides: Vec<bool>,
    /// The nodes in the second column of rows whose first is missing. They have no edge to give them a
    /// side.
    pub(crate) lone_targets: Vec<u32>,
    /// It seems to have two sides, though it marks none.
    pub(crate) is_two_mode: bool,
    pub(crate) reading: Option<Reading>,
    pub(crate) notes: Vec<Message>,
}

impl Draft {
    pub(crate) fn new(format: Format) -> Self {
        Self {
            format,
            ids: Names::default(),
            labels: Vec::new(),
            attributes: Gathering::default(),
            twinned: Vec::new(),
            unread: Vec::new(),
            edges: Vec::new(),
            weights: Vec::new(),
            weights_given: 0,
            tags: Tags::default(),
            zeros: 0,
            weight_source: String::new(),
            directed: false,
            undirected: false,
            sides: Vec::new(),
            lone_targets: Vec::new(),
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

    /// [`add_edge`](Self::add_edge) for many that have a weight each.
    pub(crate) fn add_weighted(&mut self, ends: impl Iterator<Item = [u32; 2]>, weights: &[f64]) {
        self.weights.resize(self.edges.len(), 1.0);
        self.weights.extend_from_slice(weights);
        self.weights_given += weights.len();
        self.edges.extend(ends);
    }

    /// Says what is known of the edges that were added since the last call.
    pub(crate) fn tag(&mut self, info: EdgeInfo) {
        self.tags.fill(self.edges.len(), info);
    }

    /// Keeps the edges whose ends and weight pass.
    fn retain(&mut self, passes: impl Fn([u32; 2], f64) -> bool) {
        fn keep<T>(list: &mut Vec<T>, is_kept: &[bool]) {
            let mut is_kept = is_kept.iter();
            list.retain(|_| is_kept.next() == Some(&true));
        }
        let weights = self.weights.iter().copied().chain(std::iter::repeat(1.0));
        let is_kept = Vec::from_iter(self.edges.iter().zip(weights).map(|(&e, w)| passes(e, w)));
        keep(&mut self.edges, &is_kept);
        keep(&mut self.weights, &is_kept);
        keep(&mut self.tags.list, &is_kept);
        self.weights_given = self.weights_given.min(self.weights.len());
    }

    /// Gives the edges so far their weights, with NaN for none.
    pub(crate) fn set_weights(&mut self, mut weights: Vec<f64>) {
        self.weights_given = weights.iter().filter(|weight| !weight.is_nan()).count();
        weights.iter_mut().filter(|weight| weight.is_nan()).for_each(|weight| *weight = 1.0);
        self.weights = weights;
    }

    /// Gives the edges so far their signs, with NaN where the weight's own holds.
    pub(crate) fn set_signs(&mut self, signs: &[f64]) {
        if !self.has_weights() {
            self.weights_given = signs.iter().filter(|sign| !sign.is_nan()).count();
        }
        self.weights.resize(self.edges.len(), 1.0);
        for (weight, sign) in self.weights.iter_mut().zip(signs).filter(|own| !own.1.is_nan()) {
            *weight = sign * weight.abs();
        }
    }

    pub(crate) fn append(&mut self, other: &Self) {
        for (edge, &ends) in other.edges.iter().enumerate() {
            self.add_edge(ends, other.weights.get(edge).copied());
        }
        self.directed |= other.directed;
    }

    /// Sets the ids from a table's cells. `1` and `1.0` become one node, since one column may have been
    /// saved as floats.
    pub(crate) fn set_table_ids(&mut self, ids: Numbering) {
        self.ids = ids.into_names();
        if let Some((numbers, nodes)) = self.ids.as_whole_numbers() {
            let ends = self.edges.as_flattened_mut().iter_mut().chain(&mut self.lone_targets);
            ends.for_each(|end| *end = nodes[*end as usize]);
            let pairs =
                self.ids.iter().zip(&nodes).map(|(name, &node)| (name, numbers.get(node as usize)));
            let (float, whole) =
                { pairs }.find(|(name, number)| name != number).unwrap_or_default();
            self.notes.push(message!(
                two_spellings,
                "the nodes are whole numbers in two spellings, so {float} was taken as {whole}",
                float,
                whole
            ));
            self.ids = numbers;
        }
    }

    pub(crate) fn has_weights(&self) -> bool {
        self.weights_given > 0
    }

    /// Drops the weights under `--unweighted`. An edge of weight 0 is still no edge, unless every
    /// weight is 0 and so means nothing. Signs stay if they are asked for.
    fn forget_weights(&mut self, options: &ReadOptions) {
        if !options.unweighted {
            return;
        }
        let zeros = self.weights.iter().filter(|&&weight| weight == 0.0).count();
        if (1..self.edges.len()).contains(&zeros) {
            self.retain(|_, weight| weight != 0.0);
            self.zeros += zeros;
        }
        let sign = |weight: f64| if weight < 0.0 { -1.0 } else { 1.0 };
        let weights = take(&mut self.weights).into_iter();
        self.weights = if options.signed { weights.map(sign).collect() } else { Vec::new() };
        self.weights_given = 0;
    }

    /// Makes the network, and gives for each of its nodes the number that it had in the draft. One that
    /// is made in memory has no `path`.
    pub(crate) fn finish(
        mut self,
        path: Option<&Path>,
        options: &ReadOptions,
    ) -> Result<(Network, Vec<u32>), Fault> {
        self.forget_weights(options);
        let weighted = self.has_weights();
        let is_named = weighted && self.format.names_weights();
        if let Some(name) = options.weight.as_ref().filter(|_| !is_named && !self.edges.is_empty())
        {
            return Err(fault!(
                unknown_weight,
                "no edge has a weight named {name}; check the name given to [--weight]",
                name = quoted(name)
            ));
        }
        limits::check_memory(8 * self.edges.len() + 16 * self.ids.len())?;
        if options.bipartite {
            self.assign_sides()?;
        }
        self.drop_loops(options);
        let labels = self.unique_labels();
        labels.iter().for_each(|labels| self.keep_ids(labels));
        let order = labels.as_ref().unwrap_or(&self.ids).canonical_order();
        let place = places(&order);
        parallel::for_each(self.edges.as_flattened_mut().chunks_mut(1 << 18), |ends| {
            ends.iter_mut().for_each(|end| *end = place[*end as usize])
        });

        self.note_file(options, path.is_some());
        let repeats =
            options.repeats.unwrap_or(if weighted { Repeats::Sum } else { Repeats::Once });
        let (graph, layers, times) = if options.kind().is_plain() {
            (self.plain_graph(repeats, options)?, Names::default(), Names::default())
        } else {
            let sides = order.iter().filter(|_| options.bipartite);
            self.graph_of_ties(
                sides.map(|&old| self.sides[old as usize]).collect(),
                repeats,
                options,
            )?
        };

        let ids = self.ids.reordered(&order);
        let (names, ids) = match labels {
            Some(labels) => (labels.reordered(&order), Some(ids)),
            None => (ids, None),
        };
        self.note_names(&graph, &names, path.is_some());
        let reading = self.reading.as_ref().filter(|reading| !reading.is_plain);
        self.notes.splice(0..0, reading.map(|reading| reading.message.clone()));
        let first_twin = order.len() - self.twinned.len();
        let original = |&old: &u32| {
            (old as usize).checked_sub(first_twin).map_or(old, |twin| self.twinned[twin])
        };
        let originals = Vec::from_iter(order.iter().map(original));
        let attributes = self.attributes.finish(&originals, self.format, &mut self.notes);
        let ignored = self.reading.iter().flat_map(|reading| &reading.ignored);
        self.unread.extend(ignored.filter_map(|column| match column {
            ColumnName::Name(name) => Some(name.clone()),
            ColumnName::Number(_) => None,
        }));
        let network = Network {
            path: path.unwrap_or(IN_MEMORY.as_ref()).into(),
            graph: graph.into(),
            names: names.into(),
            layers: layers.into(),
            times: times.into(),
            ids: ids.map(Into::into),
            attributes,
            groups: Vec::new(),
            unread: self.unread,
            format: self.format,
            weights: weighted.then_some(self.weight_source),
            notes: self.notes.into_iter().collect(),
            reading: self.reading,
            input: Input::new(path, self.format, options),
            read_time: Duration::ZERO,
        };
        Ok((network, order))
    }

    fn unique_labels(&mut self) -> Option<Names> {
        let given = self.labels.iter().flatten().map(String::as_str);
        let labels: Numbering = given.filter(|label| !label.is_empty()).collect();
        if labels.len() == self.ids.len() {
            return Some(labels.into_names());
        }
        if labels.len() > 0 {
            self.notes.push(message!(
                unusable_labels,
                "the labels are not unique or not complete, so nodes go by their ids"
            ));
        }
        None
    }

    /// Makes an attribute of the ids that give way to these `labels`, unless they only count the nodes.
    fn keep_ids(&mut self, labels: &Names) {
        let nodes = self.ids.len() - self.twinned.len();
        let counts =
            |id: &str| id.trim_start_matches('n').parse().is_ok_and(|own: usize| own <= nodes);
        if self.ids != *labels && !self.ids.iter().take(nodes).all(counts) {
            for (node, id) in (0..).zip(self.ids.iter().take(nodes)) {
                self.attributes.add(node, "input_id", id, ValueType::Text);
            }
        }
    }

    fn plain_graph(&mut self, repeats: Repeats, options: &ReadOptions) -> Result<Graph, Fault> {
        let (weighted, listed) = (self.has_weights(), self.edges.len());
        self.weights.resize(if weighted { listed } else { 0 }, 1.0);
        let zeros = self.weights.iter().filter(|&&weight| weight == 0.0).count();
        // Handed over, so that the graph can free them as soon as it has used them.
        let (edges, weights) = (take(&mut self.edges), take(&mut self.weights));
        let graph = if weighted {
            Graph::weighted(self.ids.len(), edges, weights, repeats)
        } else {
            Graph::unweighted(self.ids.len(), edges, repeats)
        };
        let graph = graph.map_err(|error| notes::explain(&error, weighted))?;
        self.zeros += zeros;
        let repeated = listed - zeros - graph.edges() - graph.self_loops();
        self.note_edges(repeated, graph.self_loops(), repeats, options);
        Ok(graph)
    }
}

/// The place of each number in `order`.
fn places(order: &[u32]) -> Vec<u32> {
    let mut places = vec![0; order.len()];
    (0..).zip(order).for_each(|(new, &old)| places[old as usize] = new);
    places
}
