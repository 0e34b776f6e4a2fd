//! Puts a router, or its uplink, back as the earlier plan has it.

use super::Move;
use crate::model::{Equipment, NodeId, Uplink};
use crate::network::Load;
use crate::solve::search::Workbench;
use crate::solve::trees::CHANGES_PER_STATION;
use crate::solve::tuning::TUNING;

pub enum Restore {
    /// From the site of a router that the earlier plan does not have.
    MovedBack {
        stand_in: NodeId,
        site: NodeId,
    },
    Added(NodeId),
    Linked(NodeId, Uplink),
}

impl Move for Restore {
    fn applies(bench: &Workbench) -> bool {
        !bench.earlier_sites.is_empty()
    }

    fn propose(bench: &mut Workbench, _: f64) -> Option<Self> {
        let site = bench.editor.pick(&bench.earlier_sites)?;
        if bench.is_free(site, Equipment::Router) {
            let neighbour = bench.editor.open_neighbour(site);
            let stand_in = neighbour.filter(|node| bench.is_movable(*node) && !bench.earlier_sites.contains(node));
            stand_in.inspect(|&stand_in| bench.list_sole_clients(stand_in));
            return Some(stand_in.map_or(Self::Added(site), |stand_in| Self::MovedBack { stand_in, site }));
        }
        let (state, radio) = (bench.state(), &bench.network.problem.profile.backhaul);
        let uplink = state.earlier?.plan.uplink(site)?;
        let is_possible = state.is_router(site)
            && state.uplink(site) != Some(uplink)
            && state.is_open(uplink.parent)
            && bench.network.is_open_to(site, uplink)
            && state.root_avoiding(uplink.parent, site).is_some()
            && (uplink.aim.is_some() || radio.has_channel(uplink.channel));
        is_possible.then_some(Self::Linked(site, uplink))
    }

    fn most_gain(&self, bench: &Workbench) -> f64 {
        // A change undone is worth this too, which decides whether the move is worth making.
        let undone = TUNING.annealing.change_energy * CHANGES_PER_STATION as f64;
        match *self {
            Self::MovedBack { stand_in, site } => {
                bench.gain_of_moving(stand_in, site, Equipment::Router) + 2.0 * undone
            }
            Self::Added(site) => undone - bench.spending_on(site, Equipment::Router),
            Self::Linked(..) => TUNING.annealing.change_energy,
        }
    }

    fn apply(self, bench: &mut Workbench) -> bool {
        match self {
            Self::MovedBack { stand_in, site } => bench.move_station(stand_in, site),
            Self::Added(site) => bench.editor.add(site, Load::ZERO),
            Self::Linked(router, uplink) => {
                bench.editor.state.link(router, Some(uplink));
                true
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::solve::moves::MoveKind::Restore;
    use crate::solve::moves::testing::*;

    #[test]
    fn a_router_goes_back_to_its_site_and_an_uplink_to_its_parent() {
        let problem = problem(&[(0.0, 0.0)], &[(90.0, 0.0), (180.0, 0.0), (180.0, 30.0)], &[(200.0, 0.0)], 1.0);
        let earlier = plan(&[(1, 0, 0), (2, 1, 0)], &[2]);
        let from = |start| outcomes_after(Restore, &problem, &start, Some(&earlier));
        assert!(from(plan(&[(1, 0, 0), (3, 1, 0)], &[3])).contains(&earlier));
        assert_eq!(from(plan(&[(1, 0, 0), (2, 0, 0)], &[2])), std::slice::from_ref(&earlier));
        assert_eq!(from(earlier.clone()), []);
    }
}
