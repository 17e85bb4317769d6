//! The columns of an edge list that only some kinds of network use: layer, time, sign and direction.

use super::dictionary::look_up;
use crate::ColumnName;
use crate::error::{Fault, fault, quoted};
use crate::read::draft::EdgeInfo;
use crate::read::table::{Field, Missing, vocabulary};
use crate::read::time;
use crate::read::weight::parse_sign;

/// Where in a row one of these values stands.
#[derive(Clone)]
pub(super) struct Place {
    pub(super) column: usize,
    /// The column holds Python dictionaries, with the value under this key.
    pub(super) key: Option<String>,
    pub(super) missing: Missing,
}

impl Place {
    /// The row's value, or empty if it is missing.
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

    pub(super) fn name(&self, names: &[String]) -> ColumnName {
        self.key.clone().map_or_else(|| ColumnName::of(names, self.column), ColumnName::Name)
    }

    /// Where the values come from, for the user.
    pub(super) fn source(&self, names: &[String]) -> String {
        let key = |key: &String| format!("the key {}", quoted(key));
        self.key.as_ref().map_or_else(|| ColumnName::of(names, self.column).to_string(), key)
    }
}

#[derive(Clone, Default)]
pub(super) struct Extras {
    pub(super) layer: Option<Place>,
    pub(super) time: Option<Place>,
    pub(super) sign: Option<Place>,
    /// Gephi's `Type`.
    pub(super) direction: Option<Place>,
}

impl Extras {
    /// Whether the column is one of them, and so holds neither nodes nor weights.
    pub(super) fn takes(&self, column: usize) -> bool {
        let places = [&self.layer, &self.time, &self.sign, &self.direction].into_iter().flatten();
        { places }.any(|place| place.column == column && place.key.is_none())
    }

    /// Finds in one row the faults that would otherwise show only once all are read.
    pub(super) fn check(&self, fields: &[Field]) -> Result<(), Fault> {
        let get = |place: &Option<Place>| Some(place.as_ref()?.get(fields));
        get(&self.sign).map(parse_sign).transpose()?;
        if let Some(time) = get(&self.time).filter(|cell| !time::could_be_time(cell.trim())) {
            return Err(fault!(bad_time, "{time} is no number and no date", time = quoted(time)));
        }
        match get(&self.layer) {
            Some("") => Err(fault!(missing_value, "the edge has no layer")),
            _ => Ok(()),
        }
    }

    pub(super) fn info<'a>(&self, line: usize, fields: &'a [Field]) -> EdgeInfo<'a> {
        let get = |place: &Option<Place>| place.as_ref().map_or("", |place| place.get(fields));
        let is_undirected = vocabulary::is_undirected(get(&self.direction));
        EdgeInfo { line, layer: get(&self.layer), time: get(&self.time), is_undirected }
    }
}
