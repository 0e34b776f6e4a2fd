//! One evaluated plan to every format, so that they cannot disagree. Knows nothing of solving.

mod design;
mod folder;
mod geojson_file;
mod layers;
mod spreadsheet;
mod style;
mod summary;
mod table;
mod templates;

pub use design::{Design, name_stations};
pub use folder::{Folder, finish_interrupted_write};
pub use geojson_file::{SavedFeature, read_layer};
pub use layers::Layers;
pub use summary::Summary;
pub use table::Table;

use crate::error::Result;

pub const SUMMARY_FILE: &str = "summary.json";
pub const SETTINGS_FILE: &str = "settings.toml";

/// Writes everything but the summary, which must come last because it lists the rest.
pub fn write_plan(design: &Design, folder: &mut Folder) -> Result<()> {
    for table in Layers::of(design)?.all() {
        folder.write(&format!("{}.geojson", table.name), |file| geojson_file::write_layer(table, file))?;
        folder.write_text(&format!("{}.qml", table.name), &style::qml(design, table)?)?;
    }
    let left_out = design.catalogue.left_out.iter().map(|omission| {
        let feature = &omission.feature;
        vec![
            omission.layer.as_str().into(),
            omission.file.as_str().into(),
            feature.row.into(),
            feature.reason.into(),
            feature.detail.as_str().into(),
        ]
    });
    folder.write("left-out.csv", |file| {
        spreadsheet::write_csv(file, &["layer", "file", "row", "reason", "detail"], left_out)
    })
}
