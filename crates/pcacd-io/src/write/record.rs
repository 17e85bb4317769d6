//! `result.json`.

use std::io::{self, Write};

use pcacd_core::Scale;
use serde::{Serialize, Serializer};
use serde_json::{Map, Value, json};

use super::RunResult;
use crate::Network;

pub(super) const FORMAT_VERSION: u32 = 1;

#[derive(Serialize)]
pub(crate) struct Facts<'a> {
    format_version: u32,
    graph: Value,
    run: &'a Map<String, Value>,
    seconds: Value,
    islands: &'a [Value],
    chosen: usize,
    clear_communities: bool,
    scales: Vec<Value>,
    convergence: &'a [(u64, f64)],
    solutions: Vec<Entry>,
}

#[derive(Serialize)]
struct Document<'a> {
    #[serde(flatten)]
    facts: Facts<'a>,
    /// Last, because it is long and the least interesting to a person.
    #[serde(serialize_with = "names")]
    nodes: &'a Network,
}

#[derive(Serialize)]
struct Entry {
    id: usize,
    communities: usize,
    intra: f64,
    inter: f64,
    modularity: f64,
    objectives: [f64; 2],
    resolution: Option<(f64, Option<f64>)>,
    island: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    nmi: Option<f64>,
}

fn names<S: Serializer>(network: &&Network, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(network.names())
}

fn scale(scale: &Scale) -> Value {
    json!({"solution": scale.solution, "resolution": scale.resolutions})
}

fn entry(result: &RunResult, id: usize) -> Entry {
    let solution = &result.front.solutions()[id];
    let objectives = solution.objectives;
    Entry {
        id,
        communities: solution.partition.communities(),
        intra: objectives.intra,
        inter: objectives.inter,
        modularity: objectives.modularity(),
        objectives: solution.values,
        resolution: result.front.resolutions(id).map(|(lo, hi)| (lo, hi.is_finite().then_some(hi))),
        island: solution.island,
        nmi: result.nmi.get(id).copied(),
    }
}

/// All but the nodes' names.
pub(crate) fn facts<'a>(result: &'a RunResult) -> Facts<'a> {
    let graph = result.network.graph();
    Facts {
        format_version: FORMAT_VERSION,
        graph: json!({
            "nodes": graph.nodes(),
            "edges": graph.edges(),
            "self_loops": graph.self_loops(),
            "total_weight": graph.total_weight(),
            "fingerprint": format!("{:016x}", graph.fingerprint()),
        }),
        run: &result.run,
        seconds: json!({"read": result.read_seconds, "solve": result.solve_seconds, "critical_path": result.critical_path_seconds}),
        islands: &result.islands,
        chosen: result.chosen,
        clear_communities: result.clear_communities,
        scales: result.front.scales().iter().map(scale).collect(),
        solutions: (0..result.front.solutions().len()).map(|id| entry(result, id)).collect(),
        convergence: &result.convergence,
    }
}

pub(super) fn write(result: &RunResult, out: &mut dyn Write) -> io::Result<()> {
    let document = Document { facts: facts(result), nodes: result.network };
    serde_json::to_writer_pretty(&mut *out, &document)?;
    writeln!(out)
}
