//! Which nodes the rows and the columns of a matrix stand for.

use foldhash::HashMap;
use pcacd_core::{Message, phrase};

use crate::error::{Fault, counted, fault, quoted};
use crate::read::draft::Draft;
use crate::read::names::{Names, Numbering, whole_number};
use crate::read::table::vocabulary;
use crate::{Format, ReadOptions};

pub(super) fn remedy() -> Message {
    phrase!("give a square matrix, or read an edge list with [--format edges]")
}

/// A matrix's names of rows and columns.
pub(super) struct Margins<'a> {
    /// The names above the columns, or none.
    columns: &'a [String],
    size: usize,
    pub(super) header_line: usize,
    /// The names beside the rows, or none.
    labels: Vec<String>,
    /// By row.
    lines: Vec<usize>,
}

/// A form of the name that survives a change of letter case, and R, which makes `a-b` into `a.b` and
/// `7` into `X7`.
pub(super) fn key(name: &str) -> String {
    let name = whole_number(name).unwrap_or(name);
    let bare = name.strip_prefix('X').filter(|rest| rest.starts_with(|c: char| !c.is_alphabetic()));
    bare.unwrap_or(name).to_lowercase().replace(|c: char| !c.is_alphanumeric(), ".")
}

/// Whether the names only number the places, as `0`, `V1` and `[1,]` do.
fn are_places(names: &[String]) -> bool {
    let number = |name: &String| {
        name.trim_matches(|c: char| "VX".contains(c) || c.is_ascii_punctuation()).parse().ok()
    };
    [0, 1]
        .into_iter()
        .any(|first: usize| (first..).zip(names).all(|(place, name)| number(name) == Some(place)))
}

impl<'a> Margins<'a> {
    pub(super) fn new(columns: &'a [String], size: usize, header_line: usize) -> Self {
        Self { columns, size, header_line, labels: Vec::new(), lines: Vec::new() }
    }

    /// Whether a row of this name is one of totals.
    pub(super) fn is_total(&self, label: &str) -> bool {
        self.lines.len() > 1
            && !self.columns.is_empty()
            && vocabulary::is_total(label)
            && !self.columns.iter().any(|name| key(name) == key(label))
    }

    /// Returns the row's number.
    pub(super) fn add_row(&mut self, label: Option<&str>, line: usize) -> u32 {
        self.labels.extend(label.map(String::from));
        self.lines.push(line);
        self.lines.len() as u32 - 1
    }

    /// By row, the column of the same name.
    fn columns_of_rows(&self) -> Vec<Option<u32>> {
        let exact: HashMap<_, _> = self.columns.iter().zip(0..).collect();
        let loose: HashMap<_, _> = self.columns.iter().map(|name| key(name)).zip(0..).collect();
        let column = |(row, label): (u32, &String)| {
            let in_place =
                self.columns.get(row as usize).filter(|name| key(name) == key(label)).map(|_| row);
            exact.get(label).copied().or(in_place).or_else(|| loose.get(&key(label)).copied())
        };
        (0..).zip(&self.labels).map(column).collect()
    }

    /// Turns the cells of `draft` from rows and columns into nodes, and says what kind of matrix it is.
    pub(super) fn name_nodes(
        self,
        draft: &mut Draft,
        options: &ReadOptions,
    ) -> Result<Message, Fault> {
        if options.bipartite {
            return self.name_two_modes(draft);
        }
        let Self { columns, size, ref labels, ref lines, .. } = self;
        let (rows, first_line) = (lines.len(), lines.first().copied().unwrap_or(self.header_line));
        let matched = self.columns_of_rows();
        let is_named = !columns.is_empty() && !labels.is_empty();
        let is_hollow = draft.edges.iter().all(|[row, column]| row != column);
        let places = [columns, labels].map(are_places);
        let is_by_place = rows == size
            && (!is_named
                || (matched.contains(&None)
                    && (places == [true; 2]
                        || (places.contains(&true) && is_hollow)
                        || (size > 2 && draft.is_symmetric()))));
        let names: Vec<&String> = if is_by_place {
            // Prefer the names that are more than the numbers of their places.
            (if labels.is_empty() || (places[1] && !places[0]) { columns } else { labels })
                .iter()
                .collect()
        } else if !labels.is_empty() && !columns.is_empty() && matched.iter().all(Option::is_none) {
            if 5 * draft.edges.len() > 4 * rows * size && options.format != Some(Format::Matrix) {
                let fault = fault!(
                    not_square,
                    "it is a table of {size} columns of numbers by {rows}, and no square matrix; \
                     read it as a two-mode network with [--bipartite] or [--format matrix], or \
                     name an edge's ends with [--columns]",
                    size,
                    rows = counted(rows, "row")
                );
                return Err(fault.at(first_line));
            }
            return self.name_two_modes(draft);
        } else {
            let mut names = Vec::from_iter(columns);
            let mut is_seen = vec![false; size];
            for ((column, label), &line) in
                matched.iter().zip(labels).zip(lines).filter(|_| is_named)
            {
                let column = column
                    .filter(|&column| !std::mem::replace(&mut is_seen[column as usize], true));
                let fault = || {
                    fault!(
                        unmatched_row,
                        "the row {name} has no column of its own; {remedy}",
                        name = quoted(label),
                        remedy = remedy()
                    )
                };
                let name = &mut names[column.ok_or_else(|| fault().at(line))? as usize];
                if name.to_lowercase() != label.to_lowercase() {
                    *name = label;
                }
            }
            if rows != size {
                let fault = fault!(
                    not_square,
                    "the matrix has {size} columns and {rows}; read a two-mode matrix with \
                     [--bipartite], {remedy}",
                    size,
                    rows = counted(rows, "row"),
                    remedy = remedy()
                );
                return Err(fault.at(first_line));
            }
            draft
                .edges
                .iter_mut()
                .for_each(|[row, _]| *row = matched[*row as usize].unwrap_or(*row));
            names
        };
        if names.is_empty() {
            draft.ids = Names::counting(size as u32);
            let remedy = (size <= 4).then(|| phrase!(" ([--format edges] reads edges)"));
            return Ok(phrase!(
                "it is an adjacency matrix of the nodes 1 to {size}{remedy}",
                size,
                remedy
            ));
        }
        draft.ids = self.distinct(names.into_iter())?;
        Ok(phrase!("it is an adjacency matrix of {size} nodes", size))
    }

    fn name_two_modes(&self, draft: &mut Draft) -> Result<Message, Fault> {
        let (rows, size) = (self.lines.len(), self.size);
        let side = |names: &[String], count: usize| match names {
            [] => Ok(Names::counting(count as u32)),
            _ => self.distinct(names.iter()),
        };
        draft.set_two_modes(&side(&self.labels, rows)?, &side(self.columns, size)?);
        Ok(phrase!(
            "a two-mode matrix joins {rows} nodes in its rows to {size} in its columns",
            rows,
            size
        ))
    }

    fn distinct<'n>(&self, names: impl Iterator<Item = &'n String>) -> Result<Names, Fault> {
        let mut ids = Numbering::default();
        for (place, name) in (0..).zip(names) {
            if ids.number(name) != place {
                let fault = fault!(
                    repeated_node,
                    "the name {name} is given to two rows or columns; name each node once",
                    name = quoted(name)
                );
                return Err(fault.at(self.header_line.max(1)));
            }
        }
        Ok(ids.into_names())
    }
}
