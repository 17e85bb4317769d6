//! Which nodes the rows and the columns of a matrix stand for.

use foldhash::HashMap;

use crate::error::{Fault, counted, quoted};
use crate::read::draft::Draft;
use crate::read::names::{Names, Numbering, whole_number};
use crate::read::table::vocabulary;
use crate::{Format, ReadOptions};

pub(super) const REMEDY: &str = "give a square matrix, or read an edge list with --format edges";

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

/// What is left of a name in any case, and after R has made `a-b` into `a.b` and `7` into `X7`.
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
    ) -> Result<String, Fault> {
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
            // Those that say more than their place.
            (if labels.is_empty() || (places[1] && !places[0]) { columns } else { labels })
                .iter()
                .collect()
        } else if !labels.is_empty() && !columns.is_empty() && matched.iter().all(Option::is_none) {
            if 5 * draft.edges.len() > 4 * rows * size && options.format != Some(Format::Matrix) {
                let cause = format!(
                    "it is a table of {size} columns of numbers by {}, and no square matrix",
                    counted(rows, "row")
                );
                return Err(Fault::new(cause, "read it as a two-mode network with --bipartite or --format matrix, or name an edge's ends with --columns").at(first_line));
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
                let cause = || format!("the row {} has no column of its own", quoted(label));
                let name = &mut names
                    [column.ok_or_else(|| Fault::new(cause(), REMEDY).at(line))? as usize];
                if name.to_lowercase() != label.to_lowercase() {
                    *name = label;
                }
            }
            if rows != size {
                let cause = format!("the matrix has {size} columns and {}", counted(rows, "row"));
                let remedy = format!("read a two-mode matrix with --bipartite, {REMEDY}");
                return Err(Fault::new(cause, remedy).at(first_line));
            }
            draft
                .edges
                .iter_mut()
                .for_each(|[row, _]| *row = matched[*row as usize].unwrap_or(*row));
            names
        };
        if names.is_empty() {
            draft.ids = Names::counting(size as u32);
            return Ok(format!(
                "it is an adjacency matrix of the nodes 1 to {size} (--format edges reads edges)"
            ));
        }
        draft.ids = self.distinct(names.into_iter())?;
        Ok(format!("it is an adjacency matrix of {size} nodes"))
    }

    fn name_two_modes(&self, draft: &mut Draft) -> Result<String, Fault> {
        let (rows, size) = (self.lines.len(), self.size);
        let side = |names: &[String], count: usize| match names {
            [] => Ok(Names::counting(count as u32)),
            _ => self.distinct(names.iter()),
        };
        draft.set_two_modes(&side(&self.labels, rows)?, &side(self.columns, size)?);
        Ok(format!("a two-mode matrix joins {rows} nodes in its rows to {size} in its columns"))
    }

    fn distinct<'n>(&self, names: impl Iterator<Item = &'n String>) -> Result<Names, Fault> {
        let mut ids = Numbering::default();
        for (place, name) in (0..).zip(names) {
            if ids.number(name) != place {
                let cause = format!("the name {} is given to two rows or columns", quoted(name));
                return Err(Fault::new(cause, "name each node once").at(self.header_line.max(1)));
            }
        }
        Ok(ids.into_names())
    }
}
