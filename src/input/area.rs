//! Polygons as boundaries: what lies inside them.

use geo::indexed::IntervalTreeMultiPolygon;
use geo::{BoundingRect, Contains, Coord, Intersects, MapCoords, MultiPolygon, Rect};

use super::sheet::Sheet;

use crate::base::error::Result;

use crate::gis::{LonLat, lon_near};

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

pub struct Area(Vec<Region>);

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
        Self(records.filter_map(|record| Region::new(record.outline.as_deref()?, record.at)).collect())
    }

    pub fn contains(&self, at: LonLat) -> bool {
        self.0.iter().any(|region| region.contains(at))
    }

    /// With no regions, nothing is clipped.
    pub fn clip(&self, sheet: &mut Sheet) {
        sheet.leave_out("outside_area", |record| {
            (!self.0.is_empty() && !self.contains(record.at)).then(|| "it lies outside the area".into())
        });
    }
}
