//! CSV files with a row for each node.

use std::io::{self, Write};

use crate::read::names::is_formula;

/// A value for each node.
pub(super) enum Column<'a> {
    Labels(&'a [u32]),
    Shares(&'a [f64]),
}

pub(super) fn write_columns<'a>(
    names: impl Iterator<Item = &'a str>,
    raw_names: bool,
    columns: &[(String, Column)],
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
        for (_, column) in columns {
            match column {
                Column::Labels(labels) => csv.write_field(digits.format(labels[node]))?,
                Column::Shares(shares) => csv.write_field(shares[node].to_string())?,
            }
        }
        csv.write_record(None::<&[u8]>)?;
    }
    csv.flush()
}
