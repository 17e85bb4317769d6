//! The readings of a table as a node and its neighbours a row. In SIF, the kind of tie stands between.

use foldhash::HashSet;
use pcacd_core::{Message, message, phrase};

use super::table::{SIMILAR, Table};
use crate::error::{Fault, fault, quoted};
use crate::read::draft::{Draft, EdgeInfo};
use crate::read::names::Numbering;
use crate::read::table::column::Column;
use crate::read::table::{Field, Line, Missing, Row, is_missing_word, vocabulary};
use crate::read::text::Text;
use crate::read::weight::is_number;
use crate::{ColumnName, Format, Reading};

/// The points that lists lose from the start, since they are rarer than edge lists.
const RARE: f64 = 4.0;

/// The points gained if the rows have three or more different lengths.
const RAGGED: f64 = 4.0;

/// The points lost if a quarter of the rows start with a node that started another, and again if a
/// quarter of the neighbours are repeats within their row. Fewer lose in proportion.
const REPEATED: f64 = 12.0;

/// The points gained if each row's node is also the first of its three or more neighbours.
const ITSELF_FIRST: f64 = 8.0;

pub(super) struct Lists {
    /// [`Format::Adjacency`] or [`Format::Sif`].
    pub(super) format: Format,
    /// The column of the first neighbour.
    first: usize,
    has_header: bool,
}

impl Lists {
    pub(super) fn new(table: &Table, format: Format) -> Self {
        // A row that is longer or shorter than most is no title here.
        let rows = &table.sample.rows[..];
        let has_words = |row: &Row| row.fields.iter().any(|name| vocabulary::is_node_word(name));
        let is_named = rows.len() > 1
            && is_apart(rows)
            && ((table.head.start == 1 && table.has_header())
                || (has_words(&rows[0]) && !rows[1..].iter().any(has_words))
                || (table.sample.regular == rows.len()
                    && rows[0].filled() > 2
                    && !rows[0].fields.iter().any(|name| is_number(name))));
        let has_header = table.options.header.unwrap_or(is_named);
        // A search for nearest neighbours finds each point itself first.
        let data = rows.get(usize::from(has_header)..).unwrap_or_default();
        let repeats_head =
            data.len() > 2 && data.iter().all(|row| row.filled() > 3 && row.get(0) == row.get(1));
        Self {
            format,
            first: if format == Format::Sif || repeats_head { 2 } else { 1 },
            has_header,
        }
    }

    /// Adjacency lists and SIF with their points, where they would give other edges than a pair of
    /// columns does.
    pub(super) fn propose(table: &Table) -> impl Iterator<Item = (f64, Self)> {
        let lists = [Format::Adjacency, Format::Sif].map(|format| Self::new(table, format));
        lists.into_iter().filter_map(|lists| Some((lists.points(table)?, lists)))
    }

    fn rows<'a>(&self, table: &Table<'a>) -> &'a [Row] {
        table.sample.rows.get(usize::from(self.has_header)..).unwrap_or_default()
    }

    fn points(&self, table: &Table) -> Option<f64> {
        let rows = self.rows(table);
        let length = |row: &Row| {
            row.fields.iter().rposition(|cell| !cell.is_empty() && !is_missing_word(cell))
        };
        let lengths: HashSet<_> = rows.iter().filter_map(length).map(|last| last + 1).collect();
        let widest = lengths.iter().copied().max()?;
        let columns =
            Vec::from_iter((0..widest.clamp(3, 6)).map(|index| Column::new("", rows, index)));
        let (heads, neighbours) = (&columns[0], &columns[self.first..]);
        let is_node = |column: &Column| !column.has_fractions() && !column.has_negatives();
        let is_listed = widest > self.first + 1 || (lengths.contains(&1) && widest > self.first);
        if !is_listed || rows.len() < 3 || !neighbours.iter().all(is_node) {
            return None;
        }
        let repeated = 1.0 - heads.distinct() as f64 / heads.filled.max(1) as f64;
        let against = if self.format == Format::Sif {
            let kinds = &columns[1];
            let is_kind = !kinds.is_numeric()
                && 2 * kinds.distinct() <= kinds.filled
                && kinds.similarity(heads) == 0.0;
            is_kind.then_some(0.0)?
        } else {
            REPEATED * (4.0 * repeated).min(1.0)
        };
        // The neighbours in every place must be nodes like those that head the rows.
        let is_ragged = lengths.len() > 2;
        let similarity = match is_ragged {
            true => {
                headed_share(rows, self.first).max(if table.sample.is_whole { 0.0 } else { 0.5 })
            }
            false => neighbours
                .iter()
                .filter(|c| c.filled > 0)
                .map(|c| c.similarity(heads))
                .fold(1.0, f64::min),
        };
        let ragged = if is_ragged { RAGGED * (2.0 * similarity - 1.0) } else { 0.0 };
        let twice = REPEATED * (4.0 * twice_share(rows, self.first)).min(1.0);
        let is_nearest = self.format == Format::Adjacency && self.first == 2 && widest > 4;
        let nearest = if is_nearest { ITSELF_FIRST * similarity } else { 0.0 };
        let points =
            table.trust() * (SIMILAR * similarity + ragged + nearest) - against - twice - RARE;
        (similarity > 0.0).then_some(points)
    }

    pub(super) fn preview(&self, table: &Table) -> Message {
        let rows = self.rows(table);
        let row = rows.iter().find(|row| row.filled() > self.first + 1).unwrap_or(&rows[0]);
        let listed = row.trimmed().iter().skip(self.first).take(4).map(|name| quoted(name));
        phrase!(
            "lists of neighbours ({node} to each of {neighbours})",
            node = quoted(row.get(0)),
            neighbours = Vec::from_iter(listed).join(", ")
        )
    }

    pub(super) fn read(self, text: &mut Text, table: &Table) -> Result<Draft, Fault> {
        let (sample, start) =
            (table.sample, usize::from(self.has_header).min(table.sample.rows.len()));
        let (mut draft, mut ids) = (Draft::new(self.format), Numbering::default());
        // SIF has no header and only its second column can hold layers, so any name stands for that
        // column.
        let is_second = |name: &String| name == "2" || !is_number(name);
        let has_layers = self.format == Format::Sif && table.options.layers.iter().any(is_second);
        let (above, missing) = (sample.line_above(start), Missing::of(sample, 0, start));
        text.bad_rows = table.options.skip_bad_rows.then(Default::default);
        sample.dialect.for_each(text, |number, line| {
            let (Line::Row(fields), true) = (line, number > above) else { return Ok(()) };
            let is_node =
                |field: &&Field| !field.is_empty() && !missing.marks(field, field.is_quoted);
            let head = fields.first().filter(is_node).ok_or_else(|| {
                fault!(
                    incomplete_row,
                    "the row does not start with a node; complete it, or remove it"
                )
            })?;
            if self.format == Format::Sif
                && fields.iter().filter(|field| !field.is_empty()).count() == 2
            {
                return Err(fault!(
                    wrong_width,
                    "a row of SIF cannot have two fields; give a node, a kind of tie and its \
                     neighbours, or read pairs with [--format edges]"
                ));
            }
            let node = ids.number(head);
            for neighbour in fields.iter().skip(self.first).filter(is_node) {
                draft.add_edge([node, ids.number(neighbour)], None);
            }
            if let Some(layer) = fields.get(1).filter(|_| has_layers) {
                draft.tag(EdgeInfo { line: number, layer, ..EdgeInfo::default() });
            }
            Ok(())
        })?;
        let names = if start == 1 { &sample.rows[0].fields[..] } else { &[] };
        if let Some(first) = sample.rows.first().filter(|_| table.options.header.is_none()) {
            let what = match self.has_header {
                true => Some(phrase!("a header ([--header no] makes it a list)")),
                false if first.filled() > 1 && sample.rows.len() > 1 && is_apart(&sample.rows) => {
                    Some(phrase!(
                        "a list, though its nodes are in no other ([--header yes] skips it)"
                    ))
                }
                false => None,
            };
            let line = first.line;
            draft.notes.extend(
                what.map(|what| message!(first_row, "line {line} was taken as {what}", line, what)),
            );
        }
        let kinds = (self.format == Format::Sif).then(|| ColumnName::of(names, 1));
        let said = kinds.as_ref().map(|column| match has_layers {
            true => phrase!("; layers are from {column}, the kind of tie", column),
            false => phrase!(
                "; {column}, the kind of tie, was not used ([--layers 2] makes layers of it)",
                column
            ),
        });
        let line = phrase!("each row is a node and its neighbours{said}", said);
        let (layer, ignored) = if has_layers { (kinds, None) } else { (None, kinds) };
        let ignored = Vec::from_iter(ignored);
        draft.reading =
            Some(Reading { layer, ignored, ..Reading::new(names, [0, self.first], line) });
        draft.set_table_ids(ids);
        Ok(draft)
    }
}

/// Whether no name of the first row comes again.
fn is_apart(rows: &[Row]) -> bool {
    let first: HashSet<_> = rows[0].fields.iter().filter(|name| !name.is_empty()).collect();
    !rows[1..].iter().flat_map(|row| &row.fields).any(|cell| first.contains(cell))
}

fn neighbours(row: &Row, first: usize) -> impl Iterator<Item = &String> + Clone {
    row.fields.iter().skip(first).filter(|cell| !cell.is_empty() && !is_missing_word(cell))
}

/// The share of the neighbours, from column `first` on, that their row has listed before.
fn twice_share(rows: &[Row], first: usize) -> f64 {
    let listed: usize = rows.iter().map(|row| neighbours(row, first).count()).sum();
    let distinct: usize =
        rows.iter().map(|row| HashSet::from_iter(neighbours(row, first)).len()).sum();
    (listed - distinct) as f64 / listed.max(1) as f64
}

/// The share of the neighbours, from column `first` on, that head a row.
fn headed_share(rows: &[Row], first: usize) -> f64 {
    let heads: HashSet<_> = rows.iter().map(|row| row.get(0)).collect();
    let neighbours = rows.iter().flat_map(|row| neighbours(row, first));
    neighbours.clone().filter(|cell| heads.contains(cell.as_str())).count() as f64
        / neighbours.count().max(1) as f64
}
