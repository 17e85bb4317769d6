//! `pcacd info`.

use crate::Info;
use clap::Args;

use super::console;
use super::input::Input;

#[derive(Args)]
#[command(after_help = "Example:\n  pcacd info contacts.csv --columns caller,callee,minutes")]
pub(super) struct InfoArgs {
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: Input,
}

pub(super) fn run(args: InfoArgs) -> anyhow::Result<()> {
    console::facts(&Info::of(&args.input.read([])?), args.json)
}
