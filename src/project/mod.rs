//! Settings, from project files and flags, and radio profiles. Knows nothing of GDAL.

mod file;
mod options;
mod profile_file;
mod radio_section;
mod scenarios;
mod settings;
mod source;
mod template;

pub use file::{check_version, real_path};
pub use options::{Kind, READING, Spec, specs};
pub use profile_file::ProfileText;
pub use settings::Settings;
pub use source::Source;
pub use template::project_template;

/// The version of project files and plan folders that this release writes.
pub const FORMAT_VERSION: u64 = 1;
