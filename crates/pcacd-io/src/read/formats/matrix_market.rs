//! Matrix Market: a banner, the size, then one entry a line.

use pcacd_core::phrase;

use super::Format;
use crate::ReadOptions;
use crate::error::{Fault, fault, quoted};
use crate::read::draft::Draft;
use crate::read::limits::check_node_count;
use crate::read::names::{Names, parse_node};
use crate::read::text::Text;
use crate::read::weight::{cell_weight, edge_weight};

#[derive(Clone, Copy)]
struct Banner {
    /// Every cell is listed, column by column, without its place.
    is_dense: bool,
    /// The numbers in an entry's value.
    values: usize,
    /// In a symmetric matrix, how far below the diagonal the listed triangle starts.
    triangle: Option<u64>,
}

struct Size {
    line: usize,
    rows: u64,
    columns: u64,
    entries: u64,
}

/// The words after `%%MatrixMarket`, which some collections write with one `%`.
fn banner_words(line: &str) -> Option<String> {
    let words = line.strip_prefix('%')?.trim_start_matches(['%', ' ']);
    words.get(..12)?.eq_ignore_ascii_case("matrixmarket").then(|| words[12..].to_lowercase())
}

pub(super) fn resembles(head: &str) -> bool {
    head.lines().take(20).any(|line| banner_words(line.trim()).is_some())
}

pub(super) fn parse(text: &mut Text, options: &ReadOptions) -> Result<Draft, Fault> {
    let mut draft = Draft::new(Format::MatrixMarket);
    let (mut banner, mut size) = (None, None);
    let (mut found, mut next) = (0, [0, 0]);
    let no_banner = || {
        fault!(
            bad_header,
            "it has no %%MatrixMarket banner; add one, or read it with [--format edges]"
        )
    };
    text.for_each_line(|number, line| {
        if banner.is_none()
            && let Some(words) = banner_words(line)
        {
            banner = Some(Banner::parse(&words, options)?);
        }
        if line.is_empty() || line.starts_with('%') {
            return Ok(());
        }
        let banner = banner.ok_or_else(no_banner)?;
        let Some(Size { rows, columns, entries, .. }) = size else {
            size = Some(Size::parse(number, line, banner, options)?);
            next[0] = banner.triangle.unwrap_or(0);
            return Ok(());
        };
        found += 1;
        let mut fields = line.split_ascii_whitespace();
        let expected = banner.values + if banner.is_dense { 0 } else { 2 };
        if found > entries {
            return Err(fault!(
                wrong_count,
                "{entries} entries promised, more found; correct the header",
                entries
            ));
        } else if fields.clone().count() != expected {
            return Err(fault!(
                wrong_width,
                "{text} is not the {expected} numbers that the banner asks for; correct the line \
                 or the banner",
                text = quoted(line),
                expected
            ));
        }
        let mut field = || fields.next().unwrap_or_default();
        if !banner.is_dense {
            let ends = [parse_node(field(), rows)?, parse_node(field(), columns)?];
            let weight = if banner.values == 1 { edge_weight(field(), options)? } else { None };
            banner.add(&mut draft, ends, weight, options);
            return Ok(());
        }
        let value = |text| cell_weight(text, options);
        let value = fields.map(value).sum::<Result<f64, _>>()?;
        if value != 0.0 {
            banner.add(&mut draft, next.map(|node| node as u32), Some(value), options);
        }
        let [row, column] = next;
        next = if row + 1 < rows {
            [row + 1, column]
        } else {
            [banner.triangle.map_or(0, |gap| column + 1 + gap), column + 1]
        };
        Ok(())
    })?;
    let banner = banner.ok_or_else(no_banner)?;
    let Size { line, rows, columns, entries } = size.ok_or_else(|| {
        fault!(cut_short, "it has no line of sizes; check that the file is complete")
    })?;
    if found < entries {
        let fault = fault!(
            wrong_count,
            "{entries} entries promised, {found} found; check that the file is complete",
            entries,
            found
        );
        return Err(fault.at(line));
    }
    let check = |nodes| check_node_count(nodes, found as usize).map_err(|fault| fault.at(line));
    if options.bipartite {
        check(rows.saturating_add(columns))?;
        draft.set_two_modes(&Names::counting(rows as u32), &Names::counting(columns as u32));
    } else {
        draft.ids = Names::counting(check(rows)?);
    }
    draft.fold_matrix(options);
    if banner.triangle.is_some() && !banner.is_mirrored(options) {
        (draft.directed, draft.undirected) = (false, true);
    }
    Ok(draft)
}

impl Banner {
    /// Whether each entry must be added across the diagonal too: with two sides it is another edge, and
    /// in a signed skew-symmetric matrix it has the other sign.
    fn is_mirrored(self, options: &ReadOptions) -> bool {
        self.triangle.is_some_and(|gap| options.bipartite || (gap == 1 && options.signed))
    }

    #[inline]
    fn add(self, draft: &mut Draft, [a, b]: [u32; 2], weight: Option<f64>, options: &ReadOptions) {
        draft.add_edge([a, b], weight);
        if self.is_mirrored(options) && a != b {
            let sign = if self.triangle == Some(1) { -1.0 } else { 1.0 };
            draft.add_edge([b, a], weight.map(|weight| sign * weight));
        }
    }

    fn parse(words: &str, options: &ReadOptions) -> Result<Self, Fault> {
        let unknown = || {
            fault!(
                bad_header,
                "the banner's {words} is no kind of matrix; write one such as `%%MatrixMarket \
                 matrix coordinate real symmetric`",
                words = quoted(words.trim())
            )
        };
        let ["matrix", layout @ ("coordinate" | "array"), field, symmetry] =
            Vec::from_iter(words.split_whitespace())[..]
        else {
            return Err(unknown());
        };
        let values = match field {
            "pattern" if layout == "coordinate" => 0,
            "real" | "double" | "integer" | "unsigned-integer" => 1,
            "complex" => 2,
            _ => return Err(unknown()),
        };
        let triangle = match symmetry {
            "general" | "unsymmetric" | "asymmetric" => None,
            "symmetric" | "hermitian" => Some(0),
            "skew-symmetric" => Some(1),
            _ => return Err(unknown()),
        };
        if values == 2 && !options.ignores_values() {
            return Err(fault!(
                bad_weight,
                "its values are complex, which modularity does not allow; ignore them with \
                 [--unweighted], and without [--signed]"
            ));
        } else if triangle == Some(1) && !options.unweighted && !options.signed {
            return Err(fault!(
                negative_weight,
                "half of its values are negative; read them as hostile ties with [--signed], or \
                 ignore them with [--unweighted]"
            ));
        }
        Ok(Self { is_dense: layout == "array", values, triangle })
    }
}

impl Size {
    fn parse(
        line: usize,
        text: &str,
        banner: Banner,
        options: &ReadOptions,
    ) -> Result<Self, Fault> {
        let numbers: Result<Vec<u64>, _> =
            text.split_ascii_whitespace().take(4).map(str::parse).collect();
        let (rows, columns, entries) = match (numbers.as_deref(), banner.triangle) {
            (Ok(&[rows, columns, entries]), _) if !banner.is_dense => (rows, columns, entries),
            (Ok(&[rows, columns]), None) if banner.is_dense => {
                (rows, columns, rows.saturating_mul(columns))
            }
            (Ok(&[rows, columns]), Some(gap)) if banner.is_dense => {
                let side = rows.saturating_sub(gap);
                (rows, columns, side.saturating_mul(side.saturating_add(1)) / 2)
            }
            _ => {
                return Err(fault!(
                    bad_header,
                    "{text} is not the matrix's size; give `rows columns entries`",
                    text = quoted(text)
                ));
            }
        };
        if rows != columns && (!options.bipartite || banner.triangle.is_some()) {
            let remedy = match banner.triangle {
                Some(_) => phrase!("correct the size, or make the banner `general`"),
                None => phrase!("read its rows and columns as two sides with [--bipartite]"),
            };
            return Err(fault!(
                not_square,
                "the matrix is {rows} by {columns}, not square; {remedy}",
                rows,
                columns,
                remedy
            ));
        }
        Ok(Self { line, rows, columns, entries })
    }
}
