//! Networks that a program has in memory.

use std::fmt::Display;
use std::sync::Arc;
use std::time::Duration;

use pcacd_core::Graph;

use super::draft::{About, Draft, IN_MEMORY};
use super::format::Format;
use super::names::Numbering;
use super::network::Network;
use super::options::{Input, ReadOptions};
use crate::error::{Error, Fault};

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
        let network = Self::list(edges.into_iter(), options.clone());
        network.map_err(|fault| fault.in_file(IN_MEMORY.as_ref()))
    }

    fn list(edges: impl Iterator<Item = Edge>, mut options: ReadOptions) -> Result<Self, Fault> {
        let (mut draft, mut nodes) = (Draft::new(Format::EdgeList), Numbering::default());
        let mut has_edge = false;
        for (line, Edge { ends, weight, layer, time }) in (1..).zip(edges) {
            if let Some(bad) = weight.filter(|w| !w.is_finite() || *w < 0.0 && !options.signed) {
                let cause = format!("the edge from {} to {} weighs {bad}", ends[0], ends[1]);
                let remedy =
                    "give finite weights of 0 or more, or below 0 with the option `signed`";
                return Err(Fault::new(cause, remedy));
            }
            has_edge |= weight != Some(0.0);
            for (value, option, name) in
                [(&layer, &mut options.layers, "layer"), (&time, &mut options.time, "time")]
            {
                if !value.is_empty() && option.is_none() {
                    *option = Some(name.into());
                    // The edges so far have none.
                    draft.tag(About { line: line - 1, ..About::default() });
                }
            }
            draft.add_edge(ends.map(|name| nodes.number(&name)), weight);
            if !options.kind().is_plain() {
                draft.tag(About { line, layer: &layer, time: &time, is_undirected: None });
            }
        }
        if !has_edge {
            return Err(Fault::new("it has no edges", "give at least one that weighs more than 0"));
        }
        options.refusal()?;
        (draft.ids, draft.weight_source) = (nodes.into_names(), "memory".into());
        // The notes are about files and the options of reading them.
        Ok(Self { notes: Vec::new(), ..draft.finish(None, &options)? })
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
            format: Format::EdgeList,
            weights: has_weights.then(|| "memory".into()),
            notes: Vec::new(),
            reading: None,
            input: Input::new(None, Format::EdgeList, &ReadOptions::default()),
            read_time: Duration::ZERO,
        }
    }
}
