//! What makes one valid plan better than another. Every step of the search is judged by the one `Rank`.

use std::cmp::Reverse;

use super::trees::{Totals, Trees};
use super::tuning::tunable;
use crate::model::{DemandId, Equipment, NodeId};
use crate::network::{Cost, Network, Tier, Worth};

/// Plans are built mostly of cheap sites, so the typical router is this far up the sorted costs.
const TYPICAL_QUANTILE: f64 = 0.1;
const DEAR_QUANTILE: f64 = 0.75;
/// Costs beyond this many dear routers are flattened, so that one absurd price cannot swamp all the others.
const ABSURD_FACTOR: f64 = 8.0;
/// The energy of a router that costs nothing, so that none is used without need.
const FREE_ROUTER_ENERGY: f64 = 0.05;

tunable! {
    /// When planning again, an average point is worth so many visits to the earlier plan's stations.
    VISITS_PER_POINT = 3.5;
    /// In a city that is short of capacity, a visit must instead buy what this many typical routers must.
    ROUTERS_PER_VISIT = 0.5;
}

/// Ranks are compared field by field, and the higher is the better.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
    fixed_sites: Worth,
    over_limits: Reverse<Cost>,
    districts: Worth,
    meets_target: bool,
    /// The value served as far as it counts, less what the plan's spending and a crew's visits must buy.
    merit: Worth,
    promised: Worth,
    changes: Reverse<i64>,
    cost: Reverse<Cost>,
    routers: Reverse<i64>,
    new_gateways: Reverse<i64>,
    reassigned: Reverse<i64>,
    worth: Worth,
}

/// The job's costs in typical routers, which is the unit of the search's energies and prices.
#[derive(Debug, Clone, Copy)]
pub struct CostScale {
    typical: Cost,
    per_cost: f64,
    /// A dear router, and the dearest.
    pub dear: f64,
    pub dearest: f64,
    /// The most that one router's device and one feeder add to that.
    pub dearest_extras: f64,
}

impl CostScale {
    fn of(network: &Network) -> Self {
        let of_sites = |equipment| {
            let sites = network.node_ids().filter(|&site| network.sells(site, equipment));
            Vec::from_iter(sites.map(|site| network.cost(site, equipment)))
        };
        let offers = network.problem.instance.offers.0.iter();
        let of_devices = Vec::from_iter(offers.map(|offer| network.units.cost(offer.price)));
        let dearest_device = of_devices.iter().copied().max().unwrap_or_default();

        let mut costs = vec![Cost(1)];
        for mut candidates in [of_devices, of_sites(Equipment::Gateway), of_sites(Equipment::Router)] {
            candidates.retain(|&cost| cost > Cost::ZERO);
            if !candidates.is_empty() {
                costs = candidates;
            }
        }
        costs.sort_unstable();
        let quantile = |share: f64| costs[((share * costs.len() as f64) as usize).min(costs.len() - 1)];
        let typical = quantile(TYPICAL_QUANTILE);
        let per_cost = 1.0 / typical.as_f64();
        let dear = quantile(DEAR_QUANTILE).as_f64() * per_cost;
        Self {
            typical,
            per_cost,
            dear,
            dearest: flattened(quantile(1.0).as_f64() * per_cost, dear),
            dearest_extras: (if network.has_feeders() { 3.0 } else { 1.0 }) * dearest_device.as_f64() * per_cost,
        }
    }
}

/// Keeps the order of absurd costs, and never reaches twice the bend.
#[inline]
fn flattened(cost: f64, dear: f64) -> f64 {
    let bend = ABSURD_FACTOR * dear;
    if cost <= bend { cost } else { bend * (2.0 - (bend / cost).sqrt()) }
}

#[derive(Debug, Clone, Copy)]
pub struct Objective {
    pub costs: CostScale,
    budget: Option<Cost>,
    max_routers: Option<i64>,
    target: Option<Worth>,
    /// When planning again, nothing beyond the earlier plan's value is worth a change.
    enough: Worth,
    /// Whether the points that an earlier plan gave up are sought.
    pub seeks_given_up: bool,
    /// The value that each unit of money must buy. It is zero unless a city is short of capacity.
    least_yield: f64,
    /// Only spending beyond the earlier plan's must do so.
    earlier_cost: Cost,
    /// The value that a visit to one of the earlier plan's stations must buy.
    visit_charge: f64,
    /// How far a router's energy is its count, and not its cost.
    count_weight: f64,
}

impl Objective {
    pub fn of(trees: &Trees) -> Self {
        let (network, instance) = (trees.network, &trees.network.problem.instance);
        let values = network.clients.iter().map(|client| client.value.as_f64()).filter(|&value| value > 0.0);
        let mean_value = values.clone().sum::<f64>() / values.count().max(1) as f64;
        Self {
            costs: CostScale::of(network),
            budget: instance.limits.budget.map(|budget| network.units.budget(budget)),
            max_routers: instance.limits.max_routers.map(|count| count as i64),
            target: network.has_quotas(Tier::Target).then(|| network.needed(Tier::Target)),
            enough: trees.earlier.map_or(Worth::UNLIMITED, |earlier| earlier.value(network)),
            seeks_given_up: false,
            least_yield: 0.0,
            earlier_cost: trees.earlier.map_or(Cost::ZERO, |earlier| network.units.cost(earlier.plan.cost(instance))),
            visit_charge: mean_value / *VISITS_PER_POINT,
            count_weight: FREE_ROUTER_ENERGY,
        }
    }

    pub fn rank(&self, totals: Totals) -> Rank {
        let spending = (totals.cost - self.earlier_cost).max(Cost::ZERO);
        let charges = self.least_yield * spending.as_f64() + self.visit_charge * totals.visits as f64;
        Rank {
            fixed_sites: totals.met(Tier::Required),
            over_limits: Reverse(self.excess(totals)),
            districts: totals.met(Tier::District),
            meets_target: self.meets_target(totals),
            merit: totals.value.min(self.wanted()) - Worth(charges.min(1e18) as i64),
            // A target does not mind who is served.
            promised: if self.target.is_some() { Worth::ZERO } else { totals.promised },
            changes: Reverse(totals.changes),
            cost: Reverse(totals.cost),
            routers: Reverse(totals.routers),
            new_gateways: Reverse(totals.new_gateways),
            reassigned: Reverse(totals.reassigned),
            worth: totals.worth,
        }
    }

    /// From now on, a purchase must pay for itself where a unit of value is worth `value_price` typical routers.
    pub fn demand_that_purchases_pay(&mut self, value_price: f64) {
        self.least_yield = self.costs.per_cost / value_price;
        self.visit_charge = self.visit_charge.max(*ROUTERS_PER_VISIT / value_price);
    }

    pub fn must_purchases_pay(&self) -> bool {
        self.least_yield > 0.0
    }

    /// The same objective, but that any client is worth any purchase within the limits.
    pub fn at_any_price(self) -> Self {
        Self { least_yield: 0.0, ..self }
    }

    /// The same objective without the planner's budget, number of routers and target.
    pub fn without_limits(self) -> Self {
        Self { budget: None, max_routers: None, target: None, ..self }
    }

    /// The value beyond which nothing more is bought.
    pub fn wanted(&self) -> Worth {
        self.enough.min(self.target.unwrap_or(Worth::UNLIMITED))
    }

    pub fn has_target(&self) -> bool {
        self.target.is_some()
    }

    pub fn meets_target(&self, totals: Totals) -> bool {
        self.target.is_some_and(|target| totals.met(Tier::Target) >= target)
    }

    /// Whether the plan misses its target, with no budget or number of routers to hold it back.
    pub fn is_free_to_reach_target(&self, totals: Totals) -> bool {
        self.has_target() && !self.meets_target(totals) && self.budget.is_none() && self.max_routers.is_none()
    }

    /// Whether the search should try to serve the client.
    pub fn seeks(&self, trees: &Trees, client: DemandId) -> bool {
        trees.network.is_wanted(client)
            && (self.seeks_given_up || !trees.earlier.is_some_and(|earlier| earlier.has_given_up(client)))
    }

    /// The clients that are sought and not served.
    pub fn unserved(&self, trees: &Trees) -> Vec<DemandId> {
        let clients = trees.network.client_ids();
        clients.filter(|&client| trees.serving(client).is_none() && self.seeks(trees, client)).collect()
    }

    /// How far over the budget and the number of routers the plan is.
    fn excess(&self, totals: Totals) -> Cost {
        let money = self.budget.map_or(Cost::ZERO, |budget| (totals.cost - budget).max(Cost::ZERO));
        let routers = self.max_routers.map_or(0, |most| (totals.routers - most).max(0));
        Cost(money.0.saturating_add(routers.saturating_mul(self.costs.typical.0)))
    }

    pub fn is_over_limits(&self, totals: Totals) -> bool {
        self.excess(totals) > Cost::ZERO
    }

    /// Whether the plan spends more, or serves more, than the planner asks.
    pub fn is_too_large(&self, totals: Totals) -> bool {
        // The target is set a hair low, for rounding, and a plan that meets it exactly is not beyond it.
        self.is_over_limits(totals) || totals.value.as_f64() > self.wanted().as_f64() * (1.0 + 2e-9)
    }

    /// How near the plan is to the first limit that it would meet. That is 1 at the limit, and 0 without any.
    pub fn share_of_limit(&self, totals: Totals) -> f64 {
        let money = self.budget.map_or(0.0, |budget| totals.cost.as_f64() / budget.as_f64().max(1.0));
        let value = self.target.map_or(0.0, |target| totals.value.as_f64() / target.as_f64().max(1.0));
        money.max(value).max(self.share_of_routers(totals))
    }

    fn share_of_routers(&self, totals: Totals) -> f64 {
        self.max_routers.map_or(0.0, |most| totals.routers as f64 / (most as f64).max(0.5))
    }

    /// Whether a higher price could be met with more purchases that the job asks for or allows.
    pub fn has_room_to_spend(&self, network: &Network, totals: Totals) -> bool {
        let most_gateways = network.problem.instance.limits.max_new_gateways.min(network.fibre_points.len());
        self.target.is_some() || totals.new_gateways < most_gateways as i64
    }

    /// Where the number of routers is what holds the plan back, the search counts them, and cost only breaks ties.
    pub fn weigh_what_is_scarce(&mut self, totals: Totals) {
        let share = self.share_of_routers(totals);
        let counts_routers = share > 0.9 && share >= self.share_of_limit(totals);
        self.count_weight =
            if counts_routers { 1.0 - FREE_ROUTER_ENERGY / self.costs.dearest } else { FREE_ROUTER_ENERGY };
    }

    /// The energy of one station.
    #[inline]
    pub fn spending_on(&self, network: &Network, site: NodeId, equipment: Equipment) -> f64 {
        let cost = network.cost(site, equipment).as_f64() * self.costs.per_cost;
        match equipment {
            Equipment::Router => (1.0 - self.count_weight) * flattened(cost, self.costs.dear) + self.count_weight,
            Equipment::Gateway => (1.0 - self.count_weight) * cost,
        }
    }

    #[inline]
    pub fn spending_on_extras(&self, extras: Cost) -> f64 {
        (1.0 - self.count_weight) * extras.as_f64() * self.costs.per_cost
    }

    /// The energy of what the edits not yet accepted buy, less that of what they take down.
    #[inline]
    pub fn spending_of_edits(&self, trees: &Trees) -> f64 {
        let mut spending = self.spending_on_extras(trees.added_extras());
        for &(site, before) in trees.edited() {
            let (old, new) = (before.equipment, trees.equipment(site));
            if old != new {
                let on = |equipment: Option<Equipment>| {
                    equipment.map_or(0.0, |it| self.spending_on(trees.network, site, it))
                };
                spending += on(new) - on(old);
            }
        }
        spending
    }

    /// The energy of all the plan's stations.
    pub fn spending_of_plan(&self, trees: &Trees) -> f64 {
        let on = |site: NodeId| Some(self.spending_on(trees.network, site, trees.equipment(site)?));
        trees.stations().into_iter().filter_map(on).sum::<f64>() + self.spending_on_extras(trees.totals().extras)
    }
}
