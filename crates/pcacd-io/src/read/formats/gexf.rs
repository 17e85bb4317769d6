//! GEXF, as Gephi writes it. Hierarchies are flattened, and an edge has one time at most.

use std::collections::HashMap;

use super::listing::{Listing, is_layer_or_time};
use super::xml::{self, Item, Step};
use super::{Format, second_graph};
use crate::ReadOptions;
use crate::error::{Fault, fault, quoted};
use crate::read::attributes::{GRAPHICS, ValueType};
use crate::read::draft::Draft;
use crate::read::table::vocabulary;

/// How a node is drawn: each element and its key, our name for that, and its type.
pub(crate) const VIZ: [(&str, &str, &str, ValueType); 11] = [
    ("position", "x", "x", ValueType::Real),
    ("position", "y", "y", ValueType::Real),
    ("position", "z", "z", ValueType::Real),
    ("color", "r", "r", ValueType::Integer),
    ("color", "g", "g", ValueType::Integer),
    ("color", "b", "b", ValueType::Integer),
    ("color", "a", "a", ValueType::Real),
    ("color", "hex", "fill", ValueType::Text),
    ("size", "value", "size", ValueType::Real),
    ("shape", "value", "shape", ValueType::Text),
    ("shape", "uri", "image", ValueType::Text),
];

pub(super) fn parse(text: &str, options: &ReadOptions) -> Result<Draft, Fault> {
    let mut listing = Listing::new(Format::Gexf, options);
    let (mut open, mut graphs): (Vec<Item<'static>>, _) = (Vec::new(), 0);
    // By class and id.
    let mut titles: HashMap<(bool, String), (String, ValueType)> = HashMap::new();
    let (mut class, mut title, mut defaults) = (String::new(), String::new(), Vec::new());
    let mut kind = ValueType::Text;
    let weight = options.weight.as_deref().unwrap_or("weight");
    xml::walk(text, |step| {
        match step {
            Step::Open("graph", tag) => {
                graphs += 1;
                listing.draft.directed |= tag.get("defaultedgetype") == Some("directed");
                listing.draft.undirected = !listing.draft.directed;
                return if graphs > 1 { Err(second_graph()) } else { Ok(()) };
            }
            Step::Open("attributes", tag) => class = tag.get("class").unwrap_or("node").into(),
            Step::Open("attribute", tag) => {
                let id = tag.get("id").unwrap_or_default();
                title = tag.get("title").unwrap_or(id).into();
                kind = ValueType::declared(tag.get("type").unwrap_or_default());
                titles.insert((class == "edge", id.into()), (title.clone(), kind));
            }
            Step::Close("default", text) => {
                if class != "edge" {
                    listing.draft.attributes.add_default(&title, text.trim(), kind);
                }
                defaults.push([class.clone(), title.clone(), text.trim().into()])
            }
            Step::Open(name @ ("node" | "edge"), mut tag) => {
                listing.draft.directed |= tag.get("type") == Some("directed");
                // It must not hide an attribute of the user's that is also named `type`.
                if let Some(is_so) = tag.get("type").and_then(vocabulary::is_undirected) {
                    tag.entries.retain(|entry| entry.0 != "type");
                    tag.push("undirected", is_so.to_string());
                }
                open.push(Item::open(name, tag)?);
            }
            Step::Open("attvalue", tag) => {
                let Some(item) = open.last_mut() else { return Ok(()) };
                let is_edge = matches!(item, Item::Edge(..));
                let id = tag.get("for").or(tag.get("id")).unwrap_or_default();
                let declared = titles.get(&(is_edge, id.into()));
                let (title, kind) = declared.map_or((id, ValueType::Text), |own| (&own.0, own.1));
                let value = tag.get("value").unwrap_or_default();
                let is_weight =
                    is_edge && !options.unweighted && title.eq_ignore_ascii_case(weight);
                let number = |text: &str| text.parse::<f64>().ok();
                if is_weight
                    && item
                        .record()
                        .get(weight)
                        .is_some_and(|earlier| number(earlier) != number(value))
                {
                    return Err(fault!(
                        several_values,
                        "this edge has several weights, as for several times; export one moment, \
                         or ignore all weights with [--unweighted]"
                    ));
                }
                let is_layer_or_slice = is_edge && is_layer_or_time(title, options);
                if is_layer_or_slice
                    && item.record().get(title).is_some_and(|earlier| earlier != value)
                {
                    return Err(fault!(
                        several_values,
                        "this edge has several values of {attribute}; list the edge once for each",
                        attribute = quoted(title)
                    ));
                }
                item.record().keep(title.to_owned(), value.to_owned(), kind);
            }
            Step::Open(element, tag) => {
                let Some(Item::Node(_, record)) = open.last_mut() else { return Ok(()) };
                for (_, key, name, kind) in VIZ.iter().filter(|own| own.0 == element) {
                    tag.get(key).inspect(|&value| {
                        record.keep(format!("{GRAPHICS}{name}"), value.to_owned(), *kind)
                    });
                }
            }
            Step::Close("node" | "edge", _) => {
                return open.pop().map_or(Ok(()), |item| item.close(&defaults, &mut listing));
            }
            _ => {}
        }
        Ok(())
    })?;
    listing.finish()
}
