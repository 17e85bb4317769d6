//! The columns of an edge list that only some kinds of network use: layer, time, sign and direction.

use super::table::Table;
use super::weights::look_up;
use crate::ColumnName;
use crate::error::{Fault, quoted};
use crate::read::draft::About;
use crate::read::table::{Field, Missing, vocabulary};

/// Where each row has a value.
#[derive(Clone)]
pub(super) struct Place {
    pub(super) column: usize,
    /// The column holds Python dictionaries, with the value under this key.
    key: Option<String>,
    missing: Missing,
}

impl Place {
    fn new(table: &Table, column: usize, key: Option<&str>) -> Self {
        let missing = Missing::of(table.sample, column, table.head.start);
        Self { column, key: key.map(String::from), missing }
    }

    /// Empty if it is missing.
    pub(super) fn get<'a>(&self, fields: &'a [Field]) -> &'a str {
        let cell = fields.get(self.column).filter(|cell| !self.missing.marks(cell, cell.is_quoted));
        match (cell, &self.key) {
            (None, _) => "",
            (Some(cell), None) => cell,
            (Some(cell), Some(key)) => {
                look_up(cell, key).filter(|&value| value != "None").unwrap_or_default()
            }
        }
    }

    pub(super) fn name(&self, table: &Table) -> ColumnName {
        self.key.clone().map_or_else(|| table.name(self.column), ColumnName::Name)
    }

    /// For the user.
    pub(super) fn source(&self, table: &Table) -> String {
        let key = |key: &String| format!("the key {}", quoted(key));
        self.key.as_ref().map_or_else(|| table.name(self.column).to_string(), key)
    }
}

#[derive(Clone, Default)]
pub(super) struct Extras {
    pub(super) layer: Option<Place>,
    pub(super) time: Option<Place>,
    pub(super) sign: Option<Place>,
    /// Gephi's `Type`.
    direction: Option<Place>,
}

/// Gephi's column that says of each edge whether it is directed.
pub(super) fn direction_column(table: &Table) -> Option<usize> {
    table.columns.iter().position(|column| {
        column.name.eq_ignore_ascii_case("type")
            && column.values().any(|cell| vocabulary::is_undirected(cell).is_some())
    })
}

impl Extras {
    /// Those that the options ask for.
    pub(super) fn of(table: &Table) -> Result<Self, Fault> {
        let options = table.options;
        let place = |name: &Option<String>| match name.as_deref() {
            None => Ok(None),
            Some(key) if table.has_dictionaries() => Ok(Some(Place::new(table, 2, Some(key)))),
            Some(name) => table.find(name).map(|column| Some(Place::new(table, column, None))),
        };
        let mut extras =
            Self { layer: place(&options.layers)?, time: place(&options.time)?, ..Self::default() };
        let asked = options.weight.iter().chain(&options.columns);
        let asked = Vec::from_iter(asked.filter_map(|name| table.find(name).ok()));
        let is_free = |&column: &usize| !extras.takes(column) && !asked.contains(&column);
        let sign = table.columns.iter().position(|column| vocabulary::is_sign(column.name));
        let has_key = || table.sample.column(2, 0).any(|cell| look_up(cell, "sign").is_some());
        extras.sign = match sign.filter(is_free) {
            _ if !options.signed => None,
            None if table.has_dictionaries() && has_key() => {
                Some(Place::new(table, 2, Some("sign")))
            }
            sign => sign.map(|column| Place::new(table, column, None)),
        };
        let direction = direction_column(table).filter(|_| options.directed);
        extras.direction = direction.map(|column| Place::new(table, column, None));
        Ok(extras)
    }

    /// Whether the column is one of them, and so holds neither nodes nor weights.
    pub(super) fn takes(&self, column: usize) -> bool {
        let places = [&self.layer, &self.time, &self.sign, &self.direction].into_iter().flatten();
        { places }.any(|place| place.column == column && place.key.is_none())
    }

    pub(super) fn about<'a>(&self, line: usize, fields: &'a [Field]) -> About<'a> {
        let get = |place: &Option<Place>| place.as_ref().map_or("", |place| place.get(fields));
        let is_undirected = vocabulary::is_undirected(get(&self.direction));
        About { line, layer: get(&self.layer), time: get(&self.time), is_undirected }
    }
}
