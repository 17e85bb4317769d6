//! What the ratings of a front's solutions add up to: the default choice, and whether groups have gaps between them.

use std::f64::consts::SQRT_2;

use super::Front;
use super::fit::Fit;
use super::review::Rating;
use crate::{Graph, Strays};

/// The usual scale is the resolution (1 − Q) to this power, where Q is the highest modularity. That partition
/// tends to split known groups, and the more so the stronger the structure is.
const COARSENING: f64 = 0.6;

/// A finer best fit is taken if solutions change at most this much around it, as a share of what they change
/// around the usual scale.
const STEADIER: f64 = 0.7;

/// Groups are separate if those that [last](super::review::LASTING) have this share of the nodes.
const LASTING_SHARE: f64 = 1.0 / 8.0;

/// They are also separate if the front is this stable at the best fit. Weak groups soon crumble, but until then
/// they hold more exactly than the cuts of a continuum do.
const FIRM: f64 = 0.98;

/// With fewer edges for each node a network is nearly a tree, and the branches of any tree last.
const TREE_LIKE: f64 = 1.25;

/// A front, with all its solutions rated.
#[derive(Debug)]
pub struct Appraisal<'a> {
    front: &'a Front,
    /// By solution, its typical resolution.
    typical: &'a [f64],
    /// Empty for a lone solution.
    ratings: &'a [Rating],
    /// By solution, from 0 to 1: how much of it stays as the resolution changes.
    pub stabilities: Vec<f64>,
    /// The solution that a planted-partition model describes best.
    pub fit: Fit,
}

impl<'a> Appraisal<'a> {
    /// The `ratings` are those of the front's [reviews](Front::reviews), in order.
    pub fn new(
        front: &'a Front,
        (graph, strays): (&Graph, &Strays),
        typical: &'a [f64],
        ratings: &'a [Rating],
    ) -> Self {
        let fit = match ratings {
            [] => Fit { solution: 0, clear: false },
            _ => front.fit_from(graph, strays, ratings.iter().map(|own| own.fit).collect()),
        };
        Self { front, typical, ratings, stabilities: front.stabilities(typical, ratings), fit }
    }

    /// The solution at the usual scale, unless the best fit is near it, or steadier.
    ///
    /// The fit is right where communities are random inside, and the front is then steady around it. Among triangles
    /// or geometry it splits on and on.
    pub fn choice(&self, graph: &Graph, strays: &Strays) -> usize {
        let (front, fit) = (self.front, self.fit.solution);
        let highest =
            strays.main_modularity(graph, &front.solutions()[front.main_best(graph, strays)]);
        let usual = libm::pow((1.0 - highest).max(f64::EPSILON), COARSENING);
        let usual = usual * front.unit * strays.dilution(graph);
        let near = front.best_at(usual / SQRT_2)..=front.best_at(usual * SQRT_2);
        let is_near = self.fit.clear && near.contains(&fit);
        let is_steadier = self.change(self.typical[fit]) <= STEADIER * self.change(usual);
        if is_near || is_steadier { fit } else { front.best_at(usual) }
    }

    /// The mean of 1 − stability over a doubling of the resolution. An undivided network is stable, but no sign of
    /// a scale, so it counts as all change.
    fn change(&self, centre: f64) -> f64 {
        let is_divided = |id: usize| self.ratings.get(id).is_some_and(|own| own.is_divided);
        let steady = self.front.best_around(centre).filter(|&(id, _)| is_divided(id));
        (1.0 - steady.map(|(id, share)| share * self.stabilities[id]).sum::<f64>()).max(0.0)
    }

    /// Whether some groups have gaps between them. That can only be told from a ladder with many rungs.
    ///
    /// A continuum is cut anew as the resolution rises. Scales finer than the best fit do not count: the scraps of any
    /// network last.
    pub fn has_gaps(&self, graph: &Graph, strays: &Strays) -> bool {
        let fit = self.fit.solution;
        let lasts = self.ratings.iter().take(fit + 1).any(|own| own.lasting >= LASTING_SHARE);
        let mut near = self.front.best_around(self.typical[fit]);
        let is_firm = near.any(|(id, _)| {
            self.ratings.get(id).is_some_and(|own| own.is_divided) && self.stabilities[id] >= FIRM
        });
        let components = strays.restrict(strays.components());
        let minor = components.sizes()[1..].iter().sum::<u32>();
        let falls_apart = f64::from(minor) >= LASTING_SHARE * components.labels().len() as f64;
        let is_tree =
            (strays.main_edges(graph)[0] as f64) < TREE_LIKE * components.labels().len() as f64;
        falls_apart || !is_tree && (lasts || is_firm)
    }
}
