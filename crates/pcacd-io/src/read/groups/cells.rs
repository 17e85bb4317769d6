//! The groups in one row of a table: one in a cell, several in a cell, or several cells.

use foldhash::HashSet;

use crate::read::names::is_digits;
use crate::read::table::{Field, Missing, Sample, Separator};
use crate::read::weight::is_number;

const MARKS: [char; 4] = [';', '|', ',', ' '];

/// What the first rows show of a column of groups.
pub(super) struct Cells<'a> {
    labels: HashSet<&'a str>,
    missing: Missing,
    is_spaced: bool,
    /// The cells are paths such as `2:1:5`, which start with the group.
    pub(super) is_tree: bool,
    /// What the cells set their groups apart with, if the first rows show it.
    mark: Option<char>,
}

impl<'a> Cells<'a> {
    /// A cell is split if its parts are groups elsewhere. With `overlap`, it is enough that it looks
    /// like a list.
    pub(super) fn new(
        sample: &'a Sample,
        name: &str,
        column: usize,
        start: usize,
        overlap: bool,
    ) -> Self {
        let values = sample.column(column, start);
        let mut cells = Self {
            labels: values.clone().map(bare).collect(),
            missing: Missing::of(sample, column, start),
            is_spaced: sample.dialect.separator == Separator::Space,
            is_tree: name == "path" && values.clone().take(1).any(|path| path.contains(':')),
            mark: None,
        };
        // If every node has several groups, no part stands alone elsewhere, so only the look of the
        // cells can tell. Commas between bare numbers do not count: scanpy names subclusters so.
        let is_between_numbers = |mark| {
            (mark != ' ' || sample.dialect.separator == Separator::Tab)
                && values.clone().flat_map(|cell| parts(cell, mark)).all(is_digits)
        };
        let is_list = |cell: &str| cell.starts_with(['[', '{']) && cell.ends_with([']', '}']);
        let is_plain = |&mark: &char| {
            values.clone().any(|cell| parts(cell, mark).count() > 1)
                && if mark == ',' { values.clone().all(is_list) } else { is_between_numbers(mark) }
        };
        let shown = values.clone().find_map(|cell| cells.mark_of(cell));
        cells.mark =
            shown.or_else(|| [';', ',', ' '].into_iter().find(is_plain).filter(|_| overlap));
        cells
    }

    /// What stands between the parts of `cell`, if each is a group elsewhere. Between spaces only numbers
    /// count, since `North West` is a name.
    fn mark_of(&self, cell: &str) -> Option<char> {
        let mark = MARKS.into_iter().find(|&mark| cell.contains(mark))?;
        let is_label = |part| match mark {
            ' ' => is_number(part) && self.labels.contains(part),
            _ => self.labels.contains(part),
        };
        (parts(cell, mark).count() > 1 && parts(cell, mark).all(is_label)).then_some(mark)
    }

    /// A name that could as well be a list.
    pub(super) fn doubtful(&self) -> Option<&str> {
        let names = self.labels.iter().copied().filter(|name| name.contains([';', '|']));
        names.min().filter(|_| self.mark.is_none())
    }

    /// The groups in a cell.
    pub(super) fn groups<'b>(&self, cell: &'b Field) -> Vec<&'b str> {
        if cell.is_empty() || self.missing.marks(cell, cell.is_quoted) {
            return Vec::new();
        } else if self.is_tree {
            return cell.split(':').take(1).collect();
        }
        match self.mark.or_else(|| self.mark_of(cell)) {
            Some(mark) => parts(cell, mark).collect(),
            None => vec![cell],
        }
    }

    /// Whether the fields from a row's first group on are all groups, and not a name with a separator in it.
    pub(super) fn are_groups(&self, fields: &[Field]) -> bool {
        let mut fields = fields.iter().filter(|field| !field.is_empty());
        fields.clone().all(|field| is_digits(field))
            || !self.is_spaced && fields.all(|field| self.labels.contains(&**field))
    }
}

/// Without the brackets and quotes with which Python prints a list or a set.
fn bare(cell: &str) -> &str {
    cell.trim_matches(|c| "[]{}'\" ".contains(c))
}

fn parts(cell: &str, mark: char) -> impl Iterator<Item = &str> {
    cell.split(mark).map(bare).filter(|part| !part.is_empty())
}
