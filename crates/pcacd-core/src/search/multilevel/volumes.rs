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
    fn times(&self, [leaving, reaching]: [Weight; 2]) -> f64 {
        let product = self.ends[0] as f64 * reaching as f64 + self.ends[1] as f64 * leaving as f64;
        if self.is_hostile { -product } else { product }
    }
}

/// In order of stratum. It is sparse, since a node is in few of a thousand slices.
#[derive(Clone, Debug, Default)]
pub(super) struct Masses(SmallVec<[Mass; 2]>);

impl Masses {
    #[inline]
    fn find(&self, stratum: u32) -> Result<usize, usize> {
        let Some(first) = self.0.first().filter(|first| first.stratum <= stratum) else {
            return Err(0);
        };
        // A community mostly has every stratum from its first to its last.
        let last = ((stratum - first.stratum) as usize).min(self.0.len() - 1);
        match self.0[last].stratum == stratum {
            true => Ok(last),
            false => self.0[..=last].binary_search_by_key(&stratum, |mass| mass.stratum),
        }
    }

    #[inline]
    pub(super) fn push(&mut self, mass: Mass) {
        match self.find(mass.stratum) {
            Ok(place) => {
                let ends = &mut self.0[place].ends;
                *ends = [ends[0] + mass.ends[0], ends[1] + mass.ends[1]];
                if *ends == [0; 2] {
                    self.0.remove(place);
                }
            }
            Err(_) if mass.ends == [0; 2] => {}
            Err(place) => self.0.insert(place, mass),
        }
    }

    /// Adds `other` so many `times`.
    #[inline]
    pub(super) fn add(&mut self, other: &Self, times: Weight) {
        for mass in &other.0 {
            self.push(Mass { ends: mass.ends.map(|end| times * end), ..*mass });
        }
    }

    /// The weight that chance puts between these nodes and `others`, times the volume. They are taken out of
    /// the others first, if they are `among` them.
    #[inline]
    pub(super) fn times(&self, others: &Self, among: bool) -> f64 {
        self.0.iter().fold(0.0, |sum, mass| {
            let Ok(place) = others.find(mass.stratum) else { return sum };
            let rest =
                |end: usize| others.0[place].ends[end] - Weight::from(among) * mass.ends[end];
            sum + mass.times([rest(0), rest(1)])
        })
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

/// The sums over the nodes of each community.
#[derive(Clone, Debug, Default)]
pub(super) struct Volumes {
    pub(super) degrees: Vec<Weight>,
    /// Empty for a plain graph.
    pub(super) masses: Vec<Masses>,
}

impl Volumes {
    pub(super) fn len(&self) -> usize {
        self.degrees.len()
    }

    pub(super) fn clear(&mut self) {
        self.degrees.clear();
        self.masses.clear();
    }

    /// Those of each node of `level` on its own.
    pub(super) fn reset(&mut self, level: &Level) {
        self.degrees.clone_from(&level.degrees);
        self.masses.clone_from(&level.masses);
    }

    /// Appends an empty community.
    #[inline]
    pub(super) fn open<const PLAIN: bool>(&mut self) {
        self.degrees.push(0);
        if !PLAIN {
            self.masses.push(Masses::default());
        }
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
        if !PLAIN && times != 0 {
            self.masses[community as usize].add(&level.masses[node], times);
        }
    }

    /// The sum of their squares: `inter` times the square of the graph's volume.
    pub(super) fn squares(&self) -> f64 {
        match self.masses.is_empty() {
            true => self.degree_squares(),
            false => self.masses.iter().map(|masses| masses.times(masses, false)).sum(),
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
        let Some(own) = self.own.filter(|_| !PLAIN) else {
            let volume = self.degrees[community as usize] - Weight::from(among) * self.degree;
            return self.null.gain(link as f64, self.degree as f64, volume as f64);
        };
        self.null.gain(link as f64, 1.0, own.times(&self.masses[community as usize], among))
    }

    /// Whether a community surely gains no more than `best`. Masses cost more to multiply than to rule out.
    #[inline(always)]
    pub(super) fn is_hopeless(&self, link: Weight, best: f64) -> bool {
        !PLAIN && !self.has_enemies && link as f64 <= best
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
