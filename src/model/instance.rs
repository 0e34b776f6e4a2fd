//! What there is to plan with, and for.

use std::collections::BTreeSet;

use super::{DemandId, NodeId};

/// Metres east and north of the job's centre.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Xy {
    pub x: f64,
    pub y: f64,
}

impl Xy {
    pub fn distance_sq(self, other: Xy) -> f64 {
        (self.x - other.x).powi(2) + (self.y - other.y).powi(2)
    }

    pub fn distance_m(self, other: Xy) -> f64 {
        self.distance_sq(other).sqrt()
    }

    /// The south-west and north-east corners around the points.
    pub fn bounds(points: impl Iterator<Item = Xy>) -> Option<(Xy, Xy)> {
        let join = |a: (Xy, Xy), b: (Xy, Xy)| {
            (Xy { x: a.0.x.min(b.0.x), y: a.0.y.min(b.0.y) }, Xy { x: a.1.x.max(b.1.x), y: a.1.y.max(b.1.y) })
        };
        points.map(|at| (at, at)).reduce(join)
    }

    pub fn array(self) -> [f64; 2] {
        [self.x, self.y]
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Role {
    /// `is_new` if the plan itself connects it.
    Gateway {
        uplink_mbps: Option<f64>,
        radios: usize,
        is_new: bool,
    },
    /// Could become a gateway, at its cost.
    Fibre {
        uplink_mbps: Option<f64>,
        radios: usize,
    },
    /// May hold a router.
    Candidate,
    /// Must hold a router, at its cost.
    Required,
    /// Holds a router already, which is kept and costs nothing.
    Existing,
    Excluded,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Node {
    pub at: Xy,
    /// Ground level above the terrain model's datum; zero without one.
    pub ground_m: f64,
    /// Antenna above the ground.
    pub height_m: f64,
    /// What a router here costs, equipment included; or what connecting a fibre point costs.
    pub cost: f64,
    pub role: Role,
}

impl Node {
    pub fn antenna_m(&self) -> f64 {
        self.ground_m + self.height_m
    }

    pub fn is_gateway(&self) -> bool {
        matches!(self.role, Role::Gateway { .. })
    }

    pub fn is_existing_gateway(&self) -> bool {
        matches!(self.role, Role::Gateway { is_new: false, .. })
    }

    /// Whether it is a gateway or may hold a router.
    pub fn is_usable(&self) -> bool {
        !matches!(self.role, Role::Excluded | Role::Fibre { .. })
    }

    /// Makes a fibre point a gateway.
    pub fn connect(&mut self) {
        if let Role::Fibre { uplink_mbps, radios } = self.role {
            self.role = Role::Gateway { uplink_mbps, radios, is_new: true };
        }
    }

    pub fn set_role(&mut self, role: Role) {
        (self.role, self.cost) = (role, if role == Role::Existing { 0.0 } else { self.cost });
    }

    pub fn must_have_router(&self) -> bool {
        matches!(self.role, Role::Required | Role::Existing)
    }

    /// How many channels its children can be spread over.
    pub fn downlink_radios(&self) -> usize {
        match self.role {
            Role::Gateway { radios, .. } => radios,
            _ => 1,
        }
    }

    /// The capacity of a gateway's wired connection, where it is limited.
    pub fn uplink_mbps(&self) -> Option<f64> {
        match self.role {
            Role::Gateway { uplink_mbps, .. } => uplink_mbps,
            _ => None,
        }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Demand {
    pub at: Xy,
    pub ground_m: f64,
    pub mbps: f64,
    /// Serving this point is worth `mbps` times this.
    pub priority: f64,
}

impl Demand {
    pub fn worth(&self) -> f64 {
        self.mbps * self.priority
    }
}

/// The planner's limits on the plan as a whole.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Limits {
    pub budget: Option<f64>,
    pub max_routers: Option<usize>,
    /// The share of all demand, from 0 to 1, beyond which nothing more is bought.
    pub coverage: Option<f64>,
    pub max_new_gateways: usize,
}

impl Limits {
    pub fn may_cut_service(&self) -> bool {
        self.budget.is_some() || self.max_routers.is_some() || self.coverage.is_some()
    }
}

#[derive(Debug, Clone, Default)]
pub struct Instance {
    pub nodes: Vec<Node>,
    pub demand: Vec<Demand>,
    pub limits: Limits,
    /// Pairs that may not be linked, lower id first.
    pub rejected_links: BTreeSet<(NodeId, NodeId)>,
}

impl Instance {
    pub fn node_ids(&self) -> impl Iterator<Item = NodeId> + Clone + use<> {
        NodeId::all(self.nodes.len())
    }

    pub fn demand_ids(&self) -> impl Iterator<Item = DemandId> + Clone + use<> {
        DemandId::all(self.demand.len())
    }

    pub fn gateways(&self) -> impl Iterator<Item = NodeId> {
        self.node_ids().filter(|&id| self.nodes[id].is_gateway())
    }

    pub fn is_rejected(&self, a: NodeId, b: NodeId) -> bool {
        self.rejected_links.contains(&(a.min(b), a.max(b)))
    }

    pub fn demand_mbps(&self) -> f64 {
        self.demand.iter().map(|point| point.mbps).sum()
    }
}
