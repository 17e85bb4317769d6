//! Attends a search on rank 0: passes its progress on, and keeps its snapshots.

use pcacd_island::{Outcome, Progress, Snapshot, Supervisor, Whole};

use super::super::control::{Event, Watcher};
use super::Keeper;
use crate::error::Fault;

/// Where the snapshots of a search go.
#[derive(Clone, Copy)]
pub(in super::super) enum Shelf {
    /// The search for the front has a place of its own.
    Main,
    /// A later one is a task in the journal, of this stage and key.
    Journal(&'static str, u64),
    /// What starts from an unfinished front is of no use to another run.
    None,
}

pub(in super::super) struct Warden<'a, 'b> {
    keeper: &'a mut Keeper,
    watcher: &'a mut Watcher<'b>,
    shelf: Shelf,
    /// Whether the keeper had been given anything new before this search.
    had_added: bool,
    /// The scouts of the snapshot that was resumed, and of the latest.
    scouts: [usize; 2],
    /// Whether island 0 has bred a whole generation.
    has_advanced: bool,
    failure: Option<Fault>,
}

impl<'a, 'b> Warden<'a, 'b> {
    pub(in super::super) fn new(
        keeper: &'a mut Keeper,
        watcher: &'a mut Watcher<'b>,
        shelf: Shelf,
    ) -> Self {
        Self {
            had_added: keeper.has_added,
            keeper,
            watcher,
            shelf,
            scouts: [0; 2],
            has_advanced: false,
            failure: None,
        }
    }

    /// Tells the keeper whether the search has got any further. Not every search `keeps_children` of an unfinished
    /// generation.
    pub(in super::super) fn close(
        self,
        outcome: &Outcome,
        keeps_children: bool,
    ) -> Result<(), Fault> {
        let has_bred = match keeps_children {
            true => {
                self.scouts[1] > self.scouts[0]
                    || outcome.islands.iter().any(|own| own.children > 0)
            }
            false => self.has_advanced,
        };
        self.keeper.has_added = self.had_added || has_bred && !matches!(self.shelf, Shelf::None);
        self.failure.map_or(Ok(()), Err)
    }
}

impl Supervisor for Warden<'_, '_> {
    fn observe(&mut self, progress: Progress) {
        self.has_advanced = true;
        self.watcher.tell(Event::Progress(progress));
    }

    fn resume(&mut self) -> Option<Snapshot> {
        let snapshot = match self.shelf {
            Shelf::Main => self.keeper.snapshot.take(),
            Shelf::Journal(stage, key) => {
                self.keeper.journal.get::<Whole>(stage, key).map(Into::into)
            }
            Shelf::None => None,
        };
        self.scouts[0] = snapshot.as_ref().map_or(0, Snapshot::scouts);
        snapshot
    }

    fn save(&mut self, snapshot: Snapshot) {
        let is_new = !snapshot.is_unchanged;
        self.scouts[1] = snapshot.scouts();
        match self.shelf {
            Shelf::Main => self.keeper.snapshot = Some(snapshot),
            Shelf::Journal(stage, key) if is_new => {
                self.failure = self.keeper.enter(stage, &[key], 0, &snapshot.whole()).err()
            }
            _ => return,
        }
        if is_new {
            self.keeper.save(self.watcher);
        }
    }
}
