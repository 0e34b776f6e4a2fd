//! What the planner knows each node and point as.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::districts::Districts;
use super::sheet::{LeftOut, Record, Sheet};
use crate::base::cell::Cell;
use crate::base::error::Result;
use crate::base::observer::Observer;
use crate::base::wording::counted;
use crate::gis::{LonLat, convergence_deg, lon_near};
use crate::model::{Decisions, Node, NodeId, Plan, Remarks};

#[derive(Debug, Clone)]
pub struct Label {
    /// The planner's own id, which may repeat; the row number where there is none.
    pub id: String,
    pub file: Arc<str>,
    former_id: Option<String>,
    pub position: LonLat,
    /// The height above the ground of the roof that it stands on, if it does.
    pub roof_m: Option<f64>,
    fields: Arc<[String]>,
    values: Arc<[Cell]>,
}

impl Label {
    /// One for each of the sheet's records.
    pub(super) fn all_of(sheet: &mut Sheet) -> Result<Vec<Self>> {
        let ids = sheet.ids()?.into_iter().zip(sheet.former_ids()?);
        let file = Arc::<str>::from(sheet.source.name());
        let label = |((id, former_id), record): (_, &Record)| Self {
            id,
            former_id,
            file: file.clone(),
            roof_m: None,
            position: LonLat { x: lon_near(record.at.x, 0.0), y: record.at.y },
            fields: sheet.fields.clone(),
            values: record.values.clone(),
        };
        Ok(ids.zip(&sheet.records).map(label).collect())
    }

    pub fn attributes(&self) -> impl Iterator<Item = (&str, &Cell)> {
        self.fields.iter().map(String::as_str).zip(self.values.iter())
    }
}

#[derive(Debug, Clone)]
pub struct Omission {
    pub layer: String,
    pub file: String,
    pub feature: LeftOut,
}

/// One row of a layer, on the ground.
#[derive(Debug, Clone)]
pub struct Placed {
    pub node: Node,
    pub label: Label,
    /// Whether its height is the planner's word, and not a default.
    pub states_height: bool,
}

/// The rows that name a pole, beside the one that stands for it.
#[derive(Debug, Clone, Default)]
pub struct OtherRows {
    /// What it is called as a gateway, where the fibre layer names it too.
    pub fibre: Option<Label>,
    pub rows: Vec<Placed>,
}

/// Indexed like the instance's nodes and demand.
#[derive(Debug, Clone, Default)]
pub struct Catalogue {
    pub centre: LonLat,
    pub nodes: Vec<Label>,
    pub other_rows: Vec<OtherRows>,
    pub demand: Vec<Label>,
    pub households: Vec<f64>,
    pub districts: Districts,
    pub currency: Option<String>,
    pub left_out: Vec<Omission>,
    /// Those that have been applied to the instance.
    pub decisions: Decisions,
    pub remarks: Remarks,
}

impl Catalogue {
    /// The poles that any row gives this id; or else those that the first release called so.
    pub fn nodes_with_id(&self, id: &str) -> Vec<NodeId> {
        let matching = |is_named: &dyn Fn(&Label) -> bool| {
            let has_it = |&node: &NodeId| {
                is_named(&self.nodes[node]) || self.other_rows[node].rows.iter().any(|row| is_named(&row.label))
            };
            Vec::from_iter(NodeId::all(self.nodes.len()).filter(has_it))
        };
        let nodes = matching(&|label| label.id == id);
        if nodes.is_empty() { matching(&|label| label.former_id.as_deref() == Some(id)) } else { nodes }
    }

    /// A name for the pole that keeps its meaning from plan to plan.
    pub fn place_name(&self, node: NodeId) -> String {
        let LonLat { x, y } = self.nodes[node].position;
        format!("@{x:.8} {y:.8}")
    }

    /// What to add to a bearing of the job's plane at the node, to count it from true north.
    pub fn convergence_deg(&self, node: NodeId) -> f64 {
        convergence_deg(self.centre, self.nodes[node].position)
    }

    /// Calls each new gateway what the fibre layer calls it.
    pub fn name_new_gateways(&mut self, plan: &Plan) {
        for &node in &plan.new_gateways {
            if let Some(fibre) = self.other_rows[node].fibre.clone() {
                self.nodes[node] =
                    Label { position: self.nodes[node].position, roof_m: self.nodes[node].roof_m, ..fibre };
            }
        }
    }
    /// Passes on what there is to say about a file, and lists what was left out of it.
    pub(super) fn account_for(&mut self, sheet: &Sheet, observer: &dyn Observer) {
        let file = sheet.source.name();
        sheet.notes.iter().for_each(|note| observer.note(&format!("{file}: {note}")));
        sheet.warnings.iter().for_each(|warning| observer.warning(&format!("{file}: {warning}")));
        let mut left_out = sheet.left_out.clone();
        left_out.sort_by_key(|feature| feature.row);
        let mut by_reason: BTreeMap<_, Vec<_>> = BTreeMap::new();
        left_out.iter().for_each(|feature| by_reason.entry(feature.reason).or_default().push(feature));
        for features in by_reason.into_values() {
            let is_harmless = features[0].is_harmless();
            let shown = features.iter().take(if is_harmless { 1 } else { 3 });
            let rows: Vec<_> = shown.map(|feature| format!("row {}: {}", feature.row, feature.detail)).collect();
            let message = format!("{file}: {} left out ({}).", counted(features.len(), "feature"), rows.join("; "));
            if is_harmless { observer.note(&message) } else { observer.warning(&message) }
        }
        let omission = |feature| Omission { layer: sheet.source.layer.clone(), file: file.clone(), feature };
        self.left_out.extend(left_out.into_iter().map(omission));
        // Real troubles first, so that a clipped city does not bury them.
        self.left_out.sort_by_key(|omission| omission.feature.is_harmless());
    }
}
