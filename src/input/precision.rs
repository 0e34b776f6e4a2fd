//! How coarsely positions in degrees have been rounded.

use geo::Coord;

/// Whole degrees, minutes and seconds, and each number of decimals up to five.
const STEPS_DEG: [f64; 8] = [1.0, 0.1, 1.0 / 60.0, 0.01, 0.001, 1.0 / 3600.0, 1e-4, 1e-5];
/// With steps this large, a pole may be in the next street.
pub const USELESS_DEG: f64 = 0.001;

/// The largest step that every coordinate is a multiple of; zero if they are finer than a metre.
pub fn step_deg(positions: impl Iterator<Item = Coord> + Clone) -> f64 {
    let is_multiple = |degrees: f64, step: f64| (degrees / step - (degrees / step).round()).abs() < 1e-6;
    let fits = |&step: &f64| positions.clone().all(|at| is_multiple(at.x, step) && is_multiple(at.y, step));
    STEPS_DEG.into_iter().find(fits).unwrap_or(0.0)
}

/// From north to south.
pub fn step_m(step_deg: f64) -> f64 {
    (step_deg * 111_200.0).round()
}
