//! A set of islands, as threads or as MPI ranks.

use std::sync::Arc;
use std::time::{Duration, Instant};

use pcacd_core::{Algorithm, Message};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::deal::deal;
use crate::driver::Run;
use crate::ownership::Ownership;
use crate::transport::clock::PathClock;
use crate::transport::letter::Kind;
use crate::transport::link::Link;
use crate::transport::threads;
use crate::transport::wire;
use crate::{Error, Interrupt, Outcome, Plan, Supervisor};

/// The islands that a search runs on.
///
/// Make threads with [`Islands::threads`]; [`launch`](crate::launch) gives the MPI ranks. There,
/// rank 0 calls [`share`](Self::share) and [`solve`](Self::solve), and the other ranks call
/// [`receive`](Self::receive) and [`assist`](Self::assist).
#[derive(Debug)]
pub struct Islands {
    count: usize,
    /// This rank's link under MPI.
    pub(crate) link: Option<Link>,
    /// Started by `share`, so that preparing the algorithm is on the critical path.
    clock: Option<PathClock>,
    /// Goes on from the last search.
    path: PathClock,
    interrupt: Interrupt,
}

impl Islands {
    /// So many threads of this process.
    pub fn threads(count: usize) -> Self {
        Self {
            count,
            link: None,
            clock: None,
            path: PathClock::default(),
            interrupt: Interrupt::default(),
        }
    }

    #[cfg(feature = "mpi")]
    pub(crate) fn ranks(link: Link) -> Self {
        let count = link.ranks;
        Self { link: Some(link), ..Self::threads(count) }
    }

    /// The number of MPI ranks, or 1.
    #[doc(hidden)]
    pub fn processes(&self) -> usize {
        self.link.as_ref().map_or(1, |link| link.ranks)
    }

    /// Gives each rank so many islands, as threads, and says how long one may be silent. Every rank
    /// must call it alike, before the same search.
    #[doc(hidden)]
    pub fn arrange(&mut self, threads: usize, patience: Option<Duration>) {
        self.count = self.processes() * threads;
        if let Some(link) = &mut self.link {
            link.threads = threads;
            link.post.set_patience(patience);
        }
    }

    /// Says which rank has been given up, if one has. The job then fails when rank 0 is done.
    #[doc(hidden)]
    pub fn silence(&self) -> Option<Message> {
        self.link.as_ref()?.post.silence.get().cloned()
    }

    /// The error with which a rank other than 0 ends its work, so that rank 0 gets `cause` as a value.
    #[doc(hidden)]
    pub fn failure(&self, cause: Message) -> Error {
        Error::on_island(self.link.as_ref().map_or(0, |link| link.rank), cause)
    }

    /// The same islands, with an interrupt that was made before them.
    pub fn stopped_by(self, interrupt: Interrupt) -> Self {
        Self { interrupt, ..self }
    }

    /// The number of islands.
    pub fn count(&self) -> usize {
        self.count
    }

    /// `"threads"` or `"mpi"`.
    pub fn transport(&self) -> &'static str {
        if self.link.is_some() { "mpi" } else { "threads" }
    }

    /// The means to stop this process's searches from outside.
    pub fn interrupt(&self) -> &Interrupt {
        &self.interrupt
    }

    /// Sends the other ranks what they need to build the algorithm. Threads need nothing.
    pub fn share(&mut self, job: &impl Serialize) -> Result<(), Error> {
        let clock = *self.clock.insert(PathClock::starting_at(Duration::ZERO));
        if let Some(link) = &mut self.link {
            link.clock = clock;
            pass_on(link, &link.seal(wire::encode(job)?));
        }
        Ok(())
    }

    /// Waits for what rank 0 shares.
    pub fn receive<T: DeserializeOwned>(&mut self) -> Result<T, Error> {
        let link = self.link.as_mut().ok_or(Error::Dismissed)?;
        let letter = link.wait(&[Kind::Job])?;
        pass_on(link, &letter.bytes);
        (link.clock, link.waited) = (PathClock::starting_at(letter.stamp()), Duration::ZERO);
        wire::decode(letter.body())
    }

    /// Runs `algorithm` and merges the islands' solutions.
    ///
    /// Islands beyond the number of subproblems idle in lockstep, and are an error otherwise.
    pub fn solve(
        &mut self,
        algorithm: &impl Algorithm,
        plan: &Plan,
        supervisor: &mut dyn Supervisor,
    ) -> Result<Outcome, Error> {
        let run = self.prepare(algorithm, plan)?;
        let clock = self.clock.take().unwrap_or_else(|| PathClock::starting_at(Duration::ZERO));
        let lead = |link: &mut Link| run.lead(link, supervisor);
        let alone = &mut Link::alone(self.count);
        let link = self.link.as_mut().unwrap_or(alone);
        link.clock = clock;
        let outcome = threads::run(link, run.ownership.islands(), lead, &|link| run.follow(link));
        self.path = link.clock;
        outcome
    }

    /// Runs this rank's island of the search that rank 0 is solving.
    pub fn assist(&mut self, algorithm: &impl Algorithm, plan: &Plan) -> Result<(), Error> {
        let run = self.prepare(algorithm, plan)?;
        let link = self.link.as_mut().ok_or(Error::Dismissed)?;
        let (working, follow) = (run.ownership.islands(), |link: &mut Link| run.follow(link));
        if link.island() < working { threads::run(link, working, follow, &follow) } else { Ok(()) }
    }

    /// Deals out rank 0's `tasks` among the islands, and gives rank 0 their results in order. Every rank
    /// calls it; the others bring nothing and get nothing.
    #[doc(hidden)]
    pub fn deal<T: Serialize + DeserializeOwned + Sync, R: Serialize + DeserializeOwned>(
        &mut self,
        tasks: &[T],
        work: impl Fn(&T) -> R + Sync,
    ) -> Result<Vec<R>, Error> {
        let alone = &mut Link::alone(self.count);
        let link = self.link.as_mut().unwrap_or(alone);
        link.clock = self.path;
        let results = deal(link, tasks, work);
        self.path = link.clock;
        results
    }

    /// The critical path of the last search, and of all that has followed it on this thread.
    #[doc(hidden)]
    pub fn critical_path(&self) -> Duration {
        self.path.now()
    }

    fn prepare<'a, A: Algorithm>(
        &self,
        algorithm: &'a A,
        plan: &'a Plan,
    ) -> Result<Run<'a, A>, Error> {
        let islands = self.count;
        let subproblems =
            if algorithm.is_independent() { islands } else { algorithm.subproblems() };
        if islands == 0 || (islands > subproblems && !algorithm.is_lockstep()) {
            return Err(Error::IslandCount { islands, subproblems });
        }
        let ownership = if algorithm.is_lockstep() {
            Ownership::dealt(subproblems, islands, algorithm.turns())
        } else {
            Ownership::consecutive(subproblems, islands)
        };
        Ok(Run {
            algorithm,
            plan,
            ownership,
            started: Instant::now(),
            interrupt: self.interrupt.clone(),
        })
    }
}

/// The job spreads down a binary tree, so that no rank sends the graph more than twice.
fn pass_on(link: &Link, job: &Arc<Vec<u8>>) {
    for child in [1, 2].map(|side| 2 * link.rank + side) {
        if child < link.ranks {
            link.send_sealed(child * link.threads, Kind::Job, job.clone());
        }
    }
}
