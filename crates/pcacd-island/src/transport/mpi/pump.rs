//! Carries letters between a rank's channels and MPI.
//!
//! Every call is non-blocking: blocking ones spin, which starves ranks that share a core, and two
//! facing blocking sends deadlock. The pump keeps receiving whatever else it waits for.

use std::cell::OnceCell;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{Receiver, Sender, TryRecvError};
use std::time::{Duration, Instant};
use std::{mem, thread};

use mpi::request::{self, Request, Scope};
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives, Destination, Equivalence, Source};

use crate::transport::link::{Bell, Kind, Letter};

/// The most letters whose buffers are held at a time.
const EPOCH: usize = 64;

const SHORTEST_PAUSE: Duration = Duration::from_micros(20);
const LONGEST_PAUSE: Duration = Duration::from_millis(2);

/// MPI counts are 32-bit, so long letters travel in pieces.
const PIECE: usize = 1 << 20;

/// The tag of each piece but a letter's last, whose tag is the letter's kind.
const MORE: i32 = 0;

const KINDS: [Kind; 8] = [
    Kind::Failure,
    Kind::Dismissal,
    Kind::Job,
    Kind::Round,
    Kind::End,
    Kind::Report,
    Kind::Start,
    Kind::State,
];

pub(super) struct Pump<'a> {
    world: &'a SimpleCommunicator,
    outgoing: Receiver<Letter>,
    incoming: Sender<Letter>,
    bell: &'a Bell,
    /// The pieces so far of each rank's current letter.
    partial: Vec<Vec<u8>>,
    last_activity: Instant,
}

impl<'a> Pump<'a> {
    pub(super) fn new(
        world: &'a SimpleCommunicator,
        outgoing: Receiver<Letter>,
        incoming: Sender<Letter>,
        bell: &'a Bell,
    ) -> Self {
        let partial = vec![Vec::new(); world.size() as usize];
        Self { world, outgoing, incoming, bell, partial, last_activity: Instant::now() }
    }

    /// Returns when every rank's island is done and every letter has been received.
    pub(super) fn run(mut self) {
        loop {
            match self.outgoing.try_recv() {
                Ok(letter) => self.send_epoch(letter),
                Err(TryRecvError::Empty) => self.receive_and_rest(),
                Err(TryRecvError::Disconnected) => break,
            }
        }
        self.bell.waiting.store(true, Relaxed);
        // Sends are synchronous, so once all ranks are past this barrier nothing is in flight.
        let mut barrier = vec![self.world.immediate_barrier()];
        while self.any_pending(&mut barrier) {
            self.receive_and_rest();
        }
    }

    /// Sends `first` and the letters that follow it, until none is in flight. A request borrows its
    /// buffer for the whole scope, so buffers can be freed only then.
    fn send_epoch(&mut self, first: Letter) {
        let held: [OnceCell<Letter>; EPOCH] = [const { OnceCell::new() }; EPOCH];
        request::scope(|scope| {
            let (mut first, mut free) = (Some(first), held.iter());
            let mut requests = Vec::new();
            loop {
                while free.len() > 0
                    && let Some(letter) = first.take().or_else(|| self.outgoing.try_recv().ok())
                    && let Some(cell) = free.next()
                {
                    let letter = cell.get_or_init(|| letter);
                    let to = self.world.process_at_rank(letter.to as i32);
                    let (full, last) = letter.bytes.split_at(letter.bytes.len() / PIECE * PIECE);
                    let pieces = full.chunks(PIECE).map(|piece| (piece, MORE));
                    for (piece, tag) in pieces.chain([(last, letter.kind as i32)]) {
                        requests.push(to.immediate_synchronous_send_with_tag(scope, piece, tag));
                    }
                    self.last_activity = Instant::now();
                }
                if !self.any_pending(&mut requests) {
                    return;
                }
                self.receive_and_rest();
            }
        });
    }

    /// Drops the requests that are complete.
    fn any_pending<'b, D: ?Sized, S: Scope<'b>>(
        &mut self,
        requests: &mut Vec<Request<'b, D, S>>,
    ) -> bool {
        let before = requests.len();
        *requests = requests.drain(..).filter_map(|request| request.test().err()).collect();
        if requests.len() < before {
            self.last_activity = Instant::now();
        }
        !requests.is_empty()
    }

    /// Every wake-up takes the core from the island, so the pump is eager only while that waits.
    fn receive_and_rest(&mut self) {
        self.receive();
        let waiting = self.bell.waiting.load(Relaxed);
        thread::park_timeout(if waiting { backoff(self.last_activity) } else { LONGEST_PAUSE });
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
                    thread::sleep(backoff(since));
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
            None => (Kind::Failure, [&b"it runs another version of pcacd"[..], &[0; 8]].concat()),
        };
        let to = self.world.rank() as usize;
        // An island that is done has no use for late letters.
        let _ = self.incoming.send(Letter { from, to, kind, bytes: Arc::new(bytes) });
    }
}

/// Short just after traffic, when more is likely, and longer in quiet.
fn backoff(last_activity: Instant) -> Duration {
    (last_activity.elapsed() / 4).clamp(SHORTEST_PAUSE, LONGEST_PAUSE)
}
