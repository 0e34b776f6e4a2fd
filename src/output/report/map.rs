//! The report's map. All things of one look are one path, which keeps a whole city light.

use std::fmt::Write;

use minijinja::context;

use crate::base::error::Result;
use crate::base::wording::{grouped, rounded};
use crate::model::{NodeId, Reason, Xy};
use crate::output::chart::ticks;
use crate::output::qgis::{rate_classes, reason_look};
use crate::output::{Design, templates};
use crate::radio::sight::Sight;

const FRAME_PX: Xy = Xy { x: 740.0, y: 680.0 };
const MARGIN_PX: f64 = 24.0;
/// Beyond these the map would be slow, or unreadable.
const MAX_BUILDINGS: usize = 6000;
const MAX_LABELS: usize = 100;

/// One legend entry, and all that is drawn with it.
#[derive(serde::Serialize)]
struct Drawing {
    label: String,
    path: String,
    /// The path of the legend's sample, around the origin.
    sample: String,
    fill: &'static str,
    stroke: &'static str,
    width: f64,
}

/// A QGIS marker shape, as a path that starts at the marker's centre.
fn marker(shape: &str, r: f64) -> String {
    let (r, d) = (rounded(r, 1), rounded(2.0 * r, 1));
    match shape {
        "square" => format!("m-{r} -{r}h{d}v{d}h-{d}z"),
        "diamond" | "pentagon" => format!("m0 -{r}l{r} {r}l-{r} {r}l-{r} -{r}z"),
        "equilateral_triangle" => format!("m0 -{r}l{r} {d}h-{d}z"),
        "cross" => format!("m-{r} 0h{d}m-{r} -{r}v{d}"),
        "cross2" => format!("m-{r} -{r}l{d} {d}m0 -{d}l-{d} {d}"),
        _ => format!("m-{r} 0a{r} {r} 0 1 0 {d} 0a{r} {r} 0 1 0 -{d} 0"),
    }
}

pub fn svg(design: &Design) -> Result<String> {
    let (instance, stations) = (&design.problem.instance, design.stations());
    let at = |node: NodeId| instance.nodes[node].at;
    let (low, high) = Xy::bounds(design.stations_in_use().map(at).chain(instance.demand.iter().map(|point| point.at)))
        .unwrap_or_default();
    let extent_m = Xy { x: (high.x - low.x).max(200.0), y: (high.y - low.y).max(200.0) };
    let px_per_m = ((FRAME_PX.x - 2.0 * MARGIN_PX) / extent_m.x).min((FRAME_PX.y - 2.0 * MARGIN_PX) / extent_m.y);
    let height = (extent_m.y * px_per_m + 2.0 * MARGIN_PX).max(420.0).round();
    let place = |at: Xy| {
        (
            FRAME_PX.x / 2.0 + (at.x - (low.x + high.x) / 2.0) * px_per_m,
            height / 2.0 - (at.y - (low.y + high.y) / 2.0) * px_per_m,
        )
    };
    let trace = |path: &mut String, corners: &[Xy]| {
        for (index, (x, y)) in corners.iter().map(|&corner| place(corner)).enumerate() {
            let _ = write!(path, "{}{x:.1} {y:.1}", if index == 0 { "M" } else { "L" });
        }
    };
    let size = (12.0 * px_per_m.sqrt()).clamp(1.2, 4.5);
    let points = |label: &str, places: Vec<Xy>, (colour, shape): (&'static str, &str), scale: f64| {
        let (mut path, outline, is_stroke) = (String::new(), marker(shape, size * scale), shape.starts_with("cross"));
        for at in places {
            trace(&mut path, &[at]);
            path += &outline;
        }
        let (fill, stroke) =
            if is_stroke { ("none", colour) } else { (colour, if colour.starts_with("#f") { "#555" } else { "none" }) };
        Drawing {
            label: label.into(),
            path,
            sample: format!("M0 0{}", marker(shape, 2.0 + 3.0 * scale)),
            fill,
            stroke,
            width: 0.7,
        }
    };

    let mut drawings = Vec::new();
    let buildings = design.problem.scene.as_ref().map_or(&[][..], |scene| scene.buildings());
    let mut path = String::new();
    buildings
        .iter()
        .filter(|_| buildings.len() <= MAX_BUILDINGS)
        .flat_map(|building| &building.rings)
        .for_each(|ring| trace(&mut path, ring));
    drawings.push(Drawing {
        label: "Building".into(),
        path,
        sample: format!("M0 0{}", marker("square", 6.0)),
        fill: "#e6e2dc",
        stroke: "none",
        width: 0.0,
    });
    let demand = |reason| {
        instance
            .demand
            .iter()
            .zip(&design.reasons)
            .filter(|(_, own)| **own == reason)
            .map(|(point, _)| point.at)
            .collect()
    };
    drawings.push(points("Served", demand(None), ("#9aa5b1", "circle"), 0.3));
    drawings.extend(Reason::ALL.map(|reason| points(reason.label(), demand(Some(reason)), reason_look(reason), 0.5)));
    let mut path = String::new();
    for link in design.evaluation.backups.values().filter(|_| instance.limits.protection.is_some()) {
        trace(&mut path, &[at(link.child), at(link.parent)]);
    }
    let (label, sample) = ("Standby link".into(), "M-8 0h16".into());
    drawings.push(Drawing { label, path, sample, fill: "none", stroke: "#999", width: size * 0.15 });
    let classes = rate_classes(design);
    let mut lines = vec![String::new(); classes.len() + 1];
    for link in design.evaluation.links.values() {
        let class = classes.iter().position(|class| class.holds(link)).unwrap_or(0);
        trace(&mut lines[class], &[at(link.child), at(link.parent)]);
        if link.sight == Sight::Unknown && design.problem.has_obstacles() {
            trace(&mut lines[classes.len()], &[at(link.child), at(link.parent)]);
        }
    }
    let to_survey = lines.pop();
    for (class, path) in classes.into_iter().zip(lines) {
        drawings.push(Drawing {
            label: class.label,
            path,
            sample: "M-8 0h16".into(),
            fill: "none",
            stroke: class.colour,
            width: size * 0.45,
        });
    }
    let links_end = drawings.iter().filter(|drawing| !drawing.path.is_empty()).count();
    for (role, label, look, scale) in [
        ("relay", "Relay", ("#e69f00", "diamond"), 1.15),
        ("coverage", "Router", ("#0072b2", "circle"), 0.9),
        ("gateway", "Gateway", ("#000", "square"), 1.0),
    ] {
        drawings.push(points(
            label,
            stations.iter().filter(|&&(node, _)| design.role(node) == role).map(|&(node, _)| at(node)).collect(),
            look,
            scale,
        ));
    }
    drawings.retain(|drawing| !drawing.path.is_empty());

    let label = |node: NodeId| (design.name(node), place(at(node)).0.round(), place(at(node)).1.round());
    let bar_m = ticks(FRAME_PX.x / px_per_m)[1];
    let context = context! {
        width => FRAME_PX.x, height, drawings, to_survey, links_end,
        labels => stations.iter().filter(|_| stations.len() <= MAX_LABELS).map(|&(node, _)| label(node)).collect::<Vec<_>>(),
        bar_px => rounded(bar_m * px_per_m, 1),
        bar_label => format!("{} m", grouped(bar_m)),
    };
    templates::render("map.svg", context)
}
