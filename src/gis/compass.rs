//! Magnetic north, by the World Magnetic Model.

use std::time::SystemTime;

use world_magnetic_model::time::{Date, Month};
use world_magnetic_model::uom::si::angle::degree;
use world_magnetic_model::uom::si::f32::{Angle, Length};
use world_magnetic_model::uom::si::length::meter;
use world_magnetic_model::{GeomagneticField, WarningZone};

use super::LonLat;

const JULIAN_DAY_OF_1970: u64 = 2_440_588;

/// A compass on one day.
#[derive(Debug, Clone, Copy)]
pub struct Compass(Date);

impl Compass {
    pub fn today() -> Self {
        let days = SystemTime::UNIX_EPOCH.elapsed().map_or(0, |since| since.as_secs() / 86_400);
        Self(Date::from_julian_day((JULIAN_DAY_OF_1970 + days) as i32).unwrap_or(Date::MAX))
    }

    /// From a date such as 2027-05-31.
    pub fn on(date: &str) -> Option<Self> {
        let [year, month, day] =
            <[&str; 3]>::try_from(Vec::from_iter(date.split('-'))).ok().filter(|[year, ..]| year.len() == 4)?;
        Date::from_calendar_date(
            year.parse().ok()?,
            Month::try_from(month.parse::<u8>().ok()?).ok()?,
            day.parse().ok()?,
        )
        .ok()
        .map(Self)
    }

    pub fn date(self) -> String {
        self.0.to_string()
    }

    /// How far east of true north it points. `None` outside the model's years, and so near a magnetic pole that a compass
    /// is of no use. It is taken at sea level, as no city is high enough to differ.
    pub fn declination_deg(self, at: LonLat) -> Option<f64> {
        let [latitude, longitude] = [at.y, at.x].map(|degrees| Angle::new::<degree>(degrees as f32));
        let field = GeomagneticField::new(Length::new::<meter>(0.0), latitude, longitude, self.0).ok()?;
        (field.declination_warning() != Some(WarningZone::BlackoutZone))
            .then(|| field.declination().get::<degree>().into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// NOAA's test values for WMM2025 at sea level, for 2025.0 and 2027.5.
    #[test]
    fn the_declination_is_the_models_published_one() {
        for (date, published_deg) in [("2025-01-01", [1.28, -0.16, 68.78]), ("2027-07-02", [2.59, -0.24, 68.49])] {
            for ((x, y), published_deg) in [(0.0, 80.0), (120.0, 0.0), (-120.0, -80.0)].into_iter().zip(published_deg) {
                let own_deg = Compass::on(date).unwrap().declination_deg(LonLat { x, y }).unwrap();
                assert!((own_deg - published_deg).abs() < 0.01, "{date}, {y}: {own_deg}");
            }
        }
    }

    #[test]
    fn there_is_none_where_the_model_does_not_hold() {
        assert_eq!(Compass::on("2040-01-01").unwrap().declination_deg(LonLat { x: 25.0, y: 60.0 }), None);
        assert_eq!(Compass::on("2026-01-01").unwrap().declination_deg(LonLat { x: 140.0, y: 86.0 }), None);
        assert!(Compass::on("01-02-2026").is_none() && Compass::on("2026-02-30").is_none());
    }
}
