//! Makes a station another device, or gives its access radio at 5 GHz another channel.

use super::Move;
use crate::model::{DeviceChoice, NodeId};
use crate::solve::search::Workbench;

pub struct Refit(NodeId, DeviceChoice);

impl Move for Refit {
    fn applies(bench: &Workbench) -> bool {
        bench.network.picks_devices
    }

    fn propose(bench: &mut Workbench, _: f64) -> Option<Self> {
        let (problem, station) = (bench.network.problem, bench.pick_station()?);
        let devices: smallvec::SmallVec<[_; 8]> =
            problem.instance.devices_for(station, bench.state().equipment(station)?).iter().collect();
        let device = bench.editor.pick(&devices)?;
        let radios = &problem.profile.given_devices()?.model(device).access_5ghz;
        let fit = match bench.state().earlier_fit(station).filter(|earlier| earlier.device == device) {
            Some(earlier) if bench.editor.chance(0.5) => earlier,
            _ if device != bench.state().fit(station).device && bench.editor.chance(0.7) => {
                bench.state().tuned_fit(station, device)
            }
            // One draw more than there are channels switches the radio off.
            _ => DeviceChoice {
                device,
                channel_5ghz: radios.get(bench.editor.below(radios.len() + 1)).map(|radio| radio.0),
            },
        };
        (fit != bench.state().fit(station)).then_some(Self(station, fit))
    }

    fn apply(self, bench: &mut Workbench) -> bool {
        let (Self(station, fit), editor) = (self, &mut bench.editor);
        // Backups are found anew, so that none holds the station to a device.
        for router in [editor.state.dependants(station), &[station]].concat() {
            editor.state.back_up(router, None);
        }
        editor.state.refit(station, fit);
        for client in Vec::from_iter(editor.state.clients_of(station)) {
            if bench.network.reception(station, fit, client).is_none() && !editor.hand_over(client) {
                editor.state.serve(client, None);
            }
        }
        if !bench.unserved.is_empty() {
            bench.take_unserved(station);
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use crate::model::NodeId;
    use crate::solve::moves::MoveKind;
    use crate::solve::moves::testing::*;
    use crate::testing::{catalogue, equipped, outdoors};

    #[test]
    fn a_router_becomes_no_device_that_lacks_a_radio_for_its_uplink() {
        let town = outdoors(problem(&[(0.0, 0.0)], &[(150.0, 0.0)], &[(200.0, 0.0)], 1.0));
        let town = equipped(town, &[("devices", &catalogue(&[]).to_string_lossy()), ("feeders", "none")]);
        let plans = outcomes(MoveKind::Refit, &town, &plan(&[(1, 0, 102)], &[1]));
        let name = |plan: &crate::model::Plan| {
            town.profile.given_devices().unwrap().model(plan.device_choices[&NodeId(1)].device).name.clone()
        };
        assert_eq!(
            Vec::from_iter(std::collections::BTreeSet::from_iter(plans.iter().map(name))),
            ["dual-band router", "end router", "router"]
        );
    }
}
