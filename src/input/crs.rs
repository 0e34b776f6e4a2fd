//! Settling a file's coordinate system, and moving its features to WGS 84.

use std::ffi::{CStr, CString};

use gdal::spatial_ref::{AxisMappingStrategy, CoordTransform, SpatialRef};
use geo::{Coord, MapCoordsInPlace};

use super::gdal_setup;
use super::sheet::Sheet;
use crate::error::Result;

pub const WGS84: &str = "EPSG:4326";

/// Takes a code, WKT or a PROJ string; never a file name or an address. Axes are east, then north.
pub fn parse(definition: &str) -> Option<SpatialRef> {
    gdal_setup::prepare();
    // These make PROJ open the file that they name.
    let lower = definition.to_lowercase().replace("nadgrids=@null", "");
    if ["grids=", "init=/", "init=.", "file=", "parameterfile"].iter().any(|word| lower.contains(word)) {
        return None;
    }
    let definition = definition.trim();
    let is_bare_code = definition.bytes().all(|byte| byte.is_ascii_digit());
    let text = CString::new(if is_bare_code { format!("EPSG:{definition}") } else { definition.into() }).ok()?;
    let is_inline =
        is_bare_code || definition.contains('[') || definition.starts_with("+proj") || definition.contains("/def/crs/");
    let is_code = definition.contains(':') && !definition.contains(['/', '\\']);
    let mut crs =
        SpatialRef::new().ok().filter(|_| (is_inline || is_code) && !std::path::Path::new(definition).exists())?;
    // SAFETY: both pointers are live for the call.
    let outcome = unsafe { gdal_sys::OSRSetFromUserInput(crs.to_c_hsrs(), text.as_ptr()) };
    gdal_setup::take_failure();
    crs.set_axis_mapping_strategy(AxisMappingStrategy::TraditionalGisOrder);
    (outcome == 0 && (crs.is_geographic() || crs.is_projected())).then_some(crs)
}

/// WKT 2, which loses nothing. `None` for the placeholders that stand for an unknown CRS.
pub fn definition_of(crs: &SpatialRef) -> Option<String> {
    if crs.is_local() || crs.name().is_some_and(|name| name.starts_with("Undefined")) {
        return None;
    }
    let (options, mut wkt) = ([c"FORMAT=WKT2".as_ptr(), std::ptr::null()], std::ptr::null_mut());
    // SAFETY: the options end in null, and the string is copied before it is freed.
    unsafe {
        gdal_sys::OSRExportToWktEx(crs.to_c_hsrs(), &mut wkt, options.as_ptr());
        let text = (!wkt.is_null()).then(|| CStr::from_ptr(wkt).to_string_lossy().into_owned());
        gdal_sys::VSIFree(wkt.cast());
        text
    }
}

/// The code where there is one, and else the name.
pub fn label(crs: &SpatialRef) -> String {
    crs.authority().ok().or_else(|| crs.name()).unwrap_or_default()
}

pub struct Transform(CoordTransform);

impl Transform {
    pub fn between(from: &SpatialRef, to: &SpatialRef) -> Option<Self> {
        CoordTransform::new(from, to).ok().map(Self)
    }

    pub fn apply(&self, at: Coord) -> Option<Coord> {
        let (mut x, mut y) = ([at.x], [at.y]);
        let outcome = self.0.transform_coords(&mut x, &mut y, &mut []);
        gdal_setup::take_failure();
        (outcome.is_ok() && x[0].is_finite() && y[0].is_finite()).then_some(Coord { x: x[0], y: y[0] })
    }
}

fn is_on_earth(at: Coord) -> bool {
    at.x.abs() <= 360.0 && at.y.abs() <= 90.0
}

pub fn move_to_wgs84(sheet: &mut Sheet) -> Result<()> {
    if sheet.records.is_empty() {
        return Ok(());
    }
    let (source, flag) = (sheet.source.clone(), sheet.source.flag("crs"));
    let remedy = format!("name its true coordinate system, as in {flag} EPSG:2249. The file's publisher will know it.");
    let named = source.option("crs").filter(|_| !source.shares_crs || sheet.crs.is_none());
    let Some(definition) = named.or(sheet.crs.as_deref()) else {
        let Coord { x, y } = sheet.records[0].at;
        return Err(source.error(format!("it has no coordinate system (CRS); its first position is {x}, {y}"), remedy));
    };
    let unknown =
        || source.error(format!("the coordinate system \"{definition:.60}\" is unknown or cannot be used"), &remedy);
    let crs = parse(definition).ok_or_else(unknown)?;
    let transform = parse(WGS84).and_then(|wgs84| Transform::between(&crs, &wgs84)).ok_or_else(unknown)?;
    let is_wgs84 = ["EPSG:4326", "OGC:CRS84", "EPSG:4979"].contains(&label(&crs).as_str());
    let moved = |at: Coord| if is_wgs84 { Some(at) } else { transform.apply(at) }.filter(|&at| is_on_earth(at));

    let (count, first) = (sheet.records.len(), sheet.records[0].at);
    let nowhere = Coord { x: f64::NAN, y: f64::NAN };
    sheet.leave_out("stray", |record| (record.at.x == 0.0 && record.at.y == 0.0).then(|| "it lies at 0, 0".into()));
    for record in &mut sheet.records {
        record.at = moved(record.at).unwrap_or(nowhere);
        if let Some(outline) = &mut record.outline {
            outline.map_coords_in_place(|corner| moved(corner).unwrap_or(record.at));
        }
    }
    let before = sheet.records.len();
    sheet.leave_out("stray", |record| record.at.x.is_nan().then(|| "its coordinates are not a place on Earth".into()));
    if 2 * (before - sheet.records.len()) > count {
        let cause = format!("positions such as {}, {} are impossible in {}", first.x, first.y, label(&crs));
        return Err(source.error(cause, remedy));
    }
    sheet.crs = Some(label(&crs));
    Ok(())
}
