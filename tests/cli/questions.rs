//! What a city asks: costs, limits, fixed sites, planning again, gateways, failures and scenarios.

use serde_json::json;

use crate::common::{Town, block};

/// One client that any of three poles can serve, all within a link of the gateway.
fn three_poles(properties: [serde_json::Value; 3]) -> Town {
    let town = Town::empty().lay_out(&[(0.0, 0.0)], &[], &[(150.0, 0.0)]);
    town.layer(
        "sites.geojson",
        (0..).zip(properties).map(|(step, p)| town.point(130.0, f64::from(step) * 20.0, p)).collect(),
    );
    town
}

#[test]
fn the_cheapest_site_wins_by_field_or_by_category() {
    let town = three_poles([
        json!({"id": "a", "rent": "$900", "kind": "city"}),
        json!({"id": "b", "rent": "250", "kind": "Leased"}),
        json!({"id": "c", "kind": "roof"}),
    ]);
    town.plan(&["--sites-cost-field", "rent"]).refused(&["row 3", "no cost", "--sites-cost"]);
    town.plan(&["--sites-cost-field", "rent", "--sites-cost", "400", "--router-cost", "1000"])
        .ok()
        .says(&["Cost: 1,250", "less than 1,250"]);
    assert_eq!(town.column("routers", "site_id"), json!(["g1", "b"]));
    let by_category = ["--sites-category-field", "kind", "--category-cost", "city=10", "--category-cost", "leased=50"];
    town.plan(&by_category).refused(&["\"roof\" has no cost"]);
    town.plan(&[&by_category[..], &["--category-cost", "roof=300"]].concat()).ok();
    assert_eq!(
        (town.column("routers", "site_id"), town.column("routers", "cost")),
        (json!(["g1", "a"]), json!([0.0, 10.0]))
    );
    town.check().ok();
}

#[test]
fn status_comes_from_a_field_or_a_layer() {
    let town = three_poles([
        json!({"id": "a", "s": "Excluded"}),
        json!({"id": "b", "s": "existing"}),
        json!({"id": "c", "s": "required"}),
    ]);
    town.plan(&["--sites-status-field", "s"]).ok();
    assert_eq!((town.column("routers", "site_id"), &town.summary()["cost"]), (json!(["g1", "b", "c"]), &json!(1.0)));
    town.plan(&["--sites-status-field", "s", "--max-routers", "1"]).refused(&["existing and required"]);
    town.plan(&["--sites-status-field", "id"]).refused(&["\"a\" is not a status"]);

    town.layer(
        "keep_off.geojson",
        vec![block(&town, [100.0, -5.0, 200.0, 5.0], json!({})), town.point(131.0, 41.0, json!({}))],
    );
    town.layer("up.geojson", vec![town.point(-100.0, 0.0, json!({"id": "old"}))]);
    town.plan(&["--excluded", "keep_off.geojson", "--existing", "up.geojson"]).ok();
    assert_eq!((town.column("routers", "site_id"), &town.summary()["cost"]), (json!(["g1", "old", "b"]), &json!(1.0)));
    town.check().ok();
    town.layer("up.geojson", vec![town.point(-900.0, 0.0, json!({"id": "far"}))]);
    town.plan(&["--required", "up.geojson"]).refused(&["\"far\"", "connect"]);
}

#[test]
fn limits_leave_the_least_worthy_unserved_and_say_why() {
    let town = Town::empty().lay_out(&[(0.0, 0.0)], &[(150.0, 0.0), (-150.0, 0.0)], &[]);
    town.layer(
        "demand.geojson",
        vec![town.point(160.0, 0.0, json!({"mbps": 3, "p": 1})), town.point(-160.0, 0.0, json!({"mbps": 1, "p": 5}))],
    );
    for (options, reasons) in [
        (&["--budget", "1.5"][..], json!([null, "over_budget"])),
        (&["--max-routers", "1", "--priority-field", "p"], json!(["over_budget", null])),
        (&["--coverage", "75"], json!([null, "beyond_target"])),
        (&["--coverage", "76"], json!([null, null])),
    ] {
        town.plan(&[&["--demand-field", "mbps"], options].concat()).ok();
        assert_eq!(town.column("demand", "reason"), reasons, "{options:?}");
        town.check().ok();
    }
    assert!(town.read("out/curve.csv").contains("This plan,1,1,1,3,75\r\nThis plan,2,2,2,4,100\r\n"));
}

#[test]
fn planning_again_keeps_ids_and_changes_the_least() {
    let sites = [(150.0, 0.0), (300.0, 0.0), (450.0, 0.0), (150.0, 110.0)];
    let town = Town::empty().lay_out(&[(0.0, 0.0)], &sites, &[(300.0, -50.0), (500.0, 0.0)]);
    town.plan(&["--reject-site", "s4", "--out", "unused"]).ok();
    town.plan(&["--sites-where", "id <> 's4'", "--out", "first"]).ok();
    town.plan(&["--from", "first", "--reject-site", "R1"]).ok().says(&["3 routers, listed in changes.csv"]);
    assert_eq!(town.column("routers", "router_id"), json!(["G1", "R4", "R2", "R3"]));
    assert!(
        town.read("out/changes.csv")
            .ends_with("R1,s1,removed,\r\nR4,s4,added,parent G1\r\nR2,s2,new_parent,from R1 to R4\r\n")
    );
    std::fs::remove_dir_all(town.path("first")).unwrap();
    town.check().ok();
    // The first rejection still holds, so nothing is left to relay through.
    town.meshplan(&["plan", "--from", "out", "--reject-link", "R4:R2", "--out", "third"]).ok().says(&["0 of 2 points"]);
    town.meshplan(&["plan", "--from", "out", "--out", "out"]).refused(&["an input"]);
    town.meshplan(&["plan", "--from", "out", "--reject-site", "R9", "--out", "third"]).refused(&["R9"]);
}

#[test]
fn the_fibre_point_that_serves_most_is_chosen_or_a_place_is_advised() {
    let sites = [(150.0, 0.0), (2000.0, 0.0), (4000.0, 0.0)];
    let town =
        Town::empty().lay_out(&[(0.0, 0.0)], &sites, &[(150.0, 0.0), (2000.0, 0.0), (4000.0, 0.0), (4010.0, 0.0)]);
    town.plan(&["--demand-mbps", "4.2", "--profile", "wifi6"])
        .ok()
        .says(&["a new gateway at site \"s3\" serves 2 more points (8.4 Mbps)"]);
    // The paper's gateways serve no clients, and no other site is near.
    assert!(!town.plan(&["--demand-mbps", "4.2"]).ok().stdout.contains("a new gateway"));
    assert_eq!(
        (town.column("advice", "site_id")[0].clone(), town.column("advice", "unserved_mbps")[0].clone()),
        (json!("s3"), json!(8.4))
    );
    town.plan(&["--demand-mbps", "8.5"]).ok().says(&["Full gateways: G1."]);
    let fibre = [("near", 100.0, 5), ("mid", 2050.0, 10), ("far", 4050.0, 30), ("far, dear", 4060.0, 90)];
    town.layer("fibre.geojson", fibre.map(|(id, x, cost)| town.point(x, 0.0, json!({"id": id, "cost": cost}))).into());
    for (options, chosen, cost) in [
        (&["--max-new-gateways", "1"][..], json!(["far"]), 32.0),
        (&["--max-new-gateways", "4"], json!(["mid", "far"]), 43.0),
        (&["--max-new-gateways", "4", "--budget", "20"], json!(["mid"]), 12.0),
    ] {
        town.plan(
            &[&["--fibre", "fibre.geojson", "--fibre-cost-field", "cost", "--router-cost", "1"], options].concat(),
        )
        .ok();
        assert_eq!((&town.summary()["new_gateways"], &town.summary()["cost"]), (&chosen, &json!(cost)));
        town.check().ok();
    }
}

#[test]
fn failures_and_backups_match_a_case_worked_on_paper() {
    // s1 and s2 both reach the gateway and each other; s3 reaches only s1.
    let sites = [(120.0, 0.0), (0.0, 150.0), (290.0, 0.0)];
    let town = Town::empty().lay_out(&[(0.0, 0.0)], &sites, &[(120.0, -50.0), (0.0, 200.0), (350.0, 0.0)]);
    town.plan(&["--demand-mbps", "1"]).ok();
    assert_eq!(town.column("routers", "site_id"), json!(["g1", "s1", "s2", "s3"]));
    assert_eq!(town.column("routers", "backup_parent_id"), json!([null, "R2", "R1", null]));
    assert_eq!(town.column("routers", "lost_mbps"), json!([3.0, 2.0, 1.0, 1.0]));
    assert_eq!(town.column("routers", "single_point"), json!(["yes", "yes", "no", "no"]));
    assert_eq!(town.column("links", "lost_after_backup_mbps"), json!([0.0, 0.0, 1.0]));
    town.edit("out/routers.geojson", |routers| routers[3]["properties"]["backup_parent_id"] = json!("R2"));
    assert_eq!(town.check().says(&["[backup] R3"]).code, 1);
    town.edit("out/routers.geojson", |routers| routers[1]["properties"]["phase"] = json!(9));
    town.check().says(&["[phase] R3"]);
}

#[test]
fn a_failing_scenario_does_not_stop_the_others() {
    let town = Town::street();
    let layers =
        "sites = 'sites.geojson'\ngateways = 'gateways.geojson'\ndemand = 'demand.geojson'\nprofile = 'paper'\n";
    let scenarios = "[scenario.'../broken']\nsites = 'gone.shp'\n[scenario.'<b>']\nseed = 2\n[sweep]\nsetting = 'max-routers'\nvalues = [1, 2]";
    town.write("a.toml", format!("{layers}{scenarios}"));
    town.meshplan(&["compare", "a.toml", "--out", "all"]).refused(&["gone.shp"]);
    assert!(town.read("all/compare.csv").contains("max-routers 1,max-routers-1,1,1,1,1,2,0.512,50,,,,\r\n"));
    assert!(town.read("all/compare.svg").contains("&lt;b&gt;"));
    town.meshplan(&["check", "all/max-routers-2"]).ok();
    town.meshplan(&["check", "all/b"]).ok();
}

#[test]
fn planning_again_chases_unserved_points_only_when_the_job_has_changed() {
    let town = Town::street();
    town.plan(&["--budget", "1", "--out", "first"]).ok().says(&["the budget counts routers", "Over budget: 1 point"]);
    let again =
        |options: &[&str]| town.meshplan(&[&["plan", "--from", "first", "--out", "out"], options].concat()).ok();
    again(&["--reject-link", "g1:s3"]).says(&["Over budget: 1 point", "not a link of the earlier plan"]);
    again(&["--router-cost", "0.5"]).says(&["2 of 2 points"]);
}

#[test]
fn likely_mistakes_are_pointed_out() {
    let town = Town::street();
    town.plan(&["--coverage", "0.9"]).ok().says(&["is a percentage"]);
    let run = town.plan(&["--demand-mbps", "900"]).ok().says(&["2 points with more demand than the 54 Mbps"]);
    assert!(!run.stdout.contains("a new gateway"));
    town.plan(&["--sites", "sites.geojson", "demand.geojson"]).refused(&["--sites A --sites B"]);
}

#[test]
fn priorities_do_not_defeat_a_coverage_target() {
    let town = Town::empty().lay_out(&[(0.0, 0.0)], &[(150.0, 0.0)], &[]);
    for light_and_heavy in [[10, 1], [1, 0]] {
        let point = |(mbps, priority)| town.point(160.0, 0.0, json!({"mbps": mbps, "p": priority}));
        town.layer("demand.geojson", [2, 8].into_iter().zip(light_and_heavy).map(point).collect());
        for algorithm in ["ilsearch", "improve", "exact"] {
            let options =
                ["--demand-field", "mbps", "--priority-field", "p", "--coverage", "75", "--algorithm", algorithm];
            town.plan(&options).ok().says(&["(80%)", "only breaks ties"]);
            town.check().ok();
        }
    }
}

#[test]
fn a_load_or_a_cost_that_exactly_fits_fits() {
    // The link carries 9 Mbps, which is 27 thirds.
    let town = Town::empty().lay_out(&[(0.0, 0.0)], &[(150.0, 0.0)], &[(160.0, 0.0); 27]);
    town.plan(&["--demand-mbps", "1", "--oversubscription", "3"]).ok().says(&["27 of 27 points"]);
    town.plan(&["--demand-mbps", "0.33334"]).ok().says(&["26 of 27 points"]);
    Town::street().plan(&["--router-cost", "0.333335", "--budget", "0.66667"]).ok().says(&["2 of 2 points"]);
}

#[test]
fn a_cheap_fibre_point_is_found_behind_many_dear_ones_and_the_bound_allows_for_it() {
    let town = Town::empty().lay_out(&[(0.0, 0.0)], &[(150.0, 0.0), (2000.0, 0.0)], &[(150.0, 0.0), (2000.0, 0.0)]);
    let dear = (0..30).map(|step| town.point(2020.0, f64::from(step), json!({"c": 50_000})));
    town.layer("fibre.geojson", dear.chain([town.point(2150.0, 0.0, json!({"c": 500}))]).collect());
    for limit in ["--budget=5000", "--seed=1", "--algorithm=ilsearch"] {
        let options = ["--fibre", "fibre.geojson", "--fibre-cost-field", "c", "--router-cost", "1000", limit];
        town.plan(&options).ok().says(&["2 of 2 points", "Cost: 2,500; no such plan costs less than 2,500."]);
        town.check().ok();
    }
}

#[test]
fn a_price_that_takes_no_effect_is_pointed_out() {
    let town = three_poles([0, 1, 2].map(|_| json!({"kind": "leased"})));
    town.plan(&["--category-cost", "leased=450", "--budget", "500"])
        .ok()
        .says(&["--sites-category-field", "cost nothing"]);
    let options = ["--sites-category-field", "kind", "--category-cost", "leasd=450", "--sites-cost", "5"];
    town.plan(&options).ok().says(&["--category-cost is not used for \"leasd\""]);
    town.plan(&["--gateways", "gateways.geojson|cost=5"]).ok().says(&["the option cost=5 of", "is not used"]);
}
