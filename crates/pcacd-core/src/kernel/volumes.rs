//! What the null model needs to know of nodes and communities, for every kind of network.
//!
//! A plain graph needs only degrees. The other kinds give a node a mass in each stratum where it has
//! ties. Hot loops take `PLAIN` as a parameter, so the plain case pays nothing for the others.

use super::expectation::{Spread, product, squared};
use super::level::Level;
use super::links::Links;
use super::masses::{Masses, Row};
use super::weight::Weight;
use crate::graph::objectives::NullModel;

/// The sums over the nodes of each community.
#[derive(Clone, Debug, Default)]
pub(super) struct Volumes {
    pub(super) degrees: Vec<Weight>,
    /// Empty unless the level has sizes.
    pub(super) sizes: Vec<Weight>,
    /// Empty for a plain graph.
    masses: Masses,
}

impl Volumes {
    pub(super) fn len(&self) -> usize {
        self.degrees.len()
    }

    pub(super) fn masses(&self) -> impl Iterator<Item = Row<'_>> {
        self.masses.iter()
    }

    /// Those of each node of `level` on its own.
    pub(super) fn reset(&mut self, level: &Level) {
        self.degrees.clone_from(&level.degrees);
        self.sizes.clone_from(&level.sizes);
        self.masses.clone_from(&level.masses);
    }

    /// Sums the masses anew, once the degrees are those of the partition `labels`.
    pub(super) fn sum_masses(&mut self, level: &Level, labels: &[u32]) {
        if !level.is_plain() {
            self.masses.sum(&level.masses, labels, self.degrees.len());
        }
    }

    /// The same for the sizes.
    pub(super) fn sum_sizes(&mut self, level: &Level, labels: &[u32]) {
        self.sizes.clear();
        self.sizes.resize(if level.has_sizes() { self.degrees.len() } else { 0 }, 0);
        level.sizes.iter().zip(labels).for_each(|(size, &own)| self.sizes[own as usize] += size);
    }

    /// Whether a `community` has room for a node of a level that has sizes.
    #[inline(always)]
    pub(super) fn has_room(&self, community: u32, level: &Level, node: usize) -> bool {
        self.sizes[community as usize] + level.sizes[node] <= level.limits.max
    }

    /// Keeps the masses of these `communities`, in their order.
    pub(super) fn select_masses(&mut self, communities: &[u32]) {
        self.masses.select(communities);
    }

    /// Appends an empty community.
    #[inline]
    pub(super) fn open<const PLAIN: bool>(&mut self) {
        if !PLAIN {
            self.masses.push(Row::default());
        }
        self.sizes.extend((!self.sizes.is_empty()).then_some(0));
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
        if level.has_sizes() {
            self.sizes[community as usize] += times * level.sizes[node];
        }
        if !PLAIN && times != 0 {
            self.masses.add(community as usize, level.masses.row(node), times);
        }
    }

    /// Whether counting the partition `labels` of `level` afresh gives these sums.
    pub(super) fn are_of(&self, level: &Level, labels: &[u32]) -> bool {
        let mut fresh = Self { degrees: vec![0; self.len()], ..Self::default() };
        for (&label, degree) in labels.iter().zip(&level.degrees) {
            fresh.degrees[label as usize] += degree;
        }
        fresh.sum_masses(level, labels);
        fresh.sum_sizes(level, labels);
        let is_alike = |(ours, theirs): (Row, Row)| {
            let [ours, theirs] = [ours, theirs].map(|row| row.cells().filter(|cell| cell.1 != 0));
            ours.eq(theirs)
        };
        (&fresh.degrees, &fresh.sizes) == (&self.degrees, &self.sizes)
            && self.masses().zip(fresh.masses()).all(is_alike)
    }

    /// The sum of their squares: `inter` times the square of the graph's volume.
    pub(super) fn squares(&self) -> f64 {
        match self.masses.is_empty() {
            true => self.degree_squares(),
            false => self.masses().map(squared).sum(),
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
        let own = if PLAIN { Row::default() } else { level.masses.row(node) };
        Gains {
            null,
            degree: level.degrees[node],
            has_enemies: !PLAIN && level.is_signed && own.has_enemies(),
            own,
            volumes: self,
        }
    }

    /// The same for a node that is to choose among many.
    #[inline(always)]
    pub(super) fn offered_to<'a, const PLAIN: bool>(
        &'a self,
        level: &'a Level,
        node: usize,
        null: NullModel,
        spread: &'a mut Spread,
    ) -> Offer<'a, PLAIN> {
        if !PLAIN {
            spread.load(level.masses.row(node), level.masses.width());
        }
        Offer { gains: self.seen_by(level, node, null), spread }
    }
}

/// What one node would gain in each community, as in [`NullModel::gain`].
pub(super) struct Gains<'a, const PLAIN: bool> {
    null: NullModel,
    degree: Weight,
    own: Row<'a>,
    volumes: &'a Volumes,
    /// Only then can chance make a community more attractive.
    pub(super) has_enemies: bool,
}

impl<const PLAIN: bool> Gains<'_, PLAIN> {
    /// In a community to which its edges weigh `link`, and which it is `among` or not.
    #[inline(always)]
    pub(super) fn gain(&self, link: Weight, community: u32, among: bool) -> f64 {
        let Volumes { degrees, masses, .. } = self.volumes;
        if PLAIN {
            let volume = degrees[community as usize] - Weight::from(among) * self.degree;
            return self.null.gain(link as f64, self.degree as f64, volume as f64);
        }
        self.null.gain(link as f64, 1.0, product(self.own, masses.row(community as usize), among))
    }

    /// The node's gain in the community `theirs` of another partition, over that in its `own`. `link` is the
    /// difference in the weight of its edges to the two.
    #[inline(always)]
    pub(super) fn advantage(&self, link: Weight, own: u32, other: &Self, theirs: u32) -> f64 {
        if !PLAIN {
            return other.gain(link, theirs, false) - self.gain(0, own, false);
        }
        let volume = other.volumes.degrees[theirs as usize] - self.volumes.degrees[own as usize];
        self.null.gain(link as f64, self.degree as f64, volume as f64)
    }
}

/// The [`Gains`] of a node that is to choose among many communities.
pub(super) struct Offer<'a, const PLAIN: bool> {
    pub(super) gains: Gains<'a, PLAIN>,
    spread: &'a Spread,
}

impl<const PLAIN: bool> Offer<'_, PLAIN> {
    /// Its gain in its own `community`.
    #[inline(always)]
    pub(super) fn at_home(&self, link: Weight, community: u32) -> f64 {
        let Gains { null, own, volumes, .. } = self.gains;
        if PLAIN {
            return self.gains.gain(link, community, true);
        }
        let others = volumes.masses.row(community as usize);
        null.gain(link as f64, 1.0, self.spread.product_among(own, others))
    }

    /// Fetches into the cache what it takes to weigh these `communities`.
    #[inline(always)]
    pub(super) fn prefetch(&self, communities: &[u32]) {
        if !PLAIN {
            communities.iter().for_each(|&own| self.gains.volumes.masses.prefetch(own as usize));
        }
    }

    /// Its gain in another `community`, or anything up to `best` if it gains no more than that.
    ///
    /// Without enemies, each stratum can only lower the gain. So a weak link is ruled out after a few of them,
    /// and the work follows the edges rather than the slices.
    #[inline(always)]
    pub(super) fn above(&self, link: Weight, community: u32, best: f64) -> f64 {
        let Gains { null, own, volumes, has_enemies, .. } = self.gains;
        if PLAIN {
            return self.gains.gain(link, community, false);
        } else if !has_enemies && link as f64 <= best {
            return best;
        }
        let limit = if has_enemies { f64::MAX } else { null.masses_for(link as f64 - best) };
        let masses = self.spread.product_below(own, volumes.masses.row(community as usize), limit);
        masses.map_or(best, |masses| null.gain(link as f64, 1.0, masses))
    }
}

/// One thread's space for weighing a node's choices. The alignment keeps two threads off one cache line.
#[derive(Default)]
#[repr(align(128))]
pub(super) struct Scales {
    pub(super) links: Links<Weight>,
    pub(super) spread: Spread,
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
