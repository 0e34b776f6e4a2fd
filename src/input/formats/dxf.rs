//! CAD drawings, in which a pole is a point, a block or a small circle, among labels and much else.

use std::collections::BTreeSet;
use std::path::Path;

use geo::{BoundingRect, MultiLineString};

use super::ogr;
use crate::base::error::Result;
use crate::base::wording::listed;
use crate::gis::gdal_setup::Configured;
use crate::input::shape::Shape;
use crate::input::sheet::{Record, Sheet};

pub fn read(sheet: &mut Sheet, path: &Path) -> Result<()> {
    // A block is then the point at which it is inserted, and not the lines of its symbol.
    let _setting = Configured::with("DXF_INLINE_BLOCKS", "FALSE");
    let dataset = ogr::open(&sheet.source, path, "DXF", &[])?;
    let mut layer =
        dataset.layer_by_name("entities").map_err(|cause| ogr::damaged(&sheet.source, &cause.to_string()))?;
    let holds_poles = sheet.source.holds_poles();
    let redrawn = |shape: Shape| match shape.enclosed() {
        Some(_) if holds_poles => {
            MultiLineString(shape.lines.clone()).bounding_rect().map_or(shape, |it| Shape::point(it.center()))
        }
        Some(polygon) => polygon,
        None => shape,
    };
    ogr::read_layer_with(sheet, &mut layer, ogr::Rows::InOrder, &ogr::utf8, &redrawn)?;
    sheet.feature_ids.clear();

    let [cad_layer, label, block, paper, attributes] =
        ["Layer", "Text", "BlockName", "PaperSpace", "BlockAttributes"].map(|name| sheet.find_field(name));
    let text =
        |record: &Record, field: Option<usize>| field.map_or(String::new(), |field| record.values[field].to_string());
    let classes = sheet.find_field("SubClasses");
    sheet.leave_out("label", |record| {
        let is_label = !text(record, label).is_empty()
            && text(record, block).is_empty()
            && !text(record, classes).contains("Hatch");
        (is_label || text(record, paper) == "1").then(|| "it is a label, or part of the printed sheet".into())
    });
    let cad_layers = BTreeSet::from_iter(sheet.records.iter().map(|record| text(record, cad_layer)));
    if cad_layers.len() > 1 && sheet.source.reading.filter.peek().is_none() {
        let (names, flag) = (listed(&Vec::from_iter(cad_layers)), sheet.source.reading.filter.flag());
        sheet
            .warnings
            .push(format!("all its CAD layers were read: {names}. Choose one with {flag} \"Layer = 'NAME'\"."));
    }
    let found = Vec::from_iter(sheet.records.iter().map(|record| block_attributes(&text(record, attributes))));
    let names = BTreeSet::from_iter(found.iter().flatten().map(|(name, _)| name.clone()));
    sheet.drop_fields(&[
        "SubClasses",
        "Linetype",
        "BlockScale",
        "BlockOCSNormal",
        "BlockOCSCoords",
        "BlockAttributes",
        "AttributeTag",
    ]);
    sheet.add_fields(names.into_iter().collect(), found);
    Ok(())
}

/// GDAL writes them as `(2:TAG value,TAG value)`. A tag has no spaces and no small letters, which tells it from a comma in a value.
fn block_attributes(list: &str) -> Vec<(String, String)> {
    let mut attributes: Vec<(String, String)> = Vec::new();
    for piece in
        list.split_once(':').and_then(|(_, rest)| rest.strip_suffix(')')).into_iter().flat_map(|items| items.split(','))
    {
        let is_tag =
            |(tag, _): &(&str, &str)| tag.starts_with(char::is_alphabetic) && !tag.contains(char::is_lowercase);
        match (piece.split_once(' ').filter(is_tag), attributes.last_mut()) {
            (Some((tag, value)), _) => attributes.push((tag.into(), value.into())),
            (None, Some((_, value))) => *value += &format!(",{piece}"),
            (None, None) => {}
        }
    }
    attributes
}
