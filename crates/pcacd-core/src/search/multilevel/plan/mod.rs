//! The plan of a search, as data. Options and graph resolve into it once, in one process; the others
//! receive it. From then on nothing asks about effort, size or steering.

mod axis;
mod budget;
mod finest;
mod phases;
mod shape;
mod span;
mod zones;

use serde::{Deserialize, Serialize};

pub(super) use self::axis::Axis;
use self::budget::Budget;
pub use self::budget::Effort;
pub(super) use self::budget::MOST_RUNGS;
pub(super) use self::finest::negligible_edges;
pub(super) use self::phases::{Operator, Phase};
pub(super) use self::shape::{Form, Shape, Turns};
use self::span::Span;
use super::MultilevelSettings;
use crate::kernel::{Level, Survey};
use crate::preset::SURVEY;
use crate::{Graph, Halt, Preset, Reduction, SettingError, Steering, Ties};

/// A shorter ladder has too few children to pay for scouts.
const SCOUTED_RUNGS: usize = 16;

/// The edges on which the members of a pool are compared.
const SKETCH_EDGES: usize = 16_384;

/// The generations in which a ladder lives on the diversity that it started with.
const YOUTH: usize = 12;

/// All that is asked of a search.
#[derive(Clone, Copy, Debug)]
pub struct Request<'a> {
    /// What it searches.
    pub graph: &'a Graph,
    /// What the user has set.
    pub settings: &'a MultilevelSettings,
    /// How long it works.
    pub effort: Effort,
    /// Its starts, fixed groups and count.
    pub steering: &'a Steering,
    /// The thresholds for a graph of this size.
    pub preset: &'a Preset,
}

/// Every decision of a search that does not depend on what it finds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SearchPlan {
    pub(super) seed: u64,
    /// The resolutions searched, in the user's units. `None` if a halt cut short the survey that they rest on.
    pub(super) range: Option<(f64, f64)>,
    /// The user's own rungs.
    pub(super) listed: Option<Vec<f64>>,
    /// Whether the survey was cut short, so that another run would plan otherwise.
    pub(super) is_provisional: bool,
    /// The order of the level's nodes, or empty to leave them as they are. Partitions travel between
    /// islands in this order, so all must have the same.
    #[serde(with = "crate::graph::bulk")]
    pub(super) order: Vec<u32>,
    pub(super) axis: Axis,
    pub(super) shape: Shape,
    /// The resolution of each scout, if there are any.
    pub(super) scouts: Vec<f64>,
    /// By generation. The last holds for all later ones.
    phases: Vec<Phase>,
    pub(super) budget: Budget,
    /// Whether the first start is itself a solution, in case the search ends below it anywhere.
    pub(super) keeps_start: bool,
    /// Whether communities have limits on their size.
    pub(super) is_limited: bool,
    /// Whether a halt cuts even a child short.
    pub(super) halts_at_once: bool,
}

impl Request<'_> {
    /// Surveys the graph's `reduction`, which takes about as long as two children, unless `halt` cuts that short.
    /// The findings depend on nothing else.
    pub fn survey(&self, reduction: &Reduction, halt: &Halt) -> Option<Survey> {
        Survey::new(&reduction.level, SURVEY, &halt.only_if(self.preset.halts_at_once))
    }

    /// Plans the search. If it needs the [`survey`](Self::survey), it asks for it.
    pub fn plan(
        &self,
        reduction: &Reduction,
        survey: impl FnOnce() -> Option<Survey>,
    ) -> Result<SearchPlan, SettingError> {
        let Self { graph, settings, preset, .. } = *self;
        settings.validate()?;
        if let Some(zoning) = self.steering.zoning {
            return Ok(self.plan_zones(reduction, zoning));
        }
        let (level, axis) = (&reduction.level, Axis::of(graph, settings.resolution)?);
        let given = axis.resolution().map(|own| (own, own)).or(settings.resolution);
        let single = given.filter(|(lo, hi)| lo == hi).map(|(resolution, _)| resolution);
        let finest = single.unwrap_or_else(|| finest::finest(graph, &self.steering.strays, level));

        // A lone child skips the survey, which would take longer than it does. A range is surveyed even if it
        // is given, so that passing back the surveyed one repeats the search.
        let is_lone = axis == Axis::Resolution && single.is_some() && self.pool_size(level) == 1;
        let survey = if is_lone { Some(Survey::default()) } else { survey() };
        let is_provisional = survey.is_none();
        let Survey { order, coarsest } = survey.unwrap_or_default();

        let unit = graph.ties().and_then(Ties::density).unwrap_or(1.0) * reduction.dilution;
        let range = given.unwrap_or_else(|| span::whole_range(graph, unit, coarsest, finest));
        let span = match axis.sweep(reduction) {
            Some((_, ties)) => Span::of_couplings(ties),
            None => Span::of_resolutions(graph, unit, range, coarsest),
        };
        let rungs = match &settings.resolutions {
            Some(listed) => listed.iter().map(|resolution| resolution / unit).collect(),
            None => span.rungs(self.population(span.ends, level)),
        };
        let scouts = self.scouts(level, axis, &span, rungs.len(), finest);
        let quarters_below = preset.quarters_below.filter(|_| !scouts.is_empty());
        let shape = self.shape(&span, rungs, quarters_below.map(|share| share * finest));
        let phases = self.phases(reduction, &span, &shape, !scouts.is_empty());
        Ok(SearchPlan {
            seed: settings.seed,
            range: given.or((!is_provisional).then_some(range)),
            listed: settings.resolutions.clone(),
            is_provisional,
            // Slices stay in order of time, which keeps a community's masses cheap to add to.
            order: if graph.slices() == 1 { order } else { Vec::new() },
            budget: self.budget(level, &shape, &phases),
            keeps_start: self.is_started() && !level.has_sizes(),
            is_limited: level.has_sizes(),
            halts_at_once: preset.halts_at_once,
            axis,
            shape,
            scouts,
            phases,
        })
    }

    /// Whether the user has given a start. Those of an exact count come from the search before it.
    fn is_started(&self) -> bool {
        !self.steering.starts.is_empty() && self.steering.count.is_none()
    }

    /// A core holds the weights of one coupling, so only a ladder of resolutions has scouts.
    fn scouts(
        &self,
        level: &Level,
        axis: Axis,
        span: &Span,
        rungs: usize,
        finest: f64,
    ) -> Vec<f64> {
        let is_ladder = axis == Axis::Resolution && span.ends.0 != span.ends.1;
        match is_ladder && rungs >= SCOUTED_RUNGS && level.size() >= self.preset.scouted_size {
            true => super::cores::scout_resolutions(span.ends, finest),
            false => Vec::new(),
        }
    }

    fn shape(&self, span: &Span, rungs: Vec<f64>, quarters_below: Option<f64>) -> Shape {
        let form = match rungs.len() {
            1 => Form::Pool { sketch_edges: None },
            _ if span.ends.0 == span.ends.1 => Form::Pool { sketch_edges: Some(SKETCH_EDGES) },
            _ => Form::Ladder {
                turns: match (&self.settings.resolutions, quarters_below) {
                    (Some(_), _) => Turns::All,
                    (_, Some(below)) => Turns::QuartersFirst { below },
                    _ => Turns::Halves,
                },
                favourite_from: YOUTH as u64,
            },
        };
        Shape { rungs, caps: Vec::new(), form }
    }
}

impl SearchPlan {
    pub(super) fn phase(&self, generation: u64) -> &Phase {
        &self.phases[generation.min(self.phases.len() as u64 - 1) as usize]
    }
}
