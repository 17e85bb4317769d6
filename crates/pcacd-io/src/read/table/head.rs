//! Finds where the rows of data start: below titles and a header, if there are any.

use pcacd_core::{Message, message, phrase};

use super::column::Column;
use super::{Row, Sample, Separator, is_missing_word, vocabulary};
use crate::ReadOptions;
use crate::read::names::is_digits;
use crate::read::weight::is_number;

/// What stands above the data of a table.
#[derive(Default)]
pub(crate) struct Head {
    /// The number of rows above the header or the data.
    pub(crate) titles: usize,
    /// The index in the sample of the first row that may be data.
    pub(crate) start: usize,
    /// The columns' names; none without a header.
    pub(crate) names: Vec<String>,
    /// The first row could yet be a header, if its names come up nowhere else.
    pub(crate) is_doubtful: bool,
    pub(crate) notes: Vec<Message>,
}

pub(crate) fn is_sure_header(row: &Row) -> bool {
    vocabulary::ends(&row.fields).is_some_and(|ends| ends.is_sure)
}

impl Head {
    pub(crate) fn of(sample: &Sample, options: &ReadOptions) -> Self {
        if options.header == Some(false) || sample.rows.is_empty() {
            return Self::default();
        }
        let preamble = sample.preamble();
        let above_edges =
            (0..preamble.len()).find(|&row| recurs(sample, row)).unwrap_or(preamble.len());
        let is_named = |&row: &usize| {
            // After five rows of full width, `from to` is more likely an edge between two words than a
            // header.
            let is_plausible =
                preamble[..row].iter().filter(|r| r.filled() == sample.width).count() < 5;
            is_plausible && (is_wanted(&preamble[row], options) || is_sure_header(&preamble[row]))
        };
        let named = (0..preamble.len()).take(above_edges + 1).find(is_named);
        let is_title = |&row: &usize| {
            let own = &preamble[row];
            let fits = (own.trimmed().len()..=own.fields.len()).contains(&sample.width);
            own.filled() < 2 || !(fits || names_ends(own) || lacks_row_names(sample, row))
        };
        let titles = (0..above_edges).take_while(is_title).count();
        let titles = named.unwrap_or(if titles == preamble.len() { 0 } else { titles });
        let mut notes = Vec::from_iter(title_note(&preamble[..titles]));
        let is_given = named.is_some() || options.header == Some(true);
        let is_short = lacks_row_names(sample, titles);
        let is_own = named.is_some() || is_short || stands_out(sample, titles);
        if let Some(row) =
            sample.commented_header().filter(|row| !is_own && is_header(sample, row, options))
        {
            return Self { titles, start: titles, is_doubtful: false, names: row.fields, notes };
        } else if !is_own && !is_given {
            return Self { titles, start: titles, is_doubtful: true, names: Vec::new(), notes };
        }
        let header = &sample.rows[titles];
        if options.header.is_none() && (!is_given || recurs(sample, titles)) {
            // Beside more columns, the names would be refused as a weight or a time.
            notes.push(header_note(header.line, titles == 0 && sample.width == 2 && !is_short));
        }
        let names = is_short.then(String::new).into_iter().chain(header.fields.clone()).collect();
        Self { titles, start: titles + 1, names, is_doubtful: false, notes }
    }
}

/// Whether a `comment` that has a field for each column names them.
fn is_header(sample: &Sample, comment: &Row, options: &ReadOptions) -> bool {
    let (ends, is_spaced) =
        (vocabulary::ends(&comment.fields), sample.dialect.separator == Separator::Space);
    // A remark such as `from Alice to Bob` must not move the ends.
    let has_terms = comment.fields.iter().filter(|name| vocabulary::is_term(name)).count() > 1;
    let is_asked = options.header == Some(true) && !is_spaced && has_terms;
    is_wanted(comment, options)
        || is_asked
        || ends.is_some_and(|ends| match options.header {
            Some(true) => !is_spaced,
            _ => ends.columns == [0, 1] || !is_spaced,
        })
}

pub(crate) fn header_note(line: usize, could_be_edge: bool) -> Message {
    let remedy = could_be_edge.then(|| phrase!(" ([--header no] makes it an edge)"));
    message!(first_row, "line {line} was taken as a header{remedy}", line, remedy)
}

pub(crate) fn title_note(titles: &[Row]) -> Option<Message> {
    match titles {
        [] => None,
        [only] => Some(message!(skipped_title, "skipped line {line} as a title", line = only.line)),
        [first, .., last] => Some(message!(
            skipped_title,
            "skipped lines {first} to {last} as a title",
            first = first.line,
            last = last.line
        )),
    }
}

/// Whether the row is a header as R's `write.table` makes it, with no field above the names of the rows.
pub(crate) fn lacks_row_names(sample: &Sample, row: usize) -> bool {
    let own = &sample.rows[row];
    let margin = || Column::new("", &sample.rows[row + 1..], 0);
    let is_quoted = |row: &Row| row.is_quoted.first() == Some(&true);
    // In a tree, the first column lists each child once and so looks like row numbers. Two words above
    // it may be a mere title.
    let is_tree = || margin().similarity(&Column::new("", &sample.rows[row + 1..], 1)) == 1.0;
    let is_worded = || {
        vocabulary::ends(&own.fields).is_some()
            || (!own.fields.iter().any(|name| is_number(name))
                && (own.fields.len() > 2 || (margin().numbers_rows() && !is_tree())))
    };
    own.fields.len() > 1
        && sample.column(own.fields.len(), row + 1).next().is_some()
        && own.fields.len() + 1 == sample.width
        && match own.is_quoted.iter().all(|&is_quoted| is_quoted) {
            true => sample.rows[row + 1..].iter().all(is_quoted) && margin().is_distinct(),
            false => margin().is_numeric() && margin().is_distinct() && is_worded(),
        }
}

fn names_ends(row: &Row) -> bool {
    row.fields.len() > 1 && vocabulary::ends(&row.fields).is_some_and(|ends| ends.is_worded)
}

/// Whether the row has the names that the options ask for.
fn is_wanted(row: &Row, options: &ReadOptions) -> bool {
    let named = [&options.weight, &options.layers, &options.time].into_iter().flatten();
    let mut names = options.columns.iter().chain(named).filter(|name| !is_number(name)).peekable();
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
        let is_value = name.is_empty()
            || is_missing_word(name)
            || ["inf", "na", "none"].contains(&&*name.to_lowercase());
        !is_number(name) && !is_value && sample.is_numeric(*column, below)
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
    let is_typed =
        columns.len() > 1 || columns.iter().any(|&column| column > 1 || own.fields.len() > 2);
    let has_corner = own.get(0).is_empty()
        && below < sample.rows.len()
        && sample.rows[below..].iter().all(|row| !row.get(0).is_empty());
    let is_term = |&column: &usize| {
        vocabulary::is_term(own.get(column))
            && !sample.column(column, below).any(vocabulary::is_term)
    };
    let has_terms =
        own.fields.len() > 2 && (0..own.fields.len().min(20)).filter(is_term).count() > 1;
    has_corner
        || (!has_weight && columns.iter().filter(|&&column| column > 1).count() > 1)
        || numbers_columns(sample, row)
        || vocabulary::weight(&own.fields, &columns).is_some_and(|column| column > 1)
        || (!has_weight && (is_typed || is_paired || has_terms) && !recurs(sample, row))
}

/// Whether the row is `0,1,2`, as pandas heads columns without names, and cannot be an edge like the rest.
fn numbers_columns(sample: &Sample, row: usize) -> bool {
    let (own, rest) = (&sample.rows[row], &sample.rows[row + 1..]);
    if rest.is_empty() || !own.fields.iter().enumerate().all(|(n, name)| name.parse() == Ok(n)) {
        return false;
    }
    let is_unlike = |column| !sample.column(column, row + 1).any(is_digits);
    let ends = [0, 1].map(|column| Column::new("", rest, column));
    let comes_again = rest.iter().any(|row| [row.get(0), row.get(1)] == ["0", "1"]);
    (0..own.fields.len()).any(is_unlike)
        || own.fields.len() > 3
        || (comes_again && ends[0].redundant_share(&ends[1]) == 0.0)
}
