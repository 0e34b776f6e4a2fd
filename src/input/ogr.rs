//! Reading a vector layer through GDAL.

use std::ffi::CStr;
use std::path::Path;

use gdal::vector::{Feature, Layer, LayerAccess, OGRFieldType};
use gdal::{Dataset, GdalOpenFlags};

use super::gdal_setup;
use super::shape::Shape;
use super::sheet::Sheet;
use crate::cell::Cell;
use crate::error::{Error, Result};
use crate::project::Source;

pub fn open(source: &Source, path: &Path, drivers: &[&str], options: &[&str]) -> Result<Dataset> {
    gdal_setup::open(path, GdalOpenFlags::GDAL_OF_VECTOR, drivers, options).map_err(|cause| damaged(source, &cause))
}

pub fn damaged(source: &Source, cause: &str) -> Error {
    source.error(format!("it cannot be read: {cause}"), "open it in QGIS and export it again, as a GeoPackage.")
}

/// Adds the layer's features to the sheet. `decode` turns the file's bytes into text.
pub fn read_layer(sheet: &mut Sheet, layer: &mut Layer, decode: &dyn Fn(&[u8]) -> String) -> Result<()> {
    // SAFETY: the definition outlives this block, and is only read within its count.
    let (names, types): (Vec<String>, Vec<_>) = unsafe {
        let definition = layer.defn().c_defn();
        (0..gdal_sys::OGR_FD_GetFieldCount(definition))
            .map(|index| gdal_sys::OGR_FD_GetFieldDefn(definition, index))
            .map(|field| {
                (
                    decode(CStr::from_ptr(gdal_sys::OGR_Fld_GetNameRef(field)).to_bytes()),
                    gdal_sys::OGR_Fld_GetType(field),
                )
            })
            .unzip()
    };
    sheet.fields = names.into();
    sheet.crs = layer.spatial_ref().and_then(|crs| super::crs::definition_of(&crs));
    gdal_setup::take_failure();
    for feature in layer.features() {
        if let Some(cause) = gdal_setup::take_failure() {
            return Err(damaged(&sheet.source, &format!("at feature {}: {cause}", sheet.features + 1)));
        }
        let values = types.iter().zip(0..).map(|(&kind, index)| cell(&feature, index, kind, decode)).collect();
        sheet.push(sheet.features + 1, Shape::of(feature.geometry()), values);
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
