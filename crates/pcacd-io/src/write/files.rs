//! The names of a result folder's files.

pub(super) const PARTITIONS: &str = "partitions.csv";
pub(super) const COMMUNITIES: &str = "communities.csv";
pub(super) const NODES: &str = "nodes.csv";
pub(super) const MEMBERSHIPS: &str = "memberships.csv";
pub(super) const OVERLAPS: &str = "overlaps.csv";
pub(super) const LEVELS: &str = "levels.csv";
pub(super) const CHANGES: &str = "changes.csv";
pub(super) const SUMMARY: &str = "summary.csv";
pub(super) const LINKS: &str = "links.csv";
pub(super) const CUT: &str = "cut.csv";
pub(super) const ATTRIBUTES: &str = "attributes.json";
pub(super) const REPORT: &str = "report.html";
pub(super) const RECORD: &str = "result.json";

/// Every file that a result folder can hold. The record is last: it marks the folder as whole.
pub(super) const FILES: [&str; 13] = [
    PARTITIONS,
    OVERLAPS,
    COMMUNITIES,
    MEMBERSHIPS,
    NODES,
    LEVELS,
    CHANGES,
    SUMMARY,
    LINKS,
    CUT,
    ATTRIBUTES,
    REPORT,
    RECORD,
];

/// The names that came after the first release, under which users may keep files of their own. Such a
/// file is ours only if the folder's record lists it.
pub(super) const LATER: [&str; 9] =
    [NODES, MEMBERSHIPS, OVERLAPS, LEVELS, CHANGES, SUMMARY, LINKS, CUT, ATTRIBUTES];

/// Files that cannot be made again without the network or the start, and so are kept as they are, by name.
pub type Rendered = std::collections::BTreeMap<&'static str, Vec<u8>>;

/// Those that may be [`Rendered`].
pub(super) const RENDERED: [&str; 5] = [CHANGES, SUMMARY, LINKS, CUT, ATTRIBUTES];
