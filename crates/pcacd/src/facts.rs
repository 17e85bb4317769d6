//! What can be said of a network, or of anyone's partition of it, without a search.

use std::path::Path;

use pcacd_core::{Census, Kind, Measure, Message, Partition, Ties, Truth, message};
use pcacd_io::{GraphRecord, GroupOptions, Groups, Network, Reading};
use serde::{Serialize, Serializer};
use serde_json::json;

use crate::error::{Error, Fault};

/// What was read as a network. Serialised, it is what `pcacd info --json` prints.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Info {
    /// The name of the file's format.
    pub format: &'static str,
    /// How it differs from a plain network.
    pub kind: Vec<String>,
    /// The number of nodes.
    pub nodes: usize,
    /// The number of distinct pairs of different nodes, counted in each direction, layer, slice and sign
    /// that its kind tells apart.
    pub edges: usize,
    /// The number of nodes with a self loop.
    pub self_loops: usize,
    /// The nodes on each side of a bipartite network.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sides: Option<[usize; 2]>,
    /// The number of hostile ties of a signed network.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hostile_edges: Option<usize>,
    /// The number of layers, if it has any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub layers: Option<usize>,
    /// The number of slices of time, if it has any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub slices: Option<usize>,
    /// In time, the reward for keeping a community, unless it is a range.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub coupling: Option<f64>,
    /// With the constant Potts model, the weight for each pair of nodes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub density: Option<f64>,
    /// Whether the edges have weights.
    pub weights: bool,
    /// Where in the file they came from.
    pub weight_source: Option<String>,
    /// The sum of the weights, without their signs.
    pub total_weight: f64,
    /// The number of connected components.
    pub components: usize,
    /// The nodes in the largest.
    pub largest_component: u32,
    /// A hash of the edges and weights, in hexadecimal.
    pub fingerprint: String,
    /// Each attribute of the nodes, with what is done with it, as in `age (averaged)`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub attributes: Vec<String>,
    /// What became of each column, if the file is a table.
    pub reading: Option<Reading>,
}

impl Info {
    /// Describes a network.
    pub fn of(network: &Network) -> Self {
        let components = Partition::components(network.graph());
        let (graph, record) = (network.graph(), GraphRecord::of(network, &components));
        let sides = graph.ties().filter(|ties| ties.kind().bipartite).map(Ties::sides);
        let signed = graph.ties().filter(|ties| ties.kind().signed).map(Ties::list);
        Self {
            format: network.format().name(),
            kind: record.kind,
            nodes: record.nodes,
            edges: record.edges,
            self_loops: record.self_loops,
            sides: sides.map(|sides| {
                [false, true].map(|side| sides.iter().filter(|&&own| own == side).count())
            }),
            hostile_edges: signed.map(|list| list.iter().filter(|tie| tie.weight < 0.0).count()),
            layers: record.layers,
            slices: record.slices,
            coupling: record.coupling,
            density: record.density,
            weights: network.weights().is_some(),
            weight_source: network.weights().map(String::from),
            total_weight: record.total_weight,
            components: components.communities(),
            largest_component: components.sizes()[0] / graph.slices() as u32,
            fingerprint: record.fingerprint,
            attributes: network
                .attributes()
                .map(|(name, role)| format!("{name} ({role})"))
                .collect(),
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

/// Every measure of a partition or a cover. Serialised, it is what `pcacd score --json` prints.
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
    /// In time, the coupling that `intra` includes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub coupling: Option<f64>,
    /// Each measure that the kind of network has, with its value; none if the communities overlap.
    #[serde(flatten, serialize_with = "by_name")]
    pub measures: Vec<(Measure, f64)>,
    /// Of a cover, the number of nodes in several communities.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shared_nodes: Option<usize>,
    /// Of a cover, [Shen's modularity](crate::Cover::extended_modularity) at the resolution. The constant
    /// Potts model has none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub extended_modularity: Option<f64>,
    /// The normalised mutual information with the known groups.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub nmi: Option<f64>,
    /// The same, adjusted for chance.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ami: Option<f64>,
    /// The adjusted Rand index.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ari: Option<f64>,
    /// The overlapping normalised mutual information, if the communities or the known groups are a cover.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub overlapping_nmi: Option<f64>,
    /// Likewise, each group's F1 with its best match, averaged from both sides.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub average_f1: Option<f64>,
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
    Ok(score_or_fault(network, partition, truth, options)?)
}

fn score_or_fault(
    network: &Network,
    partition: &Partition,
    truth: Option<&Truth>,
    options: &ScoreOptions,
) -> Result<Score, Fault> {
    let ScoreOptions { resolution, alpha } = *options;
    for (name, value) in [("resolution", resolution), ("alpha", alpha)] {
        if !(value.is_finite() && value >= 0.0) {
            return Err(Fault::usage(message!(
                bad_option_value,
                "[--{name}] must be a number, 0 or more, not {value}",
                name,
                value
            )));
        }
    }
    let (nodes, labels) = (network.graph().nodes(), partition.labels().len());
    if labels != nodes {
        return Err(Fault::usage(message!(
            groups_mismatch,
            "the partition has {labels} labels for {nodes} nodes; give one for each",
            labels,
            nodes
        )));
    }
    let census = Census::new(network.graph(), partition).with_alpha(alpha);
    let (graph, ties) = (network.graph(), network.graph().ties());
    let density = ties.and_then(Ties::density).unwrap_or(1.0);
    let in_time = ties.filter(|ties| ties.kind().time && !ties.is_sweep());
    let value = |measure| match measure {
        Measure::Modularity => census.objectives().quality(resolution / density),
        _ => census.value(measure),
    };
    let agreement = truth.map(|truth| truth.agreement(partition));
    let components = Partition::components(network.graph());
    Ok(Score {
        nodes: nodes / graph.slices(),
        communities: partition.communities(),
        whole_components: (components.communities() > 1)
            .then(|| partition.whole_components(&components)),
        resolution,
        coupling: in_time.map(|ties| ties.coupling().0),
        measures: Measure::of_kind(graph.kind())
            .into_iter()
            .map(|measure| (measure, value(measure)))
            .collect(),
        nmi: agreement.as_ref().map(|agreement| agreement.nmi()),
        ami: agreement.as_ref().map(|agreement| agreement.ami()),
        ari: agreement.as_ref().map(|agreement| agreement.ari()),
        shared_nodes: None,
        extended_modularity: None,
        overlapping_nmi: None,
        average_f1: None,
    })
}

/// As [`score`], for groups and known groups that may be [covers](Groups::is_cover). Those add their own
/// measures, in which a node without a group is in none. An overlap leaves out what only partitions have.
pub fn score_groups(
    network: &Network,
    groups: &Groups,
    truth: Option<&Groups>,
    options: &ScoreOptions,
) -> Result<Score, Error> {
    Ok(score_groups_or_fault(network, groups, truth, options)?)
}

fn score_groups_or_fault(
    network: &Network,
    groups: &Groups,
    truth: Option<&Groups>,
    options: &ScoreOptions,
) -> Result<Score, Fault> {
    let (graph, both) = (network.graph(), || [groups].into_iter().chain(truth));
    if let Some(given) = both().map(Groups::nodes).find(|&given| given != graph.nodes()) {
        return Err(Fault::usage(message!(
            groups_mismatch,
            "the groups are of {given} nodes; give an entry for each of the {nodes}",
            given,
            nodes = graph.nodes()
        )));
    }
    let (Kind { signed, time, cpm, .. }, overlaps) = (graph.kind(), both().any(Groups::overlaps));
    if overlaps && (signed || time) {
        let option = if signed { "signed" } else { "time" };
        return Err(Fault::usage(message!(
            overlap_not_scored,
            "groups that overlap cannot be scored with [--{option}]; give each node one group",
            option
        )));
    }
    let disjoint = truth.filter(|_| !overlaps).map(Groups::truth);
    let mut score = score_or_fault(network, &groups.partition(), disjoint.as_ref(), options)?;
    if signed || time || !both().any(Groups::is_cover) {
        return Ok(score);
    }
    let cover = groups.cover();
    if groups.is_cover() {
        score.shared_nodes = Some(cover.shared_nodes());
        score.extended_modularity =
            (!cpm).then(|| cover.extended_modularity_at(graph, options.resolution));
    }
    if groups.overlaps() {
        (score.communities, score.whole_components) = (cover.communities(), None);
        score.measures.clear();
    }
    if let Some(known) = truth.map(Groups::cover) {
        score.overlapping_nmi = Some(cover.overlapping_nmi(&known));
        score.average_f1 = Some(cover.average_f1(&known));
    }
    Ok(score)
}

/// [`score_groups`] of [sources](Groups::from_source), each with its column. `note` hears how they were
/// read, and what the numbers leave out.
pub fn score_sources(
    network: &Network,
    groups: (&Path, Option<String>),
    truth: Option<(&Path, Option<String>)>,
    options: &ScoreOptions,
    mut note: impl FnMut(Message),
) -> Result<Score, Fault> {
    let mut read = |(source, column), flag| {
        let mut options = GroupOptions::default();
        (options.column, options.column_flag, options.overlap) = (column, flag, true);
        Groups::from_source(source, network, &options)
            .inspect(|groups| groups.messages().iter().cloned().for_each(&mut note))
    };
    let groups = read(groups, "--column")?;
    let known = truth.map(|truth| read(truth, "--truth-column")).transpose()?;
    let score = score_groups_or_fault(network, &groups, known.as_ref(), options)?;

    let has_covers = score.shared_nodes.is_some() || score.overlapping_nmi.is_some();
    if groups.missing() > 0 {
        note(match (groups.overlaps(), has_covers) {
            (true, _) => message!(
                ungrouped_nodes,
                "each node without a group was left out of every community"
            ),
            (_, true) => message!(
                ungrouped_nodes,
                "each node without a group was scored as a community of its own, but as in none for the \
                 measures of overlap"
            ),
            _ => message!(
                ungrouped_nodes,
                "each node without a group was scored as a community of its own"
            ),
        });
    }
    let kind = network.graph().kind();
    if score.shared_nodes.is_some() && kind.cpm {
        note(message!(
            no_overlap_measure,
            "[--quality cpm] has no measure of overlap; drop it for extended_modularity"
        ));
    } else if score.shared_nodes.is_some() && !kind.is_plain() {
        note(message!(
            kind_ignored,
            "extended_modularity takes no account of {kind}",
            kind = kind.flags()
        ));
    }
    Ok(score)
}
