//! Reading a vector layer through GDAL.

use std::collections::BTreeMap;
use std::ffi::CStr;
use std::path::Path;

use gdal::vector::sql::Dialect;
use gdal::vector::{Feature, Layer, LayerAccess, OGRFieldType};
use gdal::{Dataset, GdalOpenFlags};

use super::{choose_layer, descriptions};
use crate::base::cell::Cell;
use crate::base::error::{Error, Result};
use crate::base::wording::listed;
use crate::gis::{crs, gdal_setup, installation};
use crate::input::shape::Shape;
use crate::input::sheet::Sheet;
use crate::input::{ids, size};
use crate::project::Source;

/// A new GDAL gives KML's own tag for each placemark as a field. As `id`, that would push aside the planner's.
const PLACEMARK_TAG: &str = "meshplan_placemark";

pub fn open(source: &Source, path: &Path, driver: &str, options: &[&str]) -> Result<Dataset> {
    installation::require_driver(driver).map_err(|error| error.within(source.path.display()))?;
    gdal_setup::open(path, GdalOpenFlags::GDAL_OF_VECTOR, &[driver], options).map_err(|cause| damaged(source, &cause))
}

pub fn damaged(source: &Source, cause: &str) -> Error {
    source.error(format!("it cannot be read: {cause}"), "open it in QGIS and export it again, as a GeoPackage.")
}

/// How features are numbered in messages.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rows {
    InOrder,
    /// A Shapefile's deleted rows are skipped, but keep their numbers.
    ById,
}

pub fn utf8(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into()
}

/// Reads a format that can hold several layers.
pub fn read_container(sheet: &mut Sheet, path: &Path, driver: &str, options: &[&str]) -> Result<()> {
    let source = sheet.source.clone();
    let _renamed = gdal_setup::Configured::with("LIBKML_ID_FIELD", PLACEMARK_TAG);
    let dataset = open(&source, path, driver, options)?;
    if driver == "GPKG" {
        refuse_virtual_tables(&source, &dataset)?;
    }
    let has_geometry = |layer: &Layer| layer.defn().geom_fields().next().is_some();
    let mut layers: Vec<_> = dataset.layers().filter(has_geometry).collect();
    // GPX has five layers whatever it holds, and KML has one for each folder.
    if ["GPX", "LIBKML"].contains(&driver) {
        layers.retain(|layer| layer.feature_count() > 0);
        if let Some(cause) = gdal_setup::take_failure() {
            return Err(damaged(&source, &cause));
        }
    }
    let names: Vec<_> = layers.iter().map(|layer| layer.name()).collect();
    let chosen = match (driver, source.reading.layer.peek()) {
        ("LIBKML", None) => 0..names.len(),
        ("GPX", None) if names.first().is_some_and(|name| name == "waypoints") => 0..1,
        _ => choose_layer(sheet, &names).map(|index| index..index + 1)?,
    };
    if names.len() > 1 && source.reading.layer.peek().is_none() && ["GPX", "LIBKML"].contains(&driver) {
        sheet.notes.push(format!(
            "it was read from {}; choose with {}.",
            listed(&names[chosen.clone()]),
            source.reading.layer.flag()
        ));
    }
    sheet.layers = names;
    layers[chosen].iter_mut().try_for_each(|layer| read_layer(sheet, layer, Rows::InOrder, &utf8))?;
    if ["GPX", "LIBKML"].contains(&driver) {
        // These give every feature a dozen fields about its looks, most of them empty.
        sheet.drop_fields(&["tessellate", "extrude", "visibility", "altitudeMode", "drawOrder", "icon", "snippet"]);
        sheet.drop_fields(&[PLACEMARK_TAG]);
    }
    if driver == "LIBKML" && !source.reads_as_first_release {
        descriptions::add_fields(sheet);
    }
    Ok(())
}

/// SpatiaLite's virtual tables read other files.
fn refuse_virtual_tables(source: &Source, dataset: &Dataset) -> Result<()> {
    let query = "SELECT name FROM sqlite_master WHERE type = 'table' AND rootpage = 0 AND sql NOT LIKE '% USING rtree(id, minx, maxx, miny, maxy)'";
    let found = dataset
        .execute_sql(query, None, Dialect::DEFAULT)
        .ok()
        .flatten()
        .is_some_and(|mut rows| rows.features().next().is_some());
    if found {
        return Err(source
            .error("it holds a virtual table, which could read other files", "export the layer to a new GeoPackage."));
    }
    Ok(())
}

/// Adds the layer's features to the sheet. `decode` turns the file's bytes into text.
pub fn read_layer(sheet: &mut Sheet, layer: &mut Layer, rows: Rows, decode: &dyn Fn(&[u8]) -> String) -> Result<()> {
    read_layer_with(sheet, layer, rows, decode, &|shape| shape)
}

/// The same, with each shape passed through `redrawn`.
pub fn read_layer_with(
    sheet: &mut Sheet,
    layer: &mut Layer,
    rows: Rows,
    decode: &dyn Fn(&[u8]) -> String,
    redrawn: &dyn Fn(Shape) -> Shape,
) -> Result<()> {
    size::check_features(&sheet.source, sheet.features + layer.try_feature_count().unwrap_or(0) as usize)?;
    let (mut names, earlier) = (sheet.fields.to_vec(), sheet.fields.len());
    let mut fields = Vec::new();
    // SAFETY: the definition outlives this block, and is only read within its count.
    unsafe {
        let definition = layer.defn().c_defn();
        for field in (0..gdal_sys::OGR_FD_GetFieldCount(definition))
            .map(|index| gdal_sys::OGR_FD_GetFieldDefn(definition, index))
        {
            let name = decode(CStr::from_ptr(gdal_sys::OGR_Fld_GetNameRef(field)).to_bytes());
            let place = names[..earlier].iter().position(|known| *known == name).unwrap_or(names.len());
            names.extend((place == names.len()).then_some(name));
            fields.push((place, gdal_sys::OGR_Fld_GetType(field)));
        }
    }
    // A GeoPackage's key is no field to GDAL, though it may be the planner's own id.
    // SAFETY: the layer is live, and the name is copied at once.
    let key = decode(unsafe { CStr::from_ptr(gdal_sys::OGR_L_GetFIDColumn(layer.c_layer())) }.to_bytes());
    let is_telling = ids::likelihood(&key).is_some() && !names.contains(&key) && !sheet.source.reads_as_first_release;
    let key_place = is_telling.then_some(names.len());
    names.extend(key_place.map(|_| key));
    sheet.fields = names.into();
    sheet.crs = layer.spatial_ref().and_then(|crs| crs::definition_of(&crs));
    gdal_setup::take_failure();
    let mut own_ids = BTreeMap::new();
    for feature in layer.features() {
        let row = feature.fid().filter(|_| rows == Rows::ById).map_or(sheet.features, |fid| fid as usize) + 1;
        if let Some(cause) = gdal_setup::take_failure() {
            return Err(damaged(&sheet.source, &format!("at feature {row}: {cause}")));
        }
        let mut values = vec![Cell::Null; sheet.fields.len()];
        fields.iter().zip(0..).for_each(|(&(place, kind), index)| values[place] = cell(&feature, index, kind, decode));
        if let Some((place, fid)) = key_place.zip(feature.fid()) {
            values[place] = Cell::Whole(fid as i64);
        }
        own_ids.extend(feature.fid().filter(|&fid| fid != row as u64 - 1).map(|fid| (row, fid)));
        sheet.push(row, Shape::of(feature.geometry()).map(redrawn), values);
        size::check_features(&sheet.source, sheet.records.len())?;
    }
    if earlier == 0 && !own_ids.is_empty() {
        sheet.feature_ids = (1..=sheet.features)
            .map(|row| (row, own_ids.get(&row).copied().unwrap_or(row as u64 - 1).to_string()))
            .collect();
    }
    gdal_setup::take_failure()
        .map_or(Ok(()), |cause| Err(damaged(&sheet.source, &format!("after feature {}: {cause}", sheet.features))))
}

fn cell(feature: &Feature, index: i32, kind: OGRFieldType::Type, decode: &dyn Fn(&[u8]) -> String) -> Cell {
    // SAFETY: the index is one of the layer's fields, and the string is copied before the next call.
    unsafe {
        let feature = feature.c_feature();
        match kind {
            _ if gdal_sys::OGR_F_IsFieldSetAndNotNull(feature, index) == 0 => Cell::Null,
            OGRFieldType::OFTInteger | OGRFieldType::OFTInteger64 => {
                Cell::Whole(gdal_sys::OGR_F_GetFieldAsInteger64(feature, index))
            }
            OGRFieldType::OFTReal => gdal_sys::OGR_F_GetFieldAsDouble(feature, index).into(),
            _ => match decode(CStr::from_ptr(gdal_sys::OGR_F_GetFieldAsString(feature, index)).to_bytes()) {
                text if text.trim().is_empty() => Cell::Null,
                text => Cell::Text(text),
            },
        }
    }
}
