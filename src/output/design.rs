//! A plan with all that is known of it.

use std::collections::{BTreeMap, BTreeSet};

use crate::analysis::{
    BuildOrder, Exposure, Exposures, FullRule, GatewaySite, Idle, exposures, full_rules, gateway_sites, idle_gateways,
};
use crate::base::wording::rounded;
use crate::check::{Evaluation, Link, Station};
use crate::gis::{Compass, LonLat};
use crate::input::Catalogue;
use crate::model::{Channel, NodeId, Plan, Reason, Role};
use crate::network::Network;
use crate::project::Config;
use crate::radio::Problem;

pub struct Design<'a> {
    pub problem: &'a Problem,
    pub catalogue: &'a Catalogue,
    pub plan: &'a Plan,
    pub evaluation: &'a Evaluation,
    /// The `router_id` of each router and gateway.
    pub names: BTreeMap<NodeId, String>,
    pub reasons: Vec<Option<Reason>>,
    pub full_rules: Vec<Option<FullRule>>,
    pub idle_gateways: BTreeMap<NodeId, Idle>,
    pub demand_mbps: f64,
    pub compass: Compass,
    has_costs: bool,
    pub exposures: Exposures,
    standby_links_into: BTreeMap<NodeId, Vec<&'a Link>>,
    costs: BTreeMap<NodeId, f64>,
    pub order: BuildOrder,
    /// That of the plan without the planner's budget or target, where one held it back.
    pub unlimited_order: Option<BuildOrder>,
    pub gateway_sites: Vec<GatewaySite>,
    /// From the earlier plan, if there is one.
    pub changes: Option<Vec<Change>>,
}

#[derive(serde::Serialize)]
pub struct Change {
    pub router_id: String,
    pub site_id: String,
    pub kind: &'static str,
    pub detail: String,
    #[serde(skip)]
    pub position: LonLat,
}

impl<'a> Design<'a> {
    /// With all that follows from the plan, and no names yet.
    pub fn new(
        network: &Network<'a>,
        catalogue: &'a Catalogue,
        plan: &'a Plan,
        evaluation: &'a Evaluation,
        reasons: Vec<Option<Reason>>,
        config: &Config,
    ) -> Self {
        let (problem, mut standby_links_into) = (network.problem, BTreeMap::<_, Vec<_>>::new());
        evaluation.backups.values().for_each(|link| standby_links_into.entry(link.parent).or_default().push(link));
        let full_rules = full_rules(network, evaluation, &reasons);
        // Capacity is blamed only where a rule is seen to be full.
        let tested = |(&reason, rule): (&Option<Reason>, &Option<FullRule>)| {
            if reason == Some(Reason::NoCapacity) && rule.is_none() { Some(Reason::NoWayFound) } else { reason }
        };
        Self {
            problem,
            catalogue,
            plan,
            evaluation,
            names: BTreeMap::new(),
            gateway_sites: gateway_sites(problem, plan, &reasons),
            idle_gateways: idle_gateways(network, evaluation, &reasons),
            reasons: reasons.iter().zip(&full_rules).map(tested).collect(),
            full_rules,
            demand_mbps: problem.instance.demand_mbps(),
            exposures: exposures(problem, plan, evaluation),
            order: BuildOrder::of(&problem.instance, plan, evaluation, config.costs.phases.get()),
            has_costs: config.has_costs,
            costs: plan.station_costs(&problem.instance),
            unlimited_order: None,
            compass: Compass::today(),

            changes: None,
            standby_links_into,
        }
    }

    pub fn status(&self, node: NodeId) -> &'static str {
        match self.problem.instance.nodes[node].role {
            Role::Gateway => "existing",
            _ if self.catalogue.decisions.is_built(node) => "existing",
            _ if self.plan.new_gateways.contains(&node) => "new",
            Role::Existing => "existing",
            Role::Required => "required",
            _ => "new",
        }
    }

    /// That of the cost to build; `None` where that only counts routers.
    pub fn currency(&self) -> Option<&str> {
        self.catalogue.currency.as_deref().filter(|_| self.has_costs)
    }

    /// A heading for costs.
    pub fn in_currency(&self, heading: &str) -> String {
        self.currency().map_or(heading.into(), |currency| format!("{heading} ({currency})"))
    }

    /// Of all that is put up there.
    pub fn cost(&self, node: NodeId) -> f64 {
        self.costs.get(&node).copied().unwrap_or(0.0)
    }

    /// The stations that have an access radio, in the order of `stations`.
    pub fn access_radios(&self) -> Vec<NodeId> {
        let serving = self.stations().into_iter().filter(|(node, station)| {
            self.problem.has_access_radio(*node, station.equipment)
                && self
                    .problem
                    .profile
                    .given_devices()
                    .is_none_or(|catalogue| catalogue.model(station.choice.device).has_access())
        });
        serving.map(|(node, _)| node).collect()
    }

    /// The stations that a map must show. A gateway that carries nothing may be far from the job.
    pub fn stations_in_use(&self) -> impl Iterator<Item = NodeId> {
        self.evaluation.stations.keys().copied().filter(|&node| self.is_in_use(node))
    }

    pub fn is_in_use(&self, node: NodeId) -> bool {
        let station = &self.evaluation.stations[&node];
        !station.is_gateway() || station.clients + station.children.len() > 0
    }

    pub fn exposure(&self, node: NodeId) -> Exposure {
        self.exposures[&node]
    }

    /// The most that one failure of a kind that the plan must survive cuts off for good, the station's own clients aside.
    pub fn worst_failure_mbps(&self) -> Option<f64> {
        let protection = self.problem.instance.limits.protection?;
        let lost_mbps = |(node, station): (&NodeId, &Station)| {
            let exposure = self.exposure(*node);
            let with_station =
                if protection.covers(station.equipment) { exposure.station_mbps - station.access_mbps } else { 0.0 };
            with_station.max(if station.is_gateway() { 0.0 } else { exposure.uplink_mbps })
        };
        Some(self.evaluation.stations.iter().map(lost_mbps).fold(0.0, f64::max))
    }

    pub fn name(&self, node: NodeId) -> &str {
        self.names.get(&node).map_or("", String::as_str)
    }

    pub fn position(&self, node: NodeId) -> LonLat {
        self.catalogue.nodes[node].position
    }

    /// What a compass at the station shows for a true bearing.
    pub fn magnetic_deg(&self, node: NodeId, true_deg: f64) -> Option<f64> {
        Some(rounded((true_deg - self.compass.declination_deg(self.position(node))?).rem_euclid(360.0), 1) % 360.0)
    }

    pub fn role(&self, node: NodeId) -> &'static str {
        match self.evaluation.stations[&node].clients {
            _ if self.evaluation.stations[&node].is_gateway() => "gateway",
            0 => "relay",
            _ => "coverage",
        }
    }

    fn channels_below(&self, node: NodeId) -> BTreeSet<Channel> {
        let downlinks =
            self.evaluation.stations[&node].children.iter().filter_map(|child| self.evaluation.links.get(child));
        downlinks.filter(|link| link.aim.is_none()).map(|link| link.channel).collect()
    }

    /// The channel of each downlink radio of the mesh, idle ones that wait to be backups included, with the links that it serves.
    pub fn downlink_radios(&self, node: NodeId) -> BTreeMap<Channel, Vec<&Link>> {
        let mut radios = BTreeMap::<_, Vec<_>>::new();
        let downlinks =
            self.evaluation.stations[&node].children.iter().filter_map(|child| self.evaluation.links.get(child));
        let has_channels = self.problem.profile.backhaul.airtime().is_some();
        for link in
            downlinks.chain(self.standby_links_into.get(&node).into_iter().flatten().copied().filter(|_| has_channels))
        {
            if link.aim.is_none() {
                radios.entry(link.channel).or_default().push(link);
            }
        }
        radios
    }

    /// The station's links, its uplink first; and then those on standby, where the plan rests on them.
    pub fn links_at(&self, node: NodeId) -> impl Iterator<Item = &Link> {
        let children = self.evaluation.stations[&node].children.iter().copied();
        let in_use = [node].into_iter().chain(children).filter_map(|child| self.evaluation.links.get(&child));
        let standby = self
            .evaluation
            .backups
            .get(&node)
            .into_iter()
            .chain(self.standby_links_into.get(&node).into_iter().flatten().copied());
        in_use.chain(standby.filter(|_| self.problem.instance.limits.protection.is_some()))
    }

    pub fn is_standby(&self, link: &Link) -> bool {
        self.evaluation.links[&link.child].parent != link.parent
    }

    /// Those of its children in the mesh, as a list to read.
    pub fn downlink_channels(&self, node: NodeId) -> Option<String> {
        let channels = self.channels_below(node);
        (!channels.is_empty()).then(|| channels.iter().map(Channel::to_string).collect::<Vec<_>>().join(" and "))
    }

    /// The paper's setting is open ground by definition, so there a link's sight is not in question.
    pub fn sight_matters(&self) -> bool {
        self.problem.has_obstacles() || self.problem.profile.backhaul.airtime().is_some()
    }

    /// Gateways first, then routers tree by tree.
    pub fn stations(&self) -> Vec<(NodeId, &Station)> {
        in_tree_order(self.evaluation)
    }
}

fn in_tree_order(evaluation: &Evaluation) -> Vec<(NodeId, &Station)> {
    let mut stations: Vec<_> = evaluation.stations.iter().map(|(&node, station)| (node, station)).collect();
    stations.sort_by_key(|&(node, station)| (station.gateway != Some(node), station.gateway, station.hops));
    stations
}

const ID_LETTERS: [&str; 2] = ["G", "R"];

/// The highest numbers among gateways' and routers' ids, and those `before`.
pub fn last_numbers(before: [usize; 2], ids: impl Iterator<Item = impl AsRef<str>>) -> [usize; 2] {
    let number = |id: &str, kind: usize| id.strip_prefix(ID_LETTERS[kind])?.parse::<u32>().ok();
    ids.fold(before, |last, id| [0, 1].map(|kind| last[kind].max(number(id.as_ref(), kind).unwrap_or(0) as usize)))
}

/// G1, G2 for gateways and R1, R2 for routers. Stations in `earlier` keep their names, and the others count on from
/// `last_numbers`, so that an id on an old sheet never means another pole.
pub fn name_stations(
    evaluation: &Evaluation,
    earlier: &BTreeMap<NodeId, String>,
    mut last_numbers: [usize; 2],
) -> BTreeMap<NodeId, String> {
    let name = |(node, station): (NodeId, &Station)| {
        let kind = usize::from(station.gateway != Some(node));
        let fresh = || {
            last_numbers[kind] = last_numbers[kind].saturating_add(1);
            format!("{}{}", ID_LETTERS[kind], last_numbers[kind])
        };
        (node, earlier.get(&node).cloned().unwrap_or_else(fresh))
    };
    in_tree_order(evaluation).into_iter().map(name).collect()
}
