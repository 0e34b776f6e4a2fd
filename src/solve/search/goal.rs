//! What makes one valid plan better than another.

use std::cmp::Reverse;

use crate::model::{DemandId, Equipment, NodeId};
use crate::network::{Cost, Load, Network, Worth};
use crate::solve::trees::{Edit, Totals, Trees};
use crate::solve::tuning::TUNING;

/// Compared field by field; higher is better.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
    anchors: i64,
    excess: Reverse<Cost>,
    paid: Load,
    /// The value served, as far as it counts; under a price, less the value that the plan's spending is worth.
    merit: Worth,
    promised: Worth,
    changes: Reverse<i64>,
    cost: Reverse<Cost>,
    routers: Reverse<i64>,
    new_gateways: Reverse<i64>,
    reassigned: Reverse<i64>,
    worth: Worth,
}

/// `price` is what a unit of value is worth, in typical routers.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Aim {
    /// Serve the most, then at the least cost, whatever the planner's limits.
    ServeMost,
    /// Buy what is worth its price. A limit binds the whole city, but a price lets each window decide alone.
    Priced { price: f64 },
    /// Serve the most within the planner's limits, or meet the target at the least cost.
    Limited { price: f64 },
}

#[derive(Debug, Clone, Copy)]
pub struct Goal {
    pub aim: Aim,
    /// Whether the points that an earlier plan gave up are sought.
    pub seeks_given_up: bool,
    /// The cost of a typical router. The search's energies are measured in it.
    typical: Cost,
    typical_per_coin: f64,
    /// A dear router and the dearest, in typical routers.
    pub dear: f64,
    pub dearest: f64,
    /// The most that one router's device and one feeder add to that.
    pub dearest_extras: f64,
    budget: Option<Cost>,
    max_routers: Option<i64>,
    target: Option<Worth>,
    /// When planning again: the earlier plan's value, beyond which nothing is worth a change.
    enough: Worth,
}

impl Goal {
    pub fn serve_most(trees: &Trees) -> Self {
        let (network, instance, tuning) = (trees.network, &trees.network.problem.instance, &TUNING.prices);
        let costs = |equipment| {
            let sites = network.node_ids().filter(|&site| network.offers(site, equipment));
            Vec::from_iter(sites.map(|site| network.cost(site, equipment)).filter(|&cost| cost > Cost::ZERO))
        };
        let prices = Vec::from_iter(
            instance.offers.0.iter().map(|offer| network.units.cost(offer.price)).filter(|&cost| cost > Cost::ZERO),
        );
        let dearest_offer = prices.iter().copied().max().unwrap_or_default();
        let mut costs = Equipment::ALL
            .into_iter()
            .map(costs)
            .chain([prices])
            .find(|costs| !costs.is_empty())
            .unwrap_or(vec![Cost(1)]);
        costs.sort_unstable();
        let quantile = |share: f64| costs[((share * costs.len() as f64) as usize).min(costs.len() - 1)];
        let typical = quantile(tuning.typical_quantile);
        let dear = quantile(tuning.dear_quantile).as_f64() / typical.as_f64();
        Self {
            aim: Aim::ServeMost,
            seeks_given_up: false,
            typical,
            typical_per_coin: network.units.cost_per_coin() / typical.as_f64(),
            dear,
            dearest: flattened(quantile(1.0).as_f64() / typical.as_f64(), dear),
            dearest_extras: (if network.has_feeders() { 3.0 } else { 1.0 }) * dearest_offer.as_f64() / typical.as_f64(),
            budget: instance.budget_beside_gateways().map(|budget| network.units.budget(budget)),
            max_routers: instance.limits.max_routers.map(|count| count as i64),
            target: instance.target_mbps().map(|mbps| network.units.worth(mbps)),
            enough: trees.earlier.map_or(Worth::UNLIMITED, |earlier| earlier.value(network)),
        }
    }

    pub fn rank(&self, totals: Totals) -> Rank {
        let (excess, merit) = match self.aim {
            Aim::ServeMost => (Cost::ZERO, totals.value.min(self.enough)),
            Aim::Priced { price } => {
                (Cost::ZERO, Worth((totals.value.as_f64() - self.spending(totals.cost, totals.routers) / price) as i64))
            }
            Aim::Limited { .. } => (self.excess(totals), totals.value.min(self.wanted())),
        };
        Rank {
            anchors: totals.anchors,
            excess: Reverse(excess),
            paid: totals.paid,
            merit,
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

    /// In typical routers: the value served at this price, less the spending and the changes from an earlier plan.
    pub fn gain_at_price(&self, totals: Totals, price: f64) -> f64 {
        price * totals.value.min(self.wanted()).as_f64()
            - self.spending(totals.cost, totals.routers)
            - TUNING.annealing.change_energy * totals.changes as f64
    }

    /// The value beyond which nothing more is bought.
    pub fn wanted(&self) -> Worth {
        self.enough.min(self.target.unwrap_or(Worth::UNLIMITED))
    }

    /// Whether the search should try to serve the client.
    pub fn seeks(&self, trees: &Trees, client: DemandId) -> bool {
        trees.network.is_wanted(client)
            && (self.seeks_given_up || !trees.earlier.is_some_and(|earlier| earlier.has_given_up(client)))
    }

    /// The clients that are sought and not served.
    pub fn unserved(&self, trees: &Trees) -> Vec<DemandId> {
        trees
            .network
            .client_ids()
            .filter(|&client| trees.serving(client).is_none() && self.seeks(trees, client))
            .collect()
    }

    /// How far over the budget or the number of routers the plan is.
    fn excess(&self, totals: Totals) -> Cost {
        let money = self.budget.map_or(Cost::ZERO, |budget| (totals.cost - budget).max(Cost::ZERO));
        let routers = self.max_routers.map_or(0, |most| (totals.routers - most).max(0));
        Cost(money.0.saturating_add(routers.saturating_mul(self.typical.0)))
    }

    /// How near the plan is to the first limit that it would meet: 1 at the limit, and 0 without any.
    pub fn share_of_limit(&self, totals: Totals) -> f64 {
        let money = self.budget.map(|budget| totals.cost.as_f64() / budget.as_f64().max(1.0));
        let routers = self.max_routers.map(|most| totals.routers as f64 / (most as f64).max(0.5));
        let value = self.target.map(|target| totals.value.as_f64() / target.as_f64().max(1.0));
        [money, routers, value].into_iter().flatten().fold(0.0, f64::max)
    }

    /// Whether a higher price could still bring the plan nearer to what is asked: a target, or gateways yet to be had.
    pub fn has_room_to_spend(&self, network: &Network, totals: Totals) -> bool {
        let most_gateways = network.problem.instance.limits.max_new_gateways.min(network.fibre_points.len());
        self.target.is_some() || most_gateways > 0 && totals.new_gateways < most_gateways as i64
    }

    /// The same goal, but that any client is worth more than any price.
    pub fn serving_most(self) -> Self {
        Self { aim: if matches!(self.aim, Aim::Priced { .. }) { Aim::ServeMost } else { self.aim }, ..self }
    }

    /// The same goal, but for the planner's budget, number of routers and target.
    pub fn without_limits(self) -> Self {
        Self { aim: Aim::ServeMost, budget: None, max_routers: None, target: None, ..self }
    }

    /// Whether the plan spends more, or serves more, than the planner asks.
    pub fn is_too_large(&self, totals: Totals) -> bool {
        // The target is set a hair low, for rounding, and a plan that meets it exactly is not beyond it.
        self.excess(totals) > Cost::ZERO || totals.value.as_f64() > self.wanted().as_f64() * (1.0 + 2e-9)
    }

    /// The energy of `routers`, and of new gateways, that together cost `cost`.
    fn spending(&self, cost: Cost, routers: i64) -> f64 {
        self.blend(cost.as_f64() / self.typical.as_f64(), routers)
    }

    /// The energy of the stations that an edit puts up, or less that of those that it takes down.
    #[inline]
    pub fn spending_by(&self, network: &Network, edit: Edit) -> f64 {
        match edit {
            Edit::Opened(site, equipment) => self.spending_on(network, site, equipment),
            Edit::Closed(site, equipment) => -self.spending_on(network, site, equipment),
            Edit::Linked(..) | Edit::Backed(..) | Edit::Tuned(..) | Edit::Fitted(..) | Edit::Served(..) => 0.0,
        }
    }

    /// The energy of all the plan's stations.
    pub fn spending_of(&self, trees: &Trees) -> f64 {
        let spending = |site: NodeId| Some(self.spending_on(trees.network, site, trees.equipment(site)?));
        trees.network.node_ids().filter_map(spending).sum::<f64>() + self.spending_on_extras(trees.totals().extras)
    }

    #[inline]
    pub fn spending_on_extras(&self, extras: Cost) -> f64 {
        if extras == Cost::ZERO { 0.0 } else { self.blend(extras.as_f64() / self.typical.as_f64(), 0) }
    }

    /// The energy of one station.
    #[inline]
    pub fn spending_on(&self, network: &Network, site: NodeId, equipment: Equipment) -> f64 {
        let cost = network.node(site).cost(equipment) * self.typical_per_coin;
        match equipment {
            Equipment::Router => self.blend(flattened(cost, self.dear), 1),
            Equipment::Gateway => self.blend(cost, 0),
        }
    }

    /// Where only the number of routers is limited, cost just breaks ties.
    #[inline]
    fn blend(&self, cost: f64, routers: i64) -> f64 {
        let counts_routers =
            self.aim != Aim::ServeMost && self.max_routers.is_some() && self.budget.is_none() && self.target.is_none();
        let little = TUNING.prices.free_router;
        let by_count = if counts_routers { 1.0 - little / self.dearest } else { little };
        (1.0 - by_count) * cost + by_count * routers as f64
    }
}

/// Keeps the order of absurd costs, and never reaches twice the bend.
#[inline]
fn flattened(cost: f64, dear: f64) -> f64 {
    let bend = TUNING.prices.absurd_factor * dear;
    if cost <= bend { cost } else { bend * (2.0 - (bend / cost).sqrt()) }
}
