//! Spreading each polygon's demand over points: a grid, and more along whatever the grid misses.

use geo::{Coord, InteriorPoint, Line, LinesIter, MultiPolygon};
use rustc_hash::FxHashMap;

use super::area::Region;
use super::sheet::{Form, Record, Sheet};
use super::size::MAX_GRID_POINTS;
use crate::base::error::Result;
use crate::base::wording::counted;
use crate::gis::{LonLat, lon_near};

/// Near enough for a grid's spacing, at any latitude.
const DEGREE_M: f64 = 111_200.0;
/// In spacings: how far apart the outline is tested, and how far from every point a place must be to get its own.
const OUTLINE_STEP: f64 = 0.125;
const UNCOVERED: f64 = 0.95;
/// How far inside the outline an added point may stand, in spacings.
const INSETS: [f64; 7] = [0.5, 0.3, 0.2, 0.1, 0.05, 0.02, 0.002];

/// Replaces each polygon by points inside it, which share its demand.
pub fn sample_polygons(sheet: &mut Sheet, spacing_m: f64) -> Result<()> {
    let too_fine = || {
        let cause = format!("a grid of {spacing_m} m gives more than {}", counted(MAX_GRID_POINTS, "point"));
        sheet.source.error(cause, "use a wider --demand-grid-m.")
    };
    let (mut sampled, mut tries_left) = (Vec::new(), 20.0 * MAX_GRID_POINTS as f64);
    for record in &sheet.records {
        let Some((outline, region)) =
            record.outline.as_deref().and_then(|outline| Some((outline, Region::new(outline, record.at)?)))
        else {
            sampled.push(record.clone());
            continue;
        };
        let step =
            Coord { x: spacing_m / DEGREE_M / record.at.y.to_radians().cos().max(0.01), y: spacing_m / DEGREE_M };
        let mut spread = Spread { region, step, points: Vec::new(), squares: FxHashMap::default() };
        spread.lay_grid(&mut tries_left).ok_or_else(too_fine)?;
        if spread.points.is_empty() {
            spread.add(outline.interior_point().filter(|_| record.form == Form::Line).map_or(record.at, |at| at.0));
        }
        if !sheet.source.reads_as_first_release {
            spread.follow(outline, &mut tries_left).ok_or_else(too_fine)?;
        }
        if sampled.len() + spread.points.len() > MAX_GRID_POINTS {
            return Err(too_fine());
        }
        let share = record.share / spread.points.len() as f64;
        let point = |at| Record {
            row: record.row,
            at,
            form: Form::GridPoint,
            outline: None,
            share,
            values: record.values.clone(),
        };
        sampled.extend(spread.points.into_iter().map(point));
    }
    sheet.records = sampled;
    Ok(())
}

/// The points of one polygon.
struct Spread {
    region: Region,
    /// One spacing east and north, in degrees.
    step: Coord,
    points: Vec<LonLat>,
    /// The same points in spacings, by the square that each is in.
    squares: FxHashMap<[i64; 2], Vec<Coord>>,
}

impl Spread {
    fn in_spacings(&self, at: LonLat) -> Coord {
        let centre = self.region.bounds.center();
        Coord { x: (lon_near(at.x, centre.x) - centre.x) / self.step.x, y: (at.y - centre.y) / self.step.y }
    }

    fn in_degrees(&self, at: Coord) -> LonLat {
        self.region.bounds.center() + Coord { x: at.x * self.step.x, y: at.y * self.step.y }
    }

    fn add(&mut self, at: LonLat) {
        let place = self.in_spacings(at);
        self.squares.entry([place.x.floor() as i64, place.y.floor() as i64]).or_default().push(place);
        self.points.push(at);
    }

    fn is_covered(&self, place: Coord) -> bool {
        let squares =
            (0..9).map(|index| [place.x.floor() as i64 + index % 3 - 1, place.y.floor() as i64 + index / 3 - 1]);
        let mut near = squares.filter_map(|square| self.squares.get(&square)).flatten();
        near.any(|other| (other.x - place.x).hypot(other.y - place.y) < UNCOVERED)
    }

    /// `None` if that is too much work.
    fn lay_grid(&mut self, tries_left: &mut f64) -> Option<()> {
        let (bounds, step) = (self.region.bounds, self.step);
        let (columns, rows) = ((bounds.width() / step.x).round().max(1.0), (bounds.height() / step.y).round().max(1.0));
        *tries_left = Some(*tries_left - columns * rows).filter(|&left| left >= 0.0)?;
        let first = bounds.center() - Coord { x: step.x * (columns - 1.0), y: step.y * (rows - 1.0) } / 2.0;
        for (column, row) in (0..rows as u32).flat_map(|row| (0..columns as u32).map(move |column| (column, row))) {
            let at = first + Coord { x: f64::from(column) * step.x, y: f64::from(row) * step.y };
            if self.points.len() <= MAX_GRID_POINTS && self.region.contains(at) {
                self.add(at);
            }
        }
        Some(())
    }

    /// Adds a point wherever the ground inside the outline is far from any, as along a street or on an island.
    fn follow(&mut self, outline: &MultiPolygon, tries_left: &mut f64) -> Option<()> {
        for polygon in outline {
            // Short edges are passed over, but each part is tried at least once.
            let mut next = 0.0;
            for edge in polygon.lines_iter() {
                let edge = Line::new(self.in_spacings(edge.start), self.in_spacings(edge.end));
                let length = edge.dx().hypot(edge.dy());
                *tries_left = Some(*tries_left - length).filter(|&left| left >= 0.0)?;
                while next < length {
                    let on_edge = edge.start + edge.delta() * (next / length);
                    let inside = self.inside_from(on_edge, Coord { x: -edge.dy(), y: edge.dx() } / length);
                    if let Some(inside) = inside.filter(|&inside| !self.is_covered(inside)) {
                        self.add(self.in_degrees(inside));
                    }
                    next += inside.map_or(OUTLINE_STEP / 8.0, |_| OUTLINE_STEP);
                }
                next -= length;
            }
        }
        Some(())
    }

    /// Half a spacing in from the edge, or about the middle of a shape that is narrower.
    fn inside_from(&self, on_edge: Coord, across: Coord) -> Option<Coord> {
        let is_inside = |offset: f64| self.region.contains(self.in_degrees(on_edge + across * offset));
        let side = [1.0, -1.0].into_iter().find(|side| is_inside(side * INSETS[INSETS.len() - 1]))?;
        let inset = INSETS.into_iter().find(|inset| is_inside(side * inset) && is_inside(side * inset * 1.8))?;
        Some(on_edge + across * side * inset)
    }
}
