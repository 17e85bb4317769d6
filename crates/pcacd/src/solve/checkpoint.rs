//! Keeps a search's checkpoint, and passes its progress on.

use pcacd_core::{Graph, Steering, message};
use pcacd_island::{CheckpointFile, Progress, Snapshot, Supervisor};

use super::control::{Event, Watcher};
use crate::error::Fault;
use crate::options::{Options, Settings};

/// What a checkpoint must have been made with, as a command line. Stored files hold this text.
fn identity(
    graph: &Graph,
    options: &Options,
    settings: &Settings,
    steering: &Steering,
    islands: usize,
) -> String {
    let mut text = format!("--algorithm {}", options.algorithm.name());
    for (key, value) in settings.fields() {
        let between = if key == "resolution" { ":" } else { "," };
        let value = value.to_string().replace(['"', '[', ']'], "").replace(',', between);
        text += &format!(" --{} {value}", key.replace('_', "-"));
    }
    // The graph's fingerprint has the rest of its kind.
    match graph.ties().map(|ties| (ties.kind(), ties.coupling())) {
        Some((kind, _)) if kind.cpm => text += " --quality cpm",
        Some((kind, (lo, hi))) if kind.time && lo == hi => text += &format!(" --coupling {lo}"),
        Some((kind, (lo, hi))) if kind.time => text += &format!(" --coupling {lo}:{hi}"),
        _ => {}
    }
    for (flag, hash) in ["start", "fixed"].into_iter().zip(steering.fingerprints()) {
        text.extend(hash.map(|hash| format!(" --{flag} (groups {hash:016x})")));
    }
    if settings.is_lockstep() { text } else { format!("{text} --islands {islands}") }
}

/// Fills the options whose defaults depend on the version or the machine from the checkpoint to be
/// resumed, so that the line that began a search always goes on with it.
pub(super) fn inherit(options: &Options, ranks: Option<usize>) -> Options {
    let mut options = options.clone();
    let path = options.checkpoint.as_deref().filter(|_| options.resume);
    let identity = path.and_then(CheckpointFile::made_with).unwrap_or_default();
    let stored = |flag: &str| identity.split(' ').skip_while(|&word| word != flag).nth(1);
    if stored("--algorithm") == Some(options.algorithm.name()) {
        let count = |flag| stored(flag)?.parse().ok();
        // One resolution is never a default.
        let range = || {
            let (lo, hi) = stored("--resolution")?.split_once(':')?;
            lo.parse().ok().zip(hi.parse().ok()).filter(|(lo, hi)| lo < hi)
        };
        options.population = options.population.or_else(|| count("--population"));
        options.resolution = options.resolution.or_else(range);
        let is_free = ranks.unwrap_or(1) == 1 && options.islands_per_rank.is_none();
        options.islands = options.islands.or_else(|| count("--islands").filter(|_| is_free));
    }
    options
}

pub(super) struct Attendant<'a, 'b> {
    pub(super) watcher: &'a mut Watcher<'b>,
    file: Option<CheckpointFile>,
    earlier: Option<Snapshot>,
    /// Why the latest checkpoint could not be written.
    pub(super) failure: Option<Fault>,
}

impl<'a, 'b> Attendant<'a, 'b> {
    pub(super) fn new(watcher: &'a mut Watcher<'b>) -> Self {
        Self { watcher, file: None, earlier: None, failure: None }
    }

    /// Takes up the checkpoint that `options` name, if any, and saves there from now on.
    pub(super) fn keep(
        &mut self,
        graph: &Graph,
        options: &Options,
        settings: &Settings,
        steering: &Steering,
        islands: usize,
    ) -> Result<(), Fault> {
        let Some(path) = &options.checkpoint else { return Ok(()) };
        let identity = identity(graph, options, settings, steering, islands);
        let file = CheckpointFile::new_or_message(path, graph.fingerprint(), identity.clone())
            .map_err(Fault::checkpoint)?;
        if options.resume {
            self.earlier = file.load_or_message().map_err(Fault::checkpoint)?;
            let file = path.display();
            let note = match self.earlier {
                Some(_) => message!(
                    resuming,
                    "resuming from {file}, made with `{identity}`",
                    file,
                    identity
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

impl Supervisor for Attendant<'_, '_> {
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
