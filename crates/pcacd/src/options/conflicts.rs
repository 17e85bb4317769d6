//! Options of levels, sizes, zones and updates that contradict each other.

use pcacd_core::{Message, message};

use super::Options;
use crate::error::Fault;

fn first_given(options: &[(&'static str, bool)]) -> Option<&'static str> {
    options.iter().find(|own| own.1).map(|own| own.0)
}

impl Options {
    fn limiting_size(&self) -> Option<&'static str> {
        first_given(&[("min_size", self.min_size.is_some()), ("max_size", self.max_size.is_some())])
    }

    /// One of those that need a community to have one set of members.
    pub(super) fn counting_nodes(&self) -> Option<&'static str> {
        self.limiting_size().or(first_given(&[
            ("split_until", self.split_until.is_some()),
            ("steady", self.steady),
        ]))
    }

    fn conflict_of_zones(&self) -> Option<Message> {
        let Some((lo, hi)) = self.balance else {
            let is_idle = self.node_weights.is_some()
                && self.limiting_size().is_none()
                && self.split_until.is_none();
            return is_idle.then(|| {
                message!(needs_option, "[--node-weights] counts only in [--balance], [--min-size], [--max-size] and [--split-until]; add one, or drop it")
            });
        };
        let foreign = self.counting_nodes().or(first_given(&[
            ("resolution", self.resolution.is_some()),
            ("resolutions", !self.resolutions.is_empty()),
            ("levels", self.levels.is_some()),
            ("select", self.select.is_some()),
            ("exact", self.exact),
            ("overlap", self.overlap),
        ]));
        if !(0.0 <= lo && lo <= hi && hi < f64::INFINITY) {
            Some(message!(
                bad_option_value,
                "[--balance] must be a share of 0 or more, as 0.03 is 3%, or a range of two from low to high"
            ))
        } else if self.communities.is_none() {
            Some(message!(
                needs_option,
                "[--balance] needs the number of zones; give it with [--communities]"
            ))
        } else {
            foreign.map(|option| {
                message!(
                    conflicting_options,
                    "[--balance] makes exactly the [--communities] as zones of even load, so it cannot use {option}; drop one",
                    option = Message::option(option, None)
                )
            })
        }
    }

    pub(crate) fn check_conflicts(&self) -> Result<(), Fault> {
        let flag = |name| Message::option(name, None);
        let bounds = [("max_size", self.max_size), ("split_until", self.split_until)];
        let below_least = bounds.into_iter().find(|own| own.1.is_some() && own.1 < self.min_size);
        let choosing = first_given(&[
            ("communities", self.communities.is_some()),
            ("select", self.select.is_some()),
            ("fixed", self.fixed.is_some()),
            ("start_column", self.start_column.is_some()),
        ]);
        // A record has the range and the population that the resolutions come to, and must repeat its run.
        let rungs = self.rungs().len();
        let spacing = first_given(&[
            (
                "resolution",
                rungs > 0
                    && self.resolution.is_some()
                    && self.resolution != self.resolution_range(),
            ),
            ("population", rungs > 1 && self.population.is_some_and(|own| own != rungs)),
        ]);
        let refusal = if let Some(refusal) = self.conflict_of_zones() {
            refusal
        } else if let Some((option, _)) = below_least {
            message!(
                conflicting_options,
                "{option} is below [--min-size]; raise it, or lower that",
                option = flag(option)
            )
        } else if let Some(option) = self.limiting_size().filter(|_| self.exact) {
            message!(
                conflicting_options,
                "[--exact] does not go with {option}; drop [--exact] for the nearest count within the limits",
                option = flag(option)
            )
        } else if self.steady && self.start.is_none() {
            message!(
                needs_option,
                "[--steady] needs an earlier result; name its folder with [--start]"
            )
        } else if let Some(option) = choosing.filter(|_| self.steady) {
            message!(
                conflicting_options,
                "[--steady] keeps the earlier result's own communities, so it cannot use {option}; drop one",
                option = flag(option)
            )
        } else if let Some(option) = spacing {
            message!(
                conflicting_options,
                "[--resolutions] names every resolution to search, so it cannot use {option}; drop one",
                option = flag(option)
            )
        } else if !self.resolutions.iter().all(|own| pcacd_core::RESOLUTIONS.contains(own)) {
            message!(bad_option_value, "each of [--resolutions] must be from 1e-9 to 1e9")
        } else {
            return Ok(());
        };
        Err(Fault::usage(refusal))
    }
}
