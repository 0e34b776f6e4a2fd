//! The main job.

use serde_json::json;

use crate::common::{HELSINKI, LAYERS, Town, block};

#[test]
fn a_street_gives_the_plan_worked_on_paper() {
    let town = Town::street();
    town.plan(&["--demand-mbps", "2"]).ok().says(&["2 routers", "2 of 2 points", "R1 to G1, 44% full"]);
    assert_eq!(town.column("routers", "site_id"), json!(["g1", "s1", "s2"]));
    assert_eq!(town.column("routers", "parent_id"), json!([null, "G1", "R1"]));
    assert_eq!(town.column("routers", "load_mbps"), json!([4.0, 4.0, 2.0]));
    assert_eq!(town.column("links", "length_m"), json!([150.0, 150.0]));
    assert_eq!(town.column("links", "rate_mbps"), json!([9.0, 9.0]));
    assert_eq!(town.column("links", "channel"), json!([1, 2]));
    assert_eq!(town.column("demand", "router_id"), json!(["R1", "R2"]));
    assert_eq!(town.summary()["network_capacity"], 1.0);
    town.check().ok();
}

#[test]
fn unserved_points_say_why() {
    let demand = [(160.0, 0.0), (170.0, 0.0), (900.0, 0.0), (0.0, 900.0)];
    let town = Town::empty().lay_out(&[(0.0, 0.0)], &[(150.0, 0.0), (890.0, 0.0)], &demand);
    town.plan(&["--demand-mbps", "5"]).ok();
    let mut reasons = town.column("demand", "reason").as_array().unwrap().clone();
    reasons[..2].sort_by_key(|reason| !reason.is_null());
    assert_eq!(json!(reasons), json!([null, "no_capacity", "no_path_to_gateway", "no_site_in_range"]));
}

#[test]
fn each_layer_may_have_its_own_crs() {
    let town = Town::street();
    town.ogr2ogr("-t_srs EPSG:2249 sites.shp sites.geojson");
    town.ogr2ogr("-t_srs EPSG:3857 demand.shp demand.geojson");
    town.plan(&["--sites", "sites.shp", "--demand", "demand.shp"]).ok();
    assert_eq!(town.column("links", "length_m"), json!([150.0, 150.0]));
}

#[test]
fn ids_may_be_missing_repeat_or_collide_and_attributes_are_carried() {
    let town = Town::street();
    let site = |x, owner| town.point(x, 0.0, json!({"id": 7, "role": "lamp", "Owner": owner}));
    town.layer("sites.geojson", vec![site(150.0, "City"), site(300.0, "Töölö")]);
    town.layer("gateways.geojson", vec![town.point(0.0, 0.0, json!({"id": 7}))]);
    town.layer("demand.geojson", vec![block(&town, [370.0, -10.0, 390.0, 10.0], json!({}))]);
    town.plan(&[]).ok();
    assert_eq!(town.column("routers", "site_id"), json!(["7", "7", "7"]));
    assert_eq!(town.column("routers", "role"), json!(["gateway", "relay", "coverage"]));
    assert_eq!(town.column("routers", "source_role"), json!([null, "lamp", "lamp"]));
    assert_eq!(town.column("routers", "Owner"), json!([null, "City", "Töölö"]));
    assert_eq!(town.column("routers", "id"), json!([null, null, null]));
    assert_eq!(town.column("demand", "demand_id"), json!(["1"]));
    town.check().ok();
}

#[test]
fn a_project_files_paths_are_its_own_and_a_flag_wins() {
    let town = Town::street();
    let layers = "sites = '../sites.geojson'\ngateways = ['../gateways.geojson']\ndemand = '../demand.geojson'";
    town.write("project/a.toml", format!("{layers}\nout = '../out'\ndemand_mbps = 3\nprofile = 'paper'"));
    town.meshplan(&["plan", "project/a.toml"]).ok();
    assert_eq!(town.summary()["demand_mbps"], 6.0);
    town.meshplan(&["plan", "project/a.toml", "--demand-mbps", "1"]).ok();
    assert_eq!(town.summary()["demand_mbps"], 2.0);
    town.meshplan(&["plan", "out/settings.toml", "--out", "again"]).ok();
    assert_eq!(town.read("again/links.geojson"), town.read("out/links.geojson"));
}

#[test]
fn unusable_input_is_refused_and_the_earlier_plan_kept() {
    let town = Town::street();
    town.plan(&[]).ok();
    let before = town.read("out/summary.json");
    town.plan(&["--sites", "nowhere.shp"]).refused(&["nowhere.shp", "no such file"]);
    town.layer("empty.geojson", vec![]);
    town.plan(&["--demand", "empty.geojson"]).refused(&["empty.geojson", "demand layer is empty"]);
    town.plan(&["--gateways", &format!("{HELSINKI}/gateways.geojson")]).refused(&["gateways.geojson", "km from"]);
    town.ogr2ogr("-t_srs EPSG:2249 bare.shp sites.geojson");
    std::fs::remove_file(town.path("bare.prj")).unwrap();
    town.plan(&["--sites", "bare.shp"]).refused(&["bare.shp", "no coordinate system", "--sites-crs"]);
    town.plan(&["--demand-mbps", "-1"]).refused(&["demand-mbps"]);
    assert_eq!(town.read("out/summary.json"), before);
    town.plan(&["--sites", "bare.shp", "--sites-crs", "EPSG:2249"]).ok();
}

#[test]
fn a_run_replaces_only_what_meshplan_wrote() {
    let town = Town::street();
    let demand = town.read("demand.geojson");
    town.meshplan(&[&["plan", "--out", "."], &LAYERS[..]].concat()).refused(&["demand.geojson", "an input"]);
    assert_eq!(town.read("demand.geojson"), demand);

    town.write("out/links.qml", "mine");
    town.plan(&[]).refused(&["links.qml", "did not write"]);
    std::fs::rename(town.path("out/links.qml"), town.path("out/notes.txt")).unwrap();
    town.plan(&[]).ok();
    town.plan(&["--demand-mbps", "1"]).ok();
    assert_eq!((town.read("out/notes.txt").as_str(), &town.summary()["demand_mbps"]), ("mine", &json!(2.0)));
    town.plan(&["--demand", "out/demand.geojson"]).refused(&["an input"]);
}
