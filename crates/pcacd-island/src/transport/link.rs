//! An island's end of the queues between islands, whatever carries them.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::Sender;
use std::time::{Duration, Instant};

use pcacd_core::{Message, message};

use super::clock::PathClock;
use super::letter::{Kind, Letter, Parcel};
use super::post::{Inbox, Post};
use super::wire;
use crate::Error;

/// Sending never blocks, and the letters of one sender arrive in order.
///
/// Islands are numbered rank by rank. Without MPI, all are threads of one rank.
#[derive(Debug)]
pub(crate) struct Link {
    pub(crate) rank: usize,
    pub(crate) ranks: usize,
    /// The number of islands on each rank. Change it only on a rank's first link.
    pub(crate) threads: usize,
    thread: usize,
    pub(crate) post: Arc<Post>,
    inbox: Arc<Inbox>,
    /// The queue to the MPI pump, which ends when the last of these senders is dropped.
    outgoing: Option<Sender<Parcel>>,
    /// Whether this island has been told that a rank is silent.
    pub(crate) is_cut_off: bool,
    pub(crate) clock: PathClock,
    /// The wall time spent in [`wait`](Self::wait).
    pub(crate) waited: Duration,
}

impl Link {
    /// The link of a rank's first island.
    pub(crate) fn new(
        rank: usize,
        ranks: usize,
        post: Arc<Post>,
        outgoing: Option<Sender<Parcel>>,
    ) -> Self {
        Self {
            rank,
            ranks,
            threads: 1,
            thread: 0,
            inbox: post.inbox(0),
            post,
            outgoing,
            is_cut_off: false,
            clock: PathClock::default(),
            waited: Duration::ZERO,
        }
    }

    /// The link of the first of `threads` islands in a process without MPI.
    pub(crate) fn alone(threads: usize) -> Self {
        Self { threads, ..Self::new(0, 1, Arc::default(), None) }
    }

    /// The link of another thread of this rank.
    pub(crate) fn sibling(&self, thread: usize) -> Self {
        let first = Self::new(self.rank, self.ranks, self.post.clone(), self.outgoing.clone());
        Self { threads: self.threads, thread, inbox: self.post.inbox(thread), ..first }
    }

    pub(crate) fn island(&self) -> usize {
        self.rank * self.threads + self.thread
    }

    /// The bytes of a letter: the body, stamped with the time on the critical path.
    pub(crate) fn seal(&self, mut body: Vec<u8>) -> Arc<Vec<u8>> {
        body.extend((self.clock.now().as_nanos() as u64).to_le_bytes());
        Arc::new(body)
    }

    pub(crate) fn send(&self, to: usize, kind: Kind, body: Vec<u8>) {
        self.send_sealed(to, kind, self.seal(body));
    }

    pub(crate) fn send_sealed(&self, to: usize, kind: Kind, bytes: Arc<Vec<u8>>) {
        let (rank, thread) = (to / self.threads, to % self.threads);
        let letter = Letter { from: self.island(), kind, bytes };
        match self.outgoing.as_ref().filter(|_| rank != self.rank) {
            None => self.post.deliver(thread, letter),
            Some(outgoing) => {
                // This cannot fail, since the pump outlives every link.
                let _ = outgoing.send(Parcel { rank, thread, letter });
                self.post.wake_pump();
            }
        }
    }

    /// Sends to every other island below `count`.
    pub(crate) fn send_to_others(&self, count: usize, kind: Kind, body: Vec<u8>) {
        let bytes = self.seal(body);
        for to in (0..count).filter(|&to| to != self.island()) {
            self.send_sealed(to, kind, bytes.clone());
        }
    }

    /// Sends a failure or a dismissal to every rank, where all its islands see it.
    pub(crate) fn raise(&self, kind: Kind, body: Vec<u8>) {
        let bytes = self.seal(body);
        (0..self.ranks).for_each(|rank| self.send_sealed(rank * self.threads, kind, bytes.clone()));
    }

    /// The next letter of one of these kinds, if one has arrived.
    pub(crate) fn poll(&mut self, kinds: &[Kind]) -> Result<Option<Letter>, Error> {
        let found = self.inbox.wait_for(|letters| Some(self.look(letters, kinds)));
        self.is_cut_off |= matches!(found, Some(Err(Error::Silent(_))));
        found.transpose()
    }

    /// Waits for the next letter of one of these kinds. Any island's failure ends the wait.
    pub(crate) fn wait(&mut self, kinds: &[Kind]) -> Result<Letter, Error> {
        if let Some(letter) = self.poll(kinds)? {
            return Ok(letter);
        }
        let since = Instant::now();
        let found =
            self.post.while_idle(|| self.inbox.wait_for(|letters| self.look(letters, kinds)));
        self.waited += since.elapsed();
        self.is_cut_off |= matches!(found, Err(Error::Silent(_)));
        found
    }

    /// Takes the first letter of one of these kinds, unless there is an error to report. A silent rank is
    /// reported only once, so that the islands of this rank can still gather their results.
    fn look(
        &self,
        letters: &mut VecDeque<Letter>,
        kinds: &[Kind],
    ) -> Option<Result<Letter, Error>> {
        if let Some(alarm) = self.post.alarm.get() {
            return Some(Err(match alarm.kind {
                Kind::Dismissal => Error::Dismissed,
                _ => Error::on_island(alarm.from, cause_in(alarm.body())),
            }));
        } else if let Some(silence) = self.silence().filter(|_| !self.is_cut_off) {
            return Some(Err(silence));
        }
        letters.remove(letters.iter().position(|letter| kinds.contains(&letter.kind))?).map(Ok)
    }

    /// Says which rank has been given up, if one has.
    pub(crate) fn silence(&self) -> Option<Error> {
        self.post.silence.get().map(|message| Error::Silent(message.to_string()))
    }

    /// Tells the others that this island has failed, unless they are the ones who told us.
    pub(crate) fn announce(&self, error: &Error) {
        let cause = match error {
            Error::Dismissed | Error::Silent(_) => return,
            Error::Island { island, .. } if *island != self.island() => return,
            Error::Island { message, .. } => wire::encode(message).ok(),
            // The others may run another version, which can read only text.
            Error::Message(_) => None,
            other => wire::encode(&other.message()).ok(),
        };
        self.raise(Kind::Failure, cause.unwrap_or_else(|| error.to_string().into_bytes()));
    }
}

/// What another island has [announced](Link::announce).
fn cause_in(body: &[u8]) -> Message {
    wire::decode(body)
        .unwrap_or_else(|_| Error::Message(String::from_utf8_lossy(body).into()).message())
}

/// Runs an island's work so that its error or panic ends the other islands too.
pub(crate) fn guarded<T>(
    link: &mut Link,
    work: impl FnOnce(&mut Link) -> Result<T, Error>,
) -> Result<T, Error> {
    catch_panic(link.island(), || work(link)).inspect_err(|error| link.announce(error))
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
        Err(Error::on_island(
            island,
            message!(panic, "it panicked ({text}); this is a bug in pcacd", text),
        ))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What island 0 hears when island 1 announces `error`.
    fn heard(error: &Error) -> Message {
        let mut first = Link::alone(2);
        first.sibling(1).announce(error);
        first.wait(&[]).map(drop).unwrap_err().message()
    }

    #[test]
    fn a_failure_arrives_with_its_options_and_facts() {
        let cause = message!(test, "{nodes} nodes need [--population 1]", nodes = 7);
        let heard = heard(&Error::on_island(1, cause.clone()));
        assert_eq!((heard.kind(), heard.fact("island")), ("island_failed", Some("1")));
        assert!(heard.parts().ends_with(cause.parts()));
    }

    #[test]
    fn a_failure_to_understand_arrives_as_text() {
        assert_eq!(heard(&Error::Message("garbled".into())).fact("cause"), Some("garbled"));
    }
}
