//! What goes into each file of a result folder.

use std::io::{self, Write};
use std::iter::repeat_n;
use std::path::Path;

use pcacd_core::{Cover, Front, Membership, Partition};
use serde::Serialize;

use super::files::{
    COMMUNITIES, FILES, LEVELS, MEMBERSHIPS, NODES, OVERLAPS, PARTITIONS, RENDERED, REPORT,
    Rendered,
};
use super::record::Record;
use super::report::{self, Subject};
use super::tables::{Column, write_columns, write_cover};
use crate::read::groups::Groups;
use crate::read::network::Network;

/// What goes into a result folder.
#[derive(Debug)]
pub struct Contents<'a, R, I> {
    /// `result.json`.
    pub record: &'a Record<R, I>,
    /// The partitions of its solutions.
    pub front: &'a Front,
    /// By node, for the chosen solution, if it is known.
    pub confidence: Option<&'a [f64]>,
    /// By solution, the memberships beyond its partition; or nothing, if communities do not overlap.
    pub further: &'a [Vec<Membership>],
    /// The partitions of its levels, if they are known.
    pub levels: &'a [Partition],
    /// The files that are ready.
    pub rendered: &'a Rendered,
    /// `report.html`, if there is to be one.
    pub report: Option<Report<'a>>,
    /// Writes names that a spreadsheet would run as formulas without their guard.
    pub raw_names: bool,
}

/// Where a report comes from.
#[derive(Clone, Copy, Debug)]
pub enum Report<'a> {
    /// It is drawn from the network that was solved, and its known groups.
    Of(&'a Network, Option<&'a Groups>),
    /// It is the page of an earlier folder.
    Stored(&'a [u8]),
}

impl<R: Clone + Serialize, I: Clone + Serialize> Contents<'_, R, I> {
    pub(super) fn files(&self) -> impl Iterator<Item = &'static str> {
        FILES.into_iter().filter(|&name| match name {
            NODES => self.confidence.is_some(),
            MEMBERSHIPS | OVERLAPS => !self.further.is_empty(),
            REPORT => self.report.is_some(),
            LEVELS => !self.levels.is_empty(),
            _ if RENDERED.contains(&name) => self.rendered.contains_key(name),
            _ => true,
        })
    }

    /// Writes one of its files, which will be in `folder`.
    pub fn write(&self, name: &str, folder: &Path, out: &mut (dyn Write + Send)) -> io::Result<()> {
        let Self { record, front, confidence, further, levels, raw_names, .. } = *self;
        let partition = &front.solutions()[record.chosen].partition;
        let labels = |name: String, id: usize| {
            (name, Column::Labels(front.solutions()[id].partition.labels()))
        };
        let chosen = labels("community".into(), record.chosen);
        let in_each_slice = |&side: &u8| repeat_n(side.into(), record.times.len().max(1));
        let sides = Vec::from_iter(record.sides.iter().flat_map(in_each_slice));
        let columns = match (name, self.report) {
            (PARTITIONS, _) => {
                (0..front.solutions().len()).map(|id| labels(format!("s{id}"), id)).collect()
            }
            (OVERLAPS, _) => (0..)
                .zip(further)
                .map(|(id, own)| (format!("s{id}"), Column::Further(own)))
                .collect(),
            (LEVELS, _) => (1..)
                .zip(levels)
                .map(|(level, own)| (format!("level_{level}"), Column::Labels(own.labels())))
                .collect(),
            _ if let Some(bytes) = self.rendered.get(name) => return out.write_all(bytes),
            (COMMUNITIES, _) => vec![chosen],
            (MEMBERSHIPS, _) => {
                let cover = Cover::extending(partition, &further[record.chosen]);
                return write_cover(record, raw_names, &cover, out);
            }
            (NODES, _) => {
                let sure = ("confidence".into(), Column::Shares(confidence.unwrap_or_default()));
                let side = (!sides.is_empty()).then(|| ("side".into(), Column::Labels(&sides)));
                let label = (!record.labels.is_empty())
                    .then(|| ("label".into(), Column::Texts(partition.labels(), &record.labels)));
                [chosen, sure].into_iter().chain(side).chain(label).collect()
            }
            (REPORT, Some(Report::Of(network, known))) => {
                return report::write(
                    record,
                    &Subject { network, front, levels, confidence, further, known, raw_names },
                    folder,
                    out,
                );
            }
            (REPORT, Some(Report::Stored(page))) => return out.write_all(page),
            _ => return record.write_json(out),
        };
        write_columns(record, raw_names, &columns, out)
    }
}
