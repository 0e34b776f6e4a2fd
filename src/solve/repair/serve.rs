//! Serving clients one at a time, with no thought for those that come after.

use smallvec::SmallVec;

use crate::model::{DemandId, Equipment, NodeId};
use crate::solve::editor::Editor;
use crate::solve::features;
use crate::solve::objective::Objective;
use crate::solve::rules::Tolerance;
use crate::solve::search::Search;
use crate::solve::state::State;
use crate::solve::trees::Totals;

/// So many sites are drawn for a client's new router, or twice as many as it has if that is fewer.
const SITES_DRAWN: usize = 24;

/// Serves the client from a station that is there, if that is tolerable and ranks higher.
pub fn serve_from_any_station(
    state: &mut State,
    objective: &Objective,
    client: DemandId,
    tolerance: Tolerance,
) -> bool {
    let mut stations = SmallVec::<[_; 8]>::from_slice(state.stations_in_range(client));
    stations.sort_by_key(|&(station, loss)| (loss[0], station));
    stations.into_iter().any(|(station, _)| serve_from(state, objective, client, station, tolerance))
}

pub fn serve_from(
    state: &mut State,
    objective: &Objective,
    client: DemandId,
    station: NodeId,
    tolerance: Tolerance,
) -> bool {
    let before = objective.rank(state.totals());
    state.network.path_loss(station, client).is_some_and(|loss| state.serve_if_room(client, station, loss))
        && state.keep_if(tolerance, |totals| objective.rank(totals) > before)
}

/// Some of the free sites that could serve the client.
pub fn draw_sites(editor: &mut Editor, client: DemandId) -> Vec<NodeId> {
    let covering = &editor.state.network.covered_by[client];
    let mut sites = Vec::from_iter((0..SITES_DRAWN.min(2 * covering.len())).filter_map(|_| editor.dice.pick(covering)));
    sites.retain(|&site| !editor.state.is_open(site));
    sites
}

/// Puts up a station at the site, with any relays that it needs, and gives it the client. Nothing is committed.
pub fn put_up_for(editor: &mut Editor, client: DemandId, site: NodeId, equipment: Equipment) -> Option<()> {
    let network = editor.state.network;
    if !editor.state.is_free(site, equipment) || !network.could_serve_as(site, equipment) {
        return None;
    }
    match equipment {
        Equipment::Router => editor.add(site, network.clients[client].load)?,
        Equipment::Gateway => editor.connect(site),
    }
    editor.state.serve_if_room(client, site, network.path_loss(site, client)?).then_some(())
}

/// Serves each client, from the cheapest of a few sites if need be, whatever that overloads.
pub fn serve_at_any_load(editor: &mut Editor, objective: &Objective, clients: &[DemandId]) {
    for &client in clients {
        if serve_from_any_station(editor.state, objective, client, Tolerance::ANY) {
            continue;
        }
        let mut sites = draw_sites(editor, client);
        sites.sort_by_key(|&site| editor.state.network.cost(site, Equipment::Router));
        for site in sites {
            let before = objective.rank(editor.state.totals());
            let is_up = put_up_for(editor, client, site, Equipment::Router).is_some();
            if is_up && editor.state.keep_if(Tolerance::ANY, |totals| objective.rank(totals) > before) {
                break;
            }
            editor.state.roll_back();
        }
    }
}

/// Serves each client that fits, from any site and over any parent, so that many calls try many plans.
pub fn serve_at_random(editor: &mut Editor, objective: &Objective, clients: &[DemandId]) {
    for &client in clients {
        if editor.state.serving(client).is_some()
            || serve_from_any_station(editor.state, objective, client, Tolerance::NO_MORE)
        {
            continue;
        }
        for site in draw_sites(editor, client).into_iter().take(6) {
            let before = objective.rank(editor.state.totals());
            if put_up_for(editor, client, site, Equipment::Router).is_some() {
                // The likeliest parent may be the one whose way is full.
                if let Some(parent) = editor.open_neighbour(site).filter(|_| editor.dice.chance(0.5)) {
                    editor.attach_to(site, parent);
                }
                if editor.dice.chance(0.5) {
                    features::complete_new_router(editor, site);
                }
                if editor.state.keep_if(Tolerance::NO_MORE, |totals| objective.rank(totals) > before) {
                    break;
                }
            }
            editor.state.roll_back();
        }
    }
}

/// Serves whoever the stations that are there have room for: points that ask for nothing, or lie beyond a target.
/// A point that the earlier plan gave up, perhaps by hand, is taken on only by a station that is new.
pub fn serve_for_free(search: &mut Search) {
    let state = &search.state;
    let is_in_range =
        |&client: &DemandId| state.serving(client).is_none() && !state.stations_in_range(client).is_empty();
    let clients = Vec::from_iter(state.network.client_ids().filter(is_in_range));
    search.work_through(&clients, 16, |editor, objective, clients| {
        let state = &mut *editor.state;
        for &client in clients {
            let given_up = state.earlier.filter(|earlier| earlier.has_given_up(client));
            for (station, loss) in state.stations_in_range(client).to_vec() {
                let (before, is_new) =
                    (state.totals(), given_up.is_none_or(|earlier| earlier.station(station).equipment.is_none()));
                if is_new && state.serving(client).is_none() && state.serve_if_room(client, station, loss) {
                    let is_free = |totals: Totals| totals.cost <= before.cost && totals.changes <= before.changes;
                    state.keep_if(Tolerance::NO_MORE, |totals| is_free(totals) && !objective.is_over_limits(totals));
                }
            }
        }
    });
}
