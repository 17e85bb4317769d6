//! The attributes that a graph's own file gives node by node.

use std::cmp::Reverse;
use std::sync::Arc;

use pcacd_core::{Message, message, parallel};

use super::{Attribute, NONE, NodeColumn, Role, ValueType};
use crate::Format;
use crate::error::listed;
use crate::read::names::{Names, Numbering};

/// Each attribute takes memory for every node, so a file gets only so many times the cells that it fills, or else
/// `CELLS`.
const SPARSENESS: usize = 32;
const CELLS: usize = 1 << 20;

/// Gephi and networkx write these as plain attributes. They are a drawing if the first few are all there.
const DRAWINGS: [(&[&str], usize); 3] =
    [(&["x", "y", "z"], 2), (&["r", "g", "b", "size"], 3), (&["pos", "pos[2]", "pos[3]"], 2)];

#[derive(Default)]
pub(crate) struct Gathering {
    names: Numbering,
    attributes: Vec<Gathered>,
}

struct Gathered {
    kind: ValueType,
    texts: Names,
    /// By text. [`NONE`] stands for all that have none of their own.
    nodes: Vec<u32>,
    has_several: bool,
}

impl Gathering {
    /// A node's values must come together. Of several under one name, the first counts.
    pub(crate) fn add(&mut self, node: u32, name: &str, text: &str, kind: ValueType) {
        let place = self.names.number(name) as usize;
        if place == self.attributes.len() {
            let (texts, nodes, has_several) = Default::default();
            self.attributes.push(Gathered { kind, texts, nodes, has_several });
        }
        let own = &mut self.attributes[place];
        if own.nodes.last() == Some(&node) {
            own.has_several |= own.texts.get(own.nodes.len() - 1) != text;
        } else {
            own.kind = own.kind.or(kind);
            own.texts.push(text);
            own.nodes.push(node);
        }
    }

    /// The value of each node that has no other.
    pub(crate) fn add_default(&mut self, name: &str, text: &str, kind: ValueType) {
        self.add(NONE, name, text, kind);
    }

    /// Takes for each node of the network the number that it was added under.
    pub(crate) fn finish(
        self,
        order: &[u32],
        format: Format,
        notes: &mut Vec<Message>,
    ) -> Vec<Arc<Attribute>> {
        let (names, nodes) = (self.names.into_names(), order.len().max(1));
        let mut all = Vec::from_iter(names.iter().zip(self.attributes));
        let filled: usize = all.iter().map(|own| own.1.nodes.len()).sum();
        let most = (SPARSENESS * (filled + nodes)).max(CELLS) / nodes;
        if all.len() > most {
            all.sort_by_key(|own| Reverse(own.1.nodes.len()));
            notes.push(message!(
                sparse_attributes,
                "left out the attributes that the fewest nodes have, to save memory: {names}",
                names = listed(all.drain(most..).map(|own| own.0))
            ));
        }
        let several = Vec::from_iter(all.iter().filter(|own| own.1.has_several).map(|own| own.0));
        notes.extend((!several.is_empty()).then(|| {
            message!(
                several_values,
                "some nodes have several values of {names}, as for several times; each keeps its first",
                names = listed(several.into_iter())
            )
        }));
        let has = |name: &&str| all.iter().any(|own| own.0 == *name && own.1.kind.is_number());
        let drawings = DRAWINGS.iter().filter(|(parts, needed)| parts[..*needed].iter().all(has));
        let drawing = Vec::from_iter(drawings.flat_map(|own| own.0).copied());
        parallel::map(all, |(name, Gathered { kind, texts, nodes: owners, .. })| {
            let default =
                owners.iter().position(|&owner| owner == NONE).map_or(NONE, |own| own as u32);
            let mut places = vec![default; nodes];
            for (place, &owner) in (0..).zip(&owners).filter(|own| *own.1 != NONE) {
                places[owner as usize] = place;
            }
            let column = NodeColumn { name: name.into(), kind: Some(kind), texts, places };
            let mut attribute = column.of_rows(order).finish();
            attribute.is_nested |= format == Format::Gml;
            // yEd's other lists are such as `LabelGraphics`.
            if drawing.contains(&name) || name.contains("Graphics.") {
                attribute.role = Role::Drawing;
            }
            Arc::new(attribute)
        })
    }
}
