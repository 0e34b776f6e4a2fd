//! Puts a new router between a router and the network: to shorten a link, or to change its channel or gateway.

use super::Move;
use crate::model::Equipment;
use crate::solve::workbench::Workbench;

pub const ADD_RELAY: Move = Move { name: "add_relay", applies: |_| true, attempt };

fn attempt(bench: &mut Workbench, least_gain: f64) -> Option<()> {
    let router = bench.pick_router()?;
    let site = bench
        .editor
        .dice
        .pick(&bench.network.neighbours[router])
        .filter(|&site| bench.is_free(site, Equipment::Router))?;
    let candidate = bench.new_candidate(site, Equipment::Router);
    if bench.choose_clients(&candidate) - bench.spending_on(site, Equipment::Router) < least_gain {
        return None;
    }
    bench.editor.insert_above(router, site)?;
    bench.take_clients(candidate, least_gain)
}

#[cfg(test)]
mod tests {
    use crate::solve::moves::testing::*;

    #[test]
    fn a_long_link_is_halved() {
        let problem = problem(&[(0.0, 0.0)], &[(90.0, 0.0), (180.0, 0.0)], &[(250.0, 0.0)], 1.0);
        assert_eq!(
            outcomes(&super::ADD_RELAY, &problem, &plan(&[(2, 0, 0)], &[2])),
            [plan(&[(1, 0, 0), (2, 1, 0)], &[2])]
        );
    }
}
