//! GDAL and PROJ, as both reading and writing need them.

pub mod bundle;
mod compass;
pub mod crs;
mod datum;
mod doubt;
pub mod gdal_setup;
pub mod installation;
mod operation;
mod projection;
pub mod registry;

pub use compass::Compass;
pub use datum::Datums;
pub use doubt::datum_doubt;
pub use projection::{LonLat, Projection, convergence_deg, lon_near, median};
