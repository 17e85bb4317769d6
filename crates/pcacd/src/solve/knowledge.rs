//! The files of groups that a run is given: those that steer it, and those that it is compared with.

use std::path::PathBuf;

use pcacd_core::{Fixed, Graph, Partition, Steering};
use pcacd_io::{GroupOptions, Groups, Network, counted};

use crate::error::Error;
use crate::options::Options;

pub(super) struct Knowledge {
    pub(super) truth: Option<Groups>,
    start: Option<Groups>,
    fixed: Option<Groups>,
}

impl Knowledge {
    pub(super) fn read(network: &Network, options: &Options) -> Result<Self, Error> {
        let read = |source: &Option<PathBuf>, column: &Option<String>, flag, steers: bool| {
            let mut reading = GroupOptions::default();
            (reading.column, reading.column_flag) = (column.clone(), flag);
            (reading.overlap, reading.prefers_labels) = (!steers, steers);
            source
                .as_deref()
                .map(|source| Groups::from_source(source, network, &reading))
                .transpose()
        };
        Ok(Self {
            truth: read(&options.truth, &options.truth_column, "--truth-column", false)?,
            start: read(&options.start, &options.start_column, "--start-column", true)?,
            fixed: read(&options.fixed, &options.fixed_column, "--fixed-column", true)?,
        })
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
            Some(_) => {
                "each fixed group is one community, and so is at least each component without one"
                    .into()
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
