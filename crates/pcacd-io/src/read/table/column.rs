//! What the first rows show of each column, and of two together: the evidence for every reading.

use foldhash::{HashMap, HashSet};

use super::{Row, is_missing_word};
use crate::read::names::whole_number;
use crate::read::weight::is_number;

pub(crate) struct Column<'a> {
    /// Empty without a header.
    pub(crate) name: &'a str,
    /// By row; empty where a value is missing. `1.0` is `1`.
    cells: Vec<&'a str>,
    counts: HashMap<&'a str, usize>,
    pub(crate) filled: usize,
    /// The numbers among the values, if nine in ten are numbers; otherwise empty.
    numbers: Vec<f64>,
}

impl<'a> Column<'a> {
    pub(crate) fn new(name: &'a str, rows: &'a [Row], column: usize) -> Self {
        let cell = |row: &'a Row| match row.get(column) {
            cell if is_missing_word(cell) => "",
            cell => whole_number(cell).unwrap_or(cell),
        };
        let cells = Vec::from_iter(rows.iter().map(cell));
        let values = || cells.iter().copied().filter(|cell| !cell.is_empty());
        let mut counts = HashMap::default();
        values().for_each(|value| *counts.entry(value).or_default() += 1);
        let number =
            |cell: &str| cell.replace(',', ".").parse::<f64>().ok().filter(|_| is_number(cell));
        // A stray word, as in a row of totals, does not make it a column of text.
        let mut numbers = Vec::from_iter(values().filter_map(number));
        let filled = values().count();
        numbers.truncate(if 10 * numbers.len() >= 9 * filled { filled } else { 0 });
        Self { name, filled, cells, counts, numbers }
    }

    pub(crate) fn values(&self) -> impl Iterator<Item = &'a str> {
        self.cells.iter().copied().filter(|cell| !cell.is_empty())
    }

    pub(crate) fn distinct(&self) -> usize {
        self.counts.len()
    }

    pub(crate) fn is_distinct(&self) -> bool {
        self.distinct() == self.filled
    }

    pub(crate) fn is_numeric(&self) -> bool {
        !self.numbers.is_empty()
    }

    pub(crate) fn has_fractions(&self) -> bool {
        self.numbers.iter().any(|value| value.fract() != 0.0)
    }

    pub(crate) fn has_negatives(&self) -> bool {
        self.numbers.iter().any(|&value| value < 0.0)
    }

    pub(crate) fn largest(&self) -> f64 {
        self.numbers.iter().copied().fold(0.0, f64::max)
    }

    /// Whether the two hold whole numbers with hardly a gap, those of `other` from where these end.
    pub(crate) fn is_continued_by(&self, other: &Self) -> bool {
        let least = |column: &Self| column.numbers.iter().copied().fold(f64::INFINITY, f64::min);
        let is_dense = |column: &Self| {
            let span = column.largest() - least(column) + 1.0;
            column.distinct() > 3
                && !column.has_fractions()
                && span <= 1.25 * column.distinct() as f64
        };
        least(other) == self.largest() + 1.0 && is_dense(self) && is_dense(other)
    }

    /// Whether its numbers never fall.
    pub(crate) fn rises(&self) -> bool {
        self.is_numeric() && self.numbers.is_sorted()
    }

    /// Whether it only counts upward, perhaps with gaps.
    pub(crate) fn counts_up(&self) -> bool {
        self.rises() && self.is_distinct() && !self.has_fractions()
    }

    /// Whether it could be row numbers, even after the rows were filtered or shuffled.
    pub(crate) fn numbers_rows(&self) -> bool {
        let is_count = self.is_numeric() && !self.has_fractions() && self.is_distinct();
        is_count && (self.rises() || self.largest() <= 2.0 * self.filled as f64)
    }

    /// The greatest common divisor of the gaps between its numbers, if they are enough to tell.
    pub(crate) fn step(&self) -> u64 {
        let gaps = self.numbers.windows(2).map(|pair| (pair[1] - pair[0]).abs() as u64);
        let divisor = |mut a: u64, mut b: u64| {
            while b > 0 {
                (a, b) = (b, a % b);
            }
            a
        };
        if self.distinct() < 6 { 1 } else { gaps.fold(0, divisor) }
    }

    pub(crate) fn has_dates(&self) -> bool {
        let is_date = |cell: &str| {
            cell.starts_with(|c: char| c.is_ascii_digit())
                && cell.matches(['-', '/', ':', '.']).count() >= 2
        };
        self.filled > 0 && self.values().all(is_date)
    }

    /// Dates, years, or Unix times from 1973 to 2128 in seconds down to nanoseconds.
    pub(crate) fn looks_like_times(&self) -> bool {
        let within = |lo: f64, hi: f64| {
            self.is_numeric() && self.numbers.iter().all(|value| (lo..hi).contains(value))
        };
        let is_day = within(1900.0, 2100.0) || within(19_000_101.0, 21_000_101.0);
        self.has_dates()
            || (is_day && !self.has_fractions())
            || [1.0, 1e3, 1e6, 1e9].into_iter().any(|unit| within(1e8 * unit, 5e9 * unit))
    }

    /// The rows in which both columns have a value.
    fn pairs(&self, other: &Self) -> impl Iterator<Item = (&'a str, &'a str)> {
        let pairs = self.cells.iter().copied().zip(other.cells.iter().copied());
        pairs.filter(|(a, b)| !a.is_empty() && !b.is_empty())
    }

    /// The share of the rows that lack one of the two, repeat an earlier pair or pair a value with itself.
    pub(crate) fn redundant_share(&self, other: &Self) -> f64 {
        let edges: HashSet<_> = self.pairs(other).filter(|(a, b)| a != b).collect();
        1.0 - edges.len() as f64 / self.cells.len().max(1) as f64
    }

    /// The share of the rows in which the two have the same value.
    pub(crate) fn agreement(&self, other: &Self) -> f64 {
        self.pairs(other).filter(|(a, b)| a == b).count() as f64 / self.cells.len().max(1) as f64
    }

    /// Whether it is another name for what `other` holds: each of many values that come again has its own.
    pub(crate) fn is_alias_of(&self, other: &Self) -> bool {
        let pairs = HashSet::from_iter(self.pairs(other)).len();
        pairs == self.distinct()
            && pairs > 8
            && pairs <= other.distinct()
            && 2 * self.filled >= 3 * pairs
            && 10 * pairs >= 9 * other.distinct()
    }

    /// Whether many of its cells are lists of values that `other` has, and what sets those apart.
    pub(crate) fn lists(&self, other: &Self) -> Option<char> {
        ['|', ';', ','].into_iter().find(|&mark| {
            let lists = self.values().filter(|cell| cell.contains(mark) && !is_number(cell));
            let lists = Vec::from_iter(lists.filter(|cell| !other.counts.contains_key(cell)));
            let parts = lists.iter().flat_map(|cell| cell.split(mark));
            let parts = parts.map(|part| part.trim_matches(|c| "[]{}'\" ".contains(c)));
            let known = parts.clone().filter(|part| other.counts.contains_key(part)).count();
            4 * lists.len() > self.filled && 4 * known > parts.count()
        })
    }

    /// Whether the rows join all their values without a cycle.
    fn spans_tree(&self, other: &Self) -> bool {
        let mut parents = HashMap::default();
        let joins = |ends: (&'a str, &'a str)| {
            let [a, b] = [ends.0, ends.1].map(|mut value| {
                while let Some(&parent) = parents.get(value) {
                    value = parent;
                }
                value
            });
            a != b && parents.insert(b, a).is_none()
        };
        self.pairs(other).all(joins)
    }

    /// From 0 to 1: how surely the two columns name things of one kind.
    ///
    /// Shared values are the evidence. Any two columns of small numbers share values by chance, but
    /// then some rows also have the same value twice, which the ends of an edge seldom do. Rows that
    /// form a tree or a ring are no chance either.
    pub(crate) fn similarity(&self, other: &Self) -> f64 {
        let (mut shared, mut own, mut theirs, mut meetings) = (0, 0, 0, 0);
        for (value, &count) in &self.counts {
            if let Some(&also) = other.counts.get(value) {
                (shared, own, theirs) = (shared + 1, own + count, theirs + also);
                meetings += count * also;
            }
        }
        if shared == 0 {
            return 0.0;
        }
        let overlap = ((own * theirs) as f64 / (self.filled * other.filled) as f64).sqrt();
        let expected = meetings as f64 / self.cells.len() as f64;
        let loops = self.pairs(other).filter(|(a, b)| a == b).count() as f64;
        let avoidance = (1.0 - loops / (expected + 0.5)).max(0.0);
        let values = (self.distinct() + other.distinct() - shared) as f64;
        let is_dense = self.is_numeric()
            && other.is_numeric()
            && 5.0 * values > self.largest().max(other.largest());
        let rows = self.pairs(other).count() as f64;
        let degree = |(value, count)| count + other.counts.get(value).unwrap_or(&0);
        let is_ring =
            values == rows && loops == 0.0 && self.counts.iter().all(|own| degree(own) == 2);
        if !is_dense {
            overlap * avoidance.max(0.5)
        } else if is_ring || (values == rows + 1.0 && self.spans_tree(other)) {
            1.0
        } else {
            overlap * avoidance * (0.4 + 0.12 * expected).min(1.0)
        }
    }
}
