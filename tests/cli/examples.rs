//! The project files in `examples/`.

use std::path::Path;

use crate::common::Town;

/// A copy of the examples and their data, so that their output goes to a scratch folder.
pub fn checkout() -> Town {
    let town = Town::empty();
    for to in ["data/helsinki", "data/devices", "examples"] {
        for file in std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(to))
            .unwrap()
            .map(|entry| entry.unwrap().path())
            .filter(|path| path.is_file())
        {
            town.write(&format!("{to}/{}", file.file_name().unwrap().display()), std::fs::read(&file).unwrap());
        }
    }
    town
}

#[test]
fn every_example_gives_a_valid_plan() {
    let town = checkout();
    let files = std::fs::read_dir(town.path("examples"))
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut names: Vec<_> = files
        .filter_map(|file| file.strip_suffix(".toml").map(String::from))
        .filter(|name| name != "compare")
        .collect();
    names.sort();
    assert!(names.len() >= 8);
    for name in names {
        town.meshplan(&["plan", &format!("examples/{name}.toml"), "--algorithm", "ilsearch"]).ok();
        town.meshplan(&["check", &format!("out/{name}")]).ok();
        assert!(town.json(&format!("out/{name}/summary.json"))["served_points"].as_u64() > Some(30), "{name}");
    }
    town.meshplan(&["compare", "examples/compare.toml", "--algorithm", "ilsearch"])
        .ok()
        .says(&["with buildings", "max-routers 40"]);
}
