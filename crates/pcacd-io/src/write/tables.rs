//! CSV files with a row for each node.

use std::io::{self, Write};

use crate::read::names::is_formula;

pub(super) fn write_columns<'a>(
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
