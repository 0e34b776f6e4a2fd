//! Telling a file's format, and handing it to its reader.

mod archive;
mod descriptions;
mod dxf;
mod gml;
mod json;
mod mapinfo;
mod ogr;
mod osm;
mod shapefile;

use std::path::Path;

use super::files::{ending, head};
use super::sheet::Sheet;
use super::size::MAX_TEXT_BYTES;
use super::table;
use crate::base::error::{Error, Result};
use crate::base::wording::{counted, grouped, listed, near_matches};
use crate::gis::installation;
use crate::project::Source;

pub use archive::check_unpacked_size;

pub const INCOMPLETE: &str = "it says that it is incomplete";
const FORMATS: &str = "a GeoPackage, GeoJSON, a Shapefile, CSV or xlsx";
/// These are not read whole.
const STREAMED: [&str; 8] = ["gpkg", "shp", "dbf", "shx", "zip", "fgb", "parquet", "pbf"];

/// Reads the features, in the file's own coordinates.
pub fn read(source: &Source) -> Result<Sheet> {
    installation::check()?;
    let mut sheet = Sheet::new(source);
    read_path(&mut sheet, &source.path)?;
    Ok(sheet)
}

/// `path` is the source itself, or something unpacked from it.
fn read_path(sheet: &mut Sheet, path: &Path) -> Result<()> {
    let metadata = std::fs::metadata(path).map_err(|cause| Error::unreadable(&sheet.source.path, &cause))?;
    if metadata.is_dir() {
        return if ending(path) == "gdb" {
            ogr::read_container(sheet, path, "OpenFileGDB", &[])
        } else {
            archive::read_folder(sheet, path)
        };
    }
    if metadata.len() == 0 {
        return Err(sheet.source.error("the file is empty", "export it again, and give a file that has features."));
    }
    if metadata.len() > MAX_TEXT_BYTES && !STREAMED.contains(&ending(path).as_str()) {
        return Err(sheet.source.error(
            format!("it is larger than {} GiB", MAX_TEXT_BYTES >> 30),
            "clip it to the city, or save it as a GeoPackage.",
        ));
    }
    let head = head(path)?;
    let (begins, start) = (|magic: &[u8]| head.starts_with(magic), crate::base::text::decode(head.clone(), None).0);
    let (lower, refuse) =
        (start.trim_start().to_lowercase(), |cause: &str, remedy: &str| Err(sheet.source.error(cause, remedy)));
    let is_markup = |sign: &str| lower.starts_with('<') && lower.contains(sign);
    match ending(path).as_str() {
        _ if begins(archive::GZIP) => archive::read_gzip(sheet, path),
        // Programs save anything under a workbook's name.
        "xlsx" | "xlsm" | "xlsb" | "xls" | "ods" if begins(b"PK") || begins(table::OLD_WORKBOOK) => {
            table::read_workbook(sheet, path)
        }
        "zip" | "kmz" | "shz" if begins(b"PK") => archive::read_zip(sheet, path),
        "shp" | "dbf" | "shx" => shapefile::read(sheet, path),
        _ if begins(b"SQLite format") => ogr::read_container(sheet, path, "GPKG", &[]),
        _ if begins(b"fgb\x03") => ogr::read_container(sheet, path, "FlatGeobuf", &[]),
        "parquet" | "geoparquet" if begins(b"PAR1") => ogr::read_container(sheet, path, "Parquet", &[]),
        _ if start.contains("<OGRVRT") || start.contains("<VRTDataset") => {
            refuse("it is a VRT file, which points to other files", "name the file that holds the data.")
        }
        _ if lower.starts_with("<!doctype html")
            || lower.starts_with("<html")
            || lower.starts_with("<table")
            || is_markup("exceptionreport") =>
        {
            refuse(
                "it is a web page, and not a layer",
                "download the data again; or, if it opens as a table, save it as xlsx.",
            )
        }
        "tif" | "tiff" | "asc" => {
            refuse("it is a raster, not a layer of features", "give it to `plan` as --dsm or --dem.")
        }
        _ if begins(b"LASF") => {
            refuse("it is a lidar point cloud", "make a raster of it in QGIS, and give that as --dsm.")
        }
        "dwg" => refuse("it is a DWG drawing", "save it as a DXF file."),
        "kml" => ogr::read_container(sheet, path, "LIBKML", &[]),
        "gpx" => ogr::read_container(sheet, path, "GPX", &[]),
        "dxf" => dxf::read(sheet, path),
        "mif" | "mid" => mapinfo::read(sheet, path),
        "tab" if lower.starts_with("!table") => mapinfo::read(sheet, path),
        ending if ending == "pbf" || is_markup("<osm") => osm::read(sheet, path),
        ending if ending == "gml" || is_markup("opengis.net/gml") => gml::read(sheet, path),
        "geojson" | "json" | "geojsonl" | "geojsons" | "jsonl" | "ndjson" => json::read(sheet, path),
        _ if is_json(&start) => json::read(sheet, path),
        "csv" | "tsv" | "txt" | "tab" | "xls" | "" if !lower.starts_with("<?xml") => table::read_delimited(sheet, path),
        _ => refuse("it is not in a format that meshplan reads", &format!("save it as {FORMATS}.")),
    }
}

/// The layer that the planner named, or else the only one.
pub fn choose_layer(sheet: &mut Sheet, names: &[String]) -> Result<usize> {
    let source = &sheet.source;
    sheet.layers = names.to_vec();
    match (source.reading.layer.get().as_deref(), names.len()) {
        (_, 0) => {
            Err(source.error("it holds no layer of features", format!("give a file with features, as {FORMATS}.")))
        }
        (Some(wanted), _) => {
            let loosely = || names.iter().position(|name| name.to_lowercase() == wanted.to_lowercase());
            let found = names.iter().position(|name| name == wanted).or_else(loosely);
            found.ok_or_else(|| {
                source
                    .error(format!("it has no layer \"{wanted}\""), near_matches(wanted, names))
                    .blaming(source.reading.layer.name())
            })
        }
        (None, 1) => Ok(0),
        (None, _) if source.is_inspected => {
            sheet.notes.push(format!("this is the layer \"{}\"; see another with --layer NAME.", names[0]));
            Ok(0)
        }
        (None, _) => Err(source.error(
            format!("it holds several layers: {}", listed(names)),
            format!("choose one with {} NAME.", source.reading.layer.flag()),
        )),
    }
}

/// The whole file as text, with a warning if its encoding had to be guessed.
pub fn read_text(sheet: &mut Sheet, path: &Path) -> Result<String> {
    let bytes = std::fs::read(path).map_err(|cause| Error::unreadable(path, &cause))?;
    let (text, guess) = crate::base::text::decode(bytes, sheet.named_encoding()?);
    guess.inspect(|guess| sheet.warn_of_guessed_encoding(guess));
    Ok(text)
}

fn is_json(start: &str) -> bool {
    let start = start.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{1E}');
    start.strip_prefix('[').unwrap_or(start).trim_start().starts_with('{')
}

/// For a download that says it is not all there is. `total` is how many it says that there are.
fn warn_of_missing_features(sheet: &mut Sheet, count: usize, total: Option<u64>) {
    let of = total.map_or(String::new(), |total| format!(" of {}", grouped(total as f64)));
    sheet.stated_total = total;
    sheet.warnings.push(format!(
        "{INCOMPLETE}: the server stopped after {}{of}. Export the whole layer from QGIS, or give \
         every page.",
        counted(count, "feature")
    ));
}
