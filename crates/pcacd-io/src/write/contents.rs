//! The files of a result folder.

use std::io::{self, Write};
use std::path::Path;

use pcacd_core::Front;
use serde::Serialize;

use super::record::Record;
use super::report;
use super::tables::write_columns;
use crate::read::network::Network;

pub(super) const PARTITIONS: &str = "partitions.csv";
const COMMUNITIES: &str = "communities.csv";
pub(super) const REPORT: &str = "report.html";
pub(super) const RECORD: &str = "result.json";

/// Every file that a result folder can hold. The record is last: it marks the folder as whole.
pub(super) const FILES: [&str; 4] = [PARTITIONS, COMMUNITIES, REPORT, RECORD];

/// What goes into a result folder.
#[derive(Debug)]
pub struct Contents<'a, R, I> {
    /// `result.json`.
    pub record: &'a Record<R, I>,
    /// The partitions of its solutions.
    pub front: &'a Front,
    /// `report.html`, if there is to be one.
    pub report: Option<Report<'a>>,
    /// Writes names that a spreadsheet would run as formulas without their guard.
    pub raw_names: bool,
}

/// Where a report comes from.
#[derive(Clone, Copy, Debug)]
pub enum Report<'a> {
    /// It is drawn from the network that was solved.
    Of(&'a Network),
    /// It is the page of an earlier folder.
    Stored(&'a [u8]),
}

impl<R: Clone + Serialize, I: Clone + Serialize> Contents<'_, R, I> {
    pub(super) fn files(&self) -> impl Iterator<Item = &'static str> {
        FILES.into_iter().filter(|&name| name != REPORT || self.report.is_some())
    }

    /// Writes one of its files, which will be in `folder`.
    pub(super) fn write(&self, name: &str, folder: &Path, out: &mut dyn Write) -> io::Result<()> {
        let Self { record, front, raw_names, .. } = *self;
        let labels = |id: usize| front.solutions()[id].partition.labels();
        match (name, self.report) {
            (PARTITIONS, _) => {
                let columns = (0..front.solutions().len()).map(|id| (format!("s{id}"), labels(id)));
                write_columns(record.nodes(), raw_names, &Vec::from_iter(columns), out)
            }
            (COMMUNITIES, _) => write_columns(
                record.nodes(),
                raw_names,
                &[("community".into(), labels(record.chosen))],
                out,
            ),
            (REPORT, Some(Report::Of(network))) => {
                report::write(record, network, front, folder, out)
            }
            (REPORT, Some(Report::Stored(page))) => out.write_all(page),
            _ => record.write_json(out),
        }
    }
}
