//! Tells what separates the fields of a table.

use super::{Dialect, Row, Sample, Separator, is_hash_name};
use crate::error::{Fault, fault};
use crate::read::text::Text;
use crate::read::weight::is_number;

impl Sample {
    /// Splits the head of `text` by the best of `separators`: one that shows a header, or else the most
    /// regular rows.
    pub(crate) fn best(
        text: &mut Text,
        separators: &[Separator],
        hash_names: bool,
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
            let sample = Self::with_hash_names_if_likely(text, Dialect { separator, hash_names })?;
            let splits =
                |row: &&Row| row.fields.len() > 1 && !row.fields.iter().any(|f| f.contains('"'));
            let score = (
                sample.width > 1,
                sample.preamble().iter().any(&is_header) && sample.regular * 10 > sample.rows.len(),
                // A separator that every row has beats spaces, which names have too.
                separator != Separator::Space && sample.rows.iter().all(|row| row.fields.len() > 1),
                sample.regular,
                sample.rows.iter().filter(splits).count(),
            );
            if best.as_ref().is_none_or(|best| score > best.0) {
                best = Some((score, sample));
            }
        }
        best.map(|best| best.1).ok_or_else(|| {
            fault!(ambiguous_separator, "no separator fits; name one with [--separator]")
        })
    }

    /// For lists, whose rows are not regular: by the first of `separators` that many rows have.
    pub(crate) fn of_lists(
        text: &mut Text,
        separators: &[Separator],
        hash_names: bool,
    ) -> Result<Self, Fault> {
        let split = |&separator| Self::new(text, Dialect { separator, hash_names });
        let mut samples = separators.iter().map(split).collect::<Result<Vec<_>, _>>()?;
        let splits = |sample: &Self| sample.rows.iter().filter(|row| row.fields.len() > 1).count();
        let most = samples.iter().map(splits).max().unwrap_or(0);
        Ok(samples.swap_remove(samples.iter().position(|s| 2 * splits(s) > most).unwrap_or(0)))
    }

    /// Lines such as `#tag,user` are rows if other names start so, or if there are no other rows.
    fn with_hash_names_if_likely(text: &mut Text, dialect: Dialect) -> Result<Self, Fault> {
        let plain = Self::new(text, dialect)?;
        let has_hash_names =
            plain.rows.iter().any(|row| plain.width == 2 && is_hash_name(row.get(1)));
        if dialect.hash_names || !(has_hash_names || plain.rows.len() <= 1) {
            return Ok(plain);
        }
        let with_names = Self::new(text, Dialect { hash_names: true, ..dialect })?;
        let is_table = with_names.regular == with_names.rows.len() && with_names.width > 1;
        let is_likely =
            has_hash_names || dialect.separator != Separator::Space && with_names.rows.len() > 2;
        Ok(if is_table && is_likely { with_names } else { plain })
    }

    /// In the edges `a b 1,5` and `a b {'x': 1, 'y': 2}` the commas separate nothing.
    pub(crate) fn or_spaced(self, text: &mut Text) -> Result<Self, Fault> {
        let separator = self.dialect.separator;
        if separator == Separator::Space {
            return Ok(self);
        }
        let spaced = Self::new(text, Dialect { separator: Separator::Space, ..self.dialect })?;
        let rows = || spaced.rows.iter().skip(usize::from(spaced.rows.len() > 2));
        let has_quotes = self.rows.iter().any(|row| row.get(0).contains('"'));
        let is_edge = |row: &Row| {
            let third = row.get(2);
            let is_whole = |name: &String| has_quotes || !name.contains(separator.byte() as char);
            row.fields.len() == spaced.width
                && (is_number(third) || third.starts_with('{'))
                && row.fields[..2].iter().all(is_whole)
        };
        let has_remark = |row: &Row| {
            row.fields.iter().any(|field| field.contains(" # ") || field.starts_with("# "))
        };
        let differs =
            self.rows.iter().any(|row| row.get(0).contains(' ') || row.get(1).contains(' '));
        let is_regular = spaced.width > 1 && spaced.regular == spaced.rows.len();
        if separator == Separator::Tab && is_regular && self.rows.iter().any(has_remark) {
            Ok(spaced)
        } else if !differs
            || !rows().all(is_edge)
            || (spaced.width <= self.width || self.width > 4) && separator == Separator::Tab
        {
            Ok(self)
        } else if separator != Separator::Tab
            || rows().all(|row| is_number(row.get(0)) && is_number(row.get(1)))
        {
            Ok(spaced)
        } else {
            let fault = fault!(
                ambiguous_separator,
                "the spaces may be part of names, or separate fields as the tabs do; settle it \
                 with [--separator tab] or [--separator space]"
            );
            Err(fault.at(self.rows[0].line))
        }
    }
}
