//! Turns words into options, and answers into text and an exit status.

mod console;
mod export;
mod flags;
mod info;
mod input;
mod progress;
mod score;
mod signals;
mod solve;
mod summary;

use std::process::ExitCode;

use clap::{ArgAction, CommandFactory, Parser, Subcommand};
use pcacd::{Control, Error, Interrupt};

const EXAMPLES: &str = "\
Examples:
  pcacd solve friends.csv                          then open friends.pcacd/report.html
  pcacd export friends.pcacd --to friends.gexf     the chosen solution, for Gephi
  pcacd score friends.csv groups.csv               measure a partition from elsewhere";

const VERSION: &str = if cfg!(feature = "mpi") {
    concat!(env!("CARGO_PKG_VERSION"), " (with MPI)")
} else {
    concat!(env!("CARGO_PKG_VERSION"), " (without MPI)")
};

/// Finds the communities of a network at every resolution.
#[derive(Parser)]
#[command(name = "pcacd", version = VERSION, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Log what is going on; twice for more. RUST_LOG overrides it
    #[arg(short, long, global = true, action = ArgAction::Count, help_heading = "Messages")]
    verbose: u8,
    /// Show no notes and no progress
    #[arg(short, long, global = true, conflicts_with = "verbose", help_heading = "Messages")]
    quiet: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Find a network's communities at every scale, and say which to look at
    ///
    /// It writes a report to open in a browser, and tables of the communities. No option is needed.
    /// Under mpirun, the ranks share the work.
    Solve(Box<solve::SolveArgs>),
    /// Show what was read from a graph file
    Info(info::InfoArgs),
    /// Measure anyone's partition of a graph
    Score(score::ScoreArgs),
    /// Write a solution for Gephi, Cytoscape, Pajek, pandas or R
    Export(export::ExportArgs),
    /// Print a script that completes pcacd's options in a shell
    #[command(after_help = "Example:\n  source <(pcacd completions bash)")]
    Completions {
        /// The shell to write it for
        shell: clap_complete::Shell,
    },
}

pub(crate) fn main() -> ExitCode {
    // A panic comes back as an error, and is told once however many islands have it.
    std::panic::set_hook(Box::new(|panic| tracing::debug!("{panic}")));
    let enlist = |interrupt: &Interrupt| {
        signals::catch_early(interrupt)?;
        signals::catch_during_search(interrupt)
    };
    match pcacd::launch(lead, enlist) {
        Ok(status) => status.unwrap_or(ExitCode::SUCCESS),
        Err(error) => fail(&error.into()),
    }
}

/// Everything but the other ranks' islands happens here, on rank 0, so it is said once.
fn lead(control: Control) -> ExitCode {
    let cli = match Cli::try_parse() {
        Ok(cli) => cli,
        Err(message) => {
            let _ = message.print();
            return ExitCode::from(if message.use_stderr() { 2 } else { 0 });
        }
    };
    console::start_logging(cli.verbose, cli.quiet);
    let done = match cli.command {
        Command::Solve(args) => solve::run(*args, control),
        Command::Info(args) => info::run(args),
        Command::Score(args) => score::run(args),
        Command::Export(args) => export::run(args),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "pcacd", &mut script);
            console::answer(|out| out.write_all(&script))
        }
    };
    done.map_or_else(|error| fail(&error), |()| ExitCode::SUCCESS)
}

fn fail(error: &anyhow::Error) -> ExitCode {
    console::error(&format!("{error:#}"));
    ExitCode::from(if matches!(error.downcast_ref(), Some(Error::Usage(_))) { 2 } else { 1 })
}
