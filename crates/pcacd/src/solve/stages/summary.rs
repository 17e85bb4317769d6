//! The tables of each level's communities and of the links between them.

use pcacd_island::Team;

use super::super::crew::Crew;
use super::record::Draft;

/// Only rank 0 has the attributes, and sending them would take longer than counting them. So its threads share the
/// work. That is a few passes over the network, which no stop cuts short.
pub(super) fn run(crew: &Crew, Draft { lead, record, levels, .. }: &mut Draft) {
    let (network, raw_names) = (lead.network, lead.options.raw_names);
    Team::lead(crew.layout(), || {
        record.summarise(network, &levels.partitions, raw_names, &mut levels.rendered)
    });
}
