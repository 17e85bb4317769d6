//! The table of notable solutions on standard output.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::Path;

use pcacd::{Answer, Measure};
use pcacd_io::{counted, printable};

const HIGHEST_MODULARITY: &str = "highest modularity";

pub(super) fn write(
    out: &mut dyn Write,
    answer: &Answer,
    has_report: bool,
    folder: &Path,
) -> io::Result<()> {
    let (record, front) = (answer.record(), answer.front());
    writeln!(
        out,
        "{} nodes, {} edges, {} on the front, found in {:.2} s\n",
        record.graph.nodes,
        record.graph.edges,
        counted(front.solutions().len(), "solution"),
        record.seconds.solve,
    )?;
    let nmi = if record.solutions[0].nmi.is_none() { "" } else { "    nmi" };
    // A search with objectives of its own shows them too.
    let is_shown =
        |measure| matches!(measure, Measure::Modularity | Measure::Intra | Measure::Inter);
    let own =
        || front.objectives().into_iter().enumerate().filter(|(_, measure)| !is_shown(*measure));
    let headings: String = own().map(|(_, measure)| format!("  {}", measure.name())).collect();
    writeln!(out, "   id  communities  modularity{headings}{nmi}  resolution")?;
    for (id, row) in rows(answer) {
        let solution = &front.solutions()[id];
        let value = |(index, measure): (usize, Measure)| {
            format!("  {:>1$}", three_digits(solution.values[index]), measure.name().len())
        };
        let values: String = own().map(value).collect();
        let line = format!(
            "{} {id:>3}  {:>11}  {:>10.4}{values}{}  {:<18}  {}",
            if id == record.chosen { '*' } else { ' ' },
            solution.partition.communities(),
            solution.objectives.modularity(),
            record.solutions[id].nmi.map(|nmi| format!("  {nmi:.3}")).unwrap_or_default(),
            interval(row.scale.or(front.resolutions(id))),
            row.remarks.join(", "),
        );
        writeln!(out, "{line}")?;
    }
    if !record.clear_communities {
        writeln!(
            out,
            "\nThis network shows no clear communities: no solution stands out from chance."
        )?;
    }
    let folder = printable(&folder.to_string_lossy());
    let report = if has_report { "report.html, " } else { "" };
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

fn rows(answer: &Answer) -> BTreeMap<usize, Row> {
    let (record, reason) = (answer.record(), &answer.record().reason);
    let mut rows: BTreeMap<usize, Row> = BTreeMap::new();
    rows.entry(record.chosen).or_default().remarks.push(format!("chosen: {reason}"));
    let highest = &mut rows.entry(answer.front().highest_modularity()).or_default().remarks;
    if highest.is_empty() || reason != HIGHEST_MODULARITY {
        highest.push(HIGHEST_MODULARITY.into());
    }
    for scale in &record.scales {
        let row = rows.entry(scale.solution).or_default();
        row.remarks.push("robust scale".into());
        row.scale = Some(scale.resolution);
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
