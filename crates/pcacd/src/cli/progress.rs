//! A progress bar on a terminal, and sparse plain lines in a log.

use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use pcacd::Progress;

use super::console;

const BAR_STEPS: u64 = 1000;

/// The gap between plain lines grows with the run, within these bounds.
const SHORTEST_GAP: Duration = Duration::from_secs(2);
const LONGEST_GAP: Duration = Duration::from_secs(300);

pub(super) struct Reporter {
    started: Instant,
    time_limit: Option<Duration>,
    bar: Option<ProgressBar>,
    next_line: Duration,
}

impl Reporter {
    pub(super) fn new(time_limit: Option<Duration>) -> Self {
        Self { started: Instant::now(), time_limit, bar: None, next_line: SHORTEST_GAP }
    }

    pub(super) fn start(&mut self) {
        self.started = Instant::now();
        self.bar = (console::is_talkative() && io::stderr().is_terminal()).then(|| {
            let style = ProgressStyle::with_template("{spinner} {bar:24} {elapsed:>3} {wide_msg}");
            let bar = ProgressBar::new(BAR_STEPS).with_message("making the starting population");
            bar.set_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
            bar.enable_steady_tick(Duration::from_millis(200));
            bar
        });
    }

    pub(super) fn check(&self) {
        self.bar.iter().for_each(|bar| bar.set_message("testing the answer"));
    }

    /// Lets `print` write without garbling the bar.
    pub(super) fn above(&self, print: impl FnOnce()) {
        match &self.bar {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }

    pub(super) fn show(&mut self, progress: Progress) {
        let Progress { generation, last_generation, best_modularity, .. } = progress;
        let elapsed = self.started.elapsed();
        let status = || format!("generation {generation}, best modularity {best_modularity:.4}");
        tracing::trace!("{}", status());
        if let Some(bar) = &self.bar {
            let by_count =
                last_generation.map_or(0.0, |last| (generation as f64 + 1.0) / (last as f64 + 1.0));
            let by_clock = self.time_limit.map_or(0.0, |limit| elapsed.div_duration_f64(limit));
            bar.set_position((by_count.max(by_clock).min(1.0) * BAR_STEPS as f64) as u64);
            bar.set_message(status());
        } else if elapsed >= self.next_line && console::is_talkative() {
            console::say(&format!("{:.0} s: {}", elapsed.as_secs_f64(), status()));
            self.next_line = elapsed + (elapsed / 2).clamp(SHORTEST_GAP, LONGEST_GAP);
        }
    }
}

impl Drop for Reporter {
    fn drop(&mut self) {
        if let Some(bar) = &self.bar {
            bar.finish_and_clear();
        }
    }
}
