//! What meshplan sees in one file.

use std::collections::BTreeSet;
use std::fmt;

use geo::CoordsIter;
use serde::Serialize;

use super::{filter, formats, georeference, placement};
use crate::base::error::{Error, Result};
use crate::base::wording::{grouped, listed, rounded};
use crate::gis::{Datums, lon_near, median};
use crate::project::Source;

const LEFT_OUT_SHOWN: usize = 10;

#[derive(Debug, Serialize)]
pub struct Inspection {
    features: usize,
    /// The features that have a position.
    usable: usize,
    crs: Option<String>,
    /// West, south, east and north. Across 180 degrees, west is the greater.
    bounds: Option<[f64; 4]>,
    layers: Vec<String>,
    position_columns: Option<String>,
    id_field: Option<String>,
    fields: Vec<Field>,
    left_out: Vec<super::sheet::LeftOut>,
    notes: Vec<String>,
    warnings: Vec<String>,
    /// Why the features cannot be placed on Earth.
    #[serde(skip)]
    pub problem: Option<Error>,
}

#[derive(Debug, Serialize)]
struct Field {
    name: String,
    examples: Vec<String>,
}

pub fn inspect(source: &Source) -> Result<Inspection> {
    let mut sheet = formats::read(source)?;
    filter::apply(&mut sheet)?;
    let mut placed = sheet.clone();
    let problem = georeference::move_to_wgs84(&mut placed, &mut Datums::default()).err();
    let positions = |sheet: &super::sheet::Sheet| sheet.records.iter().map(|record| record.at).collect::<Vec<_>>();
    let mut bounds = None;
    if problem.is_none() {
        sheet = placed;
    }
    if let Some(centre) = median(&positions(&sheet)).filter(|_| problem.is_none()) {
        if placement::drop_strays(&mut sheet, centre).is_err() {
            sheet.warnings.push("its features are spread too widely for one plan; clip them with --area.".into());
        }
        let corners =
            sheet.records.iter().filter_map(|record| record.outline.as_deref()).flat_map(CoordsIter::coords_iter);
        let extent = placement::extent(&corners.chain(positions(&sheet)).collect::<Vec<_>>(), centre.x);
        bounds = extent.map(|[west, south, east, north]| {
            [lon_near(west, 0.0), south, lon_near(east, 0.0), north].map(|d| rounded(d, 7))
        });
    }
    let field = |(index, name): (usize, &String)| {
        let mut seen = BTreeSet::new();
        let values = sheet.records.iter().take(1000).map(|record| record.values[index].to_string());
        Field {
            name: name.clone(),
            examples: values.filter(|text| !text.is_empty() && seen.insert(text.clone())).take(3).collect(),
        }
    };
    sheet.left_out.sort_by_key(|feature| feature.row);
    sheet.notes.retain(|note| !note.starts_with("positions"));
    Ok(Inspection {
        features: sheet.features,
        usable: sheet.records.iter().map(|record| record.row).collect::<BTreeSet<_>>().len(),
        crs: sheet.crs.clone().filter(|_| bounds.is_some()),
        bounds,
        id_field: sheet.id_field()?.map(|field| sheet.fields[field].clone()),
        fields: sheet.fields.iter().enumerate().map(field).collect(),
        layers: sheet.layers,
        position_columns: sheet.position_columns,
        left_out: sheet.left_out,
        notes: sheet.notes,
        warnings: sheet.warnings,
        problem,
    })
}

impl fmt::Display for Inspection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.layers.is_empty() {
            writeln!(f, "Layers:     {}", listed(&self.layers))?;
        }
        writeln!(f, "Features:   {}, of which {} usable", grouped(self.features as f64), grouped(self.usable as f64))?;
        writeln!(f, "CRS:        {}", self.crs.as_deref().unwrap_or("unknown"))?;
        if let Some([west, south, east, north]) = self.bounds {
            writeln!(f, "Extent:     longitude {west} to {east}, latitude {south} to {north}")?;
        }
        writeln!(f, "Positions:  {}", self.position_columns.as_deref().unwrap_or("the geometry"))?;
        writeln!(f, "Ids:        {}", self.id_field.as_deref().unwrap_or("feature numbers"))?;
        writeln!(f, "Fields:")?;
        for Field { name, examples } in &self.fields {
            let examples: Vec<_> = examples.iter().map(|text| format!("{:.30}", text.replace('\n', " "))).collect();
            writeln!(f, "  {name:24} {}", examples.join(" | "))?;
        }
        for feature in self.left_out.iter().take(LEFT_OUT_SHOWN) {
            writeln!(f, "Left out:   row {}: {}", feature.row, feature.detail)?;
        }
        if let Some(more @ 1..) = self.left_out.len().checked_sub(LEFT_OUT_SHOWN) {
            writeln!(f, "Left out:   {} more; --json lists them all", grouped(more as f64))?;
        }
        self.notes.iter().try_for_each(|note| writeln!(f, "Note:       {note}"))?;
        self.warnings.iter().try_for_each(|warning| writeln!(f, "Warning:    {warning}"))
    }
}
