//! `pcacd score`: every measure of anyone's partition or cover.

use std::path::PathBuf;

use crate::{Error, ScoreOptions};
use clap::Args;

use super::console;
use super::flags::flags;
use super::input::Input;

const EXAMPLES: &str = "\
Examples:
  pcacd score friends.csv groups.csv --truth classes.csv      with NMI, AMI and ARI
  pcacd score friends.csv friends.pcacd/partitions.csv --column s3
  pcacd score friends.csv friends.pcacd --truth circles.txt   either may overlap
  pcacd score friends.gexf attribute:community --json         a partition inside the graph's file";

#[derive(Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub(super) struct ScoreArgs {
    #[command(flatten)]
    input: Input,
    /// A table of nodes and communities, the members of one a line, a .clu or .tree, a result folder, or attribute:NAME
    #[arg(help_heading = None)]
    partition: PathBuf,
    /// The column of the communities by name or number, or NODES,COMMUNITIES
    #[arg(long, value_name = "NAME", help_heading = None)]
    column: Option<String>,
    #[command(flatten)]
    flags: Flags,
    /// Print JSON
    #[arg(long, help_heading = None)]
    json: bool,
    /// Known groups to compare with: a table of nodes and groups, or attribute:NAME
    #[arg(long, value_name = "FILE", help_heading = "Known groups")]
    truth: Option<PathBuf>,
    /// The column of the known groups by name or number, or NODES,GROUPS
    #[arg(long, value_name = "NAME", requires = "truth", help_heading = "Known groups")]
    truth_column: Option<String>,
}

flags! {
    Flags for ScoreOptions {
        /// The resolution of the modularity; larger is finer
        #[arg(long, value_name = "X", default_value_t = 1.0, help_heading = None)]
        resolution: f64,
        /// The exponent of the community score and the community fitness
        #[arg(long, value_name = "X", default_value_t = 1.0, help_heading = None)]
        alpha: f64,
    }
}

pub(super) fn run(args: ScoreArgs) -> anyhow::Result<()> {
    let network = args.input.read([&args.partition].into_iter().chain(&args.truth))?;
    let (groups, truth) = ((&*args.partition, args.column), args.truth.as_deref());
    let truth = truth.map(|source| (source, args.truth_column));
    let score = crate::score_sources(&network, groups, truth, &args.flags.options(), console::note)
        .map_err(Error::from)?;
    console::facts(&score, args.json)
}
