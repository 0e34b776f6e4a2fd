//! Routers that have been moved, drawn or deleted on the map.

use std::collections::{BTreeMap, BTreeSet};

use super::naming::Names;
use super::saved::{SavedPlan, read_list};
use crate::base::error::{Error, Result};
use crate::base::observer::Observer;
use crate::gis::LonLat;
use crate::input::{Job, SAME_POLE_M};
use crate::model::{Decisions, Equipment, Fate, NodeId};
use crate::output::{SavedFeature, WORK_ORDERS_FILE};

/// About the spacing of street lights.
const SNAP_M: f64 = 30.0;

#[derive(Debug, Clone, Copy)]
pub struct Move {
    /// `None` for a router that was drawn.
    pub from: Option<NodeId>,
    /// `None` for one that was deleted.
    pub to: Option<NodeId>,
}

/// Their ids and sites.
pub type Deleted = Vec<(String, NodeId)>;

/// The planner wants it there, and not where it was.
pub fn decide(moves: &[Move], decisions: &mut Decisions, names: &Names, observer: &dyn Observer) {
    for site in moves.iter().filter_map(|it| it.to).filter(|site| decisions.fates.get(site) == Some(&Fate::Rejected)) {
        let id = &names.job.catalogue.nodes[site].id;
        observer
            .warning(&format!("site \"{id}\" had been rejected. It is used again, as a router was put there by hand."));
    }
    decisions.fates.extend(moves.iter().filter_map(|it| Some((it.from?, Fate::Rejected))));
    decisions.fates.extend(moves.iter().filter_map(|it| Some((it.to?, Fate::Required))));
}

/// Where each station stood when the plan was written. The work orders tell, as nobody drags those about.
fn planned_positions(saved: &SavedPlan) -> BTreeMap<String, LonLat> {
    let (header, rows) = read_list(&saved.folder.join(WORK_ORDERS_FILE)).unwrap_or_default();
    let cell =
        |row: &csv::StringRecord, name: &str| Some(row.get(header.iter().position(|own| own == name)?)?.to_owned());
    let position =
        |row| Some(LonLat { x: cell(row, "longitude")?.parse().ok()?, y: cell(row, "latitude")?.parse().ok()? });
    rows.iter().filter_map(|row| Some((cell(row, "router_id")?, position(row)?))).collect()
}

/// Puts each such router of the saved plan onto the nearest free site.
pub fn snap(saved: &mut SavedPlan, job: &Job, observer: &dyn Observer) -> Result<(Vec<Move>, Deleted)> {
    let (names, planned, labels) = (Names::new(job, None)?, planned_positions(saved), &job.catalogue.nodes);
    let pole_at = |position: Option<&LonLat>| names.near(*position?, SAME_POLE_M).first().copied();
    let (mut taken, mut edited) = (BTreeSet::new(), Vec::new());
    for (index, feature) in saved.routers.iter().enumerate() {
        let (name, now) = (feature.text("router_id"), pole_at(feature.positions.first()));
        let was_at = name.as_ref().and_then(|name| planned.get(name));
        let was = pole_at(was_at);
        let is_drawn = name.is_none() || was_at.is_none() && now.is_none() && !planned.is_empty();
        if !feature.positions.is_empty() && (is_drawn || was.is_some() && was != now) {
            edited.push((index, was));
        } else {
            taken.extend(now);
        }
    }
    let listed = BTreeSet::from_iter(saved.routers.iter().filter_map(|feature| feature.text("router_id")));
    let gone = planned.iter().filter(|(name, _)| !listed.contains(*name));
    let gone = gone.filter_map(|(name, position)| Some((name.clone(), pole_at(Some(position))?)));
    // One whose pole is still taken has only been renamed.
    let deleted = Vec::from_iter(gone.filter(|(_, site)| !taken.contains(site)));
    for (name, site) in &deleted {
        observer.note(&format!("{name} was deleted by hand, so site \"{}\" is no longer used.", labels[*site].id));
    }
    let mut moves = Vec::from_iter(deleted.iter().map(|&(_, site)| Move { from: Some(site), to: None }));
    for (index, from) in edited {
        let feature: &mut SavedFeature = &mut saved.routers[index];
        let name = feature.text("router_id").unwrap_or(format!("the router that was drawn as feature {}", index + 1));
        if let Some(gateway) = from.filter(|&node| names.is_gateway(node)) {
            observer.warning(&format!(
                "{name} was moved by hand, but a gateway stands where --gateways has it. Move it there."
            ));
            feature.positions = vec![labels[gateway].position];
            continue;
        }
        let equipment =
            if feature.text("role").as_deref() == Some("gateway") { Equipment::Gateway } else { Equipment::Router };
        let is_free = |node: &NodeId| {
            job.problem.instance.nodes[*node].can_hold(equipment) && !names.is_gateway(*node) && !taken.contains(node)
        };
        let to = names.near(feature.positions[0], SNAP_M).into_iter().find(is_free).ok_or_else(|| {
            Error::in_file(
                &saved.folder.join("routers.geojson"),
                format!("{name} has been put where there is no free site within {SNAP_M} m"),
                "move it onto a candidate site, or add a site there.",
            )
        })?;
        feature.positions = vec![labels[to].position];
        taken.insert(to);
        let site = &labels[to].id;
        observer.note(&match from {
            Some(from) if from == to => {
                format!("{name} was moved by hand, but its own site \"{site}\" is still the nearest.")
            }
            Some(from) => format!(
                "{name} was moved by hand to site \"{site}\", and site \"{}\" is no longer used.",
                labels[from].id
            ),
            None => format!("{name} stands on site \"{site}\"."),
        });
        moves.extend((from != Some(to)).then_some(Move { from, to: Some(to) }));
    }
    Ok((moves, deleted))
}
