//! What lies under a link, for drawing.

use super::{Beam, Scene};

/// At one place along the straight line.
#[derive(Debug, Clone, Copy)]
pub struct Slice {
    pub ground_m: f64,
    /// The underside and the top of what stands there, if anything does.
    pub obstacle_m: Option<(f64, f64)>,
    /// Whether the data says what stands there.
    pub is_known: bool,
}

impl Scene {
    /// `count` slices of equal length. Without a terrain model, the ground runs straight between the levels at the ends.
    pub fn section(&self, beam: &Beam, ends_m: [f64; 2], count: usize) -> Vec<Slice> {
        let buildings = Vec::from_iter(self.buildings_along(beam));
        let slice = |index: usize| {
            let t = (index as f64 + 0.5) / count as f64;
            let at = beam.point(t);
            let surface_m = self.surface.as_ref().and_then(|surface| surface.height_m(at));
            let straight_m = (ends_m[0] + t * (ends_m[1] - ends_m[0])).min(surface_m.unwrap_or(f64::MAX));
            let ground_m = self.terrain.as_ref().and_then(|terrain| terrain.level_m(at)).unwrap_or(straight_m);
            let here = || buildings.iter().filter(|building| building.contains(at));
            let solids = here().filter_map(|building| Some((building.base_m.unwrap_or(ground_m), building.top_m?)));
            let solids = solids.chain(surface_m.filter(|&top_m| top_m > ground_m + 0.3).map(|top_m| (ground_m, top_m)));
            Slice {
                ground_m,
                obstacle_m: solids.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))),
                is_known: self.has_data_at(at, true)
                    && !self.is_in_doubt
                    && !here().any(|building| building.is_height_assumed),
            }
        };
        (0..count).map(slice).collect()
    }
}
