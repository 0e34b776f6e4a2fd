//! Bringing a plan within a budget, a number of routers or a coverage target.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::improve::{WINDOW_ROUTERS, improve};
use super::search::{Aim, Editor, Effort, Search};
use crate::model::NodeId;

const PRICE_ROUNDS: usize = 7;

/// `work` is for each router; with none, the plan is only trimmed.
pub fn fit(search: &mut Search, work: f64, progress: &dyn Fn(f64)) {
    search.goal.aim = Aim::Limited { price: 0.0 };
    if !search.goal.is_too_large(search.state.totals()) {
        return;
    }
    let mut price = trim(search);
    let (mut best, mut step) = ((search.state.clone(), price), 1.3f64);
    let mut was_too_large = None;
    // Seeks the price at which the windows, each deciding alone, together just reach the limit.
    for round in 0..if work > 0.0 && !search.state.is_replanning() { PRICE_ROUNDS } else { 0 } {
        search.goal.aim = Aim::Priced { price };
        let windows = search.tile(WINDOW_ROUTERS);
        let report = |part: f64| progress(0.5 * (round as f64 + part) / PRICE_ROUNDS as f64);
        search.sweep(windows, Effort { work_per_router: (0.05 * work) as u64, until_served: false }, &report);

        search.goal.aim = Aim::Limited { price };
        let (priced, is_too_large) = (search.state.clone(), search.goal.is_too_large(search.state.totals()));
        trim(search);
        if search.goal.rank(search.state.totals()) > search.goal.rank(best.0.totals()) {
            best = (search.state.clone(), price);
        }
        search.state = priced;
        if was_too_large.replace(is_too_large).is_some_and(|was| was != is_too_large) {
            step = step.sqrt();
        }
        price *= if is_too_large { 1.0 / step } else { step };
    }
    (search.state, search.goal.aim) = (best.0, Aim::Limited { price: best.1 });
    improve(search, 0.5 * work, None, &|part| progress(0.5 + 0.5 * part));
}

/// Removes the routers that give least for their cost, while that brings the plan nearer its limits.
/// Returns the price at which the last of them was just worth having.
fn trim(search: &mut Search) -> f64 {
    let goal = search.goal;
    let mut editor = search.editor();
    let totals = editor.state.totals();
    let mut last_yield = goal.value(totals) as f64 / goal.spending(totals.cost, totals.routers).max(1.0);
    // Makes the edits and gives the value lost for each typical router saved.
    let try_removing = |editor: &mut Editor, router: NodeId| {
        let before = editor.state.totals();
        let is_whole = editor.state.is_router(router) && remove_with_relays(editor, router);
        let after = editor.state.totals();
        let saved = goal.spending(before.cost - after.cost, before.routers - after.routers);
        (is_whole && goal.rank(after) > goal.rank(before))
            .then(|| ((goal.value(before) - goal.value(after)) as f64 / saved) as i64)
    };
    loop {
        let mut queue: BinaryHeap<_> = editor.state.routers().into_iter().map(|router| Reverse((0, router))).collect();
        let routers = editor.state.totals().routers;
        while goal.is_too_large(editor.state.totals())
            && let Some(Reverse((expected, router))) = queue.pop()
        {
            let parent = editor.state.parent(router);
            let actual = try_removing(&mut editor, router);
            if editor.state.keep_if(actual.is_some_and(|actual| actual <= expected), 0) {
                last_yield = actual.filter(|&actual| actual > 0).map_or(last_yield, |actual| actual as f64);
                queue.extend(parent.map(|parent| Reverse((0, parent))));
            } else {
                queue.extend(actual.filter(|&actual| actual > expected).map(|actual| Reverse((actual, router))));
            }
        }
        if editor.state.totals().routers == routers {
            return 1.0 / last_yield.max(1.0);
        }
    }
}

/// Removes a router, and the relays that it leaves with nothing to carry.
fn remove_with_relays(editor: &mut Editor, router: NodeId) -> bool {
    let mut above = editor.state.parent(router);
    if !editor.remove(router) {
        return false;
    }
    while let Some(relay) = above.filter(|&node| editor.state.is_idle(node)) {
        above = editor.state.parent(relay);
        editor.state.close(relay);
    }
    true
}
