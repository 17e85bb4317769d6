//! What a run found, and its way to and from a result folder.

mod choice;
mod compare;
mod count;
mod export;
mod run;
mod summary;
mod zones;

use std::fmt;
use std::path::Path;
use std::time::Duration;

use pcacd_core::{Cover, Front, Membership, Message, Partition, Solution, message};
use pcacd_io::{Contents, Destination, Folder, Groups, Network, Rendered, Report};
use pcacd_island::{IslandStatistics, Team};

pub(crate) use self::choice::Choice;
pub use self::export::{ExportOptions, Exported};
pub use self::run::{Record, Run, Saved};
use crate::error::{Error, Fault};

/// The front of a run, the solution chosen from it, and the record of both. Displayed, it is the table
/// that the program prints.
#[derive(Debug)]
pub struct Answer {
    record: Record,
    front: Front,
    levels: Levels,
    confidence: Option<Vec<f64>>,
    /// By solution, the memberships beyond its partition. Empty without `--overlap`.
    further: Vec<Vec<Membership>>,
    origin: Origin,
    /// The ranks whose cores may write it, and the threads of each.
    pub(crate) layout: (usize, usize),
}

#[derive(Debug, Default)]
pub(crate) struct Levels {
    /// From coarse to fine.
    pub(crate) partitions: Vec<Partition>,
    /// The tables of their communities, and the attributes behind those.
    pub(crate) rendered: Rendered,
}

#[derive(Debug)]
enum Origin {
    Solved {
        network: Box<Network>,
        known: Option<Groups>,
        has_report: bool,
        failure: Option<Fault>,
    },
    /// A report cannot be drawn without the network, so the folder's own is kept.
    Loaded { folder: Folder, report: Option<Vec<u8>> },
}

impl Answer {
    pub(crate) fn new(
        mut record: Record,
        (front, levels): (Front, Levels),
        mut confidence: Vec<f64>,
        further: Vec<Vec<Membership>>,
        network: &Network,
        has_report: bool,
        failure: Option<Fault>,
    ) -> Self {
        record.run.complete_options();
        let network = Box::new(network.clone());
        // Rounded as in `nodes.csv`, so that a loaded answer equals this one.
        confidence.iter_mut().for_each(|share| *share = (*share * 1e4).round() / 1e4);
        let origin = Origin::Solved { network, known: None, has_report, failure };
        Self {
            record,
            front,
            levels,
            confidence: Some(confidence),
            further,
            origin,
            layout: (1, 1),
        }
    }

    /// Records the time of `reading` and of the `stages` that followed it, and their critical `paths`.
    pub(crate) fn set_times(
        &mut self,
        [reading, read_path]: [Duration; 2],
        stages: &[(String, f64)],
        paths: &[(String, f64)],
    ) {
        let seconds = &mut self.record.seconds;
        seconds.read = reading.as_secs_f64();
        seconds.stage_paths = [&[("read".into(), read_path.as_secs_f64())], paths].concat();
        seconds.whole_path = Some(seconds.stage_paths.iter().map(|stage| stage.1).sum());
        seconds.stages = [&[("read".into(), seconds.read)], stages].concat();
    }

    /// Opens a result folder, or the folder of a `result.json`. The network is not needed.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let folder = Folder::new(path.as_ref());
        let mut record: Record = folder.record()?;
        record.run.complete_options();
        let front = folder.front(&record, record.run.objectives)?;
        // The solutions are whole without it, and users do edit or delete such a table.
        let confidence = folder.confidence(&record).unwrap_or_else(|error| {
            record.note(message!(
                no_confidence,
                "the confidence was left out: {cause}",
                cause = error.message()
            ));
            None
        });
        let partitions = folder.levels(&record).unwrap_or_else(|error| {
            record.note(message!(
                no_levels,
                "the levels were left out: {cause}",
                cause = error.message()
            ));
            Vec::new()
        });
        let levels = Levels { partitions, rendered: folder.rendered(&record) };
        let partitions = front.solutions().iter().map(|solution| &solution.partition);
        let further = folder.further(&record, &Vec::from_iter(partitions.enumerate()))?;
        Ok(Self {
            record,
            front,
            levels,
            confidence,
            further,
            layout: (1, 1),
            origin: Origin::Loaded { report: folder.report()?, folder },
        })
    }

    /// The best solutions, from coarse to fine. A solution's id is its place among them.
    pub fn front(&self) -> &Front {
        &self.front
    }

    /// The solution to look at first.
    pub fn chosen(&self) -> &Solution {
        &self.front.solutions()[self.record.chosen]
    }

    /// Strictly nested partitions from coarse to fine, the chosen solution among them. The
    /// [record](pcacd_io::Record::levels) describes each. Empty for zones, and for a loaded folder that lacks them.
    pub fn levels(&self) -> &[Partition] {
        &self.levels.partitions
    }

    /// The text of `summary.csv`, `links.csv`, `changes.csv` or `cut.csv`. `None` if it has no such table: only a
    /// run with a start has changes, only zones have a cut, and a loaded folder may lack any.
    pub fn table(&self, name: &str) -> Option<&str> {
        str::from_utf8(self.levels.rendered.get(name)?).ok()
    }

    /// By node, from 0 to 1: how sure its place in the chosen solution is. `None` only for a loaded
    /// folder that lacks it.
    pub fn confidence(&self) -> Option<&[f64]> {
        self.confidence.as_deref()
    }

    /// Each node's memberships in a solution, its main community first. `None` without
    /// [`Options::overlap`](crate::Options::overlap), for a loaded folder that lacks them, or if there is
    /// no such solution.
    pub fn cover(&self, solution: usize) -> Option<Cover> {
        let further = self.further.get(solution)?;
        Some(Cover::extending(&self.front.solutions()[solution].partition, further))
    }

    /// The nodes' names, in the order of every partition's labels.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.record.nodes()
    }

    /// What `result.json` holds: the choice, the robust scales, and how the run went.
    pub fn record(&self) -> &Record {
        &self.record
    }

    /// What failed though there is an answer: writing the last checkpoint, a rank that fell silent, or the search for
    /// zones that are connected and balanced.
    pub fn failure(&self) -> Option<&Error> {
        self.fault().map(|fault| &*fault.error)
    }

    /// The [failure](Self::failure) as a value.
    #[doc(hidden)]
    pub fn fault(&self) -> Option<&Fault> {
        match &self.origin {
            Origin::Solved { failure, .. } => failure.as_ref(),
            Origin::Loaded { .. } => None,
        }
    }

    /// Writes a result folder where there is none or an empty one.
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<Saved, Error> {
        self.save_to(&Destination::named(folder.as_ref(), false)?)
    }

    /// Writes a result folder. A [`Destination`] can be tried before the search, and can replace earlier
    /// results.
    pub fn save_to(&self, destination: &Destination) -> Result<Saved, Error> {
        Ok(Team::lead(self.layout, || destination.store(&self.contents()))?)
    }

    /// `report.html`, if it has one, for a result that would be saved in `folder`.
    #[doc(hidden)]
    pub fn report(&self, folder: &Path) -> Option<String> {
        let (contents, mut page) = (self.contents(), Vec::new());
        contents.report.and_then(|_| contents.write("report.html", folder, &mut page).ok())?;
        String::from_utf8(page).ok()
    }

    fn contents(&self) -> Contents<'_, Run, IslandStatistics> {
        let report = match &self.origin {
            Origin::Solved { network, known, has_report, .. } => {
                has_report.then_some(Report::Of(network, known.as_ref()))
            }
            Origin::Loaded { report, .. } => report.as_deref().map(Report::Stored),
        };
        let Self { record, front, further, .. } = self;
        let (confidence, raw_names) = (self.confidence(), record.run.options.raw_names);
        Contents {
            record,
            front,
            confidence,
            further,
            levels: self.levels(),
            rendered: &self.levels.rendered,
            report,
            raw_names,
        }
    }

    /// The number of names and labels that get a leading apostrophe in the CSV files, so that no spreadsheet runs them.
    pub fn guarded_names(&self) -> usize {
        if self.record.run.options.raw_names { 0 } else { self.record.formula_names() }
    }

    /// A note on the [guarded names](Self::guarded_names), if there are any.
    #[doc(hidden)]
    pub fn guard_note(&self) -> Option<Message> {
        let guarded = Some(self.guarded_names()).filter(|&count| count > 0)?;
        Some(message!(
            guarded_names,
            "names that a spreadsheet would run as formulas ({guarded}) start with an apostrophe \
             in the CSV files; [--raw-names] turns that off",
            guarded
        ))
    }

    /// The id of the solution whose number of communities is nearest, with a note if it is another or there are strays.
    #[doc(hidden)]
    pub fn nearest(&self, communities: usize) -> (usize, Option<Message>) {
        count::nearest(&self.front, count::MainCounts::recorded(&self.record).as_ref(), communities)
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        summary::write(out, &self.front, &self.record)
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;
    use crate::Options;

    #[test]
    fn covers_and_labels_come_back_from_a_folder() {
        let folder = tempfile::tempdir().unwrap();
        let [first, second] = ["first", "second"].map(|name| folder.path().join(name));
        // A ring of cliques, each with one member in common with the next.
        let clique = |first| (0..8).flat_map(move |a| (0..a).map(move |b| (first + a, first + b)));
        let lines =
            (0..6).flat_map(|own| clique(7 * own)).map(|(a, b)| format!("{} {b}\n", a % 42));
        let graph = folder.path().join("ring.edges");
        fs::write(&graph, String::from_iter(lines)).unwrap();
        let network = Network::read(&graph, &Default::default()).unwrap();
        let mut answer =
            crate::solve(&network, &Options { overlap: true, ..Options::default() }).unwrap();
        let communities = 0..answer.chosen().partition.communities();
        answer.record.labels = communities.map(|own| format!("=\"{own}\",")).collect();
        assert_eq!(answer.guarded_names(), answer.record.labels.len());

        let saved = answer.save(&first).unwrap();
        let loaded = Answer::load(&first).unwrap();
        let covers = |answer: &Answer| {
            Vec::from_iter((0..saved.record.solutions.len()).map(|id| answer.cover(id).unwrap()))
        };
        assert!(covers(&answer).iter().any(|cover| cover.shared_nodes() > 0));
        assert_eq!(covers(&loaded), covers(&answer));
        loaded.save(&second).unwrap();
        for name in &saved.record.files {
            let [old, new] = [&first, &second].map(|own| fs::read(own.join(name)).unwrap());
            assert!(old == new, "{name} has changed");
        }

        let table = fs::read_to_string(first.join("nodes.csv")).unwrap();
        assert!(table.starts_with("node,community,confidence,label\n"));
        for (row, own) in table.lines().skip(1).zip(answer.chosen().partition.labels()) {
            assert!(row.ends_with(&format!(r#","'=""{own}"",""#)), "{row}");
        }
    }
}
