//! What a graph's nodes carry in an export: what was found, and then the attributes that came in.

use std::borrow::Cow;
use std::collections::HashSet;
use std::sync::Arc;

use pcacd_core::{Cover, Membership, Message, Partition, message};

use super::ExportFormat;
use crate::error::quoted;
use crate::read::attributes::{Attribute, GRAPHICS, Role, ValueType, truth};
use crate::read::names::is_digits;
use crate::write::record::Record;
use crate::write::tables::Cell;
use crate::write::telling::{describe, tellings};

/// What a result tells of the nodes.
#[derive(Clone, Copy)]
pub(super) struct Findings<'a> {
    pub(super) labels: &'a [u32],
    pub(super) cover: Option<&'a Cover>,
    /// By community, the labels that it carries, if any.
    pub(super) names: &'a [String],
    pub(super) confidence: Option<&'a [f64]>,
    pub(super) levels: &'a [Partition],
}

/// An attribute of the nodes.
pub(super) struct NodeField<'a> {
    pub(super) name: String,
    pub(super) kind: ValueType,
    /// Whether it has a value for each slice of time.
    pub(super) changes: bool,
    /// The user's own attribute, unless we add it.
    pub(super) source: Option<&'a Attribute>,
    pub(super) value: Box<Cell<'a>>,
}

impl<'a> NodeField<'a> {
    /// The community first, and those that change with it.
    pub(super) fn found<R, I>(
        record: &'a Record<R, I>,
        found: Findings<'a>,
        attributes: &[Arc<Attribute>],
    ) -> Vec<Self> {
        let Findings { labels, cover, names, confidence, levels } = found;
        let (slices, in_time) = (record.times.len().max(1), record.times.len() > 0);
        let mut fields = Vec::new();
        let mut add =
            |name: &str, kind, changes, value: Box<dyn Fn(usize) -> String + Sync + 'a>| {
                let step = if changes { slices } else { 1 };
                let value = Box::new(move |node, slice| Some(value(node * step + slice % step)));
                fields.push(Self { name: name.into(), kind, changes, source: None, value })
            };
        add("community", ValueType::Integer, in_time, Box::new(|copy| labels[copy].to_string()));
        let names = if names.is_empty() {
            captions(labels, attributes, slices).into()
        } else {
            Cow::from(names)
        };
        add(
            "community_label",
            ValueType::Text,
            in_time,
            Box::new(move |copy| names[labels[copy] as usize].clone()),
        );
        if let Some(shares) = confidence {
            add("confidence", ValueType::Real, in_time, Box::new(|copy| shares[copy].to_string()));
        }
        for (number, level) in (1..).zip(levels) {
            let community = Box::new(|copy: usize| level.labels()[copy].to_string());
            add(&format!("level_{number}"), ValueType::Integer, in_time, community);
        }
        // As networkx marks the sides.
        if let sides @ [_, ..] = &record.sides[..] {
            add(
                "bipartite",
                ValueType::Integer,
                false,
                Box::new(|node| u8::from(sides[node] == 2).to_string()),
            );
        }
        if let Some(cover) = cover {
            let of = move |node| {
                let from =
                    |node| cover.memberships().partition_point(|own| (own.node as usize) < node);
                &cover.memberships()[from(node)..from(node + 1)]
            };
            let list = |part: fn(&Membership) -> String| {
                Box::new(move |node| Vec::from_iter(of(node).iter().map(part)).join(" "))
            };
            add(
                "memberships",
                ValueType::Integer,
                false,
                Box::new(move |node| of(node).len().to_string()),
            );
            add("communities", ValueType::Text, false, list(|own| own.community.to_string()));
            add("strengths", ValueType::Text, false, list(|own| own.strength.to_string()));
        }
        fields
    }

    /// Adds the `attributes` to `fields`, each under a name that is free and that the `format` can hold. Gives a
    /// note if any had to change.
    pub(super) fn add_given<R, I>(
        fields: &mut Vec<Self>,
        record: &Record<R, I>,
        attributes: &'a [Arc<Attribute>],
        format: ExportFormat,
    ) -> Option<Message> {
        let reserved: &[&str] = match format {
            ExportFormat::Csv if record.times.len() > 0 => &["node", "time"],
            ExportFormat::Csv => &["node"],
            ExportFormat::GraphMl => &["name"],
            ExportFormat::Gml => &["label", "id"],
            _ => &[],
        };
        let ours = HashSet::<String>::from_iter(fields.iter().map(|own| own.name.clone()));
        let is_ours =
            |name: &str| ours.contains(name) || reserved.contains(&name) || is_finding(name);
        let mut taken = HashSet::<String>::from_iter(attributes.iter().map(|own| own.name.clone()));
        let mut renamed = Vec::new();
        for own in attributes {
            let agrees = |other: &dyn Fn(usize) -> Option<String>| {
                (0..record.nodes.len()).all(|node| own.of(node) == other(node).as_deref())
            };
            let side =
                |node| record.sides.get(node).map(|&side: &u8| u8::from(side == 2).to_string());
            let name = |node| Some(record.nodes.get(node).into());
            let names_nodes = reserved.contains(&&*own.name) || format == ExportFormat::Csv;
            if own.name == "bipartite" && agrees(&side) || names_nodes && agrees(&name) {
                continue;
            }
            let mut name = match format {
                ExportFormat::Gml => gml_key(own),
                _ => own
                    .name
                    .strip_prefix(GRAPHICS)
                    .filter(|&short| !taken.contains(short) && !is_ours(short))
                    .unwrap_or(&own.name)
                    .into(),
            };
            while is_ours(&name) || name != own.name && !taken.insert(name.clone()) {
                name.insert_str(0, "input_");
            }
            if !own.name.ends_with(&name) {
                renamed.push(format!("{} as {}", quoted(&own.name), quoted(&name)));
            }
            let value = Box::new(|node, _| spelt(own.of(node)?, own.kind).map(String::from));
            fields.push(Self { name, kind: own.kind, changes: false, source: Some(own), value });
        }
        let note = message!(
            attributes_renamed,
            "kept {attributes}, since a name was taken or the format cannot hold it",
            attributes = renamed.join(", ")
        );
        (!renamed.is_empty()).then_some(note)
    }

    /// For a format without a timeline: each attribute to write, as its field, its name and its slice.
    /// A field that changes gives one for each slice.
    pub(super) fn keys(fields: &[Self], slices: usize) -> Vec<(&Self, String, usize)> {
        let mut keys = Vec::new();
        for field in fields {
            match field.changes {
                true => keys.extend(
                    (0..slices).map(|slice| (field, format!("{}_{slice}", field.name), slice)),
                ),
                false => keys.push((field, field.name.clone(), 0)),
            }
        }
        keys
    }

    /// Its type in XML, where `int` is the name of a 32-bit whole number.
    pub(super) fn xml_type(&self, int: &'static str) -> &'static str {
        match self.kind {
            ValueType::Text => "string",
            ValueType::Boolean => "boolean",
            ValueType::Real => "double",
            ValueType::Integer if self.source.is_some() => "long",
            ValueType::Integer => int,
        }
    }
}

/// The field of a part of the drawing, such as `x`. Gephi's own GraphML has them as plain attributes.
pub(super) fn drawing<'a, 'f>(
    fields: &'a [NodeField<'f>],
    part: &str,
    kind: ValueType,
) -> Option<&'a NodeField<'f>> {
    let fits =
        |own: &&NodeField| own.kind == kind || kind == ValueType::Real && own.kind.is_number();
    let named = |name: &str, is_drawing: bool| {
        let is_it = |own: &&NodeField| {
            own.source
                .is_some_and(|own| own.name == name && (own.role == Role::Drawing || !is_drawing))
        };
        fields.iter().filter(fits).find(is_it)
    };
    let pos = ["x", "y", "z"].iter().zip(["pos", "pos[2]", "pos[3]"]).find(|own| *own.0 == part);
    named(&format!("{GRAPHICS}{part}"), true)
        .or_else(|| named(part, pos.is_none()))
        .or_else(|| named(pos?.1, true))
}

/// Each community's number, with what tells it apart.
fn captions(labels: &[u32], attributes: &[Arc<Attribute>], slices: usize) -> Vec<String> {
    let partition = Partition::new(labels);
    let told = tellings(attributes, &partition.rosters(), slices, partition.communities());
    let mut captions =
        vec![String::new(); labels.iter().max().map_or(0, |&last| last as usize + 1)];
    for (&label, &own) in labels.iter().zip(partition.labels()) {
        match (&mut captions[label as usize], &told[own as usize][..]) {
            (caption, _) if !caption.is_empty() => {}
            (caption, []) => *caption = label.to_string(),
            (caption, told) => *caption = format!("{label} - {}", describe(told)),
        }
    }
    captions
}

/// Whether some export has a finding of this name, perhaps with the number of a level or a slice.
fn is_finding(name: &str) -> bool {
    match name.rsplit_once('_').filter(|parts| is_digits(parts.1)) {
        Some((stem, _)) => stem == "level" || is_finding(stem),
        None => ["community", "community_label", "confidence"].contains(&name),
    }
}

/// Booleans and infinities as Java, Python and C all read them.
fn spelt(value: &str, kind: ValueType) -> Option<&str> {
    match (kind, value.parse::<f64>()) {
        (ValueType::Text, _) => Some(value),
        (ValueType::Boolean, _) => truth(value).map(|is| if is { "true" } else { "false" }),
        (_, Ok(f64::INFINITY)) => Some("Infinity"),
        (_, Ok(f64::NEG_INFINITY)) => Some("-Infinity"),
        (_, number) => number.ok().map(|own| if own.is_nan() { "NaN" } else { value }),
    }
}

/// GML's keys are ASCII letters, digits and `_`, and start with a letter.
fn gml_key(attribute: &Attribute) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || c == '_';
    let is_key =
        |key: &str| key.starts_with(|c: char| c.is_ascii_alphabetic()) && key.chars().all(is_plain);
    if attribute.is_nested && attribute.name.split('.').map(without_place).all(is_key) {
        return attribute.name.clone();
    }
    let key = attribute.name.replace(|c| !is_plain(c), "_");
    if is_key(&key) { key } else { format!("input_{key}") }
}

/// The `pos` of `pos[2]`.
pub(super) fn without_place(step: &str) -> &str {
    let parts = step.strip_suffix(']').and_then(|own| own.split_once('['));
    parts.filter(|own| is_digits(own.1)).map_or(step, |own| own.0)
}
