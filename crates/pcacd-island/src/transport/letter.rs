//! What islands send each other.

use std::sync::Arc;
use std::time::Duration;

/// What a letter holds. The numbers are MPI tags, which stay fixed so that ranks of different
/// versions can still refuse each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// The cause of the sender's failure, as plain text.
    Failure = 1,
    #[cfg_attr(not(feature = "mpi"), expect(dead_code, reason = "only ranks outlive a search"))]
    Dismissal = 2,
    Job = 3,
    /// One generation's migrants.
    Round = 4,
    /// No more rounds follow from the sender.
    End = 5,
    /// An island's results, for rank 0.
    Report = 6,
    /// The saved states for an island to go on from, or the tasks dealt to a rank.
    Start = 7,
    /// An island's part of a checkpoint, for rank 0.
    State = 8,
    /// An island's share of the scouts: the preparation that all islands need before they breed.
    Scouts = 10,
}

#[derive(Clone)]
pub(crate) struct Letter {
    /// The island that sent it.
    pub(crate) from: usize,
    pub(crate) kind: Kind,
    /// The body, then the sender's time on the critical path in nanoseconds.
    pub(crate) bytes: Arc<Vec<u8>>,
}

impl Letter {
    pub(crate) fn body(&self) -> &[u8] {
        self.bytes.split_last_chunk::<8>().map_or(&[], |(body, _)| body)
    }

    pub(crate) fn stamp(&self) -> Duration {
        Duration::from_nanos(self.bytes.last_chunk().map_or(0, |&stamp| u64::from_le_bytes(stamp)))
    }
}

impl std::fmt::Debug for Letter {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:?} of {} bytes from {}", self.kind, self.bytes.len(), self.from)
    }
}

/// A letter on its way to one of the threads of another rank.
#[cfg_attr(not(feature = "mpi"), expect(dead_code, reason = "only ranks carry them"))]
pub(crate) struct Parcel {
    pub(crate) rank: usize,
    pub(crate) thread: usize,
    pub(crate) letter: Letter,
}
