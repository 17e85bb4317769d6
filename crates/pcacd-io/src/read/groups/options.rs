//! How to read a file of groups.

/// How to read a file of groups. The default tells everything from the file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct GroupOptions {
    /// The column of the groups, by name or by number from 1; or those of the nodes and the groups, as
    /// `NODES,GROUPS`.
    pub column: Option<String>,
    /// The flag that gives `column`, for messages.
    pub column_flag: &'static str,
    /// As [`ReadOptions::encoding`](crate::ReadOptions).
    pub encoding: Option<String>,
    /// A workbook's sheet, by name or by number from 1.
    pub sheet: Option<String>,
    /// Lets a node be in several groups, which [`Groups::cover`](crate::Groups::cover) then gives. Without
    /// it, and in time, that is an error.
    pub overlap: bool,
    /// Reads our own `nodes.csv` by its column `label`, if it has one.
    #[doc(hidden)]
    pub prefers_labels: bool,
    /// The file is meant for only some nodes, so the others get no note.
    #[doc(hidden)]
    pub is_partial: bool,
}
