//! Taking off the equipment that a finished plan can do without, and pointing what stays as well as it can be.

use super::polish::mesh_parents;
use super::{for_each, keep_if_better, keep_unless_worse};
use crate::model::{AccessBand, Aim, DeviceChoice, NodeId, Uplink};
use crate::solve::features::devices;
use crate::solve::features::feeders::{Mast, sector_facing};
use crate::solve::objective::Objective;
use crate::solve::search::Search;
use crate::solve::state::State;

pub fn save_equipment(search: &mut Search) {
    let (network, mut routers) = (search.state.network, search.state.routers());
    // The lightest take least of the air that is left.
    routers.sort_by_key(|&router| search.state.load(router));
    if network.has_feeders() {
        for_each(search, &routers, take_mesh_for_feeder);
    }
    if network.picks_devices {
        for_each(search, &routers, take_cheapest_device);
    }
}

fn take_mesh_for_feeder(state: &mut State, objective: &Objective, router: NodeId) {
    if state.uplink(router).is_none_or(|uplink| uplink.aim.is_none()) {
        return;
    }
    for (_, parent) in mesh_parents(state, router) {
        let uplink = state.rules.air.quietest_uplink(state, router, parent);
        if keep_if_better(state, objective, |state| state.link(router, Some(uplink))) {
            return;
        }
    }
}

fn take_cheapest_device(state: &mut State, objective: &Objective, router: NodeId) {
    for device in devices::by_price(state, router) {
        let choice = devices::tuned(state, &state.rules, router, device);
        keep_if_better(state, objective, |state| state.choose_device(router, choice));
    }
}

pub fn point_radios(search: &mut Search) {
    let (network, stations) = (search.state.network, search.state.stations());
    if network.has_feeders() {
        for_each(search, &stations, centre_sectors);
    }
    if network.picks_devices {
        for_each(search, &stations, tune_upper_access);
    }
}

/// Turns each sector to face the middle of its ends.
fn centre_sectors(state: &mut State, objective: &Objective, station: NodeId) {
    for radio in Mast::of(state, station, None).radios {
        let Some(old) = radio.sector else { continue };
        let to =
            |sector| Uplink { parent: station, channel: radio.channel, aim: Some(Aim { own: old.device, sector }) };
        let new = sector_facing(state, station, old.device, &radio.peers);
        keep_unless_worse(state, objective, |state| state.relink(to(old), to(new)));
    }
}

/// Switches the access radio at 5 GHz off if it has no client, and else gives it the quietest channel.
fn tune_upper_access(state: &mut State, objective: &Objective, station: NodeId) {
    let own = state.choice(station);
    if own.channel_5ghz.is_none() {
        return;
    }
    let is_idle = state.clients_of(station).all(|client| state.air_of(client).0 != AccessBand::Ghz5);
    let radios = &state.network.problem.profile.devices.model(own.device).access_5ghz;
    let mut channels = Vec::from_iter(radios.iter().map(|radio| radio.0));
    channels.sort_by_cached_key(|&channel| {
        (
            state.rules.air.air_around_access(state, station, AccessBand::Ghz5, channel, own.device),
            Some(channel) != own.channel_5ghz,
        )
    });
    let choices = if is_idle { vec![None] } else { channels.into_iter().map(Some).collect() };
    for channel_5ghz in choices {
        if keep_unless_worse(state, objective, |state| {
            state.choose_device(station, DeviceChoice { channel_5ghz, ..own })
        }) {
            return;
        }
    }
}
