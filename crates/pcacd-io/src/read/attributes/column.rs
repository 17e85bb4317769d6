//! An attribute as its source lists it, and how it gets its type.

use std::borrow::Cow;
use std::cmp::Reverse;

use super::{Attribute, GRAPHICS, NONE, Role, ValueType, truth};
use crate::read::names::{Names, Numbering, whole_number};
use crate::read::table::is_missing_word;

/// A value, or none, for each row of a table or each node.
#[derive(Debug, Default)]
pub struct NodeColumn {
    pub(super) name: String,
    /// `None` if the texts must tell.
    pub(super) kind: Option<ValueType>,
    pub(super) texts: Names,
    /// By row, its place among the `texts`.
    pub(super) places: Vec<u32>,
}

impl NodeColumn {
    /// Each row has a place among the `texts`, or any other number if it has no value.
    pub fn new(
        name: String,
        kind: ValueType,
        texts: impl IntoIterator<Item = impl AsRef<str>>,
        mut places: Vec<u32>,
    ) -> Self {
        let texts = Names::from_iter(texts);
        places.iter_mut().filter(|own| **own as usize >= texts.len()).for_each(|own| *own = NONE);
        Self { name, kind: Some(kind), texts, places }
    }

    /// Adds a row. An empty `cell` has no value.
    #[inline]
    pub(super) fn push(&mut self, cell: &str) {
        self.places.push(if cell.is_empty() { NONE } else { self.texts.len() as u32 });
        if !cell.is_empty() {
            self.texts.push(cell);
        }
    }

    pub(super) fn get(&self, row: usize) -> &str {
        if self.places[row] == NONE { "" } else { self.texts.get(self.places[row] as usize) }
    }

    /// With only these `rows`, of which any may be [`NONE`].
    pub(super) fn of_rows(self, rows: &[u32]) -> Self {
        // A row of units or of totals must not decide the type.
        if self.kind.is_none()
            && rows.iter().filter(|&&row| row != NONE).count() < self.places.len()
        {
            let mut own = Self { name: self.name.clone(), ..Self::default() };
            rows.iter()
                .for_each(|&row| own.push(if row == NONE { "" } else { self.get(row as usize) }));
            return own;
        }
        let place = |&row: &u32| self.places.get(row as usize).copied().unwrap_or(NONE);
        Self { places: rows.iter().map(place).collect(), ..self }
    }

    /// The attribute of the nodes that its rows stand for.
    pub(crate) fn finish(mut self) -> Attribute {
        let kind = match self.kind {
            Some(declared) => {
                self.texts.iter().filter(|text| !text.is_empty()).fold(declared, ValueType::with)
            }
            None => self.infer(),
        };
        let mut attribute = if kind.is_number() { self.averaged(kind) } else { self.counted(kind) };
        if attribute.name.starts_with(GRAPHICS) {
            (attribute.role, attribute.is_nested) = (Role::Drawing, true);
        }
        attribute
    }

    /// Among numbers or booleans, a word such as NA is no value, and a comma may be the decimal mark.
    fn infer(&mut self) -> ValueType {
        let given = || self.texts.iter().filter(|text| !is_missing_word(text));
        // 1,234 may as well be a thousand.
        let is_decimal = |text: &str| text.split_once(',').is_some_and(|own| own.1.len() != 3);
        let has_commas = given().any(is_decimal) && !given().any(|text| text.contains('.'));
        let is_respelt = has_commas || given().any(|text| text.starts_with('\u{2212}'));
        let pointed = |text| match is_respelt {
            true => Cow::Owned(
                str::replace(text, '\u{2212}', "-")
                    .replace(',', if has_commas { "." } else { "," }),
            ),
            false => Cow::Borrowed(text),
        };
        let kinds = given().map(|text| ValueType::of_cell(&pointed(text)));
        let kind = kinds.reduce(ValueType::or).unwrap_or(ValueType::Text);
        if kind != ValueType::Text && (is_respelt || self.texts.iter().any(is_missing_word)) {
            let is_missing = Vec::from_iter(self.texts.iter().map(is_missing_word));
            let marked =
                self.places.iter_mut().filter(|own| is_missing.get(**own as usize) == Some(&true));
            marked.for_each(|own| *own = NONE);
            self.texts = self.texts.iter().map(pointed).collect();
        }
        kind
    }

    fn averaged(self, kind: ValueType) -> Attribute {
        let values = Names::from_iter((0..self.places.len()).map(|row| self.get(row)));
        let number =
            |text: &str| text.parse().ok().filter(|own: &f64| own.is_finite()).unwrap_or(f64::NAN);
        let (numbers, role) = (values.iter().map(number).collect(), Role::Averaged);
        let (codes, counts) = Default::default();
        Attribute { name: self.name, kind, role, is_nested: false, values, codes, counts, numbers }
    }

    fn counted(self, kind: ValueType) -> Attribute {
        let mut distinct = Numbering::default();
        let number = |text| match kind {
            ValueType::Boolean => {
                distinct.number(truth(text).map_or("", |is| if is { "1" } else { "0" }))
            }
            // pandas writes 7.0 in a column that has a gap.
            ValueType::Real => distinct.number(whole_number(text).unwrap_or(text)),
            _ => distinct.number(text),
        };
        let numbers = Vec::from_iter(self.texts.iter().map(number));
        // Ties go by the first node, so that the order of the rows does not matter.
        let (mut counts, mut order) = (vec![0u32; distinct.len()], Vec::new());
        for &place in self.places.iter().filter(|&&place| place != NONE) {
            let count = &mut counts[numbers[place as usize] as usize];
            order.extend(
                (*count == 0).then_some((numbers[place as usize] as usize, place as usize)),
            );
            *count += 1;
        }
        let is_blank =
            |text: &str| text.is_empty() || kind.is_number() && text.eq_ignore_ascii_case("nan");
        let is_blank = Vec::from_iter(distinct.names().iter().map(is_blank));
        order.sort_by_key(|&(number, _)| (is_blank[number], Reverse(counts[number])));
        let mut ranks = vec![NONE; distinct.len()];
        (0..).zip(&order).for_each(|(rank, &(number, _))| ranks[number] = rank);
        let spelt = |&(number, place): &(usize, usize)| match kind {
            ValueType::Boolean => self.texts.get(place),
            _ => distinct.names().get(number),
        };
        let code =
            |&place: &u32| numbers.get(place as usize).map_or(NONE, |&own| ranks[own as usize]);
        Attribute {
            values: order.iter().map(spelt).collect(),
            codes: self.places.iter().map(code).collect(),
            counts: order.iter().filter(|own| !is_blank[own.0]).map(|own| counts[own.0]).collect(),
            name: self.name,
            kind,
            role: Role::Counted,
            is_nested: false,
            numbers: Vec::new(),
        }
    }
}

impl Attribute {
    /// The value that keeps it from being averaged, if nine in ten are numbers.
    pub(super) fn stray_word(&self) -> Option<&str> {
        let values =
            || self.values.iter().zip(&self.counts).filter(|_| self.kind == ValueType::Text);
        let numbers = values()
            .filter(|own| ValueType::of_cell(own.0).is_number())
            .map(|own| u64::from(*own.1));
        let is_most = 10 * numbers.sum::<u64>()
            > 9 * self.counts.iter().map(|&own| u64::from(own)).sum::<u64>();
        values().filter(|_| is_most).map(|own| own.0).find(|own| !ValueType::of(own).is_number())
    }

    /// The same, with numbers taken as codes.
    pub(crate) fn as_categories(&self) -> Self {
        let mut column = NodeColumn { name: self.name.clone(), ..NodeColumn::default() };
        match self.codes.is_empty() {
            true => self.values.iter().for_each(|number| column.push(number)),
            false => return Self { role: Role::Counted, ..self.clone() },
        }
        Self { is_nested: self.is_nested, ..column.counted(self.kind) }
    }
}
