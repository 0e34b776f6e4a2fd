//! Which rule is full, for each point that is unserved for want of capacity.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use super::free_air::FreeAir;
use crate::check::{Evaluation, Link};
use crate::model::{DemandId, Equipment, NodeId, PointIndex, Reason};
use crate::network::Network;
use crate::radio::{Share, is_60_ghz};

/// Air that is fuller than this has only remnants left.
const NEARLY_FULL: f64 = 0.85;

/// In the order in which a point's traffic meets them, so that the greatest is the furthest that it gets.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum FullRule {
    AccessRadio,
    AccessAir,
    GatewayUplink,
    Radios,
    BackhaulAir,
}

impl FullRule {
    pub const ALL: [Self; 5] =
        [Self::AccessRadio, Self::AccessAir, Self::GatewayUplink, Self::Radios, Self::BackhaulAir];

    pub fn code(self) -> &'static str {
        self.words().0
    }

    pub fn label(self) -> &'static str {
        self.words().1
    }

    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::AccessRadio => ("access_radio", "access radios that are full, with no site free for another"),
            Self::AccessAir => ("access_air", "the air between the access radios and their clients, which is full"),
            Self::GatewayUplink => ("gateway_uplink", "the gateways' own connections, which are full"),
            Self::Radios => ("radios", "too few radios at gateways, though a channel is free"),
            Self::BackhaulAir => ("backhaul_air", "the air on the way to the gateways, which is full"),
        }
    }
}

/// A point's ways in are the stations in its range, and the free sites there, each joined to the nearest station.
/// Its rule is the one that stops the most promising way. It has none if nothing is full on one of its ways.
pub fn full_rules(network: &Network, evaluation: &Evaluation, reasons: &[Option<Reason>]) -> Vec<Option<FullRule>> {
    if !reasons.contains(&Some(Reason::NoCapacity)) {
        return vec![None; reasons.len()];
    }
    let (problem, access) = (network.problem, &network.problem.profile.access);
    let (nearest, short_of_radios) = (nearest_stations(network, evaluation), short_of_radios(network, evaluation));
    let (free_air, busy_links) = (FreeAir::of(network, evaluation), BusyLinks::of(network, evaluation));
    let stops = |site: NodeId, point: DemandId| {
        let (joined, mbps) = (nearest[site]?, problem.instance.demand[point].mbps);
        let (places, access_mbps) =
            evaluation.stations.get(&site).map_or((0.0, 0.0), |own| (own.places, own.access_mbps));
        let places = places + f64::from(problem.instance.demand[point].places);
        let gateway = evaluation.stations[&joined].gateway?;
        let is_over =
            |most: Option<f64>, taken_mbps: f64| most.is_some_and(|most| taken_mbps + mbps > most * (1.0 + 1e-9));
        let is_full =
            |link: &&Link| link.utilisation + mbps / (link.throughput_mbps * problem.profile.backhaul.ceiling()) > 1.0;
        let full_links = Vec::from_iter(evaluation.path(joined).filter(is_full));
        // With 2.4 GHz full, a second band is what is short, unless the way is.
        let has_other_band = || free_air.may_use_5_ghz(site) && !full_links.is_empty() && !network.has_feeders();
        Some(Some(if !free_air.has_room(site, point) && !has_other_band() {
            FullRule::AccessAir
        } else if is_over(access.capacity_mbps, access_mbps)
            || access.max_clients.is_some_and(|most| places > most as f64)
        {
            FullRule::AccessRadio
        } else if is_over(
            problem.device(gateway, Equipment::Gateway).uplink_mbps,
            evaluation.stations[&gateway].load_mbps,
        ) {
            FullRule::GatewayUplink
        } else if !full_links.is_empty() && full_links.iter().all(|link| short_of_radios.contains(&link.child)) {
            FullRule::Radios
        } else if !full_links.is_empty() || busy_links.crowd_out(site, joined, mbps) {
            FullRule::BackhaulAir
        } else {
            return Some(None);
        }))
    };
    let rule = |point: DemandId| {
        let ways = network.covered_by[point].iter();
        if ways.len() == 0 {
            // It has sites in range, so it alone asks for more than an access radio or any link carries.
            let is_beyond_access = access.capacity_mbps.is_some_and(|mbps| problem.instance.demand[point].mbps > mbps);
            return Some(if is_beyond_access { FullRule::AccessRadio } else { FullRule::BackhaulAir });
        }
        let rules: Option<Vec<_>> = ways.filter_map(|&site| stops(site, point)).collect();
        rules?.into_iter().max()
    };
    problem
        .instance
        .demand_ids()
        .map(|point| (reasons[point] == Some(Reason::NoCapacity)).then(|| rule(point)).flatten())
        .collect()
}

/// The links whose air is all but full, by the places of their ends.
struct BusyLinks<'a> {
    network: &'a Network<'a>,
    evaluation: &'a Evaluation,
    ends: PointIndex<NodeId>,
    reach_m: f64,
}

impl<'a> BusyLinks<'a> {
    fn of(network: &'a Network<'a>, evaluation: &'a Evaluation) -> Self {
        let busy = evaluation.links.values().filter(|link| link.utilisation > NEARLY_FULL && !is_60_ghz(link.channel));
        let ends =
            PointIndex::new(busy.flat_map(|link| [link.child, link.parent]).map(|end| (network.node(end).at, end)));
        Self { network, evaluation, ends, reach_m: network.problem.profile.backhaul.full_interference_reach_m() }
    }

    /// Whether the way from the site through the station `joined` passes such a link, or would be one with this demand.
    fn crowd_out(&self, site: NodeId, joined: NodeId, mbps: f64) -> bool {
        let (network, path) = (self.network, || self.evaluation.path(joined));
        let is_near_busy_link =
            |node: NodeId| self.ends.nearest(network.node(node).at).is_some_and(|(_, m)| m <= self.reach_m);
        let ceiling = network.problem.profile.backhaul.ceiling();
        // The links of one way may all share a channel.
        let share_of_path: f64 = path().map(|link| mbps / (link.throughput_mbps * ceiling)).sum();
        let fullest = path().map(|link| link.utilisation).fold(0.0, f64::max);
        let best_link = network.neighbours[site].iter().map(|&other| network.capacity(site, other)).max();
        let is_new_link = site != joined && !network.has_feeders() && !self.evaluation.links.is_empty();
        let share_of_new_link = best_link.filter(|_| is_new_link).map_or(0.0, |most| mbps / network.units.mbps(most));
        fullest + share_of_path + share_of_new_link > NEARLY_FULL
            || is_near_busy_link(site)
            || path().any(|link| is_near_busy_link(link.parent))
    }
}

/// For each site that can reach one, the station fewest hops away.
fn nearest_stations(network: &Network, evaluation: &Evaluation) -> Vec<Option<NodeId>> {
    let mut stations = Vec::from_iter(evaluation.stations.iter().filter(|(_, station)| station.gateway.is_some()));
    stations.sort_by_key(|(_, station)| station.hops);
    let (mut nearest, mut queue) =
        (vec![None; network.level.len()], VecDeque::from_iter(stations.iter().map(|(node, _)| **node)));
    queue.iter().for_each(|&station| nearest[station] = Some(station));
    while let Some(node) = queue.pop_front() {
        for &next in &network.neighbours[node] {
            if nearest[next].is_none() && network.offers(next, Equipment::Router) {
                nearest[next] = nearest[node];
                queue.push_back(next);
            }
        }
    }
    // The rest are reached by feeders.
    let mut rest = Vec::from_iter(network.node_ids().filter(|&site| network.has_feeders() && nearest[site].is_none()));
    rest.sort_by_key(|&site| network.level[site]);
    rest.into_iter().for_each(|site| nearest[site] = nearest[network.way_in[site]]);
    nearest
}

/// The links that must share their gateway's radio, though there is a channel that nobody within hearing uses.
fn short_of_radios(network: &Network, evaluation: &Evaluation) -> BTreeSet<NodeId> {
    let problem = network.problem;
    let Some(airtime) = problem.profile.backhaul.airtime() else { return BTreeSet::new() };
    let ends = evaluation
        .links
        .values()
        .filter(|link| !is_60_ghz(link.channel))
        .flat_map(|link| [link.child, link.parent].map(|end| (end, link.channel)));
    let radios = PointIndex::new(ends.map(|radio| (network.node(radio.0).at, radio)));
    let is_short = |link: &&Link| {
        let (gateway, mut links_on) = (&evaluation.stations[&link.parent], BTreeMap::<_, usize>::new());
        let siblings = gateway.children.iter().filter_map(|child| evaluation.links.get(child));
        siblings
            .filter(|sibling| sibling.aim.is_none())
            .for_each(|sibling| *links_on.entry(sibling.channel).or_default() += 1);
        let heard = |end: NodeId| {
            let near = radios.within(network.node(end).at, airtime.strongest.hearing.open.faint_m);
            near.filter(move |&(other, channel)| {
                problem.heard_share(&airtime.on(channel).hearing, end, other) > Share::NONE
            })
            .map(|(_, channel)| channel)
        };
        gateway.is_gateway()
            && link.aim.is_none()
            && links_on.get(&link.channel) > Some(&1)
            && links_on.len() >= problem.device(link.parent, Equipment::Gateway).downlink_radios
            && BTreeSet::from_iter(heard(link.child).chain(heard(link.parent))).len() < airtime.channels.len()
    };
    evaluation.links.values().filter(is_short).map(|link| link.child).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::radio::{Problem, Sharing};
    use crate::testing::{NONE, limit_uplink, outdoors, plan, problem, with_access_channels, with_wifi};

    /// Two routers share one radio of the gateway and all but fill its channel. The third point, by the first, is left out.
    fn rule_after(change: impl Fn(&mut Problem)) -> Option<FullRule> {
        let sites = [(0.0, 100.0), (0.0, -100.0)];
        let mut problem = with_wifi(problem(&[(0.0, 0.0)], &sites, &[(0.0, 150.0), (0.0, -150.0), (0.0, 160.0)], 24.0));
        change(&mut problem);
        let evaluation = Evaluation::of(&problem, &plan(&[(1, 0, 102), (2, 0, 102)], &[1, 2, NONE]));
        assert!(evaluation.violations.is_empty());
        let rules = full_rules(&Network::build(&problem), &evaluation, &[None, None, Some(Reason::NoCapacity)]);
        assert_eq!(rules[..2], [None, None]);
        rules[2]
    }

    #[test]
    fn each_rule_is_named_where_it_is_the_one_that_is_full() {
        let one_channel = |problem: &mut Problem| {
            let Sharing::Airtime(airtime) = &mut problem.profile.backhaul.sharing else { unreachable!() };
            airtime.channels = vec![102];
        };
        let thin_wire =
            |problem: &mut Problem| problem.instance.nodes[0].connection.as_mut().unwrap().uplink_mbps = Some(60.0);
        assert_eq!(rule_after(|_| {}), Some(FullRule::Radios));
        assert_eq!(rule_after(one_channel), Some(FullRule::BackhaulAir));
        assert_eq!(rule_after(thin_wire), Some(FullRule::GatewayUplink));
        assert_eq!(rule_after(|problem| problem.profile.access.max_clients = Some(1)), Some(FullRule::AccessRadio));
    }

    #[test]
    fn no_rule_is_named_where_none_is_full() {
        assert_eq!(rule_after(|problem| problem.instance.demand.iter_mut().for_each(|point| point.mbps = 0.1)), None);
    }

    #[test]
    fn the_access_air_is_full_only_if_no_site_in_range_has_a_channel_to_spare() {
        // The gateway's one client takes most of its air. The site beside it has no router.
        let rule = |channels: &[u16]| {
            let mut problem = outdoors(problem(&[(0.0, 0.0)], &[(50.0, 0.0)], &[(0.0, 30.0), (25.0, 0.0)], 45.0));
            problem.profile.access.channels = channels.into();
            limit_uplink(&mut problem, 0, 60.0);
            let evaluation = Evaluation::of(&problem, &with_access_channels(plan(&[], &[0, NONE]), &[(0, 1)]));
            assert!(evaluation.violations.is_empty());
            full_rules(&Network::build(&problem), &evaluation, &[None, Some(Reason::NoCapacity)])[1]
        };
        assert_eq!((rule(&[1]), rule(&[1, 6])), (Some(FullRule::AccessAir), Some(FullRule::GatewayUplink)));
    }
}
