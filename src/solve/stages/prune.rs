//! Taking down routers whose air would serve about as many clients at the routers near them.
//!
//! Annealing seldom sees this, as it takes a removal and many new clients together.

use super::limits::remove_with_relays;
use crate::model::NodeId;
use crate::solve::rules::Tolerance;
use crate::solve::search::{Aim, Search};
use crate::solve::state::Recorder;
use crate::solve::tuning::TUNING;

pub fn prune(search: &mut Search, price: f64) {
    let (network, aim) = (search.state.network, std::mem::replace(&mut search.goal.aim, Aim::Priced { price }));
    let mut routers = search.state.routers();
    routers.sort_by_key(|&router| search.state.access(router).1);
    for router in routers {
        let value: f64 = search.state.clients_of(router).map(|client| network.clients[client].value.as_f64()).sum();
        if search.state.is_router(router) && price * value < TUNING.elastic.pruned_yield && !search.stop.is_due() {
            try_without(search, router);
        }
    }
    search.goal.aim = aim;
}

fn try_without(search: &mut Search, router: NodeId) {
    let (network, goal, before, mut recorder) = (search.state.network, search.goal, search.rank(), Recorder::default());
    let is_whole = remove_with_relays(&mut search.editor(), router);
    let (state, radio, mut near) = (&mut search.state, &network.problem.profile.backhaul, Vec::new());
    if !state.keep_recorded(&mut recorder, is_whole, Tolerance::NONE) {
        return;
    }
    let reach_m = radio.full_interference_reach_m() + 2.0 * radio.longest_link_m();
    let at = network.node(router).at;
    state.visit_stations_near(at, reach_m, |station, place| {
        near.extend((at.distance_m(place) <= reach_m).then_some(station))
    });
    near.sort_by_cached_key(|&station| (state.airtime(station).to_bits(), station));
    for station in near {
        for &client in &network.covers[station] {
            if state.serving(client).is_none() && goal.seeks(state, client) && state.has_room(station, client) {
                state.serve(client, Some(station));
                if !state.keep_recorded(&mut recorder, true, Tolerance::NONE) {
                    break;
                }
            }
        }
    }
    if goal.rank(state.totals()) <= before {
        state.revert(&recorder, Tolerance::NONE);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::network::Network;
    use crate::solve::search::Stop;
    use crate::solve::testing::state_of;
    use crate::testing::{NONE, plan, problem};

    #[test]
    fn a_router_goes_only_if_another_can_use_the_capacity_that_it_frees() {
        let pruned = |third_x: f64| {
            let points = [(150.0, 0.0), (-150.0, 0.0), (third_x, 0.0)];
            let mut problem = problem(&[(0.0, 0.0)], &[(100.0, 0.0), (-100.0, 0.0)], &points, 1.0);
            problem.instance.nodes[0].connection.as_mut().unwrap().uplink_mbps = Some(2.0);
            let network = Network::build(&problem);
            let state = state_of(&network, &plan(&[(1, 0, 0), (2, 0, 0)], &[1, 2, NONE]), None).unwrap();
            let mut search = Search::new(state, 0, Stop { observer: &(), deadline: None });
            prune(&mut search, 2.0 / network.clients[0].value.as_f64());
            search.state.to_plan()
        };
        assert_eq!(pruned(160.0), plan(&[(1, 0, 0)], &[1, NONE, 1]));
        assert_eq!(pruned(900.0), plan(&[(1, 0, 0), (2, 0, 0)], &[1, 2, NONE]));
    }
}
