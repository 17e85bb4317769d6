//! One solution of an answer, for another program.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use pcacd_core::{Message, message};
use pcacd_io::{Export, ExportFormat};

use super::{Answer, Origin};
use crate::error::{Error, Fault};

/// The options of [`Answer::export`], under the names of the command line's flags.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ExportOptions {
    /// The solution's id; by default the chosen one.
    pub solution: Option<usize>,
    /// Takes the solution with the nearest number of communities instead.
    pub communities: Option<NonZeroUsize>,
    /// Takes the [level](Answer::levels) of this number instead, from 1.
    pub level: Option<NonZeroUsize>,
    /// For a loaded answer: the file of the graph that was solved, if it has moved.
    pub graph: Option<PathBuf>,
    /// Gives a `.csv` the label, the confidence, every level and the attributes too, as the graph formats have.
    pub wide: bool,
    /// Replaces the file even if it is not an earlier export.
    pub force: bool,
    /// In CSV, does not guard the names that a spreadsheet would run as formulas.
    pub raw_names: bool,
}

/// What an export holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Exported {
    /// The solution's id. For a level it is the chosen solution's.
    pub solution: usize,
    /// What the user should know about it. Safe to print.
    pub notes: Vec<String>,
}

impl Answer {
    /// Writes a solution, whole or not at all, in the format that the file's ending names: `.csv`, `.clu`,
    /// or with the graph `.graphml`, `.gexf`, `.gml` or `.net`. With overlap, all but Pajek's hold its
    /// [cover](Self::cover).
    ///
    /// A loaded answer reads the graph again from where it was, if the format needs it.
    pub fn export(&self, to: impl AsRef<Path>, options: &ExportOptions) -> Result<Exported, Error> {
        let (solution, notes) = self.export_or_fault(to.as_ref(), options)?;
        Ok(Exported { solution, notes: notes.iter().map(Message::to_string).collect() })
    }

    /// [`export`](Self::export), with the notes and the error as values.
    #[doc(hidden)]
    pub fn export_or_fault(
        &self,
        path: &Path,
        options: &ExportOptions,
    ) -> Result<(usize, Vec<Message>), Fault> {
        let format = ExportFormat::of(path).ok_or_else(|| {
            Fault::usage(message!(
                unknown_ending,
                "[--to {file}]: end the name with .csv, .clu, .graphml, .gexf, .gml or .net",
                file = path.display()
            ))
        })?;
        if options.wide && matches!(format, ExportFormat::Clu | ExportFormat::Pajek) {
            return Err(Fault::usage(message!(
                conflicting_options,
                "Pajek's files hold no attributes; drop [--wide], or end the name with .csv, .graphml, .gexf or .gml"
            )));
        }
        let (id, note) = match (options.communities, options.solution) {
            (Some(wanted), None) => self.nearest(wanted.get()),
            (None, id) => (id.unwrap_or(self.record.chosen), None),
            _ => {
                return Err(Fault::usage(message!(
                    conflicting_options,
                    "[--solution] and [--communities] both name a solution; drop one"
                )));
            }
        };
        let level = self.level_to_export(options)?;
        let solutions = self.front.solutions();
        let solution = solutions.get(id).ok_or_else(|| {
            let last = solutions.len() - 1;
            Fault::usage(message!(
                no_such_solution,
                "there is no solution {id}; give [--solution] from 0 to {last}",
                id,
                last
            ))
        })?;
        let (input, given) = (&self.record.run.input, options.graph.as_deref());
        let (network, folder) = match &self.origin {
            Origin::Solved { network, .. } => (Some((**network).clone()), None),
            Origin::Loaded { folder, .. } => {
                let is_needed = format.needs_graph_of(&input.format) || given.is_some();
                let find = || folder.network(&self.record, input, given);
                (is_needed.then(find).transpose()?, Some(folder))
            }
        };
        let ExportOptions { wide, raw_names, force, .. } = *options;
        let (levels, confidence, rendered) =
            (self.levels(), self.confidence(), &self.levels.rendered);
        let notes = Export {
            network: network.as_ref(),
            folder,
            level,
            levels,
            confidence,
            rendered,
            wide,
            raw_names,
            force,
        }
        .write(
            &self.record,
            id,
            level.map_or(&solution.partition, |level| &self.levels()[level]).labels(),
            self.cover(id).filter(|_| level.is_none()).as_ref(),
            path,
        )?;
        Ok((id, note.into_iter().chain(notes).collect()))
    }

    /// The place of the level that `options` ask for, unless that is the chosen solution.
    fn level_to_export(&self, options: &ExportOptions) -> Result<Option<usize>, Fault> {
        let Some(number) = options.level else { return Ok(None) };
        let refusal = match self.levels().len() {
            _ if options.solution.is_some() || options.communities.is_some() => message!(
                conflicting_options,
                "[--level] names what to export, as [--solution] and [--communities] do; give only one"
            ),
            _ if self.record.zones.is_some() => {
                message!(no_levels, "zones have no levels; drop [--level]")
            }
            0 => message!(
                no_levels,
                "this result has no levels, since it is of an earlier pcacd or its levels.csv cannot be read; solve \
                 again for them"
            ),
            last if number.get() > last => {
                message!(
                    no_such_level,
                    "there is no level {number}; give [--level] from 1 to {last}",
                    number = number.get(),
                    last
                )
            }
            _ => {
                return Ok(
                    Some(number.get() - 1).filter(|&own| Some(own) != self.record.chosen_level())
                );
            }
        };
        Err(Fault::usage(refusal))
    }
}
