//! From a profile's list of sensitivities and rates to rates by distance, and to hearing.

use super::ranges::within;
use crate::base::error::{Error, Result};
use crate::radio::{CarrierSense, LinkBudget, Mcs, RateStep};

/// Sensitivities in dBm at the channel's width, each with its rate in Mbps. The most sensitive and slowest is first.
pub struct RateTable(Vec<(f64, f64)>);

/// Sensitivities are listed for 20 MHz.
pub fn width_penalty_db(width_mhz: u16) -> f64 {
    3.0 * (f64::from(width_mhz) / 20.0).log2()
}

impl RateTable {
    /// The rows may be in any order. One that is no faster than a more sensitive one is never used.
    pub fn new(mcs: &[(f64, f64)], width_mhz: u16, streams: f64) -> Result<Self> {
        let row = |&(sensitivity_dbm, stream_mbps): &(f64, f64)| {
            Ok((
                within("a sensitivity", sensitivity_dbm, -120.0, -20.0)? + width_penalty_db(width_mhz),
                within("a rate", stream_mbps, 0.01, 1e4)? * streams,
            ))
        };
        let mut rows = mcs.iter().map(row).collect::<Result<Vec<_>>>()?;
        rows.sort_by(|a, b| a.0.total_cmp(&b.0).then(b.1.total_cmp(&a.1)));
        rows.dedup_by(|row, more_sensitive| row.1 <= more_sensitive.1);
        if rows.is_empty() {
            return Err(Error::new("the mcs list is empty", "list a sensitivity and a rate for each MCS."));
        }
        Ok(Self(rows))
    }

    pub fn rates(&self) -> Vec<Mcs> {
        self.0.iter().map(|&(sensitivity_dbm, rate_mbps)| Mcs { sensitivity_dbm, rate_mbps, backoff_db: 0.0 }).collect()
    }

    pub fn lowest_dbm(&self) -> f64 {
        self.0[0].0
    }

    /// Shortest and fastest first, with the sensitivity of each.
    pub fn steps(&self, budget: &LinkBudget, longest_m: f64) -> Result<(Vec<RateStep>, Vec<f64>)> {
        let (mut steps, mut sensitivities_dbm) = (Vec::<RateStep>::new(), Vec::new());
        for &(sensitivity_dbm, rate_mbps) in self.0.iter().rev() {
            let reach_m = budget.reach_m(sensitivity_dbm + budget.fade_margin_db).min(longest_m);
            if reach_m >= 1.0 && steps.last().is_none_or(|step| step.reach_m < reach_m) {
                steps.push(RateStep { reach_m, rate_mbps });
                sensitivities_dbm.push(sensitivity_dbm);
            }
        }
        if steps.is_empty() {
            return Err(Error::new("no signal would reach even a metre", "check the power, gain and fade margin."));
        }
        Ok((steps, sensitivities_dbm))
    }

    /// A radio defers to any signal that it could decode at all, or to `detect_dbm` if that is weaker still.
    pub fn hearing(
        &self,
        budget: &LinkBudget,
        detect_dbm: Option<f64>,
        taper_db: f64,
        wall_db: f64,
    ) -> Result<CarrierSense> {
        let detect_dbm = detect_dbm.map(|dbm| within("detect_dbm", dbm, -120.0, -20.0)).transpose()?;
        Ok(CarrierSense::new(
            budget,
            self.lowest_dbm().min(detect_dbm.unwrap_or(0.0)),
            within("hearing_taper_db", taper_db, 0.0, 30.0)?,
            within("obstacle_loss_db", wall_db, 0.0, 100.0)?,
        ))
    }
}
