//! The `pcacd` program: arguments, wiring, progress and exit status.

mod args;
mod attendant;
mod choice;
mod console;
mod export;
mod info;
mod input;
mod job;
mod progress;
mod score;
mod signals;
mod solve;
mod summary;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use pcacd_island::Islands;

use crate::cli::args::{Cli, Command};
use crate::cli::job::Job;

/// A mistake on the command line that clap cannot see.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
struct Usage(String);

pub(crate) fn main() -> ExitCode {
    // A panic comes back as an error, and is told once however many islands have it.
    std::panic::set_hook(Box::new(|panic| tracing::debug!("{panic}")));
    match pcacd_island::launch(lead, Job::assist) {
        Ok(status) => status.unwrap_or(ExitCode::SUCCESS),
        Err(error) => fail(&error.into()),
    }
}

/// Everything but the other ranks' islands happens here, on rank 0, so it is said once.
fn lead(ranks: Option<&mut Islands>) -> ExitCode {
    let cli = match Cli::try_parse() {
        Ok(cli) => cli,
        Err(message) => {
            let _ = message.print();
            return ExitCode::from(if message.use_stderr() { 2 } else { 0 });
        }
    };
    console::start_logging(cli.verbose, cli.quiet);
    let done = match &cli.command {
        Command::Solve(args) => solve::run(args, ranks),
        Command::Info(args) => info::run(args),
        Command::Score(args) => score::run(args),
        Command::Export(args) => export::run(args),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Cli::command(), "pcacd", &mut script);
            console::answer(|out| out.write_all(&script))
        }
    };
    done.map_or_else(|error| fail(&error), |()| ExitCode::SUCCESS)
}

fn fail(error: &anyhow::Error) -> ExitCode {
    console::error(&format!("{error:#}"));
    ExitCode::from(if error.is::<Usage>() { 2 } else { 1 })
}
