//! The shortcut for the usual rows of a large edge list: two small whole numbers, and nothing else.

use pcacd_core::parallel;

use crate::read::names::leading_number;
use crate::read::table::Separator;

/// The bytes that one thread parses at a time.
const PIECE: usize = 1 << 16;

/// Gives `take` the pairs on the first `lines`, up to one that is anything else. Returns the bytes and the lines
/// that those take.
pub(super) fn read(
    lines: &str,
    separator: Separator,
    mut take: impl FnMut(&[[u32; 2]]) + Send,
) -> (usize, usize) {
    let mut rest = lines.as_bytes();
    if pair(rest, separator).is_none() {
        return (0, 0);
    }
    let pieces = std::iter::from_fn(|| {
        let start = PIECE.min(rest.len().checked_sub(1)?);
        rest.split_off(..=start + memchr::memchr(b'\n', &rest[start..])?)
    });
    let parse = |piece: &[u8]| {
        let (mut pairs, mut rest) = (Vec::with_capacity(piece.len() / 8), piece);
        while let Some((ends, later)) = pair(rest, separator) {
            pairs.push(ends);
            rest = later;
        }
        (pairs, piece.len() - rest.len(), rest.is_empty())
    };
    let (mut bytes, mut count, mut goes_on) = (0, 0, true);
    parallel::in_order(pieces, parse, |(pairs, length, is_whole)| {
        if goes_on {
            take(&pairs);
            (bytes, count, goes_on) = (bytes + length, count + pairs.len(), is_whole);
        }
    });
    (bytes, count)
}

/// The numbers on the first line of `text`, and the later lines.
#[inline]
fn pair(text: &[u8], separator: Separator) -> Option<([u32; 2], &[u8])> {
    let (source, [between, rest @ ..]) = leading_number(text)? else { return None };
    let (target, [b'\n', rest @ ..]) = leading_number(rest)? else { return None };
    let is_parted =
        *between == separator.byte() || separator == Separator::Space && *between == b'\t';
    is_parted.then_some(([source, target], rest))
}
