//! `attributes.json`, which lets a result be exported with the attributes that it was described by.

use std::sync::Arc;

use pcacd_core::{parallel, phrase};
use serde::{Deserialize, Serialize};

use super::folder::{damaged, malformed};
use crate::error::Fault;
use crate::read::attributes::{Attribute, NodeColumn, Role, ValueType};
use crate::read::names::Names;

/// An entry of the file's list. The folder's format version covers it.
#[derive(Serialize, Deserialize)]
struct Stored<V> {
    name: String,
    #[serde(rename = "type")]
    kind: ValueType,
    role: Role,
    nested: bool,
    values: V,
    /// By node, its place among the `values`, or -1. Empty if those are by node, with an empty text for none.
    codes: Vec<i32>,
}

pub(super) fn render(attributes: &[Arc<Attribute>]) -> Vec<u8> {
    let entry = |own: &Arc<Attribute>| {
        let Attribute { name, kind, role, is_nested, values, codes, .. } = &**own;
        let codes = codes.iter().map(|&code| code as i32).collect();
        let stored = Stored {
            name: name.clone(),
            kind: *kind,
            role: *role,
            nested: *is_nested,
            values,
            codes,
        };
        serde_json::to_vec(&stored).expect("texts and whole numbers are valid JSON")
    };
    let mut text = Vec::from("[");
    parallel::in_order(attributes, entry, |entry| {
        text.extend_from_slice(if text.len() > 1 { b",\n" } else { b"\n" });
        text.extend(entry);
    });
    text.extend(b"\n]\n");
    text
}

pub(super) fn parse(bytes: &[u8], nodes: usize) -> Result<Vec<Arc<Attribute>>, Fault> {
    let restore = |Stored { name, kind, role, nested, values, codes }: Stored<Names>| {
        let by_node = || {
            (0..)
                .zip(values.iter())
                .map(|(node, own)| if own.is_empty() { -1 } else { node })
                .collect()
        };
        let codes = if codes.is_empty() { by_node() } else { codes };
        if codes.len() != nodes || codes.iter().any(|&code| i64::from(code) >= values.len() as i64)
        {
            return Err(damaged(phrase!("{name} has no value for each node", name)));
        }
        let places = codes.into_iter().map(|code| code as u32).collect();
        let own = NodeColumn::new(name, kind, values.iter(), places).finish();
        let own = if role == Role::Counted { own.as_categories() } else { own };
        let role = if role == Role::Averaged { own.role } else { role };
        Ok(Arc::new(Attribute { role, is_nested: nested, ..own }))
    };
    serde_json::from_slice::<Vec<_>>(bytes).map_err(malformed)?.into_iter().map(restore).collect()
}
