//! How much overload a change may leave, and how that is measured.

use crate::network::{Load, Weight};
use crate::solve::tuning::TUNING;

#[derive(Debug, Clone, Copy)]
pub struct Tolerance {
    pub overload: Weight,
    pub measure: Measure,
}

#[derive(Debug, Clone, Copy)]
pub enum Measure {
    /// All that the sets hold beyond capacity, after the change. Filling the last `margin` of a set counts as a little
    /// overload, which steers the search towards plans with room to spare, from which further moves are possible.
    Excess { margin: Weight },
    /// By how much the change adds to the load that would have to be shed: each user's own, times the share by which
    /// its set is over capacity. The bend at capacity is rounded off, from this share below it to this share above.
    Elastic { softness: f32 },
}

/// What a user has to lose.
#[derive(Debug, Clone, Copy, Default)]
pub struct Stake {
    load: f32,
    per_capacity: f32,
}

impl Stake {
    #[inline]
    pub fn new(load: Load, capacity: Weight) -> Self {
        Self { load: load.0 as f32, per_capacity: 1.0 / capacity.0.max(1) as f32 }
    }

    #[inline]
    pub fn is_of(&self, load: Load) -> bool {
        self.load == load.0 as f32
    }

    /// An excess as a share of the capacity.
    #[inline]
    pub fn share(&self, excess: Weight) -> f32 {
        excess.0 as f32 * self.per_capacity
    }
}

impl Tolerance {
    pub const NONE: Self = Self::up_to(Weight::ZERO);
    pub const ANY: Self = Self::up_to(Weight::UNLIMITED);

    pub const fn up_to(overload: Weight) -> Self {
        Self { overload, measure: Measure::Excess { margin: Weight::ZERO } }
    }

    #[inline]
    pub fn is_elastic(&self) -> bool {
        matches!(self.measure, Measure::Elastic { .. })
    }

    /// Whether a change that is sure to leave this overload need be looked at no further.
    #[inline]
    pub fn rules_out(&self, overload: Weight) -> bool {
        overload > self.overload && !self.is_elastic()
    }

    /// The strain on a rule whose overload was `before`; `None` if that is not tolerable.
    #[inline]
    pub fn of_total(&self, before: Weight, change: Weight) -> Option<Weight> {
        if self.is_elastic() { Some(change) } else { Some(before + change).filter(|&strain| !self.rules_out(strain)) }
    }

    /// Of one user. A whole number, so that a sum does not depend on its order.
    #[inline]
    pub fn strain(&self, excess: Weight, stake: Stake) -> Weight {
        match self.measure {
            Measure::Excess { margin } => {
                let within_margin = (excess + margin).max(Weight::ZERO).min(margin);
                excess.max(Weight::ZERO) + Weight(within_margin.0 / TUNING.prices.margin_discount)
            }
            Measure::Elastic { softness } => {
                // Capped, so that a wire of no capacity does not overflow the sum.
                let over = stake.share(excess).clamp(-softness, 100.0);
                let share =
                    if over < softness { (over + softness) * (over + softness) / (4.0 * softness) } else { over };
                Weight((stake.load * share) as i64)
            }
        }
    }
}
