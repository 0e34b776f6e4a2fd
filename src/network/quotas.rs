//! The least that is to be served of certain clients: the fixed sites, each district's share, and the coverage target.

use super::{Network, Worth};
use crate::model::DemandId;

/// How much a quota matters. An earlier tier is met before a later one.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Tier {
    /// It comes before the planner's budget and number of routers.
    Required,
    /// It comes before any more demand elsewhere.
    District,
    /// Once it is met, nothing more is bought.
    Target,
}

impl Tier {
    pub const COUNT: usize = 3;
}

#[derive(Debug, Clone, Copy)]
pub struct Quota {
    pub tier: Tier,
    /// The sum that `Client::towards_quotas` must reach over its served clients.
    pub needed: Worth,
}

/// A place in `Network::quotas`.
pub type QuotaId = u16;

impl Network<'_> {
    /// What the quotas of one tier need together.
    pub fn needed(&self, tier: Tier) -> Worth {
        self.quotas.iter().filter(|quota| quota.tier == tier).map(|quota| quota.needed).sum()
    }

    pub fn has_quotas(&self, tier: Tier) -> bool {
        self.quotas.iter().any(|quota| quota.tier == tier)
    }

    pub(super) fn list_quotas(&mut self) {
        let instance = &self.problem.instance;
        let anchors = Vec::from_iter(self.client_ids().skip(instance.demand.len()));
        if !anchors.is_empty() {
            self.add_quota(Tier::Required, Worth(anchors.len() as i64), anchors);
        }

        // A district is owed no more than any station could serve there.
        let within_reach_mbps = instance.district_mbps(|point| self.is_wanted(point));
        let mut points_of = vec![Vec::new(); within_reach_mbps.len()];
        for (point, district) in instance.demand_ids().zip(&instance.districts) {
            if let Some(district) = district {
                points_of[usize::from(*district)].push(point);
            }
        }
        let districts = instance.district_quotas_mbps().into_iter().zip(within_reach_mbps).zip(points_of);
        for ((quota_mbps, within_reach_mbps), points) in districts {
            let needed = self.units.worth(quota_mbps.min(within_reach_mbps * (1.0 - 5e-10)));
            self.add_quota(Tier::District, needed, points);
        }

        if let Some(target_mbps) = instance.target_mbps() {
            self.add_quota(Tier::Target, self.units.worth(target_mbps), instance.demand_ids().collect());
        }
    }

    fn add_quota(&mut self, tier: Tier, needed: Worth, clients: Vec<DemandId>) {
        for client in clients {
            self.clients[client].quotas.push(self.quotas.len() as QuotaId);
        }
        self.quotas.push(Quota { tier, needed });
    }
}
