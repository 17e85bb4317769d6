//! Node names, packed into one string, and their canonical order.

use std::borrow::Cow;
use std::hash::BuildHasher;
use std::ops::Range;

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use pcacd_core::{Graph, parallel};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use unicode_normalization::UnicodeNormalization;

use crate::error::{Fault, fault, quoted};
use crate::read::weight::is_number;

/// Whole numbers below this are looked up by value, which is several times faster than hashing.
pub(crate) const SMALL_NUMBERS: usize = 1 << 24;

/// Handling a name takes about as long as reading this number of arcs.
const NAME_COST: usize = 8;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Names {
    text: String,
    ends: Vec<usize>,
}

impl Names {
    /// `1` to `nodes`.
    pub(crate) fn counting(nodes: u32) -> Self {
        (1..=nodes).map(|node| node.to_string()).collect()
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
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
        let key = |node: usize| (value(self.get(node)), node as u32);
        let mut keyed = parallel::tabulate(self.len(), NAME_COST * self.len(), key);
        keyed.sort_unstable_by_key(|own| own.0);
        for same in keyed.chunk_by_mut(|a, b| a.0 == b.0) {
            same.sort_unstable_by_key(|own| self.get(own.1 as usize));
        }
        keyed.into_iter().map(|(_, node)| node).collect()
    }

    /// The number of names that a spreadsheet would run as formulas.
    pub(crate) fn formulas(&self) -> usize {
        self.iter().filter(|name| is_formula(name)).count()
    }

    /// What goes before a formula in CSV: an apostrophe, or more if that could give another node's name.
    pub(crate) fn guard(&self) -> String {
        let marks = |name: &str| {
            let rest = name.trim_start_matches('\'');
            if rest.len() < name.len() && is_formula(rest) { name.len() - rest.len() } else { 0 }
        };
        "'".repeat(1 + self.iter().map(marks).max().unwrap_or(0))
    }

    /// A name that is one of at most two words among numbers, as a row of totals or units would leave.
    pub(crate) fn stray_word(&self) -> Option<&str> {
        let mut words = self.iter().filter(|name| !is_digits(name));
        words.next().filter(|_| self.len() > 5 && words.nth(1).is_none())
    }

    /// Merges `7` and `7.0`, if nearly all names are whole numbers and some have both spellings. Gives
    /// the merged names, and the place of each node among them.
    pub(crate) fn as_whole_numbers(&self) -> Option<(Self, Vec<u32>)> {
        let is_text = |name: &&str| !is_number(name);
        if memchr::memchr3(b'.', b',', b'+', self.text.as_bytes()).is_none()
            || 10 * self.iter().filter(is_text).count() > self.len()
        {
            return None;
        }
        let mut numbers = Numbering::default();
        let nodes = self.iter().map(|name| match is_text(&name) {
            true => Some(numbers.number(name)),
            false => Some(numbers.number(&in_digits(name)?)),
        });
        let nodes = nodes.collect::<Option<Vec<_>>>()?;
        (numbers.len() < self.len()).then(|| (numbers.into_names(), nodes))
    }

    /// Two names that were probably meant as one.
    pub(crate) fn lookalikes(&self) -> Option<[&str; 2]> {
        if self.text.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        let hasher = RandomState::default();
        let fold = |name: &str| {
            let name = name.trim().trim_end_matches(".0").trim_end_matches('.');
            if name.is_ascii() {
                name.to_ascii_lowercase()
            } else {
                name.nfkc().collect::<String>().to_lowercase()
            }
        };
        let mut keyed: Vec<_> =
            self.iter().map(|name| hasher.hash_one(fold(name))).zip(0..).collect();
        keyed.sort_unstable();
        let twins = keyed
            .windows(2)
            .filter(|pair| pair[0].0 == pair[1].0)
            .map(|pair| [pair[0].1, pair[1].1]);
        twins.min().map(|pair| pair.map(|node| self.get(node)))
    }

    pub(crate) fn reordered(&self, order: &[u32]) -> Self {
        let fill = |(): &mut (), part: &mut Self, block: Range<usize>| {
            order[block].iter().for_each(|&node| part.push(self.get(node as usize)));
        };
        let append = |all: &mut Self, part: Self| {
            all.ends.extend(part.ends.iter().map(|end| all.text.len() + end));
            all.text += &part.text;
        };
        let mut all = Self {
            text: String::with_capacity(self.text.len()),
            ends: Vec::with_capacity(order.len()),
        };
        let blocks = parallel::blocks(order.len(), NAME_COST * order.len());
        parallel::fill_with((&mut Vec::new(), &mut all), blocks, |_| Self::default(), fill, append);
        all
    }
}

impl Serialize for Names {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter())
    }
}

impl<'de> Deserialize<'de> for Names {
    fn deserialize<D: Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
        Vec::<String>::deserialize(source).map(Self::from_iter)
    }
}

impl<S: AsRef<str>> FromIterator<S> for Names {
    fn from_iter<I: IntoIterator<Item = S>>(names: I) -> Self {
        let mut all = Self::default();
        names.into_iter().for_each(|name| all.push(name.as_ref()));
        all
    }
}

/// Whether a spreadsheet would run the name as a formula.
pub(crate) fn is_formula(name: &str) -> bool {
    let is_plain_number = || name.parse::<f64>().is_ok_and(f64::is_finite);
    name.starts_with(['=', '+', '-', '@', '\t', '\r']) && !is_plain_number()
}

pub(crate) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The `7` of `7`, and of `7.0` or `7,0` as pandas writes it in a column that had a gap.
pub(crate) fn whole_number(text: &str) -> Option<&str> {
    let (whole, fraction) = text.split_once(['.', ',']).unwrap_or((text, "0"));
    let is_zero = !fraction.is_empty() && fraction.bytes().all(|byte| byte == b'0');
    (is_zero && is_digits(whole)).then_some(whole)
}

/// As [`whole_number`], and also the digits of `1e+05`, as R writes it.
pub(crate) fn in_digits(text: &str) -> Option<Cow<'_, str>> {
    let is_exact =
        |value: &f64| text.contains('+') && value.fract() == 0.0 && (0.0..9e15).contains(value);
    let expanded = || Some(text.parse().ok().filter(is_exact)?.to_string().into());
    whole_number(text).map(Cow::from).or_else(expanded)
}

/// Reads a node's number from 1, and returns it from 0.
pub(crate) fn parse_node(text: &str, nodes: u64) -> Result<u32, Fault> {
    let nodes = nodes.min(Graph::MAX_NODES as u64);
    text.parse()
        .ok()
        .filter(|node| (1..=nodes).contains(node))
        .map(|node: u64| node as u32 - 1)
        .ok_or_else(|| {
            fault!(
                bad_node,
                "{text} is not a node from 1 to {nodes}; correct it, or name another format with \
                 [--format]",
                text = quoted(text),
                nodes
            )
        })
}

/// The value of a small number at the start of `text`, if it is written in the usual way, and what follows it.
#[inline]
pub(crate) fn leading_number(text: &[u8]) -> Option<(u32, &[u8])> {
    let (mut value, mut rest) = (0, text);
    while let [digit @ b'0'..=b'9', later @ ..] = rest {
        (value, rest) = (10 * value + u32::from(digit - b'0'), later);
        if value as usize >= SMALL_NUMBERS {
            return None;
        }
    }
    let length = text.len() - rest.len();
    (length == 1 || length > 1 && text[0] != b'0').then_some((value, rest))
}

/// The same if the number is all of the `name`.
#[inline]
fn small_number(name: &str) -> Option<usize> {
    leading_number(name.as_bytes()).filter(|own| own.1.is_empty()).map(|own| own.0 as usize)
}

/// Numbers distinct names in order of first appearance.
#[derive(Default)]
pub(crate) struct Numbering {
    names: Names,
    /// For names that are small numbers, indexed by that number: the node plus 1, or 0 for none.
    by_value: Vec<u32>,
    table: HashTable<Entry>,
    hasher: RandomState,
}

/// A name in the table. Most names fit in it, so that finding them touches no other memory.
#[derive(Clone, Copy)]
struct Entry {
    /// The name's length, up to 255, and its last bytes.
    key: [u8; 12],
    node: u32,
}

#[inline]
fn key(name: &str) -> [u8; 12] {
    let mut key = [name.len().min(255) as u8; 12];
    key[1..].iter_mut().zip(name.bytes().rev()).for_each(|(place, byte)| *place = byte);
    key
}

impl Numbering {
    #[inline]
    pub(crate) fn find(&self, name: &str) -> Option<u32> {
        if let Some(value) = small_number(name) {
            return self.by_value.get(value)?.checked_sub(1);
        }
        let key = key(name);
        let is_it = |entry: &Entry| {
            entry.key == key
                && (name.len() < key.len() || self.names.get(entry.node as usize) == name)
        };
        self.table.find(self.hasher.hash_one(name), is_it).map(|entry| entry.node)
    }

    #[inline]
    pub(crate) fn number(&mut self, name: &str) -> u32 {
        self.find(name).unwrap_or_else(|| self.add(name))
    }

    /// The same for the name of a [`leading_number`].
    #[inline]
    pub(crate) fn number_of_value(&mut self, value: u32) -> u32 {
        let known = self.by_value.get(value as usize).and_then(|node| node.checked_sub(1));
        known.unwrap_or_else(|| self.add(itoa::Buffer::new().format(value)))
    }

    fn add(&mut self, name: &str) -> u32 {
        let Self { names, by_value, table, hasher } = self;
        let node = names.len() as u32;
        names.push(name);
        if let Some(value) = small_number(name) {
            if value >= by_value.len() {
                // Memory that starts as zeros costs nothing until it is touched.
                let mut larger = vec![0; (value + 1).next_power_of_two()];
                larger[..by_value.len()].copy_from_slice(by_value);
                *by_value = larger;
            }
            by_value[value] = node + 1;
        } else {
            let rehash = |entry: &Entry| hasher.hash_one(names.get(entry.node as usize));
            table.insert_unique(hasher.hash_one(name), Entry { key: key(name), node }, rehash);
        }
        node
    }

    pub(crate) fn names(&self) -> &Names {
        &self.names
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
