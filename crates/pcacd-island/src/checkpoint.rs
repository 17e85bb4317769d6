//! The checkpoint file: a signature, the format version, the body, and a checksum of all that.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use pcacd_core::{Message, message, phrase};
use serde::{Deserialize, Serialize};
use tempfile::NamedTempFile;
use xxhash_rust::xxh3::xxh3_64;

use crate::snapshot::Whole;
use crate::transport::wire;
use crate::{Error, Journal, Snapshot};

const SIGNATURE: &[u8] = b"pcacd checkpoint\n";
const FORMAT_VERSION: u32 = 2;

/// What a checkpoint says of the search that made it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Origin {
    /// As [`CheckpointFile::new`] got them.
    pub options: String,
    /// The same as typed values, in an encoding of the caller's. Format 1 has none.
    pub identity: Option<String>,
}

/// All that a checkpoint holds.
#[derive(Debug)]
pub struct Contents {
    graph: u64,
    /// What it was made with.
    pub origin: Origin,
    /// The finished work of the stages beside the search.
    pub journal: Journal,
    /// That of the search.
    pub snapshot: Snapshot,
}

impl Contents {
    /// Reads the checkpoint of a `graph` with this fingerprint, if there is a file yet.
    pub fn read(path: &Path, graph: u64) -> Result<Option<Self>, Message> {
        let bytes = match fs::read(path) {
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => return Ok(None),
            other => other.map_err(|cause| {
                message!(
                    unreadable_checkpoint,
                    "{file}: cannot read it: {cause}; check the path",
                    file = path.display(),
                    cause
                )
            })?,
        };
        let contents = parse(&bytes).map_err(|cause| refusal(path, cause))?;
        if contents.graph != graph {
            let cause =
                message!(checkpoint_of_other_graph, "it is the checkpoint of another graph");
            return Err(refusal(path, cause));
        }
        Ok(Some(contents))
    }
}

fn refusal(path: &Path, cause: Message) -> Message {
    phrase!(
        "{file}: {cause}; name another checkpoint file, or delete this one to start afresh",
        file = path.display(),
        cause
    )
    .of_kind(cause.kind())
}

/// The place of one search's checkpoint.
#[derive(Debug)]
pub struct CheckpointFile {
    path: PathBuf,
    graph: u64,
    origin: Origin,
}

impl CheckpointFile {
    /// `graph` is the graph's fingerprint, and `options` spells out every setting that shapes the
    /// search. A checkpoint is loaded only if both match. Fails if the place cannot be written.
    pub fn new(path: &Path, graph: u64, options: String) -> Result<Self, Error> {
        Self::new_or_message(path, graph, Origin { options, identity: None }).map_err(released)
    }

    /// [`new`](Self::new), with the error as a value.
    #[doc(hidden)]
    pub fn new_or_message(path: &Path, graph: u64, origin: Origin) -> Result<Self, Message> {
        let file = Self { path: path.into(), graph, origin };
        file.stage().map_err(|cause| file.unwritable(&cause))?;
        Ok(file)
    }

    /// The options of the checkpoint at `path`, if there is a sound one.
    pub fn made_with(path: &Path) -> Option<String> {
        // Opening a pipe could block.
        let bytes = path.is_file().then(|| fs::read(path))?.ok()?;
        parse(&bytes).ok().map(|contents| contents.origin.options)
    }

    /// Returns `None` if there is no file yet. Never changes the file.
    pub fn load(&self) -> Result<Option<Snapshot>, Error> {
        let spelt = |origin: &Origin| phrase!("{options}", options = origin.options);
        match Contents::read(&self.path, self.graph).map_err(released)? {
            Some(Contents { origin, .. }) if origin.options != self.origin.options => {
                Err(released(self.mismatch(spelt(&origin), spelt(&self.origin))))
            }
            contents => Ok(contents.map(|contents| contents.snapshot)),
        }
    }

    /// The error for a file that was made with the `stored` options, and not this run's `own`.
    #[doc(hidden)]
    pub fn mismatch(&self, stored: Message, own: Message) -> Message {
        let cause = message!(
            checkpoint_of_other_options,
            "it was made with `{stored}`, and this run has `{own}`",
            stored,
            own
        );
        refusal(&self.path, cause)
    }

    /// Replaces the file in one step, so that a failure or a crash leaves the earlier one whole.
    pub fn store(&self, snapshot: Snapshot) -> Result<(), Error> {
        self.store_with(&snapshot, &Journal::default()).map_err(released)
    }

    /// [`store`](Self::store), with a `journal`, and the error as a value.
    #[doc(hidden)]
    pub fn store_with(&self, snapshot: &Snapshot, journal: &Journal) -> Result<(), Message> {
        let head = [SIGNATURE, &FORMAT_VERSION.to_le_bytes()].concat();
        let body = (self.graph, &self.origin, journal, snapshot.whole());
        let mut bytes = wire::append(head, &body).map_err(|error| error.message())?;
        bytes.extend(xxh3_64(&bytes).to_le_bytes());
        self.write(&bytes).map_err(|cause| self.unwritable(&cause))
    }

    fn write(&self, bytes: &[u8]) -> io::Result<()> {
        let staged = self.stage()?;
        staged.as_file().write_all(bytes)?;
        staged.as_file().sync_all()?;
        staged.persist(&self.path)?;
        // Makes the rename itself survive a power cut, where the system can do that.
        let _ = fs::File::open(self.folder()).and_then(|folder| folder.sync_all());
        Ok(())
    }

    fn folder(&self) -> &Path {
        self.path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(".".as_ref())
    }

    /// The name is fixed, so that killed runs do not leave a pile of partial files.
    fn stage(&self) -> io::Result<NamedTempFile> {
        let mut builder = tempfile::Builder::new();
        builder.prefix(self.path.file_name().unwrap_or_default()).rand_bytes(0).suffix(".partial");
        builder.make_in(self.folder(), |path| fs::File::create(path))
    }

    /// A missing folder has the kind that every missing file has.
    fn unwritable(&self, cause: &io::Error) -> Message {
        let is_missing = cause.kind() == io::ErrorKind::NotFound;
        phrase!(
            "{file}: cannot write the checkpoint: {cause}; check the path, its permissions and the free space",
            file = self.path.display(),
            cause
        )
        .of_kind(if is_missing { "missing_file" } else { "unwritable_checkpoint" })
    }
}

fn released(message: Message) -> Error {
    Error::Checkpoint(message.to_string())
}

fn parse(bytes: &[u8]) -> Result<Contents, Message> {
    let damaged = || message!(damaged_checkpoint, "the checkpoint is damaged");
    let foreign = || message!(not_a_checkpoint, "it is not a pcacd checkpoint");
    let rest = bytes.strip_prefix(SIGNATURE).ok_or_else(foreign)?;
    let (rest, checksum) = rest.split_last_chunk().ok_or_else(damaged)?;
    let (version, body) = rest.split_first_chunk().ok_or_else(damaged)?;
    if xxh3_64(&bytes[..bytes.len() - checksum.len()]).to_le_bytes() != *checksum {
        return Err(damaged());
    }
    let body = match u32::from_le_bytes(*version) {
        1 => wire::decode_stored(body).map(|(graph, options, snapshot)| Contents {
            graph,
            origin: Origin { options, identity: None },
            journal: Journal::default(),
            snapshot,
        }),
        FORMAT_VERSION => {
            wire::decode_stored::<(_, _, _, Whole)>(body).map(|(graph, origin, journal, whole)| {
                Contents { graph, origin, journal, snapshot: whole.into() }
            })
        }
        format => {
            return Err(message!(
                newer_checkpoint,
                "it has format {format}, which needs a newer pcacd",
                format
            ));
        }
    };
    body.map_err(|cause| {
        message!(damaged_checkpoint, "{damaged} ({cause})", damaged = damaged(), cause)
    })
}

#[cfg(test)]
mod tests {
    use serde_bytes::ByteBuf;

    use super::*;

    fn stored(path: &Path) -> Vec<u8> {
        let snapshot = Snapshot { states: vec![ByteBuf::from(*b"state")], ..Snapshot::empty() };
        CheckpointFile::new(path, 7, "options".into()).unwrap().store(snapshot).unwrap();
        fs::read(path).unwrap()
    }

    fn load(path: &Path, graph: u64, options: &str) -> Result<Option<Snapshot>, String> {
        CheckpointFile::new(path, graph, options.into())
            .and_then(|file| file.load())
            .map_err(|e| e.to_string())
    }

    #[test]
    fn only_the_same_search_gets_its_states_back() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("state");
        assert!(
            load(&path, 7, "options").unwrap().is_none()
                && CheckpointFile::made_with(&path).is_none()
        );
        stored(&path);
        assert_eq!(load(&path, 7, "options").unwrap().unwrap().states, [ByteBuf::from(*b"state")]);
        assert_eq!(CheckpointFile::made_with(&path).unwrap(), "options");
        assert!(load(&path, 8, "options").unwrap_err().contains("another graph"));
        assert!(load(&path, 7, "others").unwrap_err().contains("made with `options`"));
        assert!(load(folder.path(), 7, "options").unwrap_err().contains("cannot read it"));
        assert!(load(&path.join("inside"), 7, "options").unwrap_err().contains("cannot write"));
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }

    #[test]
    fn any_flipped_byte_any_cut_and_a_later_format_are_refused() {
        let folder = tempfile::tempdir().unwrap();
        let whole = stored(&folder.path().join("state"));
        for place in 0..whole.len() {
            let mut flipped = whole.clone();
            flipped[place] ^= 1;
            assert!(parse(&flipped).is_err() && parse(&whole[..place]).is_err(), "at {place}");
        }
        let mut later = whole[..whole.len() - 8].to_vec();
        later[SIGNATURE.len()] = 3;
        later.extend(xxh3_64(&later).to_le_bytes());
        assert!(parse(&later).is_err_and(|cause| cause.fact("format") == Some("3")));
    }
}
