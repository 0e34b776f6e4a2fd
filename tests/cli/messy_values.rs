//! Coordinate systems, geometries and attributes as cities keep them.

use geo::Point;
use serde_json::{Value, json};

use crate::common::{Town, block, feature};

#[test]
fn an_old_crs_member_is_honoured_and_its_absence_noticed() {
    let town = Town::street();
    town.ogr2ogr("-t_srs EPSG:2249 feet.geojson sites.geojson");
    town.plans_the_street("feet.geojson", &[]);
    let mut layer = town.json("feet.geojson");
    layer.as_object_mut().unwrap().remove("crs");
    town.write("feet.geojson", layer.to_string());
    town.plan(&["--sites", "feet.geojson"]).refused(&["impossible", "--sites-crs"]);
    town.plans_the_street("feet.geojson", &["--sites-crs", "EPSG:2249"]);
}

#[test]
fn plans_hold_across_180_degrees_and_in_the_south() {
    for (lon, lat) in [(179.998, -16.8), (-58.4, -34.6)] {
        let mut town = Town::empty();
        town.origin = Point::new(lon, lat);
        let town = town.with_street();
        town.plans_the_street("sites.geojson", &[]);
        town.check().ok();
    }
}

#[test]
fn swapped_coordinates_are_mended_where_certain_and_asked_about_where_not() {
    for (lon, lat, is_certain) in [(-123.1, 49.3, true), (24.9, 60.2, false)] {
        let mut town = Town::empty();
        town.origin = Point::new(lon, lat);
        let town = town.with_street();
        town.write("a.csv", town.fill("lon,lat\n{lat1},{lon1}\n{lat2},{lon2}\n"));
        if is_certain {
            town.plans_the_street("a.csv", &[]).says(&["were swapped"]);
        } else {
            town.plan(&["--sites", "a.csv"]).refused(&["--sites-swap-xy"]);
        }
        town.plans_the_street("a.csv", &["--sites-swap-xy"]);
    }
}

#[test]
fn strays_and_features_without_a_position_are_listed_and_move_nothing() {
    let town = Town::street();
    town.plan(&[]).ok();
    let clean = town.read("out/coverage.geojson");
    town.edit("sites.geojson", |sites| {
        let points = [json!([0, 0]), json!([2.35, 48.85])].map(|at| json!({"type": "Point", "coordinates": at}));
        let nothing = [Value::Null, json!({"type": "MultiPoint", "coordinates": []})];
        sites.extend(points.into_iter().chain(nothing).map(|geometry| feature(geometry, json!({"id": "odd"}))));
    });
    town.plan(&[]).ok().says(&["row 4: it lies at 0, 0", "4 features, listed in left-out.csv"]);
    assert_eq!(town.summary()["left_out"], json!({"no_position": 2, "stray": 2}));
    assert_eq!(town.read("out/coverage.geojson"), clean);
}

#[test]
fn mixed_and_invalid_geometries_each_get_a_position() {
    let town = Town::street();
    let at = |points: &[(f64, f64)]| points.iter().map(|&(x, y)| town.lon_lat(x, y)).collect::<Vec<_>>();
    let bow_tie = at(&[(140.0, 10.0), (160.0, 30.0), (160.0, 10.0), (140.0, 30.0), (140.0, 10.0)]);
    let geometries = [
        json!({"type": "Polygon", "coordinates": [bow_tie]}),
        json!({"type": "LineString", "coordinates": at(&[(300.0, -500.0), (300.0, 500.0)])}),
        json!({"type": "MultiPoint", "coordinates": at(&[(150.0, 5.0), (300.0, 5.0)])}),
    ];
    town.layer("demand.geojson", geometries.map(|geometry| feature(geometry, json!({}))).into());
    town.plan(&["--demand-mbps", "1"]).ok().says(&["4 of 4 points"]);
    assert_eq!(town.column("demand", "demand_mbps"), json!([1.0, 1.0, 0.5, 0.5]));
}

#[test]
fn a_polygons_demand_is_spread_over_a_grid_and_an_area_clips_it() {
    let town = Town::street();
    town.layer("demand.geojson", vec![block(&town, [100.0, -50.0, 300.0, 50.0], json!({"homes": 8}))]);
    let options = ["--demand-grid-m", "50", "--demand-field", "homes", "--demand-mbps", "0.5"];
    town.plan(&options).ok();
    assert_eq!(town.column("demand", "demand_mbps"), json!(vec![0.5; 8]));
    town.layer("area.geojson", vec![block(&town, [-10.0, -100.0, 200.0, 100.0], json!({}))]);
    town.plan(&[&options[..], &["--area", "area.geojson"]].concat()).ok().says(&["4 of 4 points"]);
    assert_eq!(town.summary()["left_out"], json!({"outside_area": 3}));
    town.check().ok();
}

#[test]
fn numbers_held_as_text_are_read_or_asked_about() {
    let town = Town::street();
    let plan_with = |values: [&str; 2], options: &[&str]| {
        town.layer("demand.geojson", values.map(|users| town.point(160.0, 0.0, json!({"Users": users}))).into());
        town.plan(&[&["--demand-field", "users", "--demand-mbps", "0.001"], options].concat())
    };
    plan_with([" 1 200,5 ", "N/A"], &[]).ok().says(&["row 2", "no value in \"Users\""]);
    assert_eq!(town.column("demand", "demand_mbps"), json!([1.2005, 0.0]));
    plan_with(["1,200", "7"], &[]).refused(&["row 1", "--demand-decimal"]);
    plan_with(["1,200", "7"], &["--demand-decimal", "point"]).ok();
    assert_eq!(town.summary()["demand_mbps"], 1.207);
    plan_with(["3", "many"], &[]).refused(&["row 2", "\"many\""]);
    plan_with(["3", "4"], &["--demand-field", "user"]).refused(&["did you mean \"Users\""]);
}

#[test]
fn ids_that_are_floats_lose_their_decimals() {
    let town = Town::street();
    town.layer(
        "a.geojson",
        vec![town.point(150.0, 0.0, json!({"ID": 449.0})), town.point(300.0, 0.0, json!({"ID": 449.0}))],
    );
    town.write("a.csv", town.fill("ID,lon,lat\n449.0,{lon1},{lat1}\n449.0,{lon2},{lat2}\n"));
    for file in ["a.geojson", "a.csv"] {
        town.plans_the_street(file, &[]);
        assert_eq!(town.column("routers", "site_id"), json!(["g1", "449", "449"]));
    }
}

#[test]
fn heights_have_units_and_implausible_ones_are_pointed_out() {
    let town = Town::street();
    town.write("a.csv", town.fill("h,lon,lat\n16 ft,{lon1},{lat1}\n30,{lon2},{lat2}\nN/A,-71.2,42.4\n"));
    town.plans_the_street("a.csv", &["--sites-height-field", "h"])
        .says(&["1 feature (first on row 3) with an implausible height"]);
    let run = town.plans_the_street("a.csv", &["--sites-height-field", "h", "--sites-height-unit", "ft"]);
    assert!(!run.stderr.contains("warning"), "{run:?}");
    assert_eq!(town.column("routers", "height_m"), json!([6.0, 4.88, 9.14]));
}

#[test]
fn a_filter_means_the_same_in_every_format() {
    let town = Town::street();
    let rows = "City,70,{lon1},{lat1}\nCity,100,{lon2},{lat2}\nState,100,-71.0962,42.37\nCity,9,-71.0962,42.37\n";
    town.write("a.csv", town.fill(&format!("Owner,Watts,lon,lat\n{rows}")));
    town.ogr2ogr("-a_srs EPSG:4326 -oo X_POSSIBLE_NAMES=lon -oo Y_POSSIBLE_NAMES=lat a.gpkg a.csv");
    for file in ["a.csv", "a.gpkg"] {
        town.plans_the_street(file, &["--sites-where", "Owner = 'City' AND Watts > 50"]);
        assert_eq!(town.summary()["left_out"], json!({"filtered": 2}));
    }
    town.plan(&["--sites", "a.csv", "--sites-where", "Ownr = 'City'"]).refused(&["did you mean \"Owner\""]);
    town.plan(&["--sites", "a.csv", "--sites-where", "Owner = 'Nobody'"]).refused(&["no usable feature"]);
}
