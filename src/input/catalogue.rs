//! What the planner knows each node and point as.

use std::sync::Arc;

use super::projection::{LonLat, lon_near};
use super::sheet::{LeftOut, Record, Sheet};
use crate::cell::Cell;

#[derive(Debug, Clone)]
pub struct Label {
    /// The planner's own id, which may repeat; the row number where there is none.
    pub id: String,
    pub position: LonLat,
    fields: Arc<[String]>,
    values: Arc<[Cell]>,
}

impl Label {
    pub(super) fn new(sheet: &Sheet, record: &Record, id_field: Option<usize>) -> Self {
        let id = id_field.map(|field| record.values[field].to_string().trim().to_owned()).filter(|id| !id.is_empty());
        // A row number must not pass for another feature's id.
        let row = || if id_field.is_some() { format!("row {}", record.row) } else { record.row.to_string() };
        Self {
            id: id.unwrap_or_else(row),
            position: LonLat { x: lon_near(record.at.x, 0.0), y: record.at.y },
            fields: sheet.fields.clone(),
            values: record.values.clone(),
        }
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

/// Indexed like the instance's nodes and demand.
#[derive(Debug, Clone, Default)]
pub struct Catalogue {
    pub centre: LonLat,
    pub nodes: Vec<Label>,
    pub demand: Vec<Label>,
    pub left_out: Vec<Omission>,
}
