//! `signal.tif`: the best signal that a client can expect, wherever the plan's rules would serve one.

use std::io;
use std::path::Path;

use gdal::DriverManager;
use gdal::raster::{Buffer, RasterCreationOptions};
use gdal::spatial_ref::SpatialRef;
use rayon::prelude::*;

use super::Design;
use crate::base::error::{Error, Result};
use crate::gis::{Projection, crs, gdal_setup};
use crate::model::{NodeId, Xy};

pub const FILE: &str = "signal.tif";
const NO_SERVICE: i16 = 0;
const FINEST_CELL_M: f64 = 3.0;
/// Cells grow to keep within these: those of the raster, and those in range of a radio, without and with obstacles.
const MOST_CELLS: f64 = 12e6;
const MOST_TRIES: [f64; 2] = [2e6, 6e5];
const BAND_ROWS: usize = 32;

pub struct SignalMap {
    pub crs: SpatialRef,
    /// The north-west corner.
    corner: Xy,
    cell_m: f64,
    columns: usize,
    /// In dBm, row by row.
    cells: Vec<i16>,
}

impl SignalMap {
    /// `None` where no radio serves clients, and on the paper's profiles, which know nothing of signals.
    pub fn of(design: &Design) -> Result<Option<Self>> {
        let (problem, range_m) = (design.problem, design.problem.profile.access.range_m);
        let radios = Vec::from_iter(design.access_radios().into_iter().filter(|&node| design.is_in_use(node)));
        let place = |node: NodeId| problem.instance.nodes[node].at;
        let Some((low, high)) =
            Xy::bounds(radios.iter().copied().map(place)).filter(|_| problem.profile.backhaul.airtime().is_some())
        else {
            return Ok(None);
        };
        let size_m = Xy { x: high.x - low.x + 2.0 * range_m, y: high.y - low.y + 2.0 * range_m };
        let tried_m2 = radios.len() as f64 * std::f64::consts::PI * range_m * range_m;
        let cell_m2 =
            (size_m.x * size_m.y / MOST_CELLS).max(tried_m2 / MOST_TRIES[usize::from(problem.has_obstacles())]);
        let cell_m = cell_m2.sqrt().ceil().max(FINEST_CELL_M);
        let [columns, rows] = size_m.array().map(|side_m| (side_m / cell_m).ceil() as usize);
        let corner = Xy { x: low.x - range_m, y: high.y + range_m };
        let mut cells = vec![NO_SERVICE; columns * rows];
        cells.par_chunks_mut(BAND_ROWS * columns).enumerate().for_each(|(band, cells)| {
            // Finding the ground under a surface model is slow, and radios overlap.
            let mut ground_m = vec![None; cells.len()];
            for &node in &radios {
                let span = |offset_m: f64, first: usize, end: usize| {
                    (((offset_m - range_m) / cell_m) as usize).max(first)
                        ..(((offset_m + range_m) / cell_m).ceil() as usize).min(end)
                };
                let (first_row, choice) = (band * BAND_ROWS, design.evaluation.stations[&node].choice);
                for row in span(corner.y - place(node).y, first_row, first_row + cells.len() / columns) {
                    for column in span(place(node).x - corner.x, 0, columns) {
                        let at = Xy {
                            x: corner.x + (column as f64 + 0.5) * cell_m,
                            y: corner.y - (row as f64 + 0.5) * cell_m,
                        };
                        let index = (row - first_row) * columns + column;
                        if place(node).distance_m(at) > range_m {
                            continue;
                        }
                        let ground_m = *ground_m[index]
                            .get_or_insert_with(|| problem.scene.as_ref().map_or(0.0, |scene| scene.ground_m(at)));
                        let dbm = problem
                            .client_signal_dbm(node, choice, at, ground_m)
                            .map(|dbm| dbm.floor().min(-1.0) as i16);
                        cells[index] =
                            dbm.filter(|&dbm| cells[index] == NO_SERVICE || dbm > cells[index]).unwrap_or(cells[index]);
                    }
                }
            }
        });
        let crs = crs::parse(&Projection::definition(design.catalogue.centre))
            .ok_or_else(|| Error::internal("the job's plane is no CRS"))?;
        Ok(Some(Self { crs, corner, cell_m, columns, cells }))
    }

    pub fn write(&self, path: &Path) -> io::Result<()> {
        gdal_setup::written(|| {
            let (size, options) =
                ((self.columns, self.cells.len() / self.columns), ["COMPRESS=DEFLATE", "TILED=YES", "ZLEVEL=1"]);
            let driver = DriverManager::get_driver_by_name("GTiff")?;
            let mut dataset = driver.create_with_band_type_with_options::<i16, _>(
                path,
                size.0,
                size.1,
                1,
                &RasterCreationOptions::from_iter(options),
            )?;
            dataset.set_geo_transform(&[self.corner.x, self.cell_m, 0.0, self.corner.y, 0.0, -self.cell_m])?;
            dataset.set_spatial_ref(&self.crs)?;
            let mut band = dataset.rasterband(1)?;
            gdal::Metadata::set_description(&mut band, "dBm")?;
            band.set_no_data_value(Some(NO_SERVICE.into()))?;
            band.write((0, 0), size, &mut Buffer::new(size, self.cells.clone()))?;
            dataset.close()
        })
    }
}
