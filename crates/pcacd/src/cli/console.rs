//! The answer goes to standard output; everything else goes to standard error.

use std::fmt;
use std::io::{self, BufWriter, IsTerminal, Write};

use anyhow::Context;
use pcacd_io::printable;
use serde::Serialize;
use serde_json::Value;
use tracing::{Event, Level, Subscriber};
use tracing_subscriber::EnvFilter;
use tracing_subscriber::fmt::format::Writer;
use tracing_subscriber::fmt::{FmtContext, FormatEvent, FormatFields};
use tracing_subscriber::registry::LookupSpan;

/// Sends the log to standard error, unless it goes somewhere already.
pub fn start_logging(verbose: u8, quiet: bool) {
    let level = match (quiet, verbose) {
        (true, _) => Level::WARN,
        (_, 0) => Level::INFO,
        (_, 1) => Level::DEBUG,
        _ => Level::TRACE,
    };
    let filter = EnvFilter::builder().with_default_directive(level.into()).from_env_lossy();
    let log = tracing_subscriber::fmt().with_env_filter(filter).with_writer(io::stderr);
    let _ = log
        .with_ansi(io::stderr().is_terminal())
        .log_internal_errors(false)
        .map_event_format(Plain)
        .try_init();
}

/// Any rank's warnings and errors look like the program's own, and the rest like a log.
struct Plain<F>(F);

impl<S, N, F> FormatEvent<S, N> for Plain<F>
where
    S: Subscriber + for<'a> LookupSpan<'a>,
    N: for<'a> FormatFields<'a> + 'static,
    F: FormatEvent<S, N>,
{
    fn format_event(
        &self,
        context: &FmtContext<S, N>,
        mut out: Writer,
        event: &Event,
    ) -> fmt::Result {
        match *event.metadata().level() {
            Level::ERROR => out.write_str("error: ")?,
            Level::WARN => out.write_str("warning: ")?,
            _ => return self.0.format_event(context, out, event),
        }
        context.format_fields(out.by_ref(), event)?;
        writeln!(out)
    }
}

/// Whether notes and progress are wanted.
pub(super) fn is_talkative() -> bool {
    tracing::enabled!(Level::INFO)
}

/// One write, so that a launcher forwards the line whole. Nothing can be done if it fails.
pub(super) fn say(line: &str) {
    let _ = io::stderr().write_all(format!("{}\n", printable(line)).as_bytes());
}

pub(super) fn note(text: impl fmt::Display) {
    if is_talkative() {
        say(&format!("note: {text}"));
    }
}

pub(super) fn warning(text: &str) {
    say(&format!("warning: {text}"));
}

pub(super) fn error(text: &str) {
    say(&format!("error: {text}"));
}

/// Prints an object as JSON, or one fact a line.
pub(super) fn facts(facts: &impl Serialize, as_json: bool) -> anyhow::Result<()> {
    let facts = serde_json::to_value(facts)?;
    let entries = facts.as_object().into_iter().flatten();
    let width = entries.clone().map(|(key, _)| key.len() + 1).max().unwrap_or(0);
    answer(|out| {
        if as_json {
            serde_json::to_writer_pretty(pcacd_io::Inert(&mut *out), &facts)?;
            return writeln!(out);
        }
        for (key, value) in entries {
            let shown = match value {
                // The notes have told what an object holds.
                Value::Null | Value::Object(_) => continue,
                Value::Bool(true) => "yes".into(),
                Value::Bool(false) => "no".into(),
                Value::String(text) => printable(text),
                Value::Array(items) if items.is_empty() => continue,
                Value::Array(items) => Vec::from_iter(
                    items.iter().map(|item| printable(&item.to_string().replace('"', ""))),
                )
                .join(", "),
                number => number.to_string(),
            };
            writeln!(out, "{key:<width$} {shown}")?;
        }
        Ok(())
    })
}

/// A reader that has seen enough, such as `head`, is no error.
pub(super) fn answer(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> anyhow::Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(cause) if cause.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        other => other.context("cannot write to standard output"),
    }
}
