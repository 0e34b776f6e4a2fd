//! The project file that `meshplan init` writes.

use super::{FORMAT_VERSION, Kind, Spec, specs};

/// The catalogue that `meshplan init` writes.
pub const DEVICES_FILE: &str = "devices.toml";

const FILLED_IN: [(&str, &str); 4] =
    [("sites", "poles.shp"), ("gateways", "gateways.geojson"), ("demand", "addresses.csv"), ("out", "plan")];

pub fn project_template(profile_file: Option<&str>) -> String {
    let mut text = format!(
        "# A meshplan project. Paths are relative to this file, and a flag wins over it.\n\
         # To use a setting, remove its # and fill in any word in capitals.\n# A layer can be several files: sites = ['a.shp', 'b.csv'].\n\
         format-version = {FORMAT_VERSION}\n"
    );
    let mut group = "";
    for spec in specs().iter().filter(|spec| !spec.is_reading_option() || spec.name.starts_with("sites-")) {
        if std::mem::replace(&mut group, spec.group) != spec.group {
            let also = if spec.is_reading_option() {
                " (every layer has these: gateways-crs, demand-where and so on)"
            } else {
                ""
            };
            text += &format!("\n# ---- {group}{also} ----\n");
        }
        let filled_in = FILLED_IN
            .iter()
            .copied()
            .chain(profile_file.map(|file| ("profile", file)))
            .find(|(name, _)| *name == spec.name);
        let line = filled_in.map_or_else(
            || format!("# {} = {}", spec.name, example(spec)),
            |(name, value)| format!("{name} = '{value}'"),
        );
        text += &format!("\n# {}\n{line}\n", spec.help);
    }
    text + "\n# ---- Scenarios, for meshplan compare ----\n\n\
            # [scenario.leaner]\n# coverage = 90\n\n# [sweep]\n# setting = 'max-routers'\n# values = [25, 50, 100]\n"
}

fn example(spec: &Spec) -> String {
    match (spec.kind, spec.default) {
        (Kind::Number { .. } | Kind::Whole { .. }, Some(default)) => default.into(),
        (Kind::Number { .. } | Kind::Whole { .. }, None) => "NUMBER".into(),
        (Kind::Flag, _) => "true".into(),
        (Kind::Choice(choices), _) => format!("'{}'  # {}", spec.default.unwrap_or(choices[0]), choices.join(", ")),
        (Kind::Choices(choices), _) => format!("['{}']  # {}", choices[choices.len() - 1], choices.join(", ")),
        _ if spec.name == "devices" => format!("'{DEVICES_FILE}'"),
        (_, default) => format!("'{}'", default.unwrap_or(spec.kind.placeholder())),
    }
}
