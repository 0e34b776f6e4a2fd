//! The link budget: signal over distance.

const LIGHT_M_PER_S: f64 = 299_792_458.0;

pub fn wavelength_m(frequency_mhz: f64) -> f64 {
    LIGHT_M_PER_S / (frequency_mhz * 1e6)
}

/// Log-distance path loss, from the free-space loss of the first metre.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct LinkBudget {
    pub eirp_dbm: f64,
    pub receive_gain_dbi: f64,
    pub frequency_mhz: f64,
    pub path_loss_exponent: f64,
    pub fade_margin_db: f64,
}

impl LinkBudget {
    pub fn signal_dbm(&self, distance_m: f64) -> f64 {
        let first_metre_db = 20.0 * (4.0 * std::f64::consts::PI / wavelength_m(self.frequency_mhz)).log10();
        self.eirp_dbm + self.receive_gain_dbi
            - first_metre_db
            - 10.0 * self.path_loss_exponent * distance_m.max(1.0).log10()
    }

    /// The distance at which the signal has fallen to `signal_dbm`.
    pub fn reach_m(&self, signal_dbm: f64) -> f64 {
        10f64.powf((self.signal_dbm(1.0) - signal_dbm) / (10.0 * self.path_loss_exponent))
    }
}
