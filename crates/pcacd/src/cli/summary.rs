//! The table of notable solutions on standard output.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::Path;

use pcacd_core::Measure;
use pcacd_io::{RunResult, counted, printable};

use crate::cli::choice::HIGHEST_MODULARITY;

/// `reason` is why the chosen solution was chosen.
pub(crate) fn write(
    out: &mut dyn Write,
    result: &RunResult,
    reason: &str,
    folder: &Path,
) -> io::Result<()> {
    let (graph, front) = (result.network.graph(), result.front);
    writeln!(
        out,
        "{} nodes, {} edges, {} on the front, found in {:.2} s\n",
        graph.nodes(),
        graph.edges(),
        counted(front.solutions().len(), "solution"),
        result.solve_seconds,
    )?;
    let nmi = if result.nmi.is_empty() { "" } else { "    nmi" };
    // A search with objectives of its own shows them too.
    let is_shown =
        |measure| matches!(measure, Measure::Modularity | Measure::Intra | Measure::Inter);
    let own =
        || front.objectives().into_iter().enumerate().filter(|(_, measure)| !is_shown(*measure));
    let headings: String = own().map(|(_, measure)| format!("  {}", measure.name())).collect();
    writeln!(out, "   id  communities  modularity{headings}{nmi}  resolution")?;
    for (id, row) in rows(result, reason) {
        let solution = &front.solutions()[id];
        let value = |(index, measure): (usize, Measure)| {
            format!("  {:>1$}", three_digits(solution.values[index]), measure.name().len())
        };
        let values: String = own().map(value).collect();
        let line = format!(
            "{} {id:>3}  {:>11}  {:>10.4}{values}{}  {:<18}  {}",
            if id == result.chosen { '*' } else { ' ' },
            solution.partition.communities(),
            solution.objectives.modularity(),
            result.nmi.get(id).map(|nmi| format!("  {nmi:.3}")).unwrap_or_default(),
            interval(row.scale.or(front.resolutions(id))),
            row.remarks.join(", "),
        );
        writeln!(out, "{line}")?;
    }
    if !result.clear_communities {
        writeln!(
            out,
            "\nThis network shows no clear communities: no solution stands out from chance."
        )?;
    }
    let folder = printable(&folder.to_string_lossy());
    let report = if result.report { "report.html, " } else { "" };
    writeln!(
        out,
        "\nResults are in {folder}: {report}communities.csv (the chosen solution), partitions.csv, result.json"
    )
}

#[derive(Default)]
struct Row {
    remarks: Vec<String>,
    /// The range of the solution and its near-copies.
    scale: Option<(f64, f64)>,
}

fn rows(result: &RunResult, reason: &str) -> BTreeMap<usize, Row> {
    let mut rows: BTreeMap<usize, Row> = BTreeMap::new();
    rows.entry(result.chosen).or_default().remarks.push(format!("chosen: {reason}"));
    let highest = &mut rows.entry(result.front.highest_modularity()).or_default().remarks;
    if highest.is_empty() || reason != HIGHEST_MODULARITY {
        highest.push(HIGHEST_MODULARITY.into());
    }
    for scale in result.front.scales() {
        let row = rows.entry(scale.solution).or_default();
        row.remarks.push("robust scale".into());
        row.scale = Some(scale.resolutions);
    }
    rows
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
        _ if value < 0.0 => format!("-{}", three_digits(-value)),
        1e-4..1e6 => format!("{value:.*}", (2.0 - value.log10().floor()).max(0.0) as usize),
        _ => format!("{value:.1e}"),
    }
}
