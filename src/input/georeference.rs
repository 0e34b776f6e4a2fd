//! Settling a file's coordinate system, and moving its features to WGS 84.

use geo::{Coord, LineString, MapCoordsInPlace};

use super::precision;
use super::sheet::Sheet;
use crate::base::error::Result;
use crate::base::wording::grouped;
use crate::gis::crs::{WGS84, is_in_feet, label, parse};
use crate::gis::{Datums, datum_doubt, median};

fn is_on_earth(at: Coord) -> bool {
    at.x.abs() <= 360.0 && at.y.abs() <= 90.0
}

/// Swaps on request, and unasked only where no latitude could be what the file says.
fn swap_axes_if_needed(sheet: &mut Sheet, is_geographic: bool) {
    let must_be_swapped = |at: Coord| is_geographic && !is_on_earth(at) && at.x.abs() <= 90.0 && at.y.abs() <= 180.0;
    if sheet.source.reading.swap_xy.get() != Some(true) {
        if 2 * sheet.records.iter().filter(|record| must_be_swapped(record.at)).count() <= sheet.records.len() {
            return;
        }
        sheet.warnings.push("its latitudes and longitudes are the wrong way round, and were swapped.".into());
    }
    let swapped = |at: Coord| Coord { x: at.y, y: at.x };
    for record in &mut sheet.records {
        record.at = swapped(record.at);
        record.outline.iter_mut().for_each(|outline| outline.map_coords_in_place(swapped));
    }
}

fn warn_of_rounding(sheet: &mut Sheet) {
    let step_deg = precision::step_deg(sheet.records.iter().map(|record| record.at));
    // One or two positions may be round by chance, or by hand.
    if step_deg >= precision::USELESS_DEG && sheet.records.len() > 2 {
        sheet.warnings.push(format!(
            "its positions are rounded to steps of {} m, too coarse to place a pole; export it with six decimals.",
            grouped(precision::step_m(step_deg))
        ));
    }
}

pub fn move_to_wgs84(sheet: &mut Sheet, datums: &mut Datums) -> Result<()> {
    if sheet.records.is_empty() {
        return Ok(());
    }
    let (source, flag) = (sheet.source.clone(), sheet.source.reading.crs.flag());
    let remedy = format!("name its true coordinate system, with {flag} EPSG:CODE. The file's publisher will know it.");
    // GeoJSON that names no CRS is taken for WGS 84, which its coordinates may belie.
    let is_impossible =
        sheet.crs.as_deref() == Some(WGS84) && sheet.records.iter().all(|r| r.at.x.abs().max(r.at.y.abs()) > 360.0);
    let named = source.reading.crs.get().filter(|_| !source.shares_crs || sheet.crs.is_none() || is_impossible);
    sheet.keeps_own_crs = named.is_none();
    let Some(definition) = named.as_deref().or(sheet.crs.as_deref()) else {
        let Coord { x, y } = sheet.records[0].at;
        return Err(source.error(format!("it has no coordinate system (CRS); its first position is {x}, {y}"), remedy));
    };
    let unknown =
        || source.error(format!("the coordinate system \"{definition:.60}\" is unknown or cannot be used"), &remedy);
    let crs = parse(definition).ok_or_else(unknown)?;
    let mut georeference = datums.georeference(&crs).ok_or_else(unknown)?;
    let is_wgs84 = [WGS84, "EPSG:4979"].contains(&label(&crs).as_str());
    let mut moved = |at: Coord| if is_wgs84 { Some(at) } else { georeference.place(at) }.filter(|&at| is_on_earth(at));

    let is_declared = named.is_none();
    swap_axes_if_needed(sheet, crs.is_geographic());
    if crs.is_geographic() && sheet.source.holds_poles() {
        warn_of_rounding(sheet);
    }
    let (count, first) = (sheet.records.len(), sheet.records[0].at);
    let nowhere = Coord { x: f64::NAN, y: f64::NAN };
    sheet.leave_out("stray", |record| (record.at.x == 0.0 && record.at.y == 0.0).then(|| "it lies at 0, 0".into()));
    for record in &mut sheet.records {
        record.at = moved(record.at).unwrap_or(nowhere);
        for polygon in record.outline.iter_mut().flat_map(|outline| outline.iter_mut()) {
            let mut move_ring =
                |ring: &mut LineString| ring.coords_mut().for_each(|at| *at = moved(*at).unwrap_or(record.at));
            polygon.exterior_mut(&mut move_ring);
            polygon.interiors_mut(|rings| rings.iter_mut().for_each(move_ring));
        }
    }
    let before = sheet.records.len();
    sheet.leave_out("stray", |record| record.at.x.is_nan().then(|| "its coordinates are not a place on Earth".into()));
    if 2 * (before - sheet.records.len()) > count {
        let cause = format!("positions such as {}, {} are impossible in {}", first.x, first.y, label(&crs));
        return Err(source.error(cause, remedy).blaming(source.reading.crs.name()));
    }
    if let Some(centre) = median(&sheet.records.iter().map(|record| record.at).collect::<Vec<_>>()) {
        if is_declared && crs.is_projected() && centre.x.abs() < 1.0 && centre.y.abs() < 1.0 {
            let cause = format!(
                "it declares {}, which puts it in the ocean near 0, 0; it probably holds local coordinates",
                label(&crs)
            );
            return Err(source.error(cause, format!("georeference it in QGIS, or {remedy}")));
        }
        let doubt = datum_doubt(&crs, centre);
        sheet
            .warnings
            .extend(doubt.map(|doubt| format!("{doubt}. Check it on a map; {flag} EPSG:CODE names another CRS.")));
        // Grids are often used a little beyond their stated area.
        let is_near = crs.area_of_use().is_none_or(|area| {
            let width = (area.east_lon_degree - area.west_lon_degree).rem_euclid(360.000001);
            (centre.x - area.west_lon_degree + 10.0).rem_euclid(360.0) <= width + 20.0
                && (area.south_lat_degree - 3.0..area.north_lat_degree + 3.0).contains(&centre.y)
        });
        if crs.is_projected() && !is_near {
            sheet.warnings.push(format!(
                "it lands at {:.2}, {:.2}, far from where {} is used; check {flag}.",
                centre.x,
                centre.y,
                label(&crs)
            ));
        }
    }
    sheet.is_in_feet = is_in_feet(&crs);
    sheet.crs = Some(label(&crs));
    Ok(())
}
