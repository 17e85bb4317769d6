//! What takes the place of a degree where a network has directions, signs, layers or slices.

use smallvec::SmallVec;

use super::weight::Weight;

/// The weight that leaves some nodes in one stratum, and that reaches them. Both are scaled by
/// √(volume / the stratum's weight), so that the plain null model serves for their products.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Mass {
    pub(super) stratum: u32,
    pub(super) is_hostile: bool,
    pub(super) ends: [Weight; 2],
}

impl Mass {
    #[inline]
    fn add(&mut self, other: &Self, times: Weight) {
        self.ends = [0, 1].map(|end| self.ends[end] + times * other.ends[end]);
    }

    #[inline]
    fn times(&self, [leaving, reaching]: [Weight; 2]) -> f64 {
        let product = self.ends[0] as f64 * reaching as f64 + self.ends[1] as f64 * leaving as f64;
        if self.is_hostile { -product } else { product }
    }
}

/// In order of stratum. It is sparse, since a node is in few of a thousand slices.
#[derive(Clone, Debug, Default)]
pub(super) struct Masses(SmallVec<[Mass; 2]>);

impl Masses {
    /// Adds to one stratum, which is the last so far or a later one.
    pub(super) fn push(&mut self, mass: Mass) {
        match self.0.last_mut().filter(|last| last.stratum == mass.stratum) {
            Some(last) => last.add(&mass, 1),
            None => self.0.push(mass),
        }
    }

    pub(super) fn clear(&mut self) {
        self.0.clear();
    }

    pub(super) fn copy_from(&mut self, other: &Self) {
        self.0.clear();
        self.0.extend_from_slice(&other.0);
    }

    #[inline]
    pub(super) fn add(&mut self, other: &Self) {
        if self.0.is_empty() {
            return self.copy_from(other);
        }
        let (own, mut place, mut missing) = (&mut self.0[..], 0, 0);
        for mass in &other.0 {
            place = seek(own, place, mass.stratum);
            match own.get_mut(place).filter(|own| own.stratum == mass.stratum) {
                Some(own) => own.add(mass, 1),
                None => missing += 1,
            }
        }
        if missing > 0 {
            self.merge(other, missing);
        }
    }

    /// Inserts the strata of `other` that it lacks, which number `missing`. Going from the back moves each of
    /// its own only once.
    fn merge(&mut self, other: &Self, mut missing: usize) {
        let mut kept = self.0.len();
        self.0.extend_from_slice(&other.0[..missing]);
        let own = &mut self.0[..];
        for mass in other.0.iter().rev() {
            while missing > 0 && kept > 0 && own[kept - 1].stratum > mass.stratum {
                kept -= 1;
                own[kept + missing] = own[kept];
            }
            if missing > 0 && (kept == 0 || own[kept - 1].stratum != mass.stratum) {
                missing -= 1;
                own[kept + missing] = *mass;
            }
        }
    }

    /// Takes out what was added. The strata that it empties stay, since they are often filled again.
    #[inline]
    pub(super) fn remove(&mut self, other: &Self) {
        let (own, mut place) = (&mut self.0[..], 0);
        for mass in &other.0 {
            place = seek(own, place, mass.stratum);
            own[place].add(mass, -1);
        }
    }

    /// The weight that chance puts between these nodes and `others`, times the volume. They are taken out of
    /// the others first, if they are `among` them. The sum stops once it is `enough`.
    #[inline(always)]
    pub(super) fn times(&self, others: &Self, among: bool, enough: impl Fn(f64) -> bool) -> f64 {
        let (own, others) = (&self.0[..], &others.0[..]);
        let (few, many) = if own.len() <= others.len() { (own, others) } else { (others, own) };
        let (mut sum, mut place) = (0.0, 0);
        for mass in few {
            place = seek(many, place, mass.stratum);
            let Some(other) = many.get(place) else { break };
            if other.stratum == mass.stratum {
                sum += mass.times(
                    [0, 1].map(|end| other.ends[end] - Weight::from(among) * mass.ends[end]),
                );
                if enough(sum) {
                    break;
                }
            }
        }
        sum
    }

    /// Its friendly and its hostile mass.
    pub(super) fn by_sign(&self) -> [f64; 2] {
        self.0.iter().fold([0.0; 2], |mut sums, mass| {
            sums[usize::from(mass.is_hostile)] += (mass.ends[0] + mass.ends[1]) as f64;
            sums
        })
    }

    pub(super) fn has_enemies(&self) -> bool {
        self.0.iter().any(|mass| mass.is_hostile)
    }
}

/// A stratum that has been emptied is the same as none.
impl PartialEq for Masses {
    fn eq(&self, other: &Self) -> bool {
        let is_filled = |mass: &&Mass| mass.ends != [0; 2];
        self.0.iter().filter(is_filled).eq(other.0.iter().filter(is_filled))
    }
}

/// The first place from `start` whose stratum is not before `stratum`.
#[inline(always)]
fn seek(masses: &[Mass], start: usize, stratum: u32) -> usize {
    let Some(first) = masses.get(start).filter(|first| first.stratum < stratum) else {
        return start;
    };
    // A community mostly has every stratum from its first to its last.
    let last = (start + (stratum - first.stratum) as usize).min(masses.len() - 1);
    match masses[last].stratum == stratum {
        true => last,
        false => start + masses[start..=last].partition_point(|mass| mass.stratum < stratum),
    }
}
