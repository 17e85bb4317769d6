//! The product of two rows of [masses](super::masses): the weight that chance puts between their nodes, times
//! the volume.

use super::masses::{Mass, full_from, seek};
use super::weight::Weight;

/// Reading through a row costs less than searching it for each stratum of another, unless it is this many
/// times as long.
const LONGER: usize = 12;

/// A shorter row is not worth spreading.
const SHORTEST_SPREAD: usize = 3;

#[inline(always)]
fn signed(mass: &Mass) -> [f64; 2] {
    mass.ends.map(|end| if mass.is_hostile { -end } else { end } as f64)
}

#[inline(always)]
fn times(own: [f64; 2], [leaving, reaching]: [Weight; 2]) -> f64 {
    own[0] * reaching as f64 + own[1] * leaving as f64
}

/// Sums a term for each stratum of `few` that `many` has too. It stops once the sum has reached the `limit`.
#[inline(always)]
fn sum_shared(few: &[Mass], many: &[Mass], limit: f64, term: impl Fn(&Mass, &Mass) -> f64) -> f64 {
    let (mut sum, mut place) = (0.0, 0);
    if let Some(first) = full_from(many) {
        for mass in few {
            if let Some(other) = many.get(mass.stratum.wrapping_sub(first) as usize) {
                sum += term(mass, other);
                if sum >= limit {
                    break;
                }
            }
        }
        return sum;
    }
    for mass in few {
        place = seek(many, place, mass.stratum);
        match many.get(place).filter(|_| sum < limit) {
            Some(other) if other.stratum == mass.stratum => sum += term(mass, other),
            Some(_) => {}
            None => break,
        }
    }
    sum
}

/// `own` is taken out of the `others` first, if it is `among` them.
#[inline(always)]
pub(super) fn product(own: &[Mass], others: &[Mass], among: bool) -> f64 {
    let (few, many) =
        if among || own.len() <= others.len() { (own, others) } else { (others, own) };
    sum_shared(few, many, f64::INFINITY, |mass, other| {
        times(
            signed(mass),
            [0, 1].map(|end| other.ends[end] - Weight::from(among) * mass.ends[end]),
        )
    })
}

/// One node's row with a place for every stratum, while it is weighed against many communities.
#[derive(Clone, Debug, Default)]
pub(super) struct Spread {
    by_stratum: Vec<[f64; 2]>,
    /// The places that are in use.
    strata: Vec<u32>,
}

impl Spread {
    #[inline(always)]
    pub(super) fn load(&mut self, own: &[Mass], strata: usize) {
        if own.len() >= SHORTEST_SPREAD {
            self.strata.drain(..).for_each(|stratum| self.by_stratum[stratum as usize] = [0.0; 2]);
            self.by_stratum.resize(strata, [0.0; 2]);
            self.strata.extend(own.iter().map(|mass| mass.stratum));
            own.iter().for_each(|mass| self.by_stratum[mass.stratum as usize] = signed(mass));
        }
    }

    /// The [`product`] of the row that was loaded, `own`, unless it reaches the `limit` on the way.
    #[inline(always)]
    pub(super) fn product_below(&self, own: &[Mass], others: &[Mass], limit: f64) -> Option<f64> {
        let most = if full_from(others).is_some() { own.len() } else { LONGER * own.len() };
        let mut sum = 0.0;
        if own.len() < SHORTEST_SPREAD || others.len() > most {
            sum = sum_shared(own, others, limit, |mass, other| times(signed(mass), other.ends));
        } else {
            for other in others {
                sum += times(self.by_stratum[other.stratum as usize], other.ends);
                if sum >= limit {
                    break;
                }
            }
        }
        (sum < limit).then_some(sum)
    }
}
