//! What QGIS opens: a style beside each layer, the project, and the GeoPackage.

mod geopackage;
mod project;
mod style;

pub use style::{rate_classes, reason_look};

use gdal::spatial_ref::SpatialRef;

use super::{Design, Folder, Layers};
use crate::base::error::{Error, Result};
use crate::gis::crs;
use crate::project::OutputSettings;

/// The planner's own CRS, if one is named.
pub fn output_crs(settings: &OutputSettings) -> Result<Option<SpatialRef>> {
    crate::gis::installation::check()?;
    let parsed = |name: &str| {
        crs::parse(name)
            .ok_or_else(|| Error::new(format!("--output-crs \"{name}\" is unknown"), "give a code such as EPSG:3879."))
    };
    settings.crs.get().as_deref().map(parsed).transpose()
}

pub fn write(design: &Design, layers: &Layers, settings: &OutputSettings, folder: &mut Folder) -> Result<()> {
    let styled =
        layers.all().into_iter().map(|table| style::StyledLayer::new(design, table)).collect::<Result<Vec<_>>>()?;
    for layer in &styled {
        folder.write_text(&format!("{}.qml", layer.table.name), &layer.styles[0].qml)?;
    }
    let own_crs = output_crs(settings)?;
    folder.create("plan.gpkg", |path| geopackage::write(path, &styled, own_crs.as_ref()))?;
    let project = project::xml(design, &styled, own_crs, settings.basemap.get() == Some(true))?;
    folder.create("plan.qgz", |path| project::write_zipped(path, &project))
}
