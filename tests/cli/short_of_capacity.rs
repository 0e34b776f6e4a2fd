//! Towns that cannot serve everyone: whom to serve, where fibre goes, the bounds, and why not more.

use serde_json::{Value, json};

use crate::common::{Town, block};

/// Two gateways for 900 homes of 1 Mbps, several times what their air carries.
fn crowded() -> Town {
    Town::scattered(4, [2, 500, 900], 1100.0)
}

fn plan(town: &Town, options: &[&str]) -> Value {
    town.plan(&[&["--profile", "wifi6", "--demand-mbps", "1"], options].concat()).ok();
    town.summary()
}

fn figure(summary: &Value, name: &str) -> f64 {
    summary[name].as_f64().unwrap()
}

#[test]
fn the_air_goes_to_the_demand_that_earns_it_on_any_number_of_threads() {
    let town = crowded();
    let ilsearch = plan(&town, &["--algorithm", "ilsearch"]);
    let layers = ["1", "3"].map(|threads| {
        plan(&town, &["--threads", threads]);
        ["routers", "links", "demand"].map(|layer| town.read(&format!("out/{layer}.geojson")))
    });
    assert!(layers[0] == layers[1]);
    let full = town.summary();
    let (served, routers) = (figure(&full, "served_mbps"), figure(&full, "routers"));
    assert!(served > 1.1 * figure(&ilsearch, "served_mbps") && served > 12.0 * routers, "{full}");
    assert!((served..900.0).contains(&figure(&full, "served_upper_bound_mbps")), "{full}");
    let [reasons, rules] = ["reason", "limited_by"].map(|name| town.column("demand", name).as_array().unwrap().clone());
    assert!(reasons.iter().zip(&rules).all(|(reason, rule)| (reason == "no_capacity") == rule.is_string()));
    town.check().ok();

    let fewer = plan(&town, &["--max-routers", &(routers / 2.0).floor().to_string()]);
    assert!(figure(&fewer, "served_mbps") < served && fewer["unserved"]["over_budget"].is_u64(), "{fewer}");
    let between = figure(&fewer, "served_mbps")..figure(&full, "served_upper_bound_mbps");
    assert!(between.contains(&figure(&fewer, "served_upper_bound_mbps")), "{fewer}");
    town.check().ok();
}

#[test]
fn offered_any_pole_a_target_is_met_with_a_few_gateways_also_when_planning_again() {
    let town = crowded();
    let fibre = [
        "--fibre",
        "sites.geojson",
        "--fibre-cost",
        "10",
        "--router-cost",
        "1",
        "--max-new-gateways",
        "10000",
        "--coverage",
        "80",
    ];
    let meets_target = |summary: &Value| {
        assert!(figure(summary, "served_mbps") >= 720.0, "{summary}");
        // Five channels carry 275 Mbps at best, and each gateway serves 50 itself.
        assert!((5..18).contains(&summary["new_gateways"].as_array().unwrap().len()), "{summary}");
        assert!((20.0..=figure(summary, "cost")).contains(&figure(summary, "target_cost_lower_bound")), "{summary}");
    };
    meets_target(&plan(&town, &fibre));
    town.check().ok();
    plan(&town, &[]);
    town.meshplan(&[&["plan", "--from", "out", "--out", "again"], &fibre[..]].concat()).ok();
    meets_target(&town.json("again/summary.json"));
}

#[test]
fn a_target_that_is_out_of_reach_is_proved_so() {
    let town = Town::street();
    let run = town.plan(&["--demand-mbps", "40", "--coverage", "100"]).ok();
    run.says(&["The coverage target cannot be met."]);
    assert!(town.summary()["target_cost_lower_bound"].is_null());
    town.check().ok();
}

#[test]
fn a_mast_is_advised_only_if_it_clears_the_roofs_and_then_serves_what_was_promised() {
    let town = Town::empty().lay_out(&[(0.0, 0.0)], &[(150.0, 0.0)], &[(200.0, 0.0), (210.0, 0.0)]);
    let behind = |height_m: f64, options: &[&str]| {
        town.layer("buildings.geojson", vec![block(&town, [20.0, -30.0, 40.0, 30.0], json!({"height": height_m}))]);
        town.plan(&[&["--profile", "wifi6", "--buildings", "buildings.geojson"], options].concat()).ok()
    };
    assert!(!behind(60.0, &[]).says(&["1 gateway feeds no router, as every link"]).stdout.contains("mast"));
    behind(12.0, &[]).says(&["a mast of 10 m at 1 gateway (\"g1\") serves 2 more points"]);
    assert_eq!(town.column("routers", "idle_reason"), json!(["links_blocked"]));
    town.check().ok();
    let height_m = town.column("routers", "height_m")[0].as_f64().unwrap() + 10.0;
    town.layer("gateways.geojson", vec![town.point(0.0, 0.0, json!({"mast": height_m}))]);
    behind(12.0, &["--gateways-height-field", "mast"]);
    assert_eq!(town.summary()["served_points"], 2);
}

#[test]
fn an_unused_gateway_far_away_does_not_widen_the_maps() {
    let scale_and_extent = |gateways: &[(f64, f64)]| {
        let town = Town::empty().lay_out(gateways, &[(150.0, 0.0)], &[(200.0, 0.0)]);
        town.plan(&[]).ok();
        let mut project = zip::ZipArchive::new(std::fs::File::open(town.path("out/plan.qgz")).unwrap()).unwrap();
        let project = std::io::read_to_string(project.by_index(0).unwrap()).unwrap();
        let edge = |name: &str| {
            let start = project.find(&format!("<{name}>")).unwrap() + name.len() + 2;
            project[start..].split('<').next().unwrap().parse::<f64>().unwrap()
        };
        let report = town.read("out/report.html");
        let scale_bar =
            report.split(" m</text>").next().and_then(|before| before.rsplit('>').next()).unwrap().to_owned();
        assert!(scale_bar.len() < 8, "{scale_bar}");
        (scale_bar, ((edge("xmax") - edge("xmin")) / 10.0).round())
    };
    assert_eq!(scale_and_extent(&[(0.0, 0.0), (20_000.0, 0.0)]), scale_and_extent(&[(0.0, 0.0)]));
}

#[test]
fn a_target_that_is_missed_holds_no_point_back() {
    let town = crowded();
    let reached = figure(&plan(&town, &["--coverage", "100", "--profile", "wifi6-outdoor"]), "served_points") / 9.0;
    let nearly = plan(&town, &["--coverage", &(1.07 * reached).to_string(), "--profile", "wifi6-outdoor"]);
    assert!(figure(&nearly, "served_mbps") < figure(&nearly, "target_mbps"), "{nearly}");
    assert!(nearly["unserved"]["over_budget"].is_null(), "{nearly}");
    town.check().ok();
}

#[test]
fn planning_a_changed_job_again_scatters_no_routers() {
    let town = crowded();
    let first = plan(&town, &[]);
    let again = |options: &[&str]| {
        town.meshplan(&[&["plan", "--from", "out", "--out", "again"], options].concat()).ok();
        town.meshplan(&["check", "again"]).ok();
        town.json("again/summary.json")
    };
    let barely_changed = again(&["--gateway-uplink-mbps", "999"]);
    assert!(figure(&barely_changed, "served_mbps") >= figure(&first, "served_mbps"), "{barely_changed}");
    assert!(figure(&barely_changed, "changed_routers") <= 2.0, "{barely_changed}");
    let moved_over = again(&["--profile", "wifi6-outdoor"]);
    let afresh = plan(&town, &["--profile", "wifi6-outdoor"]);
    let [served, routers] = ["served_mbps", "routers"].map(|name| figure(&moved_over, name) / figure(&afresh, name));
    // Routers that stand are kept, so this is dearer than starting afresh.
    assert!(served > 0.85 && routers < 1.5, "{moved_over} {afresh}");
}
