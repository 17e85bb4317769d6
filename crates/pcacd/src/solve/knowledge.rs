//! The files of groups that a run is given: those that steer it, and those that it is compared with.

use std::path::PathBuf;

use pcacd_core::{Fixed, Graph, Partition, Steering};
use pcacd_io::{GroupOptions, Groups, Network, counted, printable};

use crate::error::Error;
use crate::options::Options;

pub(super) struct Knowledge {
    pub(super) truth: Option<Groups>,
    start: Option<Groups>,
    fixed: Option<Groups>,
}

/// For each file, its flag and its column's, and what they give.
fn sources(options: &Options) -> [(&str, &'static str, &Option<PathBuf>, &Option<String>); 3] {
    [
        ("--truth", "--truth-column", &options.truth, &options.truth_column),
        ("--start", "--start-column", &options.start, &options.start_column),
        ("--fixed", "--fixed-column", &options.fixed, &options.fixed_column),
    ]
}

impl Knowledge {
    /// Fails if a column is named without its file.
    pub(super) fn check(options: &Options) -> Result<(), Error> {
        let lacking = sources(options).into_iter().find(|own| own.2.is_none() && own.3.is_some());
        lacking.map_or(Ok(()), |(flag, column_flag, ..)| {
            Err(Error::Usage(format!("{column_flag} needs a file; name it with {flag}")))
        })
    }

    pub(super) fn read(network: &Network, options: &Options) -> Result<Self, Error> {
        let [truth, start, fixed] = sources(options).map(|(flag, column_flag, source, column)| {
            let steers = flag != "--truth";
            let mut reading = GroupOptions::default();
            (reading.column, reading.column_flag) = (column.clone(), column_flag);
            (reading.overlap, reading.prefers_labels) = (!steers, steers);
            reading.is_partial = flag == "--fixed";
            let Some(source) = source else { return Ok(None) };
            let groups = Groups::from_source(source, network, &reading)?;
            if steers && groups.missing() == groups.nodes() {
                return Err(Error::Usage(format!(
                    "{}: it gives no node of the graph a group; check its names, or name its columns with {}",
                    printable(&source.to_string_lossy()),
                    column_flag
                )));
            }
            Ok(Some(groups))
        });
        Ok(Self { truth: truth?, start: start?, fixed: fixed? })
    }

    /// How the files were read.
    pub(super) fn notes(&self) -> impl Iterator<Item = &String> {
        [&self.start, &self.fixed, &self.truth].into_iter().flatten().flat_map(Groups::notes)
    }

    /// Fails if the exact count that `options` ask for cannot be had.
    pub(super) fn steering(&self, graph: &Graph, options: &Options) -> Result<Steering, Error> {
        let fixed = self.fixed.as_ref().map(|groups| Fixed::new(groups.numbers()));
        let start = self.start.as_ref().map(Groups::partition);
        let steering = Steering::new(graph, start.as_ref(), fixed.unwrap_or_default());
        let Some(count) = options.exact_count() else { return Ok(steering) };
        let counts = steering.counts(graph);
        if counts.contains(&count) {
            return Ok(steering);
        }
        let (least, most) = counts.into_inner();
        let why = match self.fixed {
            Some(_) if count > most => {
                "a fixed group is one community, and any other node at most one".into()
            }
            Some(_) => {
                "a fixed group is one community, and a component without one needs another".into()
            }
            None => format!(
                "the graph has {} and {}",
                counted(least, "component"),
                counted(most, "node")
            ),
        };
        Err(Error::Usage(format!(
            "with --exact, --communities must be from {least} to {most}, not {count}: {why}"
        )))
    }

    /// By community, the name that it carries on. Empty unless something steers.
    pub(super) fn labels(&self, partition: &Partition) -> Vec<String> {
        let Some(groups) = self.start.as_ref().or(self.fixed.as_ref()) else { return Vec::new() };
        let mut taken = vec![None; partition.communities()];
        if let Some(fixed) = &self.fixed {
            for (&community, group) in partition.labels().iter().zip(fixed.numbers()) {
                let name = &mut taken[community as usize];
                *name = name.take().or_else(|| group.map(|group| fixed.name(group).into()));
            }
        }
        groups.labels_for(partition, &taken)
    }
}
