//! The districts, coloured by how much of each is served.

use geo::{BoundingRect, InteriorPoint, LineString, MapCoords, Polygon, Simplify};
use minijinja::context;

use crate::base::error::Result;
use crate::gis::{LonLat, lon_near};
use crate::model::Xy;
use crate::output::districts::{CLASSES, Tally};
use crate::output::{Design, templates};

const FRAME_PX: Xy = Xy { x: 740.0, y: 400.0 };
/// More names than this would hide the map.
const MAX_LABELS: usize = 40;

/// Of those that have any demand.
pub fn svg(design: &Design, tallies: &[Tally]) -> Result<String> {
    let centre = design.catalogue.centre;
    let flat = |at: LonLat| LonLat {
        x: (lon_near(at.x, centre.x) - centre.x) * centre.y.to_radians().cos(),
        y: centre.y - at.y,
    };
    let shown = Vec::from_iter(
        tallies.iter().filter_map(|it| Some((it.id, it.served_percent?, it.district?.outline.map_coords(flat)))),
    );
    let corners = shown
        .iter()
        .filter_map(|(.., outline)| outline.bounding_rect())
        .flat_map(|bounds| [bounds.min(), bounds.max()]);
    let (low, high) = Xy::bounds(corners.map(|at| Xy { x: at.x, y: at.y })).unwrap_or_default();
    let scale = ((FRAME_PX.x - 4.0) / (high.x - low.x)).min((FRAME_PX.y - 4.0) / (high.y - low.y));
    let in_px = |at: LonLat| LonLat { x: 2.0 + (at.x - low.x) * scale, y: 2.0 + (at.y - low.y) * scale };
    let ring = |ring: &LineString| {
        format!(
            "M{}z",
            Vec::from_iter(ring.simplify(0.3).coords().map(|at| format!("{:.1} {:.1}", at.x, at.y))).join(" ")
        )
    };
    let rings =
        |polygon: &Polygon| String::from_iter([polygon.exterior()].into_iter().chain(polygon.interiors()).map(ring));
    let districts = shown.iter().map(|(id, percent, outline)| {
        let outline = outline.map_coords(in_px);
        context! {
            id, percent,
            path => String::from_iter(outline.iter().map(rings)),
            colour => CLASSES.iter().rfind(|class| *percent >= class.0).map(|class| class.2),
            at => outline.interior_point().filter(|_| shown.len() <= MAX_LABELS).map(|at| [at.x().round(), at.y().round()]),
        }
    });
    let size = in_px(LonLat { x: high.x, y: high.y });
    let context = context! { width => size.x.round(), height => size.y.max(110.0).round() + 2.0, districts => Vec::from_iter(districts), classes => CLASSES };
    templates::render("districts.svg", context)
}
