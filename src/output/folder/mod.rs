//! Replacing the plan in a folder, whole or not at all.
//!
//! Files are first written to a hidden folder inside it. Where the folder holds nothing but a plan and the
//! system can exchange two folders in one step, that step is the whole change. Otherwise the files are
//! swapped one by one, as `swap` describes.

mod held_files;
mod manifest;
mod swap;

pub use manifest::{Manifest, SummaryFile};

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use serde::Serialize;

use self::manifest::listed_files;
use self::swap::Swap;
use super::SUMMARY_FILE;
use crate::base::error::{Error, Result};
use crate::base::windows_paths;
use crate::project::real_path;

const LOCK: &str = ".meshplan-lock";
const WRITING: &str = ".meshplan-writing";

pub struct Folder {
    path: PathBuf,
    inputs: Vec<PathBuf>,
    earlier_files: Vec<String>,
    /// The files written so far, by any thread.
    files: Mutex<BTreeSet<String>>,
    _lock: File,
}

impl Folder {
    /// Takes the folder for this run. `inputs` are never replaced.
    pub fn claim(path: &Path, inputs: &[PathBuf]) -> Result<Self> {
        let unwritable = |cause| Error::unwritable(path, cause);
        fs::create_dir_all(path).map_err(unwritable)?;
        let path = real_path(path);
        let lock = lock(&path)?;
        Swap::in_folder(&path).finish_interrupted()?;
        // What earlier runs left behind. A file that is still held open does no harm where it is.
        Swap::in_folder(&path).throw_away(&path.join(WRITING)).map_err(unwritable)?;
        let _ = fs::remove_dir_all(exchange_path(&path));
        fs::create_dir(path.join(WRITING)).map_err(unwritable)?;
        let inputs = inputs.iter().map(|input| real_path(input)).collect();
        let folder = Self { earlier_files: listed_files(&path), path, inputs, files: Mutex::default(), _lock: lock };
        // Fail now, and not after the search, where that can be foreseen.
        folder
            .earlier_files
            .iter()
            .map(String::as_str)
            .chain([SUMMARY_FILE])
            .try_for_each(|name| folder.may_replace(name))?;
        Swap::in_folder(&folder.path).refuse_if_held()?;
        Ok(folder)
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    fn may_replace(&self, name: &str) -> Result<()> {
        let (target, remedy) = (self.path.join(name), "choose another folder with --out.");
        if self.inputs.iter().any(|input| *input == real_path(&target) || *input == self.path) {
            Err(Error::in_file(&target, "this is an input of the run, and the new plan would replace it", remedy))
        } else if target.is_dir()
            || (target.symlink_metadata().is_ok() && !self.earlier_files.iter().any(|file| file == name))
        {
            Err(Error::in_file(&target, "meshplan did not write this, and the new plan would replace it", remedy))
        } else if fs::metadata(self.path.join(format!("{name}-wal"))).is_ok_and(|journal| journal.len() > 0) {
            Err(Error::in_file(
                &target,
                "another program has unsaved changes to it",
                format!("close it in QGIS, or {remedy}"),
            ))
        } else {
            Ok(())
        }
    }

    /// Has `create` make the file at the path it is given.
    pub fn create(&self, name: &str, create: impl FnOnce(&Path) -> io::Result<()>) -> Result<()> {
        self.may_replace(name)?;
        let staged = windows_paths::of_any_length(&self.path.join(WRITING).join(name));
        let synced = create(&staged).and_then(|()| File::options().write(true).open(&staged)?.sync_all());
        synced.map_err(|cause| Error::unwritable(&self.path.join(name), cause))?;
        self.written_files().insert(name.into());
        Ok(())
    }

    pub fn write(&self, name: &str, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        self.create(name, |path| {
            let mut file = BufWriter::new(File::create(path)?);
            write(&mut file)?;
            file.flush()
        })
    }

    pub fn write_text(&self, name: &str, text: &str) -> Result<()> {
        self.write(name, |file| file.write_all(text.as_bytes()))
    }

    fn written_files(&self) -> MutexGuard<'_, BTreeSet<String>> {
        self.files.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Writes the summary with the list of files, and puts all the new files in place.
    pub fn publish(self, summary: &impl Serialize) -> Result<()> {
        let files = Vec::from_iter(self.written_files().iter().cloned().chain([SUMMARY_FILE.into()]));
        let manifest = Manifest::new(&self.path, &self.path.join(WRITING), files);
        let text = serde_json::to_string_pretty(&SummaryFile { summary, manifest }).map_err(Error::internal)?;
        self.write_text(SUMMARY_FILE, &(text + "\n"))?;
        if self.holds_only_a_plan() && self.exchange().is_ok() {
            return Ok(());
        }
        Swap::in_folder(&self.path).bring_in(&self.path.join(WRITING))
    }

    /// A working directory must stay the same folder, or the shell in it would be left in the old one.
    fn holds_only_a_plan(&self) -> bool {
        let is_ours =
            |name: &str| name == LOCK || name == WRITING || self.earlier_files.iter().any(|file| file == name);
        std::env::current_dir().is_ok_and(|current| !real_path(&current).starts_with(&self.path))
            && fs::read_dir(&self.path).is_ok_and(|mut entries| {
                entries.all(|entry| entry.is_ok_and(|e| is_ours(&e.file_name().to_string_lossy())))
            })
    }

    #[cfg(any(target_os = "linux", target_os = "macos"))]
    fn exchange(&self) -> io::Result<()> {
        use rustix::fs::{CWD, RenameFlags, renameat_with};

        let (writing, beside) = (self.path.join(WRITING), exchange_path(&self.path));
        fs::hard_link(self.path.join(LOCK), writing.join(LOCK))?;
        fs::set_permissions(&writing, fs::metadata(&self.path)?.permissions())?;
        fs::rename(&writing, &beside)?;
        if let Err(cause) = renameat_with(CWD, &beside, CWD, &self.path, RenameFlags::EXCHANGE) {
            fs::rename(&beside, &writing)?;
            return Err(cause.into());
        }
        // The new plan is in place; the next run clears what cannot be removed now.
        let _ = fs::remove_dir_all(&beside);
        Ok(())
    }

    #[cfg(not(any(target_os = "linux", target_os = "macos")))]
    fn exchange(&self) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        // Gone already after a success, and cleared by the next run if it cannot be now.
        let _ = fs::remove_dir_all(self.path.join(WRITING));
    }
}

fn lock(folder: &Path) -> Result<File> {
    let file = File::options()
        .create(true)
        .append(true)
        .read(true)
        .open(folder.join(LOCK))
        .map_err(|cause| Error::unwritable(folder, cause))?;
    match file.try_lock() {
        Err(fs::TryLockError::WouldBlock) => Err(Error::in_file(
            folder,
            "another meshplan run is writing to this folder",
            "wait for it, or choose another folder with --out.",
        )),
        // Some network drives have no locks, and are usable all the same.
        _ => Ok(file),
    }
}

fn exchange_path(folder: &Path) -> PathBuf {
    folder.with_file_name(format!(".{}.meshplan-exchange", folder.file_name().unwrap_or_default().to_string_lossy()))
}

/// Completes a plan whose run was killed while it moved its files into place.
pub fn finish_interrupted_write(folder: &Path) -> Result<()> {
    let mut swap = Swap::in_folder(folder);
    if swap.is_under_way() {
        let _lock = lock(folder)?;
        swap.finish_interrupted()?;
    }
    Ok(())
}
