//! How much of a radio's airtime another on its channel loses, by the distance between them.

use super::LinkBudget;

/// A part of a neighbour's airtime, in whole steps, so that the search's sums stay whole numbers.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Share(u8);

impl Share {
    pub const NONE: Self = Self(0);
    pub const WHOLE: Self = Self(32);

    #[inline]
    pub fn whole_if(is_heard: bool) -> Self {
        Self(Self::WHOLE.0 * u8::from(is_heard))
    }

    pub fn as_f64(self) -> f64 {
        f64::from(self.0) / f64::from(Self::WHOLE.0)
    }

    /// Of an amount of zero or more, rounded up.
    #[inline]
    pub fn of(self, amount: i64) -> i64 {
        (amount * i64::from(self.0) + i64::from(Self::WHOLE.0 - 1)) >> Self::WHOLE.0.ilog2()
    }
}

/// A neighbour counts in full up to one distance, and then ever less, until it does not count at the other.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct CarrierSenseRange {
    pub full_m: f64,
    pub faint_m: f64,
}

impl CarrierSenseRange {
    #[inline]
    pub fn share(&self, distance_m: f64) -> Share {
        if distance_m <= self.full_m || distance_m >= self.faint_m {
            return Share::whole_if(distance_m <= self.full_m);
        }
        let lost = f64::from(Share::WHOLE.0) * (distance_m - self.full_m) / (self.faint_m - self.full_m);
        Share(Share::WHOLE.0 - lost as u8)
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct CarrierSense {
    pub open: CarrierSenseRange,
    pub obstructed: CarrierSenseRange,
}

impl CarrierSense {
    /// No signal is followed further than this.
    const FURTHEST_M: f64 = 200_000.0;

    /// A signal counts in full down to `full_dbm`, and not at all once it is `taper_db` weaker still.
    pub fn new(budget: &LinkBudget, full_dbm: f64, taper_db: f64, obstacle_loss_db: f64) -> Self {
        Self::by_reach(|signal_dbm| budget.reach_m(signal_dbm), full_dbm, taper_db, obstacle_loss_db)
    }

    /// The same, given the distance at which a signal has fallen to each strength.
    pub fn by_reach(reach_m: impl Fn(f64) -> f64, full_dbm: f64, taper_db: f64, obstacle_loss_db: f64) -> Self {
        let reach_m = |signal_dbm: f64| reach_m(signal_dbm).min(Self::FURTHEST_M);
        let range =
            |full_dbm: f64| CarrierSenseRange { full_m: reach_m(full_dbm), faint_m: reach_m(full_dbm - taper_db) };
        Self { open: range(full_dbm), obstructed: range(full_dbm + obstacle_loss_db) }
    }

    /// Of radios that are this much louder than these.
    pub fn louder_by(&self, db: f64, path_loss_exponent: f64) -> Self {
        let further = |metres: f64| (metres * 10f64.powf(db / (10.0 * path_loss_exponent))).min(Self::FURTHEST_M);
        let range = |range: CarrierSenseRange| CarrierSenseRange {
            full_m: further(range.full_m),
            faint_m: further(range.faint_m),
        };
        Self { open: range(self.open), obstructed: range(self.obstructed) }
    }

    /// `is_hidden` is slow, and is asked only where the answer matters.
    #[inline]
    pub fn share(&self, distance_m: f64, is_hidden: impl FnOnce() -> bool) -> Share {
        let (open, obstructed) = (self.open.share(distance_m), self.obstructed.share(distance_m));
        if open > obstructed && is_hidden() { obstructed } else { open }
    }
}

/// How far radios hear each other, by their loudness: what one radiates towards the other, plus the other's gain.
#[derive(Debug, Clone, PartialEq)]
pub struct CarrierSenseTable(Vec<CarrierSense>);

impl CarrierSenseTable {
    const QUIETEST_DB: f32 = -100.0;
    const STEPS_PER_DB: f32 = 2.0;
    const STEPS: u16 = 441;

    pub fn new(at_loudness: impl Fn(f64) -> CarrierSense) -> Self {
        let loudness_db = |step: u16| Self::QUIETEST_DB + f32::from(step) / Self::STEPS_PER_DB;
        Self((0..Self::STEPS).map(|step| at_loudness(loudness_db(step).into())).collect())
    }

    /// The loudness is rounded up to a step.
    #[inline]
    pub fn at(&self, loudness_db: f32) -> &CarrierSense {
        &self.0[(((loudness_db - Self::QUIETEST_DB) * Self::STEPS_PER_DB + 0.999) as usize).min(self.0.len() - 1)]
    }
}

/// How the radios on one channel hear each other.
#[derive(Debug, Clone, PartialEq)]
pub struct ChannelSense {
    pub table: CarrierSenseTable,
    /// Between two of the profile's own radios, whose loudness is not rounded. They have no channel at 60 GHz.
    pub of_profile: Option<CarrierSense>,
    /// No two radios hear each other further away than this.
    pub range_m: f64,
    /// No two radios that send all round hear each other further away than this.
    pub all_round_range_m: f64,
}

impl ChannelSense {
    /// Takes the radiated power in dBm and the gain in dBi of each radio that could be on the channel.
    pub fn new(
        table: CarrierSenseTable,
        of_profile: Option<CarrierSense>,
        all_round: &[(f64, f64)],
        aimed: &[(f64, f64)],
    ) -> Self {
        let range_m = |radios: &[(f64, f64)]| {
            let eirp_dbm = radios.iter().map(|radio| radio.0).fold(-1e3, f64::max);
            let gain_dbi = radios.iter().map(|radio| radio.1).fold(-1e3, f64::max);
            let by_table_m = table.at((eirp_dbm + gain_dbi) as f32 + 0.01).open.faint_m;
            by_table_m.max(of_profile.map_or(0.0, |sense| sense.open.faint_m)) + 1e-3
        };
        Self {
            range_m: range_m(&[all_round, aimed].concat()),
            all_round_range_m: range_m(all_round),
            table,
            of_profile,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_share_falls_by_small_steps_from_whole_to_none() {
        let range = CarrierSenseRange { full_m: 100.0, faint_m: 420.0 };
        assert_eq!([100.0, 260.0, 419.0, 420.0].map(|metres| range.share(metres).as_f64()), [1.0, 0.5, 0.03125, 0.0]);
        assert!((0..500).all(|m| range.share(f64::from(m)).0 - range.share(f64::from(m + 1)).0 <= 1));
        assert_eq!([Share::WHOLE.of(7), Share(16).of(7), Share(1).of(7), Share::NONE.of(7)], [7, 4, 1, 0]);
    }
}
