//! Keeps two runs from writing to one place.
//!
//! The system holds the lock and frees it when the process ends, however it ends. The file that a killed
//! run leaves behind locks nothing, and the next run removes it.

use std::ffi::OsString;
use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use pcacd_core::{Message, phrase};

use crate::error::{Error, fault, flag};

pub(super) const SUFFIX: &str = ".pcacd-lock";

/// Held until it is dropped.
#[derive(Debug)]
pub struct Lock {
    path: PathBuf,
    _file: File,
}

impl Lock {
    /// Locks the file `target`, which need not exist, and which the user named with the flag `option`.
    ///
    /// Gives `None` where no lock can be had. Some cluster file systems have none, and a place that
    /// cannot be written is better explained by the write.
    pub fn file(target: &Path, option: &str) -> Result<Option<Self>, Error> {
        Self::take(beside(target), target, &flag(option, None))
    }

    /// A folder's lock lies beside it until the folder exists, and inside it from then on, since its
    /// parent may be someone else's.
    pub(super) fn folder(target: &Path) -> Result<[Option<Self>; 2], Error> {
        let (outer, option) = (beside(target), phrase!("[--out]"));
        let is_outside = !target.is_dir() || outer.exists();
        let outer = if is_outside { Self::take(outer, target, &option)? } else { None };
        Ok([outer, Self::inside(target)?])
    }

    /// A lock inside an existing `folder`.
    pub(super) fn inside(folder: &Path) -> Result<Option<Self>, Error> {
        Self::take(folder.join(SUFFIX), folder, &phrase!("[--out]"))
    }

    fn take(path: PathBuf, target: &Path, option: &Message) -> Result<Option<Self>, Error> {
        loop {
            // Windows cannot lock a file that is open only to append.
            let opened = File::options().write(true).create(true).truncate(false).open(&path);
            let Ok(file) = opened else { return Ok(None) };
            match file.try_lock() {
                Ok(()) if is_removed(&file) => {}
                Ok(()) => return Ok(Some(Self { path, _file: file })),
                Err(TryLockError::WouldBlock) => {
                    let fault = fault!(
                        locked,
                        "it is in use by another run, which has locked it; wait for it to end, \
                         or name another with {option}",
                        option
                    );
                    return Err(fault.in_file(target));
                }
                Err(TryLockError::Error(_)) => {
                    let _ = fs::remove_file(path);
                    return Ok(None);
                }
            }
        }
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        // Only on Unix can a run that has just opened the file tell that it was removed.
        if cfg!(unix) {
            let _ = fs::remove_file(&self.path);
        }
    }
}

fn beside(target: &Path) -> PathBuf {
    let name = [".".as_ref(), target.file_name().unwrap_or_default(), SUFFIX.as_ref()];
    target.with_file_name(OsString::from_iter(name))
}

/// Its holder may have ended between our opening and our locking it.
fn is_removed(_file: &File) -> bool {
    #[cfg(unix)]
    return _file.metadata().is_ok_and(|file| std::os::unix::fs::MetadataExt::nlink(&file) == 0);
    #[cfg(not(unix))]
    false
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
    use std::thread;

    use super::*;

    #[test]
    fn one_holder_at_a_time_however_they_race() {
        let (folder, holders, turns) =
            (tempfile::tempdir().unwrap(), AtomicUsize::new(0), AtomicUsize::new(0));
        let contend = || {
            while turns.load(SeqCst) < 2000 {
                if let Ok(lock) = Lock::file(&folder.path().join("state"), "--checkpoint") {
                    turns.fetch_add(1, SeqCst);
                    assert_eq!((holders.fetch_add(1, SeqCst), lock.is_some()), (0, true));
                    thread::yield_now();
                    holders.fetch_sub(1, SeqCst);
                }
            }
        };
        thread::scope(|scope| (0..4).for_each(|_| drop(scope.spawn(contend))));
    }

    #[test]
    fn a_folder_stays_locked_when_it_appears() {
        let parent = tempfile::tempdir().unwrap();
        let folder = parent.path().join("out");
        for _ in ["absent", "present"] {
            let held = Lock::folder(&folder).unwrap();
            fs::create_dir_all(&folder).unwrap();
            let refusal = Lock::folder(&parent.path().join("out/")).unwrap_err();
            assert_eq!(refusal.message().kind(), "locked");
            drop(held);
        }
    }
}
