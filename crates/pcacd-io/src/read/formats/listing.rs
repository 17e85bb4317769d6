//! Builds a draft from nodes and edges with attributes, as GML, GraphML, GEXF and JSON list them.

use std::borrow::Cow;

use pcacd_core::{message, phrase};

use super::Format;
use super::sides::SideAttributes;
use crate::ReadOptions;
use crate::error::{Fault, fault, quoted};
use crate::read::attributes::{ValueType, truth};
use crate::read::draft::{Draft, EdgeInfo};
use crate::read::names::Numbering;
use crate::read::table::vocabulary::{self, is_category};
use crate::read::weight::{edge_weight, is_number, parse_sign};

/// The edge attribute that may hold a sign apart from the weight.
const SIGN: &str = "sign";

/// The keys with which formats build an edge.
const STRUCTURE: [&str; 11] = [
    "source",
    "target",
    "from",
    "to",
    "source_id",
    "target_id",
    "id",
    "key",
    "directed",
    "undirected",
    "slice",
];

/// The attributes of a node or an edge, with the line that it starts on.
#[derive(Default)]
pub(super) struct Attributes<'a> {
    pub(super) line: usize,
    /// Each key and value, with its type unless it is only part of the format, as an id is.
    pub(super) entries: Vec<(Cow<'a, str>, Cow<'a, str>, Option<ValueType>)>,
}

impl<'a> Attributes<'a> {
    pub(super) fn at(line: usize) -> Self {
        Self { line, entries: Vec::new() }
    }

    pub(super) fn push(&mut self, key: impl Into<Cow<'a, str>>, value: impl Into<Cow<'a, str>>) {
        self.keep(key, value, None);
    }

    /// With a `kind`, a node keeps it as an attribute.
    pub(super) fn keep(
        &mut self,
        key: impl Into<Cow<'a, str>>,
        value: impl Into<Cow<'a, str>>,
        kind: impl Into<Option<ValueType>>,
    ) {
        self.entries.push((key.into(), value.into(), kind.into()));
    }

    /// The value of `key` in any letter case. An exact match comes first.
    pub(super) fn get(&self, key: &str) -> Option<&str> {
        let exact = self.entries.iter().find(|entry| entry.0 == key);
        let found =
            exact.or_else(|| self.entries.iter().find(|entry| entry.0.eq_ignore_ascii_case(key)));
        found.map(|entry| entry.1.as_ref())
    }

    pub(super) fn require(&self, key: &str) -> Result<&str, Fault> {
        let missing =
            || fault!(missing_value, "this node or edge has no `{key}`; add it", key).at(self.line);
        self.get(key).filter(|value| !value.is_empty()).ok_or_else(missing)
    }
}

/// The values under one of the keys that may hold the weight. Which is used is known only at the end.
#[derive(Default)]
struct Candidate {
    /// By edge; NaN where it has none.
    values: Vec<f64>,
    fault: Option<Fault>,
}

impl Candidate {
    /// Takes the value of `key`, if the edge of this number has one.
    fn add(
        &mut self,
        edge: usize,
        record: &Attributes,
        key: &str,
        parse: impl Fn(&str) -> Result<f64, Fault>,
    ) {
        // After one bad value the others do not matter, and each would cost a message.
        let text = record.get(key).map(str::trim).filter(|_| self.fault.is_none());
        if let Some(text) = text.filter(|text| !text.is_empty()) {
            self.values.resize(edge, f64::NAN);
            self.values.push(parse(text).unwrap_or_else(|fault| {
                self.fault = Some(fault.at(record.line));
                1.0
            }));
        }
    }

    fn finish(self) -> Result<Vec<f64>, Fault> {
        self.fault.map_or(Ok(self.values), Err)
    }
}

/// What an option could read from an edge attribute.
#[derive(Clone, Copy, PartialEq)]
enum Use {
    Signs,
    Times,
    Layers,
}

/// Takes a file's nodes and edges one by one, in any order.
pub(super) struct Listing<'a> {
    options: &'a ReadOptions,
    pub(super) draft: Draft,
    ids: Numbering,
    /// By node: the line on which it was first named, until it is declared.
    undeclared: Vec<Option<usize>>,
    weights: Vec<(&'a str, Candidate)>,
    /// Some edge attributes that hold numbers.
    measures: Vec<String>,
    signs: Candidate,
    sides: SideAttributes,
    /// For each use, the first edge attribute that could have been put to it.
    unused: Vec<(Use, String)>,
}

impl<'a> Listing<'a> {
    pub(super) fn new(format: Format, options: &'a ReadOptions) -> Self {
        let mut keys = match options.weight.as_deref() {
            Some(key) => vec![key],
            None if options.signed => vec!["weight", "value", "rating", "score"],
            None => vec!["weight", "value"],
        };
        keys.retain(|key| !is_layer_or_time(key, options));
        let weights = keys.into_iter().map(|key| (key, Candidate::default())).collect();
        let draft = Draft::new(format);
        Self {
            options,
            draft,
            ids: Numbering::default(),
            undeclared: Vec::new(),
            weights,
            measures: Vec::new(),
            signs: Candidate::default(),
            sides: SideAttributes::default(),
            unused: Vec::new(),
        }
    }

    fn mention(&mut self, id: &str, line: usize) -> u32 {
        let node = self.ids.number(id);
        if node as usize == self.undeclared.len() {
            self.undeclared.push(Some(line));
            self.draft.labels.push(None);
        }
        node
    }

    /// Whether a node or an edge has named this id.
    pub(super) fn has_node(&self, id: &str) -> bool {
        self.ids.find(id).is_some()
    }

    pub(super) fn node(&mut self, id: &str, record: &Attributes) -> Result<(), Fault> {
        let node = self.mention(id, record.line) as usize;
        if self.undeclared[node].take().is_none() {
            let fault = fault!(
                repeated_node,
                "two nodes have the id {id}; give each node its own id",
                id = quoted(id)
            );
            return Err(fault.at(record.line));
        }
        let label = ["label", "name"]
            .into_iter()
            .filter_map(|key| record.get(key))
            .find(|text| !text.is_empty());
        self.draft.labels[node] = label.map(String::from);
        self.sides.add(node as u32, record.line, |key| record.get(key));
        for (key, value, kind) in &record.entries {
            kind.inspect(|&kind| self.draft.attributes.add(node as u32, key, value, kind));
        }
        Ok(())
    }

    pub(super) fn edge(&mut self, ends: [&str; 2], record: &Attributes) {
        let edge = self.draft.edges.len();
        let ends = ends.map(|id| self.mention(id, record.line));
        self.draft.edges.push(ends);
        let options = self.options;
        for (key, candidate) in &mut self.weights {
            candidate.add(edge, record, key, |text| Ok(edge_weight(text, options)?.unwrap_or(1.0)));
        }
        if options.signed
            && options.weight.as_deref() != Some(SIGN)
            && !is_layer_or_time(SIGN, options)
        {
            self.signs.add(edge, record, SIGN, parse_sign);
        }
        if !options.kind().is_plain() {
            let get = |key: &Option<String>| key.as_ref().and_then(|key| record.get(key));
            let [layer, time] = [&options.layers, &options.time].map(|key| get(key).unwrap_or(""));
            let says = |key| truth(record.get(key)?);
            let is_undirected = says("undirected").or(says("directed").map(|is_so| !is_so));
            self.draft.tag(EdgeInfo { line: record.line, layer, time, is_undirected });
        }
        for (key, value, _) in record.entries.iter().filter(|_| edge < 100) {
            self.notice_attribute(key, value);
        }
    }

    /// Remembers an unused edge attribute that the user may want, for a note.
    fn notice_attribute(&mut self, key: &str, value: &str) {
        let (options, kind) = (self.options, self.options.kind());
        let is_end =
            ["source", "target", "from", "to"].iter().any(|end| key.eq_ignore_ascii_case(end));
        if is_end || is_layer_or_time(key, options) {
            return;
        }
        let is_read = STRUCTURE.contains(&key) || key == SIGN && kind.signed || value.is_empty();
        if !is_read
            && self.draft.unread.len() < 100
            && !self.draft.unread.iter().any(|own| own == key)
        {
            self.draft.unread.push(key.into());
        }
        let is_new = self.measures.len() < 5 && !self.measures.contains(&quoted(key));
        if is_new && is_number(value) && !is_category(key) {
            self.measures.push(quoted(key));
        }
        let is_layer = vocabulary::is_layer(key) && vocabulary::is_undirected(value).is_none();
        let uses = [
            (Use::Signs, key.eq_ignore_ascii_case(SIGN) && !kind.signed),
            (Use::Times, vocabulary::is_time(key) && !kind.time && !kind.cpm),
            (Use::Layers, is_layer && !kind.layers && !kind.cpm),
        ];
        let is_weight = options.weight.as_ref().is_some_and(|name| name.eq_ignore_ascii_case(key));
        if let Some((purpose, _)) = uses.into_iter().find(|own| own.1 && !is_weight)
            && self.unused.iter().all(|earlier| earlier.0 != purpose)
        {
            self.unused.push((purpose, quoted(key)));
        }
    }

    pub(super) fn finish(self) -> Result<Draft, Fault> {
        let Self { mut draft, ids, undeclared, weights, measures, signs, sides, unused, options } =
            self;
        draft.ids = ids.into_names();
        if let Some((node, line)) =
            undeclared.iter().enumerate().find_map(|(node, line)| Some((node, (*line)?)))
        {
            let fault = fault!(
                unknown_node,
                "an edge names the id {id}, which no node has; add the node, or remove the edge",
                id = quoted(draft.ids.get(node))
            );
            return Err(fault.at(line));
        }
        let signs = signs.finish()?;
        match weights.into_iter().find(|(_, candidate)| !candidate.values.is_empty()) {
            Some((key, candidate)) => {
                draft.set_weights(candidate.finish()?);
                draft.unread.retain(|own| !own.eq_ignore_ascii_case(key));
                draft.weight_source = format!("the attribute {}", quoted(key));
            }
            None if !signs.is_empty() => {
                draft.weight_source = format!("the attribute {}", quoted(SIGN));
            }
            None if measures.is_empty() || options.unweighted => {}
            None => draft.notes.push(message!(
                unused_attribute,
                "no weights were read; [--weight] can name one of {attributes}",
                attributes = measures.join(", ")
            )),
        }
        if !signs.is_empty() {
            let note = message!(
                sign_source,
                "signs are from the attribute {attribute}",
                attribute = quoted(SIGN)
            );
            draft.notes.extend((draft.has_weights() || options.unweighted).then_some(note));
            draft.set_signs(&signs);
        }
        draft.notes.extend(unused.into_iter().map(|(purpose, attribute)| {
            let option = match purpose {
                Use::Signs => phrase!("[--signed]"),
                Use::Times => phrase!("[--time {attribute}]", attribute),
                Use::Layers => phrase!("[--layers {attribute}]", attribute),
            };
            message!(
                unused_attribute,
                "the edges' attribute {attribute} was not used ({option} reads it)",
                attribute,
                option
            )
        }));
        sides.apply(&mut draft, options.bipartite)?;
        Ok(draft)
    }
}

pub(super) fn is_layer_or_time(key: &str, options: &ReadOptions) -> bool {
    options.layers.iter().chain(&options.time).any(|name| name.eq_ignore_ascii_case(key))
}
