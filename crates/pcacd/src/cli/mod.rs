//! Turns words into options, and answers into text and an exit status. It uses only what the library exports.

mod allocator;
mod console;
mod export;
mod flags;
mod info;
mod input;
mod progress;
mod ranks;
mod score;
mod signals;
mod solve;

use std::ffi::OsString;

use clap::{ArgAction, CommandFactory, Parser, Subcommand};

pub use self::allocator::Allocator;
pub use self::console::start_logging;
pub use self::ranks::mpi_settings;
use crate::Error;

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
#[command(name = "pcacd", bin_name = "pcacd", version = VERSION, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Log what is going on; twice for more. RUST_LOG overrides it
    #[arg(short, long, global = true, action = ArgAction::Count, help_heading = "Messages")]
    verbose: u8,
    /// Show no notes and no progress
    #[arg(short, long, global = true, conflicts_with = "verbose", help_heading = "Messages")]
    quiet: bool,
    /// Ignore any launcher, as in a farm of separate tasks under mpirun
    #[arg(long, global = true, hide_short_help = true, help_heading = "Under mpirun or srun")]
    alone: bool,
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
    /// Measure anyone's partition or cover of a graph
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

/// Runs a command line, whose first word is the program, and gives the exit status.
pub fn main(words: Vec<OsString>) -> u8 {
    allocator::tune();
    // A panic comes back as an error, and is told once however many islands have it.
    std::panic::set_hook(Box::new(|panic| tracing::debug!("{panic}")));
    let early = signals::Early::catch();
    let parsed = Cli::try_parse_from(&words);
    let (verbose, quiet) = parsed.as_ref().map_or((0, false), |cli| (cli.verbose, cli.quiet));
    console::start_logging(verbose, quiet);
    // A task that has a mistake in its options must not wait for other ranks either.
    if parsed.as_ref().map_or_else(|_| words.iter().any(|word| word == "--alone"), |cli| cli.alone)
    {
        pcacd_island::Launcher::ignore();
    }
    input::warn_of_standard_input(&words);
    let on_ranks = |done: anyhow::Result<_>| done.unwrap_or_else(|error| fail(&error));
    let done = match parsed.map(|cli| cli.command) {
        Ok(Command::Solve(args)) => {
            let patience = args.rank_timeout();
            return on_ranks(ranks::run(&early, patience, |control| {
                status(solve::run(*args, control))
            }));
        }
        // Rank 0's arguments may be right, and it then waits for this rank.
        Err(message) if message.use_stderr() => {
            return on_ranks(ranks::run(&early, None, |_| {
                let _ = message.print();
                2
            }));
        }
        _ if crate::rank().is_some_and(|rank| rank > 0) => Ok(()),
        Err(help) => console::answer(|_| help.print()),
        Ok(Command::Info(args)) => info::run(args),
        Ok(Command::Score(args)) => score::run(args),
        Ok(Command::Export(args)) => export::run(args),
        Ok(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "pcacd", &mut script);
            console::answer(|out| out.write_all(&script))
        }
    };
    status(done)
}

fn status(done: anyhow::Result<()>) -> u8 {
    done.map_or_else(|error| fail(&error), |()| 0)
}

fn fail(error: &anyhow::Error) -> u8 {
    console::error(&format!("{error:#}"));
    if matches!(error.downcast_ref(), Some(Error::Usage(_))) { 2 } else { 1 }
}
