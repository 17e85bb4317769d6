//! Finds a network's nodes by what another file calls them.

use foldhash::HashSet;

use crate::Network;
use crate::read::names::{Numbering, in_digits, is_digits, is_formula};

pub(crate) struct Index {
    names: Numbering,
    /// It holds the file's ids, in a network whose nodes go by their labels.
    pub(crate) has_ids: bool,
}

impl Index {
    /// By the nodes' names, and by their ids if those differ.
    pub(crate) fn all(network: &Network) -> Vec<Self> {
        let sets = [&network.names].into_iter().chain(&network.ids).enumerate();
        sets.map(|(set, names)| Self { names: names.iter().collect(), has_ids: set > 0 }).collect()
    }

    /// Finds a node, even with the apostrophe that our CSV files put before a formula, or spelt as
    /// pandas and R spell a whole number.
    pub(crate) fn find(&self, name: &str) -> Option<u32> {
        let unguarded = || Some(name.trim_start_matches('\'')).filter(|rest| is_formula(rest));
        let find = |name: &str| self.names.find(name);
        find(name)
            .or_else(|| find(unguarded()?))
            .or_else(|| find(&in_digits(name)?))
            .or_else(|| is_digits(name).then(|| find(&format!("{name}.0")))?)
    }

    /// The same for a member of a list, as Python prints one.
    pub(crate) fn find_member(&self, name: &str) -> Option<u32> {
        self.find(name).or_else(|| self.find(name.trim_matches(|c| "[]{}(),'\"".contains(c))))
    }

    /// The number of different nodes among `names`.
    pub(crate) fn count<'a>(&self, names: impl Iterator<Item = &'a str>) -> usize {
        names.filter_map(|name| self.find_member(name)).collect::<HashSet<_>>().len()
    }
}
