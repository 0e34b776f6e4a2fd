//! Takes a router away, and finds its clients and children other stations.

use super::Move;
use crate::model::Equipment;
use crate::solve::workbench::Workbench;

pub const REMOVE: Move = Move { name: "remove", applies: |_| true, attempt };

fn attempt(bench: &mut Workbench, least_gain: f64) -> Option<()> {
    let router = bench.pick_movable_router()?;
    let own = bench.as_candidate(router)?;
    // The radios that face its own are saved too.
    let extras = 2.0 * bench.objective.spending_on_extras(bench.state().extras(router));
    if bench.spending_on(router, Equipment::Router) + extras - bench.value_of_clients(&own) < least_gain {
        return None;
    }
    bench.release_clients(router);
    if bench.editor.dice.chance(0.5) { bench.editor.remove(router) } else { bench.editor.remove_with_relays(router) }
}

#[cfg(test)]
mod tests {
    use crate::solve::moves::testing::*;

    #[test]
    fn a_needless_router_goes_and_a_relay_that_is_needed_stays() {
        let with_far_site_at = |x| problem(&[(0.0, 0.0)], &[(100.0, 0.0), (x, 0.0)], &[(160.0, 0.0)], 1.0);
        let start = plan(&[(1, 0, 0), (2, 1, 0)], &[1]);
        assert!(outcomes(&super::REMOVE, &with_far_site_at(190.0), &start).contains(&plan(&[(2, 0, 0)], &[2])));
        assert_eq!(outcomes(&super::REMOVE, &with_far_site_at(250.0), &start), [plan(&[(1, 0, 0)], &[1])]);
    }
}
