//! `pcacd export`: one solution of a result folder, for another program.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::Args;
use pcacd_io::{ExportFormat, Format, Network, SavedResult, counted, printable};

use crate::cli::input::{Input, Reading};
use crate::cli::{Usage, choice, console};

const EXAMPLES: &str = "\
Examples:
  pcacd export friends.pcacd --to friends.gexf                  the chosen solution, for Gephi
  pcacd export friends.pcacd --communities 5 --to groups.csv    the one nearest to 5 communities";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct ExportArgs {
    /// A folder that `pcacd solve` wrote
    result_dir: PathBuf,
    /// The file to write: .csv, .clu, or with the graph .graphml, .gexf, .gml or .net
    #[arg(long, value_name = "FILE")]
    to: PathBuf,
    /// The solution's id [default: the chosen one]
    #[arg(long, value_name = "ID")]
    solution: Option<usize>,
    /// The solution with K communities, or the nearest count
    #[arg(long, value_name = "K", conflicts_with = "solution")]
    communities: Option<NonZeroUsize>,
    /// The graph that was solved, if it has moved; - is standard input
    #[arg(long, value_name = "FILE")]
    graph: Option<PathBuf>,
    /// Replace the file even if it is not an earlier export
    #[arg(long)]
    force: bool,
    /// In CSV, do not guard names that a spreadsheet would run as formulas
    #[arg(long)]
    raw_names: bool,
}

pub(crate) fn run(args: &ExportArgs) -> anyhow::Result<()> {
    let format = ExportFormat::of(&args.to).ok_or_else(|| {
        Usage(format!(
            "--to {}: end the name with .csv, .clu, .graphml, .gexf, .gml or .net",
            args.to.display()
        ))
    })?;
    let result = SavedResult::open(&args.result_dir)?;
    let solutions: Vec<_> = result.solutions().collect();
    let id = match args.communities {
        Some(wanted) => choice::nearest(&solutions, wanted.get()),
        None => args.solution.unwrap_or(result.chosen()),
    };
    let (communities, modularity) = solutions.get(id).ok_or_else(|| {
        Usage(format!(
            "there is no solution {id}; give --solution from 0 to {}",
            solutions.len().saturating_sub(1)
        ))
    })?;
    let is_needed = format.needs_graph(&result) || args.graph.is_some();
    let network = is_needed.then(|| find_graph(args, &result)).transpose()?;
    pcacd_io::export(&result, id, network.as_ref(), &args.to, args.raw_names, args.force)?;
    let communities = counted(*communities, "community");
    let file = printable(&args.to.to_string_lossy());
    console::answer(|out| {
        writeln!(out, "{file} has solution {id}: {communities}, modularity {modularity:.4}")
    })
}

/// Reads the graph as it was read for the search, from the first place that has it unchanged.
fn find_graph(args: &ExportArgs, result: &SavedResult) -> anyhow::Result<Network> {
    let record = &result.run()["input"];
    let path = |key: &str| record[key].as_str().filter(|&path| path != "-").map(PathBuf::from);
    let beside =
        path("path").and_then(|path| Some(args.result_dir.join("..").join(path.file_name()?)));
    let mut places: Vec<_> = [path("absolute_path"), path("path"), beside]
        .into_iter()
        .flatten()
        .filter(|path| path.is_file())
        .collect();
    if let Some(given) = &args.graph {
        places = vec![given.clone()];
    }
    let mut failure = None;
    for graph in places {
        let format = Format::ALL
            .iter()
            .copied()
            .find(|format| record["format_given"] == true && record["format"] == format.name());
        let reading: Reading = serde_json::from_value(record.clone()).unwrap_or_default();
        let read = |input: &Input| {
            input.read_quietly(&[]).and_then(|network| result.check(&network).map(|()| network))
        };
        let recorded = Input { graph, format, reading };
        // It may have been saved in another form since, to which the options do not apply.
        let plain =
            Input { graph: recorded.graph.clone(), format: None, reading: Reading::default() };
        match read(&recorded).or_else(|error| {
            if plain.graph.is_file() { read(&plain).or(Err(error)) } else { Err(error) }
        }) {
            Ok(network) => return Ok(network),
            Err(error) => failure = failure.or(Some(error)),
        }
    }
    let was = path("path")
        .as_deref()
        .map_or("standard input".into(), |path: &Path| path.display().to_string());
    Err(failure.map_or_else(
        || {
            anyhow::anyhow!(
                "the graph was read from {was}, and is not there now; name it with --graph"
            )
        },
        Into::into,
    ))
}
