//! The course of a run on one island: start or resume, search leg by leg, report.

use std::collections::{BTreeMap, BTreeSet};

use pcacd_core::{Algorithm, Front, Search, Solution, parallel};
use serde::{Deserialize, Serialize};
use tracing::debug;

use crate::island::{Island, record_rise};
use crate::mailbox::Ending;
use crate::ownership::Ownership;
use crate::schedule::Schedule;
use crate::snapshot::Whole;
use crate::transport::letter::{Kind, Letter};
use crate::transport::link::Link;
use crate::transport::wire;
use crate::{Deadline, Error, IslandStatistics, Outcome, Plan, Snapshot, Stop, Supervisor, Team};

/// The size of a front, unless the population is larger.
const FRONT_LIMIT: usize = 100;

/// Fewer bytes are decoded sooner than threads start.
const LONG_REPORTS: usize = 1 << 20;

/// What an island hands to rank 0 at the end.
#[derive(Serialize, Deserialize)]
struct Report {
    solutions: Vec<Solution>,
    generations: u64,
    convergence: Vec<(u64, f64)>,
    stop: Stop,
    thinned: Option<Stop>,
    statistics: IslandStatistics,
}

/// Gives the deadline for making the solutions of a search that has just ended for this reason.
pub type Finishing<'a> = &'a (dyn Fn(Stop) -> Deadline + Sync);

/// What all the islands of a process have in common.
pub(crate) struct Run<'a, A> {
    pub(crate) algorithm: &'a A,
    pub(crate) plan: &'a Plan,
    pub(crate) ownership: Ownership,
    pub(crate) deadline: Deadline,
    pub(crate) finishing: Finishing<'a>,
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
        let (mut steps, mut thinned) = (own.convergence, own.thinned);
        let mut islands = vec![IslandStatistics::default(); self.ownership.islands()];
        islands[0] = own.statistics;
        for (island, report) in gather(link, islands.len())? {
            solutions.extend(report.solutions);
            steps.extend(report.convergence);
            generations = generations.min(report.generations);
            thinned = thinned.max(report.thinned);
            islands[island] = report.statistics;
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
            thinned,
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
        let (solutions, thinned, statistics) = island.finish(&(self.finishing)(stop));
        Ok(Report { solutions, generations, convergence, stop, thinned, statistics })
    }

    fn run_legs(
        &self,
        island: &mut Island<impl Search>,
        supervisor: &mut dyn Supervisor,
    ) -> Result<Stop, Error> {
        let saves = self.plan.checkpoint_every.is_some();
        if saves && let Some(snapshot) = self.earlier_snapshot(island, supervisor)? {
            island.restore(&snapshot)?;
            if let Some(stop) = island.lockstep_end() {
                supervisor.save(Snapshot { is_unchanged: true, ..snapshot });
                return Ok(stop);
            }
        }
        island.scout(self.ownership.islands())?;
        loop {
            let ending = island.run_leg(supervisor)?;
            if saves {
                let own = island.save()?;
                self.pool_states(island.link(), own, supervisor)?;
            }
            if let Ending::Finished(stop) | Ending::Halted(stop) = ending {
                return Ok(stop);
            }
        }
    }

    /// What this island goes on from, if anything. In lockstep it needs the states of all, since they may have
    /// been shared out otherwise.
    fn earlier_snapshot(
        &self,
        island: &mut Island<impl Search>,
        supervisor: &mut dyn Supervisor,
    ) -> Result<Option<Snapshot>, Error> {
        if island.link().island() > 0 {
            let own: Option<Whole> = wire::decode(island.link().wait(&[Kind::Start])?.body())?;
            return Ok(own.map(Snapshot::from));
        }
        let (islands, snapshot) = (self.ownership.islands(), supervisor.resume());
        let snapshot = snapshot.filter(|snapshot| !snapshot.states.is_empty());
        let apart = snapshot.as_ref().filter(|_| !self.algorithm.is_lockstep());
        if let Some(count) = apart.map(|own| own.states.len()).filter(|&count| count != islands) {
            return Err(Error::Resume(format!("it was made on {count} islands, not {islands}")));
        }
        snapshot.iter().try_for_each(|snapshot| island.check(&snapshot.states))?;
        let Some(Snapshot { states, .. }) = apart else {
            if islands > 1 {
                let letter = wire::encode(&snapshot.as_ref().map(Snapshot::whole))?;
                island.link().send_to_others(islands, Kind::Start, letter);
            }
            return Ok(snapshot);
        };
        let part = |own: usize| Snapshot { states: vec![states[own].clone()], ..Snapshot::empty() };
        for other in 1..islands {
            island.link().send(other, Kind::Start, wire::encode(&Some(part(other).whole()))?);
        }
        Ok(Some(part(0)))
    }

    /// Rank 0 hands everyone's state to its supervisor. The others go on at once.
    fn pool_states(
        &self,
        link: &mut Link,
        mut snapshot: Snapshot,
        supervisor: &mut dyn Supervisor,
    ) -> Result<(), Error> {
        if link.island() > 0 {
            link.send(0, Kind::State, wire::encode(&snapshot.whole())?);
            return Ok(());
        }
        let mut others = BTreeMap::new();
        for _ in 1..self.ownership.islands() {
            let letter = link.wait(&[Kind::State])?;
            others.insert(letter.from, wire::decode::<Whole>(letter.body())?);
        }
        for (pieces, mut states) in others.into_values() {
            snapshot.pieces.merge(pieces);
            snapshot.states.append(&mut states);
        }
        supervisor.save(snapshot);
        Ok(())
    }
}

/// The reports of the other working `islands`, as far as they can still be reached. Those are idle by then, so their
/// cores help to decode.
fn gather(link: &mut Link, islands: usize) -> Result<Vec<(usize, Report)>, Error> {
    let (mut awaited, mut letters) = (BTreeSet::from_iter(1..islands), Vec::new());
    while awaited.first().is_some_and(|&next| next < link.threads || !link.is_cut_off) {
        let letter = match link.wait(&[Kind::Report]) {
            Err(Error::Silent(_)) => continue,
            letter => letter?,
        };
        awaited.remove(&letter.from);
        link.clock.catch_up(letter.stamp());
        letters.push(letter);
    }
    let is_long = letters.iter().map(|own| own.bytes.len()).sum::<usize>() >= LONG_REPORTS;
    let layout = if is_long { (link.ranks, link.threads) } else { (1, 1) };
    let decode = |letter: Letter| Ok((letter.from, wire::decode(letter.body())?));
    Team::lead(layout, || parallel::map(letters, decode)).into_iter().collect()
}
