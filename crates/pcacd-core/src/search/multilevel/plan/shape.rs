//! The subproblems: where they lie, when each breeds, and where its mates come from.

use std::cmp::Reverse;

use serde::{Deserialize, Serialize};

use crate::Objectives;
use crate::kernel::Weight;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Shape {
    /// By subproblem, its place on the [axis](super::Axis), ascending.
    pub(crate) rungs: Vec<f64>,
    /// For zones, by subproblem: the load that its rung allows.
    pub(crate) caps: Vec<Weight>,
    pub(crate) form: Form,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Form {
    /// All subproblems breed in every generation and any may mate, so diversity has to be kept on purpose:
    /// members are compared on a sample of the edges.
    Pool { sketch_edges: Option<usize> },
    /// From a generation on, the [favourite](Shape::favourite) breeds out of turn too.
    Ladder { turns: Turns, favourite_from: u64 },
}

/// Which rungs of a ladder breed in a generation.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Turns {
    /// The even and the odd rungs in turn, so each starts from what its neighbours have just found.
    Halves,
    /// The same, but the even rungs have two generations for their first turn, and every other one `below` this
    /// resolution waits for the second. That gives the children of a short search a longer ancestry.
    QuartersFirst { below: f64 },
    /// Every rung, for a user's own: they may be too far apart to stand in for each other.
    All,
}

impl Shape {
    pub(crate) fn is_pool(&self) -> bool {
        matches!(self.form, Form::Pool { .. })
    }

    /// What a partition with this `line` is worth on a `rung`. Zones above it are worth less than any within it, and
    /// the less the further above.
    pub(crate) fn quality(&self, line: Objectives, rung: f64) -> f64 {
        match self.caps.is_empty() {
            true => line.quality(rung),
            false if line.inter <= rung => line.intra,
            false => 1e-9 * line.intra - line.inter - 1.0,
        }
    }

    /// The rung of modularity itself, at γ = 1, or the nearest end.
    pub(super) fn favourite(&self) -> usize {
        self.rungs.partition_point(|&rung| rung < 1.0).min(self.rungs.len() - 1)
    }

    pub(crate) fn has_turn(&self, rung: usize, generation: u64) -> bool {
        let distance = rung.abs_diff(self.favourite()) as u64;
        match self.form {
            Form::Pool { .. } | Form::Ladder { turns: Turns::All, .. } => true,
            Form::Ladder { turns: Turns::Halves, .. } => distance % 2 == generation % 2,
            Form::Ladder { turns: Turns::QuartersFirst { below }, .. } if generation < 2 => {
                let waits = distance % 4 == 2 && self.rungs[rung] < below;
                distance.is_multiple_of(2) && generation == u64::from(waits)
            }
            Form::Ladder { .. } => distance % 2 != generation % 2,
        }
    }

    /// The subproblems of `group` that breed in a generation. They are ordered from γ = 1 by halving
    /// strides, so that a generation cut short spans the ladder. Of one stride the finer go first: they cost more, and
    /// would keep the other islands waiting.
    pub(crate) fn agenda(&self, group: &[usize], generation: u64) -> Vec<usize> {
        let favourite = self.favourite();
        let is_favoured = matches!(self.form, Form::Ladder { favourite_from, .. } if generation >= favourite_from);
        let breeds =
            |&rung: &usize| self.has_turn(rung, generation) || is_favoured && rung == favourite;
        let mut agenda: Vec<_> = group.iter().copied().filter(breeds).collect();
        agenda.sort_by_key(|&rung| Reverse((rung.abs_diff(favourite).trailing_zeros(), rung)));
        agenda
    }

    /// On a ladder, the rungs whose last children can be mates of `rung`, by preference. The sides take turns.
    pub(crate) fn mate_rungs(
        &self,
        rung: usize,
        generation: u64,
    ) -> impl Iterator<Item = usize> + Clone + use<> {
        let (side, count) =
            (if generation.div_ceil(2) % 2 == 1 { 1 } else { -1 }, self.rungs.len());
        let is_sparse = matches!(self.form, Form::Ladder { turns: Turns::QuartersFirst { .. }, .. } if generation < 2);
        let offsets = [side, -side, 0, 2, -2].into_iter().take(if is_sparse { 5 } else { 3 });
        let rungs = offsets.filter_map(move |offset| rung.checked_add_signed(offset));
        rungs.filter(move |&other| other < count)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const RUNGS: [f64; 7] = [0.125, 0.25, 0.5, 1.0, 2.0, 4.0, 8.0];
    const ALL: [usize; 7] = [0, 1, 2, 3, 4, 5, 6];

    fn ladder(rungs: &[f64], turns: Turns) -> Shape {
        Shape {
            rungs: rungs.into(),
            caps: Vec::new(),
            form: Form::Ladder { turns, favourite_from: 12 },
        }
    }

    #[test]
    fn rungs_take_turns_from_1_outwards_and_the_favourite_joins_in_when_mature() {
        let agenda = |generation| ladder(&RUNGS, Turns::Halves).agenda(&ALL, generation);
        assert_eq!([agenda(0), agenda(12)], [[3, 5, 1]; 2]);
        assert_eq!((agenda(11), agenda(13)), (vec![6, 4, 2, 0], vec![3, 6, 4, 2, 0]));
        assert_eq!(ladder(&RUNGS[..3], Turns::Halves).agenda(&[0, 1, 2], 0), [2, 0]);
        let pool = Shape {
            rungs: vec![1.0; 3],
            caps: Vec::new(),
            form: Form::Pool { sketch_edges: None },
        };
        assert_eq!(pool.agenda(&[0, 1, 2], 0).len(), 3);
    }

    #[test]
    fn by_quarters_each_rung_breeds_once_in_three_generations() {
        let shape = ladder(&RUNGS, Turns::QuartersFirst { below: 9.0 });
        for (generation, expected) in (0..).zip([&[3][..], &[5, 1], &[6, 4, 2, 0], &[3, 5, 1]]) {
            assert_eq!(shape.agenda(&ALL, generation), expected);
            assert_eq!(shape.mate_rungs(1, generation).any(|near| near == 3), generation < 2);
        }
    }

    #[test]
    fn the_finest_rungs_do_not_wait_for_each_other() {
        let shape = ladder(&RUNGS, Turns::QuartersFirst { below: 4.0 });
        let agendas = [0, 1, 2, 3].map(|generation| shape.agenda(&ALL, generation));
        assert_eq!(agendas, [&[3, 5][..], &[1], &[6, 4, 2, 0], &[3, 5, 1]]);
    }
}
