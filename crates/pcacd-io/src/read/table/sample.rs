//! The first rows of a table, from which its dialect and layout are told.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashSet};

use super::{Dialect, Line, Separator, is_tag};
use crate::error::Fault;
use crate::read::text::Text;
use crate::read::weight::is_number;

const ROWS: usize = 2000;

/// The rows among which titles and a header are looked for.
const PREAMBLE: usize = 20;

#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub(crate) line: usize,
    /// None if the row cannot be split.
    pub(crate) fields: Vec<String>,
}

impl Row {
    pub(crate) fn get(&self, column: usize) -> &str {
        self.fields.get(column).map_or("", String::as_str)
    }

    pub(crate) fn filled(&self) -> usize {
        self.fields.iter().filter(|field| !field.is_empty()).count()
    }
}

pub(crate) struct Sample {
    pub(crate) dialect: Dialect,
    /// Those above the first row.
    pub(crate) comments: Vec<String>,
    pub(crate) rows: Vec<Row>,
    /// The commonest number of fields.
    pub(crate) width: usize,
    /// The number of rows that have it.
    pub(crate) regular: usize,
}

impl Sample {
    /// Splits the head of `text` by the best of `separators`: one that shows a header, or else the most
    /// regular rows.
    pub(crate) fn best(
        text: &mut Text,
        separators: &[Separator],
        tags: bool,
        is_header: impl Fn(&Row) -> bool,
    ) -> Result<Self, Fault> {
        // Excel reads and writes a first line such as `sep=;`.
        let hint = |separator: &Separator| format!("sep={}\n", separator.byte() as char);
        let hinted = Separator::ALL.into_iter().find(|s| text.head().starts_with(&hint(s)));
        text.consume(hinted.as_ref().map_or(0, |separator| hint(separator).len()));
        let mut best: Option<(_, Self)> = None;
        for &separator in
            if hinted.is_some() && separators.len() > 1 { hinted.as_slice() } else { separators }
        {
            let sample = Self::with_tags_if_likely(text, Dialect { separator, tags })?;
            let splits =
                |row: &&Row| row.fields.len() > 1 && !row.fields.iter().any(|f| f.contains('"'));
            let score = (
                sample.width > 1,
                sample.preamble().iter().any(&is_header),
                // A separator that every row has beats spaces, which names have too.
                separator != Separator::Space && sample.rows.iter().all(|row| row.fields.len() > 1),
                sample.regular,
                sample.rows.iter().filter(splits).count(),
            );
            if best.as_ref().is_none_or(|best| score > best.0) {
                best = Some((score, sample));
            }
        }
        best.map(|best| best.1)
            .ok_or_else(|| Fault::new("no separator fits", "name one with --separator"))
    }

    /// Lines such as `#tag,user` are rows if other names start so, or if there are no other rows.
    fn with_tags_if_likely(text: &mut Text, dialect: Dialect) -> Result<Self, Fault> {
        let plain = Self::new(text, dialect)?;
        let has_tags = plain.rows.iter().any(|row| plain.width == 2 && is_tag(row.get(1)));
        if dialect.tags || !(has_tags || plain.rows.len() <= 1) {
            return Ok(plain);
        }
        let tagged = Self::new(text, Dialect { tags: true, ..dialect })?;
        let is_table = tagged.regular == tagged.rows.len() && tagged.width > 1;
        Ok(
            if is_table
                && (has_tags || dialect.separator != Separator::Space && tagged.rows.len() > 2)
            {
                tagged
            } else {
                plain
            },
        )
    }

    pub(crate) fn new(text: &mut Text, dialect: Dialect) -> Result<Self, Fault> {
        let (mut comments, mut rows) = (Vec::new(), Vec::new());
        let (first, lines) = text.lines(0)?;
        dialect.scan(first, lines, |line, content| {
            match content {
                Ok(Line::Comment(comment)) => {
                    comments.extend(rows.is_empty().then(|| comment.to_owned()))
                }
                Ok(Line::Row(fields)) => {
                    rows.push(Row { line, fields: fields.iter().map(|f| f.to_string()).collect() })
                }
                Err(_) => rows.push(Row { line, fields: Vec::new() }),
            }
            Ok(rows.len() < ROWS)
        })?;
        let mut widths = BTreeMap::new();
        for row in &rows {
            widths.entry(row.fields.len()).or_insert((0, row.line)).0 += 1;
        }
        let merit =
            |&(width, (count, line)): &(usize, (usize, usize))| (count, width > 1, Reverse(line));
        let (width, (regular, _)) = widths.into_iter().max_by_key(merit).unwrap_or_default();
        Ok(Self { dialect, comments, rows, width, regular })
    }

    pub(crate) fn preamble(&self) -> &[Row] {
        &self.rows[..self.rows.len().min(PREAMBLE)]
    }

    /// The cells of a column that are not empty, from row `start` on.
    pub(crate) fn column(&self, column: usize, start: usize) -> impl Iterator<Item = &str> + Clone {
        self.rows.iter().skip(start).map(move |row| row.get(column)).filter(|cell| !cell.is_empty())
    }

    pub(crate) fn is_numeric(&self, column: usize, start: usize) -> bool {
        self.column(column, start).next().is_some() && self.column(column, start).all(is_number)
    }

    /// Whether two columns have a value in common, from row `start` on.
    pub(crate) fn overlap(&self, [a, b]: [usize; 2], start: usize) -> bool {
        let values: HashSet<_> = self.column(a, start).collect();
        self.column(b, start).any(|cell| values.contains(cell))
    }
}
