//! How to read a graph, and the record of how one was read.

use std::path::Path;

use pcacd_core::Repeats;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::format::Format;
use super::table::Separator;
use super::weight::DecimalMark;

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
    /// The node attributes to keep for [`Groups::of_attribute`](crate::Groups::of_attribute).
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
}

impl ReadOptions {
    /// Keeps what [`Groups::from_source`](crate::Groups::from_source) will need for `source`.
    pub fn keep_groups(&mut self, source: &Path) {
        self.node_attributes.extend(attribute(source).map(String::from));
    }

    /// The flag of an option that is set and that only tables use.
    pub(crate) fn table_flag(&self) -> Option<&'static str> {
        let flags = [
            (!self.columns.is_empty(), "--columns"),
            (self.separator.is_some(), "--separator"),
            (self.header.is_some(), "--header"),
            (self.decimal.is_some(), "--decimal"),
            (self.hash_names, "--hash-names"),
        ];
        flags.into_iter().find_map(|(is_set, flag)| is_set.then_some(flag))
    }
}

/// The name in `attribute:NAME`.
pub(super) fn attribute(source: &Path) -> Option<&str> {
    source.to_str()?.strip_prefix("attribute:")
}

fn null_if_empty<S: Serializer>(list: &[String], serializer: S) -> Result<S::Ok, S::Error> {
    (!list.is_empty()).then_some(list).serialize(serializer)
}

fn empty_if_null<'de, D: Deserializer<'de>>(source: D) -> Result<Vec<String>, D::Error> {
    Option::deserialize(source).map(Option::unwrap_or_default)
}

pub(crate) const READER: u32 = 1;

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
    /// The same from the root, if it is an ordinary file.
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

    /// The options as they were given.
    pub(crate) fn given(&self) -> ReadOptions {
        let is_it = |format: &Format| self.format_given && format.name() == self.format;
        ReadOptions { format: Format::ALL.iter().copied().find(is_it), ..self.options.clone() }
    }
}
