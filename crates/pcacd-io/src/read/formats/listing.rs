//! Builds a draft from nodes and edges with attributes, as GML, GraphML, GEXF and JSON list them.

use std::borrow::Cow;

use super::Format;
use crate::ReadOptions;
use crate::error::{Fault, quoted};
use crate::read::draft::Draft;
use crate::read::names::Numbering;
use crate::read::table::vocabulary::is_category;
use crate::read::weight::{edge_weight, is_number};

/// The attributes of a node or an edge, with the line that it starts on.
#[derive(Default)]
pub(super) struct Record<'a> {
    pub(super) line: usize,
    pub(super) entries: Vec<(Cow<'a, str>, Cow<'a, str>)>,
}

impl<'a> Record<'a> {
    pub(super) fn at(line: usize) -> Self {
        Self { line, entries: Vec::new() }
    }

    pub(super) fn push(&mut self, key: impl Into<Cow<'a, str>>, value: impl Into<Cow<'a, str>>) {
        self.entries.push((key.into(), value.into()));
    }

    /// In any letter case, the exact one first.
    pub(super) fn get(&self, key: &str) -> Option<&str> {
        let exact = self.entries.iter().find(|entry| entry.0 == key);
        let found =
            exact.or_else(|| self.entries.iter().find(|entry| entry.0.eq_ignore_ascii_case(key)));
        found.map(|entry| entry.1.as_ref())
    }

    pub(super) fn require(&self, key: &str) -> Result<&str, Fault> {
        let missing =
            || Fault::new(format!("this node or edge has no `{key}`"), "add it").at(self.line);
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

pub(super) struct Listing<'a> {
    options: &'a ReadOptions,
    pub(super) draft: Draft,
    ids: Numbering,
    /// By node: the line of the first edge that names it, until it is declared.
    awaited: Vec<Option<usize>>,
    weights: Vec<(&'a str, Candidate)>,
    /// Some edge attributes that hold numbers.
    measures: Vec<String>,
}

impl<'a> Listing<'a> {
    pub(super) fn new(format: Format, options: &'a ReadOptions) -> Self {
        let keys = match options.weight.as_deref() {
            Some(key) => vec![key],
            None => vec!["weight", "value"],
        };
        let weights = keys.into_iter().map(|key| (key, Candidate::default())).collect();
        let draft = Draft::new(format);
        Self {
            options,
            draft,
            ids: Numbering::default(),
            awaited: Vec::new(),
            weights,
            measures: Vec::new(),
        }
    }

    fn mention(&mut self, id: &str, line: usize) -> u32 {
        let node = self.ids.number(id);
        if node as usize == self.awaited.len() {
            self.awaited.push(Some(line));
            self.draft.labels.push(None);
            self.draft.attributes.extend(self.options.node_attributes.iter().map(|_| None));
        }
        node
    }

    /// Whether a node or an edge has named this id.
    pub(super) fn has_node(&self, id: &str) -> bool {
        self.ids.find(id).is_some()
    }

    pub(super) fn node(&mut self, id: &str, record: &Record) -> Result<(), Fault> {
        let node = self.mention(id, record.line) as usize;
        if self.awaited[node].take().is_none() {
            let cause = format!("two nodes have the id {}", quoted(id));
            return Err(Fault::new(cause, "give each node its own id").at(record.line));
        }
        let label = ["label", "name"]
            .into_iter()
            .filter_map(|key| record.get(key))
            .find(|text| !text.is_empty());
        self.draft.labels[node] = label.map(String::from);
        let wanted = &self.options.node_attributes;
        for (value, key) in self.draft.attributes[node * wanted.len()..].iter_mut().zip(wanted) {
            *value = record.get(key).map(String::from);
        }
        Ok(())
    }

    pub(super) fn edge(&mut self, ends: [&str; 2], record: &Record) {
        let edge = self.draft.edges.len();
        let ends = ends.map(|id| self.mention(id, record.line));
        self.draft.edges.push(ends);
        for (key, Candidate { values, fault }) in &mut self.weights {
            if let Some(text) = record.get(key).map(str::trim).filter(|text| !text.is_empty()) {
                values.resize(edge, f64::NAN);
                let weight = edge_weight(text, self.options).unwrap_or_else(|bad| {
                    fault.get_or_insert(bad.at(record.line));
                    None
                });
                values.push(weight.unwrap_or(1.0));
            }
        }
        for (key, value) in record.entries.iter().filter(|_| edge < 100) {
            let is_end =
                ["source", "target", "from", "to"].iter().any(|end| key.eq_ignore_ascii_case(end));
            let is_new = self.measures.len() < 5 && !self.measures.contains(&quoted(key));
            if is_new && is_number(value) && !is_end && !is_category(key) {
                self.measures.push(quoted(key));
            }
        }
    }

    pub(super) fn finish(self) -> Result<Draft, Fault> {
        let Self { mut draft, ids, awaited, weights, measures, options } = self;
        draft.ids = ids.into_names();
        if let Some((node, line)) =
            awaited.iter().enumerate().find_map(|(node, line)| Some((node, (*line)?)))
        {
            let cause =
                format!("an edge names the id {}, which no node has", quoted(draft.ids.get(node)));
            return Err(Fault::new(cause, "add the node, or remove the edge").at(line));
        }
        match weights.into_iter().find(|(_, candidate)| !candidate.values.is_empty()) {
            Some((_, Candidate { fault: Some(fault), .. })) => return Err(fault),
            Some((key, Candidate { values, .. })) => {
                draft.set_weights(values);
                draft.weight_source = format!("the attribute {}", quoted(key));
            }
            None if measures.is_empty() || options.unweighted => {}
            None => draft.notes.push(format!(
                "no weights were read; --weight can name one of {}",
                measures.join(", ")
            )),
        }
        Ok(draft)
    }
}
