//! Poles and links that are rejected, required, built, measured or seen clear.

use serde_json::json;

use crate::common::{Town, block};

#[test]
fn a_later_word_on_a_pole_replaces_the_earlier_and_lasts() {
    let town = Town::street();
    town.plan(&["--reject-site", "s3", "--router-cost", "100"]).ok();
    town.plan_again(&["--require-site", "s3", "--built-site", "R1", "--site-height", "R2=9.5"]).ok();
    for _ in 0..2 {
        let of = |name| Vec::from_iter(["s1", "s2", "s3"].map(|site| town.router_at(site)[name].clone()));
        assert_eq!(of("status"), ["existing", "new", "required"]);
        assert_eq!(
            (of("height_m"), &town.summary()["cost"]),
            (vec![json!(6.0), json!(9.5), json!(6.0)], &json!(200.0))
        );
        town.check().ok();
        town.plan_again(&[]).ok().says(&["0 routers, listed"]);
    }
    town.plan(&["--reject-site", "s1", "--require-site", "s1"]).refused(&["also named as required"]);
    town.plan(&["--site-height", "s1=700"]).refused(&["--site-height"]);
}

#[test]
fn a_link_that_was_seen_clear_is_clear_whatever_the_footprints_say() {
    let town = Town::empty().with_one_link();
    assert_eq!(town.sight(&["--confirm-link", "s1:g1"]).0, "clear");
    town.layer("buildings.geojson", vec![block(&town, [90.0, -60.0, 110.0, 60.0], json!({"height": 12}))]);
    assert_eq!(town.sight(&["--buildings", "buildings.geojson"]).0, "blocked");
    assert_eq!(town.sight(&["--buildings", "buildings.geojson", "--confirm-link", "s1:g1"]).0, "clear");
    town.check().ok();
}

#[test]
fn a_rejected_gateway_goes_and_its_routers_turn_to_another() {
    let town = Town::empty().lay_out(&[(0.0, 0.0), (330.0, 0.0)], &[(150.0, 0.0)], &[(160.0, 20.0)]);
    town.plan(&[]).ok();
    let used = town.router_at("s1")["parent_id"].as_str().unwrap().to_owned();
    town.plan_again(&["--reject-gateway", &used]).ok().says(&["1 of 1 point"]);
    assert!(!town.column("routers", "router_id").as_array().unwrap().contains(&json!(used)));
    town.check().ok();
    town.plan(&["--reject-gateway", "g1", "--reject-gateway", "g2"]).ok().says(&["0 of 1 point"]);
    town.check().ok();
}

#[test]
fn what_is_built_keeps_its_device_and_a_built_fibre_point_stays_a_gateway() {
    let town = Town::empty().lay_out(&[(0.0, 0.0)], &[(2200.0, 0.0)], &[(2250.0, 0.0)]);
    town.layer("fibre.geojson", vec![town.point(2000.0, 0.0, json!({"id": "f1"}))]);
    town.meshplan(&["init"]).ok();
    let kit = ["--profile", "wifi6-outdoor", "--devices", "devices.toml", "--feeders", "none"];
    town.plan(&[&kit[..], &["--fibre", "fibre.geojson", "--fibre-cost", "900"]].concat()).ok();
    let device = town.router_at("s1")["device"].clone();
    town.plan_again(&["--built-site", "s1", "--built-site", "f1"]).ok();
    town.plan_again(&[]).ok().says(&["0 routers, listed"]);
    assert_eq!((&town.router_at("s1")["device"], &town.router_at("f1")["role"]), (&device, &json!("gateway")));
    assert_eq!(town.summary()["cost"], 0.0);
    town.check().ok();
}

fn answer(town: &Town, file: &str, sql: &str) {
    town.gdal("ogrinfo", &format!("-q {file}"), &["-sql", sql]);
}

/// Two ways from the gateway to the pole s3, which alone reaches the client.
fn fork() -> Town {
    let town = Town::empty().lay_out(&[(0.0, 0.0)], &[(180.0, 20.0), (180.0, -40.0), (360.0, 0.0)], &[(420.0, 0.0)]);
    town.plan(&["--profile", "wifi6", "--require-site", "s1", "--output-crs", "EPSG:2249"]).ok();
    town
}

#[test]
fn a_survey_is_planned_with_and_its_answers_can_be_taken_back() {
    let town = fork();
    answer(&town, "out/plan.gpkg", "UPDATE survey_poles SET usable = 'no', note = 'Rusty' WHERE site_id = 's1'");
    answer(
        &town,
        "out/plan.gpkg",
        "UPDATE survey_poles SET built = 'Yes', measured_height_m = 7.25 WHERE site_id = 's3'",
    );
    town.check().ok().says(&["4 new answers"]);
    town.plan(&[]).refused(&["4 new answers", "overwrite"]);
    town.plan_again(&[]).ok().says(&["4 new answers taken"]);
    assert_eq!(town.column("routers", "site_id"), json!(["g1", "s2", "s3"]));
    assert_eq!(town.column("changes", "change"), json!(["removed", "added", "new_parent"]));
    assert_eq!(
        [&town.router_at("s3")["status"], &town.router_at("s3")["height_m"]],
        [&json!("existing"), &json!(7.25)]
    );
    town.check().ok().without_warning();

    std::fs::copy(town.path("out/plan.gpkg"), town.path("crew.gpkg")).unwrap();
    answer(&town, "crew.gpkg", "UPDATE survey_links SET seen_clear = 'yes' WHERE to_id = 'G1'");
    town.plan_again(&["--survey", "crew.gpkg"]).ok().says(&["0 routers, listed"]);
    assert_eq!(
        (town.column("links", "sight"), &town.summary()["links_to_survey"]),
        (json!(["clear", "unknown"]), &json!(1))
    );
    std::fs::remove_file(town.path("crew.gpkg")).unwrap();

    answer(&town, "out/plan.gpkg", "UPDATE survey_poles SET usable = NULL WHERE note = 'Rusty'");
    answer(&town, "out/plan.gpkg", "UPDATE survey_links SET seen_clear = 'no' WHERE to_id = 'G1'");
    town.plan_again(&[]).ok().says(&["2 new answers taken", "1 of 1 point"]);
    assert!(town.router_at("s1").is_object());
    town.check().ok();
}

#[test]
fn two_crews_notes_are_both_kept_and_their_contradictions_refused() {
    let town = fork();
    answer(&town, "out/plan.gpkg", "UPDATE survey_poles SET note = 'Ladder; long' WHERE site_id = 's1'");
    town.plan(&[]).refused(&["1 new answer", "overwrite"]);
    town.plan_again(&[]).ok();
    let returned = |changes: [&str; 3]| {
        for (file, change) in ["a.gpkg", "b.gpkg", "c.gpkg"].into_iter().zip(changes) {
            std::fs::copy(town.path("out/plan.gpkg"), town.path(file)).unwrap();
            answer(&town, file, &format!("UPDATE survey_poles SET {change} WHERE site_id = 's1'"));
        }
        town.meshplan(&["plan", "--from=out", "--out=next", "--survey=a.gpkg", "--survey=b.gpkg", "--survey=c.gpkg"])
    };
    returned(["note = 'Live wire'", "note = 'Nest'", "usable = 'yes'"]).ok();
    assert!(town.read("next/report.html").contains("Survey note: Live wire / Nest<"));
    returned(["usable = 'no'", "note = 'Done'", "built = 'yes'"]).refused(&["c.gpkg", "a.gpkg has another answer"]);
    returned(["measured_height_m = 7", "measured_height_m = 8", "note = ''"]).refused(&["the antenna's height"]);

    town.plan_again(&["--reject-site", "s1"]).ok();
    answer(&town, "out/plan.gpkg", "UPDATE survey_poles SET required = 'yes' WHERE note = 'Ladder; long'");
    town.plan_again(&[]).refused(&["not usable, and yet"]);
}

#[test]
fn an_answer_that_makes_no_sense_is_refused_by_its_row() {
    for (change, words) in [
        ("usable = 'perhaps'", "\"perhaps\" is no answer to usable"),
        ("measured_height_m = 800", "no height"),
        ("usable = 'no', built = 'yes'", "not usable, and yet"),
    ] {
        let town = fork();
        answer(&town, "out/plan.gpkg", &format!("UPDATE survey_poles SET {change} WHERE site_id = 's3'"));
        town.plan_again(&[]).refused(&["plan.gpkg: survey_poles, row 3 (R2)", words]);
    }
    Town::street().plan(&["--survey", "sites.geojson"]).refused(&["holds no survey"]);
}

#[test]
fn a_router_moved_by_hand_snaps_to_a_pole_and_stays_there() {
    let town = fork();
    let put = |name: &str, east_m, north_m| {
        town.edit("out/routers.geojson", |routers| {
            let router = routers.iter_mut().find(|router| router["properties"]["router_id"] == name).unwrap();
            router["geometry"]["coordinates"] = json!(town.lon_lat(east_m, north_m));
        })
    };
    put("R1", 186.0, -33.0);
    put("G1", 9.0, 9.0);
    town.plan_again(&[]).ok().says(&["R1 was moved by hand to site \"s2\"", "a gateway stands where"]);
    assert_eq!(town.column("changes", "change"), json!(["moved"]));
    town.check().ok();
    town.plan_again(&[]).ok();
    assert_eq!(town.column("routers", "site_id"), json!(["g1", "s2", "s3"]));
    assert_eq!(town.router_at("s2")["router_id"], "R1");

    town.edit("out/routers.geojson", |routers| routers.push(town.point(175.0, 22.0, json!({}))));
    town.plan_again(&[]).ok().says(&["\"s1\" had been rejected"]);
    assert_eq!(town.router_at("s1")["status"], "required");
    put("R1", 100.0, 100.0);
    town.plan_again(&[]).refused(&["R1", "no free site within 30 m"]);
}

#[test]
fn a_deleted_router_stays_away_and_no_id_is_given_twice() {
    let town = fork();
    town.edit("out/routers.geojson", |routers| routers.retain(|router| router["properties"]["router_id"] != "R1"));
    town.plan_again(&[]).ok().says(&["R1 was deleted by hand"]);
    assert_eq!(town.column("changes", "detail"), json!(["by hand", "parent G1", "from R1 to R3"]));
    town.plan_again(&["--reject-site", "R3"]).ok().says(&["0 of 1 point"]);
    town.plan_again(&["--require-site", "s1"]).ok();
    assert_eq!(town.column("routers", "router_id"), json!(["G1", "R4", "R5"]));
}
