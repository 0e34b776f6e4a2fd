//! Bringing a plan within a budget, a number of routers or a coverage target.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::gateways;
use super::improve::improve;
use super::rebuild::rebuild;
use super::repair::serve_what_fits;
use crate::model::NodeId;
use crate::network::Worth;
use crate::solve::rules::Tolerance;
use crate::solve::search::{Aim, Editor, Effort, Goal, Search};
use crate::solve::state::State;
use crate::solve::tuning::TUNING;

/// `work` is for each router; with none, the plan is only trimmed.
pub fn fit(search: &mut Search, work: f64, progress: &dyn Fn(f64)) {
    search.goal.aim = Aim::Limited { price: 0.0 };
    let mut price = trim(search);
    if work > 0.0 && search.state.earlier.is_none() {
        price = seek_price(search, price, work, &|part| progress(0.5 * part));
    }
    search.goal.aim = Aim::Limited { price };
    search_within_limits(search, work, &|part| progress(0.5 + 0.5 * part));
}

/// Brings a plan that is near its limit, and was made at this price, to the limit itself.
pub fn settle(search: &mut Search, price: f64, work: f64, progress: &dyn Fn(f64)) {
    search.goal.aim = Aim::Limited { price };
    trim(search);
    serve_what_fits(search);
    trim(search);

    improve(search, work, progress);
    serve_what_fits(search);
}

/// Trims another plan, and takes it if it is then the better.
pub fn prefer_if_better<'a>(search: &mut Search<'a>, other: State<'a>) {
    let (rank, own) = (search.rank(), std::mem::replace(&mut search.state, other));
    trim(search);
    if search.rank() <= rank {
        search.state = own;
    }
}

/// Serves more, within the limits.
pub fn fill(search: &mut Search, work: f64, progress: &dyn Fn(f64)) {
    search.goal.aim = Aim::Limited { price: 0.0 };
    search.goal.aim = Aim::Limited { price: 1.0 / mean_yield(search) };
    serve_what_fits(search);
    search_within_limits(search, work, progress);
}

fn search_within_limits(search: &mut Search, work: f64, progress: &dyn Fn(f64)) {
    gateways::choose(search, &|_| {});
    if work > 0.0 {
        rebuild(search);
        improve(search, TUNING.limits.last_work * work, progress);
    }
}

/// Seeks the price at which the windows, each deciding alone, together just reach the limit. Ends on the best plan met.
fn seek_price(search: &mut Search, mut price: f64, work: f64, progress: &dyn Fn(f64)) -> f64 {
    let tuning = &TUNING.limits;
    let (mut best, mut step, mut was_too_large) = ((search.state.clone(), price), tuning.first_step, None);
    for round in 0..tuning.price_rounds {
        search.goal.aim = Aim::Priced { price };
        gateways::try_round(search);
        let windows = search.tile(TUNING.effort.window_routers);
        let report = |part: f64| progress((round as f64 + part) / tuning.price_rounds as f64);
        search.sweep(windows, Effort::of(tuning.round_work * work), &report);

        search.goal.aim = Aim::Limited { price };
        let (priced, is_too_large) = (search.state.clone(), search.is_too_large());
        trim(search);
        if search.rank() > search.goal.rank(best.0.totals()) {
            best = (search.state.clone(), price);
        }
        search.state = priced;
        if was_too_large.replace(is_too_large).is_some_and(|was| was != is_too_large) {
            step = step.sqrt();
        }
        price *= if is_too_large { 1.0 / step } else { step };
    }
    search.state = best.0;
    best.1
}

/// The value served for each typical router; of a plan that serves nothing, what it should serve.
fn mean_yield(search: &Search) -> f64 {
    let totals = search.state.totals();
    let value = if totals.value > Worth::ZERO { totals.value } else { search.goal.wanted() };
    (value.as_f64() / search.goal.spending_of(&search.state).max(1.0)).max(1.0)
}

/// Removes the stations that give least for their cost, while that brings the plan nearer its limits.
/// Returns the price at which the last of them was just worth having.
pub fn trim(search: &mut Search) -> f64 {
    let (goal, mut last_yield) = (search.goal, mean_yield(search));
    let mut editor = search.editor();
    // Makes the edits and gives what the districts lose of their due, and the value lost, for each typical router saved.
    let try_removing = |editor: &mut Editor, station: NodeId| {
        let before = editor.state.totals();
        let is_whole = editor.state.is_bought(station) && remove_with_relays(editor, station);
        let after = if is_whole { editor.state.mended_totals() } else { before };
        let saved =
            -editor.state.journal().iter().map(|&edit| goal.spending_by(editor.state.network, edit)).sum::<f64>()
                - goal.spending_on_extras(editor.state.added_extras());
        (is_whole && goal.rank(after) > goal.rank(before)).then(|| {
            [(before.paid - after.paid).as_f64(), (before.value - after.value).as_f64()]
                .map(|lost| (lost / saved) as i64)
        })
    };
    loop {
        let stations = editor.state.purchases();
        let mut queue: BinaryHeap<_> = stations.iter().map(|&station| Reverse(([0; 2], station))).collect();
        while goal.is_too_large(editor.state.totals())
            && let Some(Reverse((expected, station))) = queue.pop()
        {
            let parent = editor.state.parent(station);
            let actual = try_removing(&mut editor, station);
            if editor.state.keep_if(actual.is_some_and(|actual| actual <= expected), Tolerance::NONE) {
                last_yield = actual.filter(|actual| actual[1] > 0).map_or(last_yield, |actual| actual[1] as f64);
                queue.extend(parent.map(|parent| Reverse(([0; 2], parent))));
            } else {
                queue.extend(actual.filter(|&actual| actual > expected).map(|actual| Reverse((actual, station))));
            }
        }
        if editor.state.purchases().len() == stations.len() && !shed_branch(&mut editor, &goal) {
            return 1.0 / last_yield.max(1.0);
        }
    }
}

/// Where no station can go without overloading another, one goes with all that it serves. False if none helps.
fn shed_branch(editor: &mut Editor, goal: &Goal) -> bool {
    let mut stations = editor.state.purchases();
    stations.retain(|_| goal.is_too_large(editor.state.totals()));
    stations.sort_by_key(|&station| editor.state.load(station));
    stations.into_iter().any(|station| {
        let before = goal.rank(editor.state.totals());
        editor.state.uproot(station);
        editor.state.keep_if(goal.rank(editor.state.totals()) > before, Tolerance::NONE)
    })
}

/// Removes a router, or a gateway with its tree, and the stations that it leaves with nothing to carry.
pub fn remove_with_relays(editor: &mut Editor, station: NodeId) -> bool {
    let mut above = editor.state.parent(station);
    if editor.state.is_gateway(station) {
        editor.state.uproot(station);
    } else if !editor.remove(station) {
        return false;
    }
    while let Some(relay) = above.filter(|&node| editor.state.is_idle(node)) {
        above = editor.state.parent(relay);
        editor.state.close(relay);
    }
    true
}
