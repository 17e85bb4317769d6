//! Which island owns which subproblem.

/// Consecutive groups, the first `subproblems % islands` of them one larger (the paper's
/// equation 3).
#[derive(Clone, Copy, Debug)]
pub(crate) struct Ownership {
    subproblems: usize,
    islands: usize,
}

impl Ownership {
    /// `islands` is from 1 to `subproblems`.
    pub(crate) fn new(subproblems: usize, islands: usize) -> Self {
        Self { subproblems, islands }
    }

    pub(crate) fn islands(self) -> usize {
        self.islands
    }

    pub(crate) fn owner(self, subproblem: usize) -> usize {
        let (size, larger) = (self.subproblems / self.islands, self.subproblems % self.islands);
        match subproblem.checked_sub(larger * (size + 1)) {
            None => subproblem / (size + 1),
            Some(rest) => larger + rest / size,
        }
    }

    pub(crate) fn group(self, island: usize) -> Vec<usize> {
        (0..self.subproblems).filter(|&subproblem| self.owner(subproblem) == island).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn groups_follow_equation_3() {
        for subproblems in 1..=110 {
            for islands in 1..=subproblems {
                let ownership = Ownership::new(subproblems, islands);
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
