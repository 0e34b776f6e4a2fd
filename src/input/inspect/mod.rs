//! What meshplan sees in one file.

mod trial;

use std::collections::BTreeSet;
use std::fmt;

use geo::CoordsIter;
use serde::Serialize;

use super::catalogue::Catalogue;
use super::field_names::plain;
use super::read::{Inputs, select};
use super::sheet::{Form, Sheet};
use super::{formats, georeference, placement};
use crate::base::error::{Error, Result};
use crate::base::observer::Observer;
use crate::base::wording::{grouped, listed, rounded};
use crate::gis::{lon_near, median};
use crate::project::{Config, Source};

const LEFT_OUT_SHOWN: usize = 10;

#[derive(Debug, Serialize)]
pub struct Inspection {
    /// The layer of a plan that it was read as.
    read_as: String,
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
    /// Why `plan` would refuse it.
    #[serde(skip)]
    pub problem: Option<Error>,
}

#[derive(Debug, Serialize)]
struct Field {
    name: String,
    examples: Vec<String>,
}

/// The layer that a file is likeliest to be, if the planner does not say.
fn guess_layer(sheet: &Sheet) -> &'static str {
    let polygons = sheet.records.iter().filter(|record| record.form == Form::Polygon).count();
    let names = sheet.fields.iter().cloned().chain([sheet.source.name()]).map(|name| plain(&name));
    let is_built = names
        .into_iter()
        .any(|name| ["building", "bldg", "height", "levels", "storeys"].iter().any(|word| name.contains(word)));
    match 2 * polygons > sheet.records.len() {
        true if is_built => "buildings",
        true => "demand",
        false => "sites",
    }
}

/// `config_for` gives the settings with the file as the layer of that name. Notes and warnings also go to `observer`.
pub fn inspect(
    named_layer: Option<&str>,
    config_for: &dyn Fn(&str) -> Result<Config>,
    observer: &dyn Observer,
) -> Result<Inspection> {
    let read_as = |layer: &str| {
        let config = config_for(layer)?;
        let source = config.source(layer).ok_or_else(|| Error::internal(format!("there is no layer {layer}")))?;
        Ok::<_, Error>((formats::read(&Source { is_inspected: true, ..source })?, config))
    };
    let (mut sheet, mut config) = read_as(named_layer.unwrap_or("sites"))?;
    if let layer @ ("buildings" | "demand") = named_layer.map_or(guess_layer(&sheet), |_| "") {
        (sheet, config) = read_as(layer)?;
    }
    select(&mut sheet)?;
    let (mut placed, mut inputs) = (sheet.clone(), Inputs::default());
    let mut problem = georeference::move_to_wgs84(&mut placed, &mut inputs.datums).err();
    let positions = |sheet: &Sheet| sheet.records.iter().map(|record| record.at).collect::<Vec<_>>();
    let mut bounds = None;
    if problem.is_none() {
        sheet = placed;
    }
    let mut centre = median(&positions(&sheet)).filter(|_| problem.is_none());
    if let Some(middle) = centre {
        if placement::drop_strays(&mut sheet, middle).is_err() {
            centre = None;
            sheet.warnings.push("its features are spread too widely for one plan; clip them with --area.".into());
        }
        let corners =
            sheet.records.iter().filter_map(|record| record.outline.as_deref()).flat_map(CoordsIter::coords_iter);
        let extent = placement::extent(&corners.chain(positions(&sheet)).collect::<Vec<_>>(), middle.x);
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
    let (fields, usable) = (sheet.fields.iter().enumerate().map(field).collect(), sheet.one_per_feature().count());
    let id_field = sheet.id_field()?.map(|field| sheet.fields[field].clone());
    if let Some(centre) = centre {
        match trial::run(&mut sheet, centre, &config, &mut inputs, observer) {
            Ok(()) => {
                let prefix = format!("{}-", sheet.source.layer);
                sheet.warnings.extend(config.unused_among(|name| name.starts_with(&prefix)).map(String::from));
            }
            // The question may not arise for the layer that the file really is.
            Err(error)
                if named_layer.is_none()
                    && error.blamed_setting().is_none()
                    && sheet.source.reading.height_field.peek().is_none() =>
            {
                let cause =
                    error.cause().strip_prefix(&format!("{}: ", sheet.source.path.display())).unwrap_or(error.cause());
                sheet.warnings.push(format!(
                    "as --{}, `plan` would stop, because {cause}; {}",
                    sheet.source.layer,
                    error.remedy()
                ));
            }
            Err(error) => problem = Some(error),
        }
    }
    sheet.left_out.sort_by_key(|feature| feature.row);
    sheet.notes.retain(|note| !note.starts_with("positions") && !note.starts_with("ids are"));
    Catalogue::default().account_for(&sheet, observer);
    Ok(Inspection {
        read_as: sheet.source.layer,
        features: sheet.features,
        usable,
        crs: sheet.crs.filter(|_| bounds.is_some()),
        bounds,
        id_field,
        fields,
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
        writeln!(f, "Read as:    {}; choose another with --as", self.read_as)?;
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
        Ok(())
    }
}
