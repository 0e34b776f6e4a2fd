//! What a council asks: the money, the households and the districts.

use serde_json::json;

use crate::common::{Town, block};

#[test]
fn costs_have_their_currency_and_take_in_gateways_and_running() {
    let town = Town::street();
    town.edit("gateways.geojson", |gateways| gateways.push(town.point(-900.0, 0.0, json!({"id": "idle"}))));
    town.edit("demand.geojson", |points| points.iter_mut().for_each(|point| point["properties"]["homes"] = json!(8)));
    let prices = ["--router-cost=1000", "--gateway-cost=500", "--router-yearly-cost=40", "--gateway-yearly-cost=300.5"];
    let plan = |options: &[&str]| town.plan(&[&prices[..], &["--households-field=homes"], options].concat());
    plan(&["--currency", "=<b>"]).ok().says(&["Cost: 2,500 =<b>;", "380.50 =<b> a year"]);
    let figures =
        ["cost", "yearly_cost", "served_households", "cost_per_household"].map(|name| town.summary()[name].clone());
    assert_eq!(figures, [2500.0, 380.5, 16.0, 156.25]);
    assert!(town.read("out/materials.csv").contains("Equipment at a gateway that exists,1,500,500,'=<b>"));
    assert!(
        town.read("out/report.html").contains("2,500 =&lt;b&gt;") && !town.read("out/report.html").contains("=<b>")
    );
    town.check().ok();
    plan(&["--currency", "$", "--budget", "2400"]).ok().says(&["Cost: $1,500;"]);
    town.check().ok();
    plan(&["--built-site", "g1", "--built-site", "s1"]).ok();
    assert!(town.read("out/report.html").contains("It leaves out what is up already: 1 router and 1 gateway."));
    plan(&["--budget", "900", "--algorithm", "ilsearch"]).ok().says(&["Over budget: 2 points"]);
    plan(&["--budget", "1500", "--algorithm", "ilsearch"]).ok().says(&["Cost: 1,500;", "1 of 2 points"]);
}

#[test]
fn a_gateway_is_equipped_only_where_that_pays() {
    // The second gateway spares one router.
    let town = Town::empty().lay_out(&[(0.0, 0.0), (300.0, 0.0)], &[(200.0, 0.0)], &[(-20.0, 0.0), (270.0, 0.0)]);
    for (gateway_cost, cost) in [("500", 1000.0), ("5000", 6000.0)] {
        town.plan(&["--profile=wifi6", "--router-cost=1000", "--gateway-cost", gateway_cost])
            .ok()
            .says(&["2 of 2 points"]);
        assert_eq!(town.summary()["cost"], cost);
        town.check().ok();
    }
    town.plan(&["--profile=wifi6", "--router-cost=1000", "--gateway-cost=5000", "--budget=6000"]).ok();
    for options in [&[][..], &["--budget=7000"]] {
        town.plan_again(options).ok().says(&["2 of 2 points", "0 routers, listed"]);
        town.check().ok();
    }
}

fn district_rows(town: &Town) -> Vec<std::collections::BTreeMap<String, String>> {
    csv::Reader::from_path(town.path("out/districts.csv")).unwrap().deserialize().map(Result::unwrap).collect()
}

#[test]
fn districts_add_up_to_the_summary_though_they_overlap_and_leave_gaps() {
    let town = Town::scattered(3, [2, 150, 80], 900.0);
    let wards = [
        ("=West", [0.0, 0.0, 400.0, 900.0]),
        ("East", [300.0, 0.0, 900.0, 600.0]),
        ("Sea", [2000.0, 0.0, 2100.0, 90.0]),
    ];
    let ward = |(code, (name, edges))| block(&town, edges, json!({"id": code, "Ward Name": name}));
    town.layer("wards.geojson", (1..).zip(wards).map(ward).collect());
    let options = ["--districts=wards.geojson", "--router-cost=33.333", "--gateway-cost=7", "--max-routers=9"];
    town.plan(&options).ok().says(&["overlap", "in no district"]);
    let rows = district_rows(&town);
    assert_eq!(
        Vec::from_iter(rows.iter().map(|row| &row["district_id"])),
        ["'=West", "East", "Sea", "(outside the districts)"]
    );
    for name in ["demand_points", "served_points", "demand_mbps", "served_mbps", "routers", "cost", "served_households"]
    {
        let sum: f64 = rows.iter().map(|row| row[name].parse::<f64>().unwrap()).sum();
        assert!(sum > 0.0 && (sum - town.summary()[name].as_f64().unwrap()).abs() < 1e-6, "{name}");
    }
    town.check().ok();
    town.write("out/districts.csv", town.read("out/districts.csv").replace("Sea,0", "Sea,9"));
    assert_eq!(town.check().says(&["districts.csv, row 4"]).code, 1);
    town.plan(&["--districts", "wards.geojson|where=id = 3"]).refused(&["no demand lies in any"]);
}

#[test]
fn a_point_on_a_boundary_is_in_one_district() {
    let town = Town::street();
    let [lon, _] = town.lon_lat(160.0, 20.0);
    let ward =
        |west: f64, east: f64| format!("\"POLYGON (({west} 42, {east} 42, {east} 43, {west} 43, {west} 42))\"\n");
    town.write("wards.csv", format!("wkt\n{}{}", ward(-72.0, lon), ward(lon, -71.0)));
    town.write("twins.csv", format!("name,wkt\nKallio,{}Kallio,{}", ward(-72.0, lon), ward(lon, -71.0)));
    town.plan(&["--districts", "twins.csv", "--districts-id-field", "name"]).ok().says(&["are numbered"]);
    assert_eq!(town.column("districts", "district_id"), json!(["Kallio", "Kallio (2)"]));
    town.plan(&["--districts", "wards.csv"]).ok().without_warning();
    assert_eq!(district_rows(&town).len(), 2);
}

#[test]
fn a_least_share_comes_before_more_elsewhere() {
    // The west has ten points at each of three poles. The east has two, beyond a relay.
    let west = (0..30).map(|index| (-180.0 * f64::from(1 + index / 10), f64::from(index % 10)));
    let demand = Vec::from_iter(west.chain([(360.0, 9.0), (540.0, 9.0)]));
    let town =
        Town::empty().lay_out(&[(0.0, 0.0)], &[-540.0, -360.0, -180.0, 180.0, 360.0, 540.0].map(|x| (x, 0.0)), &demand);
    let wards = [("West", -900.0), ("East", 0.0)];
    town.layer(
        "wards.geojson",
        wards.map(|(name, x)| block(&town, [x, -99.0, x + 900.0, 99.0], json!({"name": name}))).into(),
    );
    let served = |options: &[&str], words: &str| {
        town.plan(&[&["--districts=wards.geojson", "--demand-mbps=0.01"], options].concat()).ok().says(&[words]);
        town.check().ok();
        Vec::from_iter(district_rows(&town).iter().map(|row| row["served_points"].clone()))
    };
    assert_eq!(served(&["--max-routers=3"], "3 routers"), ["30", "0"]);
    for limit in ["--max-routers=3", "--budget=3", "--coverage=30"] {
        assert_eq!(
            served(&[limit, "--district-coverage=30"], "Every district has at least 30%"),
            ["10", "1"],
            "{limit}"
        );
    }
    assert_eq!(served(&["--max-routers=1", "--district-coverage=30"], "Short of that: \"East\""), ["10", "0"]);
    // The same where the gateway's connection is what is short.
    assert_eq!(served(&["--gateway-uplink-mbps=0.16", "--district-coverage=50"], "Every district"), ["15", "1"]);
}

#[test]
fn buildings_for_part_of_the_job_flatter_the_cost_until_those_links_are_seen() {
    let town = Town::empty().lay_out(&[(0.0, 0.0)], &[(200.0, 0.0), (400.0, 0.0)], &[(450.0, 0.0)]);
    town.layer("buildings.geojson", vec![block(&town, [-10.0, 10.0, 210.0, 30.0], json!({"height": 9}))]);
    let options = ["--profile=wifi6", "--buildings=buildings.geojson", "--router-cost=900", "--currency=£"];
    let words = "The cost is flattered: 50% of the links (1 of 2)";
    town.plan(&options).ok().says(&[words]);
    let report = town.read("out/report.html");
    let first_page = report.split("<h2").next().unwrap();
    for words in [words, "1 of 1 households", "£1,800 for each household", "clear by the data: 1; needing a survey: 1"]
    {
        assert!(first_page.contains(words), "{words}");
    }
    town.plan_again(&["--confirm-link", "s1:s2"]).ok();
    assert!(!town.read("out/report.html").contains("flattered"));
}

#[test]
fn a_sweep_and_finished_plans_are_compared_without_a_project_file() {
    let town = Town::street();
    town.plan(&["--router-cost=10", "--currency=kr"]).ok();
    let sweep = ["compare", "--from=out", "--sweep=max-routers", "--value=0", "--value=1", "--with=out", "--out=all"];
    town.meshplan(&sweep).ok().says(&["20 kr"]);
    let scenarios = town.json("all/summary.json")["scenarios"].clone();
    assert_eq!([0, 1, 2].map(|row| scenarios[row]["routers"].clone()), [2, 0, 1]);
    assert!(town.read("all/compare.html").contains("<td>max-routers 1</td>"));
    town.meshplan(&["compare", "--with=out", "--with=all/max-routers-1", "--out=two"]).ok().says(&["max-routers-1"]);
    town.meshplan(&["compare", "--with=out", "--out=out"]).refused(&["input of the run"]);
}

#[test]
fn another_plans_signal_map_fails_the_check() {
    let town = Town::street();
    town.plan(&["--profile=wifi6", "--max-routers=1", "--out=other"]).ok();
    town.plan(&["--profile=wifi6"]).ok();
    town.write("out/signal.tif", town.bytes("other/signal.tif"));
    assert_eq!(town.check().says(&["signal.tif"]).code, 1);
}
