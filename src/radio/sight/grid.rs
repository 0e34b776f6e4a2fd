//! The part of one grid of heights that the job needs, in the grid's own cells.

use std::ops::Range;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::Beam;
use crate::model::Xy;

/// Cells along a tile's side.
pub const TILE: usize = 256;

/// Maps the job's metres to a grid's columns and rows, between points that PROJ has transformed.
#[derive(Debug, Clone)]
pub struct Lattice {
    pub origin: Xy,
    pub spacing_m: f64,
    pub columns: usize,
    /// Row by row; at least two each way.
    pub cells: Vec<Xy>,
}

impl Lattice {
    pub fn cell_at(&self, at: Xy) -> Xy {
        let split = |offset_m: f64, count: usize| {
            let index = ((offset_m / self.spacing_m) as usize).min(count - 2);
            (index, offset_m / self.spacing_m - index as f64)
        };
        let ((column, u), (row, v)) =
            (split(at.x - self.origin.x, self.columns), split(at.y - self.origin.y, self.cells.len() / self.columns));
        let mix = |a: Xy, b: Xy, share: f64| Xy { x: a.x + (b.x - a.x) * share, y: a.y + (b.y - a.y) * share };
        let along =
            |row: usize| mix(self.cells[row * self.columns + column], self.cells[row * self.columns + column + 1], u);
        mix(along(row), along(row + 1), v)
    }

    /// The grid as it lies around one place.
    pub fn frame_at(&self, at: Xy) -> Frame {
        let cell = self.cell_at(at);
        let [east, north] = [Xy { x: at.x + 1.0, ..at }, Xy { y: at.y + 1.0, ..at }].map(|to| self.cell_at(to));
        let (a, b, c, d) = (east.x - cell.x, north.x - cell.x, east.y - cell.y, north.y - cell.y);
        let determinant = a * d - b * c;
        Frame {
            at,
            cell,
            column_step: Xy { x: d / determinant, y: -c / determinant },
            row_step: Xy { x: -b / determinant, y: a / determinant },
            cells_per_m: a.hypot(b).max(c.hypot(d)),
        }
    }
}

pub struct Frame {
    at: Xy,
    pub cell: Xy,
    column_step: Xy,
    row_step: Xy,
    pub cells_per_m: f64,
}

impl Frame {
    fn position(&self, column: f64, row: f64) -> Xy {
        let (across, down) = (column - self.cell.x, row - self.cell.y);
        Xy {
            x: self.at.x + across * self.column_step.x + down * self.row_step.x,
            y: self.at.y + across * self.column_step.y + down * self.row_step.y,
        }
    }
}

#[derive(Debug, Clone)]
pub struct Grid {
    pub lattice: Lattice,
    /// Metres, row by row; NaN where there is no data.
    pub tiles: FxHashMap<(usize, usize), Box<[f32]>>,
    /// The files that it is made of.
    pub pieces: Vec<Piece>,
}

#[derive(Debug, Clone)]
pub struct Piece {
    pub name: String,
    pub columns: Range<usize>,
    pub rows: Range<usize>,
    /// It may still block a link, but cannot show one to be clear.
    pub is_in_doubt: bool,
}

impl Grid {
    pub fn is_in_doubt_at(&self, at: Xy) -> bool {
        let cell = std::cell::LazyCell::new(|| self.lattice.cell_at(at));
        let holds =
            |piece: &Piece| piece.columns.contains(&(cell.x as usize)) && piece.rows.contains(&(cell.y as usize));
        self.pieces.iter().any(|piece| piece.is_in_doubt && holds(piece))
    }

    pub fn cell(&self, column: i64, row: i64) -> Option<f64> {
        let (column, row) = (usize::try_from(column).ok()?, usize::try_from(row).ok()?);
        let height = self.tiles.get(&(column / TILE, row / TILE))?[row % TILE * TILE + column % TILE];
        height.is_finite().then_some(f64::from(height))
    }

    pub fn height_m(&self, at: Xy) -> Option<f64> {
        let cell = self.lattice.cell_at(at);
        self.cell(cell.x.floor() as i64, cell.y.floor() as i64)
    }

    /// Adds the level that `ground_m` gives to each cell. Where it gives none, the cell has no data.
    pub fn raise(&mut self, ground_m: impl Fn(Xy) -> Option<f64> + Sync) {
        let lattice = &self.lattice;
        self.tiles.par_iter_mut().for_each(|(&(column, row), tile)| {
            let [left, top] = [column, row].map(|tile| (tile * TILE) as f64);
            let nearer =
                |frame: Frame, _| lattice.frame_at(frame.position(left + TILE as f64 / 2.0, top + TILE as f64 / 2.0));
            let frame = (0..3).fold(lattice.frame_at(lattice.origin), nearer);
            for (index, cell) in tile.iter_mut().enumerate().filter(|(_, cell)| !cell.is_nan()) {
                let at = frame.position(left + (index % TILE) as f64 + 0.5, top + (index / TILE) as f64 + 0.5);
                *cell += ground_m(at).map_or(f32::NAN, |level_m| level_m as f32);
            }
        });
    }

    /// The longer side of a cell.
    pub fn cell_m(&self) -> f64 {
        let frame = self.lattice.frame_at(self.lattice.origin);
        [frame.column_step, frame.row_step].map(|step| step.x.hypot(step.y)).into_iter().fold(0.0, f64::max)
    }

    /// On the surface that runs through the centres of the cells.
    pub fn level_m(&self, at: Xy) -> Option<f64> {
        let cell = self.lattice.cell_at(at);
        let (column, row) = (cell.x.floor() as i64, cell.y.floor() as i64);
        let own_m = self.cell(column, row)?;
        let (east, south) = (cell.x - column as f64 - 0.5, cell.y - row as f64 - 0.5);
        let (next_column, next_row) = (column + east.signum() as i64, row + south.signum() as i64);
        let across_m = self.cell(next_column, row).unwrap_or(own_m);
        let down_m = self.cell(column, next_row).unwrap_or(own_m);
        let far_m = self.cell(next_column, next_row).unwrap_or(across_m + down_m - own_m);
        let mix = |a: f64, b: f64, share: f64| a + (b - a) * share.abs();
        Some(mix(mix(own_m, across_m, east), mix(down_m, far_m, east), south))
    }

    /// The centres and heights of the cells within `radius_m`; of an even sample where they are very many.
    pub fn around(&self, at: Xy, radius_m: f64) -> Vec<(Xy, f64)> {
        let frame = self.lattice.frame_at(at);
        let reach = (radius_m * frame.cells_per_m).ceil().min(1e6) as i64;
        let offsets = || (-reach..=reach).step_by(1 + reach as usize / 100);
        let cells = offsets().flat_map(|down| offsets().map(move |across| (across, down)));
        let cell = |(across, down)| {
            let (column, row) = (frame.cell.x.floor() as i64 + across, frame.cell.y.floor() as i64 + down);
            let centre = frame.position(column as f64 + 0.5, row as f64 + 0.5);
            Some((centre, self.cell(column, row)?))
                .filter(|_| centre.distance_m(at) <= radius_m || (across, down) == (0, 0))
        };
        cells.filter_map(cell).collect()
    }

    /// Takes each cell as a flat-topped block.
    pub fn blocks(&self, beam: &Beam) -> bool {
        let frame = self.lattice.frame_at(beam.point(0.5));
        let (from, to) = (self.lattice.cell_at(beam.from.at), self.lattice.cell_at(beam.to.at));
        let lowest_m = beam.from.z_m.min(beam.to.z_m) - beam.radius_m();
        // Walks the longer axis, with room for the beam's width and for a diagonal.
        let is_steep = (to.y - from.y).abs() > (to.x - from.x).abs();
        let [from, to] = [from, to].map(|cell| if is_steep { Xy { x: cell.y, y: cell.x } } else { cell });
        let (width, slope) = (
            1.5 * beam.radius_m() * frame.cells_per_m,
            if from.x == to.x { 0.0 } else { (to.y - from.y) / (to.x - from.x) },
        );
        let within = |low: f64, high: f64| low.floor() as i64..=high.floor() as i64;
        within(from.x.min(to.x) - width, from.x.max(to.x) + width).any(|major| {
            let middle = from.y + slope * (major as f64 + 0.5 - from.x);
            within(middle - 0.5 - width, middle + 0.5 + width).any(|minor| {
                let (column, row) = if is_steep { (minor, major) } else { (major, minor) };
                self.cell(column, row).is_some_and(|top_m| {
                    let corners = || {
                        [(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)]
                            .map(|(x, y)| frame.position((column + x) as f64, (row + y) as f64))
                    };
                    top_m > lowest_m && beam.touches([&corners()[..]].into_iter(), top_m, (0.0, 1.0))
                })
            })
        })
    }
}
