//! The default radios: clients' airtime, lawful channels, and what an installer is told.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::common::{LAYERS, Run, Town, block};

fn plan(town: &Town, options: &[&str]) -> Run {
    town.meshplan(&[&["plan", "--out", "out"], &LAYERS[..], options].concat())
}

fn radios(town: &Town) -> Vec<BTreeMap<String, String>> {
    csv::Reader::from_path(town.path("out/radios.csv")).unwrap().deserialize().map(Result::unwrap).collect()
}

fn cells(town: &Town, purpose: &str, columns: &[&str]) -> Vec<String> {
    let rows = radios(town).into_iter().filter(|row| row["use"] == purpose);
    rows.map(|row| Vec::from_iter(columns.iter().map(|&name| row[name].as_str())).join(" ")).collect()
}

fn numbers(values: Value) -> Vec<f64> {
    values.as_array().unwrap().iter().filter_map(Value::as_f64).collect()
}

/// Gateways 120 m apart along a street, each with one point 30 m off, whose rate is 86 Mbps. No pole is in reach.
fn gateways_in_a_row(count: u8) -> Town {
    let row = |north_m: f64| Vec::from_iter((0..count).map(|place| (120.0 * f64::from(place), north_m)));
    Town::empty().lay_out(&row(0.0), &[(0.0, 900.0)], &row(30.0))
}

#[test]
fn a_far_client_takes_more_air_than_a_near_one_and_a_wall_takes_more_still() {
    let utilisation = |north_m: f64, options: &[&str]| {
        let town = Town::empty().lay_out(&[(0.0, 0.0)], &[(0.0, 900.0)], &[(0.0, north_m)]);
        town.layer("buildings.geojson", vec![block(&town, [-20.0, 20.0, 20.0, 40.0], json!({"height": 15}))]);
        plan(&town, &[&["--demand-mbps", "5"], options].concat()).ok();
        town.check().ok();
        numbers(town.column("routers", "access_utilisation"))[0]
    };
    let (near, far, indoors) =
        (utilisation(30.0, &[]), utilisation(99.0, &[]), utilisation(30.0, &["--buildings", "buildings.geojson"]));
    // The rates are 86, 17.2 and 25.8 Mbps.
    assert!((far / near - 5.0).abs() < 0.01 && (indoors / near - 86.0 / 25.8).abs() < 0.01, "{near} {far} {indoors}");
    let with_headroom = |percent| utilisation(30.0, &["--headroom", percent]);
    assert!((with_headroom("50") / with_headroom("0") - 2.0).abs() < 0.01);
}

#[test]
fn neighbours_share_three_access_channels_and_the_check_judges_an_edited_one() {
    let town = gateways_in_a_row(3);
    plan(&town, &["--demand-mbps", "40"]).ok();
    let mut channels = numbers(town.column("routers", "access_channel"));
    town.check().ok();
    town.edit("out/routers.geojson", |routers| routers[0]["properties"]["access_channel"] = json!(channels[1] as u8));
    assert_eq!(town.check().says(&["G1", "access radio whose air is over capacity"]).code, 1);
    town.meshplan(&["plan", "--from", "out", "--out", "again"]).ok();
    assert_eq!(town.json("again/summary.json")["served_points"], 3);
    town.meshplan(&["check", "again"]).ok();
    channels.sort_by(f64::total_cmp);
    assert_eq!(channels, [1.0, 6.0, 11.0]);
}

#[test]
fn a_fourth_radio_within_hearing_finds_the_air_full_though_wifi6_promises_it() {
    let corners = [(0.0, 0.0), (120.0, 0.0), (0.0, 120.0), (120.0, 120.0)];
    let town = Town::empty().lay_out(&corners, &[(0.0, 900.0)], &corners.map(|(x, y)| (x, y + 30.0)));
    plan(&town, &["--demand-mbps", "40"]).ok().says(&["1 point; add sites nearer"]);
    assert_eq!(
        (&town.summary()["served_points"], &town.summary()["limited_by"]),
        (&json!(3), &json!({"access_air": 1}))
    );
    plan(&town, &["--demand-mbps", "40", "--profile", "wifi6"]).ok();
    assert_eq!(town.summary()["served_points"], 4);
}

#[test]
fn each_radio_is_listed_with_the_power_that_its_channel_allows() {
    let town = Town::empty().lay_out(&[(0.0, 0.0)], &[(70.0, 0.0)], &[(160.0, 0.0)]);
    let tuning = ["router_id", "band_ghz", "channel", "primary_channel", "width_mhz", "power_dbm", "eirp_dbm", "dfs"];
    plan(&town, &["--region", "de", "--channels", "102"]).ok();
    assert_eq!(cells(&town, "mesh", &tuning), ["G1 5 102 100 40 16 24 yes", "R1 5 102 100 40 16 24 yes"]);
    assert_eq!(
        cells(&town, "access", &["router_id", "band_ghz", "width_mhz", "eirp_dbm", "dfs"]),
        ["G1 2.4 20 20 no", "R1 2.4 20 20 no"]
    );
    let strong = numbers(town.column("links", "rate_mbps"))[0];
    plan(&town, &["--region", "de", "--channels", "151"]).ok();
    assert_eq!(cells(&town, "mesh", &tuning[2..]), ["151 149 40 5.9 13.9 no"; 2]);
    assert!(numbers(town.column("links", "rate_mbps"))[0] < strong);
    town.check().ok();
}

#[test]
fn indoor_and_imaginary_channels_are_refused() {
    let town = Town::street();
    plan(&town, &["--region", "de", "--channels", "38"]).refused(&["does not allow channel 38 outdoors", "102, 110"]);
    plan(&town, &["--channels", "104"]).refused(&["there is no channel 104"]);
    plan(&town, &["--region", "germany"]).refused(&["two-letter"]);
}

#[test]
fn weather_radars_channels_are_used_last_and_flagged() {
    let town = Town::street();
    plan(&town, &[]).ok();
    assert_eq!(
        (town.column("links", "weather_radar"), &town.summary()["weather_radar_links"]),
        (json!(["no", "no"]), &json!(0))
    );
    // Two links of 150 m in a row cannot carry 25 Mbps on one channel.
    let town = Town::empty().lay_out(&[(0.0, 0.0)], &[(150.0, 0.0), (300.0, 0.0)], &[(320.0, 0.0)]);
    plan(&town, &["--channels", "110,118", "--demand-mbps", "1"]).ok();
    assert_eq!(town.column("links", "channel"), json!([110, 110]));
    plan(&town, &["--channels", "110,118", "--demand-mbps", "45"]).ok().says(&["weather radar: 1 link"]);
    assert_eq!(cells(&town, "mesh", &["weather_radar"]).iter().filter(|flag| *flag == "yes").count(), 2);
}

#[test]
fn the_saved_profile_alone_gives_the_same_plan() {
    let town = Town::scattered(2, [1, 30, 20], 500.0);
    plan(&town, &["--region", "ca", "--headroom", "30", "--max-hops", "2"]).ok();
    let layers = || ["routers", "links"].map(|layer| town.read(&format!("out/{layer}.geojson")));
    let first = layers();
    town.write("mine.toml", town.read("out/profile.toml"));
    plan(&town, &["--profile", "mine.toml"]).ok();
    assert!(first == layers());
    // A setting given once must not stick to the planner's own profile.
    plan(&town, &["--profile", "mine.toml", "--max-hops", "3"]).ok();
    assert_eq!(town.read("out/profile-as-given.toml"), town.read("mine.toml"));
    assert!(town.read("out/profile.toml").contains("max_hops = 3"));
    town.check().ok();
}

#[test]
fn short_of_air_the_layers_are_the_same_on_any_number_of_threads_and_stay_when_planned_again() {
    let town = Town::scattered(4, [6, 400, 700], 1000.0);
    let layers = ["1", "3"].map(|threads| {
        plan(&town, &["--demand-mbps", "1", "--threads", threads]).ok();
        ["routers", "links", "demand"].map(|layer| town.read(&format!("out/{layer}.geojson")))
    });
    assert!(layers[0] == layers[1]);
    assert!(numbers(town.column("routers", "access_utilisation")).into_iter().fold(0.0, f64::max) > 0.95);
    town.check().ok();
    town.meshplan(&["plan", "--from", "out", "--out", "again"]).ok();
    assert_eq!(town.read("again/changes.csv").lines().count(), 1);
    assert_eq!(town.read("again/radios.csv"), town.read("out/radios.csv"));
}

#[test]
fn a_backup_on_a_weaker_channel_has_its_own_power() {
    let town = Town::empty().lay_out(&[(0.0, 0.0), (0.0, 40.0)], &[(70.0, 0.0)], &[(160.0, 0.0)]);
    plan(&town, &["--region", "de", "--channels", "102,151"]).ok();
    town.edit("out/routers.geojson", |routers| {
        routers.iter_mut().filter(|it| it["properties"]["router_id"] == "R1").for_each(|router| {
            router["properties"]["backup_channel"] = json!(151);
        })
    });
    std::fs::rename(town.path("out"), town.path("edited")).unwrap();
    town.meshplan(&["plan", "--from", "edited", "--out", "out"]).ok();
    let columns = ["router_id", "power_dbm", "backup_channel", "backup_primary_channel", "backup_power_dbm"];
    assert!(cells(&town, "mesh", &columns).contains(&"R1 16 151 149 5.9".into()), "{:?}", radios(&town));
}

#[test]
fn no_radio_setting_is_dropped_in_silence() {
    let town = Town::street();
    let again =
        |options: &[&str]| town.meshplan(&[&["plan", "--from", "out", "--out", "again"], options].concat()).ok();
    plan(&town, &["--region", "us", "--channels", "38,46", "--headroom", "0.3"]).ok().says(&["A fifth is 20"]);
    again(&LAYERS).says(&["--region is not in force", "--channels is not in force", "--headroom is not in force"]);
    again(&["--region", "de"]).says(&["--channels is not taken over"]);
    assert!(!town.check().ok().stderr.contains("profile.toml"));
    town.write("out/profile.toml", town.read("out/profile.toml").replace("max_hops = 4", "max_hops = 1"));
    town.check().ok().says(&["profile.toml differs"]);
    again(&[]).says(&["profile.toml differs"]);

    town.write(
        "mine.toml",
        include_str!("../../data/profiles/wifi6-outdoor.toml")
            .replace("# channels = [102, 110, 134]", "channels = [134]"),
    );
    plan(&town, &["--profile", "mine.toml", "--region", "fi"]).ok();
    assert_eq!(town.column("links", "channel"), json!([134, 134]));
}

#[test]
fn a_work_order_has_the_magnetic_bearing_of_the_day_asked_for() {
    let mut town = Town::empty();
    // One of the World Magnetic Model's test points, where a compass points 68.78 degrees east at the start of 2025.
    town.origin = geo::Point::new(-120.0, -80.0);
    let town = town.lay_out(&[(0.0, -150.0)], &[(0.0, 0.0)], &[(0.0, 50.0)]);
    town.plan(&["--compass-date", "2025-01-01"]).ok();
    let orders: Vec<std::collections::BTreeMap<String, String>> =
        csv::Reader::from_path(town.path("out/work-orders.csv")).unwrap().deserialize().map(Result::unwrap).collect();
    let aim = ["parent_bearing_deg", "parent_magnetic_bearing_deg", "declination_deg"].map(|name| &orders[1][name]);
    assert_eq!(aim, ["180", "111.2", "68.8"]);
    town.check().ok();
    town.plan(&["--compass-date", "2099-01-01"]).ok().says(&["no magnetic bearings"]);
    town.plan(&["--compass-date", "1/2/2025"]).refused(&["--compass-date"]);
}
