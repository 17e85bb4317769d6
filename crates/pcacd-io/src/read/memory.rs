//! Networks that a program has in memory.

use std::fmt::Display;
use std::sync::Arc;
use std::time::Duration;

use pcacd_core::{Graph, message, phrase};

use super::draft::{Draft, EdgeInfo};
use super::format::Format;
use super::names::Numbering;
use super::network::Network;
use super::options::{Input, ReadOptions};
use crate::error::{Error, Fault, IN_MEMORY, Notes, fault};

/// An edge for [`Network::from_list`]. Nodes and layers are named by their text.
#[derive(Clone, Debug)]
pub struct Edge {
    ends: [String; 2],
    weight: Option<f64>,
    layer: String,
    time: String,
}

impl Edge {
    /// From `source` to `target`; in a bipartite network, from the first side to the second.
    pub fn new(source: impl Display, target: impl Display) -> Self {
        let ends = [source.to_string(), target.to_string()];
        Self { ends, weight: None, layer: String::new(), time: String::new() }
    }

    /// With a weight. One of 0 is no edge.
    pub fn weight(self, weight: f64) -> Self {
        Self { weight: Some(weight), ..self }
    }

    /// In a layer.
    pub fn layer(self, layer: impl Display) -> Self {
        Self { layer: layer.to_string(), ..self }
    }

    /// At a time: a number or a date, as a file would have it.
    pub fn time(self, time: impl Display) -> Self {
        Self { time: time.to_string(), ..self }
    }
}

impl Network {
    /// The network of these edges, the same as a file of them would give. A node is named by its text,
    /// and a pair that is listed several times counts once.
    pub fn from_edges<N: Display>(edges: impl IntoIterator<Item = (N, N)>) -> Result<Self, Error> {
        Self::from_list(edges.into_iter().map(|(a, b)| Edge::new(a, b)), &ReadOptions::default())
    }

    /// The same with weights, which add up where a pair is listed several times. A weight of 0 is no edge.
    pub fn from_weighted_edges<N: Display>(
        edges: impl IntoIterator<Item = (N, N, f64)>,
    ) -> Result<Self, Error> {
        let edges = edges.into_iter().map(|(a, b, weight)| Edge::new(a, b).weight(weight));
        Self::from_list(edges, &ReadOptions::default())
    }

    /// A network of any kind that `options` ask for. It has layers or time if its edges do, so those need
    /// no names. An error's line is the edge's place in the list, from 1.
    ///
    /// ```
    /// # use pcacd_io::{Edge, Network, ReadOptions};
    /// let mut options = ReadOptions::default();
    /// options.directed = true;
    /// let edges = [Edge::new("a", "b").time(2020), Edge::new("b", "c").time(2021)];
    /// assert!(Network::from_list(edges, &options)?.times().eq(["2020", "2021"]));
    /// # Ok::<(), pcacd_io::Error>(())
    /// ```
    pub fn from_list(
        edges: impl IntoIterator<Item = Edge>,
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        let (network, _) = Self::from_table(EdgeTable::of(edges.into_iter()), options)?;
        Self { notes: Notes::default(), ..network }.with_columns(Vec::new(), None, options)
    }

    /// Also gives, for each node of the network, its number in the table.
    #[doc(hidden)]
    pub fn from_table(table: EdgeTable, options: &ReadOptions) -> Result<(Self, Vec<u32>), Error> {
        table.finish(options.clone()).map_err(Fault::in_memory)
    }
}

/// Edges by column, between nodes that are numbered from 0, so that no edge needs strings of its own.
#[derive(Debug, Default)]
pub struct EdgeTable {
    /// The names, of which no two on one side are alike.
    pub nodes: Vec<String>,
    /// By node, whether it is on the second side; or empty, and then the second ends are.
    pub sides: Vec<bool>,
    /// By edge.
    pub ends: Vec<[u32; 2]>,
    /// By edge, or empty.
    pub weights: Vec<f64>,
    /// The layers' names and each edge's, or empty.
    pub layers: (Vec<String>, Vec<u32>),
    /// The same of times.
    pub times: (Vec<String>, Vec<u32>),
    /// Whether the edges are the cells of a dense matrix.
    pub is_dense: bool,
    /// What the user should know of how it was made.
    pub notes: Vec<String>,
}

impl EdgeTable {
    fn of(edges: impl Iterator<Item = Edge>) -> Self {
        let (mut table, mut nodes) = (Self::default(), Numbering::default());
        let mut values = [Numbering::default(), Numbering::default()];
        for (place, Edge { ends, weight, layer, time }) in edges.enumerate() {
            table.ends.push(ends.map(|name| nodes.number(&name)));
            if let Some(weight) = weight {
                table.weights.resize(place, 1.0);
                table.weights.push(weight);
            }
            let columns = [(layer, &mut table.layers.1), (time, &mut table.times.1)];
            for ((value, codes), values) in columns.into_iter().zip(&mut values) {
                if !value.is_empty() || !codes.is_empty() {
                    // The edges so far have none.
                    codes.resize(place, values.number(""));
                    codes.push(values.number(&value));
                }
            }
        }
        if !table.weights.is_empty() {
            table.weights.resize(table.ends.len(), 1.0);
        }
        let [layers, times] = values;
        [table.nodes, table.layers.0, table.times.0] =
            [nodes, layers, times].map(|own| own.names().iter().map(String::from).collect());
        table
    }

    fn check(&self, options: &ReadOptions) -> Result<(), Fault> {
        let Self { nodes, sides, ends, weights, layers, times, .. } = self;
        let is_within = |codes: &[u32], count| codes.iter().all(|&code| (code as usize) < count);
        let is_column = |length| [0, ends.len()].contains(&length);
        if !(is_within(ends.as_flattened(), nodes.len())
            && [0, nodes.len()].contains(&sides.len())
            && is_column(weights.len())
            && [layers, times]
                .iter()
                .all(|(all, own)| is_column(own.len()) && is_within(own, all.len())))
        {
            return Err(fault!(
                mismatched_columns,
                "its columns do not fit each other; make it anew"
            ));
        }
        let is_bad = |weight: &f64| !weight.is_finite() || *weight < 0.0 && !options.signed;
        if let Some(edge) = weights.iter().position(is_bad).filter(|_| !options.ignores_values()) {
            let ([a, b], weight) = (ends[edge].map(|end| &nodes[end as usize]), weights[edge]);
            let cause = phrase!("the edge from {a} to {b} weighs {weight}", a, b, weight);
            return Err(match weight.is_finite() {
                true => fault!(
                    negative_weight,
                    "{cause}; read it as a hostile tie with [--signed], or ignore all weights \
                     with [--unweighted]",
                    cause
                ),
                false => {
                    fault!(bad_weight, "{cause}; give it a finite weight, or remove it", cause)
                }
            });
        }
        let is_void =
            !weights.is_empty() && !options.unweighted && weights.iter().all(|&w| w == 0.0);
        if ends.is_empty() || is_void {
            return Err(fault!(
                no_edges,
                "it has no edges; give at least one that weighs more than 0"
            ));
        }
        Ok(())
    }

    fn finish(self, mut options: ReadOptions) -> Result<(Network, Vec<u32>), Fault> {
        self.check(&options)?;
        let Self { nodes, sides, ends, weights, layers, times, is_dense, notes } = self;
        for (codes, option, name) in
            [(&layers.1, &mut options.layers, "layer"), (&times.1, &mut options.time, "time")]
        {
            *option = option.take().or_else(|| (!codes.is_empty()).then(|| name.into()));
        }
        options.refusal()?;
        let mut draft = Draft::new(Format::EdgeList);
        if options.layers.is_some() || options.time.is_some() {
            fn value((all, own): &(Vec<String>, Vec<u32>), edge: usize) -> &str {
                own.get(edge).map_or("", |&code| &all[code as usize])
            }
            for (edge, ends) in ends.into_iter().enumerate() {
                let (layer, time) = (value(&layers, edge), value(&times, edge));
                draft.add_edge(ends, None);
                draft.tag(EdgeInfo { line: edge + 1, layer, time, is_undirected: None });
            }
        } else {
            draft.edges = ends;
        }
        draft.set_weights(weights);
        (draft.ids, draft.sides) = (nodes.into_iter().collect(), sides);
        draft.notes.extend(notes.iter().map(|text| message!(conversion, "{text}", text)));
        if is_dense {
            draft.drop_self_similarity(&options);
        }
        draft.weight_source = "memory".into();
        draft.finish(None, &options)
    }
}

/// Names the nodes by their numbers, from 0, so that a partition's labels are in the graph's own order.
impl From<Graph> for Network {
    fn from(graph: Graph) -> Self {
        let mut has_weights = false;
        graph.for_each_edge(|_, weight| has_weights |= weight != 1.0);
        let numbers =
            |count: usize| Arc::new((0..count).map(|number| number.to_string()).collect());
        let layered = graph.ties().filter(|ties| ties.kind().layers);
        let last_layer = layered.and_then(|ties| ties.list().iter().map(|tie| tie.layer).max());
        Self {
            path: IN_MEMORY.into(),
            names: numbers(graph.nodes() / graph.slices()),
            layers: numbers(last_layer.map_or(0, |last| last as usize + 1)),
            times: numbers(if graph.kind().time { graph.slices() } else { 0 }),
            graph: graph.into(),
            ids: None,
            attributes: Vec::new(),
            groups: Vec::new(),
            unread: Vec::new(),
            format: Format::EdgeList,
            weights: has_weights.then(|| "memory".into()),
            notes: Notes::default(),
            reading: None,
            input: Input::new(None, Format::EdgeList, &ReadOptions::default()),
            read_time: Duration::ZERO,
        }
    }
}
