//! Layers as RFC 7946 GeoJSON, written and read back.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::Path;

use geo::MapCoords;
use geojson::{Feature, FeatureCollection, GeometryValue};

use super::Table;
use crate::base::cell::Cell;
use crate::base::error::{Error, Result};
use crate::base::wording::rounded;
use crate::gis::LonLat;

/// About a millimetre.
const DECIMALS: i32 = 8;

/// One feature a line, so that plans can be compared with ordinary tools.
pub fn write_layer(table: &Table, file: &mut dyn Write) -> io::Result<()> {
    write!(file, r#"{{"type":"FeatureCollection","features":["#)?;
    for (index, (geometry, row)) in table.geometries.iter().zip(&table.rows).enumerate() {
        let geometry = geometry.map_coords(|at| LonLat { x: rounded(at.x, DECIMALS), y: rounded(at.y, DECIMALS) });
        let properties = table.columns.iter().zip(row).map(|(column, cell)| (column.name.clone(), cell.to_json()));
        let feature = Feature {
            geometry: Some((&geometry).into()),
            properties: Some(properties.collect()),
            ..Feature::default()
        };
        file.write_all(if index == 0 { b"\n" } else { b",\n" })?;
        serde_json::to_writer(&mut *file, &feature)?;
    }
    writeln!(file, "\n]}}")
}

/// A feature of a saved layer, perhaps edited since.
#[derive(Debug, Clone)]
pub struct SavedFeature {
    /// The position of a point, or the corners of a line or an outline.
    pub positions: Vec<LonLat>,
    pub properties: BTreeMap<String, Cell>,
}

impl SavedFeature {
    pub fn cell(&self, name: &str) -> &Cell {
        self.properties.get(name).unwrap_or(&Cell::Null)
    }

    /// Clearing a field in QGIS leaves a null or an empty text.
    pub fn text(&self, name: &str) -> Option<String> {
        Some(self.cell(name).to_string().trim().to_owned()).filter(|text| !text.is_empty())
    }
}

pub fn read_layer(path: &Path) -> Result<Vec<SavedFeature>> {
    let bytes = std::fs::read(path).map_err(|cause| Error::unreadable(path, &cause))?;
    let collection: FeatureCollection = serde_json::from_slice(bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(&bytes))
        .map_err(|cause| {
        Error::in_file(path, format!("it is not a GeoJSON layer: {cause}"), "restore it, or make the plan again.")
    })?;
    let saved = |feature: Feature| {
        let corners = match feature.geometry.map(|geometry| geometry.value) {
            Some(GeometryValue::Point { coordinates }) => vec![coordinates],
            Some(GeometryValue::MultiPoint { coordinates } | GeometryValue::LineString { coordinates }) => coordinates,
            Some(GeometryValue::Polygon { coordinates }) => coordinates.into_iter().next().unwrap_or_default(),
            _ => Vec::new(),
        };
        let position =
            |corner: &geojson::Position| Some(LonLat { x: *corner.as_slice().first()?, y: *corner.as_slice().get(1)? });
        let properties = feature.properties.into_iter().flatten().map(|(name, value)| (name, Cell::from_json(&value)));
        SavedFeature { positions: corners.iter().filter_map(position).collect(), properties: properties.collect() }
    };
    Ok(collection.features.into_iter().map(saved).collect())
}
