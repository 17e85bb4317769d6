//! A progress bar on a terminal, and sparse plain lines in a log.

use std::io::{self, IsTerminal};
use std::sync::LazyLock;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use crate::Progress;
use indicatif::{ProgressBar, ProgressStyle};

use super::console;

const BAR_STEPS: u64 = 1000;

/// The gap between plain lines grows with the run, within these bounds.
const SHORTEST_GAP: Duration = Duration::from_secs(2);
const LONGEST_GAP: Duration = Duration::from_secs(300);

/// When the first stage began.
static BEGUN: LazyLock<Instant> = LazyLock::new(Instant::now);

/// Shows what the program is doing until it is dropped, however long one step takes.
pub(super) struct Reporter {
    /// Hidden in a log, where it only holds the message.
    bar: ProgressBar,
    /// Writes the plain lines until its sender is dropped.
    ticker: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Reporter {
    pub(super) fn new(stage: String) -> Self {
        let (elapsed, is_terminal) = (BEGUN.elapsed(), io::stderr().is_terminal());
        if !console::is_talkative() || !is_terminal {
            let bar = ProgressBar::hidden().with_message(stage);
            return Self {
                ticker: console::is_talkative().then(|| tick(bar.clone())).flatten(),
                bar,
            };
        }
        let style = ProgressStyle::with_template("{spinner} {bar:24} {elapsed:>3} {wide_msg}");
        let bar = ProgressBar::new(BAR_STEPS).with_elapsed(elapsed).with_message(stage);
        bar.set_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        bar.enable_steady_tick(Duration::from_millis(200));
        Self { bar, ticker: None }
    }

    pub(super) fn stage(&self, name: String) {
        self.bar.set_message(name);
    }

    /// `share` is from 0 to 1.
    pub(super) fn status(&self, text: String, share: f64) {
        self.bar.set_position((share.min(1.0) * BAR_STEPS as f64) as u64);
        self.bar.set_message(text);
    }

    /// `by_clock` is the share of a time limit that has passed.
    pub(super) fn generation(&self, text: String, progress: Progress, by_clock: f64) {
        let Progress { generation, last_generation, .. } = progress;
        tracing::trace!("{text}");
        let by_count =
            last_generation.map_or(0.0, |last| (generation as f64 + 1.0) / (last as f64 + 1.0));
        self.status(text, by_count.max(by_clock));
    }

    /// Lets `print` write without garbling the bar.
    pub(super) fn above(&self, print: impl FnOnce()) {
        self.bar.suspend(print);
    }
}

/// Starts the thread that writes the plain lines. If it cannot start, the run goes on without them.
fn tick(bar: ProgressBar) -> Option<(Sender<()>, JoinHandle<()>)> {
    let (sender, receiver) = mpsc::channel();
    let gap = || (BEGUN.elapsed() / 2).clamp(SHORTEST_GAP, LONGEST_GAP);
    let lines = move || {
        while receiver.recv_timeout(gap()) == Err(RecvTimeoutError::Timeout) {
            console::say(&format!("{:.0} s: {}", BEGUN.elapsed().as_secs_f64(), bar.message()));
        }
    };
    Some((sender, thread::Builder::new().stack_size(1 << 16).spawn(lines).ok()?))
}

impl Drop for Reporter {
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.ticker.take() {
            drop(sender);
            let _ = thread.join();
        }
        self.bar.finish_and_clear();
    }
}
