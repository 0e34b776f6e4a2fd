//! The plan that a search is to depart from as little as possible.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::model::{DemandId, NodeId, Plan, Uplink};
use crate::network::{Network, Worth};
use crate::radio::Problem;
use crate::solve::trees::Station;

/// Putting up or taking down a station is more work for a crew than changing one of its settings, which counts 1.
pub const CHANGES_PER_STATION: i64 = 3;

#[derive(Debug, Clone)]
pub struct Earlier {
    /// Its decisions, edits included. They may no longer be valid.
    pub plan: Plan,
    /// Whether the job is the one that it was made for, apart from changes that make room for no one.
    pub is_same_job: bool,
    /// For each point, whether the same job left it for want of capacity or money. Chasing those again would only churn
    /// the plan, so they are sought only to make up for points that are lost.
    is_given_up: Vec<bool>,
    stations: FxHashMap<NodeId, Station>,
    /// The stations that had neither clients nor children, each with whether it was a backup that protection counted on.
    idle: FxHashMap<NodeId, bool>,
    /// Without protection a backup is only advice, and no crew is sent to change it.
    counts_backups: bool,
}

/// How far one site is from the earlier plan. See `Totals` for the two counts.
#[derive(Debug, Clone, Copy, Default)]
pub struct Difference {
    pub changes: i64,
    pub visits: i64,
}

impl Earlier {
    pub fn new(problem: &Problem, plan: Plan, is_same_job: bool, is_given_up: Vec<bool>) -> Self {
        let instance = &problem.instance;
        let (relied_on, counts_backups) = (plan.stations_relied_on(instance), instance.limits.protection.is_some());
        let is_equipped = |gateway: &NodeId| {
            relied_on.contains(gateway) || instance.gateway_costs.get(gateway).is_none_or(|&cost| cost == 0.0)
        };
        let sites = plan.routers.keys().copied().chain(plan.gateways(instance).filter(is_equipped));
        let mut stations: FxHashMap<_, _> = sites.map(|site| (site, Station::in_plan(&plan, instance, site))).collect();
        if problem.profile.backhaul.airtime().is_none() {
            // Where levels are channels, a link's channel is no decision.
            let links = stations.values_mut().flat_map(|station| station.uplink.iter_mut().chain(&mut station.backup));
            links.for_each(|link| link.channel = 0);
        }
        let parents = plan.routers.values().flatten().map(|uplink| uplink.parent);
        let busy = BTreeSet::from_iter(parents.chain(plan.serving.iter().flatten().copied()));
        let idle = stations.keys().filter(|site| !busy.contains(site)).map(|site| (*site, relied_on.contains(site)));
        Self { idle: idle.collect(), stations, plan, is_same_job, is_given_up, counts_backups }
    }

    pub fn station(&self, site: NodeId) -> Station {
        self.stations.get(&site).copied().unwrap_or_default()
    }

    pub fn has_given_up(&self, client: DemandId) -> bool {
        self.is_given_up.get(client.index()) == Some(&true)
    }

    pub fn has_given_up_any(&self) -> bool {
        self.is_given_up.contains(&true)
    }

    /// What the new plan should serve, from whichever points.
    pub fn value(&self, network: &Network) -> Worth {
        let was_served = |client: DemandId| self.plan.serving.get(client.index()).is_some_and(Option::is_some);
        let counts = |&client: &DemandId| was_served(client) || network.is_wanted(client) && !self.has_given_up(client);
        network.client_ids().filter(counts).map(|client| network.clients[client].value).sum()
    }

    /// A station that carried nothing was put there by hand, and is meant to stay. One that was there as a backup stays
    /// only while it is the backup of a router that carries something.
    pub fn meant_to_be_idle(&self, site: NodeId, backs_up_load: bool) -> bool {
        self.idle.get(&site).is_some_and(|&was_backup| backs_up_load || !was_backup)
    }

    pub fn difference(&self, site: NodeId, now: &Station) -> Difference {
        let was = self.station(site);
        if was.equipment != now.equipment {
            let (is_taken_down, is_put_up) = (i64::from(was.equipment.is_some()), i64::from(now.equipment.is_some()));
            return Difference {
                changes: CHANGES_PER_STATION * (is_taken_down + is_put_up),
                visits: 2 * is_taken_down,
            };
        }
        // A backup that the search has yet to tune can keep its channel.
        let is_new_backup =
            |backup: Uplink| was.backup.is_none_or(|old| old != backup && Uplink { channel: 0, ..old } != backup);
        let settings = [
            now.uplink.is_some_and(|new| was.uplink.is_none_or(|old| (old.parent, old.aim) != (new.parent, new.aim))),
            now.uplink.zip(was.uplink).is_some_and(|(new, old)| old.parent == new.parent && old.channel != new.channel),
            self.counts_backups && now.backup.is_some_and(is_new_backup),
            now.access_channel.zip(was.access_channel).is_some_and(|(new, old)| new != old),
            now.choice != was.choice,
        ];
        let changes = settings.into_iter().map(i64::from).sum();
        Difference { changes, visits: changes.min(1) }
    }

    /// The difference of a plan that has no station at all.
    pub fn difference_of_empty_plan(&self) -> Difference {
        let each = self.stations.keys().map(|&site| self.difference(site, &Station::default()));
        each.fold(Difference::default(), |sum, one| Difference {
            changes: sum.changes + one.changes,
            visits: sum.visits + one.visits,
        })
    }
}
