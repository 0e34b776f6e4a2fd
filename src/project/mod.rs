//! Settings, from project files and flags, and radio profiles. Knows nothing of GDAL.
//!
//! `Settings` holds them as the planner wrote them, to save and to inherit. `Config` holds them typed, to use.

mod access_section;
mod catalogue;
mod channel_plan;
mod choices;
mod config;
mod device_file;
mod device_radio;
mod equipment;
mod file;
mod groups;
mod lookup;
mod profile_file;
mod profile_record;
mod radio_section;
mod ranges;
mod rate_table;
mod scenarios;
mod setting;
mod settings;
mod source;
mod spec;
mod template;
mod toml_text;
mod values;

pub use choices::{DateOrder, DecimalMark, ExactStart, HeightOrigin, LengthUnit, Mount, Rooftops};
pub use config::Config;
pub use device_file::{GENERIC_DEVICES, NAME_SEPARATORS, NO_FEEDERS};
pub use file::{check_version, real_path};
pub use groups::{
    CostSettings, DecidedSettings, DemandSettings, EquipmentSettings, ObstacleSettings, OutputSettings, RadioSettings,
    ReadingSettings, SearchSettings, specs,
};
pub use profile_file::ProfileText;
pub use setting::Setting;
pub use settings::{Settings, spec_named};
pub use source::Source;
pub use spec::{Kind, Spec};
pub use template::{DEVICES_FILE, project_template};

/// The version of project files and plan folders that this release writes.
pub const FORMAT_VERSION: u64 = 1;
