//! Files to features in ground metres, through GDAL and PROJ. Knows nothing of solving.
//!
//! `formats` and `table` make a `Sheet` of any file; `georeference`, `filter`, `area` and `placement` settle where its
//! features are and which belong; `job` puts the sheets together as one problem.

mod area;
mod attributes;
mod catalogue;
mod costs;
mod demand;
mod demand_grid;
mod device_field;
mod districts;
mod field_names;
mod files;
mod filter;
mod formats;
mod georeference;
mod heights;
mod ids;
mod inspect;
mod job;
mod json_geometry;
mod nodes;
mod obstacles;
mod placement;
mod poles;
mod precision;
mod quantity;
mod read;
mod shape;
mod sheet;
mod size;
mod status;
mod status_field;
mod table;

pub use catalogue::{Catalogue, Label, Placed};

pub use districts::District;
pub use inspect::inspect;
pub use job::Job;
pub use poles::SAME_POLE_M;
pub use read::{FormRow, Inputs, read_fields, read_form};
pub use sheet::SAME_POLE;
