//! One island's share of the multilevel search: which children it breeds, and what it sends and takes in.

use std::collections::{BTreeMap, BTreeSet};
use std::vec;

use super::breeder::Breeder;
use super::population::{Birth, Lineage, Member, Population};
use super::recipe::{Recipe, Stock};
use super::state::{Pieces, State, Stored};
use super::{Multilevel, Scouted, cores};
use crate::search::by_halving_strides;
use crate::{Address, Emigrant, Search, Solution, parallel};

pub(super) struct MultilevelSearch<'a> {
    algorithm: &'a Multilevel,
    island: usize,
    islands: usize,
    group: Vec<usize>,
    population: Population<'a>,
    /// Bred here in the current generation.
    children: Vec<Member>,
    /// Those among them that a halt may have cut short. They can be solutions, but are never saved.
    unfinished: Vec<Birth>,
    /// The population if the children still to come changed nothing, and the rungs yet to breed from it.
    forecast: Option<Population<'a>>,
    ahead: vec::IntoIter<usize>,
    /// Bred from a forecast. One is used if its parents prove right.
    early: BTreeMap<Lineage, Member>,
    born: u64,
    /// Those that fall to this island, for as long as a resumed run would need them.
    own_scouts: Vec<Member>,
}

impl<'a> MultilevelSearch<'a> {
    pub(super) fn new(
        algorithm: &'a Multilevel,
        island: usize,
        islands: usize,
        group: Vec<usize>,
    ) -> Self {
        Self {
            algorithm,
            island,
            islands,
            group,
            population: Population::new(&algorithm.plan.shape),
            children: Vec::new(),
            unfinished: Vec::new(),
            forecast: None,
            ahead: Default::default(),
            early: BTreeMap::new(),
            born: 0,
            own_scouts: Vec::new(),
        }
    }

    fn needs_scouts(&self) -> bool {
        self.algorithm.plan.phase(self.population.generation).is_on_cores()
    }

    /// Does the `work` on the first of the `items`, and on a few more if idle islands of the process can take those
    /// off this one.
    fn take_some<R: Send>(
        &self,
        items: &mut impl Iterator<Item = usize>,
        work: impl Fn(usize) -> R + Sync,
    ) -> Vec<R> {
        parallel::some_with_room(items, self.algorithm.reduction.level.size(), work)
    }

    fn breed(&self, recipe: Recipe) -> Member {
        self.algorithm.with_breeder(self.island, |breeder| breeder.breed(recipe))
    }

    /// All the scouts, for as long as they can be parents or guesses.
    fn scouts(&self) -> &'a [Member] {
        let scouted = self.algorithm.scouted.get().filter(|_| self.population.generation == 0);
        scouted.map_or(&[], |own| &own.scouts)
    }

    /// The scouts that fall to one of several `islands`. One that is cut short is left out.
    fn breed_scouts(&mut self, island: usize, islands: usize) -> Vec<Member> {
        let Multilevel { plan, halt, .. } = self.algorithm;
        for scout in (island..plan.scouts.len()).step_by(islands) {
            if !halt.is_due() && self.own_scouts.iter().all(|own| own.birth.1 != scout) {
                let scout = self.breed(Recipe::of_scout(plan, scout));
                self.own_scouts.extend(Some(scout).filter(|_| !halt.is_due()));
            }
        }
        self.own_scouts.clone()
    }

    /// Whether the child just bred may differ from an uninterrupted run's. A halt on another island leaves this
    /// one without its cores.
    fn is_cut_short(&self) -> bool {
        let Multilevel { halt, scouted, .. } = self.algorithm;
        halt.is_due() || self.needs_scouts() && scouted.get().is_none_or(|own| own.cores.is_none())
    }

    /// Takes up the scouts and the children that fall to this island.
    fn take_up(&mut self, pieces: &Pieces, breeder: &mut Breeder) -> Option<()> {
        let count = if self.needs_scouts() { self.algorithm.plan.scouts.len() } else { 0 };
        for scout in (self.island..count).step_by(self.islands) {
            if let Some(stored) = pieces.scouts.iter().find(|own| own.birth == (0, scout)) {
                self.own_scouts.push(breeder.revive(stored, &Pieces::default(), true)?);
            }
        }
        for subproblem in self.population.agenda(&self.group) {
            let birth = (self.population.generation, subproblem);
            if let Some(stored) = pieces.children.iter().find(|own| own.birth == birth) {
                self.children.push(breeder.revive(stored, pieces, true)?);
            }
        }
        Some(())
    }

    /// A subproblem's next child, from the forecast if there is one.
    fn child(&self, subproblem: usize) -> Member {
        let population = self.forecast.as_ref().unwrap_or(&self.population);
        let stock = Stock {
            plan: &self.algorithm.plan,
            population,
            scouts: if population.generation == 0 { self.scouts() } else { &[] },
            cores: self.algorithm.cores(),
            nodes: self.algorithm.reduction.level.nodes(),
        };
        match stock.recipe(subproblem) {
            Some(recipe) => self.breed(recipe),
            None => Member {
                birth: (population.generation, subproblem),
                ..population.members[subproblem].clone()
            },
        }
    }

    fn has_answer(&self) -> bool {
        self.population.generation > 0 || !self.children.is_empty() || !self.scouts().is_empty()
    }
}

impl Search for MultilevelSearch<'_> {
    type Migrant = Member;
    type State = State;

    fn scout(&mut self) -> Option<Vec<Member>> {
        self.needs_scouts().then(|| self.breed_scouts(self.island, self.islands))
    }

    fn hear_scouts(&mut self, mut scouts: Vec<Member>) {
        let Multilevel { plan, reduction, halt, scouted, buffers, .. } = self.algorithm;
        scouted.get_or_init(|| {
            buffers.free();
            scouts.sort_by_key(|scout| scout.birth);
            let labels = Vec::from_iter(scouts.iter().map(|scout| &scout.genome().labels.packed));
            let is_whole = scouts.len() == plan.scouts.len() && !halt.is_due();
            let cores =
                is_whole.then(|| cores::find(&reduction.level, &labels, &plan.scouts, halt));
            Scouted { scouts, cores: cores.flatten() }
        });
    }

    fn advance(&mut self, halt: &mut dyn FnMut() -> bool) -> bool {
        if self.algorithm.scouted.get().is_none() && self.needs_scouts() {
            let scouts = self.breed_scouts(0, 1);
            self.hear_scouts(scouts);
        }
        let mut agenda = self.population.agenda(&self.group);
        let bred = BTreeSet::from_iter(self.children.iter().map(|child| child.birth.1));
        agenda.retain(|subproblem| !bred.contains(subproblem));
        let mut agenda = agenda.into_iter();
        while let Some(&next) = agenda.as_slice().first() {
            // One child is made whatever happens, so that there is always an answer.
            if self.has_answer() && halt() {
                return false;
            }
            let breed = |subproblem| {
                let is_wanted = subproblem == next || !self.algorithm.halt.is_due();
                is_wanted.then(|| (self.child(subproblem), self.is_cut_short()))
            };
            for (child, is_cut_short) in self.take_some(&mut agenda, breed).into_iter().flatten() {
                match is_cut_short {
                    true => self.unfinished.push(child.birth),
                    false => self.born += 1,
                }
                self.children.push(child);
            }
        }
        // A child may have been cut short, so this generation must never count.
        if self.algorithm.halt.is_due() && halt() {
            return false;
        }
        self.children.sort_by_key(|child| child.birth);
        true
    }

    fn emigrants(&mut self) -> Vec<Emigrant<Member>> {
        let notices =
            self.children.iter().map(|child| Emigrant::new(Address::Everyone, child.notice()));
        let needs = self.children.iter().zip(self.population.needs(&self.children));
        notices
            .chain(needs.map(|(child, needs)| Emigrant::new(Address::Owners(needs), child.clone())))
            .collect()
    }

    fn immigrate(&mut self, mut migrants: Vec<Member>) -> usize {
        let arrived: Vec<_> =
            migrants.iter().filter(|m| m.genome.is_some()).map(|m| m.birth).collect();
        migrants.append(&mut self.children);
        self.forecast = None;
        self.population.update(migrants, &self.group);
        for (lineage, child) in std::mem::take(&mut self.early) {
            self.children
                .extend(Some(child).filter(|own| lineage == self.population.lineage(own.birth.1)));
        }
        self.born += self.children.len() as u64;
        if !self.needs_scouts() {
            self.own_scouts.clear();
        }
        let holds = |birth| self.group.iter().any(|&k| self.population.members[k].birth == birth);
        arrived.into_iter().filter(|&birth| holds(birth)).count()
    }

    fn foresee(&mut self, near: Vec<&Member>, whole: Option<Vec<&Member>>, until_converged: bool) {
        let plan = &self.algorithm.plan;
        // In a pool, any child may evict any parent.
        if plan.shape.is_pool() || near.is_empty() && self.children.is_empty() {
            return;
        }
        let after = |migrants: Vec<&Member>| {
            self.population.after(migrants.into_iter().chain(&self.children), &self.group)
        };
        let (forecast, outcome) = (after(near), whole.map(after));
        let mut agenda = forecast.agenda(&self.group);
        agenda.retain(|&rung| {
            let lineage = forecast.lineage(rung);
            forecast.has_heard_around(rung)
                && !self.early.contains_key(&lineage)
                && outcome.as_ref().is_none_or(|outcome| outcome.lineage(rung) == lineage)
        });
        // More children can only add to the progress, so nothing is bred past the end.
        let ends =
            until_converged && plan.budget.has_converged(forecast.generation, forecast.progress());
        (self.forecast, self.ahead) = ((!ends).then_some(forecast), agenda.into_iter());
    }

    fn breed_ahead(&mut self) -> bool {
        let Some(forecast) = self.forecast.as_ref().filter(|_| self.ahead.len() > 0) else {
            return false;
        };
        let mut rungs = std::mem::take(&mut self.ahead);
        let breed = |rung| {
            let child = (!self.is_cut_short()).then(|| self.child(rung))?;
            (!self.is_cut_short()).then(|| (forecast.lineage(rung), child))
        };
        let bred = self.take_some(&mut rungs, breed);
        self.early.extend(bred.into_iter().flatten());
        self.ahead = rungs;
        true
    }

    fn has_converged(&self) -> bool {
        let Self { algorithm, population, .. } = self;
        algorithm.plan.budget.has_converged(population.generation, population.progress())
    }

    fn best_modularity(&self) -> f64 {
        let known = self.population.members.iter().chain(&self.children);
        let Multilevel { plan, reduction, .. } = self.algorithm;
        let modularities = known.map(|member| plan.axis.modularity(reduction, member.line));
        modularities.fold(f64::NEG_INFINITY, f64::max)
    }

    fn children(&self) -> u64 {
        self.born
    }

    fn save(&self) -> State {
        State::new(&self.population, &self.group, self.algorithm)
    }

    fn pieces(&self) -> Pieces {
        let mut finished = self.children.clone();
        finished.retain(|child| !self.unfinished.contains(&child.birth));
        Pieces::new(self.algorithm, &self.population, &self.own_scouts, &finished)
    }

    fn restore(&mut self, states: Vec<State>) -> bool {
        self.restore_with(states, &Pieces::default())
    }

    fn restore_with(&mut self, states: Vec<State>, pieces: &Pieces) -> bool {
        let algorithm = self.algorithm;
        self.population = Population::new(&algorithm.plan.shape);
        let restored = algorithm.with_breeder(self.island, |breeder| {
            let revive = |own: &Stored, is_needed| breeder.revive(own, pieces, is_needed);
            State::load(states, &mut self.population, &self.group, revive)?;
            self.take_up(pieces, breeder)
        });
        restored.is_some()
    }

    fn share_out(&mut self) {
        self.group = self.population.share_out(&self.group);
    }

    fn into_solutions(self) -> Vec<Solution> {
        self.into_solutions_until(&mut || false)
    }

    fn into_solutions_until(mut self, halt: &mut dyn FnMut() -> bool) -> Vec<Solution> {
        self.algorithm.buffers.free();
        self.population.last_children.clear();
        let Self { algorithm, island, ref population, ref children, ref group, .. } = self;
        let Multilevel { plan, reduction, start, .. } = algorithm;
        let best = |&subproblem: &usize| {
            let rung = plan.shape.rungs[subproblem];
            let child = children.iter().find(|child| child.birth.1 == subproblem);
            let both = population.members.get(subproblem).into_iter().chain(child);
            let quality = |own: &Member| plan.shape.quality(own.line, rung);
            Some((both.max_by(|a, b| quality(a).total_cmp(&quality(b)))?, rung))
        };
        // Every island has the scouts and the start, so only the first reports them.
        let scouts = self.scouts().iter().filter(|_| island == 0);
        let guesses = scouts.map(|scout| (scout, plan.scouts[scout.birth.1]));
        let rungs =
            BTreeSet::from_iter(children.iter().map(|child| child.birth.1).chain(group.clone()));
        let members = Vec::from_iter(rungs.iter().filter_map(best).chain(guesses));
        // Neighbouring rungs often share their member.
        let shared =
            Vec::from_iter(members.chunk_by(|a, b| std::ptr::eq(a.0.genome(), b.0.genome())));
        let modularity = |place: &usize| plan.axis.modularity(reduction, shared[*place][0].0.line);
        let first = (0..shared.len()).max_by(|a, b| modularity(a).total_cmp(&modularity(b)));
        let finish = |place: usize| {
            let (member, rungs) = (shared[place][0].0, shared[place].iter().map(|own| own.1));
            (place, algorithm.with_breeder(island, |breeder| breeder.solutions(member, rungs)))
        };
        let mut order = by_halving_strides(0..shared.len(), first.unwrap_or(0)).into_iter();
        let mut finished = BTreeMap::new();
        while order.len() > 0 && (finished.is_empty() || !halt()) {
            finished.extend(self.take_some(&mut order, finish));
        }
        let mut solutions = Vec::from_iter(finished.into_values().flatten());
        solutions.dedup();
        let line = |own: &Solution| {
            plan.axis.line(reduction, reduction.in_level(own.objectives), || own.partition.clone())
        };
        let start =
            start.as_ref().filter(|start| island == 0 && population.is_beaten_by(line(start)));
        solutions.extend(start.cloned().map(|own| Solution {
            values: plan.axis.values(reduction, &own, (line(&own), 0)),
            ..own
        }));
        solutions
    }
}
