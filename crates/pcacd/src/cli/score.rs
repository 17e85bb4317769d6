//! `pcacd score`: every measure of anyone's partition.

use std::path::PathBuf;

use clap::Args;
use pcacd_core::{Census, Measure};
use serde_json::json;

use crate::cli::input::{Input, TruthArgs};
use crate::cli::{Usage, console};

const EXAMPLES: &str = "\
Examples:
  pcacd score friends.csv groups.csv --truth classes.csv      with NMI, AMI and ARI
  pcacd score friends.csv friends.pcacd/partitions.csv --column s3
  pcacd score friends.gexf attribute:community --json         a partition inside the graph's file";

#[derive(Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub(crate) struct ScoreArgs {
    #[command(flatten)]
    input: Input,
    /// A table of nodes and communities, one community a line in the nodes' order, or attribute:NAME
    #[arg(help_heading = None)]
    partition: PathBuf,
    /// The column of the communities, by name or number
    #[arg(long, value_name = "NAME", help_heading = None)]
    column: Option<String>,
    /// The resolution of the modularity; larger is finer
    #[arg(long, value_name = "X", default_value_t = 1.0, value_parser = not_negative, help_heading = None)]
    resolution: f64,
    /// The exponent of the community score and the community fitness
    #[arg(long, value_name = "X", default_value_t = 1.0, value_parser = not_negative, help_heading = None)]
    alpha: f64,
    /// Print JSON
    #[arg(long, help_heading = None)]
    json: bool,
    #[command(flatten)]
    truth: TruthArgs,
}

fn not_negative(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|value: &f64| value.is_finite() && *value >= 0.0)
        .ok_or("give a number, 0 or more")
}

pub(crate) fn run(args: &ScoreArgs) -> anyhow::Result<()> {
    let sources: Vec<_> = [&args.partition].into_iter().chain(&args.truth.source).collect();
    if sources.iter().chain([&&args.input.graph]).filter(|path| path.as_os_str() == "-").count() > 1
    {
        return Err(
            Usage("only one file can come from standard input; name the others".into()).into()
        );
    }
    let network = args.input.read(&sources)?;
    let groups = args.input.groups(&network, &args.partition, &args.column, "--column")?;
    let (graph, partition) = (network.graph(), groups.partition());
    if groups.missing() > 0 {
        console::note("each node without a group was scored as a community of its own");
    }
    let census = Census::new(graph, &partition).with_alpha(args.alpha);
    let mut facts = json!({"nodes": graph.nodes(), "communities": partition.communities(), "resolution": args.resolution});
    for &measure in Measure::ALL {
        facts[measure.name()] = match measure {
            Measure::Modularity => json!(census.objectives().quality(args.resolution)),
            Measure::DisconnectedCommunities => json!(census.value(measure) as u64),
            _ => json!(census.value(measure)),
        };
    }
    if let Some(truth) = args.input.truth(&network, &args.truth)? {
        let agreement = truth.agreement(&partition);
        for (name, value) in
            [("nmi", agreement.nmi()), ("ami", agreement.ami()), ("ari", agreement.ari())]
        {
            facts[name] = json!(value);
        }
    }
    console::facts(&facts, args.json)
}
