//! What only some jobs have, a folder each. A feature keeps its state, its rule, its repair and its moves together.
//!
//! This file is where the state and the search call on them. Their moves are listed in `moves/repertoire.rs`.

pub mod devices;
pub mod feeders;
pub mod gateways;
pub mod protection;
pub mod replanning;

use super::editor::Editor;
use super::rules::Rules;
use super::state::State;
use super::trees::Trees;
use crate::model::{NodeId, Xy};
use crate::network::{Network, Weight};
use protection::Exposures;

/// Changes what the edits make necessary and can affect the air. It is called before the edits are appraised.
#[inline]
pub fn mend_early(trees: &mut Trees, rules: &Rules) {
    if trees.network.picks_devices {
        devices::mend(trees, rules);
    }
}

/// Sets the price of the equipment that the edits have touched. It gives false if they break a feature's hard rule.
#[inline]
pub fn price_and_verify(trees: &mut Trees) -> bool {
    let network = trees.network;
    if network.picks_devices || network.has_feeders() {
        for station in trees.stations_rewired() {
            let prices = devices::price_if_sound(trees, station).zip(feeders::price_if_sound(trees, station));
            let Some((device_price, radios_price)) = prices else { return false };
            trees.set_extras(station, network.units.cost(device_price + radios_price));
        }
    }
    gateways::rule::holds(trees)
}

/// Adds what the features need to a router that is being put up, and to those on its way.
pub fn complete_new_router(editor: &mut Editor, router: NodeId) {
    protection::add_standby_relays(editor, router);
}

/// Makes an edit that may lessen the overload which the features' accounts have at this station.
pub fn relieve(editor: &mut Editor, station: NodeId, may_add: bool) -> Option<()> {
    let child = editor.random_child(station).filter(|_| editor.dice.chance(0.5));
    may_add.then(|| protection::add_standby_relays(editor, child.unwrap_or(station)))
}

/// Makes a plan that is within its capacities pass the rules that are too slow to ask after each move. That may drop
/// clients, so a plan is ranked only after it.
pub fn confirm(state: &mut State) {
    confirm_where(state, |_| true);
}

/// Like `confirm`, for the stations at some places only.
pub fn confirm_where(state: &mut State, is_due: impl Fn(Xy) -> bool) {
    protection::secure(state, is_due);
}

/// Lets the cooling learn from the slow rules, now and then.
pub fn review_while_cooling(state: &mut State) {
    if let Some(reviewed) = protection::reserve_air_where_failures_lack_it(state) {
        *state = reviewed;
    }
}

/// Forgets what `review_while_cooling` has set.
pub fn end_cooling(state: &mut State) {
    if !state.reserves.is_empty() {
        *state = state.with_reserves(Default::default());
    }
}

/// Adds to a finished plan what costs nothing and is not relied on.
pub fn add_advice(state: &mut State) {
    protection::add_spare_backups(state);
}

/// The accounts of the features' soft rules, which the search may break for a while at a price.
#[derive(Clone)]
pub struct FeatureAccounts {
    pub exposures: Option<Exposures>,
}

impl FeatureAccounts {
    pub fn new(network: &Network) -> Self {
        Self { exposures: network.problem.instance.limits.protection.map(|_| Exposures::default()) }
    }

    #[inline]
    pub fn are_empty(&self) -> bool {
        self.exposures.is_none()
    }

    /// The most overload that the edits are likely to take off these accounts.
    pub fn relief_at_stake(&self, trees: &Trees) -> Weight {
        self.exposures.as_ref().map_or(Weight::ZERO, |exposures| exposures.near_edits(trees))
    }

    /// Changes what the edits make necessary and is slow to find. It is called only once the air has room for them.
    pub fn mend_late(&self, trees: &mut Trees, rules: &Rules) {
        if let Some(exposures) = &self.exposures {
            protection::mend(trees, rules, exposures);
        }
    }

    /// The overload that the edits add. `commit` or `discard` must follow.
    pub fn appraise(&mut self, trees: &mut Trees) -> Weight {
        self.exposures.as_mut().map_or(Weight::ZERO, |exposures| exposures.appraise(trees))
    }

    #[inline]
    pub fn commit(&mut self) {
        self.exposures.iter_mut().for_each(Exposures::commit);
    }

    #[inline]
    pub fn discard(&mut self) {
        self.exposures.iter_mut().for_each(Exposures::discard);
    }

    #[inline]
    pub fn overload(&self) -> Weight {
        self.exposures.as_ref().map_or(Weight::ZERO, Exposures::overload)
    }

    /// The stations that have a part in that overload, sorted.
    #[inline]
    pub fn overloaded(&self) -> &[NodeId] {
        self.exposures.as_ref().map_or(&[], Exposures::exposed)
    }
}
