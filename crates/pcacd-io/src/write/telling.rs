//! What tells a community apart from the rest of the network. `docs/attributes.md` has the rule.

use std::sync::Arc;

use pcacd_core::{Rosters, parallel};

use crate::read::attributes::{Attribute, Role};

/// The most that is said of one community.
pub(super) const TELLINGS: usize = 3;

/// The least share of a value that tells, and by how much that must lead its share elsewhere.
const COMMON: f64 = 0.2;
const LEAD: f64 = 0.15;

/// The least distance of a mean from that of the rest, in standard deviations.
const DISTANCE: f64 = 0.5;

/// A likelihood ratio must be so many times the number of comparisons, or chance would tell too often.
const CAUTION: f64 = 10.0;

/// A value's share, or a number's mean, inside a community and outside it.
pub(super) struct Telling<'a> {
    pub(super) attribute: &'a Attribute,
    /// `None` for a number.
    pub(super) value: Option<&'a str>,
    /// The members that have the attribute, which alone count.
    pub(super) known: u32,
    pub(super) inside: f64,
    pub(super) outside: f64,
    is_partial: bool,
    /// The logarithm of the likelihood ratio against no difference.
    evidence: f64,
}

/// Counts the values of one community after another.
pub(super) struct Counter {
    counts: Vec<u32>,
    met: Vec<(u32, u32)>,
}

impl Counter {
    pub(super) fn new(values: usize) -> Self {
        Self { counts: vec![0; values], met: Vec::new() }
    }

    /// Each value among the `codes` with its count. A code that is no value's is left out.
    pub(super) fn count(&mut self, codes: impl Iterator<Item = u32>) -> &mut [(u32, u32)] {
        self.met.clear();
        for code in codes {
            let Some(count) = self.counts.get_mut(code as usize) else { continue };
            if *count == 0 {
                self.met.push((code, 0));
            }
            *count += 1;
        }
        self.met
            .iter_mut()
            .for_each(|own| own.1 = std::mem::take(&mut self.counts[own.0 as usize]));
        &mut self.met
    }
}

/// An attribute's numbers over the whole network. In time, a node counts once for each slice.
pub(super) struct Spread<'a> {
    numbers: &'a [f64],
    slices: u32,
    known: f64,
    mean: f64,
    deviation: f64,
}

/// The same within one community.
pub(super) struct Means {
    pub(super) known: u32,
    pub(super) inside: f64,
    pub(super) outside: f64,
    /// The members on that side of the network's mean on which theirs is.
    agreeing: u32,
}

impl<'a> Spread<'a> {
    pub(super) fn new(numbers: &'a [f64], slices: usize) -> Self {
        let given = || numbers.iter().filter(|own| !own.is_nan());
        let known = given().count() as f64;
        // Differences from the first are exactly 0 where all are alike, which a plain sum would not keep.
        let first = given().next().unwrap_or(&0.0);
        let mean = first + given().map(|own| own - first).sum::<f64>() / known;
        let deviation = (given().map(|own| (own - mean).powi(2)).sum::<f64>() / known).sqrt();
        Self { numbers, slices: slices as u32, known: known * slices as f64, mean, deviation }
    }

    pub(super) fn means(&self, members: &[u32]) -> Means {
        let (mut known, mut excess, mut sides) = (0, 0.0, [0, 0]);
        for &member in members {
            let own = self.numbers[(member / self.slices) as usize] - self.mean;
            if !own.is_nan() {
                (known, excess) = (known + 1, excess + own);
                sides = [sides[0] + u32::from(own < 0.0), sides[1] + u32::from(own > 0.0)];
            }
        }
        let others = self.known - f64::from(known);
        Means {
            known,
            inside: self.mean + excess / f64::from(known),
            outside: if others > 0.0 { self.mean - excess / others } else { f64::NAN },
            agreeing: sides[usize::from(excess > 0.0)],
        }
    }
}

/// For each of the `listed` largest communities, what tells it apart, the strongest first.
pub(super) fn tellings<'a>(
    attributes: &'a [Arc<Attribute>],
    rosters: &Rosters,
    slices: usize,
    listed: usize,
) -> Vec<Vec<Telling<'a>>> {
    let mut all = Vec::from_iter((0..listed).map(|_| Vec::<Telling>::new()));
    let find = |attribute: &'a Arc<Attribute>| {
        let (groups, comparisons) =
            (rosters.iter().take(listed), CAUTION * rosters.iter().len() as f64);
        match attribute.role {
            Role::Averaged => of_numbers(attribute, groups, slices, comparisons),
            _ => of_values(attribute, groups, slices, comparisons),
        }
    };
    parallel::in_order(attributes.iter().filter(|own| own.can_tell()), find, |found| {
        for (community, telling) in found {
            let own = &mut all[community];
            own.insert(own.partition_point(|other| other.evidence >= telling.evidence), telling);
            own.truncate(TELLINGS);
        }
    });
    all
}

fn of_values<'a, 'r>(
    attribute: &'a Attribute,
    groups: impl Iterator<Item = &'r [u32]>,
    slices: usize,
    comparisons: f64,
) -> Vec<(usize, Telling<'a>)> {
    let (Attribute { codes, counts, values, .. }, copies) = (attribute, slices as f64);
    let all = copies * f64::from(counts.iter().sum::<u32>());
    let least = (comparisons * (counts.len() - 1) as f64).ln();
    let (mut counter, mut found) = (Counter::new(counts.len()), Vec::new());
    for (community, members) in groups.enumerate() {
        let tally =
            counter.count(members.iter().map(|&member| codes[(member / slices as u32) as usize]));
        let known: u32 = tally.iter().map(|own| own.1).sum();
        let (within, without) = (f64::from(known), all - f64::from(known));
        for &(code, count) in tally.iter().filter(|own| own.1 as usize > slices) {
            let (count, total) = (f64::from(count), copies * f64::from(counts[code as usize]));
            let (inside, outside) = (count / within, (total - count) / without);
            if inside >= COMMON && inside - outside >= LEAD {
                let evidence = (within * divergence(inside, total / all)
                    + without * divergence(outside, total / all))
                    / copies;
                let (value, is_partial) =
                    (Some(values.get(code as usize)), (known as usize) < members.len());
                let telling =
                    Telling { attribute, value, known, inside, outside, is_partial, evidence };
                found.extend((evidence >= least).then_some((community, telling)));
            }
        }
    }
    found
}

/// Kullback and Leibler's, of one share from another.
fn divergence(share: f64, usual: f64) -> f64 {
    let term = |own: f64, usual: f64| if own > 0.0 { own * (own / usual).ln() } else { 0.0 };
    term(share, usual) + term(1.0 - share, 1.0 - usual)
}

fn of_numbers<'a, 'r>(
    attribute: &'a Attribute,
    groups: impl Iterator<Item = &'r [u32]>,
    slices: usize,
    comparisons: f64,
) -> Vec<(usize, Telling<'a>)> {
    let spread = Spread::new(&attribute.numbers, slices);
    let telling = |(community, members): (usize, &[u32])| {
        let Means { known, inside, outside, agreeing } = spread.means(members);
        let (distance, within) = ((inside - outside).abs() / spread.deviation, f64::from(known));
        let evidence =
            distance.powi(2) * within * (1.0 - within / spread.known) / (2 * slices) as f64;
        // A few outliers can move a mean, and say nothing of the other members.
        let tells = distance >= DISTANCE
            && 3 * u64::from(agreeing) >= 2 * u64::from(known)
            && known as usize > slices
            && evidence >= comparisons.ln();
        let is_partial = (known as usize) < members.len();
        tells.then_some((
            community,
            Telling { attribute, value: None, known, inside, outside, is_partial, evidence },
        ))
    };
    groups.enumerate().filter_map(telling).collect()
}

/// The `tellings` of one community in a line, as in `country: Chile (52%), Peru (31%); age: 61 (others 40)`.
pub(super) fn describe(tellings: &[Telling]) -> String {
    let first = |own: &Telling| {
        tellings.iter().position(|other| other.attribute.name == own.attribute.name)
    };
    let mut ordered = Vec::from_iter(tellings);
    ordered.sort_by(|a, b| first(a).cmp(&first(b)).then(b.inside.total_cmp(&a.inside)));
    let phrase = |own: &[&Telling]| {
        format!(
            "{}: {}",
            own[0].attribute.name,
            Vec::from_iter(own.iter().map(|own| own.figures())).join(", ")
        )
    };
    Vec::from_iter(ordered.chunk_by(|a, b| first(a) == first(b)).map(phrase)).join("; ")
}

impl Telling<'_> {
    fn figures(&self) -> String {
        let Self { value, inside, outside, is_partial, .. } = *self;
        if let Some(value) = value {
            let percent = (100.0 * inside).round().min(if inside < 1.0 { 99.0 } else { 100.0 });
            return format!(
                "{value} ({percent}%{})",
                if is_partial { " of those known" } else { "" }
            );
        }
        // Two digits of the difference.
        match 1.0 - (inside - outside).abs().log10().floor() {
            decimals @ -9.0..7.0 => {
                format!("{inside:.0$} (others {outside:.0$})", decimals as usize)
            }
            _ => format!("{inside:.2e} (others {outside:.2e})"),
        }
    }
}
