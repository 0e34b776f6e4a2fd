//! What to order.

use std::collections::BTreeMap;

use serde::Serialize;

use super::Design;
use crate::base::wording::rounded;
use crate::project::Config;

const MAX_PRICES_LISTED: usize = 12;

#[derive(Serialize)]
pub struct Material {
    pub item: String,
    pub quantity: usize,
    /// Where all cost the same.
    pub unit_cost: Option<f64>,
    pub total_cost: Option<f64>,
}

/// In the order of the list.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Group {
    Routers,
    Feeders,
    Sites,
    Gateways,
    Kept,
    Unpriced,
}

type Item<'d> = (Group, &'d str);

/// The cost of each piece.
fn pieces<'d>(design: &'d Design, config: &Config) -> BTreeMap<Item<'d>, Vec<f64>> {
    let (instance, mut costs) = (&design.problem.instance, BTreeMap::<_, Vec<f64>>::new());
    let mut add = |group, item: &'d str, cost: f64| costs.entry((group, item)).or_default().push(cost);
    let (relied_on, are_gateways_priced) =
        (design.plan.stations_relied_on(instance), config.costs.gateway_cost.peek().is_some());
    for (node, station) in design.stations() {
        let (site, device) = (&instance.nodes[node], station.choice.device);
        match (station.is_gateway(), design.status(node) != "existing") {
            (false, true) => {
                let (name, price, included) = match device.index() {
                    0 => ("Router", config.router_cost(), config.router_cost()),
                    _ => (
                        design.device_name(device),
                        instance.offers.price(device),
                        instance.offers.least_price(site.allowed),
                    ),
                };
                let mount = if design.catalogue.nodes[node].roof_m.is_some() {
                    "Rooftop site, with mast"
                } else {
                    "Pole site, with bracket"
                };
                add(Group::Routers, name, price);
                add(Group::Sites, mount, site.router_cost - included);
            }
            (false, false) => add(Group::Kept, "Existing router, kept", 0.0),
            (true, true) => add(Group::Gateways, "New gateway connection", site.cost(station.equipment)),
            (true, false) if relied_on.contains(&node) => instance
                .gateway_costs
                .get(&node)
                .into_iter()
                .for_each(|&cost| add(Group::Gateways, "Equipment at a gateway that exists", cost)),
            (true, false) => {}
        }
        if station.is_gateway() {
            let [backhaul, access] = match are_gateways_priced {
                true => [
                    "Gateway backhaul radio (in the gateway's price)",
                    "Gateway access radio with clients (in the gateway's price)",
                ],
                false => ["Gateway backhaul radio (not priced)", "Gateway access radio with clients (not priced)"],
            };
            let has_channels = design.problem.profile.backhaul.airtime().is_some();
            let radios = if has_channels { design.downlink_radios(node).len() } else { station.children.len().min(1) };
            (0..radios).for_each(|_| add(Group::Unpriced, backhaul, 0.0));
            (0..station.clients.min(1)).for_each(|_| add(Group::Unpriced, access, 0.0));
        }
    }
    for ((node, device), (radios, _)) in design.plan.feeder_purchases(instance) {
        let boxes = instance.offers.boxes(design.evaluation.stations[&node].choice.device, device, radios).unwrap_or(0);
        (0..boxes).for_each(|_| add(Group::Feeders, design.device_name(device), instance.offers.price(device)));
    }
    costs
}

/// The totals add up to the plan's cost. Without costs, only quantities are given.
pub fn of(design: &Design, config: &Config) -> Vec<Material> {
    let priced = |group, cost: f64| (config.has_costs && group != Group::Unpriced).then(|| rounded(cost, 2));
    let material = |((group, item), costs): (Item, Vec<f64>)| Material {
        item: item.into(),
        quantity: costs.len(),
        unit_cost: priced(group, costs[0]).filter(|&first| costs.iter().all(|&cost| rounded(cost, 2) == first)),
        total_cost: priced(group, costs.iter().sum()),
    };
    let mut materials = Vec::new();
    for (item, mut costs) in pieces(design, config) {
        // A row for each price, unless nearly every site has its own.
        costs.sort_by(f64::total_cmp);
        let groups = Vec::from_iter(costs.chunk_by(|a, b| (a - b).abs() < 0.005).map(<[f64]>::to_vec));
        let rows = if groups.len() <= MAX_PRICES_LISTED { groups } else { vec![costs] };
        materials.extend(rows.into_iter().map(|costs| material((item, costs))));
    }
    materials
}
