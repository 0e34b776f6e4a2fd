//! The links and access radios that hear each other on a channel fit it together, by airtime or by the paper's rule.

use super::ledger::{AccountId, Holder, Medium, Peer, Traffic};
use crate::model::{AccessBand, Channel, DeviceChoice, DeviceId, NodeId, RadioUse, Uplink, Xy};
use crate::network::{Network, Weight, round_up};
use crate::radio::{CarrierSense, ChannelSense, Devices, End, Share, Sharing, is_60_ghz};
use crate::solve::grid::{BucketGrid, CHANNEL_LAYERS, layer_of};
use crate::solve::trees::Trees;

/// A weight that is far over any capacity, and small enough to add up.
const HEAVIEST: f64 = 1e15;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Claim {
    Link(Uplink, Devices),
    Access(AccessBand, Channel, DeviceId),
}

/// The kinds are heard over very different distances, so each has its own grid and is sought only as far as it matters.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Kind {
    /// An access radio at 2.4 GHz, on a channel that no link uses.
    LowerAccess,
    /// A link of the mesh, or an access radio on the mesh's channels.
    AllRound,
    Aimed,
    At60Ghz,
}

impl Kind {
    const ALL: [Self; 4] = [Self::LowerAccess, Self::AllRound, Self::Aimed, Self::At60Ghz];

    fn shares_channels_with(self) -> &'static [Self] {
        match self {
            Self::LowerAccess => &[Self::LowerAccess],
            Self::AllRound | Self::Aimed => &[Self::AllRound, Self::Aimed],
            Self::At60Ghz => &[Self::At60Ghz],
        }
    }
}

/// Where a transmission is, and on which channel. Most pairs can be judged by this alone.
#[derive(Debug, Clone, Copy)]
struct Footprint {
    /// The child's and the parent's. An access radio has its own twice.
    places: [Xy; 2],
    nodes: [NodeId; 2],
    /// Only transmissions with an end this near one of its own can be in its set.
    reach_sq: f64,
    account: AccountId,
    channel: Channel,
    kind: Kind,
    /// Whether its radios are the profile's own.
    is_plain: bool,
}

impl Footprint {
    fn middle(&self) -> Xy {
        let [a, b] = self.places;
        Xy { x: (a.x + b.x) / 2.0, y: (a.y + b.y) / 2.0 }
    }

    fn end_count(&self) -> usize {
        if self.nodes[0] == self.nodes[1] { 1 } else { 2 }
    }

    /// The square of the distance between the nearest ends of the two.
    #[inline]
    fn gap_sq(&self, other: &Self) -> f64 {
        if self.kind == Kind::LowerAccess {
            return self.places[0].distance_sq(other.places[0]);
        }
        // These are plain comparisons, as `f64::min` pays for handling NaN, which cannot occur here.
        let least = |a: f64, b: f64| if a < b { a } else { b };
        let from = |end: Xy| least(end.distance_sq(other.places[0]), end.distance_sq(other.places[1]));
        least(from(self.places[0]), from(self.places[1]))
    }
}

/// A link, or an access radio with its clients.
#[derive(Debug, Clone, Copy)]
pub struct Transmission {
    footprint: Footprint,
    /// The weight of each unit of a link's load, or of an access radio's air.
    pub weight_per_amount: f64,
    capacity: Weight,
    /// Its radios in full. They are not needed where all radios are the profile's own.
    ends: Option<[End; 2]>,
}

#[derive(Clone)]
pub struct Air<'a> {
    network: &'a Network<'a>,
    /// For each `Kind`: its transmissions by their middles, and half of the longest link that it can have.
    grids: Vec<(BucketGrid<Footprint>, f64)>,
    /// The radios of the transmissions in the grids, by account.
    ends: Vec<Option<[End; 2]>>,
    has_other_radios: bool,
    uses: usize,
}

impl<'a> Air<'a> {
    pub fn new(network: &'a Network<'a>) -> Self {
        let profile = &network.problem.profile;
        let longest_aimed_m = |at_60_ghz: bool| {
            let pairings = network.pairings.iter().filter(|pairing| pairing.is_60_ghz == at_60_ghz);
            pairings.map(|pairing| pairing.longest_m).reduce(f64::max)
        };
        let grid = |kind: Kind| {
            let mesh_reach_m = profile.backhaul.interference_reach_m();
            let (reach_m, longest_m) = match kind {
                Kind::LowerAccess => profile.devices.access_sense.as_ref().map(|sense| (sense.range_m, 0.0)),
                Kind::AllRound => Some((mesh_reach_m, profile.backhaul.longest_link_m())),
                Kind::Aimed | Kind::At60Ghz => longest_aimed_m(kind == Kind::At60Ghz).map(|m| (mesh_reach_m, m)),
            }
            .unwrap_or((f64::INFINITY, 0.0));
            (BucketGrid::new(network, reach_m + longest_m / 2.0, CHANNEL_LAYERS), longest_m / 2.0)
        };
        let has_upper_access = profile.devices.models.iter().any(|model| !model.access_5ghz.is_empty());
        Self {
            network,
            grids: Kind::ALL.map(grid).into(),
            ends: Vec::new(),
            has_other_radios: profile.given_devices().is_some(),
            uses: if network.counts_access_air() { 2 + usize::from(has_upper_access) } else { 1 },
        }
    }

    fn link(&self, trees: &Trees, child: NodeId, uplink: Uplink, devices: Devices) -> Option<Transmission> {
        let (network, problem) = (self.network, self.network.problem);
        let throughput_mbps = problem.throughput_mbps(child, uplink, devices)?;
        let (weight_per_amount, capacity_mbps) = match &problem.profile.backhaul.sharing {
            Sharing::ByLevel { .. } => (1.0, throughput_mbps),
            Sharing::Airtime(airtime) => {
                (Weight::REFERENCE_MBPS / throughput_mbps, airtime.ceiling * Weight::REFERENCE_MBPS)
            }
        };
        let kind = match uplink.aim {
            None => Kind::AllRound,
            Some(_) if is_60_ghz(uplink.channel) => Kind::At60Ghz,
            Some(_) => Kind::Aimed,
        };
        let is_plain = uplink.aim.is_none() && devices == [DeviceId::PROFILE; 2];
        let unreserved = if kind == Kind::At60Ghz { 1.0 } else { 1.0 - f64::from(trees.reserve(child)) };
        Some(Transmission {
            footprint: self.footprint([child, uplink.parent], uplink.channel, kind, is_plain)?,
            weight_per_amount,
            capacity: Weight::of(network.units.capacity(capacity_mbps * unreserved)),
            ends: if self.has_other_radios { Some(problem.link_ends(child, uplink, devices)?) } else { None },
        })
    }

    fn access_radio(
        &self,
        station: NodeId,
        band: AccessBand,
        channel: Channel,
        device: DeviceId,
    ) -> Option<Transmission> {
        let (problem, choice) = (self.network.problem, DeviceChoice { device, channel_5ghz: Some(channel) });
        let own_ceiling = problem.profile.access.air.as_ref()?.ceiling;
        // Those that share the backhaul's channels are weighed on its scale.
        let (kind, ceiling) = match band {
            AccessBand::Ghz2_4 => (Kind::LowerAccess, own_ceiling),
            AccessBand::Ghz5 => (Kind::AllRound, problem.profile.backhaul.ceiling()),
        };
        Some(Transmission {
            footprint: self.footprint([station; 2], channel, kind, device == DeviceId::PROFILE)?,
            weight_per_amount: ceiling / own_ceiling,
            capacity: self.network.air_of_share(ceiling),
            ends: if self.has_other_radios { Some([problem.access_end(station, choice, band)?; 2]) } else { None },
        })
    }

    fn footprint(&self, nodes: [NodeId; 2], channel: Channel, kind: Kind, is_plain: bool) -> Option<Footprint> {
        let problem = self.network.problem;
        let reach_m = match &problem.profile.backhaul.sharing {
            Sharing::ByLevel { rho } => rho * problem.link_length_m(nodes[0], nodes[1]),
            Sharing::Airtime(_) => {
                let sense = problem.profile.devices.sense_on(channel)?;
                match &sense.of_profile {
                    Some(of_profile) if !self.has_other_radios => of_profile.open.faint_m,
                    _ if matches!(kind, Kind::Aimed | Kind::At60Ghz) => sense.range_m,
                    _ => sense.all_round_range_m,
                }
            }
        };
        // The micrometre puts every borderline pair on the safe side of the checker's arithmetic.
        let (places, reach_sq) = (nodes.map(|node| self.network.sites[node].at), (reach_m + 1e-6).powi(2));
        Some(Footprint { places, nodes, reach_sq, account: 0, channel, kind, is_plain })
    }

    /// `sense` is that of the user's channel, and is `None` under the paper's rule.
    #[inline]
    fn peer<'e>(
        &self,
        sense: Option<&ChannelSense>,
        user: &Transmission,
        other: &Footprint,
        other_ends: impl FnOnce() -> &'e Option<[End; 2]>,
    ) -> Option<Peer> {
        let own = &user.footprint;
        let gap_sq = own.gap_sq(other);
        let (disturbs, is_disturbed) = (gap_sq <= own.reach_sq, gap_sq <= other.reach_sq);
        if !((disturbs | is_disturbed) & (other.channel == own.channel)) {
            return None;
        }
        // A station's link or access radio is no peer of what it was before.
        if other.nodes[0] == own.nodes[0] && other.end_count() == own.end_count() {
            return None;
        }
        let Some(sense) = sense else {
            let [disturbs, is_disturbed] = [disturbs, is_disturbed].map(Share::whole_if);
            return Some(Peer { account: other.account, disturbs, is_disturbed });
        };
        let has_obstacles = self.network.problem.has_obstacles();
        let share = match &sense.of_profile {
            Some(of_profile) if own.is_plain && other.is_plain && has_obstacles => {
                self.share_past_obstacles(of_profile, own, other, gap_sq)
            }
            Some(of_profile) if own.is_plain && other.is_plain => of_profile.open.share(gap_sq.sqrt()),
            _ => {
                let (ends, other_ends) = (user.ends.as_ref()?, other_ends().as_ref()?);
                let is_hidden = |a, b| has_obstacles && self.network.is_hidden(a, b);
                sense.share(&ends[..own.end_count()], &other_ends[..other.end_count()], is_hidden)
            }
        };
        (share > Share::NONE).then_some(Peer { account: other.account, disturbs: share, is_disturbed: share })
    }

    /// The share is that of the two ends that hear each other best: the nearest in plain sight, or the nearest of all.
    fn share_past_obstacles(&self, sense: &CarrierSense, own: &Footprint, other: &Footprint, gap_sq: f64) -> Share {
        let mut most = sense.obstructed.share(gap_sq.sqrt());
        for (&a, a_at) in own.nodes.iter().zip(own.places).take(own.end_count()) {
            for (&b, b_at) in other.nodes.iter().zip(other.places).take(other.end_count()) {
                if most == Share::WHOLE {
                    return most;
                }
                let in_the_open = sense.open.share(a_at.distance_m(b_at));
                if in_the_open > most && !self.network.is_hidden(a, b) {
                    most = in_the_open;
                }
            }
        }
        most
    }

    fn sense(&self, user: &Transmission) -> Option<&'a ChannelSense> {
        self.network.problem.profile.devices.sense_on(user.footprint.channel)
    }

    fn bucket_mut(&mut self, footprint: &Footprint) -> &mut Vec<Footprint> {
        self.grids[footprint.kind as usize].0.bucket_mut(layer_of(footprint.channel), footprint.middle())
    }
}

impl Medium for Air<'_> {
    type Claim = Claim;
    type User = Transmission;

    #[inline]
    fn uses(&self) -> usize {
        self.uses
    }

    #[inline]
    fn claim(&self, trees: &Trees, (node, radio_use): Holder) -> Option<(Claim, Traffic)> {
        let station = trees.station(node);
        match radio_use {
            RadioUse::Uplink => {
                let (mut uplink, load) = (station.uplink?, trees.load(node));
                if self.network.problem.profile.backhaul.airtime().is_none() {
                    uplink.channel = trees.depth(node) as Channel;
                }
                let devices =
                    if self.network.picks_devices { trees.devices(node, uplink.parent) } else { Devices::default() };
                Some((Claim::Link(uplink, devices), Traffic { load, amount: load.0 }))
            }
            RadioUse::Access(band) => {
                let access = trees.access(node);
                let channel = station.channel(band).filter(|_| access.air[band] > Weight::ZERO)?;
                let traffic = Traffic { load: access.load[band], amount: access.air[band].0 };
                Some((Claim::Access(band, channel, station.choice.device), traffic))
            }
        }
    }

    #[inline]
    fn user(&self, trees: &Trees, station: NodeId, claim: Claim) -> Option<Transmission> {
        match claim {
            Claim::Link(uplink, devices) => self.link(trees, station, uplink, devices),
            Claim::Access(band, channel, device) => self.access_radio(station, band, channel, device),
        }
    }

    #[inline]
    fn weight(user: &Transmission, amount: i64) -> Weight {
        let exact = amount as f64 * user.weight_per_amount;
        Weight(round_up(if exact < HEAVIEST { exact } else { HEAVIEST }))
    }

    #[inline]
    fn capacity(user: &Transmission) -> Weight {
        user.capacity
    }

    fn add(&mut self, account: AccountId, user: &Transmission) {
        self.bucket_mut(&user.footprint).push(Footprint { account, ..user.footprint });
        if self.has_other_radios {
            self.ends.resize(self.ends.len().max(account as usize + 1), None);
            self.ends[account as usize] = user.ends;
        }
    }

    fn remove(&mut self, account: AccountId, user: &Transmission) {
        let bucket = self.bucket_mut(&user.footprint);
        if let Some(place) = bucket.iter().position(|other| other.account == account) {
            bucket.swap_remove(place);
        }
    }

    #[inline]
    fn visit_peers(&self, user: &Transmission, mut visit: impl FnMut(Peer)) -> u64 {
        let (own, sense, mut looked_at) = (&user.footprint, self.sense(user), 0);
        let [a, b] = own.places;
        let kinds = if self.network.has_feeders() { own.kind.shares_channels_with() } else { &[own.kind] };
        for &kind in kinds {
            let (grid, longest_half_m) = &self.grids[kind as usize];
            let range_m = match sense {
                None => self.network.problem.profile.backhaul.interference_reach_m(),
                Some(sense) if kind == Kind::Aimed => sense.range_m,
                Some(_) => own.reach_sq.sqrt(),
            };
            let beyond_ends_m = range_m + longest_half_m + 1e-3;
            let reach_m = Xy { x: beyond_ends_m + (a.x - b.x).abs() / 2.0, y: beyond_ends_m + (a.y - b.y).abs() / 2.0 };
            grid.visit(layer_of(own.channel), own.middle(), reach_m, |other| {
                looked_at += 1;
                if let Some(peer) = self.peer(sense, user, other, || &self.ends[other.account as usize]) {
                    visit(peer);
                }
            });
        }
        if own.is_plain { 10 + looked_at / 2 } else { 30 + 2 * looked_at }
    }

    #[inline]
    fn as_peer(&self, user: &Transmission, account: AccountId, other: &Transmission) -> Option<Peer> {
        if user.footprint.channel != other.footprint.channel {
            return None;
        }
        self.peer(self.sense(user), user, &Footprint { account, ..other.footprint }, || &other.ends)
    }
}

#[cfg(test)]
mod tests {
    use crate::solve::testing::verdict;
    use crate::testing::{outdoors, plan, problem, with_access_channels, with_wall, with_wifi};

    #[test]
    fn by_the_papers_rule_only_the_longer_of_two_links_may_hear_the_other() {
        // Links of 30 m (54 Mbps) and 100 m (18 Mbps), with their nearest ends 150 m apart.
        let with = |mbps| {
            let sites = [(30.0, 0.0), (180.0, 0.0)];
            verdict(
                &problem(&[(0.0, 0.0), (280.0, 0.0)], &sites, &sites, mbps),
                &plan(&[(2, 0, 0), (3, 1, 0)], &[2, 3]),
            )
        };
        assert_eq!([9.0, 9.000_01, 40.0].map(with), [Some(vec![]), Some(vec![3]), Some(vec![3])]);
    }

    #[test]
    fn links_that_hear_each_other_may_exactly_fill_their_channel() {
        // At 100 m a link has 137.6 Mbps, of which 0.5 × 0.8 is 55.04.
        let with = |mbps, channel, apart_m: f64| {
            let sites = [(0.0, 100.0), (apart_m, 100.0)];
            let problem = with_wifi(problem(&[(0.0, 0.0), (apart_m, 0.0)], &sites, &sites, mbps));
            verdict(&problem, &plan(&[(2, 0, 102), (3, 1, channel)], &[2, 3])).unwrap()
        };
        assert_eq!((with(27.52, 102, 760.0), with(27.520_01, 102, 760.0)), (vec![], vec![2, 3]));
        assert_eq!((with(50.0, 110, 760.0), with(50.0, 102, 770.0)), (vec![], vec![]));
    }

    #[test]
    fn a_link_at_the_edge_of_carrier_sense_counts_in_part() {
        let with = |fullness: f64, into_taper: f64| {
            let profile = outdoors(problem(&[], &[], &[], 1.0)).profile;
            let range = profile.backhaul.airtime().unwrap().strongest.hearing.open;
            let apart_m = range.full_m + into_taper * (range.faint_m - range.full_m);
            let (sites, mbps) = ([(0.0, 100.0), (apart_m, 100.0)], fullness * profile.backhaul.capacity_mbps(137.6));
            let mut problem = outdoors(problem(&[(0.0, 0.0), (apart_m, 0.0)], &sites, &sites, mbps));
            (problem.profile.access.air, problem.profile.access.capacity_mbps) = (None, None);
            std::sync::Arc::make_mut(&mut problem.profile.devices).models[0].access.as_mut().unwrap().rates = None;
            verdict(&problem, &plan(&[(2, 0, 102), (3, 1, 102)], &[2, 3])).unwrap()
        };
        assert_eq!((with(0.5, 0.0), with(0.501, 0.0)), (vec![], vec![2, 3]));
        assert_eq!((with(0.666, 0.51), with(0.667, 0.51)), (vec![], vec![2, 3]));
        assert_eq!((with(0.99, 0.99), with(0.99, 1.01)), (vec![2, 3], vec![]));
    }

    /// Two gateways, each with one point that alone takes this share of the air, 30 m away and so at 86 Mbps.
    fn overloaded(fullness: f64, apart_m: f64, channel: u16, wall_x: Option<f64>) -> Vec<u32> {
        let ceiling = outdoors(problem(&[], &[], &[], 1.0)).profile.access.air.unwrap().ceiling;
        let points = [(-30.0, 0.0), (apart_m + 30.0, 0.0)];
        let problem = outdoors(problem(&[(0.0, 0.0), (apart_m, 0.0)], &[], &points, fullness * ceiling * 86.0));
        let problem = wall_x.into_iter().fold(problem, with_wall);
        verdict(&problem, &with_access_channels(plan(&[], &[0, 1]), &[(0, 1), (1, channel)])).unwrap()
    }

    #[test]
    fn radios_that_hear_each_other_may_exactly_fill_their_channel() {
        assert_eq!((overloaded(0.5, 250.0, 1, None), overloaded(0.500_01, 250.0, 1, None)), (vec![], vec![0, 1]));
        assert_eq!((overloaded(0.8, 250.0, 6, None), overloaded(0.8, 900.0, 1, None)), (vec![], vec![]));
    }

    #[test]
    fn a_wall_parts_two_radios_and_slows_a_client() {
        assert_eq!(overloaded(0.8, 250.0, 1, Some(120.0)), [0; 0]);
        assert_eq!((overloaded(0.24, 250.0, 1, None), overloaded(0.24, 250.0, 1, Some(-15.0))), (vec![], vec![0, 1]));
    }
}
