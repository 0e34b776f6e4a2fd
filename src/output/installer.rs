//! What an installer takes up the ladder. The report's cards and the atlas's sheets are both made from it.

use std::collections::BTreeMap;

use geo::{LineString, Point};
use rayon::prelude::*;
use serde::Serialize;

use super::crew::{Neighbour, WorkOrder, neighbour};
use super::layers::beside;
use super::spreadsheet::List;
use super::table::{Shape, Table};
use super::{Design, path_profile, radios};
use crate::base::cell::Cell;
use crate::base::error::Result;

/// The columns of a sheet's two tables: the field, the heading, and the width in millimetres.
pub const RADIO_COLUMNS: [(&str, &str, u8); 8] = [
    ("radio", "Radio", 40),
    ("band_ghz", "GHz", 8),
    ("channel", "Channel (primary)", 25),
    ("width_mhz", "MHz", 9),
    ("power_dbm", "Set dBm", 13),
    ("dfs", "DFS", 8),
    ("facing", "Faces true / mag. / tilt", 33),
    ("peers", "To", 32),
];
pub const LINK_COLUMNS: [(&str, &str, u8); 9] = [
    ("link", "Link to", 38),
    ("bearing_deg", "True °", 12),
    ("magnetic_deg", "Magnetic °", 20),
    ("tilt_deg", "Tilt °", 11),
    ("distance_m", "Length m", 17),
    ("channel", "Channel", 14),
    ("signal_dbm", "Signal dBm", 20),
    ("rate_mbps", "Rate Mbps", 19),
    ("sight", "Sight", 16),
];

#[derive(Serialize)]
pub struct Card<'d> {
    router_id: &'d str,
    title: String,
    phase: Cell,
    /// A sentence each.
    facts: Vec<String>,
    own_fields: String,
    radios: Vec<[String; RADIO_COLUMNS.len()]>,
    aims: Vec<Aim<'d>>,
    #[serde(skip)]
    order: &'d WorkOrder<'d>,
}

#[derive(Serialize)]
struct Aim<'d> {
    cells: [String; LINK_COLUMNS.len()],
    /// SVG, with all text in it escaped.
    profile: String,
    to: Neighbour<'d>,
}

fn text(value: impl Into<Cell>) -> String {
    value.into().to_string()
}

/// In build order.
pub fn cards<'d>(design: &'d Design, orders: &'d [WorkOrder]) -> Result<Vec<Card<'d>>> {
    let (list, mut settings) = (radios::list(design), BTreeMap::<_, Vec<_>>::new());
    for row in &list.rows {
        settings.entry(list.cell(row, "router_id").to_string()).or_default().push(radio_cells(&list, row));
    }
    let card = |order: &'d WorkOrder| {
        let (node, router_id) = (order.node, design.name(order.node));
        let fields = order.attributes.iter().filter(|(_, value)| !value.is_null());
        Ok(Card {
            router_id,
            title: format!("{router_id} · site {}", order.facts["site_id"]),
            phase: order.facts["phase"].clone(),
            facts: facts(design, order),
            own_fields: Vec::from_iter(fields.map(|(name, value)| format!("{name}: {value}"))).join(" · "),
            radios: settings.get(router_id).cloned().unwrap_or_default(),
            aims: design
                .links_at(node)
                .map(|link| aim(design, order, neighbour(design, node, link)))
                .collect::<Result<_>>()?,
            order,
        })
    };
    orders.par_iter().map(card).collect()
}

fn facts(design: &Design, order: &WorkOrder) -> Vec<String> {
    let fact = |name: &str| &order.facts[name];
    let role = if design.role(order.node) == "coverage" { "router" } else { design.role(order.node) };
    let above_roof = order.above_roof_m.map_or(String::new(), |metres| format!(", {metres} m above the roof"));
    let device = order.device.filter(|_| design.evaluation.stations[&order.node].choice.device.index() > 0);
    let compass = order.declination_deg.map(|deg| {
        format!(
            "A compass points {}° {} of true north ({}).",
            deg.abs(),
            if deg < 0.0 { "west" } else { "east" },
            design.compass.date()
        )
    });
    let always = [
        format!("No. {} to build, in phase {}: {} {role}.", fact("build_order"), fact("phase"), fact("status")),
        format!("At {:.6}, {:.6}, from {}.", order.latitude, order.longitude, fact("site_file")),
        format!("Device: {}.", device.map_or(format!("the standard {role}"), String::from)),
        format!("Antenna {} m above the ground{above_roof}.", fact("height_m")),
    ];
    let backup = Some(fact("backup_parent_id")).filter(|id| !id.is_null()).map(|id| format!("Backup parent: {id}."));
    let note = design.catalogue.remarks.on_poles.get(&order.node).map(|note| format!("Survey note: {note}"));
    always.into_iter().chain(backup).chain(compass).chain(note).collect()
}

fn radio_cells(list: &List, row: &[Cell]) -> [String; RADIO_COLUMNS.len()] {
    let cell = |name: &str| list.cell(row, name).to_string();
    let [channel, primary] = ["channel", "primary_channel"].map(cell);
    let facing =
        ["bearing_deg", "magnetic_bearing_deg", "tilt_deg"].map(|name| Some(cell(name)).filter(|deg| !deg.is_empty()));
    let standby = Some(cell("standby_peers"))
        .filter(|peers| !peers.is_empty())
        .map_or(String::new(), |peers| format!(" ({peers})"));
    [
        match cell("use").as_str() {
            "access" => "access, for clients".into(),
            "feeder" => format!("{} {}", cell("device"), cell("direction")),
            purpose => format!("{purpose} {}", cell("direction")),
        },
        cell("band_ghz"),
        if channel == primary { channel } else { format!("{channel} ({primary})") },
        cell("width_mhz"),
        cell("power_dbm"),
        cell("dfs"),
        facing[0]
            .as_ref()
            .map_or(String::new(), |_| facing.clone().map(|deg| deg.map_or("-".into(), |deg| deg + "°")).join(" / ")),
        cell("peers") + &standby,
    ]
}

fn aim<'d>(design: &Design, order: &WorkOrder, to: Neighbour<'d>) -> Result<Aim<'d>> {
    let link = to.link;
    let relation = match (link.child == order.node, design.is_standby(link)) {
        (true, false) => "parent",
        (false, false) => "child",
        (true, true) => "backup parent",
        (false, true) => "standby child",
    };
    let cells = [
        format!("{}, {relation}{}", to.router_id, if link.aim.is_some() { ", aimed" } else { "" }),
        text(to.bearing_deg),
        text(to.magnetic_deg),
        text(to.tilt_deg),
        text(to.distance_m),
        text(to.channel),
        text(to.signal_dbm),
        text(link.rate_mbps),
        if design.problem.instance.is_confirmed(link.child, link.parent) { "seen clear" } else { to.sight }.into(),
    ];
    Ok(Aim { cells, profile: path_profile::drawing(design, link, order.node)?, to })
}

/// The layers that the atlas reads: a feature for each sheet, for each radio, and for each end of each link.
pub fn atlas_layers(design: &Design, cards: &[Card]) -> [Table; 3] {
    let point = |card: &Card| Point(design.position(card.order.node)).into();
    let mut sheets = Table::build("sheets", "Installer sheets", Shape::Point, cards, cards.iter().map(point).collect());
    sheets
        .column("router_id", "Router", |card| card.router_id)
        .column("title", "Title", |card| card.title.as_str())
        .column("facts", "Facts", |card| card.facts.join("\n"))
        .column("own_fields", "The pole's own fields", |card| card.own_fields.as_str())
        .column("reach_m", "Longest link (m)", |card| card.aims.iter().map(|aim| aim.to.distance_m).fold(0.0, f64::max))
        .column("profiles", "Path profiles (SVG)", |card| {
            // A square grid keeps the picture's shape, however many there are.
            let side = (card.aims.len() as f64).sqrt().ceil().max(2.0) as usize;
            path_profile::document(&Vec::from_iter(card.aims.iter().map(|aim| aim.profile.as_str())), side, side)
        });

    let rows = Vec::from_iter(cards.iter().flat_map(|card| card.radios.iter().map(move |radio| (card, radio))));
    let mut radios = Table::build(
        "sheet_radios",
        "Radios of the sheets",
        Shape::Point,
        &rows,
        rows.iter().map(|row| point(row.0)).collect(),
    );
    radios.column("router_id", "Router", |(card, _)| card.router_id);
    for (index, (name, heading, _)) in RADIO_COLUMNS.into_iter().enumerate() {
        radios.column(name, heading, |(_, cells)| cells[index].as_str());
    }

    let rows = Vec::from_iter(cards.iter().flat_map(|card| card.aims.iter().map(move |aim| (card, aim))));
    let line = |(card, aim): &(&Card, &Aim)| {
        let from = design.position(card.order.node);
        LineString(vec![from, beside(design.position(aim.to.node), from)]).into()
    };
    let mut links =
        Table::build("sheet_links", "Links of the sheets", Shape::Line, &rows, rows.iter().map(line).collect());
    links.column("router_id", "Router", |(card, _)| card.router_id);
    for (index, (name, heading, _)) in LINK_COLUMNS.into_iter().enumerate() {
        links.column(name, heading, |(_, aim)| aim.cells[index].as_str());
    }
    links.column("ends", "Ends", |(card, aim)| format!("{}:{}", card.router_id, aim.to.router_id));
    links.column("profile", "Path profile (SVG)", |(card, aim)| {
        (aim.to.link.child == card.order.node).then(|| path_profile::document(&[&aim.profile], 1, 1))
    });
    [sheets.finish(), radios.finish(), links.finish()]
}
