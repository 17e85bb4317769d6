//! What a run found, and its way to and from a result folder.

mod choice;
mod export;
mod run;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use pcacd_core::{Front, Solution, Truth};
use pcacd_io::{Contents, Destination, Folder, Network, Report};

pub(crate) use self::choice::Choice;
pub use self::export::{ExportOptions, Exported};
pub use self::run::{Record, Run};
use crate::error::Error;

/// The front of a run, the solution chosen from it, and the record of both.
#[derive(Debug)]
pub struct Answer {
    record: Record,
    front: Front,
    origin: Origin,
}

#[derive(Debug)]
enum Origin {
    Solved {
        network: Box<Network>,
        has_report: bool,
        checkpoint_failure: Option<Error>,
    },
    /// A report cannot be drawn without the network, so the folder's own is kept.
    Loaded {
        folder: Folder,
        report: Option<Vec<u8>>,
    },
}

impl Answer {
    pub(crate) fn new(
        mut record: Record,
        front: Front,
        network: &Network,
        has_report: bool,
        checkpoint_failure: Option<pcacd_island::Error>,
    ) -> Self {
        record.run.complete_options();
        let (network, checkpoint_failure) =
            (Box::new(network.clone()), checkpoint_failure.map(Error::from));
        Self { record, front, origin: Origin::Solved { network, has_report, checkpoint_failure } }
    }

    /// Opens a result folder, or the folder of a `result.json`. The network is not needed.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let folder = Folder::new(path.as_ref());
        let mut record: Record = folder.record()?;
        record.run.complete_options();
        let front = folder.front(&record, record.run.objectives)?;
        Ok(Self { record, front, origin: Origin::Loaded { report: folder.report()?, folder } })
    }

    /// The best solutions, from coarse to fine. A solution's id is its place among them.
    pub fn front(&self) -> &Front {
        &self.front
    }

    /// The solution to look at first.
    pub fn chosen(&self) -> &Solution {
        &self.front.solutions()[self.record.chosen]
    }

    /// The nodes' names, in the order of every partition's labels.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.record.nodes()
    }

    /// What `result.json` holds: the choice, the robust scales, and how the run went.
    pub fn record(&self) -> &Record {
        &self.record
    }

    /// Why the last checkpoint could not be written, if it could not. The answer is whole all the same.
    pub fn checkpoint_failure(&self) -> Option<&Error> {
        match &self.origin {
            Origin::Solved { checkpoint_failure, .. } => checkpoint_failure.as_ref(),
            Origin::Loaded { .. } => None,
        }
    }

    /// Records how far each solution agrees with known groups.
    ///
    /// # Panics
    /// If `truth` has a group for a node that the network lacks.
    pub fn compare(&mut self, truth: &Truth) {
        for (entry, solution) in self.record.solutions.iter_mut().zip(self.front.solutions()) {
            entry.nmi = Some(truth.agreement(&solution.partition).nmi());
        }
    }

    /// Writes a result folder where there is none or an empty one, and returns its path.
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<PathBuf, Error> {
        self.save_to(&Destination::named(folder.as_ref(), false)?)
    }

    /// Writes a result folder, and returns its path. A [`Destination`] can be tried before the search,
    /// and can replace earlier results.
    pub fn save_to(&self, destination: &Destination) -> Result<PathBuf, Error> {
        let report = match &self.origin {
            Origin::Solved { network, has_report, .. } => has_report.then_some(Report::Of(network)),
            Origin::Loaded { report, .. } => report.as_deref().map(Report::Stored),
        };
        let Self { record, front, .. } = self;
        let raw_names = record.run.options.raw_names;
        Ok(destination.store(&Contents { record, front, report, raw_names })?)
    }

    /// Writes what `result.json` holds.
    pub fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        self.record.write_json(out)
    }

    /// The number of names that get a leading apostrophe in the CSV files, so that no spreadsheet runs them.
    pub fn guarded_names(&self) -> usize {
        if self.record.run.options.raw_names { 0 } else { self.record.formula_names() }
    }
}
