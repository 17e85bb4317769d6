//! Turns the rows of an edge list into edges.

use pcacd_core::{Message, message, phrase};

use super::description::describe;
use super::dictionary::look_up;
use super::edges::Edges;
use super::extras::Extras;
use super::first_row::{self, Verdict};
use super::pairs::{self, Tail};
use super::table::Table;
use crate::error::{Fault, counted, fault, quoted};
use crate::read::draft::Draft;
use crate::read::names::Numbering;
use crate::read::table::{Field, Line, Missing, Row, Separator, is_hash_name, is_missing_word};
use crate::read::text::{Bypass, Text};
use crate::read::weight::{Weights, is_number, parse_sign};
use crate::{Format, Reading};

/// After this number of edges, a row that fails is likely to be an exception.
const SOUND_ROWS: usize = 10;

struct Reader<'a> {
    draft: Draft,
    ids: Numbering,
    weights: Weights<'a>,
    /// `None` for a plain network, so that reading one spends no time on them.
    extras: Option<&'a Extras>,
    edges: Edges,
    /// By end.
    missing: [Missing; 2],
    names: &'a [String],
    separator: Separator,
    /// The number of fields in a row, and a line that has that number, for the error.
    width: (usize, usize),
    /// Between spaces, a row may lack its weight.
    is_lenient: bool,
    skips_bad_rows: bool,
    /// Each reason to skip rows, with the first line and their number.
    skipped: Vec<(Skip, usize, usize)>,
}

/// Why a row gives no edge.
#[derive(PartialEq)]
enum Skip {
    Blank,
    Header,
    /// An end is this mark for a missing value.
    Missing(String),
}

impl Skip {
    fn note(self, line: usize, rows: usize) -> Message {
        let skipped = match rows {
            1 => phrase!("skipped 1 row, on line {line}", line),
            _ => phrase!("skipped {rows} rows, the first on line {line}", rows, line),
        };
        match self {
            Self::Blank => {
                message!(blank_rows, "there are rows without nodes or weight: {skipped}", skipped)
            }
            Self::Header => {
                message!(repeated_header, "the header comes again further down: {skipped}", skipped)
            }
            Self::Missing(mark) => message!(
                missing_nodes,
                "{mark} marks a missing value, and is no node: {skipped}",
                mark = quoted(&mark),
                skipped
            ),
        }
    }
}

pub(super) fn read(
    text: &mut Text,
    table: &Table,
    edges: Edges,
    format: Format,
) -> Result<Draft, Fault> {
    let Table { sample, options, head, .. } = *table;
    let weight = edges.weight.as_ref().map(|weight| weight.column);
    if edges.ends[0] == edges.ends[1]
        || weight.is_some_and(|column| edges.ends.contains(&column))
        || edges.ends.into_iter().chain(weight).any(|column| table.extras.takes(column))
    {
        return Err(fault!(
            column_used_twice,
            "one column is given two jobs; name different ones for the nodes ([--columns]), the \
             weight, the layer and the time"
        ));
    }
    let separator = sample.dialect.separator;
    let mut draft = Draft::new(match (format, separator) {
        (Format::EdgeList, Separator::Comma | Separator::Semicolon | Separator::Pipe) => {
            Format::Csv
        }
        _ => format,
    });
    draft.notes.clone_from(&head.notes);
    draft.weight_source = edges
        .weight
        .as_ref()
        .map(|weight| weight.source(table))
        .or_else(|| Some(table.extras.sign.as_ref()?.source(&table.head.names)))
        .unwrap_or_default();
    // As SNAP, KONECT and Gephi say it.
    let kind = table.columns.iter().find(|column| column.name.eq_ignore_ascii_case("type"));
    draft.directed = sample
        .comments
        .iter()
        .any(|c| c.starts_with("# Directed") || c.starts_with("% asym"))
        || kind.is_some_and(|kind| kind.values().any(|cell| cell.eq_ignore_ascii_case("directed")));
    draft.undirected =
        sample.comments.iter().any(|c| c.starts_with("# Undirected") || c.starts_with("% sym"));
    let typical = sample.rows[head.start..].iter().find(|row| row.fields.len() == sample.width);
    let width = match head.start > head.titles {
        true => (head.names.len(), sample.line_above(head.start)),
        false => (table.width(), typical.map_or(1, |row| row.line)),
    };
    let mut reader = Reader {
        draft,
        ids: Numbering::default(),
        weights: Weights::new(options, separator == Separator::Semicolon),
        extras: (!options.kind().is_plain()).then_some(&table.extras),
        missing: edges
            .ends
            .map(|end| Missing::of(sample, end, sample.rows.len() - table.rows.len())),
        edges,
        names: &head.names,
        separator,
        width,
        is_lenient: format == Format::Ncol || options.unweighted,
        skips_bad_rows: options.skip_bad_rows,
        skipped: Vec::new(),
    };
    // A first row that may be a header is held back, since only all the others can tell.
    let doubtful = first_row::doubtful(table, &reader.edges);
    let above = sample.line_above(head.start + usize::from(doubtful.is_some()));
    let mut hash_line = None;
    let reads_weights = !options.ignores_values() && options.decimal.is_none();
    let bypass = text.bypass.clone();
    let is_plain = reader.extras.is_none() && (weight.is_none() || reads_weights);
    if is_plain {
        bypass.open(reader.edges.ends, weight);
    }
    let has_pairs = is_plain
        && reader.edges.ends == [0, 1]
        && reader
            .edges
            .weight
            .as_ref()
            .map_or(width.0 == 2, |own| (width.0, own.column) == (3, 2) && own.key.is_none());
    let shortcut = |reader: &mut Reader, first: usize, lines: &str| {
        reader.add_batches(&bypass);
        let tail = match weight {
            None => Tail::Nothing,
            Some(_) if reader.weights.knows_point() => Tail::Weight,
            Some(_) => Tail::WholeWeight,
        };
        let Reader { draft, ids, .. } = reader;
        let add = |pairs: &[[u32; 2]], weights: &[f64]| {
            add_numbers(draft, ids, pairs.iter().copied(), weights)
        };
        let (bytes, count) = pairs::read(
            if has_pairs && first > above { lines } else { "" },
            (separator, tail),
            add,
        );
        let empty = lines.bytes().skip(bytes).take_while(|&byte| byte == b'\n').count();
        (bytes + empty, count + empty)
    };
    text.bad_rows = options.skip_bad_rows.then(Default::default);
    let visited = sample.dialect.for_each_but(
        text,
        &mut reader,
        shortcut,
        |reader, number, line| match line {
            Line::Row(fields) if number > above => reader.add(number, fields),
            Line::Comment(comment) if is_hash_name(comment) && hash_line.is_none() => {
                hash_line = (sample.dialect.row(comment).fields.len() == width.0).then_some(number);
                Ok(())
            }
            _ => Ok(()),
        },
    );
    // Where the first rows fail, it is the options that are wrong.
    visited.map_err(|fault| {
        match reader.draft.edges.len() >= SOUND_ROWS && fault.is_of_a_row() {
            true => fault.and(phrase!("[--skip-bad-rows] leaves out such rows")),
            false => fault,
        }
    })?;
    reader.add_batches(&bypass);
    let mut skipped_rows = head.titles + text.bad_rows.as_ref().map_or(0, |rows| rows.count());
    if let Some(row) = doubtful {
        skipped_rows += usize::from(
            reader.add_first_row(row, table).map_err(|fault| fault.at(row.line))? == Verdict::Sizes,
        );
    }
    let Reader { mut draft, ids, weights, edges, skipped, .. } = reader;
    for (reason, line, rows) in skipped {
        skipped_rows += rows;
        draft.notes.push(reason.note(line, rows));
    }
    draft.notes.extend(hash_line.map(|line| {
        message!(
            skipped_comment,
            "line {line} was skipped as a comment ([--hash-names] makes such lines edges)",
            line
        )
    }));
    weights.finish(&mut draft.notes)?;
    draft.set_table_ids(ids);
    draft.is_two_mode = draft.has_ends_apart();
    draft.reading = Some(Reading { skipped_rows, ..describe(table, &edges, &mut draft) });
    Ok(draft)
}

/// Adds edges between nodes whose names are small numbers. Either all have `weights`, or none has.
fn add_numbers(
    draft: &mut Draft,
    ids: &mut Numbering,
    pairs: impl Iterator<Item = [u32; 2]>,
    weights: &[f64],
) {
    let pairs = pairs.map(|[a, b]| [ids.number_of_value(a), ids.number_of_value(b)]);
    match weights {
        [] => draft.edges.extend(pairs),
        _ => draft.add_weighted(pairs, weights),
    }
}

impl Reader<'_> {
    /// Takes the edges that have come as numbers.
    fn add_batches(&mut self, bypass: &Bypass) {
        for batch in bypass.batches() {
            let pairs = batch.ends[0].iter().zip(&batch.ends[1]).map(|(&a, &b)| [a, b]);
            add_numbers(&mut self.draft, &mut self.ids, pairs, &batch.weights);
        }
    }

    #[inline]
    fn add(&mut self, line: usize, fields: &[Field]) -> Result<(), Fault> {
        let get = |column: usize| fields.get(column).map_or("", |field| field);
        let ends = self.edges.ends.map(get);
        if fields.len() != self.width.0 {
            self.check_width(fields)?;
        }
        let weight_cell = self.edges.weight.as_ref().map_or("", |weight| get(weight.column));
        if ends == ["", ""] && !is_number(weight_cell) {
            self.skip(Skip::Blank, line);
            return Ok(());
        } else if ends[0].is_empty() || ends[1].is_empty() {
            let row = Vec::from_iter(fields.iter().map(|field| &**field)).join(" ");
            return Err(fault!(
                incomplete_row,
                "the row {row} does not name two nodes; complete it, remove it, or start it with \
                 # and a space",
                row = quoted(&row)
            ));
        }
        if !self.names.is_empty()
            && self.names.iter().eq(fields.iter().map(|field| &**field))
            && !is_number(ends[0])
        {
            self.skip(Skip::Header, line);
            return Ok(());
        }
        if (is_missing_word(ends[0]) || is_missing_word(ends[1])) && self.skip_missing(line, fields)
        {
            return Ok(());
        }
        let cell = self.edges.weight.as_ref().and_then(|weight| match &weight.key {
            Some(key) => look_up(weight_cell, key),
            None => Some(weight_cell).filter(|cell| !cell.is_empty()),
        });
        let weight = cell.map(|cell| self.weights.of_edge(line, cell)).transpose()?.flatten();
        if let Some(extras) = self.extras.filter(|_| self.skips_bad_rows) {
            extras.check(fields)?;
        }
        let ends = [self.ids.number(ends[0]), self.ids.number(ends[1])];
        let Some(extras) = self.extras else {
            self.draft.add_edge(ends, weight);
            return Ok(());
        };
        let sign = extras.sign.as_ref().map(|place| parse_sign(place.get(fields))).transpose()?;
        let signed = sign.map(|sign| sign * weight.map_or(1.0, f64::abs));
        self.draft.add_edge(ends, signed.or(weight));
        self.draft.tag(extras.info(line, fields));
        Ok(())
    }

    /// Tells whether an end is a missing value. The other end is still a node.
    #[cold]
    fn skip_missing(&mut self, line: usize, fields: &[Field]) -> bool {
        let ends = self.edges.ends.map(|end| &fields[end]);
        let is_missing = [0, 1].map(|end| self.missing[end].marks(ends[end], ends[end].is_quoted));
        let Some(end) = is_missing.iter().position(|&is_missing| is_missing) else { return false };
        if !is_missing[1 - end] {
            let node = self.ids.number(ends[1 - end]);
            self.draft.lone_targets.extend((end == 0).then_some(node));
        }
        self.skip(Skip::Missing(ends[end].to_string()), line);
        true
    }

    #[cold]
    fn skip(&mut self, reason: Skip, line: usize) {
        match self.skipped.iter_mut().find(|earlier| earlier.0 == reason) {
            Some((.., rows)) => *rows += 1,
            None => self.skipped.push((reason, line, 1)),
        }
    }

    /// Accepts a row of another width if it only lacks cells or has empty ones at its end. Between
    /// spaces, only a weight may be left out, and only if the reader is lenient.
    fn check_width(&self, fields: &[Field]) -> Result<(), Fault> {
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
        let remedy = match self.separator {
            Separator::Space => phrase!(
                "quote names with spaces, allow edges without a weight with [--format ncol]"
            ),
            _ => phrase!("quote fields that hold the separator, name another with [--separator]"),
        };
        Err(fault!(
            wrong_width,
            "{fields}, where line {other} has {width}; {remedy}, or read lists of neighbours \
             with [--format adjacency]",
            fields = counted(fields.len(), "field"),
            other = line,
            width,
            remedy
        ))
    }

    /// Adds the first row as an edge, unless all the others show it to be something else.
    fn add_first_row(&mut self, row: &Row, table: &Table) -> Result<Verdict, Fault> {
        let (verdict, note) =
            first_row::judge(table, self.edges.ends, &self.ids, &self.draft.edges)?;
        self.draft.notes.extend(note);
        if verdict == Verdict::Edge {
            self.add(row.line, &row.as_fields())?;
        }
        Ok(verdict)
    }
}
