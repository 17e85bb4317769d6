//! The table of notable solutions on standard output.

use std::io::{self, Write};
use std::path::Path;

use pcacd_io::{RunResult, printable};

/// The solutions shown beside the chosen one.
const OTHERS: usize = 4;

pub(crate) fn write(out: &mut dyn Write, result: &RunResult, folder: &Path) -> io::Result<()> {
    let (graph, front) = (result.network.graph(), result.front);
    writeln!(
        out,
        "{} nodes, {} edges: {} solutions in {:.2} s\n",
        graph.nodes(),
        graph.edges(),
        front.solutions().len(),
        result.solve_seconds,
    )?;
    let width =
        |id| front.resolutions(id).map(|(lo, hi)| hi / lo).filter(|ratio| ratio.is_finite());
    let mut shown: Vec<_> = (0..front.solutions().len())
        .filter(|&id| id != result.chosen && width(id).is_some())
        .collect();
    shown.sort_by(|&a, &b| width(b).unwrap_or(0.0).total_cmp(&width(a).unwrap_or(0.0)));
    shown.truncate(OTHERS);
    shown.push(result.chosen);
    shown.sort_unstable();

    let nmi = if result.nmi.is_empty() { "" } else { "    nmi" };
    writeln!(out, "   id  communities  modularity{nmi}  resolution")?;
    for id in shown {
        let solution = &front.solutions()[id];
        let (mark, why) =
            if id == result.chosen { ('*', "chosen: highest modularity") } else { (' ', "") };
        let row = format!(
            "{mark} {id:>3}  {:>11}  {:>10.4}{}  {:<16}  {why}",
            solution.partition.communities(),
            solution.objectives.modularity(),
            result.nmi.get(id).map(|nmi| format!("  {nmi:.3}")).unwrap_or_default(),
            interval(front.resolutions(id)),
        );
        writeln!(out, "{}", row.trim_end())?;
    }
    let folder = printable(&folder.to_string_lossy());
    writeln!(
        out,
        "\nResults are in {folder}: communities.csv (the chosen solution), partitions.csv, result.json"
    )
}

fn interval(resolutions: Option<(f64, f64)>) -> String {
    match resolutions {
        None => "-".into(),
        Some((lo, hi)) if hi.is_infinite() => format!("from {}", three_digits(lo)),
        Some((lo, hi)) => format!("{} to {}", three_digits(lo), three_digits(hi)),
    }
}

fn three_digits(value: f64) -> String {
    match value {
        0.0 => "0".into(),
        1e-4..1e6 => format!("{value:.*}", (2.0 - value.log10().floor()).max(0.0) as usize),
        _ => format!("{value:.1e}"),
    }
}
