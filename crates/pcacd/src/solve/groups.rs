//! The files of groups that a run is given: those that steer it, and those that it is compared with.

use std::path::PathBuf;

use pcacd_core::{Fixed, Message, Partition, Sizes, Steering, message};
use pcacd_io::{EarlierLevels, GroupOptions, Groups, Network, printable};

use crate::error::Fault;
use crate::options::Options;

pub(super) struct GivenGroups {
    pub(super) truth: Option<Groups>,
    start: Option<Groups>,
    fixed: Option<Groups>,
    /// The start's levels, if it is a result that has some.
    pub(super) earlier: Option<EarlierLevels>,
}

/// For each file, its option's name and its column's flag, and what they give.
fn sources(options: &Options) -> [(&str, &'static str, &Option<PathBuf>, &Option<String>); 3] {
    [
        ("truth", "--truth-column", &options.truth, &options.truth_column),
        ("start", "--start-column", &options.start, &options.start_column),
        ("fixed", "--fixed-column", &options.fixed, &options.fixed_column),
    ]
}

impl GivenGroups {
    /// Fails if a column is named without its file.
    pub(super) fn check(options: &Options) -> Result<(), Fault> {
        let lacking = sources(options).into_iter().find(|own| own.2.is_none() && own.3.is_some());
        lacking.map_or(Ok(()), |(option, ..)| {
            Err(Fault::usage(message!(
                needs_option,
                "[--{option}-column] needs a file; name it with [--{option}]",
                option
            )))
        })
    }

    pub(super) fn read(network: &Network, options: &Options) -> Result<Self, Fault> {
        let earlier = super::earlier::read(network, options)?;
        let [truth, start, fixed] = sources(options).map(|(option, column_flag, source, column)| {
            let steers = option != "truth";
            let mut reading = GroupOptions::default();
            (reading.column, reading.column_flag) = (column.clone(), column_flag);
            (reading.overlap, reading.prefers_labels) = (!steers, steers);
            reading.is_partial = option == "fixed";
            let Some(source) = source else { return Ok(None) };
            let groups = Groups::from_source(source, network, &reading)?;
            if steers && groups.missing() == groups.nodes() {
                return Err(Fault::usage(message!(
                    no_groups,
                    "{file}: it gives no node of the graph a group; check its names, or name its columns with [--{option}-column]",
                    file = printable(&source.to_string_lossy()),
                    option
                )));
            }
            Ok(Some(groups))
        });
        Ok(Self { truth: truth?, start: start?, fixed: fixed?, earlier })
    }

    /// How the files were read.
    pub(super) fn notes(&self) -> impl Iterator<Item = &Message> {
        [&self.start, &self.fixed, &self.truth].into_iter().flatten().flat_map(Groups::messages)
    }

    /// Fails if the sizes or the count that `options` ask for cannot be had.
    pub(super) fn steering(&self, network: &Network, options: &Options) -> Result<Steering, Fault> {
        let fixed = self.fixed.as_ref().map(|groups| Fixed::new(groups.numbers()));
        let start = self.start.as_ref().map(Groups::partition);
        let weights =
            options.node_weights.as_ref().map(|name| network.node_weights(name)).transpose()?;
        let mut steering =
            Steering::new(network.graph(), start.as_ref(), fixed.unwrap_or_default());
        steering.sizes = Sizes::new(options.size_limits(), weights.unwrap_or_default());
        steering.zoning = options.zoning();
        super::demands::check(network, options, &steering)?;
        Ok(steering)
    }

    /// The groups that the level at this `depth` continues, where the chosen solution's is 0.
    pub(super) fn before(&self, depth: i32) -> Option<&Groups> {
        let level = self
            .earlier
            .as_ref()
            .and_then(|own| own.levels.get(own.chosen.checked_add_signed(depth as isize)?));
        if depth == 0 { self.start.as_ref() } else { level.map(|level| &level.1) }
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
