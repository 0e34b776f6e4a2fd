//! Each station is a device that its site may have, and its aimed radios fit on its pole.

use super::{Evaluation, Station, Topic, violation};
use crate::base::wording::grouped;
use crate::model::{FeederRadio, NodeId, Plan};
use crate::radio::{Kit, Problem, band_ghz, is_60_ghz, turn_deg};

pub fn evaluate(problem: &Problem, plan: &Plan, evaluation: &mut Evaluation) {
    let Some(kit) = problem.profile.kit.as_deref() else { return };
    for (node, radios) in plan.feeder_radios() {
        evaluation.stations.entry(node).and_modify(|station| station.feeder_radios = radios);
    }
    for (&node, station) in &evaluation.stations {
        let faults = [
            device_fault(problem, kit, node, station),
            count_fault(kit, station),
            angle_fault(problem, kit, node, station),
        ];
        evaluation.violations.extend(faults.into_iter().flatten().map(|detail| violation(Topic::Device, node, detail)));
    }
    for ((node, device), _) in
        plan.feeder_purchases(&problem.instance).into_iter().filter(|(_, (_, price))| price.is_none())
    {
        let detail =
            format!("has aimed radios of \"{}\" that its site or its router does not allow", kit.model(device).name);
        evaluation.violations.push(violation(Topic::Device, node, detail));
    }
}

fn device_fault(problem: &Problem, kit: &Kit, node: NodeId, station: &Station) -> Option<String> {
    let name = &kit.model(station.fit.device).name;
    if !problem.instance.devices_for(node, station.equipment).contains(station.fit.device) {
        return Some(format!("is the device \"{name}\", which its site does not allow"));
    }
    let channel = station.fit.channel_5ghz.filter(|_| station.at_5_ghz.is_none())?;
    Some(format!("serves clients on channel {channel}, which the device \"{name}\" or the region does not have"))
}

fn count_fault(kit: &Kit, station: &Station) -> Option<String> {
    station.feeder_radios.iter().find_map(|radio| {
        let count =
            station.feeder_radios.iter().filter(|other| is_60_ghz(other.channel) == is_60_ghz(radio.channel)).count();
        let most = kit.feeder(radio.device)?.most_per_site;
        (count > most)
            .then(|| format!("has {count} aimed radios at {} GHz, and the limit is {most}", band_ghz(radio.channel)))
    })
}

/// Between where two radios face, and between their links.
fn angle_fault(problem: &Problem, kit: &Kit, node: NodeId, station: &Station) -> Option<String> {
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
        let least_deg = kit.feeder(one.device)?.least_angle_deg.max(kit.feeder(other.device)?.least_angle_deg);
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
