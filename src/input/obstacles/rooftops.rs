//! Candidate sites on the roofs of footprints.

use geo::{Area, ConvexHull, Line, LineString, MinimumRotatedRect, Polygon};

use crate::base::error::Result;
use crate::gis::Projection;
use crate::input::heights::NO_FIELD;
use crate::input::sheet::{Form, Record, Sheet};
use crate::model::Xy;
use crate::project::{Mount, Rooftops};
use crate::radio::sight::{Building, Scene};

/// Sheds and kiosks are no place for a mast.
const SMALLEST_ROOF_M2: f64 = 20.0;
/// How far in from a corner a mast stands.
const INSET_M: f64 = 1.5;
/// On a three-cornered roof that way in runs along an edge, where rounding would decide whether the mast is on it.
const LEAST_FROM_EDGE_M: f64 = 0.01;

/// The sheet's buildings as a sheet of sites. `buildings` begin with its polygons, in order, and lose them.
pub fn rooftop_sites(
    sheet: &Sheet,
    buildings: &mut &[Building],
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
    sites.source.reading.height_field.replace(Some(NO_FIELD.into()));
    sites.source.reading.mount.replace(Some(Mount::Roof));
    for record in &sheet.records {
        let parts =
            buildings.split_off(..record.outline.as_ref().map_or(0, |outline| outline.0.len())).unwrap_or_default();
        // What may be underground has no roof to speak of.
        let parts = || parts.iter().filter(|part| part.top_m.is_some() || !part.is_height_assumed);
        let outline = |part: &Building| {
            Polygon::new(LineString::from_iter(part.rings[0].iter().map(|at| at.array())), Vec::new())
        };
        let largest = parts()
            .map(|part| (outline(part), part))
            .max_by(|a, b| a.0.unsigned_area().total_cmp(&b.0.unsigned_area()));
        let Some((outline, building)) = largest.filter(|(outline, _)| outline.unsigned_area() >= SMALLEST_ROOF_M2)
        else {
            continue;
        };
        let inside = projection.to_metres(record.at)?;
        let mut places = match rooftops {
            Rooftops::Corners => corners(&outline, building, sheet.source.reads_as_first_release),
            Rooftops::Highest => Vec::from_iter(highest(&Vec::from_iter(parts()), inside, scene)),
        };
        if places.is_empty() {
            places.push(inside);
        }
        for at in places {
            sites.records.push(Record {
                at: projection.to_degrees(at)?,
                form: Form::Point,
                outline: None,
                ..record.clone()
            });
        }
    }
    Ok(sites)
}

/// `None` without a surface model: the roof is then flat.
fn highest(parts: &[&Building], inside: Xy, scene: &Scene) -> Option<Xy> {
    let radius_m =
        parts.iter().flat_map(|part| &part.rings).flatten().map(|corner| corner.distance_m(inside)).fold(0.0, f64::max);
    let cells = scene
        .surface
        .as_ref()?
        .around(inside, radius_m)
        .into_iter()
        .filter(|cell| parts.iter().any(|part| part.contains(cell.0)));
    cells.max_by(|a, b| a.1.total_cmp(&b.1)).map(|cell| cell.0)
}

/// Of several that are as small, the first. geo leaves that to rounding, which differs from system to system.
fn least_rectangle(outline: &Polygon) -> Option<Vec<Xy>> {
    let hull = outline.convex_hull();
    let along = |edge: Line| {
        let (x, y) = (edge.delta() / edge.dx().hypot(edge.dy())).x_y();
        let (low, high) =
            Xy::bounds(hull.exterior().coords().map(|at| Xy { x: at.x * x + at.y * y, y: at.y * x - at.x * y }))?;
        let frame = [(low.x, low.y), (low.x, high.y), (high.x, high.y), (high.x, low.y)];
        Some(((high.x - low.x) * (high.y - low.y), frame.map(|(u, v)| Xy { x: u * x - v * y, y: u * y + v * x })))
    };
    let frames = hull.exterior().lines().filter(|edge| edge.start != edge.end).filter_map(along);
    frames.reduce(|best, next| if next.0 < best.0 * (1.0 - 1e-6) { next } else { best }).map(|(_, frame)| frame.into())
}

/// The outline's points nearest the corners of its bounding rectangle, moved in onto the roof.
fn corners(outline: &Polygon, building: &Building, as_first_release: bool) -> Vec<Xy> {
    let points = |polygon: &Polygon| polygon.exterior().coords().map(|at| Xy { x: at.x, y: at.y }).collect::<Vec<_>>();
    let (own, mut places) = (points(outline), Vec::<Xy>::new());
    let (frame, margin_m) = match as_first_release {
        true => (outline.minimum_rotated_rect().map(|rectangle| points(&rectangle)), 0.0),
        false => (least_rectangle(outline), LEAST_FROM_EDGE_M),
    };
    let Some(frame) = frame.filter(|frame| frame.len() >= 4) else {
        return places;
    };
    for (index, target) in frame.iter().enumerate().take(4) {
        let Some(corner) = own.iter().min_by(|a, b| a.distance_sq(*target).total_cmp(&b.distance_sq(*target))) else {
            continue;
        };
        let opposite = frame[(index + 2) % 4];
        let share = INSET_M / corner.distance_m(opposite);
        let at = Xy { x: corner.x + share * (opposite.x - corner.x), y: corner.y + share * (opposite.y - corner.y) };
        let around = [(1.0, 0.0), (-1.0, 0.0), (0.0, 1.0), (0.0, -1.0)]
            .map(|(x, y)| Xy { x: at.x + x * margin_m, y: at.y + y * margin_m });
        if around.into_iter().all(|near| building.contains(near)) && !places.contains(&at) {
            places.push(at);
        }
    }
    places
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_does_not_choose_among_a_triangles_three_rectangles() {
        let first_corner = |nudge_m: f64| {
            let outline =
                Polygon::new(vec![(0.0, 0.0), (20.0 + nudge_m, 3.0), (9.0, 17.0 - nudge_m)].into(), Vec::new());
            least_rectangle(&outline).unwrap()[0]
        };
        assert!((1..50).all(|step| first_corner(f64::from(step) * 1e-11).distance_m(first_corner(0.0)) < 1e-6));
    }
}
