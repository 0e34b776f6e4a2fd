//! The list of a plan's files.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::output::SUMMARY_FILE;

/// What `summary.json` says of the folder itself.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Manifest {
    /// So that `check` can find the inputs after the folder has moved.
    pub written_to: String,
    /// The files that the run wrote, and that a later run may replace.
    pub(super) files: Vec<String>,
    /// Of the documents, whose figures `check` cannot read back one by one.
    #[serde(default)]
    checksums: BTreeMap<String, u32>,
}

impl Manifest {
    /// `written` holds the files for now.
    pub(super) fn new(folder: &Path, written: &Path, files: Vec<String>) -> Self {
        let documents = files
            .iter()
            .filter(|name| [".html", ".svg", ".kml", ".gpx", ".tif"].iter().any(|ending| name.ends_with(ending)));
        let checksums = documents.filter_map(|name| Some((name.clone(), checksum(&written.join(name))?))).collect();
        Self { written_to: folder.display().to_string(), files, checksums }
    }

    /// The documents that are there, and no longer as they were written.
    pub fn altered_documents(&self, folder: &Path) -> impl Iterator<Item = &String> {
        let listed = listed_files(folder);
        let is_altered = move |name: &String, sum: u32| {
            listed.contains(name) && checksum(&folder.join(name)).is_some_and(|now| now != sum)
        };
        self.checksums.iter().filter(move |&(name, &sum)| is_altered(name, sum)).map(|(name, _)| name)
    }
}

/// Line ends may change on the way to another system.
fn checksum(file: &Path) -> Option<u32> {
    let mut bytes = fs::read(file).ok()?;
    bytes.retain(|&byte| byte != b'\r');
    Some(crc32fast::hash(&bytes))
}

#[derive(Serialize, Deserialize)]
pub struct SummaryFile<S> {
    #[serde(flatten)]
    pub summary: S,
    #[serde(flatten)]
    pub manifest: Manifest,
}

/// The files that the folder's summary lists. An edited summary cannot name anything outside the folder.
pub(super) fn listed_files(folder: &Path) -> Vec<String> {
    let summary =
        fs::read(folder.join(SUMMARY_FILE)).ok().and_then(|bytes| serde_json::from_slice::<Manifest>(&bytes).ok());
    let mut files = summary.map(|summary| summary.files).unwrap_or_default();
    files.retain(|name| Path::new(name).file_name().is_some_and(|plain| plain == name.as_str()));
    // The summary goes last wherever files are moved, so that the list outlives what it names.
    files.sort_by_key(|name| name == SUMMARY_FILE);
    files
}
