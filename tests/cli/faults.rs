//! Kills, full disks, rival runs and oversized input.

use std::process::Stdio;

use serde_json::json;

use crate::common::{LAYERS, Run, Town, block, program};

fn arguments<'a>(options: &[&'a str]) -> Vec<&'a str> {
    [&["plan", "--out", "out", "--algorithm", "ilsearch"], &LAYERS[..], options].concat()
}

#[test]
fn a_kill_while_writing_leaves_a_whole_plan() {
    // A file of the planner's own makes meshplan move files one by one, and not exchange the folder.
    for has_own_file in [false, true] {
        let town = Town::street();
        town.plan(&[]).ok();
        if has_own_file {
            town.write("out/notes.txt", "mine");
        }
        for (round, file) in
            ["routers.geojson", "plan.gpkg", "report.html", "settings.toml", "summary.json"].into_iter().enumerate()
        {
            let mbps = (round + 1).to_string();
            let mut command = town.command(program(), &arguments(&["--demand-mbps", &mbps]));
            let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
            while !town.path("out/.meshplan-writing").join(file).exists() && child.try_wait().unwrap().is_none() {
                std::thread::yield_now();
            }
            child.kill().unwrap();
            child.wait().unwrap();
            town.check().ok();
        }
        town.plan(&[]).ok();
        assert_eq!(town.path("out/notes.txt").exists(), has_own_file);
        assert!(!town.path("out/.meshplan-writing").exists());
    }
}

/// A town with a plan and a file of the planner's own, and the command that plans it again under `interfere.c`.
#[cfg(target_os = "linux")]
fn with_interference() -> (Town, std::process::Command) {
    let town = Town::street();
    town.plan(&["--demand-mbps", "1"]).ok();
    town.write("out/notes.txt", "mine");
    town.write("interfere.c", include_str!("interfere.c"));
    Run::of(&mut town.command("cc", &["-shared", "-fPIC", "-o", "interfere.so", "interfere.c", "-ldl"])).ok();
    let mut command = town.command(program(), &arguments(&["--demand-mbps", "3"]));
    command.env("LD_PRELOAD", town.path("interfere.so"));
    (town, command)
}

#[cfg(target_os = "linux")]
#[test]
fn a_locked_file_is_named_and_the_earlier_plan_stays_whole() {
    let (town, mut command) = with_interference();
    let files: Vec<String> = serde_json::from_value(town.summary()["files"].clone()).unwrap();
    let contents = || Vec::from_iter(files.iter().map(|name| town.bytes(&format!("out/{name}"))));
    let before = contents();
    for (name, program) in [("routers.geojson", "QGIS"), ("work-orders.csv", "Excel"), ("summary.json", "QGIS")] {
        command.env("LOCKED", town.path("out").canonicalize().unwrap().join(name));
        Run::of(&mut command).refused(&[name, program, "as it was"]);
        assert!(contents() == before, "{name}");
        town.check().ok();
    }
    Run::of(command.env_remove("LOCKED")).ok();
    assert_eq!(town.summary()["demand_mbps"], 6.0);
}

#[cfg(target_os = "linux")]
#[test]
fn a_kill_within_the_swap_leaves_a_whole_plan() {
    let (town, mut command) = with_interference();
    let mut stages = std::collections::BTreeSet::new();
    for step in (0..).step_by(4) {
        if Run::of(command.env("KILL_AT", step.to_string())).code == 0 {
            break;
        }
        stages.extend(
            [".meshplan-ready", ".meshplan-moving"].into_iter().filter(|stage| town.path("out").join(stage).exists()),
        );
        town.check().ok();
        assert_eq!(town.summary()["demand_mbps"], if step == 0 { 2.0 } else { 6.0 });
        assert_eq!(town.read("out/notes.txt"), "mine");
    }
    assert_eq!(stages.len(), 2);
}

#[test]
fn a_move_that_was_cut_short_is_finished() {
    for (stage, gone) in [(".meshplan-ready", "links.geojson"), (".meshplan-moving", "")] {
        let town = Town::street();
        town.plan(&["--demand-mbps", "3", "--out", "new"]).ok();
        if gone.is_empty() {
            town.write("out/links.geojson", town.read("new/links.geojson"));
            std::fs::remove_file(town.path("new/links.geojson")).unwrap();
        } else {
            town.plan(&[]).ok();
            std::fs::remove_file(town.path("out").join(gone)).unwrap();
        }
        std::fs::rename(town.path("new"), town.path("out").join(stage)).unwrap();
        town.check().ok();
        assert_eq!(town.summary()["demand_mbps"], 6.0);
    }
}

#[cfg(unix)]
fn under_limit(town: &Town, limit: &str, options: &[&str]) -> Run {
    let script = format!("trap '' XFSZ; ulimit {limit}; exec \"$0\" \"$@\"");
    Run::of(&mut town.command("sh", &[&["-c", &script, program()], &arguments(options)[..]].concat()))
}

#[cfg(unix)]
#[test]
fn a_full_disk_leaves_the_earlier_plan() {
    let town = Town::street();
    town.plan(&[]).ok();
    let before = town.read("out/summary.json");
    // A limit on file size fails a write as a full disk does: first in a layer, then in the GeoPackage.
    for (blocks, file) in [("-f 2", "routers.geojson"), ("-f 100", "plan.gpkg")] {
        under_limit(&town, blocks, &["--demand-mbps", "3"]).refused(&[file, "cannot be written"]);
        assert_eq!(town.read("out/summary.json"), before);
        town.check().ok();
    }
}

#[test]
fn an_unwritable_or_busy_folder_is_refused() {
    let town = Town::street();
    town.plan(&["--out", "sites.geojson/plan"]).refused(&["cannot be written"]);
    let mut command = town.command(program(), &arguments(&["--algorithm", "improve", "--time-limit", "3600"]));
    let mut first = command.stderr(Stdio::null()).spawn().unwrap();
    while !town.path("out/.meshplan-writing").exists() && first.try_wait().unwrap().is_none() {
        std::thread::yield_now();
    }
    let second = town.plan(&[]);
    first.kill().unwrap();
    first.wait().unwrap();
    second.refused(&["another meshplan run"]);
    town.plan(&[]).ok();
}

#[cfg(target_os = "linux")]
#[test]
fn past_the_limits_the_refusal_is_clear_and_needs_little_memory() {
    let town = Town::street();
    let refused = |options: &[&str], words: &[&str]| under_limit(&town, "-d 1000000", options).refused(words);
    let [lon, lat] = town.lon_lat(0.0, 0.0);
    let table = |rows: usize| format!("lon,lat\n{}", format!("{lon},{lat}\n").repeat(rows));
    town.write("many.csv", table(2_000_100));
    refused(&["--sites", "many.csv"], &["more than 2,000,000 features"]);
    // A metre apart, as rows at one spot are one pole.
    let crowd = |rows: u32| {
        let places = (0..rows).map(|row| town.lon_lat(f64::from(row % 125), f64::from(row / 125)));
        format!("lon,lat\n{}", String::from_iter(places.map(|[lon, lat]| format!("{lon},{lat}\n"))))
    };
    town.write("crowd.csv", crowd(15_000));
    refused(&["--sites", "crowd.csv"], &["possible links"]);
    town.write("crowd.csv", crowd(8_000));
    refused(&["--sites", "crowd.csv", "--demand", "crowd.csv"], &["a demand point in range"]);
    town.layer("park.geojson", vec![block(&town, [0.0, 0.0, 9000.0, 9000.0], json!({}))]);
    refused(&["--demand", "park.geojson", "--demand-grid-m", "1"], &["--demand-grid-m"]);

    let corners = format!("{} {} {} {}", lon - 0.002, lat + 0.002, lon + 0.005, lat - 0.002);
    let create = format!(
        "-outsize 60000 60000 -ot Float32 -co SPARSE_OK=YES -co TILED=YES -a_srs EPSG:4326 -a_ullr {corners} fine.tif"
    );
    Run::of(&mut town.command("gdal_create", &create.split(' ').collect::<Vec<_>>())).ok();
    refused(&["--dsm", "fine.tif"], &["300,000,000 cells"]);

    // An entry that claims to unpack to 4 GB.
    town.zip("bomb.zip", &[("a.csv", vec![b'0'; 100])]);
    let mut zip = town.bytes("bomb.zip");
    let entry = zip.windows(4).rposition(|mark| mark == b"PK\x01\x02").unwrap();
    zip[entry + 27] = 0xF0;
    town.write("bomb.zip", zip);
    refused(&["--sites", "bomb.zip"], &["more than 2 GiB"]);
}
