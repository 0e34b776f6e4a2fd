//! The map layers of a plan.

use std::f64::consts::TAU;

use geo::{Geometry, Point, Polygon};

use super::Design;
use super::link_layers::{backups, links};
use super::table::{Shape, Table, TableBuilder};
use crate::base::cell::Cell;
use crate::base::error::Result;
use crate::base::wording::rounded;
use crate::check::Station;
use crate::gis::{LonLat, Projection, lon_near};
use crate::model::{AccessBand, NodeId, Xy};
use crate::radio::{band_ghz, channel_number};

const CIRCLE_CORNERS: u32 = 36;
const REACH_STEPS: u32 = 4;

pub struct Layers {
    pub routers: Table,
    pub links: Table,
    pub backups: Table,
    pub demand: Table,
    pub coverage: Table,
    pub advice: Table,
    pub districts: Option<Table>,
}

impl Layers {
    pub fn of(design: &Design) -> Result<Self> {
        Ok(Self {
            routers: routers(design),
            links: links(design),
            backups: backups(design),
            demand: demand(design),
            coverage: coverage(design)?,
            advice: advice(design),
            districts: super::districts::layer(design),
        })
    }

    /// Topmost first.
    pub fn all(&self) -> Vec<&Table> {
        let advice = Some(&self.advice).filter(|advice| !advice.rows.is_empty());
        advice
            .into_iter()
            .chain([&self.routers, &self.links, &self.backups, &self.demand, &self.coverage])
            .chain(&self.districts)
            .collect()
    }
}

/// Sums of decimals pick up noise in their last digits.
pub fn mbps(value: f64) -> f64 {
    rounded(value, 6)
}

fn routers(design: &Design) -> Table {
    let stations = design.stations();
    let points = stations.iter().map(|&(node, _)| Point(design.position(node)).into()).collect();
    let mut table = Table::build("routers", "Routers and gateways", Shape::Point, &stations, points);
    table
        .column("router_id", "Router", |&(node, _)| design.name(node))
        .column("role", "Role", |&(node, _)| design.role(node))
        .column("site_id", "Site", |&(node, _)| design.catalogue.nodes[node].id.as_str())
        .column("parent_id", "Parent", |&(node, _)| design.plan.uplink(node).map(|uplink| design.name(uplink.parent)))
        .column("gateway_id", "Gateway", |(_, station)| station.gateway.map(|gateway| design.name(gateway)))
        .column("hops", "Hops to gateway", |(_, station)| station.hops)
        .column("clients", "Clients", |(_, station)| station.clients)
        .column("load_mbps", "Load (Mbps)", |(_, station)| mbps(station.load_mbps))
        .column("height_m", "Antenna above ground (m)", |&(node, _)| {
            rounded(design.problem.instance.nodes[node].height_m, 2)
        })
        .column(
            "mount",
            "Mounted on",
            |&(node, _)| if design.catalogue.nodes[node].roof_m.is_some() { "roof" } else { "pole" },
        )
        .column("uplink_channel", "Uplink channel", |(node, _)| {
            design.evaluation.links.get(node).map(|link| channel_number(link.channel))
        })
        .column("downlink_channels", "Downlink channels", |&(node, _)| design.downlink_channels(node))
        .column("access_channel", "Access channel", |(node, _)| {
            design.plan.access_channels.get(node).copied().map(usize::from)
        })
        .column("access_utilisation", "Access air used (0 to 1)", |(_, station)| {
            station.access[AccessBand::Ghz2_4].utilisation.map(|share| rounded(share, 4))
        })
        .column("site_file", "Site from", |&(node, _)| &*design.catalogue.nodes[node].file)
        .column("status", "Status", |&(node, _)| design.status(node))
        .column("cost", &design.in_currency("Cost"), |&(node, _)| rounded(design.cost(node), 2))
        .column("phase", "Phase", |(node, _)| design.order.places.get(node).map(|place| place.1))
        .column("build_order", "Build order", |(node, _)| design.order.places.get(node).map(|place| place.0))
        .column("backup_parent_id", "Backup parent", |(node, _)| {
            design.plan.backups.get(node).map(|backup| design.name(backup.parent))
        })
        .column("backup_channel", "Backup channel", |(node, _)| {
            design
                .plan
                .backups
                .get(node)
                .filter(|_| design.problem.profile.backhaul.airtime().is_some())
                .map(|backup| channel_number(backup.channel))
        })
        .column("lost_mbps", "Lost if it fails (Mbps)", |(_, station)| mbps(station.load_mbps))
        .column("lost_after_backup_mbps", "Lost even with backups (Mbps)", |&(node, _)| {
            mbps(design.exposure(node).station_mbps)
        })
        .column("single_point", "Single point of failure", |&(node, _)| {
            yes_or_no(design.exposure(node).is_single_point)
        })
        .column("idle_reason", "Why it feeds no router", |(node, _)| {
            design.idle_gateways.get(node).map(|idle| idle.code())
        });
    if design.has_given_devices() {
        table
            .column("device", "Device", |(_, station)| design.device_name(station.choice.device))
            .column("feeder_radios", "Aimed radios", |(_, station)| station.feeder_radios.len())
            .column("mesh_hops", "Hops since the last feeder", |(_, station)| station.mesh_hops)
            .column("access_channel_5ghz", "Access channel at 5 GHz", |(_, station)| {
                station.choice.channel_5ghz.map(usize::from)
            })
            .column("access_utilisation_5ghz", "Access air used at 5 GHz (0 to 1)", |(_, station)| {
                let radio = &station.access[AccessBand::Ghz5];
                radio.channel.map(|_| rounded(radio.utilisation.unwrap_or(0.0), 4))
            });
    }
    carry_attributes(design, &stations, &mut table);
    table.finish()
}

/// Adds the planner's own fields, renaming those that would clash with ours or become a feature id.
fn carry_attributes(design: &Design, stations: &[(NodeId, &Station)], table: &mut TableBuilder<(NodeId, &Station)>) {
    let mut fields: Vec<&str> = Vec::new();
    // The sites' fields come before the gateways'.
    for (field, _) in stations.iter().rev().flat_map(|&(node, _)| design.catalogue.nodes[node].attributes()) {
        if !fields.contains(&field) {
            fields.push(field);
        }
    }
    for field in fields {
        let mut name: String = field.chars().map(|c| if c.is_control() { ' ' } else { c }).collect();
        while table.has_column(&name) || ["", "id", "fid", "geom", "ogc_fid"].contains(&name.to_lowercase().as_str()) {
            name.insert_str(0, "source_");
        }
        table.column(&name, "", |&(node, _)| {
            let mut attributes = design.catalogue.nodes[node].attributes();
            attributes.find(|(own, _)| *own == field).map_or(Cell::Null, |(_, value)| value.clone())
        });
    }
}

/// Keeps a shape that crosses 180 degrees from running round the world.
pub fn beside(at: LonLat, reference: LonLat) -> LonLat {
    LonLat { x: lon_near(at.x, reference.x), ..at }
}

pub fn yes_or_no(answer: bool) -> &'static str {
    if answer { "yes" } else { "no" }
}

fn advice(design: &Design) -> Table {
    let points = design.gateway_sites.iter().map(|place| Point(design.position(place.site)).into()).collect();
    let mut table = Table::build("advice", "Where a gateway is wanted", Shape::Point, &design.gateway_sites, points);
    table.column("site_id", "Site", |place| design.catalogue.nodes[place.site].id.as_str()).column(
        "unserved_mbps",
        "Unserved demand nearby (Mbps)",
        |place| mbps(place.unserved_mbps),
    );
    table.finish()
}

fn demand(design: &Design) -> Table {
    let ids: Vec<_> = design.problem.instance.demand_ids().collect();
    let points = design.catalogue.demand.iter().map(|label| Point(label.position).into()).collect();
    let mut table = Table::build("demand", "Demand", Shape::Point, &ids, points);
    table
        .column("demand_id", "Demand point", |&id| design.catalogue.demand[id].id.as_str())
        .column("demand_mbps", "Demand (Mbps)", |&id| mbps(design.problem.instance.demand[id].mbps))
        .column("router_id", "Served by", |&id| design.plan.serving[id].map(|node| design.name(node)))
        .column("reason", "Why unserved", |&id| design.reasons[id].map(|reason| reason.code()))
        .column("limited_by", "Rule that is full", |&id| design.full_rules[id].map(|rule| rule.code()));
    if design.problem.profile.given_devices().is_some_and(|catalogue| catalogue.lists_routers()) {
        table.column("band_ghz", "Band (GHz)", |&id| {
            let (node, problem) = (design.plan.serving[id]?, design.problem);
            let choice = design.evaluation.stations.get(&node)?.choice;
            let reception = problem.reception(node, choice, id, problem.is_walled(node, id))?;
            Some(choice.channel_5ghz.filter(|_| reception.band == AccessBand::Ghz5).map_or(2.4, band_ghz))
        });
    }
    table.finish()
}

fn coverage(design: &Design) -> Result<Table> {
    let projection = Projection::centred_on(design.catalogue.centre)?;
    let (near_m, range_m) = (design.problem.profile.access.obstructed_range_m, design.problem.profile.access.range_m);
    let nodes = design.access_radios();
    let area = |&node: &NodeId| -> Result<Geometry> {
        let centre = design.problem.instance.nodes[node].at;
        let corner = |step: u32| {
            let (sin, cos) = (TAU * f64::from(step) / f64::from(CIRCLE_CORNERS)).sin_cos();
            let place = |distance_m: f64| Xy { x: centre.x + distance_m * cos, y: centre.y + distance_m * sin };
            let is_reached = |&distance_m: &f64| {
                let at = place(distance_m - 1e-3);
                let ground_m = design
                    .problem
                    .scene
                    .as_ref()
                    .map(|scene| scene.ground_m(at))
                    .or(design.has_given_devices().then_some(0.0));
                ground_m.is_none_or(|ground_m| {
                    design.problem.serves_place(node, design.evaluation.stations[&node].choice, at, ground_m)
                })
            };
            // Outwards from the obstructed range, as far as the view stays open.
            let distances_m =
                (1..=REACH_STEPS).map(|step| near_m + (range_m - near_m) * f64::from(step) / f64::from(REACH_STEPS));
            let at = place(distances_m.take_while(is_reached).last().unwrap_or(near_m.max(1.0)));
            Ok(beside(projection.to_degrees(at)?, design.position(node)))
        };
        Ok(Polygon::new((0..CIRCLE_CORNERS).map(corner).collect::<Result<_>>()?, Vec::new()).into())
    };
    let areas = nodes.iter().map(area).collect::<Result<_>>()?;
    let mut table = Table::build("coverage", "Coverage", Shape::Polygon, &nodes, areas);
    table.column("router_id", "Router", |&node| design.name(node));
    Ok(table.finish())
}
