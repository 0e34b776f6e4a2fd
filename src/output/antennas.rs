//! A station's device and its aimed antennas, as a crew needs them.

use serde::Serialize;

use super::Design;
use crate::base::wording::rounded;
use crate::check::Link;
use crate::model::{DeviceId, FeederRadio, NodeId, Sector};
use crate::radio::{band_ghz, channel_number};

#[derive(Serialize)]
pub struct Antenna<'d> {
    pub device: &'d str,
    /// `uplink`, `downlink`, or `standby` for one that points at a backup parent.
    pub direction: &'static str,
    pub band_ghz: f64,
    pub channel: usize,
    /// Clockwise from true north.
    pub bearing_deg: f64,
    pub magnetic_deg: Option<f64>,
    /// Above the horizontal.
    pub tilt_deg: f64,
    /// Those on standby too.
    pub peers: Vec<&'d str>,
}

impl std::fmt::Display for Antenna<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { device, direction, channel, bearing_deg, tilt_deg, .. } = self;
        write!(
            f,
            "{device}, {direction} to {}: bearing {bearing_deg}°, tilt {tilt_deg}°, channel {channel}",
            self.peers.join(" and ")
        )
    }
}

pub fn kind_word(link: &Link) -> &'static str {
    if link.aim.is_some() { "feeder" } else { "mesh" }
}

impl Design<'_> {
    pub fn has_given_devices(&self) -> bool {
        self.problem.profile.given_devices().is_some()
    }

    /// It is empty unless the planner has given devices or feeders.
    pub fn device_name(&self, device: DeviceId) -> &str {
        self.problem.profile.given_devices().map_or("", |catalogue| &catalogue.model(device).name)
    }

    /// `None` where the profile's channels are levels.
    pub fn band_ghz(&self, link: &Link) -> Option<f64> {
        self.problem.profile.backhaul.airtime().map(|_| band_ghz(link.channel))
    }

    fn true_bearing_deg(&self, node: NodeId, bearing_deg: f64) -> f64 {
        rounded((bearing_deg + self.catalogue.convergence_deg(node)).rem_euclid(360.0), 1) % 360.0
    }

    pub fn sector_bearing_deg(&self, node: NodeId, sector: Sector) -> f64 {
        self.true_bearing_deg(node, sector.bearing_deg())
    }

    pub fn antenna(&self, node: NodeId, radio: &FeederRadio) -> Antenna<'_> {
        let peers = Vec::from_iter(radio.peers.iter().chain(&radio.standby_peers).copied());
        let way = self.problem.direction(node, peers[0]);
        let (direction, bearing_deg, tilt_deg) = match radio.sector {
            Some(sector) => ("downlink", sector.bearing_deg(), sector.tilt_deg()),
            None => (if radio.peers.is_empty() { "standby" } else { "uplink" }, way.bearing_deg(), way.tilt_deg()),
        };
        Antenna {
            device: self.device_name(radio.device),
            direction,
            band_ghz: band_ghz(radio.channel),
            channel: channel_number(radio.channel),
            bearing_deg: self.true_bearing_deg(node, bearing_deg),
            magnetic_deg: self.magnetic_deg(node, self.true_bearing_deg(node, bearing_deg)),
            tilt_deg: rounded(tilt_deg, 1),
            peers: peers.into_iter().map(|peer| self.name(peer)).collect(),
        }
    }
}
