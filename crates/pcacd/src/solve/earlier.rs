//! The levels of the result that a run starts from.

use pcacd_core::{Earlier, Message, message, phrase};
use pcacd_io::{EarlierLevels, Folder, Network, printable};

use crate::answer::Record;
use crate::error::Fault;
use crate::options::Options;

/// Only `--steady` cannot do without them. Any other start may be a folder that its user has edited.
pub(super) fn read(network: &Network, options: &Options) -> Result<Option<EarlierLevels>, Fault> {
    match options.steady {
        true => for_update(network, options).map(Some),
        false => Ok(options
            .start
            .as_ref()
            .filter(|own| own.is_dir() && options.start_column.is_none())
            .and_then(|path| {
                let folder = Folder::new(path);
                let record: Record = folder.record().ok()?;
                folder.earlier(&record, network).ok()?
            })),
    }
}

fn for_update(network: &Network, options: &Options) -> Result<EarlierLevels, Fault> {
    let path = options.start.clone().unwrap_or_default();
    let refuse = |cause: Message| {
        let file = printable(&path.to_string_lossy());
        Fault::usage(message!(unsteady_start, "{file}: {cause}, or drop [--steady]", file, cause))
    };
    if !path.is_dir() {
        return Err(refuse(phrase!(
            "it is no result folder; give [--start] one that `pcacd solve` wrote"
        )));
    }
    let folder = Folder::new(&path);
    let record: Record = folder.record()?;
    let planned = record.levels.iter().filter(|level| level.split_until.is_none()).count();
    if record.zones.is_some() {
        return Err(refuse(phrase!(
            "it has zones, which have no levels to keep; name another result"
        )));
    } else if record.graph.kind != network.graph().kind().names() {
        return Err(refuse(phrase!(
            "it is of another kind of network; read this one with the same options"
        )));
    } else if (record.run.options.size_limits(), &record.run.options.node_weights)
        != (options.size_limits(), &options.node_weights)
    {
        return Err(refuse(phrase!(
            "it was solved with another [--min-size], [--max-size] or [--node-weights]; give the same"
        )));
    } else if planned > 0
        && options.levels.is_some_and(|count| {
            options.levels != record.run.options.levels && count.get() != planned
        })
    {
        return Err(refuse(phrase!("its levels stay as they are; drop [--levels]")));
    }
    let lacking = || {
        refuse(phrase!(
            "it has no levels, as the results of an earlier pcacd do not; solve once with [--start] alone"
        ))
    };
    folder.earlier(&record, network)?.ok_or_else(lacking)
}

/// As the search for levels takes them, for a network whose nodes have these `tie_hashes` now.
pub(super) fn compared(earlier: &EarlierLevels, tie_hashes: &[u32]) -> Earlier {
    Earlier {
        levels: earlier.levels.iter().map(|(aim, groups)| (*aim, groups.partition())).collect(),
        chosen: earlier.chosen,
        is_touched: earlier
            .tie_hashes
            .iter()
            .zip(tie_hashes)
            .map(|(&old, &new)| old != Some(new))
            .collect(),
    }
}
