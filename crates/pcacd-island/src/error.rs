/// Why the islands gave no result.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Each island must own a subproblem.
    #[error(
        "there must be from 1 to {subproblems} islands, one per subproblem at most, not {islands}; \
         use fewer islands or a larger population"
    )]
    #[non_exhaustive]
    IslandCount {
        /// The islands asked for.
        islands: usize,
        /// The subproblems to share out.
        subproblems: usize,
    },
    /// An island met an error or panicked.
    #[error("island {island} failed: {cause}")]
    #[non_exhaustive]
    Island {
        /// The island that failed.
        island: usize,
        /// What happened there.
        cause: String,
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
    #[error("cannot resume from the checkpoint: {0}; repeat that run's settings, or start afresh")]
    Resume(String),
    /// A setting is outside its range.
    #[error(transparent)]
    Setting(#[from] pcacd_core::SettingError),
    /// Rank 0 has no more work for this rank.
    #[error("rank 0 has ended the job")]
    Dismissed,
    /// A rank was stopped or cut off for too long.
    #[error("{0}")]
    Silent(String),
}
