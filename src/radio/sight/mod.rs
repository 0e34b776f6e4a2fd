//! Line of sight over footprints, a surface model and terrain.

mod beam;
mod grid;
mod raster;
mod section;
#[cfg(test)]
mod tests;

pub use beam::{Antenna, Beam, FRESNEL_SHARE};
pub use grid::{Grid, Lattice, Piece, TILE};
pub use raster::Raster;
pub use section::Slice;

use geo::{ConvexHull, Distance, Euclidean, MultiPoint, Point, Polygon};
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree, SelectionFunction};

use crate::model::Xy;

/// A pole mapped up to this far inside a wall is taken to stand outside it.
pub const MAP_ERROR_M: f64 = 2.0;
/// Footprints say nothing of ground further than this outside their outline as a whole, or from the nearest of them.
const MAPPED_MARGIN_M: f64 = 20.0;
const MAPPED_GAP_M: f64 = 200.0;
pub const CLIENT_HEIGHT_M: f64 = 1.5;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Sight {
    Clear,
    /// Nothing known is in the way, but not all of the way is known.
    Unknown,
    Blocked,
}

#[derive(Debug, Clone, Default)]
pub struct Building {
    /// Closed rings: outlines and courtyards alike.
    pub rings: Vec<Vec<Xy>>,
    /// `None` where the surface model says it better than a default would.
    pub top_m: Option<f64>,
    /// The level of its underside, where a beam can pass beneath it.
    pub base_m: Option<f64>,
    /// A link over it is never clear.
    pub is_height_assumed: bool,
}

impl Building {
    pub fn contains(&self, at: Xy) -> bool {
        let crosses = |edge: &&[Xy]| {
            let (a, b) = (edge[0], edge[1]);
            (a.y > at.y) != (b.y > at.y) && at.x < a.x + (b.x - a.x) * (at.y - a.y) / (b.y - a.y)
        };
        self.rings.iter().flat_map(|ring| ring.windows(2)).filter(crosses).count() % 2 == 1
    }

    fn is_touched(&self, beam: &Beam, top_m: f64, forgiven: [bool; 2]) -> bool {
        let rings = || self.rings.iter().map(Vec::as_slice);
        let touches = |span| {
            beam.touches(rings(), top_m, span)
                && self.base_m.is_none_or(|base_m| beam.mirrored().touches(rings(), -base_m, span))
        };
        let skip = |end: Antenna, is_forgiven: bool| {
            if is_forgiven && end.z_m < top_m && self.contains(end.at) { MAP_ERROR_M / beam.length_m } else { 0.0 }
        };
        touches((0.0, 1.0)) && touches((skip(beam.from, forgiven[0]), 1.0 - skip(beam.to, forgiven[1])))
    }
}

type Entry = GeomWithData<Rectangle<[f64; 2]>, usize>;

struct Along<'a>(&'a Beam);

impl SelectionFunction<Entry> for Along<'_> {
    fn should_unpack_parent(&self, envelope: &AABB<[f64; 2]>) -> bool {
        self.0.passes(envelope.lower(), envelope.upper())
    }

    fn should_unpack_leaf(&self, leaf: &Entry) -> bool {
        self.0.passes(leaf.geom().lower(), leaf.geom().upper())
    }
}

#[derive(Debug, Clone, Default)]
pub struct Scene {
    pub surface: Option<Raster>,
    pub terrain: Option<Raster>,
    /// The ground level where neither raster has data.
    pub usual_ground_m: f64,
    /// The surface model is known to miss things, so no link is clear.
    pub is_in_doubt: bool,
    /// Ground as the first release had it: in steps, or the lowest surface nearby.
    pub has_stepped_ground: bool,
    buildings: Vec<Building>,
    index: RTree<Entry>,
    mapped: Option<Polygon>,
}

impl Scene {
    pub fn set_buildings(&mut self, buildings: Vec<Building>) {
        let corners = |building: &Building| building.rings.iter().flatten().map(|at| at.array()).collect::<Vec<_>>();
        let entry = |(index, building)| Entry::new(AABB::from_points(&corners(building)).into(), index);
        self.index = RTree::bulk_load(buildings.iter().enumerate().map(entry).collect());
        self.mapped =
            (!buildings.is_empty()).then(|| MultiPoint::from_iter(buildings.iter().flat_map(corners)).convex_hull());
        self.buildings = buildings;
    }

    pub fn buildings(&self) -> &[Building] {
        &self.buildings
    }

    /// The ground level, where a raster gives it.
    pub fn known_ground_m(&self, at: Xy) -> Option<f64> {
        let (terrain, surface) = (self.terrain.as_ref(), self.surface.as_ref());
        match self.has_stepped_ground {
            true => terrain.and_then(|terrain| terrain.height_m(at)).or_else(|| surface?.lowest_nearby_m(at)),
            false => terrain.and_then(|terrain| terrain.level_m(at)).or_else(|| surface?.ground_m(at)),
        }
    }

    pub fn ground_m(&self, at: Xy) -> f64 {
        self.known_ground_m(at).unwrap_or(self.usual_ground_m)
    }

    /// The level of the roof here, if there is a building. With footprints, a tree is never taken for one.
    pub fn roof_m(&self, at: Xy) -> Option<f64> {
        let surface = self.surface.as_ref().and_then(|surface| surface.highest_m(at, 2.0));
        if !self.is_mapped(at) {
            return surface.filter(|&top_m| top_m > self.ground_m(at) + 2.5);
        }
        let here = self.index.locate_all_at_point(at.array()).map(|entry| &self.buildings[entry.data]);
        let tops = here.filter(|building| building.contains(at)).flat_map(|building| [building.top_m, surface]);
        tops.flatten().reduce(f64::max)
    }

    fn buildings_along<'s>(&'s self, beam: &'s Beam) -> impl Iterator<Item = &'s Building> {
        self.index.locate_with_selection_function(Along(beam)).map(|entry| &self.buildings[entry.data])
    }

    /// `forgiven` says which ends may be just inside a wall through map error.
    pub fn blocks(&self, beam: &Beam, forgiven: [bool; 2]) -> bool {
        self.buildings_along(beam)
            .any(|building| building.top_m.is_some_and(|top_m| building.is_touched(beam, top_m, forgiven)))
            || self.surface.as_ref().is_some_and(|surface| surface.blocks(beam))
            || self.terrain.as_ref().is_some_and(|terrain| {
                if self.has_stepped_ground { terrain.blocks(beam) } else { terrain.rises_into(beam) }
            })
    }

    pub fn sight(&self, beam: &Beam) -> Sight {
        if self.blocks(beam, [true; 2]) {
            return Sight::Blocked;
        }
        let is_guess = |building: &Building| {
            building.is_height_assumed && building.is_touched(beam, f64::MAX.sqrt() / 4.0, [true; 2])
        };
        if !self.is_in_doubt && self.covers(beam) && !self.buildings_along(beam).any(is_guess) {
            Sight::Clear
        } else {
            Sight::Unknown
        }
    }

    /// Whether there is data on obstacles all along it.
    pub fn covers(&self, beam: &Beam) -> bool {
        let steps = beam.length_m.ceil() as u32;
        (0..=steps).all(|step| {
            self.has_data_at(beam.point(f64::from(step) / f64::from(steps)), step.is_multiple_of(10) || step == steps)
        })
    }

    /// Footprints are slow to ask, and their reach changes slowly, so that is done only if `asks_footprints`.
    fn has_data_at(&self, at: Xy, asks_footprints: bool) -> bool {
        let has_data = |raster: &Option<Raster>| raster.as_ref().map(|raster| raster.can_be_trusted_at(at));
        // Beside a raster but off it, even the ground level is a guess.
        let is_ground_known = has_data(&self.terrain).unwrap_or(self.surface.is_none());
        has_data(&self.surface) == Some(true)
            || is_ground_known && (!asks_footprints && self.mapped.is_some() || self.is_mapped(at))
    }

    fn is_mapped(&self, at: Xy) -> bool {
        self.mapped.as_ref().is_some_and(|hull| Euclidean.distance(hull, &Point::new(at.x, at.y)) <= MAPPED_MARGIN_M)
            && self.index.locate_within_distance(at.array(), MAPPED_GAP_M.powi(2)).next().is_some()
    }
}
