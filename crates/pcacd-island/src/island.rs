//! One island at work: breed, send, take in.
//!
//! A run is a series of legs. A leg ends for all islands together, with nothing left in flight, so
//! their states at that point make a consistent checkpoint.

use std::collections::VecDeque;

use pcacd_core::{Search, Solution};
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

use crate::mailbox::{Ending, Mailbox};
use crate::ownership::Ownership;
use crate::schedule::Schedule;
use crate::transport::letter::Kind;
use crate::transport::link::Link;
use crate::transport::wire;
use crate::{Deadline, Error, IslandStatistics, Migration, Progress, Snapshot, Stop, Supervisor};

/// An island in a checkpoint. Part of the stored format.
#[derive(Serialize, Deserialize)]
struct State<S, R> {
    search: S,
    bred: u64,
    taken: u64,
    /// By sender, the rounds that have arrived and are not yet taken in.
    rounds: Vec<VecDeque<R>>,
}

pub(crate) struct Island<'a, S: Search> {
    search: S,
    mailbox: Mailbox<'a, S::Migrant>,
    schedule: Schedule,
    /// Generations completed, the starting population included.
    bred: u64,
    /// Ordered rounds taken in.
    taken: u64,
    accepted: u64,
    /// The generations in which its highest modularity rose, each with the new value.
    pub(crate) convergence: Vec<(u64, f64)>,
}

impl<'a, S: Search> Island<'a, S> {
    pub(crate) fn new(
        search: S,
        link: &'a mut Link,
        ownership: Ownership,
        schedule: Schedule,
    ) -> Self {
        Self {
            search,
            mailbox: Mailbox::new(link, ownership, S::stamp),
            schedule,
            bred: 0,
            taken: 0,
            accepted: 0,
            convergence: Vec::new(),
        }
    }

    pub(crate) fn link(&mut self) -> &mut Link {
        self.mailbox.link
    }

    pub(crate) fn generations(&self) -> u64 {
        self.bred.saturating_sub(1)
    }

    /// Why it has no more to breed, if it has none.
    fn end(&self) -> Option<Stop> {
        let is_done = self.schedule.last_generation.is_some_and(|last| self.bred > last);
        let has_converged = || self.schedule.until_converged && self.search.has_converged();
        is_done.then_some(Stop::Generations).or_else(|| has_converged().then_some(Stop::Converged))
    }

    /// The same where it holds for all islands alike.
    pub(crate) fn lockstep_end(&self) -> Option<Stop> {
        self.end().filter(|_| self.schedule.is_lockstep())
    }

    /// Shares the scouting among all the `islands`, if the search has any. The first island of each process
    /// hears the scouts, and then tells the others that it has.
    pub(crate) fn scout(&mut self, islands: usize) -> Result<(), Error> {
        let Some(mut scouts) = self.search.scout() else { return Ok(()) };
        let link = &mut *self.mailbox.link;
        let (own, threads) = (link.island(), link.threads);
        let is_first = own.is_multiple_of(threads);
        if islands > 1 {
            let letter = link.seal(wire::encode(&scouts)?);
            let firsts = (0..islands).step_by(threads).filter(|&first| first != own);
            firsts.for_each(|first| link.send_sealed(first, Kind::Scouts, letter.clone()));
        }
        scouts.retain(|_| is_first);
        for _ in 0..if is_first { islands - 1 } else { 1 } {
            let letter = link.wait(&[Kind::Scouts])?;
            link.clock.catch_up(letter.stamp());
            scouts.append(&mut wire::decode(letter.body())?);
        }
        self.search.hear_scouts(scouts);
        for other in (own + 1..islands.min(own + threads)).filter(|_| is_first) {
            link.send(other, Kind::Scouts, wire::encode(&Vec::<S::Migrant>::new())?);
        }
        Ok(())
    }

    /// Searches until some island has a reason to stop, and returns the reason that all agree on.
    pub(crate) fn run_leg(&mut self, supervisor: &mut dyn Supervisor) -> Result<Ending, Error> {
        self.mailbox.start_leg()?;
        self.schedule.start_leg();
        let ending = self.evolve(supervisor)?;
        self.mailbox.send_end(ending)?;
        while !self.mailbox.all_ended() {
            self.mailbox.wait()?;
            if self.schedule.migration == Migration::Eager {
                // A slow island may send for a long time yet.
                self.take_all_migrants();
            }
        }
        // Some islands may have had this round already. Now all have, or none.
        if self.schedule.is_lockstep() && self.taken < self.bred && self.mailbox.has_whole_round() {
            self.take_round();
        }
        Ok(self.mailbox.verdict(ending))
    }

    fn evolve(&mut self, supervisor: &mut dyn Supervisor) -> Result<Ending, Error> {
        let first = self.bred;
        loop {
            let is_past = |bred: u64| self.schedule.last_generation.is_some_and(|last| bred > last);
            // Resumed with fewer generations than it has bred, it would wait for rounds that never come.
            let (is_done, is_overdone) = (is_past(self.bred), is_past(self.bred.saturating_sub(1)));
            if !is_done && self.schedule.is_lockstep() && self.taken < self.bred {
                self.breed_ahead()?;
            }
            if !is_overdone && let Some(ending) = self.take_due_migrants()? {
                return Ok(ending);
            }
            if let Some(stop) = self.end() {
                return Ok(Ending::Finished(stop));
            }
            if self.link().island() == 0 && self.bred > first && self.schedule.is_checkpoint_due() {
                return Ok(Ending::Paused);
            }
            if let Some(ending) = self.breed()? {
                return Ok(ending);
            }
            let emigrants = self.search.emigrants();
            let best = self.search.best_modularity();
            record_rise(&mut self.convergence, (self.bred, best));
            if self.schedule.migration != Migration::None {
                self.mailbox.send_round(
                    &emigrants,
                    (self.bred, best),
                    self.schedule.migration == Migration::Ordered,
                )?;
            }
            supervisor.observe(Progress {
                generation: self.bred,
                last_generation: self.schedule.last_generation,
                best_modularity: best.max(self.mailbox.best_modularity()),
            });
            self.bred += 1;
        }
    }

    /// Breeds a generation, or tells what cut it short.
    fn breed(&mut self) -> Result<Option<Ending>, Error> {
        let Self { search, mailbox, schedule, .. } = self;
        let (mut verdict, is_first) = (Ok(None), mailbox.link.island() == 0);
        let mut halt = || {
            if matches!(verdict, Ok(None)) {
                let pause =
                    (is_first && schedule.is_checkpoint_overdue()).then_some(Ending::Paused);
                let own = schedule.deadline.reason().map(Ending::Halted).or(pause);
                verdict = mailbox.collect().map(|()| mailbox.halt().max(own));
            }
            !matches!(verdict, Ok(None))
        };
        // An island that has no child to breed in this generation is not asked by its search.
        let whole = (self.bred == 0 || !halt()) && search.advance(&mut halt);
        verdict.map(|ending| ending.filter(|_| !whole))
    }

    /// Starts on the next generation before it takes in this one, so that the slowest island holds up only its
    /// neighbours. A child's parents nearly always come from neighbouring subproblems, so it first breeds what it
    /// can at once, and then waits for their owners alone.
    fn breed_ahead(&mut self) -> Result<(), Error> {
        let Self { search, mailbox, schedule, .. } = self;
        let goes_on = |mailbox: &Mailbox<_>| {
            let must_pause = mailbox.link.island() == 0 && schedule.is_checkpoint_overdue();
            mailbox.has_neighbours()
                && mailbox.halt().is_none()
                && schedule.deadline.reason().is_none()
                && !must_pause
        };
        for awaits_neighbours in [false, true] {
            mailbox.collect()?;
            while awaits_neighbours && goes_on(mailbox) && !mailbox.reach_neighbours() {
                mailbox.wait()?;
            }
            let mut was_whole = None;
            while goes_on(mailbox) {
                let is_whole = mailbox.has_whole_round();
                if was_whole.replace(is_whole) != Some(is_whole) {
                    let near = if awaits_neighbours { mailbox.preview(false) } else { Vec::new() };
                    search.foresee(
                        near,
                        is_whole.then(|| mailbox.preview(true)),
                        schedule.until_converged,
                    );
                }
                if !search.breed_ahead() {
                    break;
                }
                mailbox.collect()?;
            }
        }
        Ok(())
    }

    /// Takes in what must be in before the next generation, or tells why it will not come.
    fn take_due_migrants(&mut self) -> Result<Option<Ending>, Error> {
        self.mailbox.collect()?;
        if self.schedule.migration != Migration::Ordered {
            self.take_all_migrants();
            return Ok(None);
        }
        // The islands may have shared out the starting population, so the first round is due at once.
        while self.taken + self.schedule.lag < self.bred || (self.taken, self.bred) == (0, 1) {
            while !self.mailbox.has_whole_round() {
                if let Some(ending) = self.mailbox.halt() {
                    return Ok(Some(ending));
                }
                self.mailbox.wait()?;
            }
            self.take_round();
        }
        Ok(None)
    }

    fn take_round(&mut self) {
        let migrants = self.mailbox.take_round(self.schedule.migration == Migration::Ordered);
        self.accepted += self.search.immigrate(migrants) as u64;
        self.taken += 1;
    }

    fn take_all_migrants(&mut self) {
        while self.mailbox.has_any_round() {
            self.take_round();
        }
    }

    /// Call between legs. In lockstep, the children of a generation that not all have finished are among the pieces.
    pub(crate) fn save(&self) -> Result<Snapshot, Error> {
        let (bred, rounds) = if self.schedule.is_lockstep() {
            (self.taken, Vec::new())
        } else {
            (self.bred, self.mailbox.rounds())
        };
        let state = State { search: self.search.save(), bred, taken: self.taken, rounds };
        Ok(Snapshot {
            states: vec![wire::encode_stored(&state)?.into()],
            pieces: self.search.pieces(),
            is_unchanged: false,
        })
    }

    /// Fails unless each island has every round that the others have sent, or it would wait for ever.
    pub(crate) fn check(&self, states: &[ByteBuf]) -> Result<(), Error> {
        let mut counts = Vec::new();
        for bytes in states {
            let State { bred, taken, rounds, .. }: State<S::State, Vec<S::Migrant>> =
                wire::decode_stored(bytes).map_err(Error::Resume)?;
            counts.push((
                bred,
                taken,
                Vec::from_iter(rounds.iter().map(|queue| queue.len() as u64)),
            ));
        }
        let is_whole = |(own, (bred, taken, queued)): (usize, &(u64, u64, Vec<u64>))| {
            let heard = |peer: usize| queued.get(peer).map(|&queued| taken.saturating_add(queued));
            match self.schedule.migration {
                _ if *bred.max(taken) > u64::MAX / 2 => false,
                _ if self.schedule.is_lockstep() => bred == taken && queued.is_empty(),
                _ if queued.len() != counts.len() || queued[own] > 0 => false,
                Migration::Ordered => counts
                    .iter()
                    .enumerate()
                    .all(|(peer, theirs)| peer == own || heard(peer) == Some(theirs.0)),
                _ => true,
            }
        };
        let fits = counts.iter().enumerate().all(is_whole);
        fits.then_some(()).ok_or_else(|| Error::Resume("its islands do not fit together".into()))
    }

    pub(crate) fn restore(&mut self, snapshot: &Snapshot) -> Result<(), Error> {
        let mut searches = Vec::new();
        for bytes in &snapshot.states {
            let state: State<S::State, Vec<S::Migrant>> =
                wire::decode_stored(bytes).map_err(Error::Resume)?;
            (self.bred, self.taken) = (state.bred, state.taken);
            self.mailbox.restore(state.rounds);
            searches.push(state.search);
        }
        let fits = self.search.restore_with(searches, &snapshot.pieces);
        fits.then_some(())
            .ok_or_else(|| Error::Resume("its population does not fit this search".into()))
    }

    /// Takes in every migrant that is left, so that the gather misses none. In lockstep a part of a
    /// round is of no use, and its senders report those children themselves.
    ///
    /// If the `deadline` leaves out some solutions, it tells the reason too.
    pub(crate) fn finish(
        mut self,
        deadline: &Deadline,
    ) -> (Vec<Solution>, Option<Stop>, IslandStatistics) {
        if !self.schedule.is_lockstep() {
            self.take_all_migrants();
        }
        if !self.mailbox.link.is_cut_off {
            self.search.share_out();
        }
        let children = self.search.children();
        let mut cut = None;
        let solutions = self.search.into_solutions_until(&mut || {
            cut = deadline.reason();
            cut.is_some()
        });
        let statistics = IslandStatistics {
            host: gethostname::gethostname().to_string_lossy().into_owned(),
            children,
            migrants_accepted: self.accepted,
            seconds_computing: self.mailbox.link.clock.computing().as_secs_f64(),
            seconds_waiting: self.mailbox.link.waited.as_secs_f64(),
            peak_memory: peak_memory(),
            ..self.mailbox.traffic
        };
        (solutions, cut, statistics)
    }
}

/// Adds a generation's highest modularity, if it is higher than the last.
pub(crate) fn record_rise(convergence: &mut Vec<(u64, f64)>, step: (u64, f64)) {
    if step.1 > convergence.last().map_or(f64::NEG_INFINITY, |last| last.1) {
        convergence.push(step);
    }
}

fn peak_memory() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(1024 * line.trim_end_matches("kB").trim().parse::<u64>().ok()?)
}
