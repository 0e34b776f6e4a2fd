//! Polygons as boundaries: what lies inside them.

use geo::indexed::IntervalTreeMultiPolygon;
use geo::{
    Area as _, BooleanOps, BoundingRect, Contains, Coord, CoordsIter, InteriorPoint, Intersects, MapCoords,
    MultiPolygon, Rect, unary_union,
};

use super::sheet::{LeftOut, Sheet};

use crate::base::error::Result;

use crate::gis::{LonLat, lon_near};

/// Boundaries that are meant to be one line differ by about this share of a polygon.
const SLIVER: f64 = 1e-6;

/// A polygon in degrees, indexed for asking what is inside it.
pub struct Region {
    pub bounds: Rect,
    index: IntervalTreeMultiPolygon<f64>,
}

impl Region {
    pub fn new(outline: &MultiPolygon, inside: LonLat) -> Option<Self> {
        let outline = outline.map_coords(|at| Coord { x: lon_near(at.x, inside.x), ..at });
        Some(Self { bounds: outline.bounding_rect()?, index: IntervalTreeMultiPolygon::new(&outline) })
    }

    pub fn contains(&self, at: LonLat) -> bool {
        let at = Coord { x: lon_near(at.x, self.bounds.center().x), ..at };
        self.bounds.intersects(&at) && self.index.contains(&at)
    }
}

/// Each region with its outline.
pub struct Area(Vec<(Region, MultiPolygon)>);

impl Area {
    pub fn of(sheets: &[Sheet]) -> Result<Self> {
        match (Self::of_polygons(sheets), sheets.first()) {
            (area, Some(sheet)) if area.0.is_empty() => {
                Err(sheet.source.error("the area has no polygons", "give the boundary as polygons."))
            }
            (area, _) => Ok(area),
        }
    }

    pub fn of_polygons(sheets: &[Sheet]) -> Self {
        let records = sheets.iter().flat_map(|sheet| &sheet.records);
        Self(
            records
                .filter_map(|record| {
                    Some((Region::new(record.outline.as_deref()?, record.at)?, *record.outline.clone()?))
                })
                .collect(),
        )
    }

    pub fn contains(&self, at: LonLat) -> bool {
        self.0.iter().any(|(region, _)| region.contains(at))
    }

    /// Cuts each polygon that crosses the boundary down to its part inside, and its share with it.
    pub fn cut(&self, sheet: &mut Sheet) {
        for record in sheet.records.iter_mut().filter(|_| !self.0.is_empty()) {
            let beside =
                |outline: &MultiPolygon| outline.map_coords(|at| Coord { x: lon_near(at.x, record.at.x), ..at });
            let Some(whole) =
                record.outline.as_deref().filter(|it| !it.coords_iter().all(|at| self.contains(at))).map(beside)
            else {
                continue;
            };
            let near = self
                .0
                .iter()
                .filter(|(region, _)| whole.bounding_rect().is_some_and(|own| own.intersects(&region.bounds)));
            let inside = unary_union(&Vec::from_iter(near.map(|(_, outline)| whole.intersection(&beside(outline)))));
            let share = inside.unsigned_area() / whole.unsigned_area();
            if let Some(at) = inside.interior_point().filter(|_| (SLIVER..1.0 - SLIVER).contains(&share)) {
                (record.at, record.share, record.outline) = (at.0, record.share * share, Some(inside.into()));
                let detail = "in part, it lies outside the area".into();
                sheet.left_out.push(LeftOut { row: record.row, reason: "outside_area", detail });
            }
        }
    }

    /// With no regions, nothing is clipped.
    pub fn clip(&self, sheet: &mut Sheet) {
        sheet.leave_out("outside_area", |record| {
            (!self.0.is_empty() && !self.contains(record.at)).then(|| "it lies outside the area".into())
        });
    }
}
