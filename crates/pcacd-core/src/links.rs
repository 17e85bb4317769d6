//! A sparse sum of edge weights by community, emptied in the time that it took to fill.

/// The weight from one node, or one group of nodes, to each community that it touches.
#[derive(Default)]
pub(crate) struct Links {
    weights: Vec<f64>,
    touched: Vec<u32>,
    count: usize,
}

impl Links {
    /// For communities numbered below `communities`.
    pub(crate) fn new(communities: usize) -> Self {
        Self { weights: vec![0.0; communities], touched: vec![0; communities + 1], count: 0 }
    }

    /// `weight` must be above zero.
    #[inline]
    pub(crate) fn add(&mut self, community: u32, weight: f64) {
        let sum = &mut self.weights[community as usize];
        // Whether a community is new is unpredictable, so write always and count without a branch.
        self.touched[self.count] = community;
        self.count += usize::from(sum.to_bits() == 0);
        *sum += weight;
    }

    #[inline]
    pub(crate) fn weight(&self, community: u32) -> f64 {
        self.weights[community as usize]
    }

    /// Visits each touched community with its weight, in order of first touch, and forgets them.
    #[inline]
    pub(crate) fn drain(&mut self, mut visit: impl FnMut(u32, f64)) {
        for &community in &self.touched[..self.count] {
            visit(community, std::mem::take(&mut self.weights[community as usize]));
        }
        self.count = 0;
    }
}
