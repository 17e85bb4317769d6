//! Carries letters between a rank's channels and MPI.
//!
//! Every call is non-blocking: blocking ones spin, which starves ranks that share a core, and two
//! facing blocking sends deadlock. The pump keeps receiving whatever else it waits for.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};
use std::{iter, mem, thread};

use mpi::request::{self, Request, Scope};
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives, Destination, Equivalence, Source};

use crate::link::{Kind, Letter};

/// MPI counts are 32-bit, so long letters travel in pieces.
const PIECE: usize = 1 << 20;

/// The tag of each piece but a letter's last, whose tag is the letter's kind.
const MORE: i32 = 0;

const KINDS: [Kind; 6] =
    [Kind::Failure, Kind::Dismissal, Kind::Job, Kind::Round, Kind::End, Kind::Report];

pub(super) struct Pump<'a> {
    world: &'a SimpleCommunicator,
    outgoing: Receiver<Letter>,
    incoming: Sender<Letter>,
    /// The pieces so far of each rank's current letter.
    partial: Vec<Vec<u8>>,
    last_activity: Instant,
}

impl<'a> Pump<'a> {
    pub(super) fn new(
        world: &'a SimpleCommunicator,
        outgoing: Receiver<Letter>,
        incoming: Sender<Letter>,
    ) -> Self {
        let partial = vec![Vec::new(); world.size() as usize];
        Self { world, outgoing, incoming, partial, last_activity: Instant::now() }
    }

    /// Returns when every rank's island is done and every letter has been received.
    pub(super) fn run(mut self) {
        loop {
            match self.outgoing.recv_timeout(pause(self.last_activity)) {
                Ok(first) => {
                    let batch: Vec<_> = iter::once(first).chain(self.outgoing.try_iter()).collect();
                    self.send(&batch);
                }
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => break,
            }
            self.receive();
        }
        // Sends are synchronous, so once all ranks are past this barrier nothing is in flight.
        self.complete(vec![self.world.immediate_barrier()]);
    }

    fn send(&mut self, batch: &[Letter]) {
        request::scope(|scope| {
            let mut requests = Vec::new();
            for letter in batch {
                let to = self.world.process_at_rank(letter.to as i32);
                let (full, last) = letter.bytes.split_at(letter.bytes.len() / PIECE * PIECE);
                let pieces = full.chunks(PIECE).map(|piece| (piece, MORE));
                for (piece, tag) in pieces.chain([(last, letter.kind as i32)]) {
                    requests.push(to.immediate_synchronous_send_with_tag(scope, piece, tag));
                }
            }
            self.complete(requests);
        });
    }

    fn complete<'b, D: ?Sized, S: Scope<'b>>(&mut self, mut requests: Vec<Request<'b, D, S>>) {
        self.last_activity = Instant::now();
        loop {
            let before = requests.len();
            requests = requests.into_iter().filter_map(|request| request.test().err()).collect();
            if requests.len() < before {
                self.last_activity = Instant::now();
            }
            if requests.is_empty() {
                return;
            }
            self.receive();
            thread::sleep(pause(self.last_activity));
        }
    }

    fn receive(&mut self) {
        let anyone = self.world.any_process();
        // The first probe often misses a waiting message.
        let probe =
            || anyone.immediate_matched_probe().or_else(|| anyone.immediate_matched_probe());
        while let Some((message, status)) = probe() {
            let from = status.source_rank() as usize;
            let bytes = &mut self.partial[from];
            let start = bytes.len();
            bytes.resize(start + status.count(u8::equivalent_datatype()) as usize, 0);
            request::scope(|scope| {
                let since = Instant::now();
                let mut request =
                    message.immediate_matched_receive_into(scope, &mut bytes[start..]);
                while let Err(unfinished) = request.test() {
                    request = unfinished;
                    thread::sleep(pause(since));
                }
            });
            self.last_activity = Instant::now();
            if status.tag() != MORE {
                self.deliver(from, status.tag());
            }
        }
    }

    fn deliver(&mut self, from: usize, tag: i32) {
        let bytes = mem::take(&mut self.partial[from]);
        let (kind, bytes) = match KINDS.into_iter().find(|&kind| kind as i32 == tag) {
            Some(kind) => (kind, bytes),
            None => (Kind::Failure, b"it runs another version of pcacd".to_vec()),
        };
        let to = self.world.rank() as usize;
        // An island that is done has no use for late letters.
        let _ = self.incoming.send(Letter { from, to, kind, bytes: Arc::new(bytes) });
    }
}

/// Short just after traffic, when more is likely, and longer in quiet, to leave the core alone.
fn pause(last_activity: Instant) -> Duration {
    (last_activity.elapsed() / 4).clamp(Duration::from_micros(20), Duration::from_millis(2))
}
