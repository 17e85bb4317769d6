//! `partitions.csv` and `communities.csv`.

use std::io::{self, Write};

use super::RunResult;

/// Whether a spreadsheet would run the name as a formula.
pub(crate) fn is_formula(name: &str) -> bool {
    let plain_number = name.parse::<f64>().is_ok_and(f64::is_finite);
    name.starts_with(['=', '+', '-', '@', '\t', '\r']) && !plain_number
}

pub(super) fn write_partitions(result: &RunResult, out: &mut dyn Write) -> io::Result<()> {
    let solutions = result.front.solutions().iter().enumerate();
    let columns: Vec<_> =
        solutions.map(|(id, s)| (format!("s{id}"), s.partition.labels())).collect();
    write_columns(result.network.names(), result.raw_names, &columns, out)
}

pub(super) fn write_communities(result: &RunResult, out: &mut dyn Write) -> io::Result<()> {
    let labels = result.front.solutions()[result.chosen].partition.labels();
    write_columns(result.network.names(), result.raw_names, &[("community".into(), labels)], out)
}

pub(crate) fn write_columns<'a>(
    names: impl Iterator<Item = &'a str>,
    raw_names: bool,
    columns: &[(String, &[u32])],
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut csv = csv::Writer::from_writer(out);
    csv.write_field("node")?;
    csv.write_record(columns.iter().map(|column| &column.0))?;
    let mut digits = itoa::Buffer::new();
    for (node, name) in names.enumerate() {
        if !raw_names && is_formula(name) {
            csv.write_field(format!("'{name}"))?;
        } else {
            csv.write_field(name)?;
        }
        for (_, labels) in columns {
            csv.write_field(digits.format(labels[node]))?;
        }
        csv.write_record(None::<&[u8]>)?;
    }
    csv.flush()
}
