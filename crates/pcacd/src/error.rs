/// Why there is no answer. The text names the cause and the remedy.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An option is out of its range, or does not go with another.
    #[error("{0}")]
    Usage(String),
    /// A network, groups or results could not be read or written.
    #[error(transparent)]
    Data(#[from] pcacd_io::Error),
    /// The islands or their checkpoint failed.
    #[error(transparent)]
    Search(#[from] pcacd_island::Error),
}
