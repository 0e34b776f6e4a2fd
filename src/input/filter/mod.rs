//! `--sites-where` and its kin, in OGR SQL for every format.
//!
//! The filter runs on a copy of the attributes in memory, so it means the same for a CSV as for a GeoPackage,
//! and never reaches a database.

mod dates;

use std::collections::BTreeSet;

use gdal::DriverManager;
use gdal::errors::GdalError;
use gdal::vector::{Feature, LayerAccess, LayerOptions, OGRFieldType, OGRwkbGeometryType};

use dates::Reading;

use super::quantity::{Fault, is_withheld, number};
use super::sheet::Sheet;
use crate::base::cell::Cell;
use crate::base::error::Result;
use crate::gis::gdal_setup;

pub fn apply(sheet: &mut Sheet) -> Result<()> {
    let Some(filter) = sheet.records.first().and_then(|_| sheet.source.reading.filter.get()) else {
        return Ok(());
    };
    gdal_setup::prepare();
    gdal_setup::take_failure();
    // Only the fields that the filter may mention are worth copying.
    let mentioned = Vec::from_iter(
        (0..sheet.fields.len()).filter(|&field| filter.to_lowercase().contains(&sheet.fields[field].to_lowercase())),
    );
    let readings = dates::readings(sheet, &filter, &mentioned);
    let matching =
        readings.iter().map(|reading| matching(sheet, reading, &mentioned)).collect::<std::result::Result<Vec<_>, _>>();
    let failure = gdal_setup::take_failure();
    let (Ok(matching), None) = (matching, &failure) else {
        let cause = failure.unwrap_or_default();
        let remedy = match cause.split('"').nth(1).filter(|_| cause.contains("not recognised as an available field")) {
            Some(field) => {
                format!("{} If \"{field}\" is a value, put it in single quotes.", sheet.remedy_for_field(field))
            }
            None => "write it as in SQL, such as Owner = 'City' AND Height > 5.".into(),
        };
        let setting = &sheet.source.reading.filter;
        let cause = format!("the filter {filter} ({}) cannot be used: {cause}", setting.flag());
        return Err(sheet.source.error(cause, remedy).blaming(setting.name()));
    };
    if matching.iter().any(|other| *other != matching[0]) {
        let cause = format!("the dates in the filter {filter} could have the day or the month first");
        return Err(sheet
            .source
            .error(cause, format!("add {0} day-first or {0} month-first.", sheet.source.reading.date_order.flag())));
    }
    let mut index = 0..;
    sheet.leave_out("filtered", |_| {
        index.next().filter(|index| !matching[0].contains(index)).map(|_| format!("it does not match {filter}"))
    });
    Ok(())
}

fn matching(sheet: &Sheet, reading: &Reading, mentioned: &[usize]) -> std::result::Result<BTreeSet<u64>, GdalError> {
    let mut dataset = DriverManager::get_driver_by_name("Memory")?.create_vector_only("")?;
    let mut layer =
        dataset.create_layer(LayerOptions { ty: OGRwkbGeometryType::wkbNone, ..LayerOptions::default() })?;
    let fields: Vec<_> = mentioned
        .iter()
        .map(|&field| (field, sheet.mark_of(field)))
        .map(|(field, mark)| (field, mark, is_numeric(sheet, field)))
        .collect();
    for &(field, _, is_numeric) in &fields {
        layer.create_defn_fields(&[(
            &sheet.fields[field],
            if is_numeric { OGRFieldType::OFTReal } else { OGRFieldType::OFTString },
        )])?;
    }
    for (index, record) in sheet.records.iter().enumerate() {
        let mut feature = Feature::new(layer.defn())?;
        for (place, &(field, mark, is_numeric)) in fields.iter().enumerate() {
            match (&record.values[field], number(&record.values[field], mark)) {
                _ if let Some(dates) = reading.dates.get(&field) => {
                    dates[index].iter().try_for_each(|date| feature.set_field_string(place, date))?
                }
                (_, Ok(value)) if is_numeric => feature.set_field_double(place, value)?,
                (cell, _) if !is_numeric && !cell.is_null() => {
                    feature.set_field_string(place, &cell.to_string().replace('\0', ""))?
                }
                _ => {}
            }
        }
        feature.create(&layer)?;
    }
    layer.set_attribute_filter(&reading.filter)?;
    Ok(layer.features().filter_map(|feature| feature.fid()).collect())
}

/// Numbers held as text count, but codes with leading zeros stay text.
fn is_numeric(sheet: &Sheet, field: usize) -> bool {
    let (mark, cells) = (sheet.mark_of(field), || sheet.records.iter().map(|record| &record.values[field]));
    let is_code = |cell: &Cell| matches!(cell, Cell::Text(text) if matches!(text.as_bytes(), [b'0', b'0'..=b'9', ..]));
    // A letter such as x may be a value of its own.
    let is_sign = |cell: &Cell| is_withheld(cell) && !cell.to_string().starts_with(char::is_alphabetic);
    cells().any(|cell| number(cell, mark).is_ok())
        && cells()
            .all(|cell| (matches!(number(cell, mark), Ok(_) | Err(Fault::Missing)) || is_sign(cell)) && !is_code(cell))
}
