//! `plan.qgz`.

use std::io::{self, Write};
use std::path::Path;

use gdal::spatial_ref::SpatialRef;
use minijinja::{Value, context};

use super::TOP_TO_BOTTOM;
use super::style::StyledLayer;
use crate::base::error::{Error, Result};
use crate::gis::crs::{self, Transform};
use crate::model::Xy;
use crate::output::installer::{LINK_COLUMNS, RADIO_COLUMNS};
use crate::output::signal::SignalMap;
use crate::output::{Design, Table, templates};

fn described(crs: &SpatialRef) -> Value {
    context! { wkt => crs::definition_of(crs), code => crs.authority().ok() }
}

/// The map is in the planner's CRS, or else in the UTM zone, so that its scale is true.
pub fn xml(
    design: &Design,
    layers: &[StyledLayer],
    own_crs: Option<SpatialRef>,
    signal: Option<&SignalMap>,
    shows_basemap: bool,
) -> Result<String> {
    let known = |code: &str| crs::parse(code).ok_or_else(|| Error::internal(format!("PROJ does not know {code}")));
    let centre = design.catalogue.centre;
    let utm_code = if centre.y < 0.0 { 32701 } else { 32601 } + ((centre.x + 180.0) / 6.0) as u32 % 60;
    let (wgs84, map_crs) =
        (known(crs::WGS84)?, own_crs.clone().map_or_else(|| known(&format!("EPSG:{utm_code}")), Ok)?);
    let transform = Transform::from_wgs84(&map_crs);
    let served = design
        .catalogue
        .demand
        .iter()
        .zip(&design.plan.serving)
        .filter(|(_, node)| node.is_some() || design.plan.routers.is_empty());
    let positions =
        served.map(|(label, _)| label.position).chain(design.stations_in_use().map(|node| design.position(node)));
    let (low, high) =
        Xy::bounds(positions.filter_map(|at| transform.as_ref()?.apply(at)).map(|at| Xy { x: at.x, y: at.y }))
            .unwrap_or_default();
    let margin = 0.05 * (high.x - low.x).max(high.y - low.y) + if map_crs.is_geographic() { 0.001 } else { 100.0 };

    let layer = |layer: &StyledLayer| {
        // An empty GeoJSON file has no geometry type or fields, so QGIS could not style it.
        let (source, crs) = match layer.table.rows.is_empty() || !layer.has_file {
            true => (format!("./plan.gpkg|layername={}", layer.table.name), own_crs.as_ref().unwrap_or(&wgs84)),
            false => (format!("./{}.geojson", layer.table.name), &wgs84),
        };
        // Where backups are only advice, they would clutter the map.
        let is_shown = match layer.table.name {
            "backups" => design.problem.instance.limits.protection.is_some(),
            "coverage" => signal.is_none(),
            _ => true,
        };
        let Table { name, title, .. } = layer.table;
        context! { name, title, styles => layer.styles, source, crs => described(crs), is_shown, is_listed => TOP_TO_BOTTOM.contains(name) }
    };
    let context = context! {
        map_crs => described(&map_crs),
        web_mercator => described(&known("EPSG:3857")?),
        extent => [low.x - margin, low.y - margin, high.x + margin, high.y + margin],
        layers => layers.iter().map(layer).collect::<Vec<_>>(),
        shows_basemap,
        signal_crs => signal.map(|signal| described(&signal.crs)),
        radio_columns => RADIO_COLUMNS,
        link_columns => LINK_COLUMNS,
        sheet_crs => described(&known(&format!("EPSG:{utm_code}"))?),
    };
    templates::render("project.qgs", context)
}

pub fn write_zipped(path: &Path, xml: &str) -> io::Result<()> {
    // In memory first: the zip writer prints to standard error if it is dropped after a failed write.
    let mut zip = zip::ZipWriter::new(io::Cursor::new(Vec::new()));
    zip.start_file("plan.qgs", zip::write::SimpleFileOptions::default())?;
    zip.write_all(xml.as_bytes())?;
    std::fs::write(path, zip.finish()?.into_inner())
}
