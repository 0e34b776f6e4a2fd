//! Random instances in the setting of the paper's section 5.

use std::error::Error;
use std::path::Path;

use geo::{Destination, Geodesic, Point};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::json;

pub type Outcome<T> = Result<T, Box<dyn Error>>;

pub const TILE_M: (f64, f64) = (1000.0, 800.0);
/// The paper gives no positions for its three gateways. These spread evenly over a tile.
pub const GATEWAYS_M: [(f64, f64); 3] = [(250.0, 200.0), (750.0, 200.0), (500.0, 600.0)];
pub const SITES_PER_TILE: usize = 497;
pub const LAYERS: [&str; 3] = ["sites", "gateways", "demand"];

pub fn origin() -> Point {
    Point::new(-84.52, 39.13)
}

/// Writes the three layers, with so many sites and clients a tile. With one seed, an instance with more clients keeps those of one with fewer.
pub fn write_instance(
    folder: &Path,
    seed: u64,
    (columns, rows): (usize, usize),
    (sites, clients): (usize, usize),
) -> Outcome<()> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let (width_m, height_m) = (columns as f64 * TILE_M.0, rows as f64 * TILE_M.1);
    let mut scatter = |per_tile: usize| -> Vec<_> {
        (0..per_tile * columns * rows)
            .map(|_| (rng.random_range(0.0..width_m), rng.random_range(0.0..height_m)))
            .collect()
    };
    let corners =
        (0..columns * rows).map(|tile| ((tile % columns) as f64 * TILE_M.0, (tile / columns) as f64 * TILE_M.1));
    let gateways = corners.flat_map(|(east, north)| GATEWAYS_M.map(|(x, y)| (east + x, north + y))).collect();
    let mut layers = LAYERS.into_iter().zip([scatter(sites), gateways, scatter(clients)]);
    layers.try_for_each(|(name, points)| write_layer(folder, name, &points))
}

/// The points are metres east and north of the origin.
pub fn write_layer(folder: &Path, name: &str, points: &[(f64, f64)]) -> Outcome<()> {
    let feature = |&(x, y): &(f64, f64)| {
        let at = Geodesic.destination(origin(), x.atan2(y).to_degrees(), x.hypot(y));
        json!({"type": "Feature", "properties": {}, "geometry": {"type": "Point", "coordinates": [at.x(), at.y()]}})
            .to_string()
    };
    let features = points.iter().map(feature).collect::<Vec<_>>().join(",\n");
    std::fs::create_dir_all(folder)?;
    Ok(std::fs::write(
        folder.join(format!("{name}.geojson")),
        format!(r#"{{"type":"FeatureCollection","features":[{features}]}}"#),
    )?)
}
