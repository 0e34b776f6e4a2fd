//! The budget of one link, between whichever radios it has.

use super::sight::{Beam, Sight};
use super::{
    Carrier, Direction, Feeder, Problem, Transceiver, channel_at_60_ghz, frequency_mhz, is_60_ghz, wavelength_m,
};
use crate::model::{Aim, DeviceId, NodeId, Uplink};

/// What the child is, and what the parent is.
pub type Devices = [DeviceId; 2];

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Hop {
    pub rate_mbps: f64,
    pub throughput_mbps: f64,
    /// In clear weather: the signal in dBm, and its margin in dB above what the rate needs. Only a link budget gives them.
    pub signal: Option<(f64, f64)>,
}

/// The slower of the two ways. `reserve_db` must be left above the sensitivity.
fn both_ways(
    [a, b]: [&Transceiver; 2],
    carrier: &Carrier,
    loss_db: f64,
    reserve_db: f64,
    efficiency: f64,
) -> Option<Hop> {
    let one_way = |from: &Transceiver, to: &Transceiver| {
        let mut signals = from
            .signals(to, carrier.limit_dbm)
            .map(|(mcs, dbm)| (mcs.rate_mbps, dbm - loss_db - mcs.sensitivity_dbm, dbm - loss_db));
        signals.find(|&(_, margin_db, _)| margin_db >= reserve_db)
    };
    let (there, back) = (one_way(a, b)?, one_way(b, a)?);
    let (rate_mbps, margin_db, signal_dbm) = if there < back { there } else { back };
    Some(Hop { rate_mbps, throughput_mbps: rate_mbps * efficiency, signal: Some((signal_dbm, margin_db)) })
}

impl Problem {
    /// From the one antenna to the other.
    #[inline]
    pub fn direction(&self, from: NodeId, to: NodeId) -> Direction {
        let (from, to) = (&self.instance.nodes[from], &self.instance.nodes[to]);
        Direction(
            [to.at.x - from.at.x, to.at.y - from.at.y, to.antenna_m() - from.antenna_m()].map(|metres| metres as f32),
        )
    }

    /// The child's radio and the parent's, if the job allows both.
    #[inline]
    pub fn feeders_of(&self, aim: Aim) -> Option<[&Feeder; 2]> {
        let catalogue = &self.profile.devices;
        Some([catalogue.feeder(aim.own)?, catalogue.feeder(aim.sector.device)?])
    }

    /// `None` if the radios do not reach each other, whatever stands between them.
    pub fn hop(&self, child: NodeId, uplink: Uplink, devices: Devices) -> Option<Hop> {
        let (backhaul, length_m) = (&self.profile.backhaul, self.link_length_m(child, uplink.parent));
        if let Some(aim) = uplink.aim {
            return self.aimed_hop(child, uplink, aim, length_m);
        }
        if devices == [DeviceId::PROFILE; 2] {
            let rate_mbps = backhaul.rate_on_mbps(uplink.channel, length_m)?;
            let throughput_mbps = self.throughput_mbps(child, uplink, devices)?;
            return Some(Hop { rate_mbps, throughput_mbps, signal: backhaul.signal(uplink.channel, length_m) });
        }
        let catalogue = &self.profile.devices;
        let airtime = backhaul.airtime().filter(|_| length_m <= backhaul.longest_link_m())?;
        let radios = [catalogue.model(devices[0]).mesh.as_ref()?, catalogue.model(devices[1]).mesh.as_ref()?];
        let carrier =
            catalogue.carrier(uplink.channel).filter(|_| !is_60_ghz(uplink.channel)).unwrap_or(&catalogue.carriers[0]);
        both_ways(
            radios,
            carrier,
            carrier.path.loss_db(length_m),
            airtime.strongest.budget.fade_margin_db,
            airtime.efficiency,
        )
    }

    /// The throughput of `hop`. For the profile's own radios, it is had without working out the signal.
    #[inline]
    pub fn throughput_mbps(&self, child: NodeId, uplink: Uplink, devices: Devices) -> Option<f64> {
        if uplink.aim.is_some() || devices != [DeviceId::PROFILE; 2] {
            return self.hop(child, uplink, devices).map(|hop| hop.throughput_mbps);
        }
        let backhaul = &self.profile.backhaul;
        let rate_mbps = backhaul.rate_on_mbps(uplink.channel, self.link_length_m(child, uplink.parent))?;
        Some(backhaul.airtime().map_or(rate_mbps, |airtime| rate_mbps * airtime.efficiency))
    }

    fn aimed_hop(&self, child: NodeId, uplink: Uplink, aim: Aim, length_m: f64) -> Option<Hop> {
        let suits = |feeder: &&Feeder| feeder.is_60_ghz == is_60_ghz(uplink.channel) && length_m <= feeder.longest_m;
        let [own, sector] = self.feeders_of(aim).filter(|feeders| feeders.iter().all(suits))?;
        let carrier = self.profile.devices.carrier(uplink.channel)?;
        let (_, pointing_db) = sector.beam(Direction::of(aim.sector), self.direction(uplink.parent, child).unit())?;
        let reserve_db = own.fade_margin_db.max(sector.fade_margin_db) + carrier.rain.loss_db(length_m);
        both_ways(
            [&own.radio, &sector.radio],
            carrier,
            carrier.path.loss_db(length_m) + pointing_db,
            reserve_db,
            own.efficiency.min(sector.efficiency),
        )
    }

    /// By the longest wave of the band, which has the widest Fresnel zone.
    fn link_beam(&self, a: NodeId, b: NodeId, at_60_ghz: bool) -> Beam {
        self.beam(
            a,
            b,
            if at_60_ghz {
                wavelength_m(frequency_mhz(channel_at_60_ghz(1)))
            } else {
                self.profile.backhaul.wavelength_m
            },
        )
    }

    /// From the end with the lower id.
    pub fn beam_of(&self, child: NodeId, uplink: Uplink) -> Beam {
        self.link_beam(child, uplink.parent, uplink.aim.is_some() && is_60_ghz(uplink.channel))
    }

    pub fn sight_of(&self, child: NodeId, uplink: Uplink) -> Sight {
        if self.instance.is_confirmed(child, uplink.parent) {
            return Sight::Clear;
        }

        self.scene.as_ref().map_or(Sight::Unknown, |scene| scene.sight(&self.beam_of(child, uplink)))
    }

    pub fn is_obstructed_at(&self, a: NodeId, b: NodeId, at_60_ghz: bool) -> bool {
        self.scene.as_ref().is_some_and(|scene| scene.blocks(&self.link_beam(a, b, at_60_ghz), [true; 2]))
            && !self.instance.is_confirmed(a, b)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{aimed, equipped, feeder_catalogue, problem, with_wifi};

    fn hop_of(town: &Problem, child: u32, bearing_deg: f64, channel: u16) -> Option<Hop> {
        town.hop(NodeId(child), aimed(0, channel_at_60_ghz(channel), bearing_deg), Devices::default())
    }

    fn street(lengths_m: &[f64]) -> Problem {
        with_wifi(problem(&[(0.0, 0.0)], &Vec::from_iter(lengths_m.iter().map(|&north_m| (0.0, north_m))), &[], 1.0))
    }

    /// Of links of these lengths, as terragraph-planner's tests have them: with no margin but the rain's, and at one power.
    fn terragraph_rates_mbps(lengths_m: &[f64], edit: (&str, &str)) -> Vec<f64> {
        let catalogue =
            feeder_catalogue(&[edit, ("fade_margin_db = 3", "fade_margin_db = 0"), ("2, 4, 6]", "0, 0, 0]")]);
        let town = equipped(street(lengths_m), &[("devices", &catalogue.to_string_lossy())]);
        (1..=lengths_m.len() as u32).map(|child| hop_of(&town, child, 0.0, 2).unwrap().rate_mbps).collect()
    }

    #[test]
    fn budgets_agree_with_the_worked_examples_of_terragraph_planner() {
        let by_length = terragraph_rates_mbps(&[40.0, 50.0, 60.0, 70.0, 80.0], ("gain_dbi = 30", "gain_dbi = 15"));
        assert_eq!(by_length, [1800.0, 1415.0, 1030.0, 741.25, 645.0]);
        // Over 100 m it needs -5.5 dBm for the top rate, and -18 dBm for 260 Mbps.
        let at = |power_dbm: f64| {
            terragraph_rates_mbps(&[100.0], ("power_dbm = 16", &format!("power_dbm = {power_dbm}")))[0]
        };
        assert_eq!([-5.3, -5.7, -17.8, -18.2].map(at), [1800.0, 1415.0, 260.0, 115.0]);
    }

    #[test]
    fn a_budget_counts_distance_oxygen_and_the_turn_of_the_beam() {
        let town = equipped(street(&[100.0, 199.0, 201.0]), &[("feeders", "60ghz")]);
        let signal_dbm = |child, bearing_deg| {
            hop_of(&town, child, bearing_deg, 2).map(|hop| (hop.signal.unwrap().0 * 10.0).round() / 10.0)
        };
        // 40 dBm radiated and 30 dBi, less 108.08 dB of free space at 60.48 GHz and 1.48 dB of oxygen.
        assert_eq!(signal_dbm(1, 0.0), Some(-39.6));
        assert_eq!([signal_dbm(1, 34.0), signal_dbm(1, 36.0)], [Some(-40.4), None]);
        assert_eq!([signal_dbm(2, 0.0), signal_dbm(3, 0.0)], [Some(-47.0), None]);
    }

    #[test]
    fn heavier_rain_and_a_higher_availability_slow_a_link() {
        let rate_mbps = |mm_per_h, availability| {
            let town = equipped(
                street(&[199.0]),
                &[("feeders", "60ghz"), ("rain-mm-per-h", mm_per_h), ("availability", availability)],
            );
            hop_of(&town, 1, 0.0, 2).unwrap().rate_mbps
        };
        assert_eq!(
            [rate_mbps("30", "99.9"), rate_mbps("150", "99.9"), rate_mbps("30", "99.999")],
            [1800.0, 1415.0, 741.25]
        );
    }
}
