//! Zip archives, gzipped files and folders.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use flate2::read::MultiGzDecoder;
use zip::ZipArchive;

use super::{choose_layer, read_path};
use crate::base::error::{Error, Result};
use crate::input::files::{ending, files_in, head};
use crate::input::sheet::Sheet;
use crate::input::size::{MAX_ARCHIVE_ENTRIES, MAX_UNPACKED_BYTES};
use crate::project::Source;

pub const GZIP: &[u8] = b"\x1F\x8B";
/// Beside a real layer, a CSV is most often its documentation.
const ENDINGS_BY_RANK: [&[&str]; 3] = [
    &["shp", "gdb", "gpkg", "geojson", "kml", "gpx"],
    &["csv", "tsv", "xlsx", "json", "xls", "ods"],
    &["gml", "tab", "mif", "fgb", "parquet", "dxf", "osm", "pbf", "geojsonl", "geojsons", "ndjson", "jsonl"],
];

fn damaged(source: &Source, cause: impl std::fmt::Display) -> Error {
    source.error(format!("the archive cannot be unpacked: {cause}"), "download or save it again, without a password.")
}

fn too_large(source: &Source) -> Error {
    let cause = format!("it unpacks to more than {} GiB or {MAX_ARCHIVE_ENTRIES} files", MAX_UNPACKED_BYTES >> 30);
    source.error(cause, "save only the layer you need, clipped to the city.")
}

/// Opens an archive whose stated contents are within the limits.
pub fn check_unpacked_size(source: &Source, path: &Path) -> Result<ZipArchive<File>> {
    let file = File::open(path).map_err(|cause| Error::unreadable(path, &cause))?;
    let mut archive = ZipArchive::new(file).map_err(|cause| damaged(source, cause))?;
    let sizes = (0..archive.len()).map(|index| archive.by_index_raw(index).map_or(0, |entry| entry.size()));
    if sizes.fold(0, u64::saturating_add) > MAX_UNPACKED_BYTES || archive.len() > MAX_ARCHIVE_ENTRIES {
        return Err(too_large(source));
    }
    Ok(archive)
}

pub fn read_zip(sheet: &mut Sheet, path: &Path) -> Result<()> {
    let source = sheet.source.clone();
    let mut archive = check_unpacked_size(&source, path)?;
    let folder = tempfile::tempdir().map_err(|cause| damaged(&source, cause))?;
    for index in 0..archive.len() {
        let mut entry = archive.by_index(index).map_err(|cause| damaged(&source, cause))?;
        // Only plain files are made, and only inside the folder: no links, and no `..`.
        let Some(name) = entry.enclosed_name().filter(|_| entry.is_file()) else { continue };
        let (target, size) = (
            folder.path().join(name.to_string_lossy().replace("..", "_").replace('\\', "/").trim_start_matches('/')),
            entry.size(),
        );
        fs::create_dir_all(target.parent().unwrap_or(folder.path()))
            .and_then(|()| std::io::copy(&mut entry.by_ref().take(size + 1), &mut File::create(&target)?))
            .map_err(|cause| damaged(&source, cause))
            .and_then(
                |written| if written > size { Err(damaged(&source, "a file is larger than it says")) } else { Ok(()) },
            )?;
    }
    read_folder(sheet, folder.path())
}

pub fn read_gzip(sheet: &mut Sheet, path: &Path) -> Result<()> {
    let source = sheet.source.clone();
    let folder = tempfile::tempdir().map_err(|cause| damaged(&source, cause))?;
    // A browser may have left off the .gz.
    let inner =
        folder.path().join(if ending(path) == "gz" { path.file_stem() } else { path.file_name() }.unwrap_or_default());
    let unpack =
        |file| std::io::copy(&mut MultiGzDecoder::new(file).take(MAX_UNPACKED_BYTES + 1), &mut File::create(&inner)?);
    if File::open(path).and_then(unpack).map_err(|cause| damaged(&source, cause))? > MAX_UNPACKED_BYTES {
        return Err(too_large(&source));
    }
    let start = head(&inner)?;
    if start.starts_with(GZIP) || start.starts_with(b"PK") || start.get(257..262) == Some(b"ustar") {
        return Err(source.error("it holds another archive", "unpack it, and name the file inside."));
    }
    read_path(sheet, &inner)
}

pub fn read_folder(sheet: &mut Sheet, folder: &Path) -> Result<()> {
    let paths = files_in(folder);
    let with_endings =
        |endings: &[&str]| paths.iter().filter(|path| endings.contains(&ending(path).as_str())).collect::<Vec<_>>();
    let [layers, tables, rarer] = ENDINGS_BY_RANK.map(with_endings);
    let Some(found) = [&layers, &tables].into_iter().find(|found| !found.is_empty()) else {
        return read_one_of(sheet, folder, &rarer);
    };
    let untouched = (layers.is_empty() && !rarer.is_empty()).then(|| sheet.clone());
    match (read_one_of(sheet, folder, found), untouched) {
        // The tables were documentation after all.
        (Err(_), Some(untouched)) => {
            *sheet = untouched;
            read_one_of(sheet, folder, &rarer)
        }
        (outcome, _) => outcome,
    }
}

fn read_one_of(sheet: &mut Sheet, folder: &Path, found: &[&PathBuf]) -> Result<()> {
    if let [only] = found[..] {
        return read_path(sheet, only);
    }
    // A KMZ may keep each layer in a file of its own.
    if sheet.source.reading.layer.peek().is_none()
        && !found.is_empty()
        && found.iter().all(|path| ending(path) == "kml")
    {
        return found.iter().try_for_each(|path| read_path(sheet, path));
    }
    let stem = |path: &Path| path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let name = |path: &&PathBuf| match found.iter().filter(|other| stem(other) == stem(path)).count() {
        1 => stem(path),
        _ => path.strip_prefix(folder).unwrap_or(path).to_string_lossy().replace('\\', "/"),
    };
    let names: Vec<_> = found.iter().map(name).collect();
    let chosen = choose_layer(sheet, &names)?;
    sheet.source.reading.layer.replace(None);
    read_path(sheet, found[chosen])?;
    sheet.layers = names;
    Ok(())
}
