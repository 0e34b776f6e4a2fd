//! Undoing changes from the earlier plan.

use crate::model::{Equipment, NodeId};
use crate::network::Load;
use crate::solve::moves::Move;
use crate::solve::workbench::Candidate;
use crate::solve::workbench::Workbench;

/// Puts a router, or one of its settings, back as the earlier plan has it.
pub const RESTORE: Move = Move { name: "restore", applies: |bench| !bench.earlier_sites.is_empty(), attempt: restore };

fn restore(bench: &mut Workbench, _: f64) -> Option<()> {
    let site = bench.editor.dice.pick(&bench.earlier_sites)?;
    if bench.is_free(site, Equipment::Router) { restore_router(bench, site) } else { restore_settings(bench, site) }
}

/// If a router that the earlier plan does not have stands nearby, that is the one that moves back.
fn restore_router(bench: &mut Workbench, site: NodeId) -> Option<()> {
    let neighbour = bench.editor.open_neighbour(site);
    let Some(stand_in) = neighbour.filter(|node| bench.is_movable(*node) && !bench.earlier_sites.contains(node)) else {
        let candidate = bench.new_candidate(site, Equipment::Router);
        bench.editor.add(site, Load::ZERO)?;
        return bench.take_clients(candidate, f64::MIN);
    };
    let own = bench.as_candidate(stand_in)?;
    bench.value_of_clients(&own);
    bench.choose_clients(&Candidate { site, ..own });
    bench.move_station(stand_in, site)
}

fn restore_settings(bench: &mut Workbench, site: NodeId) -> Option<()> {
    let (state, profile) = (&mut *bench.editor.state, &bench.network.problem.profile);
    let (was, now) = (state.earlier?.station(site), *state.station(site));
    if now.equipment != was.equipment {
        return None;
    }
    let access_channel = was.access_channel.filter(|channel| profile.access.channels.contains(channel));
    if now.access_channel.zip(access_channel).is_some_and(|(now, was)| now != was) && bench.editor.dice.chance(0.5) {
        state.tune(site, access_channel);
        return Some(());
    }
    let uplink = was.uplink.filter(|&uplink| Some(uplink) != now.uplink)?;
    let is_possible = state.is_open(uplink.parent)
        && !state.is_at_or_below(uplink.parent, site)
        && (uplink.aim.is_some() || profile.backhaul.has_channel(uplink.channel));
    if !is_possible {
        return None;
    }
    match now.uplink {
        // Its siblings on the same radio go back with it.
        Some(own)
            if own.parent == uplink.parent
                && own.aim.is_some() == uplink.aim.is_some()
                && bench.editor.dice.chance(0.5) =>
        {
            state.relink(own, uplink);
        }
        _ => state.link(site, Some(uplink)),
    }
    Some(())
}

#[cfg(test)]
mod tests {
    use crate::solve::moves::testing::*;

    #[test]
    fn a_router_goes_back_to_its_site_and_an_uplink_to_its_parent() {
        let problem = problem(&[(0.0, 0.0)], &[(90.0, 0.0), (180.0, 0.0), (180.0, 30.0)], &[(200.0, 0.0)], 1.0);
        let earlier = plan(&[(1, 0, 0), (2, 1, 0)], &[2]);
        let from = |start| outcomes_after(&super::RESTORE, &problem, &start, Some(&earlier));
        assert!(from(plan(&[(1, 0, 0), (3, 1, 0)], &[3])).contains(&earlier));
        assert_eq!(from(plan(&[(1, 0, 0), (2, 0, 0)], &[2])), std::slice::from_ref(&earlier));
        assert_eq!(from(earlier.clone()), []);
    }
}
