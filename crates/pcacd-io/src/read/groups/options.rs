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
}
