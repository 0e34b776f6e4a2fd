//! Coordinate systems, through GDAL.

use std::ffi::{CStr, CString};

use gdal::spatial_ref::{AxisMappingStrategy, CoordTransform, SpatialRef};
use geo::Coord;

use super::gdal_setup;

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
    crs.authority().ok().or_else(|| crs.name()).unwrap_or_default().replace("OGC:CRS84", WGS84)
}

/// Feet of any of the kinds, which differ by millionths.
pub fn is_in_feet(crs: &SpatialRef) -> bool {
    crs.is_projected() && (crs.linear_units() - 0.3048).abs() < 1e-3
}

/// The length of the unit of heights, where the CRS has a vertical part.
pub fn vertical_unit_m(crs: &SpatialRef) -> Option<f64> {
    // SAFETY: the handle is live, and GDAL accepts a null for the unit's name.
    crs.is_compound().then(|| unsafe {
        gdal_sys::OSRGetTargetLinearUnits(crs.to_c_hsrs(), c"VERT_CS".as_ptr(), std::ptr::null_mut())
    })
}

pub struct Transform(CoordTransform);

impl Transform {
    pub fn from_wgs84(to: &SpatialRef) -> Option<Self> {
        Self::between(&parse(WGS84)?, to)
    }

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
