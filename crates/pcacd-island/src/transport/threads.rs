//! Islands as threads of this process.

use std::sync::mpsc::channel;
use std::thread;

use super::clock::PathClock;
use super::link::{Link, guarded};
use crate::Error;

/// Runs `lead` here, on `clock`, and `follow` on a thread for each of the other islands.
pub(crate) fn run<T>(
    count: usize,
    clock: PathClock,
    lead: impl FnOnce(&mut Link) -> Result<T, Error>,
    follow: &(impl Fn(&mut Link) -> Result<(), Error> + Sync),
) -> Result<T, Error> {
    let mut links = mesh(count);
    let others = links.split_off(1);
    links[0].clock = clock;
    thread::scope(|scope| {
        guarded(&mut links[0], |link| {
            for mut other in others {
                let thread = thread::Builder::new().name(format!("island {}", other.rank()));
                let start = clock.now();
                let work = move || {
                    other.clock = PathClock::starting_at(start);
                    guarded(&mut other, follow)
                };
                // Island 0 hears of any failure by letter, so the threads' results add nothing.
                thread.spawn_scoped(scope, work).map_err(|cause| {
                    Error::Launch(format!("a thread could not start: {cause}; use fewer islands"))
                })?;
            }
            lead(link)
        })
    })
}

pub(crate) fn mesh(count: usize) -> Vec<Link> {
    let (senders, receivers): (Vec<_>, Vec<_>) = (0..count).map(|_| channel()).unzip();
    let link = |(rank, incoming)| Link::new(rank, senders.clone(), incoming, None);
    receivers.into_iter().enumerate().map(link).collect()
}
