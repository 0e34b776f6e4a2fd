//! One file to a sheet of features in WGS 84.

use super::sheet::Sheet;
use super::{crs, ogr};
use crate::error::{Error, Result};
use crate::project::Source;

pub fn read(source: &Source) -> Result<Sheet> {
    std::fs::metadata(&source.path).map_err(|cause| Error::unreadable(&source.path, &cause))?;
    let dataset = ogr::open(source, &source.path, &["GeoJSON", "ESRI Shapefile"], &[])?;
    let mut layer = dataset.layer(0).map_err(|cause| ogr::damaged(source, &cause.to_string()))?;
    let mut sheet = Sheet::new(source);
    ogr::read_layer(&mut sheet, &mut layer, &|bytes| String::from_utf8_lossy(bytes).into())?;
    crs::move_to_wgs84(&mut sheet)?;
    Ok(sheet)
}
