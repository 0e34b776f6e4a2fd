//! The job's own metric plane.

use geo::Coord;
use proj::Proj;

use crate::base::error::{Error, Result};
use crate::model::Xy;

/// Degrees of WGS 84, longitude as `x`.
pub type LonLat = Coord;

/// A transverse Mercator true to scale on the job's own meridian. 25 km from it, 200 m is off by 1.5 mm;
/// UTM would be off by up to 8 cm.
pub struct Projection(Proj);

impl Projection {
    pub fn centred_on(centre: LonLat) -> Result<Self> {
        Proj::new(&Self::definition(centre)).map(Self).map_err(Error::internal)
    }

    /// As a PROJ string.
    pub fn definition(centre: LonLat) -> String {
        let LonLat { x: lon, y: lat } = origin(centre);
        format!("+proj=tmerc +datum=WGS84 +lon_0={lon} +lat_0={lat} +k=1")
    }

    pub fn to_metres(&self, at: LonLat) -> Result<Xy> {
        let (x, y) = self.0.project((at.x.to_radians(), at.y.to_radians()), false).map_err(|cause| {
            Error::new(
                format!("the position {}, {} cannot be projected: {cause}", at.x, at.y),
                "correct or remove that feature.",
            )
        })?;
        Ok(Xy { x, y })
    }

    pub fn to_degrees(&self, at: Xy) -> Result<LonLat> {
        let (lon, lat): (f64, f64) = self.0.project((at.x, at.y), true).map_err(Error::internal)?;
        Ok(Coord { x: lon.to_degrees(), y: lat.to_degrees() })
    }
}

/// Rounded, so that adding or dropping a few features seldom moves it.
fn origin(centre: LonLat) -> LonLat {
    LonLat { x: (centre.x * 50.0).round() / 50.0, y: (centre.y * 50.0).round() / 50.0 }
}

/// The true bearing of the plane's north at a place, in a job with this centre.
pub fn convergence_deg(centre: LonLat, at: LonLat) -> f64 {
    (lon_near(at.x, origin(centre).x) - origin(centre).x) * at.y.to_radians().sin()
}

/// Longitude within half a turn of `reference`.
pub fn lon_near(lon: f64, reference: f64) -> f64 {
    lon - 360.0 * ((lon - reference) / 360.0).round()
}

/// The median position, which strays cannot move and which holds across 180 degrees.
pub fn median(positions: &[LonLat]) -> Option<LonLat> {
    let middle = |mut values: Vec<f64>| {
        let place = values.len().checked_sub(1)? / 2;
        Some(*values.select_nth_unstable_by(place, f64::total_cmp).1)
    };
    let around = |reference: f64| middle(positions.iter().map(|at| lon_near(at.x, reference)).collect());
    let is_pacific = 2 * positions.iter().filter(|at| lon_near(at.x, 0.0).abs() > 90.0).count() > positions.len();
    Some(Coord {
        x: lon_near(around(if is_pacific { 180.0 } else { 0.0 })?, 0.0),
        y: middle(positions.iter().map(|at| at.y).collect())?,
    })
}

#[cfg(test)]
mod tests {
    use geo::{Destination, Geodesic, Point};

    use super::*;

    #[test]
    fn distances_match_geodesics_across_a_city() {
        for (lon, lat) in [(24.94, 60.17), (-71.1, 42.37), (179.99, -16.8), (36.8, -1.3), (15.6, 78.2)] {
            let projection = Projection::centred_on(Coord { x: lon, y: lat }).unwrap();
            for outward in (0..360).step_by(45) {
                let from = Geodesic.destination(Point::new(lon, lat), f64::from(outward), 25_000.0);
                for bearing in (0..360).step_by(30) {
                    let to = Geodesic.destination(from, f64::from(bearing), 200.0);
                    let length_m =
                        projection.to_metres(from.0).unwrap().distance_m(projection.to_metres(to.0).unwrap());
                    assert!((length_m - 200.0).abs() < 0.003, "{length_m} at {lon}, {lat}");
                }
            }
        }
    }

    #[test]
    fn the_median_holds_across_the_antimeridian() {
        let positions = [179.98, 179.99, -179.99, -179.98, -179.97].map(|x| Coord { x, y: -16.8 });
        assert!((median(&positions).unwrap().x + 179.99).abs() < 1e-9);
    }

    #[test]
    fn the_planes_north_turns_away_from_the_true_one() {
        use geo::{Bearing, Geodesic, Point};
        for centre in [LonLat { x: 24.94, y: 60.17 }, LonLat { x: 179.99, y: -16.8 }] {
            let projection = Projection::centred_on(centre).unwrap();
            let [here, north] = [3000.0, 3100.0].map(|y| projection.to_degrees(Xy { x: 20_000.0, y }).unwrap());
            let off_deg = lon_near(Geodesic.bearing(Point(here), Point(north)), 0.0);
            assert!(off_deg.abs() > 0.05 && (convergence_deg(centre, here) - off_deg).abs() < 1e-3);
        }
    }
}
