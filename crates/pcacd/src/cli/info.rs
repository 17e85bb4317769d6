//! `pcacd info`.

use pcacd_core::Partition;
use serde_json::json;

use crate::cli::args::InfoArgs;
use crate::cli::console;

pub(crate) fn run(args: &InfoArgs) -> anyhow::Result<()> {
    let network = args.input.read(&[])?;
    let graph = network.graph();
    let components = Partition::components(graph);
    let facts = json!({
        "format": network.format().name(),
        "nodes": graph.nodes(),
        "edges": graph.edges(),
        "self_loops": graph.self_loops(),
        "weights": network.weights().is_some(),
        "weight_source": network.weights(),
        "total_weight": graph.total_weight(),
        "components": components.communities(),
        "largest_component": components.sizes()[0],
        "fingerprint": format!("{:016x}", graph.fingerprint()),
    });
    console::facts(&facts, args.json)
}
