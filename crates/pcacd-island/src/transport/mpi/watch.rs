//! Notices a rank that has been stopped or cut off.
//!
//! Rank 0 and each other rank exchange heartbeats. They come from the pump and not from an island, so a
//! rank that is only busy still sends them.

use std::time::{Duration, Instant};

use mpi::environment::Universe;
use mpi::request::{Request, StaticScope};
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, Destination, Source};
use pcacd_core::{Message, message, phrase};

use crate::Watchdog;

/// The tag of a heartbeat, which has no content.
pub(super) const BEAT: i32 = 9;

const INTERVAL: Duration = Duration::from_millis(500);

/// The other ranks wait longer for rank 0 than it does for them, so that it has time to save. Rank 1 waits
/// this much longer and the rest twice this much, so that only one reports the loss.
const EXTRA_PATIENCE: Duration = Duration::from_secs(10);

fn limit(rank: i32, patience: Duration) -> Duration {
    patience.saturating_add(EXTRA_PATIENCE * rank.min(2) as u32)
}

/// Ends MPI, which waits for every rank.
pub(super) fn finalize(universe: Universe, patience: Duration) {
    let limit = limit(universe.world().rank(), patience.saturating_add(EXTRA_PATIENCE));
    let error = message!(
        mpi_never_ended,
        "the work is done, but MPI has not ended after {seconds} s, so a rank is stopped or cut off; \
         check the hosts",
        seconds = limit.as_secs()
    );
    // If the watchdog's thread cannot start, MPI is finalized without a time limit.
    let _watchdog = Watchdog::start(None, limit, error);
    drop(universe);
}

#[derive(Default)]
struct Peer {
    silence: Duration,
    /// The silence at the last warning.
    warned: Duration,
    /// The heartbeat in flight. No other is sent until the peer has received it.
    beat: Option<Request<'static, [u8]>>,
}

pub(super) struct Watch<'a> {
    world: &'a SimpleCommunicator,
    /// By rank: all on rank 0, and only rank 0 on the others.
    peers: Vec<Peer>,
    last_round: Instant,
    pub(super) is_beating: bool,
}

impl<'a> Watch<'a> {
    pub(super) fn new(world: &'a SimpleCommunicator) -> Self {
        let watched = if world.rank() == 0 { world.size() } else { 1 };
        let peers = (0..watched).map(|_| Peer::default()).collect();
        Self { world, peers, last_round: Instant::now(), is_beating: true }
    }

    pub(super) fn hear(&mut self, rank: usize) {
        if let Some(peer) = self.peers.get_mut(rank) {
            (peer.silence, peer.warned) = (Duration::ZERO, Duration::ZERO);
        }
    }

    /// Whether a heartbeat is still on its way.
    pub(super) fn is_sending(&mut self) -> bool {
        self.peers
            .iter_mut()
            .for_each(|peer| peer.beat = peer.beat.take().and_then(|beat| beat.test().err()));
        self.peers.iter().any(|peer| peer.beat.is_some())
    }

    /// Sends and receives heartbeats; call it often. Names a rank to give up, once one has been silent for
    /// longer than `patience`.
    pub(super) fn tend(&mut self, patience: Duration) -> Option<Message> {
        if self.last_round.elapsed() < INTERVAL {
            return None;
        }
        self.last_round = Instant::now();
        // Heartbeats are received here too, since the pump may be stuck in a silent rank's letter.
        let anyone = self.world.any_process();
        while let Some((beat, status)) = anyone.immediate_matched_probe_with_tag(BEAT) {
            beat.matched_receive_into::<[u8]>(&mut []);
            self.hear(status.source_rank() as usize);
        }
        self.is_sending();
        let own = self.world.rank();
        let limit = limit(own, patience);
        let mut lost = None;
        for (rank, peer) in (0..).zip(&mut self.peers).filter(|(rank, _)| *rank != own) {
            if self.is_beating && peer.beat.is_none() {
                let to = self.world.process_at_rank(rank);
                peer.beat =
                    Some(to.immediate_synchronous_send_with_tag(StaticScope, &[][..], BEAT));
            }
            let silence = peer.silence;
            // Silence is counted in rounds, not by the clock, so that suspending the whole job loses no rank.
            peer.silence += INTERVAL;
            let told = || {
                phrase!(
                    "rank {rank} has been silent for {seconds} s",
                    rank,
                    seconds = silence.as_secs()
                )
            };
            if silence >= limit {
                lost.get_or_insert_with(told);
            } else if own <= 1 && silence >= (2 * peer.warned).max(patience / 8).max(3 * INTERVAL) {
                peer.warned = silence;
                tracing::warn!(
                    "{}; the job ends at {} s (--rank-timeout)",
                    told(),
                    limit.as_secs()
                );
            }
        }
        lost.map(|told| {
            message!(
                silent_rank,
                "{told}, so it is stopped or cut off; check its host, or wait longer with \
                 [--rank-timeout]",
                told
            )
        })
    }
}
