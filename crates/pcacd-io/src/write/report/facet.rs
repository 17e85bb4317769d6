//! What the page can colour nodes by, and count in each community: an attribute, or the known groups.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::io;

use pcacd_core::{Membership, Partition, Rosters, parallel};
use serde::Serialize;

use super::packing::{Further, pack_numbers};
use crate::read::attributes::{Attribute, NONE, Role};
use crate::write::telling::{Counter, Spread};
use crate::{Groups, Network};

/// The most attributes in a page, and the bytes that the names of all their values may take.
const FACETS: usize = 30;
const NAMES: usize = 300_000;

/// The most ranges that numbers are coloured by, and about how many numbers set their ends.
const RANGES: usize = 6;
const SAMPLE: usize = 10_000;

#[derive(Serialize)]
pub(super) struct Facet<'a> {
    /// `None` for the known groups.
    name: Option<&'a str>,
    /// The commonest first, as far as there is room; or the ranges of numbers, from low to high.
    values: Vec<Cow<'a, str>>,
    /// The number of values, named or not.
    count: usize,
    is_ordered: bool,
    /// Whether some node has several.
    overlaps: bool,
    /// For a graph that is drawn node by node: by node and slice, its first value plus 1, or 0.
    packed: Option<String>,
    /// The other values of those nodes.
    further: Option<Further>,
    #[serde(skip)]
    codes: Cow<'a, [u32]>,
    /// The slices of time that share each of the `codes`.
    #[serde(skip)]
    copies: u32,
    #[serde(skip)]
    others: Vec<Membership>,
    #[serde(skip)]
    spread: Option<Spread<'a>>,
}

/// Of one community: its members with a value, the number of values, the commonest with their counts, and the
/// mean inside and outside.
pub(super) type Tally = (u32, usize, Vec<(u32, u32)>, Option<[f64; 2]>);

impl<'a> Facet<'a> {
    /// The known groups first. Also gives the names of the attributes that find no room.
    pub(super) fn all(
        network: &'a Network,
        known: Option<&'a Groups>,
    ) -> (Vec<Self>, Vec<&'a str>) {
        let mut useful = network.attributes.iter().filter(|own| own.can_tell());
        let shown = Vec::from_iter(useful.by_ref().take(FACETS));
        let mut facets = Vec::from_iter(known.map(Self::of_groups));
        facets
            .extend(parallel::map(shown, |own| Self::of_attribute(own, network.graph().slices())));
        let room = NAMES / facets.len().max(1);
        for Self { values, .. } in &mut facets {
            let mut bytes = 0;
            let fits = |value: &&Cow<str>| {
                bytes += value.len() + 3;
                bytes <= room
            };
            values.truncate(values.iter().take_while(fits).count());
        }
        (facets, useful.map(|own| own.name.as_str()).collect())
    }

    fn new(
        name: Option<&'a str>,
        values: impl ExactSizeIterator<Item = Cow<'a, str>>,
        codes: Cow<'a, [u32]>,
    ) -> Self {
        let (is_ordered, overlaps, packed, further, others, spread) = Default::default();
        let (count, values) = (values.len(), values.take(NAMES / 4).collect());
        Self {
            name,
            values,
            count,
            is_ordered,
            overlaps,
            packed,
            further,
            codes,
            copies: 1,
            others,
            spread,
        }
    }

    fn of_attribute(attribute: &'a Attribute, slices: usize) -> Self {
        let (Attribute { name, values, codes, counts, numbers, .. }, copies) =
            (attribute, slices as u32);
        if attribute.role != Role::Averaged {
            let values = values.iter().take(counts.len()).map(Cow::from);
            return Self { copies, ..Self::new(Some(name), values, codes.into()) };
        }
        let given = || numbers.iter().copied().filter(|own| !own.is_nan());
        let mut sample = Vec::from_iter(given().step_by(1 + given().count() / SAMPLE));
        sample.sort_unstable_by(f64::total_cmp);
        let mut cuts = Vec::from_iter(
            (1..RANGES)
                .filter_map(|part| sample.get(part * sample.len() / RANGES))
                .chain(sample.last())
                .copied(),
        );
        cuts.dedup();
        // The highest number needs a range of its own only where there are few.
        cuts.retain(|cut| Some(cut) > sample.first());
        cuts.truncate(RANGES - 1);
        let range = |own: &f64| {
            if own.is_nan() { NONE } else { cuts.iter().filter(|&cut| cut <= own).count() as u32 }
        };
        let codes = Vec::from_iter(numbers.iter().map(range));
        let mut ends = vec![[f64::INFINITY, f64::NEG_INFINITY]; sample.len().min(cuts.len() + 1)];
        for (&code, &number) in codes.iter().zip(numbers) {
            ends.get_mut(code as usize)
                .into_iter()
                .for_each(|own| *own = [own[0].min(number), own[1].max(number)]);
        }
        let values = ends.into_iter().map(|[low, high]| range_name(low, high).into());
        let spread = Some(Spread::new(numbers, slices));
        Self { copies, is_ordered: true, spread, ..Self::new(Some(name), values, codes.into()) }
    }

    fn of_groups(groups: &'a Groups) -> Self {
        let mut all = groups.cover().memberships().to_vec();
        let ranks = Partition::new(&Vec::from_iter(all.iter().map(|own| own.community)));
        let mut names = vec![""; ranks.communities()];
        for (own, &rank) in all.iter_mut().zip(ranks.labels()) {
            names[rank as usize] =
                groups.names.get(std::mem::replace(&mut own.community, rank) as usize);
        }
        let (mut codes, mut others) = (vec![NONE; groups.nodes()], Vec::new());
        for own in all.chunk_by(|a, b| a.node == b.node) {
            codes[own[0].node as usize] = own[0].community;
            others.extend(&own[1..]);
        }
        Self {
            overlaps: !others.is_empty(),
            others,
            ..Self::new(None, names.into_iter().map(Cow::from), codes.into())
        }
    }

    /// Gives the page each node's values.
    pub(super) fn pack(&mut self) -> io::Result<()> {
        let shifted =
            self.codes.iter().map(|&code| if (code as usize) < self.count { code + 1 } else { 0 });
        let by_slice = Vec::from_iter(
            shifted.flat_map(|code| std::iter::repeat_n(code, self.copies as usize)),
        );
        self.packed = Some(pack_numbers(&by_slice)?);
        self.further =
            self.overlaps.then(|| Further::new(by_slice.len(), &self.others)).transpose()?;
        Ok(())
    }

    /// For each of the `listed` largest communities, with every value that has a name.
    pub(super) fn tallies(&self, rosters: &Rosters, listed: usize) -> Vec<Tally> {
        let mut counter = Counter::new(self.count);
        let others = |&member: &u32| {
            let from = self.others.partition_point(|own| own.node < member);
            self.others[from..]
                .iter()
                .take_while(move |own| own.node == member)
                .map(|own| own.community)
        };
        let tally = |members: &[u32]| {
            let firsts = members.iter().map(|&member| self.codes[(member / self.copies) as usize]);
            let further = members.iter().take_while(|_| self.overlaps).flat_map(others);
            let counts = counter.count(firsts.chain(further.clone()));
            counts.sort_unstable_by_key(|&(code, count)| (Reverse(count), code));
            let known = counts.iter().map(|own| own.1).sum::<u32>() - further.count() as u32;
            let means = self
                .spread
                .as_ref()
                .map(|own| own.means(members))
                .map(|own| [own.inside, own.outside]);
            let named =
                counts.iter().copied().take_while(|own| (own.0 as usize) < self.values.len());
            (known, counts.len(), named.collect(), means)
        };
        rosters.iter().take(listed).map(tally).collect()
    }
}

/// With four digits, or as many as tell its ends apart.
fn range_name(low: f64, high: f64) -> String {
    let rounded = |number: f64, digits: usize| match number.fract() == 0.0 {
        true => number,
        false => format!("{number:.digits$e}").parse().unwrap_or(number),
    };
    let is_near = |&digits: &usize| {
        [low, high].iter().all(|&end| (rounded(end, digits) - end).abs() <= (high - low) / 100.0)
    };
    let digits = (3..17).find(is_near).unwrap_or(17);
    let [from, to] = [low, high]
        .map(|end| format!("{:?}", rounded(end, digits)).trim_end_matches(".0").to_owned());
    if low == high { from } else { format!("{from} to {to}") }
}
