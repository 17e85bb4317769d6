//! Puts a result folder in its place, whole or not at all.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, BufWriter};
use std::path::{Path, PathBuf};
use std::time::Instant;

use pcacd_core::{Message, message, parallel, phrase};
use serde::Serialize;

use super::contents::Contents;
use super::files::{FILES, LATER, RECORD};
use super::folder::Folder;
use super::lock::{self, Lock};
use super::record::Record;
use super::staging::{self, Staging, hidden_folder};
use crate::Error;
use crate::error::{Fault, Notes, fault};
use crate::read::formats::unpacked_name;

/// Where a result folder will go, tried before the search so that no work is lost to a typo.
#[derive(Debug)]
pub struct Destination {
    path: PathBuf,
    /// Take the next free number if `path` is taken.
    numbered: bool,
    force: bool,
    /// The entry of the folder that is the run's checkpoint, or holds it.
    checkpoint_entry: Option<OsString>,
    /// The locks of a [claimed](Self::claimed) destination, held for as long as it lives.
    locks: Option<[Option<Lock>; 2]>,
}

/// A result folder that has been written.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Saved<R, I> {
    /// Where it is.
    pub folder: PathBuf,
    /// Its `result.json`, which lists its files.
    pub record: Record<R, I>,
    /// What could not be written there, and why. The record has these too. Safe to print.
    pub warnings: Vec<String>,
    messages: Vec<Message>,
}

impl<R, I> Saved<R, I> {
    /// The [warnings](Self::warnings) as values.
    #[doc(hidden)]
    pub fn messages(&self) -> &[Message] {
        &self.messages
    }
}

impl Destination {
    /// The folder `path`. If it holds anything, `force` must allow replacing our own files there.
    pub fn named(path: &Path, force: bool) -> Result<Self, Error> {
        Self::new(Some(path), path, force).checked()
    }

    /// `<the graph's stem>.pcacd` in the working folder: numbered if taken, or replaced with `force`.
    pub fn after(graph: &Path, force: bool) -> Result<Self, Error> {
        Self::new(None, graph, force).checked()
    }

    /// The folder `out`, or else the one after `graph`, kept from other runs while this value lives. The
    /// run's `checkpoint` may lie inside it.
    #[doc(hidden)]
    pub fn claimed(
        out: Option<&Path>,
        graph: &Path,
        force: bool,
        checkpoint: Option<&Path>,
    ) -> Result<Self, Error> {
        let mut this = Self::new(out, graph, force);
        let inside = checkpoint.and_then(|file| {
            Some((file, resolved(file).strip_prefix(resolved(&this.path)).ok()?.to_owned()))
        });
        if let Some((file, rest)) = &inside {
            let checkpoint_entry =
                rest.iter().next().filter(|name| !FILES.iter().any(|own| name == own));
            let clash = || {
                fault!(
                    name_taken,
                    "the results will take this name; name another file with [--checkpoint]"
                )
            };
            (this.checkpoint_entry, this.numbered) =
                (Some(checkpoint_entry.ok_or_else(|| clash().in_file(file))?.into()), false);
        }
        if !this.numbered {
            // This makes the folder that the lock lies in.
            let _ = hidden_folder(&this.path);
            this.locks = Some(take_over(&this.path)?);
        }
        let this = this.checked()?;
        if let Some((_, rest)) = inside {
            fs::create_dir_all(this.path.join(rest).with_file_name("")).map_err(|cause| {
                Fault::io(phrase!("write results there"), &cause).in_file(&this.path)
            })?;
        }
        Ok(this)
    }

    fn new(out: Option<&Path>, graph: &Path, force: bool) -> Self {
        let stem = unpacked_name(graph).file_stem().filter(|&stem| stem != "-");
        let usual = || Path::new(stem.unwrap_or("stdin".as_ref())).with_added_extension("pcacd");
        let (path, numbered) = (out.map_or_else(usual, Into::into), out.is_none() && !force);
        Self { path, numbered, force, checkpoint_entry: None, locks: None }
    }

    fn checked(self) -> Result<Self, Error> {
        let path = self.free_path();
        if self.is_occupied(&path) {
            let fault = fault!(
                folder_not_empty,
                "the folder is not empty; name another with [--out], or replace the results \
                 there with [--force]"
            );
            return Err(fault.in_file(&path));
        }
        let in_the_way = FILES
            .iter()
            .filter(|name| !LATER.contains(name))
            .map(|name| path.join(name))
            .find(|file| file.is_dir());
        let not_a_folder =
            (path.symlink_metadata().is_ok() && !path.is_dir()).then(|| path.clone());
        if let Some(obstacle) = in_the_way.or(not_a_folder) {
            let fault = fault!(
                name_taken,
                "this is in the way of the results; name another folder with [--out]"
            );
            return Err(fault.in_file(&obstacle));
        }
        hidden_folder(&path)
            .map_err(|cause| Fault::io(phrase!("write results there"), &cause).in_file(&path))?;
        Ok(self)
    }

    fn is_occupied(&self, path: &Path) -> bool {
        let is_working_file = |name: &OsString| {
            let (bytes, checkpoint_entry) =
                (name.as_encoded_bytes(), self.checkpoint_entry.as_ref().map(Path::new));
            bytes.starts_with(staging::PREFIX.as_bytes())
                || bytes.ends_with(lock::SUFFIX.as_bytes())
                || checkpoint_entry.is_some_and(|checkpoint_entry| {
                    checkpoint_entry == name
                        || checkpoint_entry.with_added_extension("partial") == *name
                })
        };
        let mut entries = fs::read_dir(path).into_iter().flatten().flatten();
        !self.force && entries.any(|entry| !is_working_file(&entry.file_name()))
    }

    fn free_path(&self) -> PathBuf {
        if self.numbered { first_free(&self.path) } else { self.path.clone() }
    }

    /// Writes the folder.
    #[doc(hidden)]
    pub fn store<R: Clone + Serialize + Sync, I: Clone + Serialize + Sync>(
        &self,
        contents: &Contents<R, I>,
    ) -> Result<Saved<R, I>, Error> {
        let mut path = self.free_path();
        if self.is_occupied(&path) {
            // Another run has filled it since it was tried. Lose neither result.
            path = first_free(&path);
        }
        let _locks = (self.force && self.locks.is_none()).then(|| take_over(&path)).transpose()?;
        staging::sweep_beside(&path);
        let listed = Folder::new(&path).files();
        let is_users_file = |name: &str| {
            LATER.contains(&name)
                && path.join(name).symlink_metadata().is_ok()
                && !listed.iter().any(|own| own == name)
        };
        let warn = |name| {
            message!(
                foreign_file,
                "{file} is not from an earlier result, so it was left alone and ours was not \
                 written; move it, or name another folder with [--out]",
                file = path.join(name).display()
            )
        };
        let Notes { messages, texts: warnings } =
            contents.files().filter(|name| is_users_file(name)).map(warn).collect();
        let mut record = contents.record.clone();
        record.files =
            contents.files().filter(|name| !is_users_file(name)).map(String::from).collect();
        messages.iter().for_each(|message| record.note(message.clone()));
        let folder = self
            .place(contents, &mut record, path.clone())
            .map_err(|cause| Fault::io(phrase!("write the results"), &cause).in_file(&path))?;
        Ok(Saved { folder, record, warnings, messages })
    }

    /// Writes `record` in place of the one in `contents`, and adds the time of writing to it.
    fn place<R: Clone + Serialize + Sync, I: Clone + Serialize + Sync>(
        &self,
        contents: &Contents<R, I>,
        record: &mut Record<R, I>,
        mut path: PathBuf,
    ) -> io::Result<PathBuf> {
        let started = (Instant::now(), parallel::path());
        let existing = path.is_dir() && !self.numbered;
        let staging = Staging::new(&path)?;
        let folder = staging.results();
        let write = |record: &Record<R, I>, name: &str| {
            let mut out = BufWriter::with_capacity(1 << 16, File::create(folder.join(name))?);
            Contents { record, ..*contents }.write(name, &path, &mut out)?;
            out.into_inner()?.sync_all()
        };
        // Side by side, so that one is computed while another waits for the disk. The report starts first, since
        // threads that come free can take over least of it.
        let others = record.files.iter().rev().filter(|&name| name != RECORD);
        parallel::map(others, |name| write(record, name))
            .into_iter()
            .collect::<io::Result<()>>()?;
        record
            .seconds
            .end_with_writing(started.0.elapsed(), parallel::path().saturating_sub(started.1));
        write(record, RECORD)?;
        if existing {
            staging.replace(&path)?;
            return Ok(path);
        }
        let wanted = if self.numbered { self.path.clone() } else { path.clone() };
        while let Err(cause) = fs::rename(&folder, &path) {
            if !path.exists() {
                return Err(cause);
            }
            path = first_free(&wanted);
        }
        Ok(path)
    }
}

/// Locks a result folder, and repairs what a killed run has left in it.
fn take_over(path: &Path) -> Result<[Option<Lock>; 2], Error> {
    let locks = Lock::folder(path)?;
    staging::repair(path);
    Ok(locks)
}

/// The absolute `path`, with links resolved as far as it exists.
fn resolved(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_default();
    let real = |known: &Path| Some(known.canonicalize().ok()?.join(path.strip_prefix(known).ok()?));
    path.ancestors().find_map(real).unwrap_or_default()
}

/// `name.pcacd`, or else `name-2.pcacd` and so on.
fn first_free(path: &Path) -> PathBuf {
    let mut candidate = path.to_path_buf();
    for number in 2.. {
        if candidate.symlink_metadata().is_err() {
            break;
        }
        let mut name = path.file_stem().unwrap_or_default().to_owned();
        name.push(format!("-{number}"));
        candidate =
            path.with_file_name(name).with_added_extension(path.extension().unwrap_or_default());
    }
    candidate
}
