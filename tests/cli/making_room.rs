//! Planning again uses whatever makes room, and lists all that changes.

use serde_json::json;

use crate::common::{Town, block};
use crate::limits::two_streets;

fn served(town: &Town) -> u64 {
    town.check().ok();
    town.summary()["served_points"].as_u64().unwrap()
}

#[test]
fn a_built_router_frees_its_money() {
    let town = two_streets();
    town.plan(&["--router-cost=1000", "--budget=1000"]).ok();
    assert_eq!(served(&town), 1);
    town.plan_again(&["--built-site=R1"]).ok();
    assert_eq!(served(&town), 2);
}

#[test]
fn a_rejection_that_is_taken_back_or_an_exclusion_that_moves_frees_a_cheap_site() {
    let town = Town::empty().lay_out(&[(0.0, 0.0)], &[], &[(200.0, 0.0)]);
    let sites = [("s1", 0.0, 500), ("s2", 20.0, 2000), ("s3", -900.0, 500)];
    town.layer(
        "sites.geojson",
        sites.map(|(id, y, cost)| town.point(150.0, y, json!({"id": id, "cost": cost}))).into(),
    );
    let options = ["--sites-cost-field=cost", "--budget=1000"];
    town.plan(&[&options[..], &["--reject-site=s1"]].concat()).ok();
    assert_eq!(served(&town), 0);
    town.plan_again(&["--forget=reject-site"]).ok();
    assert_eq!(served(&town), 1);

    town.layer("cheap.geojson", vec![town.point(150.0, 0.0, json!({}))]);
    town.layer("far.geojson", vec![town.point(150.0, -900.0, json!({}))]);
    town.plan(&[&options[..], &["--excluded=cheap.geojson"]].concat()).ok();
    assert_eq!(served(&town), 0);
    town.plan_again(&["--excluded=far.geojson"]).ok();
    assert_eq!(served(&town), 1);
}

#[test]
fn a_link_seen_clear_gives_a_backup() {
    let town = Town::empty().lay_out(&[(0.0, 0.0), (300.0, 0.0)], &[(150.0, 0.0)], &[(150.0, 30.0)]);
    town.layer("buildings.geojson", vec![block(&town, [220.0, -20.0, 240.0, 20.0], json!({"height": 30}))]);
    town.plan(&["--profile=wifi6", "--buildings=buildings.geojson", "--protect-mbps=0"]).ok();
    assert_eq!(town.column("demand", "reason"), json!(["not_protected"]));
    town.plan_again(&["--confirm-link=s1:g2"]).ok();
    assert_eq!(served(&town), 1);
}

#[test]
fn a_spare_gateway_is_equipped_only_when_it_is_needed_and_that_is_listed() {
    let town = Town::empty().lay_out(&[(0.0, 0.0), (300.0, 0.0)], &[(150.0, 0.0)], &[(150.0, 60.0)]);
    town.plan(&["--router-cost=1000", "--gateway-cost=500", "--budget=10000"]).ok();
    let gateway = town.router_at("s1")["parent_id"].as_str().unwrap().to_owned();
    town.plan_again(&[]).ok();
    assert_eq!((&town.summary()["changed_routers"], &town.summary()["cost"]), (&json!(0), &json!(1500.0)));
    town.plan_again(&[&format!("--reject-link=R1:{gateway}")]).ok();
    assert_eq!((served(&town), &town.summary()["cost"]), (1, &json!(1500.0)));
    let changes = town.read("out/changes.csv");
    assert!(changes.contains("is now equipped") && changes.contains("is no longer equipped"), "{changes}");
}

#[test]
fn aimed_radios_that_come_down_are_listed() {
    let town = Town::empty().lay_out(&[(0.0, 0.0)], &[(220.0, 0.0)], &[(225.0, 0.0)]);
    town.plan(&["--profile=wifi6-outdoor", "--feeders=5ghz", "--demand-mbps=30"]).ok();
    assert_eq!(town.column("links", "kind"), json!(["feeder"]));
    town.plan_again(&["--feeders=none", "--demand-mbps=1"]).ok();
    assert!(town.read("out/changes.csv").contains("aimed radios from"));
}

#[test]
fn demand_that_loses_its_service_is_named_and_its_router_goes() {
    let town = two_streets();
    town.plan(&["--router-cost=1000"]).ok();
    town.plan_again(&["--reject-link=s2:g2"]).ok().says(&["no longer serves 1 demand point", "d2"]);
    assert_eq!(town.summary()["cost"], 1000.0);
}
