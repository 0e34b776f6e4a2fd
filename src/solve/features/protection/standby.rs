//! Putting up relays that are there to be backups.

use super::mend::back_up_one;
use super::ways::{can_fail, exposure};
use crate::model::{Equipment, NodeId};
use crate::network::Load;
use crate::solve::editor::Editor;
use crate::solve::features::feeders::stations_in_aim;

const SITES_TRIED: usize = 6;
/// The chance that a relay is sought within the reach of a feeder, and not of the mesh.
const AIMS_STANDBY: f64 = 0.4;

/// Gives each router on the way from this one the backup that it needs, with a new relay or gateway if it has no other.
pub fn add_standby_relays(editor: &mut Editor, from: NodeId) {
    if editor.state.accounts.exposures.is_none() {
        return;
    }
    editor.state.carry_loads();
    let mut router = from;
    while let Some(parent) = editor.state.parent(router) {
        let (trees, rules) = editor.state.trees_and_rules();
        if trees.backup(router).is_none()
            && exposure(trees, parent).excess > Load::ZERO
            && !back_up_one(trees, rules, &[router])
            && let Some(standby) = Standby::find(editor, router)
        {
            standby.put_up(editor);
        }
        router = parent;
    }
}

/// A free site in a router's range, where a station would depend on neither that router nor its parent.
#[derive(Debug, Clone, Copy)]
pub struct Standby {
    pub site: NodeId,
    /// The station for a relay there to hang on. It is `None` if the site is to get a gateway.
    parent: Option<NodeId>,
}

impl Standby {
    pub fn find(editor: &mut Editor, router: NodeId) -> Option<Self> {
        let (network, parent) = (editor.state.network, editor.state.parent(router)?);
        let failing = if can_fail(editor.state, parent) { parent } else { router };
        let is_aimed = network.has_feeders() && editor.dice.chance(AIMS_STANDBY);
        let mut in_aim = Vec::new();
        if is_aimed {
            in_aim.extend(network.index.within(network.sites[router].at, network.longest_feeder_m()));
            in_aim.sort_unstable();
            editor.state.work += 4 * in_aim.len() as u64;
        }
        let sites = if is_aimed { &in_aim[..] } else { &network.neighbours[router] };

        if !network.gateways_for_sale.is_empty() && editor.dice.chance(0.3) {
            let for_sale =
                Vec::from_iter(sites.iter().copied().filter(|&site| editor.state.is_free(site, Equipment::Gateway)));
            if let Some(site) = editor.dice.pick(&for_sale) {
                return Some(Self { site, parent: None });
            }
        }
        for _ in 0..SITES_TRIED {
            let site = editor.dice.pick(sites)?;
            if !editor.state.is_free(site, Equipment::Router) || is_aimed && !network.could_aim_any(router, site) {
                continue;
            }
            let mut stations = if is_aimed { stations_in_aim(editor.state, site) } else { Default::default() };
            editor.state.visit_open_neighbours(site, |station, _| stations.push(station));
            editor.state.work += 8;
            let state = &*editor.state;
            stations
                .retain(|station| state.route(*station).gateway.is_some() && !state.is_at_or_below(*station, failing));
            if let parent @ Some(_) = stations.into_iter().min_by_key(|&station| (state.depth(station), station)) {
                return Some(Self { site, parent });
            }
        }
        None
    }

    pub fn equipment(self) -> Equipment {
        if self.parent.is_some() { Equipment::Router } else { Equipment::Gateway }
    }

    pub fn put_up(self, editor: &mut Editor) {
        editor.state.open(self.site, self.equipment());
        if let Some(parent) = self.parent {
            editor.attach_to(self.site, parent);
        }
    }
}
