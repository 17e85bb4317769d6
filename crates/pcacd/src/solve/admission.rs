//! The checks of a run's options that need no network.

use std::time::Duration;

use pcacd_core::{message, parallel};
use pcacd_io::Lock;
use pcacd_island::{Islands, Team};

use super::control::Control;
use super::groups::GivenGroups;
use super::resources;
use crate::error::{Error, Fault};
use crate::options::{Options, Settings};

/// Heartbeats come twice a second, and a loaded host delays them.
pub(super) const SHORTEST_PATIENCE: Duration = Duration::from_secs(2);

impl Control<'_> {
    /// Fails if [`solve_with`](crate::solve_with) would refuse these options whatever the network, which may take long to read.
    pub fn check(&self, options: &Options) -> Result<(), Error> {
        Ok(self.check_or_fault(options)?)
    }

    /// [`check`](Self::check), with the error as a value.
    #[doc(hidden)]
    pub fn check_or_fault(&self, options: &Options) -> Result<(), Fault> {
        self.admit(options).map(drop)
    }

    /// Does `work` that comes before a run with these `options`, such as reading, on the cores of that run.
    #[doc(hidden)]
    pub fn prepare<T>(&mut self, options: &Options, work: impl FnOnce() -> T) -> T {
        let threads =
            options.settings().and_then(|own| resources::threads(options, &own, self.processes()));
        Team::lead((self.processes().unwrap_or(1), threads.unwrap_or(1)), || {
            let (start, result) = (parallel::path(), work());
            self.preparation = Some(parallel::path().saturating_sub(start));
            result
        })
    }

    /// The number of ranks, under a launcher.
    pub(super) fn processes(&self) -> Option<usize> {
        self.ranks.as_deref().map(Islands::processes)
    }

    /// Gives the algorithm's settings, the islands of each process, and the lock on the checkpoint.
    pub(super) fn admit(
        &self,
        options: &Options,
    ) -> Result<(Settings, usize, Option<Lock>), Fault> {
        let refuse = |message| Err(Fault::usage(message));
        if self.is_spent {
            return refuse(message!(
                ranks_ended,
                "a search on these ranks has failed, which ended them; launch again"
            ));
        }
        if options.checkpoint.is_none() && (options.resume || options.checkpoint_every.is_some()) {
            return refuse(message!(
                needs_option,
                "[--resume] and [--checkpoint-every] need a file; name it with [--checkpoint]"
            ));
        }
        if options.alone && self.processes().is_some_and(|ranks| ranks > 1) {
            return refuse(message!(
                conflicting_options,
                "[--alone] asks for one process, but this run was given several ranks; drop one or the other"
            ));
        }
        GivenGroups::check(options)?;
        options.check_conflicts()?;
        if options.exact && options.communities.is_none() {
            return refuse(message!(
                needs_option,
                "[--exact] needs a number of communities; give it with [--communities]"
            ));
        }
        if options.select.is_some() && options.communities.is_some() {
            return refuse(message!(
                conflicting_options,
                "[--select] and [--communities] both choose the solution; drop one"
            ));
        }
        if options.rank_timeout.is_some_and(|time| time < SHORTEST_PATIENCE) {
            return refuse(message!(
                bad_option_value,
                "[--rank-timeout] must be 2 seconds or more"
            ));
        }
        let settings = options.settings()?;
        let threads = resources::threads(options, &settings, self.processes())?;
        let lock = options
            .checkpoint
            .as_ref()
            .map_or(Ok(None), |path| Lock::file(path, "--checkpoint"))?;
        if let Some(path) =
            options.checkpoint.as_ref().filter(|path| path.exists() && !options.resume)
        {
            return Err(Fault::checkpoint(message!(
                checkpoint_exists,
                "{file}: the file exists; go on from it with [--resume], or delete it",
                file = path.display()
            )));
        }
        Ok((settings, threads, lock))
    }
}
