//! What an island driver needs from a search, and nothing about how it is driven.

use std::fmt::Display;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::Solution;

/// A search method bound to a graph and its settings. The islands of one process share it.
pub trait Algorithm: Sync {
    /// The number of subproblems to share out among the islands.
    fn subproblems(&self) -> usize;

    /// Starts the search of one island, which owns the subproblems in `group` (ascending, and not
    /// empty).
    fn start(&self, island: usize, group: Vec<usize>) -> impl Search;
}

/// One island's part of a search.
pub trait Search {
    /// What travels between islands.
    type Migrant: Serialize + DeserializeOwned;

    /// Breeds the next generation; the first call makes generation 0, the starting population.
    ///
    /// Asks `halt` between children, and returns `false` if that cut the generation short. The
    /// next call then goes on from the same place.
    fn advance(&mut self, halt: &mut dyn FnMut() -> bool) -> bool;

    /// Takes what other islands should get from the generation just bred.
    fn emigrants(&mut self) -> Vec<Emigrant<Self::Migrant>>;

    /// Offers migrants from other islands, and returns how many were accepted.
    fn immigrate(&mut self, migrants: Vec<Self::Migrant>) -> usize;

    /// The highest modularity that this island has seen.
    fn best_modularity(&self) -> f64;

    /// Ends the search with this island's share of the front.
    fn into_solutions(self) -> Vec<Solution>;
}

/// A migrant on its way out.
#[derive(Debug)]
#[non_exhaustive]
pub struct Emigrant<M> {
    /// Who should get it.
    pub address: Address,
    /// What they get.
    pub migrant: M,
}

impl<M> Emigrant<M> {
    /// Addresses a migrant.
    pub fn new(address: Address, migrant: M) -> Self {
        Self { address, migrant }
    }
}

/// The subproblems whose owners should get a migrant.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Address(Vec<usize>);

impl Address {
    /// For the owners of these subproblems. An island that owns several gets one copy.
    pub fn owners_of(subproblems: impl IntoIterator<Item = usize>) -> Self {
        Self(subproblems.into_iter().collect())
    }

    /// The subproblems addressed.
    pub fn subproblems(&self) -> &[usize] {
        &self.0
    }
}

/// A setting outside its range.
#[derive(Debug, thiserror::Error)]
#[error("{setting} must be {allowed}, not {found}")]
pub struct SettingError {
    setting: &'static str,
    allowed: String,
    found: String,
}

impl SettingError {
    pub(crate) fn unless(
        valid: bool,
        setting: &'static str,
        allowed: impl Display,
        found: impl Display,
    ) -> Result<(), Self> {
        if valid {
            return Ok(());
        }
        Err(Self { setting, allowed: allowed.to_string(), found: found.to_string() })
    }

    /// Every island keeps a table over the population, so a mistyped size must not pass.
    pub(crate) fn check_population(population: usize, least: usize) -> Result<(), Self> {
        const MOST: usize = 100_000;
        let allowed = format_args!("from {least} to {MOST}");
        Self::unless((least..=MOST).contains(&population), "population", allowed, population)
    }
}
