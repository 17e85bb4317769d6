//! What one child is made of: the plan's phase, applied to the population as it stands.

use rand::{Rng, RngExt};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::cores::CoreGraph;
use super::plan::{Operator, Phase, SearchPlan};
use super::population::{Birth, Member, Population};
use crate::kernel::{Goal, Tuning, ZoneStep};
use crate::preset::HASTY;
use crate::search::keyed_stream;

/// All that a [`Breeder`](super::breeder::Breeder) needs to make a child.
pub(super) struct Recipe<'a> {
    pub(super) birth: Birth,
    /// Its place on the plan's axis.
    pub(super) rung: f64,
    pub(super) rng: Xoshiro256PlusPlus,
    /// The child starts as the first, and its mate as the second.
    pub(super) parents: [Option<&'a Member>; 2],
    pub(super) steps: Vec<Step>,
    /// The core by whose pieces the child is stored.
    pub(super) core: Option<usize>,
}

/// One operator of the kernel. Cores and starts go by their numbers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Step {
    Tune(Tuning),
    Create,
    MoveNodes,
    Cross,
    CrossOnCore(usize),
    CrossWithMutant,
    CrossWithStart(usize),
    /// The child becomes this start.
    Take(usize),
    StartCounted(usize),
    MateCounted(usize),
    CrossCounted(usize),
    Zone(ZoneStep, Goal),
    /// Brings the child within the limits on size, so that it is judged as it would be reported.
    Limit,
}

/// What the recipes of a generation draw on.
pub(super) struct Stock<'a> {
    pub(super) plan: &'a SearchPlan,
    pub(super) population: &'a Population<'a>,
    pub(super) scouts: &'a [Member],
    pub(super) cores: &'a [CoreGraph],
    /// Those of the search's level.
    pub(super) nodes: usize,
}

impl Recipe<'static> {
    pub(super) fn of_scout(plan: &SearchPlan, scout: usize) -> Self {
        Self {
            birth: (0, scout),
            rung: plan.scouts[scout],
            rng: keyed_stream(plan.seed, u64::MAX - 1, scout),
            parents: [None; 2],
            steps: [Step::Tune(HASTY), Step::Create]
                .into_iter()
                .chain(plan.is_limited.then_some(Step::Limit))
                .collect(),
            core: None,
        }
    }
}

impl<'a> Stock<'a> {
    /// The recipe of a subproblem's next child, or `None` if it rests and its member stands in.
    pub(super) fn recipe(&self, subproblem: usize) -> Option<Recipe<'a>> {
        let Self { plan, population, cores, .. } = self;
        let (generation, rung) = (population.generation, plan.shape.rungs[subproblem]);
        let phase = plan.phase(generation);
        if phase.is_on_cores() && population.is_settled(subproblem) {
            return None;
        }
        let mut rng = keyed_stream(plan.seed, generation, subproblem);
        let parents = self.parents(phase, subproblem, &mut rng);
        let core = cores.iter().rposition(|core| phase.is_on_cores() && rung <= core.finest);
        let start = subproblem.checked_rem(phase.starts);

        let mut steps = vec![Step::Tune(phase.tuning)];
        match (phase.operator, start) {
            (Operator::Counted(count), Some(start)) => {
                steps.extend([Step::Take(start), Step::StartCounted(count)])
            }
            (Operator::Counted(count), None) => {
                steps.extend(parents[1].is_none().then_some(Step::MateCounted(count)));
                steps.push(Step::CrossCounted(count));
            }
            (Operator::Zones(count), _) => {
                let own: &[_] = match (start, parents) {
                    (Some(_), _) => &[ZoneStep::Adopt, ZoneStep::Mutate],
                    (_, [None, _]) => &[ZoneStep::Create],
                    (_, [_, None]) => &[ZoneStep::Mutate],
                    _ => &[ZoneStep::Cross, ZoneStep::Mutate],
                };
                let goal = Goal { count, cap: plan.shape.caps[subproblem] };
                steps.extend(
                    start
                        .map(Step::Take)
                        .into_iter()
                        .chain(own.iter().map(|&own| Step::Zone(own, goal))),
                );
            }
            (operator, _) => {
                steps.push(self.free_step(operator, parents, core));
                steps.extend(start.map(Step::CrossWithStart));
            }
        }
        if let Some(&(_, mutants)) = phase.extra_mutants.iter().find(|extra| extra.0 == subproblem)
        {
            steps.push(Step::Tune(Tuning::FULL));
            steps.extend(std::iter::repeat_n(Step::CrossWithMutant, mutants));
        }
        steps.extend(plan.is_limited.then_some(Step::Limit));
        Some(Recipe { birth: (generation, subproblem), rung, rng, parents, steps, core })
    }

    /// The subproblem's member and a mate, or in generation 0 the two best scouts. Where the mate is missing,
    /// a mutant takes its place.
    fn parents(
        &self,
        phase: &Phase,
        subproblem: usize,
        rng: &mut impl Rng,
    ) -> [Option<&'a Member>; 2] {
        let Some(member) = self.population.members.get(subproblem) else {
            let quality = |scout: &Member| scout.line.quality(self.plan.shape.rungs[subproblem]);
            let mut best = Vec::from_iter(self.scouts);
            best.sort_by(|a, b| quality(b).total_cmp(&quality(a)));
            return [best.first().copied(), best.get(1).copied()];
        };
        let is_mutant = phase.mutant_rate.is_some_and(|rate| rng.random_bool(rate));
        let mate = self.population.mate(subproblem, rng.next_u32() as usize).filter(|_| !is_mutant);
        // A mutant costs several passes over the whole graph, which the cores are there to save.
        [Some(member), mate.or(phase.is_on_cores().then_some(member))]
    }

    /// The step that makes a child of these `parents`, with any number of communities.
    fn free_step(
        &self,
        operator: Operator,
        parents: [Option<&Member>; 2],
        core: Option<usize>,
    ) -> Step {
        match (parents, operator) {
            ([None, _], _) => Step::Create,
            ([_, None], _) => Step::CrossWithMutant,
            // `inter` is about the share of the graph that lies in a node's own community.
            ([Some(first), _], Operator::OnCores { moves_only_below })
                if first.line.inter * (self.nodes as f64) < moves_only_below =>
            {
                Step::MoveNodes
            }
            _ => core.map_or(Step::Cross, Step::CrossOnCore),
        }
    }
}
