//! What the page knows of the attributes in each solution's communities, within a budget of time and bytes.

use std::io;

use pcacd_core::{Partition, parallel};
use serde::Serialize;

use super::facet::{Facet, Tally};
use super::packing::pack;
use crate::Network;
use crate::write::telling::{describe, tellings};

/// The bytes that all profiles may add to the page.
const BUDGET: usize = 2_000_000;

/// The values that may be read for the solutions that are not featured.
const WORK: usize = 20_000_000;

/// With no more values than this in all solutions together, each gets all its counts.
const FEW: usize = 2_000_000;

/// Otherwise the most counts for the chosen solution, for a level and for any other.
const COUNTS: [usize; 3] = [120_000, 40_000, 4000];

/// The most communities of a solution, and the fewest values for which each has room.
const COMMUNITIES: usize = 4000;
const VALUES: usize = 10;

/// The lists are by community, largest first, and may stop short.
#[derive(Serialize)]
struct Profile {
    descriptions: Vec<String>,
    /// By facet first.
    tallies: Vec<Vec<Tally>>,
}

/// By view, its profile as packed JSON. They are made in this `order`, of which the first are `featured`.
pub(super) fn profiles(
    network: &Network,
    facets: &[Facet],
    partitions: &[&Partition],
    (order, featured): (&[usize], usize),
) -> io::Result<Vec<Option<String>>> {
    let (mut all, values) = (vec![None; partitions.len()], network.graph().nodes() * facets.len());
    let Some(others) = WORK.checked_div(values) else { return Ok(all) };
    let profile = |(rank, &id): (usize, &usize)| {
        let counts = COUNTS[usize::from(rank > 0) + usize::from(rank >= featured)];
        let counts = if values * order.len() <= FEW { usize::MAX } else { counts };
        (
            id,
            serde_json::to_vec(&Profile::new(network, facets, partitions[id], counts))
                .map(|own| pack(&own)),
        )
    };
    let mut bytes = 0;
    for (id, packed) in parallel::map(order.iter().enumerate().take(featured + others), profile) {
        let packed = packed??;
        if bytes + packed.len() <= BUDGET {
            bytes += packed.len();
            all[id] = Some(packed);
        }
    }
    Ok(all)
}

impl Profile {
    fn new(network: &Network, facets: &[Facet], partition: &Partition, counts: usize) -> Self {
        let rosters = partition.rosters();
        let listed = partition.communities().min(COMMUNITIES).min(counts / (VALUES * facets.len()));
        let mut tallies = parallel::map(facets, |facet| facet.tallies(&rosters, listed));
        let lengths = Vec::from_iter(tallies.iter().flatten().map(|own| own.2.len()));
        let fits =
            |&most: &usize| lengths.iter().map(|&own| own.min(most)).sum::<usize>() <= counts;
        let most = Vec::from_iter(1..=1000).partition_point(fits);
        tallies.iter_mut().flatten().for_each(|own| own.2.truncate(most));
        let told = tellings(&network.attributes, &rosters, network.graph().slices(), listed);
        Self { descriptions: told.iter().map(|own| describe(own)).collect(), tallies }
    }
}
