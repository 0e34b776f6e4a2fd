//! Which gateways are full, and where another is most wanted.

use std::collections::BTreeMap;

use crate::check::Evaluation;
use crate::model::{Equipment, NodeId, Plan, PointIndex, Reason, Xy};
use crate::radio::Problem;

const FULL_SHARE: f64 = 0.9;
const SUGGESTIONS: usize = 3;
/// Unserved points are pooled in squares of this side, which is fine enough for advice.
const POOL_M: f64 = 50.0;

/// Those whose own connection, or the channel of a link into them, is nearly full.
pub fn full_gateways(problem: &Problem, evaluation: &Evaluation) -> Vec<NodeId> {
    let is_full = |&gateway: &NodeId| {
        let station = &evaluation.stations[&gateway];
        problem
            .device(gateway, station.equipment)
            .uplink_mbps
            .is_some_and(|most| station.load_mbps >= FULL_SHARE * most)
            || station.children.iter().any(|child| evaluation.links[child].utilisation >= FULL_SHARE)
    };
    evaluation.gateways().filter(is_full).collect()
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct GatewaySite {
    pub site: NodeId,
    /// The unserved demand within one link and one access range of it: what it could serve at most in one hop.
    pub unserved_mbps: f64,
}

/// The sites with most unserved demand about them, best first, each counting only what those before it leave.
pub fn gateway_sites(problem: &Problem, plan: &Plan, reasons: &[Option<Reason>]) -> Vec<GatewaySite> {
    let (instance, reach_m) =
        (&problem.instance, problem.profile.backhaul.longest_link_m() + problem.profile.access.range_m);
    let mut pools = BTreeMap::<_, (Xy, f64, f64)>::new();
    for (point, reason) in instance.demand.iter().zip(reasons) {
        if let Some(Reason::NoCapacity | Reason::NoPathToGateway | Reason::BlockedByObstacles) = reason
            && point.mbps <= problem.profile.heaviest_point_mbps()
        {
            let pool = pools
                .entry(point.at.array().map(|metres| (metres / POOL_M).floor() as i64))
                .or_insert((point.at, 0.0, 0.0));
            (pool.1, pool.2) = (pool.1 + point.worth(), pool.2 + point.mbps);
        }
    }
    if pools.is_empty() {
        return Vec::new();
    }
    let sites = instance.node_ids().filter(|&node| instance.nodes[node].can_hold(Equipment::Router));
    // A second gateway on the same spot would share the air with the first, and see no further.
    let gateways = PointIndex::new(plan.gateways(instance).map(|gateway| (instance.nodes[gateway].at, ())));
    let sites = sites.filter(|&site| gateways.within(instance.nodes[site].at, POOL_M).next().is_none());
    let sites = PointIndex::new(sites.map(|site| (instance.nodes[site].at, site)));
    let next_best = |_| {
        let mut merit = vec![0.0; instance.nodes.len()];
        for &(at, worth, _) in pools.values() {
            // Nearness breaks ties, so the site is in the middle of what it would serve.
            sites
                .within(at, reach_m)
                .for_each(|site| merit[site] += worth * (1.0 - 0.1 * instance.nodes[site].at.distance_m(at) / reach_m));
        }
        let site =
            instance.node_ids().filter(|&site| merit[site] > 0.0).max_by(|&a, &b| merit[a].total_cmp(&merit[b]))?;
        let is_near = |at: Xy| at.distance_m(instance.nodes[site].at) <= reach_m;
        let unserved_mbps = pools.values().filter(|pool| is_near(pool.0)).map(|pool| pool.2).sum();
        pools.retain(|_, pool| !is_near(pool.0));
        Some(GatewaySite { site, unserved_mbps })
    };
    (0..SUGGESTIONS).map_while(next_best).collect()
}
