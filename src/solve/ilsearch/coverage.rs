//! Section 4.1.1: selecting coverage routers.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::uplink_capacity;
use crate::model::{DemandId, NodeId, Plan};
use crate::network::{Client, Load, Network, UNREACHABLE};

pub fn select_coverage_routers(network: &Network) -> Plan {
    let instance = &network.problem.instance;
    let mut plan = Plan::empty(instance);
    let mut serving = vec![None; network.clients.len()];
    for gateway in instance.existing_gateways() {
        associate(network, gateway, &mut serving);
    }
    let uncovered = |serving: &[Option<NodeId>], site: NodeId| {
        network.covers[site]
            .iter()
            .filter(|&&client| serving[client].is_none() && network.clients[client].matters())
            .count()
    };
    // Steps 1 and 2. Counts only fall, so the heap needs correcting only at its top.
    let sites = instance.node_ids().filter(|&node| (1..UNREACHABLE).contains(&network.level[node]));
    let mut by_count: BinaryHeap<_> =
        sites.map(|site| (uncovered(&serving, site), Reverse((network.level[site], site)))).collect();
    while let Some((count @ 1.., order @ Reverse((_, site)))) = by_count.pop() {
        match uncovered(&serving, site) {
            current if current < count => by_count.push((current, order)),
            _ if associate(network, site, &mut serving) => drop(plan.routers.insert(site, None)),
            _ => {}
        }
    }
    serving.truncate(instance.demand.len());
    Plan { serving, ..plan }
}

/// Steps 3 and 4: takes clients, nearest first, while the uplink and the access radio have capacity.
fn associate(network: &Network, node: NodeId, serving: &mut [Option<NodeId>]) -> bool {
    let access = &network.problem.profile.access;
    let access_load = access.capacity_mbps.map_or(Load::UNLIMITED, |mbps| network.units.capacity(mbps));
    let mut remaining = uplink_capacity(network, node).min(access_load);
    let mut waiting = network.covers[node].to_vec();
    waiting.retain(|&client| serving[client].is_none() && network.clients[client].matters());
    let distance_sq = |client: DemandId| network.clients[client].at.distance_sq(network.node(node).at);
    waiting.sort_by(|&a, &b| distance_sq(a).total_cmp(&distance_sq(b)));
    let (mut places, mut has_taken) = (0.0, false);
    for client in waiting {
        let Client { load, is_anchor, .. } = network.clients[client];
        let needed = if is_anchor { 1.0 } else { f64::from(network.clients[client].places) };
        if load <= remaining && access.max_clients.is_none_or(|most| places + needed <= most as f64) {
            remaining = remaining - load;
            serving[client] = Some(node);
            (places, has_taken) = (places + needed, true);
        }
    }
    has_taken
}
