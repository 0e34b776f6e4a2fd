//! A plan's decisions. Everything else about it is derived by `check`.

use std::collections::{BTreeMap, BTreeSet};

use super::{Aim, DeviceChoice, Instance, NodeId};

pub type Channel = u16;

/// What stands at a site of a plan.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default)]
pub enum Equipment {
    #[default]
    Router,
    Gateway,
}

impl Equipment {
    pub const ALL: [Self; 2] = [Self::Router, Self::Gateway];
}

/// How a plan is found.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Algorithm {
    IlSearch,
    Improve,
    Exact,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Uplink {
    pub parent: NodeId,
    /// Ignored where the profile makes a link's level its channel.
    pub channel: Channel,
    /// `None` for a link of the mesh.
    pub aim: Option<Aim>,
}

impl Uplink {
    pub fn mesh(parent: NodeId, channel: Channel) -> Self {
        Self { parent, channel, aim: None }
    }

    /// Whether the two end at one radio of one parent.
    #[inline]
    pub fn shares_radio(self, other: Self) -> bool {
        let radio = |uplink: Self| (uplink.parent, uplink.channel, uplink.aim.map(|aim| aim.sector));
        radio(self) == radio(other)
    }

    /// To the parent's radio that `other` ends at, from the same radio of the child.
    #[inline]
    pub fn joining(self, other: Self) -> Self {
        Self { aim: self.aim.zip(other.aim).map(|(own, other)| Aim { sector: other.sector, ..own }), ..other }
    }
}

#[derive(Debug, Clone, PartialEq, Default)]
pub struct Plan {
    /// Each router's site and uplink. Only a plan that is not yet, or no longer, valid lacks an uplink.
    pub routers: BTreeMap<NodeId, Option<Uplink>>,
    /// The fibre points that become gateways.
    pub new_gateways: BTreeSet<NodeId>,
    /// The router or gateway of each demand point.
    pub serving: Vec<Option<NodeId>>,
    /// Where access airtime is counted, every radio that carries traffic has one. The others get theirs last.
    pub access_channels: BTreeMap<NodeId, Channel>,
    /// A second parent for the routers that have one. The plan stays valid if any one of them is used.
    pub backups: BTreeMap<NodeId, Uplink>,
    /// With a catalogue: what each station is. See `Instance::usual_device` for one that is not listed.
    pub device_choices: BTreeMap<NodeId, DeviceChoice>,
}

impl Plan {
    pub fn empty(instance: &Instance) -> Self {
        Self { serving: vec![None; instance.demand.len()], ..Self::default() }
    }

    pub fn uplink(&self, router: NodeId) -> Option<Uplink> {
        self.routers.get(&router).copied().flatten()
    }

    /// The node and those above it. Cut short where an edited plan's parents run in a loop.
    pub fn ancestry(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(node), |&node| Some(self.uplink(node)?.parent)).take(self.routers.len() + 1)
    }

    pub fn equipment(&self, instance: &Instance, node: NodeId) -> Option<Equipment> {
        if instance.nodes[node].is_existing_gateway() || self.new_gateways.contains(&node) {
            Some(Equipment::Gateway)
        } else {
            self.routers.contains_key(&node).then_some(Equipment::Router)
        }
    }

    /// Those that exist, then the new ones.
    pub fn gateways(&self, instance: &Instance) -> impl Iterator<Item = NodeId> {
        instance.existing_gateways().chain(self.new_gateways.iter().copied())
    }

    /// The routers, then the new gateways.
    pub fn purchases(&self) -> impl Iterator<Item = (NodeId, Equipment)> {
        let gateways = self.new_gateways.iter().map(|&site| (site, Equipment::Gateway));
        self.routers.keys().map(|&site| (site, Equipment::Router)).chain(gateways)
    }

    pub fn device_choice(&self, instance: &Instance, station: NodeId) -> DeviceChoice {
        let usual = || instance.usual_device(station, self.equipment(instance, station).unwrap_or_default());
        self.device_choices.get(&station).copied().unwrap_or_else(usual)
    }

    /// Those that have a client or a child, or are a backup that the plan needs.
    pub fn stations_relied_on(&self, instance: &Instance) -> BTreeSet<NodeId> {
        let backups = self.backups.values().filter(|_| instance.limits.protection.is_some());
        let parents = self.routers.values().flatten().chain(backups).map(|uplink| uplink.parent);
        parents.chain(self.serving.iter().flatten().copied()).collect()
    }

    /// Of all that is put up at each station: its site, its device and its aimed radios.
    pub fn station_costs(&self, instance: &Instance) -> BTreeMap<NodeId, f64> {
        let own = |(site, equipment): (NodeId, Equipment)| {
            (
                site,
                instance.nodes[site].cost(equipment)
                    + instance.surcharge(site, equipment, self.device_choice(instance, site).device),
            )
        };
        let mut costs: BTreeMap<NodeId, f64> = self.purchases().map(own).collect();
        if !instance.gateway_costs.is_empty() {
            costs.extend(
                self.stations_relied_on(instance)
                    .into_iter()
                    .filter_map(|site| Some((site, *instance.gateway_costs.get(&site)?))),
            );
        }
        for ((site, _), (_, price)) in self.feeder_purchases(instance) {
            *costs.entry(site).or_default() += price.unwrap_or(0.0);
        }
        costs
    }

    pub fn cost(&self, instance: &Instance) -> f64 {
        self.station_costs(instance).values().fold(0.0, |sum, cost| sum + cost)
    }

    /// False without a coverage target.
    pub fn meets_target(&self, instance: &Instance) -> bool {
        instance.target_mbps().is_some_and(|mbps| self.served_mbps(instance) >= mbps * (1.0 - 5e-10))
    }

    /// Whether a limit of the planner's can be why it serves no more. A target that is missed cannot.
    pub fn may_be_held_back(&self, instance: &Instance) -> bool {
        instance.limits.budget.is_some() || instance.limits.max_routers.is_some() || self.meets_target(instance)
    }

    /// How far each district is from what it is owed.
    pub fn shortfalls_mbps(&self, instance: &Instance) -> Vec<f64> {
        let served = instance.district_mbps(|point| self.serving[point].is_some());
        instance
            .district_quotas_mbps()
            .into_iter()
            .zip(served)
            .map(|(owed, served)| (owed * (1.0 - 5e-10) - served).max(0.0))
            .collect()
    }

    pub fn served_points(&self) -> usize {
        self.serving.iter().flatten().count()
    }

    pub fn served_mbps(&self, instance: &Instance) -> f64 {
        let served = self.serving.iter().zip(&instance.demand).filter(|(router, _)| router.is_some());
        served.fold(0.0, |sum, (_, point)| sum + point.mbps)
    }
}

/// Why a demand point is not served.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reason {
    NoSiteInRange,
    NoPathToGateway,
    BlockedByObstacles,
    NoCapacity,
    OverBudget,
    BeyondTarget,
    NoDemand,
    NotProtected,
    NoWayFound,
}

impl Reason {
    pub const ALL: [Reason; 9] = [
        Self::NoSiteInRange,
        Self::NoPathToGateway,
        Self::BlockedByObstacles,
        Self::NoCapacity,
        Self::NoWayFound,
        Self::NotProtected,
        Self::OverBudget,
        Self::BeyondTarget,
        Self::NoDemand,
    ];

    pub fn code(self) -> &'static str {
        self.words().0
    }

    pub fn label(self) -> &'static str {
        self.words().1
    }

    pub fn advice(self) -> &'static str {
        self.words().2
    }

    fn words(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Self::NoSiteInRange => {
                ("no_site_in_range", "No site in range", "add sites near them: other poles, signals or rooftops")
            }
            Self::NoPathToGateway => (
                "no_path_to_gateway",
                "No path to a gateway",
                "add a gateway near them or sites in the gap, or allow more hops",
            ),
            Self::BlockedByObstacles => (
                "blocked_by_obstacles",
                "Cut off by obstacles",
                "add rooftop sites, higher antennas or sites on their own street",
            ),
            Self::NoCapacity => {
                ("no_capacity", "No capacity left", "add a gateway near them, or plan for less demand per point")
            }
            Self::NoWayFound => (
                "no_way_found",
                "No way found",
                "require a site near them, add sites on the way to them, or search for longer with --time-limit",
            ),
            Self::NotProtected => (
                "not_protected",
                "No protection found",
                "add sites or gateways for a second way to them, allow more hops, or let a failure cut off more",
            ),
            Self::OverBudget => ("over_budget", "Over budget", "raise the budget or the number of routers"),
            Self::BeyondTarget => ("beyond_target", "Beyond the coverage target", "raise the coverage target"),
            Self::NoDemand => ("no_demand", "Asks for nothing", "give them a demand and a priority above zero"),
        }
    }
}
