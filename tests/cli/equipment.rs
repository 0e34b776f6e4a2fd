//! Catalogues of devices, and feeders.

use serde_json::json;

use crate::common::{Town, block};

const FED: [&str; 6] = ["--profile", "wifi6", "--feeders", "5ghz", "--router-cost", "1000"];

/// Only a feeder reaches the two poles in the east, and only the mesh is needed for the one in the west.
fn town() -> Town {
    let sites = [(500.0, 0.0), (700.0, 0.0), (-200.0, 0.0)];
    Town::empty().lay_out(&[(0.0, 0.0)], &sites, &[(480.0, 40.0), (760.0, 0.0), (-260.0, 0.0)])
}

fn rows(town: &Town, file: &str, columns: &[&str]) -> Vec<String> {
    let text = town.read(&format!("out/{file}"));
    let mut reader = csv::Reader::from_reader(text.as_bytes());
    let header = reader.headers().unwrap().clone();
    let places = Vec::from_iter(columns.iter().map(|column| header.iter().position(|name| name == *column).unwrap()));
    reader
        .records()
        .map(Result::unwrap)
        .map(|row| Vec::from_iter(places.iter().map(|&place| &row[place])).join(" "))
        .collect()
}

#[test]
fn a_feeder_reaches_every_file() {
    let town = town();
    town.plan(&FED).ok().says(&[
        "Cost: 4,000",
        "Feeders: 1 aimed link, with 2 radios. 66.7% of the demand served rests on 1 aimed link",
    ]);
    assert_eq!(town.column("links", "kind"), json!(["mesh", "feeder", "mesh"]));
    assert_eq!(town.column("routers", "cost"), json!([500.0, 1000.0, 1500.0, 1000.0]));
    assert!(rows(&town, "materials.csv", &["item", "quantity", "total_cost"]).contains(&"5 GHz feeder 2 1000".into()));
    let mut radios = rows(
        &town,
        "radios.csv",
        &["use", "router_id", "band_ghz", "eirp_dbm", "power_dbm", "bearing_deg", "tilt_deg"],
    );
    radios.retain(|row| row.starts_with("feeder"));
    assert_eq!(radios, ["feeder G1 5 24 8 90 0", "feeder R2 5 24 8 270 0"]);
    assert!(
        rows(&town, "work-orders.csv", &["antennas"])[0]
            .starts_with("5 GHz feeder, downlink to R2: bearing 90°, tilt 0°")
    );
    assert!(
        town.read("out/links.qml").contains("Feeder at 5 GHz")
            && town.read("out/report.html").contains("parent, aimed")
    );
    town.check().ok();
    town.plan_again(&[]).ok();
    assert_eq!((&town.summary()["changed_routers"], &town.summary()["cost"]), (&json!(0), &json!(4000.0)));
    town.plan_again(&["--feeders", "none"]).ok().says(&["1 of 3 points"]);
    town.check().ok();
}

#[test]
fn a_channel_at_60_ghz_is_a_number_of_its_own_band() {
    let poles = Vec::from_iter((1..=6).map(|pole| (190.0 * f64::from(pole), 0.0)));
    let town = Town::empty().lay_out(&[(0.0, 0.0)], &poles, &[(1200.0, 0.0)]);
    town.plan(&["--profile", "wifi6", "--feeders", "60ghz", "--region", "de"]).ok().says(&["1 of 1 point"]);
    let mut radios = rows(&town, "radios.csv", &["band_ghz", "width_mhz", "eirp_dbm", "dfs", "channel"]);
    radios.retain(|row| row.starts_with("60"));
    assert!(radios.len() == 2 && (1..=4).any(|channel| radios[0] == format!("60 2160 40 no {channel}")), "{radios:?}");
    town.check().ok();
    town.plan(&["--profile", "wifi6", "--feeders", "60ghz", "--region", "ca"])
        .ok()
        .says(&["no outdoor band at 60 GHz for ca"]);
    town.plan(&["--feeders", "60ghz"]).refused(&["--feeders needs a profile with a link budget"]);
    town.plan(&["--feeders", "24ghz"]).refused(&["\"60ghz\""]);
}

#[test]
fn a_feeder_needs_line_of_sight() {
    let town = town();
    town.layer("wall.geojson", vec![block(&town, [300.0, -20.0, 320.0, 20.0], json!({"height": 30}))]);
    town.plan(&[&FED[..], &["--buildings", "wall.geojson"]].concat()).ok();
    assert_eq!(town.column("demand", "reason"), json!(["blocked_by_obstacles", "blocked_by_obstacles", null]));
}

#[test]
fn a_sector_that_is_turned_away_breaks_the_plan_and_planning_again_mends_it() {
    let town = town();
    town.plan(&FED).ok();
    town.edit("out/links.geojson", |links| links[1]["properties"]["sector_bearing_deg"] = json!(140));
    assert_eq!(town.check().says(&["[link]", "does not face"]).code, 1);
    town.plan_again(&[]).ok().says(&["3 of 3 points"]);
    assert_eq!(rows(&town, "changes.csv", &["router_id", "change"]), ["G1 new_equipment"]);
    town.check().ok();
}

#[test]
fn the_catalogue_that_init_writes_plans_and_a_sites_field_restricts_it() {
    let town = town();
    town.meshplan(&["init"]).ok().says(&["Wrote devices.toml"]);
    town.write("devices.toml", town.read("devices.toml").replace("end router", "Bob's <b>\\\\ end"));
    let options = ["--profile", "wifi6-outdoor", "--devices", "devices.toml"];
    town.plan(&options).ok().says(&["Cost: 3,500", "Routers by device: 3 \"Bob's <b>\\ end\""]);
    assert!(town.read("out/report.html").contains("Bob&#39;s &lt;b&gt;"));
    town.check().ok();

    town.edit("sites.geojson", |sites| sites[2]["properties"]["kit"] = json!("Dual-band router; no feeders"));
    town.plan(&[&options[..], &["--sites-device-field", "kit", "--router-cost", "7"]].concat())
        .ok()
        .says(&["Cost: 4,100", "--router-cost is not used"]);
    assert_eq!(town.column("routers", "device")[1], "dual-band router");
    // The plan keeps its own copy.
    std::fs::remove_file(town.path("devices.toml")).unwrap();
    town.plan_again(&[]).ok();
    assert_eq!(town.summary()["changed_routers"], 0);
    town.edit("out/routers.geojson", |routers| routers[1]["properties"]["device"] = json!("router"));
    assert_eq!(town.check().says(&["[device]", "which its site does not allow"]).code, 1);
    town.edit("sites.geojson", |sites| sites[0]["properties"]["kit"] = json!("ruoter"));
    town.plan_again(&[]).refused(&["sites.geojson", "there is no device \"ruoter\"", "did you mean \"router\""]);
}

#[test]
fn an_aimed_standby_link_is_written_and_read_back() {
    let town = Town::empty().lay_out(&[(0.0, 0.0), (700.0, 0.0)], &[(200.0, 0.0)], &[(250.0, 0.0)]);
    town.plan(&[&FED[..], &["--protect-mbps", "0", "--protect-gateways"]].concat()).ok().says(&["Cost: 2,000"]);
    let kinds = [town.column("links", "kind"), town.column("backups", "kind")];
    assert!(kinds.contains(&json!(["feeder"])) && kinds.contains(&json!(["mesh"])));
    let radios = rows(&town, "radios.csv", &["direction", "router_id", "backup_peer", "standby_peers"]);
    let backup = town.column("backups", "to_id")[0].as_str().unwrap().to_owned();
    assert!(
        radios.contains(&format!("standby R1 {backup} ")) && radios.contains(&format!("downlink {backup}  R1")),
        "{radios:?}"
    );
    assert_eq!(town.column("routers", "idle_reason"), json!([null, null, null]));
    town.check().ok();
    town.plan_again(&[]).ok();
    assert_eq!(town.summary()["changed_routers"], 0);
}

#[test]
fn a_site_whose_device_cannot_link_has_no_path() {
    let town = Town::empty().lay_out(&[(0.0, 0.0)], &[(200.0, 0.0)], &[(250.0, 0.0)]);
    town.meshplan(&["init"]).ok();
    town.edit("sites.geojson", |sites| sites[0]["properties"]["kit"] = json!("access point; no feeders"));
    town.plan(&["--profile", "wifi6-outdoor", "--devices", "devices.toml", "--sites-device-field", "kit"]).ok();
    assert_eq!(town.column("demand", "reason"), json!(["no_path_to_gateway"]));
}

#[test]
fn a_protected_plan_with_a_catalogue_is_planned_again_without_its_feeders() {
    let place = |count: u32, step: f64| {
        Vec::from_iter((1..=count).map(f64::from).map(|it| (it * step % 700.0, it * it * 37.0 % 500.0)))
    };
    let town = Town::empty().lay_out(&[(0.0, 0.0), (600.0, 450.0)], &place(40, 113.0), &place(50, 71.0));
    town.meshplan(&["init"]).ok();
    town.plan(&[
        "--profile",
        "wifi6-outdoor",
        "--devices",
        "devices.toml",
        "--demand-mbps",
        "2",
        "--protect-mbps",
        "0",
    ])
    .ok();
    let reasons = town.column("demand", "reason");
    town.plan_again(&[]).ok();
    assert_eq!((&town.summary()["changed_routers"], town.column("demand", "reason")), (&json!(0), reasons));
    town.plan_again(&["--feeders", "none"]).ok();
    assert!(town.read("out/changes.csv").contains("backup"));
    town.check().ok();
}
