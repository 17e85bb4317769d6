//! `pcacd export`: one solution of a result folder, for another program.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use crate::{Answer, ExportOptions, Exported};
use clap::Args;
use pcacd_io::{counted, printable};

use super::console;
use super::flags::flags;

const EXAMPLES: &str = "\
Examples:
  pcacd export friends.pcacd --to friends.gexf                  the chosen solution, for Gephi
  pcacd export friends.pcacd --communities 5 --to groups.csv    the one nearest to 5 communities";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct ExportArgs {
    /// A folder that `pcacd solve` wrote
    result_dir: PathBuf,
    /// The file to write: .csv, .clu, or with the graph .graphml, .gexf, .gml or .net
    #[arg(long, value_name = "FILE")]
    to: PathBuf,
    #[command(flatten)]
    flags: Flags,
}

flags! {
    Flags for ExportOptions {
        /// The solution's id [default: the chosen one]
        #[arg(long, value_name = "ID")]
        solution: Option<usize>,
        /// The solution with K communities, or the nearest count
        #[arg(long, value_name = "K", conflicts_with = "solution")]
        communities: Option<NonZeroUsize>,
        /// A nested level, from 1 for the coarsest
        #[arg(long, value_name = "N")]
        level: Option<NonZeroUsize>,
        /// The graph that was solved, if it has moved; - is standard input
        #[arg(long, value_name = "FILE")]
        graph: Option<PathBuf>,
        /// Give a .csv the label, confidence, every level and the attributes too
        #[arg(long)]
        wide: bool,
        /// Replace the file even if it is not an earlier export
        #[arg(long)]
        force: bool,
        /// In CSV, do not guard names that a spreadsheet would run as formulas
        #[arg(long)]
        raw_names: bool,
    }
}

pub(super) fn run(args: ExportArgs) -> anyhow::Result<()> {
    let answer = Answer::load(&args.result_dir)?;
    let options = args.flags.options();
    let Exported { solution: id, notes, .. } = answer.export(&args.to, &options)?;
    notes.iter().for_each(console::note);
    let (record, file) = (answer.record(), printable(&args.to.to_string_lossy()));
    let (what, modularity) = match options.level.map(|number| &record.levels[number.get() - 1]) {
        Some(own) => (
            format!("level {}: {}", own.level, counted(own.communities, "community")),
            own.modularity,
        ),
        None => {
            let shared = record.solutions[id]
                .shared_nodes
                .map(|nodes| format!(", {}", counted(nodes, "shared node")));
            (
                format!("solution {id}: {}{}", record.count(id), shared.unwrap_or_default()),
                record.solutions[id].modularity,
            )
        }
    };
    console::answer(|out| writeln!(out, "{file} has {what}, modularity {modularity:.4}"))
}
