//! The reading of a table as a matrix, with names above the columns, beside the rows, both or neither.

use std::ops::Range;

use foldhash::HashSet;
use pcacd_core::{Message, message, phrase};

use super::margins::{self, Margins};
use super::table::Table;
use crate::error::{Fault, counted, fault, quoted};
use crate::read::draft::Draft;
use crate::read::names::{is_digits, whole_number};
use crate::read::table::head::title_note;
use crate::read::table::judge::{CLEAR_LEAD, weigh};
use crate::read::table::{Field, Line, Row, Sample, Separator, is_missing_word, vocabulary};
use crate::read::text::Text;
use crate::read::weight::{self, Weights, is_number};
use crate::{ColumnName, Format, ReadOptions, Reading};

/// Up to this size, a square of numbers could as well be a short edge list.
const SMALL: usize = 4;

/// From this number of numeric columns on, a table is taken for a matrix.
const WIDE: usize = 100;

/// The points of a sure matrix. Only a header that names an edge's ends gives more.
const SURE: f64 = 20.0;

pub(super) struct Matrix<'a> {
    /// The index in the sample of the first row of cells.
    start: usize,
    /// The names above the columns, or none.
    names: &'a [String],
    /// The column of the rows' names.
    margin: Option<usize>,
    cells: Range<usize>,
    /// Most rows are named as a column is.
    is_labelled: bool,
}

/// What stands where a pair has no value.
fn is_blank(cell: &str) -> bool {
    matches!(cell.trim(), "" | "-") || is_missing_word(cell)
}

/// What stands on a diagonal where a node has no finite likeness to itself.
fn is_void(cell: &str) -> bool {
    is_blank(cell) || cell.trim().parse().is_ok_and(|value: f64| !value.is_finite())
}

fn is_text(cell: &str) -> bool {
    !is_void(cell) && !is_number(cell)
}

/// Whether a matrix without names starts at this row, though its void diagonal makes the first cell look like a
/// corner, and its symmetry makes the first row and column look like the same names.
fn has_void_corner(sample: &Sample, row: usize) -> bool {
    let rows = &sample.rows[row..];
    let [corner, names @ ..] = &rows[0].fields[..] else { return false };
    let is_name = |name: &String| whole_number(name).is_some() || is_digits(name);
    let could_be_names =
        names.iter().all(is_name) && HashSet::from_iter(names).len() == names.len();
    rows.len() > 2
        && rows.iter().zip(0..sample.width).all(|(row, column)| is_void(row.get(column)))
        && names.iter().any(|name| is_number(name))
        && !names.iter().any(|name| is_text(name))
        && !(corner.is_empty() && could_be_names)
}

fn value(cell: &str) -> f64 {
    cell.trim()
        .replace(',', ".")
        .parse()
        .ok()
        .filter(|value: &f64| value.is_finite())
        .unwrap_or(0.0)
}

impl<'a> Matrix<'a> {
    pub(super) fn of(sample: &'a Sample, header: Option<bool>) -> Option<Self> {
        let mut headers = (0..sample.preamble().len()).filter(|_| header != Some(false));
        if header.is_none() && !sample.rows.is_empty() && has_void_corner(sample, 0) {
            return Self::plain(sample, Some(false));
        }
        headers.find_map(|row| Self::labelled(sample, row)).or_else(|| Self::plain(sample, header))
    }

    /// With the same names above the columns and beside the rows.
    fn labelled(sample: &'a Sample, header: usize) -> Option<Self> {
        let (top, start) = (sample.rows[header].trimmed(), header + 1);
        let rows = sample.rows.len() - start;
        let width = sample.rows.get(start)?.trimmed().len();
        let has_corner = top.first().is_some_and(|corner| !is_number(corner)) && width <= top.len();
        let layouts = [
            has_corner.then(|| (&top[1..], 0, 1)),
            (width == top.len() + 1).then_some((top, 0, 1)),
            (width == top.len() + 1).then_some((top, top.len(), 0)),
        ];
        layouts.into_iter().flatten().find_map(|(mut names, margin, first)| {
            let labels: HashSet<_> =
                sample.rows[start..].iter().map(|row| margins::key(row.get(margin))).collect();
            let has_row = |name: &String| labels.contains(&margins::key(name));
            let shared = names.iter().filter(|name| has_row(name)).count();
            // Columns of remarks may follow.
            while let [rest @ .., last] = names
                && !has_row(last)
                && !sample.column(first + rest.len(), start).any(is_number)
            {
                names = rest;
            }
            let (margin, cells) = (Some(margin), first..first + names.len());
            let is_labelled = names.len() > 1
                && 2 * shared.min(labels.len()) + usize::from(names.len() == rows) > rows;
            is_labelled.then_some(Self { start, names, margin, cells, is_labelled })
        })
    }

    /// With names on one margin, on neither, or different ones on the two.
    fn plain(sample: &'a Sample, header: Option<bool>) -> Option<Self> {
        let is_title = |row: &&Row| row.filled() < 2 || row.fields.len().abs_diff(sample.width) > 1;
        // A title may have nearly as many words as the rows have cells.
        let is_above_square = |at: &usize| {
            let rest = &sample.rows[at + 1..];
            rest.len() == sample.width
                && sample.rows[*at].fields.len() != sample.width
                && !rest.iter().any(|row| is_text(row.get(0)))
        };
        let start = sample.preamble().iter().take_while(is_title).count();
        let start = start + usize::from(start < sample.rows.len() && is_above_square(&start));
        let (top, below) = sample.rows[start..].split_first()?;
        // Without a header, an empty last cell is a cell.
        let top = if header == Some(false) && top.get(0).is_empty() {
            &top.fields
        } else {
            top.trimmed()
        };
        let (first, rest) = top.split_first()?;
        // As pandas names its columns.
        let is_serial = top.iter().enumerate().all(|(column, name)| name.parse() == Ok(column));
        let has_corner =
            first.is_empty() || (is_text(first) && !below.iter().any(|row| is_text(row.get(0))));
        let is_header = has_corner
            || rest.iter().any(|name| is_text(name))
            || (is_serial && below.len() != rest.len());
        let has_header = header.unwrap_or(is_header);
        // R's write.table puts no field above the names of the rows.
        let is_short =
            has_header && below.first().is_some_and(|row| row.trimmed().len() == top.len() + 1);
        let is_margin = |column| {
            below.iter().any(|row| is_text(row.get(column)))
                && !below.iter().any(|row| is_number(row.get(column)))
        };
        let has_margin = match has_header {
            true => {
                is_short
                    || first.is_empty()
                    || (has_corner && !rest.iter().any(|name| is_text(name)))
                    || is_margin(0)
            }
            false => is_text(first),
        };
        let (mut names, first) =
            (&top[usize::from(has_margin && !is_short)..], usize::from(has_margin));
        // The rows' names, or remarks, may follow.
        let mut margin = has_margin.then_some(0);
        while let [rest @ .., _] = names
            && has_header
            && is_margin(first + rest.len())
        {
            (names, margin) = (rest, Some(if has_margin { 0 } else { rest.len() }));
        }
        Some(Self {
            start: start + usize::from(has_header),
            names: if has_header { names } else { &[] },
            margin,
            cells: first..first + names.len(),
            is_labelled: false,
        })
    }

    /// Its points, or `None` if most rows are not numbers throughout. `rival` is the points of the best
    /// other reading.
    pub(super) fn points(&self, table: &Table, rival: f64) -> Option<f64> {
        let (rows, size) = (&table.sample.rows[self.start..], self.cells.len());
        let has_cells = |row: &&Row| {
            row.fields
                .get(self.cells.clone())
                .is_some_and(|cells| !cells.iter().any(|cell| is_text(cell)))
        };
        if size < 2 || 2 * rows.iter().filter(has_cells).count() <= rows.len() {
            return None;
        }
        let cell = |row: usize, column: usize| value(rows[row].get(self.cells.start + column));
        let is_named =
            self.margin.is_some_and(|margin| rows.iter().any(|row| is_text(row.get(margin))));
        let is_square = rows.len() == size;
        if size >= WIDE
            || (self.is_labelled && (is_named || is_square || size > SMALL))
            || (is_square && size > SMALL)
        {
            return Some(SURE);
        } else if is_square && size > 2 {
            let all = |test: &dyn Fn(usize, usize) -> bool| {
                (0..size).all(|a| (0..size).all(|b| test(a, b)))
            };
            let is_hollow = all(&|node, _| cell(node, node) == 0.0);
            let is_binary = all(&|a, b| [0.0, 1.0].contains(&cell(a, b)));
            let is_symmetric = all(&|a, b| cell(a, b) == cell(b, a));
            if is_symmetric && (is_hollow || is_binary || size == SMALL) {
                return Some(SURE);
            } else if is_hollow || is_binary || is_symmetric {
                // Three or four rows are no evidence for an edge list either, so make it a tie.
                return Some(rival.min(SURE));
            }
        }
        // Signs of a two-mode matrix: numbers of one size in every column, and zeros where an edge list
        // has its ends.
        let columns = table.columns.get(self.cells.clone())?;
        let largest = columns.iter().map(|column| column.largest().max(1.0));
        let are_alike = largest.clone().fold(0.0, f64::max)
            <= 4.0 * largest.fold(f64::INFINITY, f64::min)
            && !columns
                .iter()
                .any(|column| column.looks_like_times() || vocabulary::is_measure(column.name));
        let is_zero = |row: usize, column: usize| cell(row, column) == 0.0;
        let zeros = |column| (0..rows.len()).filter(|&row| is_zero(row, column)).count();
        let is_sparse = size > 2
            && (0..size).filter(|&column| 4 * zeros(column) >= rows.len()).count() * 4 >= 3 * size;
        let has_gaps =
            (0..rows.len()).filter(|&row| is_zero(row, 0) && is_zero(row, 1)).count() > 1;
        let has_names =
            is_named && !self.names.is_empty() && table.columns.get(self.margin?)?.is_distinct();
        // Nodes head the columns, and not just 0, 1, 2.
        let is_numbered = self.names.first().is_some_and(|first| first != "0")
            && self.names.iter().all(|name| is_number(name));
        let signs = [
            (are_alike && size > 3, 5.0),
            (is_sparse, 5.0),
            (is_sparse && size > 2 * SMALL, 5.0),
            (has_gaps, 6.0),
            (is_numbered && size > SMALL, 8.0),
            (has_names && size > 2, 5.0),
        ];
        let points = weigh(&signs) - 10.0;
        if !table.options.bipartite || table.options.weight.is_some() {
            return Some(points);
        } else if columns.iter().any(|column| column.looks_like_times()) {
            return None;
        }
        // Two sides are asked for, so the doubt is only whether it is an edge list, which is narrow or
        // has a header that says so.
        let is_term = |name: &String| vocabulary::is_term(name) || vocabulary::is_measure(name);
        if self.names.iter().any(is_term) || vocabulary::ends(self.names).is_some() {
            return Some(points);
        }
        let is_worded = !self.names.is_empty() && self.names.iter().all(|name| is_text(name));
        let is_binary = columns.iter().all(|column| column.largest() <= 1.0);
        let is_likely = (size > SMALL + 1 && (!is_worded || are_alike))
            || (is_worded && has_names && size >= SMALL)
            || (is_binary && size > 2);
        let repeats_pairs = is_worded && columns[0].redundant_share(&columns[1]) > 0.1;
        let is_possible = size > SMALL + 1
            || (size >= SMALL && (are_alike || repeats_pairs))
            || (is_worded && has_names && size > 2);
        Some(match (is_likely, is_possible) {
            (true, _) => points.max(rival + 2.0 * CLEAR_LEAD).min(SURE),
            (_, true) => points.max(rival).min(SURE),
            _ => points,
        })
    }

    pub(super) fn preview(&self, sample: &Sample) -> Message {
        let (rows, size) = (sample.rows.len() - self.start, self.cells.len());
        match rows == size {
            true => phrase!("a matrix of {size} nodes", size),
            false => phrase!("a two-mode matrix of {size} columns", size),
        }
    }

    /// Whether the last column holds the sum of the others in every row.
    fn has_totals(&self, sample: &Sample) -> bool {
        let (rows, last) = (&sample.rows[self.start..], self.cells.end.saturating_sub(1));
        let adds_up = |row: &Row| {
            let sum: f64 = (self.cells.start..last).map(|column| value(row.get(column))).sum();
            (sum - value(row.get(last))).abs() <= 1e-6 * sum
        };
        // Some writers leave the corner empty.
        let is_named = self.names.last().is_some_and(|name| vocabulary::is_total(name));
        self.names.len() > 2
            && rows.len() > 2
            && rows[..rows.len() - usize::from(is_named)].iter().all(adds_up)
    }

    pub(super) fn read(
        self,
        text: &mut Text,
        sample: &Sample,
        options: &ReadOptions,
    ) -> Result<Draft, Fault> {
        if options.skip_bad_rows {
            return Err(fault!(
                unused_option,
                "it is a matrix, which cannot do without a row; drop [--skip-bad-rows]"
            ));
        }
        let totals = self.names.last().filter(|_| self.has_totals(sample));
        let Self { start, names, margin, cells: columns, .. } = self;
        let size = columns.len() - usize::from(totals.is_some());
        let mut draft = Draft::new(Format::Matrix);
        let titles = &sample.rows[..start - usize::from(!names.is_empty())];
        draft.notes.extend(title_note(titles));
        let mut margins =
            Margins::new(names.get(..size).unwrap_or_default(), size, sample.line_above(start));
        let mut weights = Weights::new(options, sample.dialect.separator == Separator::Semicolon);
        let (mut summed, mut missing, mut infinite) = (None, 0, 0);
        sample.dialect.for_each(text, |number, line| {
            let (Line::Row(fields), true) = (line, number > margins.header_line) else {
                return Ok(());
            };
            let is_extra = |(column, cell): (usize, &Field)| {
                column >= columns.end && Some(column) != margin && is_number(cell)
            };
            let label = margin.map(|margin| fields.get(margin).map_or("", |label| label));
            if label == Some("") && fields.iter().all(|cell| is_blank(cell)) {
                return Ok(());
            } else if label.is_some_and(|label| {
                totals.is_some_and(|name| name == label) || margins.is_total(label)
            }) {
                summed = label.map(quoted);
                return Ok(());
            } else if fields.len() < columns.end || fields.iter().enumerate().any(is_extra) {
                let found = counted(fields.len() - usize::from(margin.is_some()), "cell");
                return Err(fault!(
                    wrong_width,
                    "{found}, where the matrix has {size} columns; {remedy}",
                    found,
                    size,
                    remedy = margins::remedy()
                ));
            }
            let row = margins.add_row(label, number);
            for (column, cell) in
                (0..).zip(&fields[columns.clone()][..size]).filter(|(_, cell)| &***cell != "0")
            {
                if is_blank(cell) {
                    missing += usize::from(is_missing_word(cell));
                } else if row == column && !options.bipartite && is_void(cell) {
                    infinite += 1;
                } else {
                    draft.add_cell(
                        [row, column],
                        weights.parse(number, weight::cell(cell, options))?,
                    );
                }
            }
            Ok(())
        })?;
        weights.finish(&mut draft.notes)?;
        let mut parts = vec![margins.name_nodes(&mut draft, options)?];
        draft.drop_self_similarity(options);
        draft.fold_matrix(options);
        draft.notes.extend((infinite > 0).then(|| {
            message!(diagonal_dropped, "the diagonal was left out where it is not finite")
        }));
        let total = draft.ids.iter().find(|name| vocabulary::is_total(name)).map(quoted);
        draft.notes.extend(total.map(|name| {
            message!(doubtful_node, "{name} was taken as a node; remove it if it holds sums", name)
        }));
        if missing > 0 {
            draft.notes.push(message!(
                missing_cells,
                "a missing value, as in {cells}, is no edge",
                cells = counted(missing, "cell")
            ));
        }
        parts.extend((!options.unweighted).then(|| draft.weight_note()));
        let unused = [
            totals.map(|name| phrase!("the column {name}", name = quoted(name))),
            summed.as_ref().map(|name| phrase!("the row {name}", name)),
        ];
        parts.extend(
            unused
                .iter()
                .flatten()
                .map(|which| phrase!("{which} holds totals, and was not used", which)),
        );
        draft.reading = Some(Reading {
            ignored: Vec::from_iter(totals.cloned().map(ColumnName::Name)),
            skipped_rows: titles.len() + usize::from(summed.is_some()),
            ..Reading::new(&[], [margin.unwrap_or(0), columns.start], Message::join(parts, "; "))
        });
        Ok(draft)
    }
}

/// Refuses rows of numbers that are each one longer, or each one shorter, than the last.
pub(super) fn refuse_triangle(sample: &Sample) -> Result<(), Fault> {
    let rows = sample.rows.get(1..).unwrap_or_default();
    let step = |pair: &[Row]| pair[1].fields.len() as isize - pair[0].fields.len() as isize;
    let is_triangle =
        rows.len() > 2 && [1, -1].iter().any(|&by| rows.windows(2).all(|pair| step(pair) == by));
    if is_triangle
        && !rows.iter().flat_map(|row| row.fields.iter().skip(1)).any(|cell| is_text(cell))
    {
        let fault = fault!(
            triangular_matrix,
            "it looks like a triangular matrix; fill it up to a square with zeros, or read lists \
             of neighbours with [--format adjacency]"
        );
        return Err(fault.at(sample.rows[0].line));
    }
    Ok(())
}
