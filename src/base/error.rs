//! The one error type: what is wrong, where, and what to do about it.

use std::fmt::Display;
use std::path::Path;

/// A problem that stops a run, worded for the planner.
#[derive(Debug, Clone, thiserror::Error)]
#[error("{cause}\nWhat to do: {remedy}")]
pub struct Error {
    cause: String,
    remedy: String,
    /// The setting that the run could not follow, where one is at fault.
    setting: Option<String>,
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn new(cause: impl Display, remedy: impl Display) -> Self {
        Self { cause: cause.to_string(), remedy: remedy.to_string(), setting: None }
    }

    pub(crate) fn in_file(path: &Path, cause: impl Display, remedy: impl Display) -> Self {
        Self::new(cause, remedy).within(path.display())
    }

    pub(crate) fn unreadable(path: &Path, cause: &std::io::Error) -> Self {
        match cause.kind() {
            std::io::ErrorKind::NotFound => {
                Self::in_file(path, "there is no such file", "check the path. Inputs are local files.")
            }
            _ => Self::in_file(path, format!("cannot be read: {cause}"), "check the path and its permissions."),
        }
    }

    pub(crate) fn unwritable(path: &Path, cause: impl Display) -> Self {
        Self::in_file(
            path,
            format!("cannot be written: {cause}"),
            "free some disk space, close programs that hold the folder's files, or choose another folder with --out.",
        )
    }

    /// A fault of meshplan's own, which no input should be able to cause.
    pub(crate) fn internal(cause: impl Display) -> Self {
        Self::new(format!("internal fault: {cause}"), "report this to the meshplan developers, with the inputs.")
    }

    /// Puts the place (a file, a row, a setting) in front of the cause.
    pub(crate) fn within(self, place: impl Display) -> Self {
        Self { cause: format!("{place}: {}", self.cause), ..self }
    }

    pub(crate) fn blaming(self, setting: &str) -> Self {
        Self { setting: Some(setting.into()), ..self }
    }

    pub(crate) fn blamed_setting(&self) -> Option<&str> {
        self.setting.as_deref()
    }

    /// What is wrong, naming the file and the row where there is one.
    pub fn cause(&self) -> &str {
        &self.cause
    }

    /// What the planner can do about it.
    pub fn remedy(&self) -> &str {
        &self.remedy
    }
}
