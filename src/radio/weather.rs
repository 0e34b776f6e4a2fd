//! What the air and the rain take from a signal.

/// In dB/km, for each GHz from `FIRST_OXYGEN_GHZ` (3GPP TR 38.901, table 7.6.1-1).
const OXYGEN_DB_PER_KM: [f64; 17] =
    [0.0, 1.0, 2.2, 4.0, 6.6, 9.7, 12.6, 14.6, 15.0, 14.6, 14.3, 10.5, 6.8, 3.9, 1.9, 1.0, 0.0];
const FIRST_OXYGEN_GHZ: f64 = 52.0;

pub fn oxygen_db_per_km(frequency_ghz: f64) -> f64 {
    let place = (frequency_ghz - FIRST_OXYGEN_GHZ).clamp(0.0, OXYGEN_DB_PER_KM.len() as f64 - 1.0);
    let [below, above] = [place.floor(), place.ceil()].map(|index| OXYGEN_DB_PER_KM[index as usize]);
    below + (above - below) * place.fract()
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Rainfall {
    /// The rate that is exceeded for 0.01% of a year.
    pub mm_per_h: f64,
    /// The share of a year for which a link must keep its rate.
    pub availability_percent: f64,
}

/// The loss to rain at one frequency, by ITU-R P.838-3 (vertical polarisation) and P.530.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct RainFade {
    /// Scaled to the availability.
    db_per_km: f64,
    /// The part of P.530's distance factor that does not depend on the distance.
    cell_factor: f64,
}

/// A sum of bells over a line, in the logarithm of the frequency, as P.838 fits its coefficients.
fn fitted(frequency_ghz: f64, bells: &[[f64; 3]], slope: f64, offset: f64) -> f64 {
    let x = frequency_ghz.log10();
    bells.iter().map(|[height, centre, width]| height * (-((x - centre) / width).powi(2)).exp()).sum::<f64>()
        + slope * x
        + offset
}

impl RainFade {
    pub fn new(rain: Rainfall, frequency_ghz: f64) -> Self {
        const K: [[f64; 3]; 4] = [
            [-3.80595, 0.56934, 0.81061],
            [-3.44965, -0.22911, 0.51059],
            [-0.39902, 0.73042, 0.11899],
            [0.50167, 1.07319, 0.27195],
        ];
        const ALPHA: [[f64; 3]; 5] = [
            [-0.07771, 2.33840, -0.76284],
            [0.56727, 0.95545, 0.54039],
            [-0.20238, 1.14520, 0.26809],
            [-48.2991, 0.791669, 0.116226],
            [48.5833, 0.791459, 0.116479],
        ];
        let k = 10f64.powf(fitted(frequency_ghz, &K, -0.16398, 0.63297));
        let alpha = fitted(frequency_ghz, &ALPHA, -0.053739, 0.83433);
        let c0 = 0.12 + 0.32 * (frequency_ghz / 10.0).log10().max(0.0);
        let (c1, c2, c3) = (
            0.07f64.powf(c0) * 0.12f64.powf(1.0 - c0),
            0.855 * c0 + 0.546 * (1.0 - c0),
            0.139 * c0 + 0.043 * (1.0 - c0),
        );
        let outage_percent = 100.0 - rain.availability_percent;
        Self {
            db_per_km: k * rain.mm_per_h.powf(alpha) * c1 * outage_percent.powf(-(c2 + c3 * outage_percent.log10())),
            cell_factor: 0.477 * rain.mm_per_h.powf(0.073 * alpha) * frequency_ghz.powf(0.123),
        }
    }

    pub fn loss_db(&self, length_m: f64) -> f64 {
        let km = length_m / 1000.0;
        // P.530 holds the path in rain to 2.5 times the true one.
        self.db_per_km * km / (self.cell_factor * km.powf(0.633) - 10.579 * (1.0 - (-0.024 * km).exp())).max(0.4)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rain_agrees_with_other_programs() {
        // The first is a test of terragraph-planner's. The others are from ITU-Rpy 0.4.0, which reads the
        // brackets of P.530's C0 the other way, and so loses up to 4% less.
        for (ghz, length_m, mm_per_h, availability_percent, db) in [
            (60.0, 1000.0, 30.0, 99.9, 5.8),
            (60.48, 200.0, 30.0, 99.99, 5.45),
            (58.32, 500.0, 60.0, 99.9, 6.59),
            (64.8, 300.0, 100.0, 99.9, 7.75),
            (62.64, 1000.0, 42.0, 99.0, 1.87),
            (5.6, 2000.0, 60.0, 99.99, 0.46),
        ] {
            let loss_db = RainFade::new(Rainfall { mm_per_h, availability_percent }, ghz).loss_db(length_m);
            assert!((loss_db - db).abs() < 0.1, "{loss_db} dB at {ghz} GHz, and not {db}");
        }
        assert_eq!(RainFade::new(Rainfall { mm_per_h: 0.0, availability_percent: 99.9 }, 60.0).loss_db(200.0), 0.0);
    }

    #[test]
    fn oxygen_peaks_at_60_ghz_and_is_nothing_at_5() {
        assert_eq!(
            [5.5, 60.0, 64.5, 90.0].map(|ghz| (oxygen_db_per_km(ghz) * 100.0).round()),
            [0.0, 1500.0, 535.0, 0.0]
        );
    }
}
