//! This process's part in a run, and the ways in which a stage works with the other ranks.

use std::time::Duration;

use pcacd_core::{Halt, parallel};
use pcacd_island::{Error, Islands, Stop, Team};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::clock::{Clock, of_the_run};
use super::job::Job;
use crate::error::Fault;

/// Every rank calls these methods in the same order, but for [`keep`](Self::keep). An argument that is an `Option` is
/// what rank 0 brings, and `None` on the others.
pub(super) struct Crew<'a> {
    /// All of them, whether or not a rank has been lost.
    pub(super) islands: &'a mut Islands,
    /// What rank 0 goes on with once a rank has been lost.
    own: Islands,
    pub(super) clock: Clock,
    /// Each finished stage's part of the critical path.
    pub(super) paths: Vec<(String, f64)>,
    /// What has stopped the whole run. The other ranks learn it whenever they [agree](Self::agree).
    pub(super) stop: Option<Stop>,
}

/// When the tasks of a stage must end.
#[derive(Clone, Copy)]
pub(super) enum Due {
    /// None starts after a stop, or after this time on the clock. Brief ones that have started may still finish
    /// before that time, so that a short leg keeps something.
    Strictly(Option<Duration>),
    /// The stage gets a [grace](Clock::grace) whatever happens.
    Gracefully(Option<Duration>),
}

/// By task, its result, or why it has none.
pub(super) type Dealt<R> = Vec<Result<R, Option<Stop>>>;

/// The gravest reason for which a task was left undone.
pub(super) fn cause<R>(dealt: &Dealt<R>) -> Option<Stop> {
    dealt.iter().filter_map(|result| *result.as_ref().err()?).max()
}

impl<'a> Crew<'a> {
    pub(super) fn new(islands: &'a mut Islands) -> Self {
        let threads = Islands::threads(islands.count() / islands.processes());
        let own = threads.stopped_by(islands.interrupt().clone());
        Self {
            clock: Clock::start(islands.interrupt().clone()),
            islands,
            own,
            stop: None,
            paths: Vec::new(),
        }
    }

    /// Does and times the `work` of one stage.
    pub(super) fn stage<T>(
        &mut self,
        name: &str,
        work: impl FnOnce(&mut Self) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        let output = work(self)?;
        self.clock.end_stage(name);
        let earlier: f64 = self.paths.iter().map(|stage| stage.1).sum();
        self.paths
            .push((name.into(), (self.islands.critical_path().as_secs_f64() - earlier).max(0.0)));
        Ok(output)
    }

    /// The number of ranks, and the threads of each.
    pub(super) fn layout(&self) -> (usize, usize) {
        (self.islands.processes(), self.own.count())
    }

    /// The islands that can still work together.
    pub(super) fn survivors(&mut self) -> &mut Islands {
        match self.islands.is_first() && self.islands.silence().is_some() {
            true => &mut self.own,
            false => self.islands,
        }
    }

    fn note_silence(&mut self) {
        self.stop = self.stop.max(self.islands.silence().map(|_| Stop::RankLost));
    }

    /// Gives every rank what rank 0 has decided.
    pub(super) fn agree<T: Serialize + DeserializeOwned>(
        &mut self,
        own: Option<T>,
    ) -> Result<T, Fault> {
        self.note_silence();
        let own = own.map(|own| (own, self.stop, self.clock.elapsed()));
        let (value, elapsed);
        (value, self.stop, elapsed) = self.survivors().broadcast(own)?;
        self.clock.catch_up(elapsed);
        Ok(value)
    }

    /// Shares the `tasks` out among the islands, by their costs. Rank 0 gets their results in order, and the others
    /// none. `work` gives `None` for a task that its halt has cut short. If a rank is lost meanwhile, that stops the
    /// run, and rank 0 does what it still can of them all.
    pub(super) fn deal<T: Serialize + DeserializeOwned + Sync, R: Serialize + DeserializeOwned>(
        &mut self,
        tasks: Option<Vec<(T, usize)>>,
        due: Due,
        work: impl Fn(&T, &Halt) -> Option<R> + Sync,
    ) -> Result<Dealt<R>, Fault> {
        self.agree(tasks.as_ref().map(drop))?;
        let tasks = tasks.unwrap_or_default();
        let once = |crew: &mut Self| {
            let work = crew.in_time(due, &work);
            crew.survivors().deal(&tasks, work)
        };
        let dealt = match once(self) {
            Err(Error::Silent(_)) if self.islands.is_first() => {
                self.stop = Some(Stop::RankLost);
                once(self)
            }
            dealt => dealt,
        }?;
        Ok(self.noting_stops(dealt))
    }

    /// The same for tasks that would take as long to send as to do. Rank 0 alone calls it, and does them with the
    /// cores of its host, as far as those have an island's memory.
    pub(super) fn keep<T: Sync, R: Send>(
        &mut self,
        job: &Job,
        tasks: &[T],
        work: impl Fn(&T, &Halt) -> Option<R> + Sync,
    ) -> Dealt<R> {
        self.note_silence();
        let work = self.in_time(Due::Gracefully(job.limits.whole), work);
        let layout = (self.islands.processes(), job.at_once[0]);
        self.noting_stops(Team::lead(layout, || parallel::map(tasks, work)))
    }

    /// Makes `work` end when it is `due`, and tell why it has no result.
    fn in_time<T, R, W: Fn(&T, &Halt) -> Option<R> + Sync>(
        &self,
        due: Due,
        work: W,
    ) -> impl Fn(&T) -> Result<R, Option<Stop>> + Sync + use<T, R, W> {
        let (clock, grace) = (&self.clock, self.clock.grace());
        let (limit, grace) = match due {
            Due::Strictly(limit) => {
                (limit, (2 * grace).min(clock.left(limit).unwrap_or(Duration::MAX)))
            }
            Due::Gracefully(limit) => (limit, grace),
        };
        let [start, end] =
            [Duration::ZERO, grace].map(|grace| clock.deadline(limit).after(self.stop, grace));
        let halt = end.halt();
        move |task| match (due, start.reason()) {
            (Due::Strictly(_), reason @ Some(_)) => Err(reason),
            _ => work(task, &halt).ok_or_else(|| end.reason()),
        }
    }

    fn noting_stops<R>(&mut self, dealt: Dealt<R>) -> Dealt<R> {
        self.stop = self.stop.max(cause(&dealt).and_then(of_the_run));
        dealt
    }
}
