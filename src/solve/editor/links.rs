//! Choosing a router's parent, and whether a link of the mesh or a feeder joins them.

use super::Editor;
use crate::model::{NodeId, Uplink};
use crate::network::Load;
use crate::solve::features::feeders::{Aiming, FeederRequest, choose_feeder};
use crate::solve::tuning::tunable;

tunable! {
    /// What speaks against a parent in the mesh, beside noise from 0 to 1: each of its hops, a full link to it, and
    /// where air is spared, each second that a megabit takes through it to the gateway.
    HOP_BADNESS = 0.12;
    FULLNESS_BADNESS = 3.5;
    AIRTIME_BADNESS = 100.0;
    /// The chances that a router keeps its kind of uplink on a new parent, and that a new router seeks a feeder first.
    KEEPS_KIND = 0.85;
    NEW_ROUTER_AIMS = 0.5;
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LinkKind {
    Mesh,
    Aimed,
}

impl LinkKind {
    pub fn of(uplink: Uplink) -> Self {
        if uplink.aim.is_some() { Self::Aimed } else { Self::Mesh }
    }

    pub fn other(self) -> Self {
        if self == Self::Mesh { Self::Aimed } else { Self::Mesh }
    }
}

/// An uplink that has been chosen and not yet made.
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
    /// Gives `child` a likely parent other than `avoided`.
    pub fn attach(&mut self, child: NodeId, avoided: Option<NodeId>) -> Option<()> {
        let way = self.choose_way(child, self.state.load(child), avoided)?;
        self.take(child, way);
        Some(())
    }

    /// Gives `child` a likely parent over this kind of link.
    pub fn attach_by(&mut self, child: NodeId, kind: LinkKind) -> Option<()> {
        let way = self.way_of_kind(child, self.state.load(child), None, kind)?;
        self.take(child, way);
        Some(())
    }

    /// Links the two. Where neither kind of link can join them, the rules turn the edit down.
    pub fn attach_to(&mut self, child: NodeId, parent: NodeId) {
        let mut way = Way::Mesh(parent);
        if self.state.network.has_feeders() {
            let request = FeederRequest::for_uplink(self.state, child, self.last_uplink(child));
            let is_in_mesh = self.state.network.mesh_rate(child, parent).is_some()
                && self.state.route(parent).hops.within(request.most_hops.above(None));
            if !is_in_mesh || self.likely_kind(child) == LinkKind::Aimed {
                let (trees, rules) = self.state.trees_and_rules();
                way = request.aim_at(trees, rules, parent).map_or(way, Way::Aimed);
            }
        }
        self.take(child, way);
    }

    /// Joins the two by a feeder, with the devices and the channel of `like` if it can.
    pub fn aim_again(&mut self, child: NodeId, parent: NodeId, like: Uplink) -> Option<()> {
        let (trees, rules) = self.state.trees_and_rules();
        let aiming = FeederRequest::for_uplink(trees, child, Some(like)).aim_at(trees, rules, parent)?;
        self.take(child, Way::Aimed(aiming));
        Some(())
    }

    /// A likely way for `child`, which will carry `load`, to a parent that is connected and is neither below it nor `avoided`.
    #[inline]
    pub(super) fn choose_way(&mut self, child: NodeId, load: Load, avoided: Option<NodeId>) -> Option<Way> {
        if !self.state.network.has_feeders() {
            return self.mesh_parent(child, load, avoided).map(Way::Mesh);
        }
        let kind = self.likely_kind(child);
        self.way_of_kind(child, load, avoided, kind).or_else(|| self.way_of_kind(child, load, avoided, kind.other()))
    }

    pub(super) fn take(&mut self, child: NodeId, way: Way) {
        let uplink = match way {
            Way::Mesh(parent) => self.state.rules.air.quietest_uplink(self.state, child, parent),
            Way::Aimed(aiming) => aiming.turn_sector(self.state),
        };
        self.state.link(child, Some(uplink));
    }

    fn way_of_kind(&mut self, child: NodeId, load: Load, avoided: Option<NodeId>, kind: LinkKind) -> Option<Way> {
        if kind == LinkKind::Mesh {
            return self.mesh_parent(child, load, avoided).map(Way::Mesh);
        }
        let request = FeederRequest::for_uplink(self.state, child, self.last_uplink(child));
        let (trees, rules) = self.state.trees_and_rules();
        choose_feeder(trees, rules, &mut self.dice, request, load, avoided).map(Way::Aimed)
    }

    /// The uplink that the router has, or had before these edits took it away.
    fn last_uplink(&self, router: NodeId) -> Option<Uplink> {
        let before = || self.state.edited().iter().find(|(node, _)| *node == router)?.1.uplink;
        self.state.uplink(router).or_else(before)
    }

    fn likely_kind(&mut self, child: NodeId) -> LinkKind {
        match (self.preferred_link, self.last_uplink(child).map(LinkKind::of)) {
            (Some(preferred), _) => preferred,
            (None, Some(last)) if self.dice.chance(*KEEPS_KIND) => last,
            (None, Some(last)) => last.other(),
            (None, None) if self.dice.chance(*NEW_ROUTER_AIMS) => LinkKind::Aimed,
            (None, None) => LinkKind::Mesh,
        }
    }

    fn mesh_parent(&mut self, child: NodeId, load: Load, avoided: Option<NodeId>) -> Option<NodeId> {
        let (state, dice) = (&*self.state, &mut self.dice);
        let (most_hops, own_gateway) = (state.most_hops(child).above(None), state.route(child).gateway);
        let airtime_badness = if self.spares_air { *AIRTIME_BADNESS } else { 0.0 };
        let (mut least_badness, mut best) = (f64::MAX, None);
        state.visit_open_neighbours(child, |parent, rate| {
            let route = state.route(parent);
            if route.gateway.is_none() || Some(parent) == avoided || !route.hops.within(most_hops) {
                return;
            }
            let badness = *HOP_BADNESS * f64::from(route.hops.from_gateway)
                + *FULLNESS_BADNESS * load.as_f64() / rate.capacity.as_f64()
                + airtime_badness * f64::from(rate.airtime + route.airtime)
                + dice.fraction();
            if badness < least_badness && (route.gateway != own_gateway || !state.is_at_or_below(parent, child)) {
                (least_badness, best) = (badness, Some(parent));
            }
        });
        self.state.work += 8;
        best
    }
}
