//! What an island driver needs from a search, and nothing about how it is driven.

pub(crate) mod baselines;
pub(crate) mod levels;
mod locus;
pub(crate) mod multilevel;
pub(crate) mod pcacd;
pub(crate) mod steering;
pub(crate) mod trials;
pub(crate) mod yardstick;

use std::cmp::Reverse;
use std::fmt::Display;

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::{Born, Graph, Measure, Message, Pieces, Solution, message, phrase};

/// A search method bound to a graph and its settings. The islands of one process share it.
pub trait Algorithm: Sync {
    /// The number of subproblems to share out among the islands.
    fn subproblems(&self) -> usize;

    /// The generations to breed when no limit is given, unless the search converges first.
    fn generations(&self) -> u64;

    /// The two objectives that it trades against each other.
    fn objectives(&self) -> [Measure; 2] {
        [Measure::Intra, Measure::Inter]
    }

    /// See [`Front::in_units`](crate::Front::in_units).
    #[doc(hidden)]
    fn unit(&self) -> f64 {
        1.0
    }

    /// Whether each generation must reach all islands before any breeds the next. If so,
    /// [`Search::immigrate`] is called once a generation, with all its migrants or not at all, and
    /// it does not matter which island owns what.
    fn is_lockstep(&self) -> bool {
        false
    }

    /// Whether each island runs a whole search of its own, so that any number of them can work.
    fn is_independent(&self) -> bool {
        false
    }

    /// How many consecutive subproblems take turns to breed, one in each generation. In lockstep
    /// they get the same owner, so that every generation is shared out evenly.
    fn turns(&self) -> usize {
        1
    }

    /// Starts the search of one `island`, of `islands` in all. It owns the subproblems in `group`, which is
    /// ascending and not empty.
    fn start(&self, island: usize, islands: usize, group: Vec<usize>) -> impl Search;
}

/// One island's part of a search.
pub trait Search {
    /// What travels between islands.
    type Migrant: Serialize + DeserializeOwned;

    /// What a checkpoint keeps of this island.
    type State: Serialize + DeserializeOwned;

    /// Does this island's share of the preparation that all need before they breed. `None`, on every island
    /// alike, if there is none. If this is never called, the search does the whole preparation itself.
    #[doc(hidden)]
    fn scout(&mut self) -> Option<Vec<Self::Migrant>> {
        None
    }

    /// Gives it what all the islands have scouted, itself included. Only the first island of a process gets that,
    /// and keeps it for the others, which then get nothing.
    #[doc(hidden)]
    fn hear_scouts(&mut self, _scouts: Vec<Self::Migrant>) {}

    /// Breeds the next generation; the first call makes generation 0, the starting population.
    ///
    /// Asks `halt` between children, and returns `false` if that cut the generation short. The
    /// next call then goes on from the same place.
    fn advance(&mut self, halt: &mut dyn FnMut() -> bool) -> bool;

    /// Takes what other islands should get from the generation just bred.
    fn emigrants(&mut self) -> Vec<Emigrant<Self::Migrant>>;

    /// Offers migrants from other islands, and returns how many were accepted.
    fn immigrate(&mut self, migrants: Vec<Self::Migrant>) -> usize;

    /// Notes in a migrant where it was bred, if it does not carry that itself.
    #[doc(hidden)]
    fn stamp(_migrant: &mut Self::Migrant, _born: Born)
    where
        Self: Sized,
    {
    }

    /// In lockstep, previews the `near` migrants of the generation that it waits for. With the `whole` generation
    /// too, it can leave out the children for which that preview is wrong.
    #[doc(hidden)]
    fn foresee(
        &mut self,
        _near: Vec<&Self::Migrant>,
        _whole: Option<Vec<&Self::Migrant>>,
        _until_converged: bool,
    ) {
    }

    /// Makes a child or a few of the next generation from the previewed migrants, or returns `false`. No result may depend
    /// on whether it is called.
    #[doc(hidden)]
    fn breed_ahead(&mut self) -> bool {
        false
    }

    /// Whether more generations would bring little. All islands must agree on it.
    fn has_converged(&self) -> bool {
        false
    }

    /// The highest modularity that this island has seen.
    fn best_modularity(&self) -> f64;

    /// The number of individuals made here since the start or the restore.
    fn children(&self) -> u64;

    /// What it takes to go on exactly from here; in lockstep, from the last generation taken in.
    fn save(&self) -> Self::State;

    /// Resumes a newly started search from its own saved state or, in lockstep, from the states of all the
    /// islands of the saved run. Returns `false` if they do not fit this search.
    fn restore(&mut self, states: Vec<Self::State>) -> bool;

    /// What it has finished beyond the state that it saves.
    #[doc(hidden)]
    fn pieces(&self) -> Pieces {
        Pieces::default()
    }

    /// [`restore`](Self::restore), with the pieces of all the islands of the saved run.
    #[doc(hidden)]
    fn restore_with(&mut self, states: Vec<Self::State>, _pieces: &Pieces) -> bool {
        self.restore(states)
    }

    /// Tells it, just before its end, that every island will report. It may then leave to another what both hold.
    #[doc(hidden)]
    fn share_out(&mut self) {}

    /// Ends the search with this island's share of the front.
    fn into_solutions(self) -> Vec<Solution>;

    /// The same with the most wanted solutions first. It asks `halt` before each further one, and leaves out
    /// the rest once that says so.
    #[doc(hidden)]
    fn into_solutions_until(self, _halt: &mut dyn FnMut() -> bool) -> Vec<Solution>
    where
        Self: Sized,
    {
        self.into_solutions()
    }
}

/// Orders `items` from the one at `first` by halving strides, so that any beginning spans them all.
#[doc(hidden)]
pub fn by_halving_strides<T>(items: impl IntoIterator<Item = T>, first: usize) -> Vec<T> {
    let mut items = Vec::from_iter(items.into_iter().enumerate());
    items.sort_by_key(|(place, _)| Reverse(place.abs_diff(first).trailing_zeros()));
    items.into_iter().map(|(_, item)| item).collect()
}

/// The first of the `items`, and the others until `halt` says so.
fn until<T>(
    items: impl IntoIterator<Item = T>,
    mut halt: impl FnMut() -> bool,
) -> impl Iterator<Item = T> {
    items
        .into_iter()
        .enumerate()
        .map_while(move |(place, item)| (place == 0 || !halt()).then_some(item))
}

/// Each jump skips 2¹²⁸ numbers, so the islands' streams never overlap.
pub(crate) fn island_stream(seed: u64, island: usize) -> Xoshiro256PlusPlus {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    (0..island).for_each(|_| rng.jump());
    rng
}

/// Random numbers that depend only on the seed and on a child's generation and subproblem. The trials use the
/// highest generation number.
fn keyed_stream(seed: u64, generation: u64, subproblem: usize) -> Xoshiro256PlusPlus {
    let mix =
        |mut rng: Xoshiro256PlusPlus, key| Xoshiro256PlusPlus::seed_from_u64(rng.next_u64() ^ key);
    [generation, subproblem as u64].into_iter().fold(Xoshiro256PlusPlus::seed_from_u64(seed), mix)
}

/// A cheap hash whose upper half is as good as random.
fn scramble(value: u64) -> u64 {
    let mixed = value.wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (mixed ^ mixed >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15)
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

/// The islands that should get a migrant.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Address {
    /// The owners of these subproblems. An island that owns several gets one copy.
    Owners(Vec<usize>),
    /// Every other island.
    Everyone,
}

/// A setting outside its range.
#[derive(Debug, thiserror::Error)]
#[error("{setting} {demand}")]
pub struct SettingError {
    setting: &'static str,
    /// The rest of the sentence, after the setting's name.
    demand: Message,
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
        let (allowed, option_value) = (allowed.to_string(), found.to_string());
        Err(Self {
            setting,
            demand: phrase!("must be {allowed}, not {option_value}", allowed, option_value),
        })
    }

    /// The same sentence, with the setting as an option.
    #[doc(hidden)]
    pub fn message(&self) -> Message {
        message!(
            bad_option_value,
            "[--{setting}] {demand}",
            setting = self.setting,
            demand = self.demand
        )
    }

    /// The published searches know only the plain null model.
    pub(crate) fn check_plain(graph: &Graph) -> Result<(), Self> {
        let allowed = format_args!("multilevel with {}", graph.kind().flags());
        Self::unless(graph.kind().is_plain(), "algorithm", allowed, "a published search")
    }

    /// The chances of crossover, mutation and local search.
    pub(crate) fn check_rates(rates: [f64; 3]) -> Result<(), Self> {
        let mut named =
            ["crossover-rate", "mutation-rate", "local-search-rate"].into_iter().zip(rates);
        named.try_for_each(|(name, rate)| {
            Self::unless((0.0..=1.0).contains(&rate), name, "from 0 to 1", rate)
        })
    }

    /// Every island keeps a table over the population, so a mistyped size must not pass.
    pub(crate) fn check_population(population: usize, least: usize) -> Result<(), Self> {
        const MOST: usize = 10_000;
        let allowed = format_args!("from {least} to {MOST}");
        Self::unless((least..=MOST).contains(&population), "population", allowed, population)
    }
}
