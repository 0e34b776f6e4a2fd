//! An R-tree of points, for range queries.

use rstar::RTree;
use rstar::primitives::GeomWithData;

use super::Xy;

pub struct PointIndex<T>(RTree<GeomWithData<[f64; 2], T>>);

impl<T: Copy> PointIndex<T> {
    pub fn new(items: impl IntoIterator<Item = (Xy, T)>) -> Self {
        Self(RTree::bulk_load(items.into_iter().map(|(at, item)| GeomWithData::new(at.array(), item)).collect()))
    }

    /// Everything within `radius_m`, and perhaps a micrometre beyond, so that rounding never loses an item.
    pub fn within(&self, centre: Xy, radius_m: f64) -> impl Iterator<Item = T> {
        self.0.locate_within_distance(centre.array(), (radius_m + 1e-6).powi(2)).map(|entry| entry.data)
    }

    /// Like `within`, but takes what it finds out of the index.
    pub fn take_within(&mut self, centre: Xy, radius_m: f64) -> Vec<T> {
        self.0.drain_within_distance(centre.array(), radius_m * radius_m).map(|entry| entry.data).collect()
    }

    pub fn nearest_first(&self, to: Xy) -> impl Iterator<Item = T> {
        self.0.nearest_neighbor_iter(to.array()).map(|entry| entry.data)
    }

    /// The nearest item and its distance in metres.
    pub fn nearest(&self, to: Xy) -> Option<(T, f64)> {
        let (entry, distance_sq) = self.0.nearest_neighbor_with_distance_2(to.array())?;
        Some((entry.data, distance_sq.sqrt()))
    }
}
