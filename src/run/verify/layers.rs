//! Comparing the saved layers with those that the plan's decisions give.

use std::collections::{BTreeMap, VecDeque};

use geo::{CoordsIter, Distance, Haversine, Point};

use super::Verdict;
use crate::base::cell::Cell;
use crate::base::error::Result;
use crate::input::read_fields;
use crate::model::DemandId;
use crate::output::{GEOPACKAGE_FILE, Layers, SavedFeature, Table, read_layer};
use crate::run::saved::SavedPlan;

/// The same data may since have been given another file's name.
pub const NOT_A_FIGURE: &str = "site_file";

/// How far rounding, or the same inputs in another CRS, may move a figure. Its name ends in its unit.
pub fn slack(column: &str) -> f64 {
    match column.rsplit('_').next() {
        _ if column == "demand_mbps" => 1e-5,
        Some("latitude" | "longitude") => 1e-6,
        Some("dbm" | "db" | "deg" | "children" | "antennas") => 0.15,
        _ if column == "parent_distance_m" => 0.15,
        Some("m") => 0.05,
        Some("cost" | "percent") => 0.011,
        _ => 1e-3,
    }
}

pub fn compare(layers: &Layers, saved: &SavedPlan, points: &[Option<DemandId>], verdict: &mut Verdict) -> Result<()> {
    let (wrong, is_whole) = (&mut verdict.wrong_figures, saved.summary.made_by.is_some());
    wrong.extend(compare_layer(&layers.routers, &saved.routers, is_whole));
    wrong.extend(compare_layer(&layers.links, &saved.links, is_whole));
    for (feature, point) in saved.demand.iter().zip(points).filter_map(|(feature, point)| Some((feature, (*point)?))) {
        let differences = differences(&layers.demand, &layers.demand.rows[point], feature, is_whole);
        wrong.extend(differences.map(|text| format!("demand {}: {text}", feature.cell("demand_id"))));
    }
    // The first release gave other advice where a pole was listed twice.
    for table in [&layers.coverage, &layers.backups]
        .into_iter()
        .chain(is_whole.then_some(&layers.advice))
        .chain(&layers.districts)
    {
        let path = saved.folder.join(format!("{}.geojson", table.name));
        if path.exists() {
            wrong.extend(compare_layer(table, &read_layer(&path)?, is_whole));
        }
    }
    wrong.extend(phase_faults(saved));
    Ok(())
}

/// Edits there are not read as decisions, so they must not pass unnoticed.
pub fn compare_geopackage(layers: &Layers, saved: &SavedPlan, verdict: &mut Verdict) {
    let path = saved.folder.join(GEOPACKAGE_FILE);
    for table in [&layers.routers, &layers.links, &layers.demand].into_iter().filter(|_| path.exists()) {
        match read_fields(&path, table.name) {
            Ok(rows) => {
                let features = Vec::from_iter(
                    rows.into_iter().map(|properties| SavedFeature { positions: Vec::new(), properties }),
                );
                verdict
                    .wrong_figures
                    .extend(compare_layer(table, &features, false).iter().map(|text| format!("plan.gpkg, {text}")));
            }
            Err(error) => return verdict.warnings.push(format!("plan.gpkg was not checked: {}.", error.cause())),
        }
    }
}

/// Features are known by their first column, and in order where that repeats.
fn compare_layer(table: &Table, saved: &[SavedFeature], is_whole: bool) -> Vec<String> {
    let (mut rows, mut wrong) = (BTreeMap::<_, VecDeque<_>>::new(), Vec::new());
    (0..).zip(&table.rows).for_each(|(index, row)| rows.entry(row[0].to_string()).or_default().push_back(index));
    for feature in saved {
        let name = feature.text(&table.columns[0].name).unwrap_or_default();
        let mut report = |text: String| wrong.push(format!("{} {name}: {text}", table.name));
        let Some(index) = rows.get_mut(&name).and_then(VecDeque::pop_front) else {
            report("is in the layer, but is repeated or no part of the plan".into());
            continue;
        };
        differences(table, &table.rows[index], feature, is_whole).for_each(&mut report);
        let corners = table.geometries[index].coords_iter().map(Point);
        if corners.zip(&feature.positions).any(|(is, &drawn)| Haversine.distance(is, Point(drawn)) > 1.0) {
            report("is drawn in the wrong place".into());
        }
    }
    let missing = rows.iter().filter(|(name, left)| !name.is_empty() && !left.is_empty());
    wrong.extend(missing.map(|(name, _)| format!("{} {name}: is missing from the layer", table.name)));
    wrong
}

/// In every column of meshplan's own. Unless the layer `is_whole`, it may be from before a column was added.
fn differences(table: &Table, row: &[Cell], feature: &SavedFeature, is_whole: bool) -> impl Iterator<Item = String> {
    let own =
        table.columns.iter().zip(row).filter(|(column, _)| !column.alias.is_empty() && column.name != NOT_A_FIGURE);
    own.filter(move |(column, _)| is_whole || feature.properties.contains_key(&column.name)).filter_map(
        |(column, is)| {
            let said = feature.cell(&column.name);
            let agrees = match (said.as_f64(), is.as_f64()) {
                (Some(said), Some(is)) => (said - is).abs() <= slack(&column.name),
                _ => said.to_string().trim() == is.to_string().trim(),
            };
            (!agrees).then(|| format!("{} says \"{said}\" but is \"{is}\"", column.name))
        },
    )
}

/// No router may be built before its parent.
fn phase_faults(saved: &SavedPlan) -> Vec<String> {
    let phases: BTreeMap<_, _> = saved
        .routers
        .iter()
        .filter_map(|router| Some((router.text("router_id")?, router.cell("phase").as_f64()?)))
        .collect();
    let too_early = |router: &SavedFeature| {
        let (name, parent) = (router.text("router_id")?, router.text("parent_id")?);
        (phases.get(&name)? < phases.get(&parent)?)
            .then(|| format!("[phase] {name} is built in an earlier phase than its parent {parent}"))
    };
    saved.routers.iter().filter_map(too_early).collect()
}
