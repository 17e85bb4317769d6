//! GraphML. Nested graphs are flattened, and a group is a node unless it has neither an edge nor a name
//! of its own.

use std::collections::{HashMap, HashSet};

use pcacd_core::{message, phrase};

use super::listing::Listing;
use super::xml::{self, Defaults, Item, Step};
use super::{Format, second_graph};
use crate::ReadOptions;
use crate::error::{Fault, counted, fault};
use crate::read::attributes::{GRAPHICS, ValueType, truth};
use crate::read::draft::Draft;

/// Each default is copied to every node or edge. Past this number, only those are that the options name, or that
/// can tell something of the graph.
const DEFAULTS: usize = 100;
const TELLING: [&str; 10] = [
    "weight",
    "value",
    "rating",
    "score",
    "sign",
    "label",
    "name",
    "bipartite",
    "type",
    "directed",
];

pub(super) fn parse(text: &str, options: &ReadOptions) -> Result<Draft, Fault> {
    let mut listing = Listing::new(Format::GraphMl, options);
    let (names, mut defaults) = keys(text, &mut listing)?;
    if defaults.len() > DEFAULTS {
        let named = [&options.weight, &options.layers, &options.time].into_iter().flatten();
        let wanted = named.map(String::as_str).chain(TELLING);
        let (wanted, mut seen) = (Vec::from_iter(wanted.map(str::to_lowercase)), HashSet::new());
        defaults.retain(|[class, name, _]| {
            wanted.contains(&name.to_lowercase())
                && seen.insert((class.clone(), name.to_lowercase()))
        });
    }
    let (mut open, mut graphs): (Vec<Item>, _) = (Vec::new(), 0);
    let mut boxes = Vec::new();
    // The key of the open `data` element and the depth inside it. Elements in there are not GraphML's,
    // but the writer's own.
    let mut data: Option<(String, usize)> = None;
    xml::walk(text, |step| {
        match (step, &mut data) {
            (Step::Open(name, tag), Some((_, depth))) => {
                *depth += 1;
                if let (Some(item), "label", Some(text)) = (open.last_mut(), name, tag.get("text"))
                {
                    item.record().keep("label", text.to_owned(), ValueType::Text);
                }
                // Where yEd has drawn it.
                if let (Some(Item::Node(_, record)), "geometry") = (open.last_mut(), name) {
                    for (axis, value) in
                        ["x", "y"].into_iter().filter_map(|axis| Some((axis, tag.get(axis)?)))
                    {
                        record.keep(format!("{GRAPHICS}{axis}"), value.to_owned(), ValueType::Real);
                    }
                }
            }
            (Step::Close(name, text), Some((key, depth))) => {
                let (key, kind) = match names.get(key) {
                    _ if *depth > 0 => ("label", Some(ValueType::Text)),
                    Some((name, kind)) => (name.as_str(), *kind),
                    None => (key.as_str(), Some(ValueType::Text)),
                };
                // yEd keeps labels in its graphics, and some are empty.
                let is_label =
                    matches!(name, "nodelabel" | "label.text") && !text.trim().is_empty();
                let is_edge = matches!(open.last(), Some(Item::Edge(..)));
                if let Some(record) =
                    open.last_mut().filter(|_| *depth == 0 || is_label).map(Item::record)
                {
                    // Space around what shapes the graph is layout, unless the id has it too.
                    let is_prose = kind == Some(ValueType::Text)
                        && !text.starts_with('\n')
                        && !TELLING.iter().any(|own| own.eq_ignore_ascii_case(key))
                        && !is_edge;
                    let text =
                        if is_prose || record.get("id") == Some(text) { text } else { text.trim() };
                    record.keep(key.to_owned(), text.to_owned(), kind);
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
                if open.is_empty() {
                    listing.draft.undirected = tag.get("edgedefault") == Some("undirected");
                }
                return if graphs > 1 { Err(second_graph()) } else { Ok(()) };
            }
            (Step::Open(name @ ("node" | "edge"), tag), _) => {
                listing.draft.directed |= tag.get("directed").and_then(truth) == Some(true);
                open.push(Item::open(name, tag)?);
            }
            (Step::Close("node" | "edge", _), _) => match open.pop() {
                Some(Item::Node(id, record)) if record.get("yfiles.foldertype").is_some() => {
                    boxes.push((id, record))
                }
                item => return item.map_or(Ok(()), |item| item.close(&defaults, &mut listing)),
            },
            (Step::Open("hyperedge", _), _) => {
                return Err(fault!(
                    hyperedge,
                    "a hyperedge has no place in modularity; replace it with edges"
                ));
            }
            _ => {}
        }
        Ok(())
    })?;
    // A box is a group of yEd. Other readers count it as a node, and so do we, unless its title is
    // missing or taken: then the labels would no longer be unique, and every node would lose its name.
    let mut labels: HashSet<_> = listing.draft.labels.iter().flatten().cloned().collect();
    let are_named = boxes
        .iter()
        .all(|(_, record)| record.get("label").is_some_and(|title| labels.insert(title.into())));
    let loose = boxes.iter().filter(|(id, _)| !listing.has_node(id)).count();
    boxes.retain(|(id, _)| are_named || listing.has_node(id));
    boxes
        .into_iter()
        .try_for_each(|(id, record)| Item::Node(id, record).close(&defaults, &mut listing))?;
    if loose > 0 {
        let groups =
            phrase!("{groups} of yEd that no edge touches", groups = counted(loose, "group"));
        listing.draft.notes.push(match are_named {
            true => message!(yed_groups, "the nodes include {groups}", groups),
            false => message!(yed_groups, "left out {groups}", groups),
        });
    }
    listing.finish()
}

/// By key, an attribute's name, and its type unless it holds yEd's own elements.
type Keys = HashMap<String, (String, Option<ValueType>)>;

/// The keys and their defaults. Cytoscape declares them after the graph.
fn keys(text: &str, listing: &mut Listing) -> Result<(Keys, Defaults), Fault> {
    let (mut names, mut defaults, mut current) = (HashMap::new(), Vec::new(), None);
    xml::walk(text, |step| {
        match step {
            Step::Open("key", tag) => {
                let id = tag.get("id").unwrap_or_default();
                let name = tag.get("attr.name").unwrap_or(id).to_owned();
                let kind = ValueType::declared(tag.get("attr.type").unwrap_or_default());
                current = Some((tag.get("for").unwrap_or("all").to_owned(), name.clone(), kind));
                names.insert(
                    id.to_owned(),
                    (name, tag.get("yfiles.type").is_none().then_some(kind)),
                );
            }
            Step::Close("default", text) => {
                let Some((class, name, kind)) = current.take() else { return Ok(()) };
                if ["node", "all"].contains(&&*class) && !text.trim().is_empty() {
                    listing.draft.attributes.add_default(&name, text.trim(), kind);
                }
                defaults.push([class, name, text.trim().into()]);
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok((names, defaults))
}
