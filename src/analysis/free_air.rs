//! How much more airtime an access radio could take at each site of a finished plan.

use std::cell::OnceCell;

use crate::check::Evaluation;
use crate::model::{AccessBand, Channel, DemandId, DeviceId, Equipment, NodeId, PointIndex};
use crate::network::{Load, Network, Weight};
use crate::radio::AccessAir;

const BAND: AccessBand = AccessBand::Ghz2_4;

pub struct FreeAir<'a> {
    network: &'a Network<'a>,
    evaluation: &'a Evaluation,
    busy_radios: PointIndex<NodeId>,
    /// As a share of the time, worked out when first asked for.
    at_site: Vec<OnceCell<f64>>,
}

impl<'a> FreeAir<'a> {
    pub fn of(network: &'a Network<'a>, evaluation: &'a Evaluation) -> Self {
        let busy = evaluation.stations.iter().filter(|(_, station)| station.access[BAND].airtime > 0.0);
        let busy_radios = PointIndex::new(busy.map(|(&node, _)| (network.node(node).at, node)));
        Self { network, evaluation, busy_radios, at_site: vec![OnceCell::new(); network.level.len()] }
    }

    /// At 2.4 GHz, for a point in the site's range. Always true where the profile does not count airtime.
    pub fn has_room(&self, site: NodeId, point: DemandId) -> bool {
        let access = &self.network.problem.profile.access;
        let Some(air) = &access.air else { return true };
        let on_best_channel = || {
            let own = self.evaluation.stations.get(&site).filter(|own| own.access[BAND].airtime > 0.0);
            let may_use = |channel: &&Channel| own.is_none_or(|own| own.access[BAND].channel == Some(**channel));
            access.channels.iter().filter(may_use).map(|&channel| self.on(air, site, channel)).fold(0.0, f64::max)
        };
        let rates = self.network.access_rates.of_station(self.device(site).into());
        let loss = self.network.path_loss(site, point);
        let Some((_, air)) = loss.and_then(|loss| rates.air(loss, self.network.clients[point].load)) else {
            return false;
        };
        let airtime = self.network.units.mbps(Load(air.0)) / Weight::REFERENCE_MBPS;
        airtime <= *self.at_site[site].get_or_init(on_best_channel)
    }

    /// Whether the site has, or could have, an access radio at 5 GHz too.
    pub fn may_use_5_ghz(&self, site: NodeId) -> bool {
        let (problem, station) = (self.network.problem, self.evaluation.stations.get(&site));
        let mut devices =
            problem.instance.devices_for(site, station.map_or(Equipment::Router, |it| it.equipment)).iter();
        devices.any(|device| {
            problem.profile.given_devices().is_some_and(|catalogue| !catalogue.model(device).access_5ghz.is_empty())
        })
    }

    fn device(&self, site: NodeId) -> DeviceId {
        let usual = || self.network.problem.instance.usual_device(site, Equipment::Router);
        self.evaluation.stations.get(&site).map_or_else(usual, |station| station.choice).device
    }

    /// Before its own air, or that of a radio which hears it, is full.
    fn on(&self, air: &AccessAir, site: NodeId, channel: Channel) -> f64 {
        let problem = self.network.problem;
        let end = problem.access_end(site, self.device(site).into(), BAND);
        let Some((end, sense)) = end.zip(problem.profile.devices.sense_on(channel)) else { return 0.0 };
        let (mut own, mut of_neighbours) = (air.ceiling, f64::MAX);
        for other in self.busy_radios.within(end.at, sense.range_m) {
            let radio = &self.evaluation.stations[&other].access[BAND];
            if radio.channel == Some(channel) {
                let share = sense.share(&[end], radio.end.as_slice(), |a, b| problem.is_hidden(a, b)).as_f64();
                let spare = (1.0 - radio.utilisation.unwrap_or(0.0)).max(1e-12) * air.ceiling;
                own -= share * radio.airtime;
                of_neighbours = of_neighbours.min(spare / share);
            }
        }
        let taken = self.evaluation.stations.get(&site).map_or(0.0, |station| station.access[BAND].airtime);
        own.min(of_neighbours).min(air.own_ceiling - taken)
    }
}
