//! What there is to plan with, and for.

use std::collections::{BTreeMap, BTreeSet};

use super::{Allowed, DemandId, DistrictId, Equipment, NodeId, Offers, Pair, pair};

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

/// What a site is to a router.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// A gateway stands there already.
    Gateway,
    /// May hold a router.
    Candidate,
    /// Must hold a router, at its cost.
    Required,
    /// Holds a router already, which is kept and costs nothing.
    Existing,
    /// May not hold a router, though it may be a fibre point.
    Excluded,
}

/// The wired connection that a gateway has, or that a fibre point would have.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Connection {
    /// Zero for a gateway that exists.
    pub cost: f64,
    pub uplink_mbps: Option<f64>,
    pub radios: usize,
}

/// One pole or roof. It holds one station at most: a router, or a gateway.
#[derive(Debug, Clone, PartialEq)]
pub struct Node {
    pub at: Xy,
    /// Ground level above the terrain model's datum; zero without one.
    pub ground_m: f64,
    /// Antenna above the ground.
    pub height_m: f64,
    /// What a router here costs, with the cheapest device that it may be.
    pub router_cost: f64,
    pub role: Role,
    /// Boxed, as few nodes have one and the search reads nodes at random.
    pub connection: Option<Box<Connection>>,
    pub allowed: Allowed,
}

impl Node {
    pub fn antenna_m(&self) -> f64 {
        self.ground_m + self.height_m
    }

    pub fn is_existing_gateway(&self) -> bool {
        self.role == Role::Gateway
    }

    pub fn is_fibre_point(&self) -> bool {
        self.connection.is_some() && !self.is_existing_gateway()
    }

    pub fn can_hold(&self, equipment: Equipment) -> bool {
        match equipment {
            Equipment::Router => matches!(self.role, Role::Candidate | Role::Required | Role::Existing),
            Equipment::Gateway => self.connection.is_some(),
        }
    }

    /// Whether it can hold anything.
    pub fn is_usable(&self) -> bool {
        self.can_hold(Equipment::Router) || self.can_hold(Equipment::Gateway)
    }

    pub fn cost(&self, equipment: Equipment) -> f64 {
        match equipment {
            Equipment::Router => self.router_cost,
            Equipment::Gateway => self.connection.as_ref().map_or(0.0, |connection| connection.cost),
        }
    }

    pub fn set_role(&mut self, role: Role) {
        (self.role, self.router_cost) = (role, if role == Role::Existing { 0.0 } else { self.router_cost });
    }

    /// Rules the site out for routers and new gateways alike.
    pub fn exclude(&mut self) {
        (self.role, self.connection) = (Role::Excluded, None);
    }

    /// A fibre point among these may have a gateway in place of its router.
    pub fn must_have_station(&self) -> bool {
        matches!(self.role, Role::Required | Role::Existing)
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Demand {
    pub at: Xy,
    pub ground_m: f64,
    pub mbps: f64,
    /// Serving this point is worth `mbps` times this.
    pub priority: f64,
    /// What it takes of an access radio's places for clients: one, or a grid point's part of its polygon's one.
    pub places: f32,
}

impl Demand {
    /// Rounded down to a power of two's multiple, so that sums are exact in any order.
    pub fn places_for(share: f64) -> f32 {
        const STEPS: f64 = (1 << 20) as f64;
        ((share * STEPS).floor().max(1.0) / STEPS) as f32
    }

    pub fn worth(&self) -> f64 {
        self.mbps * self.priority
    }
}

/// How much one failure may cut off, the failed station's own clients aside.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Protection {
    pub most_lost_mbps: f64,
    /// Whether gateways can fail too, and not only links and routers.
    pub covers_gateways: bool,
}

impl Protection {
    pub fn covers(&self, equipment: Equipment) -> bool {
        equipment == Equipment::Router || self.covers_gateways
    }
}

/// The planner's limits on the plan as a whole.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Limits {
    pub budget: Option<f64>,
    pub max_routers: Option<usize>,
    /// The share of all demand, from 0 to 1, beyond which nothing more is bought.
    pub coverage: Option<f64>,
    /// The share of each district's demand that comes before any more elsewhere.
    pub district_share: Option<f64>,
    pub max_new_gateways: usize,
    pub protection: Option<Protection>,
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
    /// The district of each demand point. Empty where there are none.
    pub districts: Vec<Option<DistrictId>>,
    pub limits: Limits,
    pub offers: Offers,
    /// What equipping each gateway that exists costs, if it is used. A fibre point's is in its connection's.
    pub gateway_costs: BTreeMap<NodeId, f64>,
    /// Pairs that may not be linked.
    pub rejected_links: BTreeSet<Pair>,
    /// Pairs that were seen to be in sight of each other, whatever the obstacles say.
    pub confirmed_links: BTreeSet<Pair>,
}

impl Instance {
    pub fn node_ids(&self) -> impl Iterator<Item = NodeId> + Clone + use<> {
        NodeId::all(self.nodes.len())
    }

    pub fn demand_ids(&self) -> impl Iterator<Item = DemandId> + Clone + use<> {
        DemandId::all(self.demand.len())
    }

    pub fn existing_gateways(&self) -> impl Iterator<Item = NodeId> {
        self.node_ids().filter(|&id| self.nodes[id].is_existing_gateway())
    }

    pub fn is_rejected(&self, a: NodeId, b: NodeId) -> bool {
        self.rejected_links.contains(&pair(a, b))
    }

    pub fn is_confirmed(&self, a: NodeId, b: NodeId) -> bool {
        self.confirmed_links.contains(&pair(a, b))
    }

    pub fn demand_mbps(&self) -> f64 {
        self.demand.iter().map(|point| point.mbps).sum()
    }

    /// The demand that meets the coverage target, less what rounding could take from a sum.
    pub fn target_mbps(&self) -> Option<f64> {
        self.limits.coverage.map(|share| share * self.demand_mbps() * (1.0 - 5e-10))
    }

    /// The demand of the points that `counts`, by district.
    pub fn district_mbps(&self, counts: impl Fn(DemandId) -> bool) -> Vec<f64> {
        let mut sums = vec![0.0; self.districts.iter().flatten().max().map_or(0, |&last| usize::from(last) + 1)];
        for (point, district) in self.demand_ids().zip(&self.districts).filter(|&(point, _)| counts(point)) {
            district.inspect(|&district| sums[usize::from(district)] += self.demand[point].mbps);
        }
        sums
    }

    /// The least that each district is to be served, a hair low like the target. Empty without such a limit.
    pub fn district_quotas_mbps(&self) -> Vec<f64> {
        let Some(share) = self.limits.district_share else { return Vec::new() };
        self.district_mbps(|_| true).into_iter().map(|mbps| share * mbps * (1.0 - 5e-10)).collect()
    }

    /// What serving the point counts for. A coverage target is a share of the demand itself; otherwise priorities count.
    pub fn value(&self, point: DemandId) -> f64 {
        if self.limits.coverage.is_some() { self.demand[point].mbps } else { self.demand[point].worth() }
    }
}
