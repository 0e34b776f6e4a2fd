//! The plan that a search is to depart from as little as possible.

use crate::model::{DemandId, NodeId, Plan};
use crate::network::{Network, Worth};

#[derive(Debug, Clone)]
pub struct Earlier {
    /// Its decisions, edits included. They may no longer be valid.
    pub plan: Plan,
    /// Whether the job is the one that it was made for, apart from sites and links ruled out since.
    pub is_same_job: bool,
    /// For each point, whether the same job left it for want of capacity or money. Chasing those again would only churn
    /// the plan, so they are sought only to make up for points that are lost.
    pub is_given_up: Vec<bool>,
}

impl Earlier {
    pub fn has_given_up(&self, client: DemandId) -> bool {
        self.is_given_up.get(client.index()) == Some(&true)
    }

    /// What the new plan should serve, from whichever points.
    pub fn value(&self, network: &Network) -> Worth {
        let was_served = |client: DemandId| self.plan.serving.get(client.index()).is_some_and(Option::is_some);
        let counts = |&client: &DemandId| was_served(client) || network.is_wanted(client) && !self.has_given_up(client);
        network.client_ids().filter(counts).map(|client| network.clients[client].value).sum()
    }

    /// A station that carried nothing was put there by hand, and is meant.
    pub fn had_idle(&self, node: NodeId) -> bool {
        (self.plan.routers.contains_key(&node) || self.plan.new_gateways.contains(&node))
            && !self.plan.routers.values().flatten().any(|uplink| uplink.parent == node)
            && !self.plan.serving.contains(&Some(node))
    }
}
