//! The node attributes that say which side a node is on: networkx's `bipartite` and igraph's `type`.

use pcacd_core::message;

use crate::error::{Fault, fault, quoted};
use crate::read::draft::Draft;
use crate::read::names::Numbering;

const KEYS: [&str; 2] = ["bipartite", "type"];

/// One for each of the `KEYS`.
#[derive(Default)]
pub(super) struct SideAttributes([SideAttribute; 2]);

#[derive(Default)]
struct SideAttribute {
    values: Numbering,
    /// The nodes that have it, with their values.
    nodes: Vec<(u32, u32)>,
    /// The first node that lacks it or has a third value, and its line.
    stray: Option<(u32, usize)>,
}

impl SideAttributes {
    pub(super) fn add<'a>(
        &mut self,
        node: u32,
        line: usize,
        get: impl Fn(&str) -> Option<&'a str>,
    ) {
        for (key, attribute) in KEYS.into_iter().zip(&mut self.0) {
            let value = get(key).filter(|value| !value.is_empty());
            let has_room =
                |value: &&str| attribute.values.len() < 2 || attribute.values.find(value).is_some();
            match value.filter(has_room) {
                Some(value) => attribute.nodes.push((node, attribute.values.number(value))),
                None => _ = attribute.stray.get_or_insert((node, line)),
            }
        }
    }

    /// Gives the draft its sides, if the file has any. A node on neither side is an error only if
    /// `are_asked`, which is `--bipartite`.
    pub(super) fn apply(self, draft: &mut Draft, are_asked: bool) -> Result<(), Fault> {
        for (key, SideAttribute { values, nodes, stray }) in KEYS.into_iter().zip(self.0) {
            let values = values.into_names();
            let Some(first) = values.iter().min() else { continue };
            let is_truth =
                |value: &str| ["0", "1", "false", "true"].contains(&&*value.to_lowercase());
            // A `type` may well be about something else.
            let is_binding =
                are_asked && (key == KEYS[0] || stray.is_none() && values.iter().all(is_truth));
            if let Some((node, line)) = stray.filter(|_| is_binding) {
                let fault = fault!(
                    bad_side,
                    "the attribute {attribute} puts the node {node} on neither side; give every \
                     node 0 or 1",
                    attribute = quoted(key),
                    node = quoted(draft.ids.get(node as usize))
                );
                return Err(fault.at(line));
            }
            let mut sides = vec![false; draft.ids.len()];
            for (node, value) in nodes {
                sides[node as usize] = values.get(value as usize) != first;
            }
            let crosses = |&[a, b]: &[u32; 2]| sides[a as usize] != sides[b as usize];
            if is_binding || stray.is_none() && draft.edges.iter().all(crosses) {
                draft.sides = sides;
                draft.notes.extend(are_asked.then(|| {
                    message!(
                        side_source,
                        "the first side is the nodes whose {attribute} is {value}",
                        attribute = quoted(key),
                        value = quoted(first)
                    )
                }));
                break;
            }
        }
        Ok(())
    }
}
