//! Adjacency matrices as tables, with names above the columns, before the rows, both or neither.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::ops::Range;

use super::Format;
use crate::ReadOptions;
use crate::error::{Fault, counted, quoted};
use crate::read::draft::Draft;
use crate::read::names::Numbering;
use crate::read::table::{Line, Row, Sample, Separator};
use crate::read::text::Text;
use crate::read::weight::{Weights, is_number};

const REMEDY: &str = "give a square matrix, or read an edge list with --format edges";

/// Up to this size, a square of numbers could as well be a short edge list.
const SMALL: usize = 4;

/// No edge list has so many columns of numbers.
const WIDE: usize = 100;

struct Shape<'a> {
    /// The index in the sample of the first row of cells.
    start: usize,
    /// The names above the columns, or none.
    names: &'a [String],
    /// The column of the rows' names.
    margin: Option<usize>,
    cells: Range<usize>,
}

/// Without the empty cells that a trailing separator leaves.
fn trimmed(row: &Row) -> &[String] {
    &row.fields[..row.fields.iter().rposition(|field| !field.is_empty()).map_or(0, |last| last + 1)]
}

fn is_text(cell: &str) -> bool {
    !cell.trim().is_empty() && !is_number(cell)
}

impl<'a> Shape<'a> {
    /// With the same names above the columns and beside the rows.
    fn labelled(sample: &'a Sample, header: usize) -> Option<Self> {
        let (top, start) = (trimmed(&sample.rows[header]), header + 1);
        let rows = sample.rows.len() - start;
        let width = trimmed(sample.rows.get(start)?).len();
        let has_corner = top.first().is_some_and(|corner| !is_number(corner)) && width <= top.len();
        let layouts = [
            has_corner.then(|| (&top[1..], 0, 1)),
            (width == top.len() + 1).then_some((top, 0, 1)),
            (width == top.len() + 1).then_some((top, top.len(), 0)),
        ];
        layouts.into_iter().flatten().find_map(|(mut names, margin, first)| {
            let labels: HashSet<_> = sample.column(margin, start).map(str::to_lowercase).collect();
            let has_row = |name: &String| labels.contains(&name.to_lowercase());
            let shared = names.iter().filter(|name| has_row(name)).count();
            // Columns of remarks may follow.
            while let [rest @ .., last] = names
                && !has_row(last)
                && !sample.column(first + rest.len(), start).any(is_number)
            {
                names = rest;
            }
            let is_matrix = names.len() > 1 && shared.min(labels.len()) > rows / 2;
            is_matrix.then_some(Self {
                start,
                names,
                margin: Some(margin),
                cells: first..first + names.len(),
            })
        })
    }

    fn of(sample: &'a Sample, header: Option<bool>) -> Option<Self> {
        let mut headers = (0..sample.preamble().len()).filter(|_| header != Some(false));
        if let Some(shape) = headers.find_map(|row| Self::labelled(sample, row)) {
            return Some(shape);
        }
        let is_title = |row: &&Row| row.filled() < 2 || row.fields.len().abs_diff(sample.width) > 1;
        let start = sample.preamble().iter().take_while(is_title).count();
        let (top, below) = sample.rows[start..].split_first()?;
        let top = trimmed(top);
        let (first, rest) = top.split_first()?;
        // As pandas names its columns.
        let is_serial = top.iter().enumerate().all(|(column, name)| name.parse() == Ok(column));
        let is_header = first.is_empty()
            || rest.iter().any(|name| is_text(name))
            || (is_serial && below.len() != rest.len());
        let has_header = header.unwrap_or(is_header);
        let has_margin = if has_header { first.is_empty() } else { is_text(first) };
        let cells = usize::from(has_margin)..top.len();
        let names = if has_header { &top[cells.clone()] } else { &[] };
        Some(Self {
            start: start + usize::from(has_header),
            names,
            margin: has_margin.then_some(0),
            cells,
        })
    }
}

/// Fails if the table could as well be an edge list.
pub(super) fn resembles(sample: &Sample) -> Result<bool, Fault> {
    let Some(Shape { start, names, margin, cells }) = Shape::of(sample, None) else {
        return Ok(false);
    };
    let (rows, size) = (&sample.rows[start..], cells.len());
    let has_cells = |row: &&Row| {
        row.fields.get(cells.clone()).is_some_and(|cells| !cells.iter().any(|cell| is_text(cell)))
    };
    if size < 2 || 2 * rows.iter().filter(has_cells).count() <= rows.len() {
        return Ok(false);
    }
    if let Some(margin) = margin.filter(|_| !names.is_empty()) {
        // Row numbers before an edge list are the other way to leave a corner empty.
        let is_named = |row: &Row| names.iter().any(|name| name == row.get(margin));
        let is_square = rows.len() == size || size > SMALL;
        return Ok(is_text(rows[0].get(margin))
            || (is_square && rows.iter().take(size / 2 + 1).all(is_named)));
    }
    if size > SMALL {
        let is_sparse = || rows.iter().all(|row| row.fields.iter().any(|cell| cell == "0"));
        return Ok(rows.len() == size
            || size >= WIDE
            || (rows.len().abs_diff(size) <= size / 2 && is_sparse()));
    }
    let cell = |row: usize, column: usize| rows[row].get(cells.start + column);
    let value = |row, column| cell(row, column).replace(',', ".").parse().unwrap_or(0.0);
    if rows.len() != size || size == 2 {
        return Ok(false);
    }
    let is_hollow = (0..size).all(|node| value(node, node) == 0.0);
    let is_symmetric = (0..size).all(|a| (0..a).all(|b| value(a, b) == value(b, a)));
    let is_binary = (0..size).all(|a| (0..size).all(|b| [0.0, 1.0].contains(&value(a, b))));
    if is_symmetric && (is_hollow || is_binary || size == SMALL) {
        return Ok(true);
    } else if !is_hollow && !is_binary && !is_symmetric {
        return Ok(false);
    }
    let cause = "this small square of numbers reads as a matrix and as an edge list";
    Err(Fault::new(cause, "settle it with --format matrix or --format edges").at(rows[0].line))
}

pub(super) fn parse(
    text: &mut Text,
    sample: &Sample,
    options: &ReadOptions,
) -> Result<Draft, Fault> {
    let shape = Shape::of(sample, options.header)
        .ok_or_else(|| Fault::new("it holds no matrix", REMEDY))?;
    let Shape { start, names, margin, cells: columns } = shape;
    let size = columns.len();
    let by_lowercase: HashMap<_, u32> =
        names.iter().map(|name| name.to_lowercase()).zip(0..).collect();
    let skipped = start.checked_sub(1).map_or(0, |row| sample.rows[row].line);
    let mut ids: Numbering = names.iter().map(String::as_str).collect();
    if ids.len() < names.len() || names.iter().any(String::is_empty) {
        return Err(Fault::new("a column's name is missing or given twice", "name each node once")
            .at(skipped));
    }
    let mut draft = Draft::new(Format::Matrix);
    let mut weights =
        Weights::new(options.decimal, sample.dialect.separator == Separator::Semicolon);
    let (mut seen, mut rows) = (vec![false; size], 0);
    sample.dialect.for_each(text, |number, line| {
        let Line::Row(fields) = line else { return Ok(()) };
        if number <= skipped {
            return Ok(());
        }
        let is_extra = |(column, cell): (usize, &Cow<str>)| {
            column >= columns.end && Some(column) != margin && is_number(cell)
        };
        if fields.len() < columns.end || fields.iter().enumerate().any(is_extra) {
            let found = counted(fields.len() - usize::from(margin.is_some()), "cell");
            return Err(Fault::new(
                format!("{found}, where the matrix has {size} columns"),
                REMEDY,
            ));
        }
        let place = (rows + 1).to_string();
        let label =
            margin.map_or(place.as_str(), |margin| fields.get(margin).map_or("", |label| label));
        let node = match (margin, names.is_empty()) {
            (_, true) => (!label.is_empty()).then(|| ids.number(label)),
            (None, false) => Some(rows as u32),
            (Some(_), false) => {
                ids.find(label).or_else(|| by_lowercase.get(&label.to_lowercase()).copied())
            }
        };
        let is_new = |&node: &u32| {
            seen.get_mut(node as usize).is_some_and(|seen| !std::mem::replace(seen, true))
        };
        let node = node.filter(is_new).ok_or_else(|| {
            Fault::new(format!("the row {} has no column of its own", quoted(label)), REMEDY)
        })?;
        rows += 1;
        for (column, cell) in (0..)
            .zip(&fields[columns.clone()])
            .filter(|(_, cell)| !["", "0"].contains(&cell.as_ref()))
        {
            let value = weights.parse(
                number,
                if options.unweighted { cell.trim_start_matches('-') } else { cell },
            )?;
            draft.add_cell([node, column], value);
        }
        Ok(())
    })?;
    if rows < size {
        let cause = format!("the matrix has {size} columns and {}", counted(rows, "row"));
        return Err(
            Fault::new(cause, REMEDY).at(sample.rows.get(start).map_or(skipped, |row| row.line))
        );
    }
    if names.is_empty() && margin.is_none() {
        draft.notes.push(format!(
            "read as an adjacency matrix of the nodes 1 to {size} (--format edges reads edges)"
        ));
    }
    weights.finish(&mut draft.notes)?;
    draft.ids = ids.into_names();
    draft.fold_matrix(options);
    Ok(draft)
}
