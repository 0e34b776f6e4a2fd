//! One pole is one site, however many files, rows or roles name it.

use serde_json::{Value, json};

use crate::common::Town;

/// One point by a pole 150 m from the gateway, which each of these rows names, a little further north each time.
fn pole_listed_as(rows: &[Value]) -> Town {
    let town = Town::empty().lay_out(&[(0.0, 0.0)], &[], &[(160.0, 0.0)]);
    town.layer(
        "sites.geojson",
        (0..).zip(rows).map(|(step, row)| town.point(150.0, 0.2 * f64::from(step), row.clone())).collect(),
    );
    town
}

#[test]
fn a_pole_listed_twice_holds_one_router_and_the_other_row_is_listed() {
    let town = pole_listed_as(&[json!({"id": "a", "c": 9}), json!({"id": "b", "c": 4})]);
    town.write("two.toml", "[table]\nrates = [[198, 54]]\nrho = 2\n[access]\nrange_m = 100\nmax_clients = 1");
    town.layer("demand.geojson", vec![town.point(160.0, 0.0, json!({})); 2]);
    town.plan(&["--profile", "two.toml", "--sites-cost-field", "c"])
        .ok()
        .says(&["1 of 2 points", "same pole as \"a\""]);
    assert_eq!((town.column("routers", "site_id"), &town.summary()["cost"]), (json!(["g1", "b"]), &json!(4.0)));
    assert_eq!(town.summary()["left_out"], json!({"same_pole": 1}));
    town.check().ok();
}

#[test]
fn what_one_row_says_of_a_pole_holds_for_all_its_rows() {
    let routers = |statuses: [&str; 2], options: &[&str]| {
        let town = pole_listed_as(&[json!({"id": "a", "s": statuses[0]}), json!({"id": "b", "s": statuses[1]})]);
        town.layer("up.geojson", vec![town.point(152.0, 0.0, json!({})), town.point(150.0, -1.0, json!({}))]);
        town.plan(&[&["--sites-status-field", "s"], options].concat()).ok();
        town.check().ok();
        town.column("routers", "status").as_array().unwrap()[1..].to_vec()
    };
    assert_eq!(routers(["", "excluded"], &[]), [""; 0]);
    assert_eq!(routers(["", ""], &["--reject-site", "b"]), [""; 0]);
    assert_eq!(routers(["excluded", "required"], &[]), ["required"]);
    assert_eq!(routers(["existing", "existing"], &[]), ["existing"]);
    assert_eq!(routers(["existing", ""], &["--existing", "up.geojson", "--required", "up.geojson"]), ["existing"]);
    assert_eq!(routers(["required", ""], &["--existing", "up.geojson"]), ["existing"]);
}

#[test]
fn a_required_layer_gives_its_cost_and_height_to_a_pole_among_the_sites() {
    let town = pole_listed_as(&[json!({"id": "a"})]);
    town.layer("must.geojson", vec![town.point(151.0, 0.0, json!({"h": 9}))]);
    let options = ["--required", "must.geojson", "--router-cost", "100", "--sites-cost", "20"];
    town.plan(&options).ok().says(&["Cost: 120;"]);
    town.plan(&[&options[..], &["--required-cost", "700", "--required-height-field", "h"]].concat())
        .ok()
        .says(&["Cost: 800;"]);
    assert_eq!(town.column("routers", "height_m"), json!([6.0, 9.0]));
    town.check().ok();
}

#[test]
fn a_gateways_pole_takes_no_router_no_second_gateway_and_no_fibre() {
    let town = Town::empty().lay_out(&[(0.0, 0.0), (0.0, 0.3)], &[(0.1, 0.0)], &[(10.0, 0.0), (0.0, 10.0)]);
    let others = ["--fibre", "sites.geojson", "--existing", "sites.geojson"];
    town.plan(&[&others[..], &["--profile", "wifi6", "--demand-mbps", "40"]].concat()).ok().says(&["1 of 2 points"]);
    assert_eq!(
        (town.column("routers", "site_id"), &town.summary()["left_out"]),
        (json!(["g1"]), &json!({"same_pole": 4}))
    );
    town.check().ok();
}

#[test]
fn a_pole_that_is_offered_fibre_becomes_a_gateway_or_holds_a_router() {
    let town = Town::empty().lay_out(&[(0.0, 0.0)], &[(2000.0, 0.0)], &[(2010.0, 0.0), (2000.0, 10.0)]);
    town.layer("fibre.geojson", vec![town.point(2000.0, 0.2, json!({"id": "f1"}))]);
    let options = [
        "--fibre",
        "fibre.geojson",
        "--fibre-cost",
        "9",
        "--router-cost",
        "1",
        "--profile",
        "wifi6",
        "--demand-mbps",
        "40",
    ];
    town.plan(&options).ok().says(&["0 routers", "1 of 2 points", "Cost: 9;"]);
    assert_eq!((town.column("routers", "site_id"), &town.summary()["left_out"]), (json!(["g1", "f1"]), &json!({})));
    town.check().ok();
    town.plan(&[&options[..], &["--excluded", "sites.geojson"]].concat()).ok().says(&["0 of 2 points"]);
}

#[test]
fn a_saved_plan_keeps_the_row_that_it_stands_on() {
    let town = pole_listed_as(&[json!({"id": "a", "h": 5}), json!({"id": "b", "h": 8})]);
    town.plan(&["--sites-where", "id = 'b'", "--sites-height-field", "h"]).ok();
    // As the first release could have made it, with both rows to choose from.
    town.write("out/settings.toml", town.read("out/settings.toml").replace("sites-where", "# sites-where"));
    let mut summary = town.summary();
    (summary["made_by"], summary["job"], summary["left_out"]) = (json!(null), json!(null), json!({}));
    town.write("out/summary.json", summary.to_string());
    town.check().ok();
    town.meshplan(&["plan", "--from", "out", "--out", "again"]).ok().says(&["0 routers, listed"]);
    assert!(town.read("again/routers.geojson").contains("\"site_id\":\"b\""));
    town.meshplan(&["check", "again"]).ok();
}
