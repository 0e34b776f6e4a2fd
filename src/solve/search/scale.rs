//! How large a job is, from which the cooling takes its prices and its amount of work.

use crate::model::{DemandId, Equipment};
use crate::network::Network;
use crate::solve::tuning::tunable;

tunable! {
    /// The cooling's work for each client, within a least and a most for each router.
    WORK_PER_CLIENT = 3e4;
    LEAST_WORK = 4.5e5;
    MOST_WORK = 1.5e6;
    /// That holds for a city of this many routers. In another, it goes with the root of the size, up to this many times.
    CITY_ROUTERS = 600.0;
    SMALL_JOB_WORK = 2.5;
    /// Demand has this many times the price that would just pay for a typical router, at the start and at the end.
    FIRST_MARKUP = 8.3;
    LAST_MARKUP = 8.3;
}

/// The size of a job, if every client were served by a router in a typical place.
#[derive(Debug, Clone, Copy)]
pub struct Scale {
    pub routers: f64,
    clients: f64,
    value: f64,
    /// What a router that can both serve and relay costs, as a multiple of the cheapest in the catalogue.
    dearness: f64,
}

impl Scale {
    pub fn of(network: &Network) -> Self {
        let access = &network.problem.profile.access;
        let value = |client: &DemandId| network.clients[*client].value.as_f64();
        let in_range =
            Vec::from_iter(network.node_ids().map(|site| network.covers[site].iter().map(value).sum::<f64>()));
        let mut scale = Self { routers: 0.0, clients: 0.0, value: 0.0, dearness: dearness(network) };
        for id in network.problem.instance.demand_ids().filter(|&id| network.is_wanted(id)) {
            let (client, sites) = (&network.clients[id], &network.covered_by[id]);
            let of_range = value(&id) * sites.len() as f64 / sites.iter().map(|&site| in_range[site]).sum::<f64>();
            let of_capacity = access.capacity_mbps.map_or(0.0, |mbps| network.units.mbps(client.load) / mbps);
            let of_places = access.max_clients.map_or(0.0, |most| f64::from(client.places) / most as f64);
            scale.routers += of_range.max(of_capacity).max(of_places).min(1.0);
            scale.clients += 1.0;
            scale.value += value(&id);
        }
        Self { routers: scale.routers.max(1.0), value: scale.value.max(1.0), ..scale }
    }

    /// The cooling's work for each router. A move costs more, and has more to choose from, where a router has more clients.
    pub fn work(&self) -> f64 {
        let by_crowd = (*WORK_PER_CLIENT * self.clients / self.routers).clamp(*LEAST_WORK, *MOST_WORK);
        by_crowd * (*CITY_ROUTERS / self.routers).sqrt().min(*SMALL_JOB_WORK)
    }

    /// The price of a unit of value where no limit steers it, so far through the cooling.
    pub fn price(&self, progress: f64) -> f64 {
        (*FIRST_MARKUP + (*LAST_MARKUP - *FIRST_MARKUP) * progress) * self.dearness * self.routers / self.value
    }

    pub fn last_price(&self) -> f64 {
        self.price(1.0)
    }
}

fn dearness(network: &Network) -> f64 {
    let (instance, router) = (&network.problem.instance, Equipment::Router);
    let sites = network.node_ids().filter(|&site| network.picks_devices && network.offers(site, router));
    let cheapest: f64 = sites.clone().map(|site| network.node(site).cost(router)).sum();
    let surcharges: f64 =
        sites.map(|site| instance.surcharge(site, router, instance.usual_device(site, router).device)).sum();
    1.0 + if cheapest > 0.0 { surcharges / cheapest } else { 0.0 }
}
