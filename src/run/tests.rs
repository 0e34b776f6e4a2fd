//! Every setting in the list takes effect or draws a message.

use std::path::Path;
use std::sync::Mutex;

use crate::base::observer::Observer;
use crate::project::{Kind, Settings, Spec, specs};

#[derive(Default)]
struct Messages(Mutex<Vec<String>>);

impl Observer for Messages {
    fn warning(&self, message: &str) {
        self.0.lock().unwrap().push(message.into());
    }

    fn note(&self, message: &str) {
        self.warning(message);
    }
}

/// A thousandth of a degree is 56 m east, or 111 m north.
fn write_town(folder: &Path) {
    let square = |x: f64, y: f64, side: f64| {
        let corners = [(x, y), (x + 2.0 * side, y), (x + 2.0 * side, y + side), (x, y + side), (x, y)];
        format!("\"POLYGON (({}))\"", corners.map(|(x, y)| format!("{x} {y}")).join(", "))
    };
    let points = |places: &[(&str, &str)]| Vec::from_iter(places.iter().map(|(x, y)| format!("{x},{y}")));
    let raster =
        |top: u32| format!("ncols 2\nnrows 2\nxllcorner 24.993\nyllcorner 59.99\ncellsize 0.011\n0 {top}\n0 {top}\n");
    for (name, shape, places) in [
        (
            "sites",
            "lon,lat",
            points(&[("25.003", "60.000"), ("25.006", "60.000"), ("24.997", "60.000"), ("25.003", "60.001")]),
        ),
        ("gateways", "lon,lat", points(&[("25.000", "60.000")])),
        ("demand", "lon,lat", points(&[("25.007", "60.000"), ("24.996", "60.000"), ("25.000", "60.020")])),
        ("fibre", "lon,lat", points(&[("25.000", "60.020")])),
        ("existing", "lon,lat", points(&[("25.000", "59.999")])),
        ("required", "lon,lat", points(&[("25.003", "60.001")])),
        ("excluded", "lon,lat", points(&[("24.997", "60.000")])),
        ("buildings", "wkt", vec![square(24.9998, 59.9999, 0.0002), square(25.0068, 60.003, 0.0002)]),
        ("districts", "wkt", vec![square(24.9965, 59.99, 0.04), square(24.9, 59.99, 0.048)]),
        ("area", "wkt", vec![square(24.9965, 59.99, 0.04)]),
    ] {
        let rows = (1..).zip(places).map(|(row, place)| {
            format!("{}{row},x{row},{},0.1,1,a,required,{place}\n", &name[..1], if row == 1 { 9 } else { 1 })
        });
        let text = format!("id,code,amount,little,one,kind,state,{shape}\n{}", String::from_iter(rows));
        std::fs::write(folder.join(format!("{name}.csv")), text).unwrap();
    }
    std::fs::write(folder.join("devices.toml"), crate::project::GENERIC_DEVICES).unwrap();
    std::fs::write(folder.join("dsm.asc"), raster(9)).unwrap();
    std::fs::write(folder.join("dem.asc"), raster(8)).unwrap();
}

/// A value other than the default. A new setting of text needs one here.
fn sample(spec: &Spec, folder: &Path) -> String {
    let (name, file) = (spec.name.as_str(), |name: &str| folder.join(name).display().to_string());
    let ends = |ending: &str| name.ends_with(ending);
    match spec.kind {
        Kind::Sources if ["sites", "gateways", "demand"].contains(&name) => file("required.csv"),
        Kind::Sources => file(&format!("{name}.csv")),
        Kind::Path if name == "from" => file("plain"),
        Kind::Paths if name == "survey" => file("plain/plan.gpkg"),
        Kind::Path if name == "devices" => file("devices.toml"),
        Kind::Path | Kind::Paths => file(&format!("{name}.asc")),
        Kind::Profile => "wifi5".into(),
        Kind::Flag => "true".into(),
        Kind::Choice(_) if name == "gateways-mount" => "pole".into(),
        Kind::Choice(choices) | Kind::Choices(choices) => choices[choices.len() - 1].into(),
        Kind::Number { .. } if name == "protect-mbps" => "0".into(),
        Kind::Number { .. } if name == "availability" => "99.99".into(),
        Kind::Number { least, .. } => (least + if name == "gateway-uplink-mbps" { 0.1 } else { 1.5 }).to_string(),
        Kind::Whole { least, .. } => least.to_string(),
        _ if ends("-crs") => "EPSG:3067".into(),
        _ if ends("-no-data") => "8..9".into(),
        _ if ends("-layer") => "other".into(),
        _ if ends("-where") => "id = 'none'".into(),
        _ if ends("-encoding") => "utf-16".into(),
        _ if ends("-id-field") || ends("-x-field") || ends("-y-field") || ends("-wkt-field") => "code".into(),
        _ if ends("-category-field") => "kind".into(),
        _ if ends("-status-field") => "state".into(),
        _ if name == "gateway-uplink-field" => "little".into(),
        _ if name == "gateway-radios-field" => "one".into(),
        _ if ends("-field") => "amount".into(),
        _ if name == "forget" => "budget".into(),
        _ if name == "currency" => "EUR".into(),
        _ if name == "compass-date" => "2025-01-01".into(),
        _ if name == "region" => "us".into(),
        _ if name == "channels" => "110,126".into(),
        _ if name == "category-cost" => "a=7".into(),
        _ if ["reject-site", "require-site", "built-site"].contains(&name) => "s2".into(),
        _ if name == "reject-gateway" => "g1".into(),
        _ if name == "site-height" => "g1=9".into(),
        _ if name == "confirm-link" => "g1:s3".into(),
        _ if name == "reject-link" => "s1:s2".into(),
        _ => panic!("the setting {name} has no sample value"),
    }
}

/// What a planner would see of a run: its messages or its refusal, and its files without the settings themselves.
fn outcome(settings: &Settings, out: &Path) -> (Vec<String>, Vec<Vec<u8>>) {
    let messages = Messages::default();
    let mut summary = match super::plan(settings.clone().set("out", out.display()).unwrap(), &messages) {
        Ok(summary) => summary,
        Err(error) => return (vec![error.to_string()], Vec::new()),
    };
    let files = [
        "routers.geojson",
        "links.geojson",
        "demand.geojson",
        "coverage.geojson",
        "left-out.csv",
        "changes.csv",
        "districts.csv",
    ];
    let mut contents = Vec::from_iter(files.map(|name| std::fs::read(out.join(name)).unwrap_or_default()));
    let mut project = zip::ZipArchive::new(std::fs::File::open(out.join("plan.qgz")).unwrap()).unwrap();
    (summary.stage_seconds, summary.job) = Default::default();
    contents.push(serde_json::to_vec(&summary).unwrap());
    contents.push(std::io::read_to_string(project.by_index(0).unwrap()).unwrap().into());
    (messages.0.into_inner().unwrap(), contents)
}

/// The settings that change nothing that a planner sees, given on top of `base`. Each layer's options get their layer.
fn silent_settings(base: &[(&str, &str)], with_layers: bool) -> Vec<&'static str> {
    let scratch = tempfile::tempdir().unwrap();
    let (folder, mut plain) = (scratch.path(), Settings::new());
    write_town(folder);
    let layer_file = |layer: &str| folder.join(format!("{layer}.csv")).display().to_string();
    for (name, value) in
        [("sites", "@sites.csv"), ("gateways", "@gateways.csv"), ("demand", "@demand.csv")].iter().chain(base)
    {
        plain.set(name, value.replace('@', &format!("{}/", folder.display()))).unwrap();
    }
    let mut seen = vec![(plain.clone(), outcome(&plain, &folder.join("plain")))];
    let is_silent = |spec: &&Spec| {
        let (mut before, value) = (plain.clone(), sample(spec, folder));
        if let Some(layer) = spec.name.split('-').next().filter(|_| with_layers && spec.is_reading_option()) {
            before.set(layer, layer_file(layer)).unwrap();
        }
        let after = before.clone().set(&spec.name, value).unwrap().clone();
        if !seen.iter().any(|(settings, _)| *settings == before) {
            seen.push((before.clone(), outcome(&before, &folder.join("out"))));
        }
        let (_, earlier) = seen.iter().find(|(settings, _)| *settings == before).unwrap();
        assert!(!earlier.1.is_empty(), "{earlier:?}");
        let (messages, files) = outcome(&after, &folder.join("out"));
        let is_named = messages
            .iter()
            .any(|message| !earlier.0.contains(message) && message.contains(&format!("--{}", spec.name)));
        after != before && files == earlier.1 && !is_named
    };
    specs().iter().filter(|spec| spec.name != "out").filter(is_silent).map(|spec| spec.name.as_str()).collect()
}

/// These steer how the one best plan of so small a town is found. `tests/cli/searching.rs` sees each at work.
const OF_THE_SEARCH: [&str; 4] = ["algorithm", "seed", "time-limit", "threads"];

#[test]
fn on_the_plainest_job_every_setting_takes_effect_or_draws_a_message() {
    let mut silent = silent_settings(&[("profile", "paper")], false);
    silent.retain(|name| !OF_THE_SEARCH.contains(name));
    assert_eq!(silent, [""; 0]);
}

#[test]
fn on_a_job_with_obstacles_and_each_layer_every_setting_takes_effect_or_draws_a_message() {
    let mut silent =
        silent_settings(&[("buildings", "@buildings.csv"), ("building-height-m", "4"), ("router-cost", "1")], true);
    silent.retain(|name| !OF_THE_SEARCH.contains(name));
    assert_eq!(silent, [""; 0]);
}
