//! Costs and limits are all in one objective, and a point that they leave out gets a true reason.

use serde_json::json;

use crate::common::Town;

/// Two gateways far apart, each with a pole that serves a point.
pub fn two_streets() -> Town {
    Town::empty().lay_out(&[(0.0, 0.0), (3000.0, 0.0)], &[(150.0, 0.0), (3150.0, 0.0)], &[(200.0, 0.0), (3200.0, 0.0)])
}

fn figures(town: &Town, options: &[&str]) -> (u64, f64) {
    town.plan(options).ok();
    town.check().ok();
    (town.summary()["served_points"].as_u64().unwrap(), town.summary()["cost"].as_f64().unwrap())
}

#[test]
fn a_budget_that_pays_for_one_gateway_serves_its_streets_and_more_money_never_serves_less() {
    for town in [two_streets(), Town::scattered(3, [2, 300, 150], 1100.0)] {
        let served = ["3000", "6500", "9000", "13000", "20000"].map(|budget| {
            figures(&town, &["--demand-mbps=0.1", "--router-cost=1000", "--gateway-cost=5000", "--budget", budget]).0
        });
        assert!(served[0] == 0 && served[1] > 0 && served.is_sorted(), "{served:?}");
    }
}

#[test]
fn points_that_no_money_is_left_for_are_over_budget() {
    let town = two_streets();
    assert_eq!(figures(&town, &["--router-cost=1000", "--gateway-cost=5000", "--budget=3000"]), (0, 0.0));
    assert_eq!(town.column("demand", "reason"), json!(["over_budget", "over_budget"]));
}

#[test]
fn a_gateway_that_is_only_a_backup_is_paid_for() {
    let town = Town::empty().lay_out(&[(0.0, 0.0), (300.0, 0.0)], &[(150.0, 0.0)], &[(150.0, 60.0)]);
    let costs = ["--router-cost=1000", "--gateway-cost=5000"];
    assert_eq!(figures(&town, &costs), (1, 6000.0));
    assert_eq!(town.column("backups", "to_id"), json!([]));
    assert_eq!(figures(&town, &[&costs[..], &["--protect-mbps=0"]].concat()), (1, 11000.0));
}

#[test]
fn a_target_that_protection_allows_is_met() {
    let town = Town::scattered(2, [2, 70, 40], 600.0);
    let protected = ["--demand-mbps=2", "--protect-mbps=0"];
    let most = figures(&town, &protected).0;
    for points in [most / 2, most - 2] {
        let target = format!("--coverage={}", 2.5 * points as f64);
        assert!(figures(&town, &[&protected[..], &[&target]].concat()).0 >= points, "{points} of {most}");
    }
}

#[test]
fn air_is_not_blamed_where_none_is_full() {
    let town = Town::street();
    town.plan(&["--demand-mbps=0.1"]).ok();
    town.edit("out/demand.geojson", |points| {
        (points[0]["properties"]["router_id"], points[0]["properties"]["reason"]) = (json!(null), json!("no_capacity"));
    });
    town.plan_again(&[]).ok();
    town.check().ok();
    assert_eq!(town.column("demand", "reason"), json!(["no_way_found", null]));
}
