//! What every valid plan that serves the same points must contain.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::Purchase;
use crate::model::{DemandId, Equipment, NodeId, Plan};
use crate::network::Network;

/// Links to look at in search of rings, for each client of the city.
const RING_WORK_PER_CLIENT: usize = 2_000;
const LEAST_RING_WORK: usize = 2_000_000;
/// A ring of more sites than this is met by almost any plan.
const LARGEST_RING: usize = 150;

pub struct Demands {
    /// The plan makes a purchase from each of these sorted sets.
    pub sets: Vec<Vec<Purchase>>,
    pub knapsacks: Vec<Knapsack>,
}

/// The shares of the plan's purchases add up to at least 1.
pub struct Knapsack {
    pub shares: Vec<(Purchase, f64)>,
}

impl Knapsack {
    /// With fractions of sites allowed.
    pub fn least_cost(&self, cost: &dyn Fn(Purchase) -> f64) -> f64 {
        let mut items: Vec<_> = self.shares.iter().map(|&(site, share)| (cost(site) / share, share)).collect();
        items.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut missing = 1.0f64;
        let pay = |&(price, share): &(f64, f64)| {
            let taken = share.min(missing);
            missing -= taken;
            price * taken
        };
        items.iter().map(pay).sum()
    }
}

impl Demands {
    pub fn of(network: &Network, plan: &Plan) -> Self {
        let is_served = |client: DemandId| match plan.serving.get(client.index()) {
            Some(node) => node.is_some(),
            None => {
                network.covered_by[client].iter().any(|&site| plan.equipment(&network.problem.instance, site).is_some())
            }
        };
        // A client that an existing gateway could serve asks for no purchase.
        let needs_purchase = |client: DemandId| network.covered_by[client].iter().all(|&node| network.level[node] > 0);
        let clients: Vec<_> =
            network.client_ids().filter(|&client| is_served(client) && needs_purchase(client)).collect();
        let mut sets: BTreeSet<_> = clients.iter().map(|&client| serving(network, client)).collect();
        // A feeder can leap a ring.
        if !network.has_feeders() {
            sets.extend(rings(network, plan, &clients));
        }
        Self { sets: without_supersets(network, sets), knapsacks: knapsacks(network, &clients) }
    }
}

fn serving(network: &Network, client: DemandId) -> Vec<Purchase> {
    let could_serve = |&(site, equipment): &(NodeId, Equipment)| {
        network.offers(site, equipment)
            && (network.clients[client].is_anchor || network.problem.has_access_radio(site, equipment))
    };
    let all = network.covered_by[client].iter().flat_map(|&site| Equipment::ALL.map(|equipment| (site, equipment)));
    all.filter(could_serve).map(Purchase::from).collect()
}

/// Connectivity. A path from a client's sites to a gateway crosses the sites one hop from them, then those
/// two hops from them, and so on. It can end sooner only at a new gateway on the way.
/// Any client would give true sets; those behind the plan's relays and new gateways give useful ones.
fn rings(network: &Network, plan: &Plan, clients: &[DemandId]) -> Vec<Vec<Purchase>> {
    let serving: BTreeSet<_> = plan.serving.iter().flatten().collect();
    let is_behind_relay = |&client: &DemandId| {
        let router = plan.serving.get(client.index()).map_or(network.covered_by[client].first().copied(), |node| *node);
        let above = router.into_iter().flat_map(|router| plan.ancestry(router));
        above
            .take(3)
            .any(|node| network.level[node] > 0 && (!serving.contains(&node) || plan.new_gateways.contains(&node)))
    };
    let mut work_left = (RING_WORK_PER_CLIENT * clients.len()).max(LEAST_RING_WORK);
    let mut rings = Vec::new();
    for client in clients.iter().copied().filter(is_behind_relay) {
        let mut ring = network.covered_by[client].to_vec();
        let mut seen: FxHashSet<_> = ring.iter().copied().collect();
        let gateways_among = |sites: &[NodeId]| {
            let offered = sites.iter().filter(|&&site| network.offers(site, Equipment::Gateway));
            Vec::from_iter(offered.map(|&site| Purchase::from((site, Equipment::Gateway))))
        };
        let mut gateways = gateways_among(&ring);
        while work_left > 0
            && ring.len() + gateways.len() <= LARGEST_RING
            && ring.iter().all(|&site| network.level[site] > 1)
        {
            let relays = ring.iter().filter(|&&site| network.offers(site, Equipment::Router));
            let next = relays.flat_map(|&site| network.neighbours[site].iter().copied());
            ring =
                next.inspect(|_| work_left = work_left.saturating_sub(1)).filter(|&site| seen.insert(site)).collect();
            gateways.extend(gateways_among(&ring));
            // A path that leaves for good does so from a site with a neighbour further out.
            let leads_on = |&&site: &&NodeId| {
                network.offers(site, Equipment::Router)
                    && network.neighbours[site].iter().any(|other| !seen.contains(other))
            };
            let exits =
                Vec::from_iter(ring.iter().filter(leads_on).map(|&site| Purchase::from((site, Equipment::Router))));
            let mut set = [&exits[..], &gateways].concat();
            set.sort_unstable();
            rings.extend((1..=LARGEST_RING).contains(&set.len()).then_some(set));
            if exits.is_empty() {
                break;
            }
        }
    }
    rings
}

/// A set that contains another says nothing more.
fn without_supersets(network: &Network, sets: BTreeSet<Vec<Purchase>>) -> Vec<Vec<Purchase>> {
    let mut sets = Vec::from_iter(sets);
    sets.sort_by_key(Vec::len);
    let (mut kept, mut starting_at): (Vec<Vec<Purchase>>, _) =
        (Vec::new(), Vec::from_iter(Purchase::numbers(network).map(|_| Vec::new())));
    for set in sets {
        let mut smaller =
            set.iter().flat_map(|purchase| &starting_at[purchase.index()]).map(|&index: &usize| &kept[index]);
        if !smaller.any(|other| is_subset(other, &set)) {
            starting_at[set[0].index()].push(kept.len());
            kept.push(set);
        }
    }
    // By place, as sites are numbered, which keeps the pricing within the processor's cache.
    kept.sort_unstable();
    kept
}

/// Both are sorted.
pub fn is_subset<T: Ord>(small: &[T], large: &[T]) -> bool {
    let mut large = large.iter();
    small.iter().all(|item| large.find(|other| *other >= item) == Some(item))
}

/// Capacity. The access radios take all the clients, and what no gateway takes comes in over the links into them.
fn knapsacks(network: &Network, clients: &[DemandId]) -> Vec<Knapsack> {
    let access = &network.problem.profile.access;
    let load: f64 = clients.iter().map(|&client| network.clients[client].load.as_f64()).sum();
    let places =
        |clients: &[DemandId]| clients.iter().map(|&client| f64::from(network.clients[client].places)).sum::<f64>();
    let points = places(clients);
    let knapsack = |share: &dyn Fn(Purchase) -> f64| {
        let shares = Purchase::all(network).map(|purchase| (purchase, share(purchase).min(1.0)));
        Knapsack { shares: shares.filter(|&(_, share)| share > 0.0).collect() }
    };
    let in_range = |purchase: Purchase| match network.problem.has_access_radio(purchase.site(), purchase.equipment()) {
        true => &network.covers[purchase.site()][..],
        false => &[],
    };
    let most_load = access.capacity_mbps.map(|mbps| network.units.capacity(mbps).as_f64());
    let brought_in = |purchase: Purchase| match (purchase.site(), purchase.equipment()) {
        (site, Equipment::Router) if network.least_hops[site] <= 1 => {
            let gateways = network.neighbours[site].iter().filter(|&&other| network.least_hops[other] == 0);
            gateways.map(|&gateway| network.capacity(site, gateway).as_f64()).fold(0.0, f64::max)
        }
        (_, Equipment::Router) => 0.0,
        (_, Equipment::Gateway) => in_range(purchase)
            .iter()
            .map(|&client| network.clients[client].load.as_f64())
            .sum::<f64>()
            .min(most_load.unwrap_or(f64::MAX)),
    };
    let mut knapsacks = Vec::new();
    if load > 0.0 {
        knapsacks.extend((!network.has_feeders()).then(|| knapsack(&|purchase| brought_in(purchase) / load)));
        knapsacks.extend(
            most_load.map(|most| knapsack(&|purchase| if in_range(purchase).is_empty() { 0.0 } else { most / load })),
        );
    }
    if let Some(most) = access.max_clients.filter(|_| points > 0.0) {
        knapsacks.push(knapsack(&|purchase| places(in_range(purchase)).min(most as f64) / points));
    }
    knapsacks
}
