//! Shows a search's progress and keeps its checkpoint.

use std::path::Path;
use std::time::Duration;

use pcacd_island::{CheckpointFile, Error, Progress, Snapshot, Supervisor};

use crate::cli::console;
use crate::cli::progress::Reporter;

pub(crate) struct Attendant {
    reporter: Reporter,
    file: Option<CheckpointFile>,
    earlier: Option<Snapshot>,
    /// Why the latest checkpoint could not be written.
    failure: Option<Error>,
}

impl Attendant {
    pub(crate) fn new(time_limit: Option<Duration>) -> Self {
        Self { reporter: Reporter::new(time_limit), file: None, earlier: None, failure: None }
    }

    pub(crate) fn note(&self, text: String) {
        self.reporter.above(|| console::note(text));
    }

    /// Takes up the checkpoint at `path`, if there is one, and saves there from now on.
    pub(crate) fn keep(
        &mut self,
        path: &Path,
        graph: u64,
        options: String,
        resume: bool,
    ) -> Result<(), Error> {
        let file = CheckpointFile::new(path, graph, options)?;
        if resume {
            self.earlier = file.load()?;
            self.note(match self.earlier {
                Some(_) => format!("resuming from {}", path.display()),
                None => {
                    format!("{} does not exist yet, so the search starts afresh", path.display())
                }
            });
        }
        self.file = Some(file);
        Ok(())
    }

    /// Fails if the checkpoint does not hold the end of the search.
    pub(crate) fn finish(self) -> Result<(), Error> {
        self.failure.map_or(Ok(()), Err)
    }
}

impl Supervisor for Attendant {
    fn observe(&mut self, progress: Progress) {
        self.reporter.show(progress);
    }

    fn resume(&mut self) -> Option<Snapshot> {
        self.earlier.take()
    }

    fn save(&mut self, snapshot: Snapshot) {
        let failure = self.file.as_ref().and_then(|file| file.store(snapshot).err());
        match &failure {
            Some(error) if self.failure.is_none() => {
                self.reporter
                    .above(|| console::say(&format!("warning: {error}; the search is kept")));
            }
            Some(_) => {}
            None => tracing::debug!("checkpoint saved"),
        }
        self.failure = failure;
    }
}
