//! What a crew builds from: work orders, materials, and files for a phone or a GPS.

use std::collections::BTreeMap;

use geo::{Bearing, Geodesic, Point};
use minijinja::context;
use serde::Serialize;

use super::layers::beside;
use super::link_layers::sight_word;
use super::qgis::{rate_classes, reason_look};
use super::spreadsheet::List;
use super::{Design, Folder, Layers, MATERIALS_FILE, Table, templates};
use crate::base::cell::Cell;
use crate::base::error::Result;
use crate::base::wording::rounded;
use crate::check::{Link, Station};
use crate::gis::LonLat;

use crate::model::{NodeId, Reason};
use crate::project::Config;

const MAX_PRICES_LISTED: usize = 12;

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
pub struct Neighbour {
    router_id: String,
    is_parent: bool,
    /// Clockwise from true north.
    bearing_deg: f64,
    /// Above the horizontal.
    tilt_deg: f64,
    distance_m: f64,
    rate_mbps: f64,
    signal_dbm: Option<f64>,
    channel: u16,
    sight: &'static str,
}

#[derive(Serialize)]
pub struct WorkOrder {
    /// By the names in `ORDER_COLUMNS`.
    facts: BTreeMap<&'static str, Cell>,
    latitude: f64,
    longitude: f64,
    above_roof_m: Option<f64>,
    /// The parent first.
    neighbours: Vec<Neighbour>,
    /// The planner's own fields.
    attributes: Vec<(String, Cell)>,
}

fn neighbour(design: &Design, node: NodeId, link: &Link) -> Neighbour {
    let other = if link.child == node { link.parent } else { link.child };
    let (here, there) = (&design.problem.instance.nodes[node], &design.problem.instance.nodes[other]);
    Neighbour {
        router_id: design.name(other).into(),
        is_parent: link.child == node,
        bearing_deg: rounded(Geodesic.bearing(Point(design.position(node)), Point(design.position(other))), 1) % 360.0,
        tilt_deg: rounded((there.antenna_m() - here.antenna_m()).atan2(here.at.distance_m(there.at)).to_degrees(), 1),
        distance_m: rounded(link.length_m, 1),
        rate_mbps: link.rate_mbps,
        signal_dbm: design.problem.profile.backhaul.signal(link.channel, link.length_m).map(|(dbm, _)| rounded(dbm, 1)),
        channel: link.channel,
        sight: sight_word(link.sight),
    }
}

/// In build order. `routers` is the routers layer, whose rows are in the order of `Design::stations`.
pub fn work_orders(design: &Design, routers: &Table) -> Vec<WorkOrder> {
    let mut stations: Vec<_> = design.stations().into_iter().zip(&routers.rows).collect();
    stations.sort_by_key(|((node, _), _)| design.order.places.get(node));
    let order = |((node, station), row): ((NodeId, &Station), &Vec<Cell>)| {
        let links = [&node].into_iter().chain(&station.children).filter_map(|child| design.evaluation.links.get(child));
        let label = &design.catalogue.nodes[node];
        WorkOrder {
            facts: ORDER_COLUMNS.into_iter().map(|name| (name, routers.cell(row, name).clone())).collect(),
            latitude: rounded(label.position.y, 8),
            longitude: rounded(label.position.x, 8),
            above_roof_m: label.roof_m.map(|roof_m| rounded(design.problem.instance.nodes[node].height_m - roof_m, 2)),
            neighbours: links.map(|link| neighbour(design, node, link)).collect(),
            attributes: routers
                .carried()
                .map(|index| (routers.columns[index].name.clone(), row[index].clone()))
                .collect(),
        }
    };
    stations.into_iter().map(order).collect()
}

#[derive(Serialize)]
pub struct Material {
    item: &'static str,
    quantity: usize,
    /// Where all cost the same.
    unit_cost: Option<f64>,
    total_cost: Option<f64>,
}

/// The totals add up to the plan's cost. Without costs, only quantities are given.
pub fn materials(design: &Design, config: &Config) -> Vec<Material> {
    // Items are listed by their place, and this one is the last.
    const UNPRICED: u8 = 4;
    let (mut costs, router_cost) = (BTreeMap::<_, Vec<f64>>::new(), config.router_cost());
    for (node, station) in design.stations() {
        let (cost, is_new) = (design.cost(node), design.status(node) != "existing");
        let mut add = |place: u8, item: &'static str, cost: f64| costs.entry((place, item)).or_default().push(cost);
        match (station.is_gateway(), is_new, design.catalogue.nodes[node].roof_m) {
            (false, true, roof_m) => {
                add(0, "Router", router_cost);
                add(
                    1,
                    if roof_m.is_some() { "Rooftop site, with mast" } else { "Pole site, with bracket" },
                    cost - router_cost,
                );
            }
            (false, false, _) => add(3, "Existing router, kept", 0.0),
            (true, true, _) => add(2, "New gateway connection", cost),
            (true, false, _) => {}
        }
        if station.is_gateway() {
            let radios = if design.problem.profile.backhaul.airtime().is_some() {
                design.downlink_radios(node).len()
            } else {
                station.children.len().min(1)
            };
            (0..radios).for_each(|_| add(UNPRICED, "Gateway backhaul radio (not priced)", 0.0));
            (0..station.clients.min(1))
                .for_each(|_| add(UNPRICED, "Gateway access radio with clients (not priced)", 0.0));
        }
    }
    let priced = |place, cost: f64| (config.has_costs && place != UNPRICED).then(|| rounded(cost, 2));
    let material = |((place, item), costs): ((u8, &'static str), Vec<f64>)| Material {
        item,
        quantity: costs.len(),
        unit_cost: priced(place, costs[0]).filter(|&first| costs.iter().all(|&cost| rounded(cost, 2) == first)),
        total_cost: priced(place, costs.iter().sum()),
    };
    // A row for each price, unless nearly every site has its own.
    let by_price = |(key, mut costs): ((u8, &'static str), Vec<f64>)| {
        costs.sort_by(f64::total_cmp);
        let groups: Vec<_> = costs.chunk_by(|a, b| (a - b).abs() < 0.005).map(|group| (key, group.to_vec())).collect();
        if groups.len() <= MAX_PRICES_LISTED { groups } else { vec![(key, costs)] }
    };
    costs.into_iter().flat_map(by_price).map(material).collect()
}

pub fn lists(layers: &Layers, orders: &[WorkOrder], materials: &[Material]) -> [List; 2] {
    const EXTRA: [&str; 10] = [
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
    ];
    let own =
        |name: &str| if EXTRA.contains(&name.to_lowercase().as_str()) { format!("source_{name}") } else { name.into() };
    let carried = layers.routers.carried().map(|index| own(&layers.routers.columns[index].name));
    let header: Vec<_> = ORDER_COLUMNS.into_iter().chain(EXTRA).map(String::from).chain(carried).collect();

    let row = |material: &Material| {
        vec![material.item.into(), material.quantity.into(), material.unit_cost.into(), material.total_cost.into()]
    };
    [
        List {
            carried: layers.routers.carried().count(),
            ..List::new("work-orders.csv", &header, orders.iter().map(order_row))
        },
        List::new(MATERIALS_FILE, &["item", "quantity", "unit_cost", "total_cost"], materials.iter().map(row)),
    ]
}

pub fn write_for_phones(design: &Design, orders: &[WorkOrder], folder: &mut Folder) -> Result<()> {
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
    ];
    let facts = ORDER_COLUMNS.iter().map(|name| order.facts[name].clone());
    facts.chain(extra).chain(order.attributes.iter().map(|attribute| attribute.1.clone())).collect()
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
            style => classes.iter().position(|class| link.rate_mbps <= class.most_mbps),
            rate_mbps => link.rate_mbps,
            channel => link.channel,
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
