//! An algorithm of any type, bound to the graph and ready to search.

use pcacd_core::{
    Algorithm, Baseline, Halt, Multilevel, Pcacd, Reduction, Request, SearchPlan, Steering,
};
use pcacd_island::{Deadline, Error, Outcome, Supervisor, Team};

use super::checkpoint::{Shelf, Warden};
use super::clock::of_the_run;
use super::crew::Crew;
use super::job::Job;
use super::lead::Lead;
use crate::error::Fault;
use crate::options::Settings;

pub(super) struct Prepared<'a> {
    search: Search<'a>,
    /// With what the algorithm chose.
    pub(super) settings: Settings,
    deadline: Deadline,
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
        lead: Option<&mut Lead>,
        (settings, steering): (&Settings, &Steering),
        deadline: Deadline,
    ) -> Result<Self, Fault> {
        let (graph, halt) = (&*job.graph, &deadline.halt());
        let (search, settings) = match settings {
            &Settings::Multilevel(ref settings, effort) => {
                let request = Request { graph, settings, effort, steering, preset: &job.preset };
                let reduction = steering.reduce(graph);
                let plan = lead.map(|lead| {
                    Team::lead(crew.layout(), || plan(lead, request, &reduction, halt))
                });
                let plan = crew.agree(plan.transpose()?)?;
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
        Ok(Self { search, settings, deadline })
    }

    /// Whether planning was cut short, so that a later run would plan otherwise.
    pub(super) fn is_provisional(&self) -> bool {
        matches!(&self.search, Search::Multilevel(search) if search.is_provisional())
    }

    /// How many of the `islands` get no subproblem. The other algorithms use or refuse any number.
    pub(super) fn idle_islands(&self, islands: usize) -> usize {
        match &self.search {
            Search::Multilevel(search) => islands.saturating_sub(search.subproblems()),
            _ => 0,
        }
    }

    /// Gives rank 0, which says where to keep the snapshots, the outcome.
    pub(super) fn run(
        self,
        crew: &mut Crew,
        job: &Job,
        own: Option<(&mut Lead, Shelf)>,
    ) -> Result<Option<Outcome>, Fault> {
        let is_kept = !self.is_provisional();
        let mut warden = own.map(|(Lead { keeper, watcher, .. }, shelf)| {
            Warden::new(keeper, watcher, if is_kept { shelf } else { Shelf::None })
        });
        let (clock, limit) = (crew.clock.clone(), job.limits.solutions);
        // Making the solutions costs as much as recounting and rating them.
        let finishing = |stop| clock.deadline(limit).after(of_the_run(stop), 2 * clock.grace());
        let (course, due) = (&job.course, (self.deadline, &finishing as _));
        let (islands, nobody) = (crew.survivors(), &mut ());
        let supervisor: &mut dyn Supervisor = warden.as_mut().map_or(nobody, |own| own);
        let outcome = match &self.search {
            Search::Multilevel(search) => islands.search(&**search, course, due, supervisor),
            Search::Pcacd(search) => islands.search(search, course, due, supervisor),
            Search::Baseline(search) => islands.search(search, course, due, supervisor),
        };
        let outcome = match (outcome, islands.silence()) {
            // The error holds only its text.
            (Err(Error::Silent(_)), Some(silence)) => return Err(Fault::silence(silence)),
            (outcome, _) => outcome?,
        };
        let Some((warden, outcome)) = warden.zip(outcome) else { return Ok(None) };
        warden.close(&outcome, !matches!(self.search, Search::Baseline(_)))?;
        crew.stop =
            crew.stop.max(of_the_run(outcome.stop)).max(outcome.thinned.and_then(of_the_run));
        Ok(Some(outcome))
    }
}

/// Plans with an earlier run's survey, if there is one.
fn plan(
    lead: &mut Lead,
    request: Request,
    reduction: &Reduction,
    halt: &Halt,
) -> Result<SearchPlan, Fault> {
    let (steering, mut failure) = (request.steering, None);
    // The survey depends on the reduction alone, and of the steering only these shape that.
    let stage = if steering.has_count() { "exact survey" } else { "survey" };
    let [_, fixed] = steering.fingerprints();
    let survey = || {
        let survey = lead.keeper.recall_or(
            stage,
            &(fixed, steering.strays().count(), &steering.sizes, request.graph.kind()),
            || request.survey(reduction, halt),
        );
        survey.map_err(|fault| failure = Some(fault)).ok().flatten()
    };
    let plan = request.plan(reduction, survey).map_err(Error::Setting)?;
    failure.map_or(Ok(plan), Err)
}
