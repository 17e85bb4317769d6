//! Reads a file with a row for each node.

use std::path::Path;

use super::NodeColumn;
use super::join::NodeTable;
use crate::error::{Error, Fault, counted, fault, file_name};
use crate::read::table::head::{lacks_row_names, title_note};
use crate::read::table::{Dialect, Line, Missing, Sample, Separator, is_hash_name};
use crate::read::text::workbook::{Sheet, split_sheet};
use crate::read::text::{Text, source};
use crate::{Network, ReadOptions};

impl NodeTable {
    /// It has the graph's encoding, and `FILE#SHEET` is a sheet of a workbook.
    pub(super) fn read(
        path: &Path,
        network: &Network,
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        let (path, given) = split_sheet(path);
        let sheet = Sheet {
            given,
            usual: &["node", "vertices", "attribute"],
            after_hash: Some(&file_name(path)),
        };
        let read = |source| {
            source::with_text(source, path, options.encoding.as_deref(), sheet, |text, _| {
                parse(text, network)
            })
        };
        source::open(path).and_then(read).map_err(|fault| fault.in_file(path))
    }
}

fn parse(mut text: Text, network: &Network) -> Result<NodeTable, Fault> {
    let separators = if text.is_sheet() { &[Separator::Tab][..] } else { &Separator::ALL };
    let sample =
        Sample::best(&mut text, separators, network.names.iter().any(is_hash_name), |_| false)?;
    if sample.width < 2 {
        let fault = fault!(
            no_attributes,
            "it has no two columns; give a header, and a row for each node with its id and its attributes"
        );
        return Err(fault.at(sample.rows.first().map_or(1, |row| row.line)));
    }
    let is_title = |&row: &usize| {
        // A spreadsheet fills a title's row with empty cells. A header may leave only its first one empty.
        let own = &sample.rows[row];
        own.filled() < 2
            && (own.fields.len() != sample.width || own.fields[1..].iter().all(String::is_empty))
    };
    let is_short = |row: usize| {
        let own = &sample.rows[row];
        lacks_row_names(&sample, row)
            || own.fields.len() + 1 == sample.width && own.is_quoted == [true]
    };
    let titles =
        (0..sample.rows.len() - 1).take_while(|row| is_title(row) && !is_short(*row)).count();
    let first = &sample.rows[titles];
    let header =
        Vec::from_iter(is_short(titles).then(String::new).into_iter().chain(first.fields.clone()));
    let (width, is_spaced) = (header.len(), sample.dialect.separator == Separator::Space);
    let marks = Vec::from_iter(
        (0..width).map(|column| Missing::of(&sample, column, titles + 1).if_quoted()),
    );
    let (mut columns, mut lines) =
        (Vec::from_iter(marks.iter().map(|_| NodeColumn::default())), Vec::new());
    // Below the header, a colour or a tag at the start of a row is no comment.
    let dialect = Dialect { hash_names: sample.dialect.hash_names || !is_spaced, ..sample.dialect };
    dialect.for_each(&mut text, |number, line| {
        let (Line::Row(fields), true) = (line, number > first.line) else { return Ok(()) };
        if is_spaced && fields.len() < width || fields.iter().skip(width).any(|own| !own.is_empty()) {
            return Err(fault!(
                wrong_width,
                "{fields}, where the first row has {width}; give each column a name, and quote a value that has \
                 the separator in it",
                fields = counted(fields.len(), "field"),
                width
            ));
        }
        for (place, (column, marks)) in columns.iter_mut().zip(&marks).enumerate() {
            column.push(fields.get(place).filter(|own| !marks.marks(own, own.is_quoted)).map_or("", |own| own));
        }
        lines.push(number);
        Ok(())
    })?;
    columns.iter_mut().zip(header).for_each(|(column, name)| column.name = name);
    let commented = sample.commented_header().map(|row| row.fields).unwrap_or_default();
    let notes = text.notes().chain(title_note(&sample.rows[..titles])).collect();
    Ok(NodeTable { columns, lines, header: Some((first.line, commented)), notes })
}
