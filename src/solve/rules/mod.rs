//! The capacity rules, a file each. Every one has a twin of the same name in `check/rules`.
//!
//! A rule is either hard, and turns down any edit that breaks it, or a `Medium`: something shared, whose accounts a
//! `Ledger` keeps, and which the search may overload for a while at a price.

mod access_air;
mod access_radio;
mod backhaul_air;
mod equipment;
mod gateway_uplink;

mod hops;
mod ledger;
mod new_gateways;
mod protection;
mod radios;
mod shared_air;
mod tolerance;

pub use backhaul_air::BackhaulAir;
pub use ledger::{Ledger, Medium, Peer};
pub use shared_air::{Claim, SharedAir};
pub use tolerance::{Measure, Tolerance};

use super::trees::Trees;
use crate::model::{DemandId, NodeId, Uplink};
use crate::network::{Network, Weight};

pub trait Rule<'a>: Clone {
    fn new(network: &'a Network<'a>) -> Self;

    /// Judges the edits that the trees have not yet accepted. Gives the strain that they leave on this rule, or `None`
    /// if they break it or leave more than is tolerated. `commit` or `discard` follows.
    fn appraise(&mut self, trees: &Trees, tolerance: Tolerance) -> Option<Weight>;

    fn commit(&mut self) {}

    fn discard(&mut self) {}

    /// A quick answer before an edit is made; `appraise` has the last word.
    fn has_room(&self, _trees: &Trees, _node: NodeId, _client: DemandId) -> bool {
        true
    }

    /// Likewise.
    fn allows(&self, _trees: &Trees, _child: NodeId, _uplink: Uplink) -> bool {
        true
    }

    /// The sum of all that is over capacity.
    fn overload(&self) -> Weight {
        Weight::ZERO
    }

    /// The stations that are over capacity, sorted.
    fn overloaded(&self) -> &[NodeId] {
        &[]
    }

    /// The other stations whose load counts against this one's capacity, sorted.
    fn contributors(&self, _node: NodeId) -> Vec<NodeId> {
        Vec::new()
    }

    fn take_work(&mut self) -> u64 {
        0
    }
}

/// Puts the rules together, with no dispatch at run time.
macro_rules! rules {
    ($($name:ident: $rule:ty,)*) => {
        #[derive(Clone)]
        pub struct Rules<'a> {
            $(pub $name: $rule,)*
        }

        impl<'a> Rules<'a> {
            pub fn new(network: &'a Network<'a>) -> Self {
                Self { $($name: Rule::new(network),)* }
            }

            /// Whether the edits break no rule and leave no more overload in all than is tolerated.
            pub fn tolerate(&mut self, trees: &Trees, mut tolerance: Tolerance) -> bool {
                $(match self.$name.appraise(trees, tolerance) {
                    Some(strain) => tolerance.overload = tolerance.overload - strain,
                    None => return false,
                })*
                tolerance.overload >= Weight::ZERO
            }

            pub fn commit(&mut self) {
                $(self.$name.commit();)*
            }

            pub fn discard(&mut self) {
                $(self.$name.discard();)*
            }

            #[inline]
            pub fn have_room(&self, trees: &Trees, node: NodeId, client: DemandId) -> bool {
                $(self.$name.has_room(trees, node, client))&&*
            }

            pub fn allow(&self, trees: &Trees, child: NodeId, uplink: Uplink) -> bool {
                $(self.$name.allows(trees, child, uplink))&&*
            }

            #[inline]
            pub fn overload(&self) -> Weight {
                Weight::ZERO $(+ self.$name.overload())*
            }

            #[inline]
            pub fn overloaded(&self) -> impl Iterator<Item = NodeId> {
                std::iter::empty()$(.chain(self.$name.overloaded()))*.copied()
            }

            pub fn is_overloaded(&self, node: NodeId) -> bool {
                $(self.$name.overloaded().binary_search(&node).is_ok())||*
            }

            /// Under the first rule that the station is over.
            pub fn contributors(&self, node: NodeId) -> Vec<NodeId> {
                $(if self.$name.overloaded().binary_search(&node).is_ok() {
                    return self.$name.contributors(node);
                })*
                Vec::new()
            }

            pub fn take_work(&mut self) -> u64 {
                0 $(+ self.$name.take_work())*
            }
        }
    };
}

// The cheapest to judge come first.
rules! {
    new_gateways: new_gateways::NewGateways,
    hops: hops::Hops,
    access_radio: access_radio::AccessRadio,
    radios: radios::Radios,
    equipment: equipment::Fitted,
    protection: protection::Protection,
    access_air: Ledger<access_air::AccessAir<'a>>,
    gateway_uplink: Ledger<gateway_uplink::GatewayUplink<'a>>,
    backhaul_air: Ledger<BackhaulAir<'a>>,
    shared_air: Ledger<SharedAir<'a>>,
}
