//! The nested levels in a result folder, and all that a later run needs to go on from them.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use pcacd_core::{Aim, Partition, parallel, phrase};

use super::files::{CHANGES, LEVELS, RECORD, Rendered};
use super::folder::{Folder, columns, damaged};
use super::level_record::LevelRecord;
use super::record::Record;
use super::tables::Speller;
use crate::error::{Error, Fault};
use crate::read::names::Numbering;
use crate::{Change, Groups, Network};

/// The levels of an earlier result, on the nodes of today's network.
#[derive(Debug)]
pub struct EarlierLevels {
    /// From coarse to fine.
    pub levels: Vec<(Aim, Groups)>,
    /// The place of the chosen solution among them.
    pub chosen: usize,
    /// By node, the hash that its ties had.
    pub tie_hashes: Vec<Option<u32>>,
}

impl Network {
    /// By node, a hash of its ties. A network in time has none.
    #[doc(hidden)]
    pub fn hash_ties(&self) -> Vec<u32> {
        match self.graph.kind().time {
            true => Vec::new(),
            false => {
                self.graph.tie_hashes(|node| self.names.get(node), &Vec::from_iter(self.layers()))
            }
        }
    }
}

impl<R, I> Record<R, I> {
    /// Keeps what [`Network::hash_ties`] gave.
    #[doc(hidden)]
    pub fn set_tie_hashes(&mut self, hashes: &[u32]) {
        self.tie_hashes =
            BASE64_STANDARD.encode(Vec::from_iter(hashes.iter().flat_map(|own| own.to_le_bytes())));
    }

    /// The place of the chosen solution among the levels.
    #[doc(hidden)]
    pub fn chosen_level(&self) -> Option<usize> {
        self.levels.iter().position(|level| level.solution.is_some())
    }

    /// Adds `changes.csv`.
    #[doc(hidden)]
    pub fn render_changes(&self, changes: &[Change], raw_names: bool, rendered: &mut Rendered) {
        let speller = Speller::new(&self.nodes, raw_names);
        let mut table = Vec::from("level,label,change,joined,left\n");
        for Change { level, label, change, joined, left } in changes {
            let mut row = speller.row(&mut table);
            row.count(*level as u64).text(label).text(change).count(*joined).count(*left).end();
        }
        rendered.insert(CHANGES, table);
    }
}

impl Folder {
    /// Reads each level of `record`, or none if the folder has none.
    pub fn levels<R, I>(&self, record: &Record<R, I>) -> Result<Vec<Partition>, Error> {
        if !record.lists(LEVELS) {
            return Ok(Vec::new());
        }
        let names = Vec::from_iter((1..=record.levels.len()).map(|level| format!("level_{level}")));
        let is_label = |column: usize, &label: &u32| {
            (label as usize) < record.levels[column].communities.min(record.nodes().len())
        };
        self.read(LEVELS, |file| {
            let columns = columns(file, record.nodes(), &names, is_label)?;
            let levels = Vec::from_iter(columns.iter().map(|labels| Partition::new(labels)));
            for (place, (own, entry)) in levels.iter().zip(&record.levels).enumerate() {
                let is_nested =
                    place == 0 || own.overlaps(&levels[place - 1]).len() == own.communities();
                let is_as_recorded =
                    own.labels() == columns[place] && own.communities() == entry.communities;
                if !is_nested
                    || !is_as_recorded
                    || ![0, entry.communities].contains(&entry.labels.len())
                {
                    return Err(damaged(phrase!(
                        "{column} has been changed",
                        column = names[place]
                    )));
                }
            }
            Ok(levels)
        })
    }

    /// The levels of `record` for a `network` that may have changed. `None` if it has none, or either is in time.
    pub fn earlier<R, I>(
        &self,
        record: &Record<R, I>,
        network: &Network,
    ) -> Result<Option<EarlierLevels>, Error> {
        let is_usable =
            record.lists(LEVELS) && record.graph.slices.is_none() && !network.graph.kind().time;
        let Some(chosen) = record.chosen_level().filter(|_| is_usable) else { return Ok(None) };
        let hashes = self.read(RECORD, |_| -> Result<_, Fault> {
            let bytes = BASE64_STANDARD.decode(&record.tie_hashes).ok();
            let bytes = bytes.filter(|own| own.len() == 4 * record.nodes.len());
            bytes.ok_or_else(|| damaged(phrase!("its tie_hashes are not one for each node")))
        })?;
        let (index, nodes) = (Numbering::from_iter(network.names.iter()), network.names.len());
        let places = Vec::from_iter(record.nodes.iter().map(|name| index.find(name)));
        let mut tie_hashes = vec![None; nodes];
        for (place, &hash) in places.iter().zip(hashes.as_chunks().0) {
            place.inspect(|&node| tie_hashes[node as usize] = Some(u32::from_le_bytes(hash)));
        }
        let level = |(partition, entry): (Partition, &LevelRecord)| {
            let numbers =
                Vec::from_iter((entry.labels.len()..entry.communities).map(|own| own.to_string()));
            let names = if entry.labels.is_empty() { &numbers } else { &entry.labels };
            let labels = partition.labels().iter().map(|&own| names[own as usize].as_str());
            (entry.aim(), Groups::carried(nodes, places.iter().copied().zip(labels)))
        };
        let levels = parallel::map(self.levels(record)?.into_iter().zip(&record.levels), level);
        Ok(Some(EarlierLevels { levels, chosen, tie_hashes }))
    }
}
