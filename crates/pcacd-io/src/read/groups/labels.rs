//! Carries the names of groups over to the communities in which they survive.

use std::cmp::Reverse;

use foldhash::HashSet;
use pcacd_core::Partition;

use super::Groups;
use crate::read::names::whole_number;

impl Groups {
    /// The name of a group of [`numbers`](Self::numbers).
    #[doc(hidden)]
    pub fn name(&self, group: u32) -> &str {
        self.names.get(group as usize)
    }

    /// By community, the name of the group that survives in it, or else one that no group has had.
    /// `taken` is empty, or has by community the names that are settled; no other community gets those.
    #[doc(hidden)]
    pub fn labels_for(&self, partition: &Partition, taken: &[Option<String>]) -> Vec<String> {
        let mut labels = taken.to_vec();
        labels.resize(partition.communities(), None);
        let mut used = HashSet::from_iter(taken.iter().flatten().map(String::as_str));
        for (community, group) in self.survivors(partition) {
            let label = &mut labels[community as usize];
            if label.is_none() && used.insert(self.name(group)) {
                *label = Some(self.name(group).into());
            }
        }
        let old = self.names.iter().chain(self.absent.iter());
        used.extend(old.clone());
        let number = |name: &str| whole_number(name).unwrap_or(name).parse::<i64>().ok();
        let (prefix, mut last) = match old.map(number).all(|number| number.is_some()) {
            true => ("", used.iter().filter_map(|name| number(name)).fold(-1, i64::max).into()),
            false => ("new-", 0i128),
        };
        let mut fresh = || loop {
            last += 1;
            let name = format!("{prefix}{last}");
            if !used.contains(&*name) {
                return name;
            }
        };
        labels.into_iter().map(|label| label.unwrap_or_else(&mut fresh)).collect()
    }

    /// The pairs of a community and a group that share at least half the nodes of one of them, counting
    /// only nodes that have a group. The pairs that share the most come first.
    fn survivors(&self, partition: &Partition) -> impl Iterator<Item = (u32, u32)> {
        let pairs = partition.labels().iter().zip(&self.of);
        let mut pairs = Vec::from_iter(pairs.filter_map(|(&own, &group)| Some((own, group?))));
        pairs.sort_unstable();
        let (mut known, mut sizes) = (vec![0; partition.communities()], vec![0; self.names.len()]);
        for &(community, group) in &pairs {
            known[community as usize] += 1;
            sizes[group as usize] += 1;
        }
        let cells = pairs.chunk_by(|a, b| a == b).map(|cell| (cell.len(), cell[0]));
        let mut survivors = Vec::from_iter(cells.filter(|&(shared, (community, group))| {
            2 * shared >= known[community as usize].min(sizes[group as usize])
        }));
        // By name, since the groups' numbers follow the order of the file's lines.
        survivors.sort_unstable_by_key(|&(shared, (own, group))| {
            (Reverse(shared), own, self.name(group))
        });
        survivors.into_iter().map(|(_, pair)| pair)
    }
}
