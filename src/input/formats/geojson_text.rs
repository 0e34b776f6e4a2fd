//! GeoJSON: decoded, and its old `crs` member settled, before GDAL reads it.

use std::path::Path;

use serde_json::Value;

use super::ogr;
use crate::base::error::{Error, Result};
use crate::gis::crs::WGS84;
use crate::input::sheet::Sheet;
use crate::input::size;

#[derive(serde::Deserialize)]
struct Head {
    #[serde(default)]
    crs: Value,
    /// Esri's JSON, which is not GeoJSON.
    #[serde(default, rename = "spatialReference")]
    spatial_reference: Value,
    #[serde(default)]
    features: Vec<FeatureHead>,
}

#[derive(serde::Deserialize)]
struct FeatureHead {
    #[serde(rename = "type")]
    kind: Option<Box<str>>,
}

pub fn read(sheet: &mut Sheet, path: &Path) -> Result<()> {
    let text = super::read_text(sheet, path)?;
    // Python writes NaN, which JSON forbids and GDAL reads.
    let head = serde_json::from_str::<Head>(&text).or_else(|_| serde_json::from_str(&text.replace("NaN", "0e0")));
    let remedy = "mend it, or export the layer again.";
    let head = head.map_err(|cause| sheet.source.error(format!("it is not valid GeoJSON: {cause}"), remedy))?;
    if !head.spatial_reference.is_null() {
        return Err(sheet
            .source
            .error("it is Esri JSON, not GeoJSON", "download it as GeoJSON, or export it from QGIS."));
    }
    // GDAL skips such a feature when it works out the fields' types, and then cuts its values to fit.
    if let Some(index) = head.features.iter().position(|feature| feature.kind.as_deref() != Some("Feature")) {
        return Err(sheet.error_at(index + 1, "its \"type\" is not \"Feature\"", remedy));
    }
    size::check_features(&sheet.source, head.features.len())?;
    // GDAL would follow a link in the member, and falls back on WGS 84 in silence when it cannot read one.
    let declared = match &head.crs {
        Value::Null => Some(WGS84.into()),
        crs => match (crs["properties"]["name"].as_str().or(crs.as_str()), &crs["properties"]["code"]) {
            (Some(name), _) => Some(name.into()),
            (None, Value::Null) => None,
            (None, code) => Some(code.to_string().replace('"', "")),
        },
    };
    let folder = tempfile::tempdir().map_err(Error::internal)?;
    let clean = folder.path().join("layer.geojson");
    std::fs::write(&clean, hide_crs_members(text)).map_err(|cause| Error::unwritable(&clean, cause))?;
    let dataset = ogr::open(&sheet.source, &clean, &["GeoJSON"], &["DATE_AS_STRING=YES"])?;
    let mut layer = dataset.layer(0).map_err(|cause| ogr::damaged(&sheet.source, &cause.to_string()))?;
    ogr::read_layer(sheet, &mut layer, ogr::Rows::InOrder, &ogr::utf8)?;
    sheet.crs = declared;
    Ok(())
}

/// Renames every member called `crs` that holds an object, so that GDAL opens nothing that one names.
fn hide_crs_members(mut text: String) -> String {
    let holds_object =
        |after: &str| after.trim_start().strip_prefix(':').is_some_and(|value| value.trim_start().starts_with('{'));
    let places: Vec<_> = (text.as_bytes().windows(5).enumerate())
        .filter(|&(place, word)| word.eq_ignore_ascii_case(b"\"crs\"") && holds_object(&text[place + 5..]))
        .map(|(place, _)| place)
        .collect();
    places.into_iter().for_each(|place| text.replace_range(place + 1..place + 4, "cr_"));
    text
}
