//! How to read a graph, and the record of how one was read.

use std::path::{Path, PathBuf};

use pcacd_core::{Kind, Message, Repeats, message};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::format::Format;
use super::layer_weights::LayerWeights;
use super::table::Separator;
use super::time::Width;
use super::weight::DecimalMark;
use crate::error::{Fault, printable, quoted};

/// What a partition is measured against.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Quality {
    /// A random network with the same degrees.
    #[default]
    Modularity,
    /// The constant Potts model: one density for all pairs of nodes.
    Cpm,
}

/// What becomes of self loops.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Loops {
    /// All are kept.
    Keep,
    /// All are left out.
    Drop,
}

/// How to read a graph file. The default tells everything from the file.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Overrides the format that name and content suggest.
    #[serde(skip)]
    pub format: Option<Format>,
    /// Ignores all weights.
    pub unweighted: bool,
    /// The attribute or column that holds the weights.
    pub weight: Option<String>,
    /// By default repeats count once without weights and add up with them.
    pub repeats: Option<Repeats>,
    /// By default self loops are kept, but for the diagonal of a dense matrix of correlations or similarities.
    pub loops: Option<Loops>,
    /// Leaves out the rows of a list that would be refused, and counts them in a note.
    pub skip_bad_rows: bool,
    /// A table with a row for each node, whose other columns are attributes.
    #[serde(serialize_with = "lossily")]
    pub nodes: Option<PathBuf>,
    /// Its column of ids, by name or by number from 1. By default the one that names the graph's nodes.
    pub nodes_column: Option<String>,
    /// The attributes whose numbers are codes, to be counted and not averaged.
    pub categories: Vec<String>,
    /// The attribute by which a node is shown to people.
    pub names: Option<String>,
    /// Has no effect, since every attribute is kept.
    #[serde(skip)]
    pub node_attributes: Vec<String>,
    /// The encoding of text that is not Unicode, such as `windows-1251`.
    pub encoding: Option<String>,
    /// A table's columns of source, target and perhaps weight, by name or by number from 1.
    #[serde(serialize_with = "null_if_empty", deserialize_with = "empty_if_null")]
    pub columns: Vec<String>,
    /// What separates a table's fields.
    pub separator: Option<Separator>,
    /// Whether a table has a header.
    pub header: Option<bool>,
    /// The decimal mark of a table's weights.
    pub decimal: Option<DecimalMark>,
    /// A table's rows may start with a name such as `#tag`, which is otherwise a comment.
    pub hash_names: bool,
    /// A workbook's sheet, by name or by number from 1.
    pub sheet: Option<String>,
    /// Edges run from their first node to their second.
    pub directed: bool,
    /// The first column, the rows of a matrix or the file's own marks give one of two sides.
    pub bipartite: bool,
    /// Negative weights are hostile ties.
    pub signed: bool,
    /// What a partition is measured against.
    pub quality: Quality,
    /// The attribute or column that holds each edge's layer.
    pub layers: Option<String>,
    /// Each layer's share of the quality. By default it is its share of the weight.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub layer_weights: Option<LayerWeights>,
    /// The attribute or column that holds each edge's time.
    pub time: Option<String>,
    /// The span of time in a slice: a number, perhaps with a unit as in `15m`, `1h` or `7d`. By default
    /// each time is a slice.
    pub slice_width: Option<String>,
    /// The lowest and the highest reward, in units of weight, for keeping a community from one slice to the
    /// next. The default is one value that suits the network.
    pub coupling: Option<(f64, f64)>,
}

impl ReadOptions {
    /// Says why no file could be read with these options. Reading refuses the same.
    pub fn check(&self) -> Result<(), String> {
        self.objection().map_or(Ok(()), |objection| Err(objection.to_string()))
    }

    /// The same as a fault of reading.
    pub(super) fn refusal(&self) -> Result<(), Fault> {
        self.objection().map_or(Ok(()), |objection| Err(objection.into()))
    }

    /// The same as a value that is safe to print.
    #[doc(hidden)]
    pub fn objection(&self) -> Option<Message> {
        let first_set = |options: [(bool, &str); 2]| {
            options
                .into_iter()
                .find_map(|(is_set, name)| is_set.then(|| Message::option(name, None)))
        };
        let timed = first_set([
            (self.slice_width.is_some(), "slice-width"),
            (self.coupling.is_some(), "coupling"),
        ]);
        let is_empty = |name: &Option<String>| name.as_deref() == Some("");
        let empty = first_set([(is_empty(&self.layers), "layers"), (is_empty(&self.time), "time")]);
        let is_sound = |(low, high): (f64, f64)| 0.0 <= low && low <= high && high.is_finite();
        Some(if let Some(conflict) = self.kind().conflict() {
            conflict
        } else if let Some(option) = timed.filter(|_| self.time.is_none()) {
            message!(
                needs_option,
                "{option} needs times; name them with [--time COLUMN], or drop it",
                option
            )
        } else if self.layer_weights.is_some() && self.layers.is_none() {
            message!(
                needs_option,
                "[--layer-weights] needs layers; name them with [--layers COLUMN], or drop it"
            )
        } else if !self.layer_weights.as_ref().is_none_or(LayerWeights::are_sound) {
            message!(
                bad_option_value,
                "each of [--layer-weights] must be from 1e-9 to 1e9; to leave a layer out, remove its edges"
            )
        } else if self.nodes_column.is_some() && self.nodes.is_none() {
            message!(needs_option, "[--nodes-column] needs a table; name it with [--nodes]")
        } else if let Some(option) = empty {
            message!(bad_option_value, "{option} is empty; name a column or an attribute", option)
        } else if !self.coupling.is_none_or(is_sound) {
            message!(
                bad_option_value,
                "[--coupling] is out of range; give a finite number, 0 or more, or a range with \
                 its low end first"
            )
        } else {
            let width = self.slice_width.as_deref().filter(|text| Width::parse(text).is_none())?;
            message!(
                bad_option_value,
                "[--slice-width] cannot be {width}; give a number above 0, alone or as in 30s, \
                 15m, 1h, 7d, 2w, 3mo or 1y",
                width = printable(&quoted(width))
            )
        })
    }

    pub(crate) fn kind(&self) -> Kind {
        let mut kind = Kind::default();
        (kind.directed, kind.bipartite, kind.signed) = (self.directed, self.bipartite, self.signed);
        (kind.layers, kind.time) = (self.layers.is_some(), self.time.is_some());
        kind.cpm = self.quality == Quality::Cpm;
        kind
    }

    /// The options that read the same kind of network from one of our exports.
    pub(crate) fn for_export(&self) -> Self {
        let Self { directed, bipartite, signed, quality, coupling, .. } = *self;
        let layers = self.layers.as_ref().map(|_| "layer".into());
        let time = self.time.as_ref().map(|_| "time".into());
        Self { directed, bipartite, signed, quality, coupling, layers, time, ..Self::default() }
    }

    /// Whether weights are ignored, signs included. A 0 still means no edge.
    pub(crate) fn ignores_values(&self) -> bool {
        self.unweighted && !self.signed
    }

    /// Has no effect, since every attribute is kept.
    pub fn keep_groups(&mut self, _source: &Path) {}

    /// The first option that is set and that only tables use.
    pub(crate) fn table_option(&self) -> Option<Message> {
        let options = [
            (!self.columns.is_empty(), "columns"),
            (self.separator.is_some(), "separator"),
            (self.header.is_some(), "header"),
            (self.decimal.is_some(), "decimal"),
            (self.hash_names, "hash-names"),
            (self.skip_bad_rows, "skip-bad-rows"),
        ];
        options.into_iter().find_map(|(is_set, name)| is_set.then(|| Message::option(name, None)))
    }
}

/// The name in `attribute:NAME`.
pub(super) fn attribute(source: &Path) -> Option<&str> {
    source.to_str()?.strip_prefix("attribute:")
}

fn lossily<S: Serializer>(path: &Option<PathBuf>, serializer: S) -> Result<S::Ok, S::Error> {
    path.as_deref().map(Path::to_string_lossy).serialize(serializer)
}

fn null_if_empty<S: Serializer>(list: &[String], serializer: S) -> Result<S::Ok, S::Error> {
    (!list.is_empty()).then_some(list).serialize(serializer)
}

fn empty_if_null<'de, D: Deserializer<'de>>(source: D) -> Result<Vec<String>, D::Error> {
    Option::deserialize(source).map(Option::unwrap_or_default)
}

/// The version of the readers. See [`Input::reader`].
pub(crate) const READER: u32 = 2;

/// Where a network came from, and what reading it again would need.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Input {
    /// The options that it was read with, but for the format.
    #[serde(flatten)]
    pub options: ReadOptions,
    /// The file as it was named; `None` for a network that was made in memory.
    pub path: Option<String>,
    /// Its absolute path, if it is an ordinary file.
    pub absolute_path: Option<String>,
    /// Whether the format was named, or told from the file.
    pub format_given: bool,
    /// The format's name.
    pub format: String,
    /// Rises with each release that reads some file as another graph than before.
    pub(crate) reader: u32,
}

impl Input {
    pub(super) fn new(path: Option<&Path>, format: Format, options: &ReadOptions) -> Self {
        let file = path.filter(|&path| path != "-" && path.is_file());
        let text = |path: &Path| path.to_string_lossy().into_owned();
        Self {
            options: ReadOptions { format: None, node_attributes: Vec::new(), ..options.clone() },
            path: path.map(text),
            absolute_path: file.and_then(|file| file.canonicalize().ok()).as_deref().map(text),
            reader: READER,
            format_given: options.format.is_some(),
            format: options.format.unwrap_or(format).name().into(),
        }
    }

    /// The options as they were given, but for those of attributes, which a result holds itself.
    pub(crate) fn given(&self) -> ReadOptions {
        let is_it = |format: &Format| self.format_given && format.name() == self.format;
        let format = Format::ALL.iter().copied().find(is_it);
        let (nodes, nodes_column, categories, names) = Default::default();
        ReadOptions { format, nodes, nodes_column, categories, names, ..self.options.clone() }
    }
}
