//! Node names, packed into one string, and their canonical order.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
    text: String,
    ends: Vec<usize>,
}

impl Names {
    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(crate) fn get(&self, node: usize) -> &str {
        let start = if node == 0 { 0 } else { self.ends[node - 1] };
        &self.text[start..self.ends[node]]
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        (0..self.len()).map(|node| self.get(node))
    }

    pub(crate) fn push(&mut self, name: &str) {
        self.text.push_str(name);
        self.ends.push(self.text.len());
    }

    /// The nodes in canonical order: whole numbers by value, then all other names by their bytes.
    pub(crate) fn canonical_order(&self) -> Vec<u32> {
        let value =
            |name: &str| is_digits(name).then(|| name.parse().ok()).flatten().unwrap_or(u64::MAX);
        let mut keyed: Vec<(u64, u32)> = self.iter().map(value).zip(0..).collect();
        let name = |node: u32| self.get(node as usize);
        keyed.sort_unstable_by(|a, b| a.0.cmp(&b.0).then_with(|| name(a.1).cmp(name(b.1))));
        keyed.into_iter().map(|(_, node)| node).collect()
    }

    pub(crate) fn reordered(&self, order: &[u32]) -> Self {
        order.iter().map(|&node| self.get(node as usize)).collect()
    }
}

impl<S: AsRef<str>> FromIterator<S> for Names {
    fn from_iter<I: IntoIterator<Item = S>>(names: I) -> Self {
        let mut all = Self::default();
        names.into_iter().for_each(|name| all.push(name.as_ref()));
        all
    }
}

pub(crate) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Numbers distinct names in order of first appearance.
#[derive(Default)]
pub(crate) struct Numbering {
    names: Names,
    table: HashTable<u32>,
    hasher: RandomState,
}

impl Numbering {
    pub(crate) fn find(&self, name: &str) -> Option<u32> {
        let is_it = |&node: &u32| self.names.get(node as usize) == name;
        self.table.find(self.hasher.hash_one(name), is_it).copied()
    }

    pub(crate) fn number(&mut self, name: &str) -> u32 {
        self.find(name).unwrap_or_else(|| {
            let Self { names, table, hasher } = self;
            let node = names.len() as u32;
            names.push(name);
            table.insert_unique(hasher.hash_one(name), node, |&n| {
                hasher.hash_one(names.get(n as usize))
            });
            node
        })
    }

    pub(crate) fn len(&self) -> usize {
        self.names.len()
    }

    pub(crate) fn into_names(self) -> Names {
        self.names
    }
}

impl<'a> FromIterator<&'a str> for Numbering {
    fn from_iter<I: IntoIterator<Item = &'a str>>(names: I) -> Self {
        let mut numbering = Self::default();
        for name in names {
            numbering.number(name);
        }
        numbering
    }
}
