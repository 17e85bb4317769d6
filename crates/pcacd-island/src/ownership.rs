//! Which island owns which subproblem.

use std::collections::BTreeSet;

/// With fewer hands, an island's load depends too much on where they lie.
const FEWEST_HANDS: usize = 8;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Ownership {
    subproblems: usize,
    islands: usize,
    /// How many subproblems are dealt at a time; `None` for consecutive groups.
    hand: Option<usize>,
}

impl Ownership {
    /// Consecutive groups, the first `subproblems % islands` of them one larger (the paper's
    /// equation 3). `islands` is from 1 to `subproblems`.
    pub(crate) fn consecutive(subproblems: usize, islands: usize) -> Self {
        Self { subproblems, islands, hand: None }
    }

    /// Deals the subproblems in snake order (0, 1, 2, 2, 1, 0, …), which evens out a cost that changes along
    /// them. They go `hand` at a time, or fewer if an island would be left without any.
    fn dealt(subproblems: usize, islands: usize, hand: usize) -> Self {
        let islands = islands.min(subproblems);
        Self { subproblems, islands, hand: Some(hand.clamp(1, subproblems / islands)) }
    }

    /// [`dealt`](Self::dealt), for subproblems of which this number in a row take `turns`. Hands are as large as
    /// leaves each island enough of them, since a child with all its neighbours at home waits for nobody.
    pub(crate) fn in_turns(subproblems: usize, islands: usize, turns: usize) -> Self {
        let rows = subproblems / (FEWEST_HANDS * islands * turns.max(1));
        Self::dealt(subproblems, islands, turns * rows.max(1))
    }

    /// The number of islands that own a subproblem.
    pub(crate) fn islands(self) -> usize {
        self.islands
    }

    pub(crate) fn owner(self, subproblem: usize) -> usize {
        if let Some(hand) = self.hand {
            let turn = subproblem / hand % (2 * self.islands);
            return turn.min(2 * self.islands - 1 - turn);
        }
        let (size, larger) = (self.subproblems / self.islands, self.subproblems % self.islands);
        match subproblem.checked_sub(larger * (size + 1)) {
            None => subproblem / (size + 1),
            Some(rest) => larger + rest / size,
        }
    }

    /// The other islands that own a subproblem next to one of this island's.
    pub(crate) fn neighbours(self, island: usize) -> BTreeSet<usize> {
        let pairs = (1..self.subproblems).map(|next| [next - 1, next].map(|one| self.owner(one)));
        pairs.filter(|pair| pair.contains(&island)).flatten().filter(|&one| one != island).collect()
    }

    pub(crate) fn group(self, island: usize) -> Vec<usize> {
        (0..self.subproblems).filter(|&subproblem| self.owner(subproblem) == island).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dealing_gives_even_shares_and_leaves_surplus_islands_out() {
        let groups = |ownership: Ownership| {
            Vec::from_iter((0..ownership.islands()).map(|i| ownership.group(i)))
        };
        assert_eq!(groups(Ownership::dealt(7, 3, 1)), [vec![0, 5, 6], vec![1, 4], vec![2, 3]]);
        assert_eq!(groups(Ownership::dealt(2, 5, 2)), [[0], [1]]);
        assert_eq!(groups(Ownership::dealt(8, 2, 2)), [[0, 1, 6, 7], [2, 3, 4, 5]]);
        let neighbours = |island| Vec::from_iter(Ownership::dealt(32, 4, 2).neighbours(island));
        assert_eq!([0, 2, 3].map(neighbours), [vec![1], vec![1, 3], vec![2]]);
    }

    #[test]
    fn few_islands_get_larger_hands_of_whole_turns() {
        let first = |islands| Ownership::in_turns(64, islands, 2).group(1)[..4].to_vec();
        assert_eq!([2, 3, 8].map(first), [[4, 5, 6, 7], [2, 3, 8, 9], [2, 3, 28, 29]]);
    }

    #[test]
    fn groups_follow_equation_3() {
        for subproblems in 1..=110 {
            for islands in 1..=subproblems {
                let ownership = Ownership::consecutive(subproblems, islands);
                let mut next = 0;
                for island in 0..islands {
                    let size = subproblems / islands + usize::from(island < subproblems % islands);
                    assert_eq!(ownership.group(island), Vec::from_iter(next..next + size));
                    next += size;
                }
                assert_eq!(next, subproblems);
            }
        }
    }
}
