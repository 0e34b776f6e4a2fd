//! Moves a router to the best of a few sites nearby.

use super::Move;
use crate::model::{Equipment, NodeId};
use crate::solve::search::Workbench;
use crate::solve::tuning::TUNING;

pub struct Relocate {
    router: NodeId,
    site: NodeId,
    gain: f64,
}

impl Move for Relocate {
    fn propose(bench: &mut Workbench, least_gain: f64) -> Option<Self> {
        let (network, router, tuning) = (bench.network, bench.pick_movable_router()?, &TUNING.moves);
        bench.list_sole_clients(router);
        let kept = if bench.editor.chance(tuning.keeps_sole_client) { bench.editor.pick(&bench.sole) } else { None };
        let sites = kept.map_or(&network.neighbours[router], |client| &network.covered_by[client]);
        let energy_weight = if bench.editor.is_elastic { TUNING.elastic.energy_weight } else { tuning.energy_weight };
        let mut best = (f64::MAX, None);
        for _ in 0..tuning.sites_tried {
            let site = bench.editor.pick(sites)?;
            if !bench.is_free(site, Equipment::Router) {
                continue;
            }
            let gain = bench.gain_of_moving(router, site, Equipment::Router);
            if gain >= least_gain && -energy_weight * gain < best.0 {
                let badness = link_strain(bench, router, site)? - energy_weight * gain;
                best = if badness < best.0 { (badness, Some(Self { router, site, gain })) } else { best };
            }
        }
        best.1
    }

    fn most_gain(&self, _: &Workbench) -> f64 {
        self.gain
    }

    fn apply(self, bench: &mut Workbench) -> bool {
        bench.move_station(self.router, self.site)
    }
}

/// How full the router's links would be, each taken alone, if it stood at `site`.
fn link_strain(bench: &Workbench, router: NodeId, site: NodeId) -> Option<f64> {
    let state = bench.state();
    let (network, backhaul) = (bench.network, &bench.network.problem.profile.backhaul);
    let fullness = |child: NodeId, end: NodeId| {
        let load = state.load(child);
        if state.uplink(child).is_some_and(|uplink| uplink.aim.is_some())
            && network.pairings.iter().any(|pairing| network.could_aim(site, end, pairing))
        {
            return 0.0;
        }
        let capacity_mbps = network.rate_mbps(end, site).map_or(f64::MIN_POSITIVE, |rate| backhaul.capacity_mbps(rate));
        (network.units.mbps(load) / capacity_mbps).min(TUNING.moves.fullest_link)
    };
    let downlinks: f64 = state.children(router).iter().map(|&child| fullness(child, child)).sum();
    Some(downlinks + fullness(router, state.parent(router)?))
}

#[cfg(test)]
mod tests {
    use crate::solve::moves::MoveKind::Relocate;
    use crate::solve::moves::testing::*;

    #[test]
    fn a_router_takes_its_clients_and_its_child_along() {
        let problem =
            problem(&[(0.0, 0.0)], &[(100.0, 0.0), (100.0, 40.0), (250.0, 0.0)], &[(100.0, 20.0), (300.0, 0.0)], 1.0);
        let start = plan(&[(1, 0, 0), (3, 1, 0)], &[1, 3]);
        assert!(outcomes(Relocate, &problem, &start).contains(&plan(&[(2, 0, 0), (3, 2, 0)], &[2, 3])));
    }

    #[test]
    fn a_required_router_stays() {
        let mut problem = problem(&[(0.0, 0.0)], &[(100.0, 0.0), (100.0, 40.0)], &[(100.0, 20.0)], 1.0);
        problem.instance.nodes[1].role = Role::Required;
        assert_eq!(outcomes(Relocate, &problem, &plan(&[(1, 0, 0)], &[1])), []);
    }
}
