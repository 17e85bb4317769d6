//! A cell of `overlaps.csv`: a node's memberships beyond its main one, as in `3:0.25 12:0.125`.

use pcacd_core::{Membership, Partition};

/// Strengths are whole multiples of one over this.
const PARTS: u32 = 10_000;

pub(super) fn parts(strength: f64) -> u32 {
    (strength * f64::from(PARTS)).round() as u32
}

/// Writes a cell. Strengths are formatted as whole numbers, which is much faster than floats, and a
/// large table has millions.
pub(super) fn append(further: &[Membership], text: &mut Vec<u8>) {
    let mut digits = itoa::Buffer::new();
    for (place, own) in further.iter().enumerate() {
        text.extend((place > 0).then_some(b' '));
        text.extend(digits.format(own.community).as_bytes());
        text.extend(b":0.");
        text.extend(digits.format(PARTS + parts(own.strength))[1..].trim_end_matches('0').bytes());
    }
}

/// Adds the memberships in the cell of `node` to `further`. `None` unless they are in other communities
/// of `partition`, each once and the strongest first, and none is stronger than the main one.
pub(super) fn parse(
    cell: &str,
    node: u32,
    partition: &Partition,
    further: &mut Vec<Membership>,
) -> Option<()> {
    let (start, mut rest) = (further.len(), PARTS);
    for entry in cell.split_ascii_whitespace() {
        let (community, strength) = entry.split_once(':')?;
        let new = Membership::new(node, community.parse().ok()?, strength.parse().ok()?);
        let (share, earlier) = (parts(new.strength), &further[start..]);
        let is_other = (new.community as usize) < partition.communities()
            && new.community != partition.labels()[node as usize];
        let is_whole = share > 0 && f64::from(share) / f64::from(PARTS) == new.strength;
        let follows =
            |own: &Membership| own.community != new.community && own.strength >= new.strength;
        rest = rest
            .checked_sub(share)
            .filter(|_| is_other && is_whole && earlier.iter().all(follows))?;
        further.push(new);
    }
    further.get(start).is_none_or(|strongest| parts(strongest.strength) <= rest).then_some(())
}
