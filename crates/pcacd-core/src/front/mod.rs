//! The non-dominated solutions of a search, and the resolutions at which each is the best.

pub(crate) mod appraisal;
pub(crate) mod chance;
pub(crate) mod confidence;
pub(crate) mod fit;
mod flows;
mod recount;
pub(crate) mod review;
pub(crate) mod scales;
mod stability;
pub(crate) mod truth;
pub(crate) mod verdict;

use serde::{Deserialize, Serialize};

use crate::{Graph, Measure, Objectives, Partition};

/// Objectives closer than this, relative to their size if that is above 1, differ by rounding alone.
pub(crate) const ROUNDING: f64 = 1e-14;

/// A partition with its objectives.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Solution {
    /// The communities.
    pub partition: Partition,
    /// The two terms of its modularity.
    pub objectives: Objectives,
    /// The values of its search's own two objectives.
    pub values: [f64; 2],
    /// The island that held it at the end.
    pub island: usize,
    /// Where and when it was bred, if that is known. It does not count when two are compared.
    pub born: Option<Born>,
}

impl PartialEq for Solution {
    fn eq(&self, other: &Self) -> bool {
        (self.objectives, self.values, self.island, &self.partition)
            == (other.objectives, other.values, other.island, &other.partition)
    }
}

/// The place and time of a birth.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Born {
    /// The island that bred it.
    pub island: usize,
    /// 0 is the starting population.
    pub generation: u64,
}

impl Born {
    /// On this `island`, in this `generation`.
    #[doc(hidden)]
    pub fn at(island: usize, generation: u64) -> Self {
        Self { island, generation }
    }
}

impl Solution {
    /// Measures a partition of `graph`, for a search over the two terms of modularity.
    pub fn new(graph: &Graph, partition: Partition, island: usize) -> Self {
        let objectives = Objectives::of(graph, &partition);
        Self::measured(partition, objectives, island)
    }

    /// The same for a partition that has been measured already.
    #[doc(hidden)]
    pub fn measured(partition: Partition, objectives: Objectives, island: usize) -> Self {
        Self {
            partition,
            objectives,
            values: [objectives.intra, objectives.inter],
            island,
            born: None,
        }
    }
}

/// Distinct, non-dominated solutions from coarse to fine. Never empty.
#[derive(Clone, Debug, PartialEq)]
pub struct Front {
    objectives: [Measure; 2],
    solutions: Vec<Solution>,
    /// By solution, the line Q(γ) = intra − γ·inter that rates it, with γ in the user's units.
    lines: Vec<Objectives>,
    unit: f64,
    resolutions: Vec<Option<(f64, f64)>>,
}

impl Front {
    /// Keeps at most `limit` (2 or more) of the `candidates` that are non-dominated in their values of
    /// `objectives`, whatever their order. Returns `None` if there are no candidates.
    pub fn new(
        objectives: [Measure; 2],
        mut candidates: Vec<Solution>,
        limit: usize,
    ) -> Option<Self> {
        let costs = |solution: &Solution| [0, 1].map(|i| objectives[i].cost(solution.values[i]));
        candidates.sort_by(|a, b| {
            let ([a0, a1], [b0, b1]) = (costs(a), costs(b));
            a0.total_cmp(&b0)
                .then(a1.total_cmp(&b1))
                .then_with(|| (&a.partition, a.island).cmp(&(&b.partition, b.island)))
        });
        let is_below = |a: f64, b: f64| a <= b - ROUNDING * b.abs().max(1.0);
        let mut solutions: Vec<Solution> = Vec::new();
        for candidate in candidates {
            let new = costs(&candidate);
            if let Some(last) = solutions.last().map(costs) {
                if !is_below(new[1], last[1]) {
                    continue;
                }
                if !is_below(last[0], new[0]) {
                    solutions.pop();
                }
            }
            solutions.push(candidate);
        }
        while solutions.len() > limit.max(2) {
            solutions.remove(most_crowded(&solutions));
        }
        let slope = |solution: &Solution| line(objectives, solution, 1.0).inter;
        solutions.sort_by(|a, b| slope(b).total_cmp(&slope(a)));
        Self::restored(objectives, solutions)
    }

    /// The front that had these `solutions`, in their order. Returns `None` if there are none.
    #[doc(hidden)]
    pub fn restored(objectives: [Measure; 2], solutions: Vec<Solution>) -> Option<Self> {
        let front = Self { objectives, solutions, lines: vec![], unit: 1.0, resolutions: vec![] };
        (!front.solutions.is_empty()).then(|| front.in_units(1.0))
    }

    /// Takes in a solution even if it is dominated, and drops those that it dominates. Gives its index.
    #[doc(hidden)]
    pub fn admit(&mut self, solution: Solution) -> usize {
        let new = solution.objectives;
        let is_alike =
            |own: &Solution| own.partition.communities() == solution.partition.communities();
        self.solutions.retain(|own| {
            let leads = [own.objectives.intra - new.intra, new.inter - own.objectives.inter];
            let is_tie = leads.iter().all(|lead| lead.abs() <= ROUNDING);
            leads.iter().any(|&lead| lead > ROUNDING) || is_tie && !is_alike(own)
        });
        let id = self.solutions.partition_point(|own| own.objectives.inter >= new.inter - ROUNDING);
        self.solutions.insert(id, solution);
        self.draw_lines();
        id
    }

    /// Rescales resolutions, so that γ = `unit` weighs both objectives alike. The unit is the density in the
    /// constant Potts model, and the total weight per step in a sweep of the coupling.
    #[doc(hidden)]
    pub fn in_units(mut self, unit: f64) -> Self {
        self.unit = unit;
        self.draw_lines();
        self
    }

    fn draw_lines(&mut self) {
        self.lines =
            self.solutions.iter().map(|own| line(self.objectives, own, self.unit)).collect();
        self.resolutions = envelope(&self.lines);
    }

    /// Whether it trades modularity against change, so that couplings take the place of resolutions.
    pub fn is_over_coupling(&self) -> bool {
        self.objectives[1] == Measure::Change
    }

    /// What the solutions' values measure.
    pub fn objectives(&self) -> [Measure; 2] {
        self.objectives
    }

    /// The solutions, from coarse to fine.
    pub fn solutions(&self) -> &[Solution] {
        &self.solutions
    }

    /// The interval of γ over which solution `id` has the front's best Q(γ), if there is one. The
    /// finest solution's upper end is infinite.
    pub fn resolutions(&self, id: usize) -> Option<(f64, f64)> {
        *self.resolutions.get(id)?
    }

    /// The index of the solution of highest modularity.
    pub fn highest_modularity(&self) -> usize {
        highest_modularity(&self.solutions)
    }

    /// The index of the solution of highest Q(γ).
    pub fn best_at(&self, resolution: f64) -> usize {
        best(self.lines.len(), |id| self.lines[id].quality(resolution))
    }

    /// The index of the solution whose number of communities is nearest; of several, the one of
    /// highest modularity.
    pub fn nearest(&self, communities: usize) -> usize {
        let count = |id: usize| self.solutions[id].partition.communities();
        self.nearest_by(communities, count, self.unit)
    }

    /// The same for another `count` of each solution; of several, the best at a `resolution`.
    #[doc(hidden)]
    pub fn nearest_by(
        &self,
        wanted: usize,
        count: impl Fn(usize) -> usize,
        resolution: f64,
    ) -> usize {
        let resolution = if self.is_over_coupling() { 1.0 } else { resolution / self.unit };
        let quality = |id: usize| self.solutions[id].objectives.quality(resolution);
        let key = |id: usize| (count(id).abs_diff(wanted), -quality(id));
        (1..self.solutions.len()).fold(0, |best, id| if key(id) < key(best) { id } else { best })
    }
}

fn line(objectives: [Measure; 2], solution: &Solution, unit: f64) -> Objectives {
    let [intra, inter] = match objectives[1] {
        Measure::Change => solution.values,
        Measure::Overload => [-solution.values[0], solution.values[1]],
        _ => [solution.objectives.intra, solution.objectives.inter],
    };
    Objectives { intra, inter: inter / unit }
}

/// The first of `count` with the highest `quality`.
fn best(count: usize, quality: impl Fn(usize) -> f64) -> usize {
    (1..count).fold(0, |best, id| if quality(id) > quality(best) { id } else { best })
}

fn highest_modularity(solutions: &[Solution]) -> usize {
    best(solutions.len(), |id| solutions[id].objectives.modularity())
}

/// The solution to drop first: the one whose two neighbours are closest. Never that of highest modularity,
/// and an end of the front only when nothing else is left.
fn most_crowded(solutions: &[Solution]) -> usize {
    let keep = highest_modularity(solutions);
    let distance =
        |a: usize, b: usize, i: usize| (solutions[a].values[i] - solutions[b].values[i]).abs();
    let share =
        |id: usize, i: usize| distance(id - 1, id + 1, i) / distance(0, solutions.len() - 1, i);
    let gap = |id: usize| share(id, 0) + share(id, 1);
    let inner = (1..solutions.len() - 1).filter(|&id| id != keep);
    inner.min_by(|&a, &b| gap(a).total_cmp(&gap(b))).unwrap_or(0)
}

/// The upper envelope of the lines Q(γ), which come in order of falling slope.
fn envelope(lines: &[Objectives]) -> Vec<Option<(f64, f64)>> {
    // (solution, the γ from which it leads)
    let mut leaders: Vec<(usize, f64)> = Vec::new();
    for (id, new) in lines.iter().enumerate() {
        let mut from = 0.0;
        while let Some(&(leader, since)) = leaders.last() {
            let old = lines[leader];
            from = (old.intra - new.intra) / (old.inter - new.inter);
            if from > since * (1.0 + 1e-12) || from.is_nan() {
                break;
            }
            leaders.pop();
            from = 0.0;
        }
        // A line below a parallel one never leads.
        leaders.extend(from.is_finite().then_some((id, from)));
    }
    let mut intervals = vec![None; lines.len()];
    let mut until = f64::INFINITY;
    for &(id, from) in leaders.iter().rev() {
        intervals[id] = Some((from, until));
        until = from;
    }
    intervals
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::config;

    const TERMS: [Measure; 2] = [Measure::Intra, Measure::Inter];

    /// Points on a coarse grid, so that ties are common.
    fn candidates() -> impl Strategy<Value = Vec<Solution>> {
        let solution = (0..20, 0..20, 0..3usize).prop_map(|(intra, inter, island)| {
            let objectives =
                Objectives { intra: f64::from(intra) / 20.0, inter: f64::from(inter) / 20.0 };
            Solution::measured(Partition::new(&[0]), objectives, island)
        });
        prop::collection::vec(solution, 1..40)
    }

    proptest! {
        #![proptest_config(config())]

        #[test]
        fn the_front_is_the_non_dominated_points_in_any_order(mut candidates in candidates()) {
            let points: Vec<_> = candidates.iter().map(|s| s.objectives).collect();
            let beaten = |p: &Objectives| {
                points.iter().any(|q| q != p && q.intra >= p.intra && q.inter <= p.inter)
            };
            let mut expected: Vec<_> = points.iter().copied().filter(|p| !beaten(p)).collect();
            expected.sort_by(|a, b| b.intra.total_cmp(&a.intra));
            expected.dedup();
            let front = Front::new(TERMS, candidates.clone(), 100).unwrap();
            let found: Vec<_> = front.solutions().iter().map(|s| s.objectives).collect();
            prop_assert_eq!(found, expected);
            candidates.reverse();
            prop_assert_eq!(Front::new(TERMS, candidates, 100).unwrap(), front);
        }

        #[test]
        fn intervals_tell_who_is_best(mut candidates in candidates(), gamma in 0.0..25.0, other_objectives: bool) {
            // On other objectives, a front holds solutions that the terms of modularity would drop.
            for (index, candidate) in candidates.iter_mut().enumerate().filter(|_| other_objectives) {
                candidate.values = [index as f64; 2];
            }
            let front = Front::new(TERMS, candidates.clone(), 100).unwrap();
            let best = candidates.iter().map(|s| s.objectives.quality(gamma)).fold(f64::MIN, f64::max);
            let holds = |&id: &usize| front.resolutions(id).is_some_and(|(lo, hi)| (lo..hi).contains(&gamma));
            let holders: Vec<_> = (0..front.solutions().len()).filter(holds).collect();
            prop_assert_eq!(holders.len(), 1);
            prop_assert!(front.solutions()[holders[0]].objectives.quality(gamma) > best - 1e-12);
        }

        #[test]
        fn thinning_keeps_the_highest_modularity(candidates in candidates(), limit in 2..5usize) {
            let best = |front: &Front| front.solutions()[front.highest_modularity()].clone();
            let whole = Front::new(TERMS, candidates.clone(), 100).unwrap();
            let thin = Front::new(TERMS, candidates, limit).unwrap();
            prop_assert_eq!(thin.solutions().len(), whole.solutions().len().min(limit));
            prop_assert_eq!(best(&thin), best(&whole));
        }
    }
}
