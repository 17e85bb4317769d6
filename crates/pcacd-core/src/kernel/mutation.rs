//! Mutations, which keep a long search from stalling.

use std::collections::VecDeque;

use rand::RngExt;
use rand::seq::IndexedRandom;

use super::Kernel;
use super::level::Level;

/// A mutant is made at up to this factor above or below its parent's resolution.
const MUTANT_SPREAD: f64 = 2.0;

/// A mutation strikes about one community in this number.
const COMMUNITIES_PER_VICTIM: usize = 5;

impl Kernel {
    /// Crosses `labels` with a mutant of itself. `mate` is scratch space.
    pub(crate) fn cross_with_mutant(
        &mut self,
        level: &Level,
        labels: &mut [u32],
        mate: &mut [u32],
    ) {
        mate.copy_from_slice(labels);
        self.mutate(level, mate);
        self.cross(level, labels, mate);
    }

    /// Turns `labels` into a mate with something new to offer: a fresh partition, one shifted to
    /// another resolution, or one that was damaged and has healed.
    pub(super) fn mutate(&mut self, level: &Level, labels: &mut [u32]) {
        let resolution = self.mover.resolution;
        let mutation = self.rng.random_range(0..5u32);
        match mutation {
            0 | 1 => {
                self.mover.resolution *= libm::pow(MUTANT_SPREAD, self.rng.random_range(-1.0..1.0))
            }
            2 => self.dissolve(level, labels),
            3 => self.split(level, labels),
            _ => self.blur(level, labels),
        }
        if mutation == 0 {
            self.create(level, labels);
        } else {
            self.improve(level, labels);
        }
        self.mover.resolution = resolution;
    }

    /// One node from each of some communities, and from at least one.
    fn victims(&mut self, level: &Level, labels: &mut [u32]) -> Vec<Option<usize>> {
        let mut victims = vec![None; self.mover.renumber(level, labels)];
        for _ in 0..victims.len().div_ceil(COMMUNITIES_PER_VICTIM) {
            let node = self.rng.random_range(0..labels.len() as u32) as usize;
            victims[labels[node] as usize] = Some(node);
        }
        victims
    }

    /// Leaves each node of some communities on its own.
    fn dissolve(&mut self, level: &Level, labels: &mut [u32]) {
        let victims = self.victims(level, labels);
        for (own, label) in (victims.len() as u32..).zip(labels) {
            if victims[*label as usize].is_some() {
                *label = own;
            }
        }
    }

    /// Grows new communities breadth first, across any borders, to up to half the size of the one
    /// that each starts in.
    fn split(&mut self, level: &Level, labels: &mut [u32]) {
        let victims = self.victims(level, labels);
        let first_new = victims.len() as u32;
        for (old, start) in (0..).zip(victims) {
            let Some(start) = start else { continue };
            let mut room =
                self.rng.random_range(0..=self.mover.volumes().degrees[old as usize] / 2);
            let mut queue = VecDeque::from([start as u32]);
            while let Some(node) = queue.pop_front().map(|node| node as usize).filter(|_| room >= 0)
            {
                if labels[node] < first_new {
                    labels[node] = first_new + old;
                    room -= level.degrees[node];
                    queue.extend(level.neighbours(node));
                }
            }
        }
    }

    /// Lets random nodes join a random neighbour, so that those who can only move together get to.
    fn blur(&mut self, level: &Level, labels: &mut [u32]) {
        for _ in 0..self.rng.random_range(0..=labels.len() as u32) {
            let node = self.rng.random_range(0..labels.len() as u32) as usize;
            if let Some(&other) = level.neighbours(node).choose(&mut self.rng) {
                labels[node] = labels[other as usize];
            }
        }
    }
}
