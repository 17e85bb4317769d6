//! Tells a mark for a missing value from a name that is spelt the same, as Namibia's NA is.

use super::Sample;
use crate::read::weight::is_number;

/// What R, pandas and databases write where a value is missing.
#[inline]
pub(crate) fn is_missing_word(text: &str) -> bool {
    // Every end of every edge comes here, and its first two bytes settle nearly all.
    matches!(text.as_bytes(), [b'#' | b'<' | b'\\', ..] | [b'N' | b'n', b'/' | b'A'.., ..])
        && is_mark(text)
}

fn is_mark(text: &str) -> bool {
    is_error_value(text)
        || matches!(text, "NA" | "N/A" | "n/a" | "NaN" | "nan" | "NULL" | "null" | "None")
}

/// Marks that cannot be names, such as a spreadsheet's errors.
fn is_error_value(text: &str) -> bool {
    matches!(
        text,
        "#N/A"
            | "#REF!"
            | "#VALUE!"
            | "#NAME?"
            | "#DIV/0!"
            | "#NUM!"
            | "#NULL!"
            | "#NV"
            | "<NA>"
            | "\\N"
    )
}

/// Whether a word such as NA marks a missing value in a column. It does among numbers, and if it alone
/// is not quoted.
#[derive(Clone, Copy, Default)]
pub(crate) struct Missing {
    among_numbers: bool,
    among_quoted: bool,
}

impl Missing {
    /// Judges by the other cells of `column`, from row `start` on.
    pub(crate) fn of(sample: &Sample, column: usize, start: usize) -> Self {
        let rows = sample.rows.iter().skip(start);
        let others =
            rows.filter(|row| !row.get(column).is_empty() && !is_missing_word(row.get(column)));
        let all = |test: &dyn Fn(&super::Row) -> bool| {
            others.clone().count() > 1 && others.clone().all(test)
        };
        Self {
            among_numbers: all(&|row| is_number(row.get(column))),
            among_quoted: all(&|row| row.is_quoted[column]),
        }
    }

    /// Without the evidence of numbers, for a reader that will see the whole column.
    pub(crate) fn if_quoted(self) -> Self {
        Self { among_numbers: false, ..self }
    }

    #[inline]
    pub(crate) fn marks(self, text: &str, is_quoted: bool) -> bool {
        is_missing_word(text)
            && (self.among_numbers || (self.among_quoted && !is_quoted) || is_error_value(text))
    }
}
