//! Telling whether a job is the one that a plan was made for, whatever its files are now called or how they are sorted.

use crate::base::error::Result;
use crate::input::{Job, Label};
use crate::model::{Allowed, Role};
use crate::output::Fingerprint;
use crate::project::Config;
use crate::radio::sight::Scene;

/// To the centimetre, or the seventh decimal, so that another machine's arithmetic gives the same.
fn digest(numbers: impl IntoIterator<Item = f64>) -> u64 {
    let mut hasher = crc32fast::Hasher::new();
    numbers.into_iter().for_each(|number| hasher.update(&((number * 1e7).round() as i64).to_le_bytes()));
    // A sum of plain checksums could let two edits cancel.
    u64::from(hasher.finalize()).pow(2)
}

fn metres(length_m: f64) -> f64 {
    length_m / 1e5
}

fn or_none(number: Option<f64>) -> f64 {
    number.unwrap_or(-1.0)
}

/// Of the job as its inputs give it, before any rejection.
pub fn fingerprint(job: &Job, config: &Config) -> Result<Fingerprint> {
    let (instance, place) = (&job.problem.instance, |label: &Label| [label.position.x, label.position.y]);
    let nodes = instance.nodes.iter().zip(&job.catalogue.nodes).map(|(node, label)| {
        // Ruling a site out makes room for no one, so those are listed apart.
        let role = if node.role == Role::Excluded { Role::Candidate } else { node.role };
        let connection =
            node.connection.iter().flat_map(|wire| [wire.cost, or_none(wire.uplink_mbps), wire.radios as f64]);
        let allowed = (node.allowed != Allowed::default())
            .then(|| [node.allowed.routers, node.allowed.feeders].map(|set| f64::from(set.0)));
        let own = [metres(node.ground_m), metres(node.height_m), node.router_cost, f64::from(role as u8)];
        digest(place(label).into_iter().chain(own).chain(connection).chain(allowed.into_iter().flatten()))
    });
    let points = instance.demand.iter().zip(&job.catalogue.demand);
    let points = points.map(|(point, label)| digest(place(label).into_iter().chain([point.mbps, point.priority])));
    let (limits, profile) = (instance.limits, &job.problem.profile);
    let counts =
        [limits.max_routers, Some(limits.max_new_gateways), profile.max_hops].map(|count| count.map(|n| n as f64));
    let channels =
        profile.backhaul.airtime().into_iter().flat_map(|airtime| &airtime.channels).map(|&channel| channel.into());
    let reaches = profile.backhaul.steps.iter().map(|step| metres(step.reach_m));
    let rules = counts
        .into_iter()
        .chain([limits.budget, limits.coverage, Some(profile.headroom)])
        .map(or_none)
        .chain(channels)
        .chain(reaches)
        .chain(instance.district_quotas_mbps())
        .chain(instance.gateway_costs.values().next().copied())
        .chain(limits.protection.into_iter().flat_map(|it| [it.most_lost_mbps, f64::from(it.covers_gateways)]));
    let catalogue = profile.given_devices().into_iter().flat_map(|catalogue| {
        let feeders = catalogue
            .feeders()
            .flat_map(|(device, feeder)| [device.0.into(), catalogue.model(device).price, feeder.longest_m]);
        feeders.chain([catalogue.rainfall.mm_per_h, catalogue.rainfall.availability_percent])
    });
    let texts = config.profile_text()?.toml + &config.devices_text()?.unwrap_or_default();
    let rules = digest(rules.chain(catalogue).chain(texts.bytes().map(f64::from)));
    let parts = nodes.chain(points).chain(job.problem.scene.iter().flat_map(|scene| obstacles(scene)));
    let excluded = instance.nodes.iter().zip(&job.catalogue.nodes).filter(|(node, _)| node.role == Role::Excluded);
    let mut exclusions = Vec::from_iter(excluded.map(|(_, label)| format!("{:08x}", digest(place(label)).isqrt())));
    exclusions.sort_unstable();
    Ok(Fingerprint {
        last_numbers: [0, 0],
        digest: format!("{:016x}", parts.fold(rules, u64::wrapping_add)),
        excluded_sites: exclusions.len(),
        exclusions: exclusions.concat(),
    })
}

fn obstacles(scene: &Scene) -> impl Iterator<Item = u64> {
    let buildings = scene.buildings().iter().map(|building| {
        let corners = building.rings.iter().flatten().flat_map(|corner| corner.array());
        digest(corners.chain([or_none(building.top_m)]).chain(building.base_m).map(metres))
    });
    let tiles = [&scene.surface, &scene.terrain]
        .into_iter()
        .flatten()
        .flat_map(|raster| &raster.grids)
        .flat_map(|grid| grid.tiles.values());
    buildings.chain(tiles.map(|tile| {
        let bits = Vec::from_iter(tile.iter().flat_map(|height_m| height_m.to_le_bytes()));
        u64::from(crc32fast::hash(&bits)).pow(2)
    }))
}
