//! The capacity rules that every job has, a file each. Each has a twin in `check/rules`.
//!
//! A rule is either hard, and turns down any edit that breaks it, or a `Medium`: something shared, whose accounts a
//! `Ledger` keeps, and which the search may overload for a while at a price.

mod access_radio;
mod air;
mod channels;
mod hops;
mod ledger;
mod mesh_radios;
mod tolerance;
mod wire;

pub use access_radio::AccessLimits;
pub use air::{Air, Claim, Transmission};
pub use channels::channels_for;
pub use ledger::{Congestion, Holder, Ledger, Medium};
pub use mesh_radios::allows as mesh_radios_allow;
pub use tolerance::{Bend, Measure, Tolerance};

use super::trees::Trees;
use crate::network::{Network, Weight};
use wire::Wire;

#[derive(Clone)]
pub struct Rules<'a> {
    pub access_limits: AccessLimits,
    pub air: Ledger<Air<'a>>,
    pub wires: Ledger<Wire>,
}

impl<'a> Rules<'a> {
    pub fn new(network: &'a Network<'a>) -> Self {
        Self {
            access_limits: AccessLimits::new(network),
            air: Ledger::new(Air::new(network), network.sites.len()),
            wires: Ledger::new(Wire::new(network), network.sites.len()),
        }
    }

    /// Whether the trees' edits break no hard rule.
    #[inline]
    pub fn hard_rules_hold(&self, trees: &Trees) -> bool {
        hops::holds(trees) && self.access_limits.hold(trees) && mesh_radios::holds(trees)
    }

    /// The strain that the trees' edits add to the shared resources. See `Ledger::appraise`.
    #[inline]
    pub fn appraise(&mut self, trees: &Trees, measure: Measure, most_overload: Weight) -> Option<Weight> {
        Some(self.wires.appraise(trees, measure, most_overload)? + self.air.appraise(trees, measure, most_overload)?)
    }

    pub fn commit(&mut self) {
        self.wires.commit();
        self.air.commit();
    }

    #[inline]
    pub fn discard(&mut self) {
        self.wires.discard();
        self.air.discard();
    }

    /// The sum of all that is over capacity.
    #[inline]
    pub fn overload(&self) -> Weight {
        self.wires.overload() + self.air.overload()
    }

    /// The wires and then the transmissions that are over capacity.
    #[inline]
    pub fn overloaded(&self) -> impl Iterator<Item = Holder> {
        self.wires.overloaded().iter().chain(self.air.overloaded()).copied()
    }

    pub fn is_overloaded(&self, holder: Holder) -> bool {
        self.wires.excess(holder).max(self.air.excess(holder)) > Weight::ZERO
    }

    pub fn take_work(&mut self) -> u64 {
        self.wires.work.take() + self.air.work.take()
    }
}
