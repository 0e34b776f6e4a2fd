//! Plans that survive a failure.

use serde_json::json;

use crate::common::Town;

/// Two ways lead to the point in the east, and only one to that in the west.
fn town() -> Town {
    let sites = [(150.0, 30.0), (150.0, -30.0), (300.0, 0.0), (-190.0, 0.0)];
    Town::empty().lay_out(&[(0.0, 0.0)], &sites, &[(380.0, 0.0), (-280.0, 0.0)])
}

#[test]
fn demand_that_cannot_be_protected_is_named() {
    let town = town();
    town.plan(&["--protect-mbps", "0", "--profile", "wifi6"])
        .ok()
        .says(&["No protection found: 1 point", "No failure of one link or router cuts off any but its own clients"]);
    assert_eq!(town.column("demand", "reason"), json!([null, "not_protected"]));
    assert_eq!((&town.summary()["routers"], &town.summary()["worst_failure_mbps"]), (&json!(3), &json!(0.0)));
    assert_eq!(town.column("backups", "from_id").as_array().unwrap().len(), 3);
    town.check().ok();

    town.plan(&["--protect-mbps", "0", "--protect-gateways"]).ok();
    assert_eq!(town.column("demand", "reason"), json!(["not_protected", "not_protected"]));
    town.plan(&["--protect-gateways"]).ok().says(&["it needs --protect-mbps"]);
    town.plan(&["--protect-mbps", "0", "--algorithm", "exact"]).refused(&["does not model --protect-mbps"]);
}

#[test]
fn a_backup_that_is_edited_away_breaks_the_plan_and_planning_again_restores_it() {
    let town = town();
    town.plan(&["--protect-mbps", "0"]).ok();
    town.edit("out/routers.geojson", |routers| {
        routers.iter_mut().for_each(|router| router["properties"]["backup_parent_id"] = json!(null));
    });
    assert_eq!(town.check().says(&["[protection]", "cuts off 0.51 Mbps if it fails"]).code, 1);
    town.plan_again(&[]).ok();
    // The relay that is only a backup carries nothing, so no crew is sent to give it a backup of its own.
    assert_eq!((&town.summary()["changed_routers"], &town.summary()["served_points"]), (&json!(2), &json!(1)));
    assert_eq!(town.read("out/changes.csv").matches("new_backup").count(), 2);
    town.check().ok();
}

#[test]
fn an_earlier_plan_is_protected_by_adding_to_it() {
    let town = town();
    town.plan(&["--profile", "wifi6"]).ok();
    town.plan_again(&["--protect-mbps", "0"]).ok();
    let changes = town.read("out/changes.csv");
    assert_eq!((changes.matches("added").count(), changes.matches("removed").count()), (1, 1), "{changes}");
    // The new relay's downlink radio has no child, and must be tuned all the same.
    let waits = |row: &&str| row.contains(",downlink,,") && !row.ends_with(',');
    assert_eq!(town.read("out/radios.csv").lines().filter(waits).count(), 1);
}
