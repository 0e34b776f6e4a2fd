//! The survey's forms: a row for each pole and link to visit, and for each on which something is decided.

use std::collections::BTreeSet;

use geo::{LineString, Point};

use super::Design;
use super::layers::{beside, yes_or_no};
use super::link_layers::sight_word;
use super::table::{Shape, Table};
use crate::base::cell::Cell;
use crate::model::{Fate, NodeId, Pair, pair};

/// A layer of plan.gpkg, and its fields that take answers.
pub struct Form {
    pub layer: &'static str,
    pub answers: &'static [&'static str],
}

pub const POLES: Form = Form { layer: "survey_poles", answers: &[USABLE, REQUIRED, BUILT, HEIGHT] };
pub const LINKS: Form = Form { layer: "survey_links", answers: &[SEEN_CLEAR] };
pub const USABLE: &str = "usable";
pub const REQUIRED: &str = "required";
pub const BUILT: &str = "built";
pub const HEIGHT: &str = "measured_height_m";
pub const SEEN_CLEAR: &str = "seen_clear";
pub const NOTE: &str = "note";
/// The pole or link by its position, which holds wherever the row is dragged.
pub const PLACE: &str = "place";
/// The answers that the row was written with, and last its note, with semicolons between. Only those that differ are news.
pub const AS_WRITTEN: &str = "as_written";

fn pole_answers(
    design: &Design,
    node: NodeId,
) -> (Option<&'static str>, Option<&'static str>, Option<&'static str>, Option<f64>) {
    let (decisions, yes_if) = (&design.catalogue.decisions, |is_so: bool| is_so.then_some("yes"));
    let fate = decisions.fates.get(&node);
    (
        (fate == Some(&Fate::Rejected)).then_some("no").or(yes_if(design.catalogue.remarks.usable.contains(&node))),
        yes_if(fate == Some(&Fate::Required)),
        yes_if(decisions.is_built(node)),
        decisions.heights_m.get(&node).copied(),
    )
}

pub fn poles(design: &Design) -> Table {
    let (catalogue, mut seen) = (design.catalogue, BTreeSet::new());
    let (decisions, remarks) = (&catalogue.decisions, &catalogue.remarks);
    let others =
        decisions.fates.keys().chain(decisions.heights_m.keys()).chain(&remarks.usable).chain(remarks.on_poles.keys());
    let nodes = design.stations().into_iter().map(|(node, _)| node).chain(others.copied());
    let nodes = Vec::from_iter(nodes.filter(|&node| seen.insert(node)));
    let points = nodes.iter().map(|&node| Point(design.position(node)).into()).collect();
    let mut table = Table::build(POLES.layer, "Survey of poles", Shape::Point, &nodes, points);
    table
        .column("router_id", "Router", |node| design.names.get(node).cloned())
        .column("site_id", "Site", |&node| catalogue.nodes[node].id.as_str())
        .column(USABLE, "Pole usable", |&node| pole_answers(design, node).0)
        .column(HEIGHT, "Measured antenna height above the ground (m)", |&node| pole_answers(design, node).3)
        .column(REQUIRED, "Must have a router", |&node| pole_answers(design, node).1)
        .column(BUILT, "Built", |&node| pole_answers(design, node).2)
        .column(NOTE, "Note", |node| remarks.on_poles.get(node).cloned())
        .column(PLACE, "Place", |&node| catalogue.place_name(node))
        .column(AS_WRITTEN, "As written", |&node| {
            let (usable, required, built, height_m) = pole_answers(design, node);
            let note = remarks.on_poles.get(&node).cloned();
            [Cell::from(usable), required.into(), built.into(), height_m.into(), note.into()]
                .map(|cell| cell.to_string())
                .join(";")
        });
    table.finish()
}

pub fn links(design: &Design) -> Table {
    let (catalogue, evaluation, mut seen) = (design.catalogue, design.evaluation, BTreeSet::<Pair>::new());
    let planned = evaluation.links.values().chain(evaluation.backups.values());
    let others = catalogue.decisions.links.keys().chain(catalogue.remarks.on_links.keys());
    let links = planned.map(|link| (link.child, link.parent, Some(link))).chain(others.map(|&(a, b)| (a, b, None)));
    let links = Vec::from_iter(links.filter(|&(a, b, _)| seen.insert(pair(a, b))));
    let line = |&(a, b, _): &(_, _, _)| {
        LineString(vec![design.position(a), beside(design.position(b), design.position(a))]).into()
    };
    let answer = |a, b| catalogue.decisions.links.get(&pair(a, b)).map(|&is_clear| yes_or_no(is_clear));
    let mut table = Table::build(LINKS.layer, "Survey of links", Shape::Line, &links, links.iter().map(line).collect());
    table
        .column("from_id", "From", |(from, ..)| design.names.get(from).cloned())
        .column("to_id", "To", |(_, to, _)| design.names.get(to).cloned())
        .column("use", "Use", |(.., link)| link.map(|link| if design.is_standby(link) { "standby" } else { "in use" }))
        .column("sight", "Line of sight as planned", |(.., link)| link.map(|link| sight_word(link.sight)))
        .column(SEEN_CLEAR, "Link seen clear", |&(a, b, _)| answer(a, b))
        .column(NOTE, "Note", |&(a, b, _)| catalogue.remarks.on_links.get(&pair(a, b)).cloned())
        .column(PLACE, "Place", |&(a, b, _)| format!("{}:{}", catalogue.place_name(a), catalogue.place_name(b)))
        .column(AS_WRITTEN, "As written", |&(a, b, _)| {
            let note = catalogue.remarks.on_links.get(&pair(a, b)).cloned();
            format!("{};{}", Cell::from(answer(a, b)), Cell::from(note))
        });
    table.finish()
}
