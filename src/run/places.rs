//! Finding the input that a saved feature stands on.

use std::collections::BTreeSet;

use crate::base::error::Result;
use crate::gis::Projection;
use crate::input::{Job, Label, Placed, SAME_POLE_M};
use crate::model::{Equipment, Node, NodeId, PointIndex, Role, Xy};
use crate::output::SavedFeature;

fn position(projection: &Projection, feature: &SavedFeature) -> Option<Xy> {
    projection.to_metres(*feature.positions.first().filter(|at| at.x.abs() <= 360.0 && at.y.abs() <= 90.0)?).ok()
}

/// Where several rows name one pole, a saved station keeps the row that it was planned on, whichever stands for them now.
pub fn stand_on_own_rows(stations: &[SavedFeature], job: &mut Job) -> Result<()> {
    let (projection, catalogue) = (Projection::centred_on(job.catalogue.centre)?, &mut job.catalogue);
    let rows = NodeId::all(catalogue.nodes.len())
        .flat_map(|node| catalogue.other_rows[node].rows.iter().map(move |row| (node, row)));
    let rows = Vec::from_iter(rows.map(|(node, row)| (node, row.clone())));
    let index = PointIndex::new(rows.iter().map(|(_, row)| row.node.at).zip(0..rows.len()));
    for (feature, at) in stations.iter().filter_map(|feature| Some((feature, position(&projection, feature)?))) {
        let equipment =
            if feature.text("role").as_deref() == Some("gateway") { Equipment::Gateway } else { Equipment::Router };
        let differs =
            |column: &str, value: f64| feature.cell(column).as_f64().is_some_and(|said| (said - value).abs() > 0.01);
        let misfit = |node: &Node, id: &str| {
            (
                feature.text("site_id").as_deref() != Some(id),
                node.at.distance_m(at) > 0.01,
                differs("height_m", node.height_m),
            )
        };
        let near = index.within(at, SAME_POLE_M).map(|row| &rows[row]).filter(|(_, row)| row.node.can_hold(equipment));
        let Some((node, Placed { node: row, label, .. })) =
            near.min_by_key(|(_, row)| misfit(&row.node, &row.label.id))
        else {
            continue;
        };
        let (pole, fibre) = (&mut job.problem.instance.nodes[*node], &mut catalogue.other_rows[*node].fibre);
        let own_label = fibre.as_ref().filter(|_| equipment == Equipment::Gateway).unwrap_or(&catalogue.nodes[*node]);
        if misfit(row, &label.id) < misfit(pole, &own_label.id) && pole.can_hold(equipment) {
            (pole.at, pole.ground_m, pole.height_m, catalogue.nodes[*node]) =
                (row.at, row.ground_m, row.height_m, label.clone());
            match equipment {
                Equipment::Gateway => (pole.connection, *fibre) = (row.connection.clone(), None),
                Equipment::Router if pole.role != Role::Existing => {
                    (pole.router_cost, pole.allowed) = (row.router_cost, row.allowed)
                }
                Equipment::Router => {}
            }
        }
    }
    Ok(())
}

/// Finds each feature an input of its own, by position. Ids may repeat, so they only break ties.
pub struct Places<'a> {
    projection: &'a Projection,
    positions: Vec<Xy>,
    labels: &'a [Label],
    index: PointIndex<u32>,
    pub taken: BTreeSet<u32>,
}

impl<'a> Places<'a> {
    pub fn new(projection: &'a Projection, positions: impl Iterator<Item = Xy>, labels: &'a [Label]) -> Self {
        let positions = Vec::from_iter(positions);
        Self {
            projection,
            index: PointIndex::new(positions.iter().copied().zip(0..)),
            positions,
            labels,
            taken: BTreeSet::new(),
        }
    }

    pub fn take(&mut self, feature: &SavedFeature, id_field: &str, fits: impl Fn(usize) -> bool) -> Option<u32> {
        let (at, id) = (position(self.projection, feature)?, feature.text(id_field));
        let free =
            self.index.within(at, SAME_POLE_M).filter(|index| !self.taken.contains(index) && fits(*index as usize));
        let best = free.min_by_key(|&index| {
            let distance_mm = (self.positions[index as usize].distance_m(at) * 1e3) as u32;
            (id.as_ref() != Some(&self.labels[index as usize].id), distance_mm, index)
        })?;
        self.taken.insert(best);
        Some(best)
    }
}
