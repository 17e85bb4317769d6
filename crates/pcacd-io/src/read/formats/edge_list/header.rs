//! Finds where the edges start: below titles and a header, if there are any.

use super::vocabulary;
use crate::ReadOptions;
use crate::read::table::{Row, Sample, Separator};
use crate::read::weight::is_number;

pub(super) struct Start {
    /// The index in the sample of the first row that may be an edge.
    pub(super) row: usize,
    /// The columns' names; none without a header.
    pub(super) names: Vec<String>,
    /// That row could be a header, if its two names come up nowhere else.
    pub(super) is_doubtful: bool,
}

pub(super) fn is_sure_header(row: &Row) -> bool {
    vocabulary::ends(&row.fields).is_some_and(|ends| ends.is_sure)
}

pub(super) fn find(sample: &Sample, options: &ReadOptions, notes: &mut Vec<String>) -> Start {
    if options.header == Some(false) {
        return Start { row: 0, names: Vec::new(), is_doubtful: false };
    }
    let preamble = sample.preamble();
    let above_edges =
        (0..preamble.len()).find(|&row| recurs(sample, row)).unwrap_or(preamble.len());
    let is_named = |&row: &usize| {
        // Below a row of full width, `from to` may well be an edge between two words.
        let is_plausible =
            row == 0 || preamble[..row].iter().filter(|r| r.filled() == sample.width).count() < 5;
        is_plausible && (is_wanted(&preamble[row], options) || is_sure_header(&preamble[row]))
    };
    let named = (0..preamble.len()).take(above_edges + 1).find(is_named);
    let is_title =
        |row: &Row| row.filled() < 2 || (row.fields.len() != sample.width && !names_ends(row));
    let titles = preamble[..above_edges].iter().take_while(|row| is_title(row)).count();
    let row = named.unwrap_or(if titles == preamble.len() { 0 } else { titles });
    if let [.., last] = &preamble[..row] {
        let lines = if row == 1 {
            format!("line {}", last.line)
        } else {
            format!("lines {} to {}", preamble[0].line, last.line)
        };
        notes.push(format!("skipped {lines} as a title"));
    }
    let Some(first) = sample.rows.get(row) else {
        return Start { row, names: Vec::new(), is_doubtful: false };
    };
    let is_given = named.is_some() || options.header == Some(true);
    if !is_given && !stands_out(sample, row) {
        let names = commented_header(sample);
        return Start { row, is_doubtful: names.is_empty(), names };
    }
    if options.header.is_none() && (!is_given || recurs(sample, row)) {
        notes.push(format!(
            "line {} was taken as a header (--header no makes it an edge)",
            first.line
        ));
    }
    let mut names = first.fields.clone();
    // R's write.table names no column for its row numbers.
    if names.len() + 1 == sample.width && is_serial(sample, 0, row + 1) {
        names.insert(0, String::new());
    }
    Start { row: row + 1, names, is_doubtful: false }
}

fn names_ends(row: &Row) -> bool {
    row.fields.len() > 1 && vocabulary::ends(&row.fields).is_some_and(|ends| ends.is_worded)
}

/// Whether the row has the names that the options ask for.
fn is_wanted(row: &Row, options: &ReadOptions) -> bool {
    let mut names =
        options.columns.iter().chain(&options.weight).filter(|name| !is_number(name)).peekable();
    names.peek().is_some()
        && names.all(|name| row.fields.iter().any(|field| field.eq_ignore_ascii_case(name)))
}

/// Whether one of the row's first two fields comes up in a later, different row, as nodes do.
fn recurs(sample: &Sample, row: usize) -> bool {
    let own = &sample.rows[row];
    let is_own = |name: &str| !name.is_empty() && (name == own.get(0) || name == own.get(1));
    // The count in a title such as `Friends 12` may be a node's name by chance.
    let is_lone_number =
        |name: &str| is_number(name) && !(is_number(own.get(0)) && is_number(own.get(1)));
    let later = sample.rows[row + 1..].iter().filter(|other| other.fields != own.fields);
    later
        .flat_map(|other| [other.get(0), other.get(1)])
        .any(|name| is_own(name) && !is_lone_number(name))
}

/// Whether the row differs from those below it as only a header does.
fn stands_out(sample: &Sample, row: usize) -> bool {
    let (own, below) = (&sample.rows[row], row + 1);
    let heads_numbers = |column: &usize| {
        let name = own.get(*column);
        let is_missing =
            ["", "na", "n/a", "nan", "null", "none", "inf"].contains(&name.to_lowercase().as_str());
        !is_number(name) && !is_missing && sample.is_numeric(*column, below)
    };
    let columns: Vec<_> = (0..own.fields.len().min(500)).filter(heads_numbers).collect();
    let has_weight = (2..own.fields.len().min(500))
        .any(|column| is_number(own.get(column)) && sample.is_numeric(column, below));
    let is_stem = |stem: &str| {
        sample
            .column(0, below)
            .chain(sample.column(1, below))
            .any(|name| name.to_lowercase().starts_with(stem))
    };
    let is_paired = names_ends(own)
        && vocabulary::ends(&own.fields)
            .is_some_and(|ends| ends.stem.is_empty() || !is_stem(&ends.stem));
    // One word among numbers may be a node, which only the whole file can tell.
    let is_typed = columns.len() > 1 || columns.iter().any(|&column| column > 1);
    (own.get(0).is_empty() && is_serial(sample, 0, below))
        || vocabulary::weight(&own.fields, &columns).is_some_and(|column| column > 1)
        || (!has_weight && (is_typed || is_paired) && !recurs(sample, row))
}

/// Whether a column counts the rows from `start` on.
pub(super) fn is_serial(sample: &Sample, column: usize, start: usize) -> bool {
    let counts_from = |first| {
        (first..).zip(sample.column(column, start)).all(|(n, cell): (u64, _)| cell.parse() == Ok(n))
    };
    sample.is_numeric(column, start) && (counts_from(0) || counts_from(1))
}

/// SNAP and NumPy put the header in the last comment.
fn commented_header(sample: &Sample) -> Vec<String> {
    let comment =
        sample.comments.last().map_or("", |line| line.trim_start_matches(['#', '%', ' ']));
    let row = Row { line: 0, fields: sample.dialect.fields(comment) };
    // A remark such as `from Alice to Bob` must not move the ends.
    let leads = vocabulary::ends(&row.fields).is_some_and(|ends| ends.columns == [0, 1]);
    if row.fields.len() == sample.width && leads { row.fields } else { Vec::new() }
}

/// Whether a first row whose two `names` come up nowhere else is more likely a header than an edge.
/// `is_only_pair` if no other edge is a component of its own.
pub(super) fn looks_like_one(
    sample: &Sample,
    row: usize,
    names: [&str; 2],
    is_only_pair: bool,
) -> bool {
    let shape = |name: &str| {
        let has = |test: fn(char) -> bool| name.contains(test);
        (
            name.starts_with(char::is_uppercase),
            has(char::is_lowercase),
            has(char::is_numeric),
            name.len() == 1,
        )
    };
    let nodes = sample.column(0, row + 1).chain(sample.column(1, row + 1));
    let is_odd = |name: &&str| nodes.clone().all(|node| shape(node) != shape(name));
    let is_plain = |name: &&str| {
        name.starts_with(char::is_alphanumeric)
            && name.chars().all(|c| c.is_alphanumeric() || " _-.():".contains(c))
    };
    let is_usual = names.iter().any(|name| vocabulary::is_node_word(name))
        && !nodes.clone().any(vocabulary::is_node_word);
    let among_numbers = nodes.clone().all(is_number) && !names.into_iter().all(is_number);
    let is_unlike =
        nodes.clone().count() >= 8 && names.iter().all(is_odd) && !names.into_iter().all(is_number);
    // Most CSV files have a header, and few start with their one loose pair.
    let is_csv = matches!(sample.dialect.separator, Separator::Comma | Separator::Semicolon);
    let is_word = |name: &&str| name.len() > 1 && !name.contains(char::is_numeric);
    let is_expected =
        is_csv && is_only_pair && sample.rows.len() > row + 4 && names.iter().any(is_word);
    sample.rows.len() > row + 1
        && names.iter().all(is_plain)
        && (is_usual || among_numbers || is_unlike || is_expected)
}
