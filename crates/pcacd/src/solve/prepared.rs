//! An algorithm of any type, bound to the graph and ready to search.

use pcacd_core::{Algorithm, Baseline, Multilevel, Pcacd, Request, Steering};
use pcacd_island::{Deadline, Error, Islands, Outcome, Plan, Supervisor};

use super::crew::Crew;
use super::job::Job;
use crate::error::Fault;
use crate::options::Settings;

pub(super) struct Prepared<'a> {
    search: Search<'a>,
    /// With what the algorithm chose.
    pub(super) settings: Settings,
}

enum Search<'a> {
    Multilevel(Box<Multilevel>),
    Pcacd(Pcacd<'a>),
    Baseline(Baseline<'a>),
}

impl<'a> Prepared<'a> {
    /// Only rank 0 surveys the graph and plans, so all ranks have the same plan wherever the `deadline` finds them.
    pub(super) fn new(
        crew: &mut Crew,
        job: &'a Job,
        settings: &Settings,
        steering: &Steering,
        deadline: &Deadline,
    ) -> Result<Self, Fault> {
        let (graph, halt) = (&*job.graph, &deadline.halt());
        let (search, settings) = match settings {
            &Settings::Multilevel(ref settings, effort) => {
                let request = Request { graph, settings, effort, steering, preset: &job.preset };
                let reduction = steering.reduce(graph);
                let plan = crew.islands.is_first().then(|| request.plan(&reduction, halt));
                let plan = crew.agree(plan.transpose().map_err(Error::Setting)?)?;
                let search = Multilevel::following(plan, reduction, request, halt);
                let settings = Settings::Multilevel(search.settings(), effort);
                (Search::Multilevel(search.into()), settings)
            }
            Settings::Pcacd(own, _) => {
                (Search::Pcacd(Pcacd::new(graph, own).map_err(Error::Setting)?), settings.clone())
            }
            Settings::Baseline(method, own) => {
                let search = Baseline::new(graph, *method, own).map_err(Error::Setting)?;
                let settings = Settings::Baseline(*method, search.settings());
                (Search::Baseline(search), settings)
            }
        };
        Ok(Self { search, settings })
    }

    /// How many of the `islands` get no subproblem. The other algorithms use or refuse any number.
    pub(super) fn idle_islands(&self, islands: usize) -> usize {
        match &self.search {
            Search::Multilevel(search) => islands.saturating_sub(search.subproblems()),
            _ => 0,
        }
    }

    /// Gives rank 0 the outcome.
    pub(super) fn run(
        self,
        islands: &mut Islands,
        course: &Plan,
        deadline: Deadline,
        supervisor: &mut dyn Supervisor,
    ) -> Result<Option<Outcome>, Fault> {
        let outcome = match &self.search {
            Search::Multilevel(search) => islands.search(&**search, course, deadline, supervisor),
            Search::Pcacd(search) => islands.search(search, course, deadline, supervisor),
            Search::Baseline(search) => islands.search(search, course, deadline, supervisor),
        };
        match (outcome, islands.silence()) {
            // The error holds only its text.
            (Err(Error::Silent(_)), Some(silence)) => Err(Fault::silence(silence)),
            (outcome, _) => Ok(outcome?),
        }
    }
}
