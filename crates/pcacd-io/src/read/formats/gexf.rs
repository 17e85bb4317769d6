//! GEXF, as Gephi writes it. Hierarchies are flattened, and an edge has one time at most.

use std::collections::HashMap;

use super::listing::{Listing, is_layer_or_time};
use super::xml::{self, Item, Step};
use super::{Format, second_graph};
use crate::ReadOptions;
use crate::error::{Fault, fault, quoted};
use crate::read::draft::Draft;
use crate::read::table::vocabulary;

pub(super) fn parse(text: &str, options: &ReadOptions) -> Result<Draft, Fault> {
    let mut listing = Listing::new(Format::Gexf, options);
    let (mut open, mut graphs): (Vec<Item<'static>>, _) = (Vec::new(), 0);
    // By class and id.
    let mut titles: HashMap<(bool, String), String> = HashMap::new();
    let (mut class, mut title, mut defaults) = (String::new(), String::new(), Vec::new());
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
                titles.insert((class == "edge", id.into()), title.clone());
            }
            Step::Close("default", text) => {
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
                let title = titles.get(&(is_edge, id.into())).map_or(id, String::as_str);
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
                item.record().push(title.to_owned(), value.to_owned());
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
