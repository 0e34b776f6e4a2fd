//! OpenStreetMap extracts, which hold everything that is mapped and keep most of its tags in one field.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::path::Path;

use gdal::vector::sql::Dialect;

use super::{choose_layer, ogr, warn_of_missing_features};
use crate::base::cell::Cell;
use crate::base::error::{Error, Result};
use crate::gis::gdal_setup::Configured;
use crate::gis::installation;
use crate::input::files::ending;
use crate::input::sheet::{Record, Sheet};

const LAYERS: [&str; 3] = ["points", "multipolygons", "lines"];
/// Beside those that an option names, this many of the commonest tags become fields.
const COMMON_TAGS: usize = 40;
const USEFUL_TAGS: [&str; 8] = [
    "height",
    "min_height",
    "building:levels",
    "building:min_level",
    "building:levels:underground",
    "building:part",
    "layer",
    "location",
];
/// A file is of one kind of thing if all its features have the same value for one of these, or all have an address.
const KINDS: [&str; 8] =
    ["highway", "power", "man_made", "amenity", "utility", "public_transport", "boundary", "leisure"];

pub fn read(sheet: &mut Sheet, path: &Path) -> Result<()> {
    installation::require_data_file(c"osmconf.ini")?;
    let folder = tempfile::tempdir().map_err(Error::internal)?;
    let _setting = Configured::with("CPL_TMPDIR", &folder.path().to_string_lossy());
    sheet.layers = LAYERS.map(String::from).into();
    // A library or a school may be mapped as a point or as its outline.
    let chosen = match sheet.source.reading.layer.peek() {
        Some(_) => choose_layer(sheet, &sheet.layers.clone()).map(|index| index..index + 1)?,
        None => usize::from(sheet.source.holds_outlines())..2,
    };
    for name in &LAYERS[chosen] {
        // GDAL's own index needs the nodes in order, which Overpass does not keep.
        let dataset = ogr::open(&sheet.source, path, "OSM", &["USE_CUSTOM_INDEXING=NO"])?;
        let damaged = |cause: gdal::errors::GdalError| ogr::damaged(&sheet.source, &cause.to_string());
        // Otherwise the other layers' features pile up unread, until GDAL gives up.
        dataset.execute_sql(format!("SET interest_layers = {name}"), None, Dialect::DEFAULT).map_err(damaged)?;
        let mut layer = dataset.layer_by_name(name).map_err(damaged)?;
        ogr::read_layer(sheet, &mut layer, ogr::Rows::InOrder, &ogr::utf8)?;
    }
    let [own_id, way_id] = ["osm_id", "osm_way_id"].map(|name| sheet.find_field(name));
    for record in &mut sheet.records {
        let mut values = record.values.to_vec();
        values.resize(sheet.fields.len(), Cell::Null);
        if let Some((own_id, way_id)) = own_id.zip(way_id).filter(|&(own_id, _)| values[own_id].is_null()) {
            values[own_id] = values[way_id].clone();
        }
        record.values = values.into();
    }
    add_tags(sheet);
    if ending(path) != "pbf" {
        let bytes = std::fs::read(path).map_err(|cause| Error::unreadable(path, &cause))?;
        if String::from_utf8_lossy(&bytes[bytes.len().saturating_sub(1000)..]).contains("runtime error") {
            warn_of_missing_features(sheet, sheet.features, None);
        }
        if bytes.windows(8).any(|text| text == b"<center ") {
            sheet.warnings.push("its ways have only a centre, and cannot be read. Download it with \"(._;>;); out;\" in place of \"out center;\".".into());
        }
    }
    keep_one_kind(sheet)
}

fn add_tags(sheet: &mut Sheet) {
    let Some(field) = sheet.find_field("other_tags") else { return };
    let found = Vec::from_iter(sheet.records.iter().map(|record| tags(&record.values[field].to_string())));
    let mut counts = BTreeMap::<&str, usize>::new();
    found.iter().flatten().for_each(|(key, _)| *counts.entry(key).or_default() += 1);
    let mut keys = Vec::from_iter(counts);
    keys.sort_by_key(|&(_, count)| Reverse(count));
    let reading = &sheet.source.reading;
    let options =
        [&reading.filter, &reading.id_field, &reading.height_field, &reading.category_field, &reading.base_field];
    let is_wanted = |key: &str| {
        USEFUL_TAGS.contains(&key) || options.iter().flat_map(|option| option.peek()).any(|text| text.contains(key))
    };
    let names = keys.iter().enumerate().filter(|(rank, (key, _))| *rank < COMMON_TAGS || is_wanted(key));
    let names = names.map(|(_, (key, _))| key.to_string()).collect();
    // GDAL gives a key a field of its own in one layer, and leaves it among the other tags in the next.
    for (record, tags) in sheet.records.iter_mut().zip(&found) {
        let value = |(name, cell): (&String, &Cell)| {
            tags.iter().find(|tag| tag.0 == *name && cell.is_null()).map_or(cell.clone(), |tag| tag.1.as_str().into())
        };
        record.values = sheet.fields.iter().zip(record.values.iter()).map(value).collect();
    }
    sheet.add_fields(names, found);
}

/// From `"key"=>"value","key"=>"value"`.
fn tags(text: &str) -> Vec<(String, String)> {
    let (mut quoted, mut open, mut characters) = (Vec::new(), None::<String>, text.chars());
    while let Some(character) = characters.next() {
        match (character, &mut open) {
            ('"', None) => open = Some(String::new()),
            ('"', Some(_)) => quoted.extend(open.take()),
            ('\\', Some(word)) => word.extend(characters.next()),
            (_, Some(word)) => word.push(character),
            (_, None) => {}
        }
    }
    quoted.as_chunks().0.iter().map(|[key, value]| (key.clone(), value.clone())).collect()
}

/// Benches and trees are no poles, nor parks buildings.
fn keep_one_kind(sheet: &mut Sheet) -> Result<()> {
    let text =
        |record: &Record, field: Option<usize>| field.map_or(String::new(), |field| record.values[field].to_string());
    if sheet.source.layer == "buildings" {
        let fields = ["building", "building:part"].map(|key| sheet.find_field(key));
        let is_building =
            |record: &Record| fields.iter().any(|&field| !["", "no"].contains(&text(record, field).as_str()));
        sheet.leave_out("filtered", |record| (!is_building(record)).then(|| "it is not a building".into()));
        return Ok(());
    }
    let values = |key: &str| {
        let field = sheet.find_field(key);
        sheet.records.iter().map(move |record| text(record, field))
    };
    let is_shared =
        |key: &str| values(key).next().is_none_or(|first| !first.is_empty() && values(key).all(|value| value == first));
    let is_of_one_kind =
        KINDS.into_iter().any(is_shared) || values("addr:housenumber").all(|number| !number.is_empty());
    if is_of_one_kind || sheet.source.reading.filter.peek().is_some() {
        return Ok(());
    }
    let cause = "it is an OpenStreetMap extract with features of many kinds";
    let remedy =
        format!("choose among them, as with {} \"highway = 'street_lamp'\".", sheet.source.reading.filter.flag());
    if !sheet.source.is_inspected {
        return Err(sheet.source.error(cause, remedy));
    }
    sheet.warnings.push(format!("{cause}; {remedy}"));
    Ok(())
}
