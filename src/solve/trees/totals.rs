//! The sums by which a whole plan is judged.

use super::{Station, Trees};
use crate::model::{DemandId, Equipment, NodeId};
use crate::network::{Cost, Tier, Worth};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Totals {
    /// For each `Tier`, what its quotas have as far as they need it.
    pub quota_met: [Worth; Tier::COUNT],
    pub value: Worth,
    pub worth: Worth,
    pub cost: Cost,
    /// The part of the cost that is for aimed radios, and for devices beyond the cheapest.
    pub extras: Cost,
    pub routers: i64,
    /// The fibre points that have become gateways.
    pub new_gateways: i64,
    /// When planning again, the value of the served points that the earlier plan had not given up.
    pub promised: Worth,
    /// How far the stations and their settings are from the earlier plan's.
    pub changes: i64,
    /// The visits that a crew must pay to the earlier plan's stations.
    pub visits: i64,
    /// How many points are served otherwise than in the earlier plan, up to a constant.
    pub reassigned: i64,
}

impl Totals {
    pub fn met(&self, tier: Tier) -> Worth {
        self.quota_met[tier as usize]
    }
}

impl Trees<'_> {
    /// The totals with the edits that are not yet accepted.
    pub fn totals(&self) -> Totals {
        let mut totals = self.totals;
        for (node, before) in &self.edited {
            self.count_station(&mut totals, *node, before, -1);
            self.count_station(&mut totals, *node, self.station(*node), 1);
        }
        totals
    }

    /// What the edits not yet accepted add to `Totals::changes`.
    #[inline]
    pub fn added_changes(&self) -> i64 {
        match self.earlier {
            Some(_) => self.totals().changes - self.totals.changes,
            None => 0,
        }
    }

    pub(super) fn count_station(&self, totals: &mut Totals, node: NodeId, station: &Station, sign: i64) {
        if let Some(equipment) = station.equipment {
            totals.cost += self.network.cost(node, equipment) * sign;
            match equipment {
                Equipment::Router => totals.routers += sign,
                Equipment::Gateway if self.network.level[node] > 0 => totals.new_gateways += sign,
                Equipment::Gateway => {}
            }
        }
        if let Some(earlier) = self.earlier {
            let difference = earlier.difference(node, station);
            totals.changes += sign * difference.changes;
            totals.visits += sign * difference.visits;
        }
    }

    #[inline]
    pub(super) fn count_client(&mut self, id: DemandId, old: Option<NodeId>, new: Option<NodeId>) {
        let client = &self.network.clients[id];
        let sign = i64::from(new.is_some()) - i64::from(old.is_some());
        if let Some(earlier) = self.earlier.filter(|_| !client.is_anchor) {
            let was = earlier.plan.serving[id];
            self.totals.promised += client.value * if earlier.has_given_up(id) { 0 } else { sign };
            self.totals.reassigned += i64::from(old == was) - i64::from(new == was);
        }
        if sign == 0 {
            return;
        }
        self.totals.value += client.value * sign;
        self.totals.worth += client.worth * sign;
        for &quota_id in &client.quotas {
            let (quota, has) =
                (self.network.quotas[usize::from(quota_id)], &mut self.quota_sums[usize::from(quota_id)]);
            let before = std::mem::replace(has, *has + client.towards_quotas * sign);
            self.totals.quota_met[quota.tier as usize] += (*has).min(quota.needed) - before.min(quota.needed);
        }
    }

    /// For each quota, what it has as a share of what it needs.
    pub fn quota_shares(&self) -> impl Iterator<Item = f64> {
        let quotas = self.quota_sums.iter().zip(&self.network.quotas);
        quotas.map(|(has, quota)| if quota.needed > Worth::ZERO { has.as_f64() / quota.needed.as_f64() } else { 2.0 })
    }

    /// Whether the client is a fixed site's anchor or lies in a district, and that quota is not met.
    #[inline]
    pub fn is_quota_short(&self, client: DemandId) -> bool {
        self.is_quota_short_without(client, Worth::ZERO)
    }

    /// Whether the client is a fixed site's anchor or lies in a district, and that quota is not met without it.
    #[inline]
    pub fn is_needed_for_quota(&self, id: DemandId) -> bool {
        let own = if self.serving(id).is_some() { self.network.clients[id].towards_quotas } else { Worth::ZERO };
        self.is_quota_short_without(id, own)
    }

    #[inline]
    fn is_quota_short_without(&self, client: DemandId, own: Worth) -> bool {
        self.network.clients[client].quotas.iter().map(|&quota_id| usize::from(quota_id)).any(|quota_id| {
            let quota = self.network.quotas[quota_id];
            quota.tier != Tier::Target && self.quota_sums[quota_id] - own < quota.needed
        })
    }
}
