//! A sparse sum of edge weights by community, emptied in the time that it took to fill.

use std::ops::AddAssign;

/// The space for a [`Tally`], all zero between uses.
#[derive(Default)]
pub(crate) struct Links<W> {
    weights: Vec<W>,
    touched: Vec<u32>,
}

/// The weight from one node, or one group of nodes, to each community that it touches. It is a
/// local value so that its count can stay in a register.
#[must_use = "drain it, or the next tally starts dirty"]
pub(crate) struct Tally<'a, W> {
    weights: &'a mut [W],
    touched: &'a mut [u32],
    count: usize,
}

/// A list of this `length` whose first entries are `written`. Fresh memory that is read first has to be mapped
/// twice, and the second time interrupts every other thread.
pub(super) fn zeros<T: Copy + Default>(length: usize, written: usize) -> Vec<T> {
    let mut all = vec![T::default(); length];
    all[..written]
        .iter_mut()
        .step_by(512)
        .for_each(|own| *own = std::hint::black_box(T::default()));
    all
}

impl<W: Copy + Default> Links<W> {
    /// For communities numbered below `communities`.
    pub(crate) fn new(communities: usize) -> Self {
        Self { weights: zeros(communities, communities), touched: vec![0; communities + 1] }
    }

    /// Makes room for these `communities`, and for some more if it has to grow.
    pub(crate) fn reserve(&mut self, communities: usize) {
        if self.weights.len() < communities {
            *self = Self::new(communities + communities / 8);
        }
    }

    /// Fetches a community's place into the cache.
    #[inline]
    pub(crate) fn prefetch(&self, community: u32) {
        prefetch_index::prefetch_index(&self.weights, community as usize);
    }

    #[inline]
    pub(crate) fn tally(&mut self) -> Tally<'_, W> {
        Tally { weights: &mut self.weights, touched: &mut self.touched, count: 0 }
    }
}

impl<'a, W: Copy + Default + PartialEq + AddAssign> Tally<'a, W> {
    /// No sum may be zero.
    #[inline]
    pub(crate) fn add(&mut self, community: u32, weight: W) {
        let sum = &mut self.weights[community as usize];
        // Whether a community is new is unpredictable, so write always and count without a branch.
        self.touched[self.count] = community;
        self.count += usize::from(*sum == W::default());
        *sum += weight;
    }

    #[inline]
    pub(crate) fn weight(&self, community: u32) -> W {
        self.weights[community as usize]
    }

    /// The communities so far, in order of first touch.
    #[inline]
    pub(crate) fn touched(&self) -> &[u32] {
        &self.touched[..self.count]
    }

    /// Drops the communities that are not `wanted`.
    pub(crate) fn retain(&mut self, wanted: impl Fn(u32) -> bool) {
        for place in 0..std::mem::take(&mut self.count) {
            let community = self.touched[place];
            if wanted(community) {
                self.touched[self.count] = community;
                self.count += 1;
            } else {
                self.forget(community);
            }
        }
    }

    /// Sets a community's weight to zero. Add nothing after this.
    #[inline]
    pub(crate) fn forget(&mut self, community: u32) {
        self.weights[community as usize] = W::default();
    }

    /// Adds to a community that will not come up among the touched ones. Call it before all else, and
    /// [`forget`](Self::forget) the community at the end.
    #[inline]
    pub(crate) fn hide(&mut self, community: u32, weight: W) {
        self.weights[community as usize] = weight;
    }

    /// The touched communities, and their weights. Taking all of those drains it.
    #[inline]
    pub(crate) fn into_parts(self) -> (&'a [u32], impl Iterator<Item = W>) {
        let Self { weights, touched, count } = self;
        let touched = &touched[..count];
        (touched, touched.iter().map(|&community| std::mem::take(&mut weights[community as usize])))
    }

    /// Visits each touched community with its weight, in order of first touch.
    #[inline]
    pub(crate) fn drain(self, mut visit: impl FnMut(u32, W)) {
        for &community in &self.touched[..self.count] {
            visit(community, std::mem::take(&mut self.weights[community as usize]));
        }
    }
}
