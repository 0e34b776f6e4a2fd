//! The headline figures, as in `summary.json`.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Design;
use super::layers::mbps;
use crate::analysis::full_gateways;
use crate::base::error::{Error, Result};
use crate::base::wording::{money, percent_down, rounded};
use crate::check::Link;
use crate::model::{DeviceId, NodeId};
use crate::project::{Config, FORMAT_VERSION};
use crate::radio::sight::{Scene, Sight};

/// The figures of a plan, as in its `summary.json`. Printing it gives the closing message of `meshplan plan`.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Summary {
    /// The version of the plan folder's format.
    pub format_version: u64,
    /// Routers in the plan. Gateways are not counted.
    pub routers: usize,
    /// Of those, the ones that serve no client.
    pub relays: usize,
    /// Gateways that carry any traffic, or that a protected plan has as backups.
    pub gateways_used: usize,
    /// All demand points.
    pub demand_points: usize,
    /// The points that have a router.
    pub served_points: usize,
    /// All demand.
    pub demand_mbps: f64,
    /// The demand that is served.
    pub served_mbps: f64,
    /// Equation 14 of the paper; 1 in every valid plan.
    pub network_capacity: f64,
    /// No valid plan that serves the same points has fewer routers.
    pub lower_bound: usize,
    /// What the routers, aimed radios and gateways cost to build. Without costs, a router counts 1 and an aimed radio a half.
    pub cost: f64,
    /// No valid plan that serves the same points costs less, whichever gateways it takes.
    pub cost_lower_bound: f64,
    /// As the `currency` setting gives it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub currency: Option<String>,
    /// What the routers and the gateways in use cost to run, where the settings say.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub yearly_cost: Option<f64>,
    /// By the `households-field` or the `demand-field`; else each feature of the demand is one.
    pub households: f64,
    /// Those at the points that have a router.
    pub served_households: f64,
    /// The cost to build, for each household served. Left out without costs.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost_per_household: Option<f64>,
    /// No valid plan within the planner's limits serves more, whichever points and gateways it takes.
    pub served_upper_bound_mbps: Option<f64>,
    /// With a coverage target: no plan that meets it costs less, whichever points and gateways it takes.
    /// Left out where it is proved that no plan meets it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub target_cost_lower_bound: Option<f64>,
    /// The demand that the last tenth of the cost serves, building best value first.
    pub last_tenth_mbps: Option<f64>,
    /// With `district-coverage`: the ids of the districts that have less than that.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub districts_short: Option<Vec<String>>,
    /// The site ids of the fibre points chosen as gateways.
    pub new_gateways: Vec<String>,
    /// The router ids of the gateways that are at least 90% full.
    pub full_gateways: Vec<String>,
    /// Routers and gateways whose failure cuts off more than their own clients, backups or not.
    pub single_points_of_failure: usize,
    /// With `protect-mbps`: the most that one failure cuts off once backups are in use, the failed station's own clients aside.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub worst_failure_mbps: Option<f64>,
    /// Backups whose line of sight is not known.
    pub standby_links_to_survey: usize,
    /// When planning again: the routers that are added, removed, or given a new parent or channel.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub changed_routers: Option<usize>,
    /// With `exact`: whether the plan was proved best.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub optimal: Option<bool>,
    /// With `exact`: the share of the cost that a better plan could save at most.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gap: Option<f64>,
    /// The day that the magnetic bearings are for.
    pub compass_date: String,
    /// Whether the search was interrupted.
    pub stopped_early: bool,
    /// Whether any footprints or rasters were given.
    pub has_obstacle_data: bool,
    /// Links whose line of sight is not known, and that need a site survey.
    pub links_to_survey: usize,
    /// Of those, the ones that leave the ground which the obstacle data covers, and so were planned as if over open ground.
    pub links_beyond_obstacle_data: usize,
    /// Links that a survey has seen clear.
    pub links_seen_clear: usize,
    /// All links in use.
    pub links: usize,
    /// Aimed links in use.
    pub feeder_links: usize,
    /// Aimed radios, those on standby included.
    pub feeder_radios: usize,
    /// Aimed links in use whose line of sight is not known.
    pub feeder_links_to_survey: usize,
    /// The demand whose way to a gateway has one of those.
    pub unsurveyed_feeder_mbps: f64,
    /// With a catalogue of routers: how many there are of each device.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub devices: BTreeMap<String, usize>,
    /// Links on a channel that is shared with weather radar.
    pub weather_radar_links: usize,
    /// Unserved points by reason.
    pub unserved: BTreeMap<String, usize>,
    /// The points without capacity, by the rule that is full.
    pub limited_by: BTreeMap<String, usize>,
    /// Input features that were left out, by reason.
    pub left_out: BTreeMap<String, usize>,
    /// Seconds spent in each stage of the run, in order.
    pub stage_seconds: Vec<(String, f64)>,
    pub(crate) busiest_link: Option<BusiestLink>,
    pub(crate) has_costs: bool,
    pub(crate) protects_gateways: bool,
    pub(crate) gateway_advice: Vec<GatewayAdvice>,
    pub(crate) idle_gateways: Vec<IdleGateway>,
    pub(crate) tested_advice: Vec<TestedAdvice>,
    pub(crate) target_mbps: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) district_percent: Option<f64>,
    /// The first release left no mark.
    pub(crate) made_by: Option<String>,
    pub(crate) job: Option<Fingerprint>,
}

/// Tells one job from another, whatever its files are called.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Fingerprint {
    /// It is of all but which sites are excluded.
    pub digest: String,
    pub excluded_sites: usize,
    /// Eight hexadecimal digits for the place of each excluded site, sorted. Earlier releases only counted them.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub exclusions: String,
    /// The highest numbers in gateways' and routers' ids, of this plan and those that it came from.
    #[serde(default)]
    pub last_numbers: [usize; 2],
}

impl Fingerprint {
    /// Whether the job is the `earlier` one, but that it may exclude more sites.
    pub fn has_no_more_room_than(&self, earlier: &Self) -> bool {
        let own = std::collections::BTreeSet::from_iter(self.exclusions.as_bytes().chunks(8));
        let is_still_excluded = earlier.exclusions.as_bytes().chunks(8).all(|site| own.contains(site));
        self.digest == earlier.digest && earlier.excluded_sites <= self.excluded_sites && is_still_excluded
    }
}

impl Summary {
    /// Whether it was made by a release that blamed capacity for every point that it had no other reason for.
    pub(crate) fn has_untested_reasons(&self) -> bool {
        self.made_by.as_ref().is_none_or(|version| version.contains(", bounds 2,"))
    }
}

/// Programs with the same mark prove the same bounds. Raise the number with any change to how they are proved.
fn producer_version() -> String {
    format!("meshplan {}, bounds 3, {} {}", env!("CARGO_PKG_VERSION"), std::env::consts::OS, std::env::consts::ARCH)
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct BusiestLink {
    pub from_id: String,
    pub to_id: String,
    pub utilisation: f64,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct GatewayAdvice {
    pub site_id: String,
    pub unserved_mbps: f64,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct IdleGateway {
    pub site_id: String,
    pub reason: String,
}

/// A change that was tried, and what a valid plan then serves beyond this one.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct TestedAdvice {
    /// By how much the gateways at these sites were raised. Without it, the site was given a new gateway.
    pub mast_m: Option<f64>,
    pub site_ids: Vec<String>,
    pub more_points: usize,
    pub more_mbps: f64,
    pub more_routers: usize,
}

/// But not for the error of a float.
fn down_to_hundredth(cost: f64) -> f64 {
    (cost * 100.0 * (1.0 + 1e-13) + 1e-4).floor() / 100.0
}

fn tally<'a>(names: impl Iterator<Item = &'a str>) -> BTreeMap<String, usize> {
    let mut counts = BTreeMap::new();
    names.for_each(|name| *counts.entry(name.to_owned()).or_default() += 1);
    counts
}

impl Summary {
    pub(crate) fn of(design: &Design, config: &Config) -> Self {
        let (instance, stations) = (&design.problem.instance, &design.evaluation.stations);
        let (links, is_unsurveyed) =
            (&design.evaluation.links, |link: &Link| link.aim.is_some() && link.sight == Sight::Unknown);
        let at_risk = stations.iter().filter(|&(&node, _)| design.evaluation.path(node).any(is_unsurveyed));
        let listed =
            stations.values().filter(|station| !station.is_gateway() && station.choice.device != DeviceId::PROFILE);
        let relied_on = design.plan.stations_relied_on(instance);
        let is_beyond_data = |link: &Link| {
            let is_covered =
                |scene: &Scene| !scene.is_in_doubt && scene.covers(&design.problem.beam_of(link.child, link.uplink()));
            link.sight == Sight::Unknown && !design.problem.scene.as_deref().is_some_and(is_covered)
        };
        let site_id = |node: NodeId| design.catalogue.nodes[node].id.clone();
        let gateways_used = design.evaluation.gateways().filter(|node| relied_on.contains(node)).count();
        let yearly =
            [(&config.costs.router_yearly, design.plan.routers.len()), (&config.costs.gateway_yearly, gateways_used)];
        let yearly = yearly.into_iter().filter_map(|(each, count)| Some(each.get()? * count as f64));
        let served = design.catalogue.households.iter().zip(&design.plan.serving).filter(|(_, node)| node.is_some());
        let served_households = served.fold(0.0, |sum, (count, _)| sum + count);
        Self {
            format_version: FORMAT_VERSION,
            currency: design.catalogue.currency.clone(),
            yearly_cost: yearly.reduce(|a, b| a + b).map(|cost| rounded(cost, 2)),
            households: rounded(design.catalogue.households.iter().sum(), 2),
            served_households: rounded(served_households, 2),
            cost_per_household: (config.has_costs && served_households > 0.0)
                .then(|| rounded(design.plan.cost(instance) / served_households, 2)),
            routers: design.plan.routers.len(),
            relays: stations.keys().filter(|&&node| design.role(node) == "relay").count(),
            gateways_used,
            demand_points: instance.demand.len(),
            served_points: design.plan.served_points(),
            demand_mbps: mbps(instance.demand_mbps()),
            served_mbps: mbps(design.plan.served_mbps(instance)),
            network_capacity: design.evaluation.network_capacity(design.problem, *config.search.alpha.peek()),
            has_obstacle_data: design.problem.has_obstacles(),
            links_to_survey: design.evaluation.links.values().filter(|link| link.sight == Sight::Unknown).count(),
            weather_radar_links: design.problem.profile.backhaul.airtime().map_or(0, |airtime| {
                design.evaluation.links.values().filter(|link| airtime.is_weather_channel(link.channel)).count()
            }),
            cost: rounded(design.plan.cost(instance), 2),
            feeder_links: links.values().filter(|link| link.aim.is_some()).count(),
            feeder_radios: stations.values().map(|station| station.feeder_radios.len()).sum(),
            feeder_links_to_survey: links.values().filter(|link| is_unsurveyed(link)).count(),
            unsurveyed_feeder_mbps: mbps(at_risk.fold(0.0, |sum, (_, station)| sum + station.access_mbps)),
            devices: tally(listed.map(|station| design.device_name(station.choice.device))),
            has_costs: config.has_costs,
            worst_failure_mbps: design.worst_failure_mbps().map(mbps),
            protects_gateways: instance.limits.protection.is_some_and(|protection| protection.covers_gateways),
            standby_links_to_survey: design
                .evaluation
                .backups
                .values()
                .filter(|link| link.sight == Sight::Unknown)
                .count(),
            made_by: Some(producer_version()),
            links: links.len(),
            links_seen_clear: links.values().filter(|link| instance.is_confirmed(link.child, link.parent)).count(),
            links_beyond_obstacle_data: links.values().filter(|link| is_beyond_data(link)).count(),
            compass_date: design.compass.date(),
            district_percent: instance.limits.district_share.map(|share| rounded(100.0 * share, 6)),
            districts_short: instance.limits.district_share.map(|_| {
                let districts = design.catalogue.districts.0.iter().zip(design.plan.shortfalls_mbps(instance));
                districts.filter(|(_, mbps)| *mbps > 0.0).map(|(district, _)| district.id.clone()).collect()
            }),
            new_gateways: design.plan.new_gateways.iter().copied().map(site_id).collect(),
            full_gateways: full_gateways(design.problem, design.evaluation)
                .into_iter()
                .map(|node| design.name(node).into())
                .collect(),
            gateway_advice: (design.gateway_sites.iter())
                .map(|place| GatewayAdvice { site_id: site_id(place.site), unserved_mbps: mbps(place.unserved_mbps) })
                .collect(),
            single_points_of_failure: stations.keys().filter(|&&node| design.exposure(node).is_single_point).count(),
            changed_routers: design.changes.as_ref().map(Vec::len),
            unserved: tally(design.reasons.iter().flatten().map(|reason| reason.code())),
            limited_by: tally(design.full_rules.iter().flatten().map(|rule| rule.code())),
            idle_gateways: (design.idle_gateways.iter())
                .map(|(&gateway, idle)| IdleGateway { site_id: site_id(gateway), reason: idle.code().into() })
                .collect(),
            last_tenth_mbps: design.order.last_tenth_mbps().map(|served| rounded(served, 3)),
            target_mbps: instance.target_mbps().map(mbps),
            left_out: tally(design.catalogue.left_out.iter().map(|omission| omission.feature.reason)),
            busiest_link: design.evaluation.busiest_link().map(|link| BusiestLink {
                from_id: design.name(link.child).into(),
                to_id: design.name(link.parent).into(),
                utilisation: rounded(link.utilisation, 4),
            }),
            ..Self::default()
        }
    }

    /// `optimal` is given if the integer program ran. A bound above the plan itself is false, and is never stated.
    pub(crate) fn state_bounds(&mut self, routers: usize, cost: f64, optimal: Option<bool>) -> Result<()> {
        (self.lower_bound, self.cost_lower_bound) = (routers, down_to_hundredth(cost));
        (self.optimal, self.gap) = (optimal, optimal.map(|_| self.gap_to_bound()));
        if self.lower_bound > self.routers || self.cost_lower_bound > self.cost {
            return Err(Error::internal(format!(
                "the bounds of {routers} routers and a cost of {cost} are above the plan's own"
            )));
        }
        Ok(())
    }

    /// Likewise.
    pub(crate) fn state_service_bounds(&mut self, most_mbps: f64, target_cost: Option<f64>) -> Result<()> {
        (self.served_upper_bound_mbps, self.target_cost_lower_bound) =
            (Some(mbps(most_mbps)), target_cost.map(down_to_hundredth));
        if mbps(most_mbps) < self.served_mbps - 2e-6
            || self.meets_target() && self.target_cost_lower_bound.is_none_or(|least| least > self.cost)
        {
            return Err(Error::internal(format!(
                "the plan beats the bounds of {most_mbps} Mbps and a cost of {target_cost:?}"
            )));
        }
        Ok(())
    }

    pub(crate) fn money(&self, amount: f64) -> String {
        money(amount, self.currency.as_deref().filter(|_| self.has_costs))
    }

    pub(crate) fn meets_target(&self) -> bool {
        self.target_mbps.is_some_and(|target_mbps| self.served_mbps >= target_mbps)
    }

    pub(crate) fn gap_to_bound(&self) -> f64 {
        if self.cost > 0.0 { rounded(1.0 - self.cost_lower_bound / self.cost, 4) } else { 0.0 }
    }

    pub(crate) fn served_percent(&self) -> f64 {
        if self.demand_mbps > 0.0 { percent_down(self.served_mbps / self.demand_mbps) } else { 100.0 }
    }
}
