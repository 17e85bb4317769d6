//! `result.json`: one record, written and read back.

use std::io::{self, Write};
use std::sync::Arc;
use std::time::Duration;

use pcacd_core::{
    Born, Chance, Front, Graph, Message, Partition, Scale, Strays, Ties, Verdict, parallel, phrase,
};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::{Value, json};

use super::level_record::LevelRecord;
use super::zone_record::ZoneRecord;
use crate::error::{Error, fault, printable_message};
use crate::read::names::{Names, is_formula};
use crate::read::network::Network;

pub(super) const FORMAT_VERSION: u32 = 1;

/// All that `result.json` holds. `R` says how the run was made and `I` what an island did, which only
/// the program that ran them knows.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(bound(deserialize = "R: Default + DeserializeOwned, I: DeserializeOwned"))]
#[non_exhaustive]
pub struct Record<R, I> {
    /// The version of the folder's format.
    pub format_version: u32,
    /// What was searched.
    pub graph: GraphRecord,
    /// How the search was made, and how it ended.
    #[serde(deserialize_with = "what_fits")]
    pub run: R,
    /// How long it took.
    pub seconds: Seconds,
    /// What each working island did.
    #[serde(deserialize_with = "what_fits")]
    pub islands: Vec<I>,
    /// The id of the chosen solution.
    pub chosen: usize,
    /// Why it was chosen, in a few words.
    #[serde(default)]
    pub reason: String,
    /// The same in a sentence.
    #[serde(default)]
    pub explanation: String,
    /// Whether the search was stopped before it had bred a generation, so that it gave no real answer.
    #[serde(default)]
    pub provisional: bool,
    /// Whether the network has separate groups, gradual structure, or none. Folders of the first two releases
    /// lack it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub verdict: Option<Verdict>,
    /// Whether the network has more structure than random networks with its degrees. It is never
    /// `false` for want of a test.
    pub clear_communities: bool,
    /// What that rests on, if it was tested.
    pub chance: Option<Chance>,
    /// Every note that bears on the answer.
    #[serde(default)]
    pub warnings: Vec<String>,
    /// The `warnings` as values. Older folders have none, and a program may have edited `warnings`
    /// since, so read them through [`messages`](Self::messages).
    #[serde(default, deserialize_with = "what_fits", skip_serializing_if = "Vec::is_empty")]
    pub(crate) notes: Vec<Message>,
    /// The files of the folder that are part of the result, once it is saved.
    #[serde(default)]
    pub files: Vec<String>,
    /// The robust scales, most robust first.
    pub scales: Vec<ScaleRecord>,
    /// The generations in which the highest modularity rose, each with its new value.
    #[serde(default)]
    pub convergence: Vec<(u64, f64)>,
    /// By id, from coarse to fine.
    pub solutions: Vec<SolutionRecord>,
    /// The nested levels, from coarse to fine. Folders of the first two releases have none.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub levels: Vec<LevelRecord>,
    /// With `--balance`, which leaves out the verdict, the scales and the levels.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub zones: Option<ZoneRecord>,
    /// With `--resolutions`, the id of the best solution at each, in the order that they were given.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub at_resolutions: Vec<usize>,
    /// By community of the chosen solution, the name that it carries from `--start` or `--fixed`, or a new
    /// one. Empty without those.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub labels: Vec<String>,
    /// What tells each of the chosen solution's largest communities apart. Empty if nothing tells any.
    #[doc(hidden)]
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub descriptions: Vec<String>,
    /// By node of a bipartite network, 1 or 2.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) sides: Vec<u8>,
    /// By slice, in time.
    #[serde(default, skip_serializing_if = "is_empty")]
    pub(crate) times: Arc<Names>,
    /// By node, four bytes from which `--steady` tells whether its ties have changed; in base64.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub(crate) tie_hashes: String,
    /// Last, because it is long and the least interesting to a person.
    pub(crate) nodes: Arc<Names>,
}

/// The size and the identity of a graph.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct GraphRecord {
    /// [How it differs](pcacd_core::Kind::names) from a plain network.
    #[serde(default)]
    pub kind: Vec<String>,
    /// The number of nodes.
    pub nodes: usize,
    /// The number of distinct pairs of different nodes, counted in each direction, layer, slice and sign
    /// that its kind tells apart.
    pub edges: usize,
    /// The number of nodes with a self loop.
    pub self_loops: usize,
    /// The number of connected components. The first release did not record it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub components: Option<usize>,
    /// How many of them are strays, if any are: so small beside the largest that the choice and the verdict leave
    /// them out. The others are the main part.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stray_components: Option<usize>,
    /// With strays, the resolution that means for the main part what the usual one would mean if it were alone.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub main_resolution: Option<f64>,
    /// The number of layers, if it has any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub layers: Option<usize>,
    /// The number of slices of time, if it has any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub slices: Option<usize>,
    /// In time, the coupling that `intra` includes. `None` on a front over the coupling.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub coupling: Option<f64>,
    /// With the constant Potts model, the weight for each pair of nodes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub density: Option<f64>,
    /// The sum of the weights, without their signs.
    pub total_weight: f64,
    /// [`Graph::fingerprint`], in hexadecimal.
    pub fingerprint: String,
}

/// The times of a run.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Seconds {
    /// To read the graph and its known groups.
    pub read: f64,
    /// To search it and choose.
    pub solve: f64,
    /// To test the answer against chance, and find how sure it is, if that was tried.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub checks: Option<f64>,
    /// What `solve` would take if each island had a core and messages took no time.
    pub critical_path: f64,
    /// The same for the whole run, from the start of reading until only `result.json` is left to write. Folders
    /// of the first two releases lack it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub whole_path: Option<f64>,
    /// The wall time of each stage by name, in the order that they ran, from `read` to `write`. Only a
    /// saved record has `write`, and folders of the first two releases have none.
    #[serde(default, with = "ordered_object", skip_serializing_if = "Vec::is_empty")]
    pub stages: Vec<(String, f64)>,
    /// The same stages' parts of `whole_path`.
    #[serde(default, with = "ordered_object", skip_serializing_if = "Vec::is_empty")]
    pub stage_paths: Vec<(String, f64)>,
}

impl Seconds {
    /// Adds the last stage, with its `time` and its `part` of the path. A loaded record has it already, or has no stages, and stays as it is.
    pub(super) fn end_with_writing(&mut self, time: Duration, part: Duration) {
        if self.stages.last().is_some_and(|(name, _)| name != "write") {
            self.stages.push(("write".into(), time.as_secs_f64()));
            if let Some(path) = &mut self.whole_path {
                *path += part.as_secs_f64();
                self.stage_paths.push(("write".into(), part.as_secs_f64()));
            }
        }
    }
}

/// Pairs as a JSON object that keeps their order.
mod ordered_object {
    use serde::{Deserialize, Deserializer, Serializer, de};
    use serde_json::{Map, Value};

    pub(super) fn serialize<S: Serializer>(
        pairs: &[(String, f64)],
        out: S,
    ) -> Result<S::Ok, S::Error> {
        out.collect_map(pairs.iter().map(|(name, value)| (name, value)))
    }

    pub(super) fn deserialize<'de, D: Deserializer<'de>>(
        source: D,
    ) -> Result<Vec<(String, f64)>, D::Error> {
        let pair = |(name, value): (String, Value)| {
            Ok((name, f64::deserialize(value).map_err(de::Error::custom)?))
        };
        Map::deserialize(source)?.into_iter().map(pair).collect()
    }
}

/// A robust scale.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ScaleRecord {
    /// The id of the solution that stands for it.
    pub solution: usize,
    /// The range of resolutions that it and its near-copies hold.
    pub resolution: (f64, f64),
    /// Whether it holds longer than the cuts of a continuum would. Folders of the first two releases lack it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub distinct: Option<bool>,
}

/// All about a solution but its partition.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SolutionRecord {
    /// Its place on the front.
    pub id: usize,
    /// The number of its communities.
    pub communities: usize,
    /// How many of those are whole components of a graph that has several.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub whole_components: Option<usize>,
    /// How many are in the main part of a graph that has stray components.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub main_communities: Option<usize>,
    /// The share of the weight inside communities.
    pub intra: f64,
    /// The share expected by chance.
    pub inter: f64,
    /// `intra` − `inter`.
    pub modularity: f64,
    /// In a signed network, the friendly weight between communities plus the hostile weight inside them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub frustration: Option<f64>,
    /// In time, the share of the nodes' steps from slice to slice that switch community.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub change: Option<f64>,
    /// With `--balance`, the weight between the zones.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cut: Option<f64>,
    /// With `--balance`, the heaviest zone over the mean, less 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub overload: Option<f64>,
    /// With `--balance`, by zone.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub loads: Vec<f64>,
    /// On a front over the coupling, the couplings at which it is the best, if any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub coupling: Option<(f64, Option<f64>)>,
    /// The values of its search's own objectives.
    #[serde(deserialize_with = "overflowed_if_null")]
    pub objectives: [f64; 2],
    /// The resolutions at which it is the front's best, if any; the finest has no upper end.
    pub resolution: Option<(f64, Option<f64>)>,
    /// From 0 to 1: how much of it stays as the resolution changes. The first release did not record it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stability: Option<f64>,
    /// The island that held it at the end.
    pub island: usize,
    /// Where and when it was bred. `None` for a user's start, and where a folder or a checkpoint lacks it.
    #[serde(default)]
    pub born: Option<Born>,
    /// Its normalised mutual information with the known groups.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub nmi: Option<f64>,
    /// The same, adjusted for chance.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ami: Option<f64>,
    /// Its adjusted Rand index with them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ari: Option<f64>,
    /// The overlapping normalised mutual information with them, if they or it may overlap.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub overlapping_nmi: Option<f64>,
    /// Likewise, each group's F1 with its best match, averaged from both sides.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub average_f1: Option<f64>,
    /// With `--overlap`, the number of nodes in several communities.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shared_nodes: Option<usize>,
    /// With `--overlap`, Shen's modularity of its cover.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub extended_modularity: Option<f64>,
    /// Whether `--exact` made it. Another solution may then dominate it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub exact: bool,
}

/// [`RunResult`](crate::RunResult) lets a program store any JSON in these fields, and its folders must open.
fn what_fits<'de, D: Deserializer<'de>, T: Default + DeserializeOwned>(
    source: D,
) -> Result<T, D::Error> {
    let mut value = Value::deserialize(source)?;
    if let Some(fields) = value.as_object_mut() {
        fields.retain(|name, field| T::deserialize(json!({ name: field })).is_ok());
    }
    Ok(T::deserialize(value).unwrap_or_default())
}

fn is_empty(names: &Names) -> bool {
    names.len() == 0
}

/// JSON has no infinity, which huge weights can make of some measures.
fn overflowed_if_null<'de, D: Deserializer<'de>>(source: D) -> Result<[f64; 2], D::Error> {
    Ok(<[Option<f64>; 2]>::deserialize(source)?.map(|value| value.unwrap_or(f64::INFINITY)))
}

impl GraphRecord {
    /// Counts and hashes a graph that has these `components`.
    #[doc(hidden)]
    pub fn of(network: &Network, components: &Partition) -> Self {
        let graph = network.graph();
        let (kind, ties) = (graph.kind(), graph.ties());
        let self_loops = ties.map_or(graph.self_loops(), Ties::self_loops);
        let coupling = ties.map(Ties::coupling).filter(|(lo, hi)| kind.time && lo == hi);
        Self {
            kind: kind.names().into_iter().map(String::from).collect(),
            nodes: network.names.len(),
            edges: ties.map_or(graph.edges(), |ties| ties.list().len() - self_loops),
            self_loops,
            components: Some(components.communities()),
            stray_components: None,
            main_resolution: None,
            layers: kind.layers.then(|| network.layers.len()),
            slices: kind.time.then(|| graph.slices()),
            coupling: coupling.map(|(coupling, _)| coupling),
            density: ties.and_then(Ties::density),
            total_weight: ties.map_or(graph.total_weight(), Ties::total_weight),
            fingerprint: fingerprint(graph),
        }
    }

    /// See [`Front::in_units`].
    pub(super) fn unit(&self) -> f64 {
        let steps =
            self.slices.filter(|_| self.coupling.is_none()).map(|slices| slices.saturating_sub(1));
        let per_step =
            steps.map(|steps| self.total_weight / (self.nodes as f64 * steps as f64).max(1.0));
        per_step.or(self.density).unwrap_or(1.0)
    }
}

fn fingerprint(graph: &Graph) -> String {
    format!("{:016x}", graph.fingerprint())
}

impl From<Scale> for ScaleRecord {
    fn from(scale: Scale) -> Self {
        Self { solution: scale.solution, resolution: scale.resolutions, distinct: None }
    }
}

impl SolutionRecord {
    fn of(graph: &Graph, front: &Front, id: usize, strays: &Strays) -> Self {
        let (solution, components) = (&front.solutions()[id], strays.components());
        let (objectives, kind) = (solution.objectives, graph.kind());
        let interval = front.resolutions(id).map(|(lo, hi)| (lo, hi.is_finite().then_some(hi)));
        Self {
            id,
            communities: solution.partition.communities(),
            whole_components: (components.communities() > 1)
                .then(|| solution.partition.whole_components(components)),
            main_communities: (strays.count() > 0)
                .then(|| strays.main_communities(&solution.partition)),
            intra: objectives.intra,
            inter: objectives.inter,
            modularity: objectives.modularity(),
            frustration: graph
                .ties()
                .filter(|_| kind.signed)
                .map(|ties| ties.frustration(&solution.partition)),
            change: graph.ties().filter(|_| kind.time).map(|ties| ties.change(&solution.partition)),
            coupling: interval.filter(|_| front.is_over_coupling()),
            cut: None,
            overload: None,
            loads: Vec::new(),
            objectives: solution.values,
            resolution: interval.filter(|_| !front.is_over_coupling()),
            island: solution.island,
            born: solution.born,
            stability: None,
            nmi: None,
            ami: None,
            ari: None,
            overlapping_nmi: None,
            average_f1: None,
            shared_nodes: None,
            extended_modularity: None,
            exact: false,
        }
    }
}

impl<R, I> Record<R, I> {
    /// All that follows from the network and the front.
    #[doc(hidden)]
    pub fn new(network: &Network, strays: &Strays, front: &Front, chosen: usize, run: R) -> Self {
        let (graph, mut counts) = (network.graph(), GraphRecord::of(network, strays.components()));
        counts.stray_components = Some(strays.count()).filter(|&count| count > 0);
        counts.main_resolution = counts.stray_components.map(|_| strays.resolution(graph));
        let sides = network.graph().ties().map_or(&[][..], Ties::sides);
        Self {
            format_version: FORMAT_VERSION,
            graph: counts,
            run,
            seconds: Seconds::default(),
            islands: Vec::new(),
            chosen,
            reason: String::new(),
            explanation: String::new(),
            provisional: false,
            verdict: None,
            clear_communities: true,
            chance: None,
            warnings: Vec::new(),
            notes: Vec::new(),
            files: Vec::new(),
            scales: front.scales().into_iter().map(Into::into).collect(),
            convergence: Vec::new(),
            solutions: parallel::tabulate(
                front.solutions().len(),
                front.solutions().len() * graph.nodes(),
                |id| SolutionRecord::of(graph, front, id, strays),
            ),
            levels: Vec::new(),
            zones: None,
            at_resolutions: Vec::new(),
            labels: Vec::new(),
            descriptions: Vec::new(),
            tie_hashes: String::new(),
            sides: sides.iter().map(|&is_second| 1 + u8::from(is_second)).collect(),
            times: network.times.clone(),
            nodes: network.names.clone(),
        }
    }

    /// Adds a note that bears on the answer, made safe to print.
    #[doc(hidden)]
    pub fn note(&mut self, note: Message) {
        let note = printable_message(&note);
        self.notes = self.messages();
        self.warnings.push(note.to_string());
        self.notes.push(note);
    }

    /// Each of the `warnings` as a value. One whose parts are not known has no kind, and is all the fact `text`.
    #[doc(hidden)]
    pub fn messages(&self) -> Vec<Message> {
        let message = |text: &String| {
            let known = self.notes.iter().find(|note| note.to_string() == *text);
            known.cloned().unwrap_or_else(|| phrase!("{text}", text))
        };
        self.warnings.iter().map(message).collect()
    }

    /// The nodes' names, in the order of every partition's labels. In time, each comes once for every slice.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        let slices = self.times.len().max(1);
        (0..self.nodes.len() * slices).map(move |node| self.nodes.get(node / slices))
    }

    /// The time of each slice, if the network has any.
    pub fn times(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.times.iter()
    }

    /// The id of the solution of least frustration, in a signed network.
    #[doc(hidden)]
    pub fn least_frustration(&self) -> Option<usize> {
        let frustrations = self.solutions.iter().filter_map(|own| Some((own.id, own.frustration?)));
        frustrations.min_by(|a, b| a.1.total_cmp(&b.1)).map(|least| least.0)
    }

    /// The number of names and labels that a spreadsheet would run as formulas.
    #[doc(hidden)]
    pub fn formula_names(&self) -> usize {
        self.nodes.formulas() + self.labels.iter().filter(|label| is_formula(label)).count()
    }

    /// Whether this file of its folder is part of the result.
    pub(super) fn lists(&self, file: &str) -> bool {
        self.files.iter().any(|own| own == file)
    }

    /// Fails unless `network` has the nodes, edges and weights that were solved.
    pub fn check(&self, network: &Network) -> Result<(), Error> {
        let has_names = self.nodes == network.names && self.times == network.times;
        if has_names && self.graph.fingerprint == fingerprint(network.graph()) {
            return Ok(());
        }
        let fault = fault!(
            graph_changed,
            "this is not the graph that was solved: its nodes, edges or weights have changed; \
             name the original with [--graph], or solve this one"
        );
        Err(fault.in_file(&network.path))
    }
}

impl<R: Serialize, I: Serialize> Record<R, I> {
    /// Writes it as `result.json` holds it.
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        // Each name is several writes, which are slow through `dyn`.
        let mut out = io::BufWriter::new(out);
        serde_json::to_writer_pretty(super::inert::Inert(&mut out), self)?;
        writeln!(out).and_then(|()| out.flush())
    }
}
