//! Moves a router to the best of a few sites nearby.

use super::Move;
use smallvec::SmallVec;

use crate::model::{Equipment, NodeId};
use crate::network::Network;
use crate::solve::trees::Trees;
use crate::solve::tuning::tunable;
use crate::solve::workbench::Candidate;
use crate::solve::workbench::Workbench;

pub const RELOCATE: Move = Move { name: "relocate", applies: |_| true, attempt };

tunable! {
    /// So many sites are tried, without and with tariffs. Those make each site dearer to judge, and the judgement surer.
    SITES_TRIED = 7.0;
    SITES_TRIED_WITH_TARIFFS = 3.0;
    /// The chance that they are among the sites that keep a client which no other station could serve.
    KEEPS_SOLE_CLIENT = 0.8;
    /// How much a site's gain counts against the fullness of the links that the router would have there.
    GAIN_WEIGHT = 3.0;
    GAIN_WEIGHT_WITH_TARIFFS = 0.5;
    /// How far the congestion that slower links would cause is believed, and how much slower a lost link counts as.
    LINK_FORESIGHT = 0.5;
    LOST_LINK_SLOWNESS = 2.5;
    /// With tariffs, the chance that a site is the nearest of so many neighbours drawn.
    STAYS_NEAR = 0.6;
    NEIGHBOURS_DRAWN = 8.0;
}

/// No link counts as fuller than this.
const FULLEST_LINK: f64 = 1.5;

fn attempt(bench: &mut Workbench, least_gain: f64) -> Option<()> {
    let (network, router) = (bench.network, bench.pick_movable_router()?);
    let own = bench.as_candidate(router)?;
    let given_up = bench.value_of_clients(&own) - bench.spending_on(router, Equipment::Router);
    let (tries, gain_weight) = if bench.tariffs.are_foreseen() {
        (*SITES_TRIED_WITH_TARIFFS, *GAIN_WEIGHT_WITH_TARIFFS)
    } else {
        (*SITES_TRIED, *GAIN_WEIGHT)
    };
    let mut sole_clients = bench.state().client_list(router);
    sole_clients.retain(|client| bench.prices.tags[*client].fallback == 0.0);
    let kept = if bench.editor.dice.chance(*KEEPS_SOLE_CLIENT) { bench.editor.dice.pick(&sole_clients) } else { None };

    let links = if bench.tariffs.are_foreseen() { congested_links(bench, router) } else { SmallVec::new() };
    let stays_near = bench.tariffs.are_foreseen() && bench.editor.dice.chance(*STAYS_NEAR);
    let (mut least_badness, mut best, mut last_judged) = (f64::MAX, None, None);
    for _ in 0..tries as usize {
        let site = match kept {
            _ if stays_near => pick_near_site(bench, router)?,
            Some(client) => bench.pick_site_for(client)?,
            None => bench.editor.dice.pick(&network.neighbours[router])?,
        };
        if !bench.is_free(site, Equipment::Router) {
            continue;
        }
        let gain = bench.choose_clients(&Candidate { site, ..own })
            - bench.spending_on(site, Equipment::Router)
            - given_up
            - added_congestion(network, &links, site);
        last_judged = Some(site);
        if gain >= least_gain && -gain_weight * gain < least_badness {
            let badness = fullness_of_links(bench.state(), router, site) - gain_weight * gain;
            if badness < least_badness {
                (least_badness, best) = (badness, Some(site));
            }
        }
    }
    let site = best?;
    if best != last_judged {
        bench.choose_clients(&Candidate { site, ..own });
    }
    bench.move_station(router, site)
}

fn pick_near_site(bench: &mut Workbench, router: NodeId) -> Option<NodeId> {
    let (sites, neighbours) = (&bench.network.sites, &bench.network.neighbours[router]);
    let drawn = (0..*NEIGHBOURS_DRAWN as usize).filter_map(|_| bench.editor.dice.pick(neighbours));
    drawn.min_by_key(|&site| sites[site].at.distance_sq(sites[router].at).to_bits())
}

/// A link of the mesh at the router that is about to move.
struct CongestedLink {
    other_end: NodeId,
    airtime: f32,
    energy: f64,
}

fn congested_links(bench: &mut Workbench, router: NodeId) -> SmallVec<[CongestedLink; 4]> {
    let (state, mut links) = (&*bench.editor.state, SmallVec::new());
    for &child in [router].iter().chain(state.children(router)) {
        let Some(uplink) = state.uplink(child).filter(|uplink| uplink.aim.is_none()) else { continue };
        let (other_end, energy) =
            (if child == router { uplink.parent } else { child }, bench.tariffs.of_uplink(state, child));
        if let Some(rate) = bench.network.mesh_rate(router, other_end).filter(|_| energy > 0.0) {
            links.push(CongestedLink { other_end, airtime: rate.airtime, energy });
        }
    }
    links
}

/// The energy that the links would add if they ended at `site`.
fn added_congestion(network: &Network, links: &[CongestedLink], site: NodeId) -> f64 {
    let added = |link: &CongestedLink| {
        let slowness = network
            .mesh_rate(site, link.other_end)
            .map_or(*LOST_LINK_SLOWNESS, |rate| f64::from(rate.airtime / link.airtime));
        link.energy * (slowness.min(*LOST_LINK_SLOWNESS) - 1.0)
    };
    *LINK_FORESIGHT * links.iter().map(added).sum::<f64>()
}

/// How full the router's links would be, each taken alone, if it stood at `site`.
fn fullness_of_links(trees: &Trees, router: NodeId, site: NodeId) -> f64 {
    let fullness = |child: NodeId, other_end: NodeId| {
        let is_aimed = trees.uplink(child).is_some_and(|uplink| uplink.aim.is_some());
        if is_aimed && trees.network.could_aim_any(site, other_end) {
            return 0.0;
        }
        (trees.load(child).as_f64() / trees.network.capacity(other_end, site).as_f64().max(1.0)).min(FULLEST_LINK)
    };
    let downlinks: f64 = trees.children(router).iter().map(|&child| fullness(child, child)).sum();
    downlinks + trees.parent(router).map_or(0.0, |parent| fullness(router, parent))
}

#[cfg(test)]
mod tests {
    use crate::solve::moves::testing::*;

    #[test]
    fn a_router_takes_its_clients_and_its_child_along() {
        let problem =
            problem(&[(0.0, 0.0)], &[(100.0, 0.0), (100.0, 40.0), (250.0, 0.0)], &[(100.0, 20.0), (300.0, 0.0)], 1.0);
        let start = plan(&[(1, 0, 0), (3, 1, 0)], &[1, 3]);
        assert!(outcomes(&super::RELOCATE, &problem, &start).contains(&plan(&[(2, 0, 0), (3, 2, 0)], &[2, 3])));
    }

    #[test]
    fn a_required_router_stays() {
        let mut problem = problem(&[(0.0, 0.0)], &[(100.0, 0.0), (100.0, 40.0)], &[(100.0, 20.0)], 1.0);
        problem.instance.nodes[1].role = Role::Required;
        assert_eq!(outcomes(&super::RELOCATE, &problem, &plan(&[(1, 0, 0)], &[1])), []);
    }
}
