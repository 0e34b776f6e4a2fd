//! Telling an elevation above the sea from a height above the ground.

use super::column::Column;
use super::{Subject, names};
use crate::base::error::Result;
use crate::base::statistics::{median, quantile, share};
use crate::input::sheet::Sheet;
use crate::project::{HeightOrigin, LengthUnit};

/// The unit of the column, and for each record the ground level to take from it; `None` if it holds plain heights.
pub fn stated_ground(
    sheet: &Sheet,
    column: &Column,
    known_ground_m: &[Option<f64>],
) -> Result<Option<(LengthUnit, Vec<Option<f64>>)>> {
    let reading = &sheet.source.reading;
    let field = if *reading.height_from.peek() == Some(HeightOrigin::Ground) {
        None
    } else {
        sheet.field_of(&reading.ground_field)?
    };
    if reading.height_from.get() != Some(HeightOrigin::Sea) && field.is_none() {
        return Ok(None);
    }
    let has_bare = column.lengths.iter().flatten().any(|length| length.unit.is_none());
    if column.stated_unit.is_none() && sheet.is_in_feet && has_bare {
        let units = [LengthUnit::Feet, LengthUnit::Metres];
        return Err(column.ask(sheet, "could be metres, or feet as its coordinates are", &units));
    }
    let unit = column.stated_unit.unwrap_or(LengthUnit::Metres);
    let ground_m = match field.map(|field| Column::read(sheet, field)) {
        Some(ground) => ground.metres(ground.stated_unit.unwrap_or(unit)),
        None => known_ground_m.to_vec(),
    };
    if ground_m.iter().all(Option::is_none) {
        return Err(sheet.source.error(
            format!("\"{}\" counts from the sea, but the level of the ground is not known", sheet.fields[column.field]),
            format!("add --dem, or name the field that holds it with {}.", reading.ground_field.flag()),
        ));
    }
    Ok(Some((unit, ground_m)))
}

/// Asks where the values are likely elevations, and warns where they only may be.
pub fn question(sheet: &mut Sheet, column: &Column, subject: Subject, known_ground_m: &[Option<f64>]) -> Result<()> {
    let (name, flag) = (sheet.fields[column.field].clone(), sheet.source.reading.height_from.flag());
    if sheet.source.reading.height_from.peek().is_some() {
        return Ok(());
    }
    let values_m = column.metres(column.stated_unit.unwrap_or(LengthUnit::Metres));
    let values = || values_m.iter().flatten().copied().filter(|&metres| metres > 0.0);
    let pairs =
        || values_m.iter().zip(known_ground_m).filter_map(|(value, ground)| value.filter(|&v| v > 0.0).zip(*ground));
    let follows_ground = share(pairs().map(|(value, ground)| value > ground)).is_some_and(|share| share >= 0.95)
        && median(pairs().map(|(value, ground)| value - ground))
            .is_some_and(|rise| rise <= subject.plausible_m().1.min(60.0));
    let ground_m = median(pairs().map(|(_, ground)| ground)).filter(|_| follows_ground).unwrap_or(0.0);
    // Above these, it is rare for the lowest of a layer to be so high.
    let (doubtful_m, unlikely_m) = if subject == Subject::Pole { (10.0, 15.0) } else { (10.0, 30.0) };
    let remedy = format!("add {flag} sea if they are, or {flag} ground if not.");
    if names::says_elevation(&name) || ground_m >= unlikely_m {
        let sign = if ground_m > 0.0 {
            format!("as all lie just above the ground's {ground_m:.0} m")
        } else {
            "by its name".into()
        };
        return Err(sheet
            .source
            .error(format!("the values in \"{name}\" look like elevations above the sea, {sign}"), remedy));
    }
    let lowest_m = quantile(values(), 0.02).filter(|_| values().count() >= 10).unwrap_or(0.0);
    let has_no_low_building = subject == Subject::Building && pairs().next().is_none() && lowest_m >= unlikely_m;
    if has_no_low_building || ground_m >= doubtful_m && lowest_m > 0.0 {
        sheet.warnings.push(format!(
            "next to nothing in \"{name}\" is under {lowest_m:.0} m, so these may be elevations above the sea; {remedy}"
        ));
    }
    Ok(())
}
