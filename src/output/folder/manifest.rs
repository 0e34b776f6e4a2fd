//! The list of a plan's files.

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
