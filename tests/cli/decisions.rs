//! Poles and links that are rejected, required, built, measured or seen clear.

use serde_json::json;

use crate::common::{Town, block};

#[test]
fn a_later_word_on_a_pole_replaces_the_earlier_and_lasts() {
    let town = Town::street();
    town.plan(&["--reject-site", "s3", "--router-cost", "100"]).ok();
    town.plan_again(&["--require-site", "s3", "--built-site", "R1", "--site-height", "R2=9.5"]).ok();
    for _ in 0..2 {
        let of = |name| Vec::from_iter(["s1", "s2", "s3"].map(|site| town.router_at(site)[name].clone()));
        assert_eq!(of("status"), ["existing", "new", "required"]);
        assert_eq!(
            (of("height_m"), &town.summary()["cost"]),
            (vec![json!(6.0), json!(9.5), json!(6.0)], &json!(200.0))
        );
        town.check().ok();
        town.plan_again(&[]).ok().says(&["0 routers, listed"]);
    }
    town.plan(&["--reject-site", "s1", "--require-site", "s1"]).refused(&["also named as required"]);
    town.plan(&["--site-height", "s1=700"]).refused(&["--site-height"]);
}

#[test]
fn a_link_that_was_seen_clear_is_clear_whatever_the_footprints_say() {
    let town = Town::empty().with_one_link();
    assert_eq!(town.sight(&["--confirm-link", "s1:g1"]).0, "clear");
    town.layer("buildings.geojson", vec![block(&town, [90.0, -60.0, 110.0, 60.0], json!({"height": 12}))]);
    assert_eq!(town.sight(&["--buildings", "buildings.geojson"]).0, "blocked");
    assert_eq!(town.sight(&["--buildings", "buildings.geojson", "--confirm-link", "s1:g1"]).0, "clear");
    town.check().ok();
}

#[test]
fn a_rejected_gateway_goes_and_its_routers_turn_to_another() {
    let town = Town::empty().lay_out(&[(0.0, 0.0), (330.0, 0.0)], &[(150.0, 0.0)], &[(160.0, 20.0)]);
    town.plan(&[]).ok();
    let used = town.router_at("s1")["parent_id"].as_str().unwrap().to_owned();
    town.plan_again(&["--reject-gateway", &used]).ok().says(&["1 of 1 point"]);
    assert!(!town.column("routers", "router_id").as_array().unwrap().contains(&json!(used)));
    town.check().ok();
    town.plan(&["--reject-gateway", "g1", "--reject-gateway", "g2"]).ok().says(&["0 of 1 point"]);
    town.check().ok();
}

#[test]
fn what_is_built_keeps_its_device_and_a_built_fibre_point_stays_a_gateway() {
    let town = Town::empty().lay_out(&[(0.0, 0.0)], &[(2200.0, 0.0)], &[(2250.0, 0.0)]);
    town.layer("fibre.geojson", vec![town.point(2000.0, 0.0, json!({"id": "f1"}))]);
    town.meshplan(&["init"]).ok();
    let kit = ["--profile", "wifi6-outdoor", "--devices", "devices.toml", "--feeders", "none"];
    town.plan(&[&kit[..], &["--fibre", "fibre.geojson", "--fibre-cost", "900"]].concat()).ok();
    let device = town.router_at("s1")["device"].clone();
    town.plan_again(&["--built-site", "s1", "--built-site", "f1"]).ok();
    town.plan_again(&[]).ok().says(&["0 routers, listed"]);
    assert_eq!((&town.router_at("s1")["device"], &town.router_at("f1")["role"]), (&device, &json!("gateway")));
    assert_eq!(town.summary()["cost"], 0.0);
    town.check().ok();
}
