//! One slow annealing of the whole city, for a job that must choose whom to serve.
//!
//! All demand has one price, so each window can tell alone which demand earns its routers, its fibre and its air.
//! Overload is allowed throughout, at a charge that starts soft and hardens. Between rounds, the price is steered to
//! the planner's limit, and each district's multiplier to its share.

use super::clock::{Clock, Pacer};
use super::pool::{Pool, take_batch};
use super::refining::usable_work;
use super::{Scale, Search};
use crate::network::Tier;
use crate::solve::features;
use crate::solve::rules::Tolerance;
use crate::solve::tuning::tunable;
use crate::solve::workbench::{MOST_QUOTA_MULTIPLIER, Penalty, Terms, Window};

tunable! {
    ROUNDS = 48.0;
    COOLING_WINDOW = 25.0;
    /// The first temperature. The last is this share of a client's price, up to a limit.
    HOT = 0.55;
    COLD = 0.25;
    WARMEST_END = 0.04;
    /// The charge for overload and the softness of its onset, each in the first round and in the last.
    FIRST_PENALTY = 0.8;
    LAST_PENALTY = 0.9;
    FIRST_SOFTNESS = 0.8;
    LAST_SOFTNESS = 0.15;
    /// From this far on, the charge rises and its onset hardens by up to these factors more, so that little is left to shed.
    HARDENING_FROM = 0.73;
    HARDENED_PENALTY = 6.0;
    HARDENED_SOFTNESS = 0.06;
    /// Where gateways can be bought, capacity can be too, so overload is dearer.
    FIRST_PENALTY_WITH_FIBRE = 1.0;
    LAST_PENALTY_WITH_FIBRE = 2.5;
    /// A target, or money for gateways, may drive the price up to this many times the usual.
    HIGHEST_PRICE = 8.0;
    /// A district is steered to this share of its quota, as some is lost when the overload is shed.
    QUOTA_AIM = 1.04;
}

/// The logarithm of a price moves by this many times the distance from its aim, within these steps down and up.
const PRICE_STEERING: (f64, f64, f64) = (3.0, -0.3, 0.2);
const QUOTA_STEERING: (f64, f64, f64) = (2.0, -0.15, 0.4);
/// The features look at the whole plan after every so many rounds.
const ROUNDS_PER_REVIEW: u32 = 4;

#[derive(Clone, Copy)]
pub struct Cooling<'c> {
    pub scale: Scale,
    /// Where it begins, from 0, which is hot enough to forget any plan, to 1.
    pub start: f64,
    pub clock: Clock<'c>,
}

/// It may leave overload, and a plan that is a little beyond its limit. The market keeps the last prices.
pub fn cool(search: &mut Search, Cooling { scale, start, clock }: Cooling) {
    let work = search.effort * usable_work(search, scale.work(), scale.routers as usize);
    let mut pacer = Pacer::new(clock, work);
    search.market.value_price = Some(scale.price(start));
    for round in 1.. {
        if clock.is_due() || clock.deadline.is_none() && f64::from(round) > *ROUNDS {
            break;
        }
        let work = pacer.begin_round(1.0 / *ROUNDS);
        let progress = start + (1.0 - start) * pacer.progress();
        cool_for_a_round(search, progress, work, clock);
        steer_prices(search, scale.price(progress));
        if round % ROUNDS_PER_REVIEW == 0 && progress > 0.5 {
            features::review_while_cooling(&mut search.state);
        }
        clock.observer.progress(pacer.progress());
    }
}

fn cool_for_a_round(search: &mut Search, progress: f64, work_per_router: f64, clock: Clock) {
    // A last digit settles ties, so it must not come from the system's library.
    let between = |first: f64, last: f64| first * libm::pow(last / first, progress);
    let hardened = |by: f64| libm::pow(by, ((progress - *HARDENING_FROM) / (1.0 - *HARDENING_FROM)).max(0.0));
    let factor = if search.state.network.fibre_points.is_empty() {
        between(*FIRST_PENALTY, *LAST_PENALTY)
    } else {
        between(*FIRST_PENALTY_WITH_FIBRE, *LAST_PENALTY_WITH_FIBRE)
    };
    let softness = between(*FIRST_SOFTNESS, *LAST_SOFTNESS) * hardened(*HARDENED_SOFTNESS);
    let penalty = Penalty::Elastic { factor: factor * hardened(*HARDENED_PENALTY), softness };
    search.objective.weigh_what_is_scarce(search.state.totals());
    let mut windows = search.tile(*COOLING_WINDOW);
    let mut pool = Pool::new(&search.state, windows.len());
    while !windows.is_empty() && !clock.is_due() {
        let batch = take_batch(&mut windows, 0.0);
        cool_batch(search, &mut pool, &batch, (between(*HOT, coldest(search)), penalty), work_per_router);
    }
    pool.hand_in(&mut search.counts);
}

/// It is cold enough once the loss of a client, or a needless router, is seldom put up with.
fn coldest(search: &Search) -> f64 {
    let clients = &search.state.network.clients;
    let mean_value = clients.iter().map(|client| client.value.as_f64()).sum::<f64>() / clients.len().max(1) as f64;
    (*COLD * mean_value * search.market.value_price.unwrap_or_default()).clamp(1e-3, *WARMEST_END)
}

fn cool_batch<'a>(
    search: &mut Search<'a>,
    pool: &mut Pool<'a>,
    batch: &[Window],
    (temperature, penalty): (f64, Penalty),
    work_per_router: f64,
) {
    // The gateways that may yet be opened are shared out, so that the patches do not together open too many.
    let (open, windows) = (search.state.totals().new_gateways, batch.len() as i64);
    let room = search.state.network.problem.instance.limits.max_new_gateways as i64 - open;
    let (first_seed, first_served) = (search.dice.seed(), search.dice.below(batch.len()));
    let (objective, market) = (&search.objective, &search.market);
    let patches = pool.run(batch.len(), |index, worker| {
        let most_new_gateways = open + (room + ((index + first_served) % batch.len()) as i64) / windows;
        let terms = Terms { objective, market, penalty, most_new_gateways };
        worker.search(terms, batch[index], first_seed.wrapping_add(index as u64), |annealer| {
            annealer.wander(temperature, work_per_router)
        })
    });
    search.state.begin_trial();
    for patch in &patches {
        search.state.keep_patch(patch, Tolerance::ANY, |_| true);
    }
    pool.follow(&search.state.trial_patch());
    search.state.keep_trial();
}

fn steer_prices(search: &mut Search, usual_price: f64) {
    let steered = |price: f64, distance: f64, (gain, down, up): (f64, f64, f64)| {
        price * libm::exp((gain * distance).clamp(down, up))
    };
    let (network, totals) = (search.state.network, search.state.totals());
    let highest = usual_price * if search.objective.has_room_to_spend(network, totals) { *HIGHEST_PRICE } else { 1.0 };
    let distance = 1.0 - search.objective.share_of_limit(totals);
    search.market.value_price =
        search.market.value_price.map(|price| steered(price, distance, PRICE_STEERING).min(highest));

    let quotas = network.quotas.iter().zip(search.state.quota_shares());
    for (multiplier, (quota, share)) in search.market.quota_multipliers.iter_mut().zip(quotas) {
        if quota.tier == Tier::District {
            *multiplier = steered(*multiplier, *QUOTA_AIM - share, QUOTA_STEERING).clamp(1.0, MOST_QUOTA_MULTIPLIER);
        }
    }
}
