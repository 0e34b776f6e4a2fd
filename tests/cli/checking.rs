//! `meshplan check` on plans edited as in QGIS.

use serde_json::{Value, json};

use crate::common::{Run, Town, program};

fn after_editing(layer: &str, change: impl FnOnce(&Town, &mut Vec<Value>)) -> Run {
    let town = Town::street();
    town.plan(&[]).ok();
    town.edit(&format!("out/{layer}.geojson"), |features| change(&town, features));
    let run = town.check();
    assert_eq!(run.code, 1, "{run:#?}");
    run
}

fn after_setting(layer: &str, feature: usize, property: &str, value: Value) -> Run {
    after_editing(layer, |_, features| features[feature]["properties"][property] = value)
}

#[test]
fn edited_parents_are_judged() {
    after_setting("routers", 2, "parent_id", json!("G1")).says(&["[link] R2 (site s2)", "300.0 m", "to_id says"]);
    after_setting("routers", 1, "parent_id", json!("R2")).says(&["[connection] R1", "[connection] R2"]);
    after_setting("routers", 2, "parent_id", json!("R9")).says(&["names the parent R9"]);
    after_setting("routers", 0, "parent_id", json!("R1")).says(&["G1 is a gateway"]);
}

#[test]
fn edited_routers_are_judged() {
    let moved = |x, y| {
        after_editing("routers", |town, features| features[2]["geometry"]["coordinates"] = json!(town.lon_lat(x, y)))
    };
    moved(310.0, 0.0).says(&["R2 does not stand on a candidate site"]);
    moved(150.0, 0.0).says(&["R2 does not stand on a candidate site of its own"]);
    moved(0.0, 180.0).says(&["[link] R2 (site s3)", "demand point d2 is out of reach"]);
    after_setting("routers", 2, "router_id", json!("R1")).says(&["R1 is used twice"]);
    after_editing("routers", |_, features| drop(features.pop())).says(&["served by R2, which is not in the plan"]);
}

#[test]
fn edited_associations_are_judged() {
    after_setting("demand", 1, "router_id", json!("R1")).says(&["d2 is out of reach"]);
    after_setting("demand", 1, "router_id", json!("")).says(&["d2 is unserved but has no reason"]);
    after_editing("demand", |_, features| drop(features.pop())).says(&["d2 is missing"]);
}

#[test]
fn wrong_figures_are_told_apart_from_broken_rules() {
    after_setting("links", 0, "rate_mbps", json!(54)).says(&["obey every rule", "rate_mbps says \"54\" but is \"9\""]);
    after_setting("demand", 0, "demand_mbps", json!(0.1)).says(&["obey every rule", "demand_mbps says"]);
    after_editing("links", |_, features| drop(features.pop())).says(&["links R2: is missing"]);
}

#[test]
fn capacity_is_recomputed_from_the_inputs() {
    let town = Town::street();
    town.plan(&["--demand-mbps", "4"]).ok();
    town.write("out/settings.toml", town.read("out/settings.toml").replace("demand-mbps = 4.0", "demand-mbps = 5.0"));
    assert_eq!(town.check().says(&["[capacity] R1", "111.1% full"]).code, 1);
}

#[test]
fn a_plan_is_checked_after_its_folder_has_moved() {
    let town = Town::street();
    town.plan(&[]).ok();
    std::fs::create_dir(town.path("elsewhere")).unwrap();
    std::fs::rename(town.path("out"), town.path("elsewhere/plan")).unwrap();
    town.meshplan(&["check", "elsewhere/plan"]).ok();
    town.meshplan(&["check", "elsewhere"]).refused(&["summary.json"]);
}

#[test]
fn a_plan_is_checked_and_made_again_on_a_machine_with_other_datum_grids() {
    let mut town = Town::empty();
    town.origin = geo::Point::new(13.4, 52.5);
    let town = town.with_street();
    town.ogr2ogr("-t_srs EPSG:31468 a.shp sites.geojson");
    // The other machine has PROJ's database, but not the German grid.
    let data = Run::of(&mut town.command("pkg-config", &["--variable=datadir", "proj"])).ok().stdout;
    town.write("bare/proj.db", std::fs::read(std::path::Path::new(data.trim()).join("proj.db")).unwrap());
    let elsewhere = |arguments: &[&str]| {
        let mut command = town.command(program(), arguments);
        Run::of(command.env("PROJ_DATA", town.path("bare")).env("PROJ_LIB", town.path("bare"))).ok()
    };
    town.plans_the_street("a.shp", &[]);
    assert_eq!(town.json("out/transformations.json")["EPSG:31468"]["transformation"], "DHDN to WGS 84 (4)");
    assert_eq!(town.check().ok().stderr, "");
    elsewhere(&["plan", "out/settings.toml", "--out", "fresh"]);
    assert_ne!(town.read("fresh/links.geojson"), town.read("out/links.geojson"));

    elsewhere(&["check", "out"]).says(&["is valid", "other datum grids", "DHDN to WGS 84 (4)"]);
    elsewhere(&["plan", "--from", "out", "--out", "again"]).says(&["other datum grids", "0 routers, listed"]);
    assert_eq!(town.read("again/links.geojson"), town.read("out/links.geojson"));
    assert_eq!(town.meshplan(&["check", "again"]).ok().stderr, "");
    town.meshplan(&["check", "fresh"]).ok().says(&["other datum grids"]);
}

/// Another value of the same kind.
fn falsified(value: &Value) -> Value {
    match value {
        Value::Bool(flag) => json!(!flag),
        Value::Number(number) => {
            number.as_u64().map_or_else(|| json!(number.as_f64().unwrap() + 1.0), |whole| json!(whole + 1))
        }
        Value::Array(items) if items.is_empty() => json!(["G1"]),
        Value::Array(_) => json!([]),
        Value::Object(fields) if fields.is_empty() => json!({"stray": 1}),
        Value::Object(fields) => fields.iter().map(|(name, value)| (name.clone(), falsified(value))).collect(),
        Value::Null => json!(7),
        Value::String(_) => json!("no_demand"),
    }
}

#[test]
fn every_figure_that_a_plan_publishes_is_recomputed() {
    let town = Town::empty().lay_out(
        &[(0.0, 0.0)],
        &[(150.0, 0.0), (300.0, 0.0), (3000.0, 0.0)],
        &[(3000.0, 9.0), (380.0, 0.0)],
    );
    town.plan(&["--profile", "wifi6-outdoor", "--router-cost", "10"]).ok();
    let is_found = |file: &str, change: &dyn Fn(&mut Value)| {
        let (path, mut content) = (format!("out/{file}"), town.json(&format!("out/{file}")));
        let whole = town.read(&path);
        change(&mut content);
        town.write(&path, content.to_string());
        let code = town.check().code;
        town.write(&path, whole);
        code == 1
    };
    let of_the_run =
        ["format_version", "stopped_early", "stage_seconds", "made_by", "job", "written_to", "files", "checksums"];
    for name in town.summary().as_object().unwrap().keys().filter(|name| !of_the_run.contains(&name.as_str())) {
        let is_of_records = ["idle_gateways", "tested_advice"].contains(&name.as_str());
        let wrong = |said: &Value| if is_of_records { json!([{}]) } else { falsified(said) };
        assert!(is_found("summary.json", &|summary| summary[name] = wrong(&summary[name])), "{name}");
    }
    for (name, value) in
        [("lower_bound", json!(0)), ("cost_lower_bound", json!(1)), ("optimal", json!(true)), ("gap", json!(0))]
    {
        assert!(is_found("summary.json", &|summary| summary[name] = value.clone()), "{name}");
    }
    for (layer, feature) in [("routers", 1), ("links", 0), ("demand", 0), ("coverage", 0), ("advice", 0)] {
        let (file, pointer) = (format!("{layer}.geojson"), format!("/features/{feature}/properties"));
        let saved = town.json(&format!("out/{file}"));
        for name in saved
            .pointer(&pointer)
            .unwrap()
            .as_object()
            .unwrap()
            .keys()
            .filter(|name| !["site_file", "source_id"].contains(&name.as_str()))
        {
            let change = |layer: &mut Value| {
                layer.pointer_mut(&pointer).map(|fields| fields[name] = falsified(&fields[name])).unwrap()
            };
            assert!(is_found(&file, &change), "{name} of {layer}");
        }
    }
    for (file, from, to) in [
        ("work-orders.csv", ",150,", ",170,"),
        ("materials.csv", "Router,2", "Router,1"),
        ("radios.csv", ",40,", ",80,"),
        ("curve.csv", ",50", ",60"),
        ("report.html", "<b>2</b>", "<b>1</b>"),
        ("plan.kml", "R1", "R7"),
    ] {
        let (path, whole) = (format!("out/{file}"), town.read(&format!("out/{file}")));
        town.write(&path, whole.replace(from, to));
        assert_eq!(town.check().says(&[file]).code, 1);
        town.write(&path, whole);
    }
    // A crew's own column is no fault.
    town.write("out/work-orders.csv", town.read("out/work-orders.csv").replace("\r\n", ",done\n"));
    town.check().ok();
    Run::of(&mut town.command("ogrinfo", &["out/plan.gpkg", "-sql", "UPDATE links SET rate_mbps = 1"])).ok();
    assert_eq!(town.check().says(&["plan.gpkg, links R1: rate_mbps"]).code, 1);
}
