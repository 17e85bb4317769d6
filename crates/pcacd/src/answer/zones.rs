//! The tables of a result of zones: the front, and each chosen zone's load.

use std::fmt;

use pcacd_core::Front;
use pcacd_io::{ZoneRecord, figure, percent, printable};

use super::run::Record;

/// More would scroll the answer off the screen.
const LISTED: usize = 128;

pub(super) fn write(
    out: &mut fmt::Formatter,
    front: &Front,
    record: &Record,
    zones: &ZoneRecord,
) -> fmt::Result {
    record
        .zones_in_words()
        .iter()
        .flatten()
        .try_for_each(|sentence| writeln!(out, "{sentence}"))?;
    let ami = if record.solutions[0].ami.is_some() { "     ami" } else { "" };
    write!(out, "\n   id           cut  overload      heaviest{ami}")?;
    for own in &record.solutions {
        let (is_chosen, [cut, overload]) = (own.id == record.chosen, own.objectives);
        write!(
            out,
            "\n{} {:>3}  {:>12}  {:>8}  {:>12}{}{}",
            if is_chosen { '*' } else { ' ' },
            own.id,
            figure(cut),
            percent(overload),
            figure(own.heaviest()),
            own.ami.map(|ami| format!("{ami:>8.3}")).unwrap_or_default(),
            if is_chosen {
                format!("  chosen: {}", printable(&record.reason))
            } else {
                String::new()
            },
        )?;
    }
    let (loads, sizes) = (
        &record.solutions[record.chosen].loads,
        front.solutions()[record.chosen].partition.sizes(),
    );
    let label = if record.labels.is_empty() { "" } else { "  label" };
    write!(out, "\n\n zone     nodes          load  of the mean{label}")?;
    for (zone, (&load, size)) in loads.iter().zip(sizes).enumerate().take(LISTED) {
        let label =
            record.labels.get(zone).map(|own| format!("  {}", printable(own))).unwrap_or_default();
        write!(
            out,
            "\n{zone:>5}  {size:>8}  {:>12}  {:>10.1}%{label}",
            figure(load),
            100.0 * load / zones.mean
        )?;
    }
    match loads.len().saturating_sub(LISTED) {
        0 => Ok(()),
        others => write!(out, "\nsummary.csv has the other {others}."),
    }
}
