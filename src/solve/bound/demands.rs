//! What every valid plan that serves the same points must contain.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use crate::model::{DemandId, NodeId, Plan};
use crate::network::Network;

/// Links to look at in search of rings, for each client of the city.
const RING_WORK_PER_CLIENT: usize = 2_000;
const LEAST_RING_WORK: usize = 2_000_000;
/// A ring of more sites than this is met by almost any plan.
const LARGEST_RING: usize = 150;

pub struct Demands {
    /// Each of these sorted sets of sites holds a router.
    pub sets: Vec<Vec<NodeId>>,
    pub knapsacks: Vec<Knapsack>,
}

/// The shares of the plan's sites add up to at least 1.
pub struct Knapsack {
    pub shares: Vec<(NodeId, f64)>,
}

impl Knapsack {
    /// With fractions of sites allowed.
    pub fn least_cost(&self, cost: &dyn Fn(NodeId) -> f64) -> f64 {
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
            None => network.covered_by[client].iter().any(|site| plan.routers.contains_key(site)),
        };
        // A client that a gateway could serve asks nothing of the routers.
        let needs_router = |client: DemandId| network.covered_by[client].iter().all(|&node| network.level[node] > 0);
        let clients: Vec<_> =
            network.client_ids().filter(|&client| is_served(client) && needs_router(client)).collect();
        let mut sets: BTreeSet<_> = clients.iter().map(|&client| network.covered_by[client].to_vec()).collect();
        sets.extend(rings(network, plan, &clients));
        Self { sets: without_supersets(network, sets), knapsacks: knapsacks(network, &clients) }
    }
}

/// Connectivity. A path from a client's sites to a gateway crosses the sites one hop from them, then those
/// two hops from them, and so on. Any client would give true sets; those behind the plan's relays give useful ones.
fn rings(network: &Network, plan: &Plan, clients: &[DemandId]) -> Vec<Vec<NodeId>> {
    let serving: BTreeSet<_> = plan.serving.iter().flatten().collect();
    let is_behind_relay = |&client: &DemandId| {
        let router = plan.serving.get(client.index()).map_or(network.covered_by[client].first().copied(), |node| *node);
        let above = router.into_iter().flat_map(|router| plan.ancestry(router));
        above.take(3).any(|node| network.level[node] > 0 && !serving.contains(&node))
    };
    let mut work_left = (RING_WORK_PER_CLIENT * clients.len()).max(LEAST_RING_WORK);
    let mut rings = Vec::new();
    for client in clients.iter().copied().filter(is_behind_relay) {
        let mut ring = network.covered_by[client].to_vec();
        let mut seen: FxHashSet<_> = ring.iter().copied().collect();
        while work_left > 0 && ring.len() <= LARGEST_RING && ring.iter().all(|&site| network.level[site] > 1) {
            let next = ring.iter().flat_map(|&site| network.neighbours[site].iter().copied());
            ring =
                next.inspect(|_| work_left = work_left.saturating_sub(1)).filter(|&site| seen.insert(site)).collect();
            // A path that leaves for good does so from a site with a neighbour further out.
            let leads_on = |&site: &NodeId| network.neighbours[site].iter().any(|other| !seen.contains(other));
            let mut exits: Vec<_> = ring.iter().copied().filter(leads_on).collect();
            exits.sort_unstable();
            if exits.is_empty() {
                break;
            }
            rings.extend((exits.len() <= LARGEST_RING).then_some(exits));
        }
    }
    rings
}

/// A set that contains another says nothing more.
fn without_supersets(network: &Network, sets: BTreeSet<Vec<NodeId>>) -> Vec<Vec<NodeId>> {
    let mut sets = Vec::from_iter(sets);
    sets.sort_by_key(Vec::len);
    let (mut kept, mut starting_at): (Vec<Vec<NodeId>>, _) = (Vec::new(), vec![Vec::new(); network.level.len()]);
    for set in sets {
        let mut smaller = set.iter().flat_map(|&site| &starting_at[site]).map(|&index: &usize| &kept[index]);
        if !smaller.any(|other| is_subset(other, &set)) {
            starting_at[set[0]].push(kept.len());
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

/// Capacity. The links into the gateways carry all the load, and the access radios take all the clients.
fn knapsacks(network: &Network, clients: &[DemandId]) -> Vec<Knapsack> {
    let access = &network.problem.profile.access;
    let load_bps: f64 = clients.iter().map(|&client| network.clients[client].load_bps as f64).sum();
    let points = clients.iter().filter(|&&client| !network.clients[client].is_anchor).count() as f64;
    let knapsack = |share: &dyn Fn(NodeId) -> f64| {
        let sites =
            network.problem.instance.node_ids().filter(|&site| network.is_reachable(site) && network.level[site] > 0);
        Knapsack { shares: sites.map(|site| (site, share(site).min(1.0))).filter(|&(_, share)| share > 0.0).collect() }
    };
    let into_gateway_bps = |site: NodeId| {
        let gateways =
            network.neighbours[site].iter().filter(|&&other| network.level[site] == 1 && network.level[other] == 0);
        gateways.map(|&gateway| network.capacity_bps(site, gateway)).max().unwrap_or(0) as f64
    };
    let mut knapsacks = Vec::new();
    if load_bps > 0.0 {
        knapsacks.push(knapsack(&|site| into_gateway_bps(site) / load_bps));
        knapsacks.extend(access.capacity_mbps.map(|mbps| knapsack(&|_| mbps * 1e6 / load_bps)));
    }
    if let Some(most) = access.max_clients.filter(|_| points > 0.0) {
        knapsacks.push(knapsack(&|site| most.min(network.covers[site].len()) as f64 / points));
    }
    knapsacks
}
