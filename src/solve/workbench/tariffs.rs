//! What more load at a station would cost in congestion, by the slopes of the ledgers' accounts.
//!
//! These are the shadow prices of the air and the wires. With them a move can tell, before it edits anything, which
//! clients are worth their air and whether it is likely to pay. The rules still have the last word.

use rustc_hash::FxHashMap;

use crate::model::{AccessBand, Channel, DeviceChoice, NodeId, RadioUse};
use crate::solve::rules::{Bend, Claim, Congestion, Medium};
use crate::solve::state::State;

/// A cost for each unit, which rises with the amount. It is `height` where the amount is `at`.
#[derive(Debug, Clone, Copy, Default)]
struct Slope {
    at: f32,
    height: f32,
    rise: f32,
}

impl Slope {
    #[inline]
    fn at(self, amount: f32) -> f32 {
        (self.height + self.rise * (amount - self.at)).max(0.0)
    }
}

/// The strain from the air of one access radio's clients.
#[derive(Debug, Clone, Copy)]
struct AirToll {
    on_others: Slope,
    /// The share by which the radio's own set is over capacity without its clients, and what a unit of air adds to that.
    over_when_idle: f32,
    over_per_air: f32,
}

impl Default for AirToll {
    fn default() -> Self {
        Self { on_others: Slope::default(), over_when_idle: -10.0, over_per_air: 0.0 }
    }
}

/// The strain that a station's own clients cause. The default is none.
#[derive(Debug, Clone, Copy, Default)]
pub struct Tariff {
    /// It is for each unit of load, on all the links and the wire of the station's way.
    backhaul: Slope,
    /// The part of that which its own uplink takes.
    uplink: f32,
    /// This and the next are by `AccessBand`.
    air: [AirToll; 2],
    /// The strain from one more unit of load, and of air, with the clients that it has.
    margins: [(f32, f32); 2],
    /// The channel at 2.4 GHz that it is for.
    pub access_channel: Option<Channel>,
}

/// Adds up what clients cost at one station, as they are taken one by one.
pub struct Bill {
    tariff: Tariff,
    bend: Bend,
    strain_price: f32,
    /// These are by `AccessBand`.
    pub load: [f32; 2],
    pub air: [f32; 2],
    own_strain: [f32; 2],
}

impl Bill {
    /// The energy that one more client would add.
    #[inline]
    pub fn quote(&self, band: AccessBand, load: f32, air: f32) -> f32 {
        let (backhaul, toll) = (self.tariff.backhaul, &self.tariff.air[band]);
        let on_backhaul = load * backhaul.at(self.load[0] + self.load[1] + 0.5 * load);
        let on_others = air * toll.on_others.at(self.air[band] + 0.5 * air);
        self.strain_price * (on_backhaul + on_others + self.own_strain_with(band, load, air) - self.own_strain[band])
    }

    #[inline]
    pub fn add(&mut self, band: AccessBand, load: f32, air: f32) {
        self.own_strain[band] = self.own_strain_with(band, load, air);
        self.load[band] += load;
        self.air[band] += air;
    }

    #[inline]
    fn own_strain_with(&self, band: AccessBand, load: f32, air: f32) -> f32 {
        let toll = &self.tariff.air[band];
        (self.load[band] + load) * self.bend.height(toll.over_when_idle + (self.air[band] + air) * toll.over_per_air)
    }
}

pub struct Tariffs {
    bend: Bend,
    /// It is zero where congestion is not foreseen.
    strain_price: f32,
    /// A tariff is kept until its station's load changes, or the epoch ends.
    known: FxHashMap<NodeId, Tariff>,
}

impl Tariffs {
    pub fn new(foresight: Option<(Bend, f64)>) -> Self {
        let (bend, strain_price) = foresight.unwrap_or((Bend::new(1.0), 0.0));
        Self { bend, strain_price: strain_price as f32, known: FxHashMap::default() }
    }

    #[inline]
    pub fn are_foreseen(&self) -> bool {
        self.strain_price > 0.0
    }

    pub fn forget(&mut self, stations: &[NodeId]) {
        if self.are_foreseen() {
            for station in stations {
                self.known.remove(station);
            }
        }
    }

    pub fn forget_all(&mut self) {
        self.known.clear();
    }

    #[inline]
    pub fn bill(&self, tariff: Tariff) -> Bill {
        Bill {
            tariff,
            bend: self.bend,
            strain_price: self.strain_price,
            load: [0.0; 2],
            air: [0.0; 2],
            own_strain: [0.0; 2],
        }
    }

    /// The energy that one client more or less makes at a station, as that is loaded now.
    #[inline]
    pub fn margin(&mut self, state: &State, station: NodeId, band: AccessBand, load: f32, air: f32) -> f32 {
        if !self.are_foreseen() {
            return 0.0;
        }
        let (per_load, per_air) = match self.known.get(&station) {
            Some(tariff) => tariff.margins[band],
            None => self.of(state, station).margins[band],
        };
        self.strain_price * (load * per_load + air * per_air)
    }

    /// The energy of the congestion that the router's uplink causes, at the margin. A slower link would cause more in step.
    pub fn of_uplink(&mut self, state: &State, router: NodeId) -> f64 {
        f64::from(self.strain_price * self.of(state, router).uplink) * state.load(router).as_f64()
    }

    /// The tariff of a station that is there, or has just been put up.
    pub fn of(&mut self, state: &State, station: NodeId) -> Tariff {
        if !self.are_foreseen() {
            return Tariff::default();
        }
        if let Some(&tariff) = self.known.get(&station).filter(|_| !state.is_edited(station)) {
            return tariff;
        }
        let of_access = self.of_access_radios(state, station, state.choice(station));
        let tariff = self.with_backhaul(state, station, of_access);
        if !state.is_edited(station) {
            self.known.insert(station, tariff);
        }
        tariff
    }

    /// The tariff that this device would have at the site if the backhaul cost nothing.
    pub fn of_access_radios(&self, state: &State, site: NodeId, choice: DeviceChoice) -> Tariff {
        let mut tariff = Tariff::default();
        if !self.are_foreseen() || !state.network.counts_access_air() {
            return tariff;
        }
        let toll_on = |band: AccessBand, channel: Channel| {
            let (holder, claim) = ((site, RadioUse::Access(band)), Claim::Access(band, channel, choice.device));
            let (radio, congestion) = state.rules.air.congestion(state, holder, claim, self.bend)?;
            let weight = radio.weight_per_amount as f32;
            Some(AirToll {
                on_others: Slope {
                    at: state.access(site).air[band].0 as f32,
                    height: weight * congestion.slope,
                    rise: weight * weight * congestion.curvature,
                },
                over_when_idle: congestion.over_without_own,
                over_per_air: weight * congestion.per_capacity,
            })
        };
        let own = state.station(site).access_channel;
        let channels = if own.is_some() { own.as_slice() } else { &state.network.problem.profile.access.channels };
        let tolls = channels.iter().filter_map(|&channel| Some((channel, toll_on(AccessBand::Ghz2_4, channel)?)));
        // A channel is judged as it would be with the clients of a usual radio.
        let badness = |toll: &AirToll| {
            toll.on_others.height + self.bend.height(toll.over_when_idle + 0.4) + 0.1 * toll.over_when_idle
        };
        if let Some((channel, toll)) = tolls.min_by(|a, b| badness(&a.1).total_cmp(&badness(&b.1))) {
            (tariff.access_channel, tariff.air[AccessBand::Ghz2_4]) = (Some(channel), toll);
        }
        if let Some(toll) = choice.channel_5ghz.and_then(|channel| toll_on(AccessBand::Ghz5, channel)) {
            tariff.air[AccessBand::Ghz5] = toll;
        }
        tariff
    }

    /// Adds the tolls on the station's way to a tariff of its access radios.
    pub fn with_backhaul(&mut self, state: &State, station: NodeId, mut tariff: Tariff) -> Tariff {
        if !self.are_foreseen() {
            return tariff;
        }
        let (holder, access) = ((station, RadioUse::Uplink), state.access(station));
        let above = state.parent(station).map(|parent| self.of(state, parent).backhaul).unwrap_or_default();
        let (air, wires) = (&state.rules.air, &state.rules.wires);
        let own = match air.medium.claim(state, holder) {
            Some((claim, _)) => {
                air.congestion(state, holder, claim, self.bend).map(|(link, it)| (link.weight_per_amount as f32, it))
            }
            None if wires.medium.uses() > 0 => wires.congestion(state, holder, (), self.bend).map(|(_, it)| (1.0, it)),
            None => None,
        };
        let (height, rise) =
            own.map_or((0.0, 0.0), |(weight, it)| self.link_toll(it, weight, state.load(station).0 as f32));
        tariff.uplink = height;
        tariff.backhaul =
            Slope { at: access.total_load().0 as f32, height: above.height + height, rise: above.rise + rise };

        for band in AccessBand::ALL {
            let (toll, load) = (tariff.air[band], access.load[band].0 as f32);
            let over = toll.over_when_idle + access.air[band].0 as f32 * toll.over_per_air;
            let per_air = toll.on_others.height + load * self.bend.slope(over) * toll.over_per_air;
            tariff.margins[band] = (tariff.backhaul.height + self.bend.height(over), per_air);
        }
        tariff
    }

    /// The strain from one more unit of load on a link or a wire that carries `load`, and how fast that rises.
    fn link_toll(&self, congestion: Congestion, weight_per_load: f32, load: f32) -> (f32, f32) {
        let over_per_load = weight_per_load * congestion.per_capacity;
        let (over, bend) = (congestion.over_without_own + load * over_per_load, self.bend);
        let height = weight_per_load * congestion.slope + bend.height(over) + load * bend.slope(over) * over_per_load;
        let on_own_set = (2.0 * bend.slope(over) + load * bend.curvature_near(over) * over_per_load) * over_per_load;
        (height, weight_per_load * weight_per_load * congestion.curvature + on_own_set)
    }
}
