//! The names of a result folder's files.

pub(super) const PARTITIONS: &str = "partitions.csv";
pub(super) const COMMUNITIES: &str = "communities.csv";
pub(super) const NODES: &str = "nodes.csv";
pub(super) const MEMBERSHIPS: &str = "memberships.csv";
pub(super) const OVERLAPS: &str = "overlaps.csv";
pub(super) const LEVELS: &str = "levels.csv";
pub(super) const CHANGES: &str = "changes.csv";
pub(super) const REPORT: &str = "report.html";
pub(super) const RECORD: &str = "result.json";

/// Every file that a result folder can hold. The record is last: it marks the folder as whole.
pub(super) const FILES: [&str; 9] =
    [PARTITIONS, OVERLAPS, COMMUNITIES, MEMBERSHIPS, NODES, LEVELS, CHANGES, REPORT, RECORD];

/// The names that came after the first release, under which users may keep files of their own. Such a
/// file is ours only if the folder's record lists it.
pub(super) const LATER: [&str; 5] = [NODES, MEMBERSHIPS, OVERLAPS, LEVELS, CHANGES];
