//! `report.html`: one page that works offline. This side measures; the page's scripts draw.

mod directory;
mod styles;
mod view;

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::Path;

use html_escape::encode_text;
use pcacd_core::{Front, Partition};
use serde::Serialize;

use self::directory::Directory;
use self::styles::Overlap;
use self::view::View;
use super::record::Record;
use crate::error::{counted, file_name};
use crate::{Network, printable};

/// Up to so many nodes are drawn one by one, with up to so many of their edges.
const DRAWN_NODES: usize = 2000;
const DRAWN_EDGES: usize = 30_000;

/// The communities that a column of the alluvial diagram tells apart.
const STREAMS: usize = 40;

const PAGE: &str = include_str!("page/page.html");
const STYLE: &str = include_str!("page/style.css");
const SCRIPTS: [&str; 7] = [
    include_str!("page/common.js"),
    include_str!("page/charts.js"),
    include_str!("page/alluvial.js"),
    include_str!("page/layout.js"),
    include_str!("page/network.js"),
    include_str!("page/table.js"),
    include_str!("page/main.js"),
];

#[derive(Serialize)]
struct Data<'a, R, I> {
    /// Without the nodes' names.
    #[serde(flatten)]
    record: Record<R, I>,
    folder: String,
    /// As text, since a script's numbers have only 53 bits.
    seed: String,
    highest: usize,
    /// By objective.
    maximised: [bool; 2],
    /// By solution.
    views: Vec<View<'a>>,
    /// By node, for those that the page names.
    names: BTreeMap<u32, &'a str>,
    /// Of a graph that is drawn node by node.
    edges: Option<Vec<[u32; 2]>>,
    /// The solutions of the alluvial diagram, coarse to fine, and what flows from each to the next.
    stages: Vec<usize>,
    flows: Vec<Vec<Vec<u32>>>,
    directory: Option<Directory>,
}

pub(super) fn write<R: Clone + Serialize, I: Clone + Serialize>(
    record: &Record<R, I>,
    network: &Network,
    front: &Front,
    folder: &Path,
    out: &mut dyn Write,
) -> io::Result<()> {
    let chosen = &front.solutions()[record.chosen];
    let title = printable(&file_name(network.path.file_name().unwrap_or_default().as_ref()));
    let communities = counted(chosen.partition.communities(), "community");
    let modularity = chosen.objectives.modularity();
    let answer =
        format!("This network divides into {communities}, with a modularity of {modularity:.3}.");
    let caveat = if record.clear_communities {
        ""
    } else {
        " Take it with care: no division of this network stands out clearly from chance."
    };
    // With `<` escaped, no name can end the script element or open a comment in it.
    let data =
        serde_json::to_string(&data(record, network, front, folder)?)?.replace('<', "\\u003c");
    for (index, part) in PAGE.split("@@").enumerate() {
        let text = match part {
            _ if index % 2 == 0 => part.into(),
            "title" => encode_text(&title),
            "answer" => encode_text(&answer),
            "explanation" => encode_text(&record.explanation) + caveat,
            "style" => STYLE.into(),
            "data" => data.as_str().into(),
            _ => SCRIPTS.join("\n").into(),
        };
        out.write_all(text.as_bytes())?;
    }
    Ok(())
}

fn data<'a, R: Clone + Serialize, I: Clone>(
    record: &Record<R, I>,
    network: &'a Network,
    front: &'a Front,
    folder: &Path,
) -> io::Result<Data<'a, R, I>> {
    let graph = network.graph();
    let partitions: Vec<&Partition> =
        front.solutions().iter().map(|solution| &solution.partition).collect();
    let is_drawn = graph.nodes() <= DRAWN_NODES;
    let (mut edges, mut weights) = (Vec::new(), Vec::new());
    graph.for_each_edge(|ends, weight| {
        edges.push(ends);
        weights.push((weight / graph.total_weight()) as f32);
    });
    let view = |partition: &&'a Partition| {
        View::new(
            graph,
            partition,
            (!is_drawn).then_some((&edges[..], &weights[..])),
            partitions.len(),
        )
    };
    let mut views: Vec<_> = partitions.iter().map(view).collect();
    styles::assign(&mut views, &partitions, record.chosen);

    let leaders = views.iter().flat_map(|view| view.leaders.iter().flatten().copied());
    let named = (0..if is_drawn { graph.nodes() as u32 } else { 0 }).chain(leaders);
    let names = named.map(|node| (node, network.names.get(node as usize))).collect();

    let highest = front.highest_modularity();
    let mut notable = vec![record.chosen];
    notable.extend(record.scales.iter().map(|scale| scale.solution));
    let mut stages = notable.clone();
    notable.push(highest);
    stages.extend((stages.iter().all(|&id| id == record.chosen)).then_some(highest));
    stages.sort_unstable();
    stages.dedup();
    let flow =
        |pair: &[usize]| Overlap::new(partitions[pair[0]], partitions[pair[1]], STREAMS).rows();
    Ok(Data {
        record: Record { nodes: Default::default(), ..record.clone() },
        folder: printable(&folder.to_string_lossy()),
        seed: serde_json::to_value(&record.run)?
            .get("seed")
            .map(ToString::to_string)
            .unwrap_or_default(),
        highest,
        maximised: front.objectives().map(pcacd_core::Measure::is_maximised),
        views,
        names,
        edges: is_drawn
            .then(|| edges.iter().copied().step_by(edges.len() / DRAWN_EDGES + 1).collect()),
        flows: stages.windows(2).map(flow).collect(),
        stages,
        directory: if is_drawn { None } else { Directory::new(network, &partitions, &notable)? },
    })
}
