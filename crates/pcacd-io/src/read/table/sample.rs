//! The first rows of a table, from which its dialect and layout are told.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::{Dialect, Field, Line};
use crate::error::Fault;
use crate::read::text::Text;
use crate::read::weight::is_number;

/// The most rows in a sample.
const ROWS: usize = 2000;

/// How many rows are searched for titles and a header.
const PREAMBLE: usize = 20;

#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub(crate) line: usize,
    /// Empty if the row cannot be split.
    pub(crate) fields: Vec<String>,
    /// By field.
    pub(crate) is_quoted: Vec<bool>,
}

impl Row {
    pub(super) fn new(line: usize, fields: &[Field]) -> Self {
        Self {
            line,
            fields: fields.iter().map(|field| field.to_string()).collect(),
            is_quoted: fields.iter().map(|field| field.is_quoted).collect(),
        }
    }

    pub(crate) fn as_fields(&self) -> Vec<Field<'_>> {
        self.fields
            .iter()
            .zip(&self.is_quoted)
            .map(|(text, &is_quoted)| Field::new(text, is_quoted))
            .collect()
    }

    pub(crate) fn get(&self, column: usize) -> &str {
        self.fields.get(column).map_or("", String::as_str)
    }

    pub(crate) fn filled(&self) -> usize {
        self.fields.iter().filter(|field| !field.is_empty()).count()
    }

    /// Without the empty cells that trailing separators leave.
    pub(crate) fn trimmed(&self) -> &[String] {
        let last = self.fields.iter().rposition(|field| !field.is_empty());
        &self.fields[..last.map_or(0, |last| last + 1)]
    }
}

pub(crate) struct Sample {
    pub(crate) dialect: Dialect,
    /// Those above the first row.
    pub(crate) comments: Vec<String>,
    pub(crate) rows: Vec<Row>,
    /// The commonest number of fields in the rows that have several, if any do.
    pub(crate) width: usize,
    /// The number of rows that have it.
    pub(crate) regular: usize,
    /// The file has no further rows.
    pub(crate) is_whole: bool,
}

impl Sample {
    pub(crate) fn new(text: &mut Text, dialect: Dialect) -> Result<Self, Fault> {
        let (mut comments, mut rows) = (Vec::new(), Vec::new());
        let (first, lines) = text.lines(0)?;
        dialect.scan(first, lines, |line, content| {
            match content {
                Ok(Line::Comment(comment)) => {
                    comments.extend(rows.is_empty().then(|| comment.to_owned()))
                }
                Ok(Line::Row(fields)) => rows.push(Row::new(line, fields)),
                Err(_) => rows.push(Row::new(line, &[])),
            }
            Ok(rows.len() < ROWS)
        })?;
        let mut widths = BTreeMap::new();
        for row in &rows {
            widths.entry(row.fields.len()).or_insert((0, row.line)).0 += 1;
        }
        let rank =
            |&(width, (count, line)): &(usize, (usize, usize))| (width > 1, count, Reverse(line));
        let (width, (regular, _)) = widths.into_iter().max_by_key(rank).unwrap_or_default();
        let is_whole = text.has_ended() && rows.len() < ROWS;
        Ok(Self { dialect, comments, rows, width, regular, is_whole })
    }

    /// The first `rows` of a table in memory, which have this `width`. Their lines count from 1.
    pub(crate) fn of_rows(rows: &[Vec<String>], width: usize) -> Self {
        let row = |(line, fields): (usize, &Vec<String>)| Row {
            line,
            fields: fields.clone(),
            is_quoted: vec![false; fields.len()],
        };
        Self {
            dialect: Dialect { separator: super::Separator::Tab, hash_names: true },
            comments: Vec::new(),
            rows: (1..).zip(rows).map(row).collect(),
            width,
            regular: rows.len(),
            is_whole: rows.len() < ROWS,
        }
    }

    pub(crate) fn preamble(&self) -> &[Row] {
        &self.rows[..self.rows.len().min(PREAMBLE)]
    }

    /// The line of the last row above row `start`, or 0.
    pub(crate) fn line_above(&self, start: usize) -> usize {
        start.checked_sub(1).map_or(0, |row| self.rows[row].line)
    }

    /// The cells of a column that are not empty, from row `start` on.
    pub(crate) fn column(&self, column: usize, start: usize) -> impl Iterator<Item = &str> + Clone {
        self.rows.iter().skip(start).map(move |row| row.get(column)).filter(|cell| !cell.is_empty())
    }

    pub(crate) fn is_numeric(&self, column: usize, start: usize) -> bool {
        let mut cells = self.column(column, start).filter(|cell| !super::is_missing_word(cell));
        cells.next().is_some_and(is_number) && cells.all(is_number)
    }

    /// The last comment above the rows, where SNAP, NumPy and Infomap put the header.
    pub(crate) fn commented_header(&self) -> Option<Row> {
        let row = self.dialect.row(self.comments.last()?.trim_start_matches(['#', '%', ' ']));
        (row.fields.len() == self.width).then_some(row)
    }
}
