//! What can be said of a network, or of anyone's partition of it, without a search.

use pcacd_core::{Census, Measure, Partition, Truth};
use pcacd_io::{GraphRecord, Network, Reading};
use serde::{Serialize, Serializer};
use serde_json::json;

use crate::error::Error;

/// What was read as a network. Serialised, it is what `pcacd info --json` prints.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Info {
    /// The name of the file's format.
    pub format: &'static str,
    /// The number of nodes.
    pub nodes: usize,
    /// The number of distinct pairs of different nodes.
    pub edges: usize,
    /// The number of nodes with a self loop.
    pub self_loops: usize,
    /// Whether the edges have weights.
    pub weights: bool,
    /// Where in the file they came from.
    pub weight_source: Option<String>,
    /// The sum of the weights.
    pub total_weight: f64,
    /// The number of connected components.
    pub components: usize,
    /// The nodes in the largest.
    pub largest_component: u32,
    /// A hash of the edges and weights, in hexadecimal.
    pub fingerprint: String,
    /// What became of each column, if the file is a table.
    pub reading: Option<Reading>,
}

impl Info {
    /// Describes a network.
    pub fn of(network: &Network) -> Self {
        let components = Partition::components(network.graph());
        let GraphRecord { nodes, edges, self_loops, total_weight, fingerprint, .. } =
            GraphRecord::of(network, &components);
        Self {
            format: network.format().name(),
            nodes,
            edges,
            self_loops,
            weights: network.weights().is_some(),
            weight_source: network.weights().map(String::from),
            total_weight,
            components: components.communities(),
            largest_component: components.sizes()[0],
            fingerprint,
            reading: network.reading().cloned(),
        }
    }
}

/// The options of [`score`]. Both are 1 by default.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ScoreOptions {
    /// The resolution of the modularity; larger is finer.
    pub resolution: f64,
    /// The exponent of the community score and the community fitness.
    pub alpha: f64,
}

impl Default for ScoreOptions {
    fn default() -> Self {
        Self { resolution: 1.0, alpha: 1.0 }
    }
}

/// Every measure of a partition. Serialised, it is what `pcacd score --json` prints.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Score {
    /// The number of nodes.
    pub nodes: usize,
    /// The number of communities.
    pub communities: usize,
    /// How many of those are whole components of a graph that has several.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub whole_components: Option<usize>,
    /// The resolution of the modularity.
    pub resolution: f64,
    /// Each measure with its value.
    #[serde(flatten, serialize_with = "by_name")]
    pub measures: Vec<(Measure, f64)>,
    /// The normalised mutual information with the known groups.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub nmi: Option<f64>,
    /// The same, adjusted for chance.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ami: Option<f64>,
    /// The adjusted Rand index.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ari: Option<f64>,
}

fn by_name<S: Serializer>(measures: &[(Measure, f64)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(measures.iter().map(|&(measure, value)| match measure {
        Measure::DisconnectedCommunities => (measure, json!(value as u64)),
        _ => (measure, json!(value)),
    }))
}

/// Measures a partition of `network`, and compares it with known groups if there are any.
///
/// # Panics
/// If `truth` has a group for a node that the network lacks.
pub fn score(
    network: &Network,
    partition: &Partition,
    truth: Option<&Truth>,
    options: &ScoreOptions,
) -> Result<Score, Error> {
    let ScoreOptions { resolution, alpha } = *options;
    for (name, value) in [("resolution", resolution), ("alpha", alpha)] {
        if !(value.is_finite() && value >= 0.0) {
            return Err(Error::Usage(format!("--{name} must be a number, 0 or more, not {value}")));
        }
    }
    let (nodes, labels) = (network.graph().nodes(), partition.labels().len());
    if labels != nodes {
        return Err(Error::Usage(format!(
            "the partition has {labels} labels for {nodes} nodes; give one for each"
        )));
    }
    let census = Census::new(network.graph(), partition).with_alpha(alpha);
    let value = |measure| match measure {
        Measure::Modularity => census.objectives().quality(resolution),
        _ => census.value(measure),
    };
    let agreement = truth.map(|truth| truth.agreement(partition));
    let components = Partition::components(network.graph());
    Ok(Score {
        nodes,
        communities: partition.communities(),
        whole_components: (components.communities() > 1)
            .then(|| partition.whole_components(&components)),
        resolution,
        measures: Measure::ALL.iter().map(|&measure| (measure, value(measure))).collect(),
        nmi: agreement.as_ref().map(|agreement| agreement.nmi()),
        ami: agreement.as_ref().map(|agreement| agreement.ami()),
        ari: agreement.as_ref().map(|agreement| agreement.ari()),
    })
}
