//! Polygons at work: clipping to a boundary, and spreading demand over a grid.

use geo::indexed::IntervalTreeMultiPolygon;
use geo::{BoundingRect, Contains, Coord, Intersects, MapCoords, MultiPolygon, Rect};

use super::sheet::{Form, Record, Sheet};
use super::size::MAX_GRID_POINTS;
use crate::base::error::Result;
use crate::base::wording::counted;
use crate::gis::{LonLat, lon_near};

/// Near enough for a grid's spacing, at any latitude.
const DEGREE_M: f64 = 111_200.0;

/// A polygon in degrees, indexed for asking what is inside it.
struct Region {
    bounds: Rect,
    index: IntervalTreeMultiPolygon<f64>,
}

impl Region {
    fn new(outline: &MultiPolygon, inside: LonLat) -> Option<Self> {
        let outline = outline.map_coords(|at| Coord { x: lon_near(at.x, inside.x), ..at });
        Some(Self { bounds: outline.bounding_rect()?, index: IntervalTreeMultiPolygon::new(&outline) })
    }

    fn contains(&self, at: LonLat) -> bool {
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

/// Replaces each polygon by the grid points inside it, which share its demand. One too small for any keeps its own point.
pub fn sample_polygons(sheet: &mut Sheet, spacing_m: f64) -> Result<()> {
    let too_fine = |sheet: &Sheet| {
        let cause = format!("a grid of {spacing_m} m gives more than {}", counted(MAX_GRID_POINTS, "point"));
        sheet.source.error(cause, "use a wider --demand-grid-m.")
    };
    let (mut sampled, mut cells_left) = (Vec::new(), 20.0 * MAX_GRID_POINTS as f64);
    for record in &sheet.records {
        let mut points = Vec::new();
        if let Some(region) = record.outline.as_deref().and_then(|outline| Region::new(outline, record.at)) {
            let step =
                Coord { x: spacing_m / DEGREE_M / record.at.y.to_radians().cos().max(0.01), y: spacing_m / DEGREE_M };
            let (columns, rows) =
                ((region.bounds.width() / step.x).round().max(1.0), (region.bounds.height() / step.y).round().max(1.0));
            cells_left -= columns * rows;
            if cells_left < 0.0 {
                return Err(too_fine(sheet));
            }
            let first = region.bounds.center() - Coord { x: step.x * (columns - 1.0), y: step.y * (rows - 1.0) } / 2.0;
            let grid = (0..rows as u32)
                .flat_map(|row| (0..columns as u32).map(move |column| (f64::from(column), f64::from(row))));
            let grid = grid.map(|(column, row)| first + Coord { x: column * step.x, y: row * step.y });
            points.extend(grid.filter(|&at| region.contains(at)).take(MAX_GRID_POINTS + 1));
        }
        if points.is_empty() {
            points.push(record.at);
        }
        if sampled.len() + points.len() > MAX_GRID_POINTS {
            return Err(too_fine(sheet));
        }
        let share = record.share / points.len() as f64;
        sampled.extend(points.into_iter().map(|at| Record {
            row: record.row,
            at,
            form: Form::Point,
            outline: None,
            share,
            values: record.values.clone(),
        }));
    }
    sheet.records = sampled;
    Ok(())
}
