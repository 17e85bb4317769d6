//! This process's part in a run, and the ways in which a stage works with the other ranks.

use pcacd_island::{Error, Islands};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::clock::Clock;
use crate::error::Fault;

/// Every rank calls these methods in the same order. An argument that is an `Option` is
/// what rank 0 brings, and `None` on the others.
pub(super) struct Crew<'a> {
    /// All of them, whether or not a rank has been lost.
    pub(super) islands: &'a mut Islands,
    /// What rank 0 goes on with once a rank has been lost.
    own: Islands,
    pub(super) clock: Clock,
}

impl<'a> Crew<'a> {
    pub(super) fn new(islands: &'a mut Islands) -> Self {
        let threads = Islands::threads(islands.count() / islands.processes());
        let own = threads.stopped_by(islands.interrupt().clone());
        Self { islands, own, clock: Clock::start() }
    }

    /// Does and times the `work` of one stage.
    pub(super) fn stage<T>(
        &mut self,
        name: &str,
        work: impl FnOnce(&mut Self) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let output = work(self)?;
        self.clock.end_stage(name);
        Ok(output)
    }

    /// The islands that can still work together.
    pub(super) fn survivors(&mut self) -> &mut Islands {
        match self.islands.is_first() && self.islands.silence().is_some() {
            true => &mut self.own,
            false => self.islands,
        }
    }

    /// Gives every rank what rank 0 has decided.
    pub(super) fn agree<T: Serialize + DeserializeOwned>(
        &mut self,
        own: Option<T>,
    ) -> Result<T, Fault> {
        Ok(self.survivors().broadcast(own)?)
    }

    /// Shares the `tasks` out among the islands. Rank 0 gets their results in order, and the others none. If
    /// a rank is lost meanwhile, rank 0 does them all again.
    pub(super) fn deal<T: Serialize + DeserializeOwned + Sync, R: Serialize + DeserializeOwned>(
        &mut self,
        tasks: Option<Vec<T>>,
        work: impl Fn(&T) -> R + Sync,
    ) -> Result<Vec<R>, Fault> {
        let tasks = tasks.unwrap_or_default();
        match self.survivors().deal(&tasks, &work) {
            Err(Error::Silent(_)) if self.islands.is_first() => Ok(self.own.deal(&tasks, work)?),
            results => Ok(results?),
        }
    }
}
