//! A set of islands, as threads or as MPI ranks.

use std::sync::Arc;
use std::time::Duration;

use pcacd_core::{Algorithm, Message};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::deal::deal;
use crate::driver::{Finishing, Run};
use crate::ownership::Ownership;
use crate::transport::clock::PathClock;
use crate::transport::letter::{Kind, Letter};
use crate::transport::link::Link;
use crate::transport::threads;
use crate::transport::wire;
use crate::{Deadline, Error, Interrupt, Outcome, Plan, Stop, Supervisor};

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
    /// That of this process's first island, whose link borrows it for each piece of work.
    clock: PathClock,
    /// Whether the next search goes on with the clock, so that preparing it is on the critical path.
    is_prepared: bool,
    interrupt: Interrupt,
}

impl Islands {
    /// This number of threads of this process.
    pub fn threads(count: usize) -> Self {
        Self {
            count,
            link: None,
            clock: PathClock::default(),
            is_prepared: false,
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

    /// Whether this is rank 0, or the only process.
    #[doc(hidden)]
    pub fn is_first(&self) -> bool {
        self.link.as_ref().is_none_or(|link| link.rank == 0)
    }

    /// Gives each rank its islands, as `threads`, and says how long one may be silent. Every rank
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
        self.clock = PathClock::starting_at(Duration::ZERO);
        self.send_down(job)
    }

    /// Waits for what rank 0 shares.
    pub fn receive<T: DeserializeOwned>(&mut self) -> Result<T, Error> {
        let letter = self.receive_down()?;
        self.clock = PathClock::starting_at(letter.stamp());
        self.link.iter_mut().for_each(|link| link.waited = Duration::ZERO);
        wire::decode(letter.body())
    }

    /// Gives every rank the value that rank 0 brings. Unlike [`share`](Self::share), it lets the clock go on.
    #[doc(hidden)]
    pub fn broadcast<T: Serialize + DeserializeOwned>(
        &mut self,
        own: Option<T>,
    ) -> Result<T, Error> {
        if let Some(value) = own {
            return self.send_down(&value).map(|()| value);
        }
        let letter = self.receive_down()?;
        self.clock.catch_up(letter.stamp());
        wire::decode(letter.body())
    }

    fn send_down(&mut self, value: &impl Serialize) -> Result<(), Error> {
        self.is_prepared = true;
        if let Some(link) = &mut self.link {
            link.clock = self.clock;
            pass_on(link, &link.seal(wire::encode(value)?));
        }
        Ok(())
    }

    fn receive_down(&mut self) -> Result<Letter, Error> {
        let link = self.link.as_mut().ok_or(Error::Dismissed)?;
        let letter = link.wait(&[Kind::Job])?;
        pass_on(link, &letter.bytes);
        self.is_prepared = true;
        Ok(letter)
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
        let run = self.prepare(algorithm, plan, self.deadlines(plan))?;
        self.lead(&run, supervisor)
    }

    /// Runs this rank's island of the search that rank 0 is solving.
    pub fn assist(&mut self, algorithm: &impl Algorithm, plan: &Plan) -> Result<(), Error> {
        let run = self.prepare(algorithm, plan, self.deadlines(plan))?;
        self.link.as_ref().ok_or(Error::Dismissed)?;
        self.follow(&run)
    }

    /// [`solve`](Self::solve) on rank 0 and [`assist`](Self::assist) on the others, with `deadlines` in place
    /// of the plan's time limit.
    #[doc(hidden)]
    pub fn search(
        &mut self,
        algorithm: &impl Algorithm,
        plan: &Plan,
        deadlines: (Deadline, Finishing),
        supervisor: &mut dyn Supervisor,
    ) -> Result<Option<Outcome>, Error> {
        let run = self.prepare(algorithm, plan, deadlines)?;
        match self.is_first() {
            true => self.lead(&run, supervisor).map(Some),
            false => self.follow(&run).map(|()| None),
        }
    }

    fn lead(
        &mut self,
        run: &Run<impl Algorithm>,
        supervisor: &mut dyn Supervisor,
    ) -> Result<Outcome, Error> {
        let lead = |link: &mut Link| run.lead(link, supervisor);
        self.on_link(|link| {
            threads::run(link, run.ownership.islands(), lead, &|link| run.follow(link))
        })
    }

    fn follow(&mut self, run: &Run<impl Algorithm>) -> Result<(), Error> {
        let (working, follow) = (run.ownership.islands(), |link: &mut Link| run.follow(link));
        self.on_link(|link| match link.island() < working {
            true => threads::run(link, working, follow, &follow),
            false => Ok(()),
        })
    }

    /// Threads get new queues each time, so that one failure does not end their later work.
    fn on_link<T>(&mut self, work: impl FnOnce(&mut Link) -> T) -> T {
        let alone = &mut Link::alone(self.count);
        let link = self.link.as_mut().unwrap_or(alone);
        link.clock = self.clock;
        let done = work(link);
        self.clock = link.clock;
        done
    }

    /// Deals out rank 0's `tasks` among the islands by their costs, and gives rank 0 their results in order.
    /// Every rank calls it; the others bring nothing and get nothing.
    #[doc(hidden)]
    pub fn deal<T: Serialize + DeserializeOwned + Sync, R: Serialize + DeserializeOwned>(
        &mut self,
        tasks: &[(T, usize)],
        work: impl Fn(&T) -> R + Sync,
    ) -> Result<Vec<R>, Error> {
        self.on_link(|link| deal(link, tasks, work))
    }

    /// The critical path of all the work since the job was [shared](Self::share).
    #[doc(hidden)]
    pub fn critical_path(&self) -> Duration {
        self.clock.now()
    }

    /// The plan's time limit holds for the search, and all its solutions are made.
    fn deadlines(&self, plan: &Plan) -> (Deadline, Finishing<'static>) {
        let never = &|_: Stop| Deadline::new(Interrupt::default(), None);
        (Deadline::new(self.interrupt.clone(), plan.time_limit), never)
    }

    fn prepare<'a, A: Algorithm>(
        &mut self,
        algorithm: &'a A,
        plan: &'a Plan,
        (deadline, finishing): (Deadline, Finishing<'a>),
    ) -> Result<Run<'a, A>, Error> {
        if !std::mem::take(&mut self.is_prepared) {
            self.clock = PathClock::starting_at(Duration::ZERO);
        }
        let islands = self.count;
        let subproblems =
            if algorithm.is_independent() { islands } else { algorithm.subproblems() };
        if islands == 0 || (islands > subproblems && !algorithm.is_lockstep()) {
            return Err(Error::IslandCount { islands, subproblems });
        }
        let ownership = if algorithm.is_lockstep() {
            Ownership::in_turns(subproblems, islands, algorithm.turns())
        } else {
            Ownership::consecutive(subproblems, islands)
        };
        Ok(Run { algorithm, plan, ownership, deadline, finishing })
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
