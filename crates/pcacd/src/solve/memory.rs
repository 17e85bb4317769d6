//! Whether the host has the memory for a run, and on how many islands.

use pcacd_core::{Effort, Footprint, Graph, Message, Method, Multilevel, message, phrase};
use pcacd_io::{counted, resident, shortage_on};
use pcacd_island::Launcher;

use super::job::Job;
use crate::error::Fault;
use crate::options::Settings;

/// The members of a pool, and of a baseline's population, at most, where the user has not said.
const POOL: usize = 16;
const BASELINE: usize = 100;

/// A smaller population is not worth advising.
const LEAST_POPULATION: usize = 8;

/// However many islands a process has, those that work at once may add this share to the memory that it takes
/// with one, or else the least allowance. The others help with their loops.
const ALLOWANCE: f64 = 0.8;
const LEAST_ALLOWANCE: f64 = 128e6;

/// How the work is laid out on one host.
#[derive(Clone, Copy)]
struct Layout {
    ranks: usize,
    threads: usize,
    population: usize,
}

struct Need<'a> {
    graph: &'a Graph,
    job: &'a Job<'a>,
    footprint: Footprint,
}

impl<'a> Need<'a> {
    /// Rank 0 counts the other ranks of its host too, before it sends them the graph.
    fn of(job: &'a Job, processes: usize) -> (Self, Layout) {
        let is_pool = job.settings.resolution().is_some_and(|(lo, hi)| lo == hi);
        let (population, effort) = match &job.settings {
            Settings::Multilevel(own, Effort::Quick) if is_pool => {
                (own.population.unwrap_or(1), Effort::Quick)
            }
            Settings::Multilevel(own, effort) => (
                own.population.unwrap_or(if is_pool { POOL } else { Multilevel::MOST_RUNGS }),
                *effort,
            ),
            Settings::Pcacd(own, _) => (own.population, Effort::Normal),
            Settings::Baseline(_, own) => (own.population.unwrap_or(BASELINE), Effort::Normal),
        };
        let is_open = job.course.generations.is_some() || job.limits.whole.is_some();
        let is_deep = is_pool || is_open || job.exact.is_some() || effort == Effort::Thorough;
        let leader = Launcher::detect().filter(|launcher| launcher.rank == 0);
        let ranks = leader.map_or(1, |launcher| launcher.ranks_on_host).clamp(1, processes);
        let need = Self { graph: &job.graph, job, footprint: Footprint::new(&job.graph, is_deep) };
        (need, Layout { ranks, threads: job.threads, population })
    }

    /// The bytes that the islands of `multilevel` share, with their `population`.
    fn shared(&self, population: usize) -> f64 {
        // The covers take about as much as the solutions, and a checkpoint is held twice while it is written.
        let copies = 1.0
            + f64::from(self.job.has_covers)
            + 2.0 * f64::from(self.job.course.checkpoint_every.is_some());
        self.footprint.shared + copies * population as f64 * self.footprint.subproblem
    }

    /// How many islands of a process may breed a child at once, and how many may run a trial.
    fn at_once(&self, Layout { threads, population, .. }: Layout) -> [usize; 2] {
        let alone = self.graph.bytes() as f64 + self.shared(population) + self.footprint.island;
        let allowance = (ALLOWANCE * alone).max(LEAST_ALLOWANCE);
        [self.footprint.island, self.footprint.trial]
            .map(|each| threads.min(((allowance / each) as usize).max(1).saturating_add(1)))
    }

    /// The bytes that one process adds to its graph.
    fn bytes(&self, layout: Layout) -> u64 {
        let (island, job) = (self.footprint.island, self.job);
        let threads = layout.threads.min(job.settings.most_working()) as f64;
        let genes = threads * layout.population as f64 * 4.0 * self.graph.nodes() as f64;
        (match job.settings {
            Settings::Multilevel(_, effort) => {
                let [children, trials] = self.at_once(layout);
                let Footprint { shared, checks, .. } = self.footprint;
                let (trials, checks) =
                    if effort == Effort::Quick { (1, 0.0) } else { (trials, checks) };
                let breeding = children.min(layout.population).saturating_sub(1) as f64 * island;
                self.shared(layout.population)
                    + island.max(checks - shared)
                    + breeding.max((trials - 1) as f64 * self.footprint.trial)
                    + (threads - 1.0) * self.footprint.thread
            }
            Settings::Pcacd(..) => (8.0 * self.graph.edges() as f64 + genes).max(island),
            Settings::Baseline(Method::Louvain, _) => {
                (threads * self.graph.bytes() as f64).max(island)
            }
            Settings::Baseline(..) => genes.max(island),
        }) as u64
    }

    /// The figures, if it does not fit. Only those of `multilevel` are more than a lower bound.
    fn shortage(&self, layout: Layout) -> Option<String> {
        let (more, settings) = (self.bytes(layout), &self.job.settings);
        let working = layout.ranks.min(settings.most_working().div_ceil(layout.threads));
        let beside = (working as u64 - 1) * more + (layout.ranks as u64 - 1) * self.graph.bytes();
        let figures = shortage_on(layout.threads.min(settings.most_working()), more, beside)?;
        Some(format!("{} {figures}", if settings.is_lockstep() { "about" } else { "at least" }))
    }

    /// The most threads that fit, up to those of the `layout`.
    fn fitting(&self, layout: Layout) -> Option<usize> {
        let most = layout.threads.min(self.job.settings.most_working());
        (1..=most).rev().find(|&threads| self.shortage(Layout { threads, ..layout }).is_none())
    }

    /// Advises only what would fit.
    fn refusal(&self, layout: Layout, figures: String) -> Fault {
        let Layout { ranks, threads, population } = layout;
        let fits = |layout| self.shortage(layout).is_none();
        let mut halves = (1..usize::BITS).map(|halvings| population >> halvings);
        let smaller = halves.find(|&population| fits(Layout { population, ..layout }));
        let remedy = match (
            self.fitting(layout),
            smaller.filter(|&own| own >= LEAST_POPULATION.max(threads)),
        ) {
            _ if ranks > 1 && fits(Layout { ranks: 1, ..layout }) => {
                phrase!("use one rank a host with [--islands-per-rank], or ")
            }
            (Some(most), _) => phrase!("use at most {most}, or ", most = counted(most, "island")),
            (_, Some(smaller)) => phrase!("use [--population {smaller}], or ", smaller),
            _ => phrase!(""),
        };
        Fault::launch(message!(
            too_little_memory,
            "searching {nodes} and {edges} on {on} needs {figures}; {remedy}give it more memory",
            nodes = counted(self.graph.nodes(), "node"),
            edges = counted(self.graph.edges(), "edge"),
            on = match (ranks, threads) {
                (2.., _) => format!("{ranks} ranks of one host"),
                (_, 2..) => format!("{threads} islands"),
                _ => "one island".into(),
            },
            figures,
            remedy
        ))
    }
}

/// Fails if this process, which has the graph, lacks the memory for its part of the `job`.
pub(super) fn check(job: &Job, processes: usize) -> Result<(), Fault> {
    let (need, layout) = Need::of(job, processes);
    need.shortage(layout).map_or(Ok(()), |figures| Err(need.refusal(layout, figures)))
}

/// The same, but first it takes islands from a `job` whose answer does not depend on them, and says so.
pub(super) fn fit(job: &mut Job, processes: usize) -> Result<Option<Message>, Fault> {
    let (need, asked) = Need::of(job, processes);
    tracing::debug!(estimate = resident().unwrap_or(0) + need.bytes(asked), "bytes at the peak");
    let at_once = need.at_once(asked);
    let Some(figures) = need.shortage(asked) else {
        job.at_once = at_once;
        return Ok(None);
    };
    if !job.settings.is_lockstep() {
        return Err(need.refusal(asked, figures));
    }
    let Some(threads) = need.fitting(asked) else {
        let least = Layout { threads: 1, ..asked };
        return Err(need.refusal(least, need.shortage(least).unwrap_or(figures)));
    };
    (job.threads, job.at_once) = (threads, at_once.map(|own| own.min(threads)));
    Ok(Some(message!(
        fewer_islands,
        "{asked} islands in one process would need {figures}, so it uses {threads}; the answer is the same",
        asked = asked.threads,
        figures,
        threads
    )))
}
