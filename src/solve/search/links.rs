//! Choosing a router's parent, and whether a link of the mesh or a feeder joins them.

use rand::RngExt;

use super::Editor;
use crate::model::{Equipment, NodeId, Uplink};
use crate::network::Load;
use crate::solve::state::{Aiming, Wish};
use crate::solve::trees::Edit;
use crate::solve::tuning::TUNING;

#[derive(Debug, Clone, Copy)]
pub enum Way {
    Mesh(NodeId),
    Aimed(Aiming),
}

impl Way {
    pub fn parent(self) -> NodeId {
        match self {
            Self::Mesh(parent) => parent,
            Self::Aimed(aiming) => aiming.uplink.parent,
        }
    }
}

impl Editor<'_, '_> {
    /// A likely way for `child`, which will carry `load`: to a parent that is connected, not below `child`, and not `avoided`.
    #[inline]
    pub(super) fn choose_way(&mut self, child: NodeId, load: Load, avoided: Option<NodeId>) -> Option<Way> {
        if !self.state.network.has_feeders() {
            return self.mesh_parent(child, load, avoided).map(Way::Mesh);
        }
        let wants_feeder = self.wants_feeder(child);
        [wants_feeder, !wants_feeder].into_iter().find_map(|is_aimed| self.way_of_kind(child, load, avoided, is_aimed))
    }

    pub fn way_of_kind(&mut self, child: NodeId, load: Load, avoided: Option<NodeId>, is_aimed: bool) -> Option<Way> {
        if is_aimed {
            self.feeder(child, load, avoided).map(Way::Aimed)
        } else {
            self.mesh_parent(child, load, avoided).map(Way::Mesh)
        }
    }

    pub fn take(&mut self, child: NodeId, way: Way) {
        let uplink = match way {
            Way::Mesh(parent) => self.state.quietest_uplink(child, parent),
            Way::Aimed(aiming) => self.state.turn_for(aiming),
        };
        self.state.link(child, Some(uplink));
    }

    /// Where neither kind of link can join them, the rules turn the edit down.
    pub fn attach_to(&mut self, child: NodeId, parent: NodeId) {
        let mut way = Way::Mesh(parent);
        if self.state.network.has_feeders() {
            let (state, wish) = (&*self.state, self.wish(child));
            let is_in_mesh = state.network.rate_mbps(child, parent).is_some()
                && state.hops(parent).within(wish.most_hops.above(None));
            if !is_in_mesh || self.wants_feeder(child) {
                way = self.state.aiming(wish, parent).map_or(way, Way::Aimed);
            }
        }
        self.take(child, way);
    }

    /// Gives `child` a parent other than `avoided`.
    pub fn attach(&mut self, child: NodeId, avoided: Option<NodeId>) -> bool {
        self.choose_way(child, self.state.load(child), avoided).inspect(|&way| self.take(child, way)).is_some()
    }

    /// Joins the two by a feeder, if it can be with the devices and the channel of `like`. False if there is none.
    pub fn aim_again(&mut self, child: NodeId, parent: NodeId, like: Uplink) -> bool {
        let aiming = self.state.aiming(Wish { like: Some(like), ..self.wish(child) }, parent);
        aiming.inspect(|&aiming| self.take(child, Way::Aimed(aiming))).is_some()
    }

    /// The one that it has, or had before these edits took it away.
    fn last_uplink(&self, router: NodeId) -> Option<Uplink> {
        let of_edit = |edit: &Edit| match *edit {
            Edit::Linked(child, old) if child == router => old,
            _ => None,
        };
        self.state.uplink(router).or_else(|| self.state.journal().iter().find_map(of_edit))
    }

    fn wants_feeder(&mut self, child: NodeId) -> bool {
        let tuning = &TUNING.feeders;
        self.insists_on_feeders
            || match self.last_uplink(child) {
                Some(last) => last.aim.is_some() == self.chance(tuning.keeps_kind),
                None => self.chance(tuning.for_new_router),
            }
    }

    fn wish(&self, child: NodeId) -> Wish {
        Wish {
            child,
            replaces: self.state.uplink(child),
            like: self.last_uplink(child),
            most_hops: self.state.most_hops(child),
            may_turn: true,
        }
    }

    fn mesh_parent(&mut self, child: NodeId, load: Load, avoided: Option<NodeId>) -> Option<NodeId> {
        let (state, network) = (&*self.state, self.state.network);
        let most_hops = network.problem.profile.max_hops.map(|_| state.most_hops(child).above(None));
        let is_near_enough = |parent| {
            most_hops.is_none_or(|most| match network.has_feeders() {
                true => state.hops(parent).within(most),
                false => state.depth(parent) as i32 <= most.since_feeder,
            })
        };
        let (mut best, load_mbps) = ((f64::MAX, None), network.units.mbps(load));
        state.visit_open_neighbours(child, |parent, rate_mbps| {
            let badness = TUNING.edits.hop_badness * f64::from(state.depth(parent))
                + TUNING.edits.fullness_badness * load_mbps / network.problem.profile.backhaul.capacity_mbps(rate_mbps)
                + self.rng.random::<f64>();
            let badness = if self.is_elastic && badness < best.0 {
                badness + TUNING.elastic.airtime_badness * (1.0 / rate_mbps + state.airtime(parent))
            } else {
                badness
            };
            if badness < best.0
                && Some(parent) != avoided
                && is_near_enough(parent)
                && state.root_avoiding(parent, child).is_some_and(|root| state.is_gateway(root))
            {
                best = (badness, Some(parent));
            }
        });
        best.1
    }

    /// The cheaper of the first few that can be had, from the parents that have the least air and wire to lose.
    fn feeder(&mut self, child: NodeId, load: Load, avoided: Option<NodeId>) -> Option<Aiming> {
        let (network, tuning, wish) = (self.state.network, &TUNING.feeders, self.wish(child));
        let (stations, state) = (self.state.stations_in_aim(child), &*self.state);
        let own_gateway = state.parent(child).and_then(|parent| state.root_avoiding(parent, child));
        let weigh = |parent: NodeId| {
            let gateway =
                state.root_avoiding(parent, child).filter(|&root| state.is_gateway(root) && Some(parent) != avoided)?;
            let wire = network
                .problem
                .device(gateway, Equipment::Gateway)
                .uplink_mbps
                .filter(|_| Some(gateway) != own_gateway);
            let is_full = wire.is_some_and(|mbps| state.load(gateway) + load > network.units.capacity(mbps));
            let badness = tuning.hop_badness * f64::from(state.depth(parent))
                + tuning.airtime_badness * state.airtime(parent)
                + if is_full { tuning.full_wire_badness } else { 0.0 };
            Some((badness + self.rng.random::<f64>(), parent))
        };
        let mut parents: smallvec::SmallVec<[_; 16]> = stations.into_iter().filter_map(weigh).collect();
        parents.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        self.state.work += 6 * parents.len() as u64;
        let aimings = parents
            .into_iter()
            .take(tuning.parents_tried)
            .filter_map(|(badness, parent)| Some((badness, self.state.aiming(wish, parent)?)));
        let cheaper = |best: (f64, Aiming), other: (f64, Aiming)| {
            if other.1.price < best.1.price && other.0 < best.0 + tuning.worth_of_a_sector { other } else { best }
        };
        aimings.take(tuning.parents_priced).reduce(cheaper).map(|(_, aiming)| aiming)
    }
}
