//! GDAL and PROJ, as both reading and writing need them.

pub mod crs;
pub mod gdal_setup;
mod projection;

pub use projection::{LonLat, Projection, lon_near, median};
