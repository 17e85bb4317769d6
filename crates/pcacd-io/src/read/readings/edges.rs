//! The readings of a table as one edge a row: which two columns hold the nodes.

use pcacd_core::{Message, phrase};

use super::table::{KINSHIP, Table};
use super::weights::{self, Weight};
use crate::Format;
use crate::error::{Fault, fault, quoted};
use crate::read::table::column::Column;
use crate::read::table::{Row, Separator, vocabulary};

/// The columns among which the ends are looked for when no name tells.
const SEARCHED: usize = 12;

/// For two columns that are named as ends: source and target, or in a less certain way.
const SURELY_NAMED: f64 = 40.0;
const NAMED: f64 = 9.0;

/// For the first two columns under `--format edges`, which a refusal offers for them.
const ASKED: f64 = 2.0;

/// For a column whose name speaks of nodes, as `user` does.
const NODE_WORD: f64 = 1.5;

/// Against rows that give no new edge, the first few most, and rows that do not fit the table, if all are so.
const IDLE: f64 = 3.0;
const MISFIT: f64 = 8.0;

/// Against an end of numbers and an end of text.
const UNLIKE: f64 = 1.0;

/// Against row numbers as an end. One edge for each node is rare outside trees and rings.
const ONE_EACH: f64 = 2.5;

/// Against a column after the ends that is left unexplained: of many numbers, and of many names.
const LEFT: [f64; 2] = [1.0, 2.0];

/// Against passing over a column that nothing explains on the way to the ends, and over any number.
const PASSED: f64 = 4.0;
const MOST_PASSED: f64 = 7.0;

pub(super) struct Edges {
    pub(super) ends: [usize; 2],
    pub(super) weight: Option<Weight>,
}

/// What a column may hold other than nodes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Content {
    Arrows,
    RowNumbers,
    Times,
    LayersOrTimes,
    Measurements,
    Kinds,
    Counts,
}

impl Content {
    pub(super) fn phrase(self) -> Message {
        match self {
            Self::Arrows => phrase!("arrows"),
            Self::RowNumbers => phrase!("row numbers"),
            Self::Times => phrase!("times"),
            Self::LayersOrTimes => phrase!("layers or times"),
            Self::Measurements => phrase!("measurements"),
            Self::Kinds => phrase!("kinds"),
            Self::Counts => phrase!("counts"),
        }
    }
}

/// What a column looks like, if not nodes, and the points against it as an end and as a column passed over.
#[derive(Clone, Copy)]
pub(super) struct Look {
    pub(super) like: Option<Content>,
    as_end: f64,
    passed: f64,
    /// It could well be nodes or weights.
    is_wanted: bool,
}

pub(super) fn look(table: &Table, index: usize) -> Look {
    use Content::{Arrows, Counts, Kinds, LayersOrTimes, Measurements, RowNumbers, Times};
    let column = &table.columns[index];
    let (name, is_numeric) = (column.name, column.is_numeric());
    let is_leading = table.filled().take(2).any(|first| first == index);
    let is_few = column.distinct() <= 12 && 3 * column.distinct() <= column.filled + 1;
    let is_arrow = |cell| ["->", "--", "-", "<->", "=>", "→"].contains(&cell);
    // A sensor's clock goes in steps, which ids would have at both ends.
    let is_ticking = index == 0
        && column.rises()
        && column.step() >= 5
        && table.columns.get(1).is_some_and(|next| next.step() < 5);
    let is_index = table.has_header() && is_leading && is_numeric && vocabulary::is_index(name);
    let (like, as_end, passed) = if column.values().all(is_arrow) {
        (Arrows, 9.0, 0.0)
    } else if is_index && (name.is_empty() || column.counts_up() || name.starts_with("Unnamed")) {
        (RowNumbers, 12.0, 0.0)
    } else if vocabulary::is_time(name) && name.len() > 1 {
        (Times, 9.0, 0.0)
    } else if vocabulary::is_time(name)
        || column.has_dates()
        || is_ticking
        || (column.looks_like_times() && (index == 0 || column.rises()))
    {
        (Times, 5.0, 0.0)
    } else if is_numeric && vocabulary::is_measure(name) {
        (Measurements, 9.0, 0.0)
    } else if column.has_fractions() || column.has_negatives() {
        (Measurements, 5.0, 0.0)
    } else if vocabulary::is_kind(name) {
        (Kinds, 4.0, 0.0)
    } else if index == 0
        && column.counts_up()
        && vocabulary::is_category(name)
        && !name.contains(['_', ' '])
    {
        (RowNumbers, 4.5, 0.0)
    } else if index == 0 && column.numbers_rows() {
        (RowNumbers, 0.5, 2.5)
    } else if index == 0 && column.rises() && outgrows(&table.columns) {
        (Times, 1.5, 2.0)
    } else if index == 0 && column.rises() {
        (if is_few { LayersOrTimes } else { Times }, 0.0, 3.0)
    } else if is_few && !is_numeric {
        (Kinds, 0.0, 2.0)
    } else if column.looks_like_times() {
        (Times, 0.0, 2.5)
    } else if is_few && (2..=column.filled / 4).contains(&column.distinct()) {
        (Counts, 1.0, 2.5)
    } else {
        return Look { like: None, as_end: 0.0, passed: PASSED, is_wanted: true };
    };
    Look { like: Some(like), as_end, passed, is_wanted: matches!(like, Measurements | Counts) }
}

/// Whether the first column runs far beyond the next two, which have one range.
fn outgrows(columns: &[Column]) -> bool {
    let [first, a, b, ..] = columns else { return false };
    let (low, high) = (a.largest().min(b.largest()), a.largest().max(b.largest()));
    a.distinct().min(b.distinct()) > 12 && high < 1.25 * low && first.largest() > 2.0 * high
}

impl Edges {
    /// Every pair of columns that the options allow, with its points.
    pub(super) fn propose(table: &Table, format: Format) -> Result<Vec<(f64, Self)>, Fault> {
        let options = table.options;
        let given = match &options.columns[..] {
            [] => None,
            [source, target] | [source, target, _] => {
                Some([table.find(source)?, table.find(target)?])
            }
            _ => {
                return Err(fault!(
                    bad_option_value,
                    "[--columns] takes two or three columns; give SOURCE,TARGET[,WEIGHT]"
                ));
            }
        };
        let is_free =
            |named: &vocabulary::Ends| !named.columns.iter().any(|&c| table.extras.takes(c));
        let named = vocabulary::ends(&table.head.names).filter(is_free);
        let asked = options.weight.as_ref().and_then(|name| table.find(name).ok());
        let free = Vec::from_iter(table.filled().filter(|&c| Some(c) != asked).take(SEARCHED));
        let mut pairs = Vec::from_iter(given.or(named.as_ref().map(|named| named.columns)));
        for (at, &a) in free.iter().enumerate().filter(|_| given.is_none()) {
            let is_new = |&&b: &&usize| {
                named.as_ref().is_none_or(|n| n.columns != [a, b] && n.columns != [b, a])
            };
            pairs.extend(free[at + 1..].iter().filter(is_new).map(|&b| [a, b]));
        }
        pairs.extend(pairs.is_empty().then_some([0, 1]));

        let looks = Vec::from_iter((0..table.columns.len()).map(|column| look(table, column)));
        let mut readings = Vec::new();
        for ends in pairs {
            let by_name = match &named {
                Some(named) if named.columns == ends && named.is_sure => SURELY_NAMED,
                Some(named) if named.columns == ends => NAMED,
                _ if ends == [0, 1] && options.format == Some(Format::EdgeList) => ASKED,
                _ => 0.0,
            };
            for weight in weights::propose(table, ends, format)? {
                let edges = Self { ends, weight };
                let points = if given.is_some() { 0.0 } else { edges.points(table, &free, &looks) };
                readings.push((by_name + points, edges));
            }
        }
        Ok(readings)
    }

    /// `free` are the columns that could be ends.
    fn points(&self, table: &Table, free: &[usize], looks: &[Look]) -> f64 {
        let [a, b] = self.ends.map(|end| &table.columns[end]);
        let [first, second] = self.ends.map(|end| looks[end]);
        // Ids that look like times or fractions do so at both ends.
        let as_ends = match first.like == second.like {
            true => first.as_end.min(second.as_end) / 5.0,
            false => first.as_end + second.as_end,
        };
        let words = [a, b]
            .iter()
            .filter(|end| vocabulary::is_node_word(end.name) && end.name != "id")
            .count();
        // Two sides need have nothing in common, and what they do have is chance.
        let is_two_mode = table.options.bipartite;
        let unlike = if a.is_numeric() == b.is_numeric() || is_two_mode { 0.0 } else { UNLIKE };

        let is_tree = a.kinship(b) == 1.0 || (b.distinct() == 1 && free.len() == 3);
        let is_rare = first.like == Some(Content::RowNumbers) && !is_tree;
        let one_each = if is_rare { ONE_EACH } else { 0.0 };

        let last = self.ends[0].max(self.ends[1]);
        let others = free.iter().copied().filter(|column| !self.ends.contains(column));
        let passed: f64 = others.clone().filter(|&c| c < last).map(|c| looks[c].passed).sum();
        // Further columns of nodes would be left unexplained.
        let is_left = |&c: &usize| c > last && self.weight.as_ref().is_none_or(|w| w.column != c);
        let kinship = |c: usize| table.columns[c].kinship(a).min(table.columns[c].kinship(b));
        let left = others.clone().filter(is_left).map(kinship).fold(0.0, f64::max);
        let unexplained = others
            .filter(|c| is_left(c) && !table.has_header() && looks[*c].is_wanted)
            .map(|c| LEFT[usize::from(!table.columns[c].is_numeric())])
            .fold(0.0, |sum, points| if is_rare { sum + points } else { points.max(sum) });

        let misfits = table.rows.iter().filter(|row| !fits(table, row)).count();
        let misfit = (4.0 * misfits as f64 / table.rows.len().max(1) as f64).min(1.0);
        let kinship = if is_two_mode { 0.0 } else { a.kinship(b) - left / 2.0 };
        let by_rows = KINSHIP * kinship
            - IDLE * a.idle_rows(b).sqrt()
            - MISFIT * misfit
            - unlike
            - one_each
            - unexplained;
        table.trust() * by_rows + NODE_WORD * words as f64 - as_ends - passed.min(MOST_PASSED)
    }

    /// No edge list has many rows from 0 to 0, and every sparse matrix does.
    pub(super) fn refuse_cells(&self, table: &Table) -> Result<(), Fault> {
        let is_void = |row: &&Row| self.ends.iter().all(|&end| row.get(end).parse() == Ok(0.0));
        let voids = Vec::from_iter(table.rows.iter().filter(is_void));
        if voids.len() < 2 || 5 * voids.len() < table.rows.len() || table.width() < 4 {
            return Ok(());
        }
        let fault = fault!(
            ambiguous_table,
            "many of its rows would be edges from 0 to 0, so it may be a matrix; read it with \
             [--format matrix], or as edges with {option}",
            option = self.flag(table)
        );
        Err(fault.at(voids[0].line))
    }

    pub(super) fn flag(&self, table: &Table) -> Message {
        let columns = self
            .ends
            .into_iter()
            .chain(self.weight.as_ref().filter(|w| w.is_unusual).map(|w| w.column));
        let columns = Vec::from_iter(columns.map(|c| table.flag_value(c))).join(",");
        phrase!("[--columns {columns}]", columns)
    }

    /// The first edges, and what the columns before them would be.
    pub(super) fn preview(&self, table: &Table) -> Message {
        let weight = self.weight.as_ref().filter(|weight| weight.key.is_none());
        let edge = |row: &Row| {
            let [a, b] = self.ends.map(|end| quoted(row.get(end)));
            let weight = weight.map(|weight| row.get(weight.column)).filter(|cell| cell.len() < 20);
            let weighing = weight.map(|weight| phrase!(" weighing {weight}", weight));
            phrase!("{a} to {b}{weighing}", a, b, weighing)
        };
        let edges =
            Message::join(table.sample.rows[table.head.start..].iter().take(2).map(edge), ", ");
        let is_passed = |c: &usize| {
            *c < self.ends[1] && !self.ends.contains(c) && weight.is_none_or(|w| w.column != *c)
        };
        let why = table.filled().find(is_passed).and_then(|column| {
            let content = look(table, column).like?.phrase();
            Some(phrase!(
                ", since {column} looks like {content}",
                column = table.name(column),
                content
            ))
        });
        let [source, target] = self.ends.map(|end| table.name(end));
        phrase!("edges from {source} to {target}{why} ({edges})", source, target, why, edges)
    }
}

/// Between spaces, nothing shows which field a short row lacks.
fn fits(table: &Table, row: &Row) -> bool {
    match table.sample.dialect.separator {
        Separator::Space => row.fields.len() == table.width(),
        _ => (2..=table.width()).contains(&row.trimmed().len()),
    }
}
