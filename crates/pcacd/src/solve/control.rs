//! How a caller watches and stops a run, and where it runs.

use std::fmt;
use std::time::Duration;

use pcacd_core::Message;
use pcacd_island::{Interrupt, Islands, Progress};

/// What a run tells its caller on the way.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Event {
    /// All input is read, and the search begins.
    Started,
    /// A generation has been bred.
    Progress(Progress),
    /// Something that the user may want to know. Safe to print.
    Note(String),
    /// The search has ended, and a solution is being chosen.
    Choosing,
    /// A solution has been chosen, and the answer is being checked.
    Checking,
    /// Something that went wrong, though the run goes on. Safe to print.
    Warning(String),
    /// The front is found, and the search for an exact count begins. Its generations count from 0.
    Counting,
    /// The overlaps of each solution are being found.
    Covering,
}

impl Event {
    /// What the run is doing from now on, for a line of progress.
    #[doc(hidden)]
    pub fn stage(&self) -> Option<String> {
        Some(match self {
            Self::Started => "preparing, and making the starting population".into(),
            Self::Progress(Progress { generation, best_modularity, .. })
                if best_modularity.is_infinite() =>
            {
                format!("generation {generation}")
            }
            Self::Progress(Progress { generation, best_modularity, .. }) => {
                format!("generation {generation}, best modularity {best_modularity:.4}")
            }
            Self::Counting => "searching for the exact count".into(),
            Self::Choosing => "choosing a solution".into(),
            Self::Checking => "testing the answer".into(),
            Self::Covering => "finding the overlaps".into(),
            Self::Note(_) | Self::Warning(_) => return None,
        })
    }
}

/// The surroundings of [`solve_with`](crate::solve_with). The default is threads that nobody watches.
///
/// ```
/// # let network = pcacd::Network::from_edges([(1, 2), (2, 3)])?;
/// let mut options = pcacd::Options::default();
/// options.generations = Some(u64::MAX);
/// let mut control = pcacd::Control::default().watch(|event| println!("{event:?}"));
/// let interrupt = control.interrupt().clone();
/// std::thread::spawn(move || interrupt.stop());
/// let answer = pcacd::solve_with(&network, &options, &mut control)?;
/// assert_eq!(answer.record().run.stop, pcacd::Stop::Interrupted);
/// # Ok::<(), pcacd::Error>(())
/// ```
#[derive(Default)]
pub struct Control<'a> {
    pub(crate) ranks: Option<&'a mut Islands>,
    /// A search on the ranks has failed, so they no longer wait for a job.
    pub(crate) is_spent: bool,
    pub(crate) interrupt: Interrupt,
    pub(crate) watcher: Watcher<'a>,
    /// The critical path of what was [prepared](Self::prepare) for the next run.
    pub(crate) preparation: Option<Duration>,
}

#[derive(Default)]
pub(crate) struct Watcher<'a>(Option<Box<Listener<'a>>>);

type Listener<'a> = dyn FnMut(Event, Option<Message>) + 'a;

impl Watcher<'_> {
    /// The same, for a shorter while.
    pub(crate) fn borrow(&mut self) -> Watcher<'_> {
        Watcher(self.0.as_mut().map(|listener| Box::new(listener) as Box<Listener>))
    }

    pub(crate) fn tell(&mut self, event: Event) {
        if let Some(watcher) = &mut self.0 {
            watcher(event, None);
        }
    }

    /// Tells a `message` as an [`Event::Note`] or an [`Event::Warning`].
    pub(crate) fn say(&mut self, event: fn(String) -> Event, message: &Message) {
        if let Some(watcher) = &mut self.0 {
            let message = pcacd_io::printable_message(message);
            watcher(event(message.to_string()), Some(message));
        }
    }
}

impl<'a> Control<'a> {
    /// Gives each event to `watcher`, on the thread that solves.
    pub fn watch(self, mut watcher: impl FnMut(Event) + 'a) -> Self {
        self.watch_messages(move |event, _| watcher(event))
    }

    /// [`watch`](Self::watch), with each note and warning as a value too.
    #[doc(hidden)]
    pub fn watch_messages(self, watcher: impl FnMut(Event, Option<Message>) + 'a) -> Self {
        Self { watcher: Watcher(Some(Box::new(watcher))), ..self }
    }

    /// Stops the runs of this control, from any thread. A stopped run still gives its answer so far.
    pub fn interrupt(&self) -> &Interrupt {
        &self.interrupt
    }
}

impl fmt::Debug for Control<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Control").field("ranks", &self.ranks).finish_non_exhaustive()
    }
}
