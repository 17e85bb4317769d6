//! What only rank 0 has: the user's input, and the way to tell the user.

use pcacd_core::Message;
use pcacd_io::Network;

use super::checkpoint::Keeper;
use super::control::{Event, Watcher};
use super::groups::GivenGroups;
use crate::options::Options;

pub(super) struct Lead<'a> {
    pub(super) network: &'a Network,
    pub(super) options: &'a Options,
    pub(super) groups: GivenGroups,
    pub(super) watcher: Watcher<'a>,
    /// Those that bear on the answer, and so go into its record.
    pub(super) notes: Vec<Message>,
    pub(super) keeper: Keeper,
}

impl Lead<'_> {
    /// Tells the user, and keeps the `message` for the record.
    pub(super) fn note(&mut self, message: Message) {
        self.watcher.say(Event::Note, &message);
        self.notes.push(message);
    }

    /// The same for something that went wrong.
    pub(super) fn warn(&mut self, message: Message) {
        self.watcher.say(Event::Warning, &message);
        self.notes.push(message);
    }
}
