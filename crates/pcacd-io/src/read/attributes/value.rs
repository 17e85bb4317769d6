//! The types of attributes' values.

use serde::{Deserialize, Serialize};

use crate::read::names::is_digits;

/// No number needs more characters.
const LONGEST_NUMBER: usize = 64;

/// What all values of an attribute are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum ValueType {
    /// Anything.
    Text,
    /// True or false.
    Boolean,
    /// Whole numbers.
    Integer,
    /// Any numbers.
    Real,
}

/// As XML, GML, R and Python write it.
pub(crate) fn truth(word: &str) -> Option<bool> {
    match word {
        "true" | "True" | "TRUE" | "1" => Some(true),
        "false" | "False" | "FALSE" | "0" => Some(false),
        _ => None,
    }
}

impl ValueType {
    /// What a word without quotes looks like.
    pub(crate) fn of(word: &str) -> Self {
        match word {
            _ if word.len() > LONGEST_NUMBER => Self::Text,
            _ if is_digits(word.strip_prefix(['-', '+']).unwrap_or(word)) => Self::Integer,
            _ if word.parse::<f64>().is_ok() => Self::Real,
            _ if truth(word).is_some() => Self::Boolean,
            _ => Self::Text,
        }
    }

    /// The same for a table's cell. Postcodes, telephone numbers and long ids only look like numbers.
    pub(super) fn of_cell(cell: &str) -> Self {
        let is_code = || cell.len() > 18 || cell.len() > 1 && cell.starts_with(['0', '+']);
        Some(Self::of(cell))
            .filter(|&kind| kind != Self::Integer || !is_code())
            .unwrap_or(Self::Text)
    }

    /// As GraphML or GEXF declares it.
    pub(crate) fn declared(name: &str) -> Self {
        match name.to_ascii_lowercase().as_str() {
            "boolean" | "bool" => Self::Boolean,
            "int" | "integer" | "long" | "short" | "byte" | "biginteger" => Self::Integer,
            "float" | "double" | "bigdecimal" => Self::Real,
            _ => Self::Text,
        }
    }

    pub(crate) fn is_number(self) -> bool {
        matches!(self, Self::Integer | Self::Real)
    }

    /// The type that holds the values of both.
    pub(super) fn or(self, other: Self) -> Self {
        match self == other {
            true => self,
            false if self.is_number() && other.is_number() => Self::Real,
            false => Self::Text,
        }
    }

    /// The type that also holds this `text`, which a file may have declared wrongly.
    pub(super) fn with(self, text: &str) -> Self {
        match self {
            Self::Text => self,
            Self::Boolean if truth(text).is_some() => self,
            _ => self.or(Self::of(text)),
        }
    }
}
