//! Surface and terrain models, as portals serve them.

use geo::Point;
use serde_json::json;

use crate::common::{Town, block};

/// Ground at 40 m, a house beside the link, and a wall of this height across it.
fn surface(wall_m: f64) -> impl Fn(f64, f64) -> f64 {
    move |x, y| match (90.0..110.0).contains(&x) {
        true if y < 20.0 => 40.0 + wall_m,
        true if y < 60.0 => 55.0,
        _ => 40.0,
    }
}

/// The one link, with `a.tif` under it in cells of 2 m.
fn with_raster(town: Town, height_at: impl Fn(f64, f64) -> f64) -> Town {
    let town = town.with_one_link();
    town.gdal("gdal_translate", "-ot Float32 a.asc a.tif", &["-a_srs", &town.raster("a.asc", 2.0, 300.0, height_at)]);
    town
}

#[test]
fn tiles_are_one_model_whether_named_or_in_a_folder() {
    for (wall_m, sight) in [(12.0, "blocked"), (2.0, "clear")] {
        let town = with_raster(Town::empty(), surface(wall_m));
        town.write("tiles/readme.txt", "Heights in metres");
        town.gdal("gdal_translate", "-srcwin 0 0 60 100 a.tif tiles/west.tif", &[]);
        town.gdal("gdal_translate", "-srcwin 60 0 115 100 a.tif tiles/east.TIF", &[]);
        for tiles in [&["--dsm", "tiles"][..], &["--dsm", "tiles/west.tif", "--dsm", "tiles/east.TIF"]] {
            let (seen, run) = town.sight(tiles);
            assert_eq!(seen, sight, "{run:#?}");
            town.check().ok();
        }
        assert_eq!(town.sight(&["--dsm", "tiles/west.tif"]).0, "unknown");
    }
}

#[test]
fn masks_alpha_bands_and_zero_fill_are_no_data() {
    let town = with_raster(Town::empty(), |x, y| if (120.0..160.0).contains(&x) { 0.0 } else { surface(0.0)(x, y) });
    assert_eq!(town.sight(&["--dsm", "a.tif"]).1.says(&["exactly 0"]).code, 0);
    assert_eq!(town.column("links", "sight"), json!(["unknown"]));
    // Under the mask, the cells hold a likely height.
    town.gdal("gdalwarp", "-srcnodata 0 -dstnodata None -wo INIT_DEST=40,0 -dstalpha a.tif alpha.tif", &[]);
    town.gdal("gdal_translate", "-b 1 -mask 2 alpha.tif beside.tif --config GDAL_TIFF_INTERNAL_MASK NO", &[]);
    town.gdal("gdal_translate", "-b 1 -mask 2 alpha.tif inside.tif --config GDAL_TIFF_INTERNAL_MASK YES", &[]);
    town.gdal("gdal_translate", "-b 1 -mask none alpha.tif plain.tif", &[]);
    for (file, sight) in [("alpha", "unknown"), ("beside", "unknown"), ("inside", "unknown"), ("plain", "clear")] {
        assert_eq!(town.sight(&["--dsm", &format!("{file}.tif")]).0, sight, "{file}");
    }
}

#[test]
fn a_planner_may_say_which_values_are_no_data() {
    let town = with_raster(Town::empty(), surface(59.0));
    for (no_data, sight) in [("98", "blocked"), ("99", "unknown"), ("90..100", "unknown")] {
        assert_eq!(town.sight(&["--dsm", "a.tif", "--dsm-no-data", no_data]).0, sight);
    }
    town.plan(&["--dsm", "a.tif", "--dsm-no-data", "none"]).refused(&["--dsm-no-data"]);
}

#[test]
fn the_vertical_unit_comes_from_the_crs_and_may_differ_between_the_models() {
    let town = with_raster(Town::empty(), |x, y| surface(3.0)(x, y) / 0.3048);
    town.gdal("gdalwarp", "-t_srs EPSG:26919 -dstnodata -9999 a.tif bare.tif", &[]);
    town.gdal("gdal_translate", "-a_srs EPSG:26919+6360 bare.tif feet.tif", &[]);
    let crs = town.raster("dem.asc", 10.0, 300.0, |_, _| 40.0);
    let terrain = ["--dem", "dem.asc", "--dem-crs", &crs];
    assert_eq!(town.sight(&[&["--dsm", "feet.tif"], &terrain[..]].concat()).0, "clear");
    town.plan(&[&["--dsm", "bare.tif"], &terrain[..]].concat()).refused(&["3.28 times", "--dsm-unit ft"]);
}

#[test]
fn a_coarse_model_or_bare_earth_calls_no_link_clear() {
    let town = with_raster(Town::empty(), surface(0.0));
    town.gdal("gdalwarp", "-tr 30 30 -r average a.tif coarse.tif", &[]);
    let (sight, run) = town.sight(&["--dsm", "coarse.tif"]);
    assert_eq!((sight.as_str(), run.says(&["too coarse"]).code), ("unknown", 0));

    // A hillside with a retaining wall along a little of it.
    let hillside = |x: f64, y: f64| 40.0 + 0.03 * y + (x / 30.0).sin() + if y > 100.0 && x < 200.0 { 2.5 } else { 0.0 };
    let town = with_raster(Town::empty(), hillside);
    let (sight, run) = town.sight(&["--dsm", "a.tif"]);
    assert_eq!((sight.as_str(), run.says(&["bare earth", "--dem"]).code), ("unknown", 0));

    let town = with_raster(Town::empty(), surface(0.0));
    for (west, sight) in [(90.0, "clear"), (150.0, "unknown")] {
        town.layer("buildings.geojson", vec![block(&town, [west, 20.0, west + 20.0, 60.0], json!({}))]);
        assert_eq!(town.sight(&["--dsm", "a.tif", "--buildings", "buildings.geojson"]).0, sight);
    }
}

#[test]
fn a_resampled_model_a_bare_tile_and_fill_in_a_low_town_call_no_link_clear() {
    let block = |metres: f64| ((metres + 50.0) / 30.0).floor();
    let town = with_raster(Town::empty(), |x, y| {
        40.0 + (block(x) * 0.7 + block(y) * 1.3) % 2.0 + if y > 40.0 { 9.0 } else { 0.0 }
    });
    let (sight, run) = town.sight(&["--dsm", "a.tif"]);
    assert_eq!((sight.as_str(), run.says(&["cells of 30 m"]).code), ("unknown", 0));

    let town = with_raster(Town::empty(), |x, y| surface(0.0)(x, y) + (x / 30.0).sin() + 0.01 * y);
    town.gdal("gdal_translate", "-srcwin 0 0 90 100 a.tif west.tif", &[]);
    town.gdal("gdal_translate", "-srcwin 90 0 85 100 a.tif east.tif", &[]);
    let (sight, run) = town.sight(&["--dsm", "west.tif", "--dsm", "east.tif"]);
    assert_eq!((sight.as_str(), run.says(&["bare earth", "east.tif"]).code), ("unknown", 0));

    for (ground_m, fill) in [(4.0, 0.0), (-4.0, 0.0), (40.0, -1.0), (40.0, -99.0)] {
        let town = with_raster(Town::empty(), |x, y| {
            if (130.0..160.0).contains(&x) { fill } else { surface(0.0)(x, y) - 40.0 + ground_m }
        });
        assert_eq!(town.sight(&["--dsm", "a.tif"]).0, "unknown", "{fill} amid {ground_m}");
    }
}

#[test]
fn heights_above_the_ground_are_set_on_the_terrain() {
    for (hill_m, sight) in [(0.0, "clear"), (3.0, "blocked")] {
        let town = with_raster(Town::empty(), |x, y| surface(3.0)(x, y) - 40.0);
        let crs =
            town.raster("dem.asc", 10.0, 300.0, |x, _| 0.9 + if (70.0..130.0).contains(&x) { hill_m } else { 0.0 });
        let both = ["--dsm", "a.tif", "--dem", "dem.asc", "--dem-crs", &crs];
        town.plan(&both).refused(&["--dsm-from ground"]);
        assert_eq!(town.sight(&[&both[..], &["--dsm-from", "ground"]].concat()).0, sight);
    }
}

#[test]
fn pictures_and_point_clouds_are_called_what_they_are() {
    let town = with_raster(Town::empty(), surface(12.0));
    town.gdal("gdaldem", "hillshade a.tif shade.tif", &[]);
    town.gdal("gdal_translate", "-ot Float32 shade.tif floats.tif", &[]);
    town.write("a.las", b"LASF\0\0\0\0");
    for (file, words) in [("shade.tif", "picture"), ("floats.tif", "picture"), ("a.las", "point cloud")] {
        town.plan(&["--dsm", file]).refused(&[file, words]);
    }
}

#[test]
fn an_even_slope_blocks_nothing_and_a_ridge_does() {
    for (ridge_m, sight) in [(0.0, "unknown"), (8.0, "blocked")] {
        let town = Town::empty().with_one_link();
        let hill = |x: f64, _| 100.0 + 0.35 * x + ridge_m * (1.0 - (x - 100.0).abs() / 45.0).max(0.0);
        let crs = town.raster("dem.asc", 30.0, 300.0, hill);
        assert_eq!(town.sight(&["--dem", "dem.asc", "--dem-crs", &crs]).0, sight);
    }
    let town = with_raster(Town::empty(), |x, y| surface(0.0)(x, y) + 0.25 * x);
    assert_eq!(town.sight(&["--dsm", "a.tif"]).0, "clear");
}

#[test]
fn a_raster_in_degrees_works_across_180() {
    for (wall_m, sight) in [(12.0, "blocked"), (0.0, "clear")] {
        let mut town = Town::empty();
        town.origin = Point::new(179.9993, -16.8);
        let town = with_raster(town, surface(wall_m));
        for (name, west, east) in [("west", 179.9988, 180.0), ("east", -180.0, -179.998)] {
            let window = format!("-t_srs EPSG:4326 -dstnodata -9999 -tr 2e-5 2e-5 -te {west} -16.8004 {east} -16.799");
            town.gdal("gdalwarp", &format!("{window} a.tif {name}.tif"), &[]);
        }
        assert_eq!(town.sight(&["--dsm", "west.tif", "--dsm", "east.tif"]).0, sight);
    }
}
