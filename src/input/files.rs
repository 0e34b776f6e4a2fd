//! Finding files, and a first look into them.

use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::base::error::{Error, Result};

const MAX_FOLDER_DEPTH: usize = 8;

/// In lower case.
pub fn ending(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Enough of the file's first bytes to tell its format.
pub fn head(path: &Path) -> Result<Vec<u8>> {
    let mut head = Vec::new();
    let read = fs::File::open(path).and_then(|file| file.take(4096).read_to_end(&mut head));
    read.map(|_| head).map_err(|cause| Error::unreadable(path, &cause))
}

/// The file of the same name with this ending, in any case.
pub fn companion(path: &Path, wanted: &str) -> Option<PathBuf> {
    let stem = |path: &Path| path.file_stem().map(|stem| stem.to_string_lossy().to_lowercase());
    let entries =
        fs::read_dir(path.parent().filter(|parent| *parent != Path::new("")).unwrap_or(Path::new("."))).ok()?;
    let found = entries
        .flatten()
        .map(|entry| entry.path())
        .filter(|other| stem(other) == stem(path) && ending(other) == wanted);
    found.min_by_key(|other| (other.file_stem() != path.file_stem(), other.clone()))
}

/// With those of its subfolders, sorted. A File Geodatabase counts as one file.
pub fn files_in(folder: &Path) -> Vec<PathBuf> {
    let mut paths = Vec::new();
    list(folder, 0, &mut paths);
    paths.sort();
    paths
}

fn list(folder: &Path, depth: usize, paths: &mut Vec<PathBuf>) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let (name, path) = (entry.file_name().to_string_lossy().into_owned(), entry.path());
        // macOS adds a shadow of every file.
        if name.starts_with('.') || name == "__MACOSX" {
            continue;
        }
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) && ending(&path) != "gdb" && depth < MAX_FOLDER_DEPTH {
            list(&path, depth + 1, paths);
        } else {
            paths.push(path);
        }
    }
}
