//! Carries letters between a rank's islands and MPI.
//!
//! Every call is non-blocking: blocking ones spin, which starves ranks that share a core, and two
//! facing blocking sends deadlock. The pump keeps receiving whatever else it waits for. Only this thread
//! calls MPI, and it probes for any tag, so MPI keeps each sender's pieces in order.

use std::cell::OnceCell;
use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{Receiver, TryRecvError};
use std::time::{Duration, Instant};
use std::{mem, thread};

use mpi::request::{self, Request, Scope};
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives, Destination, Equivalence, Source};

use super::watch::{BEAT, Watch};
use crate::transport::letter::{Kind, Letter, Parcel};
use crate::transport::post::Post;

/// The most letters that `send_epoch` takes on beyond its first queue, before it waits for all to arrive.
const EPOCH: usize = 64;

const SHORTEST_PAUSE: Duration = Duration::from_micros(20);
const LONGEST_PAUSE: Duration = Duration::from_millis(2);

/// The pause before an abort, in which the launcher can pass on the last messages.
const PAUSE_BEFORE_ABORT: Duration = Duration::from_millis(200);

/// MPI counts are 32-bit, so long letters travel in pieces.
const PIECE: usize = 1 << 20;

/// The most bytes in flight to one rank. Even a tiny piece counts as `LEAST_WEIGHT`, since MPI may hold a
/// buffer or pinned memory for each.
const WINDOW: usize = 8 * PIECE;
const LEAST_WEIGHT: usize = WINDOW / 1024;

/// The tag of each piece but a letter's last, whose tag is the letter's kind.
const MORE: i32 = 0;

/// Added to the last piece's tag if the letter ends with its sender and the receiving thread. Letters between
/// ranks of one island each have no such address, so that different versions can still refuse each other.
const ADDRESSED: i32 = 16;

const KINDS: [Kind; 9] = [
    Kind::Failure,
    Kind::Dismissal,
    Kind::Job,
    Kind::Round,
    Kind::End,
    Kind::Report,
    Kind::Start,
    Kind::State,
    Kind::Scouts,
];

// A letter with a heartbeat's tag would be swallowed, and its receiver would wait for ever.
const _: () = {
    let mut place = 0;
    while place < KINDS.len() {
        let tag = KINDS[place] as i32;
        assert!(tag != MORE && tag != BEAT && tag < ADDRESSED);
        place += 1;
    }
};

/// A parcel as MPI carries it.
struct Packed {
    letter: Letter,
    /// A copy of the last piece, with the address.
    addressed: Option<Vec<u8>>,
}

impl Packed {
    fn new(Parcel { thread, letter, .. }: Parcel, sender: usize) -> Self {
        let last = &letter.bytes[letter.bytes.len() / PIECE * PIECE..];
        let address = [letter.from, thread].map(|number| (number as u32).to_le_bytes());
        let addressed =
            (thread > 0 || letter.from != sender).then(|| [last, address.as_flattened()].concat());
        Self { letter, addressed }
    }

    fn pieces(&self) -> impl Iterator<Item = (&[u8], i32)> {
        let (full, tag) = (self.letter.bytes.chunks_exact(PIECE), self.letter.kind as i32);
        let last = self
            .addressed
            .as_deref()
            .map_or((full.remainder(), tag), |last| (last, tag + ADDRESSED));
        full.map(|piece| (piece, MORE)).chain([last])
    }
}

/// The pieces for one rank: those that wait, and those in flight with their weights.
struct Lane<'b, S: Scope<'b>> {
    waiting: VecDeque<(&'b [u8], i32)>,
    flying: Vec<(usize, Request<'b, [u8], S>)>,
}

pub(super) struct Pump<'a> {
    world: &'a SimpleCommunicator,
    outgoing: Receiver<Parcel>,
    /// Taken from `outgoing`.
    queue: VecDeque<Parcel>,
    /// This rank's islands have ended.
    is_done: bool,
    post: &'a Post,
    watch: Watch<'a>,
    /// The pieces so far of each rank's current letter.
    partial: Vec<Vec<u8>>,
    last_activity: Instant,
}

impl<'a> Pump<'a> {
    pub(super) fn new(
        world: &'a SimpleCommunicator,
        outgoing: Receiver<Parcel>,
        post: &'a Post,
    ) -> Self {
        Self {
            world,
            outgoing,
            queue: VecDeque::new(),
            is_done: false,
            post,
            watch: Watch::new(world),
            partial: vec![Vec::new(); world.size() as usize],
            last_activity: Instant::now(),
        }
    }

    /// Returns when every rank's islands are done and every letter has been received.
    pub(super) fn run(mut self) {
        while !(self.is_done && self.queue.is_empty()) {
            if self.queue.is_empty() { self.receive_and_rest() } else { self.send_epoch() }
        }
        // Sends are synchronous, so no letter is in flight after the first barrier, and no heartbeat
        // after the second.
        self.barrier();
        self.watch.is_beating = false;
        while self.watch.is_sending() {
            self.receive_and_rest();
        }
        self.barrier();
    }

    fn barrier(&mut self) {
        let mut request = self.world.immediate_barrier();
        while let Err(unfinished) = request.test() {
            request = unfinished;
            self.receive_and_rest();
        }
        self.last_activity = Instant::now();
    }

    /// Sends the queue and the letters that follow it, until none is in flight. A request borrows its
    /// buffer for the whole scope, so buffers can be freed only then.
    fn send_epoch(&mut self) {
        let held = Vec::from_iter((0..self.queue.len() + EPOCH).map(|_| OnceCell::new()));
        let world = self.world;
        request::scope(|scope| {
            let (mut free, mut lanes) = (held.iter(), BTreeMap::new());
            loop {
                let count = free.len().min(self.queue.len());
                for (parcel, cell) in self.queue.drain(..count).zip(free.by_ref().take(count)) {
                    let empty = || Lane { waiting: VecDeque::new(), flying: Vec::new() };
                    let lane = lanes.entry(parcel.rank as i32).or_insert_with(empty);
                    lane.waiting.extend(
                        cell.get_or_init(|| Packed::new(parcel, world.rank() as usize)).pieces(),
                    );
                }
                lanes.retain(|&rank, Lane { waiting, flying }| {
                    let before = (waiting.len(), flying.len());
                    *flying = flying
                        .drain(..)
                        .filter_map(|(weight, request)| Some((weight, request.test().err()?)))
                        .collect();
                    let mut load: usize = flying.iter().map(|piece| piece.0).sum();
                    while load < WINDOW
                        && let Some((piece, tag)) = waiting.pop_front()
                    {
                        let (to, weight) =
                            (world.process_at_rank(rank), piece.len().max(LEAST_WEIGHT));
                        flying.push((
                            weight,
                            to.immediate_synchronous_send_with_tag(scope, piece, tag),
                        ));
                        load += weight;
                    }
                    if before != (waiting.len(), flying.len()) {
                        self.last_activity = Instant::now();
                    }
                    !flying.is_empty()
                });
                if lanes.is_empty() {
                    return;
                }
                self.receive_and_rest();
            }
        });
    }

    /// Every wake-up takes a core from an island, so the pump is eager only while one waits.
    fn receive_and_rest(&mut self) {
        self.receive();
        let is_eager = self.is_done || self.post.idle.load(Relaxed) > 0;
        thread::park_timeout(if is_eager { backoff(self.last_activity) } else { LONGEST_PAUSE });
        self.attend();
    }

    /// Takes the islands' letters, and watches the other ranks.
    fn attend(&mut self) {
        loop {
            match self.outgoing.try_recv() {
                Ok(parcel) => self.queue.push_back(parcel),
                Err(end) => break self.is_done = end == TryRecvError::Disconnected,
            }
        }
        let is_first = self.world.rank() == 0;
        if let Some(silence) = self.watch.tend(self.post.patience())
            && self.post.silence.set(silence.clone()).is_ok()
        {
            match is_first && !self.is_done {
                true => tracing::warn!("giving up on a silent rank, and saving what is left"),
                false => tracing::error!("{silence}"),
            }
            self.post.wake_all();
        }
        // Finalizing would wait for the silent rank.
        if self.post.silence.get().is_some() && (self.is_done || !is_first) {
            thread::sleep(PAUSE_BEFORE_ABORT);
            self.world.abort(1);
        }
    }

    fn receive(&mut self) {
        let anyone = self.world.any_process();
        // The first probe often misses a waiting message.
        let probe =
            || anyone.immediate_matched_probe().or_else(|| anyone.immediate_matched_probe());
        while let Some((message, status)) = probe() {
            let from = status.source_rank() as usize;
            let mut bytes = mem::take(&mut self.partial[from]);
            let start = bytes.len();
            bytes.resize(start + status.count(u8::equivalent_datatype()) as usize, 0);
            request::scope(|scope| {
                let since = Instant::now();
                let mut request =
                    message.immediate_matched_receive_into(scope, &mut bytes[start..]);
                while let Err(unfinished) = request.test() {
                    request = unfinished;
                    thread::sleep(backoff(since));
                    self.attend();
                }
            });
            self.watch.hear(from);
            match status.tag() {
                MORE | BEAT => self.partial[from] = bytes,
                tag => self.deliver(from, tag, bytes),
            }
            if status.tag() != BEAT {
                self.last_activity = Instant::now();
            }
            // A flood of letters must not hold up the heartbeats.
            self.attend();
        }
    }

    fn deliver(&mut self, rank: usize, tag: i32, mut bytes: Vec<u8>) {
        let mut number = || {
            let number = bytes.last_chunk().map_or(0, |&last| u32::from_le_bytes(last));
            bytes.truncate(bytes.len().saturating_sub(4));
            number as usize
        };
        let (thread, from) = if tag & ADDRESSED > 0 { (number(), number()) } else { (0, rank) };
        let (kind, bytes) = match KINDS.into_iter().find(|&kind| kind as i32 == tag & !ADDRESSED) {
            Some(kind) => (kind, bytes),
            None => (Kind::Failure, [&b"it runs another version of pcacd"[..], &[0; 8]].concat()),
        };
        self.post.deliver(thread, Letter { from, kind, bytes: Arc::new(bytes) });
    }
}

/// Short just after traffic, when more is likely, and longer in quiet.
fn backoff(last_activity: Instant) -> Duration {
    (last_activity.elapsed() / 4).clamp(SHORTEST_PAUSE, LONGEST_PAUSE)
}
