//! A bucket grid for things that come and go too fast for an R-tree.

use crate::model::{Channel, Xy};
use crate::network::Network;

/// Past this many cells a side, distant cells share buckets, which costs time but loses nothing.
const MAX_CELLS_A_SIDE: usize = 256;

/// A prime, so that evenly spaced channels each get a layer of their own.
pub const CHANNEL_LAYERS: usize = 11;

pub fn layer_of(channel: Channel) -> usize {
    usize::from(channel) % CHANNEL_LAYERS
}

#[derive(Clone)]
pub struct BucketGrid<T> {
    origin: Xy,
    cells_per_m: f64,
    columns: usize,
    rows: usize,
    buckets: Vec<Vec<T>>,
}

impl<T: Clone> BucketGrid<T> {
    /// Covers the reachable nodes, in `layers` separate layers.
    pub fn new(network: &Network, cell_m: f64, layers: usize) -> Self {
        let (low, high) = network.extent;
        let cells = |extent_m: f64| (((extent_m / cell_m) as usize).min(MAX_CELLS_A_SIDE - 1) + 1).next_power_of_two();
        let (columns, rows) = (cells(high.x - low.x), cells(high.y - low.y));
        Self {
            origin: low,
            cells_per_m: 1.0 / cell_m,
            columns,
            rows,
            buckets: vec![Vec::new(); columns * rows * layers],
        }
    }

    fn cell(&self, x: f64, y: f64) -> (usize, usize) {
        let along = |offset_m: f64| (offset_m * self.cells_per_m) as u32 as usize;
        (along(x - self.origin.x), along(y - self.origin.y))
    }

    fn bucket_index(&self, layer: usize, column: usize, row: usize) -> usize {
        (layer * self.rows + (row & (self.rows - 1))) * self.columns + (column & (self.columns - 1))
    }

    pub fn bucket_mut(&mut self, layer: usize, at: Xy) -> &mut Vec<T> {
        let (column, row) = self.cell(at.x, at.y);
        let index = self.bucket_index(layer, column, row);
        &mut self.buckets[index]
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.buckets.iter().flatten()
    }

    /// Visits, once each, everything within `reach_m` of `at` on both axes, and some things beyond.
    #[inline]
    pub fn visit(&self, layer: usize, at: Xy, reach_m: Xy, mut visit: impl FnMut(&T)) {
        let (west, south) = self.cell(at.x - reach_m.x, at.y - reach_m.y);
        let (east, north) = self.cell(at.x + reach_m.x, at.y + reach_m.y);
        for row in south..(north + 1).min(south + self.rows) {
            for column in west..(east + 1).min(west + self.columns) {
                for item in &self.buckets[self.bucket_index(layer, column, row)] {
                    visit(item);
                }
            }
        }
    }
}
