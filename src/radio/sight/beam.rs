//! Whether a beam touches a flat-topped obstacle, worked out exactly.
//!
//! A share `t` of the way along, the beam's radius squared is `spread * t * (1 - t)`. A point of an obstacle that
//! lies `y` to the side, with its top `gap` below the axis, is touched if `y² + gap²` is less than that.
//! Along any straight edge the difference is convex, so its least value is easy to find.

use crate::model::Xy;

/// The share of the first Fresnel zone's radius that must be free.
pub const FRESNEL_SHARE: f64 = 0.6;

#[derive(Debug, Clone, Copy)]
pub struct Antenna {
    pub at: Xy,
    /// Above the terrain model's datum.
    pub z_m: f64,
}

#[derive(Debug, Clone, Copy)]
pub struct Beam {
    pub from: Antenna,
    pub to: Antenna,
    pub length_m: f64,
    direction: Xy,
    spread: f64,
}

impl Beam {
    /// A wavelength of zero gives a plain ray.
    pub fn new(from: Antenna, to: Antenna, wavelength_m: f64) -> Self {
        let length_m = from.at.distance_m(to.at).max(1e-6);
        let direction = match from.at == to.at {
            true => Xy { x: 1.0, y: 0.0 },
            false => Xy { x: (to.at.x - from.at.x) / length_m, y: (to.at.y - from.at.y) / length_m },
        };
        // Even a ray needs some width, or it would slip along a wall that it crosses.
        let spread = (FRESNEL_SHARE.powi(2) * wavelength_m * length_m.hypot(to.z_m - from.z_m)).max(1e-6);
        Self { from, to, length_m, direction, spread }
    }

    /// Upside down, so that an underside can be tested as a top.
    pub fn mirrored(&self) -> Self {
        let [from, to] = [self.from, self.to].map(|end| Antenna { z_m: -end.z_m, ..end });
        Self { from, to, ..*self }
    }

    /// At the middle, where it is widest.
    pub fn radius_m(&self) -> f64 {
        self.spread.sqrt() / 2.0
    }

    pub fn radius_at_m(&self, t: f64) -> f64 {
        (self.spread * t * (1.0 - t)).sqrt()
    }

    /// So many metres to the left of `point`.
    pub fn beside(&self, t: f64, aside_m: f64) -> Xy {
        let at = self.point(t);
        Xy { x: at.x - self.direction.y * aside_m, y: at.y + self.direction.x * aside_m }
    }

    pub fn z_m(&self, t: f64) -> f64 {
        self.from.z_m + t * (self.to.z_m - self.from.z_m)
    }

    pub fn point(&self, t: f64) -> Xy {
        Xy {
            x: self.from.at.x + t * (self.to.at.x - self.from.at.x),
            y: self.from.at.y + t * (self.to.at.y - self.from.at.y),
        }
    }

    /// The point's share of the way along, and its metres to the side.
    pub fn place(&self, at: Xy) -> (f64, f64) {
        let (dx, dy) = (at.x - self.from.at.x, at.y - self.from.at.y);
        ((dx * self.direction.x + dy * self.direction.y) / self.length_m, dy * self.direction.x - dx * self.direction.y)
    }

    /// Whether the beam could touch anything within this box, seen from above.
    pub fn passes(&self, low: [f64; 2], high: [f64; 2]) -> bool {
        let (centre, half) =
            (Xy { x: (low[0] + high[0]) / 2.0, y: (low[1] + high[1]) / 2.0 }, [0, 1].map(|i| (high[i] - low[i]) / 2.0));
        let ((t, y), Xy { x: cos, y: sin }) = (self.place(centre), self.direction);
        y.abs() <= half[0] * sin.abs() + half[1] * cos.abs() + self.radius_m()
            && (t - 0.5).abs() * self.length_m <= self.length_m / 2.0 + half[0] * cos.abs() + half[1] * sin.abs()
    }

    /// Whether the stretch of the beam within `span` touches the solid with these closed rings and this top.
    pub fn touches<'r>(&self, rings: impl Iterator<Item = &'r [Xy]>, top_m: f64, span: (f64, f64)) -> bool {
        if span.0 >= span.1 || self.z_m(span.0).min(self.z_m(span.1)) - self.radius_m() >= top_m {
            return false;
        }
        // If no wall is touched, the roof can still be, under the point where the beam comes lowest.
        let (lowest_t, lowest) = self.closest((span.0, 0.0), (span.1, 0.0), top_m);
        let mut is_over_roof = false;
        for edge in rings.flat_map(|ring| ring.windows(2)) {
            let (a, b) = (self.place(edge[0]), self.place(edge[1]));
            if (a.1 > 0.0) != (b.1 > 0.0) && a.0 + (b.0 - a.0) * a.1 / (a.1 - b.1) < lowest_t {
                is_over_roof = !is_over_roof;
            }
            let is_aside = a.1.min(b.1) > self.radius_m() || a.1.max(b.1) < -self.radius_m();
            if !is_aside && clipped(a, b, span).is_some_and(|(a, b)| self.closest(a, b, top_m).1 < 0.0) {
                return true;
            }
        }
        is_over_roof && lowest < 0.0
    }

    /// The least of `y² + gap² - radius²` between two places, and the `t` at which it falls.
    fn closest(&self, a: (f64, f64), b: (f64, f64), top_m: f64) -> (f64, f64) {
        let (dt, dy) = (b.0 - a.0, b.1 - a.1);
        let (gap, dgap) = (self.z_m(a.0) - top_m, (self.to.z_m - self.from.z_m) * dt);
        let value = |u: f64| {
            let t = a.0 + u * dt;
            (t, (a.1 + u * dy).powi(2) + (gap + u * dgap).max(0.0).powi(2) - self.spread * t * (1.0 - t))
        };
        // The function is one parabola where the axis is below the top, and another where it is above.
        let (slope, curve) = (a.1 * dy + self.spread * dt * (a.0 - 0.5), dy * dy + self.spread * dt * dt);
        let bottoms = [-slope / curve, -(slope + gap * dgap) / (curve + dgap * dgap)];
        let [below, above] = bottoms.map(|u| value(if u.is_finite() { u.clamp(0.0, 1.0) } else { 0.0 }));
        if below.1 < above.1 { below } else { above }
    }
}

type Place = (f64, f64);

/// The part of an edge whose `t` is within the span.
fn clipped(a: Place, b: Place, (first, last): (f64, f64)) -> Option<(Place, Place)> {
    let (a, b) = if a.0 <= b.0 { (a, b) } else { (b, a) };
    let at = |t: f64| (t, a.1 + (b.1 - a.1) * (t - a.0) / (b.0 - a.0));
    (b.0 >= first && a.0 <= last)
        .then(|| (if a.0 < first { at(first) } else { a }, if b.0 > last { at(last) } else { b }))
}
