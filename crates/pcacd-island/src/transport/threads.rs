//! The islands of one rank, as threads.

use std::thread;

use super::clock::PathClock;
use super::link::{Link, guarded};
use crate::{Error, Team};

/// Runs `first` here, and `follow` on a thread for each further island of this rank that is among the
/// first `working` of all.
pub(crate) fn run<T>(
    link: &mut Link,
    working: usize,
    first: impl FnOnce(&mut Link) -> Result<T, Error>,
    follow: &(impl Fn(&mut Link) -> Result<(), Error> + Sync),
) -> Result<T, Error> {
    let Some(team) = Team::current() else {
        return Team::run(link.threads, link.threads, || run(link, working, first, follow));
    };
    thread::scope(|scope| {
        guarded(link, |link| {
            for place in 1..link.threads.min(working - link.island()) {
                let (mut other, start) = (link.sibling(place), link.clock.now());
                let thread = thread::Builder::new().name(format!("island {}", other.island()));
                let work = team.clone().hire(move || {
                    other.clock = PathClock::starting_at(start);
                    guarded(&mut other, follow)
                });
                // Island 0 hears of any failure by letter, so the threads' results add nothing.
                thread.spawn_scoped(scope, work).map_err(|cause| {
                    Error::Launch(format!("a thread could not start: {cause}; use fewer islands"))
                })?;
            }
            first(link)
        })
    })
}
