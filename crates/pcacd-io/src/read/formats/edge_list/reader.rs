//! Turns the rows of a table into edges.

use std::borrow::Cow;

use super::columns::{self, Columns};
use super::header;
use crate::error::{Fault, counted, quoted};
use crate::read::draft::Draft;
use crate::read::names::{Numbering, is_digits};
use crate::read::table::{Line, Row, Sample, Separator, is_tag};
use crate::read::text::Text;
use crate::read::weight::{Weights, is_number};
use crate::{Format, ReadOptions};

struct Reader<'a> {
    draft: Draft,
    ids: Numbering,
    weights: Weights,
    columns: Columns,
    names: &'a [String],
    separator: Separator,
    /// The number of fields, and a line that has so many.
    width: (usize, usize),
    /// Between spaces, a row may lack its weight.
    is_lenient: bool,
}

pub(super) fn read(
    text: &mut Text,
    sample: &Sample,
    format: Format,
    options: &ReadOptions,
) -> Result<Draft, Fault> {
    let mut draft = Draft::new(format);
    let start = header::find(sample, options, &mut draft.notes);
    let mut columns = columns::choose(sample, &start, options, &mut draft.notes)?;
    if format == Format::Ncol && sample.width == 2 && !options.unweighted {
        columns.weight = Some(columns::Weight { column: 2, key: None, source: "column 3".into() });
    }
    draft.weight_source =
        columns.weight.as_ref().map(|weight| weight.source.clone()).unwrap_or_default();
    // As SNAP, KONECT and Gephi say it.
    let kind = start.names.iter().position(|name| name.eq_ignore_ascii_case("type"));
    draft.directed =
        sample.comments.iter().any(|c| c.starts_with("# Directed") || c.starts_with("% asym"))
            || kind.is_some_and(|column| {
                sample.column(column, start.row).any(|cell| cell.eq_ignore_ascii_case("directed"))
            });
    let header =
        start.row.checked_sub(1).map(|row| &sample.rows[row]).filter(|_| !start.names.is_empty());
    let width = match (
        header,
        sample.rows[start.row..].iter().find(|row| row.fields.len() == sample.width),
    ) {
        (Some(header), _) => (start.names.len(), header.line),
        (_, typical) => (sample.width.max(2), typical.map_or(1, |row| row.line)),
    };
    let separator = sample.dialect.separator;
    let mut reader = Reader {
        draft,
        ids: Numbering::default(),
        weights: Weights::new(options.decimal, separator == Separator::Semicolon),
        columns,
        names: &start.names,
        separator,
        width,
        is_lenient: format == Format::Ncol || options.unweighted,
    };
    // Whether it is an edge is known only at the end.
    let doubtful =
        sample.rows.get(start.row).filter(|row| start.is_doubtful && reader.may_be_header(row));
    let skipped = (start.row + usize::from(doubtful.is_some()))
        .checked_sub(1)
        .map_or(0, |row| sample.rows[row].line);
    let mut tagged = Vec::new();
    sample.dialect.for_each(text, |number, line| match line {
        Line::Row(fields) if number > skipped => reader.add(number, fields),
        Line::Comment(comment) if is_tag(comment) && tagged.is_empty() => {
            tagged.extend((sample.dialect.fields(comment).len() == width.0).then_some(number));
            Ok(())
        }
        _ => Ok(()),
    })?;
    if let Some(row) = doubtful {
        reader.settle(row, sample, start.row).map_err(|fault| fault.at(row.line))?;
    }
    let Reader { mut draft, ids, weights, .. } = reader;
    if let [line] = tagged[..] {
        draft.notes.push(format!(
            "line {line} was skipped as a comment (--hash-names makes such lines edges)"
        ));
    }
    weights.finish(&mut draft.notes)?;
    draft.ids = ids.into_names();
    Ok(draft)
}

impl Reader<'_> {
    #[inline]
    fn add(&mut self, line: usize, fields: &[Cow<str>]) -> Result<(), Fault> {
        let get = |column: usize| fields.get(column).map_or("", |field| field);
        let ends = self.columns.ends.map(get);
        if fields.len() != self.width.0 {
            self.check_width(fields)?;
        }
        let weight_cell = self.columns.weight.as_ref().map_or("", |weight| get(weight.column));
        if ends == ["", ""] && !is_number(weight_cell) {
            return self.skip("rows without nodes or weight were skipped");
        } else if ends[0].is_empty() || ends[1].is_empty() {
            let cause = format!("the row {} does not name two nodes", quoted(&fields.join(" ")));
            return Err(Fault::new(
                cause,
                "complete it, remove it, or start it with # and a space",
            ));
        }
        if !self.names.is_empty() && self.names.iter().eq(fields) {
            return self.skip("the header comes again further down, and was skipped");
        }
        let cell = self.columns.weight.as_ref().and_then(|weight| match &weight.key {
            Some(key) => look_up(weight_cell, key),
            None => Some(weight_cell).filter(|cell| !cell.is_empty()),
        });
        let weight = cell.map(|cell| self.weights.parse(line, cell)).transpose()?;
        self.draft.add_edge([self.ids.number(ends[0]), self.ids.number(ends[1])], weight);
        Ok(())
    }

    fn skip(&mut self, note: &str) -> Result<(), Fault> {
        if !self.draft.notes.iter().any(|earlier| earlier == note) {
            self.draft.notes.push(note.into());
        }
        Ok(())
    }

    /// Empty cells at the end of a row may be there or not. Between spaces, nothing shows what is missing.
    fn check_width(&self, fields: &[Cow<str>]) -> Result<(), Fault> {
        let (width, line) = self.width;
        let is_sound = if self.separator == Separator::Space {
            let is_edge = fields.len() == 2 || (fields.len() == 3 && is_number(&fields[2]));
            fields.len() < 2 || (self.is_lenient && width <= 3 && is_edge)
        } else {
            fields.iter().skip(width).all(|field| field.is_empty())
        };
        if is_sound {
            return Ok(());
        }
        let cause = format!("{}, where line {line} has {width}", counted(fields.len(), "field"));
        let remedy = match self.separator {
            Separator::Space => {
                "quote names with spaces, or allow edges without a weight with --format ncol"
            }
            _ => "quote fields that hold the separator, or name another with --separator",
        };
        Err(Fault::new(cause, remedy))
    }

    /// A row that has a weight is an edge, unless it gives a matrix's size.
    fn may_be_header(&self, row: &Row) -> bool {
        let has_weight =
            self.columns.weight.as_ref().is_some_and(|weight| !row.get(weight.column).is_empty());
        self.columns.ends == [0, 1]
            && row.fields.len() == self.width.0
            && (!has_weight || row.get(0) == row.get(1))
    }

    fn has_loose_pair(&self) -> bool {
        let mut degrees = vec![0u8; self.ids.len()];
        for &end in self.draft.edges.as_flattened() {
            degrees[end as usize] = degrees[end as usize].saturating_add(1);
        }
        self.draft.edges.iter().any(|ends| ends.map(|end| degrees[end as usize]) == [1, 1])
    }

    /// Adds the first row as an edge, unless all the others show it to be something else.
    fn settle(&mut self, row: &Row, sample: &Sample, index: usize) -> Result<(), Fault> {
        let (names, line) = ([row.get(0), row.get(1)], row.line);
        let edges = self.draft.edges.len() as u64;
        let [nodes, count] =
            [row.get(0), row.get(row.fields.len().min(3) - 1)].map(|cell| cell.parse::<u64>().ok());
        let is_within = |name: &str| name.parse().is_ok_and(|id: u64| Some(id) <= nodes);
        let gives_sizes =
            count == Some(edges) && edges > 3 && self.ids.names().iter().all(is_within);
        // The count in a title such as `Network 1` may be a node's name by chance.
        let is_title = !is_number(names[0]) && edges > 3 && self.ids.names().iter().all(is_digits);
        let is_apart = is_title || names.iter().all(|name| self.ids.find(name).is_none());
        let (is_edge, verdict) = if gives_sizes && count > nodes {
            (false, "was taken as the numbers of nodes and edges (--header no makes it an edge)")
        } else if gives_sizes {
            (
                true,
                "was taken as an edge, but may give the numbers of nodes and edges (--header yes skips it)",
            )
        } else if is_apart && header::looks_like_one(sample, index, names, !self.has_loose_pair()) {
            (false, "was taken as a header (--header no makes it an edge)")
        } else if is_apart && edges > 0 && !names.into_iter().all(is_number) {
            (true, "was taken as an edge, though its nodes have no other (--header yes skips it)")
        } else {
            (true, "")
        };
        self.draft.notes.extend((!verdict.is_empty()).then(|| format!("line {line} {verdict}")));
        let fields: Vec<_> = row.fields.iter().map(Cow::from).collect();
        if is_edge { self.add(line, &fields) } else { Ok(()) }
    }
}

/// The value of `key` in a Python dictionary. Anything else comes back whole, to be read as a weight.
fn look_up<'a>(dictionary: &'a str, key: &str) -> Option<&'a str> {
    if !(dictionary.starts_with('{') && dictionary.ends_with('}')) {
        return Some(dictionary).filter(|cell| !cell.is_empty());
    }
    let is_key = |&colon: &usize| {
        let before = dictionary[..colon].strip_suffix(['\'', '"']).unwrap_or_default();
        let start = before.len().saturating_sub(key.len());
        before.get(start..).is_some_and(|name| name.eq_ignore_ascii_case(key))
            && before[..start].ends_with(['\'', '"'])
    };
    let colon = memchr::memchr_iter(b':', dictionary.as_bytes()).find(is_key)?;
    let value = dictionary[colon + 1..].split([',', '}']).next()?.trim().trim_matches(['\'', '"']);
    // NumPy prints its numbers as np.float64(2.0).
    let unwrapped = value.strip_suffix(')').and_then(|call| call.split_once('('));
    Some(unwrapped.map_or(value, |(_, number)| number))
}
