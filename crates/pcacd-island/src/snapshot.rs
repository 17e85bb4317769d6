//! What a run has finished: the state of its search, and the journal of its other stages.

use std::collections::{BTreeMap, BTreeSet};

use pcacd_core::Pieces;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;
use xxhash_rust::xxh3::xxh3_64;

use crate::Error;
use crate::transport::wire;

/// The state of all islands between two legs of a run.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Snapshot {
    /// By island.
    pub(crate) states: Vec<ByteBuf>,
    /// Callers may have stored snapshots through serde, whose form must stay. Without these, a resumed run
    /// only has more to do.
    #[serde(skip)]
    pub(crate) pieces: Pieces,
    /// Whether it is the one that was resumed, handed back since its search had ended already.
    #[doc(hidden)]
    #[serde(skip)]
    pub is_unchanged: bool,
}

/// A snapshot with its pieces, as it is sent and stored.
pub type Whole = (Pieces, Vec<ByteBuf>);

impl Snapshot {
    pub(crate) fn empty() -> Self {
        Self::from(Whole::default())
    }

    /// It reads back as a [`Whole`].
    #[doc(hidden)]
    pub fn whole(&self) -> impl Serialize {
        (&self.pieces, &self.states)
    }

    /// The number of scouts that it holds.
    #[doc(hidden)]
    pub fn scouts(&self) -> usize {
        self.pieces.scouts()
    }
}

#[doc(hidden)]
impl From<Whole> for Snapshot {
    fn from((pieces, states): Whole) -> Self {
        Self { states, pieces, is_unchanged: false }
    }
}

/// By stage, the results of its finished tasks. Each is under a hash of all that it depends on beside the
/// checkpoint's identity, this version included. So a task that has changed is done again, and a stage may change
/// its types freely.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Journal(BTreeMap<String, BTreeMap<u64, ByteBuf>>);

impl Journal {
    /// The key of a task that depends on this `input`.
    pub fn key(input: &impl Serialize) -> Result<u64, Error> {
        Ok(xxh3_64(&wire::encode(input)?))
    }

    /// The result of a task, if it is finished.
    pub fn get<R: DeserializeOwned>(&self, stage: &str, key: u64) -> Option<R> {
        wire::decode_stored(self.0.get(stage)?.get(&key)?).ok()
    }

    /// Enters the `result` of a task, and drops those of the `stage` that are not among its present `keys`.
    pub fn put(
        &mut self,
        stage: &str,
        keys: &[u64],
        task: usize,
        result: &impl Serialize,
    ) -> Result<(), Error> {
        let (results, present) =
            (self.0.entry(stage.into()).or_default(), BTreeSet::from_iter(keys));
        results.retain(|key, _| present.contains(key));
        results.insert(keys[task], wire::encode_stored(result)?.into());
        Ok(())
    }
}
