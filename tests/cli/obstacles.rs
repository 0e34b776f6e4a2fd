//! Today's radios among buildings and hills.

use serde_json::json;

use crate::common::{Run, Town, block};

fn plan(town: &Town, options: &[&str]) -> Run {
    town.plan(&[&["--profile", "wifi6"], options].concat())
}

/// A client 280 m east of the gateway, with a pole beside it and two more round a corner.
fn corner() -> Town {
    Town::empty().lay_out(&[(0.0, 0.0)], &[(240.0, 0.0), (120.0, 100.0)], &[(270.0, 0.0)])
}

#[test]
fn without_obstacle_data_every_link_is_unknown_and_that_is_said_once() {
    let town = corner();
    let run = plan(&town, &[]).ok();
    assert_eq!((run.stdout + &run.stderr).matches("No obstacle data").count(), 1);
    assert_eq!(
        ["sight", "rate_mbps", "signal_dbm"].map(|name| town.column("links", name)),
        [json!(["unknown"]), json!([34.4]), json!([-67.9])]
    );
    assert_eq!(town.summary()["links_to_survey"], 1);
}

#[test]
fn links_go_round_a_tall_building_and_over_a_low_one() {
    let town = corner();
    for (properties, sites) in [
        (json!({"height": "12 m"}), json!(["g1", "s2", "s1"])),
        (json!({"levels": 3}), json!(["g1", "s2", "s1"])),
        (json!({"height": "12 ft"}), json!(["g1", "s1"])),
    ] {
        town.layer("buildings.geojson", vec![block(&town, [100.0, -30.0, 140.0, 30.0], properties)]);
        plan(&town, &["--buildings", "buildings.geojson"]).ok();
        assert_eq!(town.column("routers", "site_id"), sites);
        town.check().ok();
    }
    town.layer("buildings.geojson", vec![block(&town, [100.0, -30.0, 140.0, 30.0], json!({"height": 12}))]);
    assert_eq!(town.check().says(&["an obstacle blocks"]).code, 1);
    town.layer("buildings.geojson", vec![block(&town, [100.0, -200.0, 140.0, 200.0], json!({}))]);
    plan(&town, &["--buildings", "buildings.geojson"]).ok().says(&["taken as 20 m high"]);
    assert_eq!(town.column("demand", "reason"), json!(["blocked_by_obstacles"]));
}

#[test]
fn gateways_and_rooftops_stand_on_roofs_and_poles_do_not() {
    let town = corner();
    let buildings = [([-10.0, -10.0, 10.0, 10.0], 15), ([239.0, -10.0, 255.0, 10.0], 30)];
    town.layer(
        "buildings.geojson",
        buildings.map(|(edges, height)| block(&town, edges, json!({"height": height}))).into(),
    );
    plan(&town, &["--buildings", "buildings.geojson"]).ok();
    assert_eq!(
        (town.column("routers", "height_m"), town.column("routers", "mount")),
        (json!([18.0, 6.0]), json!(["roof", "pole"]))
    );
    for rooftops in ["highest", "corners"] {
        town.layer("demand.geojson", vec![town.point(245.0, 0.0, json!({}))]);
        let layers =
            ["--gateways", "gateways.geojson", "--demand", "demand.geojson", "--buildings", "buildings.geojson"];
        town.meshplan(&[&["plan", "--out", "out", "--rooftops", rooftops], &layers[..]].concat())
            .ok()
            .says(&["1 of 1 point"]);
        assert_eq!(town.column("routers", "height_m").as_array().unwrap().last(), Some(&json!(33.0)));
        town.check().ok();
    }
}

#[test]
fn no_rooftop_site_stands_on_the_edge_of_a_three_cornered_roof() {
    let town = corner();
    let triangle = |number: u8| {
        let (x, y) = (30.0 * f64::from(number), 60.0);
        let ring = [(x, y), (x + 20.0, y + 0.1 * x), (x - 0.01 * x, y + 9.0), (x, y)].map(|(x, y)| town.lon_lat(x, y));
        crate::common::feature(json!({"type": "Polygon", "coordinates": [ring]}), json!({"height": 12}))
    };
    town.layer("buildings.geojson", (0..12).map(triangle).collect());
    let run = plan(&town, &["--buildings", "buildings.geojson", "--rooftops", "corners"]).ok();
    assert!(!run.stderr.contains("no known roof"), "{run:#?}");
}

#[test]
fn a_surface_model_blocks_in_its_own_units_and_is_unknown_beyond_its_edge() {
    let town = corner();
    let hill = |x: f64, y: f64| if (100.0..140.0).contains(&x) && y < 30.0 { 112.0 } else { 100.0 };
    let crs = town.raster("dsm.asc", 2.0, 350.0, hill);
    plan(&town, &["--dsm", "dsm.asc"]).refused(&["dsm.asc", "--dsm-crs"]);
    plan(&town, &["--dsm", "dsm.asc", "--dsm-crs", &crs]).ok();
    assert_eq!(town.column("links", "sight"), json!(["clear", "clear"]));
    plan(&town, &["--dsm", "dsm.asc", "--dsm-crs", &crs, "--dsm-unit", "ft"]).ok();
    assert_eq!(town.column("links", "sight"), json!(["clear"]));
    plan(&town, &["--dem", "dsm.asc", "--dem-crs", &crs]).ok();
    assert_eq!(town.column("links", "sight"), json!(["unknown", "unknown"]));
    town.raster("dsm.asc", 2.0, 150.0, hill);
    plan(&town, &["--dsm", "dsm.asc", "--dsm-crs", &crs])
        .ok()
        .says(&["site survey: 1 link", "--dsm has no data at 1 of the 3"]);
}

#[test]
fn a_pole_under_a_tree_is_not_lifted_onto_it() {
    let town = corner();
    let crs = town.raster("dsm.asc", 2.0, 350.0, |x, y| if (x - 240.0).hypot(y) < 12.0 { 15.0 } else { 0.0 });
    plan(&town, &["--dsm", "dsm.asc", "--dsm-crs", &crs]).ok().says(&["a tree above the antenna"]);
    assert_eq!(town.column("demand", "reason"), json!(["blocked_by_obstacles"]));
}

#[test]
fn gateways_serve_clients_within_their_own_uplinks() {
    let town = Town::empty().lay_out(&[], &[(200.0, 0.0)], &[(10.0, 0.0), (20.0, 0.0), (30.0, 0.0)]);
    town.layer("gateways.geojson", vec![town.point(0.0, 0.0, json!({"fibre": "5"}))]);
    plan(&town, &["--demand-mbps", "40", "--oversubscription", "20", "--gateway-uplink-field", "fibre"]).ok();
    assert_eq!((&town.summary()["routers"], &town.summary()["served_mbps"]), (&json!(0), &json!(4.0)));
}

#[test]
fn a_planners_own_profile_is_used_and_kept_with_the_plan() {
    let town = corner();
    town.meshplan(&["init", "--profile", "wifi5"]).ok();
    town.write("radios.toml", town.read("radios.toml").replace("longest_link_m = 250", "longest_link_m = 200"));
    town.plan(&["--profile", "radios.toml", "--region", "us-no-dfs"]).ok();
    let channels: Vec<u16> = serde_json::from_value(town.column("links", "channel")).unwrap();
    assert!(
        channels.len() == 2 && channels[0] != channels[1] && channels.iter().all(|c| [38, 46, 151, 159].contains(c))
    );
    town.write("radios.toml", town.read("radios.toml").replace("streams", "steams"));
    town.check().ok();
    town.plan(&["--profile", "radios.toml"]).refused(&["radios.toml", "steams"]);
}

#[test]
fn the_signal_map_has_the_budgets_value_and_a_shadow_behind_a_building() {
    let town = Town::empty().with_one_link();
    town.layer("buildings.geojson", vec![block(&town, [190.0, 10.0, 210.0, 20.0], json!({"height": 15}))]);
    town.plan(&["--profile", "wifi6-outdoor", "--buildings", "buildings.geojson"]).ok();
    let dbm_at = |north_m: f64| {
        let [lon, lat] = town.lon_lat(200.0, north_m).map(|degrees| degrees.to_string());
        let mut query = town.command("gdallocationinfo", &["-valonly", "-wgs84", "out/signal.tif", &lon, &lat]);
        Run::of(&mut query).ok().stdout.trim().parse::<f64>().unwrap()
    };
    // 20 dBm, less 40.3 dB in the first metre and 27 dB a decade; a wall takes 11 dB more.
    for (north_m, dbm) in [(-30.0, -60.3), (-80.0, -71.7), (30.0, -71.3), (80.0, 0.0)] {
        assert!((dbm_at(north_m) - dbm).abs() <= 1.5, "{north_m}: {}", dbm_at(north_m));
    }
}
