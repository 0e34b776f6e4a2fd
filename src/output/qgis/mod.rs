//! What QGIS opens: a style beside each layer, the project, and the GeoPackage.

mod geopackage;
mod project;
mod style;

pub use style::{rate_classes, reason_look};

use gdal::spatial_ref::SpatialRef;

use super::signal::{self, SignalMap};
use super::{Design, Folder, GEOPACKAGE_FILE, Table, templates};
use crate::base::error::{Error, Result};
use crate::gis::crs;
use crate::project::OutputSettings;

/// The layers of the legend. The atlas's own are in the project, but not there.
const TOP_TO_BOTTOM: [&str; 12] = [
    "advice",
    "changes",
    "survey_poles",
    "routers",
    "links",
    "survey_links",
    "backups",
    "sites",
    "demand",
    "coverage",
    "buildings",
    "districts",
];

/// The planner's own CRS, if one is named.
pub fn output_crs(settings: &OutputSettings) -> Result<Option<SpatialRef>> {
    crate::gis::installation::check()?;
    let parsed = |name: &str| {
        crs::parse(name)
            .ok_or_else(|| Error::new(format!("--output-crs \"{name}\" is unknown"), "give a code such as EPSG:3879."))
    };
    settings.crs.get().as_deref().map(parsed).transpose()
}

/// `files` have been written as GeoJSON. The `packaged` are in the GeoPackage alone.
pub fn write(
    design: &Design,
    files: &[&Table],
    packaged: &[Table],
    settings: &OutputSettings,
    folder: &Folder,
) -> Result<()> {
    let tables = files.iter().map(|&table| (table, true)).chain(packaged.iter().map(|table| (table, false)));
    let styled = tables.map(|(table, has_file)| style::StyledLayer::new(design, table, has_file));
    let mut styled = styled.collect::<Result<Vec<_>>>()?;
    styled.sort_by_key(|layer| TOP_TO_BOTTOM.iter().position(|&name| name == layer.table.name).unwrap_or(usize::MAX));
    for layer in styled.iter().filter(|layer| layer.has_file) {
        folder.write_text(&format!("{}.qml", layer.table.name), &layer.styles[0].qml)?;
    }
    let own_crs = output_crs(settings)?;
    folder.create(GEOPACKAGE_FILE, |path| geopackage::write(path, &styled, own_crs.as_ref()))?;
    let signal = SignalMap::of(design)?;
    if let Some(signal) = &signal {
        folder.create(signal::FILE, |path| signal.write(path))?;
        folder.write_text("signal.qml", &templates::render("signal.qml", minijinja::context! {})?)?;
    }
    let project = project::xml(design, &styled, own_crs, signal.as_ref(), settings.basemap.get() == Some(true))?;
    folder.create("plan.qgz", |path| project::write_zipped(path, &project))
}
