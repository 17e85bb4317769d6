//! The rows that `--skip-bad-rows` leaves out.

use pcacd_core::{Message, message, phrase};

use crate::error::{Fault, counted};

/// For each kind of fault, the first with its line, and their number.
#[derive(Default)]
pub(crate) struct BadRows(Vec<(Message, usize, usize)>);

impl BadRows {
    pub(crate) fn add(&mut self, line: usize, fault: Fault) {
        let cause = fault.into_message();
        match self.0.iter_mut().find(|earlier| earlier.0.kind() == cause.kind()) {
            Some((.., rows)) => *rows += 1,
            None => self.0.push((cause, line, 1)),
        }
    }

    pub(crate) fn count(&self) -> usize {
        self.0.iter().map(|own| own.2).sum()
    }

    pub(super) fn notes(&self) -> impl Iterator<Item = Message> {
        self.0.iter().map(|&(ref cause, line, rows)| {
            let which = if rows == 1 { phrase!("on") } else { phrase!("the first on") };
            let rows = counted(rows, "bad row");
            message!(
                bad_rows,
                "left out {rows}, {which} line {line}: {cause}",
                rows,
                which,
                line,
                cause
            )
        })
    }
}
