//! Keeps a search's checkpoint, and passes its progress on.

mod format_1;
mod identity;

use std::path::Path;

use pcacd_core::{Graph, message, phrase};
use pcacd_island::{CheckpointFile, Origin, Progress, Snapshot, Supervisor};

pub(super) use self::identity::Identity;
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

/// Fills the options whose defaults depend on the version or the machine from the checkpoint to be
/// resumed, so that the line that began a search always goes on with it.
pub(super) fn inherit(options: &Options, ranks: Option<usize>) -> Options {
    let mut options = options.clone();
    let path = options.checkpoint.as_deref().filter(|_| options.resume);
    let stored =
        path.and_then(CheckpointFile::origin_of).and_then(|origin| stored_identity(&origin));
    if let Some(stored) = stored.filter(|stored| stored.algorithm == options.algorithm) {
        options.population = options.population.or(stored.population);
        // One resolution is never a default.
        options.resolution = options.resolution.or(stored.resolution.filter(|(lo, hi)| lo < hi));
        let is_free = ranks.unwrap_or(1) == 1 && options.islands_per_rank.is_none();
        options.islands = options.islands.or(stored.islands.filter(|_| is_free));
    }
    options
}

pub(super) struct Keeper<'a, 'b> {
    pub(super) watcher: &'a mut Watcher<'b>,
    file: Option<CheckpointFile>,
    earlier: Option<Snapshot>,
    /// Why the latest checkpoint could not be written.
    pub(super) failure: Option<Fault>,
}

impl<'a, 'b> Keeper<'a, 'b> {
    pub(super) fn new(watcher: &'a mut Watcher<'b>) -> Self {
        Self { watcher, file: None, earlier: None, failure: None }
    }

    /// Saves at `path` from now on. If it `resumes`, it first takes up the checkpoint that is there.
    pub(super) fn open(
        &mut self,
        path: &Path,
        graph: &Graph,
        identity: &Identity,
        resumes: bool,
    ) -> Result<(), Fault> {
        let file = CheckpointFile::new_or_message(path, graph.fingerprint(), identity.origin())
            .map_err(Fault::checkpoint)?;
        if resumes {
            let difference = |origin: &Origin| match stored_identity(origin) {
                Some(stored) => (stored != *identity).then(|| [stored.spelt(), identity.spelt()]),
                None => Some([phrase!("{options}", options = origin.options), identity.spelt()]),
            };
            self.earlier = file.load_or_message(difference).map_err(Fault::checkpoint)?;
            let file = path.display();
            let note = match self.earlier {
                Some(_) => message!(
                    resuming,
                    "resuming from {file}, made with `{identity}`",
                    file,
                    identity = identity.spelt()
                ),
                None => message!(
                    no_checkpoint_yet,
                    "{file} does not exist yet, so the search starts afresh",
                    file
                ),
            };
            self.watcher.say(Event::Note, &note);
        }
        self.file = Some(file);
        Ok(())
    }
}

impl Supervisor for Keeper<'_, '_> {
    fn observe(&mut self, progress: Progress) {
        self.watcher.tell(Event::Progress(progress));
    }

    fn resume(&mut self) -> Option<Snapshot> {
        self.earlier.take()
    }

    fn save(&mut self, snapshot: Snapshot) {
        let failure = self.file.as_ref().and_then(|file| file.store_or_message(snapshot).err());
        match &failure {
            Some(cause) if self.failure.is_none() => {
                self.watcher.say(
                    Event::Warning,
                    &message!(checkpoint_not_saved, "{cause}; the search is kept", cause),
                );
            }
            Some(_) => {}
            None => tracing::debug!("checkpoint saved"),
        }
        self.failure = failure.map(Fault::checkpoint);
    }
}
