//! The first rows of a table as all readings see them.

use pcacd_core::phrase;

use super::dictionary::look_up;
use super::extras::{Extras, Place};
use crate::error::{Fault, fault, quoted};
use crate::read::table::column::Column;
use crate::read::table::head::Head;
use crate::read::table::{Missing, Row, Sample, vocabulary};
use crate::read::weight::is_number;
use crate::{ColumnName, ReadOptions};

/// The points for two columns that surely name things of one kind.
pub(super) const SIMILAR: f64 = 8.0;

/// How many columns are examined. An option can still name a later one.
const COLUMNS: usize = 500;

pub(super) struct Table<'a> {
    pub(super) sample: &'a Sample,
    pub(super) options: &'a ReadOptions,
    pub(super) head: &'a Head,
    /// The rows of the sample that are surely data: not a title, a header or a first row in doubt.
    pub(super) rows: &'a [Row],
    pub(super) columns: Vec<Column<'a>>,
    pub(super) extras: Extras,
}

impl<'a> Table<'a> {
    pub(super) fn new(sample: &'a Sample, head: &'a Head, options: &'a ReadOptions) -> Self {
        let rows = &sample.rows[head.start..];
        let is_data =
            |row: &Row| row.fields.len() > 2 && row.fields.iter().any(|cell| is_number(cell));
        let rows = &rows[usize::from(head.is_doubtful && rows.len() > 8 && !is_data(&rows[0]))..];
        let mut table =
            Self { sample, options, head, rows, columns: Vec::new(), extras: Extras::default() };
        let column =
            |index| Column::new(head.names.get(index).map_or("", String::as_str), rows, index);
        table.columns = (0..table.width().min(COLUMNS)).map(column).collect();
        table
    }

    pub(super) fn width(&self) -> usize {
        self.sample.width.max(self.head.names.len()).max(2)
    }

    pub(super) fn has_header(&self) -> bool {
        !self.head.names.is_empty()
    }

    /// From 0 to 1: the weight of the evidence from the rows. A few rows can look like anything.
    pub(super) fn trust(&self) -> f64 {
        self.rows.len() as f64 / (self.rows.len() + 4) as f64
    }

    pub(super) fn name(&self, column: usize) -> ColumnName {
        ColumnName::of(&self.head.names, column)
    }

    /// Whether the third column holds Python dictionaries, as networkx writes them.
    pub(super) fn has_dictionaries(&self) -> bool {
        let third = self.sample.column(2, self.head.start).next();
        !self.has_header() && third.is_some_and(|cell| cell.starts_with('{'))
    }

    /// The columns that hold something, and are not among the extras.
    pub(super) fn filled(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.columns.len())
            .filter(|&column| self.columns[column].filled > 0 && !self.extras.takes(column))
    }

    fn place(&self, column: usize, key: Option<&str>) -> Place {
        Place {
            column,
            key: key.map(String::from),
            missing: Missing::of(self.sample, column, self.head.start),
        }
    }

    /// Gephi's column that says of each edge whether it is directed.
    pub(super) fn direction_column(&self) -> Option<usize> {
        self.columns.iter().position(|column| {
            column.name.eq_ignore_ascii_case("type")
                && column.values().any(|cell| vocabulary::is_undirected(cell).is_some())
        })
    }

    /// The extras that the options ask for.
    pub(super) fn find_extras(&self) -> Result<Extras, Fault> {
        let options = self.options;
        let place = |name: &Option<String>| match name.as_deref() {
            None => Ok(None),
            Some(key) if self.has_dictionaries() => Ok(Some(self.place(2, Some(key)))),
            Some(name) => self.find(name).map(|column| Some(self.place(column, None))),
        };
        let mut extras = Extras {
            layer: place(&options.layers)?,
            time: place(&options.time)?,
            ..Extras::default()
        };
        let asked = options.weight.iter().chain(&options.columns);
        let asked = Vec::from_iter(asked.filter_map(|name| self.find(name).ok()));
        let is_free = |&column: &usize| !extras.takes(column) && !asked.contains(&column);
        let sign = self.columns.iter().position(|column| vocabulary::is_sign(column.name));
        let has_key = || self.sample.column(2, 0).any(|cell| look_up(cell, "sign").is_some());
        extras.sign = match sign.filter(is_free) {
            _ if !options.signed => None,
            None if self.has_dictionaries() && has_key() => Some(self.place(2, Some("sign"))),
            sign => sign.map(|column| self.place(column, None)),
        };
        let direction = self.direction_column().filter(|_| options.directed);
        extras.direction = direction.map(|column| self.place(column, None));
        Ok(extras)
    }

    /// By name, or by number from 1.
    pub(super) fn find(&self, wanted: &str) -> Result<usize, Fault> {
        let names = &self.head.names;
        let by = |is_it: &dyn Fn(&str) -> bool| names.iter().position(|name| is_it(name));
        let number = wanted.parse().ok().filter(|number| (1..=self.width()).contains(number));
        let column = by(&|name| name == wanted).or(by(&|name| name.eq_ignore_ascii_case(wanted)));
        column.or(number.map(|number: usize| number - 1)).ok_or_else(|| {
            let listed = Vec::from_iter(names.iter().take(12).map(|name| quoted(name))).join(", ");
            let by_name = self.has_header().then(|| phrase!("one of {listed}, or ", listed));
            fault!(
                unknown_column,
                "no column is named {name}; give {by_name}a number from 1 to {width}",
                name = quoted(wanted),
                by_name,
                width = self.width()
            )
        })
    }

    /// How an option names the column: by its number, unless another column has that number as its
    /// name.
    pub(super) fn option_value(&self, column: usize) -> String {
        let number = (column + 1).to_string();
        match self.find(&number) {
            Ok(found) if found != column => self.head.names.get(column).cloned().unwrap_or(number),
            _ => number,
        }
    }
}
