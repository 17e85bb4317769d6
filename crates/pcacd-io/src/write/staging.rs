//! The hidden folder in which results are written before they take their place, and the repair of what a killed
//! run has left of one.
//!
//! An existing folder may hold the user's files, so ours move in one by one. The old record leaves first and the
//! new one comes last, so a mix of old and new never passes for a result. Until then the hidden folder has all
//! that it takes to finish.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::files::{FILES, LATER, PARTITIONS, RECORD};
use super::folder::Folder;
use super::lock::{Lock, SUFFIX};

pub(super) const PREFIX: &str = ".pcacd-";
const RANDOM_LETTERS: usize = 6;
const RESULTS: &str = "results";

pub(super) struct Staging {
    /// Tells other runs that the folder is in use. It comes first, so that it is closed before the folder goes.
    _lock: Option<Lock>,
    folder: TempDir,
}

/// An empty hidden folder on the same file system as `path`, so that renaming works.
pub(super) fn hidden_folder(path: &Path) -> io::Result<TempDir> {
    let home = if path.is_dir() { path } else { &parent(path) };
    fs::create_dir_all(home)?;
    let folder =
        tempfile::Builder::new().prefix(PREFIX).rand_bytes(RANDOM_LETTERS).tempdir_in(home);
    // tempfile's error names the temporary folder, which would only puzzle the user.
    folder.map_err(|error| error.kind().into())
}

fn parent(path: &Path) -> PathBuf {
    Path::new(".").join(path.with_file_name(""))
}

impl Staging {
    /// For results that will be at `path`.
    pub(super) fn new(path: &Path) -> io::Result<Self> {
        let folder = hidden_folder(path)?;
        let staging = Self { _lock: Lock::inside(folder.path()).ok().flatten(), folder };
        // Unlike the temporary folder, this one gets the user's usual permissions.
        fs::create_dir(staging.results())?;
        Ok(staging)
    }

    /// Where to write the files, the record last.
    pub(super) fn results(&self) -> PathBuf {
        self.folder.path().join(RESULTS)
    }

    /// Replaces our files in the existing folder `to`. If that fails halfway, the next run finishes it.
    pub(super) fn replace(mut self, to: &Path) -> io::Result<()> {
        let done = steps(self.folder.path(), to).iter().try_for_each(Step::take);
        self.folder.disable_cleanup(done.is_err() && !to.join(RECORD).exists());
        done
    }
}

enum Step {
    Move(PathBuf, PathBuf),
    Remove(PathBuf),
}

impl Step {
    fn take(&self) -> io::Result<()> {
        match self {
            Self::Move(from, to) => fs::rename(from, to),
            Self::Remove(file) => fs::remove_file(file),
        }
    }
}

/// What remains to be done for the results in `staging` to replace those in `to`, from wherever it stands.
fn steps(staging: &Path, to: &Path) -> Vec<Step> {
    let (results, is_begun) = (staging.join(RESULTS), !to.join(RECORD).exists());
    let [old, new] =
        [if is_begun { staging } else { to }, &results].map(|own| Folder::new(own).files());
    let lists = |files: &[String], name: &str| files.iter().any(|own| own == name);
    let is_stale = |name: &&str| {
        let is_ours = !LATER.contains(name) || lists(&old, name);
        is_ours && !lists(&new, name) && to.join(name).symlink_metadata().is_ok()
    };
    let retire = (!is_begun).then(|| Step::Move(to.join(RECORD), staging.join(RECORD)));
    let stale = FILES.into_iter().filter(is_stale).map(|name| Step::Remove(to.join(name)));
    let fresh = FILES.into_iter().filter(|name| results.join(name).exists());
    let fresh = fresh.map(|name| Step::Move(results.join(name), to.join(name)));
    retire.into_iter().chain(stale).chain(fresh).collect()
}

/// Finishes a replacement in the folder `path` that was killed, and removes the hidden folders there. The
/// caller holds the folder's lock. What cannot be repaired stays, and the write that follows says why.
pub(super) fn repair(path: &Path) {
    for (staging, _lock) in hidden_folders(path).filter_map(abandoned) {
        if !is_halfway(&staging, path)
            || steps(&staging, path).iter().try_for_each(Step::take).is_ok()
        {
            let _ = fs::remove_dir_all(staging);
        }
    }
}

/// Removes the hidden folders that killed runs have left beside `path`.
pub(super) fn sweep_beside(path: &Path) {
    let home = parent(path);
    // One that lacks these may be of a run that is just starting, or of a release that took no lock.
    let was_locked = |own: &PathBuf| own.join(SUFFIX).exists() && own.join(RESULTS).exists();
    let left = hidden_folders(&home).filter(was_locked).filter_map(abandoned);
    // A replacement in the parent folder itself is for the next run on that folder to finish.
    for (staging, _lock) in left.filter(|own| !is_halfway(&own.0, &home)) {
        let _ = fs::remove_dir_all(staging);
    }
}

/// Whether `staging` had begun to replace a result in `home`, the folder that it lies in. If not, it may hold
/// the results of a new folder beside it, which must never replace the user's files.
fn is_halfway(staging: &Path, home: &Path) -> bool {
    let is_written = || !Folder::new(&staging.join(RESULTS)).files().is_empty();
    let has_begun = staging.join(RECORD).exists() || home.join(PARTITIONS).exists();
    has_begun && !home.join(RECORD).exists() && is_written()
}

/// The folders in `home` that are named as ours are, and hold nothing that ours would not.
fn hidden_folders(home: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let entries = |folder: &Path| fs::read_dir(folder).into_iter().flatten().flatten();
    let is_ours = move |entry: &fs::DirEntry| {
        let name = entry.file_name();
        let letters = name.to_str().and_then(|name| name.strip_prefix(PREFIX));
        letters.is_some_and(|letters| letters.len() == RANDOM_LETTERS)
            && entry.file_type().is_ok_and(|kind| kind.is_dir())
            && entries(&entry.path())
                .all(|own| [SUFFIX, RESULTS, RECORD].iter().any(|&name| own.file_name() == name))
    };
    entries(home).filter(is_ours).map(|entry| entry.path())
}

/// With its lock, unless a run holds that or the file system cannot tell.
fn abandoned(staging: PathBuf) -> Option<(PathBuf, Lock)> {
    let lock = Lock::inside(&staging).ok()??;
    Some((staging, lock))
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::super::files::{COMMUNITIES, MEMBERSHIPS, NODES, OVERLAPS, REPORT};
    use super::*;

    fn fill(folder: &Path, age: &str, names: &[&str]) {
        names.iter().for_each(|name| fs::write(folder.join(name), age).unwrap());
        let record = serde_json::json!({ "age": age, "files": ([names, &[RECORD]].concat()) });
        fs::write(folder.join(RECORD), record.to_string()).unwrap();
    }

    fn contents(folder: &Path) -> BTreeMap<String, String> {
        let entry = |entry: fs::DirEntry| {
            let text = fs::read_to_string(entry.path()).unwrap_or_default();
            (entry.file_name().into_string().unwrap(), text)
        };
        fs::read_dir(folder).unwrap().flatten().map(entry).collect()
    }

    /// As a killed run does, it frees the lock and leaves the lock's file.
    fn kill(Staging { _lock: lock, folder }: Staging) {
        drop(lock);
        fs::write(folder.keep().join(SUFFIX), "").unwrap();
    }

    fn folder_of(age: &str, names: &[&str]) -> TempDir {
        let folder = tempfile::tempdir().unwrap();
        fill(folder.path(), age, names);
        fs::write(folder.path().join(OVERLAPS), "the user's own").unwrap();
        folder
    }

    #[test]
    fn a_replacement_that_is_killed_after_any_step_is_repaired_to_one_whole_result() {
        let (old, new) = ([COMMUNITIES, NODES, MEMBERSHIPS, REPORT], [COMMUNITIES, NODES]);
        for taken in 0..=6 {
            let folder = folder_of("old", &old);
            let staging = Staging::new(folder.path()).unwrap();
            fill(&staging.results(), "new", &new);
            let steps = steps(staging.folder.path(), folder.path());
            assert_eq!(steps.len(), 6);
            steps[..taken].iter().for_each(|step| step.take().unwrap());
            assert_eq!(folder.path().join(RECORD).exists(), taken == 0 || taken == 6);
            kill(staging);
            sweep_beside(&folder.path().join("another"));
            repair(folder.path());
            let whole = if taken == 0 { folder_of("old", &old) } else { folder_of("new", &new) };
            assert_eq!(contents(folder.path()), contents(whole.path()), "after {taken}");
        }
    }

    #[test]
    fn results_for_a_new_folder_never_replace_the_files_beside_it() {
        let home = tempfile::tempdir().unwrap();
        fs::write(home.path().join(NODES), "the user's own").unwrap();
        let (before, staging) =
            (contents(home.path()), Staging::new(&home.path().join("out")).unwrap());
        fill(&staging.results(), "new", &[NODES]);
        kill(staging);
        repair(home.path());
        assert_eq!(contents(home.path()), before);
    }

    #[test]
    fn only_what_killed_runs_left_is_swept() {
        let home = tempfile::tempdir().unwrap();
        let path = home.path().join("out");
        let _running = Staging::new(&path).unwrap();
        let _starting = hidden_folder(&path).unwrap();
        for name in [".pcacd-backup/results", ".pcacd-backup/notes"] {
            fs::create_dir_all(home.path().join(name)).unwrap();
        }
        fs::write(home.path().join(".pcacd-backup").join(SUFFIX), "").unwrap();
        let before = contents(home.path());
        kill(Staging::new(&path).unwrap());
        assert_ne!(contents(home.path()), before);
        sweep_beside(&path);
        assert_eq!(contents(home.path()), before);
    }
}
