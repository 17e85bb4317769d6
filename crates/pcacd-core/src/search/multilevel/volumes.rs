//! What the null model needs to know of nodes and communities, for every kind of network.
//!
//! A plain graph needs only degrees. The other kinds give a node a [`Mass`] in each stratum where it has
//! ties. Hot loops take `PLAIN` as a parameter, so the plain case pays nothing for the others.

use smallvec::SmallVec;

use super::level::{Level, Weight};
use crate::graph::objectives::NullModel;
use crate::search::links::Tally;

/// The weight that leaves some nodes in one stratum, and that reaches them. Both are scaled by
/// √(volume / the stratum's weight), so that the plain [`NullModel`] serves for their products.
#[derive(Clone, Copy, Debug)]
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

    fn copy_from(&mut self, other: &Self) {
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

    /// Takes in the strata that it is `missing`, from the back, so that each of its own moves only once.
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
    fn remove(&mut self, other: &Self) {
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

    fn has_enemies(&self) -> bool {
        self.0.iter().any(|mass| mass.is_hostile)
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

/// The sums over the nodes of each community.
#[derive(Clone, Debug, Default)]
pub(super) struct Volumes {
    pub(super) degrees: Vec<Weight>,
    /// Empty for a plain graph. Those past the last community are kept for their memory.
    masses: Vec<Masses>,
}

impl Volumes {
    pub(super) fn len(&self) -> usize {
        self.degrees.len()
    }

    pub(super) fn clear(&mut self) {
        self.degrees.clear();
    }

    pub(super) fn masses(&self) -> impl Iterator<Item = &Masses> {
        self.masses.iter().take(self.len())
    }

    /// Those of each node of `level` on its own.
    pub(super) fn reset(&mut self, level: &Level) {
        self.degrees.clone_from(&level.degrees);
        self.masses.resize(self.masses.len().max(level.masses.len()), Masses::default());
        self.masses.iter_mut().zip(&level.masses).for_each(|(own, other)| own.copy_from(other));
    }

    /// Appends an empty community.
    #[inline]
    pub(super) fn open<const PLAIN: bool>(&mut self) {
        if !PLAIN {
            match self.masses.get_mut(self.degrees.len()) {
                Some(spare) => spare.0.clear(),
                None => self.masses.push(Masses::default()),
            }
        }
        self.degrees.push(0);
    }

    /// Adds a node to a community so many `times`: 1, 0 or −1.
    #[inline(always)]
    pub(super) fn add<const PLAIN: bool>(
        &mut self,
        community: u32,
        level: &Level,
        node: usize,
        times: Weight,
    ) {
        self.degrees[community as usize] += times * level.degrees[node];
        match times {
            1 if !PLAIN => self.masses[community as usize].add(&level.masses[node]),
            -1 if !PLAIN => self.masses[community as usize].remove(&level.masses[node]),
            _ => {}
        }
    }

    /// The sum of their squares: `inter` times the square of the graph's volume.
    pub(super) fn squares(&self) -> f64 {
        match self.masses.is_empty() {
            true => self.degree_squares(),
            false => self.masses().map(|masses| masses.times(masses, false, |_| false)).sum(),
        }
    }

    pub(super) fn degree_squares(&self) -> f64 {
        self.degrees.iter().map(|&degree| degree as f64 * degree as f64).sum()
    }

    /// How a node of `level` sees these communities.
    #[inline(always)]
    pub(super) fn seen_by<'a, const PLAIN: bool>(
        &'a self,
        level: &'a Level,
        node: usize,
        null: NullModel,
    ) -> Prospects<'a, PLAIN> {
        let own = (!PLAIN).then(|| &level.masses[node]);
        Prospects {
            null,
            degree: level.degrees[node],
            degrees: &self.degrees,
            has_enemies: own.is_some_and(Masses::has_enemies),
            own,
            masses: &self.masses,
        }
    }
}

/// What one node would gain in each community, as in [`NullModel::gain`].
pub(super) struct Prospects<'a, const PLAIN: bool> {
    null: NullModel,
    degree: Weight,
    degrees: &'a [Weight],
    own: Option<&'a Masses>,
    masses: &'a [Masses],
    /// Only then can chance make a community more attractive.
    pub(super) has_enemies: bool,
}

impl<const PLAIN: bool> Prospects<'_, PLAIN> {
    /// In a community to which its edges weigh `link`, and which it is `among` or not.
    #[inline(always)]
    pub(super) fn gain(&self, link: Weight, community: u32, among: bool) -> f64 {
        self.gain_until(link, community, among, f64::MIN)
    }

    /// The same for another community, or anything up to `best` if it gains no more than that.
    ///
    /// Without enemies, each stratum can only lower the gain. So a weak link is ruled out after a few of them,
    /// and the work follows the edges rather than the slices.
    #[inline(always)]
    pub(super) fn gain_above(&self, link: Weight, community: u32, best: f64) -> f64 {
        if !PLAIN && !self.has_enemies && link as f64 <= best {
            return best;
        }
        self.gain_until(link, community, false, if self.has_enemies { f64::MIN } else { best })
    }

    #[inline(always)]
    fn gain_until(&self, link: Weight, community: u32, among: bool, least: f64) -> f64 {
        let Some(own) = self.own.filter(|_| !PLAIN) else {
            let volume = self.degrees[community as usize] - Weight::from(among) * self.degree;
            return self.null.gain(link as f64, self.degree as f64, volume as f64);
        };
        let gain = |masses| self.null.gain(link as f64, 1.0, masses);
        gain(own.times(&self.masses[community as usize], among, |masses| gain(masses) <= least))
    }

    /// How much more it adds to Q(γ) in a community of `other` than in one of these, where its edges weigh
    /// `link` more there.
    #[inline(always)]
    pub(super) fn lead(&self, link: Weight, own: u32, other: &Self, theirs: u32) -> f64 {
        if !PLAIN {
            return other.gain(link, theirs, false) - self.gain(0, own, false);
        }
        let volume = other.degrees[theirs as usize] - self.degrees[own as usize];
        self.null.gain(link as f64, self.degree as f64, volume as f64)
    }
}

/// Adds a weight to a tally, which takes a sum of 0 for an untouched community. Hostile weights can make
/// such a sum, so unless the graph is plain each sum is kept doubled and odd.
#[inline(always)]
pub(super) fn book<const PLAIN: bool>(links: &mut Tally<Weight>, community: u32, weight: Weight) {
    let mark = Weight::from(!PLAIN && links.weight(community) == 0);
    links.add(community, if PLAIN { weight } else { 2 * weight + mark });
}

/// The weight that a sum of [`book`] stands for.
#[inline(always)]
pub(super) fn booked<const PLAIN: bool>(sum: Weight) -> Weight {
    if PLAIN { sum } else { sum >> 1 }
}

/// Calls a method whose first parameter says whether `level` is plain.
macro_rules! for_model {
    ($level:expr, $this:ident.$method:ident($($argument:expr),*)) => {
        match $level.is_plain() {
            true => $this.$method::<true>($($argument),*),
            false => $this.$method::<false>($($argument),*),
        }
    };
}
pub(super) use for_model;
