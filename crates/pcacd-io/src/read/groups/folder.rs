//! The file of a result folder that holds its groups.

use std::path::{Path, PathBuf};

use serde::Deserialize;

#[derive(Deserialize)]
struct Listing {
    #[serde(default)]
    files: Vec<String>,
}

/// The most detailed table of groups in `folder`, if it is a result folder.
pub(super) fn groups_file(folder: &Path, overlap: bool) -> Option<PathBuf> {
    let record = std::fs::read(folder.join("result.json")).ok();
    let listing = record.and_then(|text| serde_json::from_slice::<Listing>(&text).ok());
    // Users may keep files of their own under the names that came after the first release.
    let is_ours =
        |name: &&str| listing.as_ref().is_none_or(|own| own.files.contains(&(*name).into()));
    let later = overlap.then_some("memberships.csv").into_iter().chain(["nodes.csv"]);
    let names = later.filter(is_ours).chain(["communities.csv"]);
    names.map(|name| folder.join(name)).find(|path| path.is_file())
}
