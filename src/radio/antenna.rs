//! Directions, and what an aimed antenna loses away from its own.

use crate::model::Sector;

/// East, north and up, of any length. Single precision is ample for an angle, and keeps a link small.
/// Trigonometry is done in double precision, as the last digit of a single one differs from system to system.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Direction(pub [f32; 3]);

impl Direction {
    /// Of unit length.
    pub fn of(sector: Sector) -> Self {
        let [(east, north), (up, level)] =
            [sector.bearing_deg(), sector.tilt_deg()].map(|deg| deg.to_radians().sin_cos());
        Self([east * level, north * level, up].map(|part| part as f32))
    }

    #[inline]
    pub fn dot(self, other: Self) -> f32 {
        self.0[0] * other.0[0] + self.0[1] * other.0[1] + self.0[2] * other.0[2]
    }

    #[inline]
    pub fn reversed(self) -> Self {
        Self(self.0.map(|part| -part))
    }

    pub fn unit(self) -> Self {
        let length = self.dot(self).sqrt();
        if length > 0.0 { Self(self.0.map(|part| part / length)) } else { Self([0.0, 0.0, 1.0]) }
    }

    pub fn bearing_deg(self) -> f64 {
        let [east, north, _] = self.0.map(f64::from);
        f64::from(east.atan2(north).to_degrees() as f32)
    }

    pub fn tilt_deg(self) -> f64 {
        let [east, north, up] = self.0.map(f64::from);
        f64::from(up.atan2(east.hypot(north)).to_degrees() as f32)
    }
}

/// From the one bearing clockwise to the other, between -180 and 180.
#[inline]
pub fn turn_deg(from_deg: f64, to_deg: f64) -> f64 {
    let turn = to_deg - from_deg;
    turn - 360.0 * f64::from((turn / 360.0 + 8.5) as i32 - 8)
}

/// A main lobe that falls as a parabola (3GPP TR 38.901, table 7.3-1), down to a floor in front and another behind.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Pattern {
    /// Between the two directions that lose 3 dB.
    pub beam_width_deg: f32,
    side_db: f32,
    back_db: f32,
    /// The cosine, squared and with its sign, beyond which both floors are reached.
    edge: f32,
}

impl Pattern {
    /// The lobes are in dB below the peak.
    pub fn new(beam_width_deg: f64, side_db: f64, back_db: f64) -> Self {
        let cos = (beam_width_deg * (side_db.max(back_db) / 12.0).sqrt()).min(180.0).to_radians().cos();
        let [beam_width_deg, side_db, back_db, edge] =
            [beam_width_deg, side_db, back_db, cos * cos.abs()].map(|it| it as f32);
        Self { beam_width_deg, side_db, back_db, edge }
    }

    /// `beam` is of unit length.
    #[inline]
    pub fn loss_db(&self, beam: Direction, towards: Direction) -> f32 {
        let (along, length_sq) = (beam.dot(towards), towards.dot(towards));
        let floor_db = if along < 0.0 { self.back_db } else { self.side_db };
        if along * along.abs() <= self.edge * length_sq {
            return floor_db;
        }
        let off_deg = f64::from(along / length_sq.sqrt()).clamp(-1.0, 1.0).acos().to_degrees() as f32;
        floor_db.min(12.0 * (off_deg / self.beam_width_deg).powi(2))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::DeviceId;

    #[test]
    fn a_pattern_loses_3_db_at_half_its_beam_width_and_then_falls_to_its_floors() {
        let way = |bearing_deg, tilt_deg| Direction::of(Sector::new(DeviceId(1), bearing_deg, tilt_deg));
        let loss = |bearing_deg, tilt_deg| {
            Pattern::new(30.0, 20.0, 28.0).loss_db(way(350.0, 0.0), way(bearing_deg, tilt_deg)).round()
        };
        assert_eq!(
            [350.0, 5.0, 320.0, 70.0, 170.0].map(|bearing_deg| loss(bearing_deg, 0.0)),
            [0.0, 3.0, 12.0, 20.0, 28.0]
        );
        assert_eq!(loss(350.0, -15.0), 3.0);
    }

    #[test]
    fn turns_go_the_short_way() {
        assert_eq!(
            [(350.0, 10.0), (10.0, 350.0), (-170.0, 350.0), (0.0, 0.0)].map(|(a, b)| turn_deg(a, b)),
            [20.0, -20.0, 160.0, 0.0]
        );
    }
}
