//! A change too large for annealing to come upon, such as a dear gateway, which is forced and then searched from.

use super::Workbench;
use crate::model::{Equipment, NodeId};

#[derive(Debug, Clone, Default)]
pub struct Kick {
    /// Stations to take away.
    pub closes: Vec<NodeId>,
    /// Whether what hangs on them may stay, on other parents.
    pub spares_trees: bool,
    /// Fibre points to make gateways.
    pub opens: Vec<NodeId>,
}

impl Kick {
    pub fn is_empty(&self) -> bool {
        self.closes.is_empty() && self.opens.is_empty()
    }

    /// Unless it `is_gentle`, the closed stations' trees go with them, which always leaves the plan whole.
    pub(super) fn apply(&self, bench: &mut Workbench, is_gentle: bool) -> bool {
        self.opens.iter().for_each(|&site| bench.editor.connect(site));
        for &station in &self.closes {
            let stays = bench.state().is_gateway(station) && bench.network.offers(station, Equipment::Router);
            if !(is_gentle && self.spares_trees) {
                bench.editor.state.uproot(station);
            } else if !(if stays { bench.editor.disconnect(station) } else { bench.editor.remove(station) }) {
                return false;
            }
        }
        self.opens.iter().for_each(|&site| bench.take_unserved(site));
        true
    }
}
