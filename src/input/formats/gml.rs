//! GML. GDAL is given a copy, so that it reads no schema or link that the file names, and writes nothing beside it.

use std::path::Path;

use super::{ogr, warn_of_missing_features};
use crate::base::error::{Error, Result};
use crate::base::text::{decode, encoding_named};
use crate::gis::gdal_setup::Configured;
use crate::input::quantity::Mark;
use crate::input::sheet::Sheet;

fn attribute<'t>(text: &'t str, name: &str) -> Option<&'t str> {
    let start = &text[..text.floor_char_boundary(8192)];
    start.split_once(&format!(" {name}="))?.1.split(['"', '\'']).nth(1)
}

pub fn read(sheet: &mut Sheet, path: &Path) -> Result<()> {
    let bytes = std::fs::read(path).map_err(|cause| Error::unreadable(path, &cause))?;
    let declared =
        attribute(&String::from_utf8_lossy(&bytes[..bytes.len().min(100)]), "encoding").and_then(encoding_named);
    let (text, guess) = decode(bytes, sheet.named_encoding()?.or(declared));
    guess.inspect(|guess| sheet.warn_of_guessed_encoding(guess));
    if text.contains("<!DOCTYPE") || text.contains("<!ENTITY") {
        return Err(sheet
            .source
            .error("it declares entities, which could read other files", "export it again from QGIS."));
    }
    let body = text
        .trim_start()
        .strip_prefix("<?xml")
        .and_then(|rest| rest.split_once("?>"))
        .map_or(&*text, |(_, body)| body.trim_start());
    let mut tags = body.split('<').filter(|tag| !tag.is_empty() && !tag.starts_with(['!', '?']));
    let root =
        tags.next().and_then(|tag| tag.split(|c: char| c.is_whitespace() || c == '>').next()).unwrap_or_default();
    if tags.next_back().is_some_and(|last| !last.starts_with(&format!("/{root}"))) {
        return Err(sheet.source.error("it breaks off, so it is incomplete", "download it again."));
    }
    let folder = tempfile::tempdir().map_err(Error::internal)?;
    let copy = folder.path().join("layer.gml");
    std::fs::write(&copy, body.replace("schemaLocation", "schemaPlace"))
        .map_err(|cause| Error::unwritable(&copy, cause))?;
    // Without a schema, GDAL would make 7 of an id such as 007.
    let _settings =
        [Configured::with("GML_FIELDTYPES", "ALWAYS_STRING"), Configured::with("GML_SKIP_RESOLVE_ELEMS", "ALL")];
    ogr::read_container(
        sheet,
        &copy,
        "GML",
        &["WRITE_GFS=NO", "DOWNLOAD_SCHEMA=NO", "FORCE_SRS_DETECTION=YES", "EXPOSE_GML_ID=YES"],
    )?;
    sheet.mark = Some(Mark::Point);
    let count = |name| attribute(body, name).and_then(|count| count.parse::<u64>().ok());
    let (total, returned) = (count("numberMatched"), count("numberReturned").unwrap_or(u64::MAX));
    if total.map_or(attribute(body, "next").is_some(), |total| total > returned) {
        warn_of_missing_features(sheet, sheet.features, total);
    }
    Ok(())
}
