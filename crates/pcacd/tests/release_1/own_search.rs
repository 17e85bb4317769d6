//! A search of the user's own: subproblem k cuts the nodes into runs of k + 1.

use pcacd_core::{Address, Algorithm, Emigrant, Graph, Measure, Partition, Search, Solution};
use pcacd_island::{Islands, Plan, Stop};

use crate::{clique_labels, cliques};

/// Has only the methods that it must have.
pub(crate) struct Runs<'a>(pub(crate) &'a Graph);

struct Cutter<'a> {
    graph: &'a Graph,
    island: usize,
    group: Vec<usize>,
    generations: u64,
}

impl Algorithm for Runs<'_> {
    fn subproblems(&self) -> usize {
        6
    }

    fn generations(&self) -> u64 {
        4
    }

    fn start(&self, island: usize, _islands: usize, group: Vec<usize>) -> impl Search {
        Cutter { graph: self.0, island, group, generations: 0 }
    }
}

impl Cutter<'_> {
    fn solutions(&self) -> Vec<Solution> {
        let cut = |&k: &usize| {
            let labels = Vec::from_iter((0..self.graph.nodes()).map(|n| (n / (k + 1)) as u32));
            Solution::new(self.graph, Partition::new(&labels), self.island)
        };
        self.group.iter().map(cut).collect()
    }
}

impl Search for Cutter<'_> {
    type Migrant = String;
    type State = u64;

    fn advance(&mut self, halt: &mut dyn FnMut() -> bool) -> bool {
        let is_whole = !halt();
        self.generations += u64::from(is_whole);
        is_whole
    }

    fn emigrants(&mut self) -> Vec<Emigrant<String>> {
        let letter = Emigrant::new(Address::Owners(vec![0]), "for the first".to_owned());
        let Emigrant { address, migrant, .. } = letter;
        vec![Emigrant::new(address, migrant), Emigrant::new(Address::Everyone, "news".into())]
    }

    fn immigrate(&mut self, migrants: Vec<String>) -> usize {
        migrants.iter().filter(|migrant| *migrant != "news").count()
    }

    fn best_modularity(&self) -> f64 {
        self.solutions().iter().map(|s| s.objectives.modularity()).fold(f64::MIN, f64::max)
    }

    fn children(&self) -> u64 {
        self.generations
    }

    fn save(&self) -> u64 {
        self.generations
    }

    fn restore(&mut self, states: Vec<u64>) -> bool {
        self.generations = states[0];
        true
    }

    fn into_solutions(self) -> Vec<Solution> {
        self.solutions()
    }
}

/// Has every method.
struct InLockstep<'a>(Runs<'a>);

impl Algorithm for InLockstep<'_> {
    fn subproblems(&self) -> usize {
        self.0.subproblems()
    }

    fn generations(&self) -> u64 {
        self.0.generations()
    }

    fn objectives(&self) -> [Measure; 2] {
        [Measure::Intra, Measure::Inter]
    }

    fn is_lockstep(&self) -> bool {
        true
    }

    fn is_independent(&self) -> bool {
        false
    }

    fn turns(&self) -> usize {
        2
    }

    fn start(&self, island: usize, islands: usize, group: Vec<usize>) -> impl Search {
        self.0.start(island, islands, group)
    }
}

#[test]
fn the_islands_run_a_search_of_the_users_own() {
    let (graph, plan) = (cliques(), Plan::default());
    let outcomes = [
        Islands::threads(3).solve(&Runs(&graph), &plan, &mut ()),
        Islands::threads(3).solve(&InLockstep(Runs(&graph)), &plan, &mut ()),
    ];
    for outcome in outcomes.map(Result::unwrap) {
        assert_eq!((outcome.stop, outcome.generations), (Stop::Generations, 4));
        let best = &outcome.front.solutions()[outcome.front.highest_modularity()];
        assert_eq!(best.partition.labels(), clique_labels());
        // Two islands wrote to the first in each of five generations.
        let accepted = Vec::from_iter(outcome.islands.iter().map(|i| i.migrants_accepted));
        assert_eq!(accepted, [10, 0, 0]);
    }
}
