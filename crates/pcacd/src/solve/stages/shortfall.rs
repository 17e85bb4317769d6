//! How a warning says why a stage after the search left something undone.

use pcacd_core::{Message, message, phrase};
use pcacd_island::Stop;

/// Puts the `cause` before `what` was lost. The warning's kind tells the cause.
pub(super) fn because(cause: Stop, what: Message) -> Message {
    let cause = match cause {
        Stop::RankLost => message!(checks_lost, "since a rank was lost"),
        Stop::TimeLimit => message!(checks_out_of_time, "to keep to the time limit"),
        // Users' copies of hostfiles/slurm.sh look for these words.
        _ => message!(checks_interrupted, "since the run was interrupted"),
    };
    phrase!("{cause}, {what}", cause, what).of_kind(cause.kind())
}
