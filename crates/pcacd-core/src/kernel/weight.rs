//! Weights as whole numbers, and their sums by community.

use super::links::Tally;

/// Weights are whole numbers, so sums are exact in any order and cheaper than with floats.
pub(crate) type Weight = i64;

/// Scales the weights by a power of two so that a `volume` of them is about 2⁶⁰. What rounding then
/// drops is less than a float could hold beside the total.
pub(crate) fn quantiser(has_weights: bool, volume: f64) -> impl Fn(f64) -> Weight + use<> {
    let scale =
        if has_weights { libm::scalbn(1.0, 60 - libm::ilogb(volume).max(-900)) } else { 1.0 };
    move |weight| ((weight * scale + 0.5) as Weight).max(1)
}

/// Adds a weight to a tally, which takes a sum of 0 for an untouched community. Hostile weights can make
/// such a sum, so unless the graph is plain each sum is kept doubled and odd.
#[inline(always)]
pub(super) fn add_link<const PLAIN: bool>(
    links: &mut Tally<Weight>,
    community: u32,
    weight: Weight,
) {
    let mark = Weight::from(!PLAIN && links.weight(community) == 0);
    links.add(community, if PLAIN { weight } else { 2 * weight + mark });
}

/// The weight that a sum of [`add_link`] stands for.
#[inline(always)]
pub(super) fn link_weight<const PLAIN: bool>(sum: Weight) -> Weight {
    if PLAIN { sum } else { sum >> 1 }
}
