//! With a kit: each station is a device that its site may have, with the radios for its links and its clients, and its
//! aimed radios fit on its pole. Its twin is `check/equipment.rs`.

use super::{Rule, Tolerance};
use crate::model::{AccessBand, Equipment, NodeId};
use crate::network::{Network, Weight};
use crate::solve::trees::{Edit, Trees};

#[derive(Clone, Default)]
pub struct Fitted {
    work: u64,
}

fn is_sound(trees: &Trees, node: NodeId) -> bool {
    let (problem, fit) = (trees.network.problem, trees.fit(node));
    let Some(equipment) = trees.equipment(node) else {
        return !trees.network.picks_devices || fit == problem.instance.usual_device(node, Equipment::Router);
    };
    let spans = |child, uplink, devices| problem.hop(child, uplink, devices).is_some();
    (!trees.network.picks_devices || problem.instance.devices_for(node, equipment).contains(fit.device))
        && fit.channel_5ghz.is_none_or(|_| problem.access_end(node, fit, AccessBand::Ghz5).is_some())
        && trees.has_radios(node, fit.device, spans)
        && trees.holds(node, &trees.pole(node, None))
}

impl Rule<'_> for Fitted {
    fn new(_: &Network) -> Self {
        Self::default()
    }

    #[inline]
    fn appraise(&mut self, trees: &Trees, _: Tolerance) -> Option<Weight> {
        if !trees.network.has_given_devices() {
            return Some(Weight::ZERO);
        }
        let exists = |edit: &Edit| {
            let (child, uplink) = match *edit {
                Edit::Linked(child, _) => (child, trees.uplink(child)),
                Edit::Backed(router, _) => (router, trees.backup(router)),
                _ => return true,
            };
            uplink.is_none_or(|uplink| {
                trees.network.is_open_to(child, uplink)
                    && (uplink.aim.is_none() || trees.link_capacity(child, uplink).is_some())
            })
        };
        let stations = trees.stations_touched();
        self.work += 25 * stations.len() as u64;
        (trees.journal().iter().all(exists) && stations.iter().all(|&node| is_sound(trees, node)))
            .then_some(Weight::ZERO)
    }

    fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work)
    }
}
