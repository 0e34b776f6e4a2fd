//! `--from`: limits that stay in force, layers edited in place, edits by hand and inherited settings.

use serde_json::{Value, json};

use crate::common::{Run, Town};

/// From the plan in `first`, with its own settings.
fn again(town: &Town, options: &[&str]) -> Run {
    let run = town.meshplan(&[&["plan", "--from", "first", "--out", "out"], options].concat()).ok();
    town.check().ok();
    run
}

fn first(town: &Town, options: &[&str]) -> Run {
    town.plan(&[options, &["--out", "first"]].concat()).ok()
}

/// A point of 3 Mbps east of the gateway and one of 2 Mbps west of it, each with its own pole.
fn two_streets() -> Town {
    let town = Town::empty().lay_out(&[(0.0, 0.0)], &[(150.0, 0.0), (-150.0, 0.0)], &[]);
    town.layer(
        "demand.geojson",
        [(160.0, 3), (-160.0, 2)].map(|(x, mbps)| town.point(x, 0.0, json!({"mbps": mbps}))).into(),
    );
    town
}

#[test]
fn what_a_rejection_frees_goes_to_points_that_were_given_up() {
    for limit in ["--budget=1", "--max-routers=1", "--coverage=40", "--gateway-uplink-mbps=4"] {
        let town = two_streets();
        first(&town, &["--demand-field", "mbps", limit]);
        let served_before = town.json("first/demand.geojson")["features"][0]["properties"]["router_id"].is_string();
        again(&town, &["--reject-site", "R1"]).says(&["1 router;", "1 of 2 points"]);
        assert_eq!(town.column("demand", "router_id")[0].is_string(), !served_before, "{limit}");
    }
}

#[test]
fn a_limit_is_never_dropped_in_silence() {
    let town = two_streets();
    first(&town, &["--budget", "1"]);
    again(&town, &["--demand-mbps", "1"]).says(&["1 of 2 points"]);
    town.plan(&["--from", "first"]).ok().says(&["2 of 2 points", "--budget is not in force"]);
    town.plan(&["--from", "first", "--inherit"]).ok().says(&["1 of 2 points"]);
    again(&town, &["--forget", "budget"]).without_warning().says(&["2 of 2 points"]);
    assert!(!town.read("out/settings.toml").contains("budget"));
    town.plan(&["--from", "first", "--forget", "budgte"]).refused(&["--forget", "did you mean"]);
}

#[test]
fn a_layer_edited_in_place_is_noticed_and_one_merely_saved_again_is_not() {
    let town = Town::empty().lay_out(&[], &[(150.0, 0.0)], &[(160.0, 0.0), (170.0, 0.0), (180.0, 0.0)]);
    let set_uplink = |mbps: u32| town.layer("gateways.geojson", vec![town.point(0.0, 0.0, json!({"up": mbps}))]);
    set_uplink(1);
    first(&town, &["--demand-mbps", "1", "--gateway-uplink-field", "up"]).says(&["1 of 3 points"]);
    town.edit("demand.geojson", |points| points.reverse());
    again(&town, &[]).says(&["1 of 3 points"]);
    assert_eq!(town.summary()["job"], town.json("first/summary.json")["job"]);
    set_uplink(100);
    again(&town, &[]).says(&["3 of 3 points"]);

    // A folder of the first release has no fingerprint, so there the files' dates tell.
    let mut summary = town.json("first/summary.json");
    ["job", "made_by"].iter().for_each(|name| drop(summary.as_object_mut().unwrap().remove(*name)));
    town.write("first/summary.json", summary.to_string());
    again(&town, &[]).says(&["3 of 3 points"]);
}

#[test]
fn every_valid_edit_by_hand_is_kept() {
    let sites = [(120.0, 0.0), (200.0, 60.0), (0.0, 150.0), (-60.0, -60.0), (205.0, 65.0)];
    let town =
        Town::empty().lay_out(&[(0.0, 0.0)], &sites, &[(150.0, 20.0), (280.0, 100.0), (110.0, -95.0), (0.0, 245.0)]);
    first(&town, &["--profile", "wifi6", "--sites-where", "id <> 'none'"]);
    let original = ["routers", "links", "demand"]
        .map(|layer| (format!("first/{layer}.geojson"), town.read(&format!("first/{layer}.geojson"))));
    let routers = town.json("first/routers.geojson")["features"].clone();
    let place = |sites: &[&str]| {
        routers
            .as_array()
            .unwrap()
            .iter()
            .position(|router| sites.iter().any(|site| router["properties"]["site_id"] == *site))
            .unwrap()
    };
    let (near, far, north) = (place(&["s1"]), place(&["s2", "s5"]), place(&["s3"]));
    let name = |index: usize| routers[index]["properties"]["router_id"].clone();
    let kept = |layer: &str, key: &str, id: Value, changes: Value| {
        original.iter().for_each(|(file, text)| town.write(file, text));
        let is_it = |feature: &Value| feature["properties"][key] == id;
        let changes = changes.as_object().unwrap();
        town.edit(&format!("first/{layer}.geojson"), |features| {
            let feature = features.iter_mut().find(|feature| is_it(feature)).unwrap();
            assert!(
                changes.iter().any(|(field, value)| feature["properties"][field] != *value),
                "{changes:?} is no edit"
            );
            changes.iter().for_each(|(field, value)| feature["properties"][field] = value.clone());
        });
        again(&town, &[]).says(&["0 routers, listed"]);
        let after = town.json(&format!("out/{layer}.geojson"));
        let feature = after["features"].as_array().unwrap().iter().find(|feature| is_it(feature)).unwrap();
        changes.iter().for_each(|(field, value)| assert_eq!(feature["properties"][field], *value, "{field}"));
    };
    kept("demand", "demand_id", json!("d1"), json!({"router_id": name(far)}));
    kept("demand", "demand_id", json!("d1"), json!({"router_id": null, "reason": "no_way_found"}));
    kept("routers", "router_id", name(north), json!({"parent_id": name(near)}));
    kept("routers", "router_id", name(north), json!({"backup_parent_id": null}));
    let access_channel = if routers[near]["properties"]["access_channel"] == 1 { 6 } else { 1 };
    kept("routers", "router_id", name(near), json!({"access_channel": access_channel}));

    // A spare router that carries nothing.
    original.iter().for_each(|(file, text)| town.write(file, text));
    let spare = town.point(-60.0, -60.0, json!({"router_id": "Spare", "role": "relay", "parent_id": "G1"}));
    town.edit("first/routers.geojson", |routers| routers.push(spare));
    again(&town, &[]).says(&["4 routers;", "0 routers, listed"]);
}

#[test]
fn a_setting_that_would_be_refused_is_not_inherited() {
    let town = Town::street();
    first(&town, &["--algorithm", "exact", "--time-limit", "3600"]);
    again(&town, &[]).says(&["--algorithm exact cannot plan again", "2 of 2 points"]);
    town.meshplan(&["plan", "--from", "first", "--algorithm", "exact", "--out", "out"]).refused(&["neither --from"]);

    first(&town, &["--profile", "wifi6", "--region", "eu", "--channels", "102,110"]);
    again(&town, &["--profile", "paper"]).says(&["--region is not taken over", "--channels is not taken over"]);

    town.ogr2ogr("-t_srs EPSG:2249 -lco GEOMETRY=AS_XY feet.csv sites.geojson");
    first(&town, &["--sites", "feet.csv", "--sites-crs", "2249", "--sites-id-field", "X"]);
    again(&town, &["--sites", "sites.geojson"]).says(&[
        "--sites-crs is not taken over",
        "--sites-id-field is not",
        "0 routers, listed",
    ]);
    // With the same file named, a field that has gone is the file's fault.
    town.write("feet.csv", town.read("feet.csv").replacen("X,Y", "east,north", 1));
    town.meshplan(&["plan", "--from", "first", "--out", "out"]).refused(&["no field \"X\""]);
}

#[test]
fn a_rejected_new_gateway_gives_way_to_another() {
    let town = Town::empty().lay_out(&[(0.0, 0.0)], &[(2000.0, 0.0)], &[(2000.0, 50.0)]);
    let fibre = [("cheap", 2100.0, 5), ("dear", 1900.0, 50)];
    town.layer("fibre.geojson", fibre.map(|(id, x, cost)| town.point(x, 0.0, json!({"id": id, "cost": cost}))).into());
    first(&town, &["--fibre", "fibre.geojson", "--fibre-cost-field", "cost", "--router-cost", "1"]);
    again(&town, &[]).says(&["\"cheap\"", "0 routers, listed"]);
    again(&town, &["--reject-site", "cheap"]).says(&["\"dear\"", "1 of 1 point"]);
}
