//! The course of a run on one island: start or resume, search leg by leg, report.

use std::collections::BTreeSet;

use pcacd_core::{Algorithm, Front, Search, Solution};
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;
use tracing::debug;

use crate::island::{Island, record_rise};
use crate::mailbox::Ending;
use crate::ownership::Ownership;
use crate::schedule::Schedule;
use crate::transport::letter::Kind;
use crate::transport::link::Link;
use crate::transport::wire;
use crate::{Deadline, Error, IslandStatistics, Outcome, Plan, Snapshot, Stop, Supervisor};

/// The size of a front, unless the population is larger.
const FRONT_LIMIT: usize = 100;

/// What an island hands to rank 0 at the end.
#[derive(Serialize, Deserialize)]
struct Report {
    solutions: Vec<Solution>,
    generations: u64,
    convergence: Vec<(u64, f64)>,
    stop: Stop,
    statistics: IslandStatistics,
}

/// What all the islands of a process have in common.
pub(crate) struct Run<'a, A> {
    pub(crate) algorithm: &'a A,
    pub(crate) plan: &'a Plan,
    pub(crate) ownership: Ownership,
    pub(crate) deadline: Deadline,
}

impl<A: Algorithm> Run<'_, A> {
    /// Runs island 0, then gathers the others' solutions.
    pub(crate) fn lead(
        &self,
        link: &mut Link,
        supervisor: &mut dyn Supervisor,
    ) -> Result<Outcome, Error> {
        let own = self.search(link, supervisor)?;
        let (mut solutions, mut generations) = (own.solutions, own.generations);
        let mut steps = own.convergence;
        let mut islands = vec![IslandStatistics::default(); self.ownership.islands()];
        islands[0] = own.statistics;
        let mut awaited = BTreeSet::from_iter(1..islands.len());
        while awaited.first().is_some_and(|&next| next < link.threads || !link.is_cut_off) {
            let letter = match link.wait(&[Kind::Report]) {
                Err(Error::Silent(_)) => continue,
                letter => letter?,
            };
            awaited.remove(&letter.from);
            link.clock.catch_up(letter.stamp());
            let report: Report = wire::decode(letter.body())?;
            solutions.extend(report.solutions);
            steps.extend(report.convergence);
            generations = generations.min(report.generations);
            islands[letter.from] = report.statistics;
        }
        debug!(solutions = solutions.len(), "gathered");
        let front = Front::new(
            self.algorithm.objectives(),
            solutions,
            self.algorithm.subproblems().max(FRONT_LIMIT),
        )
        .map(|front| front.in_units(self.algorithm.unit()))
        .ok_or_else(|| {
            link.silence().unwrap_or(Error::Message("the search gave no solution".into()))
        })?;
        steps.sort_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1)));
        let mut convergence = Vec::new();
        steps.into_iter().for_each(|step| record_rise(&mut convergence, step));
        Ok(Outcome {
            front,
            generations,
            convergence,
            stop: if link.is_cut_off { Stop::RankLost } else { own.stop },
            islands,
            critical_path: link.clock.now(),
        })
    }

    /// Runs any other island.
    pub(crate) fn follow(&self, link: &mut Link) -> Result<(), Error> {
        let report = self.search(link, &mut ())?;
        link.send(0, Kind::Report, wire::encode(&report)?);
        Ok(())
    }

    fn search(&self, link: &mut Link, supervisor: &mut dyn Supervisor) -> Result<Report, Error> {
        let own = link.island();
        let search = self.algorithm.start(own, self.ownership.islands(), self.ownership.group(own));
        let schedule = Schedule::new(self.algorithm, self.plan, self.deadline.clone());
        let mut island = Island::new(search, link, self.ownership, schedule);
        let stop = match self.run_legs(&mut island, supervisor) {
            Err(Error::Silent(_)) => Stop::RankLost,
            stop => stop?,
        };
        let (generations, convergence) =
            (island.generations(), std::mem::take(&mut island.convergence));
        let (solutions, statistics) = island.finish();
        Ok(Report { solutions, generations, convergence, stop, statistics })
    }

    fn run_legs(
        &self,
        island: &mut Island<impl Search>,
        supervisor: &mut dyn Supervisor,
    ) -> Result<Stop, Error> {
        let saves = self.plan.checkpoint_every.is_some();
        let states = if saves { self.earlier_states(island, supervisor)? } else { Vec::new() };
        if !states.is_empty() {
            island.restore(&states)?;
        }
        drop(states);
        island.scout(self.ownership.islands())?;
        loop {
            let ending = island.run_leg(supervisor)?;
            if saves {
                let state = island.save()?;
                self.pool_states(island.link(), state, supervisor)?;
            }
            if let Ending::Finished(stop) | Ending::Halted(stop) = ending {
                return Ok(stop);
            }
        }
    }

    /// The saved states that this island goes on from, or none. In lockstep it needs them all, since
    /// they may have been shared out otherwise.
    fn earlier_states(
        &self,
        island: &mut Island<impl Search>,
        supervisor: &mut dyn Supervisor,
    ) -> Result<Vec<ByteBuf>, Error> {
        if island.link().island() > 0 {
            return wire::decode(island.link().wait(&[Kind::Start])?.body());
        }
        let states = supervisor.resume().map(|snapshot| snapshot.states).unwrap_or_default();
        let (islands, everything) =
            (self.ownership.islands(), self.algorithm.is_lockstep() || states.is_empty());
        if !everything && states.len() != islands {
            return Err(Error::Resume(format!(
                "it was made on {} islands, not {islands}",
                states.len()
            )));
        }
        island.check(&states)?;
        if everything {
            island.link().send_to_others(islands, Kind::Start, wire::encode(&states)?);
            return Ok(states);
        }
        for other in 1..islands {
            island.link().send(other, Kind::Start, wire::encode(&&states[other..=other])?);
        }
        Ok(states[..1].to_vec())
    }

    /// Rank 0 hands everyone's state to its supervisor. The others go on at once.
    fn pool_states(
        &self,
        link: &mut Link,
        state: Vec<u8>,
        supervisor: &mut dyn Supervisor,
    ) -> Result<(), Error> {
        if link.island() > 0 {
            link.send(0, Kind::State, state);
            return Ok(());
        }
        let mut states = vec![ByteBuf::new(); self.ownership.islands()];
        states[0] = state.into();
        for _ in 1..states.len() {
            let letter = link.wait(&[Kind::State])?;
            states[letter.from] = letter.body().to_vec().into();
        }
        supervisor.save(Snapshot { states });
        Ok(())
    }
}
