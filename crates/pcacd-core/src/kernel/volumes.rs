//! What the null model needs to know of nodes and communities, for every kind of network.
//!
//! A plain graph needs only degrees. The other kinds give a node a mass in each stratum where it has
//! ties. Hot loops take `PLAIN` as a parameter, so the plain case pays nothing for the others.

use super::level::Level;
use super::masses::Masses;
use super::weight::Weight;
use crate::graph::objectives::NullModel;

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
                Some(spare) => spare.clear(),
                None => self.masses.push(Masses::default()),
            }
        }
        self.degrees.push(0);
    }

    /// Adds a node to a community, or with `times` −1 takes it out. With 0 it does nothing, without a branch.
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

    /// Whether counting the partition `labels` of `level` afresh gives these sums.
    pub(super) fn are_of(&self, level: &Level, labels: &[u32]) -> bool {
        let mut degrees = vec![0; self.len()];
        let mut masses = vec![Masses::default(); self.masses().count()];
        for (node, &label) in labels.iter().enumerate() {
            degrees[label as usize] += level.degrees[node];
            level.masses.get(node).inspect(|own| masses[label as usize].add(own));
        }
        degrees == self.degrees && masses.iter().eq(self.masses())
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
    ) -> Gains<'a, PLAIN> {
        let own = (!PLAIN).then(|| &level.masses[node]);
        Gains {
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
pub(super) struct Gains<'a, const PLAIN: bool> {
    null: NullModel,
    degree: Weight,
    degrees: &'a [Weight],
    own: Option<&'a Masses>,
    masses: &'a [Masses],
    /// Only then can chance make a community more attractive.
    pub(super) has_enemies: bool,
}

impl<const PLAIN: bool> Gains<'_, PLAIN> {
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

    /// The node's gain in the community `theirs` of another partition, over that in its `own`. `link` is the
    /// difference in the weight of its edges to the two.
    #[inline(always)]
    pub(super) fn advantage(&self, link: Weight, own: u32, other: &Self, theirs: u32) -> f64 {
        if !PLAIN {
            return other.gain(link, theirs, false) - self.gain(0, own, false);
        }
        let volume = other.degrees[theirs as usize] - self.degrees[own as usize];
        self.null.gain(link as f64, self.degree as f64, volume as f64)
    }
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
