//! The manual and the promises that it makes.

use std::path::Path;

use crate::common::Town;
use crate::examples::checkout;

fn source(path: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap()
}

#[test]
fn the_manuals_commands_run() {
    let (town, mut count) = (checkout(), 0);
    for page in [
        "README.md",
        "docs/inputs.md",
        "docs/settings.md",
        "docs/questions.md",
        "docs/outputs.md",
        "docs/radio.md",
        "docs/equipment.md",
    ] {
        for line in source(page).replace("\\\n", "").lines().filter_map(|line| line.strip_prefix("    meshplan ")) {
            let command = line.split("  #").next().unwrap();
            let parts = (0..).zip(command.split('"'));
            let mut words: Vec<_> = parts
                .flat_map(|(i, part)| if i % 2 == 1 { vec![part] } else { part.split_whitespace().collect() })
                .collect();
            if ["plan", "compare"].contains(&words[0]) {
                words.extend(["--time-limit", "0"]);
            }
            town.meshplan(&words).ok();
            count += 1;
        }
    }
    assert!(count >= 10);
}

#[test]
fn the_manual_lists_every_setting() {
    let (help, page) = (Town::empty().meshplan(&["plan", "--help"]).ok().stdout, source("docs/settings.md"));
    let flags: Vec<_> =
        help.lines().filter_map(|line| line.strip_prefix("      --")?.split([' ', '[']).next()).collect();
    assert!(flags.len() > 80);
    for flag in flags {
        let option = ["sites-", "gateways-", "demand-", "buildings-"]
            .iter()
            .find_map(|layer| flag.strip_prefix(layer))
            .unwrap_or(flag);
        assert!(page.contains(&format!("`{flag}`")) || page.contains(&format!("`{option}`")), "{flag}");
    }
}

#[test]
fn the_list_of_settings_has_a_label_of_its_own_for_each_and_a_projects_values() {
    let town = Town::empty();
    town.write("a.toml", "feeders = ['5ghz', '60ghz']");
    let list: Vec<serde_json::Value> =
        serde_json::from_str(&town.meshplan(&["settings", "a.toml"]).ok().stdout).unwrap();
    let labels = std::collections::BTreeSet::from_iter(list.iter().map(|setting| setting["label"].as_str().unwrap()));
    assert_eq!(labels.len(), list.len());
    let named = |name: &str| list.iter().find(|setting| setting["name"] == name).unwrap();
    assert_eq!(named("feeders")["values"], serde_json::json!(["5ghz", "60ghz"]));
    assert_eq!(
        (&named("priority-field")["type"], &named("priority-field")["layer"]),
        (&"field".into(), &"demand".into())
    );
}

#[test]
fn man_pages_and_completions_are_written() {
    let town = Town::empty();
    town.meshplan(&["manual", "pages"]).ok();
    assert!(
        town.read("pages/meshplan-plan.1").contains("demand\\-mbps")
            && town.read("pages/meshplan.bash").contains("--budget")
    );
}

#[test]
fn a_released_plan_with_every_feature_still_opens_and_stays_as_it_is() {
    let (town, fixture) =
        (Town::empty(), concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/format-1-every-feature"));
    town.meshplan(&["check", &format!("{fixture}/plan")]).ok();
    town.meshplan(&["plan", "--from", &format!("{fixture}/plan"), "--out", "out"]).ok();
    let released = town.json(&format!("{fixture}/plan/summary.json"));
    assert_eq!(town.summary()["changed_routers"], 0);
    assert_eq!(
        (&town.summary()["cost"], &town.summary()["served_mbps"]),
        (&released["cost"], &released["served_mbps"])
    );
    town.meshplan(&["plan", &format!("{fixture}/project.toml"), "--out", "out"]).ok();
    town.check().ok();
}

#[test]
fn format_1_still_opens() {
    let (town, fixture) = (Town::empty(), concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/format-1"));
    town.meshplan(&["check", &format!("{fixture}/plan")]).ok();
    town.meshplan(&["plan", "--from", &format!("{fixture}/plan"), "--out", "out"]).ok();
    assert_eq!(town.summary()["changed_routers"], 0);
    for project in ["project.toml", "plan/settings.toml"] {
        town.meshplan(&["plan", &format!("{fixture}/{project}"), "--out", "out"])
            .ok()
            .says(&["3 of 4 points", "Cost: 2,750"]);
    }
    town.meshplan(&["compare", &format!("{fixture}/project.toml"), "--out", "all"]).ok();
    town.write("later.toml", "format-version = 2");
    town.meshplan(&["plan", "later.toml"]).refused(&["update meshplan"]);
}
