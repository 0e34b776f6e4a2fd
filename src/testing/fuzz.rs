//! Feeds damaged input to the parsers that are meshplan's own. None may panic.
//! Seeded and quick by default; for a long run, set `FUZZ_CASES` and `FUZZ_SEED`.

use std::path::Path;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::project::{Config, Settings};

const TOKENS: [&str; 36] = [
    "\"",
    ",",
    ";",
    "\n",
    "\r",
    "\t",
    " ",
    "'",
    ".",
    "-",
    "0",
    "=",
    "|",
    "[",
    "]",
    "{",
    "}",
    "\\",
    "\0",
    "é",
    "İ",
    "°",
    "１",
    "\u{FEFF}",
    " \"",
    "1e999",
    "nan",
    "null",
    "[]",
    "99999999999999999999",
    "-0",
    "ft",
    "R1",
    "G1",
    "@",
    "POINT (",
];

/// Calls `parse` with many mutations of the samples.
pub fn fuzz(samples: &[&str], share_of_cases: f64, mut parse: impl FnMut(&[u8])) {
    let variable = |name, default| std::env::var(name).map_or(default, |value| value.parse().unwrap());
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(variable("FUZZ_SEED", 1));
    for case in 0..(variable("FUZZ_CASES", 1000) as f64 * share_of_cases) as usize {
        let mut bytes = samples[case % samples.len()].as_bytes().to_vec();
        for _ in 0..rng.random_range(1..5) {
            let start = rng.random_range(0..=bytes.len());
            let (end, token) =
                ((start + rng.random_range(0..8)).min(bytes.len()), TOKENS[rng.random_range(0..TOKENS.len())]);
            let word_end = (start..bytes.len())
                .find(|&at| !bytes[at].is_ascii_alphanumeric() && bytes[at] != b'.')
                .unwrap_or(start);
            let word_start =
                (0..start).rfind(|&at| !bytes[at].is_ascii_alphanumeric() && bytes[at] != b'.').map_or(0, |at| at + 1);
            let (range, with) = match rng.random_range(0..6) {
                0 => (start..end, Vec::new()),
                1 => (start..start, bytes[start..end].to_vec()),
                2 => (start..end, vec![rng.random()]),
                3 => (start..start, token.into()),
                _ => (word_start..word_end, token.into()),
            };
            bytes.splice(range, with);
        }
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| parse(&bytes)));
        assert!(outcome.is_ok(), "case {case} panicked on b\"{:.2000}\"", bytes.escape_ascii().to_string());
    }
}

#[test]
fn tables() {
    let samples = [
        "Title\n\nid,lon,lat,note\n1,24.9,60.1,\"a, \"\"b\"\"\nc\"\n2, \"24.8\",60.2,=\"007\"\n",
        "sep=;\nX;Y;h\n24,9;60°6'1\"N;16 ft\n24,8;60,2;1 200,5\n",
        "wkt\tgeo_point_2d\nPOLYGON ((24 60, 25 60, 25 61, 24 60))\t60.1, 24.9\nLINESTRING (24 60, 24 60)\t(60.2, 24.8)\n",
    ];
    inspect_damaged("a.csv", &samples);
}

#[test]
fn json() {
    let samples = [
        r#"{"crs":"EPSG:4326","features":[{"type":"Feature","id":"a","properties":{"height":NaN,"n":1.10},"geometry":{"type":"Polygon","coordinates":[[[24,60],[25,60],[25,61]]]}}]}"#,
        r#"{"spatialReference":{"wkid":4326},"fields":[{"name":"d","type":"esriFieldTypeDate"}],"features":[{"attributes":{"d":1000},"geometry":{"paths":[[[24,60],[25,60]]]}}]}"#,
        r#"{"result":{"total":3,"records":[{"fields":{"id":1,"location":"60.5 N, 24.5 E","height":"9 m"}},{"location":{"lat":60,"lon":24}}]}}"#,
    ];
    inspect_damaged("a.json", &samples);
}

fn inspect_damaged(name: &str, samples: &[&str]) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    fuzz(samples, 2.0, |bytes| {
        std::fs::write(&path, bytes).unwrap();
        let config_for = |layer: &str| Config::of(Settings::new().set(layer, path.display())?);
        let _ = crate::input::inspect(None, &config_for, &()).map(|seen| seen.to_string());
    });
}

#[test]
fn projects_and_profiles() {
    let project = "sites = ['a.shp|crs=EPSG:2249', 'b']\nbudget = 1.5\nchannels = '102,110'\nsites-swap-xy = true\n\
                   [category-cost]\nroof = 2\n[[scenario]]\nname = 'a'\nseed = 2\n[sweep]\nsetting = 'budget'\nvalues = [1, 2]\n";
    let without_comments =
        |text: &str| text.lines().filter(|line| !line.starts_with('#')).collect::<Vec<_>>().join("\n");
    let profiles =
        [include_str!("../../data/profiles/wifi6-outdoor.toml"), include_str!("../../data/profiles/paper.toml")]
            .map(without_comments);
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.toml");
    fuzz(&[project, &profiles[0], &profiles[1]], 5.0, |bytes| {
        std::fs::write(&path, bytes).unwrap();
        if let Ok(settings) = Settings::from_file(&path) {
            let _ = (settings.scenarios(), Config::of(&settings).and_then(|config| config.profile()));
            // What is saved must read back.
            std::fs::write(&path, settings.to_toml(folder.path())).unwrap();
            Settings::from_file(&path).unwrap();
        }
        let _ = super::profile_with(&[("profile", path.to_str().unwrap())]);
    });
}

#[test]
fn plan_folders() {
    let (fixture, folder) =
        (Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/format-1"), tempfile::tempdir().unwrap());
    for part in ["", "plan"] {
        std::fs::create_dir_all(folder.path().join(part)).unwrap();
        for file in std::fs::read_dir(fixture.join(part)).unwrap().flatten().filter(|file| file.path().is_file()) {
            std::fs::copy(file.path(), folder.path().join(part).join(file.file_name())).unwrap();
        }
    }
    let plan = folder.path().join("plan");
    for name in ["routers.geojson", "links.geojson", "demand.geojson", "summary.json", "settings.toml"] {
        let whole = std::fs::read_to_string(plan.join(name)).unwrap();
        fuzz(&[&whole], 0.06, |bytes| {
            std::fs::write(plan.join(name), bytes).unwrap();
            let _ = crate::check(&plan).map(|verdict| verdict.to_string());
        });
        std::fs::write(plan.join(name), whole).unwrap();
        assert!(crate::check(&plan).unwrap().passed());
    }
}
