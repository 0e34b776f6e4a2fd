//! The search stops at any plan that is just valid. These steps spend its slack well, and none lowers its rank.

mod equipment;
mod polish;
mod radar;

use super::objective::Objective;
use super::repair;
use super::rules::Tolerance;
use super::search::Search;
use super::state::State;

/// See `Search::work_through`.
const MOST_LOTS: usize = 12;

pub fn finish(search: &mut Search) {
    repair::serve_what_fits(search);
    repair::serve_where_capacity_is_spare(search);
    equipment::save_equipment(search);
    radar::vacate_weather_channels(search);
    polish::polish(search);
    equipment::point_radios(search);
    tidy(search);
    repair::serve_for_free(search);
}

/// When planning again, a station that has lost its use goes, although that is one more change.
fn tidy(search: &mut Search) {
    let before = search.state.totals();
    search.state.begin_trial();
    repair::tidy(&mut search.state);
    super::features::confirm(&mut search.state);
    let after = search.state.totals();
    if after.worth >= before.worth && after.cost <= before.cost {
        search.state.keep_trial();
    } else {
        search.state.revert_trial();
    }
}

/// Makes the edit, and keeps it if the plan stays valid and ranks no lower.
fn keep_unless_worse(state: &mut State, objective: &Objective, edit: impl FnOnce(&mut State)) -> bool {
    let before = objective.rank(state.totals());
    edit(state);
    state.keep_if(Tolerance::NO_MORE, |totals| objective.rank(totals) >= before)
}

/// Makes the edit, and keeps it if the plan stays valid and ranks higher.
fn keep_if_better(state: &mut State, objective: &Objective, edit: impl FnOnce(&mut State)) -> bool {
    let before = objective.rank(state.totals());
    edit(state);
    state.keep_if(Tolerance::NO_MORE, |totals| objective.rank(totals) > before)
}

/// Takes a step for each of these stations or clients.
fn for_each<T: Copy>(search: &mut Search, items: &[T], step: fn(&mut State, &Objective, T)) {
    search.work_through(items, MOST_LOTS, |editor, objective, items| {
        items.iter().for_each(|&item| step(editor.state, objective, item))
    });
}
