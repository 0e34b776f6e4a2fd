//! GeoJSON, Esri JSON and plain records, whole or one on each line.
//!
//! GDAL is not used: its versions differ in what they make of ids, and it follows the links in a file.

mod document;
mod members;
mod values;

use std::collections::BTreeMap;
use std::path::Path;

use document::{Document, crs_in, declared_crs, is_same_crs};
use members::{Members, items};
use serde_json::value::RawValue;
use values::Columns;

use super::warn_of_missing_features;
use crate::base::cell::Cell;
use crate::base::error::Result;
use crate::gis::crs::WGS84;
use crate::input::quantity::Moment;
use crate::input::sheet::Sheet;
use crate::input::size::{self, MAX_COLUMNS};
use crate::input::{ids, json_geometry, table};

const REMEDY: &str = "mend it, or export the layer again.";

fn parse(text: &str) -> serde_json::Result<Vec<&RawValue>> {
    serde_json::Deserializer::from_str(text).into_iter().collect()
}

pub fn read(sheet: &mut Sheet, path: &Path) -> Result<()> {
    let (text, mended) = (super::read_text(sheet, path)?, std::cell::OnceCell::new());
    let parts =
        parse(&text).or_else(|_| parse(mended.get_or_init(|| members::mended(&text)))).map_err(|cause| match cause
            .is_eof()
        {
            true => sheet
                .source
                .error(format!("it breaks off on line {}, so it is incomplete", cause.line()), "download it again."),
            false => sheet.source.error(format!("it is not valid JSON: {cause}"), REMEDY),
        })?;
    let mut document = Document::default();
    parts.iter().try_for_each(|part| document.gather(part, parts.len() == 1, &sheet.source, 0))?;
    size::check_features(&sheet.source, document.items.len())?;
    let (count, total) = (document.items.len(), document.total);
    if total.map_or(document.is_cut_short, |total| total > count as u64) {
        warn_of_missing_features(sheet, count, total);
    }
    let first = document.items.first().and_then(|first| Members::of(first)).unwrap_or_default();
    let is_feature = first.value("type") == "Feature"
        || is_geometry(&first)
        || first.object("attributes").and(first.raw("geometry")).is_some();
    if document.are_features || is_feature { read_features(sheet, document) } else { read_records(sheet, document) }
}

fn is_geometry(members: &Members) -> bool {
    members.0.len() <= 4
        && members.value("type").is_string()
        && ["coordinates", "geometries"].iter().any(|name| members.raw(name).is_some())
}

/// Sets the sheet's fields, and gives each item's values.
fn rows(sheet: &mut Sheet, columns: Columns, date_fields: &[String]) -> Vec<Vec<Cell>> {
    if columns.is_full() {
        sheet.warnings.push(format!("only its first {MAX_COLUMNS} fields were read."));
    }
    sheet.fields = columns.names.clone().into();
    let named = sheet.source.reading.id_field.peek().as_deref();
    let may_hold_ids =
        |name: &str| named.map_or(ids::likelihood(name).is_some(), |named| named.eq_ignore_ascii_case(name));
    let mut rows = Vec::from_iter(columns.into_rows(may_hold_ids));
    for field in date_fields.iter().filter_map(|name| sheet.find_field(name)) {
        for row in &mut rows {
            if let Some(moment) = row[field].as_f64().and_then(|ms| Moment::from_epoch_ms(ms as i64)) {
                row[field] = moment.sortable(moment.has_time()).into();
            }
        }
    }
    rows
}

fn read_features(sheet: &mut Sheet, mut document: Document) -> Result<()> {
    let (mut columns, mut shapes, mut own_ids) = (Columns::default(), Vec::new(), BTreeMap::new());
    let (mut is_esri, mut has_geometry) = (false, false);
    for (row, &item) in (1..).zip(&document.items) {
        let members = Members::of(item).unwrap_or_default();
        let (attributes, is_bare) = (members.object("attributes"), is_geometry(&members));
        if members.value("type") != "Feature" && attributes.is_none() && !is_bare {
            return Err(sheet.error_at(row, "its \"type\" is not \"Feature\"", REMEDY));
        }
        is_esri |= attributes.is_some() && members.raw("type").is_none();
        let geometry =
            if is_bare { serde_json::from_str(item.get()).unwrap_or_default() } else { members.value("geometry") };
        has_geometry |= !geometry.is_null();
        let crs = declared_crs(&members).or_else(|| crs_in(&geometry["crs"], &geometry["spatialReference"]));
        document.crs.extend(crs.filter(|crs| document.crs.last() != Some(crs)));
        shapes.push(json_geometry::shape(&geometry));
        let mut properties = members.object("properties").or(attributes).unwrap_or_default();
        if let Some((raw, id)) = members.raw("id").and_then(|raw| Some((raw, values::text(raw)?))) {
            own_ids.insert(row, id);
            // As in QGIS, an id that is text is a field too.
            if raw.get().starts_with('"') && properties.raw("id").is_none() {
                properties.0.insert(0, ("id".into(), raw));
            }
        }
        columns.push(properties.0);
    }
    let rows = rows(sheet, columns, &document.date_fields);
    if !has_geometry && table::names_a_position(sheet) {
        return table::read_records(sheet, rows);
    }
    if document.crs.iter().any(|crs| !is_same_crs(crs, &document.crs[0])) && sheet.source.reading.crs.peek().is_none() {
        return Err(sheet
            .source
            .error("its features name several coordinate systems", "save those of each in a file of their own."));
    }
    sheet.crs = document.crs.first().cloned().unwrap_or((!is_esri).then(|| WGS84.into()));
    sheet.feature_ids =
        if sheet.source.reads_as_first_release { ids_of_first_release(own_ids, rows.len()) } else { own_ids };
    (1..).zip(shapes.into_iter().zip(rows)).for_each(|(row, (shape, values))| sheet.push(row, shape, values));
    Ok(())
}

/// It counted features without an id from 0, and then took 0, 1, 2 for no ids at all.
fn ids_of_first_release(mut own_ids: BTreeMap<usize, String>, count: usize) -> BTreeMap<usize, String> {
    own_ids.retain(|row, id| id.parse().is_ok_and(|id: usize| id != row - 1));
    let id = |row: usize| (row, own_ids.get(&row).cloned().unwrap_or((row - 1).to_string()));
    (1..=count).filter(|_| !own_ids.is_empty()).map(id).collect()
}

fn read_records(sheet: &mut Sheet, document: Document) -> Result<()> {
    let (mut columns, mut records, mut names) = (Columns::default(), &document.items[..], document.columns);
    if let Some(header) = records.first().and_then(|first| items(first)).filter(|_| names.is_empty()) {
        (names, records) =
            (header.into_iter().map(|name| values::text(name).unwrap_or_default()).collect(), &records[1..]);
    }
    for &record in records {
        match Members::of(record) {
            Some(members) => columns.push(unwrapped(members)),
            None => columns.push(names.iter().cloned().zip(items(record).unwrap_or_default())),
        }
    }
    let rows = rows(sheet, columns, &[]);
    table::read_records(sheet, rows)
}

/// With the members of those objects in which portals keep a record's own fields.
fn unwrapped(members: Members<'_>) -> Vec<(String, &RawValue)> {
    let spread = |(name, raw): (String, _)| {
        let is_wrapper = ["record", "fields", "tags", "properties", "attributes"].contains(&name.as_str());
        Members::of(raw).filter(|_| is_wrapper).map_or(vec![(name, raw)], |inner| inner.0)
    };
    members.0.into_iter().flat_map(spread).collect()
}
