//! Plans municipal Wi-Fi mesh networks from a city's GIS layers.
//!
//! ```
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! # let folder = tempfile::tempdir()?;
//! # let out = folder.path().join("plan");
//! let mut settings = meshplan::Settings::new();
//! settings
//!     .set("sites", "data/helsinki/street_lamps.geojson")?
//!     .set("gateways", "data/helsinki/gateways.geojson")?
//!     .set("demand", "data/helsinki/stops.geojson")?
//!     .set("out", out.display())?;
//! let summary = meshplan::plan(&settings, &())?;
//! assert!(summary.served_points > 0);
//! assert!(meshplan::check(&out)?.passed());
//! # Ok(())
//! # }
//! ```
//!
//! Reading inputs sets up GDAL for the whole process: its messages are captured, and its network access is off.

#![warn(missing_docs)]

mod analysis;
mod base;
mod check;
mod cli;
mod gis;
mod input;
mod model;
mod network;
mod output;
mod project;
mod radio;
mod run;
mod solve;
#[cfg(test)]
mod testing;

pub use base::error::Error;
pub use base::observer::Observer;
/// The binary's entry point, and no part of the library's interface.
#[doc(hidden)]
pub use cli::main as command_line;
pub use output::Summary;
pub use project::Settings;
pub use run::{PrintedPlan, Sketch, Verdict, check, ilsearch_as_printed, plan};
