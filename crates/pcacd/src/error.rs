use pcacd_core::Message;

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

/// An [`Error`] beside the message that its text spells, for a front end that spells it otherwise.
///
/// The variants of `Error` hold only text. So this crate works with faults, and each public function that
/// can fail on its own account has a hidden twin, `…_or_fault`.
#[derive(Debug, thiserror::Error)]
#[error("{error}")]
pub struct Fault {
    /// What a user of the library gets.
    pub error: Box<Error>,
    /// The same as a value.
    pub message: Message,
}

impl Fault {
    /// An [`Error::Usage`].
    pub fn usage(message: Message) -> Self {
        Self { error: Error::Usage(message.to_string()).into(), message }
    }

    /// An [`Error::Search`] of this `variant`.
    fn search(variant: fn(String) -> pcacd_island::Error, message: Message) -> Self {
        Self { error: Error::Search(variant(message.to_string())).into(), message }
    }

    pub(crate) fn checkpoint(message: Message) -> Self {
        Self::search(pcacd_island::Error::Checkpoint, message)
    }

    pub(crate) fn launch(message: Message) -> Self {
        Self::search(pcacd_island::Error::Launch, message)
    }

    pub(crate) fn silence(message: Message) -> Self {
        Self::search(pcacd_island::Error::Silent, message)
    }
}

impl From<pcacd_io::Error> for Fault {
    fn from(error: pcacd_io::Error) -> Self {
        Self { message: error.message(), error: Error::Data(error).into() }
    }
}

impl From<pcacd_island::Error> for Fault {
    fn from(error: pcacd_island::Error) -> Self {
        Self { message: error.message(), error: Error::Search(error).into() }
    }
}

/// For the functions that have no twin, since their errors are those of the other crates.
impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        match error {
            Error::Usage(cause) => Self::usage(pcacd_core::message!(usage, "{cause}", cause)),
            Error::Data(error) => error.into(),
            Error::Search(error) => error.into(),
        }
    }
}

impl From<Fault> for Error {
    fn from(fault: Fault) -> Self {
        *fault.error
    }
}
