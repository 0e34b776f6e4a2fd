//! Files to features in ground metres, through GDAL and PROJ. Knows nothing of solving.

mod catalogue;
mod crs;
mod gdal_setup;
mod job;
mod ogr;
mod placement;
mod projection;
mod read;
mod shape;
mod sheet;

pub use catalogue::{Catalogue, Label};
pub use job::{Inputs, Job};
pub use projection::{LonLat, Projection, lon_near};
