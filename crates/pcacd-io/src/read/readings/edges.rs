//! The readings of a table as one edge a row: which two columns hold the nodes. Each constant is a
//! number of points that a pair of columns gains or loses.

use pcacd_core::{Message, phrase};

use super::table::{SIMILAR, Table};
use super::weights::{self, Weight};
use crate::Format;
use crate::error::{Fault, fault, quoted};
use crate::read::table::column::Column;
use crate::read::table::judge::weigh;
use crate::read::table::{Row, Separator, vocabulary};

/// How many columns are tried as the ends, besides those that the header names as ends.
const SEARCHED: usize = 12;

/// Gained if the header names the two as ends: surely, as `source` and `target`, or less so, as `a` and
/// `b`.
const SURELY_NAMED: f64 = 40.0;
const NAMED: f64 = 9.0;

/// Gained by the first two columns under `--format edges`, since errors offer that option to choose
/// them.
const ASKED: f64 = 2.0;

/// Gained for each end whose name speaks of nodes, as `user` does.
const NODE_WORD: f64 = 1.5;

/// Gained if one end's numbers go on where the other's stop, as the two sides of a network are numbered.
const SIDES: f64 = 5.0;

/// Lost if no row gives a new edge. It is scaled by the square root of the share of such rows, so that
/// the first few cost the most.
const REDUNDANT: f64 = 3.0;
/// Lost if a quarter of the rows have the wrong number of fields, and in proportion for fewer.
const MISFIT: f64 = 8.0;

/// Lost if one end holds numbers and the other text.
const MIXED_TYPES: f64 = 1.0;

/// Lost if the first end looks like row numbers. One edge for each node is rare outside trees and
/// rings.
const ROW_NUMBERS: f64 = 2.5;

/// Lost if a column after the ends could be weights (the first figure) or nodes (the second), and is
/// not used.
const UNUSED: [f64; 2] = [1.0, 2.0];

/// Lost for each column before the last end that could be nodes and is not used, and the most that all
/// skipped columns can cost.
const SKIPPED: f64 = 4.0;
const MOST_SKIPPED: f64 = 7.0;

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

/// What a column looks like, if not nodes, and what that costs a reading.
#[derive(Clone, Copy)]
pub(super) struct Look {
    pub(super) like: Option<Content>,
    /// The points lost if it is taken as an end.
    as_end: f64,
    /// The points lost if it stands before an end and is skipped.
    skipped: f64,
    /// It could well be nodes or weights.
    could_be_used: bool,
}

pub(super) fn look(table: &Table, index: usize) -> Look {
    use Content::{Arrows, Counts, Kinds, LayersOrTimes, Measurements, RowNumbers, Times};
    let column = &table.columns[index];
    let (name, is_numeric) = (column.name, column.is_numeric());
    let is_leading = table.filled().take(2).any(|first| first == index);
    let is_few = column.distinct() <= 12 && 3 * column.distinct() <= column.filled + 1;
    let is_arrow = |cell| ["->", "--", "-", "<->", "=>", "→"].contains(&cell);
    // A sensor's clock advances in fixed steps. Ids that did so would do it in the next column too.
    let is_clock = index == 0
        && column.rises()
        && column.step() >= 5
        && table.columns.get(1).is_some_and(|next| next.step() < 5);
    let is_index = table.has_header() && is_leading && is_numeric && vocabulary::is_index(name);
    let (like, as_end, skipped) = if column.values().all(is_arrow) {
        (Arrows, 9.0, 0.0)
    } else if is_index && (name.is_empty() || column.counts_up() || name.starts_with("Unnamed")) {
        (RowNumbers, 12.0, 0.0)
    } else if vocabulary::is_time(name) && name.len() > 1 {
        (Times, 9.0, 0.0)
    } else if vocabulary::is_time(name)
        || column.has_dates()
        || is_clock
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
        return Look { like: None, as_end: 0.0, skipped: SKIPPED, could_be_used: true };
    };
    Look { like: Some(like), as_end, skipped, could_be_used: matches!(like, Measurements | Counts) }
}

/// Whether the next two columns share a range of numbers, as two ends do, and the first runs far beyond
/// it.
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

    /// How well the rows bear out this pair of ends. `free` are the columns that could be ends.
    fn points(&self, table: &Table, free: &[usize], looks: &[Look]) -> f64 {
        let [a, b] = self.ends.map(|end| &table.columns[end]);
        let [first, second] = self.ends.map(|end| looks[end]);
        // Ids may look like times or fractions, so it counts for little if both ends do.
        let as_ends = match first.like == second.like {
            true => first.as_end.min(second.as_end) / 5.0,
            false => first.as_end + second.as_end,
        };
        let words = [a, b]
            .iter()
            .filter(|end| vocabulary::is_node_word(end.name) && end.name != "id")
            .count();
        // The two sides of a bipartite network need share no names, and any that they share are chance.
        let is_two_mode = table.options.bipartite;

        let is_tree = a.similarity(b) == 1.0 || (b.distinct() == 1 && free.len() == 3);
        let is_rare = first.like == Some(Content::RowNumbers) && !is_tree;

        let last = self.ends[0].max(self.ends[1]);
        let others = free.iter().copied().filter(|column| !self.ends.contains(column));
        let skipped: f64 = others.clone().filter(|&c| c < last).map(|c| looks[c].skipped).sum();
        // It counts against the pair if a later column holds the same nodes, as in a list of
        // neighbours.
        let is_left = |&c: &usize| c > last && self.weight.as_ref().is_none_or(|w| w.column != c);
        let similarity =
            |c: usize| table.columns[c].similarity(a).min(table.columns[c].similarity(b));
        let left = others.clone().filter(is_left).map(similarity).fold(0.0, f64::max);
        let unexplained = others
            .filter(|c| is_left(c) && !table.has_header() && looks[*c].could_be_used)
            .map(|c| UNUSED[usize::from(!table.columns[c].is_numeric())])
            .fold(0.0, |sum, points| if is_rare { sum + points } else { points.max(sum) });

        let misfits = table.rows.iter().filter(|row| !fits(table, row)).count();
        let misfit = (4.0 * misfits as f64 / table.rows.len().max(1) as f64).min(1.0);
        let by_rows = weigh(&[
            (!is_two_mode, SIMILAR * (a.similarity(b) - left / 2.0)),
            (a.is_continued_by(b) && !is_rare, SIDES),
            (true, -REDUNDANT * a.redundant_share(b).sqrt()),
            (true, -MISFIT * misfit),
            (!is_two_mode && a.is_numeric() != b.is_numeric(), -MIXED_TYPES),
            (is_rare, -ROW_NUMBERS),
            (true, -unexplained),
        ]);
        table.trust() * by_rows + NODE_WORD * words as f64 - as_ends - skipped.min(MOST_SKIPPED)
    }

    /// Refuses what may be a sparse matrix: it would have many edges from 0 to 0, which no edge list
    /// has.
    pub(super) fn refuse_sparse_matrix(&self, table: &Table) -> Result<(), Fault> {
        let is_zero_pair =
            |row: &&Row| self.ends.iter().all(|&end| row.get(end).parse() == Ok(0.0));
        let zero_pairs = Vec::from_iter(table.rows.iter().filter(is_zero_pair));
        if zero_pairs.len() < 2 || 5 * zero_pairs.len() < table.rows.len() || table.width() < 4 {
            return Ok(());
        }
        let fault = fault!(
            ambiguous_table,
            "many of its rows would be edges from 0 to 0, so it may be a matrix; read it with \
             [--format matrix], or as edges with {option}",
            option = self.option(table)
        );
        Err(fault.at(zero_pairs[0].line))
    }

    /// The option that asks for this reading.
    pub(super) fn option(&self, table: &Table) -> Message {
        let columns = self
            .ends
            .into_iter()
            .chain(self.weight.as_ref().filter(|w| w.is_unusual).map(|w| w.column));
        let columns = Vec::from_iter(columns.map(|c| table.option_value(c))).join(",");
        phrase!("[--columns {columns}]", columns)
    }

    /// Shows the first two edges, and says why a column before their ends would be skipped.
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
        let is_skipped = |c: &usize| {
            *c < self.ends[1] && !self.ends.contains(c) && weight.is_none_or(|w| w.column != *c)
        };
        let why = table.filled().find(is_skipped).and_then(|column| {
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

/// Whether the row has the right number of fields. A short row is allowed unless spaces separate them,
/// since nothing would show which field it lacks.
fn fits(table: &Table, row: &Row) -> bool {
    match table.sample.dialect.separator {
        Separator::Space => row.fields.len() == table.width(),
        _ => (2..=table.width()).contains(&row.trimmed().len()),
    }
}
