//! The shortcut for the usual rows of a large edge list: two small whole numbers, and perhaps a plain weight.

use pcacd_core::parallel;

use crate::read::names::leading_number;
use crate::read::table::Separator;

/// The bytes that one thread parses at a time.
const PIECE: usize = 1 << 16;

/// What follows the pair on a row that the shortcut takes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Tail {
    Nothing,
    /// A weight above 0, with no decimal mark.
    WholeWeight,
    /// The same, or one with a decimal point.
    Weight,
}

/// Gives `take` the pairs and weights on the first `lines`, up to one that is anything else. Returns the bytes and the
/// lines that those take.
pub(super) fn read(
    lines: &str,
    form: (Separator, Tail),
    mut take: impl FnMut(&[[u32; 2]], &[f64]) + Send,
) -> (usize, usize) {
    let mut rest = lines.as_bytes();
    if row(rest, form).is_none() {
        return (0, 0);
    }
    let pieces = std::iter::from_fn(|| {
        let start = PIECE.min(rest.len().checked_sub(1)?);
        rest.split_off(..=start + memchr::memchr(b'\n', &rest[start..])?)
    });
    let parse = |piece: &[u8]| {
        let (mut pairs, mut weights, mut rest) =
            (Vec::with_capacity(piece.len() / 8), Vec::new(), piece);
        while let Some((ends, weight, later)) = row(rest, form) {
            pairs.push(ends);
            weights.extend(weight);
            rest = later;
        }
        (pairs, weights, piece.len() - rest.len(), rest.is_empty())
    };
    let (mut bytes, mut count, mut goes_on) = (0, 0, true);
    parallel::in_order(pieces, parse, |(pairs, weights, length, is_whole)| {
        if goes_on {
            take(&pairs, &weights);
            (bytes, count, goes_on) = (bytes + length, count + pairs.len(), is_whole);
        }
    });
    (bytes, count)
}

/// The numbers on the first line of `text`, and the later lines.
#[inline]
fn row(
    text: &[u8],
    (separator, tail): (Separator, Tail),
) -> Option<([u32; 2], Option<f64>, &[u8])> {
    let parts =
        |byte: &u8| *byte == separator.byte() || separator == Separator::Space && *byte == b'\t';
    let (source, [between, rest @ ..]) = leading_number(text)? else { return None };
    let (target, [after, rest @ ..]) = leading_number(rest).filter(|_| parts(between))? else {
        return None;
    };
    if tail == Tail::Nothing {
        return (*after == b'\n').then_some(([source, target], None, rest));
    }
    let (cell, rest) = rest.split_at(memchr::memchr(b'\n', rest).filter(|_| parts(after))?);
    let weight: f64 = str::from_utf8(cell).ok()?.parse().ok()?;
    let is_plain =
        weight > 0.0 && weight.is_finite() && (tail == Tail::Weight || !cell.contains(&b'.'));
    is_plain.then_some(([source, target], Some(weight), &rest[1..]))
}
