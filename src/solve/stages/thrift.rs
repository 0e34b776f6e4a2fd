//! Taking off the equipment that a finished plan can do without, and pointing what stays as well as it can be.

use crate::model::{Aim, DeviceChoice, NodeId, Uplink};
use crate::solve::rules::Tolerance;
use crate::solve::search::{Goal, Search};
use crate::solve::state::State;

pub fn save_equipment(search: &mut Search) {
    let (goal, state) = (search.goal, &mut search.state);
    let mut routers = Vec::from_iter(state.routers().into_iter().filter(|_| state.network.has_given_devices()));
    // The lightest take least of the air that is left.
    routers.sort_by_key(|&router| state.load(router));
    for router in routers {
        take_mesh_for_feeder(state, &goal, router);
        for device in
            state.devices_by_price(router).into_iter().filter(|_| state.network.picks_devices).collect::<Vec<_>>()
        {
            let fit = state.tuned_fit(router, device);
            keep_if_better(state, &goal, |state| state.refit(router, fit));
        }
    }
}

fn keep_if_better(state: &mut State, goal: &Goal, edit: impl FnOnce(&mut State)) -> bool {
    let before = goal.rank(state.totals());
    edit(state);
    let is_better = goal.rank(state.mended_totals()) > before;
    state.keep_if(is_better, Tolerance::NONE)
}

fn keep_if_no_worse(state: &mut State, goal: &Goal, edit: impl FnOnce(&mut State)) -> bool {
    let before = goal.rank(state.totals());
    edit(state);
    let is_no_worse = goal.rank(state.mended_totals()) >= before;
    state.keep_if(is_no_worse, Tolerance::NONE)
}

fn take_mesh_for_feeder(state: &mut State, goal: &Goal, router: NodeId) -> bool {
    let mut parents = Vec::new();
    if state.uplink(router).is_some_and(|uplink| uplink.aim.is_some()) {
        state.visit_open_neighbours(router, |parent, rate_mbps| {
            parents.push((1.0 / rate_mbps + state.airtime(parent), parent))
        });
    }
    parents.retain(|&(_, parent)| state.root_avoiding(parent, router).is_some());
    parents.sort_by(|a, b| a.0.total_cmp(&b.0));
    parents.into_iter().any(|(_, parent)| {
        let uplink = state.quietest_uplink(router, parent);
        keep_if_better(state, goal, |state| state.link(router, Some(uplink)))
    })
}

/// Each sector faces the middle of its ends. Each access radio at 5 GHz is switched off if it has no client, and else
/// takes the quietest channel.
pub fn point_radios(search: &mut Search) {
    let (goal, state) = (search.goal, &mut search.state);
    let Some(catalogue) = state.network.problem.profile.given_devices() else { return };
    for station in Vec::from_iter(state.network.node_ids().filter(|&node| state.is_open(node))) {
        for radio in state.pole(station, None) {
            let Some(old) = radio.sector else { continue };
            let to =
                |sector| Uplink { parent: station, channel: radio.channel, aim: Some(Aim { own: old.device, sector }) };
            let new = state.sector_facing(station, old.device, &radio.peers);
            keep_if_no_worse(state, &goal, |state| drop(state.relink(to(old), to(new))));
        }
        let fit = state.fit(station);
        if fit.channel_5ghz.is_some() {
            let is_idle = state
                .clients_of(station)
                .all(|client| !matches!(state.network.reception(station, fit, client), Some((_, true))));
            let tuned = catalogue
                .model(fit.device)
                .access_5ghz
                .iter()
                .map(|radio| DeviceChoice { channel_5ghz: Some(radio.0), ..fit });
            let mut fits = Vec::from_iter(tuned.filter(|_| !is_idle).chain(is_idle.then_some(fit.device.into())));
            fits.sort_by_cached_key(|&other| (state.upper_band_air_around(station, other), other != fit));
            let _ = fits.into_iter().any(|fit| keep_if_no_worse(state, &goal, |state| state.refit(station, fit)));
        }
    }
}
