use pcacd_core::{Message, message};

/// Why the islands gave no result.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Each island must own a subproblem.
    #[error("{}", self.message())]
    #[non_exhaustive]
    IslandCount {
        /// The islands asked for.
        islands: usize,
        /// The subproblems to share out.
        subproblems: usize,
    },
    /// An island met an error or panicked.
    #[error("{}", self.message())]
    #[non_exhaustive]
    Island {
        /// The island that failed.
        island: usize,
        /// What happened there.
        cause: String,
        /// The `cause` as a value.
        #[doc(hidden)]
        message: Box<Message>,
    },
    /// A message could not be written or understood.
    #[error("{0}")]
    Message(String),
    /// The threads or the ranks could not be started.
    #[error("{0}")]
    Launch(String),
    /// A checkpoint file could not be read or written, or is of another search.
    #[error("{0}")]
    Checkpoint(String),
    /// A snapshot does not fit the search.
    #[error("{}", self.message())]
    Resume(String),
    /// A setting is outside its range.
    #[error(transparent)]
    Setting(#[from] pcacd_core::SettingError),
    /// Rank 0 has no more work for this rank.
    #[error("{}", self.message())]
    Dismissed,
    /// A rank was stopped or cut off for too long.
    #[error("{0}")]
    Silent(String),
}

impl Error {
    pub(crate) fn on_island(island: usize, cause: Message) -> Self {
        Self::Island { island, cause: cause.to_string(), message: cause.into() }
    }

    /// The error as a value. A variant's text becomes the one fact `cause`, so a text that names options is
    /// better taken from its source: [`Islands::silence`](crate::Islands::silence) or the
    /// [`CheckpointFile`](crate::CheckpointFile).
    #[doc(hidden)]
    pub fn message(&self) -> Message {
        match self {
            Self::IslandCount { islands, subproblems } => message!(
                too_many_islands,
                "there must be from 1 to {subproblems} islands, one per subproblem at most, not {islands}; \
                 use fewer islands or a larger population",
                subproblems,
                islands
            ),
            Self::Island { island, message, .. } => {
                message!(
                    island_failed,
                    "island {island} failed: {cause}",
                    island,
                    cause = **message
                )
            }
            Self::Message(cause) => message!(bad_exchange, "{cause}", cause),
            Self::Launch(cause) => message!(launch_failed, "{cause}", cause),
            Self::Checkpoint(cause) => message!(bad_checkpoint, "{cause}", cause),
            Self::Resume(cause) => message!(
                unfit_checkpoint,
                "cannot resume from the checkpoint: {cause}; repeat that run's settings, or start afresh",
                cause
            ),
            Self::Setting(error) => {
                message!(bad_option_value, "{cause}", cause = error.to_string())
            }
            Self::Dismissed => message!(dismissed, "rank 0 has ended the job"),
            Self::Silent(cause) => message!(silent_rank, "{cause}", cause),
        }
    }
}
