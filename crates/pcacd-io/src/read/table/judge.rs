//! The one judge of tables, for graphs, files of groups and frames. Each way to read a table gets points
//! for the evidence in its first rows, and only a clear winner is read.

use pcacd_core::Message;

use crate::error::{Fault, fault};

/// By how many points the best reading must lead.
pub(crate) const CLEAR_LEAD: f64 = 1.5;

/// The points of those signs that hold.
pub(crate) fn weigh(evidence: &[(bool, f64)]) -> f64 {
    evidence.iter().filter(|sign| sign.0).map(|sign| sign.1).sum()
}

/// A reading as a refusal shows it.
pub(crate) struct Offer {
    /// What it makes of the first rows.
    pub(crate) preview: Message,
    /// The option that asks for it.
    pub(crate) option: Message,
}

/// One way to read a table.
pub(crate) trait Candidate {
    /// What all readings of the table look at.
    type Table<'t>;

    /// How to offer this reading beside the `rival`. `None` if the two are no choice to put to a user.
    fn offer(&self, table: &Self::Table<'_>, rival: &Self) -> Option<Offer>;
}

/// The readings of one table, the best first. Of equals, the first to be proposed leads.
pub(crate) struct Judge<R>(Vec<(f64, R)>);

impl<R: Candidate> Judge<R> {
    pub(crate) fn new(readings: impl IntoIterator<Item = (f64, R)>) -> Self {
        let mut readings = Vec::from_iter(readings);
        readings.sort_by(|a, b| b.0.total_cmp(&a.0));
        Self(readings)
    }

    /// The best reading, however narrow its lead.
    pub(crate) fn leader(&self) -> Option<&R> {
        self.0.first().map(|best| &best.1)
    }

    /// The clear winner, if there is any reading. A tie is refused at this `line`, if the table has lines.
    pub(crate) fn decide(
        self,
        table: &R::Table<'_>,
        line: impl Into<Option<usize>>,
    ) -> Result<Option<R>, Fault> {
        let mut readings = self.0.into_iter();
        let Some((points, best)) = readings.next() else { return Ok(None) };
        let tie = readings
            .take_while(|rival| rival.0 > points - CLEAR_LEAD)
            .find_map(|(_, rival)| best.offer(table, &rival).zip(rival.offer(table, &best)));
        let Some((first, second)) = tie else { return Ok(Some(best)) };
        let fault = fault!(
            ambiguous_table,
            "it reads in two ways: as {first}, or as {second}; settle it with {one} or {other}",
            first = first.preview,
            second = second.preview,
            one = first.option,
            other = second.option
        );
        Err(line.into().into_iter().fold(fault, Fault::at))
    }
}
