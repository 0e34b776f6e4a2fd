//! Candidate sites on the roofs of footprints.

use geo::{Area, LineString, MinimumRotatedRect, Polygon};

use crate::base::error::Result;
use crate::gis::Projection;
use crate::input::sheet::{Record, Sheet};
use crate::model::Xy;
use crate::project::{Mount, Rooftops};
use crate::radio::sight::{Building, Scene};

/// Sheds and kiosks are no place for a mast.
const SMALLEST_ROOF_M2: f64 = 20.0;
/// How far in from a corner a mast stands.
const INSET_M: f64 = 1.5;

/// The sheet's buildings as a sheet of sites. `buildings` are its footprints, in order.
pub fn rooftop_sites(
    sheet: &Sheet,
    buildings: &[Building],
    rooftops: Rooftops,
    scene: &Scene,
    projection: &Projection,
) -> Result<Sheet> {
    let mut sites = Sheet {
        fields: sheet.fields.clone(),
        feature_ids: sheet.feature_ids.clone(),
        mark: sheet.mark,
        ..Sheet::new(&sheet.source)
    };
    // The field holds the building's height, not the mast's.
    sites.source.reading.height_field.replace(None);
    sites.source.reading.mount.replace(Some(Mount::Roof));
    for (record, building) in sheet.records.iter().zip(buildings) {
        let outlines = building
            .rings
            .iter()
            .map(|ring| Polygon::new(LineString::from_iter(ring.iter().map(|at| at.array())), Vec::new()));
        let outline = outlines.max_by(|a, b| a.unsigned_area().total_cmp(&b.unsigned_area()));
        let Some(outline) = outline.filter(|outline| outline.unsigned_area() >= SMALLEST_ROOF_M2) else { continue };
        let inside = projection.to_metres(record.at)?;
        let mut places = match rooftops {
            Rooftops::Corners => corners(&outline, building),
            Rooftops::Highest => Vec::from_iter(highest(building, inside, scene)),
        };
        if places.is_empty() {
            places.push(inside);
        }
        for at in places {
            sites.records.push(Record { at: projection.to_degrees(at)?, outline: None, ..record.clone() });
        }
    }
    Ok(sites)
}

/// `None` without a surface model: the roof is then flat.
fn highest(building: &Building, inside: Xy, scene: &Scene) -> Option<Xy> {
    let radius_m = building.rings.iter().flatten().map(|corner| corner.distance_m(inside)).fold(0.0, f64::max);
    let cells = scene.surface.as_ref()?.around(inside, radius_m).into_iter().filter(|cell| building.contains(cell.0));
    cells.max_by(|a, b| a.1.total_cmp(&b.1)).map(|cell| cell.0)
}

/// The outline's points nearest the corners of its bounding rectangle, moved in onto the roof.
fn corners(outline: &Polygon, building: &Building) -> Vec<Xy> {
    let points = |polygon: &Polygon| polygon.exterior().coords().map(|at| Xy { x: at.x, y: at.y }).collect::<Vec<_>>();
    let (own, mut places) = (points(outline), Vec::<Xy>::new());
    let Some(frame) =
        outline.minimum_rotated_rect().map(|rectangle| points(&rectangle)).filter(|frame| frame.len() >= 4)
    else {
        return places;
    };
    for (index, target) in frame.iter().enumerate().take(4) {
        let Some(corner) = own.iter().min_by(|a, b| a.distance_sq(*target).total_cmp(&b.distance_sq(*target))) else {
            continue;
        };
        let opposite = frame[(index + 2) % 4];
        let share = INSET_M / corner.distance_m(opposite);
        let at = Xy { x: corner.x + share * (opposite.x - corner.x), y: corner.y + share * (opposite.y - corner.y) };
        if building.contains(at) && !places.contains(&at) {
            places.push(at);
        }
    }
    places
}
