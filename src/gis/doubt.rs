//! How far off positions may be where PROJ knows no good way from their datum to WGS 84.

use gdal::spatial_ref::SpatialRef;
use geo::{Distance, Haversine, Point};

use super::LonLat;
use super::crs::{self, Transform};
use super::operation::operation;
use super::registry;

/// A pole this far off may be on the other side of a wall.
const TROUBLING_M: f64 = 5.0;
/// Datums on the ellipsoid of WGS 84 are nearly all within two metres of it.
const WGS84_RADIUS_M: f64 = 6_378_137.0;

/// What to tell the planner of a file in this CRS that lands here, if anything.
pub fn datum_doubt(crs: &SpatialRef, at: LonLat) -> Option<String> {
    let radius_m = crs.semi_major().ok().filter(|radius_m| (radius_m - WGS84_RADIUS_M).abs() > 3.0)?;
    // Models of the weather, and some world maps, put WGS 84's degrees on a sphere.
    let operation = operation(crs, at).filter(|_| crs.semi_minor().is_ok_and(|polar_m| polar_m != radius_m))?;
    if !operation.is_guess {
        let accuracy_m = operation.accuracy_m;
        return (accuracy_m > TROUBLING_M)
            .then(|| format!("its datum can be moved to WGS 84 only to within about {accuracy_m} m here"));
    }
    let error = match likeliest_datum(radius_m, at) {
        Some((name, shift_m)) => format!("if it is {name}, every position is about {shift_m:.0} m off"),
        None => "every position may be 100 m or more off".into(),
    };
    Some(format!("PROJ knows no shift from its datum to WGS 84 here, and made none; {error}"))
}

/// Of the datums on this ellipsoid that are used here, the one whose shift is best known; and that shift in metres.
fn likeliest_datum(radius_m: f64, at: LonLat) -> Option<(String, f64)> {
    let datums =
        registry::all().iter().filter(|it| it.is_geographic && it.is_used_at(at)).filter_map(|it| crs::parse(&it.code));
    let alike = datums.filter(|datum| datum.semi_major().is_ok_and(|own_m| (own_m - radius_m).abs() < 0.5));
    let known = alike.filter_map(|datum| Some((operation(&datum, at).filter(|it| !it.is_guess)?.accuracy_m, datum)));
    let shifted = known.filter_map(|(accuracy_m, datum)| {
        let shift_m = Haversine.distance(Point(at), Point(Transform::from_wgs84(&datum)?.apply(at)?));
        // Some count their longitudes from Paris or Rome.
        (shift_m < 5000.0).then_some((accuracy_m.abs(), datum.name()?, shift_m))
    });
    shifted.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, name, shift_m)| (name, shift_m))
}
