//! Keeps all that a run has finished in its checkpoint, and gives a resumed run what an earlier one had.

mod format_1;
mod identity;
mod tasks;
mod warden;

use std::path::Path;

use pcacd_core::{Graph, Message, message, phrase};
use pcacd_island::{CheckpointFile, Contents, Journal, Origin, Snapshot};
use serde::Serialize;
use serde::de::DeserializeOwned;

pub(super) use self::identity::Identity;
pub(super) use self::tasks::{Tasks, deal_and_keep};
pub(super) use self::warden::{Shelf, Warden};
use super::control::{Event, Watcher};
use crate::error::Fault;
use crate::options::Options;

/// `None` for the checkpoint of another program's search.
fn stored_identity(origin: &Origin) -> Option<Identity> {
    match &origin.identity {
        Some(json) => serde_json::from_str(json).ok(),
        None => format_1::identity(&origin.options),
    }
}

/// Without `--checkpoint`, it keeps nothing.
#[derive(Default)]
pub(super) struct Keeper {
    is_wanted: bool,
    /// What the resumed checkpoint was made with.
    origin: Option<Origin>,
    /// Once the search is planned.
    file: Option<CheckpointFile>,
    /// That of the search for the front.
    snapshot: Option<Snapshot>,
    journal: Journal,
    /// Whether this run has finished any piece of work.
    has_added: bool,
    /// Whether the journal has more than the file.
    is_ahead: bool,
    /// Why the latest checkpoint could not be written.
    pub(super) failure: Option<Fault>,
}

impl Keeper {
    /// Reads the checkpoint that is to be resumed, if there is one.
    pub(super) fn new(options: &Options, graph: &Graph) -> Result<Self, Fault> {
        let fresh = Self { is_wanted: options.checkpoint.is_some(), ..Self::default() };
        let Some(path) = options.checkpoint.as_deref().filter(|_| options.resume) else {
            return Ok(fresh);
        };
        Ok(match Contents::read(path, graph.fingerprint()).map_err(Fault::checkpoint)? {
            Some(Contents { origin, journal, snapshot, .. }) => {
                Self { origin: Some(origin), snapshot: Some(snapshot), journal, ..fresh }
            }
            None => fresh,
        })
    }

    /// Fills the options whose defaults depend on the version or the machine from the checkpoint to be
    /// resumed, so that the line that began a search always goes on with it.
    pub(super) fn inherit(&self, options: &Options, ranks: Option<usize>) -> Options {
        let (mut options, stored) =
            (options.clone(), self.origin.as_ref().and_then(stored_identity));
        if let Some(stored) = stored.filter(|stored| stored.algorithm == options.algorithm) {
            let is_spaced = options.resolutions.is_empty() || options.single_resolution().is_some();
            options.population = options.population.or(stored.population.filter(|_| is_spaced));
            // One resolution is never a default.
            options.resolution = options
                .resolution
                .or(stored.resolution.filter(|(lo, hi)| lo < hi && options.resolutions.is_empty()));
            let is_free = ranks.unwrap_or(1) == 1 && options.islands_per_rank.is_none();
            options.islands = options.islands.or(stored.islands.filter(|_| is_free));
        }
        options
    }

    /// Saves at `path` from now on, unless the checkpoint there has another `identity`. Gives a note for a
    /// run that was told to resume.
    pub(super) fn open(
        &mut self,
        path: &Path,
        graph: &Graph,
        identity: &Identity,
    ) -> Result<Message, Fault> {
        let own = CheckpointFile::new_or_message(path, graph.fingerprint(), identity.origin());
        let (own, file) = (self.file.insert(own.map_err(Fault::checkpoint)?), path.display());
        let Some(origin) = &self.origin else {
            return Ok(message!(
                no_checkpoint_yet,
                "{file} does not exist yet, so the search starts afresh",
                file
            ));
        };
        let stored = match stored_identity(origin) {
            Some(stored) if stored == *identity => {
                let identity = identity.spelt();
                return Ok(message!(
                    resuming,
                    "resuming from {file}, made with `{identity}`",
                    file,
                    identity
                ));
            }
            Some(stored) => stored.spelt(),
            None => phrase!("{options}", options = origin.options),
        };
        Err(Fault::checkpoint(own.mismatch(stored, identity.spelt())))
    }

    /// The journal's key for a task with this `input`.
    pub(super) fn key(&self, input: &impl Serialize) -> Result<u64, Fault> {
        Ok(if self.is_wanted { Journal::key(input)? } else { 0 })
    }

    /// Enters the result of one `task` of a `stage` whose tasks have these `keys`.
    fn enter(
        &mut self,
        stage: &str,
        keys: &[u64],
        task: usize,
        result: &impl Serialize,
    ) -> Result<(), Fault> {
        if self.is_wanted {
            self.journal.put(stage, keys, task, result)?;
            (self.has_added, self.is_ahead) = (true, true);
        }
        Ok(())
    }

    /// The result of a `stage` of one task: an earlier run's for the same `input`, or else that of `work`.
    pub(super) fn recall_or<R: Serialize + DeserializeOwned>(
        &mut self,
        stage: &str,
        input: &impl Serialize,
        work: impl FnOnce() -> Option<R>,
    ) -> Result<Option<R>, Fault> {
        let key = self.key(input)?;
        if let Some(earlier) = self.journal.get(stage, key) {
            return Ok(Some(earlier));
        }
        let result = work();
        result.iter().try_for_each(|result| self.enter(stage, &[key], 0, result))?;
        Ok(result)
    }

    /// Writes the file. A failure is told once, and the run goes on.
    fn save(&mut self, watcher: &mut Watcher) {
        let Some((file, snapshot)) = self.file.as_ref().zip(self.snapshot.as_ref()) else { return };
        let failure = file.store_with(snapshot, &self.journal).err();
        match &failure {
            Some(cause) if self.failure.is_none() => {
                watcher.say(
                    Event::Warning,
                    &message!(checkpoint_not_saved, "{cause}; the search is kept", cause),
                );
            }
            Some(_) => {}
            None => tracing::debug!("checkpoint saved"),
        }
        (self.failure, self.is_ahead) = (failure.map(Fault::checkpoint), false);
    }

    /// Writes the file if the journal has more than it.
    pub(super) fn flush(&mut self, watcher: &mut Watcher) {
        if self.is_ahead {
            self.save(watcher);
        }
    }

    /// Whether a run that goes on from the checkpoint will have all the work to do that this one had.
    pub(super) fn has_added_nothing(&self) -> bool {
        self.is_wanted && !self.has_added
    }
}
