//! The heights of poles and buildings, however a file gives them.

use serde_json::{Value, json};

use crate::common::{Town, block, feature};

const WALL: [f64; 4] = [90.0, -60.0, 110.0, 60.0];
const BUILDINGS: [&str; 2] = ["--buildings", "buildings.geojson"];

fn with_poles(name: &str, [first, second]: [&str; 2]) -> Town {
    let town = Town::street();
    town.write(
        "a.csv",
        town.fill(&format!("id,lon,lat,{name}\ns1,{{lon1}},{{lat1}},{first}\ns2,{{lon2}},{{lat2}},{second}\n")),
    );
    town
}

fn pole_heights(town: &Town, options: &[&str]) -> Value {
    town.plan(&[&["--sites", "a.csv", "--profile", "wifi6", "--required", "sites.geojson"], options].concat()).ok();
    let (ids, heights) = (town.column("routers", "site_id"), town.column("routers", "height_m"));
    let of = |id: &str| heights[ids.as_array().unwrap().iter().position(|own| own == id).unwrap()].clone();
    json!([of("s1"), of("s2")])
}

/// The one link, among low sheds that make the ground round it mapped.
fn with_building(make: impl Fn(&Town) -> Value) -> Town {
    let town = Town::empty().with_one_link();
    let shed = |west: f64| block(&town, [west, 10.0, west + 5.0, 15.0], json!({"levels": 1}));
    town.layer("buildings.geojson", vec![make(&town), shed(-10.0), shed(205.0)]);
    town
}

#[test]
fn a_poles_height_is_found_in_any_unit() {
    for (name, values) in [
        ("Column Height", ["9.144", "3.048"]),
        ("POLEHTFT", ["30", "10"]),
        ("height (cm)", ["914.4", "304.8"]),
        ("mounting_height_mm", ["9144", "3048"]),
        ("Height", ["91.44 dm", "120 in"]),
        ("height,height unit", ["30,ft", "3.048,m"]),
    ] {
        assert_eq!(pole_heights(&with_poles(name, values), &[]), json!([9.14, 3.05]), "{name}");
    }
}

#[test]
fn pole_heights_that_cannot_be_metres_are_asked_about_or_not_used() {
    let town = with_poles("height", ["800", "1000"]);
    town.plan(&["--sites", "a.csv"]).refused(&["\"height\"", "--sites-height-unit cm"]);
    assert_eq!(pole_heights(&town, &["--sites-height-unit", "cm"]), json!([8.0, 10.0]));
    assert_eq!(pole_heights(&town, &["--sites-height-field", "none"]), json!([6.0, 6.0]));
    let town = with_poles("height_m", ["8", "800"]);
    town.plan(&["--sites", "a.csv"]).ok().says(&["warning:", "row 3", "the default is used"]);
    assert_eq!(pole_heights(&town, &[]), json!([8.0, 6.0]));
    with_poles("height", ["8", "N/A"])
        .plan(&["--sites", "a.csv"])
        .ok()
        .says(&["1 feature (first on row 3) with no height"]);
}

#[test]
fn an_elevation_is_not_taken_for_a_height() {
    let town = with_poles("top_elevation,ground", ["108,100", "112,103"]);
    assert_eq!(pole_heights(&town, &[]), json!([6.0, 6.0]));
    town.plan(&["--sites", "a.csv", "--sites-height-field", "top_elevation"]).refused(&["--sites-height-from sea"]);
    let fields = ["--sites-height-field", "top_elevation", "--sites-ground-field", "ground"];
    assert_eq!(pole_heights(&town, &fields), json!([8.0, 9.0]));
}

#[test]
fn roofs_that_follow_the_terrain_are_asked_about() {
    let town = with_building(|town| block(town, WALL, json!({"height": 103})));
    let crs = town.raster("dem.asc", 5.0, 300.0, |_, _| 100.0);
    let options = [&BUILDINGS[..], &["--dem", "dem.asc", "--dem-crs", &crs]].concat();
    town.plan(&options).refused(&["elevations above the sea", "--buildings-height-from"]);
    for (origin, sight) in [("sea", "clear"), ("ground", "blocked")] {
        assert_eq!(town.sight(&[&options[..], &["--buildings-height-from", origin]].concat()).0, sight);
    }
}

#[test]
fn a_unit_never_applies_to_storeys() {
    let town = with_building(|town| block(town, WALL, json!({"levels": 4, "height": null})));
    town.edit("buildings.geojson", |buildings| buildings[1]["properties"] = json!({"height": 10}));
    assert_eq!(town.sight(&[&BUILDINGS[..], &["--buildings-height-unit", "ft"]].concat()).0, "blocked");
}

#[test]
fn a_link_passes_under_a_bridge_and_over_a_cellar() {
    for (properties, sight) in [
        (json!({"height": 30}), "blocked"),
        (json!({"height": 30, "min_height": 15}), "clear"),
        (json!({"height": 30, "min_height": 6.5}), "blocked"),
        (json!({"levels": 8, "building:min_level": 4}), "clear"),
        (json!({"location": "underground"}), "clear"),
        (json!({"layer": -1}), "unknown"),
        (json!({"MIN_HEIGHT": 2.5, "MAX_HEIGHT": 16}), "blocked"),
        (json!({"levels": 6, "min_height": 3}), "blocked"),
        (json!({"levels": 5, "maxheight": 3.5}), "blocked"),
        (json!({"levels": 8, "height": 3}), "blocked"),
        (json!({"levels": 5, "underground": 1}), "blocked"),
    ] {
        let town = with_building(|town| block(town, WALL, properties.clone()));
        assert_eq!(town.sight(&BUILDINGS).0, sight, "{properties}");
        town.check().ok();
    }
}

#[test]
fn a_footprint_may_be_a_closed_line_and_an_open_one_needs_a_survey() {
    for (corners, properties, sight) in [(5, json!({"height": 12}), "blocked"), (4, json!({}), "unknown")] {
        let town = with_building(|town| {
            let ring = &block(town, WALL, json!({}))["geometry"]["coordinates"][0];
            feature(
                json!({"type": "LineString", "coordinates": ring.as_array().unwrap()[..corners]}),
                properties.clone(),
            )
        });
        assert_eq!(town.sight(&BUILDINGS).0, sight);
    }
}

#[test]
fn each_part_of_a_building_stands_on_its_own_ground() {
    let town = with_building(|town| {
        let parts = [[60.0, -48.0, 160.0, -30.0], [95.0, -5.0, 105.0, 5.0]];
        let parts = parts.map(|edges| block(town, edges, json!({}))["geometry"]["coordinates"].clone());
        feature(json!({"type": "MultiPolygon", "coordinates": parts}), json!({"height": 8}))
    });
    let crs = town.raster("dem.asc", 2.0, 300.0, |_, north_m| 100.0 + 0.2 * north_m);
    let options = ["--dem", "dem.asc", "--dem-crs", &crs, "--buildings-height-from", "ground"];
    assert_eq!(town.sight(&[&BUILDINGS[..], &options].concat()).0, "blocked");
}

#[test]
fn a_gateway_has_the_height_of_its_pole_but_not_of_its_building() {
    let town = Town::street();
    for (properties, height_m) in [(json!({"POLE_HT_FT": 10}), 3.05), (json!({"height": 10}), 6.0)] {
        town.layer("gateways.geojson", vec![town.point(0.0, 0.0, properties)]);
        town.plan(&[]).ok();
        assert_eq!(town.column("routers", "height_m")[0], height_m);
    }
}
