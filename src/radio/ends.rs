//! How far radios of any kind take turns on a channel, by their power and where their beams point.

use super::{ChannelSense, Devices, Direction, Pattern, Problem, Share};
use crate::model::{AccessBand, DeviceChoice, DeviceId, NodeId, Uplink, Xy};

/// One radio, as it is while it talks on one link or to its clients.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct End {
    pub node: NodeId,
    pub at: Xy,
    z_m: f32,
    eirp_dbm: f32,
    gain_dbi: f32,
    /// `None` if it sends all round.
    beam: Option<(Direction, Pattern)>,
    /// Whether it is one of the profile's own radios.
    pub is_plain: bool,
}

impl End {
    /// The share is that of the one which hears the other best. `is_hidden` is asked only where the answer matters.
    #[inline]
    fn share(&self, other: &Self, sense: &ChannelSense, is_hidden: impl FnOnce() -> bool) -> Share {
        let way = Direction([(other.at.x - self.at.x) as f32, (other.at.y - self.at.y) as f32, other.z_m - self.z_m]);
        let loss_db = |end: &Self, way| end.beam.map_or(0.0, |(beam, pattern)| pattern.loss_db(beam, way));
        let hearing = sense.of_profile.as_ref().filter(|_| self.is_plain && other.is_plain).unwrap_or_else(|| {
            let loudness_db = (self.eirp_dbm + other.gain_dbi).max(other.eirp_dbm + self.gain_dbi);
            sense.table.at(loudness_db - (loss_db(self, way) + loss_db(other, way.reversed())))
        });
        let distance_sq = self.at.distance_sq(other.at);
        if distance_sq > (hearing.open.faint_m + 1e-3).powi(2) {
            Share::NONE
        } else {
            hearing.share(distance_sq.sqrt(), is_hidden)
        }
    }
}

impl Problem {
    fn end(&self, node: NodeId, eirp_dbm: f64, gain_dbi: f64) -> End {
        let (at, z_m) = (self.instance.nodes[node].at, self.instance.nodes[node].antenna_m() as f32);
        End { node, at, z_m, eirp_dbm: eirp_dbm as f32, gain_dbi: gain_dbi as f32, beam: None, is_plain: false }
    }

    /// The child's and the parent's. It is `None` if the link has no such radios or channel.
    pub fn link_ends(&self, child: NodeId, uplink: Uplink, devices: Devices) -> Option<[End; 2]> {
        let catalogue = &self.profile.devices;
        let limit_dbm = catalogue.carrier(uplink.channel)?.limit_dbm;
        let Some(aim) = uplink.aim else {
            let end = |node, device| {
                let radio = catalogue.model(device).mesh.as_ref()?;
                Some(End {
                    is_plain: device == DeviceId::PROFILE,
                    ..self.end(node, radio.eirp_dbm(limit_dbm), radio.gain_dbi)
                })
            };
            return Some([end(child, devices[0])?, end(uplink.parent, devices[1])?]);
        };
        let ([own, sector], down) = (self.feeders_of(aim)?, self.direction(uplink.parent, child).unit());
        let beam = sector.beam(Direction::of(aim.sector), down)?.0;
        Some([(child, own, down.reversed()), (uplink.parent, sector, beam)].map(|(node, feeder, beam)| End {
            beam: Some((beam, feeder.pattern)),
            ..self.end(node, feeder.radio.eirp_dbm(limit_dbm), feeder.radio.gain_dbi)
        }))
    }

    /// The station's access radio in a band, if it has one that is switched on.
    pub fn access_end(&self, node: NodeId, choice: DeviceChoice, band: AccessBand) -> Option<End> {
        let radio = self.profile.devices.model(choice.device).access_radio(band, choice.channel_5ghz)?;
        let is_plain = choice.device == DeviceId::PROFILE;
        Some(End { is_plain, ..self.end(node, radio.eirp_dbm, radio.gain_dbi) })
    }
}

impl ChannelSense {
    /// How far two transmissions on the channel must take turns: as much as the two ends that hear each other best.
    #[inline]
    pub fn share(&self, ones: &[End], others: &[End], is_hidden: impl Fn(NodeId, NodeId) -> bool) -> Share {
        let mut most = Share::NONE;
        for one in ones {
            for other in others {
                most = most.max(one.share(other, self, || is_hidden(one.node, other.node)));
                if most == Share::WHOLE {
                    return most;
                }
            }
        }
        most
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::radio::channel_at_60_ghz;
    use crate::testing::{aimed, equipped, problem, with_wifi};

    /// Of a link that runs 100 m north from the origin, and another from one place to another.
    fn share(band: &str, from: (f64, f64), to: (f64, f64), is_aimed: bool) -> f64 {
        let town =
            equipped(with_wifi(problem(&[(0.0, 0.0), from], &[(0.0, 100.0), to], &[], 1.0)), &[("feeders", band)]);
        let channel = if band == "60ghz" { channel_at_60_ghz(2) } else { 102 };
        let other = if is_aimed {
            aimed(1, channel, town.direction(NodeId(1), NodeId(3)).bearing_deg())
        } else {
            Uplink::mesh(NodeId(1), channel)
        };
        let ends = [(2, aimed(0, channel, 0.0)), (3, other)]
            .map(|(child, uplink)| town.link_ends(NodeId(child), uplink, Devices::default()).unwrap());
        let sense = town.profile.devices.sense_on(channel).unwrap();
        let shares = [(0, 1), (1, 0)].map(|(a, b)| sense.share(&ends[a], &ends[b], |_, _| false));
        assert_eq!(shares[0], shares[1]);
        shares[0].as_f64()
    }

    #[test]
    fn interference_follows_the_beams() {
        assert_eq!(share("60ghz", (0.0, 600.0), (0.0, 700.0), true), 1.0, "along one street");
        assert_eq!(share("60ghz", (100.0, 0.0), (100.0, 100.0), true), 0.0, "in the next street");
        assert_eq!(share("60ghz", (0.0, 0.6), (-100.0, 0.6), true), 1.0, "on the same corner");
    }

    #[test]
    fn a_feeder_at_5_ghz_shares_the_air_with_the_mesh_that_it_faces() {
        assert_eq!(share("5ghz", (0.0, 1200.0), (0.0, 1300.0), false), 1.0);
        assert_eq!(share("5ghz", (500.0, 50.0), (600.0, 50.0), false), 0.0);
    }
}
