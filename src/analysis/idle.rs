//! Why a gateway feeds no router.

use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;

use crate::check::Evaluation;
use crate::model::{Equipment, NodeId, Reason};
use crate::network::{Network, UNREACHABLE};

/// Where hops are not limited, demand further than this from a gateway is no concern of it.
const NEAR_HOPS: u32 = 6;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Idle {
    NoSiteInRange,
    Blocked,
    NoDemandInReach,
    NoCapacity,
    NotNeeded,
}

impl Idle {
    pub const ALL: [Self; 5] =
        [Self::NoSiteInRange, Self::Blocked, Self::NoDemandInReach, Self::NoCapacity, Self::NotNeeded];

    pub fn code(self) -> &'static str {
        self.words().0
    }

    pub fn label(self) -> &'static str {
        self.words().1
    }

    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::NoSiteInRange => ("no_site_in_range", "no site is within a link's length"),
            Self::Blocked => ("links_blocked", "every link to a site in range is obstructed or rejected"),
            Self::NoDemandInReach => ("no_demand_in_reach", "there is no demand within reach"),
            Self::NoCapacity => ("no_capacity", "the unserved demand within reach is short of capacity on the way"),
            Self::NotNeeded => {
                ("not_needed", "the demand within reach is served otherwise, or is beyond the limits set")
            }
        }
    }
}

/// The gateways that exist and carry nothing, and those that serve clients but cannot link.
pub fn idle_gateways(network: &Network, evaluation: &Evaluation, reasons: &[Option<Reason>]) -> BTreeMap<NodeId, Idle> {
    let is_site = |node: &NodeId| network.node(*node).can_hold(Equipment::Router);
    let why = |gateway: NodeId| {
        let station = evaluation.stations.get(&gateway).filter(|station| station.children.is_empty())?;
        let near =
            || network.index.within(network.node(gateway).at, network.problem.profile.longest_link_m()).filter(is_site);
        if !network.neighbours[gateway].iter().any(is_site) && !near().any(|site| network.could_feed(site, gateway, 1))
        {
            let is_in_aim = |site| {
                network.pairings.iter().any(|pairing| network.problem.link_length_m(gateway, site) <= pairing.longest_m)
            };
            let is_any_in_range =
                near().any(|site| network.problem.rate_mbps(gateway, site).is_some() || is_in_aim(site));
            return Some(if is_any_in_range { Idle::Blocked } else { Idle::NoSiteInRange });
        }
        let is_backup = || evaluation.backups.values().any(|link| link.parent == gateway);
        if station.clients > 0 || network.problem.instance.limits.protection.is_some() && is_backup() {
            return None;
        }
        let (mut reached, mut frontier) = (BTreeSet::from([gateway]), vec![gateway]);
        for _ in 0..network.problem.profile.max_hops.map_or(NEAR_HOPS, |hops| hops as u32) {
            let next = frontier.iter().flat_map(|&node| network.neighbours[node].iter().copied());
            frontier = next.filter(|node| is_site(node) && reached.insert(*node)).collect();
        }
        if network.has_feeders() && reached.iter().all(|&node| network.covers[node].is_empty()) {
            let hops = network.hops_from([gateway].into_iter());
            reached.extend(network.node_ids().filter(|&node| hops[node] != UNREACHABLE));
        }
        let points =
            || reached.iter().flat_map(|&node| &network.covers[node]).filter_map(|point| reasons.get(point.index()));
        Some(match points().next() {
            None => Idle::NoDemandInReach,
            _ if points().any(|reason| *reason == Some(Reason::NoCapacity)) => Idle::NoCapacity,
            _ => Idle::NotNeeded,
        })
    };
    let gateways = Vec::from_iter(network.problem.instance.existing_gateways());
    gateways.into_par_iter().filter_map(|gateway| Some((gateway, why(gateway)?))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{NONE, plan, problem};

    #[test]
    fn each_gateway_that_feeds_nothing_has_its_reason() {
        let gateways = [0.0, 20.0, 2e3, 4e3, 6e3, 8e3].map(|x| (x, 0.0));
        let sites = [0.0, 4e3, 6e3, 8e3].map(|x| (x, 100.0));
        let mut problem = problem(&gateways, &sites, &[(0.0, 150.0), (8e3, 150.0)], 1.0);
        problem.instance.rejected_links.insert((NodeId(3), NodeId(7)));
        let evaluation = Evaluation::of(&problem, &plan(&[(6, 0, 0)], &[6, NONE]));
        let idle = idle_gateways(&Network::build(&problem), &evaluation, &[None, Some(Reason::NoCapacity)]);
        let expected = [Idle::NotNeeded, Idle::NoSiteInRange, Idle::Blocked, Idle::NoDemandInReach, Idle::NoCapacity];
        assert_eq!(idle, (1..).map(NodeId).zip(expected).collect());
    }
}
