//! What a crew builds from: work orders, and files for a phone or a GPS.

use std::collections::BTreeMap;

use geo::{Bearing, Geodesic, Point};
use minijinja::context;
use serde::Serialize;

use super::layers::beside;
use super::link_layers::sight_word;
use super::qgis::{rate_classes, reason_look};
use super::spreadsheet::List;
use super::{Design, Folder, Layers, MATERIALS_FILE, Table, WORK_ORDERS_FILE, templates};
use crate::base::cell::Cell;
use crate::base::error::Result;
use crate::base::wording::rounded;
use crate::check::{Link, Station};
use crate::gis::LonLat;

use super::antennas::Antenna;
use super::materials::Material;
use crate::model::{NodeId, Reason};
use crate::radio::channel_number;

/// The columns of the routers layer that a work order repeats.
const ORDER_COLUMNS: [&str; 15] = [
    "build_order",
    "phase",
    "router_id",
    "role",
    "status",
    "site_id",
    "site_file",
    "mount",
    "height_m",
    "access_channel",
    "uplink_channel",
    "downlink_channels",
    "parent_id",
    "backup_parent_id",
    "cost",
];

#[derive(Serialize)]
pub struct Neighbour<'d> {
    #[serde(skip)]
    pub link: &'d Link,
    #[serde(skip)]
    pub node: NodeId,
    pub router_id: &'d str,
    is_parent: bool,
    /// Clockwise from true north.
    pub bearing_deg: f64,
    pub magnetic_deg: Option<f64>,
    /// Above the horizontal.
    pub tilt_deg: f64,
    pub distance_m: f64,
    rate_mbps: f64,
    pub signal_dbm: Option<f64>,
    pub channel: usize,
    pub sight: &'static str,
}

#[derive(Serialize)]
pub struct WorkOrder<'d> {
    #[serde(skip)]
    pub node: NodeId,
    /// By the names in `ORDER_COLUMNS`.
    pub facts: BTreeMap<&'static str, Cell>,
    pub latitude: f64,
    pub longitude: f64,
    pub above_roof_m: Option<f64>,
    /// How far east of true north a compass points.
    pub declination_deg: Option<f64>,
    /// The parent first.
    neighbours: Vec<Neighbour<'d>>,
    /// It is named only where the planner has given devices or feeders.
    pub device: Option<&'d str>,
    access_channel_5ghz: Option<u16>,
    antennas: Vec<Antenna<'d>>,
    /// The planner's own fields.
    pub attributes: Vec<(String, Cell)>,
}

pub fn neighbour<'d>(design: &'d Design, node: NodeId, link: &'d Link) -> Neighbour<'d> {
    let other = if link.child == node { link.parent } else { link.child };
    let (here, there) = (&design.problem.instance.nodes[node], &design.problem.instance.nodes[other]);
    let bearing_deg = Geodesic.bearing(Point(design.position(node)), Point(design.position(other)));
    Neighbour {
        link,
        node: other,
        router_id: design.name(other),
        is_parent: link.child == node,
        bearing_deg: rounded(bearing_deg, 1) % 360.0,
        magnetic_deg: design.magnetic_deg(node, bearing_deg),
        tilt_deg: rounded((there.antenna_m() - here.antenna_m()).atan2(here.at.distance_m(there.at)).to_degrees(), 1),
        distance_m: rounded(link.length_m, 1),
        rate_mbps: link.rate_mbps,
        signal_dbm: link.signal.map(|(dbm, _)| rounded(dbm, 1)),
        channel: channel_number(link.channel),
        sight: sight_word(link.sight),
    }
}

/// In build order. `routers` is the routers layer, whose rows are in the order of `Design::stations`.
pub fn work_orders<'d>(design: &'d Design, routers: &Table) -> Vec<WorkOrder<'d>> {
    let mut stations: Vec<_> = design.stations().into_iter().zip(&routers.rows).collect();
    stations.sort_by_key(|((node, _), _)| design.order.places.get(node));
    let order = |((node, station), row): ((NodeId, &Station), &Vec<Cell>)| {
        let links = [&node].into_iter().chain(&station.children).filter_map(|child| design.evaluation.links.get(child));
        let label = &design.catalogue.nodes[node];
        WorkOrder {
            node,
            facts: ORDER_COLUMNS.into_iter().map(|name| (name, routers.cell(row, name).clone())).collect(),
            latitude: rounded(label.position.y, 8),
            longitude: rounded(label.position.x, 8),
            above_roof_m: label.roof_m.map(|roof_m| rounded(design.problem.instance.nodes[node].height_m - roof_m, 2)),
            declination_deg: design.compass.declination_deg(label.position).map(|deg| rounded(deg, 1)),
            neighbours: links.map(|link| neighbour(design, node, link)).collect(),
            device: design.has_given_devices().then(|| design.device_name(station.choice.device)),
            access_channel_5ghz: station.choice.channel_5ghz,
            antennas: station.feeder_radios.iter().map(|radio| design.antenna(node, radio)).collect(),
            attributes: routers
                .carried()
                .map(|index| (routers.columns[index].name.clone(), row[index].clone()))
                .collect(),
        }
    };
    stations.into_iter().map(order).collect()
}

pub fn lists(layers: &Layers, orders: &[WorkOrder], materials: &[Material]) -> [List; 2] {
    const EXTRA: [&str; 12] = [
        "latitude",
        "longitude",
        "above_roof_m",
        "parent_bearing_deg",
        "parent_tilt_deg",
        "parent_distance_m",
        "parent_rate_mbps",
        "parent_signal_dbm",
        "parent_sight",
        "children",
        "parent_magnetic_bearing_deg",
        "declination_deg",
    ];
    let has_given_devices = orders.iter().any(|order| order.device.is_some());
    let extra = Vec::from_iter(
        EXTRA
            .into_iter()
            .chain(["device", "access_channel_5ghz", "antennas"].into_iter().filter(|_| has_given_devices)),
    );
    let own =
        |name: &str| if extra.contains(&name.to_lowercase().as_str()) { format!("source_{name}") } else { name.into() };
    let carried = layers.routers.carried().map(|index| own(&layers.routers.columns[index].name));
    let header: Vec<_> =
        ORDER_COLUMNS.into_iter().chain(extra.iter().copied()).map(String::from).chain(carried).collect();

    let row = |material: &Material| {
        vec![
            material.item.as_str().into(),
            material.quantity.into(),
            material.unit_cost.into(),
            material.total_cost.into(),
        ]
    };
    [
        List {
            carried: layers.routers.carried().count(),
            ..List::new(WORK_ORDERS_FILE, &header, orders.iter().map(order_row))
        },
        List::new(MATERIALS_FILE, &["item", "quantity", "unit_cost", "total_cost"], materials.iter().map(row)),
    ]
}

pub fn write_for_phones(design: &Design, orders: &[WorkOrder], folder: &Folder) -> Result<()> {
    folder.write_text("routers.gpx", &templates::render("routers.gpx", context! { orders })?)?;
    folder.write_text("plan.kml", &kml(design, orders)?)
}

fn order_row(order: &WorkOrder) -> Vec<Cell> {
    let parent = order.neighbours.first().filter(|neighbour| neighbour.is_parent);
    let child = |n: &Neighbour| {
        let signal = n.signal_dbm.map_or(String::new(), |dbm| format!(", {dbm} dBm"));
        format!(
            "{}: bearing {}°, tilt {}°, {} m, {} Mbps{signal}, channel {}",
            n.router_id, n.bearing_deg, n.tilt_deg, n.distance_m, n.rate_mbps, n.channel
        )
    };
    let children: Vec<_> = order.neighbours.iter().filter(|neighbour| !neighbour.is_parent).map(child).collect();
    let extra = [
        order.latitude.into(),
        order.longitude.into(),
        order.above_roof_m.into(),
        parent.map(|parent| parent.bearing_deg).into(),
        parent.map(|parent| parent.tilt_deg).into(),
        parent.map(|parent| parent.distance_m).into(),
        parent.map(|parent| parent.rate_mbps).into(),
        parent.and_then(|parent| parent.signal_dbm).into(),
        parent.map(|parent| parent.sight).into(),
        children.join(" | ").into(),
        parent.and_then(|parent| parent.magnetic_deg).into(),
        order.declination_deg.into(),
    ];
    let facts = ORDER_COLUMNS.iter().map(|name| order.facts[name].clone());
    let antennas = Vec::from_iter(order.antennas.iter().map(Antenna::to_string)).join(" | ");
    let of_devices =
        order.device.map(|device| [device.into(), order.access_channel_5ghz.map(usize::from).into(), antennas.into()]);
    facts
        .chain(extra)
        .chain(of_devices.into_iter().flatten())
        .chain(order.attributes.iter().map(|attribute| attribute.1.clone()))
        .collect()
}

fn kml(design: &Design, orders: &[WorkOrder]) -> Result<String> {
    // KML's colours are alpha, blue, green, red.
    let colour = |web: &str| format!("ff{}{}{}", &web[5..7], &web[3..5], &web[1..3]);
    let place = |at: LonLat| format!("{:.8},{:.8}", at.x, at.y);
    let classes = rate_classes(design);
    let links = design.evaluation.links.values().map(|link| {
        let from = design.position(link.child);
        context! {
            name => format!("{} to {}", design.name(link.child), design.name(link.parent)),
            style => classes.iter().position(|class| class.holds(link)),
            rate_mbps => link.rate_mbps,
            channel => channel_number(link.channel),
            line => format!("{} {}", place(from), place(beside(design.position(link.parent), from))),
        }
    });
    let unserved = |reason: Reason| {
        let labels = design.catalogue.demand.iter().zip(&design.reasons).filter(|(_, own)| **own == Some(reason));
        let points: Vec<_> = labels.map(|(label, _)| (&label.id, place(label.position))).collect();
        (!points.is_empty()).then(|| context! { code => reason.code(), label => reason.label(), colour => colour(reason_look(reason).0), points })
    };
    let context = context! {
        orders,
        link_colours => classes.iter().map(|class| colour(class.colour)).collect::<Vec<_>>(),
        links => links.collect::<Vec<_>>(),
        unserved => Reason::ALL.into_iter().filter_map(unserved).collect::<Vec<_>>(),
    };
    templates::render("plan.kml", context)
}
