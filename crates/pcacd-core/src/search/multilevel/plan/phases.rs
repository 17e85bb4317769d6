//! How the children of each generation are made.

use serde::{Deserialize, Serialize};

use super::span::Span;
use super::{Form, Request, Shape, YOUTH};
use crate::Reduction;
use crate::kernel::Tuning;

/// The chance that a mate is a mutant, once diversity is scarce.
const MUTANT_RATE: f64 = 0.4;

const EXTRA_MUTANTS: usize = 6;

const CORE_GENERATIONS: usize = 4;

/// By quarters, the generation in which the odd rungs first breed.
const ODD_RUNGS: usize = 2;

/// What holds for the children of one generation.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Phase {
    pub(crate) operator: Operator,
    pub(crate) tuning: Tuning,
    /// The chance that a mate is a mutant of the first parent.
    pub(crate) mutant_rate: Option<f64>,
    /// The number of starts, which the subproblems take in turn.
    pub(crate) starts: usize,
    /// Subproblems whose child is then crossed with mutants, each with their number.
    pub(crate) extra_mutants: Vec<(usize, usize)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Operator {
    /// Recombination on the whole graph.
    Recombine,
    /// Recombination on the smallest core that serves the rung. A parent whose communities have fewer nodes
    /// than the bound gets only local moves.
    OnCores { moves_only_below: f64 },
    /// Recombination that keeps this number of communities.
    Counted(usize),
    /// The same for balanced zones.
    Zones(usize),
}

impl Phase {
    pub(crate) fn is_on_cores(&self) -> bool {
        matches!(self.operator, Operator::OnCores { .. })
    }
}

impl Request<'_> {
    /// Starts from the plain course of a search, and lets each mode edit the generations that it concerns.
    pub(super) fn phases(
        &self,
        reduction: &Reduction,
        span: &Span,
        shape: &Shape,
        has_scouts: bool,
    ) -> Vec<Phase> {
        let level = &reduction.level;
        let count =
            self.steering.count.map(|count| count.saturating_sub(reduction.communities_aside()));
        let mature = Phase {
            operator: count.map_or(Operator::Recombine, Operator::Counted),
            tuning: Tuning::FULL,
            mutant_rate: Some(MUTANT_RATE),
            starts: 0,
            extra_mutants: Vec::new(),
        };
        let mut phases = vec![mature; YOUTH + 1];
        phases[0].starts = self.steering.starts.len();
        if shape.rungs.len() == 1 {
            phases[0].tuning = self.preset.lone;
        }
        if let Form::Ladder { .. } = shape.form {
            for young in &mut phases[..YOUTH] {
                (young.tuning.only_fuses, young.mutant_rate) = (true, None);
            }
            // On a small graph users expect the very best modularity.
            if level.size() < self.preset.small_size {
                phases[YOUTH].extra_mutants.push((shape.favourite(), EXTRA_MUTANTS));
            }
        }
        if has_scouts {
            for (generation, early) in phases[..CORE_GENERATIONS].iter_mut().enumerate() {
                let is_filler = generation == ODD_RUNGS && level.is_plain();
                let moves_only_below = if is_filler { self.preset.moves_only_below } else { 0.0 };
                (early.operator, early.tuning) =
                    (Operator::OnCores { moves_only_below }, self.preset.on_cores);
            }
        }
        // With signs, the rung that stands for 0 is far from what the others find, so they teach it little.
        if level.is_signed && span.zero.is_some() && shape.rungs.len() > 1 {
            for phase in &mut phases[self.preset.frustration_from..] {
                phase.extra_mutants.push((0, EXTRA_MUTANTS));
            }
        }
        phases
    }
}
