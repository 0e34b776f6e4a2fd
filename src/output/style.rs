//! QGIS styles, fitted to the plan: its rates, its loads and its reasons.

use minijinja::{Value, context};

use super::table::Shape;
use super::{Design, Table, templates};
use crate::error::Result;
use crate::model::Reason;
use crate::wording::grouped;

/// Viridis without its palest end, which is lost on white. It reads in order to every kind of colour vision.
const SLOW_TO_FAST: [&str; 6] = ["#440154", "#443983", "#31688e", "#21918c", "#35b779", "#90d743"];

/// Okabe and Ito's colours. Each reason has a shape of its own too, so colour is never the only sign.
pub fn reason_look(reason: Reason) -> (&'static str, &'static str) {
    match reason {
        Reason::NoSiteInRange => ("#d55e00", "cross2"),
        Reason::NoPathToGateway => ("#cc79a7", "diamond"),
        Reason::BlockedByObstacles => ("#000000", "cross"),
        Reason::NoCapacity => ("#d55e00", "equilateral_triangle"),
        Reason::OverBudget => ("#f0e442", "square"),
        Reason::BeyondTarget => ("#f0e442", "pentagon"),
        Reason::NoDemand => ("#ffffff", "circle"),
    }
}

/// One entry of the links' legend.
#[derive(serde::Serialize)]
pub struct LinkClass {
    filter: String,
    pub label: String,
    pub colour: &'static str,
    /// For classes by rate, the highest in it.
    pub most_mbps: f64,
}

/// The profile's rates, slowest first, in at most as many classes as can be told apart.
pub fn rate_classes(design: &Design) -> Vec<LinkClass> {
    let rates: Vec<_> = design.problem.profile.steps.iter().rev().map(|step| step.rate_mbps).collect();
    let groups: Vec<_> = rates.chunks(rates.len().div_ceil(SLOW_TO_FAST.len())).collect();
    let mut above_mbps = 0.0;
    let class = |(index, group): (usize, &&[f64])| {
        let (least, most_mbps) = (group[0], group[group.len() - 1]);
        let range =
            if least == most_mbps { grouped(least) } else { format!("{} to {}", grouped(least), grouped(most_mbps)) };
        let filter =
            format!("rate_mbps > {} AND rate_mbps <= {most_mbps}", std::mem::replace(&mut above_mbps, most_mbps));
        let colour = SLOW_TO_FAST[index * (SLOW_TO_FAST.len() - 1) / (groups.len() - 1).max(1)];
        LinkClass { filter, label: format!("{range} Mbps"), colour, most_mbps }
    };
    groups.iter().enumerate().map(class).collect()
}

/// What the style templates need to know of one layer.
pub fn layer_context(design: &Design, table: &Table) -> Value {
    let reasons = Reason::ALL.into_iter().filter(|&reason| design.reasons.contains(&Some(reason))).map(|reason| {
        let (colour, shape) = reason_look(reason);
        context! { code => reason.code(), label => reason.label(), colour, shape }
    });
    context! {
        name => table.name,
        title => table.title,
        columns => table.columns,
        geometry_type => match table.shape { Shape::Point => 0, Shape::Line => 1, Shape::Polygon => 2 },
        sight_matters => design.sight_matters(),
        classes => rate_classes(design),
        reasons => reasons.collect::<Vec<_>>(),
        heaviest_mbps => design.evaluation.links.values().map(|link| link.load_mbps).fold(0.001, f64::max),
    }
}

pub fn qml(design: &Design, table: &Table) -> Result<String> {
    templates::render("layer.qml", context! { layer => layer_context(design, table) })
}
