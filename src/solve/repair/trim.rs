//! Cutting a plan down to a budget, a number of routers or a coverage target.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::model::NodeId;
use crate::network::{Tier, Worth};
use crate::solve::editor::Editor;
use crate::solve::objective::Objective;
use crate::solve::rules::Tolerance;
use crate::solve::search::Search;

/// What a removal loses for each typical router that it saves: of the districts' quotas, and of value.
type Yield = [i64; 2];

/// The price at which the plan's value just pays for its stations. For a plan that serves nothing, it is the price at
/// which what it should serve pays for one.
pub fn mean_price(search: &Search) -> f64 {
    let (network, totals) = (search.state.network, search.state.totals());
    let all = || network.clients.iter().map(|client| client.value).sum::<Worth>().min(search.objective.wanted());
    let value = if totals.value > Worth::ZERO { totals.value } else { all() };
    search.objective.spending_of_plan(&search.state).max(1.0) / value.as_f64().max(1.0)
}

/// Removes the stations that give least for their cost, while that brings the plan nearer its limits.
/// It gives the price at which the last of them was just worth having.
pub fn trim(search: &mut Search) -> f64 {
    let mut price = mean_price(search);
    if search.objective.is_too_large(search.state.totals()) {
        search.objective.weigh_what_is_scarce(search.state.totals());
        search.keep_unless_worse(|editor, objective| {
            while remove_the_poorest(editor, objective, &mut price) || uproot_one(editor, objective) {}
        });
    }
    price
}

/// Gives whether it removed any. A station's yield is worked out again when its turn comes, as others have gone since.
fn remove_the_poorest(editor: &mut Editor, objective: &Objective, price: &mut f64) -> bool {
    let mut queue: BinaryHeap<_> =
        editor.state.purchases().into_iter().map(|station| Reverse(([0; 2], station))).collect();
    let mut has_removed = false;
    while objective.is_too_large(editor.state.totals())
        && let Some(Reverse((expected, station))) = queue.pop()
    {
        let parent = editor.state.parent(station);
        match try_removing(editor, objective, station) {
            Some(actual) if actual <= expected => {
                editor.state.commit();
                has_removed = true;
                if actual[1] > 0 {
                    *price = 1.0 / actual[1] as f64;
                }
                queue.extend(parent.map(|parent| Reverse(([0; 2], parent))));
            }
            actual => {
                editor.state.roll_back();
                queue.extend(actual.map(|actual| Reverse((actual, station))));
            }
        }
    }
    has_removed
}

/// Settles the removal, if it makes the plan rank higher. The caller commits it or rolls it back.
fn try_removing(editor: &mut Editor, objective: &Objective, station: NodeId) -> Option<Yield> {
    let before = editor.state.totals();
    if !editor.state.is_bought(station) {
        return None;
    }
    editor.remove_with_relays(station)?;
    if !editor
        .state
        .settle(|trees| (objective.rank(trees.totals()) > objective.rank(before)).then_some(Tolerance::NO_MORE))
    {
        return None;
    }
    let (after, saved) = (editor.state.totals(), -objective.spending_of_edits(editor.state));
    Some(
        [before.met(Tier::District) - after.met(Tier::District), before.value - after.value]
            .map(|lost| (lost.as_f64() / saved.max(1e-3)) as i64),
    )
}

/// Where no station can go without overloading another, one goes with all that hangs on it. It gives false if none helps.
/// Beyond a limit, it goes even if a feature's rule needs it, and the feature then drops what relied on it.
fn uproot_one(editor: &mut Editor, objective: &Objective) -> bool {
    let before = editor.state.totals();
    if !objective.is_too_large(before) {
        return false;
    }
    let tolerance = if objective.is_over_limits(before) { Tolerance::ANY } else { Tolerance::NO_MORE };
    let mut stations = editor.state.purchases();
    stations.sort_by_key(|&station| editor.state.load(station));
    stations.into_iter().any(|station| {
        editor.state.uproot(station);
        editor
            .state
            .without_mending(|state| state.keep_if(tolerance, |totals| objective.rank(totals) > objective.rank(before)))
    })
}
