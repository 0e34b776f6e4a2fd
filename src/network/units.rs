//! The whole numbers in which the solver counts, so that adding and taking away never drifts.
//!
//! Each job gets the finest decimal unit in which its sums cannot overflow. What is used is rounded up, and what is
//! allowed is given half the checker's tolerance. So a load that exactly fits, fits, and none that fits here fails there.

use crate::model::{Equipment, Instance};

const SLACK: f64 = 5e-10;
/// Far above any sum, and far enough below the largest integer to add to.
const LARGEST_LIMIT: f64 = 1e17;

macro_rules! quantity {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
        pub struct $name(pub i64);

        impl $name {
            pub const ZERO: Self = Self(0);


            pub fn as_f64(self) -> f64 {
                self.0 as f64
            }
        }

        impl std::ops::Add for $name {
            type Output = Self;

            fn add(self, other: Self) -> Self {
                Self(self.0 + other.0)
            }
        }

        impl std::ops::Sub for $name {
            type Output = Self;

            fn sub(self, other: Self) -> Self {
                Self(self.0 - other.0)
            }
        }

        impl std::ops::Mul<i64> for $name {
            type Output = Self;

            fn mul(self, times: i64) -> Self {
                Self(self.0 * times)
            }
        }

        impl std::ops::AddAssign for $name {
            fn add_assign(&mut self, other: Self) {
                self.0 += other.0;
            }
        }

        impl std::iter::Sum for $name {
            fn sum<I: Iterator<Item = Self>>(items: I) -> Self {
                Self(items.map(|item| item.0).sum())
            }
        }
    };
}

quantity! {
    /// Traffic.
    Load
}
quantity! {
    /// What traffic takes of a shared resource. On the scale of `Load`, so that overloads of all rules add up.
    Weight
}
quantity! {
    /// What serving traffic counts for.
    Worth
}
quantity! {
    /// Money, or routers where no costs are given.
    Cost
}

/// More than any sum, with room to add to.
const PLENTY: i64 = i64::MAX / 2;

impl Load {
    pub const UNLIMITED: Self = Self(PLENTY);
}

impl Worth {
    pub const UNLIMITED: Self = Self(PLENTY);
}

#[derive(Debug, Clone, Copy)]
pub struct Units {
    load_per_mbps: f64,
    worth_per_mbps: f64,
    cost_per_coin: f64,
}

impl Units {
    pub fn of(instance: &Instance) -> Self {
        let scale = |total: f64, most: f64| 10f64.powi((most / total).log10().floor().min(12.0) as i32);
        let worth: f64 = instance.demand.iter().map(|point| point.worth().max(point.mbps)).sum();
        let cost: f64 =
            instance.nodes.iter().flat_map(|node| Equipment::ALL.map(|equipment| node.cost(equipment))).sum();
        let cost =
            cost + instance.nodes.len() as f64 * instance.offers.0.iter().map(|offer| offer.price).fold(0.0, f64::max);
        let cost = cost + instance.gateway_costs.values().sum::<f64>();
        // One load counts in the sets of many links, at every hop, so its sums need the most room.
        Self {
            load_per_mbps: scale(instance.demand_mbps().max(1.0), 1e14),
            worth_per_mbps: scale(worth.max(1.0), 1e15),
            cost_per_coin: scale(cost.max(1.0), 1e15),
        }
    }

    pub fn load(&self, mbps: f64) -> Load {
        Load(used(mbps * self.load_per_mbps))
    }

    #[inline]
    pub fn capacity(&self, mbps: f64) -> Load {
        Load(allowed(mbps * self.load_per_mbps))
    }

    pub fn mbps(&self, load: Load) -> f64 {
        load.as_f64() / self.load_per_mbps
    }

    pub fn worth(&self, mbps: f64) -> Worth {
        Worth(used(mbps * self.worth_per_mbps))
    }

    #[inline]
    pub fn cost(&self, coins: f64) -> Cost {
        Cost(used(coins * self.cost_per_coin))
    }

    pub fn budget(&self, coins: f64) -> Cost {
        Cost(allowed(coins * self.cost_per_coin))
    }
}

/// Rounds up, but not for the error of a float: 0.7 of anything is seven tenths.
#[inline]
fn used(amount: f64) -> i64 {
    round_up(amount * (1.0 - 4e-16))
}

#[inline]
fn allowed(amount: f64) -> i64 {
    (amount * (1.0 + SLACK)).min(LARGEST_LIMIT) as i64
}

/// For amounts of zero or more. `f64::ceil` is a library call on the oldest processors that we build for.
#[inline]
pub fn round_up(amount: f64) -> i64 {
    amount as i64 + i64::from((amount as i64 as f64) < amount)
}

impl Weight {
    pub const UNLIMITED: Self = Self(PLENTY);
    /// Airtime is weighed as load at this throughput, so that all ways of sharing have one unit.
    pub const REFERENCE_MBPS: f64 = 50.0;

    /// What the load takes of a resource that is itself measured in load.
    pub fn of(load: Load) -> Self {
        Self(load.0)
    }
}
