//! The algorithms, through the command line.

use crate::common::{Town, program};

const LAYER_FILES: [&str; 4] =
    ["out/routers.geojson", "out/links.geojson", "out/demand.geojson", "out/coverage.geojson"];

#[test]
fn improve_beats_ilsearch_and_gives_the_same_layers_on_any_number_of_threads() {
    // Large enough for several windows at once.
    let town = Town::scattered(1, [24, 1500, 420], 2600.0);
    town.plan(&["--algorithm", "ilsearch"]).ok();
    let ilsearch = town.summary();
    let layers = ["1", "3"].map(|threads| {
        town.plan(&["--threads", threads]).ok().says(&["no plan serving these points has fewer than"]);
        LAYER_FILES.map(|file| town.read(file))
    });
    assert!(layers[0] == layers[1]);
    let (improved, figure) =
        (town.summary(), |summary: &serde_json::Value, name: &str| summary[name].as_u64().unwrap());
    assert!(figure(&improved, "served_points") >= figure(&ilsearch, "served_points"));
    assert!(figure(&improved, "routers") < figure(&ilsearch, "routers"));
    assert!((100..=figure(&improved, "routers")).contains(&figure(&improved, "lower_bound")), "{improved}");
    town.check().ok();
}

#[test]
fn exact_proves_a_small_plan_and_refuses_a_large_one() {
    let town = Town::street();
    town.plan(&["--algorithm", "exact"]).ok().says(&["2 routers", "fewer than 2", "proved optimal"]);
    assert_eq!(town.summary()["gap"], 0.0);
    Town::scattered(1, [2, 200, 20], 800.0).plan(&["--algorithm", "exact"]).refused(&["at most 60 usable sites"]);
}

#[test]
fn another_seed_gives_another_plan() {
    let town = Town::scattered(2, [3, 300, 50], 900.0);
    let [one, other] = ["1", "2"].map(|seed| {
        town.plan(&["--seed", seed, "--algorithm", "ilsearch"]).ok();
        town.read("out/routers.geojson")
    });
    assert_ne!(one, other);
}

#[test]
fn no_time_at_all_still_gives_a_valid_plan() {
    let town = Town::scattered(2, [3, 300, 50], 900.0);
    town.plan(&["--time-limit", "0"]).ok();
    town.check().ok();
}

#[cfg(unix)]
#[test]
fn ctrl_c_writes_the_best_plan_so_far() {
    let town = Town::scattered(2, [3, 300, 50], 900.0);
    let arguments = [&["plan", "--out", "out", "--time-limit", "3600"], &crate::common::LAYERS[..]].concat();
    let mut child = town.command(program(), &arguments).stdout(std::process::Stdio::null()).spawn().unwrap();
    // The folder is claimed after the handler is in place.
    while !town.path("out").exists() && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    crate::common::Run::of(&mut town.command("sh", &["-c", &format!("kill -INT {}", child.id())])).ok();
    assert!(child.wait().unwrap().success());
    assert_eq!(town.summary()["stopped_early"], true);
    town.check().ok();
}

#[test]
fn the_line_stop_keeps_the_best_plan_so_far() {
    use std::io::{BufRead, BufReader, Write};
    use std::process::Stdio;

    let town = Town::scattered(1, [2, 200, 60], 900.0);
    let flags = ["plan", "--out", "out", "--time-limit", "3600", "--progress", "--listen"];
    let mut command = town.command(program(), &[&flags[..], &crate::common::LAYERS].concat());
    let mut run = command.stdin(Stdio::piped()).stderr(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
    for line in BufReader::new(run.stderr.take().unwrap()).lines() {
        if line.unwrap() == "stage: Finding possible links" {
            run.stdin.take().unwrap().write_all(b"stop\r\n").unwrap();
        }
    }
    assert!(run.wait().unwrap().success());
    assert_eq!(town.summary()["stopped_early"], true);
    town.check().ok();
}

#[cfg(target_os = "linux")]
#[test]
fn the_last_digit_of_the_systems_mathematics_does_not_change_the_plan() {
    let town = crate::examples::checkout().in_a_hurry();
    town.write("other.c", include_str!("other_maths.c"));
    let compile = ["-shared", "-fPIC", "-fno-builtin", "-o", "other.so", "other.c", "-ldl"];
    crate::common::Run::of(&mut town.command("cc", &compile)).ok();
    town.meshplan(&["plan", "examples/helsinki.toml", "--out", "own"]).ok();
    let mut command = town.command(program(), &["plan", "examples/helsinki.toml", "--out", "other"]);
    crate::common::Run::of(command.env("LD_PRELOAD", town.path("other.so"))).ok();
    assert!(town.read("own/routers.geojson") == town.read("other/routers.geojson"));
}
