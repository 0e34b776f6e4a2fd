//! How much overload a change may add, and how that is measured.

use crate::network::{Load, Weight};

/// Filling a margin counts this many times less than the same excess over capacity.
const MARGIN_DISCOUNT: i64 = 24;

/// The most strain that a change may add. Where it is negative, the change must take that much away.
#[derive(Debug, Clone, Copy)]
pub struct Tolerance {
    pub strain: Weight,
    pub measure: Measure,
}

/// How the fullness of a shared resource is turned into strain.
#[derive(Debug, Clone, Copy)]
pub enum Measure {
    /// The strain is all that the sets hold beyond capacity. Filling the last `margin` of a set counts a little too,
    /// which steers the search towards plans with room to spare, from which further moves are possible.
    Excess { margin: Weight },
    /// The strain is the load that would have to be shed: each user's own, times the share by which its set is over
    /// capacity. The bend at capacity is rounded off.
    Elastic(Bend),
}

/// A ramp that is zero below capacity and rises with the share over it, with the corner rounded off.
#[derive(Debug, Clone, Copy)]
pub struct Bend {
    /// The rounding reaches this share of the capacity to either side.
    softness: f32,
    /// The second derivative within the rounding.
    curvature: f32,
}

impl Bend {
    pub fn new(softness: f64) -> Self {
        Self { softness: softness as f32, curvature: (0.5 / softness) as f32 }
    }

    /// The share of a user's load that counts as shed, when its set is over capacity by this share.
    #[inline]
    pub fn height(self, over: f32) -> f32 {
        // The cap keeps a wire of no capacity from overflowing a sum.
        let into_bend = (over + self.softness).max(0.0);
        if over < self.softness { 0.5 * self.curvature * into_bend * into_bend } else { over.min(100.0) }
    }

    #[inline]
    pub fn slope(self, over: f32) -> f32 {
        (self.curvature * (over + self.softness)).clamp(0.0, 1.0)
    }

    /// How fast the slope rises here or just ahead.
    #[inline]
    pub fn curvature_near(self, over: f32) -> f32 {
        if over > -1.5 * self.softness && over < 2.0 * self.softness { self.curvature } else { 0.0 }
    }
}

/// What a user has to lose.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Stake {
    pub load: f32,
    pub per_capacity: f32,
}

impl Stake {
    #[inline]
    pub fn new(load: Load, capacity: Weight) -> Self {
        Self { load: load.0 as f32, per_capacity: 1.0 / capacity.0.max(1) as f32 }
    }

    /// An excess as a share of the capacity.
    #[inline]
    pub fn share(&self, excess: Weight) -> f32 {
        excess.0 as f32 * self.per_capacity
    }
}

impl Tolerance {
    pub const ANY: Self = Self::adding(Weight::UNLIMITED);
    pub const NO_MORE: Self = Self::adding(Weight::ZERO);

    pub const fn adding(overload: Weight) -> Self {
        Self { strain: overload, measure: Measure::Excess { margin: Weight::ZERO } }
    }

    pub fn widened_by(self, strain: Weight) -> Self {
        Self { strain: self.strain + strain, ..self }
    }

    /// The most overload that a plan which has this much may have after the change. An elastic measure sets no limit.
    #[inline]
    pub fn most_overload(&self, before: Weight) -> Weight {
        match self.measure {
            Measure::Excess { .. } => before + self.strain,
            Measure::Elastic(_) => Weight::UNLIMITED,
        }
    }
}

impl Measure {
    /// The strain of one user. It is a whole number, so that a sum does not depend on its order.
    #[inline]
    pub fn strain(self, excess: Weight, stake: Stake) -> Weight {
        match self {
            Self::Excess { margin } => {
                let within_margin = (excess + margin).max(Weight::ZERO).min(margin);
                excess.max(Weight::ZERO) + Weight(within_margin.0 / MARGIN_DISCOUNT)
            }
            Self::Elastic(bend) => Weight((stake.load * bend.height(stake.share(excess))) as i64),
        }
    }
}
