//! What the search pays for an unserved client and for overload. Both are allowed while it searches.
//!
//! Where the job must choose whom to serve, all demand has one price, so that each window can tell alone what pays.
//! Where all can be served, each client has its own. One that stays unserved grows dearer until it is worth a router,
//! and all grow cheaper while they are served, until a router is dropped.

use crate::model::DemandId;
use crate::network::{Client, Network, Weight};
use crate::solve::features::replanning::CHANGES_PER_STATION;
use crate::solve::objective::Objective;
use crate::solve::rules::{Bend, Measure, Tolerance};
use crate::solve::trees::Trees;
use crate::solve::tuning::tunable;

tunable! {
    /// Where each client has its own price, those of one typical router are worth this together at first, and at the least.
    FIRST_PRICE = 3.8;
    LEAST_PRICE = 0.07;
    /// Each epoch, an unserved client's price rises by this share.
    PRICE_RISE = 0.066;
    /// Each epoch, a served client's price falls by this share, at the start of a search and at its end.
    FIRST_FALL = 0.002;
    LAST_FALL = 0.0008;
    /// While refining, an overload of one typical router's load costs this at first.
    FIRST_OVERLOAD_PRICE = 1.8;
    /// That price then moves, by this gain, until this share of all moves end without any overload.
    OVERLOAD_GAIN = 0.05;
    VALID_SHARE = 0.4;
    /// The last part of a set that counts as a little overload, in typical routers' loads.
    MARGIN = 0.8;
    /// While refining, the moves foresee congestion as if the cooling had this softness and penalty.
    FORESEEN_SOFTNESS = 0.03;
    FORESEEN_PENALTY = 1.4;
}

/// The most that a district's shortfall multiplies its clients' prices by.
pub const MOST_QUOTA_MULTIPLIER: f64 = 60.0;
/// No client starts below this share of the mean, or a light one would take too long to be noticed.
const LEAST_WEIGHT: f64 = 0.3;
/// An anchor is worth this many times the dearest chain of routers to it.
const ANCHOR_FACTOR: f64 = 10.0;
/// Each epoch, all prices are multiplied by the first while the plan is just within a limit, and by the second while
/// it is beyond one. That keeps it hovering about the limit.
const HOVER_FACTORS: (f64, f64) = (1.004, 0.99);
/// A common price may move this far down and up while it does so.
const HOVER_RANGE: (f64, f64) = (0.2, 20.0);

/// The prices that hold for the whole city.
#[derive(Debug, Clone)]
pub struct Market {
    /// What a unit of value is worth, in typical routers. It is `None` where each client has its own price.
    pub value_price: Option<f64>,
    /// For each quota, what its clients' common price is multiplied by.
    pub quota_multipliers: Vec<f64>,
}

/// How overload is charged for.
#[derive(Debug, Clone, Copy)]
pub enum Penalty {
    /// Load that would have to be shed costs this many times what serving it is worth. The overload may last.
    Elastic { factor: f64, softness: f64 },
    /// The price of overload follows how often the plan is free of it.
    Adaptive,
}

/// What the whole search tells each window.
#[derive(Clone, Copy)]
pub struct Terms<'s> {
    pub objective: &'s Objective,
    pub market: &'s Market,
    pub penalty: Penalty,
    /// The most new gateways that the plan may have while this window is searched.
    pub most_new_gateways: i64,
}

/// What the moves ask most often of a client. Its price is zero outside the window.
#[derive(Debug, Clone, Copy)]
pub struct PriceTag {
    pub price: f32,
    pub load: f32,
    pub places: f32,
    /// What the plan would get from the client at another station. It is set for the clients of a station about to move.
    pub fallback: f32,
}

impl PriceTag {
    pub fn for_each_client(network: &Network) -> Vec<Self> {
        let tag =
            |client: &Client| Self { price: 0.0, load: client.load.0 as f32, places: client.places, fallback: 0.0 };
        network.clients.iter().map(tag).collect()
    }
}

struct Range {
    client: DemandId,
    floor: f32,
    ceiling: f32,
    /// What the price may rise to while a quota needs the client.
    when_needed: f32,
}

pub struct Prices<'w> {
    pub tags: &'w mut Vec<PriceTag>,
    ranges: Vec<Range>,
    is_common: bool,
    pub measure: Measure,
    /// The energy of a unit of strain.
    strain_price: f64,
    /// What a typical router serves.
    router_load: f64,
    mean_load: f64,
    /// What a unit of load is worth on average, and at the most.
    load_price: f64,
    pub highest_load_price: f32,
    /// The least load of any client that has some.
    pub lightest_load: f32,
}

impl<'w> Prices<'w> {
    /// `routers` is how many the window has.
    pub fn new(
        trees: &Trees,
        &Terms { objective, market, penalty, .. }: &Terms,
        clients: &[DemandId],
        routers: usize,
        tags: &'w mut Vec<PriceTag>,
    ) -> Self {
        let network = trees.network;
        let mean = |of: fn(&Client) -> f64| {
            (clients.iter().map(|&client| of(&network.clients[client])).sum::<f64>() / clients.len() as f64).max(1.0)
        };
        let (mean_value, mean_load) = (mean(|client| client.value.as_f64()), mean(|client| client.load.as_f64()));
        let share_of_router = (routers.max(1) as f64 / clients.len() as f64).min(1.0);

        let (mut ranges, mut sum_of_prices) = (Vec::with_capacity(clients.len()), 0.0);
        for &id in clients {
            let client = &network.clients[id];
            let chain = || dearest_chain(trees, objective, id);
            let (first, floor, ceiling, when_needed) = match market.value_price {
                _ if client.is_anchor => [ANCHOR_FACTOR * chain(); 4].into(),
                Some(value_price) => {
                    let multipliers = client.quotas.iter().map(|&quota| market.quota_multipliers[usize::from(quota)]);
                    let fair = value_price * client.value.as_f64() * multipliers.product::<f64>();
                    (fair, HOVER_RANGE.0 * fair, HOVER_RANGE.1 * fair, MOST_QUOTA_MULTIPLIER * fair)
                }
                None => {
                    let weight = client.value.as_f64() / mean_value;
                    let ceiling = chain() * weight.max(1.0);
                    let first = *FIRST_PRICE * share_of_router * weight.max(LEAST_WEIGHT);
                    (first.min(ceiling), *LEAST_PRICE * share_of_router, ceiling, MOST_QUOTA_MULTIPLIER * ceiling)
                }
            };
            tags[id].price = (first as f32).max(f32::MIN_POSITIVE);
            sum_of_prices += if client.is_anchor { 0.0 } else { first };
            ranges.push(Range {
                client: id,
                floor: floor as f32,
                ceiling: ceiling as f32,
                when_needed: when_needed as f32,
            });
        }

        let router_load = mean_load / share_of_router;
        let load_price = (sum_of_prices / (mean_load * clients.len().max(1) as f64)).max(1e-3 / router_load);
        let (measure, strain_price) = match penalty {
            Penalty::Elastic { factor, softness } => (Measure::Elastic(Bend::new(softness)), factor * load_price),
            Penalty::Adaptive => (
                Measure::Excess { margin: Weight((*MARGIN * router_load) as i64) },
                *FIRST_OVERLOAD_PRICE / router_load,
            ),
        };
        let loads = clients.iter().map(|&client| tags[client].load);
        let lightest_load = loads.filter(|&load| load > 0.0).fold(f32::MAX, f32::min);
        let is_common = market.value_price.is_some();
        let mut prices = Self {
            tags,
            ranges,
            is_common,
            measure,
            strain_price,
            router_load,
            mean_load,
            load_price,
            highest_load_price: 0.0,
            lightest_load,
        };
        prices.find_highest();
        prices
    }

    #[inline]
    pub fn of(&self, client: DemandId) -> f64 {
        f64::from(self.tags[client].price)
    }

    #[inline]
    pub fn is_elastic(&self) -> bool {
        matches!(self.measure, Measure::Elastic(_))
    }

    /// The bend and the price of strain by which the moves are to foresee congestion, if they are to at all.
    pub fn foresight(&self) -> Option<(Bend, f64)> {
        match self.measure {
            Measure::Elastic(bend) => Some((bend, self.strain_price)),
            Measure::Excess { .. } if self.is_common => {
                Some((Bend::new(*FORESEEN_SOFTNESS), *FORESEEN_PENALTY * self.load_price))
            }
            Measure::Excess { .. } => None,
        }
    }

    #[inline]
    pub fn of_strain(&self, strain: Weight) -> f64 {
        self.strain_price * strain.as_f64()
    }

    /// What the clients of a typical router are worth together.
    pub fn of_router_load(&self) -> f64 {
        self.load_price * self.router_load
    }

    /// What an average client is worth, if all demand has one price.
    pub fn of_common_client(&self) -> Option<f64> {
        self.is_common.then_some(self.load_price * self.mean_load)
    }

    /// The strain that `energy` pays for.
    #[inline]
    pub fn tolerance(&self, energy: f64) -> Tolerance {
        const MOST: i64 = Weight::UNLIMITED.0 / 2;
        Tolerance { strain: Weight(((energy / self.strain_price) as i64).clamp(-MOST, MOST)), measure: self.measure }
    }

    /// The price of the clients that the edits not yet accepted win, less that of those which they lose.
    #[inline]
    pub fn won_by_edits(&self, trees: &Trees) -> f64 {
        let edits = trees.client_edits().iter();
        edits
            .map(|edit| {
                self.of(edit.client) * f64::from(i8::from(edit.after.is_some()) - i8::from(edit.before.is_some()))
            })
            .sum()
    }

    /// Moves the prices after an epoch of refining. `valid_share` is the share of its moves that ended without overload,
    /// and `progress` runs from 0 to 1.
    pub fn adjust(&mut self, trees: &Trees, objective: &Objective, valid_share: f64, progress: f64) {
        let totals = trees.totals();
        let is_at_limit = objective.share_of_limit(totals) > 0.9;
        let rise = 1.0 + *PRICE_RISE;
        let (when_served, when_unserved) = if objective.is_too_large(totals) {
            (HOVER_FACTORS.1, HOVER_FACTORS.1)
        } else if self.is_common {
            [if is_at_limit { HOVER_FACTORS.0 } else { 1.0 }; 2].into()
        } else {
            (1.0 - (*FIRST_FALL + (*LAST_FALL - *FIRST_FALL) * progress), rise)
        };
        let has_quotas = !trees.network.quotas.is_empty();
        for range in &self.ranges {
            let (price, is_served) = (&mut self.tags[range.client].price, trees.serving(range.client).is_some());
            let factor = if is_served { when_served } else { when_unserved };
            *price = if has_quotas && trees.is_quota_short(range.client) {
                // With a common price, all of a district's clients rise together, so that the cheapest to serve are won first.
                (*price * if self.is_common || !is_served { rise as f32 } else { 1.0 }).min(range.when_needed)
            } else if *price > range.ceiling {
                *price * HOVER_FACTORS.1 as f32
            } else {
                (*price * factor as f32).min(range.ceiling).max(range.floor.min(range.ceiling))
            };
        }
        if self.is_common {
            self.find_highest();
        }
        let factor = 1.0 + *OVERLOAD_GAIN * (*VALID_SHARE - valid_share);
        let first = *FIRST_OVERLOAD_PRICE / self.router_load;
        self.strain_price = (self.strain_price * factor).clamp(0.1 * first, 1e3 * first);
    }

    fn find_highest(&mut self) {
        let tags = self.ranges.iter().map(|range| self.tags[range.client]).filter(|tag| tag.load > 0.0);
        self.highest_load_price = tags.map(|tag| tag.price / tag.load).fold(0.0, f32::max);
    }
}

impl Drop for Prices<'_> {
    fn drop(&mut self) {
        for range in &self.ranges {
            self.tags[range.client].price = 0.0;
        }
    }
}

/// Enough for a chain of dear routers all the way from the client to a gateway, and the dearest among them.
fn dearest_chain(trees: &Trees, objective: &Objective, client: DemandId) -> f64 {
    let (network, costs) = (trees.network, objective.costs);
    let least_hops = network.covered_by[client].iter().map(|&site| network.least_hops[site]).min().unwrap_or(0);
    let hops = least_hops.max(trees.serving(client).map_or(0, |station| trees.depth(station)));
    let per_hop =
        costs.dear + costs.dearest_extras + if trees.earlier.is_some() { CHANGES_PER_STATION as f64 } else { 0.0 };
    f64::from(hops + 2) * per_hop + costs.dearest - costs.dear
}
