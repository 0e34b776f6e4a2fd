//! The devices that a job plans with. A profile by itself is a catalogue of one device.

use super::{CarrierSense, ChannelSense, ClientRates, Direction, Pattern, RainFade, Rainfall, is_60_ghz};
use crate::model::{AccessBand, Channel, DeviceId, Offer, Offers};

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Mcs {
    pub sensitivity_dbm: f64,
    pub rate_mbps: f64,
    /// How much less power it sends at this rate.
    pub backoff_db: f64,
}

/// One radio of a link, at the width that the job uses.
#[derive(Debug, Clone, PartialEq)]
pub struct Transceiver {
    pub power_dbm: f64,
    pub gain_dbi: f64,
    /// Slowest first; never empty.
    pub rates: Vec<Mcs>,
}

impl Transceiver {
    pub fn eirp_dbm(&self, limit_dbm: f64) -> f64 {
        (self.power_dbm + self.gain_dbi).min(limit_dbm)
    }

    /// For each rate at which it can send to `receiver`, fastest first: that rate as the receiver has it, and the
    /// signal there before any loss on the way.
    pub fn signals<'t>(&'t self, receiver: &'t Self, limit_dbm: f64) -> impl Iterator<Item = (&'t Mcs, f64)> {
        receiver.rates.iter().rev().filter_map(move |mcs| {
            let own = self.rates.iter().find(|own| own.rate_mbps >= mcs.rate_mbps)?;
            Some((mcs, (self.power_dbm - own.backoff_db + self.gain_dbi).min(limit_dbm) + receiver.gain_dbi))
        })
    }
}

/// An aimed radio.
#[derive(Debug, Clone, PartialEq)]
pub struct Feeder {
    pub radio: Transceiver,
    pub is_60_ghz: bool,
    pub pattern: Pattern,
    /// The whole angle over which it steers its beam to each end; zero for a fixed beam.
    pub scan_deg: f64,
    pub longest_m: f64,
    /// The end of its link is at most this many links from the gateway.
    pub max_hops: usize,
    /// Of its band.
    pub most_per_site: usize,
    /// From every other aimed radio of the pole, and from their links.
    pub least_angle_deg: f64,
    /// Throughput as a share of the rate.
    pub efficiency: f64,
    pub fade_margin_db: f64,
}

impl Feeder {
    /// The whole angle within which a sector's ends lie.
    pub fn cover_deg(&self) -> f64 {
        self.scan_deg.max(self.pattern.beam_width_deg.into())
    }

    /// Where its beam points while it talks to an end, and the gain that it loses there; `None` beyond its cover.
    /// Both directions are of unit length.
    pub fn beam(&self, facing: Direction, end: Direction) -> Option<(Direction, f64)> {
        let cos = f64::from(facing.dot(end)).min(1.0);
        (cos >= (self.cover_deg() / 2.0).to_radians().cos()).then(|| match self.scan_deg > 0.0 {
            // Seen from the side, a flat array is smaller.
            true => (end, -10.0 * cos.log10()),
            false => (facing, self.pattern.loss_db(facing, end).into()),
        })
    }
}

/// An access radio on one channel.
#[derive(Debug, Clone, PartialEq)]
pub struct ClientRadio {
    pub eirp_dbm: f64,
    pub gain_dbi: f64,
    /// `None` where the profile does not count the clients' airtime.
    pub rates: Option<ClientRates>,
}

/// One device.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct DeviceModel {
    pub name: String,
    pub price: f64,
    /// Each of its `mesh_radios`.
    pub mesh: Option<Transceiver>,
    pub mesh_radios: usize,
    pub access: Option<ClientRadio>,
    /// On each of the backhaul's channels, if it has such a radio.
    pub access_5ghz: Vec<(Channel, ClientRadio)>,
    /// Each of its `feeder_radios`, if the job allows them.
    pub feeder: Option<Feeder>,
    pub feeder_radios: usize,
}

impl DeviceModel {
    pub fn has_access(&self) -> bool {
        self.access.is_some() || !self.access_5ghz.is_empty()
    }

    pub fn is_router(&self) -> bool {
        self.has_access() || self.mesh.is_some()
    }

    /// Its radio for clients in a band. One at 5 GHz is switched on only if it is given a channel.
    #[inline]
    pub fn access_radio(&self, band: AccessBand, channel_5ghz: Option<Channel>) -> Option<&ClientRadio> {
        match band {
            AccessBand::Ghz2_4 => self.access.as_ref(),
            AccessBand::Ghz5 => self.access_on(channel_5ghz),
        }
    }

    pub fn access_on(&self, channel_5ghz: Option<Channel>) -> Option<&ClientRadio> {
        let channel = channel_5ghz?;
        self.access_5ghz.iter().find(|radio| radio.0 == channel).map(|radio| &radio.1)
    }
}

/// A channel that links can use, and what becomes of a signal on it.
#[derive(Debug, Clone, PartialEq)]
pub struct Carrier {
    pub channel: Channel,
    pub limit_dbm: f64,
    pub path: Attenuation,
    pub rain: RainFade,
    pub sense: ChannelSense,
}

/// What distance takes from a signal in clear weather.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Attenuation {
    pub first_metre_db: f64,
    pub path_loss_exponent: f64,
    pub oxygen_db_per_km: f64,
}

impl Attenuation {
    pub fn loss_db(&self, distance_m: f64) -> f64 {
        self.first_metre_db
            + 10.0 * self.path_loss_exponent * distance_m.max(1.0).log10()
            + self.oxygen_db_per_km * distance_m / 1000.0
    }

    /// The distance at which so much is lost.
    pub fn reach_m(&self, loss_db: f64) -> f64 {
        let halve = |(near_m, far_m): (f64, f64), _| {
            let middle_m = (near_m * far_m).sqrt();
            if self.loss_db(middle_m) <= loss_db { (middle_m, far_m) } else { (near_m, middle_m) }
        };
        (0..32).fold((1.0, 1e6), halve).1
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct DeviceCatalogue {
    /// By `DeviceId`. The first has the profile's own radios.
    pub models: Vec<DeviceModel>,
    /// The backhaul's channels in their order, and then any at 60 GHz.
    pub carriers: Vec<Carrier>,
    /// How the access radios at 2.4 GHz hear each other, where their clients' airtime is counted.
    pub access_sense: Option<ChannelSense>,
    pub rainfall: Rainfall,
    /// What the planner should be warned of, a sentence each.
    pub cautions: Vec<String>,
}

impl DeviceCatalogue {
    #[inline]
    pub fn model(&self, device: DeviceId) -> &DeviceModel {
        &self.models[device.index()]
    }

    pub fn devices(&self) -> impl Iterator<Item = (DeviceId, &DeviceModel)> + Clone {
        (0..).map(DeviceId).zip(&self.models)
    }

    /// Whatever the case of its letters.
    pub fn named(&self, name: &str) -> Option<DeviceId> {
        self.devices()
            .find(|(_, model)| model.name.to_lowercase() == name.trim().to_lowercase())
            .map(|(device, _)| device)
    }

    /// Whether routers are chosen from a catalogue, and are not all as the profile says.
    pub fn lists_routers(&self) -> bool {
        self.models[1..].iter().any(DeviceModel::is_router)
    }

    #[inline]
    pub fn feeder(&self, device: DeviceId) -> Option<&Feeder> {
        self.models.get(device.index())?.feeder.as_ref()
    }

    pub fn feeders(&self) -> impl Iterator<Item = (DeviceId, &Feeder)> + Clone {
        self.devices().filter_map(|(device, model)| Some((device, model.feeder.as_ref()?)))
    }

    #[inline]
    pub fn carrier(&self, channel: Channel) -> Option<&Carrier> {
        self.carriers.iter().find(|carrier| carrier.channel == channel)
    }

    /// How radios hear each other on a channel of the links or of the access radios.
    #[inline]
    pub fn sense_on(&self, channel: Channel) -> Option<&ChannelSense> {
        match self.carrier(channel) {
            Some(carrier) => Some(&carrier.sense),
            None => self.access_sense.as_ref(),
        }
    }

    /// Those at 60 GHz, or else the backhaul's.
    pub fn channels(&self, at_60_ghz: bool) -> impl Iterator<Item = Channel> + Clone {
        self.carriers.iter().map(|carrier| carrier.channel).filter(move |&channel| is_60_ghz(channel) == at_60_ghz)
    }

    /// On each of the backhaul's channels. No two mesh radios hear each other less.
    pub fn faintest_hearings(&self) -> impl Iterator<Item = CarrierSense> {
        self.carriers.iter().filter(|carrier| !is_60_ghz(carrier.channel)).map(|carrier| {
            let least = |of: &dyn Fn(&Transceiver) -> f64| {
                self.models.iter().filter_map(|model| model.mesh.as_ref()).map(of).fold(f64::MAX, f64::min)
            };
            *carrier
                .sense
                .table
                .at((least(&|radio| radio.eirp_dbm(carrier.limit_dbm)) + least(&|radio| radio.gain_dbi)) as f32 - 0.01)
        })
    }

    pub fn offers(&self) -> Offers {
        let offer = |model: &DeviceModel| Offer {
            price: model.price,
            is_router: model.is_router(),
            shortcomings: 2 * u8::from(!model.has_access()) + u8::from(model.mesh_radios < 2),
            feeder_radios: model.feeder.as_ref().map_or(0, |_| model.feeder_radios),
        };
        Offers(self.models.iter().map(offer).collect())
    }
}
