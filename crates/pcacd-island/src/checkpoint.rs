//! The checkpoint file: a signature, the format version, the body, and a checksum of all that.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;
use tempfile::NamedTempFile;
use xxhash_rust::xxh3::xxh3_64;

use crate::Error;
use crate::transport::wire;

const SIGNATURE: &[u8] = b"pcacd checkpoint\n";
const FORMAT_VERSION: u32 = 1;

/// The state of all islands between two legs of a run.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Snapshot {
    /// By island.
    pub(crate) states: Vec<ByteBuf>,
}

#[derive(Serialize, Deserialize)]
struct Body {
    graph: u64,
    options: String,
    snapshot: Snapshot,
}

/// The place of one search's checkpoint.
#[derive(Debug)]
pub struct CheckpointFile {
    path: PathBuf,
    graph: u64,
    options: String,
}

impl CheckpointFile {
    /// `graph` is the graph's fingerprint, and `options` spells out every setting that shapes the
    /// search. A checkpoint is loaded only if both match. Fails if the place cannot be written.
    pub fn new(path: &Path, graph: u64, options: String) -> Result<Self, Error> {
        let file = Self { path: path.into(), graph, options };
        file.stage().map_err(|cause| file.unwritable(&cause))?;
        Ok(file)
    }

    /// The options of the checkpoint at `path`, if there is a sound one.
    pub fn made_with(path: &Path) -> Option<String> {
        // Opening a pipe could block.
        let bytes = path.is_file().then(|| fs::read(path))?.ok()?;
        parse(&bytes).ok().map(|body| body.options)
    }

    /// Returns `None` if there is no file yet. Never changes the file.
    pub fn load(&self) -> Result<Option<Snapshot>, Error> {
        let bytes = match fs::read(&self.path) {
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => return Ok(None),
            other => other
                .map_err(|cause| self.error(format!("cannot read it: {cause}; check the path")))?,
        };
        let refuse = |cause| {
            self.error(format!(
                "{cause}; name another checkpoint file, or delete this one to start afresh"
            ))
        };
        let body = parse(&bytes).map_err(refuse)?;
        if body.graph != self.graph {
            return Err(refuse("it is the checkpoint of another graph".into()));
        }
        if body.options != self.options {
            return Err(refuse(format!(
                "it was made with `{}`, and this run has `{}`",
                body.options, self.options
            )));
        }
        Ok(Some(body.snapshot))
    }

    /// Replaces the file in one step, so that a failure or a crash leaves the earlier one whole.
    pub fn store(&self, snapshot: Snapshot) -> Result<(), Error> {
        let body = Body { graph: self.graph, options: self.options.clone(), snapshot };
        let mut bytes =
            [SIGNATURE, &FORMAT_VERSION.to_le_bytes(), &wire::encode_stored(&body)?].concat();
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

    fn unwritable(&self, cause: &io::Error) -> Error {
        self.error(format!("cannot write the checkpoint: {cause}; check the path, its permissions and the free space"))
    }

    fn error(&self, text: String) -> Error {
        Error::Checkpoint(format!("{}: {text}", self.path.display()))
    }
}

fn parse(bytes: &[u8]) -> Result<Body, String> {
    const DAMAGED: &str = "the checkpoint is damaged";
    let rest = bytes.strip_prefix(SIGNATURE).ok_or("it is not a pcacd checkpoint")?;
    let (rest, checksum) = rest.split_last_chunk().ok_or(DAMAGED)?;
    let (version, body) = rest.split_first_chunk().ok_or(DAMAGED)?;
    if xxh3_64(&bytes[..bytes.len() - checksum.len()]).to_le_bytes() != *checksum {
        return Err(DAMAGED.into());
    }
    match u32::from_le_bytes(*version) {
        FORMAT_VERSION => wire::decode_stored(body).map_err(|cause| format!("{DAMAGED} ({cause})")),
        other => Err(format!("it has format {other}, which needs a newer pcacd")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn stored(path: &Path) -> Vec<u8> {
        let snapshot = Snapshot { states: vec![ByteBuf::from(*b"state")] };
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
        later[SIGNATURE.len()] = 2;
        later.extend(xxh3_64(&later).to_le_bytes());
        assert!(parse(&later).is_err_and(|cause| cause.contains("format 2")));
    }
}
