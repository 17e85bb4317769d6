//! An island's end of the queues between islands, whatever carries them.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, Sender};
use std::thread::Thread;
use std::time::{Duration, Instant};

use crate::Error;
use crate::transport::clock::PathClock;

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
    /// The saved states for an island to go on from.
    Start = 7,
    /// An island's part of a checkpoint, for rank 0.
    State = 8,
}

#[derive(Clone)]
pub(crate) struct Letter {
    pub(crate) from: usize,
    #[cfg_attr(not(feature = "mpi"), expect(dead_code, reason = "threads route by channel"))]
    pub(crate) to: usize,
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

/// Wakes the thread that carries a link's letters, and tells it whether the island is idle.
#[derive(Debug)]
pub(crate) struct Bell {
    pub(crate) carrier: Thread,
    pub(crate) waiting: AtomicBool,
}

/// Sending never blocks, and the letters of one sender arrive in order.
#[derive(Debug)]
pub(crate) struct Link {
    rank: usize,
    /// One per rank, this one included.
    outgoing: Vec<Sender<Letter>>,
    incoming: Receiver<Letter>,
    /// Letters that came before anyone asked for their kind.
    early: VecDeque<Letter>,
    bell: Option<Arc<Bell>>,
    pub(crate) clock: PathClock,
    /// The wall time spent in [`wait`](Self::wait).
    pub(crate) waited: Duration,
}

impl std::fmt::Debug for Letter {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:?} of {} bytes from {}", self.kind, self.bytes.len(), self.from)
    }
}

impl Link {
    pub(crate) fn new(
        rank: usize,
        outgoing: Vec<Sender<Letter>>,
        incoming: Receiver<Letter>,
        bell: Option<Arc<Bell>>,
    ) -> Self {
        Self {
            rank,
            outgoing,
            incoming,
            early: VecDeque::new(),
            bell,
            clock: PathClock::default(),
            waited: Duration::ZERO,
        }
    }

    pub(crate) fn rank(&self) -> usize {
        self.rank
    }

    pub(crate) fn size(&self) -> usize {
        self.outgoing.len()
    }

    /// The bytes of a letter with this body.
    pub(crate) fn seal(&self, mut body: Vec<u8>) -> Arc<Vec<u8>> {
        body.extend((self.clock.now().as_nanos() as u64).to_le_bytes());
        Arc::new(body)
    }

    pub(crate) fn send(&self, to: usize, kind: Kind, body: Vec<u8>) {
        self.send_sealed(to, kind, self.seal(body));
    }

    pub(crate) fn send_sealed(&self, to: usize, kind: Kind, bytes: Arc<Vec<u8>>) {
        // A receiver goes early only after a failure, which reaches us as a letter.
        let _ = self.outgoing[to].send(Letter { from: self.rank, to, kind, bytes });
        if let Some(bell) = &self.bell {
            bell.carrier.unpark();
        }
    }

    /// Sends to every other rank below `count`.
    pub(crate) fn send_to_others(&self, count: usize, kind: Kind, body: Vec<u8>) {
        let bytes = self.seal(body);
        for to in (0..count).filter(|&to| to != self.rank) {
            self.send_sealed(to, kind, bytes.clone());
        }
    }

    /// The next letter of one of these kinds, if one has arrived.
    pub(crate) fn poll(&mut self, kinds: &[Kind]) -> Result<Option<Letter>, Error> {
        while let Ok(letter) = self.incoming.try_recv() {
            self.keep(letter)?;
        }
        let found = self.early.iter().position(|letter| kinds.contains(&letter.kind));
        Ok(found.and_then(|at| self.early.remove(at)))
    }

    /// Waits for the next letter of one of these kinds. Any island's failure ends the wait.
    pub(crate) fn wait(&mut self, kinds: &[Kind]) -> Result<Letter, Error> {
        loop {
            if let Some(letter) = self.poll(kinds)? {
                return Ok(letter);
            }
            if let Some(bell) = &self.bell {
                bell.waiting.store(true, Relaxed);
                bell.carrier.unpark();
            }
            let since = Instant::now();
            let letter = self.incoming.recv();
            self.waited += since.elapsed();
            if let Some(bell) = &self.bell {
                bell.waiting.store(false, Relaxed);
            }
            let lost = |_| Error::Message("the connection to the other ranks is lost".into());
            self.keep(letter.map_err(lost)?)?;
        }
    }

    fn keep(&mut self, letter: Letter) -> Result<(), Error> {
        match letter.kind {
            Kind::Failure => Err(Error::Island {
                island: letter.from,
                cause: String::from_utf8_lossy(letter.body()).into_owned(),
            }),
            Kind::Dismissal => Err(Error::Dismissed),
            _ => {
                self.early.push_back(letter);
                Ok(())
            }
        }
    }

    /// Tells the others that this island has failed, unless they are the ones who told us.
    pub(crate) fn announce(&self, error: &Error) {
        let cause = match error {
            Error::Dismissed => return,
            Error::Island { island, .. } if *island != self.rank => return,
            Error::Island { cause, .. } => cause.clone(),
            other => other.to_string(),
        };
        self.send_to_others(self.size(), Kind::Failure, cause.into_bytes());
    }
}

/// Runs an island's work so that its error or panic ends the other islands too.
pub(crate) fn guarded<T>(
    link: &mut Link,
    work: impl FnOnce(&mut Link) -> Result<T, Error>,
) -> Result<T, Error> {
    catch_panic(link.rank(), || work(link)).inspect_err(|error| link.announce(error))
}

/// Turns a panic on `island` into an error, so that the other islands hear of it.
pub(crate) fn catch_panic<T>(
    island: usize,
    work: impl FnOnce() -> Result<T, Error>,
) -> Result<T, Error> {
    // What the panic left half done is dropped, never used again.
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = (panic.downcast_ref::<String>().map(String::as_str))
            .or_else(|| panic.downcast_ref::<&str>().copied())
            .unwrap_or("no message");
        Err(Error::Island {
            island,
            cause: format!("it panicked ({text}); this is a bug in pcacd"),
        })
    })
}
