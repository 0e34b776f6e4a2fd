//! QGIS styles, fitted to the plan: its rates, its loads and its reasons.

use std::collections::BTreeSet;

use minijinja::{Value, context};

use crate::base::error::Result;
use crate::base::wording::grouped;
use crate::check::Link;
use crate::model::Reason;
use crate::output::table::Shape;
use crate::output::{Design, Table, districts, templates};
use crate::radio::{band_ghz, channel_number};

/// Viridis without its palest end, which is lost on white. It reads in order to every kind of colour vision.
const SLOW_TO_FAST: [&str; 6] = ["#440154", "#443983", "#31688e", "#21918c", "#35b779", "#90d743"];

/// Okabe and Ito's colours, for things that have no order.
const DISTINCT: [&str; 7] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];

/// Okabe and Ito's colours. Each reason has a shape of its own too, so colour is never the only sign.
pub fn reason_look(reason: Reason) -> (&'static str, &'static str) {
    match reason {
        Reason::NoSiteInRange => ("#d55e00", "cross2"),
        Reason::NoPathToGateway => ("#cc79a7", "diamond"),
        Reason::BlockedByObstacles => ("#000000", "cross"),
        Reason::NoCapacity => ("#d55e00", "equilateral_triangle"),
        Reason::NoWayFound => ("#e69f00", "star"),
        Reason::NotProtected => ("#56b4e9", "diamond"),
        Reason::OverBudget => ("#f0e442", "square"),
        Reason::BeyondTarget => ("#f0e442", "pentagon"),
        Reason::NoDemand => ("#ffffff", "circle"),
    }
}

/// One entry of a legend.
#[derive(serde::Serialize)]
pub struct Class {
    filter: String,
    pub label: String,
    pub colour: &'static str,
    /// For classes of the mesh by rate, the highest in it.
    most_mbps: f64,
    /// For a class of feeders.
    band_ghz: Option<f64>,
}

impl Class {
    /// Of the classes by rate, a link belongs to the first for which this holds.
    pub fn holds(&self, link: &Link) -> bool {
        if link.aim.is_some() {
            self.band_ghz == Some(band_ghz(link.channel))
        } else {
            link.rate_mbps <= self.most_mbps
        }
    }
}

fn class(filter: impl Into<String>, label: impl Into<String>, colour: &'static str) -> Class {
    Class { filter: filter.into(), label: label.into(), colour, most_mbps: 0.0, band_ghz: None }
}

/// The profile's rates, slowest first, in at most as many classes as can be told apart; and then the feeders by band.
pub fn rate_classes(design: &Design) -> Vec<Class> {
    let rates: Vec<_> = design.problem.profile.backhaul.steps.iter().rev().map(|step| step.rate_mbps).collect();
    let groups: Vec<_> = rates.chunks(rates.len().div_ceil(SLOW_TO_FAST.len())).collect();
    let mut above_mbps = 0.0;
    let feeders = design.evaluation.links.values().filter(|link| link.aim.is_some());
    let mut bands_ghz = Vec::from_iter(feeders.map(|link| band_ghz(link.channel)));
    bands_ghz.sort_by(f64::total_cmp);
    bands_ghz.dedup();
    let of_mesh = if bands_ghz.is_empty() { "" } else { " AND kind IS NOT 'feeder'" };
    let of_band = |&ghz: &f64| Class {
        band_ghz: Some(ghz),
        ..class(
            format!("kind = 'feeder' AND band_ghz = {ghz}"),
            format!("Feeder at {ghz} GHz"),
            if ghz == 60.0 { "#d55e00" } else { "#cc79a7" },
        )
    };
    let rate_class = |(index, group): (usize, &&[f64])| {
        let (least, most_mbps) = (group[0], group[group.len() - 1]);
        let range =
            if least == most_mbps { grouped(least) } else { format!("{} to {}", grouped(least), grouped(most_mbps)) };
        let filter = format!(
            "rate_mbps > {} AND rate_mbps <= {most_mbps}{of_mesh}",
            std::mem::replace(&mut above_mbps, most_mbps)
        );
        let colour = SLOW_TO_FAST[index * (SLOW_TO_FAST.len() - 1) / (groups.len() - 1).max(1)];
        Class { filter, label: format!("{range} Mbps"), colour, most_mbps, band_ghz: None }
    };
    groups.iter().enumerate().map(rate_class).chain(bands_ghz.iter().map(of_band)).collect()
}

/// With a catalogue of routers.
fn device_classes(design: &Design) -> Option<Vec<Class>> {
    design.problem.profile.given_devices().filter(|catalogue| catalogue.lists_routers())?;
    let names = BTreeSet::from_iter(
        design.evaluation.stations.values().map(|station| design.device_name(station.choice.device)),
    );
    let of_name = |(name, colour): (&str, _)| {
        class(format!("device = '{}'", name.replace('\\', "\\\\").replace('\'', "''")), name, colour)
    };
    Some(names.into_iter().zip(DISTINCT.into_iter().cycle()).map(of_name).collect())
}

/// A layer's styles by name, the default first. The routers' default has a template of its own, and no classes.
fn alternatives(design: &Design, layer: &str) -> Vec<(&'static str, Vec<Class>)> {
    let each = |field: &str, label: &str, values: BTreeSet<usize>| {
        let colours = values.into_iter().zip(DISTINCT.into_iter().cycle());
        colours.map(|(value, colour)| class(format!("{field} = {value}"), format!("{label} {value}"), colour)).collect()
    };
    let phases = || each("phase", "Phase", design.order.places.values().map(|place| place.1).collect());
    let failures =
        |yes, no| vec![class("single_point = 'no'", no, "#9aa5b1"), class("single_point = 'yes'", yes, "#d55e00")];
    let fullness = |field: &str| {
        vec![
            class(format!("{field} < 0.5"), "Under 50% full", "#56b4e9"),
            class(format!("{field} >= 0.5 AND {field} < 0.9"), "50 to 90% full", "#0072b2"),
            class(format!("{field} >= 0.9"), "90% full or more", "#d55e00"),
        ]
    };
    let of_access = |name, field: &str, mut classes: Vec<Class>| {
        classes.push(class(format!("{field} IS NULL"), "No access radio", "#9aa5b1"));
        design.problem.profile.access.air.is_some().then_some((name, classes))
    };
    let access_channels = design.plan.access_channels.values().map(|&channel| channel.into());
    match layer {
        "links" => vec![
            ("Rate", rate_classes(design)),
            ("Utilisation", fullness("utilisation")),
            (
                "Channel",
                each(
                    "channel",
                    "Channel",
                    design.evaluation.links.values().map(|link| channel_number(link.channel)).collect(),
                ),
            ),
            ("Phase", phases()),
            ("Single points of failure", failures("No backup", "Has a backup")),
        ],
        "routers" => [
            ("Role", Vec::new()),
            ("Phase", phases()),
            ("Single points of failure", failures("Others depend on it alone", "Only its own clients depend on it")),
        ]
        .into_iter()
        .chain(of_access(
            "Access channel",
            "access_channel",
            each("access_channel", "Channel", access_channels.collect()),
        ))
        .chain(of_access("Access air", "access_utilisation", fullness("access_utilisation")))
        .chain(device_classes(design).map(|classes| ("Device", classes)))
        .collect(),
        "districts" => {
            let ends = districts::CLASSES.iter().skip(1).map(|class| class.0).chain([101.0]);
            let by_share = districts::CLASSES.into_iter().zip(ends).map(|((least, label, colour), end)| {
                class(format!("served_percent >= {least} AND served_percent < {end}"), label, colour)
            });
            vec![("Served", by_share.chain([class("served_percent IS NULL", "No demand", "#ffffff")]).collect())]
        }
        _ => vec![("Default", Vec::new())],
    }
}

#[derive(serde::Serialize)]
pub struct Style {
    pub name: &'static str,
    /// The attributes and the content of the style's element, as a project holds them.
    attributes: Value,
    body: Value,
    pub qml: String,
}

pub struct StyledLayer<'t> {
    pub table: &'t Table,
    pub styles: Vec<Style>,
    /// Whether it is a GeoJSON file too.
    pub has_file: bool,
}

impl<'t> StyledLayer<'t> {
    pub fn new(design: &Design, table: &'t Table, has_file: bool) -> Result<Self> {
        let reasons = Reason::ALL.into_iter().filter(|&reason| design.reasons.contains(&Some(reason)));
        let reasons = reasons.map(|reason| {
            let (colour, shape) = reason_look(reason);
            context! { code => reason.code(), label => reason.label(), colour, shape }
        });
        let facts = context! {
            name => table.name,
            columns => table.columns,
            sight_matters => design.sight_matters(),
            is_protected => design.problem.instance.limits.protection.is_some(),
            reasons => reasons.collect::<Vec<_>>(),
            heaviest_mbps => design.evaluation.links.values().map(|link| link.load_mbps).fold(0.001, f64::max),
        };
        // Over a whole city, these would only be a haze.
        let widest_scale = [("coverage", 40000), ("buildings", 20000), ("sites", 5000)]
            .into_iter()
            .find(|(name, _)| *name == table.name);
        let by_scale = widest_scale.map_or(String::new(), |(_, scale)| {
            format!(r#" hasScaleBasedVisibilityFlag="1" minScale="{scale}" maxScale="0""#)
        });
        let attributes =
            Value::from_safe_string(format!(r#"styleCategories="AllStyleCategories" labelsEnabled="1"{by_scale}"#));
        let geometry_type = [Shape::Point, Shape::Line].iter().position(|&shape| shape == table.shape).unwrap_or(2);
        let style = |(name, classes): (&'static str, Vec<Class>)| {
            let body = Value::from_safe_string(templates::render("layer.xml", context! { layer => facts, classes })?);
            let qml = templates::render("layer.qml", context! { attributes, body, geometry_type })?;
            Ok(Style { name, attributes: attributes.clone(), body, qml })
        };
        Ok(Self {
            table,
            has_file,
            styles: alternatives(design, table.name).into_iter().map(style).collect::<Result<_>>()?,
        })
    }
}
