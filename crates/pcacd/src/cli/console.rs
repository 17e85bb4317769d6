//! The answer goes to standard output; everything else goes to standard error.

use std::io::{self, BufWriter, IsTerminal, Write};

use anyhow::Context;
use pcacd_io::printable;
use serde_json::Value;
use tracing::Level;
use tracing_subscriber::EnvFilter;

pub(crate) fn start_logging(verbose: u8, quiet: bool) {
    let level = match (quiet, verbose) {
        (true, _) => Level::ERROR,
        (_, 0) => Level::INFO,
        (_, 1) => Level::DEBUG,
        _ => Level::TRACE,
    };
    let filter = EnvFilter::builder().with_default_directive(level.into()).from_env_lossy();
    let log = tracing_subscriber::fmt().with_env_filter(filter).with_writer(io::stderr);
    log.with_ansi(io::stderr().is_terminal()).log_internal_errors(false).init();
}

/// Whether notes and progress are wanted.
pub(crate) fn is_talkative() -> bool {
    tracing::enabled!(Level::INFO)
}

/// One write, so that a launcher forwards the line whole. Nothing can be done if it fails.
pub(crate) fn say(line: &str) {
    let _ = io::stderr().write_all(format!("{}\n", printable(line)).as_bytes());
}

pub(crate) fn note(text: impl AsRef<str>) {
    if is_talkative() {
        say(&format!("note: {}", text.as_ref()));
    }
}

pub(crate) fn error(text: &str) {
    say(&format!("error: {text}"));
}

/// Prints an object as JSON, or one fact a line.
pub(crate) fn facts(facts: &Value, as_json: bool) -> anyhow::Result<()> {
    let entries = facts.as_object().into_iter().flatten();
    let width = entries.clone().map(|(key, _)| key.len() + 1).max().unwrap_or(0);
    answer(|out| {
        if as_json {
            return writeln!(out, "{facts:#}");
        }
        for (key, value) in entries {
            let shown = match value {
                Value::Null => continue,
                Value::Bool(true) => "yes".into(),
                Value::Bool(false) => "no".into(),
                Value::String(text) => printable(text),
                number => number.to_string(),
            };
            writeln!(out, "{key:<width$} {shown}")?;
        }
        Ok(())
    })
}

/// A reader that has seen enough, such as `head`, is no error.
pub(crate) fn answer(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> anyhow::Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(cause) if cause.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        other => other.context("cannot write to standard output"),
    }
}
