//! GraphML. Nested graphs are flattened, and a group is a node like any other.

use std::collections::HashMap;

use super::Format;
use super::listing::Listing;
use super::xml::{self, Defaults, Item, Step};
use crate::ReadOptions;
use crate::error::Fault;
use crate::read::draft::Draft;

pub(super) fn parse(text: &str, options: &ReadOptions) -> Result<Draft, Fault> {
    let (names, defaults) = keys(text)?;
    let mut listing = Listing::new(Format::GraphMl, options);
    let (mut open, mut graphs): (Vec<Item>, _) = (Vec::new(), 0);
    // Inside `data`, with its key and depth, elements are the writer's own.
    let mut data: Option<(String, usize)> = None;
    xml::walk(text, |step| {
        match (step, &mut data) {
            (Step::Open(..), Some((_, depth))) => *depth += 1,
            (Step::Close(name, text), Some((key, depth))) => {
                let key = if *depth == 0 { names.get(key).unwrap_or(key) } else { "label" };
                // yEd keeps labels in its graphics.
                if let Some(item) = open.last_mut().filter(|_| *depth == 0 || name == "nodelabel") {
                    item.record().push(key.to_owned(), text.trim().to_owned());
                }
                match depth {
                    0 => data = None,
                    _ => *depth -= 1,
                }
            }
            (Step::Open("data", tag), _) => {
                data = Some((tag.get("key").unwrap_or_default().into(), 0))
            }
            (Step::Open("graph", tag), _) => {
                graphs += usize::from(open.is_empty());
                listing.draft.directed |= tag.get("edgedefault") == Some("directed");
                return if graphs > 1 { Err(xml::second_graph()) } else { Ok(()) };
            }
            (Step::Open(name @ ("node" | "edge"), tag), _) => {
                listing.draft.directed |= tag.get("directed") == Some("true");
                open.push(Item::open(name, tag)?);
            }
            (Step::Close("node" | "edge", _), _) => {
                return open.pop().map_or(Ok(()), |item| item.close(&defaults, &mut listing));
            }
            (Step::Open("hyperedge", _), _) => {
                return Err(Fault::new(
                    "a hyperedge has no place in modularity",
                    "replace it with edges",
                ));
            }
            _ => {}
        }
        Ok(())
    })?;
    listing.finish()
}

/// The attributes' names by key, and their defaults. Cytoscape declares them after the graph.
fn keys(text: &str) -> Result<(HashMap<String, String>, Defaults), Fault> {
    let (mut names, mut defaults, mut current) = (HashMap::new(), Vec::new(), None);
    xml::walk(text, |step| {
        match step {
            Step::Open("key", tag) => {
                let id = tag.get("id").unwrap_or_default();
                let name = tag.get("attr.name").unwrap_or(id).to_owned();
                current = Some([tag.get("for").unwrap_or("all").to_owned(), name.clone()]);
                names.insert(id.to_owned(), name);
            }
            Step::Close("default", text) => defaults
                .extend(current.take().map(|[class, name]| [class, name, text.trim().into()])),
            _ => {}
        }
        Ok(())
    })?;
    Ok((names, defaults))
}
