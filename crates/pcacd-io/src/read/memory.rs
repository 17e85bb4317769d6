//! Networks that a program has in memory.

use std::fmt::{Display, Write};
use std::sync::Arc;
use std::time::Duration;

use pcacd_core::Graph;

use super::draft::{Draft, IN_MEMORY};
use super::format::Format;
use super::names::Numbering;
use super::network::Network;
use super::options::{Input, ReadOptions};
use crate::error::{Error, Fault};

impl Network {
    /// The network of these edges, the same as a file of them would give. A node is named by its text,
    /// and a pair that is listed several times counts once.
    pub fn from_edges<N: Display>(edges: impl IntoIterator<Item = (N, N)>) -> Result<Self, Error> {
        Self::list(edges.into_iter().map(|(a, b)| ([a, b], None)))
    }

    /// The same with weights, which add up where a pair is listed several times. A weight of 0 is no edge.
    pub fn from_weighted_edges<N: Display>(
        edges: impl IntoIterator<Item = (N, N, f64)>,
    ) -> Result<Self, Error> {
        Self::list(edges.into_iter().map(|(a, b, weight)| ([a, b], Some(weight))))
    }

    fn list<N: Display>(edges: impl Iterator<Item = ([N; 2], Option<f64>)>) -> Result<Self, Error> {
        let in_memory = |fault: Fault| fault.in_file(IN_MEMORY.as_ref());
        let (mut draft, mut nodes) = (Draft::new(Format::EdgeList), Numbering::default());
        let (mut name, mut has_edge) = (String::new(), false);
        for (ends, weight) in edges {
            if let Some(bad) = weight.filter(|weight| !(weight.is_finite() && *weight >= 0.0)) {
                let cause = format!("the edge from {} to {} weighs {bad}", ends[0], ends[1]);
                return Err(in_memory(Fault::new(cause, "give finite weights of 0 or more")));
            }
            has_edge |= weight != Some(0.0);
            let number = |node| {
                name.clear();
                // Writing to a string cannot fail.
                let _ = write!(name, "{node}");
                nodes.number(&name)
            };
            draft.add_edge(ends.map(number), weight);
        }
        if !has_edge {
            return Err(in_memory(Fault::new(
                "it has no edges",
                "give at least one that weighs more than 0",
            )));
        }
        (draft.ids, draft.weight_source) = (nodes.into_names(), "memory".into());
        let network = draft.finish(None, &ReadOptions::default()).map_err(in_memory)?;
        // The notes are about files and the options of reading them.
        Ok(Self { notes: Vec::new(), ..network })
    }
}

/// Names the nodes by their numbers, from 0, so that a partition's labels are in the graph's own order.
impl From<Graph> for Network {
    fn from(graph: Graph) -> Self {
        let mut has_weights = false;
        graph.for_each_edge(|_, weight| has_weights |= weight != 1.0);
        Self {
            path: IN_MEMORY.into(),
            names: Arc::new((0..graph.nodes()).map(|node| node.to_string()).collect()),
            graph: graph.into(),
            layers: Default::default(),
            times: Default::default(),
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
