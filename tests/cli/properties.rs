//! Whatever the town and the settings, the plan is valid, and reads back as it was written.

use geo::Point;
use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use proptest::test_runner::RngSeed;
use serde_json::json;

use crate::common::{Town, block};

type Places = Vec<(f64, f64)>;

/// Scattered, on one line, or all at one spot.
fn places(counts: std::ops::Range<usize>) -> impl Strategy<Value = Places> {
    let spreads = select(vec![(600.0, 600.0), (600.0, 600.0), (300.0, 300.0), (900.0, 0.0), (0.0, 0.0)]);
    (spreads, prop::collection::vec((0.0..1.0, 0.0..1.0), counts)).prop_map(|((east_m, north_m), shares)| {
        shares.into_iter().map(|(x, y): (f64, f64)| (x * east_m, y * north_m)).collect()
    })
}

fn options() -> impl Strategy<Value = Vec<&'static str>> {
    let extras = vec![
        "--budget=4",
        "--max-routers=3",
        "--coverage=60",
        "--max-hops=2",
        "--gateway-uplink-mbps=9",
        "--gateway-radios=1",
        "--router-cost=0.7",
        "--buildings=buildings.geojson",
        "--fibre=demand.geojson",
        "--gateway-cost=1.5",
        "--protect-mbps=0",
    ];
    let always = (
        select(vec![
            "--profile=paper",
            "--profile=paper-table1",
            "--profile=wifi6",
            "--profile=wifi5-outdoor",
            "--profile=wifi6-outdoor",
        ]),
        select(vec![
            "--demand-mbps=0",
            "--demand-mbps=0.3",
            "--demand-mbps=2.5",
            "--demand-mbps=11",
            "--demand-mbps=1000",
        ]),
        select(vec!["--algorithm=ilsearch", "--algorithm=improve"]),
    );
    let districts = select(vec![vec![], vec!["--districts=districts.geojson", "--district-coverage=40"]]);
    let equipment = subsequence(vec!["--feeders=60ghz", "--devices=devices.toml"], 0..=2);
    (always, subsequence(extras, 0..5), districts, equipment).prop_map(
        |((profile, demand, algorithm), extras, districts, mut equipment)| {
            // The paper's radios take no catalogue, and a catalogue has its own prices and radios.
            equipment.retain(|_| profile.ends_with("outdoor"));
            let is_in_catalogue = |option: &&str| {
                ["--router-cost", "--gateway-radios", "--budget"].iter().any(|flag| option.starts_with(flag))
            };
            let has_catalogue = equipment.contains(&"--devices=devices.toml");
            let extras = extras.into_iter().filter(|option| !has_catalogue || !is_in_catalogue(option)).collect();
            [vec![profile, demand, algorithm], extras, districts, equipment].concat()
        },
    )
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 40, rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 40, ..ProptestConfig::default() })]

    #[test]
    fn every_plan_passes_the_checker(gateways in places(1..4), sites in places(1..25), demand in places(1..20), options in options()) {
        let town = Town::empty().in_a_hurry().lay_out(&gateways, &sites, &demand);
        town.layer("buildings.geojson", vec![block(&town, [100.0, -20.0, 160.0, 200.0], json!({"height": 15}))]);
        let halves = [("west", -50.0, 150.0), ("east", 150.0, 950.0)];
        town.layer("districts.geojson", halves.map(|(id, west, east)| block(&town, [west, -50.0, east, 650.0], json!({"id": id}))).into());
        town.meshplan(&["init"]).ok();
        town.plan(&options).ok();
        // The check compares every figure in the folder with its own, so passing is also reading back equal.
        town.check().ok();
        let (routers, summary) = (town.column("routers", "site_id"), town.summary());
        prop_assert!(summary["lower_bound"].as_u64() <= summary["routers"].as_u64());
        town.meshplan(&["plan", "--from", "out", "--out", "again"]).ok();
        town.meshplan(&["check", "again"]).ok();
        let again = town.json("again/summary.json");
        prop_assert!(again["served_mbps"].as_f64() >= summary["served_mbps"].as_f64(), "{routers}");
        prop_assert_eq!((&again["changed_routers"], &again["cost"]), (&json!(0), &summary["cost"]));
    }

    #[test]
    fn neither_row_order_nor_crs_harms_validity(
        sites in places(1..25).prop_flat_map(|sites| (Just(sites.clone()), Just(sites).prop_shuffle())),
        demand in places(1..12),
        crs in select(vec!["EPSG:3857", "EPSG:32635", "EPSG:3067", "EPSG:3879"]),
    ) {
        let served = [&sites.0, &sites.1].map(|order| {
            let mut town = Town::empty();
            town.origin = Point::new(24.94, 60.17);
            let town = town.lay_out(&[(0.0, 0.0)], order, &demand);
            town.ogr2ogr(&format!("-t_srs {crs} a.shp sites.geojson"));
            let file = if std::ptr::eq(order, &sites.0) { "sites.geojson" } else { "a.shp" };
            town.plan(&["--sites", file, "--demand-mbps=0.1", "--algorithm=ilsearch"]).ok();
            town.write("out/settings.toml", town.read("out/settings.toml").replace("a.shp", "sites.geojson"));
            town.check().ok();
            town.summary()["served_points"].clone()
        });
        prop_assert_eq!(&served[0], &served[1]);
    }
}

#[test]
fn degenerate_towns_give_the_obvious_plans() {
    let figures = |town: Town, options: &[&str]| {
        town.plan(options).ok();
        town.check().ok();
        (town.summary()["routers"].clone(), town.column("demand", "reason"))
    };
    let one_spot = Town::empty().lay_out(&[(9.0, 0.0)], &[(0.0, 0.0); 30], &[(0.0, 0.0); 2]);
    assert_eq!(figures(one_spot, &[]), (json!(1), json!([null, null])));
    let cut_off = Town::empty().lay_out(&[(0.0, 0.0)], &[(900.0, 0.0)], &[(900.0, 0.0)]);
    assert_eq!(figures(cut_off, &[]), (json!(0), json!(["no_path_to_gateway"])));
    assert_eq!(figures(Town::street(), &["--demand-mbps", "0"]), (json!(0), json!(["no_demand", "no_demand"])));
    let town = Town::street();
    town.layer("demand.geojson", [1, 500].map(|mbps| town.point(160.0, 0.0, json!({"mbps": mbps}))).into());
    assert_eq!(figures(town, &["--demand-field", "mbps"]), (json!(1), json!([null, "no_capacity"])));
}
