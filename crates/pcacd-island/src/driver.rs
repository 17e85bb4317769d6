//! The life of one island: breed, send, take in, stop, report.

use std::time::Instant;

use pcacd_core::{Algorithm, Front, Search, Solution};
use serde::{Deserialize, Serialize};
use tracing::debug;

use crate::link::{Kind, Link};
use crate::mailbox::Mailbox;
use crate::ownership::Ownership;
use crate::schedule::Schedule;
use crate::{Error, Migration, Outcome, Plan, Progress, Stop, wire};

/// The size of a front, unless the population is larger.
const FRONT_LIMIT: usize = 100;

/// What an island hands to rank 0 at the end.
#[derive(Serialize, Deserialize)]
struct Report {
    solutions: Vec<Solution>,
    generations: u64,
    stop: Stop,
}

/// What all the islands of a process have in common.
pub(crate) struct Run<'a, A> {
    pub(crate) algorithm: &'a A,
    pub(crate) plan: &'a Plan,
    pub(crate) ownership: Ownership,
    pub(crate) started: Instant,
}

impl<A: Algorithm> Run<'_, A> {
    /// Runs island 0, then gathers the others' solutions.
    pub(crate) fn lead(
        &self,
        link: &mut Link,
        observe: &mut dyn FnMut(Progress),
    ) -> Result<Outcome, Error> {
        let mut all = self.search(link, observe)?;
        for _ in 1..self.ownership.islands() {
            let report: Report = wire::decode(&link.wait(&[Kind::Report])?.bytes)?;
            all.solutions.extend(report.solutions);
            all.generations = all.generations.min(report.generations);
            all.stop = all.stop.max(report.stop);
        }
        debug!(solutions = all.solutions.len(), "gathered");
        let front = Front::new(all.solutions, self.algorithm.subproblems().max(FRONT_LIMIT))
            .ok_or_else(|| Error::Message("the search gave no solution".into()))?;
        Ok(Outcome { front, generations: all.generations, stop: all.stop })
    }

    /// Runs any other island.
    pub(crate) fn follow(&self, link: &mut Link) -> Result<(), Error> {
        let report = self.search(link, &mut |_| {})?;
        link.send(0, Kind::Report, wire::encode(&report)?);
        Ok(())
    }

    fn search(&self, link: &mut Link, observe: &mut dyn FnMut(Progress)) -> Result<Report, Error> {
        let rank = link.rank();
        let mut island = Island {
            search: self.algorithm.start(rank, self.ownership.group(rank)),
            mailbox: Mailbox::new(link, self.ownership),
            schedule: Schedule::new(self.algorithm, self.plan, self.started),
            bred: 0,
            taken: 0,
        };
        let stop = island.evolve(observe)?;
        island.settle(stop)?;
        let generations = island.bred.saturating_sub(1);
        Ok(Report { solutions: island.search.into_solutions(), generations, stop })
    }
}

struct Island<'a, S: Search> {
    search: S,
    mailbox: Mailbox<'a, S::Migrant>,
    schedule: Schedule,
    /// Generations completed, the starting population included.
    bred: u64,
    /// Ordered rounds taken in.
    taken: u64,
}

impl<S: Search> Island<'_, S> {
    fn evolve(&mut self, observe: &mut dyn FnMut(Progress)) -> Result<Stop, Error> {
        loop {
            if let Some(stop) = self.take_due_migrants()? {
                return Ok(stop);
            }
            if self.schedule.last_generation.is_some_and(|last| self.bred > last) {
                return Ok(Stop::Generations);
            }
            if self.schedule.until_converged && self.search.has_converged() {
                return Ok(Stop::Converged);
            }
            if let Some(stop) = self.breed()? {
                return Ok(stop);
            }
            let emigrants = self.search.emigrants();
            let best = self.search.best_modularity();
            if self.schedule.migration != Migration::None {
                self.mailbox.send_round(
                    &emigrants,
                    best,
                    self.schedule.migration == Migration::Ordered,
                )?;
            }
            observe(Progress {
                generation: self.bred,
                last_generation: self.schedule.last_generation,
                best_modularity: best.max(self.mailbox.best_modularity()),
            });
            self.bred += 1;
        }
    }

    /// Breeds a generation, or tells what cut it short.
    fn breed(&mut self) -> Result<Option<Stop>, Error> {
        let Self { search, mailbox, schedule, .. } = self;
        let mut verdict = Ok(None);
        let whole = search.advance(&mut || {
            if matches!(verdict, Ok(None)) {
                let late = schedule.is_late();
                verdict =
                    mailbox.collect().map(|()| mailbox.halt().or(late.then_some(Stop::TimeLimit)));
            }
            !matches!(verdict, Ok(None))
        });
        verdict.map(|stop| stop.filter(|_| !whole))
    }

    /// Takes in what must be in before the next generation, or tells why it will never come.
    fn take_due_migrants(&mut self) -> Result<Option<Stop>, Error> {
        self.mailbox.collect()?;
        if self.schedule.migration != Migration::Ordered {
            self.take_all_migrants();
            return Ok(None);
        }
        while self.taken + self.schedule.lag < self.bred {
            while !self.mailbox.has_whole_round() {
                if let Some(stop) = self.mailbox.halt() {
                    return Ok(Some(stop));
                }
                self.mailbox.wait()?;
            }
            self.search.immigrate(self.mailbox.take_round());
            self.taken += 1;
        }
        Ok(None)
    }

    fn take_all_migrants(&mut self) {
        while self.mailbox.has_any_round() {
            self.search.immigrate(self.mailbox.take_round());
        }
    }

    /// Takes in every migrant still on its way, so that the gather misses none.
    fn settle(&mut self, stop: Stop) -> Result<(), Error> {
        self.mailbox.send_end(stop)?;
        while !self.mailbox.all_ended() {
            self.mailbox.wait()?;
            if self.schedule.migration == Migration::Eager {
                // A slow island may send for a long time yet.
                self.take_all_migrants();
            }
        }
        if self.schedule.lag > 0 {
            self.take_all_migrants();
        } else if self.taken < self.bred && self.mailbox.has_whole_round() {
            // In lockstep a part of a round is of no use; its senders report those children.
            self.search.immigrate(self.mailbox.take_round());
        }
        Ok(())
    }
}
