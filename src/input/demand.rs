//! A sheet's features as demand points.

use super::catalogue::Label;
use super::nodes::Ground;
use super::sheet::{Form, Sheet};
use crate::base::error::Result;
use crate::model::Demand;
use crate::project::DemandSettings;

/// The paper's demand per client.
const DEFAULT_DEMAND_MBPS: f64 = 0.512;
/// Keeps sums of bits per second well within their integers.
const MAX_DEMAND_MBPS: f64 = 1e6;

pub fn points(sheet: &mut Sheet, ground: &Ground, settings: &DemandSettings) -> Result<Vec<(Demand, Label)>> {
    let field = sheet.field_of(&settings.field)?;
    let unit_mbps = settings.mbps.get().unwrap_or(if field.is_some() { 1.0 } else { DEFAULT_DEMAND_MBPS });
    let unit_mbps = unit_mbps / settings.oversubscription.get();
    let (units, labels) = (sheet.amounts(field, "their demand is zero")?, Label::all_of(sheet)?);
    let priorities = sheet.amounts(sheet.field_of(&settings.priority_field)?, "their priority is 1")?;
    let point = |(index, label): (usize, Label)| {
        let record = &sheet.records[index];
        let mbps = units[index].unwrap_or(if field.is_some() { 0.0 } else { 1.0 }) * unit_mbps * record.share;
        let priority = priorities[index].unwrap_or(1.0);
        if mbps.max(mbps * priority) > MAX_DEMAND_MBPS {
            return Err(sheet.error_at(
                record.row,
                format!("its demand is {mbps} Mbps at priority {priority}"),
                "check --demand-field, --demand-mbps and --priority-field.",
            ));
        }
        let at = ground.projection.to_metres(record.at)?;
        let is_part = record.form == Form::GridPoint && !sheet.source.reads_as_first_release;
        let places = Demand::places_for(if is_part { record.share } else { 1.0 });
        Ok((
            Demand { at, ground_m: ground.scene.map_or(0.0, |scene| scene.ground_m(at)), mbps, priority, places },
            label,
        ))
    };
    labels.into_iter().enumerate().map(point).collect()
}

/// For each record.
pub fn households(sheet: &mut Sheet, settings: &DemandSettings) -> Result<Vec<f64>> {
    let (own, warnings) = (sheet.field_of(&settings.households_field)?, sheet.warnings.len());
    let field = own.or(sheet.field_of(&settings.field)?);
    let counts = sheet.amounts(field, "they count as no household")?;
    // The demand field's gaps are spoken of with the demand.
    sheet.warnings.truncate(if own.is_some() { usize::MAX } else { warnings });
    let unstated = if field.is_some() { 0.0 } else { 1.0 };
    Ok(sheet.records.iter().zip(counts).map(|(record, count)| count.unwrap_or(unstated) * record.share).collect())
}
