//! One island's share of the multilevel search.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::vec;

use rand::{Rng, RngExt};

use super::Multilevel;
use super::breeder::{Breeder, Care};
use super::cores::{self, CoreLabels};
use super::population::{Birth, Body, Lineage, Member, Population};
use super::state::{State, Stored};
use crate::search::keyed_stream;
use crate::{Address, Emigrant, Objectives, Partition, Search, Solution};

/// The chance that a mate is a mutant, once diversity is scarce.
const MUTANT_RATE: f64 = 0.4;

/// The extra mutants that the favourite rung gets in each generation on a small graph, where users
/// expect the very best modularity, and that the rung of the least frustration gets on any.
const FAVOURS: usize = 6;

/// The mover's patience in the generations on the cores, and for the first child of a population of one,
/// which is there to be quick.
const CORE_PATIENCE: f64 = 2.0;
const LONE_PATIENCE: f64 = 1.5;

/// Communities of fewer nodes need little more than local moves, where the rungs on both sides have bred.
const SMALL_COMMUNITY: f64 = 100.0;

pub(super) struct Island<'a> {
    algorithm: &'a Multilevel,
    rank: usize,
    islands: usize,
    group: Vec<usize>,
    population: Population<'a>,
    /// Bred here in the current generation.
    children: Vec<Member>,
    /// The population if the children still to come changed nothing, and the rungs yet to breed from it.
    forecast: Option<(Population<'a>, vec::IntoIter<usize>)>,
    /// Bred from a forecast. One is used if its parents prove right.
    early: BTreeMap<Lineage, Member>,
    born: u64,
    /// From coarse to fine, once they have been heard. They are the parents of generation 0, or the first
    /// guesses of a search that stops before it.
    scouts: Option<Vec<Member>>,
    breeder: Breeder,
    labels: Vec<u32>,
    mate: Vec<u32>,
}

impl<'a> Island<'a> {
    pub(super) fn new(
        algorithm: &'a Multilevel,
        rank: usize,
        islands: usize,
        group: Vec<usize>,
    ) -> Self {
        let (level, resolutions) = (&algorithm.reduction.level, &algorithm.resolutions);
        Self {
            algorithm,
            rank,
            islands,
            group,
            population: Population::new(resolutions, algorithm.rota()),
            children: Vec::new(),
            forecast: None,
            early: BTreeMap::new(),
            born: 0,
            scouts: None,
            breeder: Breeder::new(level, algorithm.halt.clone()),
            labels: vec![0; level.nodes()],
            mate: vec![0; level.nodes()],
        }
    }

    /// Every so many of the scouts, from the `first`. One that is cut short is left out.
    fn breed_scouts(&mut self, first: usize, step: usize) -> Vec<Member> {
        let Multilevel { seed, reduction, halt, scout_resolutions, .. } = self.algorithm;
        self.breeder.take_care(Care::HASTY);
        let scout = |(scout, &resolution): (usize, &f64)| {
            self.breeder.rng = keyed_stream(*seed, u64::MAX - 1, scout);
            self.breeder.mover.resolution = resolution;
            (!halt.is_due()).then(|| self.breeder.create(&reduction.level, &mut self.labels))?;
            (!halt.is_due()).then(|| self.member((0, scout), None))
        };
        scout_resolutions.iter().enumerate().skip(first).step_by(step).map_while(scout).collect()
    }

    fn breed(&mut self, subproblem: usize) -> Member {
        let Self { algorithm, population, forecast, scouts, breeder, labels, mate, .. } = self;
        let population = forecast.as_ref().map_or(&*population, |forecast| &forecast.0);
        let (level, resolution) = (&algorithm.reduction.level, algorithm.resolutions[subproblem]);
        let (generation, cores) = (population.generation, algorithm.cores());
        let (birth, is_early) =
            ((generation, subproblem), generation < algorithm.core_generations());
        let is_frustration = level.is_signed && algorithm.has_zero && subproblem == 0;
        if is_early && !is_frustration && population.is_settled(subproblem) {
            return Member { birth, ..population.members[subproblem].clone() };
        }
        let coupled = algorithm.sweep().map(|sweep| sweep.level(&algorithm.reduction, resolution));
        let level = coupled.as_ref().unwrap_or(level);
        if coupled.is_some() {
            *breeder = Breeder::new(level, algorithm.halt.clone());
        }
        breeder.rng = keyed_stream(algorithm.seed, generation, subproblem);
        breeder.mover.resolution = algorithm.sweep().map_or(resolution, |sweep| sweep.resolution);
        let core = cores.iter().rposition(|core| is_early && resolution <= core.finest);
        breeder.take_care(match birth {
            _ if is_early => Care {
                patience: CORE_PATIENCE,
                only_fuses: true,
                depth: usize::from(!algorithm.is_large),
                refines_dense: false,
                ..Care::FULL
            },
            (0, _) if algorithm.resolutions.len() == 1 => {
                Care { patience: LONE_PATIENCE, refines_first: !algorithm.is_large, ..Care::FULL }
            }
            _ => Care { only_fuses: !population.is_mature(), ..Care::FULL },
        });

        let (first, second) = match population.members.get(subproblem) {
            Some(member) => {
                let mutant = population.is_mature() && breeder.rng.random_bool(MUTANT_RATE);
                let other = population.mate(subproblem, breeder.rng.next_u32() as usize);
                // A mutant costs several passes over the whole graph, which the cores are there to save.
                (Some(member), other.filter(|_| !mutant).or(is_early.then_some(member)))
            }
            None => {
                let mut best = Vec::from_iter(scouts.iter().flatten());
                best.sort_by(|a, b| {
                    b.objectives.quality(resolution).total_cmp(&a.objectives.quality(resolution))
                });
                (best.first().copied(), best.get(1).copied())
            }
        };
        first.inspect(|first| first.body().labels.unpack(cores, labels));
        second.inspect(|second| second.body().labels.unpack(cores, mate));
        let is_filler = is_early && algorithm.is_large && generation == 2;
        let starts = if generation == 0 { &algorithm.starts[..] } else { &[] };
        let start = starts.iter().cycle().nth(subproblem);
        if let Some(count) = algorithm.count {
            match start {
                Some(start) => {
                    labels.copy_from_slice(start);
                    breeder.start_counted(level, labels, count);
                }
                None => breeder.cross_counted(level, labels, (mate, second.is_some()), count),
            }
            return self.member(birth, None);
        }
        match (first, second, core) {
            (None, ..) => breeder.create(level, labels),
            (_, None, _) => breeder.cross_with_mutant(level, labels, mate),
            (Some(first), ..)
                if is_filler
                    && level.is_plain()
                    && first.objectives.inter * (level.nodes() as f64) < SMALL_COMMUNITY =>
            {
                breeder.settle(level, labels)
            }
            (.., Some(core)) => breeder.cross_on(&cores[core], level, labels, mate),
            _ => breeder.cross(level, labels, mate),
        }
        if let Some(start) = start {
            mate.copy_from_slice(start);
            breeder.cross_with_start(level, labels, mate);
        }
        // The least frustration is far from what the other rungs find, so they teach it little.
        if is_frustration && (generation > 0 || algorithm.is_large)
            || algorithm.is_small() && population.is_favourite(subproblem)
        {
            breeder.take_care(Care::FULL);
            (0..FAVOURS).for_each(|_| breeder.cross_with_mutant(level, labels, mate));
        }
        self.member(birth, core)
    }

    /// Frees the buffers, which have grown to the size of the whole graph.
    fn renew_breeder(&mut self) {
        self.breeder = Breeder::new(&self.algorithm.reduction.level, self.algorithm.halt.clone());
    }

    fn revive(&mut self, stored: &Stored) -> Option<Member> {
        let reduction = &self.algorithm.reduction;
        reduction.fold(&stored.labels.checked(reduction.graph_nodes())?, &mut self.labels)?;
        self.breeder.mover.load(&reduction.level, &mut self.labels);
        Some(self.member(stored.birth, None))
    }

    /// Makes a member of `labels`, which the breeder has loaded, and which were bred on this `core`.
    fn member(&mut self, birth: Birth, core: Option<usize>) -> Member {
        let Self { algorithm, breeder, labels, .. } = self;
        let communities = breeder.mover.renumber(&algorithm.reduction.level, labels);
        let is_cut = |&[a, b]: &[u32; 2]| u64::from(labels[a as usize] != labels[b as usize]);
        let word = |edges: &[[u32; 2]]| edges.iter().fold(0, |bits, edge| bits << 1 | is_cut(edge));
        let body = Body {
            labels: CoreLabels::new(labels, communities, algorithm.cores(), core),
            cut: breeder.mover.cut(),
            sketch: algorithm.sampled_edges.chunks(64).map(word).collect(),
        };
        let (own, excess) = (breeder.mover.objectives(), algorithm.reduction.excess);
        let objectives = match algorithm.sweep() {
            Some(sweep) => sweep.line(&Partition::new(&algorithm.reduction.unfold(labels))),
            None => Objectives { intra: own.intra - excess.intra, inter: own.inter - excess.inter },
        };
        Member { birth, objectives, body: Some(Arc::new(body)) }
    }
}

impl Search for Island<'_> {
    type Migrant = Member;
    type State = State;

    fn scout(&mut self) -> Option<Vec<Member>> {
        let is_due = self.population.generation < self.algorithm.core_generations();
        is_due.then(|| self.breed_scouts(self.rank, self.islands))
    }

    fn hear_scouts(&mut self, mut scouts: Vec<Member>) {
        let Multilevel { reduction, halt, scout_resolutions, cores, .. } = self.algorithm;
        self.renew_breeder();
        scouts.sort_by_key(|scout| scout.birth);
        if scouts.len() == scout_resolutions.len() && !halt.is_due() {
            let labels = Vec::from_iter(scouts.iter().map(|scout| &scout.body().labels.packed));
            cores.get_or_init(|| cores::find(&reduction.level, &labels, scout_resolutions));
        }
        scouts.retain(|_| self.population.generation == 0);
        self.scouts = Some(scouts);
    }

    fn advance(&mut self, halt: &mut dyn FnMut() -> bool) -> bool {
        if self.scouts.is_none() && self.population.generation < self.algorithm.core_generations() {
            let scouts = self.breed_scouts(0, 1);
            self.hear_scouts(scouts);
        }
        for subproblem in self.population.agenda(&self.group).into_iter().skip(self.children.len())
        {
            // One child is made whatever happens, so that there is always an answer.
            let has_answer = self.population.generation > 0
                || !self.children.is_empty()
                || self.scouts.iter().flatten().count() > 0;
            if has_answer && halt() {
                return false;
            }
            let early = (!self.early.is_empty()).then(|| self.population.lineage(subproblem));
            let early = early.and_then(|lineage| self.early.remove(&lineage));
            let child = early.unwrap_or_else(|| self.breed(subproblem));
            self.children.push(child);
            self.born += 1;
        }
        // Something may have been cut short, so this generation must never count. The driver's clock is
        // at most a moment behind.
        if self.algorithm.halt.is_due() {
            while !halt() {}
            return false;
        }
        self.children.sort_by_key(|child| child.birth);
        self.early.clear();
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
            migrants.iter().filter(|m| m.body.is_some()).map(|m| m.birth).collect();
        migrants.append(&mut self.children);
        self.forecast = None;
        self.scouts.iter_mut().for_each(Vec::clear);
        self.population.update(migrants, &self.group);
        let holds = |birth| self.group.iter().any(|&k| self.population.members[k].birth == birth);
        arrived.into_iter().filter(|&birth| holds(birth)).count()
    }

    fn foresee(&mut self, migrants: Vec<&Member>, until_converged: bool) {
        // In a pool, any child may evict any parent.
        if self.algorithm.is_pool() || self.children.is_empty() {
            return;
        }
        let mut forecast = self.population.clone();
        forecast.update(migrants.into_iter().chain(&self.children).cloned().collect(), &self.group);
        let mut agenda = forecast.agenda(&self.group);
        agenda.retain(|&rung| {
            forecast.has_heard_around(rung) && !self.early.contains_key(&forecast.lineage(rung))
        });
        // More children can only add to the progress, so nothing is bred past the end.
        let goes_on = !(until_converged && self.algorithm.has_converged(&forecast));
        self.forecast = goes_on.then_some((forecast, agenda.into_iter()));
    }

    fn breed_ahead(&mut self) -> bool {
        let Some((forecast, agenda)) = &mut self.forecast else { return false };
        let Some(lineage @ ((_, rung), _)) = agenda.next().map(|rung| forecast.lineage(rung))
        else {
            return false;
        };
        let child = self.breed(rung);
        self.early.insert(lineage, child);
        true
    }

    fn has_converged(&self) -> bool {
        self.algorithm.has_converged(&self.population)
    }

    fn best_modularity(&self) -> f64 {
        let known = self.population.members.iter().chain(&self.children);
        let at = if self.algorithm.sweep().is_some() { 0.0 } else { 1.0 };
        known.map(|member| member.objectives.quality(at)).fold(f64::NEG_INFINITY, f64::max)
    }

    fn children(&self) -> u64 {
        self.born
    }

    fn save(&self) -> State {
        State::new(&self.population, &self.group, self.algorithm)
    }

    fn restore(&mut self, states: Vec<State>) -> bool {
        let algorithm = self.algorithm;
        let mut population = Population::new(&algorithm.resolutions, algorithm.rota());
        let fits = State::load(states, &mut population, |stored| self.revive(stored));
        self.population = population;
        fits.is_some()
    }

    fn into_solutions(mut self) -> Vec<Solution> {
        self.renew_breeder();
        self.population.brood.clear();
        let Self { algorithm, population, children, scouts, group, rank, breeder, labels, .. } =
            &mut self;
        let best = |&subproblem: &usize| {
            let resolution = algorithm.resolutions[subproblem];
            let child = children.iter().find(|child| child.birth.1 == subproblem);
            let both = population.members.get(subproblem).into_iter().chain(child);
            let quality = |member: &Member| member.objectives.quality(resolution);
            Some((both.max_by(|a, b| quality(a).total_cmp(&quality(b)))?, resolution))
        };
        let guesses = scouts
            .iter()
            .flatten()
            .map(|scout| (scout, algorithm.scout_resolutions[scout.birth.1]));
        let (mut solutions, mut connected) = (Vec::new(), None);
        for (member, resolution) in
            group.iter().filter_map(best).chain(guesses.filter(|_| *rank == 0))
        {
            let (body, level) = (member.body(), &algorithm.reduction.level);
            if connected.replace(body).is_none_or(|last| !std::ptr::eq(last, body)) {
                body.labels.unpack(algorithm.cores(), labels);
                breeder.split_pieces(level, labels);
            }
            let (partition, objectives) = algorithm.reduction.expand(
                labels,
                &breeder.mover.volumes().degrees,
                body.cut,
                resolution,
            );
            solutions.push(Solution::measured(partition, objectives, *rank));
            solutions.dedup();
        }
        let line = |own: &Solution| {
            algorithm.sweep().map_or(own.objectives, |sweep| sweep.line(&own.partition))
        };
        let given = algorithm.given.as_ref().filter(|_| *rank == 0);
        solutions.extend(given.filter(|given| population.is_beaten_by(line(given))).cloned());
        if let Some(sweep) = algorithm.sweep() {
            solutions.iter_mut().for_each(|solution| solution.values = sweep.values(solution));
        }
        solutions
    }
}
