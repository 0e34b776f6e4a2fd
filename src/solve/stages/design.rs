//! Choosing the clients, the routers and the gateways all together.

use super::elastic::{Cooled, Cooling, Scale, anneal};
use super::improve::improve;
use super::limits;
use super::prune::prune;
use super::repair::{fill, serve_again, serve_what_fits, tidy};
use crate::model::Plan;
use crate::solve::search::{Aim, Search};
use crate::solve::state::State;
use crate::solve::tuning::TUNING;

type Progress<'p> = &'p (dyn Fn(f64) + Sync);

/// From the plan as it is. The deadline, if there is one, is for the cooling.
/// Returns the plan without the planner's limits, if that was made on the way.
pub fn design(search: &mut Search, progress: Progress) -> Option<Plan> {
    let scale = Scale::of(search.state.network);
    if !scale.is_district() {
        let share = if search.state.network.fibre_points.is_empty() { TUNING.elastic.city_work } else { 1.0 };
        return cool_and_settle(search, scale, share, progress);
    }
    // A district has too few windows to keep two cores busy, and its result varies most.
    let (mut twin, share) = (search.fork(), TUNING.elastic.district_work);
    let unlimited = rayon::join(
        || cool_and_settle(search, scale, share, progress),
        || cool_and_settle(&mut twin, scale, share, &|_| {}),
    );
    search.counts.take_from(&mut twin.counts);
    if search.goal.rank(twin.state.totals()) <= search.rank() {
        return unlimited.0;
    }
    search.state = twin.state;
    unlimited.1
}

fn cool_and_settle(search: &mut Search, scale: Scale, share_of_work: f64, progress: Progress) -> Option<Plan> {
    let tuning = &TUNING.elastic;
    let start = if search.state.earlier.is_some() { tuning.start_when_planning_again } else { 0.0 };
    let cooling = Cooling { start, rounds: tuning.rounds, work: scale.work() * share_of_work };
    let Cooled { price, is_steered } = anneal(search, scale, cooling, &|part| progress(0.85 * part));
    let (goal, progress) = (search.goal, |part: f64| progress(0.85 + 0.15 * part));
    let work = if search.stop.deadline.take().is_some() { tuning.hurried_work } else { tuning.last_work };
    if !is_steered || !is_near_limit(search) {
        search.goal = goal.without_limits();
        serve_the_rest(search, price, (work, cooling.work), &progress);
        search.goal = goal;
    }
    let unlimited = (!is_steered).then(|| search.state.to_plan());
    // A limit just short of the plan only cuts it down. More search there would by luck serve more with fewer routers.
    if is_steered && is_near_limit(search) || goal.share_of_limit(search.state.totals()) > tuning.just_over_limit {
        limits::settle(search, price, work, &progress);
    } else if search.is_too_large() {
        limits::settle(search, price, 0.0, &progress);
    }
    tidy(search);
    search.goal.aim = Aim::Limited { price };
    unlimited
}

/// `work` is for a city that is short of capacity, and for one that has turned out not to be.
fn serve_the_rest(search: &mut Search, price: f64, work: (f64, f64), progress: &dyn Fn(f64)) {
    serve_where_it_pays(search, price);
    if leaves_few(search) {
        serve_again(search, &|_| {});
        improve(search, work.0.max(work.1), progress);
        serve_what_fits(search);
    } else {
        search.goal.aim = Aim::Priced { price };
        improve(search, 0.5 * work.0, progress);
        serve_where_it_pays(search, price);
        (0..2).for_each(|_| prune(search, price));
    }
    tidy(search);
}

/// Goes back to the earlier plan, with what is worth adding to it, unless the design gains enough to pay for its changes.
pub fn prefer_unless_changes_pay<'a>(search: &mut Search<'a>, earlier: State<'a>) {
    let (goal, Aim::Limited { price }) = (search.goal, search.goal.aim) else { return };
    let designed = std::mem::replace(&mut search.state, earlier);
    serve_where_it_pays(search, price);
    search.goal = goal;
    limits::trim(search);
    let merit = |state: &State| {
        let totals = state.totals();
        (totals.anchors, totals.paid, totals.value >= goal.wanted(), goal.gain_at_price(totals, price))
    };
    if merit(&designed) > merit(&search.state) {
        search.state = designed;
    }
}

pub fn is_near_limit(search: &Search) -> bool {
    search.goal.share_of_limit(search.state.totals()) > TUNING.elastic.near_limit
}

/// Or where capacity is to spare.
fn serve_where_it_pays(search: &mut Search, price: f64) {
    search.goal.aim = Aim::Priced { price };
    serve_what_fits(search);
    search.goal.aim = Aim::ServeMost;
}

/// Whether so few are unserved that the city is not short of capacity after all.
fn leaves_few(search: &Search) -> bool {
    let unserved = search.goal.unserved(&search.state).len();
    (unserved as f64) < TUNING.elastic.few_unserved * search.state.network.clients.len() as f64
}

/// Quick plans without the planner's limits, which between them serve what the limits hold back. The fullest is first.
pub fn plans_without_limits(search: &Search, progress: Progress) -> Vec<Plan> {
    let (tuning, scale) = (&TUNING.elastic, Scale::of(search.state.network));
    let without_limits = || {
        let mut free = search.clone();
        (free.goal, free.stop.deadline) = (free.goal.without_limits(), None);
        free
    };
    let (mut free, (start, rounds, work)) = (without_limits(), tuning.without_limits);
    let price = anneal(&mut free, scale, Cooling { start, rounds, work: work * scale.work() }, progress).price;
    serve_where_it_pays(&mut free, price);
    let mut plans = vec![free.state.to_plan()];
    // So short a search leaves some that a longer one would serve.
    let mut left = if leaves_few(&free) { free.goal.unserved(&free.state) } else { Vec::new() };
    left.retain(|&client| search.state.serving(client).is_none());
    for _ in 0..tuning.tries_for_the_rest {
        let (mut other, before) = (without_limits(), left.len());
        fill(&mut other, &left);
        left.retain(|&client| other.state.serving(client).is_none());
        if left.len() == before {
            break;
        }
        plans.push(other.state.to_plan());
    }
    plans
}
