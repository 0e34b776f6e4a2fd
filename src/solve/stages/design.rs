//! Choosing the clients, the routers and the gateways all together.

use super::elastic::{Cooling, Scale, anneal};
use super::improve::improve;
use super::limits;
use super::repair::{fill, serve_again, serve_what_fits, tidy};
use crate::model::Plan;
use crate::solve::search::{Aim, Search};
use crate::solve::tuning::TUNING;

type Progress<'p> = &'p (dyn Fn(f64) + Sync);

/// From the plan as it is. The deadline, if there is one, is for the cooling.
pub fn design(search: &mut Search, progress: Progress) {
    let scale = Scale::of(search.state.network);
    if !scale.is_district() {
        return cool_and_settle(search, scale, 1.0, progress);
    }
    // A district has too few windows to keep two cores busy, and its result varies most.
    let (mut twin, share) = (search.fork(), TUNING.elastic.district_work);
    rayon::join(
        || cool_and_settle(search, scale, share, progress),
        || cool_and_settle(&mut twin, scale, share, &|_| {}),
    );
    search.counts.take_from(&mut twin.counts);
    if search.goal.rank(twin.state.totals()) > search.rank() {
        search.state = twin.state;
    }
}

fn cool_and_settle(search: &mut Search, scale: Scale, share_of_work: f64, progress: Progress) {
    let tuning = &TUNING.elastic;
    let start = if search.state.earlier.is_some() { tuning.start_when_planning_again } else { 0.0 };
    let cooling = Cooling { start, rounds: tuning.rounds, work: scale.work() * share_of_work };
    let price = anneal(search, scale, cooling, &|part| progress(0.85 * part));
    let (deadline, progress) = (search.stop.deadline.take(), |part: f64| progress(0.85 + 0.15 * part));
    let work = if deadline.is_some() { tuning.hurried_work } else { tuning.last_work };
    if !is_near_limit(search) {
        serve_where_it_pays(search, price);
        if leaves_few(search) {
            serve_again(search, &|_| {});
            improve(search, work.max(cooling.work), &progress);
            serve_what_fits(search);
        } else {
            search.goal.aim = Aim::Priced { price };
            improve(search, 0.5 * work, &progress);
            serve_where_it_pays(search, price);
        }
    }
    if is_near_limit(search) {
        limits::settle(search, price, work, &progress);
    }
    tidy(search);
    search.goal.aim = Aim::Limited { price };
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
    let price = anneal(&mut free, scale, Cooling { start, rounds, work: work * scale.work() }, progress);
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
