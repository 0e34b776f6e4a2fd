//! One slow annealing of the whole city, for a job that must choose whom to serve.
//!
//! Every client has one price, so each window can tell alone which demand earns its routers, its fibre and its air.
//! Overload is allowed throughout, at a charge that starts soft and hardens. The price is steered to the planner's limit.

use std::time::Instant;

use super::repair::{fill, shed, tidy};
use crate::model::DemandId;
use crate::model::Equipment;
use crate::network::Network;
use crate::solve::search::{Aim, Climate, Search};
use crate::solve::tuning::TUNING;

/// The size of a job, if every client were served by a router in a typical place.
#[derive(Debug, Clone, Copy)]
pub struct Scale {
    routers: f64,
    clients: f64,
    value: f64,
    /// What a router that can both serve and relay costs, in the cheapest of the catalogue.
    dearness: f64,
}

impl Scale {
    pub fn of(network: &Network) -> Self {
        let (access, value) =
            (&network.problem.profile.access, |client: &DemandId| network.clients[*client].value.as_f64());
        let in_range = Vec::from_iter(network.covers.iter().map(|clients| clients.iter().map(value).sum::<f64>()));
        let mut scale = Self { routers: 0.0, clients: 0.0, value: 0.0, dearness: dearness(network) };
        for client in network.problem.instance.demand_ids().filter(|&client| network.is_wanted(client)) {
            let sites = &network.covered_by[client];
            let of_range = value(&client) * sites.len() as f64 / sites.iter().map(|&site| in_range[site]).sum::<f64>();
            let of_capacity =
                access.capacity_mbps.map_or(0.0, |mbps| network.units.mbps(network.clients[client].load) / mbps);
            let of_places =
                access.max_clients.map_or(0.0, |most| f64::from(network.clients[client].places) / most as f64);
            scale.routers += of_range.max(of_capacity).max(of_places).min(1.0);
            (scale.clients, scale.value) = (scale.clients + 1.0, scale.value + value(&client));
        }
        Self { routers: scale.routers.max(1.0), value: scale.value.max(1.0), ..scale }
    }

    /// For each router. A move costs more, and has more to choose from, where a router has more clients.
    pub fn work(&self) -> f64 {
        let tuning = &TUNING.elastic;
        let by_crowd = (tuning.work_per_client * self.clients / self.routers).clamp(tuning.work.0, tuning.work.1);
        by_crowd * (tuning.city_routers / self.routers).sqrt().min(1.0)
    }

    pub fn is_district(&self) -> bool {
        self.routers <= TUNING.elastic.district_routers
    }

    /// The price at which such a router is just paid for.
    fn fair_price(&self) -> f64 {
        self.dearness * self.routers / self.value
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

/// A stretch of the cooling.
#[derive(Debug, Clone, Copy)]
pub struct Cooling {
    /// From 0, which is hot enough to forget any plan, to 1.
    pub start: f64,
    pub rounds: u32,
    /// For each router.
    pub work: f64,
}

/// How a cooling ended.
#[derive(Debug, Clone, Copy)]
pub struct Cooled {
    pub price: f64,
    /// If not, it went just as it would have without the planner's limits.
    pub is_steered: bool,
}

/// Leaves a valid plan, which may be a little beyond the limit.
pub fn anneal(search: &mut Search, scale: Scale, cooling: Cooling, progress: &dyn Fn(f64)) -> Cooled {
    let (network, tuning, started) = (search.state.network, &TUNING.elastic, Instant::now());
    let schedule = if !network.fibre_points.is_empty() {
        &tuning.with_fibre
    } else if scale.is_district() {
        &tuning.district
    } else {
        &tuning.city
    };
    search.goal.aim = Aim::ServeMost;
    fill(search, &Vec::from_iter(network.client_ids().filter(|&client| network.clients[client].is_anchor)));
    let (goal, deadline, mut round, mut price) = (search.goal, search.stop.deadline, 0, f64::MAX);
    let mut is_steered = goal.has_room_to_spend(network, search.state.totals());
    search.wander((cooling.work / f64::from(cooling.rounds)) as u64, |search| {
        let by_clock = |deadline: Instant| {
            started.elapsed().as_secs_f64() / deadline.saturating_duration_since(started).as_secs_f64()
        };
        let part = deadline.map_or(f64::from(round) / f64::from(cooling.rounds - 1), by_clock).min(2.0);
        let done = cooling.start + (1.0 - cooling.start) * part;
        // A price's last digit settles ties, so it must not come from the system's library.
        let between = |(first, last): (f64, f64)| first * libm::pow(last / first, done);
        let (totals, usual) = (search.state.totals(), between(tuning.price) * scale.fair_price());
        let step =
            (tuning.price_gain * (1.0 - goal.share_of_limit(totals))).clamp(tuning.price_steps.0, tuning.price_steps.1);
        let highest = usual * if goal.has_room_to_spend(network, totals) { tuning.highest_price } else { 1.0 };
        is_steered |= goal.share_of_limit(totals) > tuning.far_over_limit;
        price = if round == 0 || !is_steered { usual } else { (price * libm::exp(step)).min(highest) };
        let climate = Climate {
            temperature: between(schedule.temperature),
            penalty: between(schedule.penalty),
            softness: between(schedule.softness) as f32,
        };
        round += 1;
        progress(part.min(1.0));
        (part <= 1.0).then_some((price, climate))
    });
    shed(&mut search.state);
    tidy(search);
    search.goal.aim = Aim::ServeMost;
    Cooled { price, is_steered }
}
