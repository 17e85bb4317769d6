//! `report.html`: one page that works offline. This side measures; the page's scripts draw.

mod directory;
mod facet;
mod links;
mod map;
mod opening;
mod packing;
mod profile;
mod styles;
mod view;

use std::collections::{BTreeMap, HashSet};
use std::io::{self, Write};
use std::path::Path;

use html_escape::encode_text;
use pcacd_core::message::Part;
use pcacd_core::{Front, Measure, Membership, Message, Partition, by_halving_strides, parallel};
use serde::Serialize;

use self::directory::Directory;
use self::facet::Facet;
use self::links::{Layer, Links};
use self::map::Map;
use self::styles::Contingency;
use self::view::View;
use super::portrait::Portrait;
use super::record::Record;
use crate::error::{file_name, printable};
use crate::read::groups::Groups;
use crate::read::network::Network;

/// The most nodes that are drawn one by one.
const DRAWN_NODES: usize = 2000;

/// How many communities of a large graph are listed: `ROWS` shared among all solutions, and
/// `STAGE_ROWS` for each that the page features.
const ROWS: usize = 16_000;
const STAGE_ROWS: usize = 1500;

/// The communities that a column of the alluvial diagram tells apart.
const ALLUVIAL_COMMUNITIES: usize = 40;

/// A node is marked as unsure below this confidence, in hundredths.
const UNSURE: u8 = 70;

const PAGE: &str = include_str!("page/page.html");
const STYLE: &str = include_str!("page/style.css");
const SCRIPTS: [&str; 20] = [
    include_str!("page/common.js"),
    include_str!("page/kinds.js"),
    include_str!("page/time.js"),
    include_str!("page/links.js"),
    include_str!("page/charts.js"),
    include_str!("page/alluvial.js"),
    include_str!("page/layout.js"),
    include_str!("page/network.js"),
    include_str!("page/nesting.js"),
    include_str!("page/table.js"),
    include_str!("page/islands.js"),
    include_str!("page/members.js"),
    include_str!("page/overlap.js"),
    include_str!("page/facets.js"),
    include_str!("page/values.js"),
    include_str!("page/search.js"),
    include_str!("page/map.js"),
    include_str!("page/pointer.js"),
    include_str!("page/downloads.js"),
    include_str!("page/main.js"),
];

/// What a report shows beside the record.
pub(super) struct Subject<'a> {
    pub(super) network: &'a Network,
    pub(super) front: &'a Front,
    pub(super) levels: &'a [Partition],
    pub(super) confidence: Option<&'a [f64]>,
    pub(super) further: &'a [Vec<Membership>],
    pub(super) known: Option<&'a Groups>,
    pub(super) raw_names: bool,
}

#[derive(Serialize)]
struct Data<'a, R, I> {
    /// Without the nodes' names and sides, or the notes' parts.
    #[serde(flatten)]
    record: Record<R, I>,
    folder: String,
    /// As text, since a script's numbers have only 53 bits.
    seed: String,
    /// What goes before a formula in CSV.
    guard: String,
    /// The solution of highest modularity, unless they are zones.
    highest: Option<usize>,
    /// In a signed network, the solution of least frustration.
    calmest: Option<usize>,
    /// By objective.
    maximised: [bool; 2],
    /// By solution, and then by level other than the chosen one.
    views: Vec<View<'a>>,
    /// By level, its place among the `views`.
    level_views: Vec<usize>,
    /// By node, for those that the page names.
    names: BTreeMap<u32, &'a str>,
    /// Those of them whose id is not what people are shown.
    ids: BTreeMap<u32, &'a str>,
    /// Those of them that are on the second of two sides.
    second_side: Vec<u32>,
    layers: Vec<Layer<'a>>,
    /// Of a graph that is drawn node by node.
    links: Option<Links>,
    /// Of such a graph without time, in hundredths.
    confidence: Option<Vec<u8>>,
    /// The confidence below which a node is unsure, and the number of nodes that ever are.
    unsure: Option<(u8, usize)>,
    /// The featured views, from coarse to fine: the levels, if there are several. In a small graph, `flows` has
    /// the nodes that the communities of each share with those of the next.
    stages: Vec<usize>,
    flows: Vec<Vec<Vec<u32>>>,
    facets: Vec<Facet<'a>>,
    /// The attributes that are no facets, for want of room.
    unshown: Vec<&'a str>,
    directory: Option<Directory>,
}

pub(super) fn write<R: Clone + Serialize, I: Clone + Serialize>(
    record: &Record<R, I>,
    subject: &Subject,
    folder: &Path,
    out: &mut dyn Write,
) -> io::Result<()> {
    let title =
        printable(&file_name(subject.network.path.file_name().unwrap_or_default().as_ref()));
    // With `<` escaped, no name can end the script element or open a comment in it.
    let data = serde_json::to_string(&data(record, subject, folder)?)?.replace('<', "\\u003c");

    let of_input =
        [subject.network.messages(), subject.known.map_or(&[], Groups::messages)].concat();
    let is_of_input = |note: &Message| of_input.contains(note) || note.kind() == "groups_reading";
    let (reading, warnings): (Vec<_>, _) = record.messages().into_iter().partition(is_of_input);
    let [answer, grounds] =
        record.zones_in_words().unwrap_or_else(|| [record.headline(), record.against_chance()]);
    for (index, part) in PAGE.split("@@").enumerate() {
        let text: String = match part {
            _ if index % 2 == 0 => part.into(),
            "title" => encode_text(&title).into(),
            "answer" => encode_text(&answer).into(),
            "explanation" => encode_text(&record.explanation).into(),
            "verdict" => encode_text(&record.verdict_in_words().unwrap_or_default()).into(),
            "grounds" => encode_text(&grounds).into(),
            "warnings" => warnings.iter().map(list_item).collect(),
            "reading" => reading.iter().map(list_item).collect(),
            "style" => STYLE.into(),
            "data" => data.clone(),
            _ => SCRIPTS.join("\n"),
        };
        out.write_all(text.as_bytes())?;
    }
    Ok(())
}

/// A note as HTML, with its options set as code.
fn list_item(note: &Message) -> String {
    let html = |part: &Part| match part {
        Part::Words(text) | Part::Fact { value: text, .. } => encode_text(text).into_owned(),
        Part::Option { name, value } => {
            format!(
                "<code>{}</code>",
                encode_text(&Message::option(name, value.clone()).to_string())
            )
        }
    };
    format!("<li>{}</li>", String::from_iter(note.parts().iter().map(html)))
}

fn data<'a, R: Clone + Serialize, I: Clone>(
    record: &Record<R, I>,
    subject: &Subject<'a>,
    folder: &Path,
) -> io::Result<Data<'a, R, I>> {
    let Subject { network, front, levels, further, raw_names, .. } = *subject;
    let graph = network.graph();
    let mut partitions =
        Vec::from_iter(front.solutions().iter().map(|solution| &solution.partition));
    let level_views =
        Vec::from_iter(levels.iter().zip(&record.levels).map(|(partition, entry)| {
            entry.solution.unwrap_or_else(|| {
                partitions.push(partition);
                partitions.len() - 1
            })
        }));
    let is_small = network.names.len() <= DRAWN_NODES;
    // Labels for each slice would swell the page, so in time they are packed like a large graph's.
    let is_packed = !is_small || graph.kind().time;
    let highest = record.zones.is_none().then(|| front.highest_modularity());
    let calmest = record.least_frustration();
    let mut notable = vec![record.chosen];
    notable.extend(record.scales.iter().map(|scale| scale.solution).chain(calmest));
    let is_nested = !is_small && !graph.kind().time;
    let stages = if levels.len() > 1 { level_views.clone() } else { stages(&notable, highest) };
    notable.splice(1..1, level_views.iter().copied());
    notable.extend(highest);
    let mut seen = HashSet::new();
    let mut order = Vec::from_iter(
        notable.iter().copied().chain(by_halving_strides(0..partitions.len(), record.chosen)),
    );
    order.retain(|&id| seen.insert(id));
    // The chosen solution and the levels come first.
    let featured = levels.len().max(1);

    let hundredths =
        |shares: &[f64]| Vec::from_iter(shares.iter().map(|share| (100.0 * share) as u8));
    let (layers, confidence) = (
        Layer::largest(network),
        subject.confidence.filter(|_| record.zones.is_none()).map(hundredths),
    );
    let rows = |id: usize| match (is_packed, notable.contains(&id)) {
        (false, _) => usize::MAX,
        (_, true) => STAGE_ROWS,
        _ => ROWS / partitions.len() + 1,
    };
    let listed =
        Vec::from_iter((0..).zip(&partitions).map(|(id, own)| own.communities().min(rows(id))));
    let directory = || match is_packed {
        true => Directory::new(network, &partitions, further, &notable, confidence.as_deref()),
        false => Ok(None),
    };
    let (portraits, directory) =
        parallel::join(graph.edges(), || Portrait::all(graph, &partitions, &listed), directory);
    let directory = directory?;
    let view = |(id, portrait): (usize, Portrait)| {
        let mut view = View::new(partitions[id], portrait, is_packed);
        view.inside = links::inside(network, &layers, partitions[id].labels());
        if let Some(&[_, finer]) = level_views.windows(2).find(|pair| pair[0] == id && is_nested) {
            view.nest(partitions[id], partitions[finer], 2 * rows(id));
        }
        view
    };
    let mut views = parallel::map(portraits.into_iter().enumerate(), view);
    for ((view, partition), further) in views.iter_mut().zip(&partitions).zip(further) {
        view.share(partition, further)?;
    }
    let (mut facets, unshown) = Facet::all(network, subject.known);
    let profiles = profile::profiles(network, &facets, &partitions, (&order, featured))?;
    views.iter_mut().zip(profiles).for_each(|(view, profile)| view.profile = profile);
    let mapped =
        order.iter().take(if is_small { 0 } else { featured + map::WORK / graph.edges().max(1) });
    for (id, map) in parallel::map(mapped, |&id| (id, Map::new(graph, partitions[id]))) {
        views[id].map = Some(map);
    }
    styles::assign(
        &mut views,
        &partitions,
        record.chosen,
        [&Vec::from_iter(0..front.solutions().len()), &level_views],
    );

    let is_unsure = |own: &&[u8]| own.iter().any(|&share| share < UNSURE);
    // The drawing needs the labels of the chosen solution, which are the first to go into a directory.
    let is_drawn = is_small && (!is_packed || directory.is_some());
    let leaders = views.iter().flat_map(|view| view.portrait.leaders.iter().flatten().copied());
    let named = (0..if is_drawn { network.names.len() as u32 } else { 0 }).chain(leaders);
    let names: BTreeMap<_, _> = named.map(|node| (node, network.shown(node as usize))).collect();
    let ids = names.keys().map(|&node| (node, network.names.get(node as usize)));
    let ids = ids.filter(|(node, id)| names[node] != *id).collect();
    let is_second = |&node: &u32| record.sides.get(node as usize) == Some(&2);
    let flow = |pair: &[usize]| {
        Contingency::new(partitions[pair[0]], partitions[pair[1]], ALLUVIAL_COMMUNITIES).rows()
    };
    facets.iter_mut().filter(|_| is_drawn).try_for_each(Facet::pack)?;
    Ok(Data {
        record: Record {
            nodes: Default::default(),
            sides: Vec::new(),
            notes: Vec::new(),
            tie_hashes: String::new(),
            ..record.clone()
        },
        folder: printable(&folder.to_string_lossy()),
        seed: serde_json::to_value(&record.run)?
            .get("seed")
            .map(ToString::to_string)
            .unwrap_or_default(),
        guard: if raw_names { String::new() } else { network.names.guard() },
        highest,
        calmest,
        maximised: front.objectives().map(Measure::is_maximised),
        second_side: names.keys().copied().filter(is_second).collect(),
        names,
        ids,
        views,
        level_views,
        layers,
        links: is_drawn.then(|| Links::new(graph)),
        unsure: confidence
            .as_ref()
            .map(|all| (UNSURE, all.chunks(graph.slices()).filter(is_unsure).count())),
        flows: stages.windows(2).filter(|_| is_small).map(flow).collect(),
        stages,
        facets,
        unshown,
        directory,
        confidence: confidence.filter(|_| !is_packed),
    })
}

/// The `notable` solutions in order, and the one of highest modularity if they are only one.
fn stages(notable: &[usize], highest: Option<usize>) -> Vec<usize> {
    let mut stages = notable.to_vec();
    stages.extend(highest.filter(|_| notable.iter().all(|&id| id == notable[0])));
    stages.sort_unstable();
    stages.dedup();
    stages
}
