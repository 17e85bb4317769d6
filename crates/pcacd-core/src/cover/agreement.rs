//! How far two covers agree. Only communities that meet are compared, so the work is nearly linear.

use super::Cover;
use crate::kernel::links::Links;

impl Cover {
    /// The overlapping normalised mutual information of McDaid, Greene and Hurley (2011), divided by the
    /// larger entropy. It runs from 0 to 1, over the nodes that are in a community of either cover.
    pub fn overlapping_nmi(&self, other: &Self) -> f64 {
        if self.memberships.is_empty() || other.memberships.is_empty() {
            return f64::from(self.memberships.is_empty() == other.memberships.is_empty());
        }
        let mut is_covered = vec![false; self.nodes.max(other.nodes)];
        for membership in self.memberships.iter().chain(&other.memberships) {
            is_covered[membership.node as usize] = true;
        }
        let nodes = is_covered.iter().filter(|&&is_covered| is_covered).count();
        let terms = Vec::from_iter(
            (0..=nodes)
                .map(|count| -(count as f64) * libm::log2(count.max(1) as f64 / nodes as f64)),
        );
        let entropy = |size: usize| terms[size] + terms[nodes - size];
        let information = |a: usize, b: usize, both: usize| {
            let agree = terms[both] + terms[nodes + both - a - b];
            let differ = terms[a - both] + terms[b - both];
            // Communities that look like each other's complement share nothing.
            if agree >= differ { entropy(a) + entropy(b) - agree - differ } else { 0.0 }
        };
        let total = |cover: &Self| cover.sizes().into_iter().map(entropy).sum::<f64>();
        let largest = total(self).max(total(other));
        // Communities that do not meet agree more than they differ only if one has a quarter of the nodes.
        let best = self.best_matches(other, nodes.div_ceil(4), information);
        let shared = best.iter().map(|side| side.iter().sum::<f64>()).sum::<f64>() / 2.0;
        if largest > 0.0 { (shared / largest).min(1.0) } else { 1.0 }
    }

    /// Each community's F1 with its best match, averaged from both sides (Yang and Leskovec 2013). It runs
    /// from 0 to 1.
    pub fn average_f1(&self, other: &Self) -> f64 {
        if self.memberships.is_empty() || other.memberships.is_empty() {
            return f64::from(self.memberships.is_empty() == other.memberships.is_empty());
        }
        let f1 = |a, b, both| (2 * both) as f64 / (a + b) as f64;
        let mean = |best: &Vec<f64>| best.iter().sum::<f64>() / best.len() as f64;
        self.best_matches(other, usize::MAX, f1).iter().map(mean).sum::<f64>() / 2.0
    }

    /// For each community of each cover, its highest `likeness(size, other size, shared nodes)` with one of
    /// the other cover. Disjoint communities score 0 without a call, unless one has at least `large` nodes.
    fn best_matches(
        &self,
        other: &Self,
        large: usize,
        likeness: impl Fn(usize, usize, usize) -> f64,
    ) -> [Vec<f64>; 2] {
        let (of, sizes) = (other.of_each_node(), other.sizes());
        let at_least = |least| {
            Vec::from_iter((0..sizes.len() as u32).filter(|&own| sizes[own as usize] >= least))
        };
        let (all, largest) = (at_least(1), at_least(large));
        let mut members = Vec::from_iter(self.memberships.iter().map(|m| (m.community, m.node)));
        members.sort_unstable();
        let mut links = Links::<u32>::new(sizes.len());
        let (mut ours, mut theirs) = (Vec::new(), vec![0.0f64; sizes.len()]);
        for community in members.chunk_by(|a, b| a.0 == b.0) {
            let (mut tally, mut best) = (links.tally(), 0.0f64);
            let met = community.iter().filter_map(|&(_, node)| of.get(node as usize).copied());
            met.flatten().for_each(|membership| tally.add(membership.community, 1));
            let mut compare = |other: u32, both: u32| {
                let value = likeness(community.len(), sizes[other as usize], both as usize);
                best = best.max(value);
                theirs[other as usize] = theirs[other as usize].max(value);
            };
            let rivals = if community.len() >= large { &all } else { &largest };
            rivals.iter().for_each(|&other| compare(other, tally.weight(other)));
            tally.drain(compare);
            ours.push(best);
        }
        [ours, all.iter().map(|&own| theirs[own as usize]).collect()]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unused_numbers_and_nodes_in_no_community_change_nothing() {
        let (ours, theirs) = ([&[0][..], &[0, 1], &[1], &[1], &[]], [[0], [0], [1], [1], [2]]);
        let measures = |spread: u32, idle: usize| {
            let ours = ours.iter().map(|own| Vec::from_iter(own.iter().map(|own| own * spread)));
            let ours = Cover::new(ours.chain(vec![Vec::new(); idle]));
            let theirs = Cover::new(theirs.map(|[own]| [(own + 1) * spread]));
            [ours.overlapping_nmi(&theirs), ours.average_f1(&theirs), theirs.average_f1(&ours)]
        };
        assert_eq!(measures(7, 3), measures(1, 0));
        assert!((measures(1, 0)[1] - 0.75).abs() < 1e-12);
    }

    /// All pairs of these communities would not be done in an hour.
    #[test]
    fn many_communities_are_compared_sparsely() {
        let cover =
            |shift: u32| Cover::new((0..2_000_000).map(|node| [(node + shift) / 4 % 500_000]));
        let (ours, theirs) = (cover(0), cover(1));
        assert_eq!(ours.average_f1(&theirs), 0.75);
        assert!((0.6..0.75).contains(&ours.overlapping_nmi(&theirs)));
    }
}
