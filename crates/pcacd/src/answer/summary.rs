//! The verdict, and the table of notable solutions.

use std::collections::BTreeMap;
use std::fmt;

use pcacd_core::{Front, Measure};
use pcacd_io::{GraphRecord, counted};

use super::choice::HIGHEST_MODULARITY;
use super::run::{Record, Run};

pub(super) fn write(out: &mut fmt::Formatter, front: &Front, record: &Record) -> fmt::Result {
    let components = record.graph.components.filter(|&count| count > 1);
    writeln!(
        out,
        "{}, {}{}{}; {} on the front, found in {:.2} s{}\n",
        counted(record.graph.nodes, "node"),
        counted(record.graph.edges, "edge"),
        kind(&record.graph),
        components.map(|count| format!(", {count} components")).unwrap_or_default(),
        counted(front.solutions().len(), "solution"),
        record.seconds.solve + record.seconds.checks.unwrap_or(0.0),
        means(&record.run).unwrap_or_default(),
    )?;
    if let Some(zones) = &record.zones {
        return super::zones::write(out, front, record, zones);
    }
    if let Some(verdict) = record.verdict_in_words() {
        writeln!(out, "{verdict}")?;
    }
    writeln!(out, "{}\n", record.against_chance())?;
    let headings = Vec::from_iter(columns(record, 0).into_iter().map(|column| column.0));
    let axis = if front.is_over_coupling() { "coupling" } else { "resolution" };
    write!(out, "   id  {}  {axis}", headings.join("  "))?;
    for (id, row) in rows(record, front) {
        let cell = |(heading, value): (&str, String)| format!("  {value:>0$}", heading.len());
        write!(
            out,
            "\n{} {id:>3}{}  {:<18}  {}",
            if id == record.chosen { '*' } else { ' ' },
            String::from_iter(columns(record, id).into_iter().map(cell)),
            interval(row.scale.or(front.resolutions(id))),
            row.remarks.join(", "),
        )?;
    }
    if components.is_some() {
        write!(out, "\n\nThe chosen solution has {}.", record.count(record.chosen))?;
    }
    if record.levels.len() > 1 {
        write_levels(out, record)?;
    }
    if !record.descriptions.is_empty() {
        write!(out, "\n\nWhat tells the largest chosen communities apart:\ncommunity     size")?;
    }
    let sizes = front.solutions()[record.chosen].partition.sizes();
    for (community, (description, size)) in record.descriptions.iter().zip(sizes).enumerate() {
        let description = if description.is_empty() { "nothing" } else { description };
        write!(out, "\n{community:>9}  {size:>7}  {}", pcacd_io::printable(description))?;
    }
    Ok(())
}

fn write_levels(out: &mut fmt::Formatter, record: &Record) -> fmt::Result {
    let ami = if record.levels[0].ami.is_some() { "     ami" } else { "" };
    write!(out, "\n\nNested levels:\nlevel  communities  largest  modularity{ami}  resolution")?;
    record.levels.iter().try_for_each(|own| {
        let split = own.split_until.map(|most| format!("split above {most}"));
        write!(
            out,
            "\n{:>5}  {:>11}  {:>7}  {:>10.4}{}  {}{}",
            own.level,
            own.communities,
            own.largest,
            own.modularity,
            own.ami.map(|ami| format!("{ami:>8.3}")).unwrap_or_default(),
            split.or(own.resolution.map(three_digits)).unwrap_or_default(),
            if own.solution.is_some() { "  (the chosen solution)" } else { "" },
        )
    })
}

/// The search and what it ran on, where the record says so.
fn means(run: &Run) -> Option<String> {
    let (ranks, search) = (run.ranks?.max(1), pcacd_io::printable(&run.algorithm));
    let threads = counted(run.islands / ranks, "thread");
    Some(match ranks {
        1 => format!(" by {search} on {threads}"),
        _ => format!(" by {search} on {ranks} ranks of {threads}"),
    })
}

/// What sets the network apart from a plain one, to follow its number of edges.
fn kind(graph: &GraphRecord) -> String {
    let describe = |name: &String| match (name.as_str(), graph.layers, graph.slices, graph.density)
    {
        ("layers", Some(layers), ..) => counted(layers, "layer"),
        ("time", _, Some(slices), _) => {
            let coupling =
                graph.coupling.map(|own| format!(" with coupling {}", three_digits(own)));
            counted(slices, "slice") + &coupling.unwrap_or_default()
        }
        ("cpm", .., Some(density)) => format!("CPM with density {}", three_digits(density)),
        _ => name.clone(),
    };
    let parts = Vec::from_iter(graph.kind.iter().map(describe));
    if parts.is_empty() { String::new() } else { format!(" ({})", parts.join(", ")) }
}

/// The headings and values of a solution's numbers.
fn columns(record: &Record, id: usize) -> Vec<(&'static str, String)> {
    let solution = &record.solutions[id];
    let mut columns = vec![("communities", solution.communities.to_string())];
    columns.extend(solution.whole_components.map(|count| ("whole components", count.to_string())));
    columns.extend(solution.shared_nodes.map(|count| ("shared nodes", count.to_string())));
    columns.push(("modularity", format!("{:.4}", solution.modularity)));
    // A search with objectives of its own shows them too.
    for (measure, value) in record.run.objectives.into_iter().zip(solution.objectives) {
        if !matches!(
            measure,
            Measure::Modularity | Measure::Intra | Measure::Inter | Measure::Change
        ) {
            columns.push((measure.name(), three_digits(value)));
        }
    }
    let whole = |value: f64| {
        if value.fract() == 0.0 && value < 1e11 { value.to_string() } else { three_digits(value) }
    };
    columns.extend(solution.frustration.map(|value| ("frustration", whole(value))));
    columns.extend(solution.change.map(|value| ("change", format!("{value:.4}"))));
    columns.extend(solution.stability.map(|value| ("stability", format!("{value:.2}"))));
    let agreements = [
        ("  nmi", solution.nmi),
        ("   ami", solution.ami),
        ("overlapping nmi", solution.overlapping_nmi),
        ("average f1", solution.average_f1),
    ];
    for (heading, value) in agreements {
        columns.extend(value.map(|value| (heading, format!("{value:.3}"))));
    }
    columns
}

#[derive(Default)]
struct Row {
    remarks: Vec<String>,
    /// The range of the solution and its near-copies.
    scale: Option<(f64, f64)>,
}

fn rows(record: &Record, front: &Front) -> BTreeMap<usize, Row> {
    let reason = &record.reason;
    let mut rows: BTreeMap<usize, Row> = BTreeMap::new();
    rows.entry(record.chosen).or_default().remarks.push(format!("chosen: {reason}"));
    let highest = &mut rows.entry(front.highest_modularity()).or_default().remarks;
    if highest.is_empty() || reason != HIGHEST_MODULARITY {
        highest.push(HIGHEST_MODULARITY.into());
    }
    if let Some(id) = record.least_frustration() {
        rows.entry(id).or_default().remarks.push("least frustration".into());
    }
    if front.is_over_coupling() {
        rows.entry(front.solutions().len() - 1).or_default().remarks.push("least change".into());
    }
    for (&id, resolution) in record.at_resolutions.iter().zip(&record.run.options.resolutions) {
        rows.entry(id).or_default().remarks.push(format!("best at {resolution}"));
    }
    for scale in &record.scales {
        let row = rows.entry(scale.solution).or_default();
        row.remarks.push("robust scale".into());
        row.remarks.extend((scale.distinct == Some(true)).then(|| "distinct".into()));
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
