//! The product of two rows of [masses](super::masses): the weight that chance puts between their nodes, times
//! the volume.
//!
//! It is summed in whole numbers, so it does not depend on which of the rows are full.

use super::masses::Row;
use super::weight::Weight;

/// Reading through a row costs less than searching it for each column of another, unless it is this many
/// times as long.
const LONGER: usize = 16;

/// A shorter row is not worth spreading.
const SHORTEST_SPREAD: usize = 3;

/// The terms between two looks at the limit. Leaving a loop costs as much as this many.
const STRETCH: usize = 24;

/// A sum is kept in two halves of this many bits.
const HALF: u32 = 63;

#[inline(always)]
fn term(own: Weight, other: Weight) -> i128 {
    i128::from(own) * i128::from(other.abs())
}

/// Several times faster than `as f64`, and as exact for any sum that matters beside the volume.
#[inline(always)]
fn to_float(sum: i128) -> f64 {
    (sum >> HALF) as i64 as f64 * (1u64 << HALF) as f64 + (sum as i64 & i64::MAX) as f64
}

/// Sums a `term` for each cell of a row, but may stop once the upper half of the sum is above `most`.
#[inline(always)]
fn sum_up_to(row: Row, most: i64, mut term: impl FnMut(u32, Weight) -> i128) -> i128 {
    let mut sum = 0;
    for (columns, masses) in row.columns.chunks(STRETCH).zip(row.masses.chunks(STRETCH)) {
        columns.iter().zip(masses).for_each(|(&column, &mass)| sum += term(column, mass));
        if (sum >> HALF) as i64 > most {
            break;
        }
    }
    sum
}

/// Looks up each column of `few` in `many`.
#[inline(always)]
fn sum_shared(few: Row, many: Row, most: i64) -> i128 {
    if let Some(first) = many.full_from {
        let other = |column: u32| many.masses.get((column ^ few.flip).wrapping_sub(first) as usize);
        return sum_up_to(few, most, |column, mass| term(mass, *other(column).unwrap_or(&0)));
    }
    sum_up_to(few, most, |column, mass| {
        let place = many.columns.binary_search(&(column ^ few.flip));
        place.map_or(0, |place| term(mass, many.masses[place]))
    })
}

#[inline(always)]
fn square(row: Row) -> i128 {
    match row.flip {
        0 => row.masses.iter().map(|&mass| term(mass, mass)).sum(),
        _ => sum_shared(row, row, i64::MAX),
    }
}

/// The product of a row with itself.
pub(super) fn squared(row: Row) -> f64 {
    to_float(square(row))
}

/// `own` is taken out of the `others` first, if it is `among` them.
#[inline(always)]
pub(super) fn product(own: Row, others: Row, among: bool) -> f64 {
    let (few, many) = if own.len() <= others.len() { (own, others) } else { (others, own) };
    to_float(sum_shared(few, many, i64::MAX) - if among { square(own) } else { 0 })
}

/// One node's row with a place for every column, while it is weighed against many communities.
#[derive(Clone, Debug, Default)]
pub(super) struct Spread {
    /// By the column that each is paired with.
    masses: Vec<Weight>,
    /// The places that are in use.
    columns: Vec<u32>,
}

impl Spread {
    #[inline(always)]
    pub(super) fn load(&mut self, own: Row, width: usize) {
        if own.len() >= SHORTEST_SPREAD {
            self.columns.drain(..).for_each(|column| self.masses[column as usize] = 0);
            self.masses.resize(width, 0);
            self.columns.extend(own.columns.iter().map(|column| column ^ own.flip));
            let cells = self.columns.iter().zip(own.masses);
            cells.for_each(|(&column, &mass)| self.masses[column as usize] = mass);
        }
    }

    #[inline(always)]
    fn sum(&self, own: Row, others: Row, most: i64) -> i128 {
        let longest = if others.full_from.is_some() { own.len() } else { LONGER * own.len() };
        if own.len() < SHORTEST_SPREAD || others.len() > longest {
            return sum_shared(own, others, most);
        }
        sum_up_to(others, most, |column, mass| term(self.masses[column as usize], mass))
    }

    /// The [`product`] of the row that was loaded, `own`, with the others that it is among.
    #[inline(always)]
    pub(super) fn product_among(&self, own: Row, others: Row) -> f64 {
        to_float(self.sum(own, others, i64::MAX) - square(own))
    }

    /// The same with those that it is not among, unless it reaches the `limit` on the way.
    #[inline(always)]
    pub(super) fn product_below(&self, own: Row, others: Row, limit: f64) -> Option<f64> {
        let sum = self.sum(own, others, (limit / (1u64 << HALF) as f64) as i64);
        Some(to_float(sum)).filter(|&sum| sum < limit)
    }
}
