//! `plan.gpkg`: every layer, with its styles inside.

use std::io;
use std::path::Path;

use gdal::cpl::CslStringList;
use gdal::errors::{GdalError, Result};
use gdal::spatial_ref::SpatialRef;
use gdal::vector::{Feature, FieldDefn, LayerAccess, LayerOptions, OGRFieldType, OGRwkbGeometryType, ToGdal};
use gdal::{Dataset, DriverManager};
use geo::{CoordsIter, MapCoords};

use super::style::StyledLayer;
use crate::base::cell::Cell;
use crate::gis::crs::{self, Transform};
use crate::gis::gdal_setup;
use crate::output::Table;
use crate::output::table::{Kind, Shape};

pub fn write(path: &Path, layers: &[StyledLayer], own_crs: Option<&SpatialRef>) -> io::Result<()> {
    gdal_setup::written(|| write_all(path, layers, own_crs))
}

fn write_all(path: &Path, layers: &[StyledLayer], own_crs: Option<&SpatialRef>) -> Result<()> {
    let wgs84 = crs::parse(crs::WGS84);
    // A new GDAL would write 1.4, of which an older QGIS warns.
    let (driver, options) = (DriverManager::get_driver_by_name("GPKG")?, CslStringList::from_iter(["VERSION=1.2"]));
    let mut dataset = driver.create_with_band_type_with_options::<u8, _>(path, 0, 0, 0, &options)?;
    let mut transaction = dataset.start_transaction()?;
    for layer in layers {
        write_table(
            &mut transaction,
            layer.table,
            own_crs.or(wgs84.as_ref()),
            own_crs.and_then(Transform::from_wgs84),
        )?;
    }
    write_styles(&mut transaction, layers)?;
    transaction.commit()?;
    dataset.close()
}

fn write_table(
    dataset: &mut Dataset,
    table: &Table,
    crs: Option<&SpatialRef>,
    transform: Option<Transform>,
) -> Result<()> {
    let shape = match table.shape {
        Shape::Point => OGRwkbGeometryType::wkbPoint,
        Shape::Line => OGRwkbGeometryType::wkbLineString,
        Shape::Polygon => OGRwkbGeometryType::wkbPolygon,
        Shape::Polygons => OGRwkbGeometryType::wkbMultiPolygon,
    };
    let layer = dataset.create_layer(LayerOptions { name: table.name, srs: crs, ty: shape, options: None })?;
    for column in &table.columns {
        let kind = match column.kind {
            Kind::Whole => OGRFieldType::OFTInteger64,
            Kind::Real => OGRFieldType::OFTReal,
            Kind::Text => OGRFieldType::OFTString,
        };
        FieldDefn::new(&column.name, kind)?.add_to_layer(&layer)?;
    }
    for (geometry, row) in table.geometries.iter().zip(&table.rows) {
        let moved = transform.as_ref().map(|transform| {
            let unplaced =
                || GdalError::BadArgument(format!("{:?} lies outside --output-crs", geometry.coords_iter().next()));
            geometry.try_map_coords(|at| transform.apply(at).ok_or(())).map_err(|()| unplaced())
        });
        let mut feature = Feature::new(layer.defn())?;
        feature.set_geometry(moved.transpose()?.as_ref().unwrap_or(geometry).to_gdal()?)?;
        for (index, (cell, column)) in row.iter().zip(&table.columns).enumerate() {
            match (cell, column.kind) {
                (Cell::Null, _) => {}
                (Cell::Whole(number), Kind::Whole) => feature.set_field_integer64(index, *number)?,
                (_, Kind::Real) => feature.set_field_double(index, cell.as_f64().unwrap_or_default())?,
                _ => feature.set_field_string(index, &cell.to_string().replace('\0', " "))?,
            }
        }
        feature.create(&layer)?;
    }
    Ok(())
}

/// The table in which QGIS itself keeps styles.
fn write_styles(dataset: &mut Dataset, layers: &[StyledLayer]) -> Result<()> {
    const TEXTS: [&str; 11] = [
        "f_table_catalog",
        "f_table_schema",
        "f_table_name",
        "f_geometry_column",
        "styleName",
        "styleQML",
        "styleSLD",
        "description",
        "owner",
        "ui",
        "update_time",
    ];
    let options =
        LayerOptions { name: "layer_styles", srs: None, ty: OGRwkbGeometryType::wkbNone, options: Some(&["FID=id"]) };
    let styles = dataset.create_layer(options)?;
    styles.create_defn_fields(&TEXTS.map(|name| (name, OGRFieldType::OFTString)))?;
    styles.create_defn_fields(&[("useAsDefault", OGRFieldType::OFTInteger)])?;
    for (layer, (place, style)) in
        layers.iter().flat_map(|layer| layer.styles.iter().enumerate().map(move |style| (layer, style)))
    {
        let mut feature = Feature::new(styles.defn())?;
        for (index, text) in
            ["", "", layer.table.name, "geom", style.name, &style.qml, "", style.name].into_iter().enumerate()
        {
            feature.set_field_string(index, text)?;
        }
        feature.set_field_integer(TEXTS.len(), i32::from(place == 0))?;
        feature.create(&styles)?;
    }
    Ok(())
}
