//! Turning any plan into a valid one within its limits, by greedy steps: keeping what works, relieving what is
//! overloaded, shedding what cannot be relieved, and serving that again another way.

mod adopt;
mod fill;
mod prospects;
mod relieve;
mod serve;
mod shed;
mod trim;

pub use adopt::adopt;
pub use fill::{fill, serve_what_fits, serve_where_capacity_is_spare};
pub use prospects::Prospects;
pub use serve::{serve_at_random, serve_for_free};
pub use shed::{shed, tidy};
pub use trim::{mean_price, trim};

use std::cmp::Reverse;

use super::editor::LinkKind;
use super::features;
use super::search::Search;
use super::state::State;
use crate::model::DemandId;

/// A plan in which more stations than this are overloaded, and more than this share of them, is far beyond the air.
const FAR_BEYOND_CAPACITY: (usize, f64) = (300, 0.8);

/// Serves everyone who is sought, overloaded or not, and then makes the plan valid. If it `will_cool`, no time is spent
/// on relieving a plan that is far beyond capacity, as the cooling will forget it.
pub fn make_valid(search: &mut Search, will_cool: bool) {
    let (network, objective) = (search.state.network, search.objective);
    let mut clients = objective.unserved(&search.state);
    if search.state.earlier.is_some() {
        // Overload from new clients would be blamed on those that the earlier plan serves, so they wait.
        clients.retain(|&client| network.clients[client].is_anchor);
    }
    clients.sort_by_key(|&client| Reverse((network.clients[client].is_anchor, network.clients[client].value)));
    serve::serve_at_any_load(&mut search.editor(), &objective, &clients);
    let (overloaded, stations) = (search.state.rules.overloaded().count(), search.state.stations().len());
    if !(will_cool && overloaded > FAR_BEYOND_CAPACITY.0 && overloaded as f64 > FAR_BEYOND_CAPACITY.1 * stations as f64)
    {
        relieve::relieve(&mut search.editor());
    }
    drop_what_does_not_fit(&mut search.state);
}

/// Serves outwards from the gateways over feeders, which leave room behind them. The search then puts the mesh in
/// their place where the air allows.
pub fn grow(search: &mut Search) {
    let (network, objective) = (search.state.network, search.objective);
    let level = |client: DemandId| network.covered_by[client].iter().map(|&site| network.level[site]).min();
    let mut clients = objective.unserved(&search.state);
    clients.sort_by_cached_key(|&client| (!network.clients[client].is_anchor, level(client)));
    let mut editor = search.editor();
    editor.preferred_link = Some(LinkKind::Aimed);
    fill(&mut editor, &objective, &clients);
    drop_what_does_not_fit(&mut search.state);
}

/// Makes valid a plan that the cooling has left, with the little overload that was worth its charge.
pub fn settle_after_cooling(search: &mut Search) {
    features::end_cooling(&mut search.state);
    drop_what_does_not_fit(&mut search.state);
}

fn drop_what_does_not_fit(state: &mut State) {
    shed(state);
    features::confirm(state);
    tidy(state);
    features::confirm(state);
}
