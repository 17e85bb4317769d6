//! The communities of a level, each as a level of its own.

use super::level::{Aside, Level};
use super::weight::Weight;
use crate::graph::rows::accumulate;

/// The nodes of a level, community by community.
#[derive(Debug)]
pub(crate) struct Parts {
    labels: Vec<u32>,
    /// By node, its place in its community.
    places: Vec<u32>,
    members: Vec<u32>,
    /// By community, where its members start, and where the last one's end.
    starts: Vec<usize>,
}

impl Parts {
    pub(crate) fn new(labels: Vec<u32>) -> Self {
        let mut starts = vec![0; labels.iter().max().map_or(0, |&last| last as usize + 1) + 1];
        let mut place = |&label: &u32| {
            starts[label as usize + 1] += 1;
            starts[label as usize + 1] as u32 - 1
        };
        let places = Vec::from_iter(labels.iter().map(&mut place));
        let mut members = vec![0; accumulate(&mut starts)];
        for (node, (&label, &place)) in (0..).zip(labels.iter().zip(&places)) {
            members[starts[label as usize] + place as usize] = node;
        }
        Self { labels, places, members, starts }
    }

    pub(crate) fn count(&self) -> usize {
        self.starts.len() - 1
    }

    pub(crate) fn labels(&self) -> &[u32] {
        &self.labels
    }

    /// In ascending order.
    pub(crate) fn members(&self, part: usize) -> &[u32] {
        self.starts.get(part..part + 2).map_or(&[], |ends| &self.members[ends[0]..ends[1]])
    }

    /// One part of the `whole`. Its nodes keep their degrees and the network its `volume`, so a move inside it
    /// gains just what it would in the whole.
    pub(crate) fn level(&self, whole: &Level, part: usize, volume: Weight) -> Level {
        let is_inside = |node: u32| self.labels[node as usize] as usize == part;
        let mut level = whole.select(self.members(part), &self.places, is_inside);
        level.aside = Aside { volume: volume - level.volume(), squares: 0.0 };
        level
    }
}
