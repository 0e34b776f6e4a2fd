//! Changing what a station is.

use super::tuned;
use crate::model::{DeviceChoice, NodeId};
use crate::solve::moves::Move;
use crate::solve::trees::Nodes;
use crate::solve::workbench::Workbench;

/// Makes a station another device, or gives its access radio at 5 GHz another channel.
pub const REFIT: Move = Move { name: "refit", applies: |bench| bench.network.picks_devices, attempt: refit };

fn refit(bench: &mut Workbench, _: f64) -> Option<()> {
    let station = bench.pick_station()?;
    let choice = pick_device(bench, station).filter(|&choice| choice != bench.state().choice(station))?;
    let state = &mut *bench.editor.state;
    // Backups are found anew, so that none holds the station to a device.
    for router in Nodes::from_slice(state.dependants(station)).into_iter().chain([station]) {
        state.back_up(router, None);
    }
    state.choose_device(station, choice);
    for client in state.client_list(station) {
        if !bench.state().is_reached(client) {
            bench.release(client);
        }
    }
    if !bench.unserved.is_empty() {
        let candidate = bench.as_candidate(station)?;
        bench.choose_clients(&candidate);
        bench.serve_chosen(station);
    }
    Some(())
}

fn pick_device(bench: &mut Workbench, station: NodeId) -> Option<DeviceChoice> {
    let (state, dice, problem) = (&*bench.editor.state, &mut bench.editor.dice, bench.network.problem);
    let devices: smallvec::SmallVec<[_; 8]> =
        problem.instance.devices_for(station, state.equipment(station)?).iter().collect();
    let device = dice.pick(&devices)?;
    let earlier =
        state.earlier.map(|earlier| earlier.station(station).choice).filter(|earlier| earlier.device == device);
    if let Some(earlier) = earlier.filter(|_| dice.chance(0.5)) {
        return Some(earlier);
    }
    if device != state.choice(station).device && dice.chance(0.7) {
        return Some(tuned(state, &state.rules, station, device));
    }
    // One draw more than there are channels switches the radio off.
    let radios = &problem.profile.devices.model(device).access_5ghz;
    Some(DeviceChoice { device, channel_5ghz: radios.get(dice.below(radios.len() + 1)).map(|radio| radio.0) })
}

#[cfg(test)]
mod tests {
    use crate::model::NodeId;
    use crate::solve::moves::testing::*;
    use crate::testing::{catalogue, equipped, outdoors};

    #[test]
    fn a_router_becomes_no_device_that_lacks_a_radio_for_its_uplink() {
        let town = outdoors(problem(&[(0.0, 0.0)], &[(150.0, 0.0)], &[(200.0, 0.0)], 1.0));
        let town = equipped(town, &[("devices", &catalogue(&[]).to_string_lossy()), ("feeders", "none")]);
        let plans = outcomes(&super::REFIT, &town, &plan(&[(1, 0, 102)], &[1]));
        let name = |plan: &crate::model::Plan| {
            town.profile.given_devices().unwrap().model(plan.device_choices[&NodeId(1)].device).name.clone()
        };
        assert_eq!(
            Vec::from_iter(std::collections::BTreeSet::from_iter(plans.iter().map(name))),
            ["dual-band router", "end router", "router"]
        );
    }
}
