//! One evaluated plan to every format, so that they cannot disagree. Knows nothing of solving.

mod antennas;
mod chart;
mod closing;
mod comparison;
mod crew;
mod design;
mod districts;
mod findings;
mod folder;
mod geojson_file;
mod installer;
mod layers;
mod link_layers;
mod materials;
mod path_profile;
mod qgis;
mod radios;
mod report;
mod sheets;
mod signal;
mod site_layers;
mod spreadsheet;
mod summary;
pub mod survey;
mod table;
mod templates;

pub use comparison::{Comparison, Scenario};
pub use design::{Change, Design, last_numbers, name_stations};
pub use folder::{Folder, Manifest, SummaryFile, finish_interrupted_write};
pub use geojson_file::{SavedFeature, read_layer};
pub use layers::Layers;
pub use qgis::output_crs;
pub use sheets::UNLIMITED_CURVE;
pub use spreadsheet::List;
pub(crate) use summary::Fingerprint;
pub use summary::Summary;
pub(crate) use summary::TestedAdvice;
pub use table::Table;

use crate::base::error::Result;
use crate::project::Config;

pub const CHANGES_FILE: &str = "changes.csv";
pub const GEOPACKAGE_FILE: &str = "plan.gpkg";
pub const MATERIALS_FILE: &str = "materials.csv";
pub const WORK_ORDERS_FILE: &str = "work-orders.csv";
pub const SUMMARY_FILE: &str = "summary.json";
pub const TRANSFORMATIONS_FILE: &str = "transformations.json";
pub const SETTINGS_FILE: &str = "settings.toml";

/// Writes everything but the summary, which must come last because it lists the rest.
pub fn write_plan(design: &Design, summary: &Summary, config: &Config, folder: &Folder) -> Result<()> {
    let layers = Layers::of(design)?;
    let changes = site_layers::changes(design);
    let files = Vec::from_iter(changes.iter().chain(layers.all()));
    let orders = crew::work_orders(design, &layers.routers);
    let cards = installer::cards(design, &orders)?;
    let write_for_qgis = || {
        let mut packaged = vec![site_layers::sites(design), survey::poles(design), survey::links(design)];
        packaged.extend(site_layers::buildings(design)?);
        packaged.extend(installer::atlas_layers(design, &cards));
        qgis::write(design, &files, &packaged, &config.output, folder)
    };
    let write_texts = || {
        for table in &files {
            folder.write(&format!("{}.geojson", table.name), |file| geojson_file::write_layer(table, file))?;
        }
        sheets::write_lists(design, folder)?;
        let materials = materials::of(design, config);
        lists_of_figures(design, &layers, config).into_iter().try_for_each(|list| list.write(folder))?;
        crew::write_for_phones(design, &orders, folder)?;
        folder.write_text("report.html", &report::html(design, summary, config, &cards, &materials)?)
    };
    // The GeoPackage takes about as long as all the rest.
    let (for_qgis, texts) = rayon::join(write_for_qgis, write_texts);
    texts.and(for_qgis)
}

/// The CSV files whose figures follow from the plan.
pub fn lists_of_figures(design: &Design, layers: &Layers, config: &Config) -> Vec<List> {
    let [orders, materials] =
        crew::lists(layers, &crew::work_orders(design, &layers.routers), &materials::of(design, config));
    let with_costs = [orders, materials, sheets::curve_list(design)]
        .into_iter()
        .chain(districts::list(design))
        .map(|list| list.in_currency(design.currency()));
    with_costs.chain([radios::list(design)]).collect()
}
