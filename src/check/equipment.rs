//! Each station is a device that its site may have, and its aimed radios fit on its pole.

use super::{Evaluation, Station, Topic, violation};
use crate::base::wording::grouped;
use crate::model::{AccessBand, FeederRadio, NodeId, Plan};
use crate::radio::{DeviceCatalogue, Problem, band_ghz, is_60_ghz, turn_deg};

pub fn evaluate(problem: &Problem, plan: &Plan, evaluation: &mut Evaluation) {
    let Some(catalogue) = problem.profile.given_devices() else { return };
    for (node, radios) in plan.feeder_radios() {
        evaluation.stations.entry(node).and_modify(|station| station.feeder_radios = radios);
    }
    for (&node, station) in &evaluation.stations {
        let faults = [
            device_fault(problem, catalogue, node, station),
            count_fault(catalogue, station),
            angle_fault(problem, catalogue, node, station),
        ];
        evaluation.violations.extend(faults.into_iter().flatten().map(|detail| violation(Topic::Device, node, detail)));
    }
    for ((node, device), _) in
        plan.feeder_purchases(&problem.instance).into_iter().filter(|(_, (_, price))| price.is_none())
    {
        let detail = format!(
            "has aimed radios of \"{}\" that its site or its router does not allow",
            catalogue.model(device).name
        );
        evaluation.violations.push(violation(Topic::Device, node, detail));
    }
}

fn device_fault(problem: &Problem, catalogue: &DeviceCatalogue, node: NodeId, station: &Station) -> Option<String> {
    let name = &catalogue.model(station.choice.device).name;
    if !problem.instance.devices_for(node, station.equipment).contains(station.choice.device) {
        return Some(format!("is the device \"{name}\", which its site does not allow"));
    }
    let channel = station.choice.channel_5ghz.filter(|_| station.access[AccessBand::Ghz5].end.is_none())?;
    Some(format!("serves clients on channel {channel}, which the device \"{name}\" or the region does not have"))
}

fn count_fault(catalogue: &DeviceCatalogue, station: &Station) -> Option<String> {
    station.feeder_radios.iter().find_map(|radio| {
        let count =
            station.feeder_radios.iter().filter(|other| is_60_ghz(other.channel) == is_60_ghz(radio.channel)).count();
        let most = catalogue.feeder(radio.device)?.most_per_site;
        (count > most)
            .then(|| format!("has {count} aimed radios at {} GHz, and the limit is {most}", band_ghz(radio.channel)))
    })
}

/// Between where two radios face, and between their links.
fn angle_fault(problem: &Problem, catalogue: &DeviceCatalogue, node: NodeId, station: &Station) -> Option<String> {
    let bearings_deg = |radio: &FeederRadio| {
        let of_links =
            radio.peers.iter().chain(&radio.standby_peers).map(|&peer| problem.direction(node, peer).bearing_deg());
        let links_deg = Vec::from_iter(of_links);
        (radio.sector.map_or(links_deg[0], |sector| sector.bearing_deg()), links_deg)
    };
    let radios = &station.feeder_radios;
    let mut pairs =
        (0..radios.len()).flat_map(|place| radios[..place].iter().map(move |other| (&radios[place], other)));
    pairs.find_map(|(one, other)| {
        let least_deg =
            catalogue.feeder(one.device)?.least_angle_deg.max(catalogue.feeder(other.device)?.least_angle_deg);
        let ((one_faces, ones), (other_faces, others)) = (bearings_deg(one), bearings_deg(other));
        let of_links = ones.iter().flat_map(|&a| others.iter().map(move |&b| turn_deg(a, b).abs()));
        let apart_deg = of_links.fold(turn_deg(one_faces, other_faces).abs(), f64::min);
        (apart_deg < least_deg).then(|| {
            format!(
                "has two aimed radios, or links of theirs, {}° apart, and the least is {least_deg}°",
                grouped(apart_deg)
            )
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    use crate::model::{DeviceChoice, DeviceId, DeviceSet, Uplink};
    use crate::radio::channel_at_60_ghz;
    use crate::testing::{aimed, catalogue, equipped, outdoors, plan, problem, with_wifi};

    /// Of a gateway whose children stand 100 m away at these bearings, each on a sector with this bearing and channel.
    fn faults(ends: &[(f64, f64, u16)], mbps: f64, change: impl Fn(&mut Problem)) -> Vec<String> {
        let sites = Vec::from_iter(
            ends.iter().map(|end| end.0.to_radians().sin_cos()).map(|(east, north)| (100.0 * east, 100.0 * north)),
        );
        let mut town = equipped(with_wifi(problem(&[(0.0, 0.0)], &sites, &sites, mbps)), &[("feeders", "60ghz")]);
        town.profile.access.capacity_mbps = None;
        change(&mut town);
        let routers = (1..).zip(ends).map(|(site, &(_, bearing_deg, channel))| {
            (NodeId(site), Some(aimed(0, channel_at_60_ghz(channel), bearing_deg)))
        });
        let plan = Plan { routers: routers.collect(), ..plan(&[], &Vec::from_iter(1..=ends.len() as u32)) };
        Evaluation::of(&town, &plan).violations.into_iter().map(|fault| fault.detail).collect()
    }

    #[track_caller]
    fn assert_fault(faults: Vec<String>, words: &str) {
        assert!(!faults.is_empty() && faults.iter().all(|fault| fault.contains(words)), "{faults:?}");
    }

    #[test]
    fn a_pole_holds_only_so_many_radios_so_far_apart() {
        let four = [(0.0, 0.0, 1), (26.0, 26.0, 2), (120.0, 120.0, 3), (200.0, 200.0, 4)];
        assert_eq!(faults(&four, 1.0, |_| {}), [""; 0]);
        assert_fault(faults(&[&four[..], &[(280.0, 280.0, 1)]].concat(), 1.0, |_| {}), "5 aimed radios at 60 GHz");
        assert_fault(faults(&[(350.0, 350.0, 1), (14.0, 14.0, 2)], 1.0, |_| {}), "24° apart");
        assert_fault(faults(&[(20.0, 0.0, 1), (30.0, 50.0, 2)], 1.0, |_| {}), "10° apart");
        assert_fault(faults(&[(40.0, 0.0, 1)], 1.0, |_| {}), "does not face");
        assert_fault(
            faults(&four[..1], 1.0, |town| town.instance.nodes[1].allowed.feeders = DeviceSet::NONE),
            "does not allow",
        );
    }

    #[test]
    fn a_sectors_ends_share_its_time() {
        assert_eq!(faults(&[(0.0, 0.0, 1), (60.0, 60.0, 2)], 700.0, |_| {}), [""; 0]);
        assert_fault(faults(&[(0.0, 30.0, 1), (60.0, 30.0, 1)], 700.0, |_| {}), "121.5% full");
    }

    #[test]
    fn the_meshs_hops_count_from_the_last_feeder_and_a_feeders_from_the_gateway() {
        let sites = Vec::from_iter((1..=20).map(|pole| (0.0, 100.0 * f64::from(pole))));
        let town = equipped(with_wifi(problem(&[(0.0, 0.0)], &sites, &[], 1.0)), &[("feeders", "60ghz")]);
        let count_faults = |kinds: &str| {
            let uplink = |(parent, kind)| {
                if kind == 'f' { aimed(parent, channel_at_60_ghz(1), 0.0) } else { Uplink::mesh(NodeId(parent), 102) }
            };
            let routers = (0..).zip(kinds.chars()).map(|link| (NodeId(link.0 + 1), Some(uplink(link))));
            Evaluation::of(&town, &Plan { routers: routers.collect(), ..Plan::default() }).violations.len()
        };
        assert_eq!(["mmmmfmmmm", "fmmmmm", "fffffffffffffffmmmm", "ffffffffffffffmf"].map(count_faults), [0, 1, 0, 1]);
    }

    #[test]
    fn clients_at_5_ghz_fill_the_backhauls_channel() {
        let town = outdoors(problem(&[(0.0, 0.0)], &[(120.0, 0.0)], &[(125.0, 0.0)], 70.0));
        let town = equipped(town, &[("devices", &catalogue(&[]).to_string_lossy())]);
        let faults = |device, channel| {
            let fits = [(NodeId(1), DeviceChoice { device: DeviceId(device), channel_5ghz: Some(channel) })].into();
            let violations =
                Evaluation::of(&town, &Plan { device_choices: fits, ..plan(&[(1, 0, 102)], &[1]) }).violations;
            Vec::from_iter(violations.into_iter().map(|fault| fault.topic))
        };
        assert_eq!((faults(2, 110), faults(2, 102)), (vec![], vec![Topic::Capacity; 2]));
        assert!(faults(1, 110).contains(&Topic::Device) && faults(2, 36).contains(&Topic::Device));
    }
}
